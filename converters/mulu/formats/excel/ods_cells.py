"""A cell of an OpenDocument sheet. The file holds both its value and the text that it was shown as."""

import datetime
import re
from dataclasses import dataclass, field

from lxml import etree

from mulu import limits
from mulu.findings import found
from mulu.formats.excel.shown import (
    Shown,
    damaged,
    formula_result,
    hiding,
    invisible,
    moment_shown,
    number_shown,
    text_shown,
)
from mulu.formats.excel.struck import has_marks, mark, without_struck

OFFICE, TABLE, TEXT, STYLE, NUMBER, DRAW, FORM = (
    f"{{urn:oasis:names:tc:opendocument:xmlns:{name}:1.0}}"
    for name in ("office", "table", "text", "style", "datastyle", "drawing", "form")
)
STYLE_TAGS = (f"{STYLE}style", f"{NUMBER}date-style", f"{NUMBER}number-style")
_DATE_CODES = {
    "year": "y",
    "month": "m",
    "day": "d",
    "hours": "h",
    "minutes": "m",
    "seconds": "s",
}
_WORD_CODES = {"day-of-week": "aaaa", "am-pm": "AM/PM", "era": "g", "quarter": "[Q]", "week-of-year": "[WW]"}
_BREAKS = {f"{TEXT}tab": "\t", f"{TEXT}line-break": "\n"}
_DEEPEST_STYLE = 16
_IN_WORDS = "[DBNum1]"
_TYPE, _PARAGRAPH = f"{OFFICE}value-type", f"{TEXT}p"
_PLAIN_ATTRIBUTES = frozenset(
    {_TYPE, f"{TABLE}style-name", "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"}
)


def count(element: etree._Element, attribute: str) -> int:
    stated = element.get(attribute)
    return max(1, int(stated[:12])) if stated and stated.isascii() and stated.isdigit() else 1


def paragraphs(element: etree._Element, styles: "Styles | None" = None, struck: bool = False) -> str:
    """With `styles`, the text has marks for what is struck out. `struck` is true if the cell's own font is."""
    pieces: list[str] = []
    for paragraph in element.iterchildren(_PARAGRAPH, f"{TEXT}h"):
        pieces += ["\n"] * bool(pieces)
        _gather(paragraph, pieces, styles, struck)
    return "".join(pieces)


def _gather(element: etree._Element, pieces: list[str], styles: "Styles | None", around: bool) -> None:
    struck = styles.is_struck(element.get(f"{TEXT}style-name", ""), around) if styles else around
    pieces += [mark(struck) * (struck != around), element.text or ""]
    for child in element:
        if child.tag == f"{TEXT}s":
            pieces.append(" " * min(count(child, f"{TEXT}c"), limits.COLUMNS))
        elif child.tag in _BREAKS:
            pieces.append(_BREAKS[str(child.tag)])
        elif child.tag != f"{TEXT}ruby-text":
            _gather(child, pieces, styles, struck)
        pieces.append(child.tail or "")
    pieces.append(mark(around) * (struck != around))


@dataclass
class Styles:
    parents: dict[str, str] = field(default_factory=dict)
    """Where each cell style has its format from: a data style, or else another cell style."""
    codes: dict[str, str] = field(default_factory=dict)
    """The data styles of dates as format codes, and those of numbers that are General, scientific or in words."""
    bases: dict[str, str] = field(default_factory=dict)
    lines_through: dict[str, bool] = field(default_factory=dict)
    """For each style that says so itself, whether its text is struck out."""
    has_struck: bool = False

    def is_struck(self, name: str, otherwise: bool = False) -> bool:
        for _ in range(_DEEPEST_STYLE):
            if name in self.lines_through or name not in self.bases:
                break
            name = self.bases[name]
        return self.lines_through.get(name, otherwise)

    def read(self, style: etree._Element) -> None:
        name = style.get(f"{STYLE}name", "")
        if base := style.get(f"{STYLE}parent-style-name"):
            self.bases[name] = base
        for font in style.iterfind(f"{STYLE}text-properties"):
            # LibreOffice often writes only one of the two.
            if line := {font.get(f"{STYLE}text-line-through-{each}") for each in ("style", "type")} - {None}:
                self.lines_through[name] = "none" not in line
                self.has_struck |= self.lines_through[name]
        if style.tag == f"{NUMBER}date-style":
            self.codes[name] = "".join(map(_date_code, style))
        elif style.tag == f"{NUMBER}number-style":
            if style.get(f"{NUMBER}transliteration-format", "1") != "1":
                self.codes[name] = _IN_WORDS
            elif style.find(f"{NUMBER}scientific-number") is not None:
                self.codes[name] = "0E+0"
            elif [each.items() for each in style] == [[(f"{NUMBER}min-integer-digits", "1")]]:
                self.codes[name] = "General"
        elif style.get(f"{STYLE}family") == "table-cell":
            self.parents[name] = style.get(f"{STYLE}data-style-name") or style.get(f"{STYLE}parent-style-name", "")

    def code(self, name: str) -> str | None:
        """None where only the file's own text tells how the cell was shown."""
        for _ in range(_DEEPEST_STYLE):
            name = self.parents.get(name, name)
        return self.codes.get(name)


def _date_code(part: etree._Element) -> str:
    name = str(part.tag).removeprefix(NUMBER)
    if name == "text":
        return "".join(f"\\{character}" for character in part.text or "")
    if part.get(f"{NUMBER}calendar", "gregorian") != "gregorian":
        return "g"
    size = (2 if part.get(f"{NUMBER}style") == "long" else 1) * (2 if name == "year" else 1)
    return _WORD_CODES.get(name) or _DATE_CODES.get(name, "") * (size + 2 * (part.get(f"{NUMBER}textual") == "true"))


def plain_string(cell: etree._Element) -> str | None:
    """The text of a cell that is one paragraph and nothing else, as nearly all are."""
    if len(cell) == 1 and cell.get(_TYPE) == "string" and _PLAIN_ATTRIBUTES.issuperset(cell.keys()):
        paragraph = cell[0]
        if paragraph.tag == _PARAGRAPH and not len(paragraph):
            return paragraph.text
    return None


def cell_shown(cell: etree._Element, styles: Styles, style: str) -> Shown:
    shown = _shown(cell, styles.code(style))
    if formula := cell.get(f"{TABLE}formula"):
        is_zero = cell.get(_TYPE) == "float" and cell.get(f"{OFFICE}value") == "0"
        shown = formula_result(shown, "=" + formula.partition("=")[2], is_zero)
    if not styles.has_struck:
        return shown
    struck = styles.is_struck(style)
    text = paragraphs(cell, styles, struck)
    return without_struck(shown._replace(text=text) if has_marks(text) else shown, struck)


def _shown(cell: etree._Element, code: str | None) -> Shown:
    kind, text = cell.get(_TYPE), paragraphs(cell)
    formula = cell.get(f"{TABLE}formula")
    if formula and re.fullmatch("Err:[0-9]{3}|错误[:：] ?[0-9]{3}", text):
        return Shown(text, found("cell.error", value=text))
    if kind in (None, "string") or (formula and text.startswith("#")):
        if formula and kind is None and not len(cell):
            written = "=" + formula.partition("=")[2]
            return Shown(written, found("cell.formula", value=written))
        held = cell.get(f"{OFFICE}string-value", "")
        if held.strip() and held not in text:
            return invisible(held) if len(cell) else Shown(held)
        return text_shown(text, "")
    held = cell.get(f"{OFFICE}{kind}-value" if kind in ("date", "time", "boolean") else f"{OFFICE}value", "")
    try:
        if kind == "float" and held and not text.strip() and cell.find(_PARAGRAPH) is not None:
            return number_shown(float(held), ";;;")
        return _value(kind or "", held, text.strip(), code) if held else Shown(text)
    except (ValueError, OverflowError):
        return damaged(text or held)


def _value(kind: str, held: str, text: str, code: str | None) -> Shown:
    if kind == "boolean":
        return Shown("TRUE" if held.lower() == "true" else "FALSE")
    if kind == "date":
        if len(held.partition("-")[0]) != 4:
            return damaged(text or held)
        day = moment_shown(datetime.datetime.fromisoformat(held).replace(tzinfo=None), code or "")
        return day if day.text else invisible(held)
    if kind == "time":
        return Shown(text or held)
    plain = number_shown(float(held), "").text
    if code == "General" or "E" in plain or not text or (code is None and "E+" in text and kind == "float"):
        return Shown(plain)
    if (plain, text) in (("1", "TRUE"), ("0", "FALSE")) or (code == _IN_WORDS and plain.isdigit()):
        return Shown(text)
    significant = re.sub("[^0-9]", "", plain).strip("0")
    return Shown(text) if significant in re.sub("[^0-9]", "", text) else hiding(text, plain)
