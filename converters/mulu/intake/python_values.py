"""Writes a program's values as a catalogue has them: 3.0 as 3, a date in its field's form, and NaN as nothing."""

import datetime
import math
from decimal import Decimal
from functools import lru_cache
from numbers import Integral, Real
from typing import Any, NamedTuple

from mulu.errors import MuluError, refusal
from mulu.findings import Remark, found
from mulu.schema.model import Field, Table
from mulu.values.repairs import repair

_YES, _NO = "是", "否"
_MISSING_TYPES = ("NAType", "NaTType", "MaskedConstant")
"""Those of pandas and NumPy, known by name so that neither need be installed."""
_EXACT_BELOW = 2**53
_CHINA = datetime.timedelta(hours=8)


class Spelled(NamedTuple):
    text: str | None
    """None where the program has no value."""
    remark: Remark | None = None
    """What was left out, such as the time of day."""


def spelled(value: Any, table: Table | None, field: Field | None) -> Spelled:
    """Raises TypeError for a value that is no text, number or date, and ValueError for a number without sure digits."""
    if value is None or type(value).__name__ in _MISSING_TYPES:
        return Spelled(None)
    if isinstance(value, str):
        return Spelled(str.__str__(value))  # the text of an enumeration's member, and not its name
    if isinstance(value, bool):
        return Spelled(_YES if value else _NO)
    if isinstance(value, datetime.date):
        return _date(value, table, field)
    if isinstance(value, datetime.time):
        return Spelled(value.isoformat())
    if type(value).__module__ == "numpy" and value.shape == () and value.dtype.kind in "bMm":
        return spelled((value.astype("datetime64[us]") if value.dtype.kind == "M" else value).item(), table, field)
    if isinstance(value, Integral):
        return Spelled(str(int(value)))
    if isinstance(value, Real | Decimal):
        return Spelled(_number(value))
    raise TypeError


def _number(value: Real | Decimal) -> str | None:
    if math.isnan(value):
        return None
    if math.isinf(value):
        raise ValueError
    if isinstance(value, Decimal):
        return format(value, "f")
    if abs(float(value)) >= (2**24 if type(value).__name__ == "float32" else _EXACT_BELOW):
        raise ValueError
    if float(value).is_integer():
        return str(int(float(value)))
    return format(Decimal(str(value if type(value).__module__ == "numpy" else float(value))), "f")


def _date(value: datetime.date, table: Table | None, field: Field | None) -> Spelled:
    moment = value if isinstance(value, datetime.datetime) else None
    whole = day = f"{value.year:04}-{value.month:02}-{value.day:02}"
    if moment and moment.utcoffset() not in (None, _CHINA):
        return Spelled(moment.isoformat())  # it may be another day in China, which is for the checks to say
    if moment and moment.time() != datetime.time():
        whole = moment.replace(tzinfo=None).isoformat(" ")
    if not (table and field):
        return Spelled(whole)
    if text := _in_own_form(table, field.code, day):
        return Spelled(text, None if whole == day else found("repair.date", value=whole, detail=text))
    if text := _in_own_form(table, field.code, day[:7]):
        return Spelled(text, found("loss.approximated", value=whole, target=table.name))
    return Spelled(whole)


@lru_cache(maxsize=2**14)
def _in_own_form(table: Table, code: str, date: str) -> str | None:
    """None if the field is no date, or its form cannot hold this one."""
    field = table.by_code[code]
    if not any(step.get("kind") == "date" for step in field.type.repairs):
        return None
    repaired = repair(table, field, date)
    return repaired[0] if repaired else None


def not_a_value(value: object, error: Exception, record: int, key: object) -> MuluError:
    """The refusal for an error that `spelled` raised."""
    if isinstance(error, ValueError):
        return refusal("inexact-number", record=record, key=key, value=value)
    return refusal("bad-value", record=record, key=key, kind=type(value).__name__)
