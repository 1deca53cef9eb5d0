"""One pass over a sheet, for what no single batch can know: the rows above it, and the text around the records."""

import re
from bisect import bisect
from collections import deque
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import groupby, islice
from typing import NamedTuple

from mulu.formats.dbf.read import DbfChunk
from mulu.formats.sheet import Chunk, Sheet
from mulu.intake.completion import Above, is_ditto
from mulu.intake.grid import ChunkInContext, Context, GridReader
from mulu.intake.habits import DATES, DateWatch, GroupWatch, Habits
from mulu.intake.header import Header
from mulu.intake.headings import Said, said_in
from mulu.intake.rows import OtherRow
from mulu.intake.skipped import Skipped, texts_of
from mulu.intake.source import Mapper

_PAST_THE_END = 2**31
_MOST_REMARKS, _SHORTEST_SENTENCE = 20_000, 4
_HEADINGS = ("heading", "repeated")


class _Glance(NamedTuple):
    """All that matters of a chunk that holds nothing but records, and whose last one repeats nothing."""

    first_line: int
    above: Mapping[int, Above]


def _glance(chunk: Chunk, reader: GridReader) -> _Glance | None:
    """None if the chunk has to be read in its context."""
    if any(each.fills_down for each in reader.rules.values()):
        return None
    block = (chunk.last_record() if isinstance(chunk, DbfChunk) else chunk).read()
    count = len(block.lines)
    if not count or any(map(is_ditto, block.rows[-1])):
        return None
    if reader.sorter:
        kept, others = reader.sorter.sort(block)
        named = max((at + 1 for at, name in enumerate(reader.names) if name or reader.codes[at]), default=0)
        has_remarks = any(each.rule == "cell.unread" for _, each in block.faults) or any(
            any(row[named:]) for row in block.rows
        )
        if others or has_remarks or len(kept) < count:
            return None
    return _Glance(block.lines[0], reader.read(block.keeping([count - 1])).context.above)


class Survey:
    """Each chunk is looked at once, however often the sheet is read.

    `before` gives the last record of the sheet before, by position, in case this one starts with a ditto.
    """

    def __init__(
        self,
        sheet: Sheet,
        header: Header,
        reader: GridReader,
        before: Callable[[], Mapping[int, Above]],
        lists_volumes: bool,
        mapper: Mapper,
    ) -> None:
        self._sheet, self._header, self._reader, self._before = sheet, header, reader, before
        self._contexts: list[Context] = []
        """Before each chunk that has been seen, and after the last of them."""
        self._rows: list[OtherRow] = []
        self._comments: list[tuple[int, str]] = []
        self._remarks: dict[str, int] = {}
        self._starts: list[int] = []
        """The first row of each block of records that has headings of its own."""
        self._said: list[dict[str, str]] = []
        self._ends: dict[frozenset[tuple[str, str]], int] = {}
        self._runs: list[int] = []
        """The first row of each run of records."""
        self._lists_volumes, self._mapper = lists_volumes, mapper

    def chunks(self) -> Iterator[Chunk]:
        """Each with its context."""
        for index, chunk in enumerate(self._sheet.chunks(self._sheet)):
            if index + 1 >= len(self._contexts):
                self._note(chunk, _glance(chunk, self._reader))
            yield ChunkInContext(chunk, self._contexts[index])

    def _first_above(self) -> Mapping[int, Above]:
        # A sheet's first record may stand under a heading or two.
        has_ditto = any(is_ditto(cell) for row in self._header.below[:3] for cell in row)
        return self._before() if has_ditto and self._reader.rules else {}

    def _note(self, chunk: Chunk, glance: _Glance | None) -> None:
        if not self._contexts:
            self._contexts.append(Context(self._first_above(), self._reader.first_headings))
        placed = ChunkInContext(chunk, self._contexts[-1])
        if glance:
            headings = placed.context.headings.at_record()
            context, blocks = Context(glance.above, headings), [(glance.first_line, headings.texts)]
        else:
            reading = self._reader.read(placed)
            context, blocks = reading.context, reading.blocks
            self._rows += [row for row in reading.other_rows if row.kind not in ("header", "blank")]
            self._comments += reading.comments
            if len(self._remarks) < _MOST_REMARKS:
                self._remarks |= {text: line for line, text in reading.remarks if len(text) >= _SHORTEST_SENTENCE}
        self._contexts.append(context)
        for line, said in blocks:
            self._runs.append(line)
            if [said] != self._said[-1:]:
                self._starts.append(line)
                self._said.append(said)

    @cached_property
    def last_context(self) -> Context:
        """Asking for it completes the survey."""
        waiting: deque[Chunk] = deque()

        def calls() -> Iterator[tuple[Chunk, GridReader]]:
            for chunk in islice(self._sheet.chunks(self._sheet), max(0, len(self._contexts) - 1), None):
                waiting.append(chunk)
                yield chunk, self._reader

        for glance in self._mapper(_glance, calls()):
            self._note(waiting.popleft(), glance)
        return self._contexts[-1] if self._contexts else Context({}, self._reader.first_headings)

    def habits(self) -> Habits:
        """Reads the whole sheet."""
        reader = self._reader
        codes = {each: code for each, code in zip(reader.concepts, reader.codes, strict=True) if each and code}
        groups = GroupWatch(list(codes), self._lists_volumes)
        dates = {concept: DateWatch() for concept in DATES if concept in codes}
        for batch in map(reader.batch, self.chunks()):
            groups.see({concept: batch.columns[code] for concept, code in codes.items()}, len(batch))
            for concept, watch in dates.items():
                watch.see(batch.columns[codes[concept]])
        keys = dict(zip(reader.concepts, self._header.keys, strict=True))
        return Habits(
            fill_down=tuple(key for concept, key in keys.items() if concept in groups.first_row_only),
            date_forms={keys[concept]: watch.forms for concept, watch in dates.items() if watch.forms},
        )

    def skipped(self) -> list[Skipped]:
        """The sheet's own text that no record holds. Of what is said again for the same records, the first."""
        if self._reader.sorter:
            _ = self.last_context
        self._ends.clear()
        name, header = self._sheet.name, self._header
        found = [
            Skipped("name", texts_of([name or ""]), name),
            *(Skipped("page", texts_of([text]), name) for text in self._sheet.page_texts),
            *self._above_header(),
            *(Skipped("hints", texts_of(row), name, line) for line, row in header.hints),
            *self._between_records(),
            *(Skipped("comment", texts_of([text]), name, line) for line, text in self._comments),
            *(Skipped("remark", texts_of([text]), name, line) for text, line in self._remarks.items()),
        ]
        distinct = {(each.where, each.cells, each.governs): each for each in reversed(found) if each.cells}
        return list(reversed(distinct.values()))

    def _blocks_under(self, line: int, said: Said) -> range | None:
        """From the block of the first record under a heading, for as long as what it says holds. None at the end."""
        if (following := bisect(self._runs, line)) == len(self._runs):
            return None
        first = bisect(self._starts, self._runs[following]) - 1
        values = frozenset((concept, value) for concept, (_, value) in said.items())
        end = max(first + 1, self._ends.get(values, 0))
        while end < len(self._starts) and values <= self._said[end].items():
            end += 1
        self._ends[values] = end
        return range(self._starts[first], self._starts[end] if end < len(self._starts) else _PAST_THE_END)

    def _above_header(self) -> Iterator[Skipped]:
        """A row of the first heading speaks for the whole sheet, unless later blocks have such a row of their own."""
        later = {_labels(row.cells) for row in self._rows if row.kind in _HEADINGS}
        whole = said_in(cell for _, row in self._header.above for cell in row)
        for line, row in self._header.above:
            cells = texts_of(row)
            repeated = _labels(cells) and any(_labels(cells) <= labels for labels in later)
            governs = self._blocks_under(line, said_in(row) or whole) if repeated else None
            yield Skipped("above", cells, self._sheet.name, line, governs)

    def _between_records(self) -> Iterator[Skipped]:
        name = self._sheet.name
        for _, group in groupby(self._rows, lambda row: bisect(self._runs, row.line)):
            rows, begun = list(group), False
            first = next((row.said for row in rows if row.said), {})
            for row in rows:
                # Until a heading has surely begun, a row such as 密级：机密 may as well end the block above it.
                begun = begun or bool(row.said) or row.kind == "repeated"
                if begun and row.kind in _HEADINGS:
                    yield Skipped("heading", row.cells, name, row.line, self._blocks_under(row.line, row.said or first))
                else:
                    yield Skipped("struck" if row.kind == "struck" else "footer", row.cells, name, row.line)


def _labels(cells: Sequence[str]) -> frozenset[str]:
    return frozenset(re.findall(r"(\w+) *[:：]", " ".join(cells)))
