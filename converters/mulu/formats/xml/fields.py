"""Walks XML of any shape, and tells which of its elements and attributes are fields."""

import re
from collections.abc import Callable, Iterator
from typing import NamedTuple

from lxml import etree

from mulu import limits
from mulu.errors import refusal
from mulu.formats.excel.strings import unescaped
from mulu.formats.xml.attributes import quoted_attribute
from mulu.formats.xml.stream import PARSER_OPTIONS, Document, ill_formed

Place = tuple[str, ...]
"""The names from the root down to an element."""
_NAMING = ("name", "Name", "NAME", "code", "key", "名称", "字段名")
_VALUING = ("value", "Value", "VALUE", "值")
_LABELS = re.compile(r"(?i)label|caption|title|alias|desc(ription)?|(cn|ch|display)_?name|中文名称?|标题")
_TYPING = re.compile(r"(?i)(data_?)?type|len(gth)?|size|width|decimals|precision|format|null(able)?|required|类型|长度")
# Inline schemas and .NET's bookkeeping describe the data; they are not part of it.
_ABOUT_DATA = re.compile(r"\{(http://www\.w3\.org/|uuid:|urn:schemas-microsoft-com:)")
_ASIDE = ("XMLSchema}schema", "}Schema", "diffgram-v1}before", "diffgram-v1}errors")


class Leaf(NamedTuple):
    name: str
    value: str
    unread: tuple[str, ...] = ()
    """What its other attributes say."""


def local(name: object) -> str:
    return unescaped(str(name).rpartition("}")[2])


def attributes(element: etree._Element) -> list[Leaf]:
    return [Leaf(local(name), value) for name, value in element.items() if not _ABOUT_DATA.match(name)]


def leaf(element: etree._Element, is_known: Callable[[str], bool]) -> Leaf | None:
    """The field that a childless element is. None if it is a row of attributes instead."""
    name, text = local(element.tag), element.text or ""
    if not element.keys():
        return Leaf(name, text)
    rest = {each.name: each.value for each in attributes(element)}
    if not rest:
        return Leaf(name, text)
    value = text if text.strip() else next((rest[key] for key in _VALUING if key in rest), text)
    if not is_known(name):
        if not value.strip() and sum(map(is_known, rest)) > 1:
            return None
        named = [rest[key] for key in _NAMING if key in rest]
        if named:
            name = next(filter(is_known, named), named[0])
            rest = {key: each for key, each in rest.items() if key not in _NAMING and not _LABELS.fullmatch(key)}
        elif not value.strip():
            return None
    unread = (
        quoted_attribute(key, each)
        for key, each in rest.items()
        if each.strip() not in ("", value) and not _describes(key, each) and not is_known(each)
    )
    return Leaf(name, value, tuple(unread))


def _describes(key: str, value: str) -> bool:
    return bool(_TYPING.fullmatch(key)) and (value.isascii() or value.endswith("型"))


def elements(document: Document) -> Iterator[tuple[Place, etree._Element]]:
    """Each element as it ends."""
    parser = etree.XMLPullParser(("start", "end"), **PARSER_OPTIONS)
    place: list[str] = []
    aside = 0
    try:
        for piece in document.pieces():
            parser.feed(piece)
            for event, element in parser.read_events():
                if event == "start":
                    place.append(local(element.tag))
                    aside += bool(aside or str(element.tag).endswith(_ASIDE))
                    if len(place) > limits.XML_DEPTH:
                        raise refusal("too-deep", limit=limits.XML_DEPTH)
                else:
                    if aside:
                        element.clear(keep_tail=True)
                    else:
                        yield tuple(place), element
                    aside -= bool(aside)
                    place.pop()
        parser.close()
    except etree.XMLSyntaxError as error:
        raise ill_formed(error) from error


def forget(element: etree._Element) -> None:
    element.clear(keep_tail=True)
    if (parent := element.getparent()) is not None:
        while element.getprevious() is not None:
            del parent[0]


def is_under(place: Place, top: Place) -> bool:
    """Whether a place is `top`, or inside it."""
    return place[: len(top)] == top
