"""From a function's arguments to a run."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from itertools import chain, islice
from os import PathLike
from pathlib import Path
from typing import Any

from mulu.api.keywords import Paths
from mulu.errors import in_language, is_lock_file, refusal
from mulu.intake.records import Record, records_sheet
from mulu.options import as_paths
from mulu.running.run import Run, start
from mulu.running.streams import NAMELESS, BinaryStream, copy_of, stand_in
from mulu.schema.common import table_named
from mulu.settings import BLANK_TO_FILL, Job, job_from_keywords

__all__ = ["NAMELESS", "Input", "copy_of", "inputs", "running", "running_on"]

Input = Paths | BinaryStream | Iterable[Record]


def inputs(paths: Paths) -> tuple[Path, ...]:
    """A wildcard also matches the lock file of a workbook that is open."""
    given = tuple(dict.fromkeys(as_paths(paths)))
    return tuple(path for path in given if not is_lock_file(path)) or given


@contextmanager
def running(
    keywords: type,
    options: Mapping[str, Any],
    table: str | None,
    read: tuple[Path, ...],
    *,
    blanks: bool = False,
    job: Job | None = None,
) -> Iterator[Run]:
    """Whatever the run stages appears when it ends well.

    Settings may have values yet to be filled in only with `blanks`, or with rejects for the records that need them.
    """
    with in_language(options.get("lang")):
        job, how = job_from_keywords({**options, "table": table}, {*keywords.__annotations__, "table"}, job)
        if blanks or how.rejects:
            job = job.without_blanks()
        elif unfilled := job.settings.blanks():
            key = "blank-or-rejects" if "rejects" in keywords.__annotations__ else "blank-not-filled"
            raise refusal(key, name=unfilled, blank=BLANK_TO_FILL)
        with start(job, how, read) as run:
            yield run
            run.staging.commit()


@contextmanager
def running_on(
    keywords: type, options: Mapping[str, Any], table: str | None, given: Input, *, judging: bool = False
) -> Iterator[tuple[Run, tuple[Path, ...]]]:
    """A run, and the paths to read. For a stream or for records, that is one file which stands in for them."""
    with in_language(options.get("lang")), ExitStack() as stack:
        paths, records = _sorted_out(given, stack, expects_records=bool(table))
        run = stack.enter_context(running(keywords, options, table, paths))
        if records is not None:
            if not (run.settings.table or run.settings.to):
                raise refusal("needs-table")
            stated = table_named(run.registry, run.settings.table) if run.settings.table else None
            run = replace(run, sheets={paths[0]: records_sheet(records, stated, run.settings.columns, judging)})
        yield run, paths


def _sorted_out(given: Any, stack: ExitStack, expects_records: bool) -> tuple[tuple[Path, ...], Iterable[Any] | None]:
    """Paths and records both come in iterables, so the first item decides."""
    if isinstance(given, str | PathLike):
        return inputs(given), None
    if callable(getattr(given, "read", None)):
        return (stack.enter_context(copy_of(given)),), None
    # A DataFrame or a single record would give its headers, which would be taken for paths.
    if (
        isinstance(given, bytes | bytearray | memoryview | Mapping)
        or not isinstance(given, Iterable)
        or hasattr(given, "iloc")
    ):
        raise refusal("not-an-input", kind=type(given).__name__)
    remaining = iter(given)
    first = list(islice(remaining, 1))
    if isinstance(first[0], str | PathLike) if first else not expects_records or isinstance(given, list | tuple | set):
        return inputs(chain(first, remaining)), None
    return (stack.enter_context(stand_in()),), chain(first, remaining)
