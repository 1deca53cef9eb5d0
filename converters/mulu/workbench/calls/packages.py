"""What a job gives to download: the hand-over, its tables in another format, and the marked workbook."""

import zipfile
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.api import keywords
from mulu.api.jobs import build
from mulu.api.runs import running
from mulu.building.build import converted_whole
from mulu.conversion.job_inputs import LABEL_FIELDS, by_table, open_job
from mulu.conversion.task import Destination
from mulu.errors import refusal
from mulu.findings import Report
from mulu.handover import paperwork
from mulu.handover.facts import COMPUTED_ONLY, ITEMS
from mulu.running.output import files_under, remove_folder
from mulu.schema.core import CORE
from mulu.schema.model import Profile
from mulu.settings import Job

__all__ = ["ITEMS", "LABEL_FIELDS", "Package", "export", "label_items", "mark", "package"]


class Package(NamedTuple):
    """`names` are the files in it. There are none if the data has errors."""

    report: Report
    names: list[str]


def label_items(profile: Profile) -> list[str]:
    """What the standard's label and form ask for, and a person may state."""
    asked = [*profile.handover.get("label", "").split(), *paperwork.form_items(paperwork.register_form(profile))]
    return [item for item in dict.fromkeys(asked) if item in ITEMS and item not in COMPUTED_ONLY]


def _zipped(folder: Path, archive: Path) -> list[str]:
    names = files_under(folder)
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
        for name in names:
            packed.write(folder / name, name)
    remove_folder(folder)
    return names


def package(job: Job, archive: Path, rejects: Path | None, **options: Any) -> Package:
    """With `rejects`, the records that have errors are set aside there."""
    folder = archive.with_suffix("")
    report = build(job, folder, rejects=rejects, **options)
    return Package(report, _zipped(folder, archive) if any(each.wrote for each in report.files) else [])


def mark(job: Job, workbook: Path, **options: Any) -> list[tuple[str, str | None]]:
    """Writes the sources as a workbook with every finding in its cell. Gives the source of each of its sheets."""
    folder = workbook.with_suffix("")
    report = build(job, folder, report=workbook, **options)
    if folder.exists():
        remove_folder(folder)
    return [(each.path, each.sheet) for each in report.files if each.target and each.table != CORE]


def export(job: Job, output: Path, ledger: bool, sets_aside: bool, **options: Any) -> Path:
    """The job's tables in the format of `output`, or with `ledger` their ledger. Several files come as a zip."""
    folder = output.with_suffix("")
    folder.mkdir()
    with running(keywords.Planning, options, None, (), blanks=True) as run:
        place = run.scratch if ledger else folder
        wanted = [
            (place / f"{output.stem}-{table.name.replace('/', '-')}{output.suffix}", inputs)
            for table, inputs in by_table(run, job, open_job(run, job)[0])
        ]
        destination = Destination(None, run.scratch / "rejects.xlsx" if sets_aside else None)
        destination = replace(destination, ledger=folder / output.name if ledger else None)
        reports = converted_whole(run, wanted, destination)
    if not any(each.wrote for each in reports):
        errors = (each.message for file in reports for each in file.findings if each.severity == "error")
        raise refusal("bench-not-exported", format=output.suffix[1:].upper(), cause=next(errors, ""))
    first, *others = files_under(folder)
    if not others:
        return folder / first
    _zipped(folder, output.with_suffix(".zip"))
    return output.with_suffix(".zip")
