"""Everything mulu says, in Chinese and English. The words are in the TOML files beside this module, by subject.

errors/  why mulu could not run. A text follows the name of the file, if it is about one
words/   the words of messages, reports and pages
rules/   mulu's own rules; those of a profile's Schematron carry their texts with them. A text follows the field and
         its value, where the finding has them. Beside `severity`, a rule states:
           title       a few words for reports and charts, in `en` and `zh`
           clause      whose clause is cited: the field's, the table's, one that the XSD declares, or none ("mulu")
           fatal       data is missing, so this stays an error in a conversion
           lost        the value reaches no field, so a conversion also reports it as dropped
           listed      a text report shows each finding that is listed, and not just a few examples
           converting  only worth saying in a conversion
"""

import locale
import os
import re
import tomllib
from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any, Literal, NamedTuple

Language = Literal["zh", "en"]
LANGUAGES: tuple[Language, ...] = ("zh", "en")

Entry = dict[str, Any]

_FOLDER = Path(__file__).parent
_KEY = re.compile(r'\n\["?([\w.-]+)"?\]\n')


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
        template: str = entry(self.key)[lang]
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
def _parsed(path: Path) -> dict[str, Entry]:
    return tomllib.loads(path.read_text(encoding="utf-8"))


@cache
def _homes() -> dict[str, Path]:
    """Parsing every file would slow the start, and a run needs few of them."""
    return {key: path for path in _FOLDER.glob("*/*.toml") for key in _KEY.findall(path.read_text(encoding="utf-8"))}


@cache
def entry(key: str) -> Entry:
    return _parsed(_homes()[key])[key]


@cache
def stated(rule: str) -> Entry:
    """What is stated of one of mulu's own rules; nothing for a profile's."""
    home = _homes().get(rule)
    return entry(rule) if home and home.parent.name == "rules" else {}


@cache
def section(name: str) -> dict[str, Entry]:
    return {key: texts for path in sorted(_FOLDER.glob(f"{name}/*.toml")) for key, texts in _parsed(path).items()}


def catalogue() -> dict[str, Entry]:
    return section("rules") | section("errors") | section("words")


def default_language() -> Language:
    """Chinese where the locale is; Windows names it in words and sets no variable."""
    names = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    try:
        name = next(filter(None, names), None) or locale.getlocale()[0] or ""
    except ValueError:
        name = ""
    return "zh" if name.lower().startswith(("zh", "chinese")) else "en"
