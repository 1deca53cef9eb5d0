"""Long calls. Each runs in another process, says how far it is, and can be stopped."""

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
_MOST_IDLE = 2


class DeletedError(Exception):
    """The work that a request is about has been deleted, perhaps while the request was waiting for it."""


def new_folder(within: Path) -> Path:
    folder = within / os.urandom(4).hex()
    folder.mkdir(parents=True)
    return folder


class Pool:
    """Lends a worker to each call, so that no call waits for another's, and stopping one stops no other."""

    def __init__(self) -> None:
        self._calls: dict[Worker, Future[Any]] = {}
        self._lock = threading.Lock()

    def submit(self, call: Callable[[], _T], home: Path, scratch: Path) -> tuple[Worker, Future[_T]]:
        with self._lock:
            idle = [worker for worker, latest in self._calls.items() if latest.done()]
            for spare in idle[_MOST_IDLE:]:
                spare.stop()
                del self._calls[spare]
            worker = idle[0] if idle else Worker()
            self._calls[worker] = future = worker.submit(call, home, scratch)
            return worker, future

    def stop(self, future: Future[Any]) -> None:
        with self._lock:
            for worker in [each for each, latest in self._calls.items() if latest is future and not future.done()]:
                worker.stop()
                del self._calls[worker]

    def close(self) -> None:
        """The workers go, with whatever they have in memory."""
        with self._lock:
            for worker in self._calls:
                worker.stop()
            self._calls.clear()


@dataclass(frozen=True)
class Desk:
    """A task's own folder. It goes to the worker, which reports its progress there."""

    folder: Path

    @property
    def outputs(self) -> Path:
        return self.folder / "out"

    def progress(self, path: Path, done: float) -> None:
        with suppress(OSError):
            (self.folder / "progress").write_text(f"{done} {path.name}", encoding="utf-8")

    def reached(self) -> tuple[float | None, str]:
        """How much of which file, such as (0.4, "a.xlsx")."""
        try:
            done, _, name = (self.folder / "progress").read_text(encoding="utf-8").partition(" ")
            return float(done), name
        except (OSError, ValueError):
            return None, ""


@dataclass(frozen=True)
class Task(Generic[_T]):
    """`key` is all that its result depends on."""

    name: str
    key: object
    desk: Desk
    worker: Worker
    future: Future[_T]

    def ends_within(self, seconds: float) -> bool:
        return bool(wait([self.future], seconds).done)


class Tasks:
    """The calls of one job or report. It keeps the latest of each name, with its files."""

    def __init__(self, folder: Path, home: Path, pool: Pool) -> None:
        """The calls run in `home`."""
        self._folder, self._home, self._pool = folder, home, pool
        self._tasks: dict[str, Task[Any]] = {}
        self._closed = False
        self._lock = threading.RLock()

    def running(self, name: str) -> Task[Any] | None:
        task = self._tasks.get(name)
        return task if task and not task.future.done() else None

    def ensure(self, name: str, key: object, call: Callable[[Desk], Callable[[], _T]]) -> Task[_T]:
        """The task for this key, started now unless it has been."""
        with self._lock:
            if self._closed:
                raise DeletedError
            if (earlier := self._tasks.get(name)) and earlier.key == key:
                return earlier
            if earlier:
                self._forget(earlier)
            desk = Desk(new_folder(self._folder))
            desk.outputs.mkdir()
            task = Task(name, key, desk, *self._pool.submit(call(desk), self._home, desk.folder / "scratch"))
            self._tasks[name] = task
            return task

    def result(self, task: Task[_T]) -> _T:
        """Waits for it. A failure is told once: the next request tries again."""
        try:
            return task.worker.result(task.future)
        except Exception:
            self._forget(task)
            if self._closed:
                raise DeletedError from None
            raise

    def call(self, call: Callable[[], _T]) -> _T:
        """For a short call whose result is not kept."""
        task = self.ensure(os.urandom(4).hex(), None, lambda _: call)
        result = self.result(task)
        self._forget(task)
        return result

    def _forget(self, task: Task[Any]) -> None:
        with self._lock:
            if self._tasks.get(task.name) is task:
                del self._tasks[task.name]
                self._pool.stop(task.future)
                remove(task.desk.folder)

    def cancel(self) -> None:
        with self._lock:
            for task in [each for each in self._tasks.values() if not each.future.done()]:
                self._forget(task)

    def close(self) -> None:
        with self._lock:
            self._closed = True
            self.cancel()
