"""Keeps a record from going out open while another with its 档号, which is closed or secret, is set aside."""

import sqlite3
from collections.abc import Collection, Sequence
from typing import Literal

from mulu.checks.whole_file import Keys
from mulu.conversion.task import Task
from mulu.errors import refusal
from mulu.findings import Remark
from mulu.schema import marks
from mulu.schema.references import Columns

Exposure = Literal["shown", "withheld", ""]
"""A record that is closed only because nothing says otherwise is neither."""


def exposures(task: Task, written: Columns, findings: Sequence[Remark]) -> list[Exposure]:
    """For each record of a batch. Only a conversion that sets records aside needs them."""
    target, fields = task.target, [each.code for each in marks.access_fields(task.target)]
    if not task.destination.rejects or target.is_core or not (codes := [*fields, *target.codes_of("security")]):
        return []
    assumed = {each.record for each in findings if each.rule == "fill.assumed" and each.field in fields}
    assumed -= {each.record for each in findings if each.rule.startswith("access.")}
    rows = list(zip(*map(written.__getitem__, codes), strict=True))
    standings = {row: marks.standing(target, dict(zip(codes, row, strict=True))) for row in set(rows)}
    return [
        "withheld"
        if own.secret or (own.access == "closed" and index not in assumed)
        else "shown"
        if own.access == "open" or not fields
        else ""
        for index, own in enumerate(map(standings.__getitem__, rows))
    ]


class Twins:
    """An earlier record may be written already, so all that can be done is to write nothing."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        database.execute("CREATE TABLE shown (key PRIMARY KEY, file, row) WITHOUT ROWID")
        database.execute("CREATE TABLE withheld (key PRIMARY KEY, file, row) WITHOUT ROWID")

    def add(
        self, file: str, keys: Keys, own: Sequence[Exposure], lines: Sequence[int], refused: Collection[int]
    ) -> None:
        for table, is_refused in (("shown", False), ("withheld", True)):
            rows = (
                (key, file, line)
                for index, (key, exposure, line) in enumerate(zip(keys, own, lines, strict=True))
                if key and exposure == table and (index in refused) == is_refused
            )
            self._database.executemany(f"INSERT OR IGNORE INTO {table} VALUES (?, ?, ?)", rows)

    def check(self) -> None:
        query = "SELECT shown.file, shown.row, withheld.file, withheld.row FROM withheld JOIN shown USING (key)"
        if pair := self._database.execute(query).fetchone():
            raise refusal("closed-twin", **dict(zip(("file", "row", "other", "other_row"), pair, strict=True)))
