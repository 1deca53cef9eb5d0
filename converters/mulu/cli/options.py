"""The application, and the options that its commands share."""

from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from mulu import __version__
from mulu.errors import refusal
from mulu.messages import Language, default_language

app = typer.Typer(
    help="Check and convert Chinese archive catalogue data. 档案目录数据的检查与转换。\n\n"
    "Exit status: 0 no errors, 1 the data has errors, 2 mulu could not run.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)


class Lang(StrEnum):
    zh = "zh"
    en = "en"


class ReportFormat(StrEnum):
    text = "text"
    json = "json"
    junit = "junit"
    sarif = "sarif"
    github = "github"


class ListFormat(StrEnum):
    text = "text"
    json = "json"


def language(lang: Lang | None) -> Language:
    return default_language() if lang is None else "zh" if lang is Lang.zh else "en"


def option(*names: str, metavar: str | None = None, help: str) -> typer.models.OptionInfo:
    info: typer.models.OptionInfo = typer.Option(*names, metavar=metavar, help=help, show_default=False, readable=False)
    return info


As = Annotated[
    str | None, option("--as", metavar="TABLE", help="The table, such as zhejiang/item2. Default: recognised.")
]
Columns = Annotated[list[str] | None, option("--column", metavar="HEADER=CODE", help="Say which field a column holds.")]
Encoding = Annotated[
    str | None, option("--encoding", metavar="NAME", help="The input's encoding. Default: judged from its text.")
]
Sheet = Annotated[str | None, option("--sheet", metavar="NAME", help="The sheet to read, by name or number.")]
CodePattern = Annotated[
    str | None,
    option("--code-pattern", metavar="PATTERN", help="The archive's own 档号 form, such as {QZH}-{ND}-{MLH}-{AJH}."),
]
With = Annotated[
    list[Path] | None,
    option("--with", metavar="FILE", help="A related table: volumes, their items, or an index of fonds."),
]
SettingsFile = Annotated[
    Path | None, option("--settings", metavar="TOML", help="A file of options. Flags win over it.")
]
Format = Annotated[ReportFormat, option("--format", help="What to print. Default: text.")]
Listing = Annotated[ListFormat, option("--format", help="What to print. Default: text.")]
Reports = Annotated[
    list[Path] | None,
    option("--report", metavar="FILE", help="Also write a report: .html, .xlsx, .json, .xml (JUnit), .sarif or .txt."),
]
LangOption = Annotated[Lang | None, option("--lang", help="The language of messages. Default: the locale's.")]
MaxFindings = Annotated[
    int, option("--max-findings", metavar="N", help="List at most N findings of a rule; 0 lists all. Default: 1000.")
]
Jobs = Annotated[
    int, option("--jobs", "-j", metavar="N", help="Worker processes. Default: all cores, for a large input.")
]
Profiles = Annotated[Path | None, option("--profiles", metavar="DIR", help="A folder with your own xsd/ and xslt/.")]
Strict = Annotated[bool, option("--strict", help="Fail on warnings too.")]


def pairs(flag: str, form: str, values: list[str] | None) -> dict[str, str]:
    """Flags of the form NAME=VALUE."""
    for value in values or ():
        if not value.partition("=")[1] or value.startswith("="):
            raise refusal("bad-flag", flag=flag, form=form, value=value)
    return dict(value.split("=", 1) for value in values or ())


def recodings(values: list[str] | None) -> dict[str, dict[str, str]]:
    by_name: dict[str, dict[str, str]] = {}
    for value in values or ():
        name, colon, rest = value.partition(":")
        old, equals, new = rest.rpartition("=")
        if not (name and colon and equals):
            raise refusal("bad-flag", flag="--map", form="NAME:OLD=NEW", value=value)
        by_name.setdefault(name, {})[old] = new
    return by_name


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"mulu {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    pass
