"""Turns rows of cells into a batch, leaving out what is only the furniture of a printed page."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache

from mulu.errors import refusal
from mulu.findings import found
from mulu.formats.sheet import Block, Chunk
from mulu.intake.batch import Batch
from mulu.intake.headings import said_in
from mulu.schema.core import vocabulary
from mulu.schema.marks import closes_many

_FOOTER = re.compile(
    r"(填表|制表|填报|审核|立卷|检查|(保密)?审查|移交|接收|交接|整理|录入|校对|经办|负责|打印|编制|单位|日期|注|说明|备注)[^:：]{0,4}[:：]"
    r"|(合计|总计|共计|小计)([:：0-9]|$)|[(（]?以下空白|第[0-9]+页|共[0-9]+[页条件卷]"
)
_TOTALS = ("合计", "总计", "共计", "小计", "Total")
_FEW_CELLS = 4
_HEADING_CELLS = 2
_FEWEST_HEADERS = 3


def squeezed(row: Sequence[str]) -> tuple[str, ...]:
    return tuple(filter(None, ("".join(cell.split()) for cell in row)))


@cache
def _usual_headers() -> frozenset[str]:
    return frozenset(heading.name for concept in vocabulary().concepts.values() for heading in concept.headings)


@dataclass(frozen=True)
class GridReader:
    """`codes` has each column's field. `all_codes` are the table's fields, in the file or not."""

    names: tuple[str, ...]
    codes: tuple[str | None, ...]
    all_codes: tuple[str, ...]
    unread: frozenset[int] = frozenset()
    """Columns that are not data: row numbers, and the reasons of a rejects file."""
    header_line: int | None = None
    """None where the container declares its columns, and every row is a record."""
    furniture: frozenset[tuple[str, ...]] = frozenset()
    skips_footers: bool = True
    counts_cells: bool = False
    """Whether each row should have as many cells as the header."""
    certain: bool = True
    """False where the file was only taken for its table, so that no blank in it can mean open."""
    dismissed: frozenset[int] = frozenset()
    """Columns that the user has said are no field and no mark."""
    banner: tuple[str, ...] = ()
    """What stands over every record: the sheet's name, and the cells above the header."""
    said: tuple[tuple[str, str], ...] = ()
    """The concepts that only the heading gives, with their values."""
    constants: tuple[tuple[str, str], ...] = ()
    """Those of them that are read as if they stood in a column."""

    def batch(self, chunk: Chunk) -> Batch:
        block = chunk.read()
        batch = Batch({}, [], certain=self.certain, banner=self.banner)
        if self.header_line is not None:
            block = self._records_only(block, batch, self.header_line)
        batch.lines = block.lines
        blank = ("",) * len(block.lines)
        columns = block.by_column()
        columns += [blank] * (len(self.names) - len(columns))
        batch.columns = dict.fromkeys(self.all_codes, blank)
        batch.columns |= {code: (value,) * len(blank) for code, value in self.constants}
        for position, values in enumerate(columns):
            name = self._name(position)
            if position < len(self.codes) and (code := self.codes[position]):
                batch.columns[code] = values
                batch.headers[code] = self.names[position]
            elif position < len(self.names) and self.names[position].strip():
                (batch.unread if position in self.unread else batch.extras).append((name, values))
            else:
                batch.findings += [
                    found("cell.stray", record=i, field=name, value=text)
                    for i, text in enumerate(values)
                    if text.strip()
                ]
        heeded = {self._name(position) for position in range(len(columns)) if position not in self.dismissed}
        batch.dismissed = frozenset(map(self._name, self.dismissed)) - heeded
        if not block.bounded:
            batch.check_sizes()
        for column, fault in block.faults:
            fault.field = None if column is None else self._name(column)
            batch.findings.append(fault)
            if fault.value == "" and fault.rule != "cell.merged" and column not in self.dismissed:
                batch.unsure.add(fault.record or 0)
        if self.counts_cells:
            self._count_cells(block, batch)
        return batch

    def _name(self, position: int) -> str:
        stated = (self.codes[position] or self.names[position].strip()) if position < len(self.names) else ""
        return stated or f"#{position + 1}"

    def _count_cells(self, block: Block, batch: Batch) -> None:
        width = max((position + 1 for position, name in enumerate(self.names) if name.strip()), default=0)
        for index, row in enumerate(block.rows):
            if len(row) < width or (len(row) > len(self.names) and len(row) > width):
                batch.unsure.add(index)
                shifted = len(row) > width and "".join(row[width:]).strip()
                if shifted or len(row) < width:
                    batch.findings.append(
                        found("row.long" if shifted else "row.short", record=index, cells=len(row), width=width)
                    )

    def _records_only(self, block: Block, batch: Batch, header_line: int) -> Block:
        anchor = next((position for position, code in enumerate(self.codes) if code), 0)
        headers = _usual_headers().union(squeezed(self.names), self.all_codes)
        odd_starts = {"", *_TOTALS, *headers, *(cell for row in self.furniture for cell in row)}
        kept = []
        for index, (line, row) in enumerate(zip(block.lines, block.rows, strict=True)):
            if line <= header_line:
                continue
            # Nearly every row is plainly a record, and is spared the closer look.
            plain = len(row) - row.count("") > _FEW_CELLS and anchor < len(row)
            if plain and "".join(row[anchor].split()) not in odd_starts:
                kept.append(index)
            elif self._is_other_header(row, headers):
                raise refusal("other-header", row=line, first=header_line)
            elif self._is_heading(row, line):
                batch.findings.append(replace(found("row.skipped", value=" ".join(filter(None, row))), row=line))
                if closes_many(text := " ".join(row).strip()):
                    batch.loose_marks[line] = text
            elif self._is_record(row, line, batch):
                kept.append(index)
        return block if len(kept) == len(block.rows) else block.keeping(kept)

    def _is_other_header(self, row: Sequence[str], headers: frozenset[str]) -> bool:
        """Whether a second list starts here, whose columns may not be the first one's."""
        cells = squeezed(row)
        if cells in self.furniture and cells != squeezed(self.names):
            return False
        known = {at: name for at, cell in enumerate(row) if (name := "".join(cell.split())) in headers}
        if len(set(known.values())) < _FEWEST_HEADERS or 2 * len(known) <= len(cells):
            return False
        return any(
            at >= len(self.names) or name not in (self.codes[at], "".join(self.names[at].split()))
            for at, name in known.items()
        )

    def _is_heading(self, row: Sequence[str], line: int) -> bool:
        """Whether a further page starts here. It may not say otherwise than the first, which speaks for all."""
        cells = squeezed(row)
        if not self.said or cells in self.furniture or not (said := said_in(row)):
            return False
        if len(set(cells)) > _HEADING_CELLS and not any(cells[0].startswith(label) for label, _ in said.values()):
            return False
        for concept, first in self.said:
            if concept in said and said[concept][1] != first:
                raise refusal("other-heading", row=line, label=said[concept][0], value=said[concept][1], first=first)
        return True

    def _is_record(self, row: Sequence[str], line: int, batch: Batch) -> bool:
        cells = squeezed(row)
        if not cells or cells in self.furniture:
            return False
        total = cells[0] in _TOTALS and not "".join(cells[1:]).strip("0123456789.,")
        footer = self.skips_footers and (total or (len(cells) <= _FEW_CELLS and _FOOTER.match(cells[0])))
        if footer or len(set(cells)) == 1:
            texts = list(dict.fromkeys(filter(None, map(str.strip, row))))
            if mark := next(filter(closes_many, (*texts, " ".join(texts))), None):
                batch.loose_marks[line] = mark
        if footer:
            batch.findings.append(replace(found("row.skipped", value=" ".join(filter(None, row))), row=line))
            return False
        return any(cell.strip() for position, cell in enumerate(row) if position not in self.unread)
