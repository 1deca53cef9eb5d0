"""Every option of a run, and the TOML file that can hold those that say what to do."""

import tomllib
from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args

from mulu.errors import about, refusal, suggestion
from mulu.findings import SEVERITIES, Severity
from mulu.messages import LANGUAGES, Language
from mulu.options import Kind, Option, option, options_of

Overflow = Literal["error", "widen", "cut"]
Only = Literal["open"]
Engine = Literal["fast", "standard"]
Progress = Callable[[Path, float], None]
"""Told how much of a file is done, from 0 to 1. An exception that it raises stops the run, which leaves nothing."""

SETTINGS_VERSION = 1
BLANK_TO_FILL = "…"
"""Stands for the user's value in the flags that a refusal prints, and in the settings that `plan` writes."""


@dataclass(frozen=True)
class Settings:
    """What to do."""

    table: str | None = option(Kind.TEXT, "--as", "TABLE")
    to: str | None = option(Kind.TEXT, "--to", "TARGET")
    encoding: str | None = option(Kind.TEXT, "--encoding", "NAME")
    sheet: str | None = option(Kind.TEXT, "--sheet", "NAME")
    all_sheets: bool = option(Kind.SWITCH, "--all-sheets")
    columns: Mapping[str, str] = option(Kind.PAIRS, "--column", "HEADER=CODE")
    fill_down: tuple[str, ...] = option(Kind.TEXTS, "--fill-down", "NAME")
    clear: tuple[str, ...] = option(Kind.TEXTS, "--clear", "TEXT")
    code_pattern: str | None = option(Kind.TEXT, "--code-pattern", "PATTERN")
    separator: Mapping[str, str] = option(Kind.PAIRS, "--separator", "NAME=CHARACTERS")
    set: Mapping[str, str] = option(Kind.PAIRS, "--set", "NAME=VALUE")
    map: Mapping[str, Mapping[str, str]] = option(Kind.RECODINGS, "--map", "NAME:OLD=NEW")
    derive: Mapping[str, str] = option(Kind.PAIRS, "--derive", "NAME=TEMPLATE")
    fill: Path | None = option(Kind.PATH, "--fill", "FILE")
    related: tuple[Path, ...] = option(Kind.PATHS, "--with", "FILE", keyword="with_")
    overflow: Overflow | None = option(Kind.TEXT, "--overflow", choices=get_args(Overflow))
    update: bool = option(Kind.SWITCH, "--update")
    only: Only | None = option(Kind.TEXT, "--only", choices=get_args(Only))
    together: bool = option(Kind.SWITCH, "--together")
    files: Path | None = option(Kind.PATH, "--files", "DIR")
    holdings: tuple[Path, ...] = option(Kind.PATHS, "--holdings", "PATH")
    rules: tuple[Path, ...] = option(Kind.PATHS, "--rules", "FILE.sch")
    baseline: Path | None = option(Kind.PATH, "--baseline", "FILE")
    engine: Engine | None = option(Kind.TEXT, "--engine", choices=get_args(Engine))
    strict: bool = option(Kind.SWITCH, "--strict")
    ignore: tuple[str, ...] = option(Kind.TEXTS, "--ignore", "RULE")
    severity: Mapping[str, Severity] = option(Kind.PAIRS)

    def __post_init__(self) -> None:
        _check_choices(self)
        for rule, severity in self.severity.items():
            if severity not in SEVERITIES:
                raise refusal("bad-choice", name=rule, value=severity, words=list(SEVERITIES))

    def over(self, path: Path | None, keywords: Collection[str] | None = None) -> "Settings":
        """These settings on top of those of a file, or of those of its keys that a command takes.

        Tables and lists add up; any other value wins.
        """
        if path is None:
            return self
        with about(path):
            stored = _from_toml(_read(path), path.parent)
        merged = {
            each.name: _merged(each, getattr(self, each.name), getattr(stored, each.name))
            for each in options_of(self)
            if keywords is None or each.keyword in keywords
        }
        return replace(self, **merged)

    def without_blanks(self) -> "Settings":
        """Less the values that still stand as BLANK_TO_FILL."""
        return replace(self, **{each.name: _filled(getattr(self, each.name)) for each in options_of(self)})

    def blanks(self) -> list[str]:
        """The names of those values."""
        return [name for each in options_of(self) for name in _blanks(each.key, getattr(self, each.name))]


def _is_blank(value: object) -> bool:
    return (value.name if isinstance(value, Path) else value) == BLANK_TO_FILL


def _filled(value: Any) -> Any:
    if isinstance(value, Mapping):
        return {name: _filled(each) for name, each in value.items() if not _is_blank(each)}
    if isinstance(value, tuple):
        return tuple(each for each in value if not _is_blank(each))
    return None if _is_blank(value) else value


def _blanks(name: str, value: object) -> Iterator[str]:
    if isinstance(value, Mapping):
        for key, each in value.items():
            yield from _blanks(f"{name}.{key}", each)
    elif any(map(_is_blank, value if isinstance(value, tuple) else [value])):
        yield name


@dataclass(frozen=True)
class Options:
    """How to run, and which other files to read and write."""

    settings: Path | None = option(Kind.PATH, "--settings", "TOML")
    rejects: Path | None = option(Kind.PATH, "--rejects", "FILE")
    force: bool = option(Kind.SWITCH, "--force")
    repair: bool = option(Kind.SWITCH, "--no-repair", default=True)
    ledger: Path | None = option(Kind.PATH, "--ledger", "FILE")
    restore: Path | None = option(Kind.PATH, "--restore", "FILE")
    update_baseline: bool = option(Kind.SWITCH, "--update-baseline")
    rows: int = option(Kind.NUMBER, "--rows", "N", default=5)
    reports: tuple[Path, ...] = option(Kind.PATHS, "--report", "FILE", keyword="report")
    lang: Language | None = option(Kind.TEXT, "--lang", choices=LANGUAGES)
    max_findings: int = option(Kind.NUMBER, "--max-findings", "N", default=1000)
    profiles: Path | None = option(Kind.PATH, "--profiles", "DIR")
    jobs: int = option(Kind.NUMBER, "--jobs -j", "N", default=1)
    executor: Executor | None = option(Kind.OBJECT)
    progress: Progress | None = option(Kind.OBJECT)

    def __post_init__(self) -> None:
        _check_choices(self)


OPTIONS = {each.keyword: each for holder in (Settings, Options) for each in options_of(holder)}
"""By API keyword."""


def _check_choices(holder: Settings | Options) -> None:
    for each in options_of(holder):
        value = getattr(holder, each.name)
        if each.choices and value not in (None, BLANK_TO_FILL, *each.choices):
            raise refusal("bad-choice", name=each.key, value=value, words=list(each.choices))
        if each.kind is Kind.NUMBER and value < 0:
            raise refusal("negative", name=each.key)


def from_keywords(given: Mapping[str, object], taken: Collection[str]) -> tuple[Settings, Options]:
    """A call's keywords, over its settings file. `taken` are all the keywords that the function has."""

    def values(holder: type) -> dict[str, Any]:
        return {each.name: each.normalised(given[each.keyword]) for each in options_of(holder) if each.keyword in given}

    options = Options(**values(Options))
    return Settings(**values(Settings)).over(options.settings, taken), options


def _merged(declared: Option, own: Any, stored: Any) -> Any:
    match declared.kind:
        case Kind.RECODINGS:
            return {name: {**stored.get(name, {}), **own.get(name, {})} for name in {**stored, **own}}
        case Kind.PAIRS:
            return {**stored, **own}
        case Kind.TEXTS | Kind.PATHS:
            return (_filled(stored) if own else stored) + own
        case _:
            return own or stored


def _read(path: Path) -> dict[str, Any]:
    from mulu.formats.text.encodings import read_text

    try:
        # Notepad may have saved it with a byte-order mark, or in GBK.
        return tomllib.loads(read_text(path))
    except UnicodeDecodeError as error:
        raise refusal("settings-not-text") from error
    except tomllib.TOMLDecodeError as error:
        raise refusal("bad-toml", cause=error) from error


def _text(key: str, value: object) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int):
        raise refusal("bad-setting", key=key, example=f'{key.rpartition(".")[2]} = "…"')
    return str(value)


def _table(key: str, value: object) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise refusal("bad-setting", key=key, example=f"[{key}]")
    return value


def _texts(key: str, value: object) -> dict[str, str]:
    return {name: _text(f"{key}.{name}", each) for name, each in _table(key, value).items()}


def _dotted(table: dict[str, Any], prefix: str = "") -> dict[str, Any]:
    """TOML reads an unquoted rule id as nested tables."""
    flat: dict[str, Any] = {}
    for name, value in table.items():
        flat |= _dotted(value, f"{prefix}{name}.") if isinstance(value, dict) else {prefix + name: value}
    return flat


def _stored_value(declared: Option, value: object, folder: Path) -> object:
    key, several = declared.key, value if isinstance(value, list) else [value]
    match declared.kind:
        case Kind.SWITCH if not isinstance(value, bool):
            raise refusal("bad-setting", key=key, example=f"{key} = true")
        case Kind.SWITCH:
            return value
        case Kind.PATH:
            return folder / _text(key, value)
        case Kind.PATHS:
            return tuple(folder / _text(key, each) for each in several)
        case Kind.TEXTS:
            return tuple(_text(key, each) for each in several)
        case Kind.PAIRS:
            return _texts(key, _dotted(_table(key, value)) if key == "severity" else value)
        case Kind.RECODINGS:
            return {name: _texts(f"{key}.{name}", pairs) for name, pairs in _table(key, value).items()}
        case _:
            return _text(key, value)


def _from_toml(document: dict[str, Any], folder: Path) -> Settings:
    version = document.pop("version", SETTINGS_VERSION)
    if version not in (SETTINGS_VERSION, str(SETTINGS_VERSION)):
        raise refusal("newer-format", version=version)
    by_key = {each.key: each for each in options_of(Settings)}
    values: dict[str, Any] = {}
    for spelled, value in document.items():
        if (declared := by_key.get(spelled.replace("_", "-"))) is None:
            raise refusal("unknown-setting", key=spelled, advice=suggestion(spelled, [*by_key, "version"]))
        values[declared.name] = _stored_value(declared, value, folder)
    return Settings(**values)
