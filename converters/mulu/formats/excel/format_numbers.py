"""Renders a number by one section of a format."""

import re
from decimal import ROUND_HALF_UP, Context, Decimal
from fractions import Fraction
from typing import NamedTuple

from mulu.formats.excel.format_codes import Section, Token

_DIGITS = {1: "〇一二三四五六七八九", 2: "零壹贰叁肆伍陆柒捌玖", 3: "０１２３４５６７８９"}
_UNITS = {1: "十百千", 2: "拾佰仟", 3: "十百千"}
_UNUSED = {"0": "0", "?": " ", "#": ""}
_ROUNDING = Context(prec=2048, rounding=ROUND_HALF_UP)


class Rendering(NamedTuple):
    text: str
    whole: bool
    """Whether the text holds all of the value."""


def exact(number: float) -> Decimal:
    """With the 15 digits that a spreadsheet keeps."""
    return Decimal(f"{number + 0.0:.15g}")


def render_number(size: Decimal, section: Section) -> Rendering:
    """`size` has no sign. Raises ValueError for a section that makes no sense."""
    tokens = section.tokens
    if section.numerals and section.language == "other":
        raise ValueError
    if "general" in section.kinds:
        integer, point, decimals = f"{size:f}".partition(".")
        digits = counted(int(integer), section.numerals) + point + spelled(decimals, section.numerals)
        if "digit" in section.kinds:
            raise ValueError
        return Rendering("".join(digits if kind == "general" else text for kind, text in tokens), True)
    if "digit" not in section.kinds:
        return Rendering("".join(token.text for token in tokens), False)
    size = size.scaleb(2 * sum(token.kind == "%" for token in tokens))
    shape = "".join(_shape(token) for token in tokens)
    if fraction := re.fullmatch(r"([^/.]*?)(d+)/(d+|n[nd]*)([^/d]*)", shape):
        return _fraction(size, tokens, fraction)
    if "exponent" in section.kinds:
        return _scientific(size, tokens, shape.index("e"))
    return _fixed(size, tokens, section.numerals)


def _shape(token: Token) -> str:
    if token.kind in ("digit", "exponent", "/", "."):
        return token.kind[0]
    return "n" if re.fullmatch("[1-9]", token.text) else " "


def spelled(digits: str, numerals: int) -> str:
    """Digit by digit: 二〇〇三."""
    return digits.translate(str.maketrans("0123456789", _DIGITS[numerals])) if numerals else digits


def counted(number: int, numerals: int) -> str:
    """With units: 二千〇三."""
    if not numerals or number < 10:
        return spelled(str(number), numerals)
    units = zip((10**8, 10**4, 1000, 100, 10), "亿万" + _UNITS[numerals][::-1], strict=True)
    size, unit = next((size, unit) for size, unit in units if number >= size)
    head, rest = divmod(number, size)
    gap = _DIGITS[numerals][0] if rest * 10 < size and numerals != 3 else ""
    return counted(head, numerals) + unit + (gap + counted(rest, numerals) if rest else "")


def _places(tokens: list[Token]) -> int:
    return sum(token.kind == "digit" for token in tokens)


def _around_point(tokens: list[Token]) -> tuple[list[Token], list[Token]]:
    point = next((index for index, token in enumerate(tokens) if token.kind == "."), len(tokens))
    return tokens[:point], tokens[point:]


def _fixed(size: Decimal, tokens: list[Token], numerals: int = 0) -> Rendering:
    kept: list[Token] = []
    grouped = False
    for index, token in enumerate(tokens):
        if token.kind != "," or not kept or kept[-1].kind != "digit":
            kept.append(token)
        elif next((each.kind for each in tokens[index:] if each.kind != ","), "") == "digit":
            grouped = True
        else:
            size = size.scaleb(-3)
    before, after = _around_point(kept)
    rounded = size.quantize(Decimal(1).scaleb(-_places(after)), context=_ROUNDING)
    integer, _, decimals = f"{rounded:f}".partition(".")
    if _places(after) and not decimals.strip("0") and Token("digit", "0") not in after:
        after = after[1:]  # a point with nothing after it
    text = _integer(integer.lstrip("0"), before, grouped, numerals) + _decimals(decimals.rstrip("0"), after, numerals)
    return Rendering(text, rounded == size)


def _integer(digits: str, tokens: list[Token], grouped: bool = False, numerals: int = 0) -> str:
    """Fills the places from the right. The first takes all digits that are left."""
    places = [token.text for token in tokens if token.kind == "digit"]
    filled = [_UNUSED[place] for place in places[: max(0, len(places) - len(digits))]] + list(digits)
    if grouped:
        for index in range(len(filled) - 4, -1, -3):
            filled[index] += "," * filled[index].isdigit()
    filled = [spelled(each, numerals) for each in filled]
    if not places:
        return "".join(token.text for token in tokens) + "".join(filled)
    first = len(filled) - len(places) + 1
    remaining = iter(["".join(filled[:first]), *filled[first:]])
    return "".join(next(remaining) if kind == "digit" else text for kind, text in tokens)


def _decimals(digits: str, tokens: list[Token], numerals: int) -> str:
    remaining = iter(digits)
    return "".join(
        spelled(next(remaining, _UNUSED[text]), numerals) if kind == "digit" else text for kind, text in tokens
    )


def _scientific(size: Decimal, tokens: list[Token], mark: int) -> Rendering:
    before, after = _around_point(tokens[:mark])
    step = max(1, _places(before))
    power = size.adjusted() // step * step if size else 0
    if size.scaleb(-power).quantize(Decimal(1).scaleb(-_places(after)), context=_ROUNDING) >= 10**step:
        power += step
    mantissa = _fixed(size.scaleb(-power), tokens[:mark])
    letter, plus = tokens[mark].text[0], tokens[mark].text[1]
    sign = "-" if power < 0 else plus.strip("-")
    return Rendering(mantissa.text + letter + sign + _integer(str(abs(power)), tokens[mark + 1 :]), mantissa.whole)


def _fraction(size: Decimal, tokens: list[Token], shape: re.Match[str]) -> Rendering:
    before, above, below, after = (tokens[slice(*shape.span(group))] for group in (1, 2, 3, 4))
    value = Fraction(size)
    if shape[3].startswith("n"):
        denominator = int("".join(token.text for token in below))
    else:
        denominator = value.limit_denominator(10 ** min(len(below), 9) - 1).denominator
    numerator = int(value * denominator + Fraction(1, 2))
    whole = exact(numerator / denominator) == size
    integer, rest = divmod(numerator, denominator) if _places(before) else (0, numerator)
    ending = "".join(token.text for token in after)
    if _places(before) and not rest:
        return Rendering(_integer(str(integer), before).rstrip() + ending, whole)
    start = _integer(str(integer or ""), before) + _integer(str(rest), above).strip()
    return Rendering(f"{start}/{denominator}{ending}", whole)
