"""The functions that take catalogues. Each job is imported where it is used, so that no other waits for it."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Unpack

from mulu.api import keywords
from mulu.api.keywords import Paths, StrPath, takes
from mulu.api.runs import inputs, running
from mulu.errors import about, refusal
from mulu.findings import Report
from mulu.intake.catalogue import Catalogue
from mulu.planning.proposals import Plan
from mulu.running.reporting import ready_for_reports, write_reports
from mulu.validation import inspection
from mulu.validation import validate as validation
from mulu.validation.inspection import Inspection


@takes(keywords.Validating)
def validate(paths: Paths, table: str | None = None, **options: Unpack[keywords.Validating]) -> Report:
    """Judge files and folders as they are. A file that cannot be read is a `file.unreadable` finding."""
    given = inputs(paths)
    with running(keywords.Validating, options, table, given) as run:
        return write_reports(run, validation.validate(ready_for_reports(run), given))


@takes(keywords.Converting)
def convert(path: Paths, output: StrPath, table: str | None = None, **options: Unpack[keywords.Converting]) -> Report:
    """Write catalogues in another container or, with `to`, as another table. Raises MuluError if it cannot run."""
    from mulu.conversion.convert import convert

    given = inputs(path)
    with running(keywords.Converting, options, table, given) as run:
        return write_reports(run, convert(ready_for_reports(run, Path(output)), given, Path(output)))


@takes(keywords.Planning)
def plan(
    paths: Paths, output: StrPath | None = None, table: str | None = None, **options: Unpack[keywords.Planning]
) -> Plan:
    """Study catalogues, and propose the settings that convert them. With `output`, write those there."""
    from mulu.planning.plan import plan

    given = inputs(paths)
    with running(keywords.Planning, options, table, given, blanks=True) as run:
        if output is None:
            return plan(run, given, None)
        staged = run.staging.path_for(Path(output))
        result = plan(run, given, Path(output))
        with about(Path(output)):
            staged.write_text(result.text, encoding="utf-8", errors="replace")
        return result


@takes(keywords.Inspecting)
def inspect(path: StrPath, table: str | None = None, **options: Unpack[keywords.Inspecting]) -> Inspection:
    """How any table is read, catalogue or not, with its first rows."""
    with running(keywords.Inspecting, options, table, (Path(path),)) as run:
        return inspection.inspect(run, Path(path), run.options.rows)


@takes(keywords.Reading)
def read(
    path: StrPath, table: str | None = None, *, repair: bool = False, **options: Unpack[keywords.Reading]
) -> Catalogue:
    """All records of a catalogue, in memory."""
    from mulu.conversion.in_memory import read

    with running(keywords.Reading, options, table, (Path(path),)) as run:
        return read(run, Path(path), repair)


@takes(keywords.Writing)
def write(
    records: Iterable[Mapping[str, object]],
    output: StrPath,
    table: str | None = None,
    *,
    repair: bool = False,
    **options: Unpack[keywords.Writing],
) -> Report:
    """Write records, given by field code, as `convert` does without `to`. A Catalogue knows its table."""
    from mulu.conversion.convert import convert_source
    from mulu.conversion.task import Destination
    from mulu.intake.catalogue import records_source

    name = table or (records.table if isinstance(records, Catalogue) else None)
    with running(keywords.Writing, options, name, ()) as run:
        if name is None:
            raise refusal("needs-table")
        source = records_source(run.registry.table(name), records, Path(output))
        destination = Destination(Path(output), force=run.options.force, repair=repair)
        return Report([convert_source(run, source, destination, run.staging)], run.lang)
