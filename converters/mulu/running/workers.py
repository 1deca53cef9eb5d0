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
from functools import cache
from itertools import chain, islice
from pathlib import Path
from typing import Any, TypeVar

from mulu.errors import MuluError
from mulu.messages import Phrase, say

_T = TypeVar("_T")
_FEW_CHUNKS = 8
"""Up to this many, starting workers takes longer than the work."""
_LARGE_BYTES, _LARGE_PACKED_BYTES = 2**24, 2**21
# Each batch needs the memory that the last one freed. This keeps glibc from handing it back in between.
_KEEP_MEMORY = {"MALLOC_TRIM_THRESHOLD_": str(2**26), "MALLOC_MMAP_THRESHOLD_": str(2**25)}
_one_at_a_time = threading.Lock()
_KILLED = -9
_DYING_SECONDS = 5
_LONGEST_LINE = 300
_START = "import sys; sys.path[:] = sys.argv[1:]; from mulu.running.worker import serve; serve()"


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _is_large(path: Path) -> bool:
    with suppress(OSError, ValueError):
        return path.stat().st_size > (_LARGE_PACKED_BYTES if path.suffix.lower() == ".xlsx" else _LARGE_BYTES)
    return False


def _python_flags() -> list[str]:
    """Those of this process that say what Python may import and write, so that a worker is the same Python."""
    flags = sys.flags
    kept = {"-I": flags.isolated, "-E": flags.ignore_environment, "-s": flags.no_user_site, "-S": flags.no_site}
    kept |= {"-B": flags.dont_write_bytecode, "-O": flags.optimize, "-Xutf8": flags.utf8_mode}
    return ["-P", *(flag for flag, is_set in kept.items() if is_set)]


class _Process:
    """In a group of its own, so that Ctrl-C reaches the parent alone. It ends when its input does."""

    def __init__(self) -> None:
        self.popen = subprocess.Popen(
            [sys.executable, *_python_flags(), "-c", _START, *map(str, sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            env=_KEEP_MEMORY | dict(os.environ),
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        self._last_words = ""
        self._listener = threading.Thread(target=self._listen, name="worker-errors", daemon=True)
        self._listener.start()

    def _listen(self) -> None:
        """What it prints is kept from the user, but for the line that says why it died."""
        assert self.popen.stderr
        while line := self.popen.stderr.readline(_LONGEST_LINE):
            text = line.decode(errors="replace").strip()
            if os.environ.get("MULU_DEBUG"):
                print(text, file=sys.stderr)
            if text and not self._last_words.startswith("Fatal"):
                self._last_words = text

    def call(self, request: bytes) -> Any:
        """Raises BrokenExecutor, with the reason as its argument, if the process is dead."""
        requests, answers = self.popen.stdin, self.popen.stdout
        assert requests
        assert answers
        try:
            requests.write(request)
            requests.flush()
            size = int.from_bytes(answers.read(8), "big")
            succeeded, result = pickle.loads(answers.read(size))
        except (OSError, EOFError, ValueError, pickle.UnpicklingError) as error:
            raise BrokenExecutor(self._cause_of_death()) from error
        if not succeeded:
            raise result
        return result

    def _cause_of_death(self) -> Phrase:
        try:
            status = self.popen.wait(_DYING_SECONDS)
        except subprocess.TimeoutExpired:
            return say("worker-died")
        if status == _KILLED:
            return say("worker-killed")
        self._listener.join(_DYING_SECONDS)
        said = say("worker-said", text=self._last_words) if self._last_words else ""
        return say("worker-failed", status=status, said=said)

    def close(self) -> None:
        """Once it is killed."""
        self._listener.join(_DYING_SECONDS)
        with suppress(OSError), self.popen:
            pass


class ProcessWorkers(Executor):
    """Fresh processes that import mulu alone. Unlike multiprocessing, it never runs the caller's script again."""

    def __init__(self, count: int) -> None:
        self._threads = ThreadPoolExecutor(count, "worker")
        self._own = threading.local()
        self._processes: list[_Process] = []
        try:
            for _ in range(count):
                self._processes.append(_Process())
        except BaseException:
            self.shutdown()
            raise
        self._idle = list(self._processes)

    def submit(self, function: Callable[..., _T], /, *arguments: Any, **_: Any) -> Future[_T]:
        return self._threads.submit(self._call, pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))

    def _call(self, request: bytes) -> Any:
        if not hasattr(self._own, "process"):
            self._own.process = self._idle.pop()
        return self._own.process.call(request)

    def shutdown(self, wait: bool = True, *, cancel_futures: bool = True) -> None:
        for process in self._processes:
            process.popen.kill()
        self._threads.shutdown(cancel_futures=True)
        for process in self._processes:
            process.close()


@cache
def _stand_in(process: int) -> _Process:
    return _Process()


def _called(function: Callable[..., _T], *arguments: Any) -> _T:
    """A fork cannot use the Saxon that it inherited, so a fresh process does that work for it."""
    try:
        return function(*arguments)
    except MuluError as error:
        if error.code != "forked":
            raise
    with _one_at_a_time:
        result: _T = _stand_in(os.getpid()).call(pickle.dumps((function, arguments), pickle.HIGHEST_PROTOCOL))
    return result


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
        window = 2 * max(count, getattr(self._executor, "_max_workers", 1)) + 1
        pending: deque[Future[_T]] = deque()
        try:
            if self._executor is None:
                yield from (_called(function, *call) for call in chain(first, remaining))
                return
            for call in chain(first, remaining):
                pending.append(self._executor.submit(_called, function, *call))
                if len(pending) >= window:
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        except BrokenExecutor as error:
            cause = next((each for each in error.args if isinstance(each, Phrase)), say("worker-died"))
            raise MuluError(cause) from error
        finally:
            for future in pending:
                future.cancel()

    def close(self) -> None:
        if self._own:
            self._own.shutdown()
