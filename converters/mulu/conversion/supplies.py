"""The values that single records get from outside their own row: from --fill, and from their volume or their items."""

import json
import pickle
from collections.abc import Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from mulu.checks.records import Cell, repaired_columns
from mulu.conversion.fill import FillTable, Row, Taken, opens, stray_marks
from mulu.findings import Remark, found
from mulu.intake.batch import Batch, Caution, Cautions
from mulu.links.volumes import Fact, Shelf, Volume, spelled_for
from mulu.mapping.notes import Mapped
from mulu.mapping.supplies import as_target_spells
from mulu.messages import say
from mulu.schema import marks
from mulu.schema.core import vocabulary
from mulu.schema.model import Field, Table
from mulu.schema.references import parts, unpadded
from mulu.scratch import connect

Told = Mapping[int, Volume | Shelf]
"""By index in a batch: what a volume's items say about it, or an item's volume about the item."""
_COUNTED = ("item-count", "page-count", "start-date", "end-date")


class Related(NamedTuple):
    """Where to find what the related tables say about one chunk of one input."""

    database: Path
    input: int
    chunk: int = 0


@dataclass
class Supplied:
    """What was supplied for the records of one batch, by index and then by the target's code."""

    values: dict[int, dict[str, str]] = field(default_factory=dict)
    taken: list[Taken] = field(default_factory=list)
    filled: dict[Cell, str] = field(default_factory=dict)
    derived: dict[Cell, Fact] = field(default_factory=dict)
    counted: set[Cell] = field(default_factory=set)
    shelved: set[Cell] = field(default_factory=set)
    """Those of the `derived` that an item has from its volume."""
    doubts: list[Remark] = field(default_factory=list)

    def account(self, target: Table, mapped: Mapped, constants: Mapping[str, str]) -> None:
        """Says where each derived value came from, and reports each supplied value that was not applied.

        `constants` are the values of --set.
        """
        mapped.findings += self.doubts
        if not (self.filled or self.derived or self.counted):
            return
        applied = set()
        for position, finding in enumerate(mapped.findings):
            if finding.rule == "fill.supplied":
                applied.add(cell := (finding.record or 0, finding.field or ""))
                if fact := self.derived.get(cell):
                    basis = say(fact.basis, item=fact.item)
                    derived = found("fill.derived", record=cell[0], field=cell[1], value=finding.value, detail=basis)
                    mapped.findings[position] = replace(derived, side="target")
                elif cell in self.counted and cell not in self.filled:
                    finding.reason = say("counted-items")
        mapped.findings += self._contradictions(applied, constants)
        mapped.findings += self._unapplied(target, mapped, applied)

    def _contradictions(self, applied: set[Cell], constants: Mapping[str, str]) -> Iterator[Remark]:
        for index, code in sorted(self.shelved & applied):
            fact, given = self.derived[index, code], self.filled.get((index, code)) or constants.get(code)
            if given and _meaning(given) != _meaning(self.values[index][code]):
                finding = found("set.volume", record=index, field=code, value=given, volume=fact.item, has=fact.value)
                yield replace(finding, side="target")

    def _unapplied(self, target: Table, mapped: Mapped, applied: set[Cell]) -> Iterator[Remark]:
        for (index, code), value in self.filled.items():
            if code not in target.by_code or ((index, code) in self.shelved and (index, code) in applied):
                took = (index, code) in applied
            else:
                written = mapped.columns[code][index]
                took = value == written or _say_the_same(target.by_code[code], value, written)
            if not took:
                yield replace(found("settings.unapplied", record=index, field=code, value=value), side="target")


def _meaning(text: str) -> object:
    return vocabulary().meanings["retention"].get(text) or unpadded(text)


def _say_the_same(field: Field, supplied: str, written: str) -> bool:
    if field.concept in marks.ACCESS_MARKS:
        return marks.access_of(field, supplied) == marks.access_of(field, written)
    return unpadded(supplied) == unpadded(written)


def codes_for(target: Table, concept: str) -> list[str]:
    """The target's fields for a concept. One that it has only as a part of its 档号 goes by that part's name."""
    in_code = any(part.concept == concept for form in target.forms[:1] for part in form.parts)
    return list(target.codes_of(concept)) or list(vocabulary().concepts[concept].part_names[:in_code])


@dataclass(frozen=True)
class Supplies:
    """A worker's view of the --fill table and of the related tables."""

    source: Table
    target: Table
    code_pattern: str | None
    fill: FillTable | None
    related: Related | None = None

    def at(self, chunk: int) -> "Supplies":
        """For the batch that this chunk of the input gives."""
        return replace(self, related=self.related._replace(chunk=chunk)) if self.related else self

    @cached_property
    def _told(self) -> Told:
        if not self.related:
            return {}
        with closing(connect(self.related.database)) as database:
            row = database.execute(
                "SELECT content FROM told WHERE input = ? AND chunk = ?", self.related[1:]
            ).fetchone()
        told: Told = pickle.loads(row[0]) if row else {}
        return told

    def values_for(self, batch: Batch, raw: Batch, recodings: Mapping[str, Mapping[str, str]]) -> Supplied:
        """--fill wins over a volume's items, but not over an item's volume. `recodings` are those of --map."""
        supplied = Supplied(self._fonds_names(batch))
        for index, told in self._told.items():
            if isinstance(told, Volume):
                self._from_items(supplied, index, told, batch.record(index))
            else:
                self._from_volume(supplied, index, told, recodings)
        of_access = {each.code for each in marks.access_fields(self.target)}
        for index, line, by, values in self._rows(batch, raw):
            supplied.taken.append(Taken(line, by, not of_access.isdisjoint(values) and opens(self.target, values)))
            for code, value in values.items():
                supplied.filled[index, code] = value
                if not supplied.derived or not self._gives_way(supplied, index, code, value):
                    supplied.values.setdefault(index, {})[code] = value
                    supplied.derived.pop((index, code), None)
        return supplied

    def cautions_for(self, raw: Batch) -> Cautions:
        """The marks that --fill gives for other fields than theirs, and the secret item of each volume."""
        cautions = {index: [each.caution] for index, each in self._told.items() if each.caution}
        if self.fill and self.fill.may_hold_marks:
            for row in self._rows(replace(raw, columns=repaired_columns(self.source, raw.columns)), raw):
                for code, value in stray_marks(self.target, row.values).items():
                    cautions.setdefault(row.record, []).append(Caution("field", code, value))
        return cautions

    def _rows(self, batch: Batch, raw: Batch) -> list[Row]:
        return self.fill.rows_for(self.source, self.target, batch, raw) if self.fill else []

    def _fonds_names(self, batch: Batch) -> dict[int, dict[str, str]]:
        """A target with no field for the name still needs it, to know the fonds' own creator."""
        if not self.related or self.source.is_core:
            return {}
        with closing(connect(self.related.database)) as database:
            if not database.execute("SELECT 1 FROM fonds").fetchone():
                return {}
            numbers = parts(self.source, batch.columns, ["fonds"], self.code_pattern)["fonds"]
            query = "SELECT given.key, name FROM json_each(?) AS given CROSS JOIN fonds ON fonds.key = value"
            named = database.execute(query, (json.dumps([unpadded(each.strip()) for each in numbers]),))
            codes = self.target.codes_of("fonds-name") or ["fonds-name"]
            return {index: dict.fromkeys(codes, name) for index, name in named}

    def _from_volume(
        self, supplied: Supplied, index: int, shelf: Shelf, recodings: Mapping[str, Mapping[str, str]]
    ) -> None:
        for concept, fact in shelf.facts.items():
            for code in codes_for(self.target, concept):
                recoded = recodings.get(code, {}).get(fact.value)
                supplied.values.setdefault(index, {})[code] = recoded or as_target_spells(self.target, code, fact.value)
                supplied.derived[index, code] = fact
                supplied.shelved.add((index, code))

    def _from_items(self, supplied: Supplied, index: int, volume: Volume, record: Mapping[str, str]) -> None:
        def own(concept: str) -> str:
            return "".join(record.get(code, "") for code in self.source.codes_of(concept))

        values = supplied.values.setdefault(index, {})
        lacking = {concept for concept in _COUNTED if self.target.codes_of(concept) and not own(concept)}
        complete = not own("item-count").isdecimal() or int(own("item-count")) <= (volume.items or 0)
        if volume.doubt and lacking & {"item-count", "page-count"}:
            supplied.doubts.append(found("link.doubtful", record=index, why=say(volume.doubt)))
        if volume.items and not complete and lacking:
            why = say("items-fewer", stated=own("item-count"), listed=volume.items)
            supplied.doubts.append(found("link.doubtful", record=index, why=why))
        if volume.items:
            for code in self.target.codes_of("item-count"):
                values[code] = str(volume.items)
                supplied.counted.add((index, code))
        for concept, fact in volume.facts.items():
            if concept == "security":
                # A volume's own level gives way to a secret one only, and only in another table.
                raises = marks.is_secret(fact.value) and self.source != self.target
                wanted = raises or not (own(concept) or self.source.is_core)
            else:
                wanted = complete
            for code in self.target.codes_of(concept):
                if wanted and (value := spelled_for(self.target.by_code[code], fact.value)):
                    values[code], supplied.derived[index, code] = value, fact

    def _gives_way(self, supplied: Supplied, index: int, code: str, value: str) -> bool:
        """Whether a value of --fill meets the volume's own, or would put a lower level in place of the items'."""
        if (index, code) in supplied.shelved:
            return True
        if code not in self.target.codes_of("security") or (index, code) not in supplied.derived:
            return False
        new, old = marks.level_of(value), marks.level_of(supplied.derived[index, code].value)
        return not new or not old or new.rank < old.rank
