"""Lays out the cells of an HTML table, which may span rows and columns, as rows of a grid."""

from collections.abc import Sequence
from typing import NamedTuple

from mulu import limits
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.formats.sheet import Row


class Cell(NamedTuple):
    text: str
    unread: Sequence[str] = ()
    """What it holds beside its text."""
    across: int = 1
    down: int = 1
    struck: str = ""


class Layout:
    """Takes a table row by row. A cell's text belongs to each row that it spans, but only to its first column."""

    def __init__(self) -> None:
        self._width = 0
        self._line = 0
        self._cells: dict[int, Cell] = {}
        self._last_lines: dict[int, int] = {}
        self._covered: set[int] = set()

    @property
    def filled(self) -> int:
        """How many columns of the current row have a cell."""
        return min(self._width, sum([cell.across for cell in self._cells.values()]))

    def begin(self, line: int) -> None:
        self._line = line
        self._last_lines = {column: last for column, last in self._last_lines.items() if last >= line}
        self._cells = {column: self._cells[column] for column in self._last_lines}
        self._covered = {column + step for column, cell in self._cells.items() for step in range(cell.across)}
        self._width = max(self._covered, default=-1) + 1

    def add(self, cell: Cell, column: int) -> int:
        """Puts a cell in the first free column from that one on, and returns the column after it."""
        while column in self._covered:
            column += 1
        end = column + cell.across
        if column >= limits.COLUMNS:
            if cell.unread or cell.struck or cell.text.strip():
                raise refusal("too-many-columns", row=self._line, limit=limits.COLUMNS)
            return end
        if end > limits.COLUMNS:
            cell = cell._replace(across=limits.COLUMNS - column)
        self._cells[column] = cell
        if cell.down > 1:
            self._last_lines[column] = self._line + cell.down - 1
        if end > self._width:
            self._width = column + cell.across
        return end

    def row(self) -> Row:
        texts = [""] * self._width
        faults: list[tuple[int | None, Remark]] = []
        for column, (text, unread, across, _, struck) in self._cells.items():
            if not text.isspace():
                texts[column] = text
            if unread:
                faults += [(column, found("cell.unread", value=each)) for each in unread]
            if struck:
                faults.append((column, found("cell.struck", value=struck)))
            if across > 1:
                faults += [(column + step, found("cell.merged", value=text)) for step in range(across)]
        while texts and not texts[-1]:
            texts.pop()
        return self._line, texts, faults
