"""Reads the two kinds of markup that systems export under the name .xls: HTML and XML Spreadsheet 2003."""

import datetime
import re
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from lxml import etree

from mulu import limits
from mulu.errors import refusal
from mulu.formats.excel import cells
from mulu.formats.sheet import Chunk, ReadOptions, Row, Sheet, blocks, read_whole
from mulu.formats.text import encodings

SPREADSHEET_NAMESPACE = "urn:schemas-microsoft-com:office:spreadsheet"
_SS = f"{{{SPREADSHEET_NAMESPACE}}}"
_NAMED_FORMATS = dict.fromkeys(("Short Date", "Long Date", "Medium Date", "General Date"), "yyyy-mm-dd")
_BREAK = "\ufdd0"


def _chunks(rows: list[Row], merges: list[cells.Merge], sheet: Sheet) -> Iterator[Chunk]:
    return cells.filled_down(blocks(rows), merges)


def _span(text: str | None, default: int) -> int:
    digits = re.match(r"\s*([0-9]{1,7})", text or "")
    return int(digits[1]) if digits else default


def open_html(path: Path, options: ReadOptions) -> list[Sheet]:
    data = read_whole(path)
    declared = re.search(rb"charset\s*=\s*[\"']?([\w-]+)", data[:4096])
    encoding = encodings.text_encoding(path, options.encoding, declared and encodings.codec_name(declared[1].decode()))
    text = data.decode(encoding, encodings.ERRORS)
    parser = etree.HTMLParser(encoding="utf-8", remove_comments=True, no_network=True)
    root = etree.fromstring(text.encode("utf-8", "replace"), parser)
    if fatal := parser.error_log.filter_from_fatals():
        raise refusal("not-well-formed", line=fatal[0].line, cause=fatal[0].message)
    if len(re.findall("(?i)<table", text)) > len(re.findall("(?i)</table", text)):
        raise refusal("html-cut")
    tables = [] if root is None else [table for table in root.iter("table") if table.find(".//table") is None]
    if not tables:
        raise refusal("html-no-table")
    return [
        Sheet("html", encoding, partial(_chunks, *_html_rows(table)), str(number) if len(tables) > 1 else None)
        for number, table in enumerate(tables, 1)
    ]


def _html_text(cell: etree._Element) -> str:
    pieces = []
    for event, element in etree.iterwalk(cell, events=("start", "end")):
        if event == "start":
            pieces += [_BREAK] if element.tag in ("br", "p", "div") else []
            pieces += [] if element.tag in ("script", "style") else [element.text or ""]
        elif element is not cell:
            pieces.append(element.tail or "")
    flowed = re.sub(r" *[\t\r\n][ \t\r\n]*", " ", "".join(pieces)).strip(f" \xa0{_BREAK}")
    return re.sub(f" ?{_BREAK} ?", "\n", flowed)


def _html_rows(table: etree._Element) -> tuple[list[Row], list[cells.Merge]]:
    rows: list[Row] = []
    merges = []
    taken_until: dict[int, int] = {}
    for line, row in enumerate(table.iter("tr"), 1):
        values: list[str] = []
        column = 0
        for cell in row.iter("td", "th"):
            while taken_until.get(column, 0) >= line:
                column += 1
            cells.place(values, column, _html_text(cell), line)
            across, down = min(_span(cell.get("colspan"), 1), limits.COLUMNS) or 1, _span(cell.get("rowspan"), 1)
            if down > 1:
                merges.append(cells.Merge(line, line + down - 1, column))
                taken_until |= dict.fromkeys(range(column, column + across), line + down - 1)
            column += across
        if values:
            rows.append((line, values, []))
    return rows, merges


def spreadsheet_sheets(workbook: etree._Element, encoding: str) -> list[Sheet]:
    formats = {
        style.get(f"{_SS}ID"): _NAMED_FORMATS.get(code := each.get(f"{_SS}Format", ""), code)
        for style in workbook.iterfind(f"{_SS}Styles/{_SS}Style")
        for each in style.iterfind(f"{_SS}NumberFormat")
    }
    return [
        Sheet("xml-spreadsheet", encoding, partial(_chunks, *_spreadsheet_rows(sheet, formats)), _stated(sheet, "Name"))
        for sheet in workbook.iterfind(f"{_SS}Worksheet")
    ]


def _stated(element: etree._Element, name: str) -> str | None:
    return element.get(_SS + name) or element.get(name)


def _spreadsheet_rows(sheet: etree._Element, formats: dict[str | None, str]) -> tuple[list[Row], list[cells.Merge]]:
    column_styles: dict[int, str | None] = {}
    column = 0
    for each in sheet.iterfind(f"{_SS}Table/{_SS}Column"):
        first = _span(_stated(each, "Index"), column + 1)
        column = min(first + _span(_stated(each, "Span"), 0), limits.COLUMNS)
        column_styles |= dict.fromkeys(range(first, column + 1), _stated(each, "StyleID"))
    rows: list[Row] = []
    merges = []
    line = 0
    for row in sheet.iterfind(f"{_SS}Table/{_SS}Row"):
        line = _span(_stated(row, "Index"), line + 1)
        values: list[str] = []
        column = 0
        for cell in row.iterfind(f"{_SS}Cell"):
            column = _span(_stated(cell, "Index"), 0) or column + 1
            code = formats.get(_stated(cell, "StyleID") or _stated(row, "StyleID") or column_styles.get(column), "")
            for data in cell.iterfind(f"{_SS}Data"):
                cells.place(values, column - 1, _spreadsheet_text(data, code), line)
            if down := _span(_stated(cell, "MergeDown"), 0):
                merges.append(cells.Merge(line, line + down, column - 1))
            column += _span(_stated(cell, "MergeAcross"), 0)
        if values:
            rows.append((line, values, []))
        line += _span(_stated(row, "Span"), 0)
    return rows, merges


def _spreadsheet_text(data: etree._Element, code: str) -> str:
    text, kind = "".join(data.itertext()), _stated(data, "Type")
    try:
        # Digits that the file holds as text are whole, though Excel would round them.
        if kind == "Number" and not (text.isdigit() and (len(text) > 15 or text.startswith("0"))):
            return cells.number_text(float(text), code, False)
        if kind == "DateTime":
            moment = datetime.datetime.fromisoformat(text).replace(tzinfo=None)
            return f"{moment:%H:%M:%S}" if text.startswith("1899-12-31") else cells.moment_text(moment, code)
    except ValueError:
        return text
    return {"1": "TRUE", "0": "FALSE"}.get(text, text) if kind == "Boolean" else text
