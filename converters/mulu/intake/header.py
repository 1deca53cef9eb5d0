"""Finds the header among a sheet's first rows."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import zip_longest

from mulu import limits
from mulu.formats.sheet import Sheet
from mulu.intake.columns import Lexicon, is_serial

Line = tuple[int, Sequence[str]]


@dataclass(frozen=True)
class Header:
    columns: list[tuple[str, ...]]
    """Each column's headers: two where labels and codes have a row each."""
    rows: list[Line]
    above: list[Line]

    @property
    def names(self) -> list[str]:
        return [names[0] if names else "" for names in self.columns]

    @property
    def last_line(self) -> int:
        return self.rows[-1][0] if self.rows else 0


def _first_rows(sheet: Sheet) -> list[Line]:
    rows: list[Line] = []
    for chunk in sheet.chunks(sheet):
        block = chunk.read()
        rows += [(line, row) for line, row in zip(block.lines, block.rows, strict=True) if "".join(row).strip()]
        if len(rows) >= limits.HEADER_ROWS:
            break
    return rows[: limits.HEADER_ROWS]


def find_header(sheet: Sheet, lexicon: Lexicon) -> Header:
    if sheet.columns is not None:
        return Header([(column.name,) for column in sheet.columns], [], [])
    rows = _first_rows(sheet)
    if not rows:
        return Header([], [], [])
    known = [len({cell for cell in row if cell in lexicon or is_serial(cell)}) for _, row in rows]

    def is_header(index: int) -> bool:
        return known[index] >= 2 and 2 * known[index] > len({cell for cell in rows[index][1] if cell.strip()})

    # Where nothing is known, the header is the first row that is not much narrower than the rest.
    merit = known if max(known) > 1 else [sum(map(bool, row)) for _, row in rows]
    first = last = next(
        index for index, count in enumerate(merit) if count > (0.7 if merit is known else 0.4) * max(merit)
    )
    while last + 1 < len(rows) and last - first < 2 and is_header(last + 1):
        last += 1
    # The row above belongs to the header if it names the same columns, or those that this row leaves blank.
    if first and is_header(first - 1) and 2 * known[first - 1] >= known[first]:
        first -= 1
    stacked = zip_longest(*(row for _, row in rows[first : last + 1]), fillvalue="")
    columns = [tuple(dict.fromkeys(cell for cell in reversed(cells) if cell.strip())) for cells in stacked]
    return Header(columns, rows[first : last + 1], rows[:first])
