"""Reads any flat XML of rows and fields: fields as elements, as attributes, or as <field name="...">."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

from lxml import etree

from mulu import limits
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.formats.excel.strings import unescaped
from mulu.formats.sheet import Chunk, Column, Row, Sheet, blocks
from mulu.formats.xml.stream import PARSER_OPTIONS, Document, ill_formed

Place = tuple[str, ...]
_NAMING = ("name", "Name", "NAME", "code", "key", "名称", "字段名")
_VALUING = ("value", "Value", "VALUE", "值")
# Inline schemas and .NET's bookkeeping describe the data; they are not part of it.
_ABOUT_DATA = re.compile(r"\{(http://www\.w3\.org/|uuid:|urn:schemas-microsoft-com:)")


def _local(name: object) -> str:
    return unescaped(str(name).rpartition("}")[2])


def _attributes(element: etree._Element) -> list[tuple[str, str]]:
    return [(_local(name), value) for name, value in element.items() if not _ABOUT_DATA.match(name)]


def _leaf(element: etree._Element, is_known: Callable[[str], bool]) -> tuple[str, str] | None:
    """The field that a childless element is. None if it is a row of attributes instead."""
    name, text, attributes = _local(element.tag), element.text or "", dict(_attributes(element))
    if not attributes:
        return name, text
    value = text or next((attributes[key] for key in _VALUING if key in attributes), "")
    if is_known(name):
        return name, value
    if len(attributes) > 1 and not value and sum(map(is_known, attributes)) > 1:
        return None
    named = [attributes[key] for key in _NAMING if key in attributes]
    if named:
        return next(filter(is_known, named), named[0]), value
    return (name, value) if value else None


def _elements(document: Document) -> Iterator[tuple[Place, etree._Element]]:
    """Each element as it ends, with the names from the root down to it."""
    parser = etree.XMLPullParser(("start", "end"), **PARSER_OPTIONS)
    place: list[str] = []
    aside = 0
    try:
        for piece in document.pieces():
            parser.feed(piece)
            for event, element in parser.read_events():
                if event == "start":
                    place.append(_local(element.tag))
                    aside += bool(aside or str(element.tag).endswith(("XMLSchema}schema", "}Schema")))
                    if len(place) > limits.XML_DEPTH:
                        raise refusal("too-deep", limit=limits.XML_DEPTH)
                else:
                    if not aside:
                        yield tuple(place), element
                    aside -= bool(aside)
                    place.pop()
        parser.close()
    except etree.XMLSyntaxError as error:
        raise ill_formed(error) from error


def _forget(element: etree._Element) -> None:
    element.clear(keep_tail=True)
    if (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]


@dataclass
class _Survey:
    """For each place in the document, how many elements stand there and which fields they hold."""

    elements: Counter[Place] = field(default_factory=Counter)
    fields: dict[Place, dict[str, int]] = field(default_factory=dict)

    def add(self, place: Place, name: str, value: str) -> None:
        names = self.fields.setdefault(place, {})
        names[name] = names.get(name, 0) + bool(value.strip())
        if len(names) > limits.COLUMNS or len(self.fields) > limits.COLUMNS:
            raise refusal("too-many-columns", row=1, limit=limits.COLUMNS)


def _survey(document: Document, is_known: Callable[[str], bool]) -> _Survey:
    survey = _Survey()
    for place, element in _elements(document):
        leaf = None if len(element) or len(place) == 1 else _leaf(element, is_known)
        if leaf:
            survey.add(place[:-1], *leaf)
        else:
            survey.elements[place] += 1
            for name, value in _attributes(element):
                survey.add(place, name, value)
        _forget(element)
    return survey


def _row(record: etree._Element, columns: dict[str, int], is_known: Callable[[str], bool]) -> Row:
    values = [""] * len(columns)
    faults: list[tuple[int | None, Remark]] = []
    for element in record.iter():
        leaf = None if len(element) or element is record else _leaf(element, is_known)
        for name, value in [leaf] if leaf else _attributes(element):
            if (column := columns.get(name)) is None or not value.strip():
                continue
            if values[column]:
                value = f"{values[column]};{value}"
                faults.append((column, found("xml.repeated", value=value)))
            values[column] = value
        loose = ("" if leaf else element.text or "") + ("" if element is record else element.tail or "")
        if loose.strip():
            faults.append((None, found("cell.stray", value=loose.strip())))
    return record.sourceline or 0, values, faults


def flat_sheet(reopen: Callable[[], Document], encoding: str, is_known: Callable[[str], bool]) -> Sheet:
    survey = _survey(reopen(), is_known)
    if not survey.fields:
        raise refusal("xml-no-rows")

    def within(place: Place) -> list[Place]:
        return [other for other in survey.fields if other[: len(place)] == place]

    def merit(place: Place) -> tuple[int, int]:
        return sum(map(is_known, survey.fields[place])), sum(survey.fields[place].values())

    rows_at = max(survey.fields, key=merit)
    # Fields may come in groups, one of each to a record; the record is then the element around them.
    while len(rows_at) > 2 and survey.elements[rows_at[:-1]] == survey.elements[rows_at]:
        beside = set(within(rows_at[:-1])) - set(within(rows_at))
        if survey.elements[rows_at] == 1 and not any(merit(place)[0] for place in beside):
            break
        rows_at = rows_at[:-1]
    names = list(dict.fromkeys(name for place in within(rows_at) for name in survey.fields[place]))
    columns = {name: index for index, name in enumerate(names)}
    outside = [place for place in survey.fields if place not in within(rows_at) and any(survey.fields[place].values())]
    findings = [
        found("xml.outside", place="/".join(place), names=list(survey.fields[place])[:8], rows="/".join(rows_at))
        for place in outside
    ]
    for finding, place in zip(findings, outside, strict=True):
        finding.severity = "warning" if merit(place)[0] else finding.severity

    def rows(sheet: Sheet) -> Iterator[Row]:
        seen = 0
        for place, element in _elements(reopen()):
            if place == rows_at:
                seen += 1
                sheet.progress = seen / max(seen, survey.elements[rows_at])
                yield _row(element, columns, is_known)
            if place[: len(rows_at)] != rows_at or place == rows_at:
                _forget(element)

    def chunks(sheet: Sheet) -> Iterator[Chunk]:
        return blocks(rows(sheet))

    return Sheet("xml", encoding, chunks, columns=list(map(Column, names)), findings=findings)
