"""A catalogue's rows as the user has them, for the marked workbook. What its cells cannot hold goes into the notes."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from mulu.access.judge import judge_of
from mulu.access.safeguards import closing_notes, safe_copy, standing_in
from mulu.formats.layout import OutColumn
from mulu.intake.batch import Batch
from mulu.intake.columns import REASON_COLUMN, plain
from mulu.intake.header import Header
from mulu.intake.source import Source
from mulu.reports.xlsx import Row, Rows
from mulu.schema.common import is_common
from mulu.schema.model import Table

_NUMBERED = ("xlsx", "xls", "ods", "csv")
"""The containers whose rows a spreadsheet numbers as mulu does."""
_USUAL_WIDTH = 20


def rows_of(source: Source, target: Table | None) -> Rows:
    """`target` is the table that it was converted to, if any."""
    header, own, fields = source.header, is_common(source.table), source.table.by_code
    columns = list(zip(header.names, source.fields_by_position, strict=True)) if header else source.headers
    if columns and plain(columns[-1][0]) == REASON_COLUMN:
        columns = columns[:-1]
    origins: dict[str, int] = {}
    for at, (name, code) in enumerate(columns):
        concept = fields[code].concept if code else source.extra_concepts.get(name.strip())
        origins |= dict.fromkeys(target.codes_of(concept) if target else (), at)
    header_line = header.rows[-1][0] if header and header.rows and source.container in _NUMBERED else None
    return Rows(
        headers=[
            OutColumn(name, width=fields[code].width if code and not own else _USUAL_WIDTH) for name, code in columns
        ],
        columns={
            key: at
            for at, (name, code) in reversed(list(enumerate(columns)))
            for key in (name.strip(), code or "", f"#{at + 1}")
        },
        origins=origins,
        rows=_of_sheet(source, header, columns) if header and header_line else _of_records(source, columns),
        header_line=header_line or 1,
    )


def _safe_batches(source: Source, keeps_rows: bool) -> Iterator[tuple[Any, Batch, Batch]]:
    """Each chunk, its records, and those again with the marks that the copy needs to keep them closed."""
    judge = judge_of(source)
    judge = replace(judge, margins=tuple(each for each in judge.margins if not (keeps_rows and each.in_cells)))
    for chunk in source.chunks():
        batch = source.reader.batch(chunk)
        batch.cautions = judge.cautions(batch)
        yield chunk, batch, safe_copy(source.table, batch, standing_in(batch.cautions, ["margin"]), noted=True)


def _of_sheet(source: Source, header: Header, columns: Sequence[tuple[str, str | None]]) -> Iterator[Row]:
    """Every row that holds text, under its own number: titles, headings and footers too."""
    positions = {code or name.strip(): at for at, (name, code) in enumerate(columns)}
    width, records = len(columns), 0
    for chunk, batch, copy in _safe_batches(source, keeps_rows=True):
        block, notes = chunk.read(), closing_notes(copy)
        indexes = {line: index for index, line in enumerate(batch.lines)}
        edits: dict[int, dict[int, str]] = {}
        for (index, name), value in (batch.corrected | _differences(batch, copy)).items():
            if name in positions:
                edits.setdefault(index, {})[positions[name]] = value
        for line, row in zip(block.lines, block.rows, strict=True):
            cells = [*row[:width], *[""] * (width - len(row))]
            strays = list(row[len(header.names) :])
            if (index := indexes.get(line, -1)) >= 0:
                cells = [edits[index].get(at, text) for at, text in enumerate(cells)] if index in edits else cells
                yield Row(line, records + index + 1, cells, notes[index], strays)
            elif any(row):
                yield Row(line, None, cells, "", strays)
        records += len(batch)


def _differences(batch: Batch, copy: Batch) -> dict[tuple[int, str], str]:
    return {
        (index, code): new
        for code, values in copy.columns.items()
        if values is not batch.columns[code]
        for index, (old, new) in enumerate(zip(batch.columns[code], values, strict=True))
        if old != new
    }


def _of_records(source: Source, columns: Sequence[tuple[str, str | None]]) -> Iterator[Row]:
    """For a container that has no rows of its own: a header, and then the records."""
    filled = [(name, code) for name, code in source.headers if code and all(code != own for _, own in columns)]
    yield Row(1, None, [name for name, _ in columns], "", [name for name, _ in filled])
    records = 0
    for _, batch, copy in _safe_batches(source, keeps_rows=False):
        others = [*batch.extras, *batch.unread]
        cells = [copy.columns[code] if code else _taken(others, name, len(batch)) for name, code in columns]
        for index, note in enumerate(closing_notes(copy)):
            records += 1
            beyond = [copy.columns[code or ""][index] for _, code in filled]
            yield Row(records + 1, records, [values[index] for values in cells], note, beyond)


def _taken(others: list[tuple[str, Sequence[str]]], name: str, size: int) -> Sequence[str]:
    """The first column of that name, which then leaves the list: a name may stand twice."""
    at = next((at for at, (own, _) in enumerate(others) if own == name.strip()), None)
    return [""] * size if at is None else others.pop(at)[1]
