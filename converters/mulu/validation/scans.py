"""Holds the records against a folder of scans or electronic files. Both sides meet in SQLite, so memory stays flat."""

import sqlite3
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from mulu.checks.places import Member, Placed
from mulu.findings import Remark, found
from mulu.links.placing import role_of
from mulu.messages import say
from mulu.schema.model import Table
from mulu.validation.file_names import PAGES, SPREAD, Name, Wanted, keys_of, legible
from mulu.validation.folders import check_folder, walk
from mulu.validation.listing import listed_folder, read_listing

_BELOW = "\x01"
"""Stands for the slash in the order of paths, so that what a folder holds comes right after it."""
_TABLES = """
    CREATE TABLE entries (id INTEGER PRIMARY KEY, path, kind, size);
    CREATE UNIQUE INDEX entries_in_order ON entries (path);
    CREATE TABLE keys (key, entry, PRIMARY KEY (key, entry)) WITHOUT ROWID;
    CREATE TABLE claims (key, member, record, row, field, value, PRIMARY KEY (key, member)) WITHOUT ROWID;
    CREATE TABLE owners (entry INTEGER PRIMARY KEY, member, record, row, field, value);
    CREATE TABLE unmatched (member, record, row, field, value)"""


class _Owner(NamedTuple):
    member: int
    record: int
    row: int
    field: str | None
    value: str

    def finding(self, rule: str, **args: object) -> Placed:
        remark = found(rule, record=self.record, row=self.row, field=self.field, value=self.value, **args)  # type: ignore[arg-type]
        return Placed(self.member, remark)


@dataclass
class _Habit:
    """How the records of one table go about their files."""

    names_files: bool = False
    goes_by_code: bool = False
    by_whole_code: bool = False
    """Otherwise what was taken for an item's file may be its first page, among all those in its volume's folder."""

    @property
    def has_files(self) -> bool:
        return self.names_files or self.goes_by_code


class Scans:
    def __init__(self, folder: Path, database: sqlite3.Connection) -> None:
        """`folder` may instead be a listing of one: see mulu.validation.listing."""
        listed = listed_folder(folder)
        if listed is None:
            check_folder(folder)
        self.folder = folder if listed is None else Path(listed)
        """As messages call it."""
        self.name = folder.resolve().name if listed is None else self.folder.name
        self._database = database
        self._tables: dict[int, Table] = {}
        self._habits: dict[Table, _Habit] = {}
        for statement in _TABLES.split(";"):
            database.execute(statement)
        entries = enumerate(walk(folder) if listed is None else read_listing(folder))
        while some := list(islice(entries, 1000)):
            rows = [(number, legible(each.name).replace("/", _BELOW), each.kind, each.size) for number, each in some]
            database.executemany("INSERT OR IGNORE INTO entries VALUES (?, ?, ?, ?)", rows)
            keys = sorted((key, number) for number, each in some for key in keys_of(each))
            database.executemany("INSERT INTO keys VALUES (?, ?)", keys)
        self.files: int = database.execute("SELECT count(*) FROM entries WHERE kind = 'file'").fetchone()[0]

    def add(self, member: Member, batch: list[Wanted], lines: list[int], offset: int) -> list[Remark]:
        """The findings have indexes into the batch."""
        self._tables[member.number] = member.table
        habit = self._habits.setdefault(member.table, _Habit())
        findings = []
        for wanted in batch:
            owner = _Owner(member.number, offset + wanted.record + 1, lines[wanted.record], wanted.field, wanted.value)
            if not wanted.by_code:
                habit.names_files = True
                if not self._claim(wanted.whole, owner):
                    names = [name for name in wanted.listed if not self._claim(name, owner)]
                    findings += [self._missing(wanted, name) for name in (names if wanted.listed else [wanted.whole])]
            elif claimed := [key for key in wanted.whole.keys if self._claim_key(key, owner)]:
                habit.goes_by_code = True
                habit.by_whole_code |= not claimed[0].startswith(SPREAD)
            else:
                self._database.execute("INSERT INTO unmatched VALUES (?, ?, ?, ?, ?)", owner)
        return findings

    def _claim(self, name: Name, owner: _Owner) -> bool:
        return any(self._claim_key(key, owner) for key in name.keys)

    def _claim_key(self, key: str, owner: _Owner) -> bool:
        if not self._database.execute("SELECT 1 FROM keys WHERE key = ? LIMIT 1", (key,)).fetchone():
            return False
        self._database.execute("INSERT OR IGNORE INTO claims VALUES (?, ?, ?, ?, ?, ?)", (key, *owner))
        return True

    def _missing(self, wanted: Wanted, name: Name) -> Remark:
        finding = found(
            "files.missing", record=wanted.record, field=wanted.field, value=wanted.value, folder=self.folder
        )
        if not name.keys:
            finding.reason = say("name-leads-outside", folder=self.folder)
        if len(wanted.listed) > 1:
            finding.reason = say("one-of-the-names", name=name.text, reason=finding.reason)
        return finding

    def _level_has_files(self, role: str) -> bool:
        return any(habit.has_files for table, habit in self._habits.items() if role_of(table) == role)

    def _is_due(self, table: Table) -> bool:
        """Whether a record that names no file should have one named after its 档号.

        Where others name theirs, a blank says that there is none. And papers are scanned once: by item or by volume.
        """
        habit, role = self._habits[table], role_of(table)
        if role == "fonds" or (role == "volumes" and self._level_has_files("items")):
            return False
        if role == "volumes" and not habit.has_files:
            return not any(other.has_files for other in self._habits.values())
        if role == "items" and not habit.has_files:
            return not self._level_has_files("volumes")
        return habit.goes_by_code or not habit.names_files

    def findings(self, reporter: int, passed_over: Collection[str], whole: bool) -> Iterator[Placed]:
        """Strays are reported on the member `reporter`. `passed_over` are files of the folder that are no scans."""
        due = {table: self._is_due(table) for table in self._habits}
        for owner in map(_Owner._make, self._database.execute("SELECT * FROM unmatched")):
            if due[self._tables[owner.member]]:
                yield owner.finding("files.missing", folder=self.folder)
        for each in self._of_entries(reporter, passed_over):
            if whole or each.remark.rule != "files.stray":
                yield each

    def _find_owners(self) -> None:
        # Where items have their own files, being in a volume's folder does not make a file any record's.
        items = [habit for table, habit in self._habits.items() if role_of(table) == "items"]
        by_item = any(habit.names_files or habit.by_whole_code for habit in items)
        volumes = [number for number, table in self._tables.items() if by_item and role_of(table) == "volumes"]
        self._database.execute(
            "INSERT OR IGNORE INTO owners SELECT entry, member, record, row, field, value"
            " FROM claims CROSS JOIN keys USING (key)"
            f" WHERE member NOT IN ({', '.join(map(str, volumes))}) OR substr(key, 1, 1) != ?",
            (PAGES,),
        )

    def _of_entries(self, reporter: int, passed_over: Collection[str]) -> Iterator[Placed]:
        self._find_owners()
        entries = self._database.execute(
            "SELECT path, kind, size, member, record, row, field, value"
            " FROM entries LEFT JOIN owners ON entry = id ORDER BY path"
        )
        folders: list[tuple[str, _Owner]] = []
        for path, kind, size, *claim in entries:
            while folders and not path.startswith(folders[-1][0]):
                folders.pop()
            name = path.replace(_BELOW, "/")
            own = None if claim[0] is None else _Owner._make(claim)
            owner = own or (folders[-1][1] if folders else None)
            if kind == "folder":
                if own:
                    folders.append((path + _BELOW, own))
                    if not self._holds_files(path):
                        yield own.finding("files.empty", name=f"{name}/")
            elif owner is None:
                if name not in passed_over:
                    yield Placed(reporter, found("files.stray", value=name, folder=self.folder))
            elif kind == "link":
                placed = owner.finding("files.missing", folder=self.folder)
                placed.remark.reason = say("name-is-link", name=name)
                yield placed
            elif not size:
                yield owner.finding("files.empty", name=name)

    def _holds_files(self, folder: str) -> bool:
        query = "SELECT 1 FROM entries WHERE path > ? AND path < ? AND kind != 'folder' LIMIT 1"
        return bool(self._database.execute(query, (folder + _BELOW, folder + chr(ord(_BELOW) + 1))).fetchone())
