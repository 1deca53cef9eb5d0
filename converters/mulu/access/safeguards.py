"""Keeps a record from opening where it stays in its own table, and no stylesheet sees it."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from mulu import hints
from mulu.access.cautions import CLOSED_NOTE, gather, has_slid, loose_marks
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.intake.batch import Batch, Caution, Place, changed
from mulu.messages import entry, say
from mulu.schema import marks
from mulu.schema.core import MARKS
from mulu.schema.model import Table

Cells = dict[tuple[int, str], str]
_WHAT = {
    "field": "caution-in-cell",
    "column": "caution-in-cell",
    "margin": "caution-in-margin",
    "item": "caution-in-item",
    "loose-item": "caution-in-loose-item",
    "file": "caution-in-file",
}


def about_caution(rule: str, caution: Caution, record: int | None = None, target: str = "") -> Remark:
    named = "" if caution.place in ("item", "loose-item") else caution.name
    what = say(_WHAT[caution.place], name=caution.name)
    finding = found(rule, record=record, field=named or None, value=caution.value or None, what=what, target=target)
    if caution.place == "column" and rule == "access.caution":
        finding.reason = say("caution-way-out", reason=finding.reason, flag=hints.column_flag(caution.name, ""))
    return finding


def refuse_loose_marks(batch: Batch) -> None:
    """Such a mark may be about any of the records, those already written included."""
    if loose := loose_marks(batch):
        raise refusal("loose-mark", row=min(loose), mark=loose[min(loose)])


def _is_over_mark(table: Table, finding: Remark) -> bool:
    return finding.field in table.by_code and table.by_code[finding.field].concept in MARKS


def without_noise(table: Table, findings: Iterable[Remark]) -> list[Remark]:
    """A merge matters only where it covers a mark."""
    return [each for each in findings if each.rule != "cell.merged" or _is_over_mark(table, each)]


def unsure_rows(table: Table, batch: Batch) -> dict[int, Remark]:
    """The records that were not read whole, or not in their columns, each with the warning that says how."""
    if not any(field.if_absent for field in table.fields):
        return {}
    causes: dict[int, Remark] = {}
    for index, cautions in batch.cautions.items():
        for caution in cautions:
            if has_slid(table, batch, caution):
                causes[index] = found("access.unsure", field=caution.name, value=caution.value, what=say("mark-slid"))
    for each in without_noise(table, batch.findings):
        if each.record is None or each.field in batch.dismissed:
            continue
        if entry(each.rule).get("lost") or each.rule in ("cell.merged", "row.short", "row.long"):
            cause = found("access.unsure", field=each.field, value=each.value or None, what=each.reason)
            causes.setdefault(each.record, cause)
    for index in batch.unsure:
        causes.setdefault(index, found("access.unsure", what=say("row-not-whole")))
    return {index: cause.at(index) for index, cause in causes.items()}


def doubtful_rows(table: Table, batch: Batch, unwritten: Collection[Place]) -> set[int]:
    """The records in which a blank must not be handed on to mean open."""
    losing = {index for index, cautions in batch.cautions.items() if any(each.place in unwritten for each in cautions)}
    return losing | unsure_rows(table, batch).keys()


def safe_blanks(table: Table, batch: Batch, rows: Collection[int], absent: Collection[str] = ()) -> Cells:
    """The closed word for each blank that would mean open: in those rows, and wherever its column is absent."""
    return {
        (index, field.code): field.if_absent
        for field in table.fields
        if field.if_absent
        for index in (range(len(batch)) if field.code in absent else sorted(rows))
        if not batch.columns[field.code][index].strip()
    }


def unknown_as_closed(table: Table, batch: Batch) -> Cells:
    """The closed word for each record that must have a mark, and has none at all."""
    fields = marks.access_fields(table)
    return {
        (index, field.code): marks.closed_word(field)
        for field in fields
        if field.required and not all(batch.columns[field.code])
        for index, row in enumerate(batch.rows(each.code for each in fields))
        if not "".join(row).strip()
    }


def cautions_left(table: Table, batch: Batch) -> list[Remark]:
    """A warning for each caution of a record that keeps an open mark."""
    return [
        about_caution("access.doubtful", caution, index)
        for index, cautions in batch.cautions.items()
        if marks.standing(table, batch.record(index)).access == "open"
        for caution in cautions
        if caution.place != "file"
    ]


def safe_copy(table: Table, batch: Batch, absent: Collection[str], unwritten: Collection[Place]) -> Batch:
    """The records as they came, to be read again: closed where what speaks against them is in an `unwritten` place.

    Only those cautions are left in the copy.
    """
    fields, batch = marks.access_fields(table), replace(batch, cautions=gather(table, batch))
    cells = safe_blanks(table, batch, doubtful_rows(table, batch, unwritten), absent)
    lost = {
        index: own
        for index, cautions in batch.cautions.items()
        if (own := [each for each in cautions if each.place in unwritten and each.place != "file"])
    }
    for index in lost:
        if marks.standing(table, batch.record(index)).access != "closed":
            cells |= {(index, field.code): marks.closed_word(field) for field in fields}
    return replace(batch, columns=changed(batch.columns, cells), cautions=lost)


def closing_notes(table: Table, copy: Batch, written: Collection[str | None]) -> list[str]:
    """For each record of a safe copy, how its note must start if none of the `written` fields can close it."""
    can_close = any(field.code in written for field in marks.access_fields(table))
    return [CLOSED_NOTE if index in copy.cautions and not can_close else "" for index in range(len(copy))]
