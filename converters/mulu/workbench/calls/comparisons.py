"""Each record of a conversion as it was and as it became, in a database from which any page of them is quick to get."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby
from pathlib import Path
from typing import Any, Literal, NamedTuple

from mulu.findings import SEVERITIES, FileReport, Finding, Severity
from mulu.schema.model import Field
from mulu.scratch import connect

SCHEMA = (
    "CREATE TABLE records (source, number, row, was, became, standing, opened, unknown, texts, UNIQUE (source, number))"
)
Standing = Literal["open", "closed", "secret", "unheld", "unstated"]
"""The last two are of a table that has no field for access: the source closes an `unheld` record, and no other."""
VIEWS = {
    "closed": "standing IN ('closed', 'secret')",
    "secret": "standing = 'secret'",
    "open": "standing = 'open'",
    "unstated": "standing = 'unstated'",
    "unheld": "standing = 'unheld'",
    "opened": "opened",
}
"""The lists of records by access. An `opened` one is not closed only because a column was said to be no mark."""

RecordKey = tuple[int, int]
"""The number of a source in its job, and that of a record in it."""


class Pairing(NamedTuple):
    """A column of the source and the field that it goes to. Either may be missing. Findings use one of `names`."""

    header: str | None
    names: tuple[str, ...]
    at: int | None
    field: Field | None


class Cell(NamedTuple):
    text: str
    findings: list[Finding]

    @property
    def severity(self) -> Severity | None:
        return min((each.severity for each in self.findings), key=SEVERITIES.index, default=None)


class Record(NamedTuple):
    """`was` and `became` have a cell for each column."""

    row: int
    was: list[Cell]
    became: list[Cell]
    findings: list[Finding]


class Compared(NamedTuple):
    """Some records of one source."""

    file: FileReport
    columns: list[Pairing]
    records: list[Record]


class Listed(NamedTuple):
    """A record in a list by access."""

    file: FileReport
    row: int
    standing: Standing
    code: str
    title: str
    reason: str


def _cell(text: str, findings: list[Finding], side: str, names: Sequence[str]) -> Cell:
    return Cell(text, [each for each in findings if each.side == side and each.field in names])


@dataclass(frozen=True)
class Comparison:
    """`files` and `columns` go by the number of a source."""

    path: Path
    files: Mapping[int, FileReport]
    columns: Mapping[int, list[Pairing]]

    def _select(self, query: str, *values: object) -> list[Any]:
        with closing(connect(self.path)) as database:
            return database.execute(f"SELECT {query}", values).fetchall()

    def counts(self) -> dict[str, int]:
        """Of each of the VIEWS."""
        (totals,) = self._select(", ".join(f"total({test})" for test in VIEWS.values()) + " FROM records")
        return dict(zip(VIEWS, map(int, totals), strict=True))

    def unknown(self) -> Counter[int]:
        """By source, the records that are closed only because nothing says that they are open."""
        return Counter(dict(self._select("source, count(*) FROM records WHERE unknown GROUP BY source")))

    def listed(self, view: str, start: int, count: int) -> list[Listed]:
        query = f"source, row, standing, texts FROM records WHERE {VIEWS[view]} ORDER BY rowid LIMIT ? OFFSET ?"
        found = self._select(query, count, start)
        return [Listed(self.files[at], row, standing, *json.loads(texts)) for at, row, standing, texts in found]

    def having(self, rule: str, severity: str) -> Sequence[RecordKey]:
        """The records that have such a finding, as far as those are listed."""
        found = (
            (at, each.record)
            for at, file in self.files.items()
            for each in file.findings
            if each.record and (each.rule, each.severity) == (rule, severity)
        )
        return list(dict.fromkeys(found))

    def stretch(self, start: int, count: int) -> Sequence[RecordKey]:
        return self._select("source, number FROM records WHERE rowid > ? ORDER BY rowid LIMIT ?", start, count)

    def compared(self, keys: Sequence[RecordKey]) -> list[Compared]:
        return [self._of_source(at, [number for _, number in own]) for at, own in groupby(keys, lambda key: key[0])]

    def _record(self, at: int, number: int) -> Record:
        columns, findings = self.columns[at], [each for each in self.files[at].findings if each.record == number]
        ((row, was, became),) = self._select(
            "row, was, became FROM records WHERE source = ? AND number = ?", at, number
        )
        texts, values = json.loads(was), json.loads(became)
        codes = [each.field.code if each.field else "" for each in columns]
        return Record(
            row,
            [_cell("" if each.at is None else texts[each.at], findings, "source", each.names) for each in columns],
            [_cell(values.get(code, ""), findings, "target", [code]) for code in codes],
            sorted(findings, key=lambda each: SEVERITIES.index(each.severity)),
        )

    def _of_source(self, source: int, numbers: list[int]) -> Compared:
        """A column is left out if these records have nothing in it and nothing is said of it."""
        columns, records = self.columns[source], [self._record(source, number) for number in numbers]
        used = [at for at in range(len(columns)) if any(any((*each.was[at], *each.became[at])) for each in records)]
        return Compared(
            self.files[source],
            [columns[at] for at in used],
            [
                each._replace(was=[each.was[at] for at in used], became=[each.became[at] for at in used])
                for each in records
            ],
        )
