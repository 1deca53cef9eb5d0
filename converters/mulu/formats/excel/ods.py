"""Reads OpenDocument spreadsheets, packed or flat.

All sheets stand in one document, so it is read once, and their rows wait in the scratch folder.
"""

import pickle
import tempfile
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
    STYLE_TAGS,
    TABLE,
    TEXT,
    Styles,
    cell_shown,
    count,
    paragraphs,
)
from mulu.formats.excel.package import Package
from mulu.formats.sheet import BATCH_RECORDS, Block, Chunk, ReadOptions, Row, Sheet, block_of
from mulu.formats.xml.stream import PARSER_OPTIONS, Document, ill_formed

_TABLE, _ROW, _COLUMN = f"{TABLE}table", f"{TABLE}table-row", f"{TABLE}table-column"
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
        for style in package.document("styles.xml").whole().iter(*STYLE_TAGS):
            reader.styles.read(style)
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
        self._repeated = 0

    def sheets(self, document: Document) -> list[Sheet]:
        sheets: list[Sheet] = []
        for element in _elements(document, _TABLE, _ROW, _COLUMN, f"{FORM}form", *STYLE_TAGS):
            if element.tag in STYLE_TAGS:
                self.styles.read(element)
            elif element.tag == f"{FORM}form":
                self._labels |= {each.get(f"{FORM}id"): each.get(f"{FORM}label", "") for each in element}
            elif not _is_of_a_sheet(element):
                continue
            elif element.tag == _COLUMN:
                styles = self._table.column_styles
                repeats = min(count(element, f"{TABLE}number-columns-repeated"), limits.COLUMNS - len(styles))
                styles += [element.get(_DEFAULT_STYLE, "")] * repeats
            elif element.tag == _ROW:
                self._read_row(element)
            else:
                self._table.flush()
                sheets.append(Sheet("ods", None, self._table.chunks, element.get(f"{TABLE}name")))
                self._table = _Table(self._folder / str(len(sheets)))
            element.clear()
            while element.getprevious() is not None:
                del element.getparent()[0]
        if not sheets:
            raise refusal("other-format", kind="OpenDocument")
        return sheets

    def _read_row(self, element: etree._Element) -> None:
        table = self._table
        first = table.line + 1
        table.line += count(element, f"{TABLE}number-rows-repeated")
        merges, notes = len(table.merges), len(table.notes)
        _, values, faults = self._row(element, first)
        if not values:
            return
        self._repeated += (table.line - first) * (sum(map(len, values)) + len(values) + _ROW_COST)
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
            start, end = end, end + count(cell, f"{TABLE}number-columns-repeated")
            down, across = count(cell, f"{TABLE}number-rows-spanned"), count(cell, f"{TABLE}number-columns-spanned")
            if down > 1 or across > 1:
                table.merges.append(cells.Merge(line, line + down - 1, start, across))
            if not len(cell) and not cell.get(f"{OFFICE}value-type") and not cell.get(f"{TABLE}formula"):
                continue
            style = cell.get(_STYLE_NAME) or element.get(_DEFAULT_STYLE)
            tied = list(self._tied_to(cell))
            for column in range(start, min(end, max(start, limits.COLUMNS) + 1)):
                code = self.styles.code(style or "".join(table.column_styles[column : column + 1]))
                cells.put(row, column, shown := cell_shown(cell, code))
                table.notes += [cells.Note(line, column, text) for text in tied]
                if not shown.text.strip():
                    break
        return row

    def _tied_to(self, cell: etree._Element) -> Iterator[str]:
        for child in cell:
            if child.tag == f"{OFFICE}annotation":
                if child.findtext(_AUTHOR) != cells.OWN_AUTHOR:
                    yield paragraphs(child)
            elif str(child.tag).startswith(DRAW):
                text = "\n".join("".join(each.itertext()) for each in child.iter(f"{TEXT}p")).strip()
                label = self._labels.get(child.get(f"{DRAW}control", ""))
                yield text or label or child.get(f"{DRAW}name") or etree.QName(child).localname


def _is_of_a_sheet(element: etree._Element) -> bool:
    """A chart has a table of its own, and so has a link to another file."""
    table = element if element.tag == _TABLE else next(element.iterancestors(_TABLE), None)
    parent = None if table is None else table.getparent()
    return parent is not None and parent.tag == f"{OFFICE}spreadsheet"
