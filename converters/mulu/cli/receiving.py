"""The commands of a receiving archive: compare and print."""

from pathlib import Path
from typing import Annotated, Any

from mulu import api
from mulu.api import keywords
from mulu.cli import console
from mulu.cli.commands import Format, ReportFormat, argument, command, expanded, flag
from mulu.messages import say


def _one(path: Path) -> Path:
    only, *others = expanded([path])
    return path if others else only


@command(keywords.Comparing, "table")
def compare(
    old: Annotated[Path, argument("OLD", "help-old-catalogue")],
    new: Annotated[Path, argument("NEW", "help-new-catalogue")],
    kind: Format = ReportFormat.text,
    **options: Any,
) -> None:
    with console.progress_bar() as progress:
        report = api.compare(_one(old), _one(new), progress=progress, **options)
    console.finish(report, kind)


@command(keywords.Printing, "table")
def print_(
    paths: Annotated[list[Path], argument("FILE...", "help-to-print")],
    output: Annotated[Path, flag("--output", "-o", metavar="OUT.html", help="help-print-output")],
    kind: Format = ReportFormat.text,
    **options: Any,
) -> None:
    with console.progress_bar() as progress:
        report = api.print_catalogue(expanded(paths), output, progress=progress, **options)
    records = sum(file.written for file in report.files)
    console.finish(report, kind, say("printed", records=records, output=output) if records else say("not-printed"))
