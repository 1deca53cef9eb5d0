"""Writes dBase III tables in GB18030, and FoxPro 2 tables where a value needs a memo."""

import datetime
import pickle
import re
import struct
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from itertools import compress, repeat
from pathlib import Path
from typing import Any, BinaryIO

from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.formats.dbf.memo import MemoWriter
from mulu.formats.dbf.values import NO, YES
from mulu.formats.layout import Cells, Layout, OutColumn, StreamWriter
from mulu.formats.text.encodings import GB

WIDEST = 254
"""A wider text column needs Clipper's trick, which other readers silently misread."""
_GBK_MARK = 0x7A
_MEMO_WIDTH = 10
_FOXPRO_LIMIT = 2**31
_SIZE_LIMIT = 2**32
_LOGICAL = {YES: b"T", NO: b"F", "": b" "}
_NUMBER = re.compile("-?[0-9]*")


def holds(column: OutColumn, value: str) -> bool:
    """Whether the value is of the column's type. Its width is another matter."""
    return value in _LOGICAL if column.type == "L" else column.type != "N" or bool(_NUMBER.fullmatch(value))


def _standard(layout: Layout) -> list[OutColumn]:
    return [column._replace(width=min(column.width, WIDEST)) for column in layout.columns]


def _padded(column: OutColumn, value: str) -> bytes:
    """Too long if it does not fit."""
    if column.type == "L":
        return _LOGICAL.get(value, b"??")
    data = value.encode(GB, "replace")
    if column.type == "N":
        return data.rjust(column.width) if holds(column, value) else bytes(column.width + 1)
    return data.ljust(column.width)


def _padded_column(column: OutColumn, values: Sequence[str]) -> Iterable[bytes]:
    distinct = set(values)
    if column.type == "C" and 4 * len(distinct) > len(values):
        encoded = "\0".join(values).encode(GB, "replace").split(b"\0")
        if len(encoded) == len(values):
            return map(bytes.ljust, encoded, repeat(column.width))
    return map({value: _padded(column, value) for value in distinct}.__getitem__, values)


def _header(columns: Sequence[OutColumn], count: int, day: datetime.date) -> bytes:
    version = 0xF5 if any(column.type == "M" for column in columns) else 0x03
    sizes = 33 + 32 * len(columns), 1 + sum(column.width for column in columns)
    parts = [struct.pack("<4BIHH17xB2x", version, day.year - 1900, day.month, day.day, count, *sizes, _GBK_MARK)]
    offset = 1
    for column in columns:
        name = column.name.encode(GB)[:10].decode(GB, "ignore").encode(GB)
        parts.append(struct.pack("<11scIB15x", name, column.type.encode(), offset * (version == 0xF5), column.width))
        offset += column.width
    return b"".join(parts) + b"\r"


class DbfWriter(StreamWriter):
    """Records go straight to the file. Should one not fit, the table is laid out again at the end."""

    def __init__(self, path: Path, layout: Layout, day: datetime.date | None = None) -> None:
        self._columns = _standard(layout)
        self._needed = list(self._columns)
        self._day = day or datetime.date.today()
        self._misfits: BinaryIO | None = None
        self._record_size = 1 + sum(column.width for column in self._columns)
        super().__init__(path, layout)

    @staticmethod
    def encode(layout: Layout, columns: Cells) -> list[Any]:
        """A record's bytes, or its values if they do not fit the standard's columns."""
        if not (count := len(columns[0]) if columns else 0):
            return []
        standard = _standard(layout)
        # Neighbouring columns that have one value throughout are one piece.
        pieces: list[Iterable[bytes]] = []
        alike = b" "
        for column, values in zip(standard, columns, strict=True):
            if values.count(values[0]) == count:
                alike += _padded(column, values[0])
            else:
                if alike:
                    pieces.append(repeat(alike, count))
                pieces.append(_padded_column(column, values))
                alike = b""
        records: list[Any] = list(map(b"".join, zip(*pieces, repeat(alike, count), strict=True)))
        size = 1 + sum(column.width for column in standard)
        for index in compress(range(count), map(size.__ne__, map(len, records))):
            records[index] = tuple(values[index] for values in columns)
        return records

    def head(self) -> bytes:
        return _header(self._columns, 0, self._day)

    def write(self, records: list[Any]) -> None:
        for index, record in enumerate(records):
            if isinstance(record, tuple):
                self._misfits = self._misfits or self.path.with_name("misfits").open("w+b")
                pickle.dump(record, self._misfits)
                self._needed = list(map(_widened, self._needed, record))
                records[index] = b"!".ljust(self._record_size)
        super().write(records)
        self._check_size(self.file)

    def _check_size(self, file: BinaryIO) -> None:
        if file.tell() >= _SIZE_LIMIT:
            raise refusal("dbf-too-large", limit=_SIZE_LIMIT >> 30)

    def finish(self) -> list[Remark]:
        if self._misfits:
            self._lay_out_again(self._misfits)
        else:
            self.file.write(b"\x1a")
            self.file.seek(0)
            self.file.write(_header(self._columns, self.count, self._day))
        self.close()
        self.path.with_name("misfits").unlink(missing_ok=True)
        findings = [
            found("dbf.widened", field=new.name, old=f"{old.type}({old.width})", new=f"{new.type}({new.width})")
            for old, new, stated in zip(self._columns, self._needed, self.layout.columns, strict=True)
            if new != old and stated.width <= WIDEST
        ]
        return findings + [found("dbf.size")] * (self.path.stat().st_size >= _FOXPRO_LIMIT)

    def _values(self, misfits: BinaryIO) -> Iterator[Sequence[str]]:
        layout = struct.Struct("1s" + "".join(f"{column.width}s" for column in self._columns))
        logicals = {data: value for value, data in _LOGICAL.items()}
        self.file.seek(len(self.head()))
        misfits.seek(0)
        for _ in range(self.count):
            flag, *cells = layout.unpack(self.file.read(layout.size))
            yield (
                pickle.load(misfits)
                if flag == b"!"
                else [
                    logicals[cell]
                    if column.type == "L"
                    else (cell.lstrip if column.type == "N" else cell.rstrip)(b" ").decode(GB)
                    for column, cell in zip(self._columns, cells, strict=True)
                ]
            )

    def _lay_out_again(self, misfits: BinaryIO) -> None:
        again = self.path.with_name("widened")
        with ExitStack() as stack:
            file = stack.enter_context(again.open("wb"))
            memos = None
            if any(column.type == "M" for column in self._needed):
                memos = MemoWriter(stack.enter_context(memo_path(self.path).open("wb")))
            file.write(_header(self._needed, self.count, self._day))
            for values in self._values(misfits):
                cells = [
                    b"%10d" % memos.add(value.encode(GB, "replace"))
                    if memos and column.type == "M" and value
                    else _padded(column, value)
                    for column, value in zip(self._needed, values, strict=True)
                ]
                file.write(b" " + b"".join(cells))
                self._check_size(file)
            file.write(b"\x1a")
            if memos:
                memos.finish()
        self.file.close()
        again.replace(self.path)

    def close(self) -> None:
        if self._misfits:
            self._misfits.close()
        super().close()


def memo_path(path: Path) -> Path:
    return path.with_suffix(".FPT" if path.suffix.isupper() else ".fpt")


def _widened(column: OutColumn, value: str) -> OutColumn:
    if column.type == "M" or len(_padded(column, value)) == column.width:
        return column
    size = len(value.encode(GB, "replace"))
    if size > WIDEST:
        return OutColumn(column.name, "M", _MEMO_WIDTH)
    if column.type == "N" and holds(column, value) and size <= 18:
        return column._replace(width=size)
    return OutColumn(column.name, "C", max(size, column.width, 2 * (column.type == "L")))
