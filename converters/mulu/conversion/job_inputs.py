"""Opens the sources of a job, each with its own settings, and sorts them by the table that they become."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from mulu.conversion.corrections import corrections_among, with_corrections
from mulu.conversion.inputs import Input, as_inputs, open_inputs, open_sheets, target_of
from mulu.errors import MuluError, about, refusal
from mulu.findings import FileReport
from mulu.links.placing import role_of
from mulu.messages import say
from mulu.restore.ledger import Ledger
from mulu.running.run import Run, checked_settings
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.settings import BLANK_TO_FILL, Job, JobSource, Settings

LABEL_FIELDS = ("archive-name", "archive-code", "fonds-name")
"""The items of a label that are fields of some tables too."""


def settings_of(run: Run, job: Job, source: JobSource) -> Settings:
    """All that holds for a source, checked as a command's flags are."""
    with about(source.file):
        return checked_settings(job.settings_of(source), run.registry)


def open_source(run: Run, job: Job, source: JobSource) -> list[Input]:
    """The catalogues of one `[[source]]`: its sheet, or every sheet that holds one."""
    settings, own, top = settings_of(run, job, source), source.settings, job.settings
    run.staging.protect(filter(None, (source.file, settings.fill, *settings.related)))
    standing = Settings(
        set={name: text for name, text in top.set.items() if name not in own.set},
        map={name: pairs for name, pairs in top.map.items() if name not in own.map},
        derive={name: text for name, text in top.derive.items() if name not in own.derive},
        separator={name: text for name, text in top.separator.items() if name not in own.separator},
    )
    return open_sheets(run, source.file, settings, standing)


def with_label(given: Input, target: Table, job: Job) -> Input:
    """The label's names also fill the target's fields for them, so that nobody has to give them twice."""
    stated = {name.upper(): text for name, text in job.label.items() if text not in ("", BLANK_TO_FILL)}
    values: dict[str, str] = {}
    for concept in LABEL_FIELDS:
        for field in map(target.by_code.__getitem__, target.codes_of(concept)):
            names = [concept.upper(), field.code, field.label.zh, vocabulary().concepts[concept].label.zh]
            if not any(name.upper() in names for name in given.settings.set) and stated.keys() & names:
                values[field.code] = next(stated[name] for name in names if name in stated)
    settings, standing = (replace(each, set={**values, **each.set}) for each in (given.settings, given.standing))
    return replace(given, settings=settings, standing=standing)


def refuse_blanks(job: Job) -> None:
    if unfilled := job.blanks():
        raise refusal("blank-or-rejects", name=unfilled, blank=BLANK_TO_FILL)


def inputs_of_files(run: Run, paths: Sequence[Path], output: Path, restoring: Ledger | None) -> list[Input]:
    """What `convert` reads. A file gets the settings of the job's sources that name it, or else those of the top."""
    job = run.job
    if restoring or not (job.sources or job.label):
        return as_inputs(run, open_inputs(run, paths, restoring))
    inputs: list[Input] = []
    for path in paths:
        sources = _naming(job, path)
        refuse_blanks(Job(sources=tuple(sources)))
        if not sources:
            sources = [JobSource(path)]
            open_inputs(run, [path, path])  # refuses a workbook of several catalogues, unless all are asked for
        inputs += [each for source in sources for each in open_source(run, job, source)]
    return [with_label(each, target_of(run, [each], output, None), job) for each in inputs]


def _naming(job: Job, path: Path) -> list[JobSource]:
    """The sources that name a file, under the name that the user typed. --sheet picks one of them."""
    sheet = job.settings.sheet
    named = [replace(each, file=path) for each in job.sources if each.names(path)]
    named = [each for each in named if not sheet or each.settings.sheet in (None, sheet)]
    if named and all(each.skip for each in named) and not sheet:
        raise MuluError(say("all-skipped"), path)
    return [each for each in named if not each.skip]


def has_no_table(run: Run, given: Input) -> bool:
    """Whether it is an index of fonds that the target's standard does not ask for. It still names the fonds."""
    profile = (given.settings.to or "").partition("/")[0]
    tables = run.registry.of_profile(profile) if profile in run.registry.profiles else None
    return role_of(given.source.table) == "fonds" and tables is not None and "fonds" not in map(role_of, tables)


def by_table(run: Run, job: Job, inputs: Sequence[Input]) -> list[tuple[Table, list[Input]]]:
    """The inputs of each table, in the job's order. An index of fonds serves all of them, as with --with."""
    indexes = [each.source.path for each in inputs if has_no_table(run, each)]
    tables: dict[Table, list[Input]] = {}
    for given in (each for each in inputs if not has_no_table(run, each)):
        target = target_of(run, [given], None, None)
        if indexes:
            related = tuple(dict.fromkeys((*given.settings.related, *indexes)))
            given = replace(given, settings=replace(given.settings, related=related))
        tables.setdefault(target, []).append(with_label(given, target, job))
    return list(tables.items())


def rejects_of(run: Run, job: Job) -> list[Path]:
    """The files of a job that are corrected rejects of its other files."""
    return corrections_among(run, list(dict.fromkeys(each.file for each in job.sources if not each.skip)))


def open_job(run: Run, job: Job) -> tuple[list[Input], list[FileReport]]:
    """All its catalogues, with their corrected rows in place, and a report for each sheet of corrections."""
    rejects = rejects_of(run, job)
    run.staging.protect(rejects)
    sources = [each for each in job.sources if not each.skip and each.file not in rejects]
    return with_corrections(run, [each for source in sources for each in open_source(run, job, source)], rejects)
