"""A baseline: the findings that a repository has accepted, so that only new ones count.

The file has a line for each finding: the catalogue's path, the rule, the field and a digest, parted by tabs. The digest
is of the record's 档号, the rule, the field, the value and whatever else the finding rests on. So it stays the same
wherever the row moves, and changes with the fault.
"""

import hashlib
import json
import os
import re
import sqlite3
import unicodedata
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path, PurePosixPath

from mulu import hints
from mulu.errors import about, refusal
from mulu.findings import BaselineCounts, Remark
from mulu.intake.batch import Batch
from mulu.messages import Phrase
from mulu.reports.wording import printable
from mulu.running.streams import NAMELESS, given_name
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import references

BASELINE_VERSION = 1
_HEADING = re.compile(r"# mulu baseline, version (\S+)")
_LINE = re.compile(r"([^\t]+)\t([^\t]+)\t([^\t]+)\t([0-9a-f]{16})")
_NAMING = ("title", "date", "document-number")
_MEASURES = ("missing", "actual", "count", "held", "stated", "start", "end", "level", "page", "period", "cells")
"""The arguments of a message that say how large a fault is. Others name rows, which may move."""
_TABLES = (
    """CREATE TABLE entries (file, rule, field, digest, known DEFAULT 0, seen DEFAULT 0,
        PRIMARY KEY (file, rule, field, digest)) WITHOUT ROWID""",
    "CREATE TABLE records (report, record, name, PRIMARY KEY (report, record)) WITHOUT ROWID",
)
_ENTRY = "file = ? AND rule = ? AND field = ? AND digest = ?"
_COUNT = """INSERT INTO entries (file, rule, field, digest, {0}) VALUES (?, ?, ?, ?, 1)
    ON CONFLICT (file, rule, field, digest) DO UPDATE SET {0} = {0} + 1"""


def record_names(table: Table, batch: Batch) -> list[str]:
    """What each record is known by: its 档号, or else its table's key, or else what it says."""
    if not batch.columns:
        return list(batch.elements) or [""] * len(batch)
    codes = [code for concept in (*_NAMING, *vocabulary().parts.values()) for code in table.codes_of(concept)]
    said = batch.rows(dict.fromkeys(codes or table.by_code))
    return [name if name.strip("- ") else json.dumps(row) for name, row in zip(_keys(table, batch), said, strict=True)]


def _keys(table: Table, batch: Batch) -> Sequence[str]:
    if table.reference.get("field") or table.reference.get("fields"):
        return references(table, batch.columns)
    if table.keys and table.keys[0].codes:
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

    def refine(self, coarse: tuple[str, str, str, str], entry: tuple[str, str, str, str]) -> None:
        """An entry that was written without a finding's particulars stands for the first such finding."""
        spare = f"SELECT 1 FROM entries WHERE {_ENTRY} AND known > seen"
        if self._database.execute(spare, coarse).fetchone() and not self._database.execute(spare, entry).fetchone():
            self._database.execute(f"UPDATE entries SET known = known - 1 WHERE {_ENTRY}", coarse)
            self._database.execute(_COUNT.format("known"), entry)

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
        identity = [record, remark.rule, remark.field or "", remark.value or ""]
        field = remark.field if remark.field and remark.field in self.codes else "-"
        place = self.file, printable(remark.rule), field
        particulars = [*remark.grounds, *sorted(_measures(remark.reason))]
        entry = *place, _digest([*identity, *particulars])
        if particulars:
            self.baseline.refine((*place, _digest(identity)), entry)
        return not self.baseline.accepts(entry)


def _digest(identity: Sequence[object]) -> str:
    return hashlib.sha256(json.dumps(identity).encode()).hexdigest()[:16]


def _measures(reason: object) -> Iterator[tuple[str, str]]:
    for name, value in reason.args.items() if isinstance(reason, Phrase) else ():
        if name in _MEASURES and isinstance(value, str | int):
            yield name, str(value)
        yield from _measures(value)


def copy_for_uploads(path: Path, copy: Path, uploads: Mapping[str, str]) -> None:
    """Writes the entries that are about the uploads, under their names. `uploads` gives the path that each was sent as.

    A catalogue of the baseline is an upload's if one path ends as the other does, and the longest such ending decides.
    """
    with about(path):
        if not path.exists():
            raise refusal("no-baseline", path=hints.quoted(path.name))
        files = sorted({name for name, *_ in _stored_entries(path)})
        own = {name: _sent_as(sent, files) for name, sent in uploads.items()}
        with copy.open("w", encoding="utf-8", newline="\n") as file:
            file.write(f"# mulu baseline, version {BASELINE_VERSION}\n")
            for stored, *rest in _stored_entries(path):
                file.writelines("\t".join([printable(name), *rest]) + "\n" for name in own if own[name] == stored)


def _sent_as(sent: str, files: Sequence[str]) -> str | None:
    wanted = PurePosixPath(sent).parts[::-1]
    shared = {}
    for name in files:
        parts = PurePosixPath(name).parts[::-1]
        if all(one == other for one, other in zip(parts, wanted, strict=False)):
            shared[name] = min(len(parts), len(wanted)), parts == wanted
    best = [name for name in shared if shared[name] == max(shared.values())]
    if best[1:]:
        raise refusal("baseline-which-file", name=sent, files=best)
    return next(iter(best), None)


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
