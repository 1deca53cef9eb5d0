"""What the words about secrecy and access mean. The words themselves are in xsd/shared/access.xsd."""

import re
import unicodedata
from collections.abc import Collection, Mapping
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
_BETWEEN_CLAUSES = r"\s,;()，；（）。【】"
_CLAUSE = re.compile(f"[^{_BETWEEN_CLAUSES}]+")
_IN_LABEL = f"[^{_BETWEEN_CLAUSES}:：]"
_LABELLED = re.compile(rf"(?<!{_IN_LABEL})({_IN_LABEL}++)\s*+[:：]\s*+({_IN_LABEL}++)(?![:：])")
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
    dated: bool
    """Whether a date that is past is harmless too."""


@dataclass(frozen=True)
class Words:
    closed_within: tuple[str, ...]
    closing: re.Pattern[str]
    stamp: re.Pattern[str]
    """A level as it is stamped on a document, which is a mark even within a title."""
    topic: re.Pattern[str]
    """The marks that may instead be a record's subject, in one of `topical`."""
    topical: frozenset[str]
    everyday: frozenset[str]
    lead: re.Pattern[str]
    heading: re.Pattern[str]
    telling: re.Pattern[str]
    """What every mark holds. It spares nearly all cells a closer look."""
    headers: tuple[Header, ...]
    question: str
    yes: frozenset[str]
    no: frozenset[str]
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
    qualifier, until = "|".join(anywhere["qualifiers"].split()), anywhere["until"]
    plain_mark = f"({qualifier})?({secret_level}|({'|'.join(closed)})({until})?)"
    topic = "|".join((f"({'|'.join(secret)})({topics['noun']})", *topic_words))
    traditional = note(root, "traditional")
    forms = {new: old for old, new in zip(traditional["from"], traditional["to"], strict=True)}
    # The last two characters of each word that holds no other. A cell may have them spaced out.
    every = {*secret, *closed, *topic_words}
    endings = {word[-2:] for word in every if not any(other in word for other in every - {word})}
    firsts, lasts = ({each for end in endings for each in end[at] + forms.get(end[at], "")} for at in (0, 1))
    within = (note(each, "meaning").get("within", "") for each in root.iter(f"{XS}enumeration"))
    return Words(
        closed_within=tuple(" ".join(within).split()),
        closing=re.compile(rf"([(★*]?(({'|'.join(labels)}):)?({plain_mark}|{topic})\)?[;,/、]?)+[。.]?"),
        stamp=re.compile(rf"[(（【〔\[]({'|'.join(secret)})[)）】〕\]]|({'|'.join(secret)})[★☆]"),
        topic=re.compile(f"(({topic})([;,/、]|$))+"),
        topical=frozenset(topics["concepts"].split()),
        everyday=frozenset((*topics["everyday"].split(), *topic_words)),
        lead=re.compile(f"^({heading['lead']})+"),
        heading=re.compile(f"(?!.*({heading['unless']}){heading['noun']}$).*({plain_mark}){heading['noun']}"),
        telling=re.compile(rf"[{''.join(sorted(firsts))}]\W*+[{''.join(sorted(lasts))}]"),
        headers=tuple(
            Header(
                re.compile(each.get("pattern", "")),
                frozenset({*harmless, *below[each.get("answer")], *(not_secret if each.get("levels") else ())}),
                unrelated="unrelated" in each.attrib,
                secrecy="levels" in each.attrib,
                dated="dates" in each.attrib,
            )
            for each in notes(root, "header")
        ),
        question=answers["question"],
        yes=yes,
        no=no,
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
    """Whether a cell is a secret level or a closed word, and so a mark wherever it stands."""
    if not words().telling.search(cell):
        return False
    if concept in words().topical:
        return bool(words().stamp.search(cell)) or (_is_mark(cell) and not words().topic.fullmatch(regular(cell)))
    clauses = _CLAUSE.findall(cell)
    if len(clauses) > 2:
        clauses = [each for each in clauses if each not in words().everyday]
    return _is_mark(cell) or (any(map(_is_mark, clauses)) and not any(map(_lifts, clauses)))


def _is_mark(text: str) -> bool:
    return len(text.strip()) <= _LONGEST_MARK and bool(words().closing.fullmatch(regular(text)))


def _lifts(clause: str) -> bool:
    """2010年已解密 does, but not 2030年解密, which is yet to come."""
    lifting = [word for word, meaning in vocabulary().meanings["access"].items() if meaning.name == "declassified"]
    return clause in lifting or clause.endswith(max(lifting, key=len))


def closing_among(cells: Collection[str], concept: str | None = None) -> set[str]:
    """The same for a whole column."""
    if not words().telling.search("_".join(cells)):
        return set()
    return {cell for cell in set(filter(words().telling.search, cells)) if is_closing(cell, concept)}


def closes_many(text: str) -> bool:
    """Whether a heading or a line outside the records says that they, or some of them, are secret or closed."""
    if any(_answers_closed(label, answer) for label, answer in _LABELLED.findall(text)):
        return True
    clauses = (regular(each) for each in (text, *_CLAUSE.findall(text)) if len(each) <= _LONGEST_HEADING)
    return any(_is_mark(words().lead.sub("", each)) or words().heading.fullmatch(each) for each in clauses)


def _answers_closed(label: str, answer: str) -> bool:
    """As 是否开放：否 does. Anything wordier after such a label is likely an instruction."""
    header, plain = header_about_access(label), regular(answer)
    is_answer = (plain in words().yes | words().no and plain.isalpha()) or _is_mark(answer)
    return header is not None and is_answer and plain not in header.harmless


@lru_cache(maxsize=1024)
def header_about_access(header: str) -> Header | None:
    plain = regular(header).strip("*").rpartition("@")[2]  # an attribute is named ELEMENT@NAME
    # A hint in brackets may name the answers, as in 是否开放(开放/不开放), so the name before it decides.
    readings = plain.partition("(")[0], plain
    kind = next((each for text in readings for each in words().headers if each.pattern.search(text)), None)
    return None if kind is None or kind.unrelated else kind
