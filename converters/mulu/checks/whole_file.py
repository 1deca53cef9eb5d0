"""Duplicates and gaps. Each batch is summed up by a worker; the sums meet in SQLite, so memory stays flat."""

import hashlib
import json
import re
import sqlite3
from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from functools import lru_cache
from itertools import groupby

from mulu.findings import OWN_RULE, Remark, found
from mulu.schema.model import Attributes, Key, Table
from mulu.schema.references import Columns, parts

_JOINT = "\x1f"
_WHOLE_RECORD = "#"
_LEADING_NUMBER = re.compile("[0-9]{1,9}(?![0-9])")

Run = tuple[int, str, int, int, int, int, bool]
"""Consecutive numbers: the sequence, the group, low and high, the index and row of low, and whether gaps count."""


def _keys_of(table: Table) -> tuple[Key, ...]:
    return table.keys or (() if table.is_core else (Key((), OWN_RULE),))


def record_keys(table: Table, columns: Columns) -> list[list[str | None]]:
    """For each of the table's keys, each record's value. A record without its first key is compared whole."""
    all_keys = []
    for number, key in enumerate(_keys_of(table)):
        size = len(next(iter(columns.values())))
        joined = map(_JOINT.join, zip(*(columns[code] for code in key.codes), strict=True))
        values: list[str | None] = list(joined) if key.codes else [None] * size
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


@lru_cache(maxsize=2**14)
def _number(text: str) -> int | None:
    match = _LEADING_NUMBER.match(text)
    return int(match[0]) if match else None


def number_runs(table: Table, columns: Columns, lines: Sequence[int], pattern: str | None) -> list[Run]:
    runs: list[Run] = []
    for which, sequence in enumerate(table.sequences):
        within = sequence["within"].split()
        values = parts(table, columns, [*within, sequence["number"], *sequence.get("unless", "").split()], pattern)
        numbers = [
            int(text) if text.isascii() and text.isdigit() and len(text) < 10 else _number(text)
            for text in values[sequence["number"]]
        ]
        others = list(map(_number, values[sequence["unless"]])) if "unless" in sequence else None
        groups: dict[tuple[str, ...], dict[int, int]] = {}
        for index, (group, number) in enumerate(
            zip(zip(*(values[concept] for concept in within), strict=True), numbers, strict=True)
        ):
            if number is not None:
                groups.setdefault(group, {}).setdefault(number, index)
        for group, members in groups.items():
            name = "-".join(filter(None, group))
            counts = others is None or any(others[index] not in (number, None) for number, index in members.items())
            starts = sorted(number for number in members if number - 1 not in members)
            ends = sorted(number for number in members if number + 1 not in members)
            runs += [
                (which, name, low, high, members[low], lines[members[low]], counts)
                for low, high in zip(starts, ends, strict=True)
            ]
    return runs


@dataclass
class Duplicates:
    """Remembers every key. The first record with a key is sound; each later one is a duplicate."""

    table: Table
    database: sqlite3.Connection

    def __post_init__(self) -> None:
        for number in range(len(_keys_of(self.table))):
            self.database.execute(f"CREATE TABLE keys{number} (key TEXT PRIMARY KEY, record INTEGER) WITHOUT ROWID")

    def add(
        self, all_keys: list[list[str | None]], offset: int, skip: Collection[int] = (), rule: str = "record.duplicate"
    ) -> list[Remark]:
        findings: dict[int, Remark] = {}
        for number, (key, values) in enumerate(zip(_keys_of(self.table), all_keys, strict=True)):
            values = [None if index in skip else value for index, value in enumerate(values)] if skip else values
            arguments = {
                "keys": json.dumps(values, ensure_ascii=False).replace("\\u0000", "\\u0001"),
                "first": offset + 1,
            }
            given = "FROM json_each(:keys) AS given"
            added = self.database.execute(
                f"INSERT OR IGNORE INTO keys{number} SELECT value, given.key + :first {given} WHERE value NOT NULL",
                arguments,
            )
            if added.rowcount == len(values) - values.count(None):
                continue
            repeats = (
                f"SELECT given.key, record {given} JOIN keys{number} AS seen ON seen.key = value"
                " WHERE record != given.key + :first"
            )
            for index, earlier in self.database.execute(repeats, arguments):
                value = values[index] or ""
                if value.startswith(_WHOLE_RECORD) and len(value) == 33:
                    findings.setdefault(index, found("record.repeated", record=index, earlier=earlier))
                else:
                    code = "-".join(filter(None, value.split(_JOINT)))
                    findings.setdefault(
                        index,
                        found(rule, record=index, field=key.codes[-1], value=code, clause=key.clause, earlier=earlier),
                    )
        return list(findings.values())

    def close(self) -> None:
        self.database.close()


@dataclass
class Gaps:
    """Numbers that are missing between the lowest and the highest of a group."""

    table: Table
    database: sqlite3.Connection

    def __post_init__(self) -> None:
        self.database.execute("CREATE TABLE runs (sequence, name, low, high, record, row, counts)")

    def add(self, runs: list[Run], offset: int) -> None:
        self.database.executemany(f"INSERT INTO runs VALUES (?, ?, ?, ?, ? + {offset + 1}, ?, ?)", runs)

    def findings(self) -> Iterator[Remark]:
        rows = self.database.execute(
            "SELECT sequence, name, low, high, record, row FROM runs"
            " WHERE counts OR (sequence, name) IN (SELECT sequence, name FROM runs WHERE counts)"
            " ORDER BY sequence, name, low, record"
        )
        for (which, name), runs in groupby(rows, key=lambda row: row[:2]):
            reached = None
            for _, _, low, high, record, row in runs:
                if reached is not None and low > reached + 1:
                    yield self._gap(self.table.sequences[which], name, reached + 1, low, record, row)
                reached = max(high, reached or 0)

    def _gap(self, sequence: Attributes, group: str, first: int, following: int, record: int, row: int) -> Remark:
        code = next(iter(self.table.codes_of(sequence["number"])), self.table.reference.get("field"))
        missing = str(first) if first == following - 1 else f"{first}–{following - 1}"
        clause = sequence.get("clause", OWN_RULE)
        finding = found(
            "sequence.gap", record=record, field=code, value=str(following), clause=clause, missing=missing, group=group
        )
        finding.row = row
        return finding

    def close(self) -> None:
        self.database.close()
