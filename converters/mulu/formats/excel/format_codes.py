"""Parses a number format (ECMA-376 Part 1, §18.8.30 and §18.8.31) into its sections."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

_CHINESE_DATES = {
    (27, 36, 50, 52, 57): 'yyyy"年"m"月"',
    (28, 29, 51, 53, 54, 58): 'm"月"d"日"',
    (30,): "m-d-yy",
    (31,): 'yyyy"年"m"月"d"日"',
    (32,): 'h"时"mm"分"',
    (33,): 'h"时"mm"分"ss"秒"',
    (34, 55): '上午/下午h"时"mm"分"',
    (35, 56): '上午/下午h"时"mm"分"ss"秒"',
}
BUILT_IN = {
    0: "General",
    1: "0",
    2: "0.00",
    3: "#,##0",
    4: "#,##0.00",
    5: '"¥"#,##0;"¥"-#,##0',
    6: '"¥"#,##0;"¥"-#,##0',
    7: '"¥"#,##0.00;"¥"-#,##0.00',
    8: '"¥"#,##0.00;"¥"-#,##0.00',
    9: "0%",
    10: "0.00%",
    11: "0.00E+00",
    12: "# ?/?",
    13: "# ??/??",
    14: "yyyy/m/d",
    15: "d-mmm-yy",
    16: "d-mmm",
    17: "mmm-yy",
    18: "h:mm AM/PM",
    19: "h:mm:ss AM/PM",
    20: "h:mm",
    21: "h:mm:ss",
    22: "yyyy/m/d h:mm",
    37: "#,##0;-#,##0",
    38: "#,##0;-#,##0",
    39: "#,##0.00;-#,##0.00",
    40: "#,##0.00;-#,##0.00",
    41: '#,##0;-#,##0;"-"',
    42: '"¥"#,##0;"¥"-#,##0;"¥-"',
    43: '#,##0.00;-#,##0.00;"-"',
    44: '"¥"#,##0.00;"¥"-#,##0.00;"¥-"',
    45: "mm:ss",
    46: "[h]:mm:ss",
    47: "mm:ss.0",
    48: "##0.0E+0",
    49: "@",
} | {number: code for numbers, code in _CHINESE_DATES.items() for number in numbers}
"""Formats that a workbook names by number alone, as Chinese Excel shows them."""

NAMED = {
    "General Number": "General",
    "Fixed": BUILT_IN[2],
    "Standard": BUILT_IN[4],
    "Currency": BUILT_IN[7],
    "Euro Currency": '"€"#,##0.00',
    "Percent": BUILT_IN[10],
    "Scientific": BUILT_IN[11],
    "Short Date": BUILT_IN[14],
    "Medium Date": BUILT_IN[15],
    "Long Date": BUILT_IN[31],
    "General Date": BUILT_IN[22],
    "Short Time": BUILT_IN[20],
    "Medium Time": BUILT_IN[18],
    "Long Time": BUILT_IN[21],
    "Yes/No": '"Yes";"Yes";"No"',
    "True/False": '"True";"True";"False"',
    "On/Off": '"On";"On";"Off"',
}
"""XML Spreadsheet's names for some of them."""

_LONGEST = 1024  # Excel stops at 255
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|(?P<padding>[_*].)|\[(?P<elapsed>h+|m+|s+)\]|\[(?P<tag>[^\]]*)\]'
    r"|(?P<general>general|G/通用格式|G/標準)|(?P<noon>AM/PM|A/P|上午/下午)|(?P<exponent>E[+-])|(?P<digit>[0#?])"
    r"|(?P<year>y+)|(?P<month>m+)|(?P<day>d+)|(?P<hour>h+)|(?P<second>s+)|(?P<weekday>a{3,})|(?P<era>e+|g+|b+)"
    r'|(?P<text>@)|(?P<sign>[.,%/;])|(?P<broken>["\[])|(?P<literal>.)',
    re.DOTALL | re.IGNORECASE,
)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=)\s*([-+]?[0-9]*\.?[0-9]+(?:E[-+]?[0-9]+)?)", re.IGNORECASE)
_COMPARISONS: dict[str, Callable[[float, float], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_COLOUR = re.compile("black|blue|cyan|green|magenta|red|white|yellow|(color|颜色) ?[0-9]+|.{1,2}色|洋红", re.IGNORECASE)
_LOCALE = re.compile(r"\$([^-]*)(?:-(.*))?", re.DOTALL)
_CHINESE_DIGITS = {0x1E: 1, 0x1F: 2, 0x20: 3}
"""How LibreOffice spells [DBNum1] to [DBNum3] in a date's locale tag."""
_DATE_KINDS = frozenset({"year", "month", "day", "weekday", "era", "hour", "minute", "second", "elapsed", "noon"})


class Token(NamedTuple):
    """`kind` is a group of _TOKEN, "minute", or a sign itself."""

    kind: str
    text: str


class Condition(NamedTuple):
    comparison: str
    bound: float

    def holds(self, number: float) -> bool:
        return _COMPARISONS[self.comparison](number, self.bound)


@dataclass
class Section:
    tokens: list[Token] = field(default_factory=list)
    kinds: frozenset[str] = frozenset()
    condition: Condition | None = None
    numerals: int = 0
    """The number in [DBNum1]."""
    language: str = ""
    """Of a locale tag: "zh", "en" or "other"."""
    understood: bool = True

    @property
    def is_date(self) -> bool:
        return not self.kinds.isdisjoint(_DATE_KINDS)


class Choice(NamedTuple):
    section: Section
    signed: bool
    """Whether a negative number gets a minus besides what the section shows."""
    sole: bool
    """Whether no other number comes to this section."""


@dataclass(frozen=True)
class Format:
    for_numbers: list[Section]
    for_text: Section | None

    def choose(self, number: float) -> Choice | None:
        sections = self.for_numbers
        if not any(each.condition for each in sections):
            index = 1 if number < 0 and len(sections) > 1 else 2 if number == 0 and len(sections) > 2 else 0
            return Choice(sections[index], signed=index == 0, sole=index == 2)
        implied = [Condition(">", 0), Condition("<", 0) if len(sections) > 2 else None, None]
        for section, otherwise in zip(sections, implied, strict=False):
            condition = section.condition or otherwise
            if condition is None:
                return Choice(section, signed=True, sole=False)
            if condition.holds(number):
                only_negative = condition.comparison in ("<", "<=", "=") and condition.bound <= 0
                return Choice(section, signed=not only_negative, sole=condition.comparison == "=")
        return None


def built_in(number: int) -> str:
    """An id without a meaning gives a format that is not understood."""
    return BUILT_IN.get(number, f"[{number}]")


@lru_cache(maxsize=1024)
def parse(code: str) -> Format:
    if len(code) > _LONGEST:
        unknown = Section(understood=False)
        return Format([unknown], unknown)
    sections = [Section()]
    for match in _TOKEN.finditer(NAMED.get(code, code) or "General"):
        kind, section = str(match.lastgroup), sections[-1]
        text = match[kind]
        if kind == "sign" and text == ";":
            sections.append(Section())
        elif kind == "tag":
            _read_tag(text, section)
        elif kind in ("quoted", "escaped"):
            section.tokens.append(Token("literal", text))
        elif kind != "padding":
            section.tokens.append(Token(text if kind == "sign" else kind, text))
    for section in sections:
        section.tokens = _dates_told_apart(section.tokens)
        section.kinds = frozenset(token.kind for token in section.tokens)
        section.understood &= section.kinds.isdisjoint(("broken", "era")) and len(sections) <= 4
        section.understood &= not (section.is_date and "exponent" in section.kinds)  # the era's year in e-mm-dd
    for_text = sections.pop() if len(sections) > 3 or "text" in sections[-1].kinds else None
    return Format(sections[:3] or parse("General").for_numbers, for_text)


def _read_tag(tag: str, section: Section) -> None:
    if condition := _CONDITION.fullmatch(tag):
        section.condition = Condition(condition[1], float(condition[2]))
    elif tag.lower() in ("dbnum1", "dbnum2", "dbnum3"):
        section.numerals = int(tag[-1])
    elif locale := _LOCALE.fullmatch(tag):
        if currency := locale[1]:
            section.tokens.append(Token("literal", currency))
        _read_locale((locale[2] or "").lower(), section)
    elif not _COLOUR.fullmatch(tag):
        section.understood = False


def _read_locale(name: str, section: Section) -> None:
    if re.fullmatch("[0-9a-f]{1,8}", name):
        # The higher bytes name a calendar, of which 0 and 1 are the Gregorian, and a system of digits.
        digits, calendar = divmod(int(name, 16) >> 16, 256)
        section.numerals = _CHINESE_DIGITS.get(digits, section.numerals)
        section.understood &= calendar <= 1 and (digits <= 1 or digits in _CHINESE_DIGITS)
        identifier = int(name, 16) & 0xFFFF
        name = "zh-cn" if identifier in (0x804, 0xF800, 0xF400) else "en" if identifier & 0xFF == 9 else name
    section.understood &= "," not in name
    if name:
        section.language = "zh" if name.startswith(("zh-cn", "x-sys")) else "en" if name.startswith("en") else "other"


def _dates_told_apart(tokens: list[Token]) -> list[Token]:
    """An m is a minute after hours or before seconds, and ddd is a weekday."""
    parts = [index for index, token in enumerate(tokens) if token.kind in _DATE_KINDS]
    letters = ["", *(tokens[index].text[0].lower() for index in parts), ""]
    for position, index in enumerate(parts):
        kind, text = tokens[index]
        if kind == "month" and len(text) < 3 and (letters[position] == "h" or letters[position + 2] == "s"):
            tokens[index] = Token("minute", text)
        elif kind == "day" and len(text) > 2:
            tokens[index] = Token("weekday", text)
    return tokens
