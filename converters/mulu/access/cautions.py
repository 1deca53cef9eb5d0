"""Gathers what speaks against a record's being open, beyond its own level and marks. xslt/lib/access.xsl decides."""

import datetime
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import cast

from lxml import etree

from mulu.formats.text.write import escaped, quoted
from mulu.formats.xml.stream import NOT_XML
from mulu.intake.batch import Batch, Caution, Cautions, Place
from mulu.intake.columns import REASON_COLUMN, plain
from mulu.messages import entry
from mulu.schema import marks
from mulu.schema.common import is_common
from mulu.schema.core import CORE_NAMESPACE, MARKS, vocabulary
from mulu.schema.model import Field, Table
from mulu.values.dates import read_date

_PIECES = re.compile(r"""[\s="';；,，]+""")
_BRACKETED = re.compile(r"[()（）【】\[\]]")
CLOSED_NOTE = "【不开放】"
"""Starts mulu's note on a closed record, in a copy that has no other place to say so."""
_OF_TRUE_BLANKS = ("xml.empty", "xml.order")
_NEAR = 2
"""A mark found this many columns from its own has slid there."""


_Found = Iterator[tuple[int, Caution]]


def gather(table: Table, batch: Batch) -> Cautions:
    cautions: Cautions = {}
    for index, caution in (
        *_in_fields(table, batch),
        *_in_other_columns(batch),
        *_in_unread_columns(batch),
        *_in_margins(table, batch),
        *_uncertain_blanks(table, batch),
    ):
        if caution not in cautions.setdefault(index, []):
            cautions[index].append(caution)
    return cautions


def in_core(record: etree._Element) -> list[Caution]:
    """Those that a record of core states, and those in its text: it may have been edited, or made by another tool."""
    cautions = [
        Caution(cast(Place, each.get("in")), each.get("from", ""), "" if each.get("blank") else each.text or "")
        for each in record.iterfind("{*}cautions/*")
    ]
    for element in record.iterchildren("{*}*"):
        concept, text = etree.QName(element).localname, (element.text or "").strip()
        closes = _is_no_disclosure_option(text) if concept == "disclosure" else marks.is_closing(text, concept)
        if closes and concept not in MARKS:
            cautions.append(Caution("field", element.get("from", concept), text))
    return list(dict.fromkeys(cautions))


def markup(cautions: Iterable[Caution]) -> str:
    inner = ""
    for each in cautions:
        # The stylesheets pass over an element with no text.
        rest = f">{escaped(each.value)}" if each.value else ' blank="true">?'
        inner += f'<caution in="{each.place}" from={quoted(each.name)}{rest}</caution>'
    return NOT_XML.sub("\ufffd", f'<cautions xmlns="{CORE_NAMESPACE}">{inner}</cautions>')


def has_slid(table: Table, batch: Batch, caution: Caution) -> bool:
    """Whether it stands so near to a mark's column that the row has probably shifted."""
    return caution.place == "field" and caution.name in _neighbours(table, batch, MARKS)


def _neighbours(table: Table, batch: Batch, concepts: Sequence[str]) -> set[str]:
    order = list(batch.headers or table.by_code)
    own = [position for position, code in enumerate(order) if table.by_code[code].concept in concepts]
    return {code for position in own for code in order[max(0, position - _NEAR) : position + _NEAR + 1]}


def _where(values: Sequence[str], test: Callable[[str], bool], place: Place, name: str) -> _Found:
    if hits := {value: Caution(place, name, value.strip()) for value in set(values) if value.strip() and test(value)}:
        yield from ((index, hits[value]) for index, value in enumerate(values) if value in hits)


def _wholly_marks(values: Sequence[str], place: Place, name: str, concept: str | None = None) -> _Found:
    if closing := marks.closing_among(values, concept):
        above = ""
        for index, value in enumerate(values):
            above = above if value.strip() in vocabulary().dittos else value
            if above in closing:
                yield index, Caution(place, name, value.strip())


@lru_cache(maxsize=4096)
def _is_harmful(header: marks.Header, value: str) -> bool:
    if header.dated and (date := read_date(marks.squeezed(value))):
        return tuple(part or 99 for part in date) > datetime.date.today().timetuple()[:3]
    return marks.regular(value) not in header.harmless


def _in_fields(table: Table, batch: Batch) -> _Found:
    near = _neighbours(table, batch, marks.ACCESS_MARKS)
    own_marks = [batch.columns[field.code] for field in marks.access_fields(table)]
    for field in table.fields:
        values, name = batch.columns[field.code], batch.headers.get(field.code, "")
        # Under an archive's own header, 不公开 need not be the issuer's choice that the standards mean.
        own_option = is_common(table) and field.concept == "disclosure" and name.strip() != field.label.zh
        header = marks.header_about_access(name) if own_option or marks.words().question in name else None
        if field.concept in MARKS:
            yield from _under_misleading_header(field, name, values)
        elif header:
            yield from _where(values, partial(_is_harmful, header), "field", field.code)
        elif field.concept == "secrecy-term" and is_common(table) and (about := marks.header_about_access(name)):
            # Beside a level, the level decides.
            found = _where(values, partial(_is_harmful, about), "field", field.code)
            yield from ((index, each) for index, each in found if not batch.columns["security"][index].strip())
        elif field.concept == "disclosure":
            yield from _where(values, _is_no_disclosure_option, "field", field.code)
        else:
            yield from _wholly_marks(values, "field", field.code, field.concept)
            if field.code in near:
                found = _where(values, _is_closed_mark, "field", field.code)
                yield from ((index, each) for index, each in found if not any(mark[index] for mark in own_marks))


def _is_no_disclosure_option(value: str) -> bool:
    return value.strip() != marks.words().withheld and (marks.is_closing(value) or marks.says_closed(value))


def _is_closed_mark(value: str) -> bool:
    """A word such as 否, which is a mark only in or beside a mark's column."""
    meaning = vocabulary().meanings["access"].get(value.strip())
    return meaning is not None and meaning.name == "closed"


def _under_misleading_header(field: Field, name: str, values: Sequence[str]) -> _Found:
    """In a field of yes or no, yes means open. Under 控制标识 it may as well mean controlled."""
    header = marks.header_about_access(name) if field.type.logical else None
    if header:
        doubtful = marks.words().yes - header.harmless
        yield from _where(values, lambda value: marks.squeezed(value) in doubtful, "column", name.strip())


def _in_other_columns(batch: Batch) -> _Found:
    for name, values in batch.extras:
        if name in batch.dismissed:
            continue
        if header := marks.header_about_access(name):
            yield from _where(values, partial(_is_harmful, header), "column", name)
        else:
            yield from _wholly_marks(values, "column", name)


def _in_unread_columns(batch: Batch) -> _Found:
    for name, values in batch.unread:
        if plain(name) == REASON_COLUMN:
            noted = (index for index, value in enumerate(values) if value.startswith(CLOSED_NOTE))
            yield from ((index, Caution("margin", name, CLOSED_NOTE)) for index in noted)
        elif name not in batch.dismissed:
            yield from _wholly_marks(values, "margin", name)


def _holds_mark(text: str) -> bool:
    return bool(marks.closing_among((text, *_PIECES.split(text))))


def loose_marks(batch: Batch) -> dict[int, str]:
    """By line, the marks that belong to no record: the reader's, and those in what it reported as lost."""
    lost = (each for each in batch.findings if each.record is None and entry(each.rule).get("lost"))
    return {each.row or 1: each.value for each in lost if each.value and _holds_mark(each.value)} | batch.loose_marks


def _in_margins(table: Table, batch: Batch) -> _Found:
    # A label may have its answer in the next cell.
    answered = (label + answer for label, answer in pairwise(batch.banner) if label.rstrip().endswith((":", "：")))
    for text in (*batch.banner, *answered, *loose_marks(batch).values()):
        if _holds_mark(text) or any(map(marks.closes_many, (text, *_BRACKETED.split(text)))):
            yield from ((index, Caution("margin", "", text.strip())) for index in range(len(batch)))
    for finding in batch.findings:
        name, value, index = finding.field or "", (finding.value or "").strip(), finding.record
        if index is None or name in batch.dismissed or finding.rule == "cell.merged":
            continue
        field = table.by_code.get(name)
        header = marks.header_about_access(name)
        if not entry(finding.rule).get("lost"):
            # A mark that could not be read at all leaves a blank, which must not pass for none.
            is_mark = field is not None and field.concept in MARKS and finding.rule not in _OF_TRUE_BLANKS
            harmful = is_mark and finding.severity != "note" and not batch.columns[name][index].strip()
        elif field and field.concept in MARKS:
            harmful = not value or (marks.is_secret(value) and value != marks.open_word())
        elif header and not field:
            harmful = not value or _is_harmful(header, value)
        else:
            harmful = _holds_mark(value) or (not field and _is_closed_mark(value) and name.startswith("#"))
        if harmful:
            yield index, Caution("margin", name, value)


def _uncertain_blanks(table: Table, batch: Batch) -> _Found:
    """A blank means open only in a file that is certainly of its table, and not under a header that asks."""
    for field in table.fields:
        if field.if_absent and field.code in batch.headers:
            name = batch.headers[field.code]
            header = marks.header_about_access(name)
            if not batch.certain or marks.words().question in name or (header and marks.words().yes <= header.harmless):
                caution = Caution("file", field.code, "")
                values = batch.columns[field.code]
                yield from ((index, caution) for index, value in enumerate(values) if not value.strip())
