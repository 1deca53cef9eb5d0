"""What an XSD says about a profile, its tables and their fields."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from mulu.messages import Text
from mulu.schema.core import vocabulary
from mulu.schema.documents import BUILT_IN

Attributes = Mapping[str, str]
DATE_PARTS = re.compile("(YYYY|MM?|DD?)")
"""Splits the form of an m:date into its literals and its parts."""


@dataclass(frozen=True)
class ValueType:
    """A simple type with the facets of all the types it derives from."""

    base: str = "string"
    length: int | None = None
    patterns: tuple[tuple[str, ...], ...] = ()
    """A value must match one pattern of each group."""
    words: tuple[str, ...] = ()
    other_facets: tuple[tuple[str, str], ...] = ()
    """What only the XSD validator can judge."""
    numeric: bool = False
    logical: bool = False
    form: Text | None = None
    repairs: tuple[Attributes, ...] = ()
    listing: Attributes = field(default_factory=dict, compare=False)
    """For a list, its m:list: the separator above all."""
    means: Attributes = field(default_factory=dict, compare=False)
    """What its own code words mean, by their m:means: {"甲类": "permanent"}."""
    date_forms: tuple[str, ...] = field(default=(), compare=False)
    """For a date, the forms of its m:date, such as YYYY-MM-DD."""


@dataclass(frozen=True)
class Field:
    """A field of a table. `length` counts characters; `width` is its DBF column in bytes."""

    code: str
    label: Text
    clause: str
    required: bool
    column_required: bool
    type: ValueType = field(repr=False)
    width: int = field(repr=False)
    concept: str | None = field(default=None, repr=False)
    warn_if_empty: bool = field(default=False, repr=False)
    if_absent: str | None = field(default=None, repr=False)
    """The safe value for a field whose blank has a meaning, where the source does not say."""
    choice: tuple[str, ...] = field(default=(), repr=False)
    """The codes of which a record has only one, the default first."""
    headers: tuple[str, ...] = field(default=(), repr=False)
    examples: tuple[str, ...] = field(default=(), repr=False)
    keeps_symbols: bool = field(default=False, repr=False)
    """Whether its full-width symbols stay, whatever the standard asks of other fields."""
    spelling: str = field(default="words", repr=False)
    """How it writes a retention period."""

    @property
    def length(self) -> int | None:
        return self.type.length

    def meaning(self, word: str) -> str | None:
        """Core's value for a period, level or mark, by the field's own words or the usual ones. 永久 is permanent."""
        usual = vocabulary().meanings.get("access" if self.concept == "review" else self.concept or "", {})
        return self.type.means.get(word) or (usual[word].name if word in usual else None)

    def usual(self, word: str) -> str:
        """The usual word for one of the field's own: 秘密 for a 2 that means secret. Any other stays as it is."""
        if not (own := self.type.means.get(word.strip())):
            return word
        usual = vocabulary().meanings.get("access" if self.concept == "review" else self.concept or "", {})
        return next((each for each, meaning in usual.items() if meaning.name == own), word)

    @property
    def column_type(self) -> str:
        """C for text, N for a number, L for yes or no."""
        return "L" if self.type.logical else "N" if self.type.numeric else "C"


@dataclass(frozen=True)
class Key:
    """Fields whose values no two records share. Those in `blank` may be empty and still count."""

    codes: tuple[str, ...]
    clause: str
    blank: tuple[str, ...] = ()


@dataclass(frozen=True)
class Part:
    """A part of a 档号. `pattern` is what the table's standard allows there, if it says."""

    name: str
    concept: str
    width: int = 0
    pattern: str = ""
    spelling: str = ""
    any: str = ""
    """What agrees with every value."""
    none: str = ""
    """What is written where there is no value."""
    otherwise: str = ""
    """A concept that may stand in this place instead."""
    columns: tuple[str, ...] = ()


@dataclass(frozen=True)
class Form:
    """One way to write a 档号: a declared form with each optional group either in or out."""

    declared: str
    pieces: tuple[str | Part, ...]

    @property
    def parts(self) -> list[Part]:
        return [piece for piece in self.pieces if isinstance(piece, Part)]


@dataclass(frozen=True)
class Profile:
    """One standard. `stamp` changes with its files, so nothing compiled from them outlives an edit."""

    name: str
    namespace: str
    label: Text
    standard: Text
    version: str
    xsd: Path
    xslt: Path
    stamp: tuple[int, ...]
    half_width: str = ""
    handover: Attributes = field(default_factory=dict, compare=False)
    counts_characters: bool = False
    """Whether its standard says that a length is in characters, and so leaves a DBF column's width open."""
    house_rules: tuple[Path, ...] = ()
    """The files of --rules that are about this profile."""
    house_file: Path | None = None
    """Set on the copy of the profile through which one of those files is run."""

    @property
    def rules(self) -> Path:
        return self.house_file or self.xsd.with_name("rules.sch")

    @property
    def is_built_in(self) -> bool:
        return self.xsd.is_relative_to(BUILT_IN / "xsd")

    def cite(self, clause: str) -> Text:
        mark = "§" if clause[:1].isdigit() else ""
        return Text(f"{self.label.zh} {mark}{clause}", f"{self.label.en} {mark}{clause}")


@dataclass(frozen=True)
class Table:
    """One table of a profile, named like `zhejiang/item2`."""

    name: str
    profile: Profile = field(repr=False)
    label: Text = field(compare=False)
    fields: tuple[Field, ...] = field(compare=False, repr=False)
    kinds: tuple[str, ...] = field(compare=False, repr=False)
    clause: str = field(compare=False, repr=False)
    obligation_clause: str = field(compare=False, repr=False)
    keys: tuple[Key, ...] = field(compare=False, repr=False)
    reference: Attributes = field(compare=False, repr=False)
    sequences: tuple[Attributes, ...] = field(compare=False, repr=False)
    checks: Mapping[str, Attributes] = field(compare=False, repr=False)
    file_name: Attributes = field(compare=False, repr=False)
    forms: tuple[Form, ...] = field(default=(), compare=False, repr=False)
    """The forms that the standard gives its 档号, the written one first."""

    def __hash__(self) -> int:
        """Many caches go by a table, and hashing its whole profile would take longer than they save."""
        return hash(self.name)

    @property
    def is_core(self) -> bool:
        """Core stands in the pipeline as a table with no fields."""
        return not self.fields

    @property
    def root(self) -> str:
        return self.name.partition("/")[2]

    @cached_property
    def by_code(self) -> dict[str, Field]:
        return {each.code: each for each in self.fields}

    @cached_property
    def positions(self) -> dict[str, int]:
        return {each.code: position for position, each in enumerate(self.fields)}

    def codes_of(self, concept: str | None) -> list[str]:
        return [each.code for each in self.fields if concept and each.concept == concept]

    def layout(self, present: Collection[str] = ()) -> list[Field]:
        """The columns to write. Of a choice, those in `present`, or else the default."""
        return [
            each
            for each in self.fields
            if not each.choice
            or each.code in present
            or (each.code == each.choice[0] and not any(code in present for code in each.choice))
        ]

    def missing_columns(self, present: Collection[str]) -> list[Field]:
        return [each for each in self.layout(present) if each.column_required and each.code not in present]
