"""Tells a sheet's records from its other rows: repeated headers, headings, footers and what is struck out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import Literal, NamedTuple

from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.formats.sheet import NO_RECORD, Block
from mulu.intake import headings
from mulu.intake.skipped import texts_of
from mulu.schema.core import vocabulary
from mulu.schema.marks import closes_many

_TOTALS = ("合计", "总计", "共计", "小计", "汇总", "累计", "总数", "Total", "TOTAL", "GrandTotal")
_FOOTER = re.compile(
    r"(填表|制表|填报|审核|立卷|检查|(保密)?审查|移交|接收|交接|整理|录入|校对|经办|负责|打印|编制|单位|日期|注|说明|备注)[^:：]{0,4}[:：]"
    rf"|(本[页卷])?({'|'.join(_TOTALS)})([:：0-9]|$)|[(（]?以下空白|第[0-9]+页|共[0-9]+[页条件卷]|\(?[0-9]+(rows?|行受影响)"
)
_AMOUNTS = re.compile(r"[-—/0-9.,:：件页卷张盒]*")
_FORM_TITLE = re.compile(r".{0,30}目录([(（].{1,8}[)）])?")
_NUMBERED = ("reference", "volume-reference", "fonds", "inventory", "volume", "item", "year")
_PROSE = re.compile(r"[一-鿿]{5}|^[(（]?[一二三四五六七八九十]+[、)）][一-鿿]")
_LABELLED = re.compile("[一-鿿]{2,8}[:：]")
_JOINED_PARTS = re.compile(r"[-·./][0-9]+$")
_FEW_CELLS = 4
_HEADING_CELLS = 2
_FEWEST_HEADERS = 3

Kind = Literal["header", "repeated", "heading", "footer", "struck", "blank", "lone"]
_Signs = list[tuple[int, Remark]]
"""The faults of a row that bear on what it is, each with its column."""


class OtherRow(NamedTuple):
    """A row that is no record, or ("lone") a record of one text, which may as well be meant for others.

    A "repeated" row is the same as one above the first header.
    """

    kind: Kind
    line: int
    cells: tuple[str, ...]
    said: headings.Said

    @property
    def finding(self) -> Remark | None:
        text = " ".join(self.cells)
        if self.kind == "struck":
            return found("row.struck", value=text, row=self.line)
        if self.kind == "heading":
            return found("row.heading", value=text, row=self.line)
        return found("row.skipped", value=text, row=self.line) if self.kind == "footer" else None


def squeezed(row: Sequence[str]) -> tuple[str, ...]:
    return tuple(filter(None, ("".join(cell.split()) for cell in row)))


def without(row: Sequence[str], column: int | None) -> Sequence[str]:
    """The row with that cell blank."""
    return row if column is None else [*row[:column], "", *row[column + 1 :]]


@cache
def _usual_headers() -> frozenset[str]:
    return frozenset(heading.name for concept in vocabulary().concepts.values() for heading in concept.headings)


@dataclass(frozen=True)
class RowSorter:
    """Judges each row by itself, so that the result does not depend on where a batch ends."""

    header_line: int
    names: tuple[str, ...]
    codes: tuple[str | None, ...]
    concepts: tuple[str | None, ...]
    all_codes: tuple[str, ...] = ()
    unread: frozenset[int] = frozenset()
    note_column: int | None = None
    """Where mulu's own notes stand, which say nothing of what a row is."""
    header_rows: frozenset[tuple[str, ...]] = frozenset()
    title_rows: frozenset[tuple[str, ...]] = frozenset()
    is_catalogue: bool = True
    """In any other table, only blank rows are left out."""
    in_volumes: bool = False
    """Whether the records are items that a volume's line may stand between."""
    has_volume_lines: bool = False
    code_pattern: str | None = None

    def sort(self, block: Block) -> tuple[list[int], list[OtherRow]]:
        """The indexes of the records, and the other rows under the header."""
        anchor = next((position for position, code in enumerate(self.codes) if code), 0)
        headers = _usual_headers().union(squeezed(self.names), self.all_codes)
        odd_starts = {"", *_TOTALS, *headers, *(cell for row in self.header_rows | self.title_rows for cell in row)}
        signs: dict[int | None, _Signs] = {}
        for column, fault in block.faults:
            if fault.rule in ("cell.struck", "cell.formula", NO_RECORD):
                signs.setdefault(fault.record, []).append((column or 0, fault))
        kept, others = [], []
        for index, (line, row) in enumerate(zip(block.lines, block.rows, strict=True)):
            if line <= self.header_line:
                continue
            # Nearly every row is plainly a record, and is spared the closer look.
            is_full = len(row) - row.count("") > _FEW_CELLS + (self.note_column is not None)
            if is_full and anchor < len(row) and index not in signs:
                start = "".join(row[anchor].split())
                if start not in odd_starts and "：" not in start and ":" not in start and row[0] not in _TOTALS:
                    kept.append(index)
                    continue
            row = without(row, self.note_column)
            if self._is_other_header(row, headers):
                raise refusal("other-header", row=line, first=self.header_line)
            kind, said = self.kind_of(row)
            if index in signs:
                kind = self._by_signs(kind, row, signs[index])
            if kind == "struck":
                gone = [(at, fault.value or "") for at, fault in signs[index] if fault.rule == "cell.struck"]
                others.append(OtherRow(kind, line, texts_of(text for _, text in sorted([*gone, *enumerate(row)])), {}))
            elif kind:
                others.append(OtherRow(kind, line, tuple(dict.fromkeys(texts_of(row))), said))
            if kind in (None, "lone"):
                kept.append(index)
        return kept, others

    def _by_signs(self, kind: Kind | None, row: Sequence[str], signs: _Signs) -> Kind | None:
        """What the row is, given what its container knows beyond its text."""
        live = {at for at, cell in enumerate(row) if cell.strip()} - self.unread
        blanks = [fault.rule for at, fault in signs if at not in live and at not in self.unread]
        # Beside a struck record there is often a word on why.
        is_named = any(self.concepts[at] in ("title", "reference") for at in live if at < len(self.concepts))
        if blanks.count("cell.struck") > len(live) and not is_named:
            return "struck"
        if any(fault.rule == NO_RECORD for _, fault in signs):
            return "footer" if kind in (None, "lone") else kind
        return None if kind == "blank" and "cell.formula" in blanks else kind

    def kind_of(self, row: Sequence[str]) -> tuple[Kind | None, headings.Said]:
        """None for a record. With it comes what the row says of the records under it."""
        cells = squeezed(row)
        if not cells or not self.is_catalogue:
            return None if cells else "blank", {}
        if cells in self.header_rows:
            return "header", {}
        said = self._said(row, cells)
        if cells in self.title_rows:
            return "repeated", said or {}
        is_total = cells[0] in _TOTALS and _AMOUNTS.fullmatch("".join(cells[1:]))
        if is_total or (len(cells) <= _FEW_CELLS and _FOOTER.match(cells[0]) and not said):
            return "footer", {}
        if said is not None:
            return "heading", said
        if not any(cell.strip() for position, cell in enumerate(row) if position not in self.unread):
            return "blank" if "".join(cells).isdigit() else "footer", {}
        if len(set(cells)) > 1:
            return None, {}
        return "footer" if closes_many(cells[0]) or self._is_sentence(row) else "lone", {}

    def _is_sentence(self, row: Sequence[str]) -> bool:
        """Whether a row's one text is prose, in a column that holds numbers or codes."""
        at, text = next((at, cell.strip()) for at, cell in enumerate(row) if cell.strip())
        under = self.concepts[at] if at < len(self.concepts) else None
        return under in _NUMBERED and bool(
            _LABELLED.match(text) or (_PROSE.search(text) and not _JOINED_PARTS.search(text))
        )

    def _said(self, row: Sequence[str], cells: tuple[str, ...]) -> headings.Said | None:
        """None if the row is no heading."""
        first = next(position for position, cell in enumerate(row) if cell.strip())
        under = self.concepts[first] if first < len(self.concepts) else None
        alone, label = len(set(cells)) == 1, re.split("[:：]", cells[0])[0]
        if alone and cells[0].startswith("以下") and (section := headings.said_by_section(cells[0])):
            return section
        if (alone and under in ("title", "note") and first) or (_FOOTER.match(cells[0]) and alone):
            return None
        said = headings.said_in(row)
        starts_with_label = any(cells[0].startswith(each) for each, _ in said.values())
        if said and (starts_with_label or (len(set(cells)) <= _HEADING_CELLS and not _FOOTER.match(cells[0]))):
            return said if headings.OF_A_VOLUME.isdisjoint(said) else headings.period_in(" ".join(row)) | said
        if len(cells) > _FEW_CELLS or _FOOTER.match(cells[0]):
            return None
        # Under 档号, a code by itself is sooner a record that lacks the rest.
        is_value = under in (*headings.OF_A_VOLUME, "reference") and not re.search(r"[\s（(]", row[first].strip())
        if self.in_volumes and not is_value and (said := headings.said_by_volume_line(row, self.code_pattern)):
            return said
        if alone and under not in ("year", "retention") and not cells[0].isdigit():
            if said := headings.said_by_section(cells[0]):
                return said
            if self.has_volume_lines and not first and not _FORM_TITLE.fullmatch(cells[0]):
                # It may start a volume that mulu cannot make out, whose items must not fall to the one before.
                return {"volume": ("", "")}
        is_labelled = label != cells[0] and label in _usual_headers()
        return {} if is_labelled or (alone and under != "title" and _FORM_TITLE.fullmatch(cells[0])) else None

    def _is_other_header(self, row: Sequence[str], headers: frozenset[str]) -> bool:
        """Whether a second list starts here, whose columns may not be the first one's."""
        cells = squeezed(row)
        if cells in self.header_rows | self.title_rows and cells != squeezed(without(self.names, self.note_column)):
            return False
        known = {at: name for at, cell in enumerate(row) if (name := "".join(cell.split())) in headers}
        if len(set(known.values())) < _FEWEST_HEADERS or 2 * len(known) <= len(cells):
            return False
        return any(
            at >= len(self.names) or name not in (self.codes[at], "".join(self.names[at].split()))
            for at, name in known.items()
        )
