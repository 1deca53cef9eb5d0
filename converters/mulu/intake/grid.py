"""Turns rows of cells into a batch of records."""

from bisect import bisect
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from mulu.findings import Remark, found
from mulu.formats.sheet import Block, Chunk
from mulu.intake.batch import Batch
from mulu.intake.completion import NOTHING_ABOVE, Above, ColumnRules
from mulu.intake.doubtful_dates import doubtful_dates
from mulu.intake.headings import Headings
from mulu.intake.rows import OtherRow, RowSorter
from mulu.messages import entry
from mulu.schema.core import MARKS
from mulu.schema.marks import header_about_access

_COUNTS = ("item-count", "page-count", "carrier-count", "copies")


class Context(NamedTuple):
    """All that a chunk needs to know of the rows before it."""

    above: Mapping[int, Above]
    """By position."""
    headings: Headings


class ChunkInContext(NamedTuple):
    """A chunk that any worker can complete by itself."""

    chunk: Chunk
    context: Context

    def read(self) -> Block:
        return self.chunk.read()


@dataclass
class Reading:
    """A chunk's batch, and what else was seen on the way."""

    batch: Batch
    context: Context
    """For the next chunk."""
    other_rows: list[OtherRow] = field(default_factory=list)
    comments: list[tuple[int, str]] = field(default_factory=list)
    """Those on rows that are no records, each with its row."""
    remarks: list[tuple[int, str]] = field(default_factory=list)
    """The comments on records, and the text to the right of the columns."""
    blocks: list[tuple[int, dict[str, str]]] = field(default_factory=list)
    """For each run of records, its first row and what its headings say."""


@dataclass(frozen=True)
class GridReader:
    """`codes` has each column's field, and `concepts` its meaning. `all_codes` are the table's fields."""

    names: tuple[str, ...]
    codes: tuple[str | None, ...]
    concepts: tuple[str | None, ...]
    all_codes: tuple[str, ...]
    unread: frozenset[int] = frozenset()
    """Columns that are not data: row numbers, and the reasons of a rejects file."""
    sorter: RowSorter | None = None
    """None where the container declares its columns, and every row is a record."""
    counts_cells: bool = False
    """Whether each row should have as many cells as the header."""
    certain: bool = True
    """False where the file was only taken for its table, so that no blank in it can mean open."""
    dismissed: frozenset[int] = frozenset()
    """Columns that the user has said are no field and no mark."""
    left_out: frozenset[int] = frozenset()
    """Those, and the columns that the user has only said are no field."""
    rules: Mapping[int, ColumnRules] = field(default_factory=dict)
    """By position. Without them, the cells are given as they stand."""
    first_headings: Headings = field(default_factory=Headings)
    from_headings: Mapping[str, str] = field(default_factory=dict)
    """By concept, the fields that no column holds and that the headings fill."""

    def batch(self, chunk: Chunk) -> Batch:
        return self.read(chunk).batch

    def read(self, chunk: Chunk) -> Reading:
        context = chunk.context if isinstance(chunk, ChunkInContext) else Context({}, self.first_headings)
        block, batch = chunk.read(), Batch({}, [], certain=self.certain)
        reading = Reading(batch, context)
        if self.sorter:
            block = self._records_only(block, self.sorter, reading)
        batch.lines = block.lines
        blank = ("",) * len(block.lines)
        columns = block.by_column()
        columns += [blank] * (len(self.names) - len(columns))
        batch.findings += [replace(fault, field=self._name(column)) for column, fault in block.faults]
        batch.findings += self._nulls(block)
        self._complete(columns, reading)
        batch.findings += doubtful_dates(columns, self.concepts, self._name)
        batch.columns = dict.fromkeys(self.all_codes, blank)
        self._place(columns, batch)
        strays = (each for each in batch.findings if each.rule == "cell.stray" and each.record is not None)
        reading.remarks += [(batch.lines[each.record or 0], each.value) for each in strays if each.value]
        self._apply_headings(reading)
        if not block.bounded:
            batch.check_sizes()
        self._doubt(batch)
        if self.counts_cells:
            self._count_cells(block, batch)
        return reading

    def _name(self, position: int | None) -> str | None:
        if position is None:
            return None
        stated = (self.codes[position] or self.names[position].strip()) if position < len(self.names) else ""
        return stated or f"#{position + 1}"

    def _names_of(self, concepts: Sequence[str]) -> set[str | None]:
        return {self._name(at) for at, concept in enumerate(self.concepts) if concept in concepts}

    def _records_only(self, block: Block, sorter: RowSorter, reading: Reading) -> Block:
        kept, reading.other_rows = sorter.sort(block)
        for row in reading.other_rows:
            reading.batch.findings += filter(None, [row.finding])
        records, told = set(kept), {row.line for row in reading.other_rows if row.kind == "struck"}
        reading.remarks = [
            (block.lines[fault.record or 0], fault.value)
            for _, fault in block.faults
            if fault.record in records and fault.rule == "cell.unread" and fault.value
        ]
        if len(kept) == len(block.rows):
            return block
        struck = [
            (block.lines[fault.record or 0], fault)
            for _, fault in block.faults
            if fault.record not in records and fault.rule == "cell.struck"
        ]
        reading.batch.findings += [replace(each, record=None, row=line) for line, each in struck if line not in told]
        reading.comments = [
            (block.lines[fault.record or 0], fault.value)
            for _, fault in block.faults
            if fault.record not in records and fault.rule in ("cell.unread", "cell.struck") and fault.value
        ]
        return block.keeping(kept)

    def _nulls(self, block: Block) -> Iterator[Remark]:
        """Only where a null differs from a blank: in a mark, and in a column that is filled down."""
        for at, indexes in block.nulls.items():
            is_mark = self.concepts[at] in MARKS or (not self.codes[at] and header_about_access(self.names[at]))
            if is_mark or (at in self.rules and self.rules[at].fills_down):
                yield from map(found("cell.null", field=self._name(at), value=".NULL.").at, indexes)

    def _blank_formulas(self, columns: list[Sequence[str]], batch: Batch) -> None:
        """A formula that gives 0 has no value, unless it counts something. Nor is a formula's own text a mark."""
        marks = self._names_of(MARKS)
        blanks: dict[str | None, set[int | None]] = {}
        counts = self._names_of(_COUNTS)
        for place, each in enumerate(batch.findings):
            is_zero = each.rule == "cell.zero" and each.field not in counts
            if is_zero or (each.rule == "cell.formula" and each.field in marks):
                blanks.setdefault(each.field, set()).add(each.record)
                batch.findings[place] = found("cell.formula", record=each.record, field=each.field, value=each.value)
        for at in self.rules:
            if indexes := blanks.get(self._name(at)):
                columns[at] = ["" if index in indexes else value for index, value in enumerate(columns[at])]

    def _complete(self, columns: list[Sequence[str]], reading: Reading) -> None:
        batch, above = reading.batch, dict(reading.context.above)
        if self.rules:
            self._blank_formulas(columns, batch)
        unknown: dict[str | None, set[int | None]] = {}
        for finding in batch.findings if self.rules else ():
            if entry(finding.rule).get("unknown"):
                unknown.setdefault(finding.field, set()).add(finding.record)
        for position, rules in self.rules.items():
            name = self._name(position)
            last = above.get(position, NOTHING_ABOVE)
            completed = rules.complete(columns[position], batch.lines, last, unknown.get(name, ()))
            columns[position], above[position] = completed.values, completed.above
            for finding in completed.findings:
                finding.field = name
            batch.findings += completed.findings
        reading.context = reading.context._replace(above=above)

    def _place(self, columns: list[Sequence[str]], batch: Batch) -> None:
        """Each column goes to its field, or among those that have none."""
        for position, values in enumerate(columns):
            name = self._name(position) or ""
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
        batch.dismissed, batch.left_out = (self._only(each, len(columns)) for each in (self.dismissed, self.left_out))

    def _only(self, positions: frozenset[int], width: int) -> frozenset[str]:
        """The names that no column has but those at these positions."""
        others = {self._name(position) for position in range(width) if position not in positions}
        return frozenset(filter(None, map(self._name, positions))) - others

    def _apply_headings(self, reading: Reading) -> None:
        batch = reading.batch
        filled = {concept: [""] * len(batch) for concept in self.from_headings}
        for indexes, headings in _blocks(reading):
            for concept, (value, row) in headings.values.items():
                if value and concept in filled:
                    filled[concept][indexes.start : indexes.stop] = [value] * len(indexes)
                    finding = found("fill.heading", field=self.from_headings[concept], value=value, line=row)
                    batch.findings += map(finding.at, indexes)
        batch.columns |= {self.from_headings[concept]: values for concept, values in filled.items()}

    def _doubt(self, batch: Batch) -> None:
        """Where a cell was not read, no blank in its record is certain.

        A null, or text that is struck out, says nothing of the cells beside it.
        """
        marks = self._names_of(MARKS)
        for finding in batch.findings:
            if finding.record is None or finding.field in batch.dismissed or finding.rule == "cell.merged":
                continue
            if finding.rule == "cell.null":
                if finding.field in marks:
                    finding.severity = "warning"
                    batch.unsure.add(finding.record)
            elif finding.rule == "cell.struck" and finding.field not in marks:
                continue
            elif finding.value == "" or entry(finding.rule).get("unknown"):
                batch.unsure.add(finding.record)

    def _count_cells(self, block: Block, batch: Batch) -> None:
        width = max((at + 1 for at, name in enumerate(self.names) if name.strip() or self.codes[at]), default=0)
        for index, row in enumerate(block.rows):
            if len(row) < width or (len(row) > len(self.names) and len(row) > width):
                batch.unsure.add(index)
                shifted = len(row) > width and "".join(row[width:]).strip()
                if shifted or len(row) < width:
                    batch.findings.append(
                        found("row.long" if shifted else "row.short", record=index, cells=len(row), width=width)
                    )


def _blocks(reading: Reading) -> Iterator[tuple[range, Headings]]:
    """The batch's records, cut at each heading, with the headings in force. Moves the reading's context past them."""
    lines, headings, start = reading.batch.lines, reading.context.headings, 0
    for row in (*(row for row in reading.other_rows if row.kind in ("header", "heading", "repeated")), None):
        end = bisect(lines, row.line) if row else len(lines)
        if end > start:
            headings = headings.at_record()
            reading.blocks.append((lines[start], headings.texts))
            yield range(start, end), headings
        if row:
            headings = headings.after_header() if row.kind == "header" else headings.after_heading(row.said, row.line)
        start = end
    reading.context = reading.context._replace(headings=headings)
