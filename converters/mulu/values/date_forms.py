"""Dates as programs write them: moments with a time of day, and forms that only the user can confirm for a column."""

import datetime
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial

_CHINA = datetime.timezone(datetime.timedelta(hours=8))
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
_CLOCK = r"(?P<clock>[0-9]{1,2}:[0-9]{2}(?::[0-9]{2})?)(?P<fraction>\.[0-9]+)?"
_ZONE = r"(?P<zone>Z|(?:UTC|GMT)?[+-][0-9]{2}(?::?[0-9]{2})?|[A-Z]{3,4})"
_NAMED_DAY = rf"[A-Z][a-z]{{2}} (?P<m>{'|'.join(_MONTHS)}) +(?P<d>[0-9]{{1,2}})"
_MOMENTS = [
    re.compile(form)
    for form in (
        rf"(?P<y>[0-9]{{4}})[-/](?P<m>[0-9]{{1,2}})[-/](?P<d>[0-9]{{1,2}})[T ]{_CLOCK} ?{_ZONE}?",  # ISO 8601
        rf"{_NAMED_DAY} {_CLOCK} (?:{_ZONE} )?(?P<y>[0-9]{{4}})",  # Java
        rf"{_NAMED_DAY} (?P<y>[0-9]{{4}}) {_CLOCK} {_ZONE}(?: ?\(.*\))?",  # JavaScript
    )
]
# Before 1901 Shanghai's clocks were 5 minutes 43 seconds ahead, which libraries that count from 1899 get wrong.
_SHORT_OF_MIDNIGHT = ("23:59:17", "23:54:17")
_LATE = "23:50"


def day_of_moment(text: str) -> tuple[str, bool] | None:
    """The day in China of a date with a time, and whether the time leaves that day in doubt.

    `2001-02-28T16:00:00Z` gives ("2001-03-01", True). None for any other text.
    """
    match = next(filter(None, (form.fullmatch(text) for form in _MOMENTS)), None) if ":" in text else None
    if not match or match["zone"] in ("AM", "PM"):
        return None
    month = _MONTHS.index(match["m"]) + 1 if match["m"] in _MONTHS else int(match["m"])
    clock = match["clock"].zfill(8 if match["clock"].count(":") > 1 else 5)
    offset = re.sub("^(Z|UTC|GMT)$", "+00", match["zone"] or "").lstrip("UTCGM")
    try:
        day = datetime.date(int(match["y"]), month, int(match["d"]))
        moment = datetime.datetime.fromisoformat(f"{day}T{clock}{offset if offset.startswith(('+', '-')) else ''}")
        # China kept summer time from 1986 to 1991, so a clock that is ahead of China's is taken as it stands.
        if moment.tzinfo and (moment.utcoffset() or datetime.timedelta()) < _CHINA.utcoffset(None):
            moment = moment.astimezone(_CHINA)
        if f"{moment:%H:%M:%S}" in _SHORT_OF_MIDNIGHT:
            moment += datetime.timedelta(hours=1)
    except (ValueError, OverflowError):
        return None
    doubtful = moment.date() != day or f"{moment:%H:%M}" >= _LATE or (not match["zone"] and clock == "16:00:00")
    return moment.date().isoformat(), doubtful


def _day_number(first: datetime.date, text: str) -> datetime.date | None:
    """Four digits are sooner a year than a day before 1927."""
    match = re.fullmatch(r"([1-6][0-9]{4})(\.[0-9]+)?", text)
    return first + datetime.timedelta(int(match[1])) if match else None


def _year_last(day_first: bool, text: str) -> datetime.date | None:
    match = re.fullmatch(r"([0-9]{1,2})([-./])([0-9]{1,2})\2([0-9]{4})(?: [0-9:]+(?: ?[AP]M)?)?", text)
    if not match:
        return None
    month, day = (match[3], match[1]) if day_first else (match[1], match[3])
    return datetime.date(int(match[4]), int(month), int(day))


def _in_century(century: int, text: str) -> datetime.date | None:
    match = re.fullmatch("([0-9]{2})([0-9]{2})([0-9]{2})", text) or re.fullmatch(
        "([0-9]{2})[-./年]([0-9]{1,2})[-./月]([0-9]{1,2})日?", text
    )
    return datetime.date(century + int(match[1]), int(match[2]), int(match[3])) if match else None


def _unix(text: str) -> datetime.date | None:
    """Seconds or milliseconds since 1970."""
    if not re.fullmatch("-?(1?[0-9]{9})([0-9]{3})?", text):
        return None
    seconds = int(text) // (1000 if len(text.lstrip("-")) > 10 else 1)
    return (datetime.datetime(1970, 1, 1, 8) + datetime.timedelta(seconds=seconds)).date()


_FORMS: dict[str, Callable[[str], datetime.date | None]] = {
    "excel": partial(_day_number, datetime.date(1899, 12, 30)),
    "excel-1904": partial(_day_number, datetime.date(1904, 1, 1)),
    "DMY": partial(_year_last, True),
    "MDY": partial(_year_last, False),
    "19YYMMDD": partial(_in_century, 1900),
    "20YYMMDD": partial(_in_century, 2000),
    "unix": _unix,
}
FORMS = tuple(_FORMS)
_NEVER_OFFERED = frozenset({"excel-1904"})


def in_form(form: str, text: str) -> str | None:
    """The date in eight digits, if the text has that form: ("excel", "36951") gives "20010301"."""
    with suppress(ValueError):
        if day := _FORMS[form](text.strip()):
            return day.isoformat().replace("-", "")
    return None


def forms_of(text: str) -> tuple[str, ...]:
    """The forms that the text may have: "01/03/2001" gives ("DMY", "MDY")."""
    return tuple(form for form in FORMS if form not in _NEVER_OFFERED and in_form(form, text))
