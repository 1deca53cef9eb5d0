"""Runs that go wrong: each ends with the true cause, and leaves nothing behind."""

import errno
import os
import sqlite3
import subprocess
import sys
from concurrent.futures import BrokenExecutor

import pytest

import mulu
from full_records import FULL, full, numbered
from helpers import MULU, read, write
from mulu.running.leftovers import temporary_folder
from mulu.running.output import Staging
from mulu.running.workers import ProcessWorkers

ZJ = "zhejiang/item2"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and resource limits")


@pytest.fixture(autouse=True)
def scratch(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("scratch")
    monkeypatch.setattr("tempfile.tempdir", str(folder))
    monkeypatch.setenv("TMPDIR", str(folder))
    yield folder
    assert not list(folder.iterdir())


def names(folder):
    return sorted(each.name for each in folder.iterdir())


def once(action):
    """A progress function that does something in the middle of a run."""
    waiting = [action]
    return lambda *_: waiting and waiting.pop()()


def refusal(function, *arguments, **options):
    with pytest.raises(mulu.MuluError) as raised:
        function(*arguments, **options)
    return raised.value


def overwrite(path):
    with path.open("r+b") as file:
        data = file.read()
        file.seek(0)
        file.write(data.replace(b"1998", b"1999"))


def overwrite_and_put_the_time_back(path):
    before = path.stat()
    overwrite(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))


def cut_short(path):
    os.truncate(path, path.stat().st_size * 2 // 3)


@pytest.mark.parametrize(
    ("suffix", "change"),
    [(".dbf", overwrite), (".xml", cut_short), pytest.param(".csv", overwrite_and_put_the_time_back, marks=on_linux)],
)
def test_an_input_that_changes_is_refused(suffix, change, tmp_path):
    source = write(tmp_path / f"a{suffix}", ZJ, numbered(2100))
    error = refusal(mulu.convert, source, tmp_path / "b.csv", force=True, progress=once(lambda: change(source)))
    assert (error.code, error.path, names(tmp_path)) == ("input-changed", source, [source.name])


def test_validate_goes_on_after_a_file_that_changed(tmp_path):
    first, second = (write(tmp_path / name, ZJ, [FULL[ZJ]]) for name in ("a.csv", "b.csv"))
    report = mulu.validate([first, second], lang="en", progress=once(lambda: overwrite(first)))
    assert (report.exit_status, [file.records for file in report.files]) == (2, [0, 1])
    assert "changed while" in report.findings[0].message


def test_the_settings_are_an_input_too(tmp_path):
    source, settings = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]]), tmp_path / "a.toml"
    settings.write_text("version = 1", "utf-8")
    change = once(lambda: settings.write_text("", "utf-8"))
    assert refusal(mulu.convert, source, tmp_path / "b.csv", settings=settings, progress=change).path == settings


@pytest.mark.parametrize(("job", "output"), [("convert", "out.csv"), ("pack", "disc"), ("pack", "new/disc")])
def test_of_two_runs_into_one_output_the_second_fails(job, output, tmp_path):
    first, second = (write(tmp_path / f"{name}.csv", ZJ, [full(ZJ, ZTM=name)]) for name in "甲乙")
    function, out, errors = getattr(mulu, job), tmp_path / output, []
    assert function(first, out, progress=once(lambda: errors.append(refusal(function, second, out)))).valid
    assert [error.code for error in errors] == ["output-in-use"]
    tables = [out] if job == "convert" else out.glob("*.dbf")
    assert [record["ZTM"] for table in tables for record in read(table)] == ["甲"]
    assert not list(tmp_path.rglob(".mulu-*"))


def test_runs_into_different_outputs_of_one_folder_leave_each_other_alone(tmp_path):
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    assert mulu.convert(
        source, tmp_path / "b.csv", progress=once(lambda: mulu.convert(source, tmp_path / "c.csv"))
    ).valid
    assert names(tmp_path) == ["a.csv", "b.csv", "c.csv"]


def test_on_a_drive_without_locks_the_later_run_fails_and_nothing_is_swept(tmp_path, monkeypatch):
    def no_locks(handle):
        raise OSError(errno.ENOLCK, "No locks available")

    monkeypatch.setattr("mulu.running.leftovers._lock", no_locks)
    first, second = (write(tmp_path / f"{name}.csv", ZJ, [FULL[ZJ]]) for name in "ab")
    error = refusal(mulu.pack, first, tmp_path / "disc", progress=once(lambda: mulu.pack(second, tmp_path / "disc")))
    assert (error.code, [each.name for each in (tmp_path / "disc").glob("*.dbf")]) == ("output-changed", ["b.dbf"])
    assert not list(tmp_path.rglob(".mulu-*"))


PAUSED = """
import sys, mulu
mulu.convert("a.csv", "b.csv", rejects="disc/bad.csv", progress=lambda *_: (print(flush=True), sys.stdin.read()))
"""


def test_the_next_run_removes_what_a_dead_run_left_and_not_what_a_live_one_has(tmp_path, scratch):
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    (tmp_path / "disc").mkdir()
    (tmp_path / ".mulu-notes").mkdir()
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", PAUSED], cwd=tmp_path, **pipes) as process:
        process.stdout.readline()
        live = {*tmp_path.rglob("*"), *scratch.rglob("*")}
        mulu.convert(source, tmp_path / "c.csv")
        assert refusal(mulu.convert, source, tmp_path / "b.csv").code == "output-in-use"
        assert {*tmp_path.rglob("*"), *scratch.rglob("*")} == {*live, tmp_path / "c.csv"}
        process.kill()
    assert names(scratch)
    assert mulu.pack(source, tmp_path / "disc").valid
    assert (names(tmp_path), names(scratch)) == ([".mulu-notes", "a.csv", "c.csv", "disc"], [])
    assert not list((tmp_path / "disc").glob(".*"))


def test_a_temporary_folder_is_not_swept_by_its_own_process():
    with temporary_folder() as first, temporary_folder() as second:
        assert first.is_dir()
        assert second.is_dir()


def test_a_folder_that_holds_anything_is_not_claimed_as_empty(tmp_path):
    (tmp_path / ".hidden").touch()
    with Staging() as staging:
        assert refusal(staging.claim_empty_folder, tmp_path).code == "folder-not-empty"
    assert names(tmp_path) == [".hidden"]


@pytest.mark.parametrize("job", ["validate", "convert"])
@pytest.mark.parametrize("what", ["database", "file"])
def test_a_full_temporary_folder_is_named(job, what, tmp_path, scratch, monkeypatch):
    source, connect = write(tmp_path / "a.csv", ZJ, numbered(1500)), sqlite3.connect

    def small_database(*arguments, **options):
        database = connect(*arguments, **options)
        database.execute("PRAGMA max_page_count = 8")
        return database

    def no_room(*_, **__):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(*{"database": ("sqlite3.connect", small_database), "file": ("tempfile.mkstemp", no_room)}[what])
    error = refusal(getattr(mulu, job), source, *[tmp_path / "b.csv"][: job == "convert"])
    assert (error.code, error.path, names(tmp_path)) == ("temporary-full", scratch, ["a.csv"])


@on_linux
def test_an_address_space_too_small_for_saxon(tmp_path):
    import resource

    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    result = subprocess.run(
        [*MULU, "convert", source, "--to", "shandong", "-o", tmp_path / "b.dbf", "--lang", "en"],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**32, 2**32)),
    )
    assert (result.returncode, result.stderr.count("\n"), names(tmp_path)) == (2, 1, ["a.csv"])
    assert "limited to 4096 MB (ulimit -v)" in result.stderr


@on_linux
@pytest.mark.filterwarnings("ignore:.*fork:DeprecationWarning")
def test_a_fork_after_a_conversion_converts_too(tmp_path):
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    mulu.convert(source, tmp_path / "parent.csv", to="shandong")
    if not (child := os.fork()):
        try:
            mulu.convert(source, tmp_path / "child.csv", to="shandong")
        finally:
            os._exit(0)
    assert os.waitpid(child, 0)[1] == 0
    assert read(tmp_path / "child.csv") == read(tmp_path / "parent.csv")


@pytest.mark.parametrize("text", ["长" * 32_768, "𠮷" * 16_384], ids=["usual", "rare"])
@pytest.mark.parametrize("name", ["a.xls", "a.xlsx"])
def test_a_cell_too_long_for_a_workbook(name, text, tmp_path):
    error = refusal(mulu.write, [FULL[ZJ], full(ZJ, DH=text)], tmp_path / name, ZJ, force=True, lang="en")
    assert "row 3, column 1 is too long" in str(error)
    assert (error.path, names(tmp_path)) == (tmp_path / name, [])


ISOLATED = """
from mulu.running.workers import ProcessWorkers
workers = ProcessWorkers(1)
print(workers.submit(eval, "__import__('sys').flags.isolated").result())
workers.shutdown()
"""


def test_workers_are_as_isolated_as_their_parent():
    command = [sys.executable, "-I", "-c", f"import sys; sys.path[:] = {sys.path!r}\n{ISOLATED}"]
    result = subprocess.run(command, capture_output=True, env=os.environ | {"PYTHONHOME": "nowhere"}, check=True)
    assert result.stdout.split() == [b"1"]


def test_a_worker_that_cannot_start_says_why(monkeypatch):
    monkeypatch.setenv("PYTHONHOME", "nowhere")
    workers = ProcessWorkers(1)
    with pytest.raises(BrokenExecutor) as raised:
        workers.submit(int).result()
    workers.shutdown()
    message = raised.value.args[0].render("en")
    assert "Fatal Python error" in message
    assert "memory" not in message
