"""The application, and how a function becomes one of its commands, with a flag for each keyword of the API."""

import glob
import os
import sys
from collections.abc import Callable, Iterable
from contextlib import ExitStack
from contextvars import ContextVar
from enum import StrEnum
from functools import cache
from inspect import Parameter, signature
from pathlib import Path
from typing import Annotated, Any

import typer

from mulu import __version__
from mulu.api.runs import NAMELESS, copy_of
from mulu.cli import console
from mulu.cli.help import Command, Group
from mulu.errors import refusal
from mulu.messages import default_language
from mulu.options import Kind, Option
from mulu.settings import OPTIONS
from mulu.settings.pairs import pairs_from, recodings_from

app = typer.Typer(
    cls=Group,
    help="help-mulu",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
)

_TYPES: dict[Kind, Any] = {
    Kind.TEXT: str | None,
    Kind.PATH: Path | None,
    Kind.PATHS: list[Path] | None,
    Kind.SWITCH: bool,
    Kind.NUMBER: int,
}
_standard_input: ContextVar[Callable[[], Path]] = ContextVar("standard_input")
"""Gives a copy of it, which lasts until the command ends."""
_ALL_CORES = 0
_NOT_OFFERED = {("pack", "cut")}


def flag(*names: str, metavar: str | None = None, help: str) -> Any:
    """`help` is the key of a message."""
    return typer.Option(*names, metavar=metavar, help=help, show_default=False, readable=False)


def argument(metavar: str, help: str) -> Any:
    # An older typer on a newer click loses an argument's help, so its key travels as the panel's name.
    return typer.Argument(metavar=metavar, rich_help_panel=help, show_default=False, readable=False)


class ReportFormat(StrEnum):
    text = "text"
    json = "json"
    junit = "junit"
    sarif = "sarif"
    github = "github"


class ListFormat(StrEnum):
    text = "text"
    json = "json"


Format = Annotated[ReportFormat, flag("--format", metavar="|".join(ReportFormat), help="help-format")]
Listing = Annotated[ListFormat, flag("--format", metavar="|".join(ListFormat), help="help-format")]


def expanded(paths: Iterable[Path]) -> list[Path]:
    """The files that arguments stand for. `-` is standard input, and Windows leaves wildcards to the program.

    Brackets are no wildcard there, and 目录[1].csv is a common name.
    """
    found: list[Path] = []
    for path in paths:
        if str(path) == NAMELESS:
            found.append(_standard_input.get()())
            continue
        pattern = str(path).replace("[", "[[]")
        wild = ("*" in pattern or "?" in pattern) and not os.path.lexists(path)
        found += (wild and sorted(map(Path, glob.glob(pattern, recursive=True)))) or [path]  # noqa: PTH207
    return found


def _parameter(declared: Option, command: str) -> Parameter:
    kind = _TYPES.get(declared.kind, list[str] | None)
    metavar = declared.metavar or (
        "|".join(each for each in declared.choices if (command, each) not in _NOT_OFFERED) or None
    )
    defaults = {Kind.SWITCH: False, Kind.NUMBER: _ALL_CORES if declared.name == "jobs" else declared.default}
    info = flag(*declared.flags, metavar=metavar, help=f"help-{command}-{declared.key} help-{declared.key}")
    return Parameter(
        declared.keyword, Parameter.KEYWORD_ONLY, default=defaults.get(declared.kind), annotation=Annotated[kind, info]
    )


def _keyword(declared: Option, value: Any) -> object:
    """A flag's value as the API takes it."""
    match declared.kind:
        case Kind.PAIRS:
            return pairs_from(declared, value or (), declared.flags[0])
        case Kind.RECODINGS:
            return recodings_from(declared, value or (), declared.flags[0])
        case Kind.SWITCH:
            return not declared.default if value else declared.default
        case Kind.PATHS if declared.name in ("related", "review"):
            return expanded(value or ())
        case Kind.TEXT if declared.choices and value not in (None, *declared.choices):
            raise refusal("bad-choice", name=declared.flags[0], value=value, words=list(declared.choices))
        case _:
            return value


def command(*keywords: type | str, under: typer.Typer = app) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """The function takes `**options`: those of the API's keywords, or the single ones named, with `lang` always set."""
    names = {name for each in keywords for name in ([each] if isinstance(each, str) else each.__annotations__)}
    flags = [declared for name, declared in OPTIONS.items() if name in names and declared.flags]

    def register(function: Callable[..., None]) -> Callable[..., None]:
        def invoke(**given: Any) -> None:
            lang = given["lang"] if given["lang"] in OPTIONS["lang"].choices else default_language()
            with console.guarded(lang), ExitStack() as stack:
                _standard_input.set(cache(lambda: stack.enter_context(copy_of(sys.stdin.buffer))))
                options = {each.keyword: _keyword(each, given[each.keyword]) for each in flags}
                function(**given | options | {"lang": lang})

        name = function.__name__.removesuffix("_")  # print_ leaves Python's own print alone
        own = [each for each in signature(function).parameters.values() if each.kind is not Parameter.VAR_KEYWORD]
        parameters = own + [_parameter(each, name) for each in flags]
        invoke.__dict__["__signature__"] = signature(function).replace(parameters=parameters)
        invoke.__annotations__ = {each.name: each.annotation for each in parameters}
        under.command(name, cls=Command, help=f"help-command-{name}")(invoke)
        return function

    return register


def _show_version(asked: bool) -> None:
    if asked:
        typer.echo(f"mulu {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="help-version")
    ] = False,
) -> None:
    pass
