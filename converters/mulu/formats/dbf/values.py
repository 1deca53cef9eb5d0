"""The columns of a DBF as text."""

import datetime
import struct
from collections.abc import Callable, Sequence
from decimal import Decimal

from mulu.formats.dbf.header import DbfField
from mulu.formats.text.encodings import ERRORS

YES, NO = "是", "否"
_LOGICAL = dict.fromkeys("TtYy", YES) | dict.fromkeys("FfNn", NO) | {"?": ""}
_JULIAN_DAY_OF_YEAR_1 = 1721425
_SEPARATOR = "\x1f"


def texts(cells: Sequence[bytes], encoding: str, plain: bool) -> list[str]:
    """A text column. `plain` says that its only padding is spaces, which allows the fast way."""
    if cells.count(cells[0]) == len(cells):
        return [cells[0].rstrip(b" \0").decode(encoding, ERRORS)] * len(cells)
    if plain:
        joined = _SEPARATOR.encode().join(map(bytes.rstrip, cells))
        values = joined.decode(encoding, ERRORS).split(_SEPARATOR)
        if len(values) == len(cells):
            return values
    return [cell.rstrip(b" \0").decode(encoding, ERRORS) for cell in cells]


def is_plain(data: bytes) -> bool:
    return not any(control in data for control in (b"\0", b"\t", b"\n", b"\v", b"\f", b"\r"))


def numbers(cells: Sequence[bytes], encoding: str) -> list[str]:
    known = {cell: cell.strip(b" \0").decode(encoding, ERRORS) for cell in set(cells)}
    return list(map(known.__getitem__, cells))


def _moment(cell: bytes) -> str:
    day, milliseconds = struct.unpack("<II", cell)
    if not cell.strip(b" \0"):
        return ""
    moment = datetime.datetime.fromordinal(day - _JULIAN_DAY_OF_YEAR_1) + datetime.timedelta(
        seconds=round(milliseconds / 1000)
    )
    return moment.isoformat(" ").removesuffix(" 00:00:00")


def _decimal(number: Decimal) -> str:
    return f"{number.normalize():f}"


def binary_reader(field: DbfField) -> Callable[[bytes], str] | None:
    """How to read a column that is not stored as text. The reader raises ValueError or OverflowError on nonsense."""
    if field.type in "I+":
        return lambda cell: str(int.from_bytes(cell, "little", signed=True))
    if field.type == "Y":
        return lambda cell: _decimal(Decimal(int.from_bytes(cell, "little", signed=True)) / 10_000)
    if field.type in "BO" and field.width == 8:
        return lambda cell: f"{struct.unpack('<d', cell)[0]:.15g}"
    if field.type in "T@":
        return _moment
    if field.type == "Q":
        return bytes.hex
    return None


def logicals(values: list[str]) -> list[str]:
    return [_LOGICAL.get(value, value) for value in values]
