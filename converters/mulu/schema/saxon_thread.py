"""Saxon's objects belong to the thread that made them, whichever thread the caller is in."""

import mmap
import os
import sys
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from mulu.errors import address_space_limit, refusal

_T = TypeVar("_T")
_RESERVED_BYTES = 2**35 + 2**28
"""The address space that Saxon's heap takes at its start, and some for its library."""
_threads: dict[int, ThreadPoolExecutor] = {}
"""By the process that started it."""


def is_saxon_inherited() -> bool:
    """Whether this process is a fork of one that had started Saxon, whose next garbage collection would crash it."""
    return bool(_threads) and os.getpid() not in _threads


def _check_address_space() -> None:
    """Saxon ends the whole process if it cannot reserve its heap, so the same is tried first."""
    if sys.platform != "win32" and (limit := address_space_limit()):
        try:
            mmap.mmap(-1, _RESERVED_BYTES, flags=mmap.MAP_PRIVATE, prot=0).close()
        except (OSError, OverflowError):
            raise refusal("address-space", limit=limit >> 20) from None


def on_saxon_thread(work: Callable[[], _T]) -> _T:
    if is_saxon_inherited():
        raise refusal("forked")
    if not _threads:
        _check_address_space()
        _threads.setdefault(os.getpid(), ThreadPoolExecutor(1, "saxon"))
    return _threads[os.getpid()].submit(work).result()
