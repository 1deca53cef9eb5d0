"""Decodes a piece of an XLSX sheet, with what faster libraries hide: number formats, errors and unsaved formulas."""

import datetime
import re
import struct
from dataclasses import dataclass, replace
from functools import cache, partial
from pathlib import Path

from lxml import etree

from mulu.errors import refusal
from mulu.findings import found
from mulu.formats.excel import cells, markup
from mulu.formats.excel.shown import (
    Shown,
    changes_text,
    damaged,
    formula_result,
    moment_shown,
    number_shown,
    text_shown,
)
from mulu.formats.excel.strings import SharedStrings, marked_text, parse_leniently, shared_strings, unescaped
from mulu.formats.excel.struck import has_marks, without_struck
from mulu.formats.excel.xlsx_notes import column_index
from mulu.formats.sheet import Block, Row, block_of
from mulu.formats.xml.stream import Piece, needs_care, plain_text

_ROW_ATTRIBUTES = r'(?: [\w:]+="[^"<&]*")*+'
_EMPTY_ROW = re.compile(f"<row{_ROW_ATTRIBUTES}/>")
_PLAIN = re.compile(
    r'<c r="([A-Z]{1,2})[0-9]+"(?: s="([0-9]+)")?(?: t="([a-zA-Z]+)")?'
    r'(?:><v>([^<&>\r]*)</v></c>|/>|><is><t(?: xml:space="preserve")?>([^<]*)</t></is></c>|></c>)'
    rf'|<row r="([0-9]+)"{_ROW_ATTRIBUTES}>|(</row>|{_EMPTY_ROW.pattern}|.+)',
    re.DOTALL,
)
_NOT_BARE = re.compile(r"[_&\r\]]")
_COLUMNS = {markup.letters(column): column for column in range(26 * 27)}
_NUMBERED_ROW = re.compile(rb'<row r="([0-9]{1,9})"')
_BAD_VALUE = (ValueError, OverflowError, struct.error)


@dataclass(frozen=True)
class XlsxChunk:
    """`formats` and `struck` are by style, as a cell spells it; "" is that of a cell without one."""

    piece: Piece
    rows_before: int
    strings: Path
    formats: dict[str, str]
    from_1904: bool
    has_pictures: bool
    struck: frozenset[str]
    calculated: bool

    @property
    def last_line(self) -> int | None:
        last = _NUMBERED_ROW.match(self.piece.body, max(0, self.piece.body.rfind(b"<row")))
        return int(last[1]) if last else None

    def read(self) -> Block:
        try:
            return self.plain()
        except _BAD_VALUE:
            return self.parsed()

    def plain(self) -> Block:
        """A shortcut for cells as Excel, WPS and LibreOffice write them. Raises ValueError for any others."""
        body = self.piece.plain_body()
        if self.has_pictures or "DISPIMG" in body:
            raise ValueError
        block = Block()
        values: list[str] | None = None
        codes = set(filter(changes_text, set(self.formats.values())))
        decorated = {style for style, code in self.formats.items() if code in codes} | self.struck
        escapes = "_x" in body or needs_care(body)
        with shared_strings(self.strings) as strings:
            shown = cache(partial(self._value, strings=strings))
            for letters, style, kind, value, inline, line, other in _PLAIN.findall(body):
                if letters and values is not None:
                    column = _COLUMNS[letters]
                    if kind == "s" and value and style not in decorated:
                        text = strings[value]
                    elif inline and style not in decorated:
                        text = unescaped(plain_text(inline)) if escapes and _NOT_BARE.search(inline) else inline
                    elif value or inline:
                        if style in self.struck:
                            raise ValueError
                        text, fault = shown(value, kind, style) if value else shown(plain_text(inline), "str", style)
                        if fault:
                            block.faults.append((column, replace(fault, record=len(block.rows) - 1)))
                    else:
                        continue
                    if column == len(values) and text.strip():
                        values.append(text)
                    elif column < len(values):
                        raise ValueError
                    else:
                        cells.place(values, column, text, block.lines[-1])
                elif line and values is None:
                    block.lines.append(int(line))
                    block.rows.append(values := [])
                elif other == "</row>" and values is not None:
                    values = None
                elif not _EMPTY_ROW.fullmatch(other) or values is not None:
                    raise ValueError
        if values is not None or has_marks("".join(strings.values())):
            raise ValueError
        faulty = {fault.record for _, fault in block.faults}
        kept = [index for index, row in enumerate(block.rows) if row or index in faulty]
        return block if len(kept) == len(block.rows) else block.keeping(kept)

    def parsed(self) -> Block:
        rows = []
        line = self.rows_before
        with shared_strings(self.strings) as strings:
            for element in parse_leniently(self.piece).iterfind("{*}sheetData/{*}row"):
                try:
                    line = int(element.get("r") or line + 1)
                    row = self._row(element, line, strings)
                except ValueError as error:
                    raise refusal("damaged-row", row=line) from error
                if row[1] or row[2]:
                    rows.append(row)
        return block_of(rows)

    def _row(self, element: etree._Element, line: int, strings: SharedStrings) -> Row:
        row: Row = line, [], []
        column = -1
        for cell in element.iterchildren("{*}c"):
            letters = cell.get("r", "").strip("$0123456789 ")
            column = column_index(letters) if letters else column + 1
            if len(cell):
                cells.put(row, column, without_struck(self._cell(cell, strings), cell.get("s", "") in self.struck))
        return row

    def _cell(self, cell: etree._Element, strings: SharedStrings) -> Shown:
        content = {str(child.tag).rpartition("}")[2]: child for child in cell}
        kind, style = cell.get("t", ""), cell.get("s", "")
        if "is" in content:
            return text_shown(marked_text(content["is"], bool(self.struck)), self.formats.get(style, ""))
        value = content["v"].text if "v" in content else None
        formula = f"={content['f'].text or ''}" if "f" in content else ""
        if formula and value is None and not (kind == "str" and "v" in content):
            return Shown(formula, text_shown(formula, "").fault or found("cell.formula", value=formula))
        try:
            shown = Shown("") if value is None else self._value(value, kind, style, strings)
        except _BAD_VALUE:
            return damaged("" if kind == "s" else value or "")
        is_zero = kind in ("", "n", "str") and value in ("0", "0.0")
        return formula_result(shown, formula, is_zero, self.calculated) if formula else shown

    def _value(self, value: str, kind: str, style: str, strings: SharedStrings) -> Shown:
        code = self.formats.get(style, "")
        if kind in ("", "n"):
            return number_shown(float(value), code, self.from_1904) if value.strip() else Shown("")
        if kind == "d" and value[4:5] == "-":
            return moment_shown(datetime.datetime.fromisoformat(value).replace(tzinfo=None), code)
        if kind == "b":
            return Shown("TRUE" if value.strip().lower() in ("1", "true") else "FALSE")
        if kind == "e":
            return Shown(value)
        return text_shown(strings[value] if kind == "s" else unescaped(value), code)
