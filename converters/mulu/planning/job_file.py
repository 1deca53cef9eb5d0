"""A plan as a job file: each question as a blank, and the evidence in comments."""

from collections.abc import Iterable, Iterator
from pathlib import Path

from mulu.findings import FileReport
from mulu.messages import Language, Phrase, say
from mulu.planning.evidence import of_pattern
from mulu.planning.proposals import Plan, Question, Study
from mulu.reports.groups import groups
from mulu.reports.text import aligned
from mulu.reports.wording import printable
from mulu.settings import BLANK_TO_FILL, Slot
from mulu.settings.writing import Comments, job_text

_NO_SETTING = ("--column", "--rejects", "--fill-down", "--date-form")
"""The hints that are no question of the plan."""


def plan_text(plan: Plan, lang: Language, folder: Path | None) -> str:
    """Paths lead from `folder`, where the file is to lie."""
    job, comments = plan.job, Comments()

    def comment(slot: Slot, lines: Iterable[Phrase | str]) -> None:
        worded = (each if isinstance(each, str) else each.render(lang) for each in lines)
        comments.above.setdefault(slot, []).extend(map(printable, worded))

    for proposal in plan.proposals:
        comment(proposal.slot, proposal.evidence)
    for question in plan.questions:
        comment(question.slot, _asked(question))
        if question.required:
            job = job.answered(question.slot, job.value(question.slot) or BLANK_TO_FILL)
        elif question.slot.key == "label":
            job = job.answered(question.slot, "")
        else:
            comments.offered[question.slot] = "".join(question.choices[:1])
    for at, (source, study) in enumerate(zip(job.sources, plan.studies, strict=True)):
        comment(Slot(at, "file"), _described(study, lang))
        if report := plan.report_of(at):
            comment(Slot(at, "file"), _outlook(report))
        slot = Slot(at if source.settings.code_pattern else None, "code-pattern")
        if study.pattern and slot not in comments.above:
            comment(slot, of_pattern(study.pattern))
    comment(
        Slot(None, "version"), [say("plan-heading"), *[say("plan-blanks", blank=BLANK_TO_FILL)] * bool(job.blanks())]
    )
    return job_text(job, folder, comments)


def _asked(question: Question) -> Iterator[Phrase]:
    counted = question.records and question.slot.key in ("map", "clear", "fill")
    yield say("plan-with-count", text=question.wording, count=question.records) if counted else question.wording
    if question.choices and question.slot.key in ("set", "map", "date-form"):
        yield say("choose-from", words=list(question.choices))
    if question.clue:
        yield say("plan-clue", text=question.clue)


def _described(study: Study, lang: Language) -> Iterator[Phrase | str]:
    yield study.summary
    if not study.reason:
        rows = [
            [each.key, "→", (each.label or say("plan-not-read")).render(lang), each.field or ""]
            for each in study.columns
        ]
        yield from (f"  {line}" for line in (aligned(rows) if rows else ()))


def _outlook(report: FileReport) -> Iterator[Phrase]:
    """What the trial found that no answer lifts."""
    faulty = False
    for group in groups(report):
        listed = [each for each in group.listed if not each.hint or each.hint.startswith(_NO_SETTING)]
        if listed and group.severity != "note":
            faulty = faulty or group.severity == "error"
            yield say(
                "plan-finding",
                severity=say(group.severity),
                title=group.title,
                count=group.count,
                message=listed[0].message,
            )
    if faulty:
        yield say("plan-correct")
