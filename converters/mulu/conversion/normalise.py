"""Stage 3, normalise: the source's records are checked, and what has only one correction is repaired."""

from collections.abc import Iterable
from dataclasses import replace

from mulu.access.safeguards import without_noise
from mulu.checks.fields import padded_numbers
from mulu.checks.records import check_records, corrections, unexplained
from mulu.conversion.task import Task
from mulu.findings import Remark, found
from mulu.intake.batch import Batch, losses_in
from mulu.messages import section


def as_warnings(findings: Iterable[Remark]) -> list[Remark]:
    """A fault of the source does not stop a conversion, unless part of the data is missing."""
    softened = list(findings)
    for finding in softened:
        if finding.severity == "error" and not section("rules").get(finding.rule, {}).get("fatal"):
            finding.severity = "warning"
    return softened


def normalised(task: Task, batch: Batch) -> tuple[Batch, list[Remark]]:
    """The batch with its repairs, such as 20030824 for 2003-8-24, and all that was found in the source."""
    findings = losses_in(batch.findings, task.target, batch.extras, batch.dismissed)
    faults = check_records(task.source, batch.columns, task.absent)
    schema_faults = unexplained(task.source, batch.failed_xsd, batch.findings + faults)
    # Core that its schema rejects cannot be trusted to mean anything.
    findings += schema_faults if task.source.is_core else as_warnings(schema_faults)
    mended = corrections(task.source, batch.columns, task.absent, faults + padded_numbers(task.source, batch.columns))
    if task.destination.repair and mended.cells:
        findings += mended.findings(batch.columns, task.target.name)
        batch, faults = replace(batch, columns=mended.columns), mended.remaining
    if task.mapper or task.container == "xml":
        illegal = [each for each in faults if each.rule == "cell.character"]
        findings += [
            found("loss.approximated", record=each.record, field=each.field, value=each.value, target="XML")
            for each in illegal
        ]
    return batch, findings + as_warnings(without_noise(task.source, batch.findings) + faults)
