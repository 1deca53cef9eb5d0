"""Infers the pattern of an archive's own 档号, and weighs it against the columns, the dates and uniqueness."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from mulu.messages import Text
from mulu.planning.proposals import Example, Part, Pattern
from mulu.planning.sample import Sample
from mulu.schema.common import REFERENCE
from mulu.schema.core import vocabulary
from mulu.schema.forms import PLACEHOLDER, conventions
from mulu.schema.model import Table
from mulu.schema.references import compile_form, unpadded
from mulu.values.dates import read_date

_JOINT = re.compile(r"([-·•._/ ])")
_RANGE_END = re.compile(r"(?<=[0-9]) *[-—–~至]+ *[0-9]+$")
_OTHER = Text("其他", "other")
_MOST = 0.9
_PERIODS = 5
_SHOWN = 3

Records = Sequence[dict[str, str]]


def _share(values: Sequence[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(value)) for value in values) / len(values)


def _plausible(concept: str, values: Sequence[str]) -> bool:
    return _share(values, re.compile(conventions().plausible[concept]["pattern"]).fullmatch) >= _MOST


def _same(concept: str, part: str, cell: str) -> bool:
    meanings = vocabulary().meanings.get(concept, {})
    cell = _RANGE_END.sub("", cell) if concept == "page" else cell
    return unpadded(part.upper()) == unpadded(cell.upper()) or meanings.get(part, 0) == meanings.get(cell, 1)


def _agreement(concept: str, values: Sequence[str], records: Records) -> float:
    """With the concept's own column; for a year that has none, with the date."""
    pairs = [(value, record[concept]) for value, record in zip(values, records, strict=True) if concept in record]
    if not pairs and concept == "year":
        dates = (
            (value, read_date(record.get("date", "").strip("[]")))
            for value, record in zip(values, records, strict=True)
        )
        pairs = [(value, str(date[0])) for value, date in dates if date]
    return sum(_same(concept, value, cell) for value, cell in pairs) / len(pairs) if pairs else 0


class _Slots:
    """The segments of the 档号 that have one outline, and the concept found for each."""

    def __init__(self, segments: list[Sequence[str]], records: Records) -> None:
        self.segments, self.records = segments, records
        self.concepts: dict[int, str] = {}
        self.literals: dict[int, str] = {}

    @property
    def open(self) -> list[int]:
        return [at for at in range(len(self.segments)) if at not in self.concepts and at not in self.literals]

    def lacks(self, concept: str) -> bool:
        return concept not in self.concepts.values()

    def give(self, concept: str, test: Callable[[Sequence[str]], bool], among: Sequence[int] | None = None) -> None:
        fitting = [at for at in (self.open if among is None else among) if at in self.open and test(self.segments[at])]
        if fitting and self.lacks(concept):
            self.concepts[fitting[0]] = concept

    def by_columns(self) -> None:
        """Where two segments agree with a column by chance, as 001 does, the parts keep their usual order."""
        reached = 0
        for concept in dict.fromkeys(vocabulary().parts.values()):
            if any(concept in record for record in self.records):
                order = sorted(self.open, key=lambda at: at < reached)
                order = order[::-1] if concept in ("page", "item", "photo") else order
                self.give(concept, lambda values: _agreement(concept, values, self.records) >= _MOST, order)  # noqa: B023
                reached = max(self.concepts, default=0)

    def by_numbering(self) -> None:
        """A period may stand as a digit of the archive's own, which then goes with its column one to one."""

        def tallies(values: Sequence[str]) -> bool:
            pairs = {
                (value, each["retention"])
                for value, each in zip(values, self.records, strict=True)
                if "retention" in each
            }
            return 1 < len(pairs) == len(dict(pairs)) == len({period for _, period in pairs}) < len(values)

        self.give(
            "retention", lambda values: max(map(len, values)) <= 2 and tallies(values), range(len(self.segments) - 1)
        )

    def by_looks(self) -> None:
        periods = vocabulary().meanings["retention"]
        last = len(self.segments) - 1
        self.give("year", lambda values: _plausible("year", values), range(last))
        for at in self.open:
            if len(set(self.segments[at])) == 1 and _plausible("class", self.segments[at]):
                self.literals[at] = self.segments[at][0]
        self.give("retention", lambda values: _share(values, periods.get) >= _MOST or _plausible("retention", values))
        if last and not any("fonds" in record for record in self.records):
            self.give("fonds", lambda values: _plausible("fonds", values) or len(set(values)) == 1, [0])

    def numbers(self) -> list[int]:
        return [
            at for at in self.open if _share(self.segments[at], re.compile(r"[0-9]+(\([0-9]+\))?").fullmatch) >= _MOST
        ]

    def guess_kind(self) -> str:
        """Beside a year, one short number before the last is a period, and a volume's would be longer.

        A last number that follows the year counts the items of that year.
        """
        others = [self.segments[at] for at in self.numbers()[:-1]]
        short = len(others) < 2 and all(len(value) == 1 or value in ("10", "30") for each in others for value in each)
        padded = len(others) < 1 or min(map(len, self.segments[-1])) > 2
        by_year = self.concepts.get(len(self.segments) - 2) == "year" or (not self.lacks("year") and short and padded)
        return "item2" if by_year or not self.lacks("retention") else "item1"

    def by_place(self, kind: str) -> None:
        """What is left are the kind's own numbers, from the last one backwards."""
        place = vocabulary().kinds[kind].place
        has_column = {concept for record in self.records for concept in record}
        if "department" in place:
            self.give("department", lambda values: _share(values, str.isdigit) < 0.5, range(1, len(self.segments) - 1))
        wanted = [
            each for each in place if each not in ("fonds", "year", "retention", "department", "album", "inventory")
        ]
        wanted = ["inventory", *wanted] if "year" not in place else wanted
        for concept in reversed(wanted):
            # A last number that is not the page column's counts the items.
            concept = "item" if concept == "page" and "page" in has_column and self.lacks("page") else concept
            done = not self.lacks(concept) or (concept == "page" and not self.lacks("item"))
            if not done and concept not in has_column and (numbers := self.numbers()):
                self.concepts[numbers[-1]] = concept
        if "retention" in place:
            periods = len({record["retention"] for record in self.records if "retention" in record})
            self.give(
                "retention",
                lambda values: max(map(len, values)) <= 2 and len(set(values)) <= (periods or _PERIODS),
                self.numbers(),
            )
            if "department" not in has_column:
                self.give("department", lambda values: True, self.numbers())

    def pattern(self, joints: Sequence[str]) -> str:
        names = {at: f"{{{vocabulary().concepts[concept].part_names[0]}}}" for at, concept in self.concepts.items()}
        pieces = [(names | self.literals).get(at, f"{{{_OTHER.zh}}}") for at in range(len(self.segments))]
        return "".join(piece + joint for piece, joint in zip(pieces, (*joints, ""), strict=True))


def infer(sample: Sample, kind: str | None) -> str | None:
    """From the outline that most 档号 have. None if its last part, which tells records apart, cannot be placed."""
    split = [(_JOINT.split(record[REFERENCE]), record) for record in sample.records if REFERENCE in record]
    outlines = Counter(tuple(pieces[1::2]) for pieces, _ in split if all(pieces[::2]))
    if not outlines:
        return None
    joints = outlines.most_common(1)[0][0]
    alike = [(pieces[::2], record) for pieces, record in split if tuple(pieces[1::2]) == joints and all(pieces[::2])]
    slots = _Slots(list(zip(*(texts for texts, _ in alike), strict=True)), [record for _, record in alike])
    # A long number with nothing to part it may well be several parts.
    if not joints and max(map(len, slots.segments[0])) > 6:
        return None
    slots.by_columns()
    slots.by_looks()
    slots.by_numbering()
    slots.by_place(kind or slots.guess_kind())
    return slots.pattern(joints) if len(joints) in slots.concepts else None


def weigh(text: str, sample: Sample, target: Table | None, inferred: bool) -> Pattern:
    regex, concepts = compile_form(text, exact_widths=True)
    coded = [record for record in sample.records if REFERENCE in record]
    matches = [
        (regex.fullmatch(record[REFERENCE].upper()) or regex.fullmatch(record[REFERENCE]), record) for record in coded
    ]
    fitting = [(match.groups(), record) for match, record in matches if match]
    records = [record for _, record in fitting]
    parts = []
    for at, ((name, _), concept) in enumerate(zip(PLACEHOLDER.findall(text), concepts, strict=True)):
        witness = (
            sample.headers.get(concept)
            if sample.values(concept)
            else sample.headers.get("date")
            if concept == "year"
            else None
        )
        label = vocabulary().concepts[concept].label if concept else _OTHER
        parts.append(Part(name, label, witness, _agreement(concept, [texts[at] for texts, _ in fitting], records)))
    # A year tells no records apart in a table whose 档号 has none.
    by_year = not target or not target.forms or any(part.concept == "year" for part in target.forms[0].parts)
    placing = [at for at, concept in enumerate(concepts) if concept and (by_year or concept != "year")]
    places = {tuple(unpadded(texts[at]) for at in placing) for texts, _ in fitting}
    spread = fitting[:: max(1, len(fitting) // _SHOWN)][:_SHOWN]
    return Pattern(
        text=text,
        inferred=inferred,
        parts=tuple(parts),
        examples=tuple(Example(record[REFERENCE], texts) for texts, record in spread),
        looked_at=len(coded),
        fitting=len(fitting),
        distinct=len(places),
        misfits=tuple(record[REFERENCE] for match, record in matches if not match)[:_SHOWN],
    )
