"""What xsd/core.xsd says about the concepts that all profiles share."""

from dataclasses import dataclass
from functools import cache

from mulu.messages import Text
from mulu.schema.documents import BUILT_IN, XS, label, note, notes, whole_xsd

CORE = "core"
CORE_NAMESPACE = "urn:mulu:core:1"
CORE_XSD = BUILT_IN / "xsd" / "core.xsd"
MARKS = ("security", "access", "review")
"""The concepts that say who may see a record."""


@dataclass(frozen=True)
class Concept:
    name: str
    label: Text
    part_names: tuple[str, ...]
    """How the concept is named as a part of a 档号."""
    headers: tuple[tuple[str, str], ...]
    """Column headers in common use, each with the kinds of table it is for, or none for all."""
    alone: bool

    def headers_for(self, kinds: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(name for name, only in self.headers if not only or set(only.split()) & set(kinds))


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

    def is_secret(self, level: str) -> bool:
        meaning = self.meanings["security"].get(level)
        return meaning.secret if meaning else bool(level.strip()) and level not in self.placeholders


@cache
def vocabulary() -> Vocabulary:
    root = whole_xsd(CORE_XSD)
    concepts = {}
    for element in root.iter(f"{XS}element"):
        for about in notes(element, "concept"):
            name = element.get("name", "")
            headers = [(header, "") for header in about.get("headers", "").split()]
            headers += [(header, more.get("kind", "")) for more in about for header in more.get("names", "").split()]
            parts = tuple(about.get("part", "").split())
            concepts[name] = Concept(
                name, label(dict(about.items()), name), parts, tuple(headers), "alone" in about.attrib
            )
    meanings: dict[str, dict[str, Meaning]] = {}
    for words in root.iterfind(f"{XS}simpleType"):
        spellings = meanings[words.get("name", "").removesuffix("Word")] = {}
        for word in words.iter(f"{XS}enumeration"):
            stated = note(word, "meaning")
            meaning = Meaning(word.get("value", ""), int(stated.get("rank", 0)), "secret" in stated)
            spellings.update(dict.fromkeys(stated.get("words", "").split(), meaning))
    habits = note(root, "habits")
    return Vocabulary(
        concepts,
        meanings,
        {part: concept.name for concept in concepts.values() for part in concept.part_names},
        frozenset(habits["serials"].split()),
        frozenset(habits["placeholders"].split()),
    )
