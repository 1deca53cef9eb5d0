"""Settles what a conversion is to do with each of its inputs, before any record is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal

from mulu.access.judge import Judge, judge_of
from mulu.conversion.choices import separators_for, templates_for, without_misfits
from mulu.conversion.clues import Clue, clues
from mulu.conversion.derivation import Template, with_pages_counted, year_in
from mulu.conversion.fill import FillTable
from mulu.conversion.inputs import Input
from mulu.conversion.layouts import layout_for, own_layout
from mulu.conversion.preparation import Preparation
from mulu.conversion.supplies import Supplies
from mulu.errors import refusal
from mulu.formats.layout import Layout
from mulu.formats.writers import container_of
from mulu.intake.columns import readings
from mulu.intake.concepts import Glossary
from mulu.intake.source import Reader, Source
from mulu.mapping.mapper import Mapper
from mulu.mapping.supplies import checked_map, checked_set, target_name
from mulu.restore.ledger import Ledger
from mulu.running.run import Run
from mulu.schema.common import is_common
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.model import Table
from mulu.schema.registry import name_to_store
from mulu.settings import Overflow, Settings


@dataclass(frozen=True)
class Destination:
    """With no `output` nothing is written: the conversion is only tried."""

    output: Path | None
    rejects: Path | None = None
    ledger: Path | None = None
    force: bool = False
    repair: bool = True


@dataclass(frozen=True)
class Task:
    """`must_be_valid` is false for a change of container, and `mapper` is None if nothing needs the stylesheets."""

    reader: Reader
    source: Table
    target: Table
    absent: frozenset[str]
    headers: Mapping[str, str]
    """The header of each of the source's fields, where the user can name a column by it."""
    clues: Mapping[str, Clue]
    named_year: str
    """The year in the sheet's or the file's name, if there is one."""
    serial: str | None
    """The header of the column that numbers the rows."""
    judge: Judge
    preparation: Preparation
    destination: Destination
    layout: Layout
    container: str
    must_be_valid: bool
    overflow: Overflow
    code_pattern: str | None
    mapper: Mapper | None
    supplies: Supplies | None
    standing: frozenset[str]
    """The fields whose --set, --map or --derive was given for a whole job, and so need not be of use here."""
    restoring: Ledger | None
    linking: bool
    """Whether a table of its volumes or of its items is at hand."""
    checks_links: bool
    """Whether its records are checked against that table, as those of --with are."""
    single: bool
    """Whether there is just one record, so that nothing differs by record."""
    among_others: bool
    """Whether the output has other inputs too."""
    selecting: Literal["review", "plain", None]
    """Whether the main process chooses among its records, and whether by a review too."""

    def at(self, chunk: int) -> "Task":
        """For the batch that this chunk of the input gives."""
        return replace(self, supplies=self.supplies.at(chunk)) if self.supplies else self


@dataclass(frozen=True)
class Surroundings:
    """What the tasks of one table have from the rest of the run."""

    fills: Mapping[Path, FillTable]
    linking: bool
    checks_links: bool
    restoring: Ledger | None


def make_tasks(
    run: Run, inputs: Sequence[Input], target: Table, destination: Destination, around: Surroundings
) -> list[Task]:
    """A task for each input of one table."""
    inputs = [without_misfits(each, target) for each in inputs]
    sources, restoring = [each.source for each in inputs], around.restoring
    container = container_of(destination.output) if destination.output else "xml"
    _refuse_contradictions(inputs, target, destination)
    layout = _layout(sources, target, container, restoring)
    glossary = Glossary(tuple(run.registry.tables.values()), (target,))
    reviews = any(each.settings.review for each in inputs)
    chooses = any(each.settings.update or each.settings.only for each in inputs)
    tasks = []
    for given, templates, separators in zip(
        inputs, templates_for(inputs, target, glossary), separators_for(inputs, glossary), strict=True
    ):
        source, settings = given.source, given.settings
        must_be_valid = bool(settings.to or restoring) or target != source.table
        maps = must_be_valid or _supplies(settings) or around.linking or _mends(settings)
        fill = around.fills[settings.fill] if settings.fill else None
        task = Task(
            reader=source.reader,
            source=source.table,
            target=target,
            absent=source.absent,
            headers={code: name for name, code in source.headers if code and source.container not in ("xml", "python")},
            clues=clues(source, target, settings),
            named_year=year_in(source.sheet or "") or year_in(source.path.stem),
            serial=next((each.field for each in source.findings if each.rule == "column.serial"), None),
            judge=judge_of(source, settings.clear),
            preparation=_preparation(given, target, destination, templates, separators),
            destination=destination,
            layout=layout,
            container=container,
            must_be_valid=must_be_valid,
            overflow=settings.overflow or "error",
            code_pattern=settings.code_pattern,
            mapper=_mapper(given, target, destination.repair, restoring) if maps else None,
            supplies=Supplies(source.table, target, settings.code_pattern, fill) if fill or around.linking else None,
            standing=frozenset(target_name(target, name) for name in (*given.standing.set, *given.standing.derive))
            | frozenset(checked_map(given.standing, source.table, target)),
            restoring=restoring,
            linking=around.linking,
            checks_links=around.checks_links,
            single=maps and len(sources) == 1 and not is_common(source.table) and source.has_one_record,
            among_others=len(sources) > 1,
            selecting="review" if reviews else "plain" if chooses else None,
        )
        tasks.append(task)
    return tasks


def _refuse_contradictions(inputs: Sequence[Input], target: Table, destination: Destination) -> None:
    has_core = target.is_core or any(each.source.table.is_core for each in inputs)
    if (target.is_core and any(_supplies(each.settings) for each in inputs)) or (destination.ledger and has_core):
        raise refusal("core-takes-nothing")
    if destination.force and destination.rejects:
        raise refusal("force-or-rejects")


def _supplies(settings: Settings) -> bool:
    return bool(settings.set or settings.map or settings.fill or settings.derive)


def _mends(settings: Settings) -> bool:
    """Whether a table that stays itself has its 档号 rebuilt. Beside --with, a pattern only serves the links."""
    return bool(settings.to or (settings.code_pattern and not settings.related))


def _layout(sources: Sequence[Source], target: Table, container: str, restoring: Ledger | None) -> Layout:
    if restoring and is_common(target):
        return own_layout(restoring.headers, container)
    origins = {source.origin if source.table.is_core else source.table.name for source in sources}
    # Of a choice of fields, the output has the one that its first input has.
    present = sources[0].present if origins == {target.name} else frozenset()
    origin = (
        (sources[0].origin or name_to_store(sources[0].table)) if len(origins) == 1 and None not in origins else None
    )
    return layout_for(target, restoring.columns if restoring else present, container, origin)


def _preparation(
    given: Input,
    target: Table,
    destination: Destination,
    own_templates: Mapping[str, Template],
    separators: Mapping[str, str],
) -> Preparation:
    source, settings, table = given.source, given.settings, given.source.table
    # A column that the target has no use for stays unread, and is reported as such.
    needed = {*(each.concept for each in target.fields), *vocabulary().parts.values(), *MARKS}
    needed |= {"date-range"} if "start-date" in needed else set()
    extra = {concept: name for name, concept in source.extra_concepts.items() if target.is_core or concept in needed}
    names = {code: name for name, code in source.headers if code} if is_common(table) else extra
    marks = {code: name for name, code in source.headers if code in table.codes_of("access")} | extra
    return Preparation(
        source=table,
        target=target,
        names=names,
        separators=separators,
        templates={
            code: with_pages_counted(each, source, settings.code_pattern) for code, each in own_templates.items()
        },
        asks_open=tuple(
            code
            for code, name in marks.items()
            if settings.to and vocabulary().asks_open.intersection(readings(name))
            if code and not (code in table.by_code and table.by_code[code].type.logical)
        ),
        code_pattern=settings.code_pattern,
        repair=destination.repair,
    )


def _mapper(given: Input, target: Table, repair: bool, restoring: Ledger | None) -> Mapper:
    source, settings = given.source, given.settings
    learned = restoring.recodings if restoring else {}
    stated = checked_map(settings, source.table, target)
    return Mapper(
        source=source.table,
        target=target,
        origin=source.origin,
        absent=source.absent,
        set=checked_set(settings, target),
        map={code: {**learned.get(code, {}), **stated.get(code, {})} for code in {**learned, **stated}},
        code_pattern=settings.code_pattern,
        repair=repair,
        mend=_mends(settings),
    )
