"""The first half of a conversion: the source's records, checked and repaired."""

from collections.abc import Iterable
from dataclasses import replace

from mulu.checks.records import check_records, corrections, unexplained
from mulu.findings import Finding, found
from mulu.intake.batch import Batch, losses_in, with_safe_blanks
from mulu.messages import section
from mulu.pipeline.plan import Plan


def as_warnings(findings: Iterable[Finding]) -> list[Finding]:
    """A fault of the source does not stop a conversion, unless part of the data is missing."""
    softened = list(findings)
    for finding in softened:
        if finding.severity == "error" and not section("rules").get(finding.rule, {}).get("fatal"):
            finding.severity = "warning"
    return softened


def repaired(plan: Plan, raw: Batch) -> tuple[Batch, list[Finding]]:
    # The stylesheets are told of a missing column instead, so that --set can still speak for it.
    batch, findings = with_safe_blanks(plan.source, raw, () if plan.mapper else plan.absent)
    findings += losses_in(batch.findings, plan.target, batch.extras)
    faults = check_records(plan.source, batch.columns, plan.absent)
    schema_faults = unexplained(plan.source, batch.failed_xsd, batch.findings + faults)
    # Core that its schema rejects cannot be trusted to mean anything.
    findings += schema_faults if plan.source.is_core else as_warnings(schema_faults)
    mended = corrections(plan.source, batch.columns, plan.absent, faults)
    if plan.destination.repair and mended.cells:
        findings += mended.findings(batch.columns, plan.target.name)
        batch, faults = replace(batch, columns=mended.columns), mended.remaining
    if plan.mapper or plan.container == "xml":
        illegal = [each for each in faults if each.rule == "cell.character"]
        findings += [found("loss.approximated", each.record, each.field, each.value, target="XML") for each in illegal]
    return batch, findings + as_warnings(batch.findings + faults)
