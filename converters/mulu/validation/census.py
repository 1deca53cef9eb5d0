"""Counts what catalogues hold. Each batch is counted by a worker, and the counts add up."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import reduce
from typing import NamedTuple

from mulu.checks.gaps import count_unnumbered
from mulu.intake.batch import Batch
from mulu.schema.core import vocabulary
from mulu.schema.marks import NO_LEVEL, is_secret, level_of, standing
from mulu.schema.model import Table
from mulu.schema.references import Columns, parts, references, values_of

NAMING = ("archive-name", "archive-code", "fonds-name")
OTHERS = "…"
"""Stands for all the values beyond the most that are told apart. Faulty data may have one for each record."""
_MOST_VALUES = 2000
_YEAR = re.compile(r"\[?([1-9][0-9]{3})")
_DIGITS = re.compile("[0-9]+")
_SHAPE = str.maketrans("123456789", "000000000")


def natural(code: str) -> str:
    """Sorts 9 before 10, and the items of volume 1 before volume 1(2)."""
    return _DIGITS.sub(lambda match: match[0].zfill(12), code).replace("(", "~")


class Span(NamedTuple):
    """The lowest and the highest 档号 of so many records."""

    first: str
    last: str
    records: int

    def joined(self, other: "Span") -> "Span":
        ends = sorted(filter(None, (self.first, self.last, other.first, other.last)), key=natural) or [""]
        return Span(ends[0], ends[-1], self.records + other.records)


_NO_SPAN = Span("", "", 0)


class Series(NamedTuple):
    table: Table
    fonds: str


@dataclass
class Census:
    tables: Counter[Table] = field(default_factory=Counter)
    """The records of each."""
    by: dict[str, Counter[str]] = field(default_factory=dict)
    """Records by the value of a concept, with "" for none. Access is open, closed or unknown."""
    years: set[str] = field(default_factory=set)
    """Every year that a record is of, or that one of its dates is in."""
    spans: dict[Series, Span] = field(default_factory=dict)
    filled: dict[Table, Counter[str]] = field(default_factory=dict)
    """For each field, the records that have a value."""
    lacking: Counter[str] = field(default_factory=Counter)
    """The records that give a check nothing to go by: with no "code", no "number", or no column for their "marks"."""

    def add(self, other: "Census") -> None:
        self.tables.update(other.tables)
        self.years |= other.years
        self.lacking.update(other.lacking)
        for concept, counts in other.by.items():
            own = self.by.setdefault(concept, Counter())
            for value, count in counts.items():
                own[value if value in own or len(own) < _MOST_VALUES else OTHERS] += count
        for series, span in other.spans.items():
            has_room = series in self.spans or len(self.spans) < _MOST_VALUES
            key = series if has_room else series._replace(fonds=OTHERS)
            self.spans[key] = self.spans[key].joined(span) if key in self.spans else span
        for table, counts in other.filled.items():
            self.filled.setdefault(table, Counter()).update(counts)

    @property
    def records(self) -> int:
        return self.tables.total()

    @property
    def secret(self) -> int:
        return sum(count for level, count in self.by.get("security", {}).items() if is_secret(level))

    def above(self, name: str) -> int:
        """The records whose level ranks above the one of this name, or cannot be read."""
        limit = next(each.rank for each in vocabulary().meanings["security"].values() if each.name == name)
        levels = self.by.get("security", Counter())
        return sum(count for level, count in levels.items() if (known := level_of(level)) is None or known.rank > limit)

    def values(self, concept: str) -> list[str]:
        return sorted(value for value in self.by.get(concept, ()) if value)

    @property
    def ranges(self) -> list[Span]:
        """One for each table, since no range runs from a volume's 档号 to an item's. Volumes come first.

        An index of fonds has no 档号, and counts only where it stands alone.
        """
        by_table: dict[Table, Span] = {}
        for (table, _), span in self.spans.items():
            by_table[table] = by_table.get(table, _NO_SPAN).joined(span)
        tables = [table for table in by_table if "fonds" not in table.kinds] or list(by_table)
        tables.sort(key=lambda table: ("volume" not in table.kinds, table.name))
        return [by_table[table] for table in tables if by_table[table].first]

    @property
    def span(self) -> Span:
        """What encloses all the ranges."""
        return reduce(Span.joined, self.ranges, _NO_SPAN)


def _span(codes: Sequence[str]) -> Span:
    """Codes whose digits stand in the same places sort as plain text, which is quick."""
    shapes = "\0".join(codes).translate(_SHAPE).split("\0")
    alike: dict[str, list[str]] = {}
    for shape, code in zip(shapes if len(shapes) == len(codes) else codes, codes, strict=True):
        alike.setdefault(shape, []).append(code)
    alike.pop("", None)
    ends = [end for some in alike.values() for end in (min(some), max(some))] or [""]
    return Span(min(ends, key=natural), max(ends, key=natural), len(codes))


def _year(date: str) -> str:
    match = _YEAR.match(date)
    return match[1] if match else ""


def _recounted(values: Iterable[str], meanings: Mapping[str, str]) -> Counter[str]:
    return Counter(map(meanings.__getitem__, values))


def _retention(values: Sequence[str]) -> Counter[str]:
    """Each period goes by the first of its words, so that Y and 永久 are counted as one."""
    meanings = vocabulary().meanings["retention"]
    usual = {meaning: word for word, meaning in reversed(meanings.items())}
    return _recounted(values, {value: usual[meanings[value]] if value in meanings else value for value in set(values)})


def _levels(values: Sequence[str]) -> Counter[str]:
    none = {value for value in set(values) if (level := level_of(value)) and level.name == NO_LEVEL}
    return _recounted(values, {value: "" if value in none else value for value in set(values)})


def _access(table: Table, batch: Batch, absent: frozenset[str]) -> Counter[str]:
    """Open needs proof: a blank that would mean open does not where it was not read, nor beside a secret level."""
    codes = [code for concept in ("access", "review", "security") for code in table.codes_of(concept)]
    guarded = [code for code in codes if table.by_code[code].if_absent]
    unsure = [index in batch.unsure for index in range(len(batch))]
    counts: Counter[str] = Counter()
    for (doubted, *marks), count in Counter(zip(unsure, *(batch.columns[code] for code in codes), strict=True)).items():
        record = dict(zip(codes, marks, strict=True))
        access, secret, _ = standing(table, record)
        unproven = any(not record[code].strip() and (doubted or code in absent) for code in guarded)
        counts["closed" if secret else "unknown" if access == "open" and unproven else access] += count
    return counts


def _dates(table: Table, columns: Columns) -> list[Sequence[str]]:
    concepts = ["year"] if table.codes_of("year") else ["date", "start-date", "end-date"]
    return [values for concept in concepts if (values := values_of(table, columns, concept)) is not None]


def _lacking(table: Table, columns: Columns, absent: frozenset[str], pattern: str | None) -> Counter[str]:
    key = table.keys[0] if table.keys else None
    needed = [columns[code] for code in key.codes if code not in key.blank] if key else []
    marks = (each for each in table.fields if each.concept in ("security", "access", "review"))
    unmarked = any(each.code in absent and each.column_required for each in marks)
    return +Counter(
        code=sum(not all(row) for row in zip(*needed, strict=True)),
        number=count_unnumbered(table, columns, pattern),
        marks=len(next(iter(columns.values()))) * unmarked,
    )


def count_batch(table: Table, batch: Batch, absent: frozenset[str], pattern: str | None) -> Census:
    columns, blank = batch.columns, [""] * len(batch)
    census = Census(Counter({table: len(batch)}))
    if table.is_core or not batch:
        return census
    fonds = parts(table, columns, ["fonds"], pattern)["fonds"]
    dates = _dates(table, columns) or [blank]
    years = {date: _year(date) for values in dates for date in set(values)}
    census.years = set(years.values()) - {""}
    census.by = {concept: Counter(values_of(table, columns, concept) or blank) for concept in NAMING} | {
        "fonds": Counter(fonds),
        "year": _recounted(dates[0], years),
        "retention": _retention(values_of(table, columns, "retention") or blank),
        "security": _levels(values_of(table, columns, "security") or blank),
        "access": _access(table, batch, absent),
    }
    by_fonds: dict[str, list[str]] = {}
    for number, code in zip(fonds, references(table, columns) if table.reference else blank, strict=True):
        by_fonds.setdefault(number, []).append(code)
    census.spans = {Series(table, number): _span(codes) for number, codes in by_fonds.items()}
    census.lacking = _lacking(table, columns, absent, pattern)
    census.filled = {table: Counter({code: len(values) - values.count("") for code, values in columns.items()})}
    return census
