"""Reads and writes CSV and other delimited text."""

import csv
import os
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import islice, repeat
from pathlib import Path
from typing import NamedTuple

from mulu import limits
from mulu.errors import MuluError, refusal
from mulu.findings import Remark, found
from mulu.formats.sheet import BATCH_RECORDS, Block, Chunk, ReadOptions, Row, Sheet, block_of
from mulu.formats.text import encodings
from mulu.formats.text.backslashes import Backslashes
from mulu.formats.text.guards import Guards, guarded
from mulu.formats.text.quotes import LooseQuotes, Split

_DELIMITERS = ",\t;|，"
_LONGEST_CELL_LINES = 200
_CHUNK_CHARACTERS = 2**20
_NEEDS_QUOTES = re.compile(r'[",\r\n\ufeff]')


def encode_rows(rows: Iterable[Sequence[str]]) -> list[bytes]:
    return [(",".join([_written(value) if value else "" for value in row]) + "\r\n").encode() for row in rows]


def _written(value: str) -> str:
    value = guarded(value)
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


def open_delimited(path: Path, options: ReadOptions) -> list[Sheet]:
    encoding = encodings.text_encoding(path, options.encoding)
    with encodings.open_text(path, encoding) as file:
        head = list(
            islice((line for line in iter(partial(file.readline, 2**16), "") if line.strip()), limits.HEADER_ROWS)
        )
    stated = re.fullmatch(r'"?sep=(.)"?\s*', head[0]) if head else None

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [[cell.strip().strip("\"'") for cell in line.split(delimiter)[: limits.COLUMNS]] for line in head]
        return max((sum(map(options.is_known, row)) for row in rows[:12]), default=0), sum(map(len, rows[:1]))

    delimiter = stated[1] if stated and stated[1] in _DELIMITERS else max(_DELIMITERS, key=merit)

    def chunks(sheet: Sheet) -> Iterator[Chunk]:
        size = max(1, path.stat().st_size)
        with encodings.open_text(path, encoding) as file:
            lines = _Lines(iter(partial(file.readline, limits.RECORD_BYTES), ""))
            for block in _chunks(lines, delimiter, Backslashes(delimiter, head), skips_first=bool(stated)):
                sheet.progress = os.lseek(file.fileno(), 0, os.SEEK_CUR) / size
                yield block

    findings = [] if options.encoding else encodings.mark_findings(path, encoding)
    return [Sheet("csv", encoding, chunks, findings=findings)]


class _Lines:
    """The lines of a file, of which some may be read ahead and handed back."""

    def __init__(self, lines: Iterator[str]) -> None:
        self._lines = lines
        self._again: deque[str] = deque()
        self.taken: list[str] = []
        """Those of the current row."""

    def next(self) -> str:
        return self._again.popleft() if self._again else next(self._lines, "")

    def ahead(self, count: int) -> list[str]:
        """Up to so many lines, fewer if they are long. They stay to be read, until `skip`."""
        size = 0
        while len(self._again) < count and size < _CHUNK_CHARACTERS and (line := next(self._lines, "")):
            self._again.append(line)
            size += len(line)
        return list(self._again)

    def skip(self) -> None:
        self._again.clear()

    def starting_with(self, line: str) -> Iterator[str]:
        if self.taken:
            self._again.extendleft(reversed(self.taken[1:]))
        self.taken = []
        size = 0
        while line and size < limits.RECORD_BYTES:
            size += len(line)
            self.taken.append(line)
            yield line
            line = self.next()

    def only(self, line: str) -> None:
        next(self.starting_with(line))


class _PlainLines(NamedTuple):
    """Lines with no quote, escape or guard, each of which is one row. A worker splits them."""

    text: str
    first: int
    delimiter: str

    def read(self) -> Block:
        lines = self.text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        rows = ((number, line.split(self.delimiter)) for number, line in enumerate(lines, self.first) if line)
        return block_of((number, _without_blanks(cells), []) for number, cells in rows)


def _without_blanks(cells: list[str]) -> list[str]:
    return ["" if cell.isspace() else cell for cell in cells] if any(map(str.isspace, cells)) else cells


@dataclass
class _Position:
    """The last line that was read, and the most cells that a row has had."""

    number: int = 0
    widest: int = 0


def _chunks(lines: _Lines, delimiter: str, backslashes: Backslashes, skips_first: bool) -> Iterator[Chunk]:
    guards, position = Guards(delimiter), _Position()
    rows = _rows(lines, delimiter, backslashes, guards, position)
    if skips_first:
        next(rows, None)
    while ahead := lines.ahead(BATCH_RECORDS):
        text = "".join(ahead)
        if (
            len(text) < limits.RECORD_BYTES
            and not any(each in text for each in '"\\\ufeff\x1a')
            and not guards.are_in(text)
        ):
            yield _PlainLines(text, position.number + 1, delimiter)
            position.number += len(ahead)
            position.widest = max(position.widest, max(map(str.count, ahead, repeat(delimiter))) + 1)
            lines.skip()
        else:
            yield block_of(islice(rows, BATCH_RECORDS))


def _rows(
    lines: _Lines, delimiter: str, backslashes: Backslashes, guards: Guards, position: _Position
) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.CELL_CHARACTERS + 1))
    loose = LooseQuotes(delimiter)
    while line := lines.next():
        number, widest = position.number + 1, position.widest
        if len(line) >= limits.RECORD_BYTES:
            raise refusal("record-too-large", row=number, limit=limits.RECORD_BYTES >> 20)
        faults: list[tuple[int | None, Remark]] = []
        spanned = 0
        line = line.removeprefix("\ufeff")  # files that were joined each bring their mark
        if "\\" in line and (escaped := _escaped_row(line, lines, backslashes, delimiter, widest)):
            cells = escaped.cells
            faults += [(column, found("csv.escape", value=cells[column])) for column in escaped.mended]
            spanned, lines.taken = len(lines.taken) - 1, []
        elif '"' not in line:
            cells = line.rstrip("\r\n").split(delimiter)
        elif not (cells := _all_quoted(line, delimiter)):
            try:
                cells, mended = _quoted_row(line, lines, loose, widest)
            except csv.Error as error:
                raise _bad_quotes(error, number) from error
            for column in mended:
                faults.append((column, found("csv.quotes", value=cells[column])))
            spanned, lines.taken = len(lines.taken) - 1, []
            if spanned:
                for column in loose.swallowing(cells, widest):
                    faults.append((column, found("csv.swallowed", value=cells[column])))
        if spanned or guards.are_in(line):
            faults += guards.take_off(cells)
        position.number, position.widest = number + spanned, max(widest, len(cells))
        if line.strip("\x1a\r\n"):
            yield number, _without_blanks(cells), faults


def _escaped_row(line: str, lines: _Lines, backslashes: Backslashes, delimiter: str, width: int) -> Split | None:
    """Unless the file is known to have escapes, they are only read where nothing else gives the row its cells."""
    if not backslashes.are_escapes and (line.count(delimiter) + 1 == width or '"' in line):
        return None
    for each in islice(lines.starting_with(line), _LONGEST_CELL_LINES):
        if not backslashes.goes_on(each):
            break
    split = backslashes.split("".join(lines.taken))
    if split and len(split.cells) == width:
        return split
    lines.only(line)
    lines.taken = []
    return None


def _all_quoted(line: str, delimiter: str) -> list[str]:
    """The cells of a line that quotes each of them, and has no other quote."""
    text = line.rstrip("\r\n")
    cells = text[1:-1].split(f'"{delimiter}"')
    return cells if text[0] == text[-1] == '"' and text.count('"') == 2 * len(cells) else []


def _quoted_row(line: str, lines: _Lines, loose: LooseQuotes, width: int) -> Split:
    """A reading that breaks the rules of CSV is only taken if it gives the row as many cells as those above."""
    if loose.comes_late(line):
        quotes = 0
        for each in islice(lines.starting_with(line), _LONGEST_CELL_LINES):
            if (quotes := quotes + each.count('"')) % 2 == 0:
                break
        if (split := loose.split("".join(lines.taken))) and not split.mended:
            return split
    try:
        cells = next(csv.reader(lines.starting_with(line), delimiter=loose.delimiter, strict=True))
        if len(cells) == width or not (split := loose.split(line)) or len(split.cells) != width:
            return Split(cells, [])
    except csv.Error:
        split = loose.split(line)
        if not split or (len(split.cells) != width and width > 1):
            # Some exports never quote, so a title may simply begin with a quotation mark.
            split = Split(line.rstrip("\r\n").split(loose.delimiter), [])
            if (len(split.cells) != width and width > 1) or line.count('"') % 2:
                raise
    lines.only(line)
    return split


def _bad_quotes(error: csv.Error, line: int) -> MuluError:
    if "limit" in str(error):
        return refusal("cell-too-large", row=line, limit=limits.CELL_CHARACTERS)
    return refusal("csv-quotes", row=line)
