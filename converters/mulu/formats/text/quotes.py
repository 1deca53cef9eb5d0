"""Splits the lines that the csv module rejects or misreads: spaces around quotes, and quotes that are not doubled."""

import re
from typing import NamedTuple

from mulu import limits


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
