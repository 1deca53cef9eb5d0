"""Duplicates. Each batch's keys are made by a worker; they meet in SQLite, so memory stays flat."""

import hashlib
import json
import marshal
import re
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from mulu.checks.places import Member
from mulu.findings import OWN_RULE, Remark, found
from mulu.messages import say
from mulu.schema.marks import squeezed
from mulu.schema.model import Key, Table
from mulu.schema.references import Columns

_JOINT = "\x1f"
_WHOLE_RECORD = "#"
_PADDING = re.compile("(?<![0-9])0+(?=[0-9])")

Keys = list[str | None]
"""For each record of a batch, its value of one key."""


def _keys_of(table: Table) -> tuple[Key, ...]:
    return table.keys or (() if table.is_core else (Key((), OWN_RULE),))


def record_keys(table: Table, columns: Columns) -> list[Keys]:
    """For each of the table's keys, each record's value. A record without its first key is compared whole."""
    all_keys = []
    for number, key in enumerate(_keys_of(table)):
        size = len(next(iter(columns.values())))
        joined = map(_JOINT.join, zip(*(columns[code] for code in key.codes), strict=True))
        values: Keys = list(joined) if key.codes else [None] * size
        for code in key.codes:
            if code not in key.blank and not all(columns[code]):
                values = [value if part else None for value, part in zip(values, columns[code], strict=True)]
        if number == 0 and None in values:
            values = [value or _digest(columns, index) for index, value in enumerate(values)]
        all_keys.append(values)
    return all_keys


def _digest(columns: Columns, index: int) -> str:
    whole = _JOINT.join([values[index] for values in columns.values()])
    return _WHOLE_RECORD + hashlib.blake2b(whole.encode("utf-8", "replace"), digest_size=16).hexdigest()


def _is_digest(key: str) -> bool:
    return key.startswith(_WHOLE_RECORD) and len(key) == 33


def meant_keys(spelled: Keys, meanings: Sequence[str]) -> Keys:
    """The first key by what it means, where that is known. A record that is compared whole stays so."""
    if all(meanings) and _WHOLE_RECORD not in "".join(spelled):  # type: ignore[arg-type]
        return list(meanings)
    return [meant if meant and not _is_digest(key or "") else key for key, meant in zip(spelled, meanings, strict=True)]


def shown_key(key: str) -> str:
    """As a 档号 is written. Nothing for a record that is compared whole."""
    return "" if _is_digest(key) else "-".join(filter(None, key.split(_JOINT)))


def _bare(key: str) -> str:
    """Without spaces, width and padding, by which no two codes of a submission may differ."""
    return _PADDING.sub("", "-".join(squeezed(part) for part in key.split(_JOINT) if part.strip()))


class _Earlier(NamedTuple):
    member: Member
    record: int
    row: int
    spelling: str


class Duplicates:
    """Remembers every key. The first record with a key is sound; each later one is a duplicate.

    Several of these may share a database, if their names differ.
    """

    def __init__(self, table: Table, database: sqlite3.Connection, name: str = "keys", submitted: bool = False) -> None:
        """In what is `submitted`, a code that differs from another only in spaces, width or padding is an error."""
        self._database, self._name, self._submitted = database, name, submitted
        self._members = [Member(0, "", table)]
        self._count = 0
        for suffix in (*range(len(_keys_of(table))), "_respelled"):
            database.execute(f"CREATE TABLE {name}{suffix} (key TEXT PRIMARY KEY, serial INTEGER) WITHOUT ROWID")
        # A record's place and spelling matter only once it is repeated, so they are kept cheaply, by the batch.
        database.execute(f"CREATE TABLE {name}_batches (first INTEGER PRIMARY KEY, member, offset, details)")

    def begin(self, member: Member) -> None:
        """The batches that follow are of this catalogue, whose table has the same keys."""
        self._members.append(member)

    def add(
        self,
        all_keys: list[Keys],
        offset: int,
        skip: Collection[int] = (),
        rule: str = "record.duplicate",
        *,
        lines: Sequence[int] = (),
        meant: Keys | None = None,
    ) -> list[Remark]:
        """`offset` counts this catalogue's earlier records. `meant` stands for the first key however it is spelled."""
        if not all_keys or not all_keys[0]:
            return []
        first, self._count = self._count, self._count + len(all_keys[0])
        details = marshal.dumps((list(lines), all_keys[0] if meant else None))
        self._database.execute(
            f"INSERT INTO {self._name}_batches VALUES (?, ?, ?, ?)", (first, len(self._members) - 1, offset, details)
        )
        findings: dict[int, Remark] = {}
        for number, (key, spelled) in enumerate(zip(_keys_of(self._members[-1].table), all_keys, strict=True)):
            by_meaning = meant if number == 0 else None
            values = by_meaning or spelled
            if skip:
                values = [None if index in skip else value for index, value in enumerate(values)]
            repeats = dict(self._repeats(str(number), values, first))
            respelled: Keys = [None] * len(values)
            for index, earlier in repeats.items():
                if by_meaning and earlier.spelling != spelled[index]:
                    respelled[index] = _bare(spelled[index] or "") if self._submitted else spelled[index]
            if any(respelled):
                # The other spelling may itself have come before, which is the plainer fault.
                repeats.update(self._repeats("_respelled", respelled, first))
            for index, earlier in repeats.items():
                value = spelled[index] or ""
                finding = self._finding(
                    rule, key, index, value, earlier, bool(by_meaning) and earlier.spelling != value
                )
                if index not in findings or findings[index].severity != "error":
                    findings[index] = finding
        return list(findings.values())

    def _repeats(self, suffix: str, values: Keys, first: int) -> Iterator[tuple[int, _Earlier]]:
        """Stores the values, and gives the index of each that was there already."""
        execute, table = self._database.execute, self._name + suffix
        arguments = {"keys": json.dumps(values, ensure_ascii=False).replace("\\u0000", "\\u0001"), "first": first}
        given = "FROM json_each(:keys) AS given"
        added = execute(
            f"INSERT OR IGNORE INTO {table} SELECT value, given.key + :first {given} WHERE value NOT NULL", arguments
        )
        if added.rowcount == len(values) - values.count(None):
            return
        repeats = execute(
            f"SELECT given.key, serial, (SELECT max(first) FROM {self._name}_batches WHERE first <= serial)"
            f" {given} JOIN {table} AS seen ON seen.key = value WHERE serial != given.key + :first ORDER BY serial",
            arguments,
        )
        loaded = None
        for index, serial, start in repeats.fetchall():
            if start != loaded:
                stored = execute(f"SELECT member, offset, details FROM {self._name}_batches WHERE first = ?", (start,))
                member, offset, details = stored.fetchone()
                (lines, spellings), loaded = marshal.loads(details), start
            at = serial - start
            record = offset + at + 1
            spelling = spellings[at] if spellings else values[index]
            yield index, _Earlier(self._members[member], record, lines[at] if lines else record, spelling or "")

    def _finding(self, rule: str, key: Key, index: int, value: str, earlier: _Earlier, respelled: bool) -> Remark:
        own = self._members[-1]
        elsewhere = earlier.member is not own
        place = earlier.member.place(earlier.row) if elsewhere else say("record-number", number=earlier.record)
        if _is_digest(value):
            finding = found("record.repeated", record=index, earlier=earlier.record)
            finding.reason = say("repeats-elsewhere", place=place) if elsewhere else finding.reason
            return finding
        finding = found(
            rule, record=index, field=key.codes[-1], value=shown_key(value), clause=key.clause, earlier=earlier.record
        )
        if respelled:
            finding.reason = say("respelled", place=place, spelling=shown_key(earlier.spelling))
        elif elsewhere:
            finding.reason = say("duplicate-elsewhere", place=place)
        if rule == "record.duplicate" and len(cells := value.split(_JOINT)) == len(key.codes) > 1:
            # A key of several fields stands in no cell, so its last field is quoted, and the whole only named.
            finding.field, finding.value = [pair for pair in zip(key.codes, cells, strict=True) if pair[1]][-1]
            finding.reason = say("whole-code", reason=finding.reason, code=shown_key(value))
        if not self._is_forbidden(value, earlier, respelled):
            finding.severity = "warning"
        return finding

    def _is_forbidden(self, value: str, earlier: _Earlier, respelled: bool) -> bool:
        """An XSD forbids only the very same code in one table. A submission is held to more."""
        table = self._members[-1].table
        same_table = earlier.member.table == table
        if not self._submitted:
            return same_table and not respelled
        return (same_table or "field" in table.reference) and _bare(value) == _bare(earlier.spelling)

    def close(self) -> None:
        self._database.close()
