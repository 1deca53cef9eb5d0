"""Splits the lines that the csv module rejects or misreads: spaces around quotes, and quotes that are not doubled."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from mulu import limits

_FEWEST_TELLING = 4
"""In a narrower table, the lines of an ordinary cell may look like rows by chance."""


class Split(NamedTuple):
    cells: list[str]
    mended: list[int]
    """The columns whose inner quotes were not doubled."""


class LooseQuotes:
    def __init__(self, delimiter: str) -> None:
        self.delimiter = delimiter
        mark, gap = re.escape(delimiter), "[ ]" if delimiter == "\t" else r"[ \t]"
        end = rf"{gap}*+(?={mark}|\Z)"
        self._late = re.compile(rf'(?:^|{mark})(?:{gap}++|=)"')
        self._cell = re.compile(
            rf'(?P<formula>="(?:[^"]|"")*+"){end}'
            rf'|{gap}*+"(?P<sound>(?:[^"]|"")*+)"{end}'
            rf'|{gap}*+"(?P<escaped>(?:[^"\\]|\\.)*+)"{end}'
            rf'|{gap}*+"(?P<loose>[^\r\n]*?)"{end}'
            rf'|(?P<bare>(?!{gap}*+")[^{mark}\r\n]*+)(?={mark}|\Z)'
        )

    def comes_late(self, line: str) -> bool:
        """Whether a quote opens after the start of its cell, where the csv module takes it for text."""
        may = " " in line or "=" in line or (self.delimiter != "\t" and "\t" in line)
        return may and (' "' in line or '="' in line or '\t"' in line) and bool(self._late.search(line))

    def swallowing(self, cells: list[str], width: int) -> Iterator[int]:
        """The columns whose lines would each be a whole row, were the quotes only text, such as two ditto marks."""
        for column, cell in enumerate(cells):
            widths = [line.count(self.delimiter) + 1 for line in re.split("[\r\n]+", cell)]
            widths[0] += column
            widths[-1] += len(cells) - column - 1
            if len(widths) > 1 and width >= _FEWEST_TELLING and set(widths) == {width}:
                yield column

    def split(self, text: str) -> Split | None:
        text = text.rstrip("\r\n")
        matches: list[re.Match[str]] = []
        while not matches or matches[-1].end() < len(text):
            match = self._cell.match(text, matches[-1].end() + 1 if matches else 0)
            if match is None or len(matches) > 2 * limits.COLUMNS:
                return None
            matches.append(match)
        quoting = any(match.lastgroup == "sound" for match in matches)
        result = Split([], [])
        for column, match in enumerate(matches):
            kind = match.lastgroup or ""
            value = match[kind]
            if kind == "loose" and not quoting and self.delimiter not in value:
                value = match[0]  # in an export that never quotes, a title may begin and end with a quotation
            elif kind == "loose":
                result.mended.append(column)
            elif kind == "escaped":
                value = value.replace('\\"', '"')
            elif kind == "sound":
                value = value.replace('""', '"')
            result.cells.append(value)
        return result
