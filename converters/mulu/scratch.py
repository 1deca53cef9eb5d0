"""Databases for what does not fit in memory. They hold catalogue data, so they stay in the run's own folder."""

import os
import sqlite3
import tempfile
from pathlib import Path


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
