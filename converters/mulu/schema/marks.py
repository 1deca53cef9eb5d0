"""Reads security levels and access marks by the words of xsd/shared/access.xsd, as xslt/lib/marks.xsl does."""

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
ACCESS_XSD = CORE_XSD.parent / "shared" / "access.xsd"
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
    rank: int
    """Of its level, from 0 for none to 5 for 绝密."""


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
    any_review: bool
    """Whether it is a review that may be of something else, as 复审意见 is."""


@dataclass(frozen=True)
class Words:
    closed_within: tuple[str, ...]
    closing: re.Pattern[str]
    stamp: re.Pattern[str]
    """A level as it is stamped on a document, which is a mark even within a title."""
    topical: frozenset[str]
    """The concepts in which a level may instead be what the record is about."""
    topic: re.Pattern[str]
    level: re.Pattern[str]
    lead: re.Pattern[str]
    heading: re.Pattern[str]
    telling: re.Pattern[str]
    """What every mark holds. It spares nearly all cells a closer look."""
    headers: tuple[Header, ...]
    review: re.Pattern[str]
    approving: frozenset[str]
    refusing: frozenset[str]
    """The answers that close under any header about access."""
    question: str
    yes: frozenset[str]
    no: frozenset[str]
    options: frozenset[str]
    """The issuer's choices under the rules on government information."""
    simplified: dict[int, int]


@cache
def words() -> Words:
    root = whole_xsd(ACCESS_XSD)
    levels, marks = vocabulary().meanings["security"], vocabulary().meanings["access"]
    anywhere, answers = note(root, "anywhere"), note(root, "answers")
    secret, closed = [word for word, level in levels.items() if level.secret], anywhere["words"].split()
    topics, heading = note(root, "topics"), note(root, "heading")
    labels = anywhere["labels"].split()
    yes, no = frozenset(answers["yes"].split()), frozenset(answers["no"].split())
    harmless = {word for word, level in levels.items() if not level.rank} - no
    harmless |= set(note(root, "harmless")["words"].split())
    harmless |= {word for word, mark in marks.items() if mark.name != "closed"} - yes
    below = {"yes": yes, "no": no | vocabulary().placeholders, None: frozenset()}
    not_secret = levels.keys() - secret
    secret_level = f"({'|'.join(secret)}){anywhere['term']}"
    plain_mark = f"({secret_level}|{'|'.join(closed)})"
    topic = f"({'|'.join(secret)})({topics['noun']})"
    traditional = note(root, "traditional")
    forms = dict.fromkeys(traditional["to"], "")
    for old, new in zip(traditional["from"], traditional["to"], strict=True):
        forms[new] += old
    # The last two characters of each word that holds no other. A cell may have them spaced out.
    every = {*secret, *closed}
    endings = {word[-2:] for word in every if not any(other in word for other in every - {word})}
    firsts, lasts = ({each for end in endings for each in end[at] + forms.get(end[at], "")} for at in (0, 1))
    meanings = [note(each, "meaning") for each in root.iter(f"{XS}enumeration")]
    return Words(
        closed_within=tuple(word for each in meanings for word in each.get("within", "").split()),
        closing=re.compile(rf"([(★*]?(({'|'.join(labels)}):)?({plain_mark}|{topic})\)?[;,/、]?)+[。.]?"),
        stamp=re.compile(rf"[(（【〔\[]({'|'.join(secret)})[)）】〕\]]|({'|'.join(secret)})[★☆]"),
        topic=re.compile(f"(({topic})([;,/、]|$))+"),
        topical=frozenset(topics["concepts"].split()),
        level=re.compile(f"{secret_level}|{topic}"),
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
                any_review="any" in each.attrib,
            )
            for each in notes(root, "header")
        ),
        review=re.compile(note(root, "review")["pattern"]),
        approving=frozenset(word for each in meanings for word in each.get("approving", "").split()),
        refusing=frozenset(note(root, "refusing")["words"].split()),
        question=answers["question"],
        yes=yes,
        no=no,
        options=frozenset(" ".join(note(root, "disclosure").values()).split()),
        simplified=str.maketrans(traditional["from"], traditional["to"]),
    )


def squeezed(text: str) -> str:
    """Without spaces and invisible characters, in capitals and half-width."""
    shown = (each for each in unicodedata.normalize("NFKC", text) if each.isprintable() and each != " ")
    return "".join(shown).translate(_BRACKETS).upper()


@lru_cache(maxsize=4096)
def regular(text: str) -> str:
    """A cell or header as the words are spelled: `絕 密` gives `绝密`."""
    return squeezed(text).translate(words().simplified)


@lru_cache(maxsize=1024)
def level_of(text: str) -> Meaning | None:
    """The level that a text names, or else the highest secret one in it, as in `机密★10年`. None if unreadable."""
    levels, plain = vocabulary().meanings["security"], regular(text)
    if not plain or plain in vocabulary().placeholders:
        return next(level for level in levels.values() if level.name == NO_LEVEL)
    within = (level for word, level in levels.items() if level.secret and word in plain)
    return levels.get(plain) or max(within, key=lambda level: level.rank, default=None)


def is_secret(text: str) -> bool:
    level = level_of(text)
    return level is None or level.secret


def is_declassified(text: str) -> bool:
    """Whether a level says that the record is secret no longer."""
    return not is_secret(text) and _lifts(regular(text))


def word_for_level(name: str) -> str:
    """`top-secret` gives 绝密. A level that core could not read stays unreadable."""
    return next((word for word, level in vocabulary().meanings["security"].items() if level.name == name), name)


def rank_of(text: str) -> int:
    """0 for no level and 5 for 绝密. One that cannot be read ranks as the lowest secret level."""
    level = level_of(text)
    return level.rank if level else min(each.rank for each in vocabulary().meanings["security"].values() if each.secret)


def level_words(level: Meaning) -> list[str]:
    """Its own spellings, and then those of any level of the same rank."""
    alike = {word: each for word, each in vocabulary().meanings["security"].items() if each.rank == level.rank}
    return sorted((word for word in alike if alike[word].name != NO_LEVEL), key=lambda word: alike[word] != level)


def speaks_of_secrecy(header: str, value: str) -> bool:
    """Whether a value that speaks against a record says that it is secret, and not only that it is closed."""
    kinds, level = (header_about_access(header), header_about_access(value)), level_of(value)
    return bool(level and level.secret) or any(kind and kind.secrecy for kind in kinds)


def access_of(field: Field, text: str, asks: bool = False) -> Access:
    """What one mark says. One that cannot be read is closed. `asks` says that its header asks whether it is open."""
    if not text.strip():
        return "open" if field.if_absent else "unknown"
    if own := field.type.means.get(text.strip()):
        return "open" if own == "open" else "unknown" if own == "declassified" else "closed"
    return "open" if field.type.logical and regular(text) in words().yes else access_by_word(text, asks)


def access_by_word(text: str, asks: bool) -> Access:
    """The same by the usual words alone. 是 opens only as the answer to a question."""
    word = regular(text)
    meaning = vocabulary().meanings["access"].get(word)
    if word in words().yes and not asks:
        return "closed"
    if word in words().approving or (meaning and meaning.name == "declassified"):
        return "unknown"
    return "open" if meaning and meaning.name == "open" else "closed"


@lru_cache(maxsize=64)
def access_fields(table: Table) -> tuple[Field, ...]:
    return tuple(field for field in table.fields if field.concept in ACCESS_MARKS)


def standing(table: Table, record: Mapping[str, str]) -> Standing:
    """`record` has values by field code. Where two marks differ, closed wins."""
    said = {access_of(field, record.get(field.code, "")) for field in access_fields(table)}
    levels = [table.by_code[code].usual(record.get(code, "")) for code in table.codes_of("security")]
    access: Access = "closed" if "closed" in said else "open" if "open" in said else "unknown"
    return Standing(access, any(map(is_secret, levels)), max(map(rank_of, levels), default=0))


def is_open(table: Table, record: Mapping[str, str]) -> bool:
    """Whether a record's own marks say open, and its level is not secret."""
    own = standing(table, record)
    return own.access == "open" and not own.secret


def closed_word(field: Field, header: str | None = None) -> str:
    """How this field says that a record is closed: 控制, or 否 where it or its header is a question."""
    closed = [word for word, meaning in vocabulary().meanings["access"].items() if meaning.name == "closed"]
    allowed = [word for word in field.type.words if says_closed(field.usual(word))]
    asks = field.type.logical or (not allowed and header is not None and header.strip() in vocabulary().asks_open)
    return field.if_absent or (closed[-1] if asks else (allowed or closed)[0])


def open_word(field: Field) -> str:
    """How this field says that a record is open: 开放, 是 where it is a question, or a blank where it has no word."""
    usual = [word for word, meaning in vocabulary().meanings["access"].items() if meaning.name == "open"]
    allowed = [word for word in field.type.words if field.meaning(word) == "open"]
    if field.type.logical:
        return next(word for word in usual if word in words().yes)
    return allowed[0] if allowed else "" if field.if_absent and field.type.words else usual[0]


def says_closed(text: str) -> bool:
    """Whether a mark would be closed by this text, and not merely unreadable."""
    meaning = vocabulary().meanings["access"].get(text := regular(text))
    return meaning.name == "closed" if meaning else any(part in text for part in words().closed_within)


def is_closing(cell: str, concept: str | None = None) -> bool:
    """Whether a cell is a secret level or a closed word, and so a mark wherever it stands."""
    if not words().telling.search(cell):
        return False
    if concept in words().topical:
        stamped = words().stamp.search(regular(cell))
        return bool(stamped) or (_is_mark(cell) and not words().topic.fullmatch(regular(cell)))
    clauses = [regular(each) for each in _CLAUSE.findall(cell)]
    return _is_mark(cell) or (any(map(words().level.fullmatch, clauses)) and not any(map(_lifts, clauses)))


def _is_mark(text: str) -> bool:
    return len(text.strip()) <= _LONGEST_MARK and bool(words().closing.fullmatch(regular(text)))


def _lifts(clause: str) -> bool:
    """Whether it speaks of declassification. If that is yet to come, the text is still a doubt."""
    marks = vocabulary().meanings["access"]
    return any(word in clause for word, meaning in marks.items() if meaning.name == "declassified")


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
