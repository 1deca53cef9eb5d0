"""Traditional characters."""

from collections.abc import Callable
from functools import cache


@cache
def _simplifier() -> Callable[[str], str]:
    import opencc  # slow to load, and seldom needed

    convert: Callable[[str], str] = opencc.OpenCC("t2s").convert
    return convert


def simplified(text: str) -> str:
    return _simplifier()(text.encode("utf-8", "replace").decode())
