"""A workbook's shared strings, kept on disk so that workers share them and memory stays flat."""

import mmap
import re
import struct
from array import array
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace
from itertools import accumulate
from pathlib import Path

from lxml import etree

from mulu.errors import MuluError
from mulu.formats.excel.struck import mark
from mulu.formats.xml.stream import NOT_XML, Piece, needs_care, plain_text

_ESCAPE = re.compile(r"_x([0-9A-Fa-f]{4})_")
_PLAIN_ITEM = re.compile('<si><t(?: xml:space="preserve")?>([^<]*)</t></si>')
_REFERENCE = re.compile("&#(?:x([0-9A-Fa-f]{1,4})|([0-9]{1,5}));")
_BOUNDS = struct.Struct("=QQ")


def unescaped(text: str) -> str:
    """Office Open XML writes what XML cannot hold as _x000D_."""
    if "_x" not in text:
        return text
    plain = _ESCAPE.sub(lambda match: chr(int(match[1], 16)), text)
    return plain.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def rich_text(item: etree._Element) -> str:
    """The text of a string item, without its phonetic guides."""
    if len(item) == 1 and not len(item[0]):
        return unescaped(item[0].text or "")
    return "".join(unescaped(each.text or "") for each in (*item.iterfind("{*}t"), *item.iterfind("{*}r/{*}t")))


def is_struck(font: etree._Element) -> bool:
    return any(each.get("val") not in ("0", "false") for each in font.iterfind("{*}strike"))


def marked_text(item: etree._Element, has_struck_styles: bool) -> str:
    """The same, with marks for what is struck out. A run without a font of its own has its cell's."""
    fonts = item.findall("{*}r/{*}rPr") if len(item) > 1 or (len(item) and len(item[0])) else []
    if not fonts or not (has_struck_styles or any(map(is_struck, fonts))):
        return rich_text(item)
    text = unescaped(item.findtext("{*}t") or "")
    for run in item.iterfind("{*}r"):
        font = run.find("{*}rPr")
        text += mark(font is not None and is_struck(font)) if text or font is not None else ""
        text += unescaped(run.findtext("{*}t") or "")
    return text


def parse_leniently(piece: Piece) -> etree._Element:
    """Generators write control characters and broken UTF-8 as they come. They are left for the checks to find."""
    try:
        return piece.parse()
    except MuluError:
        text = _REFERENCE.sub(_character, piece.body.decode("utf-8", "replace"))
        return replace(piece, body=NOT_XML.sub(lambda match: f"_x{ord(match[0]):04X}_", text).encode()).parse()


def _character(reference: re.Match[str]) -> str:
    number = int(reference[1], 16) if reference[1] else int(reference[2])
    return chr(number) if NOT_XML.match(chr(number)) else reference[0]


def _texts(piece: Piece, has_struck_styles: bool) -> list[str]:
    with suppress(ValueError):
        between = _PLAIN_ITEM.split(piece.plain_body())
        if not "".join(between[::2]).strip():
            return [unescaped(plain_text(text)) if "_x" in text or needs_care(text) else text for text in between[1::2]]
    return [marked_text(item, has_struck_styles) for item in parse_leniently(piece).iterchildren("{*}si")]


def store(pieces: Iterable[Piece], path: Path, has_struck_styles: bool) -> bool:
    """Says whether any string stands for a picture."""
    end, pictures = 0, False
    with path.open("wb") as texts, path.with_suffix(".index").open("wb") as index:
        array("Q", [0]).tofile(index)
        for piece in pieces:
            encoded = list(map(str.encode, _texts(piece, has_struck_styles)))
            ends = array("Q", accumulate(map(len, encoded), initial=end))
            ends[1:].tofile(index)
            texts.write(b"".join(encoded))
            end = ends[-1]
            pictures |= b"DISPIMG" in piece.body
        texts.write(b"\0")  # an empty file cannot be mapped
    return pictures


class SharedStrings(dict[str | None, str]):
    """By index, as a cell spells it. A cell that points nowhere raises ValueError, TypeError or struct.error."""

    def __init__(self, texts: mmap.mmap, index: mmap.mmap) -> None:
        self._texts, self._index = texts, index

    def __missing__(self, key: str | None) -> str:
        if key is None:
            return ""
        if int(key) < 0:
            raise ValueError(key)
        start, end = _BOUNDS.unpack_from(self._index, 8 * int(key))
        text = self[key] = self._texts[start:end].decode()
        return text


@contextmanager
def shared_strings(path: Path) -> Iterator[SharedStrings]:
    with (
        path.open("rb") as texts,
        path.with_suffix(".index").open("rb") as index,
        mmap.mmap(texts.fileno(), 0, access=mmap.ACCESS_READ) as mapped_texts,
        mmap.mmap(index.fileno(), 0, access=mmap.ACCESS_READ) as mapped_index,
    ):
        yield SharedStrings(mapped_texts, mapped_index)
