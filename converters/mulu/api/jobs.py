"""The functions of a job: `plan` drafts one, and `build` runs it."""

from dataclasses import replace
from pathlib import Path
from typing import Any, Unpack

from mulu.api import keywords
from mulu.api.keywords import Paths, StrPath, takes
from mulu.api.runs import inputs, running
from mulu.errors import about, in_language, refusal
from mulu.findings import Report
from mulu.planning.proposals import Plan, Proposal, Question, Study
from mulu.running.reporting import write_reports
from mulu.settings import Job, Settings, read_job
from mulu.settings.reading import split_keywords

__all__ = ["Plan", "Proposal", "Question", "Study", "build", "fill_table", "plan", "plan_job"]


@takes(keywords.Planning)
def plan(
    paths: Paths, output: StrPath | None = None, table: str | None = None, **options: Unpack[keywords.Planning]
) -> Plan:
    """Study files and folders, and draft the job that hands them over.

    With `output`, write it there, with its fill tables beside it. A job that is there already keeps its answers.
    """
    from mulu.planning.plan import finished, plan
    from mulu.planning.sources import files_in, with_files

    path = None if output is None else Path(output)
    with in_language(options.get("lang")):
        flags, how = split_keywords({**options, "table": table})
        job = _job_so_far(path, how.settings, inputs(paths)).without_blanks()
        files = files_in(inputs(paths), job, (*flags.related, *filter(None, [flags.fill])))
        if not files:
            raise refusal("no-input")
    # The flags are given to the run so that it checks them.
    running_options = {**options, "settings": None, "fill": None}
    with running(keywords.Planning, running_options, table, tuple(files), blanks=True) as run:
        if path:
            run.staging.check_place(path)
        run = replace(run, settings=Settings())
        found = plan(run, with_files(run, job, files, flags.without_blanks()))
        with about(path or files[0]):
            return finished(run, found, path)


def _job_so_far(output: Path | None, settings: Path | None, paths: tuple[Path, ...]) -> Job:
    """The job at `output`, on top of that of `settings`. Of the latter's sources, only those of these files count."""
    with about(output or Path()):
        exists = output is not None and output.is_file() and output.suffix.lower() == ".toml"
    own = read_job(output) if output and exists else Job()
    if settings is None:
        return own
    other = read_job(settings)
    sources = own.sources or tuple(each for each in other.sources if any(map(each.names, paths)))
    return Job(own.settings.on_top_of(other.settings), {**other.label, **own.label}, sources)


def plan_job(job: Job, paths: Paths = (), *, trial: bool = True, **options: Any) -> Plan:
    """`plan` for a job in memory, to which `paths` are added. Without `trial`, nothing is converted."""
    from mulu.planning.plan import plan
    from mulu.planning.sources import files_in, with_files

    with running(keywords.Planning, options, None, (), blanks=True) as run:
        job = job.without_blanks()
        return plan(run, with_files(run, job, files_in(inputs(paths), job), Settings()), trial)


def fill_table(job: Job, question: Question, output: StrPath, plan: Plan | None = None, **options: Any) -> None:
    """Write the table that answers a question record by record. With `plan`, it has only the records that wait."""
    from mulu.planning.fill_tables import is_plans_own, write_fill_table

    with running(keywords.Planning, options, None, (), blanks=True) as run:
        (at,) = question.sources
        earlier = job.settings_of(job.sources[at]).fill
        earlier = earlier if earlier and is_plans_own(run, earlier) else None
        write_fill_table(run, job, question, plan.report_of(at) if plan else None, Path(output), earlier)


@takes(keywords.Building)
def build(job: StrPath | Job, output: StrPath, **options: Unpack[keywords.Building]) -> Report:
    """Convert every source of a job, and fill a new folder with the hand-over. With errors, none is written."""
    from mulu.building.build import build
    from mulu.conversion.job_inputs import refuse_blanks
    from mulu.handover.facts import ITEMS

    with in_language(options.get("lang")):
        given, read = (job, ()) if isinstance(job, Job) else (read_job(Path(job)), (Path(job),))
        if habits := options.get("settings"):
            other = read_job(Path(habits))
            given = Job(given.settings.on_top_of(other.settings), {**other.label, **given.label}, given.sources)
    # As for `pack`, `set` also gives the items of the label.
    values = dict(options.get("set") or {})
    given = replace(given, label={**given.label, **{item: values.pop(item) for item in ITEMS if item in values}})
    with running(keywords.Building, {**options, "set": values}, None, read, job=given) as run:
        with about(read[0] if read else Path()):
            refuse_blanks(run.job)
        return write_reports(run, build(run, run.job, Path(output)))
