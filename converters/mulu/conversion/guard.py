"""The guard stage: hands the stylesheets all that speaks against a record, or closes it where they decide nothing."""

from dataclasses import replace
from typing import get_args

from lxml import etree

from mulu.access import cautions, safeguards
from mulu.access.summary import Doubts, doubts_of
from mulu.conversion.task import Task
from mulu.findings import Remark
from mulu.formats.writers import container_of
from mulu.formats.xml.stream import parse
from mulu.intake.batch import Batch, Place
from mulu.mapping.notes import Mapped
from mulu.schema import marks

_OUTSIDE_FIELDS = frozenset(get_args(Place)) - {"field"}


def guarded(task: Task, raw: Batch) -> tuple[Batch, list[Remark]]:
    """The batch with its cautions, both as `cautions` and in the markup that the stylesheets will get."""
    safeguards.refuse_loose_marks(raw)
    batch = replace(raw, cautions=task.judge.cautions(raw))
    for index, more in task.judge.uncleared(task.supplies.cautions_for(raw) if task.supplies else {}).items():
        batch.cautions.setdefault(index, []).extend(more)
    if task.source.is_core:
        return replace(batch, elements=[_restated(batch, index) for index in range(len(batch))]), []
    findings = safeguards.closing(task.source, batch, _cells_to_close(task, batch), task.absent)
    if not task.mapper or (task.target.is_core and marks.access_fields(task.source)):
        findings += safeguards.cautions_left(task.source, batch)
    batch.enclosed = dict(raw.enclosed)
    for index, own in batch.cautions.items():
        batch.enclosed[index] = batch.enclosed.get(index, "") + cautions.markup(own)
    return batch, findings


def heard(task: Task, raw: Batch, batch: Batch, mapped: Mapped) -> Doubts:
    """What a batch adds to the report's list of doubts. `raw` is as it was read, and `batch` as it was guarded."""
    judge, opened = task.judge, task.judge.silenced(raw)
    if opened and marks.access_fields(task.target) and not task.target.is_core:
        written = replace(batch, columns=mapped.columns)
        opened = {index: own for index, own in opened.items() if marks.is_open(task.target, written.record(index))}
    return doubts_of(judge, raw, batch.cautions, opened)


def as_it_came(task: Task, raw: Batch) -> Batch:
    """For the ledger and the rejects, which are read again. Only a spreadsheet keeps every header, and whole notes."""
    rejects, ledger = task.destination.rejects, task.destination.ledger
    if task.source.is_core or not (rejects or ledger):
        return raw
    is_sheet = not rejects or container_of(rejects) not in ("xml", "dbf")
    batch = replace(raw, cautions=task.judge.cautions(raw))
    lost = safeguards.standing_in(batch.cautions, ("margin", "file") if is_sheet else ("margin", "file", "column"))
    return safeguards.safe_copy(task.source, batch, lost, task.absent, noted=is_sheet and not ledger)


def _cells_to_close(task: Task, batch: Batch) -> safeguards.Cells:
    """A stylesheet is told of a missing column or an uncertain file instead, so that --set can still speak."""
    table = task.source
    if task.mapper:
        rows = safeguards.doubtful_rows(table, batch, _OUTSIDE_FIELDS if task.target.is_core else ())
        return safeguards.safe_blanks(table, batch, rows)
    return (
        safeguards.closed_marks(table, batch, safeguards.standing_in(batch.cautions, ["margin"]))
        | safeguards.safe_blanks(table, batch, safeguards.doubtful_rows(table, batch, _OUTSIDE_FIELDS), task.absent)
        | safeguards.unknown_as_closed(table, batch)
    )


def _restated(batch: Batch, index: int) -> str:
    """A record of core, with the cautions that it has now in place of those that it came with."""
    element = batch.elements[index]
    if index in batch.failed_xsd or not (index in batch.cautions or "cautions" in element):
        return element
    record = parse(element.encode())
    for stated in record.findall("{*}cautions"):
        record.remove(stated)
    if index in batch.cautions:
        record.append(parse(cautions.markup(dict.fromkeys(batch.cautions[index])).encode()))
    return etree.tostring(record, encoding="unicode")
