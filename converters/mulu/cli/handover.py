"""The commands of a hand-over: pack and verify."""

from pathlib import Path
from typing import Annotated, Any

from mulu import api
from mulu.api import keywords
from mulu.cli import console
from mulu.cli.commands import Format, ReportFormat, argument, command, expanded, flag
from mulu.messages import say


@command(keywords.Packing, "table")
def pack(
    paths: Annotated[list[Path], argument("FILE...", "help-to-pack")],
    output: Annotated[Path, flag("--output", "-o", metavar="DIR", help="help-pack-output")],
    kind: Format = ReportFormat.text,
    **options: Any,
) -> None:
    with console.progress_bar() as progress:
        report = api.pack(expanded(paths), output, progress=progress, **options)
    if not report.valid:
        console.finish(report, kind, say("not-packed"))
    console.finish(report, kind, say("packed", folder=output, names=sorted(each.name for each in output.iterdir())))


@command(keywords.Verifying)
def verify(
    folders: Annotated[list[Path], argument("DIR...", "help-received")],
    kind: Format = ReportFormat.text,
    **options: Any,
) -> None:
    with console.progress_bar() as progress:
        report = api.verify(expanded(folders), progress=progress, **options)
    console.finish(report, kind)
