"""One batch of a conversion, from a chunk of the input to encoded records. A pure function, for any worker."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from mulu import hints
from mulu.checks.records import check_records, corrections, unexplained
from mulu.checks.whole_file import record_keys
from mulu.findings import Finding, found
from mulu.formats.layout import Layout
from mulu.formats.writers import WRITERS
from mulu.intake.batch import Batch, changed, with_safe_blanks
from mulu.intake.source import Reader
from mulu.mapping.ledger import Ledger, encode_entries
from mulu.mapping.mapper import Mapper
from mulu.mapping.notes import Claim, Mapped
from mulu.mapping.restore import restore
from mulu.mapping.supplies import Supplies
from mulu.messages import say, section
from mulu.pipeline.collector import Digest, digest
from mulu.pipeline.file_checks import Summary, summarise
from mulu.pipeline.fitting import container_faults, cuts, is_prose
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.settings import Overflow


@dataclass(frozen=True)
class Plan:
    """`must_be_valid` is false for a change of container, and `mapper` is None if nothing needs the stylesheets."""

    reader: Reader
    source: Table
    target: Table
    absent: frozenset[str]
    layout: Layout
    container: str
    must_be_valid: bool
    overflow: Overflow
    repair: bool
    code_pattern: str | None
    mapper: Mapper | None
    supplies: Supplies | None
    restoring: Ledger | None
    linking: bool
    keeps_ledger: bool
    keeps_rejects: bool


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
    ledger: list[bytes] = field(default_factory=list)
    original: Batch | None = None


def as_warnings(findings: Iterable[Finding]) -> list[Finding]:
    """A fault of the source does not stop a conversion, unless part of the data is missing."""
    softened = list(findings)
    for finding in softened:
        if finding.severity == "error" and not section("rules").get(finding.rule, {}).get("fatal"):
            finding.severity = "warning"
    return softened


def losses_in(
    findings: Iterable[Finding], target: Table, extras: Iterable[tuple[str, Sequence[str]]] = ()
) -> list[Finding]:
    """For text that stands where no field is: outside the columns, or in one that the table does not have."""
    lost = [each for each in findings if each.value and section("rules")[each.rule].get("lost")]
    return [
        replace(found("loss.dropped", each.record, each.field, each.value, target=target.name), row=each.row)
        for each in lost
    ] + [
        found("loss.dropped", index, name, value, target=target.name)
        for name, values in extras
        for index, value in enumerate(values)
        if value.strip()
    ]


def _repaired(plan: Plan, raw: Batch) -> tuple[Batch, list[Finding]]:
    batch, assumed = with_safe_blanks(plan.source, raw, () if plan.mapper else plan.absent)
    faults = check_records(plan.source, batch.columns, plan.absent)
    schema_faults = unexplained(plan.source, batch.failed_xsd, batch.findings + faults)
    mended = corrections(plan.source, batch.columns, plan.absent, faults)
    findings = assumed + losses_in(batch.findings, plan.target, batch.extras)
    if plan.repair and mended.cells:
        findings += mended.findings(batch.columns, plan.target.name)
        batch, faults = replace(batch, columns=mended.columns), mended.remaining
    if plan.mapper or plan.container == "xml":
        illegal = [each for each in faults if each.rule == "cell.character"]
        findings += [found("loss.approximated", each.record, each.field, each.value, target="XML") for each in illegal]
    # Core that its schema rejects cannot be trusted to mean anything.
    return batch, findings + as_warnings(batch.findings + faults) + (
        as_warnings(schema_faults) if plan.source.fields else schema_faults
    )


def _in_layout(plan: Plan, columns: dict[str, Sequence[str]]) -> dict[str, Sequence[str]]:
    """A value under the other name of a choice goes to the name that the output has."""
    written = {column.name for column in plan.layout.columns}
    for each in plan.target.fields:
        if each.code not in written and any(columns[each.code]):
            code = next(code for code in each.choice if code in written)
            merged = [own or other for own, other in zip(columns[code], columns[each.code], strict=True)]
            columns = {**columns, code: merged, each.code: [""] * len(merged)}
    return columns


def _source_cell(plan: Plan, batch: Batch, index: int, code: str) -> tuple[str, str] | None:
    """The source's field and value for a field of the target."""
    codes = [code] if plan.source == plan.target else plan.source.codes_of(plan.target.by_code[code].concept)
    return next(((each, batch.columns[each][index]) for each in codes if batch.columns[each][index]), None)


def _cut(plan: Plan, batch: Batch, mapped: Mapped) -> None:
    cells = cuts(plan.target, mapped.columns, plan.container, plan.must_be_valid)
    findings = {}
    for index, code in cells:
        field_code, whole = _source_cell(plan, batch, index, code) or (code, mapped.columns[code][index])
        findings[index, field_code] = replace(
            found("loss.approximated", index, field_code, whole),
            severity="warning",
            _reason=say("cut-to", kept=cells[index, code]),
        )
    mapped.findings = [
        each
        for each in mapped.findings
        if not (each.rule == "loss.approximated" and (each.record, each.field) in findings)
    ]
    mapped.findings += findings.values()
    mapped.columns = changed(mapped.columns, cells)


def _target_faults(plan: Plan, mapped: Mapped, known: list[Finding], restored: dict[int, set[str]]) -> list[Finding]:
    """What is wrong with the output, less what has been said already."""
    target = plan.target
    widen = plan.overflow == "widen" and plan.container == "dbf"
    faults = check_records(target, mapped.columns) if plan.mapper else []
    for fault in faults:
        as_it_was = fault.record in restored and fault.field not in restored[fault.record or 0]
        lifted = widen and fault.rule == "field.length" and is_prose(target.by_code[fault.field or ""])
        if fault.severity == "error" and (
            lifted or as_it_was or not plan.must_be_valid or fault.rule.startswith("cell.")
        ):
            fault.severity = "warning"
    faults += container_faults(target, mapped.columns, plan.container, widen)
    if not faults:
        return []
    said = {(each.record, each.rule) for each in known if each.severity == "warning"}
    refused = {(each.record, each.field) for each in mapped.findings if each.severity == "error"}
    part_refused = {
        each.record
        for each in (*mapped.findings, *faults)
        if each.severity == "error" and each.field in vocabulary().parts
    }
    too_wide = {(each.record, each.field) for each in faults if each.rule == "output.overflow"}
    kept = []
    for fault in faults:
        cell = fault.record, fault.field
        if fault.severity == "error":
            # One error a cell is enough, and a 档号 is bound to be wrong when one of its parts is.
            fresh = cell not in refused and not (
                fault.field == target.reference.get("field") and fault.record in part_refused
            )
            refused.add(cell)
        else:
            repeats = (fault.record, fault.rule) in said or (fault.rule == "field.width" and cell in too_wide)
            fresh = fault.rule.startswith(("loss.", "dbf.")) or (fault.severity == "warning" and not repeats)
        if fresh:
            fault.side = "target"
            kept.append(fault)
    return kept


def _hint(plan: Plan, batch: Batch, fault: Finding) -> str | None:
    if fault.field is None or fault.record is None:
        return None
    if not fault.value:
        return hints.set_flag(fault.field)
    if fault.rule == "output.overflow" or (fault.rule == "field.length" and is_prose(plan.target.by_code[fault.field])):
        return hints.overflow_flag(plan.container)
    source = _source_cell(plan, batch, fault.record, fault.field)
    return hints.map_flag(fault.field, source[1] if source else fault.value)


def convert_batch(chunk: Any, plan: Plan, full: frozenset[str]) -> Converted:
    raw = plan.reader.batch(chunk)
    batch, findings = _repaired(plan, raw)
    supplied, fill_keys = plan.supplies.for_batch(batch, raw) if plan.supplies else ({}, [])
    restored: dict[int, set[str]] = {}
    entries_met: list[int] = []
    if plan.mapper and plan.restoring:
        result = restore(plan.restoring, plan.mapper, batch, supplied)
        mapped, restored, entries_met = result.mapped, result.changed, result.entries
    else:
        mapped = plan.mapper.run(batch, supplied) if plan.mapper else Mapped(batch.columns, batch.elements)
    mapped.columns = _in_layout(plan, mapped.columns)
    if plan.overflow == "cut":
        _cut(plan, batch, mapped)
    faults = _target_faults(plan, mapped, findings, restored)
    for fault in faults:
        fault.hint = _hint(plan, batch, fault) if fault.severity == "error" else None
    unmapped = set() if plan.source.fields else batch.failed_xsd
    findings += (
        [each for each in mapped.findings + faults if each.record not in unmapped]
        if unmapped
        else mapped.findings + faults
    )

    errors: dict[int, list[Finding]] = {}
    for finding in findings:
        if finding.severity == "error" and finding.record is not None:
            errors.setdefault(finding.record, []).extend([replace(finding)] if plan.keeps_rejects else [])
    if plan.target.fields:
        rows = list(zip(*(mapped.columns[column.name] for column in plan.layout.columns), strict=True))
        records = WRITERS[plan.container].encode(plan.layout, rows)
    else:
        records = [
            f"{element}\n".replace(f' xmlns="{plan.layout.namespace}"', "", 1).encode() for element in mapped.elements
        ]
    original = with_safe_blanks(plan.source, raw, plan.absent)[0] if plan.keeps_ledger or plan.keeps_rejects else raw
    return Converted(
        findings=digest(findings, full, batch),
        summary=summarise(plan.source, batch, plan.code_pattern, batch.columns if plan.linking else None),
        records=records,
        errors=errors,
        target_keys=record_keys(plan.target, mapped.columns) if plan.must_be_valid else [],
        claims=mapped.claims,
        fill_keys=fill_keys,
        entries_met=entries_met,
        ledger=encode_entries(original, mapped.columns) if plan.keeps_ledger else [],
        original=Batch(original.columns, original.lines, extras=original.extras, elements=original.elements)
        if plan.keeps_rejects
        else None,
    )
