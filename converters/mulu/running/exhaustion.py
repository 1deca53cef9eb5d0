"""Gives the true cause when a run is out of disk or memory, whatever it was doing at that moment."""

import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager

from mulu.errors import NO_ROOM, MuluError, out_of_memory, temporary_full
from mulu.running.output import Staging

_NO_ROOM_IN_SQLITE = (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR_WRITE)
_NO_ROOM_TO_RUN = ("can't start new thread", "failed to map segment")


@contextmanager
def naming_what_ran_out(staging: Staging) -> Iterator[None]:
    """A run writes only its outputs and its scratch folder, so a full disk that is no output's is the latter's."""
    try:
        yield
    except MuluError as error:
        if error.code == "no-room" and not (error.path and staging.is_output(error.path)):
            raise temporary_full(error.reason.args["cause"]) from error
        raise
    except OSError as error:
        if error.errno in NO_ROOM:
            raise temporary_full(error.strerror) from error
        raise
    except sqlite3.OperationalError as error:
        if error.sqlite_errorcode in _NO_ROOM_IN_SQLITE:
            raise temporary_full(error) from error
        raise
    except MemoryError as error:
        raise out_of_memory() from error
    except (RuntimeError, ImportError) as error:
        if any(sign in str(error) for sign in _NO_ROOM_TO_RUN):
            raise out_of_memory() from error
        raise
