"""One batch of a conversion, from a chunk of the input to encoded records. A pure function, for any worker."""

from dataclasses import dataclass, replace
from typing import Any

from mulu.checks.whole_file import record_keys
from mulu.findings import Finding
from mulu.formats.writers import WRITERS
from mulu.intake.batch import Batch, with_safe_blanks
from mulu.mapping.ledger import encode_entries
from mulu.mapping.notes import Claim, Mapped
from mulu.mapping.restore import Restored, restore
from mulu.pipeline.collector import Digest, digest
from mulu.pipeline.file_checks import Summary, summarise
from mulu.pipeline.plan import Plan
from mulu.pipeline.source_side import repaired
from mulu.pipeline.target_side import fit, target_faults


@dataclass
class Converted:
    findings: Digest
    summary: Summary
    records: list[Any]
    errors: dict[int, list[Finding]]
    """The refused records, with their reasons if there is a rejects file to give them in."""
    target_keys: list[list[str | None]]
    claims: dict[Claim, list[int]]
    fill_keys: list[str]
    entries_met: list[int]
    ledger: list[bytes]
    original: Batch | None


def convert_batch(chunk: Any, plan: Plan, full: frozenset[str]) -> Converted:
    destination = plan.destination
    raw = plan.reader.batch(chunk)
    batch, findings = repaired(plan, raw)
    supplied, fill_keys = plan.supplies.for_batch(batch, raw) if plan.supplies else ({}, [])
    if plan.mapper and plan.restoring:
        result = restore(plan.restoring, plan.mapper, batch, supplied)
    else:
        result = Restored(plan.mapper.run(batch, supplied) if plan.mapper else Mapped(batch.columns, batch.elements))
    mapped = result.mapped
    fit(plan, batch, mapped)
    made = mapped.findings + target_faults(plan, batch, mapped, findings, result.changed)
    unmapped = batch.failed_xsd if plan.source.is_core else ()
    findings += [each for each in made if each.record not in unmapped]

    errors: dict[int, list[Finding]] = {}
    for finding in findings:
        if finding.severity == "error" and finding.record is not None:
            errors.setdefault(finding.record, []).extend([replace(finding)] if destination.rejects else [])
    original = with_safe_blanks(plan.source, raw, plan.absent)[0] if destination.ledger or destination.rejects else raw
    return Converted(
        findings=digest(findings, full, batch),
        summary=summarise(plan.source, batch, plan.code_pattern, batch.columns if plan.linking else None),
        records=_encoded(plan, mapped),
        errors=errors,
        target_keys=record_keys(plan.target, mapped.columns) if plan.must_be_valid else [],
        claims=mapped.claims,
        fill_keys=fill_keys,
        entries_met=result.entries,
        ledger=encode_entries(original, mapped.columns) if destination.ledger else [],
        original=replace(original, findings=[], field_line=None) if destination.rejects else None,
    )


def _encoded(plan: Plan, mapped: Mapped) -> list[Any]:
    if plan.target.is_core:
        declaration = f' xmlns="{plan.layout.namespace}"'
        return [f"{element}\n".replace(declaration, "", 1).encode() for element in mapped.elements]
    rows = list(zip(*(mapped.columns[column.name] for column in plan.layout.columns), strict=True))
    return WRITERS[plan.container].encode(plan.layout, rows)
