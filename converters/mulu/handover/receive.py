"""Runs `verify` on what came in, a folder or a zip, and stages its reports."""

import os
from dataclasses import replace
from pathlib import Path

from mulu.errors import MuluError
from mulu.findings import Report
from mulu.handover import zipped
from mulu.handover.acceptance import Acceptance
from mulu.handover.verify import verify
from mulu.reports.formats import report_kind
from mulu.running.reporting import ready_for_reports, write_reports
from mulu.running.run import Run


def receive(run: Run, path: Path) -> Report:
    if not zipped.is_zip(path):
        return write_reports(run, verify(ready_for_reports(run), path))
    run.staging.protect([path])
    judging = ready_for_reports(run)
    folder = zipped.unpack(path, run.scratch / os.urandom(8).hex())
    try:
        report = verify(judging, folder)
    except MuluError as error:
        error.path = error.path and Path(str(error.path).replace(str(folder), str(path)))
        raise
    # A marked workbook shows the rows, so it needs the files where they really are.
    workbooks = tuple(each for each in run.options.reports if report_kind(each) == "xlsx")
    write_reports(_reporting_to(run, workbooks), report)
    files = [zipped.named_within(each, folder, path) for each in report.files]
    assert isinstance(report.acceptance, Acceptance)
    report = replace(report, files=files, acceptance=replace(report.acceptance, folder=path, files=files))
    return write_reports(_reporting_to(run, tuple(set(run.options.reports) - set(workbooks))), report)


def _reporting_to(run: Run, reports: tuple[Path, ...]) -> Run:
    return replace(run, options=replace(run.options, reports=reports))
