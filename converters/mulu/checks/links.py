"""Checks between a table of volumes and the table of their items."""

import re
import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from mulu.findings import OWN_RULE, Remark, found
from mulu.messages import say
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.model import Table
from mulu.schema.references import Columns, parts, references, unpadded, values_of

LOCATING = ("fonds", "inventory", "volume")
_FACTS = ("item-count", "start-date", "end-date", "date", "fonds-name")
_COLUMNS = "main, path, record, row, key, reference, count, start, end, date, name, earliest, latest, level, rank"

Link = tuple[object, ...]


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
    return [
        unpadded("-".join(place) if all(place) else reference.rpartition("-")[0] if is_item else reference)
        for place, reference in zip(located, references(table, columns), strict=True)
    ]


def _bound(date: str, unknown: str) -> str | None:
    """A date with its unknown parts as early or as late as they can be."""
    match = re.fullmatch(r"\[?((?!0000)[0-9]{4})([0-9]{2})?([0-9]{2})?\]?", date)
    if not match:
        return None
    month, day = (part if part not in (None, "00") else None for part in match.groups()[1:])
    return match[1] + (month or unknown) + ((month and day) or unknown)


def _secrecy(table: Table, columns: Columns) -> list[tuple[str, int | None]]:
    """Each record's mark, and the highest rank that it stands for. 国内 need not be recorded, so a blank covers it."""
    meanings = vocabulary().meanings
    ranks: dict[str, int] = {word: meaning.rank for word, meaning in meanings["security"].items()} | {"": 1}
    if (levels := values_of(table, columns, "security")) is not None:
        return [(level, ranks.get(level)) for level in levels]
    # A volume with no level of its own may hold anything, unless it is marked open.
    harmless = max(meaning.rank for meaning in meanings["security"].values() if not meaning.secret)
    for field in table.fields:
        if field.concept in MARKS:
            open_marks = {word for word, meaning in meanings["access"].items() if meaning.name == "open"}
            open_marks |= {""} if field.if_absent else set()
            return [(mark, harmless if mark in open_marks else None) for mark in columns[field.code]]
    return [("", None)] * len(next(iter(columns.values())))


def links(table: Table, columns: Columns, lines: Sequence[int], pattern: str | None) -> list[Link]:
    facts = [values_of(table, columns, concept) or [""] * len(lines) for concept in _FACTS]
    places = zip(
        range(len(lines)), lines, volume_keys(table, columns, pattern), references(table, columns), strict=True
    )
    return [
        (*place, count, start, end, date, name, _bound(start or date, "00"), _bound(end or date, "99"), *secrecy)
        for place, secrecy, count, start, end, date, name in zip(places, _secrecy(table, columns), *facts, strict=True)
    ]


class Links:
    """Holds the records of the file at hand ("main") and of the files given with it."""

    def __init__(self, path: Path) -> None:
        self.database = sqlite3.connect(path, isolation_level=None)
        self.database.executescript("PRAGMA journal_mode = OFF; PRAGMA synchronous = OFF")
        self.tables: dict[str, Table] = {}
        for role in ("volumes", "items", "fonds"):
            self.database.execute(f"CREATE TABLE {role} ({_COLUMNS})")
            self.database.execute(f"CREATE INDEX {role}_key ON {role} (key)")

    def add(self, table: Table, path: Path, main: bool, batch: list[Link], offset: int) -> None:
        role = role_of(table)
        if role:
            self.tables[role] = table
            marks = ", ".join("?" * (_COLUMNS.count(",") - 2))
            self.database.execute("BEGIN")
            self.database.executemany(
                f"INSERT INTO {role} VALUES (?, ?, ? + {offset + 1}, {marks})",
                ((main, path.name, *link) for link in batch),
            )
            self.database.execute("COMMIT")

    def item_counts(self) -> Iterator[tuple[str, int]]:
        return self.database.execute("SELECT key, count(*) FROM items GROUP BY key")

    def fonds_names(self) -> Iterator[tuple[str, str]]:
        """By fonds number, where the index gives it one name only."""
        return self.database.execute(
            "SELECT key, name FROM fonds WHERE name != '' GROUP BY key HAVING count(DISTINCT name) = 1"
        )

    def findings(self) -> Iterator[Remark]:
        volumes, items = self.tables.get("volumes"), self.tables.get("items")
        if not volumes or not items:
            return
        self.database.row_factory = sqlite3.Row
        select = self.database.execute
        for item in select("SELECT * FROM items WHERE key NOT IN (SELECT key FROM volumes)"):
            yield self._finding("link.volume", item, items, ("volume", "reference"), item["reference"])
        counted = (
            "SELECT *, (SELECT count(*) FROM items WHERE items.key = volumes.key) AS actual"
            " FROM volumes WHERE count != ''"
        )
        for volume in select(counted):
            if unpadded(volume["count"]) != str(volume["actual"]):
                yield self._finding(
                    "link.count", volume, volumes, ("item-count",), volume["count"], actual=volume["actual"]
                )
        outside = (
            "SELECT items.*, volumes.start AS first, volumes.end AS last FROM items JOIN volumes USING (key)"
            " WHERE items.latest < volumes.earliest OR items.earliest > volumes.latest ORDER BY items.rowid"
        )
        for item in select(outside):
            yield self._finding(
                "link.dates", item, items, ("date",), item["date"], start=item["first"], end=item["last"]
            )
        laxer = (
            "SELECT volumes.*, max(items.rank), items.level AS highest, items.reference AS item"
            " FROM volumes JOIN items USING (key)"
            " WHERE items.rank > volumes.rank AND items.level != '' GROUP BY volumes.rowid"
        )
        for volume in select(laxer):
            yield self._finding(
                "link.security", volume, volumes, MARKS, volume["level"], level=volume["highest"], item=volume["item"]
            )

    def _finding(
        self, rule: str, row: sqlite3.Row, table: Table, concepts: tuple[str, ...], value: str, **args: Any
    ) -> Remark:
        """A fault in the other file is reported on the main file as a whole, and names its place."""
        declared = table.checks.get(rule)
        code = next((code for concept in concepts for code in table.codes_of(concept)), None)
        finding = found(
            rule,
            record=row["record"],
            field=code,
            value=value,
            clause=declared["clause"] if declared else OWN_RULE,
            **args,
        )
        finding.severity = finding.severity if declared else "warning"
        if row["main"]:
            finding.row = row["row"]
        else:
            finding.record = None
            finding.reason = say("elsewhere", reason=finding.reason, path=row["path"], row=row["row"])
        return finding

    def close(self) -> None:
        self.database.close()
