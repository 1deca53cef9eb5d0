"""Keeps a record closed where it stays in its own table, and so would keep a mark that says open.

The rule: a mark may stay only as long as what speaks against it stays too.
"""

from collections.abc import Collection, Iterable
from dataclasses import replace

from mulu.access import carried
from mulu.access.cautions import has_slid, loose_marks
from mulu.access.wording import about_caution
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.intake.batch import Batch, Cautions, Place, changed
from mulu.messages import entry, say
from mulu.schema import marks
from mulu.schema.core import MARKS
from mulu.schema.model import Table

Cells = dict[tuple[int, str], str]
"""New values, by the record's index and the field."""


def refuse_loose_marks(batch: Batch) -> None:
    """A mark between the records of an XML file may be about any of them, those already written included."""
    if loose := loose_marks(batch):
        raise refusal("loose-mark", row=min(loose), mark=loose[min(loose)])


def without_noise(table: Table, findings: Iterable[Remark]) -> list[Remark]:
    """A merge matters only where it covers a mark."""
    own = {field.code for field in table.fields if field.concept in MARKS}
    return [each for each in findings if each.rule != "cell.merged" or each.field in own]


def unsure_rows(table: Table, batch: Batch, against: Cautions) -> dict[int, Remark]:
    """The records that were not read whole, or not in their columns, each with the warning that says how."""
    if not any(field.if_absent for field in table.fields):
        return {}
    causes: dict[int, Remark] = {}
    for index, cautions in against.items():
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


def standing_in(against: Cautions, places: Collection[Place]) -> Cautions:
    """Only the cautions in those places."""
    return {index: own for index, all in against.items() if (own := [each for each in all if each.place in places])}


def doubtful_rows(table: Table, batch: Batch, unwritten: Collection[Place]) -> set[int]:
    """The records in which a blank must not be handed on to mean open."""
    return standing_in(batch.cautions, unwritten).keys() | unsure_rows(table, batch, batch.cautions).keys()


def safe_blanks(table: Table, batch: Batch, rows: Collection[int], absent: Collection[str] = ()) -> Cells:
    """The closed word for each blank that would mean open: in those rows, and wherever its column is absent."""
    return {
        (index, field.code): field.if_absent
        for field in table.fields
        if field.if_absent
        for index in (range(len(batch)) if field.code in absent else sorted(rows))
        if not batch.columns[field.code][index].strip()
    }


def closed_marks(table: Table, batch: Batch, rows: Iterable[int]) -> Cells:
    """The closed word for the marks of those records, unless one is plainly closed: an unknown word may mean open."""
    fields = marks.access_fields(table)
    cells: Cells = {}
    for index in rows:
        written = {field.code: batch.columns[field.code][index].strip() for field in fields}
        if not any(marks.says_closed(field.usual(written[field.code])) for field in fields):
            there = [field for field in fields if field.code in batch.headers or field.required] or fields[:1]
            stated = [field for field in fields if written[field.code]] or there
            cells |= {(index, field.code): marks.closed_word(field, batch.headers.get(field.code)) for field in stated}
    return cells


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


def closing(table: Table, batch: Batch, cells: Cells, absent: Collection[str] = ()) -> list[Remark]:
    """Puts closed words into a batch whose cautions are gathered. Gives the findings that say so, and why."""
    unsure, findings = unsure_rows(table, batch, batch.cautions), []
    for (index, code), value in cells.items():
        findings.append(found("fill.assumed", record=index, field=code, value=value))
        against = [each for each in batch.cautions.get(index, ()) if not has_slid(table, batch, each)]
        if plain := [each for each in against if each.place != "file"]:
            findings += [about_caution("access.caution", each, index) for each in plain]
        elif index in unsure and code not in absent:
            findings.append(unsure[index])
        else:
            findings += [about_caution("access.uncertain", each, index) for each in against]
    batch.columns = changed(batch.columns, cells)
    return findings


def cautions_left(table: Table, batch: Batch) -> list[Remark]:
    """A warning for each caution of a record that keeps an open mark, or is in a table that has no mark."""
    rule = "access.doubtful" if marks.access_fields(table) else "access.unmarked"
    return [
        about_caution(rule, caution, index, table.name)
        for index, cautions in batch.cautions.items()
        if rule == "access.unmarked" or marks.standing(table, batch.record(index)).access == "open"
        for caution in cautions
        if caution.place != "file"
    ]


def safe_copy(table: Table, batch: Batch, lost: Cautions, absent: Collection[str] = (), noted: bool = False) -> Batch:
    """The records as they came, to be read again: closed where cautions of theirs are `lost` in the copy.

    With `noted`, the copy's notes will be read, so a doubt can still be cleared. Its cautions are the lost ones.
    """
    speaking = standing_in(lost, ("column", "margin", "item", "loose-item"))
    firm = [index for index, own in speaking.items() if not (noted and all(each.doubt for each in own))]
    rows = {*firm, *standing_in(lost, ["file"]), *unsure_rows(table, batch, batch.cautions)}
    cells = closed_marks(table, batch, firm) | safe_blanks(table, batch, rows, absent)
    return replace(batch, columns=changed(batch.columns, cells), cautions=speaking)


def closing_notes(copy: Batch) -> list[str]:
    """For each record of a safe copy, what its note must hold."""
    return [carried.as_note(copy.cautions.get(index, ())) for index in range(len(copy))]
