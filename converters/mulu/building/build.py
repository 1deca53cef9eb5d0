"""Converts every source of a job into the run's own folder, and packs the tables."""

import shutil
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mulu.building.report import in_job_order, with_package
from mulu.conversion.convert import Wanted, convert_tables
from mulu.conversion.inputs import Input
from mulu.conversion.job_inputs import by_table, open_job
from mulu.conversion.task import Destination
from mulu.conversion.whole_volumes import WholeVolumes
from mulu.errors import MuluError, refusal
from mulu.findings import FileReport, Report
from mulu.handover.pack import check_request, pack_converted, working_suffix
from mulu.messages import say
from mulu.running.output import Staging
from mulu.running.reporting import ready_for_reports
from mulu.running.run import Run
from mulu.schema.model import Table
from mulu.settings import Job
from mulu.validation.folders import inside


def build(run: Run, job: Job, folder: Path) -> Report:
    """Stages the hand-over in `folder`, unless a record is refused that --rejects does not set aside."""
    label = {item: text for item, text in job.label.items() if text}
    check_request(_for_packing(run, job), folder, label)
    side_files = _side_files(run, folder)
    ready_for_reports(run)
    inputs, of_corrections = open_job(run, job)
    _refuse_repeats(inputs)
    tables = by_table(run, job, inputs)
    outputs = dict(_outputs(run, [table for table, _ in tables]))
    checksums = {str(path): run.checksum(path) for path in {each.file for each in job.sources if not each.skip}}
    destination = Destination(None, side_files.get(run.options.rejects), side_files.get(run.options.ledger))
    converted = converted_whole(run, [(outputs[table], own) for table, own in tables], destination)
    packed = _pack(_for_packing(run, job), converted, folder, label)
    reports = with_package(run, converted, packed, folder)
    for final, written in side_files.items():
        if final and written.exists() and (reports[0].wrote or final == run.options.rejects):
            # A memo file goes along with its table.
            shutil.copytree(
                written.parent, run.staging.path_for(final).parent, copy_function=shutil.move, dirs_exist_ok=True
            )
    reports = in_job_order(run, job, inputs, reports) + of_corrections
    hashed = [
        replace(each, sha256=checksums[each.path].result()) if each.path in checksums else each for each in reports
    ]
    return Report(hashed, run.lang)


def converted_whole(run: Run, wanted: Sequence[Wanted], destination: Destination) -> list[FileReport]:
    """Which volumes lack a record is known only at the end. If there are any, the job is run again without them."""
    whole = WholeVolumes() if destination.rejects else None
    while True:
        with Staging() as staging:
            reports = convert_tables(run, wanted, destination, staging, whole=whole)
            if not whole or not whole.broken or whole.is_settled:
                staging.commit()
                return reports
        whole.is_settled = True
        if run.unlisted:
            run.unlisted.clear()


def _for_packing(run: Run, job: Job) -> Run:
    """What a source's `overflow` has cut fits by now, and what it has widened must stay so."""
    widened = any(job.settings_of(each).overflow == "widen" for each in job.sources)
    return replace(run, settings=replace(run.settings, overflow="widen" if widened else None, code_pattern=None))


def _side_files(run: Run, folder: Path) -> dict[Path | None, Path]:
    """Where the rejects and the ledger are written first. They hold closed records, and so stay out of the package."""
    places: dict[Path | None, Path] = {}
    for number, path in enumerate(filter(None, (run.options.rejects, run.options.ledger))):
        if path in places:
            raise MuluError(say("two-outputs"), path)
        places[path] = run.scratch / f"beside-{number}" / path.name
        places[path].parent.mkdir()
    for path in filter(None, (*places, *run.options.reports)):
        if inside(path, folder) is not None:
            raise MuluError(say("inside-package", folder=folder), path)
    return places


def _refuse_repeats(inputs: Sequence[Input]) -> None:
    seen = set()
    for each in inputs:
        if (place := (each.source.path.resolve(), each.source.sheet)) in seen:
            raise refusal("source-twice", name=each.source.name)
        seen.add(place)


def _outputs(run: Run, tables: Sequence[Table]) -> Iterator[tuple[Table, Path]]:
    """A file goes by its table, as item1.dbf does. Packing renames it where the standard prescribes a name."""
    profiles = list(dict.fromkeys(table.profile for table in tables))
    if not profiles:
        raise refusal("no-sources")
    if len(profiles) > 1:
        raise refusal("mixed-profiles", profiles=[each.name for each in profiles])
    (folder := run.scratch / "tables").mkdir()
    for table in tables:
        yield table, folder / f"{table.name.rpartition('/')[2]}{working_suffix(table.profile)}"


def _pack(run: Run, converted: Sequence[FileReport], folder: Path, label: Mapping[str, str]) -> dict[str, FileReport]:
    """The report of each packed table, by the path of the file that was converted for it."""
    paths = list(dict.fromkeys(each.output for each in converted if each.output and each.written))
    if not paths or not all(each.wrote for each in converted):
        return {}
    packed = pack_converted(run, map(Path, paths), folder, label, sum(each.faulty for each in converted))
    return dict(zip(paths, packed, strict=True))
