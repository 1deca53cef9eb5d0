"""Converts the sources of a draft and keeps nothing, to learn what they still lack."""

import re
import tempfile
from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from mulu.conversion.convert import convert_tables
from mulu.conversion.corrections import with_corrections
from mulu.conversion.inputs import Input
from mulu.conversion.job_inputs import by_table, open_source
from mulu.conversion.task import Destination
from mulu.errors import MuluError
from mulu.findings import FileReport
from mulu.hints import Hint
from mulu.intake.columns import is_serial
from mulu.intake.habits import DATES
from mulu.messages import Phrase, say
from mulu.planning.draft import Draft
from mulu.running.output import Staging
from mulu.running.run import Run
from mulu.schema.model import Table
from mulu.settings import Job, Slot

_ROUNDS = 3
"""A derived 档号 may show that a part is missing, which a second template then gives."""


@dataclass
class Trial:
    """By the number of a source: its report, or what kept it from being converted."""

    reports: dict[int, FileReport] = field(default_factory=dict)
    errors: dict[int, MuluError] = field(default_factory=dict)


def hints_of(report: FileReport) -> dict[Hint, int]:
    """Each flag that a conversion asked for, with the number of errors that it would lift."""
    return {hint: count for hint, count in report.needs.items() if isinstance(hint, Hint)}


def tried(run: Run, draft: Draft, sources: Collection[int], rejects: Collection[int]) -> Trial:
    """Each template or column that a refusal suggests is proposed, but only once a trial has shown that it helps."""
    trial, seen = _trial(run, draft.job, sources, rejects), set[Slot]()
    if no_dates := list(_no_dates(run, draft, trial)):
        for slot in no_dates:
            draft.propose(slot, "", say("plan-no-date", value=slot.old))
        trial = _trial(run, draft.job, sources, rejects)
    for _ in range(_ROUNDS):
        new = {slot: hint for slot, hint in _suggested(draft, trial).items() if slot not in seen}
        if not new:
            break
        seen |= new.keys()
        for slot, hint in new.items():
            draft.propose(slot, hint.value, _evidence(hint))
        before, trial = trial, _trial(run, draft.job, sources, rejects)
        if useless := [slot for slot, hint in new.items() if not _helped(slot, hint, before, trial)]:
            for slot in useless:
                draft.withdraw(slot)
            trial = _trial(run, draft.job, sources, rejects)
    return trial


def _no_dates(run: Run, draft: Draft, trial: Trial) -> Iterator[Slot]:
    """A word such as 不详 stands for another date in each record, so no one answer would be true."""
    for at, report in trial.reports.items():
        fields = run.registry.tables[report.target].by_code if report.target in run.registry.tables else {}
        for hint in (each for each in hints_of(report) if each.option == "map" and each.name in fields):
            slot = Slot(at, "map", hint.name, hint.value)
            is_word = not re.search(r"[\d〇一二三四五六七八九十元]", hint.value)
            if fields[hint.name].concept in DATES and is_word and draft.stated(slot) is None:
                yield slot


def _suggested(draft: Draft, trial: Trial) -> dict[Slot, Hint]:
    slots = {
        Slot(at, hint.option, hint.name): hint
        for at, report in trial.reports.items()
        for hint in hints_of(report)
        if hint.option in ("derive", "column") and hint.value not in ("", "-")
    }
    return {slot: hint for slot, hint in slots.items() if draft.stated(slot) is None}


def _evidence(hint: Hint) -> Phrase:
    if hint.option == "derive":
        return hint.evidence or say("plan-derived", name=hint.name)
    return say("plan-assigned" if is_serial(hint.name) else "plan-likely-column", header=hint.name, code=hint.value)


def _helped(slot: Slot, hint: Hint, before: Trial, after: Trial) -> bool:
    """Whether fewer of the values that the hint was given for are missing now."""
    assert slot.source is not None
    if slot.source not in after.reports:
        return False
    codes = {each.field for each in before.reports[slot.source].findings if each.hint == hint}

    def missing(report: FileReport) -> int:
        lacking = (
            each for each in report.findings if each.field in codes and each.severity == "error" and not each.value
        )
        return sum(1 if each.record else report.records for each in lacking)

    old, new = before.reports[slot.source], after.reports[slot.source]
    return missing(new) < missing(old) or new.faulty < old.faulty


def _trial(run: Run, job: Job, sources: Collection[int], rejects: Collection[int]) -> Trial:
    """If the job as a whole is refused, each source is tried alone, so that the others can go on."""
    trial = Trial()
    try:
        trial.reports = _converted(run, job, sources, rejects)
    except MuluError as whole:
        for at in sources:
            try:
                _converted(run, job, [at])
            except MuluError as error:
                trial.errors[at] = error
        if not (trial.errors or rejects):
            raise whole from None
        trial.errors = trial.errors or dict.fromkeys(rejects, whole)
        trial.reports = _converted(run, job, [at for at in sources if at not in trial.errors])
    return trial


def _converted(run: Run, job: Job, sources: Collection[int], rejects: Collection[int] = ()) -> dict[int, FileReport]:
    # Not the run's own staging, since plan may write a fill table that the trial has read.
    with tempfile.TemporaryDirectory(dir=run.scratch) as folder, Staging() as staging:
        run = replace(run, staging=staging, scratch=Path(folder))
        opened: Mapping[int, Input] = {at: open_source(run, job, job.sources[at])[0] for at in sources}
        numbers = {each.source.name: at for at, each in opened.items()}
        files = list(dict.fromkeys(job.sources[at].file for at in rejects))
        tables = by_table(run, job, with_corrections(run, list(opened.values()), files)[0])
        wanted = [(_output(run, table), inputs) for table, inputs in tables]
        reports = convert_tables(run, wanted, Destination(None), staging) if wanted else []
        inputs = [each for _, own in tables for each in own]
        return {
            numbers[each.source.name]: replace(report, output=None, wrote=False, written=0)
            for each, report in zip(inputs, reports, strict=True)
        }


def _output(run: Run, table: Table) -> Path | None:
    """Where a standard takes only DBF, a value that is too wide for one must be found now."""
    containers = table.profile.handover.get("containers", "").split()
    return run.scratch / f"{table.name.rpartition('/')[2]}.dbf" if containers == ["dbf"] else None
