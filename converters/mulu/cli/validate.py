"""The command that CI runs: validate."""

from pathlib import Path
from typing import Annotated, Any

from mulu import api
from mulu.api import keywords
from mulu.api.validating import paths_listed_in
from mulu.cli import console
from mulu.cli.commands import Format, ReportFormat, argument, command, expanded, flag
from mulu.errors import refusal


@command(keywords.Validating, "table")
def validate(
    paths: Annotated[list[Path] | None, argument("PATH...", "help-paths")] = None,
    listing: Annotated[Path | None, flag("--paths-from", metavar="FILE", help="help-paths-from")] = None,
    quiet: Annotated[bool, flag("--quiet", "-q", help="help-quiet")] = False,
    kind: Format = ReportFormat.text,
    **options: Any,
) -> None:
    if not (paths or listing):
        raise refusal("no-paths")
    given = expanded(paths or ()) + (paths_listed_in(expanded([listing])[0]) if listing else [])
    with console.progress_bar() as progress:
        report = api.validate(given, progress=progress, **options)
    console.finish(report, kind, quiet=quiet)
