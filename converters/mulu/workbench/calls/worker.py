"""A process to call the API in, so that the caller stays free to answer, and can stop a call at any moment."""

import os
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import BrokenExecutor, CancelledError, Future
from contextlib import chdir
from pathlib import Path
from typing import TypeVar

from mulu.errors import refusal
from mulu.running.output import remove_folder
from mulu.running.workers import ProcessWorkers

_T = TypeVar("_T")

__all__ = ["Worker", "keep_scratch_in", "remove_folder"]


def keep_scratch_in(folder: Path) -> None:
    """For this process, and for those that it starts."""
    folder.mkdir(exist_ok=True)
    tempfile.tempdir = str(folder)
    os.environ.update(dict.fromkeys(("TMPDIR", "TEMP", "TMP", "SQLITE_TMPDIR"), str(folder)))


def _call(task: Callable[[], _T], home: Path, scratch: Path) -> _T:
    # Nothing may be imported from a folder of uploads.
    sys.path[:] = [str(Path(each).absolute()) for each in sys.path]
    keep_scratch_in(scratch)
    with chdir(home):
        return task()


class Worker:
    """It makes one call at a time, and keeps its compiled schemas and stylesheets between them."""

    def __init__(self) -> None:
        self._process: ProcessWorkers | None = None
        self._latest: object = None
        self._lock = threading.Lock()

    def submit(self, task: Callable[[], _T], home: Path, scratch: Path) -> Future[_T]:
        """The task runs in `home`, so that it can name files as their owner does, and no message shows a path."""
        with self._lock:
            self._process = self._process or ProcessWorkers(1)
            self._latest = future = self._process.submit(_call, task, home, scratch)
            return future

    def result(self, future: Future[_T]) -> _T:
        try:
            return future.result()
        except (BrokenExecutor, CancelledError):
            if future is self._latest:  # a later call may have a new process
                self.stop()
            raise refusal("worker-died") from None

    def stop(self) -> None:
        """The next call starts a new process."""
        with self._lock:
            if self._process:
                self._process.shutdown()
            self._process = None
