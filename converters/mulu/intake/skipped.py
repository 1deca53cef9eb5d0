"""Text that stands in a file and in none of its records. It may still say that records are secret."""

from collections.abc import Iterable
from typing import Literal, NamedTuple

from mulu.values.exports import plain_value

Where = Literal["name", "page", "above", "hints", "heading", "footer", "comment", "remark", "struck", "cover", "list"]
"""
name     the sheet's name
page     a printed page's header or footer
above    a row above the header
hints    a row that says how to fill in the columns
heading  a row between the records that heads the next ones
footer   a footer, a total or a legend
comment  a comment or a text box on a row that is no record
remark   a comment, a text box or a stray cell on a record's row, which may yet be about others
struck   a row that is struck out
cover    a row of another sheet, which holds no table
list     a row of another sheet's table, which is no catalogue
"""


class Skipped(NamedTuple):
    where: Where
    cells: tuple[str, ...]
    sheet: str | None = None
    row: int | None = None
    governs: range | None = None
    """The rows that a heading stands over. None for the whole sheet."""

    @property
    def text(self) -> str:
        return " ".join(self.cells)


def texts_of(row: Iterable[str]) -> tuple[str, ...]:
    """The cells that hold text, made plain."""
    return tuple(filter(None, (plain_value(cell).strip() for cell in row)))
