"""The OLE compound file around an XLS workbook, or around an encrypted XLSX."""

import io
import struct
from collections.abc import Iterator
from contextlib import contextmanager

import olefile

from mulu.errors import MuluError, refusal
from mulu.messages import say

SIGNATURE = b"\xd0\xcf\x11\xe0"
_OTHER_KINDS = {"WordDocument": "Word", "PowerPoint Document": "PowerPoint"}
_SECTOR_SHIFTS = (9, 12)
_SMALL_TABLES_AT = 64


def no_workbook() -> MuluError:
    return refusal("damaged-workbook", cause=say("no-workbook-inside"))


@contextmanager
def _opened(data: bytes) -> Iterator[olefile.OleFileIO]:
    try:
        # The library follows a chain for as long as these say, also round in a circle.
        shift, tables, small_tables = struct.unpack_from("<H12xI16xI", data, 30)
        if shift not in _SECTOR_SHIFTS or tables << shift > len(data):
            raise no_workbook()
        if small_tables << shift > len(data):
            # The C# ExcelLibrary counts the small sectors here, and not the sectors of their table.
            data = data[:_SMALL_TABLES_AT] + struct.pack("<I", len(data) >> shift) + data[_SMALL_TABLES_AT + 4 :]
        with olefile.OleFileIO(io.BytesIO(data)) as compound:
            for entry in filter(None, compound.direntries):
                entry.size = min(entry.size, len(data))
            yield compound
    except (MuluError, MemoryError):
        raise
    except Exception as error:  # it meets damage with whatever exception comes first
        raise no_workbook() from error


def workbook_stream(data: bytes) -> bytes:
    with _opened(data) as compound:
        for name in ("Workbook", "Book"):
            if compound.exists(name):
                return bytes(compound.openstream(name).read())
        for name, kind in _OTHER_KINDS.items():
            if compound.exists(name):
                raise refusal("other-format", kind=kind)
    raise no_workbook()


def holds_package(data: bytes) -> bool:
    """Whether it is an encrypted XLSX. One whose own tables are unsound is not worth a try."""
    if "EncryptedPackage".encode("utf-16-le") not in data:
        return False
    try:
        with _opened(data) as compound:
            if any(entry.size == len(data) for entry in filter(None, compound.direntries)):
                raise no_workbook()
            return bool(compound.exists("EncryptedPackage"))
    except MuluError as error:
        raise refusal("encrypted") from error
