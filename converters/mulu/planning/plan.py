"""Drafts a job: studies each source, tries the conversion, and asks for what is still wanting."""

import re
from dataclasses import replace
from pathlib import Path

from mulu.conversion.job_inputs import rejects_of
from mulu.errors import refusal
from mulu.findings import Report
from mulu.messages import say
from mulu.planning.draft import Draft
from mulu.planning.fill_tables import is_plans_own, write_fill_table
from mulu.planning.job_file import plan_text
from mulu.planning.proposals import Plan, Question, Study
from mulu.planning.questions import Asker, Tried
from mulu.planning.study import Studied, study
from mulu.planning.trial import Trial, tried
from mulu.running.run import Run
from mulu.settings import Job, Slot


def plan(run: Run, job: Job, with_trial: bool = True) -> Plan:
    """What is to be known about a job whose sources are single sheets. Nothing is written."""
    if not all(job.settings_of(each).to for each in job.sources if not each.skip):
        raise refusal("plan-needs-target", profiles=list(run.registry.profiles))
    draft = Draft(job)
    rejects = rejects_of(run, job)
    studied = [
        Studied(Study(each.name, "rejects")) if each.file in rejects and not each.skip else study(run, draft, at)
        for at, each in enumerate(job.sources)
    ]
    _lift_habits(draft, studied)
    ready = [
        at
        for at, each in enumerate(studied)
        if each.target or (each.study.contents == "fonds" and not each.study.reason)
    ]
    trial = (
        tried(run, draft, ready, [at for at, each in enumerate(studied) if each.study.contents == "rejects"])
        if with_trial
        else Trial()
    )
    after = [
        Tried(at, each.sheet, each.target, each.survey, trial.reports[at])
        for at, each in enumerate(studied)
        if at in trial.reports and each.sheet and each.target and each.survey
    ]
    Asker(draft, run.registry, after).ask_all()
    targets = {each.target.name for each in studied if each.target}
    return Plan(
        target=targets.pop() if len(targets) == 1 else None,
        job=draft.job,
        studies=tuple(
            replace(each.study, error=trial.errors.get(at, each.study.error)) for at, each in enumerate(studied)
        ),
        proposals=tuple(draft.proposals.values()),
        questions=tuple(draft.questions.values()),
        trial=Report([trial.reports[at] for at in sorted(trial.reports)], run.lang) if trial.reports else None,
    )


def _lift_habits(draft: Draft, studied: list[Studied]) -> None:
    """A pattern that every source has, and a separator that every source with that column has, go to the top."""
    read = {
        at: each.study
        for at, each in enumerate(studied)
        if not draft.job.sources[at].skip and each.study.contents != "rejects"
    }
    for slot in [each for each in draft.proposals if each.key in ("code-pattern", "separator")]:
        having = [
            at
            for at, each in read.items()
            if not slot.name or any(column.header == slot.name for column in each.columns)
        ]
        if slot in draft.proposals and having:
            draft.lift(slot, having)


def finished(run: Run, found: Plan, output: Path | None) -> Plan:
    """The plan with its text. With `output`, that is staged there, and the fill tables beside it."""
    _refuse_if_empty(found)
    if output is None:
        return replace(found, text=plan_text(found, run.lang, None))
    for question in (each for each in found.questions if each.slot.key == "fill"):
        found = replace(found, job=_with_fill_table(run, found, question, output))
    found = replace(found, text=plan_text(found, run.lang, output.parent))
    run.staging.path_for(output).write_text(found.text, encoding="utf-8", errors="replace")
    return found


def _refuse_if_empty(found: Plan) -> None:
    pairs = list(zip(found.job.sources, found.studies, strict=True))
    if all(source.skip or each.error for source, each in pairs):
        if error := next((each.error for each in found.studies if each.error), None):
            raise error
        raise refusal(
            "nothing-to-hand-over",
            reasons=[say("plan-source", name=each.name, summary=each.summary) for _, each in pairs],
        )


def _with_fill_table(run: Run, found: Plan, question: Question, output: Path) -> Job:
    job, (at,) = found.job, question.sources
    source = job.sources[at]
    path = job.settings_of(source).fill
    if path and (sum(job.settings_of(each).fill == path for each in job.sources) > 1 or not is_plans_own(run, path)):
        return job
    earlier, path = path, path or _free_name(job, output, source.settings.sheet or source.file.stem)
    write_fill_table(run, job, question, found.report_of(at), path, earlier)
    return job.answered(Slot(at, "fill"), str(path))


def _free_name(job: Job, output: Path, name: str) -> Path:
    """Such as job-fill-卷内目录.xlsx."""
    stem = f"{output.stem}-fill-" + re.sub(r"[^\w-]", "", name)
    taken = {each.settings.fill for each in job.sources}
    names = (output.with_name(f"{stem}{f'-{number}' * (number > 1)}.xlsx") for number in range(1, 10_000))
    return next(path for path in names if path not in taken and not path.exists())
