"""One batch of a conversion, from a chunk of the input to encoded records. A pure function, for any worker."""

from dataclasses import dataclass, replace
from typing import Any

from mulu.checks.across_records import records_to_keep
from mulu.checks.whole_file import record_keys
from mulu.conversion.guard import as_it_came
from mulu.conversion.hints import add_hints
from mulu.conversion.set_checks import Place, contradictions, places
from mulu.conversion.source_side import repaired
from mulu.conversion.target_side import fit, target_faults
from mulu.conversion.task import Task
from mulu.findings import Remark
from mulu.formats.writers import WRITERS
from mulu.intake.batch import Batch
from mulu.mapping.notes import Claim, Mapped
from mulu.mapping.supplies import Supplied
from mulu.restore.ledger import encode_entries
from mulu.restore.records import Restored, restore
from mulu.running.collector import Digest, digest
from mulu.schema.common import is_common
from mulu.schema.model import Table
from mulu.schema.references import Columns, canonical_keys
from mulu.validation.file_checks import Summary, summarise


@dataclass
class Converted:
    findings: Digest
    summary: Summary
    records: list[Any]
    errors: dict[int, list[Remark]]
    """The refused records, with their reasons if there is a rejects file to give them in."""
    keys: list[list[str | None]]
    meant_keys: list[str | None] | None
    """The first of the keys however it is spelled, which matters between inputs."""
    claims: dict[Claim, list[int]]
    set_places: list[Place]
    fill_keys: list[str]
    entries_met: list[int]
    kept: list[str]
    ledger: list[bytes]
    original: Batch | None


def keyed_table(task: Task) -> Table:
    """The table whose keys no two records of the output share. Core has none of its own."""
    return task.source if task.target.is_core else task.target


def convert_batch(chunk: Any, task: Task, full: frozenset[str]) -> Converted:
    destination = task.destination
    raw = task.reader.batch(chunk)
    prepared = task.preparation.apply(raw)
    batch, findings = repaired(task, prepared.batch)
    findings = prepared.findings + prepared.still_true(findings)
    batch = prepared.enclosed(batch)
    given = task.supplies.values_for(batch, raw) if task.supplies else Supplied()
    supplied = dict(given.values)
    for index, values in task.preparation.derived(batch).items():
        supplied[index] = values | supplied.get(index, {})
    if task.mapper and task.restoring:
        result = restore(task.restoring, task.mapper, batch, supplied)
    else:
        result = Restored(task.mapper.run(batch, supplied) if task.mapper else Mapped(batch.columns, batch.elements))
    mapped = result.mapped
    given.account(task.target, mapped)
    fit(task, batch, mapped)
    made = mapped.findings + target_faults(task, batch, mapped, findings, result.changed)
    unmapped = batch.failed_xsd if task.source.is_core else ()
    findings += [each for each in made if each.record not in unmapped]
    if task.source == task.target:
        filled = {(each.record, each.field) for each in made if each.rule.startswith("fill.")}
        findings = [
            each for each in findings if each.rule != "field.required" or (each.record, each.field) not in filled
        ]
    findings += contradictions(task, batch, mapped)

    errors: dict[int, list[Remark]] = {}
    faults = [each for each in findings if each.severity == "error"]
    add_hints(task, batch, mapped, faults)
    for fault in faults:
        if fault.record is not None:
            errors.setdefault(fault.record, []).extend([replace(fault)] if destination.rejects else [])
    original = as_it_came(task, raw)
    keyed = batch.columns if task.target.is_core else mapped.columns
    needs_keys = keyed and (task.among_others or (task.must_be_valid and not task.target.is_core))
    return Converted(
        findings=digest(findings, full, batch),
        summary=summarise(task.source, batch, task.code_pattern, batch.columns if task.linking else None),
        records=_encoded(task, batch, result) if destination.output else [],
        errors=errors,
        keys=record_keys(keyed_table(task), keyed) if needs_keys else [],
        meant_keys=_meant_keys(task, keyed) if needs_keys and task.among_others else None,
        claims=mapped.claims,
        set_places=places(task, batch, mapped, supplied),
        fill_keys=given.keys,
        entries_met=result.entries,
        kept=records_to_keep(task.target, mapped.columns) if task.mapper else [],
        ledger=encode_entries(original, mapped.columns) if destination.ledger else [],
        original=replace(original, findings=[], field_line=None) if destination.rejects else None,
    )


def _meant_keys(task: Task, columns: Columns) -> list[str | None] | None:
    table = keyed_table(task)
    code = table.reference.get("field")
    if not table.keys or table.keys[0].codes != (code,) or not all(columns[code or ""]):
        return None
    return list(canonical_keys(table, columns[code or ""], task.code_pattern))


def _encoded(task: Task, batch: Batch, result: Restored) -> list[Any]:
    mapped = result.mapped
    if task.target.is_core:
        declaration = f' xmlns="{task.layout.namespace}"'
        return [f"{element}\n".replace(declaration, "", 1).encode() for element in mapped.elements]
    if task.restoring and is_common(task.target):
        columns = [
            mapped.columns[code]
            if code
            else [result.extras.get(index, {}).get(name, "") for index in range(len(batch))]
            for name, code in task.restoring.headers
        ]
    else:
        columns = [mapped.columns[column.name] for column in task.layout.columns]
    return WRITERS[task.container].encode(task.layout, columns)
