"""One batch of a conversion, from a chunk of the input to encoded records. A pure function, for any worker."""

from dataclasses import dataclass, replace
from typing import Any

from mulu.checks.whole_file import record_keys
from mulu.conversion.job import Job
from mulu.conversion.source_side import repaired
from mulu.conversion.target_side import fit, target_faults
from mulu.findings import Remark
from mulu.formats.writers import WRITERS
from mulu.intake.batch import Batch, with_safe_blanks
from mulu.mapping.ledger import encode_entries
from mulu.mapping.notes import Claim, Mapped
from mulu.mapping.restore import Restored, restore
from mulu.running.collector import Digest, digest
from mulu.validation.file_checks import Summary, summarise


@dataclass
class Converted:
    findings: Digest
    summary: Summary
    records: list[Any]
    errors: dict[int, list[Remark]]
    """The refused records, with their reasons if there is a rejects file to give them in."""
    target_keys: list[list[str | None]]
    claims: dict[Claim, list[int]]
    fill_keys: list[str]
    entries_met: list[int]
    ledger: list[bytes]
    original: Batch | None


def convert_batch(chunk: Any, job: Job, full: frozenset[str]) -> Converted:
    destination = job.destination
    raw = job.reader.batch(chunk)
    batch, findings = repaired(job, raw)
    supplied, fill_keys = job.supplies.for_batch(batch, raw) if job.supplies else ({}, [])
    if job.mapper and job.restoring:
        result = restore(job.restoring, job.mapper, batch, supplied)
    else:
        result = Restored(job.mapper.run(batch, supplied) if job.mapper else Mapped(batch.columns, batch.elements))
    mapped = result.mapped
    fit(job, batch, mapped)
    made = mapped.findings + target_faults(job, batch, mapped, findings, result.changed)
    unmapped = batch.failed_xsd if job.source.is_core else ()
    findings += [each for each in made if each.record not in unmapped]

    errors: dict[int, list[Remark]] = {}
    for finding in findings:
        if finding.severity == "error" and finding.record is not None:
            errors.setdefault(finding.record, []).extend([replace(finding)] if destination.rejects else [])
    original = with_safe_blanks(job.source, raw, job.absent)[0] if destination.ledger or destination.rejects else raw
    return Converted(
        findings=digest(findings, full, batch),
        summary=summarise(job.source, batch, job.code_pattern, batch.columns if job.linking else None),
        records=_encoded(job, mapped),
        errors=errors,
        target_keys=record_keys(job.target, mapped.columns) if job.must_be_valid else [],
        claims=mapped.claims,
        fill_keys=fill_keys,
        entries_met=result.entries,
        ledger=encode_entries(original, mapped.columns) if destination.ledger else [],
        original=replace(original, findings=[], field_line=None) if destination.rejects else None,
    )


def _encoded(job: Job, mapped: Mapped) -> list[Any]:
    if job.target.is_core:
        declaration = f' xmlns="{job.layout.namespace}"'
        return [f"{element}\n".replace(declaration, "", 1).encode() for element in mapped.elements]
    rows = list(zip(*(mapped.columns[column.name] for column in job.layout.columns), strict=True))
    return WRITERS[job.container].encode(job.layout, rows)
