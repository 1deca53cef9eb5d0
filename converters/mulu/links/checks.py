"""Checks between a table of volumes and the table of their items."""

import sqlite3
from collections import deque
from collections.abc import Iterator, Sequence
from typing import Any

from mulu.checks.places import Member, Placed
from mulu.findings import OWN_RULE, found
from mulu.links.facts import COLUMNS, NAMING_VOLUME, Link, first_code
from mulu.links.placing import link_items, role_of
from mulu.messages import Phrase, say
from mulu.schema.common import is_common
from mulu.schema.core import MARKS
from mulu.schema.marks import ACCESS_MARKS, is_secret
from mulu.schema.references import unpadded

_MOST_NAMES = 3


class Links:
    """Holds the records of the catalogues that are judged, and of those that are only given with them."""

    def __init__(self, database: sqlite3.Connection, submitted: bool = False) -> None:
        """Catalogues that are `submitted` as one fail by a lost volume or an unmarked secret, whatever the standard."""
        self.database = database
        self._submitted = submitted
        self._members: dict[int, Member] = {}
        self._first_judged: dict[str, Member] = {}
        self._given: set[int] = set()
        for role in ("volumes", "items", "fonds"):
            database.execute(f"CREATE TABLE {role} (member, {', '.join(COLUMNS)})")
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
            marks = ", ".join("?" * (len(COLUMNS) - 1))
            rows = map(Link.flat, batch)
            self.database.executemany(f"INSERT INTO {role} VALUES ({member.number}, ? + {offset + 1}, {marks})", rows)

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
            deque(link_items(self.database), maxlen=0)
            if whole:
                yield from self._without_volume()
                yield from self._miscounted()
            yield from self._out_of_date()
            yield from self._kept_otherwise()
            yield from self._less_secret()
            if self._submitted:
                yield from self._more_open()
                yield from self._beyond_pages()
                if whole:
                    yield from self._without_items()

    def _without_volume(self) -> Iterator[Placed]:
        names = [member.name for member in self._with_role("volumes")]
        searched = names if len(names) <= _MOST_NAMES else say("and-others", names=names[:_MOST_NAMES])
        inventories = set(self.database.execute("SELECT DISTINCT fonds, inventory FROM volumes"))
        for item in self._select("SELECT * FROM items WHERE key NOT IN (SELECT key FROM volumes)"):
            placed = self._finding("link.volume", item, NAMING_VOLUME, item["located"], grave=True, searched=searched)
            # A table that also holds items filed singly has boxes, not volumes, in some of its inventories.
            has_boxes = len(self._members[item["member"]].table.kinds) > 1
            if has_boxes and item["number"] and (item["fonds"], item["inventory"]) not in inventories:
                placed.remark.severity = "warning"
                placed.remark.reason = say("perhaps-a-box", reason=placed.remark.reason)
            yield placed

    def _without_items(self) -> Iterator[Placed]:
        """Only where other volumes of its inventory have theirs. A count of items has a finding of its own."""
        for volume in self._select(
            "SELECT *, NULL AS other FROM volumes WHERE items = '' AND key NOT IN (SELECT key FROM items)"
            " AND (fonds, inventory) IN (SELECT fonds, inventory FROM volumes WHERE key IN (SELECT key FROM items))"
        ):
            yield self._finding("link.empty", volume, NAMING_VOLUME, volume["located"])

    def _beyond_pages(self) -> Iterator[Placed]:
        for volume in self._select(
            "SELECT volumes.*, max(item.pages) AS page, item.reference AS code, item.member AS other,"
            " item.row AS other_row FROM volumes CROSS JOIN items AS item USING (key)"
            " WHERE item.pages > volumes.pages AND volumes.pages > 0 GROUP BY volumes.rowid"
        ):
            yield self._finding(
                "link.pages",
                volume,
                ("page-count",),
                None,
                count=volume["pages"],
                item=volume["code"],
                page=volume["page"],
            )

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

    def _kept_otherwise(self) -> Iterator[Placed]:
        for item in self._select(
            "SELECT item.*, volumes.retention AS wanted, volumes.member AS other, volumes.row AS other_row"
            " FROM items AS item CROSS JOIN volumes USING (key)"
            " WHERE item.kept != volumes.kept AND item.kept != '' AND volumes.kept != '' GROUP BY item.rowid"
        ):
            yield self._finding("link.retention", item, ("retention",), item["retention"], period=item["wanted"])

    def _less_secret(self) -> Iterator[Placed]:
        for volume in self._select(
            "SELECT volumes.*, max(item.rank), item.level AS highest, item.reference AS code, item.member AS other,"
            " item.row AS other_row FROM volumes CROSS JOIN items AS item USING (key)"
            " WHERE item.rank > volumes.rank AND item.level != '' GROUP BY volumes.rowid"
        ):
            item = {"level": volume["highest"], "item": volume["code"]}
            reason = None
            if not self._members[volume["member"]].table.codes_of("security"):
                reason = say("open-with-secret-item", **item)
            elif not volume["level"]:
                reason = say("unmarked-with-secret-item", **item)
            yield self._finding(
                "link.security", volume, MARKS, volume["level"], reason, grave=is_secret(volume["highest"]), **item
            )

    def _more_open(self) -> Iterator[Placed]:
        """A volume may be open in part, but whoever lends it whole must know."""
        for volume in self._select(
            "SELECT volumes.*, min(item.rowid), count(*) AS closed, item.reference AS code, item.member AS other,"
            " item.row AS other_row FROM volumes CROSS JOIN items AS item USING (key)"
            " WHERE volumes.access = 'open' AND item.access = 'closed' GROUP BY volumes.rowid"
            " HAVING NOT ifnull(max(item.rank) > volumes.rank, 0)"
        ):
            yield self._finding(
                "link.access", volume, ACCESS_MARKS, volume["mark"], count=volume["closed"], item=volume["code"]
            )

    def _finding(
        self,
        rule: str,
        link: sqlite3.Row,
        concepts: Sequence[str],
        value: str | None,
        reason: Phrase | None = None,
        *,
        grave: bool = False,
        **args: Any,
    ) -> Placed:
        """A fault in a table that was only given is reported on a judged one as a whole, and names its place."""
        member = self._members[link["member"]]
        other = None if rule == "link.volume" else self._members.get(link["other"])
        declared = member.table.checks.get(rule)
        finding = found(
            rule,
            record=link["record"],
            row=link["row"],
            field=first_code(member.table, concepts),
            value=value,
            clause=declared["clause"] if declared else OWN_RULE,
            **args,
        )
        finding.severity = finding.severity if declared or (grave and self._submitted) else "warning"
        finding.reason = reason or finding.reason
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
        # The report would name the judged table's standard before the clause.
        finding.clause = finding.clause if other.table.profile == member.table.profile else OWN_RULE
        return Placed(other.number, finding)

    def close(self) -> None:
        self.database.close()
