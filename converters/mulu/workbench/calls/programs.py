"""What the HTTP API calls: a check of uploads, and a conversion as a zip of the table and its report."""

import os
import zipfile
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from mulu.api import convert, validate
from mulu.errors import MuluError, in_language
from mulu.findings import FileReport, Remark, Report
from mulu.reports.formats import render
from mulu.running.baseline import copy_for_uploads
from mulu.running.collector import Collector
from mulu.running.output import files_under
from mulu.settings import job_from_keywords

REPORT_NAME = "report.json"
_OF_THE_REQUEST = ("unknown-table", "unknown-target", "unknown-encoding")


def _refused(error: MuluError, options: dict[str, Any]) -> Report:
    """The report that `validate` gives of a file that it cannot read."""
    collector = Collector(FileReport(str(error.path)), options["lang"], 0)
    collector.add([Remark("file.unreadable", "error", error.reason)])
    return Report([collector.finish()], options["lang"])


def validate_uploads(names: Sequence[str], sent: Mapping[str, str], **options: Any) -> Report:
    """`sent` gives the path that each upload was sent as, by which a baseline knows it."""
    with in_language(options["lang"]):
        job, _ = job_from_keywords(options, {*options}, None)
        if baseline := job.settings.baseline:
            options["baseline"] = copy = Path(f"baseline-{os.urandom(8).hex()}.txt")
            copy_for_uploads(baseline, copy, {name: sent[name] for name in names})
    return validate(names, **options)


def convert_to_zip(names: Sequence[str], container: str, archive: Path, **options: Any) -> Report:
    """Writes `archive` only if there is a table. A fault of a file is a report; one of the request is raised."""
    folder, table = archive.with_suffix(""), f"{Path(names[0]).stem}.{container}"
    folder.mkdir()
    try:
        report = convert(names, folder / table, **options)
    except MuluError as error:
        if error.path is None or error.path.is_absolute() or error.reason.key in _OF_THE_REQUEST:
            raise
        return _refused(error, options)
    report = replace(report, files=[replace(each, output=each.output and table) for each in report.files])
    if written := files_under(folder):
        with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as packed:
            for name in written:
                packed.write(folder / name, name)
            packed.writestr(REPORT_NAME, render(report, "json").encode("utf-8", "backslashreplace"))
    return report
