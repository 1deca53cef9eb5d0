"""Writes a report to a file, in the format that its extension names."""

from collections import Counter
from dataclasses import replace
from pathlib import Path

from mulu.errors import MuluError, about
from mulu.findings import FileReport, Report
from mulu.intake.opening import open_sources
from mulu.messages import say
from mulu.reports.formats import render, report_kind
from mulu.running.output import same_file
from mulu.running.run import Run
from mulu.running.streams import with_given_names
from mulu.running.unlisted import Unlisted
from mulu.schema.core import CORE


def ready_for_reports(run: Run, *outputs: Path) -> Run:
    """Claims the files to write, and refuses a bad path, before the work starts."""
    options = run.options
    for path in options.reports:
        run.staging.check_place(path)
        if any(same_file(path, other) for other in (*outputs, options.rejects, options.ledger) if other):
            raise MuluError(say("two-outputs"), path)
    for path in filter(None, (*outputs, options.rejects, options.ledger)):
        run.staging.claim(path)
    return run


def write_reports(run: Run, report: Report) -> Report:
    """Stages them with the run's other output. Gives the report back with no more findings than the run asks for."""
    limited = replace(report, files=[_limited(file, run.options.max_findings) for file in report.files])
    limited = with_given_names(limited)
    run.staging.protect(Path(file.path) for file in report.files if not file.target)
    for path in run.options.reports:
        with about(path):
            if (kind := report_kind(path)) == "xlsx" and run.unlisted:
                _write_workbook(run, run.unlisted, report, run.staging.path_for(path))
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


def _write_workbook(run: Run, unlisted: Unlisted, report: Report, path: Path) -> None:
    from mulu.reports import xlsx
    from mulu.running import as_typed

    def rows_of(file: FileReport) -> xlsx.Rows | None:
        # Corrected rejects stand in their origin's sheet already, and a second sheet would repeat them.
        if file.table in (None, CORE) or (not file.target and any(each.target for each in report.files)):
            return None
        source = unlisted.source_of(file)
        if source is None:
            request = replace(run.request, table=file.table, sheet=file.sheet, columns_are_shared=True)
            source = open_sources(Path(file.path), replace(request, targets=() if file.target else None))[0]
        return as_typed.rows_of(source, run.registry.tables.get(file.target or ""))

    xlsx.write(report, path, rows_of, unlisted.all_of, run.scratch)
