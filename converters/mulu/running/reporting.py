"""Writes a report to a file, in the format that its extension names."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mulu.access.safeguards import closing_notes, safe_copy
from mulu.errors import MuluError, about
from mulu.findings import FileReport, Report
from mulu.formats.layout import OutColumn
from mulu.intake.opening import open_sources
from mulu.intake.source import Source
from mulu.messages import say
from mulu.reports.formats import render, report_kind
from mulu.running.output import same_file
from mulu.running.run import Run
from mulu.running.streams import with_given_names
from mulu.schema.common import is_common
from mulu.schema.core import CORE
from mulu.schema.model import Table


def ready_for_reports(run: Run, *outputs: Path) -> Run:
    """Claims the files to write, and refuses a bad path, before the work starts.

    A workbook marks every faulty cell, so the run that comes back then lists them all.
    """
    options = run.options
    for path in options.reports:
        run.staging.check_place(path)
        if any(same_file(path, other) for other in (*outputs, options.rejects, options.ledger) if other):
            raise MuluError(say("two-outputs"), path)
    for path in filter(None, (*outputs, options.rejects, options.ledger)):
        run.staging.claim(path)
    if "xlsx" in list(map(report_kind, options.reports)):
        return replace(run, options=replace(options, max_findings=0))
    return run


def write_reports(run: Run, report: Report) -> Report:
    """Stages them with the run's other output. Gives the report back with no more findings than the run asks for."""
    limited = replace(report, files=[_limited(file, run.options.max_findings) for file in report.files])
    limited = with_given_names(limited)
    run.staging.protect(Path(file.path) for file in report.files if not file.target)
    for path in run.options.reports:
        with about(path):
            if (kind := report_kind(path)) == "xlsx":
                _write_workbook(run, report, run.staging.path_for(path))
            else:
                run.staging.path_for(path).write_bytes(render(limited, kind).encode("utf-8", "backslashreplace"))
    return limited


def _limited(file: FileReport, most: int) -> FileReport:
    seen: Counter[str] = Counter()
    kept = []
    for finding in file.findings:
        seen[finding.rule] += 1
        if not most or seen[finding.rule] <= most:
            kept.append(finding)
    return replace(file, findings=kept)


def _write_workbook(run: Run, report: Report, path: Path) -> None:
    from mulu.reports import xlsx

    def rows_of(file: FileReport) -> xlsx.Rows | None:
        if file.table in (None, CORE):
            return None
        request = replace(run.request, table=file.table, sheet=file.sheet, columns_are_shared=True)
        source = open_sources(Path(file.path), replace(request, targets=() if file.target else None))[0]
        own, fields = is_common(source.table), source.table.by_code
        headers = [
            OutColumn(name, width=fields[code].width if code and not own else 20) for name, code in source.headers
        ]
        keys = [code if code and not own else name for name, code in source.headers]
        origins = _origins(source, run.registry.tables.get(file.target or ""))
        return xlsx.Rows("  ".join(map("：".join, source.said_above.values())), headers, keys, _rows(source), origins)

    xlsx.write(report, path, rows_of, run.scratch)


def _origins(source: Source, target: Table | None) -> dict[str, int]:
    """A value that the target refuses is corrected in the column that it came from."""
    origins: dict[str, int] = {}
    for at, (name, code) in enumerate(source.headers):
        concept = source.table.by_code[code].concept if code else source.extra_concepts.get(name)
        origins |= dict.fromkeys(target.codes_of(concept) if target else (), at)
    return origins


def _rows(source: Source) -> Iterator[Sequence[str]]:
    for chunk in source.chunks():
        batch = safe_copy(source.table, source.reader.batch(chunk), (), unwritten=["margin"])
        extras = iter(batch.extras)
        columns = [batch.columns[code] if code else next(extras)[1] for _, code in source.headers]
        yield from zip(*columns, closing_notes(source.table, batch, source.present), strict=True)
