"""Reads tables of fields as standards print them. Columns are told by their headers, and else by what they hold."""

import re
import tomllib
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from itertools import groupby, pairwise, takewhile
from pathlib import Path
from typing import Any, NamedTuple

from mulu.errors import MuluError, refusal
from mulu.formats.sheet import Sheet
from mulu.messages import Phrase, say

STARS = "*★※"
_CODES = re.compile(r"[A-Za-z][A-Za-z0-9_]*(?:(?:或|/)[A-Za-z][A-Za-z0-9_]*)*")
_SIZE = r"[≤<=]*([0-9]+)(?:\.0+|[,.]([0-9]+))?(?:位|个?(?:字节|字符|汉?字))?"
_TYPE = re.compile(rf"([^(0-9]+|VARCHAR2)(?:\(([A-Z]+)\))?(?:\(?{_SIZE}\)?)?")
_NO_LIMIT = re.compile("[-—–/]*|不限|不定长?|可变|变长|无限制?|MAX")


@cache
def habits() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def squeezed(cell: str) -> str:
    """`题 名` is 题名, and `Ｃ` is C."""
    return "".join(unicodedata.normalize("NFKC", cell).split())


def which(subject: str, cell: str) -> str | None:
    """The first key of a section of field_tables.toml whose pattern the cell has."""
    text = squeezed(cell).upper()
    return next((key for key, pattern in habits()[subject].items() if re.fullmatch(pattern, text)), None)


class Row(NamedTuple):
    line: int
    cells: Sequence[str]

    def at(self, position: int | None) -> str:
        return self.cells[position].strip() if position is not None and position < len(self.cells) else ""


@dataclass
class Printed:
    """A field as its row has it. `codes` has several for `ZZJG或WT`, and none where the table gives no codes."""

    line: int
    name: str
    codes: list[str]
    type: str
    length: int | None
    decimals: int
    starred: bool
    required: bool | None
    """By the column of obligations, or the heading that it stands under."""
    texts: dict[str, str]
    """Its other cells, by what their columns hold: values, note, clause, example, concept, english."""


@dataclass
class PrintedTable:
    sheet: str
    title: str
    fields: list[Printed]
    footnotes: str
    has_obligations: bool
    notes: list[Phrase] = field(default_factory=list)


def tables_in(sheet: Sheet, name: str) -> list[PrintedTable]:
    """Each starts at a row of headers. `name` is the sheet's, or the file's."""
    rows = [Row(1, [each.name for each in sheet.columns])] if sheet.columns else []
    for block in (chunk.read() for chunk in sheet.chunks(sheet)):
        rows += [Row(*each) for each in zip(block.lines, block.rows, strict=True) if "".join(each[1]).strip()]
    starts = [index for index, row in enumerate(rows) if _is_header(row)]
    if not starts:  # unknown headers: the row above the first field
        starts = [index for index, pair in enumerate(pairwise(rows)) if _looks_like_field(pair[1])][:1]
    parts: list[tuple[str, Row, list[Row]]] = []
    for start, end in pairwise([*starts, len(rows)]):
        above = reversed(list(takewhile(bool, map(_lone_text, reversed(rows[:start])))))
        title = next((text for text in above if not re.match(r"注|说明|[*★※]", text)), "")
        # A printed table repeats its header on each page.
        if parts and (not title or "续" in title) and _repeats(rows[start], rows[start + 1 : end], *parts[-1][1:]):
            parts[-1][2].extend(rows[start + 1 : end])
        else:
            parts.append((title, rows[start], rows[start + 1 : end]))
    return list(filter(None, (_table(name, *part) for part in parts)))


def _repeats(header: Row, rows: list[Row], first_header: Row, first_rows: list[Row]) -> bool:
    """Whether these rows go on with the table before them: the same header, and other fields."""
    if list(filter(None, header.cells)) != list(filter(None, first_header.cells)):
        return False
    roles = _roles(header, rows)
    at = roles.get("code", roles.get("name"))
    return not ({row.at(at) for row in rows} & {row.at(at) for row in first_rows}) - {""}


def _lone_text(row: Row) -> str:
    """The text of a title, heading or footnote, which may be merged across the row."""
    texts = {cell.strip() for cell in row.cells} - {""}
    return texts.pop() if len(texts) == 1 else ""


def _type_of(cell: str) -> tuple[str, int | None, int] | None:
    """`N(8,2)` gives ("number", 8, 2)."""
    match = _TYPE.fullmatch(squeezed(cell).upper())
    kind = match and which("types", match[1])
    return (kind, int(match[3]) if match[3] else None, int(match[4] or 0)) if match and kind else None


def _looks_like_field(row: Row) -> bool:
    """备注 may be a type, but is more often a header."""
    return not _lone_text(row) and any(_type_of(cell) and not which("headers", cell) for cell in row.cells)


def _is_header(row: Row) -> bool:
    roles = {which("headers", cell) for cell in row.cells}
    is_field = _looks_like_field(row) or any(cell.strip().isdigit() for cell in row.cells)
    return not is_field and len(roles - {None}) >= 2 and bool(roles & {"type", "length", "code"})


def _roles(header: Row, rows: list[Row]) -> dict[str, int]:
    """By what it holds, each column's position."""
    width = max(len(row.cells) for row in (header, *rows))
    columns = [[squeezed(row.at(at)).strip(STARS) or row.at(at) for row in rows if row.at(at)] for at in range(width)]
    said = [which("headers", header.at(at)) for at in range(width)]
    roles: dict[str, int] = {}

    def take(role: str, fits: Callable[[str], object], *headed: str | None, full: bool = True) -> None:
        for at in (at for wanted in headed for at in range(width) if said[at] == wanted and at not in roles.values()):
            if role not in roles and 2 * sum(map(bool, map(fits, columns[at]))) > len(rows if full else columns[at]):
                roles[role] = at

    for at, role in enumerate(said):
        if role not in (None, "code", "name") and (columns[at] or role in ("obligation", "nullable")):
            roles.setdefault(role or "", at)
        elif len(columns[at]) > 1 and columns[at] == [str(number + 1) for number in range(len(rows))]:
            roles.setdefault("serial", at)
    take("type", _type_of, None)
    if "nullable" not in roles:
        take("obligation", lambda cell: which("obligations", cell), None, "name", "note", full=False)
    take("code", _CODES.fullmatch, "code", None)
    take("name", lambda cell: not cell.isascii(), "name", None, "code")
    take("code", _CODES.fullmatch, "name", "english")
    take("name", str.strip, "name")
    take("length", lambda cell: re.fullmatch(_SIZE, cell), None)
    take("code", str.strip, "code")
    if "code" not in roles and "english" in roles and all(map(_CODES.fullmatch, columns[roles["english"]])):
        roles["code"] = roles.pop("english")
    return roles


def _table(sheet: str, title: str, header: Row, rows: list[Row]) -> PrintedTable | None:
    body = [row for row in rows if not _lone_text(row)]
    roles = _roles(header, body) if body else {}
    if not roles.keys() & {"name", "code"} or len(roles.keys() & {"name", "code", "type", "length"}) < 2:
        return None
    footnotes = " ".join([title, *header.cells, *map(_lone_text, rows)])
    at = roles.get("obligation", roles.get("nullable"))
    table = PrintedTable(sheet, title, [], footnotes, at is not None)
    is_grouped = _is_grouped([row.at(at) for row in body])
    heading = ""
    for row in rows:
        if text := _lone_text(row):
            if which("obligations", text) in ("required", "optional"):
                heading, table.has_obligations = text, True
            if text not in (row.at(roles.get("name")), row.at(roles.get("code"))) or not _is_name(text):
                continue
        if row.at(roles.get("name")) or row.at(roles.get("code")):
            heading = row.at(at) or heading if is_grouped else heading
            try:
                table.fields.append(_field(row, roles, row.at(at) or heading))
            except MuluError as error:
                raise refusal("field-row", sheet=sheet, row=row.line, cause=error.reason) from error
        elif row.at(roles.get("type")) or row.at(roles.get("length")):
            raise refusal("field-row", sheet=sheet, row=row.line, cause=say("field-code", value=""))
    if at is not None and not which("headers", header.at(at)) and "yes" in _obligations(body, at):
        table.notes.append(say("yes-mandatory", header=header.at(at)))
    others = (at for at in range(len(header.cells)) if at not in roles.values() and any(row.at(at) for row in body))
    if unused := list(filter(None, map(header.at, others))):
        table.notes.append(say("columns-left-out", headers=unused))
    return table


def _is_name(text: str) -> bool:
    """Whether a text that stands alone in its row is a field's, and no heading, footnote or title of the next table."""
    return len(text) <= 12 and not re.search(r"^(注|续?表|附[表件]\s*\d)|[:：]|目录$|结构|项目?$|信息$", text)


def _obligations(rows: list[Row], at: int) -> Iterator[str | None]:
    return (which("obligations", row.at(at)) for row in rows)


def _is_grouped(cells: list[str]) -> bool:
    """Whether 必须著录项目 and 选择著录项目 each stand once, merged down beside their fields."""
    labels = [which("obligations", cell) for cell, _ in groupby(filter(None, cells))]
    return bool(cells[0]) and labels == ["required", "optional"] and sum(map(bool, cells)) == 2


def _field(row: Row, roles: dict[str, int], obligation: str) -> Printed:
    def cell(role: str) -> str:
        return row.at(roles.get(role))

    code = squeezed(cell("code")).strip(STARS)
    if "code" in roles and not _CODES.fullmatch(code):
        raise refusal("field-code", value=cell("code"))
    if (typed := _type_of(cell("type")) if cell("type") else ("text", None, 0)) is None:
        raise refusal("field-type", value=cell("type"))
    kind, length, decimals = typed
    if not _NO_LIMIT.fullmatch(size := squeezed(cell("length")).upper()):
        if not (match := re.fullmatch(_SIZE, size)) or not int(match[1]):
            raise refusal("field-length", value=cell("length"))
        length, decimals = int(match[1]), int(match[2] or 0)
    if not (answer := which("obligations", obligation)):
        raise refusal("field-obligation", value=obligation)
    is_reversed = "nullable" in roles and "obligation" not in roles
    required = {"required": True, "optional": False, "yes": not is_reversed, "no": is_reversed}.get(answer)
    name = re.sub(r"(?<![ -~])\s+|\s+(?![ -~])", "", " ".join(cell("name").replace("＊", "*").split()))
    return Printed(
        line=row.line,
        name=name.strip(f"{STARS} ") or code,
        codes=re.split("或|/", code) if code else [],
        type=kind,
        length=length,
        decimals=decimals,
        starred=any(star in name + squeezed(cell("code") + cell("serial")) for star in STARS),
        required=required,
        texts={role: cell(role) for role in ("values", "note", "clause", "example", "concept", "english")},
    )
