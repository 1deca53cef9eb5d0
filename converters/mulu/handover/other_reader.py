"""Reads a DBF with the `dbf` package, which shares no code with mulu's own reader or writer."""

import glob
from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import accumulate
from pathlib import Path
from typing import Any

from mulu.formats.dbf.values import NO, YES
from mulu.formats.sheet import BATCH_RECORDS
from mulu.formats.text.encodings import GB
from mulu.running.workers import Workers

Row = tuple[str, ...]

_EVERY_BYTE = "cp437"
_HEADER_SIZE = slice(8, 10)


def dbf_rows(workers: Workers, path: Path, codes: Sequence[str], expected: int) -> Iterator[Row]:
    """Up to one more than are `expected`, so that a surplus shows."""
    numbers = range(expected + 1)
    calls = ((path, codes, numbers[start : start + BATCH_RECORDS]) for start in numbers[::BATCH_RECORDS])
    for rows in workers.map(_rows, calls):
        yield from rows


def _rows(path: Path, codes: Sequence[str], numbers: range) -> list[Row]:
    try:
        return _decoded(path, codes, numbers, None)
    except UnicodeDecodeError:
        # A DBF can declare no more than GBK, and rarer characters are written whole: so the bytes are fetched as such.
        return _decoded(path, codes, numbers, _EVERY_BYTE)


def _as_text(value: object, codepage: str | None) -> str:
    if isinstance(value, str):
        return (value.encode(codepage).decode(GB) if codepage else value).rstrip(" ")
    return "" if value is None else YES if value is True else NO if value is False else str(value)


def _decoded(path: Path, codes: Sequence[str], numbers: range, codepage: str | None) -> list[Row]:
    """The package is slow and most cells repeat, so it is asked once for each distinct cell of a column."""
    import dbf

    # It takes the name for a pattern.
    with closing(dbf.Table(glob.escape(str(path)), codepage=codepage).open(dbf.READ_ONLY)) as table:
        numbers = range(numbers.start, min(numbers.stop, len(table)))
        records = [table[number] for number in numbers]
        cells = _cells(path, table, numbers)
        columns = []
        for code in codes:
            column = cells[code.upper()]
            examples = dict(zip(column, records, strict=True))
            values = {cell: _as_text(record[code], codepage) for cell, record in examples.items()}
            columns.append(list(map(values.__getitem__, column)))
    return list(zip(*columns, strict=True))


def _cells(path: Path, table: Any, numbers: range) -> dict[str, list[bytes]]:
    """Each column's bytes, cut where the package says that its columns are."""
    size, names = table.record_length, table.field_names
    with path.open("rb") as file:
        file.seek(int.from_bytes(file.read(32)[_HEADER_SIZE], "little") + numbers.start * size)
        records = [file.read(size) for _ in numbers]
    edges = list(accumulate((table.field_info(name).length for name in names), initial=1))
    return {
        name.upper(): [record[start:end] for record in records]
        for name, start, end in zip(names, edges, edges[1:], strict=False)
    }
