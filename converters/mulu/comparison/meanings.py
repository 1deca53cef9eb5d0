"""What a record says, in a form in which two spellings of one meaning are equal."""

import hashlib
import marshal
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from lxml import etree

from mulu.checks.departments import initials
from mulu.conversion.as_core import CoreBatch, concept_of, written
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.marks import NO_LEVEL, squeezed

OTHER = "+"
"""Starts the name of a column that is no concept of core."""
CAUTIONS = "cautions"
_HALF_WIDTH = {code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)}
_WIDE = re.compile("[！-～]")
_PADDING = re.compile("(?<![0-9])0+(?=[0-9])")
_LAST_NUMBER = re.compile("[0-9]+$")

Value = tuple[str, str, str]
"""What it means, its field, and how it is written: ("permanent", "保管期限", "Y")."""
Values = dict[str, Value]
"""By concept."""


class Record(NamedTuple):
    """As it is stored. Two records with one `spelling`, or else with one `place` and `department`, have one 档号."""

    row: int
    code: str
    spelling: str
    place: str
    department: str
    digest: bytes
    packed: bytes
    """Its Values."""


@dataclass(frozen=True)
class Reading:
    """How one side of a comparison is read. Called with a batch, it gives the records."""

    across: bool
    """Whether the other side is another table, which spells a department its own way."""
    by_page: bool
    """Whether an item is known by its first page, even where its 档号 ends in its number."""
    recodings: Mapping[str, Mapping[str, str]]
    """By concept, what the other side has in place of a value."""

    def __call__(self, batch: CoreBatch) -> list[Record]:
        return [self._record(batch, index) for index in range(len(batch.lines))]

    def _record(self, batch: CoreBatch, index: int) -> Record:
        values: Values = {}
        reference = None
        for element in batch.records[index].iterchildren("{*}*"):
            concept, field = concept_of(element), element.get("from", "")
            if concept == "reference":
                reference = element
            elif concept == CAUTIONS:
                if against := [each for each in element if each.get("in") != "file"]:
                    values[concept] = "", against[0].get("from", ""), against[0].text or ""
            else:
                cell = batch.cells[field][index] if field in batch.cells else ""
                meaning = self._meaning(concept, element)
                if concept in values:
                    meaning = f"{values[concept][0]}\n{meaning}"
                values[concept] = meaning, field or concept, cell or written(element)
        for name, text in batch.others.get(index, {}).items():
            values[OTHER + name] = _plain(text), name, text
        said = sorted((concept, each[0]) for concept, each in values.items() if each[0] or concept == CAUTIONS)
        digest = hashlib.blake2b(ascii(said).encode(), digest_size=16).digest()
        code = "" if reference is None else reference.get("written", "")
        if reference is None or not code:
            return Record(batch.lines[index], "", f"#{digest.hex()}", "", "", digest, marshal.dumps(values))
        return Record(batch.lines[index], code, *self._keys(reference, code, values), digest, marshal.dumps(values))

    def _meaning(self, concept: str, element: etree._Element) -> str:
        text = element.text or ""
        if concept in self.recodings and (new := self.recodings[concept].get(written(element))) is not None:
            word = vocabulary().meanings.get(concept, {}).get(new)
            return word.name if word else _plain(new).lstrip("0" if text != written(element) else "")
        if text == "unread" and "written" in element.attrib:
            return f"unread {squeezed(written(element))}"
        if concept in MARKS:
            return _mark(concept, element)
        known = vocabulary().concepts.get(concept)
        if known and known.is_date:
            return _date(element)
        if known and known.is_list:
            spelled = squeezed if concept == "document-numbers" else _plain
            return "\n".join([*(spelled(each.text or "") for each in element), *["…"] * ("more" in element.attrib)])
        if concept == "page" and not written(element).isdecimal():
            return _bare(written(element))
        return _plain(text or element.get("code", ""))

    def _keys(self, reference: etree._Element, code: str, values: Values) -> tuple[str, str, str]:
        """The spelling, the place and the department of a 档号."""

        def column(concept: str) -> str:
            return values[concept][0] if concept in values else ""

        parts: dict[str, str] = {}
        for element in reference:
            concept = concept_of(element)
            meaning = self._meaning(concept, element)
            if meaning.startswith("unread"):
                meaning = column(concept) or meaning
            parts[concept] = parts.get(concept, "") + _bare(meaning)
        spelling = _bare(code)
        if self.by_page and "item" in parts and (page := column("page").partition("-")[0]):
            parts["item"], spelling = page, _LAST_NUMBER.sub("", spelling) + page
        department = parts.pop("department", "")
        if self.across:
            department = _fullest_letters(department, column("department"))
        last = "-".join(filter(None, (parts.pop("page", ""), parts.pop("item", ""))))
        return spelling, repr((sorted(parts.items()), last)) if parts else "", department


def _plain(text: str) -> str:
    return " ".join((text.translate(_HALF_WIDTH) if _WIDE.search(text) else text).split())


def _bare(code: str) -> str:
    """Without spaces, width, case and padding."""
    return _PADDING.sub("", code.upper().replace(" ", "") if code.isascii() else squeezed(code))


def _mark(concept: str, element: etree._Element) -> str:
    """Core's word, and after a space whatever more the source said, as in 机密★10年 or 延期开放."""
    word, text = element.text or "", squeezed(element.get("written", ""))
    if word == NO_LEVEL:
        return ""
    says_more = "inexact" in element.attrib if concept == "security" else word == "closed"
    usual = vocabulary().meanings["security" if concept == "security" else "access"]
    return f"{word} {text}" if says_more and text and text not in usual else word


def _date(element: etree._Element) -> str:
    if "unread" in element.attrib:
        return _plain(written(element))
    digits = "-".join(element.get(part, "").lstrip("0") for part in ("year", "month", "day"))
    return f"[{digits}]" if element.get("inferred") in ("true", "1") else digits


def _fullest_letters(in_code: str, in_column: str) -> str:
    """BGS, for the letters BG beside the name 办公室."""
    own, other = (each if each.isascii() else initials(each) for each in (in_code, in_column))
    return other if other.startswith(own) else own
