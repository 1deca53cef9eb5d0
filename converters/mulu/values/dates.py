"""Reads dates by the grammar in xsd/shared/values.xsd, and first makes unusual spellings plain for it."""

import calendar
import re
from collections.abc import Sequence
from functools import cache

from mulu.schema.grammars import grammars
from mulu.schema.model import DATE_PARTS
from mulu.values.date_forms import day_of_moment

Date = tuple[int, int, int]
"""Year, month and day, with 0 for what is unknown."""

_EIGHT_DIGITS = ("YYYYMMDD",)
_BELIEVABLE_YEARS = range(1000, 2100)
_NUMERALS = str.maketrans("〇○零OoΟ一二三四五六七八九", "000000123456789")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_UNKNOWN = re.compile(r"(?<=[0-9*×xX?])[*×xX?]{2}|(?<=[-./年月 ])[*×xX?]{1,2}")
_TIME = re.compile(r"[T ] *(上午|下午)? *[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)? *([AP]M|Z|[+-][0-9:]{4,5})?$")
_IN_ENGLISH = (
    re.compile(r"(?P<d>[0-9]{1,2})[- ](?P<m>[a-z]{3})[a-z]*\.?[-, ]+(?P<y>[0-9]{4})"),
    re.compile(r"(?P<m>[a-z]{3})[a-z]*\.?[- ](?:(?P<d>[0-9]{1,2}),? )?(?P<y>[0-9]{4})"),
)
_WEEKDAY = re.compile(
    r"[ ,，(]*(?:(?:星期|周|礼拜)[一二三四五六日天]|(?<![a-z])(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?)[ ,)]*", re.I
)
_REPUBLIC = re.compile("^(?:中华|中華)?民[国國] *([0-9]{1,3}|元) *(?=年|[-./]|$)")
_BEFORE_REPUBLIC = 1911
_BETWEEN = re.compile(r" *(?:[-—–－―]+|[~～至到/]) *")
_YEAR_LAST = re.compile(r"([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4})")


def _in_digits(text: str) -> str:
    text = re.sub("[元正]月", "1月", text.translate(_NUMERALS)).replace("廿", "2十").replace("卅", "3十")
    return re.sub("([0-9]?)十([0-9]?)", lambda match: (match[1] or "1") + (match[2] or "0"), text)


def _in_common_era(text: str) -> str:
    """民国元年 is 1912."""
    return _REPUBLIC.sub(lambda match: str(_BEFORE_REPUBLIC + int(match[1].replace("元", "1"))), text)


def _plain(text: str) -> str:
    """A spelling that the grammar reads: 1998-6-12 for 12 June 1998, and 1998年6月 for 一九九八年六月."""
    if moment := day_of_moment(text):
        return moment[0]
    text = _TIME.sub("", _WEEKDAY.sub(" ", text).strip())
    text = text.lower() if text.isascii() else _in_common_era(_in_digits(text))
    if match := _YEAR_LAST.fullmatch(text):
        month, day = sorted((int(match[1]), int(match[3])))
        return f"{match[4]}-{month}-{day}" if month and (day > 12 or day == month) else text
    for form in _IN_ENGLISH:
        if (match := form.fullmatch(text)) and match["m"] in _MONTHS:
            return f"{match['y']}-{_MONTHS.index(match['m']) + 1}-{match['d'] or 0}"
    return _UNKNOWN.sub("00", text)


@cache
def _own_form(form: str) -> re.Pattern[str]:
    widths = {"YYYY": "4", "MM": "2", "DD": "2", "M": "1,2", "D": "1,2"}
    pieces = DATE_PARTS.split(form)
    return re.compile(
        "".join(f"(?P<{each[0]}>[0-9]{{{widths[each]}}})" if each in widths else re.escape(each) for each in pieces)
    )


def parse_date(text: str, forms: Sequence[str] = ()) -> Date | None:
    """A date by its field's own forms, or else by the grammar, as the stylesheets read it. None if it is unsure."""
    own = (_own_form(form).fullmatch(text) for form in forms if not "YYYYMMDD".startswith(form))
    if match := next(filter(None, own), None):
        parts = [match.groupdict().get(letter) for letter in "YMD"]
    elif grammars().unsure_date.fullmatch(text):
        return None
    elif match := next(filter(None, (spelling.fullmatch(text) for spelling in grammars().dates)), None):
        parts = list(match.groups())
    else:
        return None
    year, month, day = (int(part or 0) for part in parts)
    return (year, month, day) if month <= 12 and day <= 31 else None


def read_date(text: str, forms: Sequence[str] = ()) -> Date | None:
    """A day of the calendar in any spelling that has one reading: (1998, 6, 0) for 1998年6月, and None for 03/04/05."""
    date = parse_date(text, forms) or parse_date(_plain(text))
    if date is None or date[0] not in _BELIEVABLE_YEARS:
        return None
    year, month, day = date
    return date if not month or day <= calendar.monthrange(year, month)[1] else None


def in_form(date: Date, forms: Sequence[str] = _EIGHT_DIGITS) -> str | None:
    """The date in the shortest of these forms that loses nothing of it: 1998-06-00 for (1998, 6, 0) and YYYY-MM-DD."""
    year, month, day = date
    fitting = [form for form in forms if ("D" in form or not day) and ("M" in form or not month)]
    if not fitting:
        return None
    parts = {"YYYY": f"{year:04}", "MM": f"{month:02}", "M": str(month), "DD": f"{day:02}", "D": str(day)}
    return DATE_PARTS.sub(lambda part: parts[part[0]], min(fitting, key=lambda form: len(DATE_PARTS.findall(form))))


def respelled(text: str, forms: Sequence[str] = _EIGHT_DIGITS) -> str | None:
    """A date in one of these forms, with its brackets if it had them. None if that would lose a part of it."""
    inferred = re.fullmatch(r"[\[【〔](.*)[\]】〕]", text)
    bare = inferred[1].strip() if inferred else text
    if (date := read_date(bare, forms)) is None:
        return None
    written = bare if any(in_form(date, [form]) == bare for form in forms) else in_form(date, forms)
    return f"[{written}]" if inferred and written else written


def span(text: str, forms: Sequence[str] = ()) -> tuple[str, str] | None:
    """The earliest and the latest that a date may be: 19500000 and 19599999 for the decade [19500000]."""
    inferred = text.startswith("[") and text.endswith("]")
    date = parse_date(text[1:-1] if inferred else text, forms)
    if date is None or not date[0]:
        return None
    digits = "{:04}{:02}{:02}".format(*date)
    if inferred and (decade := grammars().decade.fullmatch(f"[{digits}]")):
        return digits, f"{decade[1]}99999"
    return digits, f"{date[0]:04}{date[1] or 99:02}{date[2] or 99:02}"


def _end_after(start: str, end: str) -> str:
    """An end may leave out what it shares with the start: the era, the year, or the year and month."""
    start, end = _in_digits(start), _in_digits(end)
    if dotted := re.fullmatch(r"(.*?[0-9])((?:\.[0-9]{1,2})+)", start):
        units, own = start.split("."), end.split(".")
        if len(own) < len(units) and all(len(each) <= 2 for each in own):
            return ".".join(units[: -len(own)] + own)
    if _REPUBLIC.match(start) and re.match(r"[0-9]{1,2}(年|\.)" if dotted else "[0-9]{1,2}年", end):
        return f"民国{end}"
    unit = re.match("[0-9]{1,2}([月日号])", end)
    shared = unit and re.match(".*年" if unit[1] == "月" else ".*月", start)
    return shared[0] + end if shared else end


def _one_end(text: str) -> str | None:
    """In a range a person typed the month, so 1956.1 is January, and not a spreadsheet's October."""
    return respelled(re.sub(r"^([^.]+)\.1$", r"\1.01", text))


def read_range(text: str) -> tuple[str, str] | None:
    """Start and end, in eight digits each. One date is both. None unless there is exactly one way to read it."""
    readings = {(whole, whole)} if (whole := respelled(text)) else set()
    for between in _BETWEEN.finditer(text):
        before, after = text[: between.start()], text[between.end() :]
        start, end = _one_end(before), _one_end(_end_after(before, after))
        if start and end and start.strip("[]") <= re.sub("00(00)?$", "9999", end.strip("[]")):
            readings.add((start, end))
    return readings.pop() if len(readings) == 1 else None
