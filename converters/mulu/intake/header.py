"""Finds the header among a sheet's first rows."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from mulu import limits
from mulu.formats.sheet import Sheet
from mulu.intake.columns import Lexicon, is_serial
from mulu.schema.core import vocabulary

Line = tuple[int, Sequence[str]]

_CODE_OR_DATE = re.compile(
    r"[0-9]{8}|(?:1[89]|20)[0-9]{2}[-./年][0-9]{1,2}[-./月][0-9]{1,2}日?(?: [0-9:]+)?"
    r"|[A-Za-z]*[0-9]+(?:[-./·][^-./· ]+)+[-./·][0-9]+"
)


@dataclass(frozen=True)
class Header:
    columns: list[tuple[str, ...]]
    """Each column's name, and then its others: from another row of the header, or from before it was cut short."""
    rows: list[Line] = field(default_factory=list)
    above: list[Line] = field(default_factory=list)
    hints: list[Line] = field(default_factory=list)
    """The rows under the header that say how to fill it in."""
    below: list[Sequence[str]] = field(default_factory=list)
    """The first records, where the header was found among rows."""

    @property
    def names(self) -> list[str]:
        return [names[0] if names else "" for names in self.columns]

    @property
    def keys(self) -> list[str]:
        """What --column takes for each column: its name, or "#4" if it has none or shares it."""
        names = [name.strip() for name in self.names]
        return [name if name and names.count(name) == 1 else f"#{at + 1}" for at, name in enumerate(names)]

    @property
    def last_line(self) -> int:
        return max((line for line, _ in self.above + self.rows + self.hints), default=0)


def has_code_or_date(cell: str) -> bool:
    """Whether it is a 档号 or a date, which a record has and a header has not."""
    return len(cell) < 80 and _CODE_OR_DATE.fullmatch(cell.strip()) is not None


def first_rows(sheet: Sheet) -> list[Line]:
    rows: list[Line] = []
    for chunk in sheet.chunks(sheet):
        block = chunk.read()
        rows += [(line, row) for line, row in zip(block.lines, block.rows, strict=True) if "".join(row).strip()]
        if len(rows) >= limits.HEADER_ROWS:
            break
    return rows[: limits.HEADER_ROWS]


def _first_values(sheet: Sheet, column: int) -> Iterator[str]:
    """The sheet is only read if they are asked for."""
    yield from (row[column] for _, row in first_rows(sheet))


def find_header(sheet: Sheet, lexicon: Lexicon) -> Header:
    """A sheet that starts with its records has a header of no rows, whose columns have no names."""
    if sheet.columns is not None:
        names = [column.name for column in sheet.columns]
        return Header([(name, *lexicon.completions(name, _first_values(sheet, at))) for at, name in enumerate(names)])
    lines = first_rows(sheet)
    if not lines:
        return Header([])
    rows = [row for _, row in lines]
    known = [len({cell for cell in row if cell in lexicon or is_serial(cell)}) for row in rows]

    def is_header(index: int) -> bool:
        return known[index] >= 2 and 2 * known[index] > len({cell for cell in rows[index] if cell.strip()})

    # Where nothing is known, the header is the first row that is not much narrower than the rest.
    merit = known if max(known) > 1 else [sum(map(bool, row)) for row in rows]
    first = last = next(
        index for index, count in enumerate(merit) if count > (0.7 if merit is known else 0.4) * max(merit)
    )
    if merit is not known and any(map(has_code_or_date, rows[first])):
        return Header([()] * max(map(len, rows[first:])), above=lines[:first], below=rows[first:])
    while last + 1 < len(rows) and last - first < 2:
        if not (is_header(last + 1) or _is_lower_level(rows[last], rows[last + 1], lexicon)):
            break
        last += 1
    # The row above belongs to the header if it names the same columns, or those that this row leaves blank.
    if (
        first
        and is_header(first - 1)
        and (2 * known[first - 1] >= known[first] or _fills(rows[first - 1], rows[first]))
    ):
        first -= 1
    end = last + 1
    while end < min(len(rows), last + 3) and _is_hints(rows[end]):
        end += 1
    return Header(
        columns=[
            (*names, *lexicon.completions("".join(names[:1]), (row[at] for row in rows[end:] if at < len(row))))
            for at, names in enumerate(_stacked(rows[first : last + 1], lexicon))
        ],
        rows=lines[first : last + 1],
        above=lines[:first],
        hints=lines[last + 1 : end],
        below=rows[end:],
    )


def _fills(upper: Sequence[str], lower: Sequence[str]) -> bool:
    """Whether the upper row names a column in the midst of the lower one's, which that leaves blank."""
    return any(above.strip() and not below.strip() for above, below in zip(upper, lower, strict=False))


def _parents(upper: Sequence[str], lower: Sequence[str]) -> dict[int, str]:
    """By position, the header that stands over several columns, as 载体 does over 数量 and 规格."""
    parents: dict[int, str] = {}
    cells = [(above.strip(), below.strip()) for above, below in zip_longest(upper, lower, fillvalue="")]
    for at, (above, below) in enumerate(cells[1:], 1):
        parent, sibling = parents.get(at - 1, cells[at - 1][0]), cells[at - 1][1]
        if parent and above in ("", parent) and sibling not in ("", parent) and below not in ("", parent, sibling):
            parents[at - 1] = parents[at] = parent
    return parents


def _whole_name(parent: str, child: str, lexicon: Lexicon) -> str | None:
    return next((name for name in (parent + child, child + parent, child) if name in lexicon), None)


def _is_lower_level(upper: Sequence[str], lower: Sequence[str], lexicon: Lexicon) -> bool:
    parents = _parents(upper, lower)
    own = [at for at, cell in enumerate(lower) if cell.strip() and cell not in upper[at : at + 1]]
    named = [at for at in own if at in parents and _whole_name(parents[at], lower[at].strip(), lexicon)]
    return bool(named) and all(at in parents or lower[at] in lexicon for at in own)


def _stacked(rows: Sequence[Sequence[str]], lexicon: Lexicon) -> list[tuple[str, ...]]:
    stacked = zip_longest(*reversed(rows), fillvalue="")
    columns = [tuple(dict.fromkeys(cell for cell in cells if cell.strip())) for cells in stacked]
    if len(rows) > 1:
        for at, parent in _parents(rows[0], rows[1]).items():
            child = rows[1][at].strip()
            name = _whole_name(parent, child, lexicon) or parent + child
            columns[at] = (name, *(each for each in columns[at] if each.strip() not in (parent, child)))
    return columns


def _is_hints(row: Sequence[str]) -> bool:
    cells = [cell.strip().replace("（", "(") for cell in row if cell.strip()]
    hints = sum(bool(re.match(vocabulary().hint_pattern, cell)) for cell in cells)
    numbers_columns = len(cells) > 3 and [cell.strip("()）") for cell in cells] == [
        str(n + 1) for n in range(len(cells))
    ]
    return numbers_columns or (hints >= 2 and 2 * hints > len(cells))
