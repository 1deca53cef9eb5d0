"""Databases and spools for what does not fit in memory. They hold catalogue data, so none outlives its use."""

import os
import pickle
import sqlite3
import tempfile
import threading
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import Generic, TypeVar

from mulu.errors import in_temporary_folder

_T = TypeVar("_T")
_SPOOL_MEMORY = 2**22


def connect(path: Path) -> sqlite3.Connection:
    """SQLite would spill a large sort into the system's folder, so it may not: give such a query an index instead."""
    database = sqlite3.connect(path, isolation_level=None)
    database.executescript(
        "PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF; PRAGMA temp_store = MEMORY; PRAGMA cache_size = -8000"
    )
    return database


def new_database(folder: Path) -> sqlite3.Connection:
    """For one process. It is one long transaction, so it reaches the disk only once it outgrows its cache."""
    handle, name = tempfile.mkstemp(".db", dir=folder)
    os.close(handle)
    database = connect(Path(name))
    database.execute("BEGIN")
    return database


class Spool(Generic[_T]):
    """A list of batches that moves to the disk once it is large, into a nameless file that the system removes."""

    def __init__(self) -> None:
        self._file = tempfile.SpooledTemporaryFile(_SPOOL_MEMORY)  # noqa: SIM115
        self._ends = [0]
        self._lock = threading.Lock()
        self.close = weakref.finalize(self, self._file.close)

    def append(self, batch: _T) -> None:
        with self._lock, in_temporary_folder():
            self._file.seek(self._ends[-1])
            self._file.write(pickle.dumps(batch, pickle.HIGHEST_PROTOCOL))
            self._file.flush()
            self._ends.append(self._file.tell())

    def __len__(self) -> int:
        return len(self._ends) - 1

    def __getitem__(self, index: int) -> _T:
        with self._lock:
            self._file.seek(self._ends[index])
            batch: _T = pickle.loads(self._file.read(self._ends[index + 1] - self._ends[index]))
        return batch

    def __iter__(self) -> Iterator[_T]:
        return map(self.__getitem__, range(len(self)))
