"""Reads the many spellings of a date. One with two readings, such as 03/04/05, has none."""

import calendar
import re

_NUMERALS = str.maketrans("〇○零OoΟ一二三四五六七八九", "000000123456789")
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_YEAR = r"(?P<y>1[0-9]{3}|20[0-9]{2})"
_UNKNOWN = r"[*×xX?]{1,2}"
_PART = rf"[0-9]{{1,2}}|{_UNKNOWN}"
_TIME = re.compile(r"[T ] *(上午|下午)? *[0-9]{1,2}:[0-9]{2}(:[0-9]{2}(\.[0-9]+)?)? *([AP]M|Z|[+-][0-9:]{4,5})?$")
_FORMS = [
    re.compile(form)
    for form in (
        rf"{_YEAR}(?:(?P<m>[0-9]{{2}}|[*×xX?]{{2}})(?P<d>[0-9]{{2}}|[*×xX?]{{2}})?)?",
        rf"{_YEAR} *(?:年度?|[-./年 ] *(?P<m>{_PART}) *(?:月份?|[-./月 ] *(?P<d>{_PART}) *[日号.]?)?)",
        rf"(?P<d>[0-9]{{1,2}})[- ](?P<m>[a-z]{{3}})[a-z]*\.?[-, ]+{_YEAR}",
        rf"(?P<m>[a-z]{{3}})[a-z]*\.?[- ](?:(?P<d>[0-9]{{1,2}}),? )?{_YEAR}",
    )
]
_WEEKDAY = re.compile(
    r"[ ,，(]*(?:(?:星期|周|礼拜)[一二三四五六日天]|(?<![a-z])(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?)[ ,)]*", re.I
)
_REPUBLIC = re.compile("^(?:中华|中華)?民[国國] *([0-9]{1,3}|元) *(?=年|[-./]|$)")
_BEFORE_REPUBLIC = 1911
_BETWEEN = re.compile(r" *(?:[-—–－―]+|[~～至到/]) *")
_DOTTED_SPAN = re.compile(r"[0-9]{4}[./][0-9]{1,2} *- *[0-9]{1,2}")
_YEAR_LAST = re.compile(rf"([0-9]{{1,2}})([-./])([0-9]{{1,2}})\2{_YEAR}")


def _in_digits(text: str) -> str:
    text = re.sub("[元正]月", "1月", text.translate(_NUMERALS)).replace("廿", "2十").replace("卅", "3十")
    return re.sub("([0-9]?)十([0-9]?)", lambda match: (match[1] or "1") + (match[2] or "0"), text)


def _in_common_era(text: str) -> str:
    """民国元年 is 1912."""
    return _REPUBLIC.sub(lambda match: str(_BEFORE_REPUBLIC + int(match[1].replace("元", "1"))), text)


def _number(part: str | None) -> int:
    if part and part.isalpha() and len(part) == 3:
        return _MONTHS.index(part) + 1 if part in _MONTHS else 99
    return int(part) if part and part.isdigit() else 0


def read_date(text: str) -> tuple[int, int, int] | None:
    """Year, month and day, with 0 for what is unknown."""
    text = _TIME.sub("", _WEEKDAY.sub(" ", text).strip())
    text = text.lower() if text.isascii() else _in_common_era(_in_digits(text))
    if match := _YEAR_LAST.fullmatch(text):
        month, day = sorted((int(match[1]), int(match[3])))
        year = int(match["y"])
        if not month or (day <= 12 and day != month):
            return None
    elif match := next(filter(None, (form.fullmatch(text) for form in _FORMS)), None):
        year, month, day = int(match["y"]), _number(match["m"]), _number(match["d"])
        if re.fullmatch(r"[0-9]{4}\.1", text):
            return None  # a spreadsheet shows October, 2003.10, as this too
        if _DOTTED_SPAN.fullmatch(text):
            return None  # 1956.3-11 is more likely March to November
    else:
        return None
    if month > 12 or day > (calendar.monthrange(year, month)[1] if month else 31):
        return None
    return year, month, day


def respelled(text: str, digits: int) -> str | None:
    """The date in so many digits, with its brackets if it had them. None if that would lose a part of it."""
    inferred = re.fullmatch(r"[\[【〔](.*)[\]】〕]", text)
    date = read_date(inferred[1].strip() if inferred else text)
    if date is None:
        return None
    whole = "{:04}{:02}{:02}".format(*date)
    if whole[digits:].strip("0"):
        return None
    return f"[{whole[:digits]}]" if inferred else whole[:digits]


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
    return respelled(re.sub(r"^([^.]+)\.1$", r"\1.01", text), 8)


def read_range(text: str) -> tuple[str, str] | None:
    """Start and end, in eight digits each. One date is both. None unless there is exactly one way to read it."""
    readings = {(whole, whole)} if (whole := respelled(text, 8)) else set()
    for between in _BETWEEN.finditer(text):
        before, after = text[: between.start()], text[between.end() :]
        start, end = _one_end(before), _one_end(_end_after(before, after))
        if start and end and start.strip("[]") <= re.sub("00(00)?$", "9999", end.strip("[]")):
            readings.add((start, end))
    return readings.pop() if len(readings) == 1 else None
