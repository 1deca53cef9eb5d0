"""A run's files appear together or not at all, and behave on Windows, which is simulated here."""

import os
import signal
import sqlite3
import subprocess
import sys
import time
from pathlib import Path

import pytest

import mulu
from full_records import FULL, full, numbered
from helpers import MULU, run, run_json, write

ZJ = "zhejiang/item2"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="needs signals and /proc")


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.rglob("*")}


def locking(monkeypatch, name, error):
    replace = Path.replace

    def locked(path, target):
        if name in (path.name, Path(target).name) and ".mulu-" in str(path) + str(target):
            raise error
        return replace(path, target)

    monkeypatch.setattr(Path, "replace", locked)


@pytest.mark.parametrize("name", ["b.csv", "ledger.xml", "bad.csv", "report.html", "marked.xlsx"])
def test_if_any_file_cannot_be_written_none_is(name, tmp_path, monkeypatch):
    source = write(tmp_path / "a.csv", ZJ, numbered(2))
    for old in ("b.csv", "report.html"):
        (tmp_path / old).write_text("old")
    before = contents(tmp_path)
    locking(monkeypatch, name, PermissionError())
    files = {"ledger": tmp_path / "ledger.xml", "rejects": tmp_path / "bad.csv"}
    with pytest.raises(mulu.MuluError, match=name):
        mulu.convert(
            source,
            tmp_path / "b.csv",
            to="shandong",
            report=[tmp_path / "report.html", tmp_path / "marked.xlsx"],
            **files,
        )
    assert contents(tmp_path) == before


def test_a_package_does_not_appear_without_its_report(tmp_path, monkeypatch):
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    locking(monkeypatch, "report.html", PermissionError())
    with pytest.raises(mulu.MuluError):
        mulu.pack(source, tmp_path / "out" / "disc", report=tmp_path / "report.html")
    assert list(tmp_path.iterdir()) == [source]


def test_a_refused_conversion_still_gets_its_report(tmp_path):
    source = write(tmp_path / "a.csv", ZJ, [full(ZJ, ZTM="")])
    mulu.convert(source, tmp_path / "b.csv", to="shandong", report=tmp_path / "report.json")
    assert set(contents(tmp_path)) == {"a.csv", "report.json"}


def test_every_database_lies_in_the_runs_folder_and_spills_nowhere(tmp_path, monkeypatch):
    (scratch := tmp_path / "scratch").mkdir()
    monkeypatch.setattr("tempfile.tempdir", str(scratch))
    places, connect = [], sqlite3.connect
    monkeypatch.setattr(sqlite3, "connect", lambda path, **more: places.append(Path(path)) or connect(path, **more))
    source = write(tmp_path / "a.csv", ZJ, numbered(2))
    (tmp_path / "fill.csv").write_text("DH,ZY\nJ017-1998-4-BG-00001,摘要\n", "utf-8")
    mulu.convert(source, tmp_path / "b.csv", to="shandong", ledger=tmp_path / "l.xml", fill=tmp_path / "fill.csv")
    mulu.convert(tmp_path / "b.csv", tmp_path / "c.csv", restore=tmp_path / "l.xml")
    mulu.validate([source, tmp_path / "c.csv"], together=True)
    assert places
    assert all(scratch in place.parent.parents for place in places)
    assert not list(scratch.iterdir())


def test_output_is_not_staged_in_a_folder_for_its_owner_alone(tmp_path, monkeypatch):
    """Windows gives such a folder's files an access list that they keep when they are moved."""
    modes, mkdir = {}, os.mkdir

    def noting(path, mode=0o777):
        modes[Path(path)] = mode
        mkdir(path, mode)

    monkeypatch.setattr(os, "mkdir", noting)
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    mulu.convert(source, tmp_path / "b.dbf", report=tmp_path / "report.html")
    mulu.pack(source, tmp_path / "disc")
    assert {mode for path, mode in modes.items() if tmp_path in path.parents} == {0o777}


@pytest.mark.parametrize("sign", ["lock file", "sharing violation"])
def test_a_file_that_excel_holds_open(sign, tmp_path, monkeypatch):
    source, error = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]]), PermissionError(13, "denied")
    if sign == "lock file":
        (tmp_path / "~$b.xlsx").write_bytes(bytes(165))
    else:
        error.winerror = 32
    locking(monkeypatch, "b.xlsx", error)
    with pytest.raises(mulu.MuluError, match=r"b\.xlsx: the file is open in Excel"):
        mulu.convert(source, tmp_path / "b.xlsx", lang="en")


def test_a_lock_file_is_no_catalogue(tmp_path):
    source, lock = write(tmp_path / "a.xlsx", ZJ, [FULL[ZJ]]), tmp_path / "~$a.xlsx"
    lock.write_bytes(b"\x04user".ljust(165))
    assert [file.path for file in mulu.validate([source, lock]).files] == [str(source)]
    assert "lock file" in run("validate", lock).output


def test_only_input_paths_that_do_not_exist_are_wildcards(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write(tmp_path / "目录1.csv", ZJ, [FULL[ZJ]])
    write(tmp_path / "目录[1].csv", ZJ, [full(ZJ, ZTM="")])
    (tmp_path / "field.txt").write_text("x")
    assert [file["path"] for file in run_json("validate", "目录*.csv")[1]["files"]] == ["目录1.csv", "目录[1].csv"]
    assert run("validate", "目录[1].csv").exit_code == 1
    assert run("validate", "目录[1-2].csv").exit_code == 2
    assert run("validate", "目录[1].csv", "--ignore", "field.*").exit_code == 0


def test_typer_is_told_not_to_expand_arguments(monkeypatch):
    told = {}
    monkeypatch.setattr("typer.core.TyperGroup.main", lambda _, *arguments, **options: told.update(options))
    run("tables")
    assert told["windows_expand_args"] is False


def catches_sigterm(process):
    """Python sees to Ctrl-C from its own start, so this tells that mulu's first lines have run."""
    status = dict(line.split(":", 1) for line in Path(f"/proc/{process.pid}/status").read_text().splitlines())
    return int(status["SigCgt"], 16) >> (signal.SIGTERM - 1) & 1


@on_linux
@pytest.mark.parametrize("moment", ["start-up", "at work"])
def test_ctrl_c_again_and_again_leaves_nothing(moment, tmp_path):
    source = write(tmp_path / "a.csv", ZJ, numbered(5000))
    (scratch := tmp_path / "scratch").mkdir()
    process = subprocess.Popen(
        [*MULU, "convert", source, "--to", "shandong", "-o", tmp_path / "b.xlsx"],
        stderr=subprocess.PIPE,
        env=os.environ | {"TMPDIR": str(scratch)},
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not (catches_sigterm(process) if moment == "start-up" else any(tmp_path.glob(".mulu-*"))):
        assert process.poll() is None
        time.sleep(0.001)
    while process.poll() is None:
        process.send_signal(signal.SIGINT)
        time.sleep(0.001)
    assert b"Traceback" not in process.communicate()[1]
    assert process.returncode in (130, -signal.SIGINT)
    assert sorted(each.name for each in tmp_path.rglob("*")) == ["a.csv", "scratch"]
