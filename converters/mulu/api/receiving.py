"""What an archive does with catalogues that it has received."""

from pathlib import Path
from typing import Unpack

from mulu.api import keywords
from mulu.api.keywords import Paths, StrPath, takes
from mulu.api.runs import inputs, running
from mulu.findings import Report
from mulu.running.reporting import ready_for_reports, write_reports


@takes(keywords.Comparing)
def compare(old: StrPath, new: StrPath, table: str | None = None, **options: Unpack[keywords.Comparing]) -> Report:
    """Tell which records were added, removed or changed. The report is `valid` if none was; see its `changes`."""
    from mulu.comparison.compare import compare

    with running(keywords.Comparing, options, table, (Path(old), Path(new))) as run:
        return write_reports(run, compare(ready_for_reports(run), Path(old), Path(new)))


@takes(keywords.Printing)
def print_catalogue(
    paths: Paths, output: StrPath, table: str | None = None, **options: Unpack[keywords.Printing]
) -> Report:
    """Write the paper catalogue of volumes or items, as HTML for A4. If not all can be read, nothing is written."""
    from mulu.printing.paper import print_catalogue

    given = inputs(paths)
    with running(keywords.Printing, options, table, given) as run:
        return write_reports(run, print_catalogue(ready_for_reports(run, Path(output)), given, Path(output)))
