"""Every option of a run: the settings, which say what to do, and the options, which say how to run."""

from collections.abc import Callable, Collection, Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Literal, get_args

from mulu.errors import refusal
from mulu.findings import SEVERITIES, Severity
from mulu.messages import LANGUAGES, Language
from mulu.options import Kind, Option, option, options_of

Overflow = Literal["error", "widen", "cut"]
Only = Literal["open"]
Engine = Literal["fast", "standard"]
Progress = Callable[[Path, float], None]
"""Told how much of a file is done, from 0 to 1. An exception that it raises stops the run, which leaves nothing."""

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
    date_form: Mapping[str, str] = option(Kind.PAIRS, "--date-form", "NAME=FORM")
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
    review: tuple[Path, ...] = option(Kind.PATHS, "--review", "FILE")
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

    def on_top_of(self, lower: "Settings") -> "Settings":
        """Both together. Tables and lists add up; of any other key that both have, this one's value wins."""
        merged = {
            each.name: _merged(each, getattr(self, each.name), getattr(lower, each.name)) for each in options_of(self)
        }
        if self.sheet or self.all_sheets:
            merged |= {"sheet": self.sheet, "all_sheets": self.all_sheets}
        return replace(self, **merged)

    def over(self, path: Path) -> "Settings":
        """These settings on top of those at the top of a file."""
        from mulu.settings.reading import read_job

        return self.on_top_of(read_job(path).settings)

    def only_of(self, keywords: Collection[str]) -> "Settings":
        """The keys that a command takes, given by their API keywords."""
        return Settings(
            **{each.name: getattr(self, each.name) for each in options_of(self) if each.keyword in keywords}
        )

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
        return {name: kept for name, each in value.items() if not _is_blank(each) and (kept := _filled(each)) != {}}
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
    profiles: tuple[Path, ...] = option(Kind.PATHS, "--profiles", "DIR")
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


def _merged(declared: Option, own: Any, stored: Any) -> Any:
    match declared.kind:
        case Kind.RECODINGS:
            return {name: {**stored.get(name, {}), **own.get(name, {})} for name in {**stored, **own}}
        case Kind.PAIRS:
            return {**stored, **own}
        case Kind.TEXTS | Kind.PATHS:
            return tuple(dict.fromkeys((_filled(stored) if own else stored) + own))
        case _:
            return own or stored


KEYS = {each.key: each for each in options_of(Settings)}
"""The settings, by their keys in a file."""
