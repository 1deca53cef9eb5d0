"""--help in the user's language. Commands and flags name their texts by key, which are looked up only when shown."""

import re
import shutil
import unicodedata
from collections.abc import Iterator, Sequence
from typing import Any

from typer.core import TyperCommand, TyperGroup

from mulu.messages import Language, default_language, say, section
from mulu.reports.text import aligned

_WORDS = re.compile(r" *(?:[!-~]+|[^!-~ ])[，。；：、）]*")


def _language(context: Any) -> Language:
    stated = re.search(r"--lang[ =](zh|en)\b", " ".join(context.meta.get("arguments", ())))
    return default_language() if not stated else "zh" if stated[1] == "zh" else "en"


def _text(keys: str, lang: Language) -> str:
    """The first of the keys that has a message."""
    return say(next(key for key in keys.split() if key in section("words"))).render(lang)


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in text)


def _wrapped(text: str, room: int) -> list[str]:
    """Chinese has no spaces to break at, and is twice as wide."""
    lines = [""]
    for word in _WORDS.findall(text):
        if lines[-1] and _width(lines[-1] + word) > room:
            lines.append(word.lstrip())
        else:
            lines[-1] += word
    return lines


def _listed(heading: str, rows: Sequence[tuple[str, str]], room: int) -> Iterator[str]:
    left = max(_width(name) for name, _ in rows) + 4
    cells = [
        ["" if number else name, line]
        for name, text in rows
        for number, line in enumerate(_wrapped(text, max(30, room - left)))
    ]
    yield from ("", heading, *(f"  {line}" for line in aligned(cells)))


def _flag(parameter: Any) -> str:
    return " ".join(filter(None, (", ".join(sorted(parameter.opts, key=len)), parameter.metavar)))


def _help(command: Any, context: Any) -> str:
    lang, room = _language(context), min(shutil.get_terminal_size((110, 24)).columns, 110) - 1
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    flags = [(_flag(each), _text(each.help, lang)) for each in command.params if each not in arguments]
    commands = [(name, _text(each.help, lang)) for name, each in getattr(command, "commands", {}).items()]
    usage = [context.command_path, *(each.metavar for each in arguments), "COMMAND" * bool(commands), "[OPTIONS]"]
    lines = [say("help-usage", usage=" ".join(filter(None, usage))).render(lang)]
    for paragraph in _text(command.help, lang).split("\n"):
        lines += ["", *(f"  {line}" for line in _wrapped(paragraph, room - 2))]
    for heading, rows in (
        ("help-commands", commands),
        ("help-arguments", [(each.metavar, _text(each.rich_help_panel, lang)) for each in arguments]),
        ("help-options", [*flags, ("-h, --help", _text("help-help", lang))]),
    ):
        if rows:
            lines += _listed(_text(heading, lang), rows, room)
    return "\n".join(lines)


class Command(TyperCommand):
    def get_help(self, ctx: Any) -> str:
        return _help(self, ctx)


class Group(TyperGroup):
    def get_help(self, ctx: Any) -> str:
        return _help(self, ctx)

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        ctx.meta["arguments"] = list(args)
        return super().parse_args(ctx, args)

    def main(self, *arguments: Any, **options: Any) -> Any:
        """On Windows every argument would be taken for a wildcard, rule patterns and 目录[1].csv included."""
        options["windows_expand_args"] = False
        return super().main(*arguments, **options)
