"""From files, folders and a command's flags to the sources of a job, one for each sheet."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

from mulu.conversion.inputs import request_for
from mulu.errors import MuluError
from mulu.intake.contents import SheetContents, list_sheets
from mulu.planning.placing import flag_slots, is_habit
from mulu.running.run import Run, checked_settings
from mulu.settings import Job, JobSource, Settings, Slot
from mulu.validation.census import natural
from mulu.validation.folders import CATALOGUE_SUFFIXES, REFUSED_SUFFIXES, distinct_files, walk


def files_in(paths: Sequence[Path], job: Job, others: Sequence[Path] = ()) -> list[Path]:
    """A folder stands for the tables in it, less `others` and those that the job already reads in another role."""
    settings = [job.settings, *(each.settings for each in job.sources)]
    taken = {path.resolve() for each in settings for path in (each.fill, *each.related, *others) if path}
    files: list[Path] = []
    for path in paths:
        if path.is_dir():
            suffixes = CATALOGUE_SUFFIXES | REFUSED_SUFFIXES
            names = (each.name for each in walk(path) if each.kind == "file" and each.suffix in suffixes)
            files += [path / name for name in sorted(names, key=natural) if (path / name).resolve() not in taken]
        else:
            files.append(path)
    return distinct_files(files)


def sheets_of(run: Run, file: Path, settings: Settings) -> list[SheetContents]:
    own = replace(run, settings=checked_settings(settings, run.registry))
    return list_sheets(file, request_for(own, several=True))


def with_files(run: Run, job: Job, files: Sequence[Path], flags: Settings) -> Job:
    """The job with a source for each sheet of these files that it lacks, and with the flags in their places."""
    job = _for_target(job, flags.to)
    given = replace(job, settings=replace(flags, sheet=None).on_top_of(job.settings))
    sources = [each for source in job.sources for each in _by_sheet(run, given, source)]
    for file in files:
        named = {each.settings.sheet for each in sources if each.names(file)}
        if None not in named:
            new = _by_sheet(run, given, JobSource(file, Settings(sheet=flags.sheet or job.settings.sheet)))
            sources += [each for each in new if each.settings.sheet not in named]
    job = replace(job, settings=replace(job.settings, sheet=None, all_sheets=False), sources=tuple(sources))
    meant = [at for at, each in enumerate(sources) if not files or any(map(each.names, files))]
    meant = [at for at in meant if not flags.sheet or sources[at].settings.sheet in (flags.sheet, None)] or meant
    return _with_flags(run, job, flags, meant)


def _for_target(job: Job, to: str | None) -> Job:
    """Answers in one province's codes would be false in another's, so they do not pass to a job for it."""
    old = job.settings.to
    if not (old and to and job.sources) or old.partition("/")[0] == to.partition("/")[0]:
        return job

    def general(settings: Settings) -> Settings:
        return replace(settings, to=None, set={}, map={}, derive={}, fill=None, overflow=None)

    sources = tuple(replace(each, settings=general(each.settings), skip=False) for each in job.sources)
    return Job(general(job.settings), job.label, sources)


def _by_sheet(run: Run, job: Job, source: JobSource) -> Iterator[JobSource]:
    """A source that cannot be opened stays as it is. Its study says why."""
    try:
        sheets = [] if source.skip else sheets_of(run, source.file, job.settings_of(source))
    except MuluError:
        sheets = []
    for sheet in sheets:
        yield replace(source, settings=replace(source.settings, sheet=sheet.name, all_sheets=False))
    if not sheets:
        yield source


def _with_flags(run: Run, job: Job, flags: Settings, meant: Sequence[int]) -> Job:
    """A habit goes to the top. What is true of one delivery goes under the sources that the flags came with."""
    old = job.settings.to
    if flags.to and old and old != flags.to and len(meant) < len(job.sources):
        # The sources that were there before keep their table.
        for at in (at for at in range(len(job.sources)) if at not in meant and "/" in old):
            job = job.answered(Slot(at, "to"), job.value(Slot(at, "to")) or old)
        if "/" in flags.to:
            for at in meant:
                job = job.answered(Slot(at, "to"), flags.to)
            flags = replace(flags, to=old.partition("/")[0])
    for slot, value in flag_slots(flags):
        places = [None] if is_habit(slot, run.registry) else _with_column(run, job, slot, meant)
        for at in meant if places == [None] and slot.key != "to" else ():
            job = job.answered(slot._replace(source=at), None)
        for place in places:
            job = job.answered(slot._replace(source=place), value)
    return job


def _with_column(run: Run, job: Job, slot: Slot, meant: Sequence[int]) -> Sequence[int | None]:
    """A position is given for a column that has no header of its own. Another file's third column is another."""
    if slot.key != "column" or not slot.name.startswith("#"):
        return meant

    def has_it(at: int) -> bool:
        try:
            sheets = sheets_of(run, job.sources[at].file, job.settings_of(job.sources[at]))
        except MuluError:
            return False
        return any(column.key == slot.name for sheet in sheets for column in sheet.columns)

    return list(filter(has_it, meant)) or meant
