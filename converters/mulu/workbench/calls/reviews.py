"""A conversion with all that a person needs to review it: what is still wanting, each record, and who may see it."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.api import keywords
from mulu.api.catalogues import convert
from mulu.api.runs import running
from mulu.conversion.inputs import open_inputs, target_of
from mulu.findings import FileReport, Report
from mulu.intake.opening import open_sources
from mulu.intake.source import Request, Source
from mulu.planning.needs import hints_of, needs_of
from mulu.planning.proposals import Question
from mulu.running.run import Run
from mulu.schema.core import MARKS
from mulu.schema.marks import access_fields, standing
from mulu.schema.model import Table
from mulu.settings import Settings
from mulu.workbench.calls.choices import as_keywords
from mulu.workbench.calls.comparisons import Comparison, compare

_OF_THE_WRITER = ("dbf.widened",)


class Outputs(NamedTuple):
    """The names of what a conversion writes. With `rejects`, records that have errors are set aside there."""

    table: str
    ledger: str | None = None
    rejects: str | None = None


class Standings(NamedTuple):
    """The records written, by what their own marks say."""

    open: int
    closed: int
    unknown: int
    secret: int


@dataclass(frozen=True)
class Review:
    """`outputs` is None if errors kept the table from being written."""

    report: Report
    target: Table
    needs: tuple[Question, ...]
    comparison: Comparison
    standings: Standings
    outputs: Outputs | None

    @property
    def states_access(self) -> bool:
        return bool(access_fields(self.target))


def _written(run: Run, path: Path, target: Table) -> Source:
    return open_sources(path, Request(run.registry, run.scratch, table=target.name))[0]


def _standings(table: Source) -> Standings:
    codes = [each.code for each in table.table.fields if each.concept in MARKS]
    marks = Counter[tuple[str, ...]]()
    for chunk in table.chunks():
        batch = table.reader.batch(chunk)
        marks.update(batch.rows(codes) if codes else [()] * len(batch))
    counts = Counter[str]()
    for values, count in marks.items():
        said = standing(table.table, dict(zip(codes, values, strict=True)))
        counts[said.access] += count
        counts["secret"] += count * said.secret
    return Standings(*(counts[name] for name in Standings._fields))


def _needs(report: Report, target: Table, sources: Sequence[Source]) -> Iterator[Question]:
    """A template that the user has refused leaves its field to be given in some other way."""
    yield from needs_of(report.files, target, sources)
    for hint, count in hints_of(report.files).items():
        if hint.option == "derive":
            field = target.by_code.get(hint.name)
            yield Question("fill", hint.name, field.label if field else None, records=count)


def _unwritten(file: FileReport) -> FileReport:
    """Without what the writer said of a table that nobody gets."""
    return replace(
        file,
        written=0,
        wrote=False,
        findings=[each for each in file.findings if each.rule not in _OF_THE_WRITER],
        tallies={tally: count for tally, count in file.tallies.items() if tally[0] not in _OF_THE_WRITER},
    )


def review(
    names: Sequence[str], settings: Settings, folder: Path, outputs: Outputs, database: Path, **options: Any
) -> Review:
    """Every record is converted, faulty or not, so that each can be shown. Such a table is never left in `folder`,
    which is the review's alone.
    """
    paths, table = list(map(Path, names)), folder / outputs.table
    options |= as_keywords(settings)
    with running(keywords.Converting, options, settings.table, tuple(paths)) as run:
        sources = open_inputs(run, paths)
        target = target_of(run, sources, table, None)
        if len({source.table for source in sources}) > 1 or sources[0].table.is_core:
            outputs = outputs._replace(ledger=None)
        options["ledger"] = outputs.ledger and folder / outputs.ledger
        report = convert(paths, table, force=True, **options)
        written = _written(run, table, target)
        comparison = compare(database, sources, report.files, written)
        needs, standings = tuple(_needs(report, target, sources)), _standings(written)
        if report.valid:
            return Review(report, target, needs, comparison, standings, outputs._replace(rejects=None))
        for path in list(folder.iterdir()):
            if path != database:
                path.unlink()
        if outputs.rejects:
            report = convert(paths, table, rejects=folder / outputs.rejects, **options)
        if not table.exists():
            return Review(
                replace(report, files=list(map(_unwritten, report.files))), target, needs, comparison, standings, None
            )
        return Review(report, target, needs, comparison, _standings(_written(run, table, target)), outputs)


def mark(names: Sequence[str], settings: Settings, table: Path, workbook: Path, **options: Any) -> None:
    """Writes the inputs as a workbook with every finding in its cell. `table` is only a place to convert to."""
    convert(list(map(Path, names)), table, report=workbook, **options, **as_keywords(settings))
    table.unlink(missing_ok=True)
