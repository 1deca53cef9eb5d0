"""Judges catalogues one after another, and then what only shows across them."""

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from itertools import groupby
from operator import attrgetter
from pathlib import Path
from typing import Any

from mulu.checks.places import Member, Placed
from mulu.checks.records import check_records, corrections, unexplained
from mulu.checks.structure import check_columns
from mulu.errors import MuluError, about
from mulu.findings import FileReport, Remark, found
from mulu.intake.opening import open_sources
from mulu.intake.source import Reader, Source
from mulu.links.checks import Links
from mulu.links.placing import role_of
from mulu.messages import Phrase, say
from mulu.running.baseline import Baseline, record_names
from mulu.running.collector import Collector, Digest, Policy, digest
from mulu.running.run import Run, new_report
from mulu.schema.model import Table
from mulu.scratch import new_database
from mulu.validation.archives import Mention, OneArchive, mentions
from mulu.validation.census import Census, count_batch
from mulu.validation.file_checks import (
    FileChecks,
    SpanningChecks,
    Summary,
    add_related,
    read_related,
    related_sources,
    summarise,
)
from mulu.validation.file_names import Wanted, legible, wanted_files
from mulu.validation.folders import inside
from mulu.validation.holdings import Holdings
from mulu.validation.scans import Scans


@dataclass(frozen=True)
class _Job:
    reader: Reader
    table: Table
    absent: frozenset[str]
    policy: Policy
    pattern: str | None
    standard: bool
    linking: bool
    together: bool
    counting: bool
    naming: bool
    scans: str | None
    """The name of their folder, if there is one."""


@dataclass
class _Judged:
    findings: Digest
    summary: Summary
    archives: list[Mention]
    census: Census | None
    wanted: list[Wanted]
    names: list[str]


def _judge_batch(chunk: Any, job: _Job, full: frozenset[str]) -> _Judged:
    table, batch = job.table, job.reader.batch(chunk)
    content = check_records(table, batch.columns, job.absent, job.standard)
    # A fix is only worked out where it will be listed.
    listed = content if job.linking else [finding for finding in content if finding.rule not in full]
    repaired = corrections(table, batch.columns, job.absent, listed, job.standard).columns
    findings = batch.findings + content
    findings += unexplained(table, batch.failed_xsd, findings)
    return _Judged(
        findings=digest(job.policy.applied(findings), full, batch),
        summary=summarise(table, batch, job.pattern, repaired if job.linking else None),
        archives=mentions(table, batch.columns) if job.together else [],
        census=count_batch(table, batch, job.absent, job.pattern) if job.counting else None,
        wanted=wanted_files(table, batch.columns, job.scans) if job.scans is not None else [],
        names=record_names(table, batch) if job.naming else [],
    )


class Submission:
    """The reports of one run. No catalogue stays open, and what is remembered of its records is on disk.

    Unless they are judged `together`, the catalogues share nothing but the folder of scans.
    """

    def __init__(self, run: Run, policy: Policy, *, together: bool, counting: bool = False, single: bool = False):
        """`single` says that only one file will come, which spares the records being kept for their links."""
        self.reports: list[FileReport] = []
        self.members: dict[int, Member] = {}
        """The catalogues that were read to their end, by their places among the reports."""
        self.census = Census()
        self.levels: dict[int, Census] = {}
        """Each member's records by security level alone, when counting."""
        self.companions: list[Path] = []
        """Files that are part of a catalogue, such as memo files."""
        self.baseline: Baseline | None = None
        """If set, the reports have only the findings that it lacks."""
        self.whole = True
        """False once a catalogue is known to be lost, which may hold what the others seem to lack."""
        self._run, self._policy, self._counting, self._single = run, policy, counting, single
        self._archive = OneArchive() if together else None
        self._stack = ExitStack()
        self.scans: Scans | None = None
        self.spanning: SpanningChecks | None = None
        self.holdings: Holdings | None = None
        if run.settings.files:
            self.scans = Scans(run.settings.files, self._stack.enter_context(closing(new_database(run.scratch))))
        if together:
            links = Links(new_database(run.scratch), submitted=True)
            self.spanning = self._stack.enter_context(closing(SpanningChecks(run.scratch, links, submitted=True)))

    def close(self) -> None:
        self._stack.close()

    def hold_against(self, paths: Iterable[Path]) -> None:
        """Reads the catalogues that the archive already has. Those that are added later may not repeat their codes."""
        for path in paths:
            assert self.spanning
            if self.holdings is None:
                self.holdings = Holdings(self._stack.enter_context(closing(new_database(self._run.scratch))))
            with about(path):
                self.holdings.read(self._run, path, self.spanning.gaps)

    @property
    def has_both_levels(self) -> bool:
        return bool(self.spanning and self.spanning.related and self.spanning.related.has_both_levels)

    @property
    def first_gaps(self) -> list[Phrase]:
        return self.spanning.gaps.first if self.spanning else []

    def count(self, *rules: str) -> int:
        return sum(count for report in self.reports for (rule, _, _), count in report.tallies.items() if rule in rules)

    def add_file(self, path: Path, name: str, checksum: str | None = None, table: str | None = None) -> range:
        """Gives the numbers of its reports: one for each catalogue in it. Other files' findings call it `name`.

        If it raises, and the run is to go on, `add_unreadable` must follow: it takes the number of what broke off.
        """
        run, first = self._run, len(self.reports)
        with about(path):
            summed = checksum or run.checksum(path)
            sources = open_sources(path, replace(run.request, table=table or run.settings.table))
            for source in sources:
                self._add(source, legible(f"{name} [{source.sheet}]" if len(sources) > 1 else name), len(sources) > 1)
            sha256 = summed if isinstance(summed, str) else summed.result()
        self.reports[first:] = [replace(report, sha256=sha256) for report in self.reports[first:]]
        return range(first, len(self.reports))

    def add_other(self, path: Path, remarks: Iterable[Remark] = (), checksum: str | None = None) -> int:
        """A report on something that is no catalogue, or that could not be read as one."""
        self.reports.append(FileReport(str(path), checksum))
        self.amend(len(self.reports) - 1, remarks)
        return len(self.reports) - 1

    def add_unreadable(self, path: Path, error: MuluError) -> None:
        if error.code == "no-room":
            raise error  # the temporary folder's fault, and not this file's
        reason = error.reason if error.path in (None, path) else say("in-file", path=error.path, reason=error.reason)
        self.add_other(path, [Remark("file.unreadable", "error", reason)])

    def amend(self, number: int, remarks: Iterable[Remark]) -> None:
        """More findings for a report. Their records count from 1."""
        collector = self._collector(number)
        collector.add(self._policy.applied(remarks))
        self.reports[number] = collector.finish()

    def _collector(self, number: int) -> Collector:
        member = self.members.get(number)
        return self._new_collector(number, self.reports[number], member.table if member else None)

    def _new_collector(self, number: int, start: FileReport, table: Table | None) -> Collector:
        sieve = self.baseline.sieve(number, Path(start.path), table) if self.baseline else None
        return Collector(
            start, self._run.lang, self._run.options.max_findings, table, sieve=sieve, unlisted=self._run.unlisted
        )

    def _add(self, source: Source, name: str, has_company: bool) -> None:
        run, applied = self._run, self._policy.applied
        member = Member(len(self.reports), name, source.table, source.container)
        collector = self._new_collector(member.number, new_report(source), source.table)
        collector.add(applied(source.findings + check_columns(source) + self._on_joining(member, source)))
        census = Census(Counter({source.table: 0}))
        with ExitStack() as stack:
            if checks := self.spanning:
                checks.begin(member, source)
                linking = has_company or not self._single or bool(run.settings.related)
            else:
                checks = stack.enter_context(closing(FileChecks(source, read_related(run, [source]), run.scratch)))
                linking = bool(checks.related)
            job = self._job(source, linking and role_of(source.table) is not None)
            try:
                for judged in run.over(source, _judge_batch, lambda: (job, collector.full)):
                    offset, lines = checks.records, judged.summary.lines
                    if self.baseline:
                        self.baseline.add_records(member.number, offset + 1, judged.names)
                    collector.add_digest(judged.findings, offset + 1)
                    spanning = checks.add(judged.summary)
                    spanning += self._archive.add(judged.archives, lines) if self._archive else []
                    spanning += self.holdings.already_held(source.table, judged.summary) if self.holdings else []
                    spanning += self.scans.add(member, judged.wanted, lines, offset) if self.scans else []
                    collector.add(applied(spanning), offset + 1, lines)
                    if judged.census:
                        census.add(judged.census)
            except MuluError:
                self.whole = False
                raise
            collector.add(remark for each in checks.at_end() for remark in applied([each]))
        self.reports.append(collector.finish(checks.records))
        self.companions += source.companions
        self.members[member.number] = member
        self.levels[member.number] = Census(by={"security": census.by.get("security", Counter())})
        self.census.add(census)

    def _on_joining(self, member: Member, source: Source) -> list[Remark]:
        left_out = member.table.is_core and (self._archive or self.scans)
        findings = [found("together.core")] if left_out else []
        findings += self._archive.begin(member) if self._archive else []
        return findings + (self.holdings.on_joining(source) if self.holdings and not left_out else [])

    def _job(self, source: Source, linking: bool) -> _Job:
        return _Job(
            reader=source.reader,
            table=source.table,
            absent=source.absent,
            policy=self._policy,
            pattern=self._run.settings.code_pattern,
            standard=self._run.settings.engine == "standard",
            linking=linking,
            together=self._archive is not None,
            counting=self._counting,
            naming=self.baseline is not None,
            scans=self.scans.name if self.scans else None,
        )

    def finish(self) -> None:
        """Adds the findings that needed every catalogue."""
        collectors: dict[int, Collector] = {}
        for number, placed in groupby(self._last_findings(), attrgetter("member")):
            if number in self.members:
                collector = collectors[number] = collectors.get(number) or self._collector(number)
                collector.add(remark for each in placed for remark in self._policy.applied([each.remark]))
        for number, collector in collectors.items():
            self.reports[number] = collector.finish()

    def _last_findings(self) -> Iterator[Placed]:
        if not self.members:
            return
        run, paths = self._run, [Path(report.path) for report in self.reports]
        if self.spanning and (links := self.spanning.related):
            tables = list(dict.fromkeys(each.table for each in self.members.values()))
            own_sheets = [(Path(report.path), report.sheet) for report in self.reports]
            add_related(run, links, related_sources(run, tables, own_sheets))
            yield from self.spanning.findings(self.whole)
        if self.scans and run.settings.files:
            own = (*paths, *self.companions, *run.settings.related, *run.options.reports)
            passed_over = {legible(name) for path in own if (name := inside(path, run.settings.files))}
            yield from self.scans.findings(min(self.members), passed_over, self.whole)
