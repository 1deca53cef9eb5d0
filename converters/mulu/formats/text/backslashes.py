"""Reads the lines of MySQL's and PostgreSQL's own exports, where a backslash escapes a tab, a line end or itself."""

import re
from collections.abc import Iterable

from mulu.formats.text.quotes import Split

_NULL = r"\N"
_MEANINGS = {"n": "\n", "r": "\r", "t": "\t", "0": "\0", "Z": "\x1a"}
_ESCAPE = re.compile(r"\\(.)", re.DOTALL)


class Backslashes:
    """`head` is the file's first lines. A null among them shows that all of its backslashes are escapes."""

    def __init__(self, delimiter: str, head: Iterable[str]) -> None:
        self._delimiter = delimiter
        self.are_escapes = any(_NULL in line.rstrip("\r\n").split(delimiter) for line in head)
        mark = re.escape(delimiter)
        escape = rf"""\\[\\"'nrt0Z\r\n\t{mark}]"""
        self._cell = re.compile(
            rf'(?:(\\N)|"((?:[^"\\]|{escape})*+)"|((?!")(?:[^\\\r\n{mark}]|\\\r\n|{escape})*+))({mark}|[\r\n]*+\Z)'
        )

    @staticmethod
    def goes_on(line: str) -> bool:
        """Whether its line end is escaped."""
        text = line.rstrip("\r\n")
        return text != line and (len(text) - len(text.rstrip("\\"))) % 2 == 1

    def split(self, text: str) -> Split | None:
        """The cells, and the columns that had an escape. None if a backslash is none, as in D:\\扫描."""
        result, position = Split([], []), 0
        while match := self._cell.match(text, position):
            null, quoted, bare, end = match.groups()
            written = quoted or bare or ""
            if "\\" in written:
                result.mended.append(len(result.cells))
            result.cells.append(null or _ESCAPE.sub(lambda escape: _MEANINGS.get(escape[1], escape[1]), written))
            if end != self._delimiter:
                return result
            position = match.end()
        return None
