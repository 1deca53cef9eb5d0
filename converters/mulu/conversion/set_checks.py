"""One value for all records must not say where each of them stands."""

import sqlite3
from collections.abc import Iterator, Mapping, Sequence
from string import digits
from typing import NamedTuple

from mulu import hints
from mulu.conversion.hints import concept_of
from mulu.conversion.task import Task
from mulu.findings import Remark, found
from mulu.intake.batch import Batch
from mulu.mapping.notes import Mapped
from mulu.schema.common import REFERENCE, is_common
from mulu.schema.core import vocabulary
from mulu.schema.references import read_reference, unpadded, values_of


class SetPlace(NamedTuple):
    """Where --set has put a record."""

    record: int
    code: str
    value: str
    key: str


def _last_parts(task: Task) -> set[str]:
    """The concepts that tell a record from its neighbours."""
    kinds = [vocabulary().kinds[kind] for kind in task.target.kinds if kind in vocabulary().kinds]
    return {kind.place[-1] for kind in kinds} | ({"item"} if kinds else set())


def _meant(concept: str, text: str) -> object:
    return vocabulary().meanings["retention"].get(text) if concept == "retention" else unpadded(text.upper())


def contradictions(task: Task, batch: Batch, mapped: Mapped) -> Iterator[Remark]:
    """Where no column gives a part, and the record's 档号 gives another than --set does.

    From one province to another, a --set that is not applied is merely unused.
    """
    if not task.mapper or task.restoring or task.source.is_core:
        return
    references = values_of(task.source, batch.columns, REFERENCE) or ()
    always = is_common(task.source) or task.source == task.target
    for code, value in task.mapper.set.items():
        concept = concept_of(task, code) or ""
        # A department's name and its letters cannot be compared.
        if concept not in vocabulary().parts.values() or concept == "department":
            continue
        stated = values_of(task.source, batch.columns, concept) or [""] * len(batch)
        applied = {each.record for each in mapped.findings if each.rule == "fill.supplied" and each.field == code}
        for index, reference in enumerate(references):
            if (
                reference
                and not stated[index]
                and (always or index in applied)
                and (part := _part(task, reference, concept))
            ):
                recoded = task.mapper.map.get(code, {}).get(part, part)
                if _meant(concept, recoded) not in (None, _meant(concept, value)):
                    finding = found("set.conflict", record=index, field=code, value=value, part=part, code=reference)
                    read = read_reference(task.source, reference, target=task.target, pattern=task.code_pattern)
                    finding.hint = hints.map_flag(code, part) if read else hints.blank_flag("code-pattern")
                    finding.side = "target"
                    yield finding


def _part(task: Task, reference: str, concept: str) -> str | None:
    if reading := read_reference(task.source, reference, target=task.target, pattern=task.code_pattern):
        return reading.parts.get(concept) or (reading.parts.get("item") if concept == "page" else None)
    # Whatever its form, a 档号 ends in what tells its record from the next.
    return reference[len(reference.rstrip(digits)) :] if concept in _last_parts(task) else None


def places(task: Task, batch: Batch, mapped: Mapped, supplied: Mapping[int, Mapping[str, str]]) -> list[SetPlace]:
    if not task.mapper:
        return []
    codes = {code for code in task.mapper.set if concept_of(task, code) in (*_last_parts(task), REFERENCE)}
    if not codes:
        return []
    locating = [mapped.columns[each.code] for each in task.target.fields if each.concept in vocabulary().parts.values()]
    locating += [batch.columns[each.code] for each in task.source.fields if each.concept in vocabulary().parts.values()]
    references = values_of(task.target, mapped.columns, REFERENCE)

    def key(index: int) -> str:
        parent = references[index].rstrip(digits) if references else ""
        return "\n".join([parent, *(values[index] for values in locating)])

    return [
        SetPlace(each.record, each.field, each.value or "", key(each.record))
        for each in mapped.findings
        if each.rule == "fill.supplied" and each.record is not None and each.field is not None
        if each.field in codes and each.field not in supplied.get(each.record, ())
    ]


class TakenPlaces:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute("CREATE TABLE set_places (code, key, PRIMARY KEY (code, key)) WITHOUT ROWID")

    def add(self, batch: Sequence[SetPlace]) -> Iterator[Remark]:
        for place in batch:
            if not self._database.execute(
                "INSERT OR IGNORE INTO set_places VALUES (?, ?)", (place.code, place.key)
            ).rowcount:
                finding = found("set.place", record=place.record, field=place.code, value=place.value)
                finding.hint = hints.blank_flag("fill")
                yield finding
