"""Stage 5, check: the mapped records are fitted to the output, and held to the target's schema and rules."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from mulu.checks.records import check_records
from mulu.conversion.fitting import container_faults, cuts, is_prose
from mulu.conversion.hints import add_hints, source_cell
from mulu.conversion.set_checks import contradictions
from mulu.conversion.task import Task
from mulu.findings import Remark, found
from mulu.intake.batch import Batch, changed
from mulu.mapping.notes import Mapped
from mulu.messages import say
from mulu.restore.records import Restored
from mulu.schema.common import is_common
from mulu.schema.core import MARKS, vocabulary


def checked(task: Task, batch: Batch, result: Restored, earlier: list[Remark]) -> list[Remark]:
    """All findings on the batch: the `earlier` ones that still hold, the stylesheets', and the target's faults."""
    mapped = result.mapped
    _fit(task, batch, mapped)
    made = mapped.findings + _target_faults(task, batch, mapped, earlier, result.changed)
    unmapped = batch.failed_xsd if task.source.is_core else ()
    findings = earlier + [each for each in made if each.record not in unmapped]
    if task.source == task.target:
        filled = {(each.record, each.field) for each in made if each.rule.startswith("fill.")}
        findings = [
            each for each in findings if each.rule != "field.required" or (each.record, each.field) not in filled
        ]
    findings += contradictions(task, batch, mapped)
    add_hints(task, batch, mapped, [each for each in findings if each.severity == "error"])
    return findings


def _fit(task: Task, batch: Batch, mapped: Mapped) -> None:
    if is_common(task.target):
        _drop_unwritten(task, mapped)
    else:
        _settle_choices(task, mapped)
    if task.overflow == "cut":
        _cut(task, batch, mapped)


def _drop_unwritten(task: Task, mapped: Mapped) -> None:
    """An own layout that is restored has only the columns that it had."""
    written = {code for _, code in task.restoring.headers} if task.restoring else set()
    for code in mapped.columns.keys() - written:
        for index, value in enumerate(mapped.columns[code]):
            if value:
                label = task.target.by_code[code].label.zh
                mapped.findings.append(
                    found("loss.dropped", record=index, field=label, value=value, target=task.target.name)
                )
                mapped.findings[-1].severity = "warning" if code in MARKS else "note"


def _settle_choices(task: Task, mapped: Mapped) -> None:
    """A value under the other name of a choice goes to the name that the output has."""
    written, columns = {column.name for column in task.layout.columns}, mapped.columns
    for each in task.target.fields:
        if each.code not in written and any(columns[each.code]):
            code = next(code for code in each.choice if code in written)
            merged = [own or other for own, other in zip(columns[code], columns[each.code], strict=True)]
            mapped.columns = columns = {**columns, code: merged, each.code: [""] * len(merged)}


def _cut(task: Task, batch: Batch, mapped: Mapped) -> None:
    cells = cuts(task.target, mapped.columns, task.container, task.must_be_valid)
    findings = {}
    for (index, code), kept in cells.items():
        own, whole = source_cell(task, batch, index, code) or (code, mapped.columns[code][index])
        finding = found("loss.approximated", record=index, field=own, value=whole)
        findings[finding.rule, index, own] = replace(finding, severity="warning", reason=say("cut-to", kept=kept))
    mapped.findings = [each for each in mapped.findings if (each.rule, each.record, each.field) not in findings]
    mapped.findings += findings.values()
    mapped.columns = changed(mapped.columns, cells)


def _target_faults(
    task: Task, batch: Batch, mapped: Mapped, known: list[Remark], restored: Mapping[int, set[str]]
) -> list[Remark]:
    """What is wrong with the output, less what is `known`. `restored` has the edited fields of each restored record."""
    widen = task.overflow == "widen" and task.container == "dbf"
    faults = check_records(task.target, mapped.columns) if task.mapper else []
    for fault in (fault for fault in faults if fault.severity == "error"):
        as_it_was = fault.record in restored and fault.field not in restored[fault.record or 0]
        lifted = widen and fault.rule == "field.length" and is_prose(task.target.by_code[fault.field or ""])
        if lifted or as_it_was or not task.must_be_valid or fault.rule.startswith("cell."):
            fault.severity = "warning"
    faults += container_faults(task.target, mapped.columns, task.container, widen)
    fresh = list(_unsaid(task, faults, known + mapped.findings)) if faults else []
    for fault in fresh:
        fault.side = "target"
    return fresh


def _unsaid(task: Task, faults: list[Remark], known: list[Remark]) -> Iterator[Remark]:
    """One error a cell is enough, and a 档号 is bound to be wrong when one of its parts is."""
    warned = {(each.record, each.rule) for each in known if each.severity == "warning"}
    too_wide = {(each.record, each.field) for each in faults if each.rule == "output.overflow"}
    refused = {(each.record, each.field) for each in known if each.severity == "error"}
    refused |= {
        (each.record, task.target.reference.get("field"))
        for each in known + faults
        if each.severity == "error" and each.field in vocabulary().parts
    }
    for fault in faults:
        cell = fault.record, fault.field
        if fault.severity == "error":
            if cell not in refused:
                yield fault
            refused.add(cell)
        elif fault.rule.startswith(("loss.", "dbf.")):
            yield fault
        elif fault.severity == "warning":
            said = (fault.record, fault.rule) in warned or (fault.rule == "field.width" and cell in too_wide)
            if not said:
                yield fault
