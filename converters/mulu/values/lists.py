"""Parts a list at its separators. Nothing inside brackets or quotes is one, as xsd/shared/values.xsd declares."""

import re
import unicodedata
from collections.abc import Iterator

from mulu.schema.grammars import grammars
from mulu.schema.model import Field, Table

_WIDE = 0xFEE0


def separator_of(field: Field) -> str:
    return field.type.listing.get("separator", ";")


def entries(value: str, characters: str) -> list[str]:
    """What these characters, in either width, part a value into. Empty entries are left out."""
    places = list(_separators(value, _in_both_widths(characters)))
    bounds = zip([-1, *places], [*places, len(value)], strict=True)
    return [entry for start, end in bounds if (entry := value[start + 1 : end].strip())]


def reseparated(table: Table, field: Field, value: str, characters: str) -> str:
    """The list with its field's separator wherever any of these characters parts it."""
    right, items = separator_of(field), entries(value, characters)
    if items == [value.strip()]:
        return value
    return right.join(filter(None, (item.strip(right).strip() for item in items))) or value


def with_right_separator(table: Table, field: Field, value: str, wrong: str) -> str | None:
    """The same, where that has one reading: the list uses one of the wrong separators, and not the right one."""
    right = separator_of(field)
    tight = re.sub(rf"\s*([{re.escape(_in_both_widths(wrong.replace(' ', '')) or right)}])\s*", r"\1", value)
    used = {unicodedata.normalize("NFKC", tight[place]) for place in _separators(tight, _in_both_widths(wrong + right))}
    return reseparated(table, field, value, used.pop()) if len(used) == 1 and right not in used else None


def _in_both_widths(characters: str) -> str:
    narrow = unicodedata.normalize("NFKC", characters)
    wide = ("\u3000" if each == " " else chr(ord(each) + _WIDE) for each in narrow if " " <= each <= "~")
    return characters + narrow + "".join(wide)


def _separators(value: str, characters: str) -> Iterator[int]:
    """Where these characters stand outside brackets, quotes and numbers."""
    masked, changes = value, 1
    while changes:
        masked, changes = grammars().enclosed.subn(lambda match: "x" * len(match[0]), masked)
        masked, commas = grammars().thousands.subn(r"\1x\2", masked)
        changes += commas
    return (place for place, character in enumerate(masked) if character in characters and character == value[place])
