"""The parameters of the HTTP API. They follow from the options' declarations, as the flags do."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mulu.api import keywords
from mulu.errors import MuluError, refusal, suggestion
from mulu.options import Kind, Option
from mulu.settings import OPTIONS
from mulu.settings.pairs import pairs_from, recodings_from

CONTAINERS = ("dbf", "xlsx", "xls", "xml", "csv")
CONTAINER = Option(Kind.TEXT, (), None, CONTAINERS, "xml", "container", "container")
REPEATED = (Kind.TEXTS, Kind.PAIRS, Kind.RECODINGS)
_PATHS = (Kind.PATH, Kind.PATHS)
_UPLOADED = ("with_", "fill", "review", "restore", "baseline")
"""Data that a run reads beside its inputs. Not rules or settings: the one is a program, and the other names paths."""
_OF_THE_SERVER = ("jobs", "update_baseline")
_SWITCH = {"": True, "true": True, "1": True, "yes": True, "false": False, "0": False, "no": False}


@dataclass(frozen=True)
class Operation:
    """`values` are the options that a request may give as text, and `uploads` those that it may give as files."""

    name: str
    values: tuple[Option, ...]
    uploads: tuple[Option, ...] = ()

    def keywords(self, given: Sequence[tuple[str, str]]) -> dict[str, Any]:
        """[("as", "x/y"), ("ignore", "a"), ("ignore", "b")] gives {"table": "x/y", "ignore": ["a", "b"]}."""
        by_name = {name: each for each in self.values for name in (each.key, each.keyword)}
        texts: dict[Option, list[str]] = {}
        for name, text in given:
            if name not in by_name:
                raise self.unknown(name)
            texts.setdefault(by_name[name], []).append(text)
        return {each.keyword: _value(each, own, by_key=_by_key(each, given)) for each, own in texts.items()}

    def unknown(self, name: str) -> MuluError:
        if any(name in (each.key, each.keyword) for each in self.uploads):
            return refusal("http-needs-upload", name=name)
        if any(name in (each.key, each.keyword) for each in OPTIONS.values() if each.kind in _PATHS):
            return refusal("http-no-paths", name=name)
        return refusal("http-unknown", name=name, advice=suggestion(name, [each.key for each in self.values]))


def _by_key(declared: Option, given: Sequence[tuple[str, str]]) -> bool:
    return any(name == declared.key for name, _ in given)


def _operation(name: str, taken: type, *own: Option) -> Operation:
    declared = [each for keyword, each in OPTIONS.items() if keyword in {*taken.__annotations__, "table"}]
    values = [each for each in declared if each.kind not in (*_PATHS, Kind.OBJECT) and each.name not in _OF_THE_SERVER]
    return Operation(name, (*own, *values), tuple(each for each in declared if each.keyword in _UPLOADED))


VALIDATE = _operation("validate", keywords.Validating)
CONVERT = _operation("convert", keywords.Converting, CONTAINER)
LISTING = Operation("tables", (OPTIONS["lang"],))


def _value(declared: Option, texts: list[str], by_key: bool) -> object:
    """`by_key` tells no-repair=true from repair=true."""
    if declared.kind not in REPEATED and len(set(texts)) > 1:
        raise refusal("http-twice", name=declared.key)
    text = texts[0]
    match declared.kind:
        case Kind.TEXTS:
            return texts
        case Kind.PAIRS:
            return pairs_from(declared, texts, declared.key)
        case Kind.RECODINGS:
            return recodings_from(declared, texts, declared.key)
        case Kind.SWITCH if text.lower() in _SWITCH:
            return _SWITCH[text.lower()] != (by_key and declared.default)
        case Kind.SWITCH:
            raise refusal("bad-choice", name=declared.key, value=text, words=["true", "false"])
        case Kind.NUMBER if text.isascii() and text.isdecimal() and len(text) < 10:
            return int(text)
        case Kind.NUMBER:
            raise refusal("bad-flag", flag=declared.key, form="0, 1, 2, …", value=text)
    if declared.choices and text not in declared.choices:
        raise refusal("bad-choice", name=declared.key, value=text, words=list(declared.choices))
    return text
