"""Finds the terms of secrecy (保密期限) that have not run out."""

import datetime
import re
from collections.abc import Iterator
from functools import lru_cache

from mulu.access import texts
from mulu.intake.batch import Batch, Caution
from mulu.schema import marks
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import values_of
from mulu.values.dates import read_date

_LENGTH = re.compile("(?:([0-9]{1,3})年?)?(?:([0-9]{1,2})个?月)?")
_TEN = str.maketrans("一二三四五六七八九两", "1234567892")
_UNTIL = re.compile("(?:至|到)?(.*?)(?:止|前|解密)?")


def still_running(table: Table, batch: Batch) -> Iterator[tuple[int, Caution]]:
    """A term runs from the record's date, its last if it has two. Beside a secret level it adds nothing."""
    for code in table.codes_of("secrecy-term"):
        if not any(terms := batch.columns[code]):
            continue
        blank = ("",) * len(batch)
        levels, *dates = (
            values_of(table, batch.columns, concept) or blank for concept in ("security", "end-date", "date", "year")
        )
        for index, term in enumerate(terms):
            if term.strip() and not marks.is_secret(levels[index]) and not marks.is_declassified(levels[index]):
                start = next((each[index] for each in dates if each[index].strip()), "")
                if (weight := weight_of_term(term, start)) != "harmless":
                    yield index, Caution("field", code, term.strip(), weight == "doubt")


@lru_cache(maxsize=4096)
def weight_of_term(term: str, start: str) -> texts.Weight:
    """`30年` from `20010301` is a mark until March 2031. A term whose end cannot be told is a doubt."""
    word = marks.regular(term)
    length = _LENGTH.fullmatch(_in_digits(word))
    if length and (began := read_date(marks.squeezed(start).strip("()"))):
        months = 12 * (began[0] + int(length[1] or 0)) + (began[1] or 12) - 1 + int(length[2] or 0)
        end = (months // 12, months % 12 + 1, began[2] or 31) if word.strip("0") else None
    elif not length and (until := _UNTIL.fullmatch(word)) and (date := read_date(until[1])):
        end = (date[0], date[1] or 12, date[2] or 31)
    else:
        return texts.weight_under(vocabulary().concepts["secrecy-term"].label.zh, term)
    return "mark" if end and end >= datetime.date.today().timetuple()[:3] else "harmless"


def _in_digits(word: str) -> str:
    """`二十五年` gives `25年`."""
    return re.sub("([1-9]?)十([1-9]?)", lambda ten: (ten[1] or "1") + (ten[2] or "0"), word.translate(_TEN))
