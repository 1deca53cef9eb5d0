"""Any number of workers gives the same result, and whatever goes wrong leaves nothing half-written."""

import multiprocessing
import os
import signal
import subprocess
import sys
import time
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from functools import cache
from pathlib import Path

import pytest

import mulu
from full_records import FULL, numbered
from helpers import MULU, write
from mulu.running import workers

ZJ = "zhejiang/item2"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs signals, resource limits and /proc")


@pytest.fixture(scope="module")
def large(tmp_path_factory):
    records = numbered(3200)
    for index in range(0, 3200, 3):
        records[index] |= {"XCSJ": "1998-6-12", "ZRZ": "" if index % 2 else "甲、乙"}
    records[3000] = records[10]
    folder = tmp_path_factory.mktemp("large")
    return {suffix: write(folder / f"a{suffix}", ZJ, records) for suffix in (".dbf", ".xml", ".csv", ".xlsx")}


def outcome(source, folder, **how):
    names = {
        "output": "out.xlsx" if source.suffix == ".csv" else "out.dbf",
        "rejects": "bad.csv",
        "ledger": "ledger.xml",
    }
    reports = (
        mulu.validate(source, max_findings=500, **how),
        mulu.convert(source, to="shandong", **{key: folder / name for key, name in names.items()}, **how),
    )
    return [report.to_dict() for report in reports], [(folder / name).read_bytes() for name in names.values()]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("outcomes")


@pytest.fixture(scope="module")
def alone(large, folder):
    return cache(lambda suffix: outcome(large[suffix], folder))


@pytest.mark.parametrize(("suffix", "jobs"), [(".dbf", 3), (".xml", 2), (".csv", 2), (".xlsx", 2)])
def test_workers_change_nothing(suffix, jobs, large, alone, folder):
    assert alone(suffix)[0][0]["files"][0]["counts"]["record.duplicate"] == 1
    assert outcome(large[suffix], folder, jobs=jobs) == alone(suffix)


@pytest.mark.parametrize(
    "method", ["threads", *(each for each in ("spawn", "fork") if each in multiprocessing.get_all_start_methods())]
)
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_any_executor_will_do(method, large, alone, folder):
    with (
        ThreadPoolExecutor(3)
        if method == "threads"
        else ProcessPoolExecutor(2, multiprocessing.get_context(method)) as executor
    ):
        assert outcome(large[".xml"], folder, executor=executor) == alone(".xml")


def test_workers_start_from_a_script_with_no_main_guard(large, tmp_path):
    script = tmp_path / "script.py"
    script.write_text(f"import mulu\nprint(mulu.validate({str(large['.dbf'])!r}, jobs=2).files[0].records)\n", "utf-8")
    assert subprocess.run([sys.executable, script], capture_output=True, check=True).stdout.split() == [b"3200"]


def test_no_worker_starts_for_a_small_input(large, monkeypatch):
    monkeypatch.setattr(workers, "ProcessWorkers", None)
    done = []
    assert mulu.validate(large[".dbf"], jobs=0, progress=lambda _, share: done.append(share)).files[0].records == 3200
    assert len(done) == 4
    assert done == sorted(done)


def test_an_input_is_never_overwritten(tmp_path):
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    before = source.read_bytes()
    os.link(source, tmp_path / "b.csv")
    for output, more in (
        (source, {}),
        (tmp_path / "b.csv", {}),
        (tmp_path / "c.csv", {"rejects": source}),
        (tmp_path / "c.csv", {"ledger": source}),
    ):
        with pytest.raises(mulu.MuluError, match="never overwrites"):
            mulu.convert(source, output, **more, lang="en")
    assert (source.read_bytes(), len(list(tmp_path.iterdir()))) == (before, 2)


def test_if_one_output_cannot_be_replaced_none_is(tmp_path, monkeypatch):
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    for name in ("b.csv", "ledger.xml"):
        (tmp_path / name).write_text("old")
    replace = Path.replace

    def locked(path, target):
        if target == tmp_path / "ledger.xml":
            raise PermissionError
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)
    with pytest.raises(mulu.MuluError, match=r"ledger\.xml: permission"):
        mulu.convert(source, tmp_path / "b.csv", ledger=tmp_path / "ledger.xml", lang="en")
    assert {file.name: file.read_text("utf-8") for file in tmp_path.iterdir() if file != source} == {
        "b.csv": "old",
        "ledger.xml": "old",
    }


def started(source, output, **options):
    output.write_text("old")
    (scratch := output.parent / "scratch").mkdir()
    command = [*MULU, "convert", source, "--to", "shaanxi", "--force", "-o", output, "--jobs", "2", "--lang", "en"]
    environment = os.environ | {"TMPDIR": str(scratch), "MULU_DEBUG": ""}
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, env=environment, **options)


def assert_ends_cleanly(process, output, status, message):
    error = process.communicate()[1].decode()  # which also waits for every worker, as they share the pipe
    assert (process.returncode, error.count("\n")) == (status, 1), error
    assert message in error
    assert sorted(each.name for each in output.parent.rglob("*")) == [output.name, "scratch"]
    assert output.read_text() == "old"


@on_linux
@pytest.mark.parametrize("name", ["out.dbf", "out.xlsx", "out.xls", "out.csv"])
def test_a_full_disk(name, large, tmp_path):
    import resource

    process = started(
        large[".dbf"], tmp_path / name, preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2**17, 2**17))
    )
    assert_ends_cleanly(process, tmp_path / name, 2, name)


@on_linux
@pytest.mark.parametrize(
    ("victim", "how", "status", "message"),
    [
        ("main", "SIGINT", 130, "interrupted"),
        ("main", "SIGTERM", 130, "interrupted"),
        ("worker", "SIGKILL", 2, "worker process died"),
    ],
)
def test_ctrl_c_or_a_killed_worker(victim, how, status, message, large, tmp_path):
    process = started(
        large[".dbf"], tmp_path / "out.dbf", preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    )
    children = []
    while len(children) < 2:
        assert process.poll() is None
        time.sleep(0.01)
        children = Path(f"/proc/{process.pid}/task/{process.pid}/children").read_text().split()
    os.kill(process.pid if victim == "main" else int(children[0]), getattr(signal, how))
    assert_ends_cleanly(process, tmp_path / "out.dbf", status, message)


def test_workers_that_started_early_and_were_not_needed_end_with_the_run(large, monkeypatch):
    started, start = [], workers._Process
    monkeypatch.setattr(workers, "_LARGE_BYTES", 0)
    monkeypatch.setattr(workers, "_Process", lambda: started.append(start()) or started[-1])
    with pytest.raises(mulu.MuluError, match="nowhere"):
        mulu.validate(large[".dbf"], "nowhere/item2", jobs=2)
    assert [each.popen.poll() is not None for each in started] == [True, True]
