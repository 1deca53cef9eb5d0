"""Reads the tables of a Word document (.docx) as sheets.

A list often goes on in a new table on each page, so tables with the same columns are one sheet. The paragraphs and
small tables around them are its headings and footers, and never its records.
"""

from bisect import bisect
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

from lxml import etree

from mulu import limits
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.formats.excel.cells import Contents, Merge, Note
from mulu.formats.excel.package import Package
from mulu.formats.excel.shown import Shown
from mulu.formats.sheet import NO_RECORD, ReadOptions, Sheet
from mulu.formats.word.text import TextReader, children, name_of, stated
from mulu.formats.xml.attributes import count

_MOST_HEADING_ROWS = 3


class _Cell(NamedTuple):
    shown: Shown
    tied: list[str]
    column: int = 0
    across: int = 1
    continues: bool = False
    """Whether it is merged with the cell above."""
    numbered: bool = False


_Rows = list[list[_Cell]]


def _table_rows(table: etree._Element, reader: TextReader) -> _Rows:
    """Word's grid gains a column wherever two borders are out of line, so the fullest row gives the columns."""
    rows = [(row, list(children(row, "tc"))) for row in children(table, "tr")]
    edges = [
        list(
            accumulate(
                (count(stated(cell, "tcPr/gridSpan"), 1) for cell in cells),
                initial=count(stated(row, "trPr/gridBefore"), 0),
            )
        )
        for row, cells in rows
    ]
    starts = max(edges, key=len, default=[0])[:-1]
    result: _Rows = []
    for (_, cells), own in zip(rows, edges, strict=True):
        result.append([])
        for at, cell in enumerate(cells):
            column = at if len(cells) == len(starts) else max(0, bisect(starts, own[at]) - 1)
            across = 1 if len(cells) == len(starts) else max(1, bisect(starts, own[at + 1] - 1) - column)
            continues = stated(cell, "tcPr/vMerge") in ("", "continue")
            numbered = stated(cell, "p/pPr/numPr/numId") not in (None, "0")
            result[-1].append(_Cell(*reader.read(cell), column, across, continues, numbered))
    return result


def _header(rows: _Rows, is_known: Callable[[str], bool]) -> tuple[str, ...] | None:
    for row in rows[: limits.HEADER_ROWS]:
        names = tuple("".join(cell.shown.text.split()) for cell in row if cell.shown.text)
        if 2 * sum(map(is_known, names)) > max(2, len(names)):
            return names
    return None


@dataclass
class _List:
    """The tables that make one sheet."""

    header: tuple[str, ...] | None
    width: int
    contents: Contents = field(default_factory=Contents)
    findings: list[Remark] = field(default_factory=list)
    line: int = 0

    def add(self, rows: _Rows, are_records: bool) -> None:
        tops: dict[int, int] = {}
        ends: dict[tuple[int, int], int] = {}
        for row in rows:
            self.line += 1
            tops = {cell.column: tops.get(cell.column, self.line) if cell.continues else self.line for cell in row}
            for cell in row:
                self.contents.put(self.line, cell.column, cell.shown)
                self.contents.notes += [Note(self.line, cell.column, text) for text in cell.tied]
                if tops[cell.column] < self.line:
                    ends[tops[cell.column], cell.column] = self.line
                elif cell.across > 1:
                    self.contents.merges.append(Merge(self.line, self.line, cell.column, cell.across))
                if cell.numbered and not self.findings:
                    self.findings.append(found("docx.numbering", column=cell.column + 1))
            if not are_records:
                self.contents.notes.append(Note(self.line, 0, "docx", NO_RECORD))
        self.contents.merges += [Merge(top, end, column) for (top, column), end in ends.items()]


def _paragraph_rows(paragraph: etree._Element, reader: TextReader) -> Iterator[list[_Cell]]:
    """A text box is read as a paragraph of its own."""
    shown, tied = reader.read(paragraph)
    if shown.text or shown.fault:
        yield [_Cell(shown, [])]
    yield from ([_Cell(Shown(text), [])] for text in tied if not text.startswith("<"))


def open_docx(package: Package, main: str, options: ReadOptions) -> list[Sheet]:
    reader = TextReader(package, main)
    lists: list[_List] = []
    around: _Rows = []
    for element in children(package.document(main).whole(), "p", "tbl"):
        if name_of(element) == "p":
            around += _paragraph_rows(element, reader)
            continue
        rows = _table_rows(element, reader)
        header, width = _header(rows, options.is_known), max(map(len, rows), default=0)
        last = lists[-1] if lists else None
        if last and not header and len(rows) <= _MOST_HEADING_ROWS and 2 * width <= last.width:
            around += rows
            continue
        # What stands above the first header is judged there, so a small table before it need be no sheet of its own.
        if last and header and not last.header and last.line + len(around) < limits.HEADER_ROWS // 2:
            last.header, last.width = header, width
        elif not last or width != last.width or header not in (None, last.header):
            lists.append(_List(header, width))
        lists[-1].add(around, are_records=False)
        lists[-1].add(rows, are_records=True)
        around = []
    if not lists:
        raise refusal("docx-no-table")
    lists[-1].add(around, are_records=False)
    for each in lists:
        each.contents.page_texts = reader.page_texts
    return [
        Sheet("docx", None, each.contents.chunks, str(number) if len(lists) > 1 else None, findings=each.findings)
        for number, each in enumerate(lists, 1)
    ]
