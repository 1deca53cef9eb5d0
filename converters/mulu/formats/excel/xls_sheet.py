"""The cells of one XLS sheet. Records that say nothing about a value are passed over, however odd they are."""

import struct
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache

from mulu.errors import refusal
from mulu.findings import found
from mulu.formats.excel.biff import Code, Cursor, Record, records, rk_number
from mulu.formats.excel.cells import OWN_AUTHOR, Contents, Merge, Note, page_texts, shape_notes
from mulu.formats.excel.shown import Shown, damaged, formula_result, number_shown, text_shown
from mulu.formats.excel.struck import without_struck
from mulu.messages import say

_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}
_FORMULAS = frozenset({Code.FORMULA, 0x0206, 0x0406})
_CELLS = _FORMULAS | {Code.SHARED_LABEL, Code.LABEL, Code.RICH_LABEL, Code.NUMBER, Code.RK, Code.BOOLEAN_OR_ERROR}
_BEFORE_RESULT = frozenset({0x0221, 0x0236, 0x04BC, Code.CONTINUE})
"""What may stand between a formula and its text."""
_ANCHOR = b"\x10\xf0\x12\0\0\0"
_SHAPES = {0x05: "Chart", 0x08: "Picture", 0x0B: "Checkbox", 0x0C: "Radio", 0x12: "List", 0x14: "Drop"}
_COMMENT, _FILTER_BUTTON = 0x19, 0x100


@dataclass
class Book:
    """What all sheets share. `encoding` is None from Excel 97 on, and `formats` are by style."""

    stream: bytes
    encoding: str | None
    strings: list[str] = field(default_factory=list)
    formats: dict[int, str] = field(default_factory=dict)
    from_1904: bool = False
    struck_fonts: set[int] = field(default_factory=set)
    struck_styles: set[int] = field(default_factory=set)
    calculated: bool = False
    """Whether it names the spreadsheet that worked out its formulas."""


@dataclass
class _Shape:
    kind: int
    flags: int
    anchor: bytes
    text: str = ""


def _own_records(book: Book, start: int, name: str) -> Iterator[Record]:
    """Without those of the charts inside it."""
    depth = 0
    for record in records(book.stream, start):
        if record.code == Code.BOF:
            if depth and record.data[2:4] == b"\x10\0":
                return  # the next sheet, after one that lacks its end
            depth += 1
        elif record.code == Code.EOF and not (depth := depth - 1):
            return
        elif depth == 1:
            yield record
    raise refusal("damaged-workbook", cause=say("sheet-broken", name=name))


def read_sheet(book: Book, start: int, name: str) -> Contents:
    reader = _Reader(book)
    for record in _own_records(book, start, name):
        if record.code in _CELLS or record.code == Code.MULTIPLE_RK:
            if len(record.data) < 4:
                raise refusal("damaged-workbook", cause=say("sheet-broken", name=name))
            reader.read_cells(record)
        else:
            with suppress(struct.error, EOFError):
                reader.read_overlay(record)
    return reader.finished()


class _Reader:
    def __init__(self, book: Book) -> None:
        self._book, self._contents = book, Contents()
        self._shapes: list[_Shape] = []
        self._comments: dict[int, _Shape] = {}
        self._anchor = b""
        self._calculated = book.calculated
        self._number, self._text = lru_cache(4096)(number_shown), lru_cache(4096)(text_shown)

    def read_cells(self, record: Record) -> None:
        row, column = struct.unpack_from("<HH", record.data)
        if record.code == Code.MULTIPLE_RK:
            for index in range((len(record.data) - 4) // 6):
                style, packed = struct.unpack_from("<H4s", record.data, 4 + 6 * index)
                cell = self._number(rk_number(packed), self._book.formats.get(style, ""), self._book.from_1904)
                self._put(row, column + index, cell, style)
            return
        try:
            cell = self._cell(record)
        except (struct.error, EOFError, IndexError):
            cell = damaged()
        if record.code in _FORMULAS:
            cell = formula_result(cell, "=", record.data[6:14] == bytes(8), self._calculated)
        self._put(row, column, cell, int.from_bytes(record.data[4:6], "little"))

    def _put(self, row: int, column: int, cell: Shown, style: int) -> None:
        if self._book.struck_fonts:
            cell = without_struck(cell, style in self._book.struck_styles)
        self._contents.put(row + 1, column, cell)

    def _cell(self, record: Record) -> Shown:
        book, (_, kind, data) = self._book, record
        code = book.formats.get(data[4] | data[5] << 8, "")
        if kind == Code.SHARED_LABEL:
            return self._text(book.strings[struct.unpack_from("<I", data, 6)[0]], code)
        if kind == Code.RICH_LABEL:
            return text_shown(Cursor(book.stream, record, 6).rich_text(book.encoding, book.struck_fonts), code)
        if kind == Code.LABEL:
            return text_shown(Cursor(book.stream, record, 6).text(2, book.encoding), code)
        if kind == Code.RK:
            return self._number(rk_number(struct.unpack_from("4s", data, 6)[0]), code, book.from_1904)
        if kind == Code.BOOLEAN_OR_ERROR:
            return logical(data[6], is_error=bool(data[7]))
        if kind == Code.NUMBER or data[12:14] != b"\xff\xff":
            return self._number(struct.unpack_from("<d", data, 6)[0], code, book.from_1904)
        if data[6]:
            return Shown("") if data[6] == 3 else logical(data[8], is_error=data[6] == 2)
        for result in records(book.stream, record.start + 4 + len(data)):
            if result.code == Code.FORMULA_TEXT:
                return text_shown(Cursor(book.stream, result).text(2, book.encoding), code)
            if result.code not in _BEFORE_RESULT:
                break
        return Shown("=", found("cell.formula", value="="))

    def read_overlay(self, record: Record) -> None:
        book, (_, kind, data) = self._book, record
        if kind == Code.MERGES:
            for at in range(2, len(data) - 7, 8):
                top, bottom, left, right = struct.unpack_from("<4H", data, at)
                self._contents.merges.append(Merge(top + 1, bottom + 1, left, right - left + 1))
        elif kind in (Code.PAGE_HEADER, Code.PAGE_FOOTER) and data:
            text = Cursor(book.stream, record).text(1 if book.encoding else 2, book.encoding)
            self._contents.page_texts += page_texts(text)
        elif kind == Code.UNCALCULATED:
            self._calculated = False
        elif kind == Code.NOTE:
            self._read_comment(record)
        elif kind in (Code.DRAWING, Code.CONTINUE) and _ANCHOR in data:
            self._anchor = data.rpartition(_ANCHOR)[2]
        elif kind == Code.OBJECT and not book.encoding:
            shape_kind, number, flags = struct.unpack_from("<3H", data, 4)
            self._shapes.append(_Shape(shape_kind, flags, self._anchor))
            if shape_kind == _COMMENT:
                self._comments[number] = self._shapes[-1]
        elif kind == Code.OBJECT_TEXT and self._shapes and (count := struct.unpack_from("<H", data, 10)[0]):
            self._shapes[-1].text = Cursor(book.stream, record, len(data)).characters(count, wide=0)

    def _read_comment(self, record: Record) -> None:
        book = self._book
        row, column = struct.unpack_from("<HH", record.data)
        if book.encoding:
            self._contents.notes.append(Note(row + 1, column, record.data[6:].decode(book.encoding, "replace")))
        elif shape := self._comments.get(struct.unpack_from("<H", record.data, 6)[0]):
            with suppress(EOFError):
                if Cursor(book.stream, record, 8).text(2) == OWN_AUTHOR:
                    return
            self._contents.notes.append(Note(row + 1, column, shape.text))

    def finished(self) -> Contents:
        for shape in self._shapes:
            if shape.kind != _COMMENT and not shape.flags & _FILTER_BUTTON and len(shape.anchor) >= 16:
                left, top, right, bottom = struct.unpack_from("<2xH2xH2xH2xH", shape.anchor)
                label = shape.text or _SHAPES.get(shape.kind, "Shape")
                self._contents.notes += shape_notes(range(top + 1, bottom + 2), (left + right) // 2, label)
        return self._contents


def logical(value: int, is_error: bool) -> Shown:
    return Shown(_ERRORS.get(value, "#N/A") if is_error else "TRUE" if value else "FALSE")
