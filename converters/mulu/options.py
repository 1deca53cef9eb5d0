"""How an option is declared. Its flag, its settings key and its API keyword all follow from that one declaration."""

from dataclasses import MISSING, dataclass, field, fields, replace
from enum import Enum, auto
from functools import cache
from os import PathLike
from pathlib import Path
from typing import Any


class Kind(Enum):
    TEXT = auto()
    TEXTS = auto()
    PATH = auto()
    PATHS = auto()
    SWITCH = auto()
    NUMBER = auto()
    PAIRS = auto()
    """NAME=VALUE, any number of times."""
    RECODINGS = auto()
    """NAME:OLD=NEW, any number of times."""
    OBJECT = auto()
    """For programs only."""


_NOTHING: dict[Kind, object] = {Kind.TEXTS: (), Kind.PATHS: (), Kind.SWITCH: False}


@dataclass(frozen=True)
class Option:
    """`name` is its attribute. Its help is the message `help-` and then its key."""

    kind: Kind
    flags: tuple[str, ...]
    metavar: str | None
    choices: tuple[str, ...]
    default: object
    keyword: str = ""
    name: str = ""

    @property
    def key(self) -> str:
        return self.flags[0].removeprefix("--") if self.flags else self.name

    def normalised(self, value: Any) -> object:
        """A program's value as the run holds it."""
        match self.kind:
            case Kind.PATH:
                return None if value is None else Path(value)
            case Kind.PATHS:
                return as_paths(value or ())
            case Kind.TEXTS:
                return (value,) if isinstance(value, str) else tuple(value or ())
            case Kind.PAIRS | Kind.RECODINGS:
                return dict(value or {})
            case _:
                return value


def as_paths(paths: Any) -> tuple[Path, ...]:
    return (Path(paths),) if isinstance(paths, str | PathLike) else tuple(map(Path, paths))


def option(
    kind: Kind,
    flags: str = "",
    metavar: str | None = None,
    *,
    keyword: str = "",
    choices: Any = (),
    default: Any = MISSING,
) -> Any:
    """A field of a dataclass. `keyword` is its name in the API, where that is not the field's."""
    default = _NOTHING.get(kind) if default is MISSING else default
    declared = {"option": Option(kind, tuple(flags.split()), metavar, tuple(choices), default, keyword)}
    if kind in (Kind.PAIRS, Kind.RECODINGS):
        return field(default_factory=dict, metadata=declared)
    return field(default=default, metadata=declared)


def options_of(holder: Any) -> tuple[Option, ...]:
    """Of a dataclass, or of one of its instances."""
    return _options_of(holder if isinstance(holder, type) else type(holder))


@cache
def _options_of(holder: Any) -> tuple[Option, ...]:
    declared: dict[str, Option] = {each.name: each.metadata["option"] for each in fields(holder)}
    return tuple(replace(each, name=name, keyword=each.keyword or name) for name, each in declared.items())
