"""Holds a submission against the catalogues that the archive already has. Their codes are kept in SQLite."""

import json
import sqlite3
from collections.abc import Iterable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

from mulu import hints
from mulu.checks.gaps import Gaps
from mulu.checks.places import Member
from mulu.checks.whole_file import Keys, shown_key
from mulu.errors import MuluError
from mulu.findings import Remark, found
from mulu.intake.opening import open_sources
from mulu.intake.source import Reader, Source
from mulu.links.placing import role_of
from mulu.messages import say, stated
from mulu.running.run import Run
from mulu.schema.model import Profile, Table
from mulu.validation.file_checks import Summary, summarise
from mulu.validation.folders import CATALOGUE_SUFFIXES, REFUSED_SUFFIXES, inside, walk


def holdings_files(paths: Iterable[Path], other_than: Path) -> Iterator[Path]:
    """The catalogues that `--holdings` names. A hand-over that lies among them is not yet one of them."""
    for path in paths:
        files = [path]
        if path.is_dir():
            suffixes = CATALOGUE_SUFFIXES | REFUSED_SUFFIXES
            files = sorted(path / each.name for each in walk(path) if each.kind != "folder" and each.suffix in suffixes)
        if not (files := [each for each in files if inside(each, other_than) is None]):
            raise MuluError(say("no-holdings"), path)
        yield from files


def _summary(chunk: Any, reader: Reader, table: Table, pattern: str | None) -> Summary:
    return replace(summarise(table, reader.batch(chunk), pattern, None), kept=[])


def _summaries(run: Run, source: Source) -> Iterator[Summary]:
    return run.over(source, _summary, lambda: (source.reader, source.table, run.settings.code_pattern))


def _stock(table: Table) -> str:
    """Tables of one stock may not share a code. Volumes have their own, and so has a table with no 档号 column."""
    return "volumes" if role_of(table) == "volumes" else "records" if "field" in table.reference else table.name


def _codes(table: Table, summary: Summary) -> Keys:
    """An index of fonds lists the same fonds each time, so it has none."""
    return [] if role_of(table) == "fonds" or not summary.keys else summary.meant or summary.keys[0]


class Holdings:
    def __init__(self, database: sqlite3.Connection) -> None:
        self.members: list[Member] = []
        self.records = 0
        self._database = database
        database.execute("CREATE TABLE held (stock, code, member, row, PRIMARY KEY (stock, code)) WITHOUT ROWID")

    def read(self, run: Run, path: Path, gaps: Gaps) -> None:
        """Takes in one file of the holdings. Its numbers join `gaps`, where they may fill a gap or open one."""
        run.staging.protect([path])
        for source in open_sources(path, run.request):
            _check_usable(source)
            member = Member(-len(self.members) - 1, source.name, source.table, source.container)
            self.members.append(member)
            for summary in _summaries(run, source):
                stock, codes = _stock(source.table), _codes(source.table, summary)
                rows = [(stock, code, member.number, row) for code, row in zip(codes, summary.lines, strict=False)]
                self._database.executemany("INSERT OR IGNORE INTO held VALUES (?, ?, ?, ?)", rows)
                gaps.add(member, summary.runs, 0)
                self.records += len(summary.lines)

    def other_standard(self, table: Table) -> Profile | None:
        """Each standard spells a 档号 its own way, so holdings that follow another cannot be relied on to match."""
        return next((each.table.profile for each in self.members if each.table.profile != table.profile), None)

    def on_joining(self, source: Source) -> list[Remark]:
        if not (other := self.other_standard(source.table)):
            return []
        words = ["mulu", "convert", str(source.path), *(["--sheet", source.sheet] if source.sheet else [])]
        words += ["--to", other.name, "-o", f"{source.path.stem}-{other.name}.dbf"]
        command = " ".join(map(hints.quoted, words))
        return [found("holdings.standard", other=other.label, profile=source.table.profile.label, command=command)]

    def already_held(self, table: Table, summary: Summary) -> list[Remark]:
        """The findings have indexes into the batch."""
        codes = json.dumps(_codes(table, summary), ensure_ascii=False).replace("\\u0000", "\\u0001")
        query = "SELECT given.key, member, row FROM json_each(?) AS given CROSS JOIN held ON stock = ? AND code = value"
        findings = []
        for index, number, row in self._database.execute(query, (codes, _stock(table))):
            value = shown_key(summary.keys[0][index] or "")
            finding = found("holdings.duplicate", record=index, place=self.members[-number - 1].place(row))
            if value:
                finding.field, finding.value = table.keys[0].codes[-1], value
            else:
                finding.reason = say("repeats-elsewhere", place=self.members[-number - 1].place(row))
            findings.append(finding)
        return findings


def _check_usable(source: Source) -> None:
    """Holdings that are not read whole would let a duplicate pass."""
    if source.table.is_core:
        raise MuluError(say("holdings-core"), source.path)
    for finding in source.findings:
        if finding.severity == "error" and stated(finding.rule).get("fatal"):
            raise MuluError(finding.reason, source.path)  # type: ignore[arg-type]
