"""Reads and writes CSV and other delimited text."""

import csv
import os
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from functools import partial
from itertools import islice
from pathlib import Path

from mulu import limits
from mulu.errors import MuluError, refusal
from mulu.formats.sheet import Chunk, ReadOptions, Row, Sheet, blocks
from mulu.formats.text import encodings

_DELIMITERS = ",\t;|，"
# Excel would run these as formulas. An apostrophe keeps them text, and reading takes one apostrophe off again.
_FORMULA = re.compile(r"'*[ \t\r\n]*[=+\-@]|'*[\t\r]")
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
_NEEDS_QUOTES = re.compile(r'[",\r\n]')


def encode_rows(rows: Iterable[Sequence[str]]) -> list[bytes]:
    return [(",".join([_written(value) if value else "" for value in row]) + "\r\n").encode() for row in rows]


def _written(value: str) -> str:
    value = f"'{value}" if _FORMULA.match(value) else value
    return '"' + value.replace('"', '""') + '"' if _NEEDS_QUOTES.search(value) else value


def _unguarded(value: str) -> str:
    if value.startswith("'") and _FORMULA.match(value, 1):
        return value[1:]
    kept_as_text = _TEXT_FORMULA.fullmatch(value)  # how many systems protect leading zeros
    return kept_as_text[1] if kept_as_text else value


def open_delimited(path: Path, options: ReadOptions) -> list[Sheet]:
    encoding = encodings.text_encoding(path, options.encoding)
    with encodings.open_text(path, encoding) as file:
        head = list(
            islice((line for line in iter(partial(file.readline, 2**16), "") if line.strip()), limits.HEADER_ROWS)
        )
    stated = re.fullmatch(r'"?sep=(.)"?\s*', head[0]) if head else None

    def merit(delimiter: str) -> tuple[int, int]:
        rows = [[cell.strip().strip('"') for cell in line.split(delimiter)[: limits.COLUMNS]] for line in head]
        return max((sum(map(options.is_known, row)) for row in rows[:12]), default=0), sum(map(len, rows[:1]))

    delimiter = stated[1] if stated and stated[1] in _DELIMITERS else max(_DELIMITERS, key=merit)

    def chunks(sheet: Sheet) -> Iterator[Chunk]:
        size = max(1, path.stat().st_size)
        with encodings.open_text(path, encoding) as file:
            rows = _rows(iter(partial(file.readline, limits.RECORD_BYTES), ""), delimiter)
            for block in blocks(islice(rows, 1, None) if stated else rows):
                sheet.progress = os.lseek(file.fileno(), 0, os.SEEK_CUR) / size
                yield block

    return [Sheet("csv", encoding, chunks)]


def _rows(lines: Iterator[str], delimiter: str) -> Iterator[Row]:
    csv.field_size_limit(max(csv.field_size_limit(), limits.CELL_CHARACTERS + 1))
    number = 0
    again: deque[str] = deque()
    taken: list[str] = []

    def following(first: str) -> Iterator[str]:
        line: str | None = first
        while line is not None:
            taken.append(line)
            yield line
            line = again.popleft() if again else next(lines, None)

    widest = 0
    while line := again.popleft() if again else next(lines, ""):
        number += 1
        if len(line) >= limits.RECORD_BYTES:
            raise refusal("record-too-large", row=number, limit=limits.RECORD_BYTES >> 20)
        cells, spanned = line.rstrip("\r\n").split(delimiter), 0
        if '"' in line:
            taken.clear()
            try:
                cells, spanned = next(csv.reader(following(line), delimiter=delimiter, strict=True)), len(taken) - 1
            except csv.Error as error:
                # Some exports never quote, so a title may simply begin with a quotation mark.
                if len(cells) != widest or line.count('"') % 2:
                    raise _bad_quotes(error, number) from error
                again.extendleft(reversed(taken[1:]))
        if "'" in line or '="' in line or spanned:
            cells = list(map(_unguarded, cells))
        if any(map(str.isspace, cells)):
            cells = ["" if cell.isspace() else cell for cell in cells]
        widest = max(widest, len(cells))
        if line.strip("\x1a\r\n"):
            yield number, cells, []
        number += spanned


def _bad_quotes(error: csv.Error, line: int) -> MuluError:
    if "limit" in str(error):
        return refusal("cell-too-large", row=line, limit=limits.CELL_CHARACTERS)
    return refusal("csv-quotes", row=line)
