"""The checks that span batches and files: what a worker sums up for them, and the main process's half."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from pathlib import Path
from typing import Any

from mulu.checks.across_records import AcrossRecords, records_to_keep
from mulu.checks.departments import DepartmentLetters, Pair, department_pairs
from mulu.checks.gaps import Gaps, NumberRun, number_runs
from mulu.checks.places import Member, Placed
from mulu.checks.records import repaired_columns
from mulu.checks.structure import check_name
from mulu.checks.whole_file import Duplicates, Keys, meant_keys, record_keys
from mulu.errors import MuluError
from mulu.findings import Remark
from mulu.intake.batch import Batch
from mulu.intake.opening import open_sources
from mulu.intake.source import Reader, Source
from mulu.links.checks import Links
from mulu.links.facts import Link, links
from mulu.links.placing import role_of
from mulu.messages import say, section
from mulu.running.output import same_file
from mulu.running.run import Run
from mulu.schema.model import Table
from mulu.schema.references import canonical_keys, references
from mulu.scratch import new_database


@dataclass
class Summary:
    lines: list[int]
    first: list[dict[str, str]]
    keys: list[Keys]
    meant: Keys | None
    runs: list[NumberRun]
    departments: list[Pair]
    links: list[Link]
    kept: list[str]


def _is_keyed_by_code(table: Table) -> bool:
    """Whether its first key is its 档号. A profile may have a key of another kind, whose spelling counts."""
    locating = {table.reference.get("field"), *table.reference.get("fields", "").split()}
    return bool(table.keys) and set(table.keys[0].codes) <= locating


def summarise(table: Table, batch: Batch, pattern: str | None, linked: dict[str, Sequence[str]] | None) -> Summary:
    """`linked` are the columns to compare with a related table, if there is one."""
    columns = batch.columns
    keys = record_keys(table, columns)
    return Summary(
        lines=batch.lines,
        first=[batch.record(0)] if batch else [],
        keys=keys,
        meant=meant_keys(keys[0], canonical_keys(table, references(table, columns), pattern))
        if _is_keyed_by_code(table)
        else None,
        runs=number_runs(table, columns, batch.lines, pattern),
        departments=department_pairs(table, columns),
        links=links(table, linked, batch.lines, pattern, columns) if linked and role_of(table) else [],
        kept=records_to_keep(table, columns),
    )


class SpanningChecks:
    """Duplicates, gaps and links over any number of catalogues, which come one after another."""

    def __init__(self, scratch: Path, related: Links | None, submitted: bool = False) -> None:
        self.related = related
        self._submitted = submitted
        self.records = 0
        """Of the catalogue at hand, so far."""
        self._database = new_database(scratch)
        self.gaps = Gaps(self._database)
        self._duplicates: dict[object, Duplicates] = {}
        self._departments: dict[Table, DepartmentLetters] = {}

    def begin(self, member: Member, source: Source) -> None:
        table = member.table
        self._member, self._path, self.records = member, source.path, 0
        self._across = AcrossRecords(table, source.absent)
        # Tables that are keyed by the same fields draw on one stock of 档号. Volumes have their own.
        stock = (
            (table.profile, role_of(table) == "volumes", *(key.codes for key in table.keys)) if table.keys else table
        )
        if stock not in self._duplicates:
            self._duplicates[stock] = Duplicates(
                table, self._database, f"keys{len(self._duplicates)}_", self._submitted
            )
        self._keys = self._duplicates[stock]
        self._keys.begin(member)
        if table not in self._departments:
            self._departments[table] = DepartmentLetters(table)
        if self.related:
            self.related.begin(member)

    def add(self, summary: Summary) -> list[Remark]:
        """The findings have indexes into the batch."""
        member = self._member
        findings = self._keys.add(summary.keys, self.records, lines=summary.lines, meant=summary.meant)
        findings += self._departments[member.table].add(summary.departments)
        if not self.records and member.container == "dbf":
            findings += check_name(member.table, self._path, summary.first)
        self._across.add(summary.kept, summary.lines)
        self.gaps.add(member, summary.runs, self.records)
        if self.related:
            self.related.add(member, summary.links, self.records)
        self.records += len(summary.lines)
        return findings

    def at_end(self) -> Iterator[Remark]:
        """What shows at the end of the catalogue at hand."""
        yield from self._across.findings()

    def findings(self, whole: bool = True) -> Iterator[Placed]:
        """What shows at the end of them all."""
        yield from self.gaps.findings()
        if self.related:
            yield from self.related.findings(whole)

    def close(self) -> None:
        self._database.close()
        if self.related:
            self.related.close()


class FileChecks(SpanningChecks):
    """For one catalogue by itself."""

    def __init__(self, source: Source, related: Links | None, scratch: Path) -> None:
        super().__init__(scratch, related)
        self.begin(Member(0, source.path.name, source.table, source.container), source)

    def at_end(self) -> Iterator[Remark]:
        yield from super().at_end()
        yield from (each.remark for each in self.findings())


def _link_batch(chunk: Any, reader: Reader, table: Table, pattern: str | None) -> list[Link]:
    batch = reader.batch(chunk)
    repaired = repaired_columns(table, batch.columns)
    return links(table, repaired, batch.lines, pattern, batch.columns)


Sheets = Sequence[tuple[Path, str | None]]
"""Catalogues, each by its file and its sheet."""


def read_related(run: Run, mains: Sequence[Source]) -> Links | None:
    """The tables given with --with."""
    sources = related_sources(run, [mains[0].table], [(each.path, each.sheet) for each in mains])
    if not (first := next(sources, None)):
        return None
    related = Links(new_database(run.scratch))
    try:
        add_related(run, related, chain([first], sources))
    except BaseException:
        related.close()
        raise
    return related


def related_sources(run: Run, judged: Sequence[Table], own: Sheets) -> Iterator[Source]:
    """Each file must say something about the `judged` tables, but one of their `own`: that gives its other sheets."""
    wanted = {
        role
        for own_role in map(role_of, judged)
        for role in {"fonds", {"volumes": "items", "items": "volumes"}.get(own_role or "")} - {own_role, None}
    }

    def preference(table: Table) -> int:
        return (role_of(table) in wanted) * (1 + any(table.profile == each.profile for each in judged))

    request = replace(run.request, table=None, sheet=None, encoding=None, prefer=preference)
    for path in run.settings.related:
        taken = {sheet for other, sheet in own if same_file(path, other)}
        if None in taken:
            continue
        opened = open_sources(path, replace(request, other_than=frozenset(filter(None, taken))))
        sources = [each for each in opened if not each.table.is_core and preference(each.table)]
        if not (sources or taken):
            raise MuluError(say("not-related", table=judged[0].name), path)
        for source in sources:
            errors = (each for each in source.findings if each.severity == "error")
            if fatal := [each for each in errors if section("rules")[each.rule].get("fatal")]:
                raise MuluError(fatal[0].reason, path)  # type: ignore[arg-type]
            yield source


def add_related(run: Run, related: Links, sources: Iterable[Source]) -> None:
    # They count downwards, as the judged catalogues count upwards.
    for number, source in enumerate(sources, 1):
        _add_source(run, related, Member(-number, source.path.name, source.table, source.container), source)


def _add_source(run: Run, related: Links, member: Member, source: Source) -> None:
    related.begin(member, judged=False)
    count = 0
    for batch in run.over(source, _link_batch, lambda: (source.reader, source.table, run.settings.code_pattern)):
        related.add(member, batch, count)
        count += len(batch)
