"""Gathers the commands, and runs the one that the arguments name."""

import io
import os
import sys
from contextlib import suppress

from mulu.cli import catalogues, handover, jobs, profile, receiving, serve, standards, validate
from mulu.cli.commands import app

__all__ = ["app", "catalogues", "handover", "jobs", "profile", "receiving", "run", "serve", "standards", "validate"]

_FIRST = ("plan", "build", "convert", "validate", "pack", "verify", "compare", "print", "serve")
"""--help lists these in the order of a hand-over, and then the others."""
app.registered_commands.sort(key=lambda each: _FIRST.index(each.name) if each.name in _FIRST else len(_FIRST))


def run() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a GBK console cannot show every name
    # Building every command would take longer than reading a small file.
    app.registered_commands = [
        each for each in app.registered_commands if [each.name] == sys.argv[1:2]
    ] or app.registered_commands
    try:
        app(prog_name="mulu")
    finally:
        try:
            sys.stdout.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
