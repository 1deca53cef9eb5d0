"""Reads XML Spreadsheet 2003, which systems export under the name .xls."""

import datetime
from collections.abc import Iterator

from lxml import etree

from mulu import limits
from mulu.findings import found
from mulu.formats.excel import cells
from mulu.formats.excel.shown import Shown, formula_result, moment_shown, number_shown, text_shown
from mulu.formats.excel.struck import mark, without_struck
from mulu.formats.sheet import Chunk, Row, Sheet, blocks
from mulu.formats.xml.attributes import count

SPREADSHEET_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{SPREADSHEET_NAMESPACE}}}"


def spreadsheet_sheets(workbook: etree._Element, encoding: str) -> list[Sheet]:
    formats = {
        style.get(f"{_SS}ID"): each.get(f"{_SS}Format", "")
        for style in workbook.iterfind(f"{_SS}Styles/{_SS}Style")
        for each in style.iterfind(f"{_SS}NumberFormat")
    }
    struck: set[str | None] = set()
    for style in workbook.iterfind(f"{_SS}Styles/{_SS}Style"):
        font = style.find(f"{_SS}Font")
        if _stated(style, "Parent") in struck if font is None else _stated(font, "StrikeThrough") == "1":
            struck.add(_stated(style, "ID") or "")
    return [
        Sheet("xml-spreadsheet", encoding, _Worksheet(sheet, formats, struck).chunks, _stated(sheet, "Name"))
        for sheet in workbook.iterfind(f"{_SS}Worksheet")
    ]


def _stated(element: etree._Element, name: str) -> str | None:
    return element.get(_SS + name) or element.get(name)


class _Worksheet:
    def __init__(self, sheet: etree._Element, formats: dict[str | None, str], struck: set[str | None]) -> None:
        self._formats, self._struck = formats, struck
        self._column_styles: dict[int, str | None] = {}
        self._merges: list[cells.Merge] = []
        self._notes: list[cells.Note] = []
        self._rows: list[Row] = []
        column = line = 0
        for each in sheet.iterfind(f"{_SS}Table/{_SS}Column"):
            first = count(_stated(each, "Index"), column + 1)
            column = min(first + count(_stated(each, "Span"), 0), limits.COLUMNS)
            self._column_styles |= dict.fromkeys(range(first, column + 1), _stated(each, "StyleID"))
        for row in sheet.iterfind(f"{_SS}Table/{_SS}Row"):
            line = count(_stated(row, "Index"), line + 1)
            self._read(row, line)
            line += count(_stated(row, "Span"), 0)

    def chunks(self, sheet: Sheet) -> Iterator[Chunk]:
        return cells.filled_down(blocks(self._rows), self._merges, self._notes)

    def _read(self, element: etree._Element, line: int) -> None:
        row: Row = line, [], []
        column = 0
        for cell in element.iterfind(f"{_SS}Cell"):
            column = count(_stated(cell, "Index"), 0) or column + 1
            style = _stated(cell, "StyleID") or _stated(element, "StyleID") or self._column_styles.get(column)
            for child in cell:
                if child.tag == f"{_SS}Data":
                    shown = _shown(child, self._formats.get(style, ""))
                    if formula := _stated(cell, "Formula"):
                        shown = formula_result(shown, formula, child.text == "0" and _stated(child, "Type") == "Number")
                    cells.put(row, column - 1, without_struck(shown, style in self._struck))
                elif _stated(child, "Author") != cells.OWN_AUTHOR:
                    self._notes.append(cells.Note(line, column - 1, "".join(child.itertext())))
            if not len(cell) and (formula := _stated(cell, "Formula")):
                cells.put(row, column - 1, Shown(formula, found("cell.formula", value=formula)))
            down, across = count(_stated(cell, "MergeDown"), 0), count(_stated(cell, "MergeAcross"), 0)
            if down or across:
                self._merges.append(cells.Merge(line, line + down, column - 1, across + 1))
            column += across
        if row[1] or row[2]:
            self._rows.append(row)


def _marked(element: etree._Element, struck: bool = False) -> str:
    """Text in several fonts is written as HTML, and then takes nothing from its cell's font."""
    struck = struck or etree.QName(element).localname == "S"
    inner = "".join(_marked(child, struck) + mark(struck) + (child.tail or "") for child in element)
    return mark(struck) + (element.text or "") + inner


def _shown(data: etree._Element, code: str) -> Shown:
    text, kind = _marked(data) if len(data) else data.text or "", _stated(data, "Type")
    try:
        # Digits that the file holds as text are whole, though Excel would round them.
        if kind == "Number" and not (text.isdigit() and (len(text) > 15 or (text[0] == "0" and len(text) > 1))):
            return number_shown(float(text), code)
        if kind == "DateTime":
            return moment_shown(datetime.datetime.fromisoformat(text).replace(tzinfo=None), code)
    except ValueError:
        return Shown(text)
    if kind == "Boolean":
        return Shown({"1": "TRUE", "0": "FALSE"}.get(text, text))
    return text_shown(text, code) if kind == "String" else Shown(text)
