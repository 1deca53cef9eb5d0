"""Checks between a table of volumes and the table of their items."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from functools import lru_cache
from typing import Any, NamedTuple

from mulu.checks.places import Member, Placed
from mulu.findings import OWN_RULE, found
from mulu.messages import say
from mulu.schema.common import VOLUME_REFERENCE, is_common
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.marks import NO_LEVEL, access_fields, access_of, level_of, says_closed
from mulu.schema.model import Table
from mulu.schema.references import Columns, parts, references, unpadded, values_of

LOCATING = ("fonds", "inventory", "volume")
_NAMING_VOLUME = ("volume", "reference")
_MOST_NAMES = 3
_FACTS = ("item-count", "start-date", "end-date", "date", "fonds-name")


class Link(NamedTuple):
    """What a record has to say about its volume, its items or its fonds."""

    record: int
    row: int
    key: str
    reference: str
    located: str
    """The value of the field that names the record's volume."""
    items: str
    start: str
    end: str
    date: str
    name: str
    earliest: str | None
    latest: str | None
    level: str
    rank: int | None


def role_of(table: Table) -> str | None:
    """What a table can be to another: its volumes, its items, or its index of fonds."""
    return next(
        (role for kind, role in (("volume", "volumes"), ("item1", "items"), ("fonds", "fonds")) if kind in table.kinds),
        None,
    )


def volume_keys(table: Table, columns: Columns, pattern: str | None) -> list[str]:
    """Where each record's volume stands. A 档号 in no known form is taken whole, less an item's last part."""
    located = zip(*parts(table, columns, LOCATING, pattern).values(), strict=True)
    is_item = role_of(table) == "items"
    codes = references(table, columns)
    # An archive's own list of items may have its volume's 档号 in a column.
    stated = columns.get(VOLUME_REFERENCE) or [""] * len(codes)
    return [
        unpadded("-".join(place) if all(place) else volume or (code.rpartition("-")[0] if is_item else code))
        for place, volume, code in zip(located, stated, codes, strict=True)
    ]


@lru_cache(maxsize=2**14)
def _bound(date: str, unknown: str) -> str | None:
    """A date with its unknown parts as early or as late as they can be."""
    match = re.fullmatch(r"\[?((?!0000)[0-9]{4})([0-9]{2})?([0-9]{2})?\]?", date)
    if not match:
        return None
    month, day = (part if part not in (None, "00") else None for part in match.groups()[1:])
    # An inferred [19500000] stands for the decade.
    is_decade = date.startswith("[") and match[1].endswith("0") and month is None
    return match[1][:3] + (unknown[0] if is_decade else match[1][3]) + (month or unknown) + ((month and day) or unknown)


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


def _code(table: Table, concepts: Sequence[str]) -> str | None:
    return next((code for concept in concepts for code in table.codes_of(concept)), None)


def links(table: Table, columns: Columns, lines: Sequence[int], pattern: str | None) -> list[Link]:
    counts, starts, ends, dates, names = (values_of(table, columns, concept) or [""] * len(lines) for concept in _FACTS)
    codes = references(table, columns)
    rows = zip(
        range(len(lines)),
        lines,
        volume_keys(table, columns, pattern),
        codes,
        columns.get(_code(table, _NAMING_VOLUME) or "", codes),
        counts,
        starts,
        ends,
        dates,
        names,
        [_bound(start or date, "00") for start, date in zip(starts, dates, strict=True)],
        [_bound(end or date, "99") for end, date in zip(ends, dates, strict=True)],
        *_secrecy(table, columns),
        strict=True,
    )
    return list(map(Link._make, rows))


class Links:
    """Holds the records of the catalogues that are judged, and of those that are only given with them."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self.database = database
        self._members: dict[int, Member] = {}
        self._first_judged: dict[str, Member] = {}
        self._given: set[int] = set()
        for role in ("volumes", "items", "fonds"):
            database.execute(f"CREATE TABLE {role} (member, {', '.join(Link._fields)})")
            database.execute(f"CREATE INDEX {role}_key ON {role} (key)")

    def begin(self, member: Member, judged: bool = True) -> None:
        """Even a table with no records is a table of volumes, or of items."""
        if role := role_of(member.table):
            self._members[member.number] = member
            if judged:
                self._first_judged.setdefault(role, member)
            else:
                self._given.add(member.number)

    def add(self, member: Member, batch: list[Link], offset: int) -> None:
        if role := role_of(member.table):
            marks = ", ".join("?" * (len(Link._fields) - 1))
            self.database.executemany(f"INSERT INTO {role} VALUES ({member.number}, ? + {offset + 1}, {marks})", batch)

    def fonds_names(self) -> Iterator[tuple[str, str]]:
        """By fonds number, where the index gives it one name only."""
        return self.database.execute(
            "SELECT key, name FROM fonds WHERE name != '' GROUP BY key HAVING count(DISTINCT name) = 1"
        )

    @property
    def has_both_levels(self) -> bool:
        """Items alone are not faulted for having no volumes, nor volumes for having no items."""
        return bool(self._first_judged and self._with_role("volumes") and self._with_role("items"))

    def _with_role(self, role: str) -> list[Member]:
        return [member for member in self._members.values() if role_of(member.table) == role]

    def _select(self, query: str) -> sqlite3.Cursor:
        cursor = self.database.cursor()
        cursor.row_factory = sqlite3.Row
        return cursor.execute(query)

    def findings(self, whole: bool = True) -> Iterator[Placed]:
        """Unless the catalogues are `whole`, what they lack may be in the one that could not be read."""
        if self.has_both_levels:
            if whole:
                yield from self._without_volume()
                yield from self._miscounted()
            yield from self._out_of_date()
            yield from self._less_secret()

    def _without_volume(self) -> Iterator[Placed]:
        names = [member.name for member in self._with_role("volumes")]
        searched = names if len(names) <= _MOST_NAMES else say("and-others", names=names[:_MOST_NAMES])
        for item in self._select("SELECT * FROM items WHERE key NOT IN (SELECT key FROM volumes)"):
            yield self._finding("link.volume", item, _NAMING_VOLUME, item["located"], searched=searched)

    def _miscounted(self) -> Iterator[Placed]:
        for volume in self._select(
            "SELECT volumes.*, count(item.key) AS actual, item.member AS other, item.row AS other_row, min(item.rowid)"
            " FROM volumes LEFT JOIN items AS item USING (key) WHERE volumes.items != '' GROUP BY volumes.rowid"
        ):
            if unpadded(volume["items"]) != str(volume["actual"]):
                yield self._finding("link.count", volume, ("item-count",), volume["items"], actual=volume["actual"])

    def _out_of_date(self) -> Iterator[Placed]:
        for item in self._select(
            "SELECT item.*, volumes.start AS first, volumes.end AS last, volumes.member AS other,"
            " volumes.row AS other_row FROM items AS item CROSS JOIN volumes USING (key)"
            " WHERE item.latest < volumes.earliest OR item.earliest > volumes.latest GROUP BY item.rowid"
        ):
            yield self._finding("link.dates", item, ("date",), item["date"], start=item["first"], end=item["last"])

    def _less_secret(self) -> Iterator[Placed]:
        for volume in self._select(
            "SELECT volumes.*, max(item.rank), item.level AS highest, item.reference AS code, item.member AS other,"
            " item.row AS other_row FROM volumes CROSS JOIN items AS item USING (key)"
            " WHERE item.rank > volumes.rank AND item.level != '' GROUP BY volumes.rowid"
        ):
            yield self._finding(
                "link.security", volume, MARKS, volume["level"], level=volume["highest"], item=volume["code"]
            )

    def _finding(self, rule: str, link: sqlite3.Row, concepts: Sequence[str], value: str, **args: Any) -> Placed:
        """A fault in a table that was only given is reported on a judged one as a whole, and names its place."""
        member = self._members[link["member"]]
        other = None if rule == "link.volume" else self._members.get(link["other"])
        declared = member.table.checks.get(rule)
        finding = found(
            rule,
            record=link["record"],
            row=link["row"],
            field=_code(member.table, concepts),
            value=value,
            clause=declared["clause"] if declared else OWN_RULE,
            **args,
        )
        finding.severity = finding.severity if declared else "warning"
        if member.number not in self._given:
            if other:
                finding.reason = say("see-place", reason=finding.reason, place=other.place(link["other_row"]))
            return Placed(member.number, finding)
        finding.record = finding.row = None
        finding.field = None if is_common(member.table) else finding.field
        finding.reason = say("elsewhere", reason=finding.reason, path=member.name, row=link["row"])
        if other is None or other.number in self._given:
            counterpart = "items" if role_of(member.table) == "volumes" else "volumes"
            other = self._first_judged.get(counterpart) or next(iter(self._first_judged.values()))
        return Placed(other.number, finding)

    def close(self) -> None:
        self.database.close()
