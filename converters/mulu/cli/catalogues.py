"""The commands that read catalogues: validate, convert and inspect."""

from dataclasses import replace
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

import mulu
from mulu.cli import console
from mulu.cli import options as flags
from mulu.cli.options import app, language, option, pairs
from mulu.findings import Report
from mulu.messages import Language, say
from mulu.reports import text
from mulu.reports.wording import printable, shortened
from mulu.running.run import DEFAULT_MAX_FINDINGS, Options, start
from mulu.settings import Settings
from mulu.validation import inspection

Input = Annotated[Path, typer.Argument(metavar="FILE", readable=False, help="DBF, XLSX, XLS, CSV or XML.")]


class OverflowChoice(StrEnum):
    error = "error"
    widen = "widen"
    cut = "cut"


@app.command()
def validate(
    paths: Annotated[list[Path], typer.Argument(metavar="PATH...", readable=False, help="Files and folders.")],
    table: flags.As = None,
    strict: flags.Strict = False,
    ignore: Annotated[
        list[str] | None, option("--ignore", metavar="RULE", help="Pass over a rule, or a family such as 'date.*'.")
    ] = None,
    related: flags.With = None,
    settings: flags.SettingsFile = None,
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
    """Check catalogues against their standard. 检查目录。"""
    with console.guarded(language(lang)):
        with console.progress_bar() as progress:
            report = mulu.validate(
                paths,
                table,
                strict=strict,
                ignore=ignore or (),
                with_=related or (),
                settings=settings,
                report=reports or (),
                encoding=encoding,
                sheet=sheet,
                columns=pairs("--column", "HEADER=CODE", columns),
                code_pattern=code_pattern,
                lang=language(lang),
                max_findings=max_findings,
                profiles=profiles,
                jobs=jobs,
                progress=progress,
            )
        console.finish(report, kind)


@app.command()
def convert(
    path: Input,
    output: Annotated[Path, option("--output", "-o", metavar="OUT", help="Its extension picks the container.")],
    table: flags.As = None,
    to: Annotated[
        str | None,
        option("--to", metavar="TARGET", help="A profile, a table, or core. Default: only the container changes."),
    ] = None,
    values: Annotated[
        list[str] | None,
        option("--set", metavar="NAME=VALUE", help="Fill a target field that the source leaves unknown."),
    ] = None,
    recodings: Annotated[
        list[str] | None, option("--map", metavar="NAME:OLD=NEW", help="Recode a value for a target field.")
    ] = None,
    fill: Annotated[
        Path | None, option("--fill", metavar="CSV", help="Values record by record, keyed on the source's 档号.")
    ] = None,
    related: flags.With = None,
    settings: flags.SettingsFile = None,
    overflow: Annotated[
        OverflowChoice | None, option("--overflow", help="For a value that is too long. Default: error.")
    ] = None,
    rejects: Annotated[
        Path | None, option("--rejects", metavar="FILE", help="Set refused records aside here, and write the rest.")
    ] = None,
    force: Annotated[
        bool, option("--force", help="Write refused records too, though the output is then not valid.")
    ] = False,
    no_repair: Annotated[bool, option("--no-repair", help="Make no repairs.")] = False,
    ledger: Annotated[
        Path | None, option("--ledger", metavar="FILE", help="Store what is needed to undo this conversion.")
    ] = None,
    restore: Annotated[
        Path | None, option("--restore", metavar="FILE", help="Undo a conversion with its ledger.")
    ] = None,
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
    """Write a catalogue in another container, or for another province. 转换目录。"""
    with console.guarded(language(lang)):
        with console.progress_bar() as progress:
            report = mulu.convert(
                path,
                output,
                table,
                to=to,
                set=pairs("--set", "NAME=VALUE", values),
                map=flags.recodings(recodings),
                fill=fill,
                with_=related or (),
                settings=settings,
                report=reports or (),
                overflow=overflow.value if overflow else None,
                rejects=rejects,
                force=force,
                repair=not no_repair,
                ledger=ledger,
                restore=restore,
                encoding=encoding,
                sheet=sheet,
                columns=pairs("--column", "HEADER=CODE", columns),
                code_pattern=code_pattern,
                lang=language(lang),
                max_findings=max_findings,
                profiles=profiles,
                jobs=jobs,
                progress=progress,
            )
        console.finish(report, kind)


@app.command()
def inspect(
    path: Input,
    rows: Annotated[int, typer.Option("--rows", metavar="N", min=0, help="How many records to show.")] = 5,
    table: flags.As = None,
    encoding: flags.Encoding = None,
    sheet: flags.Sheet = None,
    columns: flags.Columns = None,
    kind: flags.Listing = flags.ListFormat.text,
    lang: flags.LangOption = None,
    max_findings: flags.MaxFindings = DEFAULT_MAX_FINDINGS,
    profiles: flags.Profiles = None,
) -> None:
    """Show how mulu reads a table, catalogue or not. 查看文件。"""
    with console.guarded(language(lang)):
        stated = Settings(
            table=table, encoding=encoding, sheet=sheet, columns=pairs("--column", "HEADER=CODE", columns)
        )
        with start(stated, Options(language(lang), max_findings, profiles)) as run:
            result = inspection.inspect(run, path, rows)
        if kind is flags.ListFormat.json:
            console.print_json(result.to_dict())
        else:
            _print_inspection(result, language(lang))
        raise typer.Exit(Report([result.report]).exit_status)


def _print_inspection(result: inspection.Inspection, lang: Language) -> None:
    report = result.report
    facts = {
        "container": result.container,
        "encoding": result.encoding,
        "sheet": report.sheet and ", ".join(f"[{name}]" if name == report.sheet else name for name in result.sheets),
        "table": " | ".join(result.candidates) or result.table or say("not-recognised").render(lang),
        "records": str(report.records),
    }
    heading, *findings = text.file_lines(replace(report, table=None), lang)
    console.print_lines(
        [
            heading,
            *(
                (f"  {line}", "")
                for line in text.aligned([[say(key).render(lang), value] for key, value in facts.items() if value])
            ),
            ("", ""),
        ]
    )
    # Catalogues are wide, so each column gets a line and each record a column.
    head = [say("columns").render(lang), say("field").render(lang), *map(str, range(1, len(result.rows) + 1))]
    codes = result.fields or [None] * len(result.columns)
    body = [
        [name, code or "", *(shortened(printable(row[at]), 24) for row in result.rows)]
        for at, (name, code) in enumerate(zip(result.columns, codes, strict=True))
    ]
    console.print_table([head, *body])
    console.print_lines(findings)
