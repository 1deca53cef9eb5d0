"""Infers the pattern of an archive's own 档号 from the looks of its parts, and from the columns beside it."""

import re
from collections import Counter
from collections.abc import Callable, Sequence

from mulu.messages import Text
from mulu.planning.survey import Record
from mulu.schema.core import vocabulary
from mulu.schema.forms import conventions
from mulu.schema.references import unpadded
from mulu.values.dates import read_date

# Brackets part a 档号 too, but not those of 123(2), which is one part of a volume.
_JOINT = re.compile(r"(?<=[0-9])\([0-9]+\)|([-·•._/ —－#()（）\[\]〔〕【】]+)")
_RANGE_END = re.compile(r"(?<=[0-9]) *[-—–~至]+ *[0-9]+$")
OTHER = Text("其他", "other")
_MOST = 0.9
_PERIODS = 5

Records = Sequence[Record]


def _share(values: Sequence[str], test: Callable[[str], object]) -> float:
    return sum(bool(test(value)) for value in values) / len(values)


def _plausible(concept: str, values: Sequence[str]) -> bool:
    return _share(values, re.compile(conventions().plausible[concept]["pattern"]).fullmatch) >= _MOST


def _lettered_fonds(values: Sequence[str]) -> bool:
    return _plausible("fonds", values) and not _share(values, str.isdigit)


def _same(concept: str, part: str, cell: str) -> bool:
    meanings = vocabulary().meanings.get(concept, {})
    cell = _RANGE_END.sub("", cell) if concept == "page" else cell
    return unpadded(part.upper()) == unpadded(cell.upper()) or meanings.get(part, 0) == meanings.get(cell, 1)


def agrees(concept: str, part: str, record: Record) -> bool | None:
    """Whether a part of a 档号 equals its column, or a year that has none the date. None if nothing can tell."""
    if concept in record:
        return _same(concept, part, record[concept])
    date = read_date(record.get("date", "").strip("[]")) if concept == "year" else None
    return _same(concept, part, str(date[0])) if date else None


def _agreement(concept: str, values: Sequence[str], records: Records) -> float:
    verdicts = [agrees(concept, value, record) for value, record in zip(values, records, strict=True)]
    return verdicts.count(True) / max(1, len(verdicts) - verdicts.count(None))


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

        def is_period(values: Sequence[str]) -> bool:
            """A bare digit could be any number."""
            return _share(values, periods.get) >= _MOST or (
                _plausible("retention", values) and not _share(values, str.isdigit)
            )

        self.give("retention", is_period)
        if last and not any("fonds" in record for record in self.records):
            # Only with its letter is a fonds number known away from the first place.
            self.give("fonds", _lettered_fonds, range(1, last + 1) if 0 in self.concepts else [0])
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
        pieces = [(names | self.literals).get(at, f"{{{OTHER.zh}}}") for at in range(len(self.segments))]
        return joints[0] + "".join(piece + joint for piece, joint in zip(pieces, joints[1:], strict=True))


def _split(code: str) -> tuple[tuple[str, ...], list[str]]:
    """`1/3(J1)` gives what stands before, between and after its parts, ("", "/", "(", ")"), and ["1", "3", "J1"]."""
    joints, parts, position = [""], [], 0
    for match in (each for each in _JOINT.finditer(code) if each[1]):
        if match.start():
            parts.append(code[position : match.start()])
            joints.append(match[1])
        else:
            joints[0] = match[1]
        position = match.end()
    if position < len(code):
        parts.append(code[position:])
        joints.append("")
    return tuple(joints), parts


def infer(records: Records, column: str, kind: str | None) -> str | None:
    """From the outline that most codes in a column have. None if the part that tells records apart is not found."""
    split = [(*_split(record[column]), record) for record in records]
    outlines = Counter(joints for joints, parts, _ in split if parts)
    if not outlines:
        return None
    outline = outlines.most_common(1)[0][0]
    alike = [(parts, record) for joints, parts, record in split if parts and joints == outline]
    slots = _Slots(list(zip(*(parts for parts, _ in alike), strict=True)), [record for _, record in alike])
    # A long number with nothing to part it may well be several parts.
    if len(slots.segments) == 1 and max(map(len, slots.segments[0])) > 6:
        return None
    slots.by_columns()
    slots.by_looks()
    slots.by_numbering()
    slots.by_place(kind or slots.guess_kind())
    return slots.pattern(outline) if len(slots.segments) - 1 in slots.concepts else None
