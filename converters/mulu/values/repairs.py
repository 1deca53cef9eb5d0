"""The repairs that have only one reading. Which of them apply to a field is declared on its type in the XSD."""

import re
from collections.abc import Callable
from functools import cache

from mulu.formats.xml.stream import NOT_XML
from mulu.schema.core import vocabulary
from mulu.schema.model import Attributes, Field, Part, Table
from mulu.schema.references import outlined
from mulu.schema.value_types import fits_form, has_form
from mulu.values import dates
from mulu.values.lists import with_right_separator

SPACES = " \t\r\n\xa0\u2002\u2003\u2009\u200b\u3000\ufeff"
_HALF_WIDTH = {0x3000: 0x20} | {wide: wide - 0xFEE0 for wide in range(0xFF01, 0xFF5F)}
_DASHES = str.maketrans("—–―‐‑−", "------")


def _narrow(text: str) -> str:
    return text.translate(_HALF_WIDTH)


def _whole_number(text: str) -> str:
    """Without what a spreadsheet adds to a number."""
    whole = re.sub(r"(?<=[0-9])\.0+$", "", text)
    return whole.replace(",", "") if re.fullmatch(r"[0-9]{1,3}(,[0-9]{3})+", whole) else whole


def _padded(text: str, digits: int, letter: bool = False) -> str | None:
    match = re.fullmatch(r"([A-Z]?)([0-9]{1,18})(\([0-9]+\))?", text)
    return f"{match[1]}{int(match[2]):0{digits}}{match[3] or ''}" if match and bool(match[1]) == letter else None


def _zeros(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    return _padded(_whole_number(_narrow(value)), int(step["digits"]), "letter" in step)


def _number(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    match = re.fullmatch(r"\+?0*([0-9]+) *[页件]?", _whole_number(_narrow(value)))
    return match[1] if match else None


def _pages(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    match = re.fullmatch(r"0*([0-9]{1,9}) *(?:-+|~|至) *([0-9]{1,9})", _narrow(value).translate(_DASHES))
    return match[1] if match and int(match[1]) <= int(match[2]) else None


def _date(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    text = _whole_number(_narrow(value)).translate(_DASHES)
    forms = field.type.date_forms or ("YYYYMMDD"[: int(step["digits"])],)
    date = dates.respelled(text, forms)
    return date if date and len(date) <= (field.length or len(date)) else None


def _case(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    return re.sub("[a-z]+", lambda match: match[0].upper(), _narrow(value))


def _width(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    return _narrow(value)


def _reference(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    tidy = re.sub("-+", "-", "".join(value.split()).translate(_DASHES))
    for form, parts in outlined(table, tidy):
        texts = iter(parts)
        code = "".join(piece if isinstance(piece, str) else _in_width(next(texts), piece) for piece in form.pieces)
        if fits_form(field.type, code):
            return code
    return None


def _in_width(text: str, part: Part) -> str:
    return (part.width and _padded(text, part.width)) or text


def _word(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    bare = re.sub(r"[\s()]", "", _narrow(value)).upper()
    if "find" in step:
        match = re.fullmatch(step["find"], bare)
        return match.expand(step["put"]) if match else None
    words = step.get("words", "").split() or field.type.words
    if value in words or not (meaning := field.meaning(bare)):
        return None
    return next((word for word in words if field.meaning(word) == meaning), None)


def _separator(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    return with_right_separator(table, field, value, step["wrong"])


def _rewrite(value: str, step: Attributes, field: Field, table: Table) -> str | None:
    rewritten = re.sub(step["find"], step["put"], value)
    return (rewritten.strip(step["put"]) or None) if step["kind"] == "separator" else rewritten


_STEPS: dict[str, Callable[[str, Attributes, Field, Table], str | None]] = {
    "bracket": _rewrite,
    "case": _case,
    "date": _date,
    "number": _number,
    "pages": _pages,
    "reference": _reference,
    "separator": _separator,
    "width": _width,
    "word": _word,
    "zeros": _zeros,
}
KINDS = frozenset(_STEPS)


@cache
def _narrowing(symbols: str) -> dict[int, str]:
    return {ord(symbol): _narrow(symbol) for symbol in symbols}


def repair(table: Table, field: Field, value: str) -> tuple[str, str] | None:
    """The repaired value and the kind of repair, the most telling if there were several. None if there is none."""
    current, kinds = value, ["spaces"]

    def attempt(kind: str, new: str | None) -> None:
        nonlocal current
        if new is not None and new != current:
            kinds.append("width" if new == _narrow(current) else kind)
            current = new

    # A value is never emptied of its unreadable characters: a blank may mean "open".
    attempt(
        "character",
        NOT_XML.sub("", re.sub("[\v\f]", " ", current)).strip(SPACES) or None if NOT_XML.search(current) else None,
    )
    attempt("spaces", current.strip(SPACES))
    if current in vocabulary().placeholders and may_be_placeholder(field):
        attempt("empty", "")
    if not field.keeps_symbols:
        attempt("width", current.translate(_narrowing(table.profile.half_width)))
    as_text = current, len(kinds)
    if field.type.words:
        attempt("spaces", "".join(current.split()))
    for step in field.type.repairs:
        run = _rewrite if "find" in step and step["kind"] != "word" else _STEPS[step["kind"]]
        if current and not ("unless" in step and re.search(step["unless"], current)):
            attempt(step["kind"], run(current, step, field, table))
    if current and has_form(field.type) and not fits_form(field.type, current):
        current, kinds = as_text[0], kinds[: as_text[1]]
    return None if current == value else (current, "pages" if "pages" in kinds else kinds[-1])


def may_be_placeholder(field: Field) -> bool:
    """Whether 无 can only mean empty. In an access mark it might mean open, or unknown."""
    return not field.required and field.concept not in ("access", "review")
