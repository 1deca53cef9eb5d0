"""What a marked workbook needs beyond the report: the findings past --max-findings, on disk, and the open sources."""

import pickle
import sqlite3
from collections.abc import Iterable, Iterator
from heapq import merge

from mulu.findings import FileReport, Finding, Tally
from mulu.intake.source import Source


class Unlisted:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._sources: dict[tuple[str, str | None], Source] = {}
        database.execute("CREATE TABLE findings (file, record, tally, finding)")
        database.execute("CREATE INDEX in_order ON findings (file, record)")

    def note_source(self, source: Source) -> None:
        """Only the run knows with which choices a source was read."""
        self._sources[str(source.path), source.sheet] = source

    def source_of(self, file: FileReport) -> Source | None:
        source = self._sources.get((file.path, file.sheet))
        return source if source and source.table.name == file.table else None

    def add(self, file: FileReport, findings: Iterable[Finding]) -> None:
        key = _key(file)
        rows = (
            (key, each.record or 0, repr((each.rule, each.severity, each.field)), pickle.dumps(each))
            for each in findings
        )
        self._database.executemany("INSERT INTO findings VALUES (?, ?, ?, ?)", rows)

    def remove(self, file: FileReport, tally: Tally) -> None:
        self._database.execute("DELETE FROM findings WHERE file = ? AND tally = ?", (_key(file), repr(tally)))

    def clear(self) -> None:
        self._database.execute("DELETE FROM findings")

    def all_of(self, file: FileReport) -> Iterator[Finding]:
        """The report's own findings and those that wait here, by record."""
        rows = self._database.execute(
            "SELECT finding FROM findings WHERE file = ? ORDER BY record, rowid", (_key(file),)
        )
        listed = sorted(file.findings, key=_record)
        return merge(listed, (pickle.loads(each) for (each,) in rows), key=_record)

    def close(self) -> None:
        self._database.close()


def _record(finding: Finding) -> int:
    return finding.record or 0


def _key(file: FileReport) -> str:
    return ascii((file.path, file.sheet))
