"""Tells an archive's habits, which hold for next year's files too, from what is true of one delivery only."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.api import keywords
from mulu.api.runs import running
from mulu.handover.facts import stated_items
from mulu.messages import Language
from mulu.options import Kind
from mulu.planning.job_file import plan_text
from mulu.planning.placing import flag_slots, is_habit
from mulu.planning.proposals import Plan
from mulu.schema.registry import Registry
from mulu.settings import Job, JobSource, Slot, read_job
from mulu.settings.declared import KEYS

__all__ = ["Answer", "Loaded", "flag_slots", "job_file", "load"]

_LIFTED = ("column", "separator", "code-pattern", "set", "map", "derive")
_OF_ONE_CARRIER = ("range", "years", "disc", "media")


class Answer(NamedTuple):
    """`source` is whose it was in the saved job. None stands for all."""

    source: JobSource | None
    slot: Slot
    value: str


class Loaded(NamedTuple):
    """`left_out` are the keys that name files. Whoever sent the settings has no say in which files are read."""

    province: str
    habits: list[Answer]
    others: list[Answer]
    left_out: list[str]


def _lasts(slot: Slot, value: str, registry: Registry) -> bool:
    """That a column is no mark opens records, so it is said anew of each file."""
    if slot.key == "label":
        return slot.name not in _OF_ONE_CARRIER
    return is_habit(slot, registry) and slot.key not in ("to", "overflow") and (slot.key != "column" or bool(value))


def _lifted(plan: Plan, registry: Registry) -> Job:
    """A habit goes to the top if every source that it would reach there has it."""
    job = plan.job
    read = [at for at, each in enumerate(job.sources) if not each.skip and plan.studies[at].contents != "rejects"]
    for slot, value in dict.fromkeys(pair for at in read for pair in flag_slots(job.sources[at].settings)):
        reached = read
        if slot.key in ("column", "separator"):
            reached = [at for at in read if any(each.header == slot.name for each in plan.studies[at].columns)]
        own = [slot._replace(source=at) for at in reached]
        if slot.key in _LIFTED and _lasts(slot, value, registry) and {job.value(each) for each in own} == {value}:
            for each in own:
                job = job.answered(each, None)
            job = job.answered(slot, value)
    return job


def job_file(plan: Plan, lang: Language, **options: Any) -> str:
    """What `mulu plan` would write beside the files."""
    with running(keywords.Planning, options, None, ()) as run:
        unanswered = tuple(each for each in plan.questions if each.required or plan.job.value(each.slot) is None)
        return plan_text(replace(plan, job=_lifted(plan, run.registry), questions=unanswered), lang, Path())


def _answers(job: Job, registry: Registry) -> Iterator[Answer]:
    label = stated_items({item: text for item, text in job.label.items() if text}, registry)
    yield from (Answer(None, Slot(None, "label", item), text) for item, text in label.items())
    yield from (Answer(None, *each) for each in flag_slots(job.settings))
    for source in job.sources:
        yield from (Answer(source, *each) for each in flag_slots(source.settings))
        if source.skip:
            yield Answer(source, Slot(None, "skip"), "true")


def load(path: Path, **options: Any) -> Loaded:
    """Without what `plan` left blank: the workbench asks for that itself."""
    job = read_job(path).without_blanks()
    loaded = Loaded((job.settings.to or "").partition("/")[0], [], [], [])
    with running(keywords.Planning, options, None, ()) as run:
        for answer in _answers(job, run.registry):
            source, slot, value = answer
            declared = KEYS.get(slot.key)
            if declared and declared.kind in (Kind.PATH, Kind.PATHS):
                loaded.left_out.append(slot.key)
            elif declared and declared.keyword not in (*keywords.Planning.__annotations__, "table"):
                continue
            elif source is None and _lasts(slot, value, run.registry):
                loaded.habits.append(answer)
            elif (slot.key, value) != ("to", loaded.province):
                loaded.others.append(answer)
    return loaded
