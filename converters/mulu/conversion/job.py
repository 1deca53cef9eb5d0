"""Settles what a conversion is to do, before any record is read."""

from dataclasses import dataclass
from pathlib import Path

from mulu.conversion.layouts import layout_for
from mulu.errors import refusal
from mulu.formats.layout import Layout
from mulu.formats.writers import container_of
from mulu.intake.source import Reader, Source
from mulu.mapping.ledger import Ledger
from mulu.mapping.mapper import Mapper
from mulu.mapping.supplies import Supplies, checked_map, checked_set
from mulu.running.run import Run
from mulu.schema.core import CORE
from mulu.schema.model import Table
from mulu.schema.registry import core_table
from mulu.settings import Overflow


@dataclass(frozen=True)
class Destination:
    output: Path
    rejects: Path | None = None
    ledger: Path | None = None
    force: bool = False
    repair: bool = True


@dataclass(frozen=True)
class Job:
    """`must_be_valid` is false for a change of container, and `mapper` is None if nothing needs the stylesheets."""

    reader: Reader
    source: Table
    target: Table
    absent: frozenset[str]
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


def make_job(run: Run, source: Source, destination: Destination, restoring: Ledger | None, linking: bool) -> Job:
    settings, container = run.settings, container_of(destination.output)
    target = _target(run, source, container, restoring)
    supplying = bool(settings.set or settings.map or settings.fill)
    if (supplying and target.is_core) or (destination.ledger and (target.is_core or source.table.is_core)):
        raise refusal("core-takes-nothing")
    if destination.force and destination.rejects:
        raise refusal("force-or-rejects")
    must_be_valid = bool(settings.to or restoring) or target != source.table
    maps = must_be_valid or supplying or linking
    origin = source.origin if source.table.is_core else source.table.name
    own_columns = source.present if origin == target.name else frozenset()
    supplies = Supplies(run.scratch / "supplies.db", source.table, target, settings.code_pattern)
    return Job(
        reader=source.reader,
        source=source.table,
        target=target,
        absent=source.absent,
        destination=destination,
        layout=layout_for(target, restoring.columns if restoring else own_columns, container, origin),
        container=container,
        must_be_valid=must_be_valid,
        overflow=settings.overflow or "error",
        code_pattern=settings.code_pattern,
        mapper=_mapper(run, source, target, destination.repair, restoring) if maps else None,
        supplies=supplies if settings.fill or linking else None,
        restoring=restoring,
        linking=linking,
    )


def _target(run: Run, source: Source, container: str, restoring: Ledger | None) -> Table:
    table, to = source.table, run.settings.to
    if restoring:
        if table != restoring.target or to not in (None, restoring.source.name, restoring.source.profile.name):
            raise refusal("other-ledger", source=restoring.source.name, target=restoring.target.name)
        return restoring.source
    if to == CORE:
        return core_table(table.kinds)
    if to is None and (not table.is_core or container == "xml"):
        return table
    home = run.registry.tables.get(source.origin or table.name)
    if home and to in (None, home.name, home.profile.name):
        return home
    if to is None:
        raise refusal("core-needs-target")
    return run.registry.counterpart(source.origin or table.name, table.kinds, to)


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
    )
