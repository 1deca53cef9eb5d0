"""What lies over the cells of an XLSX sheet: merges, comments, controls, text boxes, pictures and page headers."""

import html
import re
from collections.abc import Iterator
from functools import lru_cache

from lxml import etree

from mulu.errors import MuluError
from mulu.findings import Remark, found
from mulu.formats.excel.cells import OWN_AUTHOR, Merge, Note, page_texts, shape_notes
from mulu.formats.excel.package import Package
from mulu.formats.excel.strings import rich_text, unescaped
from mulu.formats.sheet import NO_RECORD

_RANGE = r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})"
_MERGE = re.compile(rf"mergeCell\s[^<>]{{0,200}}?ref\s*=\s*[\"']{_RANGE}:{_RANGE}[\"']".encode())
_PAGE_HEADER = re.compile(rb"<(?:\w+:)?(?:odd|even|first)(?:Header|Footer)[^<>]{0,200}>([^<]+)<")
_LONGEST_ELEMENT = 4096


@lru_cache(maxsize=4096)
def column_index(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(letters)
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(reversed(letters.upper()))) - 1


def merges_and_page_texts(package: Package, part: str) -> tuple[set[Merge], list[str]]:
    """They are listed after the rows, so this takes a pass of its own."""
    merges, headers, tail = set(), set[bytes](), b""
    for data in package.utf8(part):
        window = tail + data
        if b"mergeCell" in window:
            for match in _MERGE.finditer(window):
                left, right = sorted(column_index(letters.decode()) for letters in match.group(1, 3))
                top, bottom = sorted(map(int, match.group(2, 4)))
                merges.add(Merge(top, bottom, left, right - left + 1))
        if headers or b"headerFooter" in window:
            headers.update(_PAGE_HEADER.findall(window))
        tail = window[-_LONGEST_ELEMENT:]
    decoded = (unescaped(html.unescape(each.decode("utf-8", "replace"))) for each in sorted(headers))
    return merges, [text for header in decoded for text in page_texts(header)]


def notes_of(package: Package, part: str, findings: list[Remark]) -> set[Note]:
    readers = {"comments": _comments, "vmlDrawing": _controls, "drawing": _drawings, "table": _totals}
    notes: set[Note] = set()
    for kind, name in package.relations(part).values():
        if kind in readers and name in package and package.size(name):
            try:
                notes.update(readers[kind](package, name))
            except MuluError:
                findings.append(found("file.part-unread", part=name))
    return notes


def _comments(package: Package, part: str) -> Iterator[Note]:
    root = package.document(part).whole()
    own = {str(index) for index, author in enumerate(root.iterfind("{*}authors/*")) if author.text == OWN_AUTHOR}
    for comment in root.iterfind("{*}commentList/{*}comment"):
        if comment.get("authorId") not in own and (cell := re.match(_RANGE, comment.get("ref", ""))):
            yield Note(int(cell[2]), column_index(cell[1]), "".join(map(rich_text, comment.iterfind("{*}text"))))


def _totals(package: Package, part: str) -> Iterator[Note]:
    """A table's last row may be its totals, under any label or none."""
    table = package.document(part).root()
    if table.get("totalsRowCount") == "1" and (corner := re.search(f":{_RANGE}", table.get("ref", ""))):
        yield Note(int(corner[2]), column_index(corner[1]), part, NO_RECORD)


def _middle(corners: list[str], text: str) -> Iterator[Note]:
    """`corners` are a shape's left, top, right and bottom cells, from 0."""
    if len(corners) == 4 and all(re.fullmatch(r"\s*[0-9]{1,7}\s*", each) for each in corners):
        left, top, right, bottom = map(int, corners)
        yield from shape_notes(range(top + 1, bottom + 2), (left + right) // 2, text)


def _controls(package: Package, part: str) -> Iterator[Note]:
    # VML is not always well-formed, so it is not given to the parser.
    markup = package.whole(part).decode("utf-8", "replace")
    for shape in re.split(r"<(?:\w+:)?shape\s", markup)[1:]:
        kind, anchor = re.search(r"ObjectType=[\"'](\w+)", shape), re.search(r":Anchor>([^<]*)", shape)
        if kind and anchor and kind[1] != "Note":
            box = shape.partition(":textbox")[2].partition(">")[2].partition(":textbox>")[0].rpartition("<")[0]
            label = " ".join(html.unescape(re.sub("<[^<>]*>", "", box)).split())
            yield from _middle(anchor[1].split(",")[::2], label or kind[1])


def _drawings(package: Package, part: str) -> Iterator[Note]:
    for anchor in package.document(part).whole().iter("{*}twoCellAnchor", "{*}oneCellAnchor"):
        start = _corner(anchor, "from")
        names = [each.get("name", "") for each in anchor.iterfind(".//{*}cNvPr") if each.get("hidden") != "1"]
        if names:  # a hidden one stands in for a control
            text = "".join(each.text or "" for each in anchor.iterfind(".//{*}t")).strip()
            yield from _middle(start + (_corner(anchor, "to") or start), text or names[0])


def _corner(anchor: etree._Element, name: str) -> list[str]:
    return [each.text or "" for axis in ("col", "row") for each in anchor.iterfind(f"{{*}}{name}/{{*}}{axis}")]
