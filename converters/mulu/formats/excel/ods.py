"""Reads OpenDocument spreadsheets, packed or flat.

All sheets stand in one document, so it is read once, and their rows wait in the scratch folder.
"""

import pickle
import tempfile
from bisect import bisect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from lxml import etree

from mulu import limits
from mulu.errors import refusal
from mulu.formats.excel import cells
from mulu.formats.excel.ods_cells import (
    DRAW,
    FORM,
    OFFICE,
    STYLE,
    STYLE_TAGS,
    TABLE,
    Styles,
    cell_shown,
    count,
    paragraphs,
    plain_string,
)
from mulu.formats.excel.ods_shapes import Floating, floating, shape_text, size_of
from mulu.formats.excel.package import Package
from mulu.formats.excel.shown import text_shown
from mulu.formats.sheet import BATCH_RECORDS, Block, Chunk, ReadOptions, Row, Sheet, block_of
from mulu.formats.xml.stream import PARSER_OPTIONS, Document, ill_formed

_TABLE, _ROW, _COLUMN = f"{TABLE}table", f"{TABLE}table-row", f"{TABLE}table-column"
_SHAPES, _MASTER_PAGE = f"{TABLE}shapes", f"{STYLE}master-page"
_STYLE_NAME, _DEFAULT_STYLE = f"{TABLE}style-name", f"{TABLE}default-cell-style-name"
_AUTHOR = "{http://purl.org/dc/elements/1.1/}creator"
_FEED_BYTES = 2**16
_ROW_COST = 256
"""Counted for each repeat of a row besides its text, since even the shortest is checked as a record."""


def open_ods(package: Package, options: ReadOptions) -> list[Sheet]:
    if "META-INF/manifest.xml" in package and b"encryption-data" in package.whole("META-INF/manifest.xml"):
        raise refusal("encrypted")
    if "content.xml" not in package:
        raise refusal("compressed", kind="ZIP")
    reader = _Reader(options)
    if "styles.xml" in package:
        for style in package.document("styles.xml").whole().iter(_MASTER_PAGE, *STYLE_TAGS):
            reader.read_style(style)
    return reader.sheets(package.document("content.xml"))


def open_flat_ods(document: Callable[[], Document], options: ReadOptions) -> list[Sheet]:
    return _Reader(options).sheets(document())


def _elements(document: Document, *tags: str) -> Iterator[Any]:
    """Each as it ends."""
    parser = etree.XMLPullParser(("end",), tag=tags, **PARSER_OPTIONS)
    waiting = 0
    try:
        for piece in document.pieces():
            for start in range(0, len(piece), _FEED_BYTES):
                parser.feed(data := piece[start : start + _FEED_BYTES])
                waiting += len(data)
                for _, element in parser.read_events():
                    waiting = 0
                    yield element
                if waiting > limits.RECORD_BYTES:
                    raise refusal("too-large", limit=limits.RECORD_BYTES >> 20)
        parser.close()
    except etree.XMLSyntaxError as error:
        raise ill_formed(error) from error


@dataclass
class _Table:
    spool: Path
    line: int = 0
    column_styles: list[str] = field(default_factory=list)
    pending: list[Row] = field(default_factory=list)
    batches: int = 0
    merges: list[cells.Merge] = field(default_factory=list)
    notes: list[cells.Note] = field(default_factory=list)
    shapes: list[Floating] = field(default_factory=list)
    """Those below `depth`, the lowest first."""
    depth: float = 0
    right_edges: list[float] = field(default_factory=list)

    def add_columns(self, repeats: int, width: float, style: str) -> None:
        for _ in range(min(repeats, limits.COLUMNS - len(self.column_styles))):
            self.column_styles.append(style)
            self.right_edges.append(sum(self.right_edges[-1:]) + width)

    def pass_rows(self, repeats: int, height: float) -> None:
        top, self.depth = self.depth, self.depth + repeats * height
        while self.shapes and self.shapes[-1].y < self.depth:
            y, x, text = self.shapes.pop()
            line = self.line + 1 + int((y - top) / (height or 1))
            self.notes.append(cells.Note(line, bisect(self.right_edges, x), text))
        self.line += repeats

    def add(self, row: Row) -> None:
        self.pending.append(row)
        if len(self.pending) == BATCH_RECORDS:
            self.flush()

    def flush(self) -> None:
        with self.spool.open("ab") as file:
            pickle.dump(block_of(self.pending), file)
        self.pending, self.batches = [], self.batches + 1

    def chunks(self, sheet: Sheet) -> Iterator[Chunk]:
        return cells.filled_down(self._blocks(sheet), self.merges, self.notes)

    def _blocks(self, sheet: Sheet) -> Iterator[Block]:
        with self.spool.open("rb") as file:
            for index in range(self.batches):
                sheet.progress = index / self.batches
                yield pickle.load(file)


class _Reader:
    def __init__(self, options: ReadOptions) -> None:
        self.styles = Styles()
        self._folder = Path(tempfile.mkdtemp(dir=options.scratch))
        self._table = _Table(self._folder / "0")
        self._labels: dict[str | None, str] = {}
        self._sizes: dict[str | None, float] = {}
        self._pages: dict[str | None, str | None] = {}
        self._page_texts: dict[str | None, list[str]] = {}
        self._repeated = 0

    def read_style(self, style: etree._Element) -> None:
        name = style.get(f"{STYLE}name")
        if style.tag == _MASTER_PAGE:
            shown = (each for each in style if each.get(f"{STYLE}display") != "false")
            self._page_texts[name] = [text for each in shown for part in (each, *each) if (text := paragraphs(part))]
        else:
            self.styles.read(style)
            self._sizes[name], self._pages[name] = size_of(style), style.get(f"{STYLE}master-page-name")

    def sheets(self, document: Document) -> list[Sheet]:
        sheets: list[Sheet] = []
        for element in _elements(document, _TABLE, _ROW, _COLUMN, _SHAPES, f"{FORM}form", _MASTER_PAGE, *STYLE_TAGS):
            if element.tag in STYLE_TAGS or element.tag == _MASTER_PAGE:
                self.read_style(element)
            elif element.tag == f"{FORM}form":
                self._labels |= {each.get(f"{FORM}id"): each.get(f"{FORM}label", "") for each in element}
            elif not _is_of_a_sheet(element):
                continue
            elif element.tag == _COLUMN:
                repeats = count(element, f"{TABLE}number-columns-repeated")
                self._table.add_columns(repeats, self._size(element), element.get(_DEFAULT_STYLE, ""))
            elif element.tag == _SHAPES:
                self._table.shapes = sorted((floating(each, self._labels) for each in element), reverse=True)
            elif element.tag == _ROW:
                self._read_row(element)
            else:
                self._table.flush()
                sheets.append(Sheet("ods", None, self._table.chunks, element.get(f"{TABLE}name")))
                sheets[-1].page_texts = self._page_texts.get(self._pages.get(element.get(_STYLE_NAME)), [])
                self._table = _Table(self._folder / str(len(sheets)))
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]
        if not sheets:
            raise refusal("other-format", kind="OpenDocument")
        return sheets

    def _size(self, row_or_column: etree._Element) -> float:
        hidden = row_or_column.get(f"{TABLE}visibility", "visible") != "visible"
        return 0 if hidden else self._sizes.get(row_or_column.get(_STYLE_NAME), 0)

    def _read_row(self, element: etree._Element) -> None:
        table = self._table
        first = table.line + 1
        table.pass_rows(count(element, f"{TABLE}number-rows-repeated"), self._size(element))
        merges, notes = len(table.merges), len(table.notes)
        _, values, faults = self._row(element, first)
        if not (values or faults):
            return
        self._repeated += (table.line - first) * (sum(map(len, values)) + len(values) + _ROW_COST * (1 + len(faults)))
        if self._repeated > limits.RECORD_BYTES:
            raise refusal("repeats-too-large", row=first)
        own_merges, own_notes = table.merges[merges:], table.notes[notes:]
        for shift in range(table.line - first + 1):
            table.add((first + shift, values, [(column, replace(fault)) for column, fault in faults]))
            if shift:
                table.merges += [replace(each, first=first + shift, last=each.last + shift) for each in own_merges]
                table.notes += [each._replace(line=first + shift) for each in own_notes]

    def _row(self, element: etree._Element, line: int) -> Row:
        table = self._table
        row: Row = line, [], []
        end = 0
        for cell in element:
            if not self.styles.has_struck and (text := plain_string(cell)) is not None:
                cells.put(row, end, text_shown(text, ""))
                end += 1
                continue
            start, end = end, end + count(cell, f"{TABLE}number-columns-repeated")
            down, across = count(cell, f"{TABLE}number-rows-spanned"), count(cell, f"{TABLE}number-columns-spanned")
            if down > 1 or across > 1:
                table.merges.append(cells.Merge(line, line + down - 1, start, across))
            if not len(cell) and not cell.get(f"{OFFICE}value-type") and not cell.get(f"{TABLE}formula"):
                continue
            style = cell.get(_STYLE_NAME) or element.get(_DEFAULT_STYLE)
            tied = list(self._tied_to(cell))
            for column in range(start, min(end, max(start, limits.COLUMNS) + 1)):
                shown = cell_shown(cell, self.styles, style or "".join(table.column_styles[column : column + 1]))
                cells.put(row, column, shown)
                table.notes += [cells.Note(line, column, text) for text in tied]
                if not (shown.text.strip() or shown.fault):
                    break
        return row

    def _tied_to(self, cell: etree._Element) -> Iterator[str]:
        for child in cell:
            if child.tag == f"{OFFICE}annotation":
                if child.findtext(_AUTHOR) != cells.OWN_AUTHOR:
                    yield paragraphs(child)
            elif str(child.tag).startswith(DRAW):
                yield shape_text(child, self._labels)


def _is_of_a_sheet(element: etree._Element) -> bool:
    """A chart has a table of its own, and so has a link to another file."""
    table = element if element.tag == _TABLE else next(element.iterancestors(_TABLE), None)
    parent = None if table is None else table.getparent()
    return parent is not None and parent.tag == f"{OFFICE}spreadsheet"
