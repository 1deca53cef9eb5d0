"""Hands the stylesheets all that speaks against a record, or acts on it where they decide nothing."""

import re
from dataclasses import replace
from typing import get_args

from lxml import etree

from mulu.access import cautions, safeguards
from mulu.conversion.task import Task
from mulu.findings import Remark, found
from mulu.formats.writers import container_of
from mulu.formats.xml.stream import parse
from mulu.intake.batch import Batch, Cautions, Place, changed
from mulu.schema import marks

_OUTSIDE_FIELDS = frozenset(get_args(Place)) - {"field"}


def guarded(task: Task, raw: Batch) -> tuple[Batch, list[Remark]]:
    safeguards.refuse_loose_marks(raw)
    related = task.supplies.cautions_for(raw) if task.supplies else {}
    if task.source.is_core:
        return _core_with_cautions(raw, related), []
    batch = replace(raw, cautions=cautions.gather(task.source, raw))
    for index, more in related.items():
        batch.cautions.setdefault(index, []).extend(more)
    findings = _close_blanks(task, batch)
    if not task.mapper or task.target.is_core:
        findings += safeguards.cautions_left(task.source, batch)
    batch.enclosed = dict(raw.enclosed)
    for index, own in batch.cautions.items():
        batch.enclosed[index] = batch.enclosed.get(index, "") + cautions.markup(own)
    return batch, findings


def as_it_came(task: Task, raw: Batch) -> Batch:
    """For the ledger and the rejects, which are read again. Only a spreadsheet keeps every header of other columns."""
    rejects = task.destination.rejects
    if not (rejects or task.destination.ledger):
        return raw
    unwritten: list[Place] = ["margin", "file"]
    if rejects and container_of(rejects) in ("xml", "dbf"):
        unwritten.append("column")
    return safeguards.safe_copy(task.source, raw, task.absent, unwritten)


def _close_blanks(task: Task, batch: Batch) -> list[Remark]:
    """A stylesheet is told of a missing column or an uncertain file instead, so that --set can still speak."""
    table, undecided = task.source, not task.mapper or task.target.is_core
    unsure = safeguards.unsure_rows(table, batch)
    rows = safeguards.doubtful_rows(table, batch, _OUTSIDE_FIELDS if undecided else ())
    cells = safeguards.safe_blanks(table, batch, rows, () if task.mapper else task.absent)
    if not task.mapper:
        cells |= safeguards.unknown_as_closed(table, batch)
    findings = []
    for (index, code), value in cells.items():
        findings.append(found("fill.assumed", record=index, field=code, value=value))
        against = [each for each in batch.cautions.get(index, ()) if not cautions.has_slid(table, batch, each)]
        if plain := [each for each in against if each.place != "file"]:
            findings += [safeguards.about_caution("access.caution", each, index) for each in plain]
        elif index in unsure and code not in task.absent:
            findings.append(unsure[index])
        else:
            findings += [safeguards.about_caution("access.uncertain", each, index) for each in against]
    batch.columns = changed(batch.columns, cells)
    return findings


def _core_with_cautions(raw: Batch, related: Cautions) -> Batch:
    elements = list(raw.elements)
    for index, element in enumerate(elements):
        if index in raw.failed_xsd or not (index in related or marks.closing_among(re.split("[<>]", element))):
            continue
        record = parse(element.encode())
        if own := cautions.in_core(record) + related.get(index, []):
            for stated in record.findall("{*}cautions"):
                record.remove(stated)
            record.append(parse(cautions.markup(dict.fromkeys(own)).encode()))
            elements[index] = etree.tostring(record, encoding="unicode")
    return replace(raw, elements=elements)
