"""The one folder in which the workbench keeps anything."""

import sqlite3
import tempfile
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from mulu.workbench.calls.worker import keep_scratch_in, remove_folder

_PREFIX = "mulu-workbench-"
_SPOOL = "spool"
_TRIES = 20


def remove(folder: Path) -> None:
    """The workers of a stopped job may hold files for a moment longer."""
    for _ in range(_TRIES):
        remove_folder(folder)
        if not folder.exists():
            return
        time.sleep(0.1)


@contextmanager
def _locked(folder: Path) -> Iterator[None]:
    """SQLite has a lock that works on every system, and that ends with its process."""
    with closing(sqlite3.connect(folder / "lock", timeout=0)) as database:
        database.execute("BEGIN EXCLUSIVE")
        yield


def _sweep(own: Path) -> None:
    """A workbench that was killed, or whose window was closed, could not remove its folder."""
    for folder in own.parent.glob(f"{_PREFIX}*"):
        with suppress(OSError, sqlite3.Error):
            if folder != own and folder.lstat().st_uid == own.stat().st_uid and (folder / _SPOOL).is_dir():
                with _locked(folder):
                    pass
                remove_folder(folder)


@contextmanager
def private_folder() -> Iterator[Path]:
    """For its owner alone. The temporary files of this process go there too."""
    folder = Path(tempfile.mkdtemp(prefix=_PREFIX)).absolute()
    try:
        with _locked(folder):
            keep_scratch_in(folder / _SPOOL)
            _sweep(folder)
            yield folder
    finally:
        remove(folder)
