"""Judging catalogues as they are."""

from pathlib import Path
from typing import Unpack

from mulu.api import keywords
from mulu.api.keywords import takes
from mulu.api.runs import Input, running_on
from mulu.errors import about
from mulu.findings import Report
from mulu.running.reporting import ready_for_reports, write_reports
from mulu.validation import validate as validation


@takes(keywords.Validating)
def validate(paths: Input, table: str | None = None, **options: Unpack[keywords.Validating]) -> Report:
    """Judge files and folders, a binary stream, or the records of a `table`, as they are.

    What cannot be read is a `file.unreadable` finding.
    """
    with running_on(keywords.Validating, options, table, paths, judging=True) as (run, given):
        return write_reports(run, validation.validate(ready_for_reports(run), given))


def paths_listed_in(listing: Path) -> list[Path]:
    with about(listing):
        return validation.listed_paths(listing.read_bytes())
