"""Which fields of two versions of a record differ, and whether the new one is more open."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from mulu.comparison.meanings import CAUTIONS, OTHER, Values
from mulu.intake.batch import Batch, as_columns
from mulu.intake.source import Source
from mulu.mapping.mapper import Mapper
from mulu.schema.common import is_common
from mulu.schema.core import vocabulary
from mulu.schema.marks import ACCESS_MARKS
from mulu.schema.model import Table

_NOTHING = "", "", ""


@dataclass(frozen=True)
class Side:
    """One catalogue. For core, `table` is the one that its records came from, if that is known."""

    source: Source
    table: Table

    @cached_property
    def concepts(self) -> frozenset[str]:
        """All that it can say: its table's fields, and whichever other columns the file has."""
        source = self.source
        if self.table.is_core:
            return frozenset(vocabulary().concepts)
        own = is_common(self.table) and not source.table.is_core
        fields = [each for each in self.table.fields if not own or each.code in source.present]
        others = [name for name in source.unknown if name not in source.extra_concepts]
        return frozenset(
            (
                *(each.concept or OTHER + each.code for each in fields),
                *source.extra_concepts.values(),
                *(OTHER + name for name in others),
            )
        )

    def name_of(self, field: str) -> str:
        """An archive's own column goes by its header."""
        headers = {code: name for name, code in self.source.headers} if is_common(self.source.table) else {}
        return headers.get(field) or {meant: name for name, meant in self.source.extra_concepts.items()}.get(
            field, field
        )


class Difference(NamedTuple):
    """`field` is the new side's, unless only the old one has it."""

    concept: str
    field: str
    old: str
    new: str
    opens: bool = False


class Comparer:
    """Compares records of one catalogue with those of another."""

    def __init__(self, old: Side, new: Side, code_pattern: str | None) -> None:
        self._old, self._new, self._code_pattern = old, new, code_pattern
        self._across = old.table != new.table
        self._shared = old.concepts & new.concepts | {"security"}
        self.uncompared: set[str] = set()
        """The fields that held a value for which the other table has no place, or no exact one."""

    def differences(self, pairs: Sequence[tuple[Values, Values]]) -> list[list[Difference]]:
        """For each old record and its new one, with what opens it first."""
        found = [sorted(self._between(old, new), key=lambda each: not each.opens) for old, new in pairs]
        if self._across and set(self._old.table.kinds) & set(self._new.table.kinds):
            self._excuse(found, pairs, self._old.table, self._new.table)
            self._excuse(found, [(new, old) for old, new in pairs], self._new.table, self._old.table)
        return found

    def _between(self, old: Values, new: Values) -> Iterator[Difference]:
        if self._across:
            old, new = _with_one_mark(old), _with_one_mark(new)
        opened = False
        for concept in new | old:
            before, after = old.get(concept, _NOTHING), new.get(concept, _NOTHING)
            if before[0] == after[0]:
                continue
            opens = _opens(concept, before[0], after[0])
            opened |= opens
            if opens or not self._across or self._is_shared(concept):
                yield Difference(concept, self._field(concept, before[1], after[1]), before[2], after[2], opens)
            else:
                self.uncompared.add(self._new.name_of(after[1]) or self._old.name_of(before[1]))
        if CAUTIONS in old and not opened and _is_open(new):
            yield Difference(CAUTIONS, self._new.name_of(old[CAUTIONS][1]), old[CAUTIONS][2], "", opens=True)

    def _is_shared(self, concept: str) -> bool:
        if concept in ACCESS_MARKS:
            return all(side.concepts.intersection(ACCESS_MARKS) for side in (self._old, self._new))
        return concept in self._shared

    def _field(self, concept: str, old: str, new: str) -> str:
        own = new or ("" if self._old.table == self._new.table else next(iter(self._new.table.codes_of(concept)), ""))
        return self._new.name_of(own) if own else self._old.name_of(old)

    def _excuse(
        self, found: list[list[Difference]], pairs: Sequence[tuple[Values, Values]], source: Table, target: Table
    ) -> None:
        """Takes out each difference that converting the first record of its pair would make, such as 内部 to 限制."""
        indexes = [index for index, own in enumerate(found) if own]
        if not indexes or source.is_core or target.is_core or is_common(target):
            return
        records = [{field: text for _, field, text in pairs[index][0].values()} for index in indexes]
        batch = Batch(dict(as_columns(source, records)), indexes)
        converted = Mapper(source, target, code_pattern=self._code_pattern).run(batch, {}).columns
        for at, index in enumerate(indexes):
            for each in list(found[index]):
                _, field, text = pairs[index][1].get(each.concept, _NOTHING)
                is_mark = each.opens or each.concept in ACCESS_MARKS
                if not is_mark and text and field in converted and converted[field][at] == text:
                    found[index].remove(each)
                    self.uncompared.add(each.field)


def _word(meaning: str) -> str:
    return meaning.partition(" ")[0]


def _rank(level: str) -> int:
    """A level that cannot be read ranks as the lowest secret one."""
    levels = vocabulary().meanings["security"].values()
    ranks = {each.name: each.rank for each in levels} | {"": 0}
    return ranks.get(_word(level), min(each.rank for each in levels if each.secret))


def _opens(concept: str, old: str, new: str) -> bool:
    if concept == "security":
        return _rank(new) < _rank(old)
    return concept in ACCESS_MARKS and new == "open"


def _with_one_mark(values: Values) -> Values:
    """Tables differ in how many marks they have, so the one that decides stands for all: closed wins."""
    marks = [values[each] for each in ACCESS_MARKS if each in values and values[each][0] != "declassified"]
    rest = {concept: value for concept, value in values.items() if concept not in ACCESS_MARKS}
    if not marks:
        return rest
    meaning, field, text = min(marks, key=lambda mark: mark[0] == "open")
    return rest | {"access": ("open" if meaning == "open" else "closed", field, text)}


def _is_open(values: Values) -> bool:
    is_secret = _rank(values.get("security", _NOTHING)[0]) >= _rank("unread")
    return _with_one_mark(values).get("access", _NOTHING)[0] == "open" and not is_secret and CAUTIONS not in values
