"""Gives each refusal a way forward. --set is offered only for what a whole catalogue may well share."""

from collections.abc import Callable, Iterable, Sized
from functools import cache

from mulu import hints
from mulu.conversion.fitting import is_prose
from mulu.conversion.task import Task
from mulu.findings import Remark
from mulu.intake.batch import Batch
from mulu.mapping.notes import Mapped
from mulu.messages import say
from mulu.schema.common import REFERENCE, VOLUME_REFERENCE, is_common
from mulu.schema.core import Concept, vocabulary
from mulu.schema.references import read_reference, values_of

MISSING = ("field.required", "map.missing")
"""The rules that say that the target needs a value, and has none."""

_FROM_ITEMS = ("item-count", "page-count", "start-date", "end-date")


def concept_of(task: Task, code: str) -> str | None:
    """Of a field of the target, or of a part of its 档号 that has no column."""
    return task.target.by_code[code].concept if code in task.target.by_code else vocabulary().parts.get(code)


def source_cell(task: Task, batch: Batch, index: int, code: str) -> tuple[str, str] | None:
    """The source's field and value for a field of the target."""
    codes = [code] if task.source == task.target else task.source.codes_of(concept_of(task, code))
    return next(((each, batch.columns[each][index]) for each in codes if batch.columns[each][index]), None)


def add_hints(task: Task, batch: Batch, mapped: Mapped, findings: Iterable[Remark]) -> None:
    references = (not task.source.is_core and values_of(task.source, batch.columns, REFERENCE)) or [""] * len(batch)

    @cache
    def unread(index: int) -> bool:
        code = references[index]
        reading = read_reference(task.source, code, target=task.target, pattern=task.code_pattern)
        return bool(code) and not (reading and reading.is_sure)

    @cache
    def for_missing(code: str, has_unread_code: bool) -> str:
        return _for_missing(task, batch, mapped, code, has_unread_code)

    @cache
    def periods(own: str, value: str) -> Sized:
        """Those that the 档号 give, in the records whose column for the period has this value."""
        if own not in task.source.codes_of("retention"):
            return set()
        codes = (code for code, each in zip(references, batch.columns[own], strict=True) if each == value)
        readings = (read_reference(task.source, code, target=task.target, pattern=task.code_pattern) for code in codes)
        meanings = vocabulary().meanings["retention"]
        return {meanings.get(each.parts.get("retention", "")) for each in readings if each} - {None}

    for fault in findings:
        if fault.severity != "error" or fault.record is None or fault.field is None:
            continue
        if fault.rule == "map.conflict":
            _for_conflict(task, fault, fault.field)
        elif fault.side == "target" and fault.rule in MISSING:
            fault.hint = for_missing(fault.field, unread(fault.record))
        elif fault.side == "target" and not fault.hint and fault.rule != "set.volume":
            fault.hint = _for_misfit(task, batch, fault, fault.record, fault.field, periods)


def _for_missing(task: Task, batch: Batch, mapped: Mapped, code: str, has_unread_code: bool) -> str:
    concept, words, names = concept_of(task, code), vocabulary(), task.preparation.names
    place = {each for kind in task.target.kinds for each in _place(kind)}
    clue = None if code in task.preparation.templates else task.clues.get(concept or "")
    awaits_pattern = has_unread_code and concept in place - {"retention", "department"}
    # What was only inferred may yet turn out to stand in the 档号.
    if clue and not (awaits_pattern and clue.evidence):
        return hints.derive_flag(code, *clue)
    if awaits_pattern:
        return hints.blank_flag("fill" if task.code_pattern else "code-pattern")
    if template := _template(task, concept, place):
        return hints.derive_flag(next(iter(task.target.codes_of(REFERENCE)), code), template)
    if concept == "item" and task.serial and REFERENCE not in names and is_common(task.source):
        return hints.column_flag(task.serial, code)
    if concept and words.concepts[concept].same and (header := _likely_column(batch, words.concepts[concept])):
        return hints.column_flag(header, code)
    varies = len(set(mapped.columns.get(code, ())) - {""}) > 1
    if concept is None or task.single or (words.concepts[concept].same and not varies):
        return hints.set_flag(code)
    if concept in _FROM_ITEMS and "volume" in task.target.kinds and not task.linking and "date-range" not in names:
        return hints.blank_flag("with")
    return hints.blank_flag("fill")


def _likely_column(batch: Batch, concept: Concept) -> str | None:
    """One that mulu does not know, whose header starts as the concept's do, and whose values differ by record."""
    starts = tuple(each.name for each in concept.headings if each.recognises)
    unknown = ((name, values) for name, values in batch.extras if name not in batch.left_out)
    return next((name for name, values in unknown if name.startswith(starts) and len(set(values) - {""}) > 1), None)


def _place(kind: str) -> tuple[str, ...]:
    return vocabulary().kinds[kind].place if kind in vocabulary().kinds else ()


def _template(task: Task, concept: str | None, place: set[str]) -> str | None:
    """What the file's own columns can build."""
    names = task.preparation.names
    last = names.get("page") or names.get("item")
    # An item's number does not say on which page it starts.
    builds = concept in {REFERENCE, *place} - {"page", *names} and REFERENCE not in names
    builds = builds and bool(task.target.codes_of(REFERENCE))
    if builds and last and VOLUME_REFERENCE in names and not task.preparation.templates:
        return f"{{{names[VOLUME_REFERENCE]}}}-{{{last}}}"
    return None


def _for_conflict(task: Task, fault: Remark, code: str) -> None:
    """Only a person knows which is right. A column that is left out makes way for the 档号."""
    if header := task.headers.get(code):
        fault.reason = say("conflict-column", reason=fault.reason)
        fault.hint = hints.column_flag(header, "")
    else:
        fault.reason = say("conflict-record", reason=fault.reason)
        fault.hint = hints.blank_flag("rejects")


def _for_misfit(
    task: Task, batch: Batch, fault: Remark, index: int, code: str, periods: Callable[[str, str], Sized]
) -> str:
    if not fault.value:
        return hints.blank_flag("fill")
    if fault.rule == "output.overflow" or (fault.rule == "field.length" and is_prose(task.target.by_code[code])):
        return hints.overflow_flag(task.container)
    # The value may well be right, and a recoding would change it in the sound records too.
    if fault.grounds:
        return hints.blank_flag("rejects" if all(value for _, value in fault.grounds) else "fill")
    own, value = source_cell(task, batch, index, code) or ("", fault.value)
    # One recoding would be false for a value that stands for different things in different records.
    if value.strip() in vocabulary().dittos:
        return hints.blank_flag("rejects")
    if own in task.headers and len(periods(own, value)) > 1:
        return hints.column_flag(task.headers[own], "")
    return hints.map_flag(code, value)


def with_way_out(task: Task, clash: Remark) -> Remark:
    """For two records that would have one code."""
    if not clash.hint:
        clash.reason = say("clash-set" if task.mapper and task.mapper.set else "clash", reason=clash.reason)
        clash.hint = hints.blank_flag("rejects")
    return clash
