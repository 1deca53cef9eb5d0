"""Memo files: FoxPro's .fpt, and the .dbt of dBase III and IV."""

import struct
from pathlib import Path
from typing import BinaryIO

from mulu import limits
from mulu.errors import refusal

_LONGEST = 4 * limits.CELL_CHARACTERS
_DBASE_IV_BLOCK = b"\xff\xff\x08\x00"
_FPT_HEADER = 512
_FPT_BLOCK = 64


def beside(path: Path, *suffixes: str) -> Path | None:
    """The file of the same name with one of these suffixes, in whatever letter case."""
    for suffix in suffixes:
        for spelling in (suffix, suffix.upper()):
            if path.with_suffix(spelling).is_file():
                return path.with_suffix(spelling)
    wanted = {(path.stem + suffix).casefold() for suffix in suffixes}
    return next((each for each in sorted(path.parent.iterdir()) if each.name.casefold() in wanted), None)


class MemoReader:
    def __init__(self, file: BinaryIO, foxpro: bool, version: int) -> None:
        self._file = file
        self._foxpro = foxpro
        self._total = 0
        head = file.read(22).ljust(22, b"\0")
        if foxpro:
            self._block = int.from_bytes(head[6:8], "big")
        else:
            self._block = (int.from_bytes(head[20:22], "little") if version != 0x83 else 0) or 512

    def read(self, block: int) -> bytes | None:
        """None where the file does not hold such a memo whole."""
        text = self._at(block)
        self._total += len(text or b"")
        if self._total > 2 * limits.BATCH_CHARACTERS:
            raise refusal("memos-too-large", limit=2 * limits.BATCH_CHARACTERS)
        return text

    def _at(self, block: int) -> bytes | None:
        self._file.seek(block * self._block)
        head = self._file.read(8)
        if self._foxpro:
            if len(head) < 8 or block * self._block < _FPT_HEADER or int.from_bytes(head[:4], "big") > 2:
                return None
            return self._exactly(int.from_bytes(head[4:], "big"))
        if head.startswith(_DBASE_IV_BLOCK):
            return self._exactly(int.from_bytes(head[4:], "little") - 8)
        text = head
        while b"\x1a" not in text[-520:] and len(text) < _LONGEST and (more := self._file.read(512)):
            text += more
        return text.partition(b"\x1a")[0] if b"\x1a" in text else None

    def _exactly(self, length: int) -> bytes | None:
        text = self._file.read(length) if 0 <= length <= _LONGEST else b""
        return text if len(text) == length else None


class MemoWriter:
    """Writes a FoxPro 2 memo file."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        file.write(bytes(_FPT_HEADER))

    def add(self, text: bytes) -> int:
        block = self._file.tell() // _FPT_BLOCK
        data = struct.pack(">II", 1, len(text)) + text
        self._file.write(data + bytes(-len(data) % _FPT_BLOCK))
        return block

    def finish(self) -> None:
        next_block = self._file.tell() // _FPT_BLOCK
        self._file.seek(0)
        self._file.write(struct.pack(">I2xH", next_block, _FPT_BLOCK))
