"""The markup of an XLSX's parts, as mulu writes them."""

import re
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cache
from itertools import starmap
from typing import NamedTuple

OWN_AUTHOR = "mulu"
"""Of the comments in templates and marked workbooks, which are no data."""
MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATIONS = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
ROW_NUMBER = "\0"
"""Stands for a row's number, which a worker does not know. No text can hold it once escaped."""

_UNWRITABLE = "\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff"
# An underscore is escaped wherever a reader would take it for the start of an escape.
_TO_ESCAPE = re.compile(f"[{_UNWRITABLE}]|_(?=x[0-9A-Fa-f]{{4}}[_{_UNWRITABLE}])")
_NOT_PLAIN = re.compile(rf"[{_UNWRITABLE}\s&<>_]")
_ENTITIES = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"})
_FILLS = ("E7E6E6", "FFC7CE", "FFEB9C", "DDEBF7")


class Style(IntEnum):
    """By their place in STYLES."""

    TEXT = 1
    HEADER = 2
    ERROR = 3
    WARNING = 4
    NOTE = 5
    NUMBER = 6
    LINK = 7


class Comment(NamedTuple):
    line: int
    column: int
    text: str


def _font(extra: str = "", colour: str = "000000") -> str:
    return f'<font>{extra}<sz val="11"/><color rgb="FF{colour}"/><name val="Calibri"/><family val="2"/></font>'


def _text_style(font: int = 0, fill: int = 0, border: int = 0) -> str:
    applied = 'applyNumberFormat="1" applyFont="1" applyFill="1" applyBorder="1"'
    return f'<xf numFmtId="49" fontId="{font}" fillId="{fill}" borderId="{border}" xfId="0" {applied}/>'


_GENERAL = 'numFmtId="0" fontId="0" fillId="0" borderId="0"'
STYLES = (
    f'<styleSheet xmlns="{MAIN}"><fonts count="3">{_font()}{_font("<b/>")}{_font("<u/>", "0563C1")}</fonts>'
    '<fills count="6"><fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill>'
    + "".join(f'<fill><patternFill patternType="solid"><fgColor rgb="FF{rgb}"/></patternFill></fill>' for rgb in _FILLS)
    + '</fills><borders count="2"><border><left/><right/><top/><bottom/><diagonal/></border>'
    '<border><left/><right/><top/><bottom style="thin"><color auto="1"/></bottom><diagonal/></border></borders>'
    f'<cellStyleXfs count="1"><xf {_GENERAL}/></cellStyleXfs><cellXfs count="8"><xf {_GENERAL} xfId="0"/>'
    f"{_text_style()}{_text_style(font=1, fill=2, border=1)}"
    f"{_text_style(fill=3)}{_text_style(fill=4)}{_text_style(fill=5)}"
    f'<xf {_GENERAL} xfId="0" applyAlignment="1"><alignment horizontal="left"/></xf>{_text_style(font=2)}</cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>'
)


def escaped(text: str) -> str:
    return _TO_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text).translate(_ENTITIES)


def quoted(text: str) -> str:
    return '"' + escaped(text).replace('"', "&quot;") + '"'


@cache
def letters(column: int) -> str:
    return (letters(column // 26 - 1) if column >= 26 else "") + chr(65 + column % 26)


def _text(text: str) -> str:
    return f'<t xml:space="preserve">{escaped(text)}</t>' if _NOT_PLAIN.search(text) else f"<t>{text}</t>"


def cell(column: int, text: str, style: Style) -> str:
    start = f'<c r="{letters(column)}{ROW_NUMBER}" s="{style.value}"'
    if not text:
        return f"{start}/>"
    if style is Style.NUMBER:
        return f"{start}><v>{int(text)}</v></c>"
    return f'{start} t="inlineStr"><is>{_text(text)}</is></c>'


def text_rows(columns: Iterable[Sequence[str]]) -> Iterable[Sequence[str]]:
    """The cells of each row. They are made a column at a time, since most need no escaping at all."""
    return zip(*starmap(_text_cells, enumerate(columns)), strict=True)


def _text_cells(column: int, values: Sequence[str]) -> list[str]:
    """An empty cell is left to its column's style."""
    start = f'<c r="{letters(column)}{ROW_NUMBER}" s="{Style.TEXT.value}" t="inlineStr"><is>'
    if _NOT_PLAIN.search("".join(distinct := set(values))):
        made = {value: value and f"{start}{_text(value)}</is></c>" for value in distinct}
    else:
        made = {value: value and f"{start}<t>{value}</t></is></c>" for value in distinct}
    return list(map(made.__getitem__, values))


def row(cells: Iterable[str]) -> bytes:
    return f'<row r="{ROW_NUMBER}">{"".join(cells)}</row>'.encode()


def relations(targets: Iterable[tuple[str, str]]) -> str:
    """From each one's kind and target. Their ids are rId1 and on."""
    listed = "".join(
        f'<Relationship Id="rId{number}" Type="{RELATIONS}/{kind}" Target="{target}"/>'
        for number, (kind, target) in enumerate(targets, 1)
    )
    return (
        f'<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">{listed}</Relationships>'
    )


def content_types(kinds: dict[str, str]) -> str:
    """From the kind of each part under xl/."""
    office = "application/vnd.openxmlformats-officedocument"
    return (
        '<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">'
        '<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>'
        '<Default Extension="xml" ContentType="application/xml"/>'
        f'<Default Extension="vml" ContentType="{office}.vmlDrawing"/>'
        + "".join(
            f'<Override PartName="/xl/{part}" ContentType="{office}.spreadsheetml.{kind}+xml"/>'
            for part, kind in kinds.items()
        )
        + "</Types>"
    )


def comment_list(comments: Sequence[Comment]) -> str:
    signature = f"{OWN_AUTHOR}: "
    listed = "".join(
        f'<comment ref="{letters(column)}{line}" authorId="0"><text><r>{_text(signature + text)}</r></text></comment>'
        for line, column, text in comments
    )
    authors = f"<authors><author>{OWN_AUTHOR}</author></authors>"
    return f'<comments xmlns="{MAIN}">{authors}<commentList>{listed}</commentList></comments>'


def comment_boxes(comments: Sequence[Comment], blocks: range) -> str:
    """Excel shows no comment without its box. Shape ids come in `blocks` of 1024, which no two sheets may share."""
    boxes = "".join(
        f'<v:shape id="_x0000_s{number}" type="#_x0000_t202" fillcolor="#ffffe1" o:insetmode="auto"'
        ' style="position:absolute;width:255pt;height:90pt;visibility:hidden"><v:fill color2="#ffffe1"/>'
        '<v:textbox style="mso-direction-alt:auto"><div style="text-align:left"></div></v:textbox>'
        '<x:ClientData ObjectType="Note"><x:MoveWithCells/><x:SizeWithCells/>'
        f"<x:Anchor>{each.column + 1}, 15, {each.line - 1}, 2, {each.column + 5}, 15, {each.line + 5}, 2</x:Anchor>"
        f"<x:AutoFill>False</x:AutoFill><x:Row>{each.line - 1}</x:Row><x:Column>{each.column}</x:Column>"
        "</x:ClientData></v:shape>"
        for number, each in enumerate(comments, 1024 * blocks.start + 1)
    )
    return (
        '<xml xmlns:v="urn:schemas-microsoft-com:vml" xmlns:o="urn:schemas-microsoft-com:office:office"'
        ' xmlns:x="urn:schemas-microsoft-com:office:excel">'
        f'<o:shapelayout v:ext="edit"><o:idmap v:ext="edit" data="{",".join(map(str, blocks))}"/></o:shapelayout>'
        '<v:shapetype id="_x0000_t202" coordsize="21600,21600" o:spt="202" path="m,l,21600r21600,l21600,xe">'
        f'<v:stroke joinstyle="miter"/><v:path gradientshapeok="t" o:connecttype="rect"/></v:shapetype>{boxes}</xml>'
    )
