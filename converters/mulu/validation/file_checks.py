"""The checks that span batches: what a worker sums up for them, and the main process's half."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mulu.checks.departments import DepartmentLetters, Pair, department_pairs
from mulu.checks.gaps import Gaps, NumberRun, number_runs
from mulu.checks.links import Link, Links, links, role_of
from mulu.checks.places import Member
from mulu.checks.records import check_records, corrections
from mulu.checks.structure import check_name
from mulu.checks.whole_file import Duplicates, record_keys
from mulu.errors import MuluError
from mulu.findings import Remark
from mulu.intake.batch import Batch
from mulu.intake.source import Reader, Source, open_sources
from mulu.messages import say, section
from mulu.running.output import same_file
from mulu.running.run import Run
from mulu.schema.model import Table
from mulu.scratch import new_database


@dataclass
class Summary:
    lines: list[int]
    first: list[dict[str, str]]
    keys: list[list[str | None]]
    runs: list[NumberRun]
    departments: list[Pair]
    links: list[Link]


def summarise(table: Table, batch: Batch, pattern: str | None, linked: dict[str, Sequence[str]] | None) -> Summary:
    """`linked` are the columns to compare with a related table, if there is one."""
    columns = batch.columns
    return Summary(
        batch.lines,
        [batch.record(0)] if batch else [],
        record_keys(table, columns),
        number_runs(table, columns, batch.lines, pattern),
        department_pairs(table, columns),
        links(table, linked, batch.lines, pattern) if linked else [],
    )


class FileChecks:
    def __init__(self, source: Source, related: Links | None, scratch: Path) -> None:
        self.records = 0
        self._source = source
        self._related = related
        database = new_database(scratch)
        self._duplicates = Duplicates(source.table, database)
        self._gaps = Gaps(database)
        self._departments = DepartmentLetters(source.table)

    def add(self, summary: Summary) -> list[Remark]:
        """The findings have indexes into the batch."""
        source = self._source
        findings = self._duplicates.add(summary.keys, self.records) + self._departments.add(summary.departments)
        if not self.records and source.container == "dbf":
            findings += check_name(source.table, source.path, summary.first)
        self._gaps.add(Member(0, "", source.table), summary.runs, self.records)
        if self._related:
            self._related.add(source.table, source.path, True, summary.links, self.records)
        self.records += len(summary.lines)
        return findings

    def at_end(self) -> Iterator[Remark]:
        yield from (each.remark for each in self._gaps.findings())
        if self._related:
            yield from self._related.findings()

    def close(self) -> None:
        self._duplicates.close()
        if self._related:
            self._related.close()


def _link_batch(chunk: Any, reader: Reader, table: Table, pattern: str | None) -> list[Link]:
    batch = reader.batch(chunk)
    repaired = corrections(table, batch.columns, (), check_records(table, batch.columns)).columns
    return links(table, repaired, batch.lines, pattern)


def read_related(run: Run, main: Source) -> Links | None:
    """The tables given with --with."""
    paths = [path for path in run.settings.related if not same_file(path, main.path)]
    if not paths:
        return None
    own = role_of(main.table)
    wanted = {"fonds", {"volumes": "items", "items": "volumes"}.get(own or "")} - {own, None}

    def preference(table: Table) -> int:
        return (role_of(table) in wanted) * (1 + (table.profile == main.table.profile))

    request = replace(run.request, table=None, sheet=None, encoding=None, prefer=preference)
    related = Links(Path(tempfile.mkdtemp(dir=run.scratch), "links.db"))
    try:
        for path in paths:
            sources = [
                source
                for source in open_sources(path, request)
                if not source.table.is_core and preference(source.table)
            ]
            if not sources:
                raise MuluError(say("not-related", table=main.table.name), path)
            for source in sources:
                if fatal := [each for each in source.findings if section("rules")[each.rule].get("fatal")]:
                    raise MuluError(fatal[0].reason, path)  # type: ignore[arg-type]
                count = 0
                arguments = source.reader, source.table, run.settings.code_pattern
                for batch in run.over(source, _link_batch, lambda arguments=arguments: arguments):  # type: ignore[misc]
                    related.add(source.table, path, False, batch, count)
                    count += len(batch)
    except BaseException:
        related.close()
        raise
    return related
