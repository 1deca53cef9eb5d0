"""The records and strings of an XLS workbook stream ([MS-XLS] §2.1.4 and §2.5.293)."""

import struct
from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from typing import NamedTuple

from mulu.formats.excel.struck import mark
from mulu.formats.text.encodings import ERRORS

_HEAD = struct.Struct("<HH")
_WIDE, _PHONETIC, _RICH = 1, 4, 8


class Code:
    """Plain numbers, since an enum would slow every cell."""

    FORMULA = 0x0006
    EOF = 0x000A
    PAGE_HEADER = 0x0014
    PAGE_FOOTER = 0x0015
    NOTE = 0x001C
    DATE_1904 = 0x0022
    FILE_PASS = 0x002F
    FONT = 0x0031
    CONTINUE = 0x003C
    CODE_PAGE = 0x0042
    OBJECT = 0x005D
    UNCALCULATED = 0x005E
    BOUND_SHEET = 0x0085
    MULTIPLE_RK = 0x00BD
    RICH_LABEL = 0x00D6
    STYLE = 0x00E0
    MERGES = 0x00E5
    DRAWING = 0x00EC
    STRINGS = 0x00FC
    SHARED_LABEL = 0x00FD
    OBJECT_TEXT = 0x01B6
    CALCULATED_BY = 0x01C1
    NUMBER = 0x0203
    LABEL = 0x0204
    BOOLEAN_OR_ERROR = 0x0205
    FORMULA_TEXT = 0x0207
    RK = 0x027E
    FORMAT = 0x041E
    BOF = 0x0809


class Record(NamedTuple):
    start: int
    code: int
    data: bytes


def records(stream: bytes, start: int = 0) -> Iterator[Record]:
    while start + 4 <= len(stream):
        code, size = _HEAD.unpack_from(stream, start)
        yield Record(start, code, stream[start + 4 : start + 4 + size])
        start += 4 + size


class Cursor:
    """Reads through a record and those that continue it. Raises EOFError past their end."""

    def __init__(self, stream: bytes, record: Record, skip: int = 0) -> None:
        self._following = records(stream, record.start + 4 + len(record.data))
        self._data, self._at = record.data, skip

    def _turn(self) -> None:
        record = next(self._following, None)
        if record is None or record.code != Code.CONTINUE:
            raise EOFError
        self._data, self._at = record.data, 0

    def take(self, size: int) -> bytes:
        if (end := self._at + size) <= len(self._data):
            self._at = end
            return self._data[end - size : end]
        pieces = []
        while self._at + size > len(self._data):
            pieces.append(self._data[self._at :])
            size -= len(pieces[-1])
            self._turn()
        self._at += size
        return b"".join([*pieces, self._data[self._at - size : self._at]])

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little")

    def characters(self, count: int, wide: int) -> str:
        """Each continuation says anew how wide its characters are. What is broken or missing becomes U+FFFD."""
        units = b""
        try:
            while True:
                here = min(count, max(0, len(self._data) - self._at) >> wide)
                piece = self._data[self._at : self._at + (here << wide)]
                self._at += len(piece)
                units += piece if wide else piece.decode("latin-1").encode("utf-16-le")
                if not (count := count - here):
                    return units.decode("utf-16-le", "replace")
                self._turn()
                wide = self.number(1) & _WIDE
        except EOFError:
            self._following, self._data = iter(()), b""
            return units.decode("utf-16-le", "replace") + "\ufffd"

    def text(self, size_bytes: int, encoding: str | None = None, struck: Collection[int] = ()) -> str:
        """`encoding` is that of a workbook from before Excel 97, which has no Unicode.

        Where some fonts are `struck`, the text has marks for them.
        """
        count = self.number(size_bytes)
        if encoding:
            return self.take(count).decode(encoding, ERRORS)
        flags = self.number(1) if count or self._at < len(self._data) else 0
        runs = self.number(2) if flags & _RICH else 0
        phonetic = self.number(4) if flags & _PHONETIC else 0
        text = self.characters(count, flags & _WIDE)
        if runs or phonetic:
            with suppress(EOFError):
                changes = self.take(4 * runs + phonetic)[: 4 * runs]
                if struck:
                    return _marked(text, struct.iter_unpack("<HH", changes), struck)
        return text

    def rich_text(self, encoding: str | None, struck: Collection[int]) -> str:
        """A text that is followed by its changes of font."""
        text, size = self.text(2, encoding), 1 if encoding else 2
        with suppress(EOFError):
            if struck:
                changes = [(self.number(size), self.number(size)) for _ in range(self.number(size))]
                return _marked(text, changes, struck)
        return text


def _marked(text: str, changes: Iterable[tuple[int, ...]], struck: Collection[int]) -> str:
    """Each change is a place, in which a rare character counts as two, and a font."""
    fonts = {place: mark(font in struck) for place, font in changes}
    pieces, place = [], 0
    for character in text:
        pieces += [fonts.get(place, ""), character]
        place += 1 + (character > "\uffff")
    return "".join(pieces)


def shared_strings(stream: bytes, record: Record, struck: Collection[int]) -> list[str]:
    """All that are there: generators often state a wrong count."""
    cursor = Cursor(stream, record, skip=8)
    strings = []
    with suppress(EOFError):
        while True:
            strings.append(cursor.text(2, struck=struck))
    return strings


def rk_number(packed: bytes) -> float:
    """A number in four bytes: an integer or the top of a double, and perhaps in hundredths."""
    bits = int.from_bytes(packed, "little", signed=True)
    number: float = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<ii", 0, bits & ~3))[0]
    return number / 100 if bits & 1 else float(number)
