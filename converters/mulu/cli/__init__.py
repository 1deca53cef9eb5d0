"""The command line: it parses flags, calls the API and prints. `main` loads none of that until it handles Ctrl-C."""

import gc
import os
import signal
import sys

_STOPS = [getattr(signal, name) for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK") if hasattr(signal, name)]


def _on_stop(handler: "signal._HANDLER") -> None:
    for number in _STOPS:
        if signal.getsignal(number) is not signal.SIG_IGN:
            signal.signal(number, handler)


def _leave(*_: object) -> None:
    """Nothing exists yet that would need cleaning up."""
    os._exit(130)


def _interrupt(*_: object) -> None:
    """A second Ctrl-C must not cut the cleaning up short."""
    _on_stop(signal.SIG_IGN)
    raise KeyboardInterrupt


def main() -> None:
    _on_stop(_leave)
    # What is loaded lives until the end, so collecting it again and again only slows the start.
    gc.set_threshold(200_000)
    from mulu.cli.application import run

    try:
        try:
            _on_stop(_interrupt)
            run()
        finally:
            _on_stop(signal.SIG_IGN)
            gc.freeze()
    except KeyboardInterrupt:
        sys.exit(130)


def __getattr__(name: str) -> object:
    if name not in ("app", "run"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from mulu.cli import application

    return getattr(application, name)
