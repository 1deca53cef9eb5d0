"""Controls, text boxes and pictures of an OpenDocument sheet. Many are tied to no cell, and say only where they lie."""

import re
from typing import NamedTuple

from lxml import etree

from mulu.formats.excel.ods_cells import DRAW, STYLE, TEXT

_SVG = "{urn:oasis:names:tc:opendocument:xmlns:svg-compatible:1.0}"
_POINTS = {"in": 72, "cm": 72 / 2.54, "mm": 72 / 25.4, "pt": 1, "pc": 12, "px": 0.75}


def _points(length: str | None) -> float:
    match = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]*)?)([a-z]+)", length or "")
    return float(match[1]) * _POINTS.get(match[2], 0) if match else 0


def size_of(style: etree._Element) -> float:
    """The width of a column's style, or the height of a row's."""
    return sum(_points(each.get(f"{STYLE}column-width") or each.get(f"{STYLE}row-height")) for each in style)


def shape_text(shape: etree._Element, labels: dict[str | None, str]) -> str:
    text = "\n".join("".join(each.itertext()) for each in shape.iter(f"{TEXT}p")).strip()
    label = labels.get(shape.get(f"{DRAW}control", ""))
    return text or label or shape.get(f"{DRAW}name") or str(shape.tag).removeprefix(DRAW)


class Floating(NamedTuple):
    """By its middle, in points from the sheet's corner."""

    y: float
    x: float
    text: str


def floating(shape: etree._Element, labels: dict[str | None, str]) -> Floating:
    x, y, width, height = (_points(shape.get(_SVG + name)) for name in ("x", "y", "width", "height"))
    return Floating(y + height / 2, x + width / 2, shape_text(shape, labels))
