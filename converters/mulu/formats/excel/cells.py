"""Rows of spreadsheet cells, and what lies over them: merges, comments and controls."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field, replace
from math import inf
from typing import NamedTuple

from mulu import limits
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.formats.excel.markup import OWN_AUTHOR as OWN_AUTHOR
from mulu.formats.excel.shown import Shown
from mulu.formats.sheet import Block, Chunk, Row, Sheet, block_of, blocks


def place(cells: list[str], column: int, text: str, row: int) -> None:
    """Put a cell's text in a row that grows only as far as it has text."""
    if text and not text.isspace():
        if column >= limits.COLUMNS:
            raise refusal("too-many-columns", row=row, limit=limits.COLUMNS)
        if column < len(cells):
            cells[column] = text
        else:
            cells += [""] * (column - len(cells))
            cells.append(text)


def put(row: Row, column: int, cell: Shown) -> None:
    """Place a cell with its fault. Of a cell that the file states twice, a spreadsheet shows the later."""
    line, cells, faults = row
    if column < len(cells) and cell.text.strip() and cells[column] not in ("", cell.text):
        faults.append((column, found("cell.unread", value=cells[column])))
    place(cells, column, cell.text, line)
    if cell.fault:
        faults.append((column, replace(cell.fault)))


@dataclass(frozen=True, order=True)
class Merge:
    """A cell that spans the rows `first` to `last`, counted from 1, and `across` columns from `column`, from 0."""

    first: int
    last: int
    column: int
    across: int = 1


class Note(NamedTuple):
    """What is tied to a cell and is not its text: a comment, a control or a drawing."""

    line: int
    column: int
    text: str
    rule: str = "cell.unread"


def shape_notes(lines: range, column: int, text: str) -> Iterator[Note]:
    """A shape that touches two rows may be meant for either. With more, the outer two are only grazed."""
    for line in (lines[1:-1] or lines)[:100]:
        yield Note(line, column, text)


class _Open(NamedTuple):
    merge: Merge
    text: str
    faults: list[Remark]


@dataclass
class _Overlay:
    merges: list[Merge]
    notes: list[Note]
    """Both with the next one last."""
    active: dict[int, _Open] = field(default_factory=dict)
    width: int = 0

    def spares(self, chunk: Chunk) -> bool:
        upcoming = [merge.first for merge in self.merges[-1:]] + [note.line for note in self.notes[-1:]]
        if self.active or not upcoming:
            return not self.active
        last_line: int | None = getattr(chunk, "last_line", None)
        return bool(self.width) and last_line is not None and last_line < min(upcoming)

    def over(self, block: Block) -> Block:
        self.width = max(self.width, *map(len, block.rows), 0)
        own: dict[int | None, list[tuple[int | None, Remark]]] = {}
        for column, fault in block.faults:
            own.setdefault(fault.record, []).append((column, replace(fault)))
        rows: list[Row] = []
        for index, (line, cells) in enumerate(zip(block.lines, block.rows, strict=True)):
            rows += self.empty_rows(before=line)
            rows.append(row := (line, list(cells), own.get(index, [])))
            self._annotate(row)
            self._open(row)
            self._fill(row)
        return block_of(rows)

    def empty_rows(self, before: float) -> Iterator[Row]:
        """The rows that have no cells, and yet a note: a stamp above the table may say that it is secret."""
        while self.notes and self.notes[-1].line < before:
            row: Row = self.notes[-1].line, [], []
            self._annotate(row)
            if any(fault.rule == "cell.unread" for _, fault in row[2]):
                yield row

    def _annotate(self, row: Row) -> None:
        line, _, faults = row
        while self.notes and self.notes[-1].line <= line:
            note = self.notes.pop()
            # LibreOffice drops a comment's author, so mulu's own also say it in their text.
            if note.line == line and note.text.strip() and not note.text.startswith(f"{OWN_AUTHOR}:"):
                faults.append((note.column, found(note.rule, value=note.text.strip())))

    def _open(self, row: Row) -> None:
        line, cells, faults = row
        while self.merges and self.merges[-1].first <= line:
            merge = self.merges.pop()
            if merge.last >= line and merge.column < limits.COLUMNS:
                starts = merge.first == line
                text = cells[merge.column] if starts and merge.column < len(cells) else ""
                own = [fault for column, fault in faults if starts and column == merge.column]
                self.active[merge.column] = _Open(merge, text, own)

    def _fill(self, row: Row) -> None:
        line, cells, faults = row
        reach = 0
        for column, (merge, text, inherited) in sorted(self.active.items()):
            if merge.last <= line:
                del self.active[column]
            if merge.last < line:
                continue
            if line > merge.first:
                # LibreOffice keeps what a merge covers.
                if text and column < len(cells) and cells[column] not in ("", text):
                    faults.append((column, found("cell.unread", value=cells[column])))
                place(cells, column, text, line)
                faults += [(column, replace(fault)) for fault in inherited]
            # Merging keeps the top cell alone, so a blank one may have taken the place of a mark.
            if merge.across > 1 or (not text and merge.last > merge.first):
                covered = range(max(column, reach), min(column + merge.across, max(self.width, column + 2)))
                faults += [(each, found("cell.merged", value=text)) for each in covered]
                reach = max(reach, covered.stop)


def filled_down(chunks: Iterable[Chunk], merges: Iterable[Merge], notes: Iterable[Note] = ()) -> Iterator[Chunk]:
    """Gives every row under a merged cell that cell's text, and a fault to each cell under a merge across or a note.

    A chunk stays undecoded if they all lie before it, or after the `last_line` that it states.
    """
    overlay = _Overlay(sorted(merges, reverse=True), sorted(notes, reverse=True))
    for chunk in chunks:
        yield chunk if overlay.spares(chunk) else overlay.over(chunk.read())
    if below := list(overlay.empty_rows(before=inf)):
        yield block_of(below)


@dataclass
class Contents:
    """A sheet that is held whole, because its cells may come in any order."""

    rows: dict[int, Row] = field(default_factory=dict)
    merges: list[Merge] = field(default_factory=list)
    notes: list[Note] = field(default_factory=list)
    page_texts: list[str] = field(default_factory=list)

    def put(self, line: int, column: int, cell: Shown) -> None:
        put(self.rows.get(line) or self.rows.setdefault(line, (line, [], [])), column, cell)

    def chunks(self, sheet: Sheet) -> Iterator[Chunk]:
        sheet.page_texts = self.page_texts
        return filled_down(blocks(self._copies(sheet)), self.merges, self.notes)

    def _copies(self, sheet: Sheet) -> Iterator[Row]:
        """Later stages change a fault, and a sheet is read more than once."""
        for index, line in enumerate(sorted(self.rows)):
            _, cells, faults = self.rows[line]
            sheet.progress = index / len(self.rows)
            if cells or faults:
                yield line, cells, [(column, replace(fault)) for column, fault in faults]


def page_texts(header: str) -> list[str]:
    """The lines of a page header or footer, without Excel's codes for fonts, colours and page numbers."""
    plain = re.sub(r'&(?:"[^"]*"|K.{6}|[0-9]+|([LCR])|.)', lambda code: "\n" if code[1] else "", header)
    return [line.strip() for line in plain.splitlines() if line.strip()]
