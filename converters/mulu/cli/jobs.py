"""The commands of a job: plan and build."""

from collections.abc import Iterator
from itertools import count, filterfalse
from pathlib import Path
from typing import Annotated, Any

from mulu import api
from mulu.api import keywords
from mulu.cli import console
from mulu.cli.commands import Format, ReportFormat, argument, command, expanded, flag
from mulu.hints import quoted
from mulu.messages import Phrase, say
from mulu.reports.wording import printable

_MOST_QUESTIONS = 20


@command(keywords.Planning, "table")
def plan(
    paths: Annotated[list[Path], argument("PATH...", "help-to-plan")],
    output: Annotated[Path, flag("--output", "-o", metavar="JOB.toml", help="help-plan-output")],
    **options: Any,
) -> None:
    with console.progress_bar() as progress:
        result = api.plan(expanded(paths), output, progress=progress, **options)
    folders = (Path(f"disc-{number}" if number > 1 else "disc") for number in count(1))
    next_step = " ".join(
        map(quoted, ["mulu", "build", str(output), "-o", str(next(filterfalse(Path.exists, folders)))])
    )
    last = say(
        "planned-with-questions" if result.needs else "planned",
        output=output,
        count=len(result.needs),
        command=next_step,
    )
    lines = [(each, "") for each in _findings(result)] + [(last, "bold")]
    console.print_lines((printable(line.render(options["lang"])), style) for line, style in lines)


def _findings(result: api.Plan) -> Iterator[Phrase]:
    """What each source is, and then the questions."""
    for study in result.studies:
        yield say("plan-source", name=study.name, summary=study.summary)
    for question in result.needs[:_MOST_QUESTIONS]:
        slot = question.slot
        place = ".".join(filter(None, slot[1:])) if slot.key != "fill" else result.job.value(slot) or slot.key
        yield say("plan-question", place=place, question=question.wording)
    if doubts := sum(each.slot.key == "clear" for each in result.questions):
        yield say("plan-doubts", count=doubts)


@command(keywords.Building)
def build(
    job: Annotated[Path, argument("JOB.toml", "help-job")],
    output: Annotated[Path, flag("--output", "-o", metavar="DIR", help="help-pack-output")],
    kind: Format = ReportFormat.text,
    **options: Any,
) -> None:
    with console.progress_bar() as progress:
        report = api.build(job, output, progress=progress, **options)
    counts = {name: sum(getattr(each, name) for each in report.files) for name in ("records", "written", "faulty")}
    if not any(each.wrote for each in report.files):
        console.finish(report, kind, say("not-built", **counts) if counts["faulty"] else say("not-packed"))
    names = sorted(each.name for each in output.iterdir())
    key = "built-with-rejects" if counts["faulty"] else "built"
    console.finish(report, kind, say(key, folder=output, names=names, rejects=options["rejects"], **counts))
