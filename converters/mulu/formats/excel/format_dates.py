"""Renders a date or a time by one section of a format."""

import datetime
import re

from mulu.formats.excel.format_codes import Section, Token
from mulu.formats.excel.format_numbers import Rendering, counted, spelled

_MONTHS = "January February March April May June July August September October November December"
_WEEKDAYS = "Monday Tuesday Wednesday Thursday Friday Saturday Sunday"
_PUNCTUATION = re.compile(r"[-\s./,:年月日号时時分秒T()（）]*")
_CLOCK = frozenset({"hour", "minute", "second", "elapsed"})
_SECONDS = {"h": 3600, "m": 60, "s": 1}
_LAST_DAY = 2_958_465
_LEAP_DAY = 60
"""29 February 1900, in which Excel believes. Earlier days count from a day later."""


def moment_of(days: float, from_1904: bool) -> datetime.datetime | None:
    """None for a number that is no day."""
    if not 0 <= days < _LAST_DAY - 1462 or (not from_1904 and int(days) == _LEAP_DAY):
        return None
    epoch = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30 + (days < _LEAP_DAY))
    return epoch + datetime.timedelta(milliseconds=round(days * 86_400_000))


def days_of(moment: datetime.datetime) -> float:
    days = (moment - datetime.datetime(1899, 12, 30)) / datetime.timedelta(days=1)
    return days - 1 if 1 <= days <= _LEAP_DAY else days


def iso(moment: datetime.datetime) -> str:
    return moment.isoformat(" ", "seconds").removesuffix(" 00:00:00")


def has_calendar(section: Section) -> bool:
    return not section.kinds.isdisjoint(("year", "month", "day", "weekday", "era"))


def read_date(moment: datetime.datetime, days: float, section: Section) -> Rendering:
    """A plain date is spelled the ISO way, since 6/12/98 has two readings and the cell has one.

    Raises ValueError for names in a language that is not known here.
    """
    kinds = section.kinds
    whole = _shows_all(moment, days, section)
    between = [token.text for token in section.tokens if token.kind in ("literal", ".", ",", "/")]
    if {"year", "month"} <= kinds and between and _PUNCTUATION.fullmatch("".join(between)) and "digit" not in kinds:
        if "day" in kinds and "hour" in kinds:
            return Rendering(iso(moment), True)
        if kinds.isdisjoint(_CLOCK):
            return Rendering(moment.isoformat()[: 10 if "day" in kinds else 7], whole)
    return Rendering(render_date(moment, days, section), whole)


def _shows_all(moment: datetime.datetime, days: float, section: Section) -> bool:
    """A hidden part is no loss if it is what a spreadsheet puts where nothing was typed."""
    kinds = section.kinds
    elapsed = next((token.text[0].lower() for token in section.tokens if token.kind == "elapsed"), "")
    if "year" not in kinds and not elapsed and (days >= 1 or has_calendar(section)):
        return False
    hidden = {
        "month": "year" in kinds and moment.month > 1,
        "day": "year" in kinds and moment.day > 1,
        "hour": moment.hour and not elapsed,
        "minute": moment.minute and elapsed not in ("m", "s"),
        "second": moment.second and elapsed != "s",
    }
    return not any(matters and kind not in kinds for kind, matters in hidden.items())


def render_date(moment: datetime.datetime, days: float, section: Section) -> str:
    places = sum(token.kind == "digit" for token in section.tokens)
    if places > 3 or (places and "." not in section.kinds) or "general" in section.kinds:
        raise ValueError
    moment += datetime.timedelta(microseconds=500_000 // 10**places)
    decimals = iter(f"{moment.microsecond:06}")
    seconds = int(days * 86_400 + 0.5 / 10**places)
    return "".join(
        next(decimals) if token.kind == "digit" else _part(token, moment, seconds, section) for token in section.tokens
    )


def _part(token: Token, moment: datetime.datetime, seconds: int, section: Section) -> str:
    kind, size = token.kind, len(token.text)
    if kind == "year":
        return spelled(f"{moment.year:04}"[0 if size > 2 else 2 :], section.numerals)
    if kind == "noon":
        chinese = section.language == "zh" and size > 3
        return ("上午/下午" if chinese else token.text).split("/")[moment.hour >= 12]
    if kind == "weekday" or (kind == "month" and size > 2):
        return _name(token, moment, section.language)
    if kind == "elapsed":
        number = seconds // _SECONDS[token.text[0].lower()]
    elif kind == "hour" and "noon" in section.kinds:
        number = moment.hour % 12 or 12
    elif kind in ("month", "day", "hour", "minute", "second"):
        number = getattr(moment, kind)
    else:
        return token.text
    if section.numerals in (1, 2) and number >= 10:
        return counted(number, section.numerals).removeprefix("一" if number < 20 else "")
    return spelled(f"{number:0{min(size, 2)}}", section.numerals)


def _name(token: Token, moment: datetime.datetime, language: str) -> str:
    size = len(token.text)
    if language == "other":
        raise ValueError
    if token.kind == "month":
        if language == "zh":
            return counted(moment.month, 1).replace("一十", "十") + "月" * (size != 5)
        return _MONTHS.split()[moment.month - 1][: {3: 3, 5: 1}.get(size)]
    chinese = "一二三四五六日"[moment.weekday()]
    if token.text[0] in "aA":
        return chinese if size == 3 else f"星期{chinese}"
    if language == "zh":
        return f"周{chinese}" if size == 3 else f"星期{chinese}"
    return _WEEKDAYS.split()[moment.weekday()][: 3 if size == 3 else None]
