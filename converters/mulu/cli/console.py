"""Printing, the progress bar, and the exit status."""

import codecs
import json
import os
import re
import sys
import time
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, NoReturn

import typer

from mulu.errors import MuluError
from mulu.findings import Report
from mulu.messages import Language, Phrase, say
from mulu.reports import text
from mulu.reports.formats import render
from mulu.reports.json_report import as_json
from mulu.reports.wording import printable
from mulu.settings import Progress

_PATIENCE = 0.5
"""Seconds before a progress bar appears."""


def _complain(message: str) -> None:
    print(f"mulu: {printable(message)}", file=sys.stderr)


@contextmanager
def guarded(lang: Language) -> Iterator[None]:
    """Whatever goes wrong ends in one line and a status, never a traceback."""
    try:
        yield
    except typer.Exit:
        raise
    except KeyboardInterrupt:
        _complain(say("interrupted").render(lang))
        raise typer.Exit(130) from None
    except Exception as error:
        if os.environ.get("MULU_DEBUG") and not isinstance(error, MuluError):
            raise
        key = (
            "system" if isinstance(error, OSError | MemoryError) or type(error).__module__ == "sqlite3" else "internal"
        )
        known = error if isinstance(error, MuluError) else MuluError(say(key, cause=f"{type(error).__name__}: {error}"))
        _complain(known.render(lang))
        raise typer.Exit(2) from None


def _write(output: str) -> None:
    with suppress(BrokenPipeError):
        sys.stdout.write(output)
        sys.stdout.flush()


def print_lines(lines: Iterable[text.Line]) -> None:
    if not sys.stdout.isatty():
        _write(text.plain(iter(lines)))
        return
    from rich.console import Console

    console = Console(markup=False, highlight=False, emoji=False, soft_wrap=True)
    for line, style in lines:
        console.print(line, style=style)


def print_table(rows: list[list[str]]) -> None:
    print_lines((line, "" if index else "bold") for index, line in enumerate(text.aligned(rows)))


def _print_for_programs(output: str, kind: str) -> None:
    """Where standard output is not UTF-8, JSON and XML are kept to ASCII, which reads right in any encoding."""
    if codecs.lookup(sys.stdout.encoding or "utf-8").name == "utf-8":
        _write(output)
    elif kind == "junit":
        _write(output.encode("ascii", "xmlcharrefreplace").decode())
    elif kind == "github":
        sys.stdout.buffer.write(output.encode("utf-8", "backslashreplace"))
    else:
        _write(re.sub("[^\0-\x7f]+", lambda match: json.dumps(match[0])[1:-1], output))


def print_json(document: object) -> None:
    _print_for_programs(as_json(document), "json")


def finish(report: Report, kind: str, last: Phrase | None = None, quiet: bool = False) -> NoReturn:
    """Prints the report, and exits with its status. `quiet` leaves out the files that have no finding."""
    if kind == "text":
        print_lines(text.lines(report, last, quiet))
    else:
        shown = replace(report, files=[file for file in report.files if file.tallies or not quiet])
        _print_for_programs(render(shown, kind), kind)
    if kind != "text" or not sys.stdout.isatty():
        for file in report.files:
            if "file.unreadable" in file.counts:
                _complain(f"{file.path}: {file.findings[0].message}")
    raise typer.Exit(report.exit_status)


@contextmanager
def progress_bar() -> Iterator[Progress | None]:
    if not sys.stderr.isatty():
        yield None
        return
    started = time.monotonic()
    bar: Any = None
    with ExitStack() as stack:

        def advance(path: Path, done: float) -> None:
            nonlocal bar
            if bar is None and time.monotonic() - started > _PATIENCE:
                from rich import console, progress

                columns = (
                    progress.TextColumn("{task.description}", markup=False),
                    progress.BarColumn(),
                    progress.TaskProgressColumn(),
                    progress.TimeRemainingColumn(),
                )
                bar = stack.enter_context(
                    progress.Progress(*columns, console=console.Console(stderr=True), transient=True)
                )
                bar.add_task("", total=1)
            if bar:
                bar.update(bar.task_ids[0], description=printable(path.name), completed=done)

        yield advance
