"""Runs batches through an executor, and gives their results in order."""

import os
import pickle
import subprocess
import sys
import threading
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

from mulu.errors import refusal

_T = TypeVar("_T")
_FEW_CHUNKS = 8
"""Up to this many, starting workers takes longer than the work."""
_LARGE_BYTES, _LARGE_PACKED_BYTES = 2**24, 2**21
# Each batch needs the memory that the last one freed. This keeps glibc from handing it back in between.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(2**26), "MALLOC_MMAP_THRESHOLD_": str(2**25)}
_START = "import sys; sys.path[:] = sys.argv[1:]; from mulu.running.worker import serve; serve()"


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _is_large(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return path.stat().st_size > (_LARGE_PACKED_BYTES if path.suffix.lower() == ".xlsx" else _LARGE_BYTES)
    return False


def _start_worker() -> "subprocess.Popen[bytes]":
    """In a group of its own, so that Ctrl-C reaches the parent alone. It ends when its input does."""
    return subprocess.Popen(
        [sys.executable, "-c", _START, *map(str, sys.path)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env=_KEEP_MEMORY | dict(os.environ),
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
    )


class ProcessWorkers(Executor):
    """Fresh processes that import mulu alone. Unlike multiprocessing, it never runs the caller's script again."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count, "worker")
        self._own = threading.local()
        self._processes: list[subprocess.Popen[bytes]] = []
        try:
            for _ in range(count):
                self._processes.append(_start_worker())
        except BaseException:
            self.shutdown()
            raise
        self._idle = list(self._processes)

    def submit(self, function: Callable[..., _T], /, *arguments: Any, **_: Any) -> Future[_T]:
        return self._threads.submit(self._call, pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))

    def _call(self, request: bytes) -> Any:
        if not hasattr(self._own, "process"):
            self._own.process = self._idle.pop()
        process = self._own.process
        try:
            process.stdin.write(request)
            process.stdin.flush()
            succeeded, result = pickle.loads(process.stdout.read(int.from_bytes(process.stdout.read(8), "big")))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            raise BrokenExecutor from error
        if not succeeded:
            raise result
        return result

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for process in self._processes:
            process.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            with suppress(OSError), process:
                pass


class Workers:
    """With `jobs` of 0, all cores work on a large input and none is started for a small one."""

    def __init__(self, jobs: int, executor: Executor | None) -> None:
        self._jobs = jobs
        self._executor = executor
        self._own: Executor | None = None

    def expect(self, inputs: Iterable[Path]) -> None:
        """For a large file the workers start now, and load while it is being opened."""
        count = self._jobs or core_count()
        if self._executor is None and count > 1 and any(map(_is_large, inputs)):
            self._own = ProcessWorkers(count)

    def map(self, function: Callable[..., _T], calls: Iterable[tuple[Any, ...]]) -> Iterator[_T]:
        remaining = iter(calls)
        first = list(islice(remaining, 2 if self._jobs else _FEW_CHUNKS + 1))
        count = self._jobs or core_count()
        if self._executor is None and count > 1 and len(first) > (1 if self._jobs else _FEW_CHUNKS):
            self._executor = self._own = self._own or ProcessWorkers(count)
        if self._executor is None:
            yield from (function(*call) for call in chain(first, remaining))
            return
        window = 2 * max(count, getattr(self._executor, "_max_workers", 1)) + 1
        pending: deque[Future[_T]] = deque()
        try:
            for call in chain(first, remaining):
                pending.append(self._executor.submit(function, *call))
                if len(pending) >= window:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenExecutor as error:
            raise refusal("worker-died") from error
        finally:
            for future in pending:
                future.cancel()

    def close(self) -> None:
        if self._own:
            self._own.shutdown()
