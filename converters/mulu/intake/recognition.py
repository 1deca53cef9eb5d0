"""Whether a file that resembles a province's table is that table, so that the table's own rules apply to it."""

from collections.abc import Callable, Iterable, Sequence
from itertools import pairwise

from mulu.intake.columns import Match, match, plain
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import read_reference

Headers = Sequence[Sequence[str]]
Rows = Sequence[Sequence[str]]

_MOST = 0.8


def is_the_table(found: Match, headers: Headers, first_rows: Callable[[], Rows]) -> bool:
    """It has the table's codes, or its columns under their own names, or its mandatory columns and its 档号."""
    table, matched = found.table, [(names, code) for names, code in zip(headers, found.codes, strict=True) if code]
    if sum(code.upper() in map(plain, names) for names, code in matched) >= _MOST * len(matched):
        return not (table.missing_columns(found.present) and _has_codes_of_its_own(found, headers))
    if table.missing_columns(found.present):
        if any(field.required and field.code not in found.present for field in table.layout(found.present)):
            return False
    elif found.exact >= _MOST * len(matched):
        return True
    return len(found.present) == len(matched) and _has_its_references(found, first_rows())


def _has_codes_of_its_own(found: Match, headers: Headers) -> bool:
    """Programs name columns by pinyin initials too, so many of their names are some table's codes by chance."""
    known = {heading.name for concept in vocabulary().concepts.values() for heading in concept.headings}
    others = (plain(name) for names, code in zip(headers, found.codes, strict=True) if not code for name in names)
    return any(name.isascii() and name in known and name not in found.table.by_code for name in others)


def _has_its_references(found: Match, rows: Rows) -> bool:
    code = found.table.reference.get("field")
    if code not in found.codes:
        return not found.table.missing_columns(found.present)
    at = found.codes.index(code)
    readings = [read_reference(found.table, row[at].strip()) for row in rows if at < len(row) and row[at].strip()]
    return 2 * sum(bool(each and each.origin == "own") for each in readings) > len(readings)


def has_no_rival(found: Match, headers: Headers, tables: Iterable[Table]) -> bool:
    """No other province has all of its columns too, or else their order is no more like that one's."""
    others = (match(table, headers, {}) for table in tables if table.profile != found.table.profile)
    return all(
        _orderliness(other) <= _orderliness(found) for other in others if len(other.present) >= len(found.present)
    )


def _orderliness(found: Match) -> int:
    positions = [found.table.positions[code] for code in found.codes if code]
    return sum(before < after for before, after in pairwise(positions))
