"""The header of a dBase, FoxPro or Clipper table."""

import struct
from dataclasses import dataclass, replace
from typing import BinaryIO

from mulu import limits
from mulu.errors import refusal

VERSIONS = {0x02, 0x03, 0x04, 0x05, 0x30, 0x31, 0x32, 0x43, 0x63, 0x83, 0x8B, 0x8C, 0x8E, 0xB3, 0xCB, 0xE5, 0xF5, 0xFB}
VISUAL_FOXPRO = {0x30, 0x31, 0x32}
_DBASE_7 = {0x04, 0x8C}
_CODE_PAGES = {
    "cp437": (0x01, 0x09, 0x0B, 0x0D, 0x0F, 0x11, 0x15, 0x18, 0x19, 0x1B),
    "cp850": (0x02, 0x0A, 0x0E, 0x10, 0x12, 0x14, 0x16, 0x1A, 0x1D, 0x25, 0x37),
    "cp852": (0x1F, 0x22, 0x23, 0x40, 0x64),
    "cp857": (0x6B,),
    "cp865": (0x08, 0x17, 0x66),
    "cp866": (0x26, 0x65),
    "cp874": (0x50, 0x7C),
    "cp932": (0x13, 0x7B),
    "cp949": (0x4E, 0x79),
    "cp950": (0x4F, 0x78),
    "cp1250": (0xC8,),
    "cp1251": (0xC9,),
    "cp1252": (0x03, 0x57, 0x58, 0x59),
    "cp1253": (0xCB,),
    "cp1254": (0xCA,),
    "cp1255": (0x7D,),
    "cp1256": (0x7E,),
    "cp1257": (0xCC,),
    "gb18030": (0x4D, 0x7A),
}
_MOST_PADDING = 512
_BINARY_WIDTHS = {"I": 4, "+": 4, "Y": 8, "T": 8, "O": 8, "@": 8}


@dataclass(frozen=True)
class DbfField:
    name: bytes
    type: str
    width: int
    decimals: int
    nullable: bool = False


@dataclass(frozen=True)
class DbfHeader:
    version: int
    count: int
    size: int
    record_size: int
    code_page: str | None
    fields: tuple[DbfField, ...]

    @property
    def padding(self) -> int:
        """Bytes at the end of each record that belong to no column."""
        return self.record_size - 1 - sum(each.width for each in self.fields)


def looks_like_dbf(head: bytes) -> bool:
    dated = len(head) >= 12 and head[2] <= 12 and head[3] <= 31 and b"\0" in head[4:32]
    return bool(head) and head[0] in VERSIONS and (dated or (head[16:28] == bytes(12) and head[43:44].isupper()))


def read_header(file: BinaryIO) -> DbfHeader:
    start = file.read(32)
    if len(start) < 32:
        raise refusal("dbf-header-cut")
    version, count, size, record_size, encrypted, mark = struct.unpack("<B3xIHH3xB13xB2x", start)
    if encrypted == 1:
        raise refusal("encrypted")
    # FoxBASE shares its version byte with dBase II, whose columns start at byte 8.
    if version in _DBASE_7 or (version == 0x02 and any(start[12:28])):
        raise refusal("dbf-version", version=f"0x{version:02X}")
    rest = file.read(max(0, size - 32))
    if len(rest) < size - 32:
        raise refusal("dbf-header-cut")
    fields = []
    for offset in range(0, len(rest) - 31, 32):
        if rest[offset] in (0x0D, 0x00):
            break
        name, kind, width, decimals, flags = struct.unpack_from("<11sc4xBBB", rest, offset)
        nullable = version in VISUAL_FOXPRO and bool(flags & 2)
        fields.append(DbfField(name.split(b"\0")[0].strip(), kind.decode("latin-1").upper(), width, decimals, nullable))
    if len(fields) > limits.COLUMNS:
        raise refusal("too-many-columns", row=1, limit=limits.COLUMNS)
    code_page = next((name for name, marks in _CODE_PAGES.items() if mark in marks), None)
    return DbfHeader(version, count, size, record_size, code_page, _fitted(fields, record_size))


def _fitted(fields: list[DbfField], record_size: int) -> tuple[DbfField, ...]:
    """The fields, if they about fill the record. Clipper keeps the high byte of a column's width in its decimals."""
    wide = [
        replace(each, width=each.width + 256 * each.decimals, decimals=0) if each.type == "C" else each
        for each in fields
    ]
    sound = all(
        each.type in "CNFDLMVQGWPBIYTO+@0" and _BINARY_WIDTHS.get(each.type, each.width) == each.width
        for each in fields
    )
    for reading in (fields, wide):
        if fields and sound and 1 + sum(each.width for each in reading) == record_size:
            return tuple(reading)
    if fields and sound and 0 < record_size - 1 - sum(each.width for each in fields) <= _MOST_PADDING:
        return tuple(fields)
    raise refusal("dbf-header-damaged", record=record_size, columns=1 + sum(each.width for each in fields))
