"""Gathers what speaks against a record's being open, beyond its own level and marks: its cautions."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import cast

from lxml import etree

from mulu.access import carried, terms, texts
from mulu.access.margins import is_mark_on_its_own
from mulu.access.texts import Weight
from mulu.findings import Remark
from mulu.formats.text.write import escaped, quoted
from mulu.formats.xml.stream import NOT_XML
from mulu.intake.batch import Batch, Caution, Place
from mulu.intake.columns import REASON_COLUMN, plain
from mulu.messages import entry
from mulu.schema import marks
from mulu.schema.common import is_common
from mulu.schema.core import CORE_NAMESPACE, MARKS, vocabulary
from mulu.schema.model import Field, Table

Found = Iterator[tuple[int, Caution]]
"""Cautions, each with the index of its record."""

_PIECES = re.compile(r"""[\s="';；,，]+""")
_MARKUP = re.compile("(?:<[^>]*>)+")
_OWN_MARKS = re.compile(f"<(?:{'|'.join(MARKS)})\\b[^<]*")
_OF_TRUE_BLANKS = ("xml.empty", "xml.order")
_NEAR = 2
"""A mark found this many columns from its own has slid there."""


def in_batch(table: Table, batch: Batch) -> Found:
    """In every cell of the records, and in what their reader could not place. Each distinct text is judged once."""
    yield from _in_fields(table, batch)
    yield from terms.still_running(table, batch)
    yield from in_columns((name, values) for name, values in batch.extras if name not in batch.dismissed)
    yield from _in_unread_columns(batch)
    for finding in batch.findings:
        if finding.record is not None and (caution := _in_finding(table, batch, finding)):
            yield finding.record, caution
    yield from _uncertain_blanks(table, batch)


def may_be_in(element: str) -> bool:
    """Whether a record of core is worth parsing for cautions."""
    return "cautions" in element or texts.touches(_MARKUP.sub(";", _OWN_MARKS.sub("", element)))


def in_core(record: etree._Element) -> list[Caution]:
    """Those that a record of core states, and those in its text: it may have been edited, or made by another tool."""
    cautions = [
        Caution(
            cast(Place, each.get("in")),
            each.get("from", ""),
            "" if each.get("blank") else each.text or "",
            doubt=bool(each.get("doubt")),
        )
        for each in record.iterfind("{*}cautions/*")
    ]
    said = {etree.QName(each).localname: each for each in record.iterchildren("{*}*")}
    for concept, element in said.items():
        if concept not in MARKS:
            cautions += (each for _, each in in_values([element.text or ""], concept, element.get("from", concept)))
    return cautions


def markup(cautions: Iterable[Caution]) -> str:
    """As core has them."""
    inner = ""
    for each in cautions:
        # The stylesheets pass over an element with no text.
        rest = f">{escaped(each.value)}" if each.value else ' blank="true">?'
        doubt = ' doubt="true"' if each.doubt else ""
        inner += f'<caution in="{each.place}" from={quoted(each.name)}{doubt}{rest}</caution>'
    return NOT_XML.sub("\ufffd", f'<cautions xmlns="{CORE_NAMESPACE}">{inner}</cautions>')


def in_values(values: Sequence[str], concept: str | None, name: str, place: Place = "field") -> Found:
    """In a column of one concept. Every word of a remark counts, but of a title only what stands apart."""
    judged = texts.stated("judged")
    if concept == "disclosure":
        yield from _weighed(values, _weight_of_option, place, name)
    elif concept in judged["remarks"].split():
        if texts.touches(";".join(set(values))):
            yield from _weighed(values, texts.weight_of, place, name)
    else:
        found = {value: [Caution(place, name, value.strip())] for value in marks.closing_among(values, concept)}
        if concept in judged["prose"].split():
            for value in texts.with_asides(values) - found.keys():
                found[value] = [Caution(place, name, text.strip(), True) for text in texts.doubts_in_prose(value)]
        if found:
            yield from ((index, each) for index, value in enumerate(values) for each in found.get(value, ()))


def in_columns(columns: Iterable[tuple[str, Sequence[str]]]) -> Found:
    """In columns that are no field. They count as remarks, unless their header says that they name something."""
    for name, values in columns:
        yield from _under(name, values, "column", name)


def _under(header: str, values: Sequence[str], place: Place, name: str) -> Found:
    if marks.header_about_access(header):
        return _weighed(values, partial(texts.weight_under, header), place, name)
    return in_values(values, texts.concept_under(header), name, place)


def asks_about_access(field: Field) -> bool:
    """Whether it has no concept, and a label such as 是否涉密."""
    return not field.concept and bool(marks.header_about_access(field.label.zh))


def _weighed(values: Sequence[str], weigh: Callable[[str], Weight], place: Place, name: str) -> Found:
    weights = {value: weigh(value) for value in set(values) if value.strip()}
    found = {
        value: Caution(place, name, value.strip(), weight == "doubt")
        for value, weight in weights.items()
        if weight != "harmless"
    }
    if found:
        yield from ((index, found[value]) for index, value in enumerate(values) if value in found)


def _in_fields(table: Table, batch: Batch) -> Found:
    near = _neighbours(table, batch, marks.ACCESS_MARKS)
    own_marks = [batch.columns[field.code] for field in marks.access_fields(table)]
    for field in table.fields:
        values, name = batch.columns[field.code], batch.headers.get(field.code, "")
        if not any(values):
            continue
        # Under an archive's own header, 不公开 need not be the issuer's choice that the standards mean.
        own_option = is_common(table) and field.concept == "disclosure" and name.strip() != field.label.zh
        if field.concept in MARKS:
            yield from _under_misleading_header(field, name, values)
        elif (own_option or marks.words().question in name) and marks.header_about_access(name):
            yield from _weighed(values, partial(texts.weight_under, name), "field", field.code)
        else:
            if field.concept:
                yield from in_values(values, field.concept, field.code)
            else:
                # Only its label says what it holds, since most containers head it with its code.
                yield from _under(field.label.zh, values, "field", field.code)
            if field.code in near:
                found = _weighed(values, _weight_beside_mark, "field", field.code)
                yield from ((index, each) for index, each in found if not any(mark[index] for mark in own_marks))


def has_slid(table: Table, batch: Batch, caution: Caution) -> bool:
    """Whether it is a mark so near to a mark's column that the row has probably shifted."""
    if caution.name in table.codes_of("secrecy-term") and not marks.is_closing(caution.value):
        return False  # a term that is still running stands where it belongs
    return caution.place == "field" and not caution.doubt and caution.name in _neighbours(table, batch, MARKS)


def _neighbours(table: Table, batch: Batch, concepts: Sequence[str]) -> set[str]:
    order = list(batch.headers or table.by_code)
    own = [position for position, code in enumerate(order) if table.by_code[code].concept in concepts]
    near = {code for position in own for code in order[max(0, position - _NEAR) : position + _NEAR + 1]}
    return {code for code in near if not asks_about_access(table.by_code[code])}


def _weight_of_option(value: str) -> Weight:
    """The issuer's choice under the rules on government information says nothing of access."""
    if value.strip() in marks.words().options:
        return "harmless"
    return "mark" if marks.says_closed(value) else texts.weight_of(value)


def _weight_beside_mark(value: str) -> Weight:
    """A word such as 否 is a mark only in or beside a mark's column."""
    meaning = vocabulary().meanings["access"].get(value.strip())
    return "mark" if meaning and meaning.name == "closed" else "harmless"


def _under_misleading_header(field: Field, name: str, values: Sequence[str]) -> Found:
    """In a field of yes or no, yes means open. Under 控制标识 it may as well mean controlled."""
    if field.type.logical and (header := marks.header_about_access(name)):
        yes = marks.words().yes - header.harmless
        yield from _weighed(
            values, lambda value: "mark" if marks.squeezed(value) in yes else "harmless", "column", name
        )


def _in_unread_columns(batch: Batch) -> Found:
    for name, values in batch.unread:
        if plain(name) == REASON_COLUMN:
            yield from ((index, each) for index, note in enumerate(values) if note for each in carried.in_note(note))
        elif name not in batch.dismissed:
            yield from in_values(values, None, name, "margin")


def _weight_of_stray(text: str) -> Weight:
    """Of a comment, an attribute, or a cell outside the columns."""
    is_mark = marks.closing_among(_PIECES.split(text)) and texts.is_doubtful(text)
    return "mark" if is_mark else texts.weight_of(text)


def loose_marks(batch: Batch) -> dict[int, str]:
    """By line, the marks between the records of an XML file, which belong to none of them."""
    lost = (each for each in batch.findings if each.record is None and entry(each.rule).get("lost"))
    texts_by_line = {each.row or 1: each.value for each in lost if each.value}
    marked = {line: text for line, text in texts_by_line.items() if _weight_of_stray(text) == "mark"}
    return marked | batch.loose_marks


def _in_finding(table: Table, batch: Batch, finding: Remark) -> Caution | None:
    """In what the reader says of one cell: that it could not be read, or that other text goes with it."""
    name, value, rule = finding.field or "", (finding.value or "").strip(), entry(finding.rule)
    if name in batch.dismissed or finding.rule == "cell.merged":
        return None
    field = table.by_code.get(name)
    concept, header = (field.concept, field.label.zh) if field else (None, name)
    is_mark = concept in (*MARKS, "secrecy-term") if field else bool(marks.header_about_access(name))
    is_mark = is_mark or bool(field and asks_about_access(field))
    weight: Weight = "harmless"
    if rule.get("unknown"):
        may_repeat_mark = finding.rule == "cell.ditto" and (concept or texts.concept_under(header)) == "note"
        if is_mark or may_repeat_mark:
            weight = "doubt" if finding.rule in ("cell.null", "cell.ditto") and value else "mark"
        elif finding.rule == "cell.struck" and marks.is_closing(value):
            weight = "doubt"
    elif not rule.get("lost"):
        # A mark that could not be read at all leaves a blank, which must not pass for none.
        holds_mark = concept in MARKS or bool(field and asks_about_access(field))
        failed = holds_mark and finding.rule not in _OF_TRUE_BLANKS and finding.severity != "note"
        weight = "mark" if failed and not batch.columns[name][finding.record or 0].strip() else "harmless"
    elif is_mark and not value:
        weight = "mark"
    elif is_mark:
        weight = max(texts.weight_under(header, value), _weight_of_stray(value), key=texts.WEIGHTS.index)
    else:
        weight = _weight_beside_mark(value) if name.startswith("#") else "harmless"
        weight = "mark" if is_mark_on_its_own(value) else max(weight, _weight_of_stray(value), key=texts.WEIGHTS.index)
    return None if weight == "harmless" else Caution("margin", name, value, weight == "doubt")


def _uncertain_blanks(table: Table, batch: Batch) -> Found:
    """A blank means open only in a file that is certainly of its table, and not under a header that asks."""
    for field in table.fields:
        if field.if_absent and field.code in batch.headers:
            name = batch.headers[field.code]
            header = marks.header_about_access(name)
            if not batch.certain or marks.words().question in name or (header and marks.words().yes <= header.harmless):
                caution = Caution("file", field.code, "")
                values = batch.columns[field.code]
                yield from ((index, caution) for index, value in enumerate(values) if not value.strip())
