"""Keeps apart the volumes that an archive numbers anew each year, where the target's 档号 has no year."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from mulu import hints
from mulu.conversion.supplies import codes_for
from mulu.findings import Remark, found
from mulu.intake.batch import Batch
from mulu.links.placing import whereabouts
from mulu.schema.common import REFERENCE, is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import Columns, parts

_SERIES = ("year", "retention")
_MOST_VOLUMES = 100_000


class Shelving(NamedTuple):
    """The target's volume that an item goes into, and the series that its own volume is of."""

    record: int
    volume: str
    series: str
    in_code: bool
    """Whether the source's 档号 says so. In a column, a volume's items may as well differ in their year."""


def _coded(table: Table, columns: Columns, pattern: str | None) -> dict[str, Sequence[str]]:
    """The year and the period as the 档号 alone gives them."""
    blank = ("",) * len(columns[REFERENCE])
    return dict(parts(table, dict.fromkeys(columns, blank) | {REFERENCE: columns[REFERENCE]}, _SERIES, pattern))


def numbered_anew(table: Table, batches: Iterable[Batch], pattern: str | None) -> tuple[str, ...]:
    """The concepts whose values tell apart two volumes of one number, if there are such in an own catalogue."""
    years: dict[tuple[str, ...], str] = {}
    periods: dict[tuple[str, ...], str] = {}
    differing: set[str] = set()
    for batch in batches:
        coded = _coded(table, batch.columns, pattern)["retention"]
        for place, in_code in zip(whereabouts(table, batch.columns, pattern), coded, strict=True):
            if place.number and not place.inventory and len(periods) < _MOST_VOLUMES:
                # The items of one volume may differ in their period, unless their 档号 holds it.
                period = place.period if in_code or table.kinds == ("volume",) else ""
                if place.year and years.setdefault((place.fonds, place.number), place.year) != place.year:
                    differing.add("year")
                if period and periods.setdefault((place.fonds, place.year, place.number), period) != period:
                    differing.add("retention")
    return tuple(each for each in _SERIES if each in differing)


def shelvings(
    source: Table, target: Table, read: Columns, written: Columns, pattern: str | None, named_year: str
) -> list[Shelving]:
    """For the items of an own catalogue that has no inventory number. `named_year` is that of its file or sheet."""
    if source.kinds != ("item1",) or not is_common(source) or not target.forms or "free" in target.reference:
        return []
    if all(read["inventory"]) or not (named_year or any(read["year"]) or any(read[REFERENCE])):
        return []
    coded = _coded(source, read, pattern)
    rows = zip(whereabouts(source, read, pattern), whereabouts(target, written, None), *coded.values(), strict=True)
    return [
        Shelving(index, new.key, f"{old.year or named_year} {period}".strip(), bool(year or period))
        for index, (old, new, year, period) in enumerate(rows)
        if new.inventory and new.number and not old.inventory and (old.year or named_year or period)
    ]


class Shelves:
    """The main process's half: the first series that each of the target's volumes was given items of."""

    def __init__(self, target: Table, database: sqlite3.Connection) -> None:
        self._target, self._database = target, database
        database.execute("CREATE TABLE shelves (volume PRIMARY KEY, series) WITHOUT ROWID")

    def add(self, batch: Sequence[Shelving]) -> Iterator[Remark]:
        for each in batch:
            self._database.execute("INSERT OR IGNORE INTO shelves VALUES (?, ?)", (each.volume, each.series))
            (first,) = self._database.execute("SELECT series FROM shelves WHERE volume = ?", (each.volume,)).fetchone()
            if first != each.series:
                (code, *_), year = codes_for(self._target, "inventory"), vocabulary().concepts["year"].label.zh
                finding = found("map.merged", record=each.record, field=code, own=each.series, other=first)
                finding.side, finding.severity = "target", "error" if each.in_code else "warning"
                finding.hint = hints.derive_flag(code, f"{{{year}}}") if each.in_code else None
                yield finding
