"""Judges files as they are."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from mulu.checks.records import check_records, corrections, unexplained
from mulu.checks.structure import check_columns
from mulu.errors import MuluError, about
from mulu.findings import FileReport, Remark, Report
from mulu.intake.source import Reader, Source, open_sources
from mulu.messages import say
from mulu.running.collector import Collector, Digest, Policy, digest, validation_policy
from mulu.running.run import Run, new_report
from mulu.schema.model import Table
from mulu.validation.file_checks import FileChecks, Summary, read_related, summarise

_CATALOGUE_SUFFIXES = {".dbf", ".xlsx", ".xlsm", ".xls", ".et", ".csv", ".tsv", ".xml"}
# These are listed too, to be refused by name: passing over them would let a packed submission pass unchecked.
_REFUSED_SUFFIXES = {".zip", ".rar", ".7z", ".gz", ".tar", ".ods", ".xlsb", ".mdb"}


@dataclass(frozen=True)
class _Job:
    reader: Reader
    table: Table
    absent: frozenset[str]
    policy: Policy
    pattern: str | None
    linking: bool


def _validate_batch(chunk: Any, job: _Job, full: frozenset[str]) -> tuple[Digest, Summary]:
    batch = job.reader.batch(chunk)
    content = check_records(job.table, batch.columns, job.absent)
    # A fix is only worked out where it will be listed.
    listed = content if job.linking else [finding for finding in content if finding.rule not in full]
    repaired = corrections(job.table, batch.columns, job.absent, listed).columns
    findings = batch.findings + content
    findings += unexplained(job.table, batch.failed_xsd, findings)
    summary = summarise(job.table, batch, job.pattern, repaired if job.linking else None)
    return digest(job.policy.applied(findings), full, batch), summary


def validate_source(run: Run, source: Source, policy: Policy) -> FileReport:
    collector = Collector(new_report(source), run.lang, run.options.max_findings, source.table)
    collector.add(policy.applied(source.findings + check_columns(source)))
    related = read_related(run, source)
    job = _Job(source.reader, source.table, source.absent, policy, run.settings.code_pattern, bool(related))
    with closing(FileChecks(source, related, run.scratch)) as checks:
        for findings, summary in run.over(source, _validate_batch, lambda: (job, collector.full)):
            first = checks.records + 1
            collector.add_digest(findings, first)
            collector.add(policy.applied(checks.add(summary)), first, summary.lines)
        collector.add(finding for each in checks.at_end() for finding in policy.applied([each]))
        return collector.finish(checks.records)


def _files_in(paths: Iterable[Path]) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        files = [
            file
            for file in sorted(path.rglob("*"))
            if file.suffix.lower() in _CATALOGUE_SUFFIXES | _REFUSED_SUFFIXES
            and file.is_file()
            and not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
        ]
        yield from files or [path]


def unreadable(run: Run, path: Path, error: MuluError) -> FileReport:
    collector = Collector(FileReport(str(path)), run.lang, 0)
    reason = error.reason if error.path in (None, path) else say("in-file", path=error.path, reason=error.reason)
    collector.add([Remark("file.unreadable", "error", reason)])
    return collector.finish()


def validate_file(run: Run, path: Path, policy: Policy) -> list[FileReport]:
    """One report for each catalogue in the file, or one that says why it cannot be read."""
    try:
        with about(path):
            if path.is_dir():
                raise MuluError(say("empty-folder"))
            checksum = run.checksum(path)
            reports = [validate_source(run, source, policy) for source in open_sources(path, run.request)]
            return [replace(report, sha256=checksum.result()) for report in reports]
    except MuluError as error:
        return [unreadable(run, path, error)]


def validate(run: Run, paths: Iterable[Path]) -> Report:
    policy = validation_policy(run.settings, run.registry)
    files = [report for path in dict.fromkeys(_files_in(paths)) for report in validate_file(run, path, policy)]
    return Report(files, run.lang, run.settings.strict)
