"""One batch of a conversion, through its six stages. A pure function, for any worker."""

from dataclasses import dataclass, replace
from typing import Any

from mulu.access.summary import Doubts
from mulu.checks.across_records import records_to_keep
from mulu.checks.whole_file import Keys, record_keys
from mulu.conversion.check import checked
from mulu.conversion.encode import encoded
from mulu.conversion.fill import Taken
from mulu.conversion.guard import as_it_came, guarded, heard
from mulu.conversion.map import mapped
from mulu.conversion.normalise import normalised
from mulu.conversion.read import read
from mulu.conversion.rejects import Refused
from mulu.conversion.selection.candidates import candidates
from mulu.conversion.series import Shelving, shelvings
from mulu.conversion.set_checks import SetPlace, places
from mulu.conversion.task import Task
from mulu.conversion.twins import Exposure, exposures
from mulu.conversion.years import Years, years_in
from mulu.findings import Remark
from mulu.intake.batch import Batch
from mulu.mapping.notes import Claim
from mulu.restore.ledger import encode_entries
from mulu.running.collector import Digest, digest
from mulu.schema.model import Table
from mulu.schema.references import Columns, canonical_keys
from mulu.validation.file_checks import Summary, summarise


@dataclass
class Spanning:
    """What the main process compares with the other batches of the output."""

    keys: list[Keys]
    meant_keys: Keys | None
    """The first of the keys however it is spelled, which matters between inputs."""
    claims: dict[Claim, list[int]]
    set_places: list[SetPlace]
    shelvings: list[Shelving]
    years: Years
    exposures: list[Exposure]
    fill_rows: list[Taken]
    entries_met: list[int]
    kept: list[str]


@dataclass
class Converted:
    findings: Digest
    summary: Summary
    doubts: Doubts
    spanning: Spanning
    records: list[Any]
    """Encoded, or where the task is selecting, as candidates."""
    errors: dict[int, list[Remark]]
    """The refused records, with their reasons if there is a rejects file to give them in."""
    ledger: list[bytes]
    refusable: Refused | None


def keyed_table(task: Task) -> Table:
    """The table whose keys no two records of the output share. Core has none of its own."""
    return task.source if task.target.is_core else task.target


def convert_batch(chunk: Any, task: Task, full: frozenset[str]) -> Converted:
    """`full` are the rules of which enough findings are listed, so that more are only counted."""
    raw, prepared = read(task, chunk)
    batch, of_access = guarded(task, prepared.batch)
    batch, of_source = normalised(task, batch)
    batch = prepared.enclosed(batch)
    result, supplied, taken = mapped(task, batch, raw)
    findings = checked(task, batch, result, prepared.findings + prepared.still_true(of_access + of_source))
    destination, target, original = task.destination, result.mapped, as_it_came(task, raw)
    if task.selecting:
        records: list[Any] = candidates(task, raw, batch, target.columns, supplied)
    else:
        records = encoded(task, result, len(batch)) if destination.output else []
    return Converted(
        findings=digest(findings, full, batch),
        summary=summarise(task.source, batch, task.code_pattern, batch.columns if task.checks_links else None),
        doubts=heard(task, raw, batch, target),
        spanning=Spanning(
            *_keys(task, batch.columns if task.target.is_core else target.columns),
            claims=target.claims,
            set_places=places(task, batch, target, supplied),
            shelvings=shelvings(
                task.source, task.target, batch.columns, target.columns, task.code_pattern, task.named_year
            ),
            years=years_in(task, batch, target),
            exposures=exposures(task, target.columns, findings),
            fill_rows=taken,
            entries_met=result.entries,
            kept=records_to_keep(task.target, target.columns) if task.mapper else [],
        ),
        records=records,
        errors=_errors(findings, with_reasons=bool(destination.rejects)),
        ledger=encode_entries(original, target.columns) if destination.ledger else [],
        refusable=Refused(_light(original), _light(raw)) if destination.rejects else None,
    )


def _light(batch: Batch) -> Batch:
    """Without what cannot, or need not, go back to the main process."""
    return replace(batch, findings=[], field_line=None)


def _errors(findings: list[Remark], with_reasons: bool) -> dict[int, list[Remark]]:
    errors: dict[int, list[Remark]] = {}
    for each in findings:
        if each.severity == "error" and each.record is not None:
            errors.setdefault(each.record, []).extend([replace(each)] if with_reasons else [])
    return errors


def _keys(task: Task, columns: Columns) -> tuple[list[Keys], Keys | None]:
    """Each record's keys as they are spelled, and as they are meant."""
    table = keyed_table(task)
    if not (columns and (task.among_others or (task.must_be_valid and not task.target.is_core))):
        return [], None
    code = table.reference.get("field", "")
    by_code = task.among_others and table.keys and table.keys[0].codes == (code,) and all(columns[code])
    meant: Keys | None = list(canonical_keys(table, columns[code], task.code_pattern)) if by_code else None
    return record_keys(table, columns), meant
