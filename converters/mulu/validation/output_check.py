"""Finds out whether what a conversion wrote is valid, where its report cannot tell."""

from dataclasses import replace
from pathlib import Path

from mulu.findings import FileReport, Report
from mulu.messages import stated
from mulu.running.run import Run
from mulu.settings import Settings
from mulu.validation.validate import validate


def _may_have_let_faults_through(file: FileReport, force: bool) -> bool:
    """Only a change of container, or `force`, writes a faulty record. The former reports the fault as a warning."""
    if file.count("error") and (force or not file.refused):
        return True
    warned = {rule for rule, severity, _ in file.tallies if severity == "warning"}
    return file.table == file.target and any(stated(rule).get("severity", "error") == "error" for rule in warned)


def with_output_checked(run: Run, report: Report) -> Report:
    """For a report whose files have one output, which is still staged. In doubt, that is validated."""
    doubtful = [file for file in report.files if file.wrote and _may_have_let_faults_through(file, run.options.force)]
    if not doubtful or not (output := doubtful[0].output):
        return report
    settings = Settings(table=doubtful[0].target, code_pattern=run.settings.code_pattern)
    options = replace(run.options, progress=None, max_findings=1)
    verdict = validate(
        replace(run, settings=settings, options=options, unlisted=None), [run.staging.staged(Path(output))]
    )
    return replace(report, files=[replace(file, output_faulty=not verdict.valid) for file in report.files])
