"""Everything mulu says, in Chinese and English. The words are in the TOML files beside this module."""

import locale
import os
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

Language = Literal["zh", "en"]
LANGUAGES: tuple[Language, ...] = ("zh", "en")


class Text(NamedTuple):
    """One text in both languages."""

    zh: str
    en: str

    def render(self, lang: Language) -> str:
        return self.zh if lang == "zh" else self.en


class Phrase(NamedTuple):
    """A message of the catalogue with its arguments, not yet in any language."""

    key: str
    args: Mapping[str, object]

    def render(self, lang: Language) -> str:
        template: str = catalogue()[self.key][lang]
        return template.format_map({name: _render(value, lang) for name, value in self.args.items()})


def say(key: str, /, **args: object) -> Phrase:
    return Phrase(key, args)


def _render(value: object, lang: Language) -> object:
    if isinstance(value, Text | Phrase):
        return value.render(lang)
    if isinstance(value, list):
        return ("、" if lang == "zh" else ", ").join(str(_render(item, lang)) for item in value)
    return value


@cache
def section(name: str) -> dict[str, dict[str, Any]]:
    return tomllib.loads(Path(__file__).with_name(f"{name}.toml").read_text(encoding="utf-8"))


@cache
def catalogue() -> dict[str, dict[str, Any]]:
    return section("rules") | section("errors") | section("words")


def default_language() -> Language:
    """Chinese where the locale is; Windows names it in words and sets no variable."""
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    try:
        name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    except ValueError:
        name = ""
    return "zh" if name.lower().startswith(("zh", "chinese")) else "en"
