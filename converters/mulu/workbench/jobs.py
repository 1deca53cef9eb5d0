"""Long work. It runs in another process, says how far it is, and can be stopped."""

import os
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, TypeVar

from mulu.workbench.calls.worker import Worker
from mulu.workbench.private import remove

_T = TypeVar("_T")


def new_folder(within: Path) -> Path:
    folder = within / os.urandom(4).hex()
    folder.mkdir(parents=True)
    return folder


@dataclass(frozen=True)
class Desk:
    """A job's own folder. It goes to the worker, which reports its progress there."""

    folder: Path

    @property
    def outputs(self) -> Path:
        return self.folder / "out"

    def progress(self, path: Path, done: float) -> None:
        with suppress(OSError):
            (self.folder / "progress").write_text(f"{done} {path.name}", encoding="utf-8")

    def reached(self) -> tuple[float | None, str]:
        """How much of which file."""
        try:
            done, _, name = (self.folder / "progress").read_text(encoding="utf-8").partition(" ")
            return float(done), name
        except (OSError, ValueError):
            return None, ""


@dataclass(frozen=True)
class Job(Generic[_T]):
    """`key` is all that its result depends on."""

    name: str
    key: object
    desk: Desk
    lane: "Lane"
    future: Future[_T]

    def ends_within(self, seconds: float) -> bool:
        return bool(wait([self.future], seconds).done)

    def result(self) -> _T:
        """A failure is told once: the next request tries again."""
        try:
            return self.lane.worker.result(self.future)
        except Exception:
            self.lane.forget(self)
            raise


class Lane:
    """Runs one job at a time, and keeps the latest of each name with its files."""

    def __init__(self, name: str, folder: Path) -> None:
        self.name, self.worker = name, Worker()
        self._folder = folder
        self._jobs: dict[str, Job[Any]] = {}
        self._lock = threading.RLock()

    @property
    def running(self) -> Job[Any] | None:
        with self._lock:
            return next((job for job in self._jobs.values() if not job.future.done()), None)

    def job(self, name: str) -> Job[Any] | None:
        return self._jobs.get(name)

    def ensure(self, name: str, key: object, home: Path, task: Callable[[Desk], Callable[[], _T]]) -> Job[_T]:
        """The job for this key, started now unless it has been. Any other that is running gives way."""
        with self._lock:
            if (earlier := self.job(name)) and earlier.key == key:
                return earlier
            self.forget(earlier)
            self.cancel()
            desk = Desk(new_folder(self._folder))
            desk.outputs.mkdir()
            job = Job(name, key, desk, self, self.worker.submit(task(desk), home, desk.folder / "scratch"))
            self._jobs[name] = job
            return job

    def forget(self, job: Job[Any] | None) -> None:
        with self._lock:
            if job and self.job(job.name) is job:
                if not job.future.done():
                    self.worker.stop()
                del self._jobs[job.name]
                remove(job.desk.folder)

    def cancel(self) -> None:
        with self._lock:
            self.forget(self.running)

    def close(self) -> None:
        with self._lock:
            self.worker.stop()
            self._jobs.clear()


class Caller:
    """Makes short calls, one after another, for callers who wait."""

    def __init__(self, folder: Path) -> None:
        self._folder, self._worker = folder, Worker()

    def call(self, task: Callable[[], _T], home: Path) -> _T:
        scratch = new_folder(self._folder)
        try:
            return self._worker.result(self._worker.submit(task, home, scratch))
        finally:
            remove(scratch)

    def close(self) -> None:
        self._worker.stop()
