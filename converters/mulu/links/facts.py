"""What each record has to say about its volume, its items or its fonds. A worker makes it of a batch."""

from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import chain
from typing import NamedTuple

from mulu.links.placing import Whereabouts, role_of, whereabouts
from mulu.schema.common import is_common
from mulu.schema.core import vocabulary
from mulu.schema.marks import NO_LEVEL, access_fields, access_of, level_of, says_closed, standing
from mulu.schema.model import Table
from mulu.schema.references import Columns, references, values_of
from mulu.values.dates import span

NAMING_VOLUME = ("volume", "reference")
_DATES = ("start-date", "end-date", "date")


class Naming(NamedTuple):
    """How a record calls itself, as its file spells that."""

    reference: str
    located: str
    """The value of the field that names the record's volume."""
    name: str
    """Of its fonds."""


class Extent(NamedTuple):
    items: str
    pages: int | None
    """A volume's number of pages, or an item's first page."""
    retention: str
    kept: str
    """What that period means, if it is a known word."""


class Dates(NamedTuple):
    """The first three as written, and then the earliest and the latest day that they can mean."""

    start: str
    end: str
    date: str
    earliest: str | None
    latest: str | None


class Marks(NamedTuple):
    level: str
    rank: int | None
    mark: str
    access: str
    """What its marks say."""


class Link(NamedTuple):
    """What a record has to say about its volume, its items or its fonds. `record` is its index in its batch."""

    record: int
    row: int
    whereabouts: Whereabouts
    naming: Naming
    extent: Extent
    dates: Dates
    marks: Marks

    def flat(self) -> tuple[object, ...]:
        """The values of COLUMNS."""
        return self.record, self.row, *chain.from_iterable(self[2:])


COLUMNS = ("record", "row", *(name for group in (Whereabouts, Naming, Extent, Dates, Marks) for name in group._fields))


@lru_cache(maxsize=2**14)
def _bounds(date: str, forms: tuple[str, ...]) -> tuple[str, str] | tuple[None, None]:
    return span(date, forms) or (None, None)


def _item_rank(level: str) -> int:
    """A level that cannot be read counts as secret."""
    levels = vocabulary().meanings["security"].values()
    meaning = level_of(level)
    return meaning.rank if meaning else min(each.rank for each in levels if each.secret)


def _secrecy(table: Table, columns: Columns) -> tuple[Sequence[str], list[int | None]]:
    """Each record's mark. For an item, the rank that it has; for a volume, the highest that it may hold, if limited."""
    size = len(next(iter(columns.values())))
    levels = values_of(table, columns, "security")
    if role_of(table) != "volumes":
        levels = levels or [""] * size
        return levels, list(map({level: _item_rank(level) for level in set(levels)}.get, levels))
    if levels is not None:
        # 国内 need not be recorded, so no level at all covers it.
        meanings = {level: level_of(level) for level in set(levels)}
        ranks = {
            level: 1 if meaning.name == NO_LEVEL else meaning.rank for level, meaning in meanings.items() if meaning
        }
        limits = list(map(ranks.get, levels))
        if is_common(table):
            # An archive's own list has every concept as a field, and may well mark its volumes by access alone.
            for each in access_fields(table):
                for index, mark in enumerate(columns[each.code]):
                    if not levels[index] and says_closed(mark):
                        limits[index] = None
        return levels, limits
    # A volume with no level of its own may hold anything, unless it is marked open.
    harmless = max(meaning.rank for meaning in vocabulary().meanings["security"].values() if not meaning.secret)
    if field := next(iter(access_fields(table)), None):
        marks = columns[field.code]
        is_open = {mark: access_of(field, mark) == "open" for mark in set(marks)}
        return marks, [harmless if is_open[mark] else None for mark in marks]
    return [""] * size, [None] * size


def first_code(table: Table, concepts: Sequence[str]) -> str | None:
    return next((code for concept in concepts for code in table.codes_of(concept)), None)


def _access(table: Table, columns: Columns, size: int) -> tuple[Sequence[str], list[str]]:
    """Each record's first mark, and what its marks say together."""
    codes = [field.code for field in access_fields(table)]
    if not codes:
        return [""] * size, ["unknown"] * size
    rows = list(zip(*(columns[code] for code in codes), strict=True))
    said = {marks: standing(table, dict(zip(codes, marks, strict=True))).access for marks in set(rows)}
    return columns[codes[0]], [said[marks] for marks in rows]


def _values(table: Table, columns: Columns, *concepts: str) -> list[Sequence[str]]:
    size = len(next(iter(columns.values())))
    return [values_of(table, columns, concept) or [""] * size for concept in concepts]


def _namings(table: Table, columns: Columns, written: Columns) -> Iterator[Naming]:
    codes = references(table, written)
    located = written.get(first_code(table, NAMING_VOLUME) or "", codes)
    return map(Naming, codes, located, *_values(table, columns, "fonds-name"))


def _extents(table: Table, columns: Columns) -> Iterator[Extent]:
    paged = "page" if role_of(table) == "items" else "page-count"
    counts, pages, periods = _values(table, columns, "item-count", paged, "retention")
    numbers = (int(page) if page.isascii() and page.isdigit() and len(page) < 10 else None for page in pages)
    meanings = {word: meaning.name for word, meaning in vocabulary().meanings["retention"].items()}
    return map(Extent, counts, numbers, periods, (meanings.get(period, "") for period in periods))


def _dates(table: Table, columns: Columns, written: Columns) -> Iterator[Dates]:
    starts, ends, dates = _values(table, columns, *_DATES)
    fields = (table.by_code[code] for concept in _DATES for code in table.codes_of(concept))
    forms = tuple(dict.fromkeys(form for field in fields for form in field.type.date_forms))
    earliest = (_bounds(start or date, forms)[0] for start, date in zip(starts, dates, strict=True))
    latest = (_bounds(end or date, forms)[1] for end, date in zip(ends, dates, strict=True))
    return map(Dates._make, zip(*_values(table, written, *_DATES), earliest, latest, strict=True))


def _marks(table: Table, columns: Columns, written: Columns, size: int) -> Iterator[Marks]:
    (levels, ranks), (marks, access) = _secrecy(table, columns), _access(table, columns, size)
    if written is not columns:
        levels, marks = _secrecy(table, written)[0], _access(table, written, size)[0]
    return map(Marks, levels, ranks, marks, access)


def links(
    table: Table, columns: Columns, lines: Sequence[int], pattern: str | None, written: Columns | None = None
) -> list[Link]:
    """A Link for each record. Where `columns` are repaired, `written` are the file's own, which findings quote."""
    written = written or columns
    groups = (
        whereabouts(table, columns, pattern),
        _namings(table, columns, written),
        _extents(table, columns),
        _dates(table, columns, written),
        _marks(table, columns, written, len(lines)),
    )
    return list(map(Link._make, zip(range(len(lines)), lines, *groups, strict=True)))
