"""What a cell of an HTML table says: its text, and whatever else a person would see in it."""

import re
from collections.abc import Callable, Container
from dataclasses import dataclass, field
from functools import lru_cache

from lxml import etree

from mulu.formats.html.spans import Cell
from mulu.formats.text.guards import without_formula
from mulu.formats.xml.attributes import count, quoted_attribute

_BREAK = "\ufdd0"
_BLOCKS = frozenset(("br", "p", "div", "li", "tr"))
_PICTURES = frozenset(("img", "svg", "canvas", "object", "embed", "iframe", "video", "audio"))
_LAYOUT = re.compile(r"(col|row)span|style|face|v?align|width|height|href|src|on\w+|x:(num|fmla)|sdnum|sdval")
_CAPTIONS = ("title", "alt", "aria-label")
_STATE = re.compile(r"secre|classified|confiden|restrict|clos|access|(?<![a-z])lock|(?<![a-z])check(ed)?(?![a-z])")
_ICON = re.compile(r"icon|\bfa-")
_LONGEST_CHOICE = 8
"""More text than this beside a check box is a value, not the box's label."""


def _flowed(text: str) -> str:
    if text.isprintable():
        return text.strip(" ")
    flowed = re.sub(r" *[\t\r\n][ \t\r\n]*", " ", text).strip(f" \xa0{_BREAK}")
    return re.sub(f" ?{_BREAK} ?", "\n", flowed)


@dataclass
class _Box:
    """A check box or radio button, with the text that follows it."""

    kind: str
    checked: bool
    label: list[str] = field(default_factory=list)

    def __str__(self) -> str:
        return f"<{self.kind}{' checked' * self.checked}>{_flowed(''.join(self.label))}"


@dataclass
class _Content:
    lead: list[str] = field(default_factory=list)
    boxes: list[_Box] = field(default_factory=list)
    unread: list[str] = field(default_factory=list)
    struck: list[str] = field(default_factory=list)

    def write(self, text: str | None, struck: bool = False) -> None:
        (self.struck if struck else self.boxes[-1].label if self.boxes else self.lead).append(text or "")

    def settle(self) -> str:
        """The text. The label of a box that is not ticked is no value."""
        lead = _flowed("".join(self.lead))
        if not self.boxes:
            return lead
        ticked = [_flowed("".join(box.label)) for box in self.boxes if box.checked]
        if not lead and len(ticked) == 1 and ticked[0]:
            return ticked[0]
        whole = _flowed("".join(self.lead + self.boxes[0].label))
        if len(self.boxes) == 1 and len(whole) > _LONGEST_CHOICE:
            self.unread.append(str(_Box(self.boxes[0].kind, self.boxes[0].checked)))
            return whole
        self.unread.append(lead + " ".join(map(str, self.boxes)))
        return ""


class CellReader:
    def __init__(self, is_known: Callable[[str], bool], struck: Container[etree._Element]) -> None:
        self._struck = struck
        self.apart: Container[etree._Element] = ()
        """Nested tables that are read by themselves."""
        self._is_known = is_known
        self._is_telling = lru_cache(maxsize=4096)(self._tells)

    def cell(self, element: etree._Element) -> Cell:
        struck = ""
        if len(element) or element in self._struck:
            content = _Content()
            self._read_children(element, content)
            text, unread, struck = content.settle(), content.unread, _flowed("".join(content.struck))
        else:
            text, unread = without_formula(_flowed(element.text or "")), []
            if not element.keys():
                return Cell(text)
        unread = [each for each in unread + self.attributes(element, text) if each not in text]
        return Cell(text, unread, count(element.get("colspan"), 1) or 1, count(element.get("rowspan"), 1), struck)

    def attributes(self, element: etree._Element, text: str) -> list[str]:
        """Those that say more than the text does."""
        return [
            quoted_attribute(name, value)
            for name, value in element.items()
            if self._is_telling(name, value, not text)
            and "".join(value.lstrip("'").split()) not in "".join(text.split())
        ]

    def _tells(self, name: str, value: str, is_blank: bool) -> bool:
        if _LAYOUT.fullmatch(name) or self._is_known(value):
            return False
        if name in _CAPTIONS or not value.isascii() or _STATE.search(f"{name} {value}".lower()):
            return True
        own = name.removeprefix("data-")
        if name == "class":
            return is_blank and bool(_ICON.search(value))
        return (is_blank and own in ("value", "val", "text", "x:str")) or (own != "id" and self._is_known(own))

    def _read_children(self, element: etree._Element, content: _Content) -> None:
        content.write(element.text, element in self._struck)
        for child in element:
            self._read(child, content)
            content.write(child.tail, element in self._struck)

    def _read(self, element: etree._Element, content: _Content) -> None:
        tag = element.tag
        if tag == "input":
            _read_input(element, content)
        elif tag == "select":
            _read_select(element, content)
        elif tag in _PICTURES or tag == "v:imagedata":
            content.unread.append(_picture(element))
        elif element in self.apart:
            content.unread.append("<table>")
        else:
            content.write(_BREAK if tag in _BLOCKS else "\t" if tag in ("td", "th") else "")
            if element.keys():
                content.unread += self.attributes(element, _text_of(element))
            self._read_children(element, content)


def _text_of(element: etree._Element) -> str:
    return _flowed("".join(element.itertext()))


def _picture(element: etree._Element) -> str:
    source = element.get("src", "")[:80]
    caption = next(filter(None, map(element.get, _CAPTIONS)), None)
    return caption or (f'<{element.tag!s} src="{source}">' if source else f"<{element.tag!s}>")


def _read_input(element: etree._Element, content: _Content) -> None:
    kind, value = element.get("type", "text").lower(), element.get("value", "")
    if kind in ("checkbox", "radio"):
        content.boxes.append(_Box(kind, "checked" in element.attrib))
    elif kind == "image":
        content.unread.append(_picture(element))
    elif kind not in ("hidden", "password", "button", "submit", "reset"):
        content.write(value)
    elif value:
        content.unread.append(value)


def _read_select(element: etree._Element, content: _Content) -> None:
    options = list(element.iter("option"))
    chosen = [each for each in options if "selected" in each.attrib] or options
    texts = [_text_of(each) or each.get("label") or each.get("value", "") for each in chosen]
    if len(texts) == 1:
        content.write(texts[0])
    else:
        # With nothing selected, a script may have set the choice. The first option is only a default.
        content.unread.append(f"<select>{' '.join(filter(None, texts))}")
