"""The commands of a hand-over: pack and verify."""

from pathlib import Path
from typing import Annotated

import typer

from mulu.cli import console
from mulu.cli import options as flags
from mulu.cli.options import app, language, option, pairs
from mulu.messages import say
from mulu.running.output import files_under
from mulu.running.reporting import ready_for, write_reports
from mulu.running.run import DEFAULT_MAX_FINDINGS, Options, start
from mulu.settings import Settings


@app.command()
def pack(
    paths: Annotated[list[Path], typer.Argument(metavar="FILE...", readable=False, help="Catalogues of one province.")],
    folder: Annotated[Path, option("--output", "-o", metavar="DIR", help="A new or empty folder.")],
    values: Annotated[
        list[str] | None,
        option("--set", metavar="NAME=VALUE", help="For the label and form, such as disc=1 or archive-name=…."),
    ] = None,
    table: flags.As = None,
    encoding: flags.Encoding = None,
    sheet: flags.Sheet = None,
    columns: flags.Columns = None,
    code_pattern: flags.CodePattern = None,
    kind: flags.Format = flags.ReportFormat.text,
    reports: flags.Reports = None,
    lang: flags.LangOption = None,
    max_findings: flags.MaxFindings = DEFAULT_MAX_FINDINGS,
    jobs: flags.Jobs = 0,
    profiles: flags.Profiles = None,
) -> None:
    """Prepare a hand-over: data, label, form and manifest. 制作移交包。"""
    from mulu.handover.pack import pack

    with console.guarded(language(lang)):
        stated = Settings(
            table=table,
            encoding=encoding,
            sheet=sheet,
            code_pattern=code_pattern,
            columns=pairs("--column", "HEADER=CODE", columns),
        )
        with (
            console.progress_bar() as progress,
            start(stated, Options(language(lang), max_findings, profiles, jobs, None, progress)) as run,
        ):
            report = pack(ready_for(run, reports or (), paths), paths, folder, pairs("--set", "NAME=VALUE", values))
            report = write_reports(run, report, reports or ())
        console.finish(
            report, kind, say("packed", folder=folder, names=files_under(folder)) if report.valid else say("not-packed")
        )


@app.command()
def verify(
    folder: Annotated[Path, typer.Argument(metavar="DIR", readable=False, help="A folder that pack made.")],
    strict: flags.Strict = False,
    settings: flags.SettingsFile = None,
    kind: flags.Format = flags.ReportFormat.text,
    reports: flags.Reports = None,
    lang: flags.LangOption = None,
    max_findings: flags.MaxFindings = DEFAULT_MAX_FINDINGS,
    jobs: flags.Jobs = 0,
    profiles: flags.Profiles = None,
) -> None:
    """Check a hand-over that you received. 核验移交包。"""
    from mulu.handover.verify import verify

    with console.guarded(language(lang)):
        stored = Settings(strict=strict).over(settings)
        stated = Settings(strict=stored.strict, ignore=stored.ignore, severity=stored.severity)
        with (
            console.progress_bar() as progress,
            start(stated, Options(language(lang), max_findings, profiles, jobs, None, progress)) as run,
        ):
            ready = ready_for(run, reports or (), [settings, *(folder / name for name in files_under(folder))])
            report = write_reports(run, verify(ready, folder), reports or ())
        console.finish(report, kind)
