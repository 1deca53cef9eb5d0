"""Numbers that are missing between the lowest and the highest of a series, in one catalogue or in several."""

import re
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple

from mulu.checks.places import Member, Placed
from mulu.findings import OWN_RULE, found
from mulu.messages import Phrase, say
from mulu.schema.core import vocabulary
from mulu.schema.model import Attributes, Table
from mulu.schema.references import Columns, parts, references, unpadded

_JOINT = "\x1f"
_MOST_KEPT = 30
_LEADING_NUMBER = re.compile("[0-9]{1,9}(?![0-9])")


class NumberRun(NamedTuple):
    """Consecutive numbers. A series has branches where numbers may either start again or run on, as by department."""

    sequence: int
    series: str
    branch: str
    low: int
    high: int
    record: int
    """Of `low`, like `row` and `value`."""
    row: int
    value: str
    high_row: int
    counts: bool
    """False where the numbers may be pages."""
    within: str
    """The values that the run's records share, as they spell them."""
    high_record: int
    high_value: str
    member: int = 0
    """Below 0 for the holdings, whose own gaps are not reported."""


@lru_cache(maxsize=2**14)
def _number(text: str) -> int | None:
    match = _LEADING_NUMBER.match(text)
    return int(match[0]) if match else None


@lru_cache(maxsize=2**12)
def _meant(concept: str, value: str) -> str:
    """Two files may spell one series differently: 3 and 003, D30 and 30年."""
    meaning = vocabulary().meanings.get(concept, {}).get(value)
    return meaning.name if meaning else unpadded(value)


def _numbered_field(table: Table, sequence: Attributes) -> str | None:
    return next(iter(table.codes_of(sequence["number"])), table.reference.get("field"))


def number_runs(table: Table, columns: Columns, lines: Sequence[int], pattern: str | None) -> list[NumberRun]:
    runs: list[NumberRun] = []
    for which, sequence in enumerate(table.sequences):
        within, across = sequence["within"].split(), sequence.get("across", "").split()
        values = parts(table, columns, [*within, sequence["number"], *sequence.get("unless", "").split()], pattern)
        numbers = [
            int(text) if text.isascii() and text.isdigit() and len(text) < 10 else _number(text)
            for text in values[sequence["number"]]
        ]
        others = list(map(_number, values[sequence["unless"]])) if "unless" in sequence else None
        quoted = columns.get(_numbered_field(table, sequence) or "") or references(table, columns)
        groups: dict[tuple[str, ...], dict[int, int]] = {}
        for index, (group, number) in enumerate(
            zip(zip(*(values[concept] for concept in within), strict=True), numbers, strict=True)
        ):
            if number is not None:
                groups.setdefault(group, {}).setdefault(number, index)
        for group, members in groups.items():
            meant = dict(zip(within, map(_meant, within, group), strict=True))
            branch = _JOINT.join([meant.pop(concept, "") for concept in across])
            series, spelled = _JOINT.join([table.name, *meant.values()]), _JOINT.join(group)
            counts = others is None or any(others[index] not in (number, None) for number, index in members.items())
            starts = sorted(number for number in members if number - 1 not in members)
            ends = sorted(number for number in members if number + 1 not in members)
            for low, high in zip(starts, ends, strict=True):
                at, end = members[low], members[high]
                start = which, series, branch, low, high, at, lines[at], quoted[at]
                runs.append(NumberRun(*start, lines[end], counts, spelled, end, quoted[end]))
    return runs


def count_unnumbered(table: Table, columns: Columns, pattern: str | None) -> int:
    """The records in which no number was found for the table's series, so that no gap can be sought around them."""
    if not table.sequences:
        return 0
    concept = table.sequences[0]["number"]
    concepts = [concept, *table.sequences[0].get("unless", "").split()]
    return sum(
        not any(map(_LEADING_NUMBER.match, row))
        for row in zip(*parts(table, columns, concepts, pattern).values(), strict=True)
    )


def _size(runs: Iterable[NumberRun]) -> int:
    """How many distinct numbers there are in runs that come in order."""
    size, reached = 0, -1
    for run in runs:
        size += max(0, run.high - max(reached, run.low - 1))
        reached = max(reached, run.high)
    return size


class Gaps:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.first: list[Phrase] = []
        """The first of the gaps that were found, in a few words each."""
        self._database = database
        self._members: dict[int, Member] = {}
        database.execute(f"CREATE TABLE runs ({', '.join(NumberRun._fields)})")
        database.execute("CREATE INDEX runs_in_order ON runs (sequence, series, low)")

    def add(self, member: Member, runs: list[NumberRun], offset: int) -> None:
        self._members[member.number] = member
        self._database.executemany(
            f"INSERT INTO runs VALUES ({', '.join('?' * len(NumberRun._fields))})",
            (
                run._replace(
                    record=run.record + offset + 1, high_record=run.high_record + offset + 1, member=member.number
                )
                for run in runs
            ),
        )

    def findings(self) -> Iterator[Placed]:
        all_series = self._database.execute(
            "SELECT sequence, series, min(branch) != max(branch) FROM runs"
            " GROUP BY sequence, series HAVING count(*) > 1 AND max(counts)"
        )
        for sequence, series, branched in all_series:
            runs_on = branched and self._runs_on(sequence, series)
            reached: dict[str, NumberRun] = {}
            for run in self._runs(sequence, series):
                branch = "" if runs_on else run.branch
                before = reached.get(branch)
                if before and run.low > before.high + 1 and max(before.member, run.member) >= 0:
                    yield self._gap(before, run, runs_on)
                if not before or run.high > before.high:
                    reached[branch] = run

    def _runs(self, sequence: int, series: str) -> Iterator[NumberRun]:
        query = "SELECT * FROM runs WHERE sequence = ? AND series = ? ORDER BY low, rowid"
        return map(NumberRun._make, self._database.execute(query, (sequence, series)))

    def _runs_on(self, sequence: int, series: str) -> bool:
        """Branches that start again share most of their numbers with the largest. A slip or two is not that."""
        sizes: dict[str, int] = {}
        reached: dict[str, int] = {}
        starting = set()
        for run in self._runs(sequence, series):
            last = reached.get(run.branch, -1)
            sizes[run.branch] = sizes.get(run.branch, 0) + max(0, run.high - max(last, run.low - 1))
            reached[run.branch] = max(last, run.high)
            if run.low == 1:
                starting.add(run.branch)
        total = sum(sizes.values())
        shared = total - _size(self._runs(sequence, series))
        return len(starting) < 2 and 2 * shared < total - max(sizes.values())

    def _gap(self, before: NumberRun, run: NumberRun, runs_on: bool) -> Placed:
        table = self._members[run.member].table
        sequence = table.sequences[run.sequence]
        left_out = sequence.get("across", "").split() if runs_on else []
        shared = zip(sequence["within"].split(), run.within.split(_JOINT), strict=False)
        first, last = before.high + 1, run.low - 1
        missing = str(first) if first == last else f"{first}–{last}"
        group = " / ".join(value for concept, value in shared if value and concept not in left_out) or table.label
        if len(self.first) < _MOST_KEPT:
            self.first.append(say("gap-in-short", group=group, missing=missing))
        finding = found(
            "sequence.gap",
            record=run.record,
            row=run.row,
            field=_numbered_field(table, sequence),
            value=run.value,
            clause=sequence.get("clause", OWN_RULE),
            missing=missing,
            group=group,
        )
        if run.member < 0:
            finding.record, finding.row, finding.value = before.high_record, before.high_row, before.high_value
            place = self._members[run.member].place(run.row)
            finding.reason = say("gap-before-holdings", group=group, missing=missing, place=place)
            return Placed(before.member, finding)
        if before.member != run.member:
            place = self._members[before.member].place(before.high_row)
            finding.reason = say("gap-after", gap=finding.reason, place=place)
        return Placed(run.member, finding)
