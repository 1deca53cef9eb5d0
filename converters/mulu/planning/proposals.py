"""What `plan` finds. The workbench shows the same, so it is data and not yet text."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mulu.findings import Report
from mulu.messages import Text
from mulu.settings import Settings


class Column(NamedTuple):
    """`concept` is what it was taken for, and `field` where that goes in the target."""

    header: str
    concept: str | None
    label: Text | None
    field: str | None


class Input(NamedTuple):
    name: str
    table: str
    columns: tuple[Column, ...]
    rows: tuple[tuple[str, ...], ...]
    """The first few, as the file has them."""


class Part(NamedTuple):
    """A part of a 档号. `agreeing` is the share of records in which it equals `witness`, a column."""

    name: str
    label: Text
    witness: str | None = None
    agreeing: float = 0


class Example(NamedTuple):
    code: str
    texts: tuple[str, ...]
    """One for each part."""


class Pattern(NamedTuple):
    """Of the 档号 that were looked at, `fitting` have this form, and those stand for `distinct` places."""

    text: str
    inferred: bool
    parts: tuple[Part, ...]
    examples: tuple[Example, ...]
    looked_at: int
    fitting: int
    distinct: int
    misfits: tuple[str, ...]


class Separator(NamedTuple):
    """`likely` says that every value with these characters reads as a list."""

    header: str
    characters: str
    values: int
    example: str
    likely: bool


class Need(NamedTuple):
    """Something that only a person knows. `option` is its settings key; `value` is what a map must recode."""

    option: str
    name: str = ""
    label: Text | None = None
    value: str = ""
    records: int = 0
    choices: tuple[str, ...] = ()
    clue: str = ""
    """What the sheet says of it above the header."""


@dataclass(frozen=True)
class Plan:
    """What a conversion will take. `text` is the settings file; no other attribute but `target` is public."""

    target: str | None
    settings: Settings = field(repr=False)
    """Those that were given, and those that were inferred."""
    inputs: tuple[Input, ...] = field(default=(), repr=False)
    pattern: Pattern | None = field(default=None, repr=False)
    separators: tuple[Separator, ...] = field(default=(), repr=False)
    derived: tuple[str, ...] = field(default=(), repr=False)
    """The fields whose template in `settings.derive` was inferred."""
    assigned: tuple[str, ...] = field(default=(), repr=False)
    """The headers in `settings.columns` that were inferred."""
    needs: tuple[Need, ...] = field(default=(), repr=False)
    trial: Report | None = field(default=None, repr=False)
    """Of the conversion with these settings, which wrote nothing."""
    text: str = field(default="", repr=False)
