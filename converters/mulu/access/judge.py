"""The one place that says whether a record is open: its own level and marks, and all that speaks against them.

A conversion hands the cautions to the stylesheets, which write the result in the target's words (xslt/lib/access.xsl).
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from lxml import etree

from mulu.access import cautions, safeguards
from mulu.access.cautions import Found
from mulu.access.margins import Margin, margins_of
from mulu.access.wording import reason_of
from mulu.errors import about
from mulu.formats.xml.stream import parse
from mulu.intake.batch import Batch, Caution, Cautions
from mulu.intake.columns import readings
from mulu.intake.source import Source
from mulu.messages import Phrase, say
from mulu.schema import marks
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.model import Table

Standing = Literal["open", "unknown", "doubted", "closed", "secret"]


class Verdict(NamedTuple):
    """Only `open` is open. An `unknown` record is written closed, unless --set or --fill says that it is open."""

    standing: Standing
    rank: int
    """Of its level, from 0 for none to 5 for 绝密."""
    level: str
    reason: Phrase | None
    cautions: Sequence[Caution]
    doubts: Sequence[Caution]
    """Those that are worth asking about: none, if the record is closed whatever the answer."""


class _Mark(NamedTuple):
    header: str
    text: str
    says: marks.Access


@dataclass(frozen=True)
class Judge:
    """Judges the records of one source. Make it with `judge_of`."""

    table: Table
    margins: tuple[Margin, ...] = ()
    cleared: frozenset[str] = frozenset()
    absent: frozenset[str] = frozenset()
    """The fields that have no column."""
    extra_marks: Mapping[str, str] = field(default_factory=dict)
    """By header, the concept of each level or mark that a province's file has beyond its table."""

    def cautions(self, batch: Batch) -> Cautions:
        """What speaks against each record, beyond its own level and marks."""
        return self._by_record(self._found(batch))

    def silenced(self, batch: Batch) -> Cautions:
        """What the columns that the user has said are no mark would have said."""
        return self._by_record(cautions.in_columns(each for each in batch.extras if each[0] in batch.dismissed))

    def uncleared(self, against: Cautions) -> Cautions:
        """Cautions from elsewhere, less the doubts that the user has cleared."""
        return self._by_record((index, each) for index, own in against.items() for each in own)

    def verdicts(self, batch: Batch, against: Cautions | None = None) -> list[Verdict]:
        """One for each record. `against` are the batch's cautions, if they have been gathered already."""
        against = self.cautions(batch) if against is None else against
        unsure = safeguards.unsure_rows(self.table, batch, against)
        return [self.verdict(batch, index, against.get(index, ()), index in unsure) for index in range(len(batch))]

    def verdict(self, batch: Batch, index: int, against: Sequence[Caution], unsure: bool = False) -> Verdict:
        """`unsure` says that the row was not read whole, so that a blank mark in it does not mean open."""
        levels, own = self._core_marks(batch.elements[index]) if self.table.is_core else self._marks(batch, index)
        level = max(levels, key=marks.rank_of, default="")
        if unsure or any(each.place == "file" for each in against):
            own = [each for each in own if each.text]
        against = [each for each in against if each.place != "file"]
        closed = [each for each in own if each.says == "closed"]
        firm = [each for each in against if not each.doubt]
        standing: Standing
        reason = reason_of((firm or against)[0], self.header_of(batch, (firm or against)[0])) if against else None
        if marks.is_secret(level):
            standing, reason = "secret", say("reason-level", value=level.strip())
        elif closed:
            standing, reason = "closed", say("reason-in-column", header=closed[0].header, value=closed[0].text)
        elif against:
            standing = "closed" if firm else "doubted"
        else:
            standing = "open" if any(each.says == "open" for each in own) else "unknown"
        # A word that cannot be read closes too, but --map may yet explain it.
        is_settled = bool(firm) or any(marks.says_closed(each.text) for each in closed)
        is_settled |= standing == "secret" and marks.level_of(level) is not None
        return Verdict(standing, marks.rank_of(level), level, reason, against, () if is_settled else against)

    def header_of(self, batch: Batch, caution: Caution) -> str:
        """What the user calls the column that a caution stands in."""
        return batch.headers.get(caution.name, caution.name).strip()

    def _found(self, batch: Batch) -> Found:
        if self.table.is_core:
            for index, element in enumerate(batch.elements):
                if index not in batch.failed_xsd and cautions.may_be_in(element):
                    yield from ((index, each) for each in cautions.in_core(parse(element.encode())))
            return
        yield from cautions.in_batch(self.table, batch)
        for caution, rows, _ in self.margins:
            yield from ((index, caution) for index, row in enumerate(batch.lines) if rows is None or row in rows)

    def _by_record(self, found: Found) -> Cautions:
        by_record: Cautions = {}
        for index, caution in found:
            names = (caution.value, text_to_clear(caution))
            is_cleared = caution.doubt and self.cleared and not self.cleared.isdisjoint(map(marks.regular, names))
            if not is_cleared and caution not in by_record.setdefault(index, []):
                by_record[index].append(caution)
        return by_record

    def _marks(self, batch: Batch, index: int) -> tuple[list[str], list[_Mark]]:
        levels = [
            self.table.by_code[code].usual(batch.columns[code][index]) for code in self.table.codes_of("security")
        ]
        own = []
        for each in marks.access_fields(self.table):
            if each.code not in self.absent:
                header, text = batch.headers.get(each.code, each.code).strip(), batch.columns[each.code][index].strip()
                own.append(_Mark(header, text, marks.access_of(each, text, _asks_open(header))))
        for header, values in batch.extras if self.extra_marks else ():
            if self.extra_marks.get(header) == "security":
                levels.append(values[index])
            elif header in self.extra_marks and (text := values[index].strip()):
                own.append(_Mark(header, text, marks.access_by_word(text, _asks_open(header))))
        return levels, own

    def _core_marks(self, element: str) -> tuple[list[str], list[_Mark]]:
        levels, own = [], []
        for each in parse(element.encode()).iterchildren(*(f"{{*}}{concept}" for concept in MARKS)):
            concept, meaning = etree.QName(each).localname, each.text or ""
            if concept == "security":
                levels.append(marks.word_for_level(meaning))
            else:
                says: marks.Access = "open" if meaning == "open" else "closed"
                says = "unknown" if meaning == "declassified" else says
                own.append(_Mark(each.get("from", concept), each.get("written", meaning), says))
        return levels, own


def text_to_clear(caution: Caution) -> str:
    """A code such as 1 means something else under each header, so it goes with its own: `敏感标识：1`."""
    is_code = caution.place == "column" and caution.value.isascii() and len(caution.value) < 3
    return f"{caution.name}：{caution.value}" if is_code else caution.value


def _asks_open(header: str) -> bool:
    return not vocabulary().asks_open.isdisjoint(readings(header))


def judge_of(source: Source, clear: Iterable[str] = ()) -> Judge:
    """Judges the text that the source's reader skips. `clear` are the texts that the user says are no mark."""
    # A bracket of a title may be given with its brackets.
    cleared = frozenset(each for text in map(marks.regular, clear) for each in (text, text.strip("()")))
    extra_marks = {header: concept for header, concept in source.extra_concepts.items() if concept in MARKS}
    with about(source.path):
        return Judge(source.table, margins_of(source, cleared), cleared, source.absent, extra_marks)
