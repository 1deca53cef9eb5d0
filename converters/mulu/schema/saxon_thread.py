"""Saxon's objects belong to the thread that made them, whichever thread the caller is in."""

import os
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache
from typing import TypeVar

_T = TypeVar("_T")


@cache
def _thread(process: int) -> ThreadPoolExecutor:
    return ThreadPoolExecutor(1, "saxon")


def on_saxon_thread(work: Callable[[], _T]) -> _T:
    return _thread(os.getpid()).submit(work).result()
