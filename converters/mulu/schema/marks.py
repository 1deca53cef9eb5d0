"""What the words about secrecy and access mean. The words themselves are in xsd/shared/access.xsd."""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Literal, NamedTuple

from mulu.schema.core import CORE_XSD, Meaning, vocabulary
from mulu.schema.documents import XS, note, notes, whole_xsd
from mulu.schema.model import Field, Table

Access = Literal["open", "closed", "unknown"]
ACCESS_MARKS = ("access", "review")
"""The concepts that open or close a record."""
NO_LEVEL = "none"
_BRACKETS = str.maketrans("[]【】〔〕", "()()()")
_LONGEST_MARK = 40
_LONGEST_HEADING = 100


class Standing(NamedTuple):
    """What a record's own marks say. An unreadable level is secret."""

    access: Access
    secret: bool


@dataclass(frozen=True)
class Header:
    """A kind of header about secrecy or access."""

    pattern: re.Pattern[str]
    harmless: frozenset[str]
    unrelated: bool
    secrecy: bool
    """Whether it is about secrecy, and not only about access."""


@dataclass(frozen=True)
class Words:
    closed_within: tuple[str, ...]
    closing: re.Pattern[str]
    topic: re.Pattern[str]
    """The marks that may instead be a record's subject, in one of `topical`."""
    topical: frozenset[str]
    lead: re.Pattern[str]
    heading: re.Pattern[str]
    opening: re.Pattern[str]
    """In cells that each follow a NUL, those that start as `closing` does. It spares nearly all a closer look."""
    headers: tuple[Header, ...]
    question: str
    yes: frozenset[str]
    withheld: str
    simplified: dict[int, int]


@cache
def words() -> Words:
    root = whole_xsd(CORE_XSD.parent / "shared" / "access.xsd")
    levels, marks = vocabulary().meanings["security"], vocabulary().meanings["access"]
    anywhere, answers = note(root, "anywhere"), note(root, "answers")
    secret, closed = [word for word, level in levels.items() if level.secret], anywhere["words"].split()
    topics, heading = note(root, "topics"), note(root, "heading")
    labels, topic_words = anywhere["labels"].split(), topics["words"].split()
    yes, no = frozenset(answers["yes"].split()), frozenset(answers["no"].split())
    harmless = {word for word, level in levels.items() if not level.rank} | set(note(root, "harmless")["words"].split())
    harmless |= {word for word, mark in marks.items() if mark.name != "closed"} - yes
    below = {"yes": yes, "no": no | vocabulary().placeholders, None: frozenset()}
    not_secret = levels.keys() - secret
    secret_level = f"({'|'.join(secret)}){anywhere['term']}"
    plain_mark = "|".join((secret_level, *closed))
    topic = "|".join((f"({'|'.join(secret)})({topics['noun']})", *topic_words))
    initials = {word[0] for word in (*secret, *closed, *labels, *topic_words)}
    traditional = note(root, "traditional")
    initials |= {old for old, new in zip(traditional["from"], traditional["to"], strict=True) if new in initials}
    within = (note(each, "meaning").get("within", "") for each in root.iter(f"{XS}enumeration"))
    return Words(
        closed_within=tuple(" ".join(within).split()),
        closing=re.compile(rf"([(★*]?(({'|'.join(labels)}):)?({plain_mark}|{topic})\)?([;,/、]|[。.]?$))+"),
        topic=re.compile(f"(({topic})([;,/、]|$))+"),
        topical=frozenset(topics["concepts"].split()),
        lead=re.compile(f"^({heading['lead']})+"),
        heading=re.compile(f"(?!.*({heading['unless']}){heading['noun']}$).*({plain_mark}){heading['noun']}"),
        opening=re.compile(rf"\0([^\w\0]*+[{''.join(sorted(initials))}][^\0]*+)"),
        headers=tuple(
            Header(
                re.compile(each.get("pattern", "")),
                frozenset({*harmless, *below[each.get("answer")], *(not_secret if each.get("levels") else ())}),
                unrelated="unrelated" in each.attrib,
                secrecy="levels" in each.attrib,
            )
            for each in notes(root, "header")
        ),
        question=answers["question"],
        yes=yes,
        withheld=note(root, "disclosure")["withheld"],
        simplified=str.maketrans(traditional["from"], traditional["to"]),
    )


def squeezed(text: str) -> str:
    """Without spaces and invisible characters, in capitals and half-width."""
    shown = (each for each in unicodedata.normalize("NFKC", text) if each.isprintable() and each != " ")
    return "".join(shown).translate(_BRACKETS).upper()


def regular(text: str) -> str:
    """A cell or header as the words are spelled."""
    return squeezed(text).translate(words().simplified)


@lru_cache(maxsize=1024)
def level_of(text: str) -> Meaning | None:
    """None for a level that cannot be read. A blank is no level."""
    levels = vocabulary().meanings["security"]
    if not text.strip() or text.strip() in vocabulary().placeholders:
        return next(level for level in levels.values() if level.name == NO_LEVEL)
    plain = squeezed(text)
    within = (level for word, level in levels.items() if level.secret and word in plain)
    return levels.get(plain) or max(within, key=lambda level: level.rank, default=None)


def is_secret(text: str) -> bool:
    level = level_of(text)
    return level is None or level.secret


def level_words(level: Meaning) -> list[str]:
    """Its own spellings, and then those of any level of the same rank."""
    alike = {word: each for word, each in vocabulary().meanings["security"].items() if each.rank == level.rank}
    return sorted((word for word in alike if alike[word].name != NO_LEVEL), key=lambda word: alike[word] != level)


def speaks_of_secrecy(header: str, value: str) -> bool:
    """Whether a value that speaks against a record says that it is secret, and not only that it is closed."""
    kinds, level = (header_about_access(header), header_about_access(value)), level_of(value)
    return bool(level and level.secret) or any(kind and kind.secrecy for kind in kinds)


def access_of(field: Field, text: str) -> Access:
    """What one mark says. One that cannot be read is closed."""
    text = text.strip()
    if not text:
        return "open" if field.if_absent else "unknown"
    meaning = vocabulary().meanings["access"].get(text)
    if meaning and meaning.name == "open" and (field.type.logical or text not in words().yes):
        return "open"
    return "unknown" if meaning and meaning.name == "declassified" else "closed"


@lru_cache(maxsize=64)
def access_fields(table: Table) -> tuple[Field, ...]:
    return tuple(field for field in table.fields if field.concept in ACCESS_MARKS)


def standing(table: Table, record: Mapping[str, str]) -> Standing:
    """`record` has values by field code. Where two marks differ, closed wins."""
    said = {access_of(field, record.get(field.code, "")) for field in access_fields(table)}
    secret = any(is_secret(record.get(code, "")) for code in table.codes_of("security"))
    return Standing("closed" if "closed" in said else "open" if "open" in said else "unknown", secret)


def closed_word(field: Field) -> str:
    """How this field says that a record is closed."""
    closed = [word for word, meaning in vocabulary().meanings["access"].items() if meaning.name == "closed"]
    allowed = [word for word in field.type.words if says_closed(word)]
    return field.if_absent or (closed[-1] if field.type.logical else (allowed or closed)[0])


def open_word() -> str:
    return next(word for word, meaning in vocabulary().meanings["access"].items() if meaning.name == "open")


def says_closed(text: str) -> bool:
    """Whether a mark would be closed by this text, and not merely unreadable."""
    meaning = vocabulary().meanings["access"].get(text)
    return meaning.name == "closed" if meaning else any(part in text for part in words().closed_within)


def is_unread_mark(text: str) -> bool:
    return text not in vocabulary().meanings["access"] and not says_closed(text)


def is_closing(cell: str, concept: str | None = None) -> bool:
    """Whether a cell is wholly a secret level or a closed word, and so a mark wherever it stands."""
    return bool(closing_among([cell], concept))


def closing_among(cells: Iterable[str], concept: str | None = None) -> set[str]:
    """The same for a whole column."""
    likely = set(words().opening.findall("\0" + "\0".join(cells)))
    whole = {cell for cell in likely if len(cell.strip()) <= _LONGEST_MARK and words().closing.fullmatch(regular(cell))}
    return {cell for cell in whole if not (concept in words().topical and words().topic.fullmatch(regular(cell)))}


def closes_many(text: str) -> bool:
    """Whether a heading or a line outside the records says that they are secret or closed."""
    if len(text) > _LONGEST_HEADING:
        return False
    plain = regular(text)
    return is_closing(words().lead.sub("", plain)) or bool(words().heading.fullmatch(plain))


@lru_cache(maxsize=1024)
def header_about_access(header: str) -> Header | None:
    plain = regular(header).strip("*").rpartition("@")[2]  # an attribute is named ELEMENT@NAME
    # A hint in brackets may name the answers, as in 是否开放(开放/不开放), so the name before it decides.
    readings = plain.partition("(")[0], plain
    kind = next((each for text in readings for each in words().headers if each.pattern.search(text)), None)
    return None if kind is None or kind.unrelated else kind
