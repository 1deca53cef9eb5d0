"""Finds the tables of a page that hold data, among those that only arrange it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import islice

from lxml import etree

from mulu import limits
from mulu.findings import Remark, found
from mulu.formats.html.cell import CellReader
from mulu.formats.html.markup import parse
from mulu.formats.html.spans import Layout
from mulu.formats.html.struck import struck_elements
from mulu.formats.sheet import Chunk, Row, Sheet, blocks

_CELLS = ("td", "th")


@dataclass
class _Markup:
    """A row as it is written."""

    holders: list[etree._Element]
    """The elements around its cells, inside the table."""
    cells: list[etree._Element] = field(default_factory=list)
    loose: str = ""


def _gather(parent: etree._Element, row: _Markup) -> Iterator[_Markup]:
    """Adds the cells under an element to `row`, and gives the rows that begin there."""
    row.loose += (parent.text or "").strip()
    for child in parent:
        if child.tag in _CELLS:
            row.cells.append(child)
        elif child.tag == "tr":
            if row.cells:
                yield _Markup(row.holders, row.cells)
                row.cells = []
            inner = _Markup([child, parent] if parent.tag == "tbody" else [child])
            yield from _gather(child, inner)
            yield inner
        elif child.tag not in ("table", "caption"):
            yield from _gather(child, row)
        if (tail := child.tail) and row.holders:
            row.loose += tail.strip()


def _markup_rows(table: etree._Element) -> Iterator[_Markup]:
    rest = _Markup([])
    yield from _gather(table, rest)
    if rest.cells:
        yield _Markup([], rest.cells)


@dataclass(frozen=True)
class _Shape:
    """What a table's first rows show. Without a header, both widths are those of the widest row."""

    has_header: bool
    named: int
    width: int
    is_bare_header: bool = False


@dataclass
class Table:
    """A table, with those that carry on its rows."""

    number: int
    parts: list[etree._Element]
    shape: _Shape
    reader: CellReader

    def captions(self) -> list[Remark]:
        texts = ("".join(each.itertext()).strip() for part in self.parts for each in part.iterfind("caption"))
        return [found("row.title", value=text) for text in texts if text]

    def chunks(self, sheet: Sheet) -> Iterator[Chunk]:
        return blocks(self._counted_rows())

    def _counted_rows(self) -> Iterator[Row]:
        shape = self.shape
        for (line, texts, faults), cells in _rows(self.parts, self.reader):
            if shape.has_header and cells < shape.named:
                faults.append((None, found("row.short", cells=cells, width=shape.named)))
            elif shape.has_header and cells > shape.width:
                faults = [(at, each) for at, each in faults if each.rule != "cell.merged" or (at or 0) < shape.width]
                faults.append((None, found("row.long", cells=cells, width=shape.width)))
                faults[-1][1].severity = "warning"
            yield line, texts, faults


def _rows(tables: list[etree._Element], reader: CellReader) -> Iterator[tuple[Row, int]]:
    """Each row that holds anything, with the number of columns that it has cells for."""
    line = 0
    for table in tables:
        layout = Layout()
        for markup in _markup_rows(table):
            line += 1
            layout.begin(line)
            column = 0
            for element in markup.cells:
                column = layout.add(reader.cell(element), column)
            _, texts, faults = layout.row()
            for holder in markup.holders:
                unread = reader.attributes(holder, " ".join(texts))
                faults += [(None, found("cell.unread", value=each)) for each in unread]
            if markup.loose:
                faults.append((None, found("cell.stray", value=markup.loose)))
            if texts or any(fault.rule == "cell.struck" for _, fault in faults):
                yield (line, texts, faults), layout.filled


def _shape(table: etree._Element, reader: CellReader, is_known: Callable[[str], bool]) -> _Shape:
    most, header, widest = 1, None, 0
    rows = list(islice(_rows([table], reader), limits.HEADER_ROWS))
    for row in rows:
        (_, texts, _), cells = row
        distinct = set(filter(None, texts))
        known = sum(map(is_known, distinct))
        widest = max(widest, cells)
        if known > most and 3 * known > len(distinct):
            most, header = known, _Shape(True, len(texts), cells, is_bare_header=row is rows[-1])
    return header or _Shape(False, widest, widest)


def _cells_around(table: etree._Element) -> int:
    """How many cells the row has that a table stands in; -1 if it stands in none."""
    cell = next(table.iterancestors(*_CELLS), None)
    row = None if cell is None else cell.getparent()
    return -1 if row is None else sum(1 for _ in islice(row, limits.COLUMNS))


def data_tables(page: str, is_known: Callable[[str], bool]) -> list[Table]:
    root = parse(page)
    reader = CellReader(is_known, struck_elements(root, page))
    apart: set[etree._Element] = set()
    reader.apart = apart
    shapes: dict[etree._Element, _Shape] = {}
    # A table in a cell is that cell's text, unless it has a header or is wider than the row around it.
    for element in reversed(list(root.iter("table"))):
        shape = _shape(element, reader, is_known)
        if shape.has_header or shape.width > _cells_around(element):
            apart.add(element)
            shapes[element] = shape
    frames = {outer for element in apart for outer in element.iterancestors("table")}
    tables: list[Table] = []
    headed: dict[int, Table] = {}
    # Tables that only frame others are numbered last.
    in_order = [element for element in root.iter("table") if element in apart]
    for number, element in enumerate(sorted(in_order, key=frames.__contains__), 1):
        shape = shapes[element]
        if tables and tables[-1].shape.is_bare_header and 2 * shape.width > tables[-1].shape.named:
            headed.setdefault(shape.width, tables[-1])
        if not shape.has_header and element not in frames and shape.width in headed:
            headed[shape.width].parts.append(element)
        elif shape.has_header or element not in frames or shape.width:
            tables.append(Table(number, [element], shape, reader))
            if shape.has_header:
                headed |= dict.fromkeys(range(shape.named, shape.width + 1), tables[-1])
    return tables
