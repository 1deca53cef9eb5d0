"""The functions that take catalogues. Each job is imported where it is used, so that no other waits for it."""

from dataclasses import replace
from pathlib import Path
from typing import Unpack

from mulu.api import keywords
from mulu.api.keywords import StrPath, takes
from mulu.api.runs import Input, running, running_on
from mulu.findings import Report
from mulu.running.reporting import ready_for_reports, write_reports
from mulu.running.streams import given_name
from mulu.validation import inspection
from mulu.validation.inspection import Inspection
from mulu.validation.output_check import with_output_checked


@takes(keywords.Converting)
def convert(path: Input, output: StrPath, table: str | None = None, **options: Unpack[keywords.Converting]) -> Report:
    """Write catalogues in another container or, with `to`, as another table. Raises MuluError if it cannot run."""
    from mulu.conversion.convert import convert

    with running_on(keywords.Converting, options, table, path) as (run, given):
        report = convert(ready_for_reports(run, Path(output)), given, Path(output))
        return write_reports(run, with_output_checked(run, report))


@takes(keywords.Inspecting)
def inspect(path: StrPath, table: str | None = None, **options: Unpack[keywords.Inspecting]) -> Inspection:
    """How any table is read, catalogue or not, with its first rows."""
    with running(keywords.Inspecting, options, table, (Path(path),)) as run:
        result = inspection.inspect(run, Path(path), run.options.rows)
        return replace(result, report=replace(result.report, path=given_name(path)))
