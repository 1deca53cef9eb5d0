"""Each record of a conversion as it was and as it became, in a database from which any page of them is quick to get."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import groupby, repeat
from pathlib import Path
from typing import NamedTuple

from mulu.conversion.layouts import cells_under
from mulu.findings import SEVERITIES, FileReport, Finding, Severity
from mulu.formats.excel.write import XlsxWriter
from mulu.formats.layout import Layout, OutColumn
from mulu.intake.source import Source
from mulu.schema.common import REFERENCE
from mulu.schema.core import vocabulary
from mulu.schema.model import Field
from mulu.schema.references import references
from mulu.scratch import connect
from mulu.workbench.calls.columns import concept_of

Place = tuple[int, int]
"""The index of an input, and the number of a record in it."""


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
    """Some records of one input."""

    file: FileReport
    columns: list[Pairing]
    records: list[Record]


def pairings(source: Source, fields: Sequence[Field]) -> list[Pairing]:
    """In the source's order, and then the fields that no column goes to."""
    left, paired = list(fields), []
    for at, (header, code) in enumerate(source.headers):
        concept = concept_of(source, header, code)
        alike = [each for each in left if (each.concept == concept if concept else each.code == code)]
        field = next((each for each in alike if each.code == code), alike[0] if alike else None)
        left = [each for each in left if each is not field]
        paired.append(Pairing(header, (header, code or header), at, field))
    return paired + [Pairing(None, (), None, each) for each in left]


def _as_read(source: Source) -> Iterator[tuple[int, str, str]]:
    """Each record's row, 档号 and cells."""
    concepts = [concept_of(source, *header) for header in source.headers]
    for chunk in source.chunks():
        batch = source.reader.batch(chunk)
        columns = cells_under(source.headers, batch)
        if REFERENCE in concepts:
            codes = columns[concepts.index(REFERENCE)]
        else:
            codes = references(source.table, batch.columns) if columns else [""] * len(batch)
        cells = zip(*columns, strict=True) if columns else repeat(())
        yield from zip(batch.lines, codes, map(json.dumps, cells), strict=False)


def _as_written(table: Source) -> Iterator[tuple[str]]:
    for chunk in table.chunks():
        batch = table.reader.batch(chunk)
        yield from ((json.dumps(batch.record(at)),) for at in range(len(batch)))


def _cell(text: str, findings: list[Finding], side: str, names: Sequence[str]) -> Cell:
    return Cell(text, [each for each in findings if each.side == side and each.field in names])


@dataclass(frozen=True)
class Comparison:
    path: Path
    files: Sequence[FileReport]
    columns: Sequence[list[Pairing]]
    """For each input."""
    has_codes: bool
    """Whether the records have a 档号 by which a further table could name them."""

    def places(self, rule: str | None, severity: str | None) -> Sequence[Place]:
        """The records that have such a finding, as far as those are listed."""
        found = (
            (index, each.record)
            for index, file in enumerate(self.files)
            for each in file.findings
            if each.record and each.rule == rule and severity in (None, each.severity)
        )
        return list(dict.fromkeys(found))

    def stretch(self, start: int, count: int) -> Sequence[Place]:
        with closing(connect(self.path)) as database:
            query = "SELECT input, number FROM was WHERE rowid > ? ORDER BY rowid LIMIT ?"
            return database.execute(query, (start, count)).fetchall()

    def compared(self, places: Sequence[Place]) -> list[Compared]:
        with closing(connect(self.path)) as database:
            return [
                self._of_input(database, index, [number for _, number in own])
                for index, own in groupby(places, key=lambda place: place[0])
            ]

    def _of_input(self, database: sqlite3.Connection, index: int, numbers: list[int]) -> Compared:
        """A column is left out if these records have nothing in it and nothing is said of it."""
        file, columns, records = self.files[index], self.columns[index], []
        said: dict[int | None, list[Finding]] = {number: [] for number in numbers}
        for each in file.findings:
            if each.record in said:
                said[each.record].append(each)
        query = (
            "SELECT row, was.cells, became.cells FROM was LEFT JOIN became ON became.rowid = was.rowid"
            " WHERE input = ? AND number = ?"
        )
        for number in numbers:
            row, was, became = database.execute(query, (index, number)).fetchone()
            texts, values, findings = json.loads(was), json.loads(became or "{}"), said[number]
            codes = [each.field.code if each.field else "" for each in columns]
            records.append(
                Record(
                    row,
                    [
                        _cell("" if each.at is None else texts[each.at], findings, "source", each.names)
                        for each in columns
                    ],
                    [_cell(values.get(code, ""), findings, "target", [code]) for code in codes],
                    sorted(findings, key=lambda each: SEVERITIES.index(each.severity)),
                )
            )
        used = [at for at in range(len(columns)) if any(any((*each.was[at], *each.became[at])) for each in records)]
        return Compared(
            file,
            [columns[at] for at in used],
            [
                each._replace(was=[each.was[at] for at in used], became=[each.became[at] for at in used])
                for each in records
            ],
        )

    def write_table_to_fill(self, codes: Sequence[str], output: Path) -> None:
        """Each record's 档号, and what it has so far in these fields. --fill takes it."""
        names = [vocabulary().concepts[REFERENCE].label.zh, *codes]
        layout = Layout(tuple(OutColumn(name, "C", 30) for name in names), "fill", "")
        query = "SELECT code, became.cells FROM was LEFT JOIN became ON became.rowid = was.rowid WHERE code != ''"
        with closing(connect(self.path)) as database, closing(XlsxWriter(output, layout)) as writer:
            cursor = database.execute(query)
            while some := cursor.fetchmany(1000):
                records = [(code, json.loads(cells or "{}")) for code, cells in some]
                rows = [[code, *(values.get(each, "") for each in codes)] for code, values in records]
                writer.write(writer.encode(layout, list(zip(*rows, strict=True))))
            writer.finish()


def compare(path: Path, sources: Sequence[Source], files: Sequence[FileReport], table: Source) -> Comparison:
    """`table` is what they became, with every record in it."""
    with closing(connect(path)) as database:
        database.executescript(
            "BEGIN; CREATE TABLE was (input, number, row, code, cells, UNIQUE (input, number));"
            "CREATE TABLE became (cells)"
        )
        for index, source in enumerate(sources):
            rows = ((index, number, *record) for number, record in enumerate(_as_read(source), 1))
            database.executemany("INSERT INTO was VALUES (?, ?, ?, ?, ?)", rows)
        count = database.executemany("INSERT INTO became VALUES (?)", _as_written(table)).rowcount
        # A record of which nothing could be written is no row of a sheet. Better no target than another record's.
        if count != sum(file.records for file in files):
            database.execute("DELETE FROM became")
        has_codes = bool(database.execute("SELECT 1 FROM was WHERE code != ''").fetchone())
        database.commit()
    fields = table.table.layout(table.present)
    return Comparison(path, files, [pairings(source, fields) for source in sources], has_codes)
