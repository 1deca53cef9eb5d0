"""Settles what a conversion is to do with each of its inputs, before any record is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from mulu.conversion.derivation import Template, clues, templates
from mulu.conversion.inputs import target_of
from mulu.conversion.layouts import layout_for, own_layout
from mulu.conversion.preparation import Preparation, list_columns
from mulu.errors import refusal, suggestion
from mulu.formats.layout import Layout
from mulu.formats.writers import container_of
from mulu.intake.columns import plain, readings
from mulu.intake.concepts import Glossary
from mulu.intake.source import Reader, Source
from mulu.mapping.mapper import Mapper
from mulu.mapping.supplies import Supplies, checked_map, checked_set, target_name
from mulu.restore.ledger import Ledger
from mulu.running.run import Run
from mulu.schema.common import is_common
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.model import Table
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
    clues: Mapping[str, str]
    serial: str | None
    """The header of the column that numbers the rows."""
    preparation: Preparation
    destination: Destination
    layout: Layout
    container: str
    must_be_valid: bool
    overflow: Overflow
    code_pattern: str | None
    mapper: Mapper | None
    supplies: Supplies | None
    restoring: Ledger | None
    linking: bool
    single: bool
    """Whether there is just one record, so that nothing differs by record."""
    among_others: bool
    """Whether the output has other inputs too."""


def make_tasks(
    run: Run, sources: Sequence[Source], destination: Destination, restoring: Ledger | None, linking: bool
) -> list[Task]:
    settings, target = run.settings, target_of(run, sources, destination.output, restoring)
    container = container_of(destination.output) if destination.output else "xml"
    supplying = bool(settings.set or settings.map or settings.fill or settings.derive)
    has_core = target.is_core or any(source.table.is_core for source in sources)
    if (supplying and target.is_core) or (destination.ledger and has_core):
        raise refusal("core-takes-nothing")
    if destination.force and destination.rejects:
        raise refusal("force-or-rejects")
    layout = _layout(sources, target, container, restoring)
    glossary = Glossary(tuple(run.registry.tables.values()), (target,))
    derive = {target_name(target, name): text for name, text in settings.derive.items()}
    separators = _separators(settings.separator, sources, glossary)
    tasks = []
    for source, own_templates, own_separators in zip(
        sources, templates(derive, sources, glossary), separators, strict=True
    ):
        must_be_valid = bool(settings.to or restoring) or target != source.table
        maps = must_be_valid or supplying or linking or _mends(settings)
        supplies = Supplies(run.scratch / "supplies.db", source.table, target, settings.code_pattern)
        task = Task(
            reader=source.reader,
            source=source.table,
            target=target,
            absent=source.absent,
            headers={code: name for name, code in source.headers if code and source.container not in ("xml", "python")},
            clues=clues(source),
            serial=next((each.field for each in source.findings if each.rule == "column.serial"), None),
            preparation=_preparation(run, source, target, destination, own_templates, own_separators),
            destination=destination,
            layout=layout,
            container=container,
            must_be_valid=must_be_valid,
            overflow=settings.overflow or "error",
            code_pattern=settings.code_pattern,
            mapper=_mapper(run, source, target, destination.repair, restoring) if maps else None,
            supplies=supplies if settings.fill or linking else None,
            restoring=restoring,
            linking=linking,
            single=maps and len(sources) == 1 and not is_common(source.table) and source.has_one_record,
            among_others=len(sources) > 1,
        )
        tasks.append(task)
    return tasks


def _mends(settings: Settings) -> bool:
    """Whether a table that stays itself has its 档号 rebuilt. Beside --with, a pattern only serves the links."""
    return bool(settings.to or (settings.code_pattern and not settings.related))


def _layout(sources: Sequence[Source], target: Table, container: str, restoring: Ledger | None) -> Layout:
    if restoring and is_common(target):
        return own_layout(restoring.headers, container)
    origins = {source.origin if source.table.is_core else source.table.name for source in sources}
    # Of a choice of fields, the output has the one that its first input has.
    present = sources[0].present if origins == {target.name} else frozenset()
    origin = origins.pop() if len(origins) == 1 else None
    return layout_for(target, restoring.columns if restoring else present, container, origin)


def _preparation(
    run: Run,
    source: Source,
    target: Table,
    destination: Destination,
    own_templates: Mapping[str, Template],
    separators: Mapping[str, str],
) -> Preparation:
    table = source.table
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
        templates=own_templates,
        asks_open=tuple(
            code
            for code, name in marks.items()
            if run.settings.to and vocabulary().asks_open.intersection(readings(name))
            if code and not (code in table.by_code and table.by_code[code].type.logical)
        ),
        code_pattern=run.settings.code_pattern,
        repair=destination.repair,
    )


def _separators(stated: Mapping[str, str], sources: Sequence[Source], glossary: Glossary) -> list[dict[str, str]]:
    """For each source, by field or by the concept of an extra column."""
    by_source: list[dict[str, str]] = [{} for _ in sources]
    for name, characters in stated.items():
        named = [_lists_named(name, source, glossary) for source in sources]
        if not any(named):
            headers = [each.header for source in sources for each in list_columns(source)]
            raise refusal("not-a-list", name=name, advice=suggestion(name, dict.fromkeys(headers)))
        for own, codes in zip(by_source, named, strict=True):
            own |= dict.fromkeys(codes, characters)
    return by_source


def _lists_named(name: str, source: Source, glossary: Glossary) -> list[str]:
    lists = list_columns(source)
    if own := [each.code for each in lists if plain(name) in (plain(each.header), each.code)]:
        return own
    concept = glossary.concept_named(name, source.table.kinds[0])
    return [each.code for each in lists if each.concept == concept]


def _mapper(run: Run, source: Source, target: Table, repair: bool, restoring: Ledger | None) -> Mapper:
    settings = run.settings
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
