"""What each column of an input was taken for, and what else it could be."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from mulu.conversion.layouts import cells_under
from mulu.formats.detect import RecordsXml
from mulu.intake.grid import GridReader
from mulu.intake.sheets import Grid, open_grids
from mulu.intake.source import Source
from mulu.messages import Text
from mulu.running.run import Run
from mulu.schema.common import is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.workbench.calls.excerpts import NAMELESS

_SHOWN = 5


class Meaning(NamedTuple):
    """`name` is what --column takes, and `field` is where the target has it, if it does."""

    name: str
    label: Text
    field: str | None


class Column(NamedTuple):
    """`key` names it in --column. It is empty where the container fixes the column's meaning."""

    header: str
    key: str
    meaning: str | None


class Sheet(NamedTuple):
    """`table` is the province's table that it is, if any."""

    file: str
    name: str | None
    table: Table | None
    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]
    meanings: tuple[Meaning, ...]


def concept_of(source: Source, header: str, code: str | None) -> str | None:
    if code is None:
        return source.extra_concepts.get(header)
    return code if is_common(source.table) else source.table.by_code[code].concept


def _meanings(own: Table | None, target: Table | None) -> tuple[Meaning, ...]:
    """The target's fields come first, in its order and its words."""
    concepts = vocabulary().concepts | vocabulary().columns
    by_concept = {name: Meaning(name, concept.label, None) for name, concept in concepts.items()}
    fields = [each for each in target.layout() if each.concept] if target else []
    wanted: dict[str, Meaning] = {}
    for each in fields:
        wanted.setdefault(each.concept or "", Meaning(each.concept or "", each.label, each.code))
    by_concept = wanted | {name: meaning for name, meaning in by_concept.items() if name not in wanted}
    if own is None:
        return tuple(by_concept.values())
    going = {concept: meaning.field for concept, meaning in wanted.items()}
    return (
        *(Meaning(each.code, each.label, going.get(each.concept or "")) for each in own.fields),
        *(meaning for concept, meaning in by_concept.items() if not own.codes_of(concept)),
    )


def _keys(headers: Sequence[str], names: Sequence[str]) -> list[str]:
    """A header that is there twice, or that a flag could not hold, goes by its position among `names`."""
    left = [name.strip() for name in names]
    unique = {name for name in left if name and left.count(name) == 1 and "=" not in name}
    keys = []
    for header in headers:
        if header in unique or header not in left:
            keys.append(header)
        else:
            keys.append(f"#{left.index(header) + 1}")
            left[left.index(header)] = "\0"
    return keys


def _name(sheet: str | None) -> str | None:
    return None if sheet == NAMELESS else sheet


def described(source: Source, target: Table | None) -> Sheet:
    own, headers = None if is_common(source.table) else source.table, [name for name, _ in source.headers]
    keys = _keys(headers, source.reader.names) if isinstance(source.reader, GridReader) else [""] * len(headers)
    columns = (
        Column(name, key, code or source.extra_concepts.get(name))
        for (name, code), key in zip(source.headers, keys, strict=True)
    )
    rows: list[tuple[str, ...]] = []
    for chunk in source.chunks():
        rows += zip_longest(*cells_under(source.headers, source.reader.batch(chunk)), fillvalue="")
    return Sheet(source.path.name, _name(source.sheet), own, (*columns,), (*rows[:_SHOWN],), _meanings(own, target))


def _as_it_stands(path: Path, grid: Grid, stated: dict[str, str], target: Table | None) -> Sheet:
    names = [name.strip() for name in grid.header.names]
    columns = (Column(name, key, stated.get(key)) for name, key in zip(names, _keys(names, names), strict=True))
    rows = ((*row, *[""] * len(names))[: len(names)] for row in grid.first_records[:_SHOWN])
    return Sheet(path.name, _name(grid.sheet.name), None, (*columns,), (*rows,), _meanings(None, target))


def unrecognised(run: Run, path: Path, target: Table | None) -> list[Sheet]:
    """For a file that cannot be read as a catalogue until a person has said what its columns hold."""
    grids = open_grids(path, replace(run.request, table=None, sheet=None))
    if isinstance(grids, RecordsXml):
        return []
    return [_as_it_stands(path, grid, dict(run.settings.columns), target) for grid in grids if grid.header.columns]
