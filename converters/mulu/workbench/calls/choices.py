"""Settings as the keywords of a function, as the flags of a command, and as a file."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.api import keywords
from mulu.hints import quoted
from mulu.messages import Language
from mulu.options import Kind, Option, options_of
from mulu.planning.proposals import Plan
from mulu.planning.settings_file import settings_text
from mulu.settings import BLANK_TO_FILL, Settings

_CONVERTING = {*keywords.Planning.__annotations__, "table"}
_PATHS = (Kind.PATH, Kind.PATHS)


class Loaded(NamedTuple):
    """`left_out` are the keys that name files. Whoever sent the settings has no say in which files are read."""

    settings: Settings
    left_out: list[str]


def _given(settings: Settings) -> dict[Option, Any]:
    return {each: value for each in options_of(settings) if (value := getattr(settings, each.name))}


def as_keywords(settings: Settings) -> dict[str, Any]:
    return {declared.keyword: value for declared, value in _given(settings).items()}


def _path(path: Path | str) -> str:
    return f"./{path}" if str(path).startswith("-") else str(path)


def _arguments(declared: Option, value: Any) -> list[str]:
    match declared.kind:
        case Kind.PAIRS:
            return [f"{name}={text}" for name, text in value.items()]
        case Kind.RECODINGS:
            return [f"{name}:{old}={new}" for name, pairs in value.items() for old, new in pairs.items()]
        case Kind.PATHS:
            return list(map(_path, value))
        case Kind.PATH:
            return [_path(value)]
        case _:
            return [value]


def _flags(settings: Settings) -> Iterator[str]:
    for declared, value in _given(settings).items():
        if declared.kind is Kind.SWITCH:
            yield declared.flags[0]
        else:
            yield from (f"{declared.flags[0]} {quoted(each)}" for each in _arguments(declared, value))


def command_line(name: str, inputs: list[str], outputs: Mapping[str, str], settings: Settings) -> str:
    """`outputs` has a file's name for each flag."""
    files = [quoted(_path(each)) for each in inputs]
    files += [f"{flag} {quoted(_path(each))}" for flag, each in outputs.items()]
    return " ".join(["mulu", name, *files, *_flags(settings)])


def settings_file(settings: Settings, lang: Language) -> str:
    return settings_text(Plan(settings.to, settings), lang, Path())


def _filled(value: Any) -> Any:
    """Without what `plan` left for a person to fill in: the workbench asks for that itself."""
    if not isinstance(value, Mapping):
        return None if value == BLANK_TO_FILL else value
    return {name: kept for name, each in value.items() if (kept := _filled(each)) not in (None, {})}


def load_settings(path: Path) -> Loaded:
    """Those of a conversion."""
    stated = _given(Settings().over(path))
    kept = {
        declared.name: _filled(value)
        for declared, value in stated.items()
        if declared.keyword in _CONVERTING and declared.kind not in _PATHS
    }
    return Loaded(replace(Settings(), **kept), [declared.key for declared in stated if declared.kind in _PATHS])
