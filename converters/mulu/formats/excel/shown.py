"""A cell as its number format shows it, with a fault where that is not all that the cell holds."""

import datetime
import math
import re
from typing import NamedTuple

from mulu.findings import Remark, found
from mulu.formats.excel import format_dates as dates
from mulu.formats.excel.format_codes import Choice, parse
from mulu.formats.excel.format_numbers import exact, render_number

_EXACT_BELOW = 1e15
_PLAIN_CODES = frozenset({"", "General", "@"})
_PADDING = re.compile("0+(_ )?")
_PICTURES = ("=DISPIMG(", "=_xlfn.DISPIMG(")
_BARE = (["text"], ["general"])
_MOST_COPIES = 4


class Shown(NamedTuple):
    text: str
    fault: Remark | None = None


def damaged(raw: str = "") -> Shown:
    """Never blank, since a blank may mean open."""
    text = raw.strip()[:200] or "\ufffd"
    return Shown(text, found("cell.damaged", value=text))


def _not_rendered(text: str, code: str) -> Shown:
    return Shown(text, found("cell.format", value=text, code=code[:80]))


def hiding(text: str, held: str) -> Shown:
    return Shown(text, found("cell.hidden", value=text or held, held=held))


def invisible(text: str) -> Shown:
    return Shown(text, found("cell.invisible", value=text))


def formula_result(cell: Shown, formula: str, is_zero: bool, calculated: bool = True) -> Shown:
    """Programs that write formulas without working them out store 0 or nothing, and a spreadsheet may save that again.

    `calculated` is false for a workbook that shows no sign of having been worked out.
    """
    if not calculated and (is_zero or not cell.text):
        return Shown("", found("cell.formula", value=formula))
    return Shown(cell.text, found("cell.zero", value=formula)) if is_zero else cell


def number_shown(number: float, code: str, from_1904: bool = False) -> Shown:
    if not math.isfinite(number):
        return Shown("#NUM!")
    if abs(number) >= _EXACT_BELOW:
        return Shown(f"{number:.14E}")  # a spreadsheet keeps 15 digits; more would be invented
    plain = str(int(number)) if number == int(number) else f"{exact(number):f}"
    if code in _PLAIN_CODES:
        return Shown(plain)
    if plain.isdigit() and _PADDING.fullmatch(code):
        return Shown(plain.zfill(code.count("0")))  # most formats in a catalogue only pad
    choice = parse(code).choose(number)
    if choice is None:
        return Shown(plain)
    if not choice.section.is_date:
        return _number(number, plain, choice, code)
    moment = dates.moment_of(number, from_1904)
    if moment is None or (number < 1 and not from_1904 and dates.has_calendar(choice.section)):
        # A spreadsheet shows #### for 19980612 in a column of dates, and a day that never was for 0.
        return _not_rendered(plain, code) if moment or 0 < number < 100 else Shown(plain)
    return _date(moment, number, choice, code)


def moment_shown(moment: datetime.datetime, code: str) -> Shown:
    """For a file that holds the date itself, and not its number."""
    days = dates.days_of(moment)
    choice = parse(code).choose(abs(days))
    if choice is None or not choice.section.is_date or moment.year == datetime.MAXYEAR:
        return Shown(f"{moment:%H:%M:%S}" if 0 <= days < 1 else dates.iso(moment))
    return _date(moment, days, choice, code)


def _date(moment: datetime.datetime, days: float, choice: Choice, code: str) -> Shown:
    held = f"{moment:%H:%M:%S}" if 0 <= days < 1 else dates.iso(moment)
    if not choice.section.understood:
        return _not_rendered(held, code)
    try:
        text, whole = dates.read_date(moment, days, choice.section)
    except ValueError:
        return _not_rendered(held, code)
    return Shown(text.strip()) if whole else hiding(text.strip(), held)


def _number(number: float, plain: str, choice: Choice, code: str) -> Shown:
    section = choice.section
    if not section.understood or "text" in section.kinds:
        return _not_rendered(plain, code)
    try:
        text, whole = render_number(exact(abs(number)), section)
    except (ValueError, ArithmeticError):
        return _not_rendered(plain, code)
    if not (text := text.strip()):
        return invisible(plain) if number else hiding("", plain)
    if number < 0 and choice.signed and (whole or any(digit in text for digit in "123456789")):
        text = f"-{text}"
    sign_lost = number < 0 and not any(sign in text for sign in "-(（负△▲")
    return Shown(text) if choice.sole or (whole and not sign_lost) else hiding(text, plain)


def changes_text(code: str) -> bool:
    section = parse(code).for_text
    return section is not None and (not section.understood or [each.kind for each in section.tokens] not in _BARE)


def text_shown(text: str, code: str) -> Shown:
    if text.startswith(_PICTURES):
        return Shown(text, found("cell.picture", value=text))
    section = None if code in _PLAIN_CODES else parse(code).for_text
    if section is None or not text.strip() or not changes_text(code):
        return Shown(text)
    copies = sum(token.kind in ("text", "general") for token in section.tokens)
    if not section.understood or copies > _MOST_COPIES:
        return _not_rendered(text, code)
    if not copies:
        return invisible(text)
    pieces = [text if kind in ("text", "general") else literal for kind, literal in section.tokens]
    return Shown("".join(pieces).strip(" ") if text == text.strip(" ") else "".join(pieces))
