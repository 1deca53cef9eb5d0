"""Writes the table in which a person answers record by record, keeping the answers that it already holds."""

import json
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from itertools import islice
from pathlib import Path

from mulu.conversion.fill import TO_JUDGE_BY
from mulu.conversion.job_inputs import open_source
from mulu.conversion.keys import ROW_COLUMN, as_key, row_key, shown_codes
from mulu.errors import about
from mulu.findings import FileReport
from mulu.formats.detect import RecordsXml
from mulu.formats.layout import Layout, OutColumn
from mulu.formats.writers import WRITERS, container_of
from mulu.intake.sheets import Grid, open_grids
from mulu.intake.source import Source
from mulu.planning.proposals import Question
from mulu.running.output import Staging
from mulu.running.run import Run
from mulu.schema.common import REFERENCE
from mulu.schema.core import vocabulary
from mulu.schema.references import values_of
from mulu.scratch import new_database
from mulu.settings import Job

_SHOWN = {REFERENCE: 28, "title": 60, "date": 12}
"""The concepts to judge by, with their columns' widths."""
_CODE = vocabulary().concepts[REFERENCE].label.zh
_TITLE = TO_JUDGE_BY + vocabulary().concepts["title"].label.zh


def is_plans_own(run: Run, path: Path) -> bool:
    """A table of the user's own making is never written over."""
    grid = _grid(run, path)
    return grid is not None and _TITLE in grid.header.names and grid.header.names[0] in (_CODE, ROW_COLUMN)


def _grid(run: Run, path: Path) -> Grid | None:
    with about(path):
        grids = open_grids(path, replace(run.request, table=None, sheet=None, encoding=None, columns={}, fill_down=()))
    return None if isinstance(grids, RecordsXml) or len(grids) != 1 else grids[0]


def _records(source: Source) -> Iterator[tuple[int, str, str, str]]:
    """Each record's row, 档号, title and date."""
    with about(source.path):
        for batch in map(source.reader.batch, source.chunks()):
            blank = [""] * len(batch)
            codes = shown_codes(source.table, batch)
            titles = values_of(source.table, batch.columns, "title") or blank
            held = (values_of(source.table, batch.columns, each) for each in ("date", "start-date", "date-range"))
            dates = next((each for each in held if each and any(each)), blank)
            yield from zip(batch.lines, codes, titles, dates, strict=True)


def _has_keys(source: Source, database: sqlite3.Connection) -> bool:
    """Whether each record has a 档号 of its own, which names it even after the rows are sorted."""
    if source.present.isdisjoint(source.table.codes_of(REFERENCE)):
        return False
    database.execute("CREATE TABLE codes (code PRIMARY KEY) WITHOUT ROWID")
    insert = "INSERT OR IGNORE INTO codes VALUES (?)"
    return all(
        code.strip() and " #" not in code and database.execute(insert, (as_key(code),)).rowcount
        for _, code, _, _ in _records(source)
    )


def _wanting(report: FileReport | None, fields: Sequence[str]) -> set[int] | None:
    """The numbers of the records that lack one of the fields. None stands for all, if the report cannot tell."""
    faults = [each for each in (report.findings if report else ()) if each.severity == "error" and each.field in fields]
    counted = sum(
        count
        for (_, severity, code), count in (report.tallies if report else {}).items()
        if severity == "error" and code in fields
    )
    records = {each.record or 0 for each in faults}
    return records if faults and counted == len(faults) and 0 not in records else None


def _stored_answers(grid: Grid, database: sqlite3.Connection) -> list[str]:
    """Puts the rows of an earlier table into the database. Gives the headers of its answers."""
    names = [name.strip() for name in grid.header.names]
    for chunk in grid.sheet.chunks(grid.sheet):
        block = chunk.read()
        for line, row in zip(block.lines, block.rows, strict=True):
            cells = dict(zip(names, row, strict=False))
            if line > grid.header.last_line and any(row):
                key = (
                    row_key(row[0], cells.get(_TITLE, ""), cells.get(TO_JUDGE_BY + _CODE, ""))
                    if names[0] == ROW_COLUMN
                    else as_key(row[0])
                )
                database.execute("INSERT INTO earlier VALUES (?, ?)", (key, json.dumps(cells)))
    return [name for name in names[1:] if name]


def write_fill_table(
    run: Run, job: Job, question: Question, report: FileReport | None, output: Path, earlier: Path | None
) -> None:
    """Stages a table with a row for each record that waits for the question's fields, and each row of `earlier`."""
    with Staging() as unwatched:
        source = open_source(replace(run, staging=unwatched), job, job.sources[question.sources[0]])[0].source
    with closing(new_database(run.scratch)) as database:
        database.execute("CREATE TABLE earlier (key, cells)")
        database.execute("CREATE INDEX by_key ON earlier (key)")
        grid = _grid(run, earlier) if earlier else None
        by_code = grid.header.names[0] == _CODE if grid else _has_keys(source, database)
        shown = {TO_JUDGE_BY + vocabulary().concepts[each].label.zh: width for each, width in _SHOWN.items()}
        first = {_CODE: _SHOWN[REFERENCE]} if by_code else {ROW_COLUMN: 10}
        widths = first | {name: width for name, width in shown.items() if name != TO_JUDGE_BY + _CODE or not by_code}
        answers = [*(_stored_answers(grid, database) if grid else ()), *question.fields]
        widths |= {name: 16 for name in answers if name not in widths}

        def rows() -> Iterator[dict[str, str]]:
            wanting = _wanting(report, question.fields)
            for number, (line, code, title, date) in enumerate(_records(source), 1):
                key = as_key(code) if by_code else row_key(str(line), title, code)
                before = database.execute("SELECT cells FROM earlier WHERE key = ?", (key,)).fetchone()
                if before or wanting is None or number in wanting:
                    own = dict(zip((ROW_COLUMN, _CODE, *shown), (str(line), code, code, title, date), strict=True))
                    yield (json.loads(before[0]) if before else {}) | own
                if before:
                    database.execute("DELETE FROM earlier WHERE key = ?", (key,))
            # An answer whose record has moved or gone is still the user's.
            left = (json.loads(cells) for (cells,) in database.execute("SELECT cells FROM earlier ORDER BY rowid"))
            yield from (cells for cells in left if any(cells.get(name) for name in answers if name not in shown))

        _write(run.staging.path_for(output), widths, rows())


def _write(path: Path, widths: dict[str, int], rows: Iterator[dict[str, str]]) -> None:
    layout = Layout(tuple(OutColumn(name, "C", width) for name, width in widths.items()), "", "")
    with closing(WRITERS[container_of(path)](path, layout)) as writer:
        while some := list(islice(rows, 1000)):
            writer.write(writer.encode(layout, [[row.get(name, "") for row in some] for name in widths]))
        writer.finish()
