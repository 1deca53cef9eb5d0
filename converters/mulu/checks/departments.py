"""Compares a department's name with its letters in the 档号. It needs pinyin, which XPath lacks."""

import re
from functools import cache
from string import digits
from typing import NamedTuple

from mulu.findings import Remark, found
from mulu.schema.model import Table
from mulu.schema.references import Columns, values_of, written_parts


class Pair(NamedTuple):
    """A name and its letters, with the batch's first record that has both."""

    name: str
    letters: str
    record: int
    reference: str


@cache
def initials(name: str) -> str:
    """The first letter of each character's pinyin. Latin letters stand for themselves."""
    from pypinyin import Style, lazy_pinyin  # slow to load, and seldom needed

    return re.sub("[^A-Z]", "", "".join(lazy_pinyin(name, style=Style.FIRST_LETTER)).upper())


def _could_stand_for(letters: str, name: str) -> bool:
    """The letters may come from a short form of the name, so any of its initials will do, in their order."""
    if _in_order(letters, [_quick_initial(character) for character in name]):
        return True
    from pypinyin import Style, pinyin

    readings = [pinyin(character, style=Style.FIRST_LETTER, heteronym=True)[0] for character in name]
    return _in_order(letters, ["".join(options).upper() for options in readings])


def _in_order(letters: str, options: list[str]) -> bool:
    remaining = iter(options)
    return all(any(letter in each for each in remaining) for letter in letters)


# The common characters of GB 2312 are sorted by pinyin; these are the first under each letter.
_FIRST_UNDER = [
    (first.encode("gb2312"), letter)
    for first, letter in zip("啊芭擦搭蛾发噶哈击喀垃妈拿哦啪期然撒塌挖昔压匝", "ABCDEFGHJKLMNOPQRSTWXYZ", strict=True)
]


def _quick_initial(character: str) -> str:
    encoded = character.encode("gb2312", "ignore")
    return next((letter for first, letter in reversed(_FIRST_UNDER) if first <= encoded < b"\xd8"), "")


def department_pairs(table: Table, columns: Columns) -> list[Pair]:
    names = values_of(table, columns, "department")
    if "department.initials" not in table.checks or names is None:
        return []
    references = columns[table.reference["field"]]
    # Records that differ only in their serial number have the same letters.
    heads = [reference.rstrip(digits) for reference in references]
    first = dict(zip(zip(reversed(names), reversed(heads), strict=True), reversed(range(len(names))), strict=True))
    pairs = []
    for (name, _), index in sorted(first.items(), key=lambda item: item[1]):
        if name and (letters := written_parts(table, references[index]).get("department")):
            pairs.append(Pair(name, letters, index, references[index]))
    return pairs


class DepartmentLetters:
    """Reports each odd pair once, at its first record."""

    def __init__(self, table: Table) -> None:
        self._table = table
        self._seen: set[tuple[str, str]] = set()

    def add(self, pairs: list[Pair]) -> list[Remark]:
        findings = []
        for name, letters, index, reference in pairs:
            declared = self._table.checks["department.initials"]
            judged = re.fullmatch("[A-Z]+", letters) and not name.isascii()
            if judged and (name, letters) not in self._seen:
                self._seen.add((name, letters))
                if not _could_stand_for(letters, name):
                    code = self._table.reference["field"]
                    findings.append(
                        found(
                            "department.initials",
                            record=index,
                            field=code,
                            value=reference,
                            clause=declared["clause"],
                            name=name,
                            letters=letters,
                        )
                    )
        return findings
