"""A baseline: the findings that a repository has accepted, so that only new ones count.

The file has a line for each finding: the catalogue's path, the rule, the field and a digest, parted by tabs. The digest
is of the record's 档号, the rule, the field and the value, and so stays the same wherever the row moves.
"""

import hashlib
import json
import os
import re
import sqlite3
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from mulu import hints
from mulu.errors import about, refusal
from mulu.findings import BaselineCounts, Remark
from mulu.intake.batch import Batch
from mulu.reports.wording import printable
from mulu.running.streams import NAMELESS, given_name
from mulu.schema.model import Table
from mulu.schema.references import references

BASELINE_VERSION = 1
_HEADING = re.compile(r"# mulu baseline, version (\S+)")
_LINE = re.compile(r"([^\t]+)\t([^\t]+)\t([^\t]+)\t([0-9a-f]{16})")
_TABLES = (
    """CREATE TABLE entries (file, rule, field, digest, known DEFAULT 0, seen DEFAULT 0,
        PRIMARY KEY (file, rule, field, digest)) WITHOUT ROWID""",
    "CREATE TABLE records (report, record, name, PRIMARY KEY (report, record)) WITHOUT ROWID",
)
_ENTRY = "file = ? AND rule = ? AND field = ? AND digest = ?"
_COUNT = """INSERT INTO entries (file, rule, field, digest, {0}) VALUES (?, ?, ?, ?, 1)
    ON CONFLICT (file, rule, field, digest) DO UPDATE SET {0} = {0} + 1"""


def record_names(table: Table, batch: Batch) -> list[str]:
    """What each record is known by: its 档号, or else its table's key. Where there is neither, all share a name."""
    if batch.columns and (table.reference.get("field") or table.reference.get("fields")):
        return references(table, batch.columns)
    if batch.columns and table.keys and table.keys[0].codes:
        return ["-".join(row) for row in batch.rows(table.keys[0].codes)]
    return [""] * len(batch)


class Baseline:
    """The accepted findings, and those of this run, counted on disk. An entry accepts one finding, and no more."""

    def __init__(self, path: Path, database: sqlite3.Connection, updating: bool) -> None:
        self._path, self._database, self._updating = path, database, updating
        self._home = path.resolve().parent
        self._judged: set[str] = set()
        self._ignored: Collection[str] = ()
        for statement in _TABLES:
            database.execute(statement)
        with about(path):
            if path.exists():
                database.executemany(_COUNT.format("known"), _stored_entries(path))
            elif not updating:
                raise refusal("no-baseline", path=hints.quoted(str(path)))

    def _name_of(self, catalogue: Path) -> str:
        """From the baseline's own folder, so that it is the same in every checkout and on every system."""
        if (name := given_name(catalogue)) == NAMELESS:
            return name
        whole = Path(name).parent.resolve() / Path(name).name
        with suppress(ValueError):  # on another drive
            whole = Path(os.path.relpath(whole, self._home))
        return printable(unicodedata.normalize("NFC", whole.as_posix()))

    def sieve(self, report: int, catalogue: Path, table: Table | None) -> "Sieve":
        """For the findings of the run's report of that number."""
        return Sieve(self, report, self._name_of(catalogue), table.by_code if table else ())

    def add_records(self, report: int, first: int, names: Sequence[str]) -> None:
        rows = ((report, number, name) for number, name in enumerate(names, first))
        self._database.executemany("INSERT OR REPLACE INTO records VALUES (?, ?, ?)", rows)

    def record_name(self, report: int, record: int) -> str:
        query = "SELECT name FROM records WHERE report = ? AND record = ?"
        return str((self._database.execute(query, (report, record)).fetchone() or [""])[0])

    def accepts(self, entry: tuple[str, str, str, str]) -> bool:
        """Counts a finding as seen. While the baseline is being updated, it accepts them all."""
        self._database.execute(_COUNT.format("seen"), entry)
        query = f"SELECT seen <= known FROM entries WHERE {_ENTRY}"
        return self._updating or bool(self._database.execute(query, entry).fetchone()[0])

    def finish(self, read: Iterable[Path], unreadable: Iterable[Path], ignored: Collection[str]) -> BaselineCounts:
        """Nothing is mended in a file that was not read to its end, unless it is gone, or under an ignored rule."""
        judged = set(map(self._name_of, read)) - set(map(self._name_of, unreadable))
        for (name,) in self._database.execute("SELECT DISTINCT file FROM entries").fetchall():
            if name in judged or (name != NAMELESS and not os.path.lexists(self._home / name)):
                self._judged.add(name)
        self._ignored = ignored
        known = new = mended = 0
        for name, rule, before, now in self._database.execute("SELECT file, rule, known, seen FROM entries"):
            known, new = known + min(before, now), new + max(0, now - before)
            mended += max(0, before - now) if self._was_looked_for(name, rule) else 0
        return BaselineCounts(known, new, mended, self._updating)

    def _was_looked_for(self, name: str, rule: str) -> bool:
        return name in self._judged and rule not in self._ignored

    def write(self, path: Path) -> None:
        """Today's findings, and the old entries that this run could not judge. Call `finish` first."""
        rows = self._database.execute("SELECT * FROM entries ORDER BY file, rule, field, digest")
        with path.open("w", encoding="utf-8", newline="\n") as file:
            file.write(f"# mulu baseline, version {BASELINE_VERSION}\n")
            for name, rule, field, digest, before, now in rows:
                count = now if self._was_looked_for(name, rule) else before
                file.write(f"{name}\t{rule}\t{field}\t{digest}\n" * count)


@dataclass(frozen=True)
class Sieve:
    """Tells one report's new findings from those that the baseline accepts."""

    baseline: Baseline
    report: int
    file: str
    codes: Collection[str]
    """Only these fields are named in the file. Any other name is a header, and so the catalogue's own text."""

    def is_new(self, remark: Remark, first_record: int) -> bool:
        if remark.rule == "file.unreadable":
            return True
        record = None if remark.record is None else self.baseline.record_name(self.report, remark.record + first_record)
        identity = json.dumps([record, remark.rule, remark.field or "", remark.value or ""])
        field = remark.field if remark.field and remark.field in self.codes else "-"
        digest = hashlib.sha256(identity.encode()).hexdigest()[:16]
        return not self.baseline.accepts((self.file, printable(remark.rule), field, digest))


def _stored_entries(path: Path) -> Iterator[tuple[str, ...]]:
    """Git and Notepad may have changed the line ends, or added a byte-order mark."""
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        if first := file.readline().strip():
            if not (heading := _HEADING.fullmatch(first)):
                raise refusal("not-a-baseline")
            if heading[1] != str(BASELINE_VERSION):
                raise refusal("newer-format", version=heading[1])
        for number, line in enumerate(file, 2):
            if entry := _LINE.fullmatch(line.rstrip()):
                yield entry.groups()
            elif line.strip() and not line.startswith("#"):
                raise refusal("bad-baseline", line=number)
