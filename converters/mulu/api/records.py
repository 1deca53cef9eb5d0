"""The functions that give records to a program, and take them from it."""

from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import Unpack

from mulu.api import keywords
from mulu.api.keywords import StrPath, takes
from mulu.api.runs import Input, running, running_on
from mulu.errors import refusal
from mulu.findings import Report
from mulu.intake.catalogue import Catalogue
from mulu.intake.records import Record, records_source
from mulu.running.reporting import ready_for_reports
from mulu.validation.output_check import with_output_checked

_ALWAYS_USED = {"to", "settings", "jobs", "executor", "progress", "max_findings"}


@takes(keywords.Fetching)
def read(
    path: Input, table: str | None = None, *, repair: bool | None = None, **options: Unpack[keywords.Fetching]
) -> Catalogue:
    """The records of a file, a binary stream, or an iterable of a `table`'s records.

    With `to`, they are converted, with the options of `convert`, and repaired unless `repair` is False.
    """
    from mulu.conversion import in_memory

    if table and isinstance(path, list | tuple) and not path:
        path = iter(path)  # no records, where `validate` sees no files
    with running_on(keywords.Fetching, {**options, "repair": repair is not False}, table, path) as (run, given):
        if run.settings.to:
            return in_memory.read_converted(run, given)
        if needless := options.keys() - keywords.Reading.__annotations__.keys() - _ALWAYS_USED:
            raise refusal("only-with-to", names=sorted(needless))
        if len(given) != 1:
            raise refusal("one-input")
        return in_memory.read(run, given[0], bool(repair))


@takes(keywords.Writing)
def write(
    records: Iterable[Record],
    output: StrPath,
    table: str | None = None,
    *,
    repair: bool = False,
    **options: Unpack[keywords.Writing],
) -> Report:
    """Write records, given by field code, as `convert` does without `to`. A Catalogue knows its table.

    One that lacks records because its conversion refused them is written only with `force`.
    """
    from mulu.conversion.convert import convert_source
    from mulu.conversion.task import Destination

    catalogue, path = records if isinstance(records, Catalogue) else None, Path(output)
    with running(keywords.Writing, options, table or (catalogue.table if catalogue is not None else None), ()) as run:
        if run.settings.table is None:
            raise refusal("needs-table")
        if catalogue is not None and (before := catalogue.report) and not before.valid and not run.options.force:
            files = [replace(file, output=str(path), written=0, wrote=False) for file in before.files]
            return replace(before, files=files)
        source = records_source(run.registry.table(run.settings.table), records, path)
        destination = Destination(path, force=run.options.force, repair=repair)
        report = Report([convert_source(ready_for_reports(run, path), source, destination, run.staging)], run.lang)
        return with_output_checked(run, report)
