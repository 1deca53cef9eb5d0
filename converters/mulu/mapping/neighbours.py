"""Maps only the first and the last of the records that differ in nothing but their closing number.

The two results show where the number goes. If they differ in any other way, the records between are mapped after all.
"""

from collections.abc import Callable, Hashable, Sequence
from itertools import repeat
from string import digits
from typing import NamedTuple

from mulu.mapping.rows import Note, Rows
from mulu.schema.model import Table
from mulu.schema.references import Columns

_SHORTEST = 4


class Series(NamedTuple):
    """Records by index, and their numbers, which have equally many digits."""

    indexes: list[int]
    numbers: list[str]

    @property
    def ends(self) -> tuple[int, int]:
        """The positions of the lowest number and the highest."""
        return self.numbers.index(min(self.numbers)), self.numbers.index(max(self.numbers))


def series_in(table: Table, columns: Columns, others: Sequence[Hashable | None]) -> list[Series]:
    """`others` is all else that the stylesheets are told of each record, or None for one that must be mapped itself."""
    concepts = ("volume",) if table.kinds == ("volume",) else ("item", "page")
    counted = [code for concept in concepts for code in table.codes_of(concept) if any(columns.get(code, ()))]
    code = table.reference.get("field", "")
    codes = columns.get(code) or [""] * len(others)
    if not any(codes) and not counted:
        return []
    stems = [each.rstrip(digits) for each in codes]
    closing = (
        [each[len(stem) :] for each, stem in zip(codes, stems, strict=True)] if any(codes) else columns[counted[0]]
    )
    numbers = [each.lstrip("0") for each in closing]
    # A column that says anything but the number, padded, is read in ways that depend on the number.
    widths = [
        [
            len(own) if not own or own.lstrip("0") == number else None
            for own, number in zip(columns[each], numbers, strict=True)
        ]
        for each in counted
    ]
    rest = [values for name, values in columns.items() if name != code and name not in counted and any(values)]
    # Of four digits the first two count, since 1973 may be taken for a year.
    sizes = [len(each) if len(each) < 4 else each[:-2] for each in numbers]
    groups: dict[Hashable, Series] = {}
    for index, key in enumerate(zip(others, *widths, stems, map(len, closing), sizes, *rest, strict=True)):
        if (group := groups.get(key)) is None:
            if None in key:
                continue
            group = groups[key] = Series([], [])
        group.indexes.append(index)
        group.numbers.append(numbers[index])
    return [each for each in groups.values() if len(each.indexes) >= _SHORTEST and _are_numbers(each.numbers)]


def _are_numbers(texts: list[str]) -> bool:
    joined = "".join(texts)
    return joined.isascii() and joined.isdigit() and min(texts) != max(texts)


def _between(low: str, high: str, first: str, last: str, numbers: list[str]) -> list[str] | None:
    """For each number, the text that is `low` for the `first` and `high` for the `last`. None if there is no such."""
    if low == high:
        return [low] * len(numbers)
    at = low.find(first)
    while at >= 0:
        before, after = low[:at], low[at + len(first) :]
        if high == before + last + after:
            return [before + each + after for each in numbers]
        at = low.find(first, at + 1)
    return None


def _notes_between(
    low: tuple[Note, ...], high: tuple[Note, ...], first: str, last: str, numbers: list[str]
) -> list[tuple[Note, ...]] | None:
    if low == high:
        return [low] * len(numbers)
    if [each[:2] for each in low] != [each[:2] for each in high]:
        return None
    notes = []
    for (rule, code, *lows), (_, _, *highs) in zip(low, high, strict=True):
        values, details = (_between(one, other, first, last, numbers) for one, other in zip(lows, highs, strict=True))
        if values is None or details is None:
            return None
        notes.append(zip(repeat(rule), repeat(code), values, details, strict=False))
    return list(zip(*notes, strict=True))


def mapped_by_ends(size: int, series: list[Series], map_some: Callable[[list[int]], Rows]) -> Rows:
    """The rows of all `size` records. `map_some` gives those of the records at some indexes."""
    spared = {index for each in series for index in each.indexes}
    spared -= {each.indexes[end] for each in series for end in each.ends}
    some = [index for index in range(size) if index not in spared]
    known = map_some(some)
    if not spared:
        return known
    whole, left = Rows(known.codes, {}, [()] * size), []
    _place(whole, known, some)
    for each in series:
        if rows := _filled_in(whole, each):
            _place(whole, rows, each.indexes)
        else:
            left += each.indexes
    if left:
        _place(whole, map_some(sorted(left)), sorted(left))
    return whole


def _filled_in(whole: Rows, sequence: Series) -> Rows | None:
    numbers = sequence.numbers
    (low, first), (high, last) = ((sequence.indexes[end], numbers[end]) for end in sequence.ends)
    columns = {}
    for code, values in whole.columns.items():
        if values[low] or values[high]:
            if (texts := _between(values[low], values[high], first, last, numbers)) is None:
                return None
            columns[code] = texts
    notes = _notes_between(whole.notes[low], whole.notes[high], first, last, numbers)
    return None if notes is None else Rows(whole.codes, columns, notes)


def _place(whole: Rows, part: Rows, indexes: list[int]) -> None:
    for code, values in part.columns.items():
        column = whole.columns.get(code) or whole.columns.setdefault(code, [""] * len(whole.notes))
        for index, value in zip(indexes, values, strict=True):
            column[index] = value
    for index, notes in zip(indexes, part.notes, strict=True):
        whole.notes[index] = notes
