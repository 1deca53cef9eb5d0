"""The commands that read catalogues: convert and inspect."""

from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any

import typer

from mulu import api
from mulu.api import keywords
from mulu.cli import console
from mulu.cli.commands import Format, ListFormat, Listing, ReportFormat, argument, command, expanded, flag
from mulu.findings import Report
from mulu.messages import Language, say
from mulu.reports import text
from mulu.reports.wording import printable, shortened

Inputs = Annotated[list[Path], argument("FILE...", "help-inputs")]


@command(keywords.Converting, "table")
def convert(
    paths: Inputs,
    output: Annotated[Path, flag("--output", "-o", metavar="OUT", help="help-convert-output")],
    kind: Format = ReportFormat.text,
    **options: Any,
) -> None:
    with console.progress_bar() as progress:
        report = api.convert(expanded(paths), output, progress=progress, **options)
    console.finish(report, kind)


@command(keywords.Inspecting, "table")
def inspect(
    path: Annotated[Path, argument("FILE", "help-input")], kind: Listing = ListFormat.text, **options: Any
) -> None:
    only, *others = expanded([path])
    result = api.inspect(path if others else only, **options)
    if kind is ListFormat.json:
        console.print_json(result.to_dict())
    else:
        _print_inspection(result, options["lang"])
    raise typer.Exit(Report([result.report]).exit_status)


def _print_inspection(result: api.Inspection, lang: Language) -> None:
    report = result.report
    facts = {
        "container": result.container,
        "encoding": result.encoding,
        "sheet": report.sheet and ", ".join(f"[{name}]" if name == report.sheet else name for name in result.sheets),
        "table": result.table or say("not-recognised").render(lang),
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
    head = [
        say("columns").render(lang),
        say("field").render(lang),
        say("taken-for").render(lang),
        *map(str, range(1, len(result.rows) + 1)),
    ]
    codes = result.fields or [None] * len(result.columns)
    labels = result.labels or [None] * len(result.columns)
    body = [
        [
            name,
            code or "",
            label.render(lang) if label else "",
            *(shortened(printable(row[at]), 24) for row in result.rows),
        ]
        for at, (name, code, label) in enumerate(zip(result.columns, codes, labels, strict=True))
    ]
    console.print_table([head, *body])
    console.print_lines(findings)
