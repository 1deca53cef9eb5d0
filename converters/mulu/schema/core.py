"""What xsd/core.xsd says about the concepts that all profiles share."""

from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

from lxml import etree

from mulu.messages import Text
from mulu.schema.documents import BUILT_IN, XS, all_notes, label, note, notes, whole_xsd

CORE = "core"
CORE_NAMESPACE = "urn:mulu:core:1"
CORE_XSD = BUILT_IN / "xsd" / "core.xsd"
MARKS = ("security", "access", "review")
"""The concepts that say who may see a record."""


class Heading(NamedTuple):
    """A column header in common use. `kinds` are the kinds of table that it is for, or none for all."""

    name: str
    kinds: frozenset[str]
    recognises: bool
    """Whether it counts towards taking a file for a province's table."""


@dataclass(frozen=True)
class Concept:
    name: str
    label: Text
    part_names: tuple[str, ...]
    """How the concept is named as a part of a 档号."""
    headings: tuple[Heading, ...]
    alone: bool
    copies: str
    is_list: bool
    is_date: bool
    repairs: tuple[str, ...]
    same: bool
    """Whether a whole catalogue often has one value."""

    def headers_for(self, kinds: tuple[str, ...]) -> tuple[str, ...]:
        fitting = (each for each in self.headings if not each.kinds or each.kinds.intersection(kinds))
        return tuple(each.name for each in fitting if each.recognises)


@dataclass(frozen=True)
class Kind:
    """A kind of record, and the signs by which a catalogue is seen to hold such."""

    name: str
    label: Text
    place: tuple[str, ...]
    has: tuple[frozenset[str], ...]
    lacks: frozenset[str]
    like: str | None

    def fits(self, signs: frozenset[str]) -> bool:
        return any(group <= signs for group in self.has) and not self.lacks & signs


@dataclass(frozen=True)
class Meaning:
    name: str
    rank: int
    secret: bool


@dataclass(frozen=True)
class Vocabulary:
    concepts: dict[str, Concept]
    meanings: dict[str, dict[str, Meaning]]
    """For each coded concept, what its spellings mean."""
    parts: dict[str, str]
    """The concept of each name for a part of a 档号."""
    serials: frozenset[str]
    placeholders: frozenset[str]
    dittos: frozenset[str]
    columns: dict[str, Concept]
    """Those that archives keep, and that are read into concepts."""
    kinds: dict[str, Kind]
    hint_pattern: str
    asks_open: frozenset[str]
    review_names: tuple[str, ...]
    body_endings: tuple[str, ...]


def _concept(element: etree._Element, about: etree._Element) -> Concept:
    name = element.get("name", "")
    exported = [each for each in notes(element.getroottree().getroot(), "exported") if each.get("concept") == name]
    headings = [
        Heading(header, frozenset(holder.get("kind", "").split()), recognises=attribute != "also")
        for holder in (about, *about, *exported)
        for attribute in ("headers", "names", "also")
        for header in holder.get(attribute, "").split()
    ]
    return Concept(
        name=name,
        label=label(dict(about.items()), name),
        part_names=tuple(about.get("part", "").split()),
        headings=tuple(headings),
        alone="alone" in about.attrib,
        copies=about.get("copies", ""),
        is_list=element.get("type") == "list",
        is_date=element.get("type") == "date",
        repairs=tuple(about.get("repair", "").split()),
        same="same" in about.attrib,
    )


def _kind(stated: dict[str, str]) -> Kind:
    return Kind(
        name=stated["name"],
        label=label(stated, stated["name"]),
        place=tuple(stated["place"].split()),
        has=tuple(frozenset(group.split()) for group in stated["has"].split("|")),
        lacks=frozenset(stated.get("lacks", "").split()),
        like=stated.get("like"),
    )


@cache
def vocabulary() -> Vocabulary:
    root = whole_xsd(CORE_XSD)
    concepts = {
        element.get("name", ""): _concept(element, about)
        for element in root.iter(f"{XS}element")
        for about in notes(element, "concept")
    }
    meanings: dict[str, dict[str, Meaning]] = {}
    for words in root.iterfind(f"{XS}simpleType"):
        spellings = meanings[words.get("name", "").removesuffix("Word")] = {}
        for word in words.iter(f"{XS}enumeration"):
            stated = note(word, "meaning")
            meaning = Meaning(word.get("value", ""), int(stated.get("rank", 0)), "secret" in stated)
            spellings.update(dict.fromkeys(stated.get("words", "").split(), meaning))
    habits = note(root, "habits")
    return Vocabulary(
        concepts=concepts,
        meanings=meanings,
        parts={part: concept.name for concept in concepts.values() for part in concept.part_names},
        serials=frozenset(habits["serials"].split()),
        placeholders=frozenset(habits["placeholders"].split()),
        dittos=frozenset(habits["dittos"].split()),
        columns={each.get("name", ""): _concept(each, each) for each in notes(root, "column")},
        kinds={each["name"]: _kind(each) for each in all_notes(root, "kind")},
        hint_pattern=note(root, "hints")["pattern"],
        asks_open=frozenset(note(root, "asksOpen")["headers"].split()),
        review_names=tuple(note(root, "reviews")["names"].split()),
        body_endings=tuple(note(root, "bodies")["endings"].split()),
    )
