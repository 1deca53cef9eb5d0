"""A worker's half of linking: where each volume and each item of a chunk stands, and what it has to tell the other."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from mulu.access.judge import Judge
from mulu.checks.records import repaired_columns
from mulu.conversion.concepts import Concepts, repair_spellings
from mulu.conversion.keys import codes_of, other_codes
from mulu.conversion.supplies import codes_for
from mulu.conversion.task import Task
from mulu.intake.batch import Batch
from mulu.intake.source import Reader
from mulu.links.placing import LOCATING, Whereabouts, restated, whereabouts
from mulu.links.volumes import SHELVED, by_codes, column_of, items_of
from mulu.schema.common import REFERENCE, is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import read_reference, values_of

Row = tuple[object, ...]
Stated = Mapping[str, Sequence[str]]
"""By concept, each record's value."""


@dataclass(frozen=True)
class Side:
    """A table that takes part in the links. One that is converted too has its `task`.

    With `own_choices`, the tables may differ in their --set, --derive, --fill and --map, so those count in its numbers.
    """

    reader: Reader
    judge: Judge
    pattern: str | None
    task: Task | None = None
    own_choices: bool = False

    @property
    def table(self) -> Table:
        return self.judge.table

    def read(self, chunk: Any) -> tuple[Batch, Batch]:
        """The chunk's records as they came, and with their repairs."""
        raw = batch = self.reader.batch(chunk)
        if self.task:
            batch = self.task.preparation.apply(raw).batch
        elif is_common(self.table):
            concepts = Concepts(dict(raw.columns), len(raw))
            repair_spellings(concepts, self.table.kinds[0], self.table)
            batch = replace(raw, columns=concepts.columns)
        return raw, replace(batch, columns=repaired_columns(self.table, batch.columns))


def items(chunk: Any, side: Side) -> list[Row]:
    """For each item: its index, its whereabouts, and the fields of an Item."""
    raw, batch = side.read(chunk)
    if side.table.is_core:
        return []
    listed = items_of(side.judge, raw, batch.columns, side.pattern)
    places = _as_converted(side, [place for place, _ in listed], _supplied(side, raw, batch, guessed=False))
    return [(index, *place, *item) for index, (place, (_, item)) in enumerate(zip(places, listed, strict=True))]


def volumes(chunk: Any, side: Side) -> list[Row]:
    """For each volume and each 档号 that it goes by: its index, its whereabouts, that 档号, its period and its year."""
    raw, batch = side.read(chunk)
    codes, others = codes_of(side.table, batch), other_codes(side.table, batch)
    core = side.table.is_core
    places = by_codes(codes, side.pattern) if core else whereabouts(side.table, batch.columns, side.pattern)
    for stated in others:
        places = [own if own.key else other for own, other in zip(places, by_codes(stated, side.pattern), strict=True)]
    supplied = {} if core else _supplied(side, raw, batch, guessed=True)
    shelved = [[""] * len(batch) if core else _shelved(side, batch, concept, supplied) for concept in SHELVED]
    rows = zip(_as_converted(side, places, supplied), zip(*others, codes, strict=True), *shelved, strict=True)
    return [(index, *place, code, *facts) for index, (place, names, *facts) in enumerate(rows) for code in names]


def fonds(chunk: Any, side: Side) -> list[Row]:
    """For each fonds of an index: its number and its name."""
    _, batch = side.read(chunk)
    names = values_of(side.table, batch.columns, "fonds-name") or [""] * len(batch)
    places = whereabouts(side.table, batch.columns, side.pattern)
    return [(place.key, name) for place, name in zip(places, names, strict=True) if name]


def _supplied(side: Side, raw: Batch, batch: Batch, guessed: bool) -> Stated:
    """What the user gives for the numbers and the period. An item's year by its date is `guessed`, and may mislead."""
    task = side.task
    if not (side.own_choices and task and task.mapper):
        return {}
    derived, supplies = task.preparation.derived(batch), task.supplies
    filled = supplies.values_for(batch, raw, {}).values if supplies else {}
    stated = {}
    for concept in (*LOCATING, *SHELVED):
        for code in codes_for(task.target, concept)[:1]:
            template = task.preparation.templates.get(code)
            trusted = guessed or concept != "year" or bool(template and template.constants)
            built, constant = derived if trusted else {}, task.mapper.set.get(code, "")
            stated[concept] = [
                filled.get(index, {}).get(code) or built.get(index, {}).get(code) or constant
                for index in range(len(batch))
            ]
    return stated


def _recodings(side: Side, concept: str) -> Mapping[str, str]:
    task = side.task
    if not (side.own_choices and task and task.mapper):
        return {}
    return next((task.mapper.map.get(code, {}) for code in codes_for(task.target, concept)), {})


def _as_converted(side: Side, places: list[Whereabouts], supplied: Stated) -> list[Whereabouts]:
    stated = {concept: values for concept, values in supplied.items() if any(values)}
    recodings = {concept: pairs for concept in LOCATING if (pairs := _recodings(side, concept))}
    if not (stated or recodings):
        return places
    return [
        restated(place, {concept: values[index] for concept, values in stated.items()}, recodings)
        for index, place in enumerate(places)
    ]


def _shelved(side: Side, batch: Batch, concept: str, supplied: Stated) -> list[str]:
    """Each volume's period or year: from its column, its 档号 or the user. A span of years is none."""
    blank, recoded = [""] * len(batch), _recodings(side, concept)
    own = values_of(side.table, batch.columns, concept) or column_of(side.table, batch, concept)
    written = values_of(side.table, batch.columns, REFERENCE) or blank
    readings = (read_reference(side.table, code, pattern=side.pattern) if code else None for code in written)
    in_code = [reading.parts.get(concept, "") if reading else "" for reading in readings]
    values = [
        next((each.strip() for each in choices if each.strip()), "")
        for choices in zip(own, in_code, supplied.get(concept, blank), strict=True)
    ]
    values = [recoded.get(value, value) for value in values]
    if concept == "year":
        return [value if re.fullmatch("[12][0-9]{3}", value) else "" for value in values]
    return ["" if value in vocabulary().placeholders else value for value in values]
