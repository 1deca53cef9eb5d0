"""Undoes what databases, web pages and PDF files leave in exported text: nulls, escapes and look-alike characters."""

import html
import re
import unicodedata
from html.entities import html5

NULLS = frozenset(
    {"NULL", "null", "Null", "(NULL)", "(null)", "(Null)", "<NULL>", "<null>", "[NULL]", ".NULL.", "\\N", "\0"}
    | {"nan", "NaN", "NaT", "<NA>", "None", "undefined", "Invalid Date", "System.DBNull"}
    | {day + time for day in ("0000-00-00", "0001-01-01", "0001/1/1") for time in ("", " 00:00:00", " 0:00:00")}
)
"""How programs write that there is no value."""

_CHINESE = "\u3400-\u9fff"
_ENTITY = r"&(?:[A-Za-z][A-Za-z0-9]{1,7}|#[0-9]{2,6}|#[xX][0-9A-Fa-f]{2,5});"
_BREAK = r"<br ?/?>|</(?:p|div)>"
_TAG = re.compile(rf"{_BREAK}|</?(?:p|div|span|font|strong|em|b|i|u)(?: [\w-]+=[^<>]*)?>", re.IGNORECASE)
_CONTROL = re.compile(r"(?:_x000[Dd]_)+(?:\r?\n|_x000[Aa]_)?|_x000[Aa]_")
_CODE_POINTS = re.compile(r"(?:\\u[4-9][0-9A-Fa-f]{3}){2,}")
_UNSEEN = "\xad\u200b\u200e\u200f\u202a-\u202e\u2060-\u2064\u2066-\u2069\ufeff"
# A joiner has a meaning between the letters of other scripts, such as Uyghur and Mongolian.
_INVISIBLE = re.compile(f"[{_UNSEEN}]|(?<![^ -~{_CHINESE}])[\u200c\u200d]+(?![^ -~{_CHINESE}])")
_RADICALS = str.maketrans(
    {chr(point): unicodedata.normalize("NFKC", chr(point)) for point in range(0x2F00, 0x2FD6)}
    # Unicode's EquivalentUnifiedIdeograph.txt, for the radicals that are whole characters.
    | dict(
        zip(
            "⼾⺟⺠⻁⻄⻅⻆⻉⻋⻑⻓⻔⻘⻙⻚⻛⻜⻝⻢⻣⻤⻥⻦⻧⻨⻩⻬⻮⻰⻳",
            "户母民虎西见角贝车長长门青韦页风飞食马骨鬼鱼鸟卤麦黄齐齿龙龟",
            strict=True,
        )
    )
)
SIGNS = re.compile(f"[&<_\\\\\u200c\u200d{_UNSEEN}\u2e9f-\u2fd5]")
"""Text that has none of these characters is plain already."""


def without_look_alikes(text: str) -> str:
    """With each radical as the character that it looks like, and no invisible marks: ⻚数 gives 页数."""
    return _INVISIBLE.sub("", text).translate(_RADICALS)


def _without_markup(text: str) -> str:
    """Text with a bare < or & was not escaped, so what looks like markup in it is its own."""
    if re.search("[<>&]", re.sub(_ENTITY, "", _TAG.sub("", text))):
        return text
    # <b> alone may be meant as it stands. A paragraph or a line break is an editor's.
    if re.search(f"{_BREAK}|</(?:span|font)>", text, re.IGNORECASE):
        text = _TAG.sub(lambda tag: "\n" if re.fullmatch(_BREAK, tag[0], re.IGNORECASE) else "", text)
    elif _TAG.search(text):
        return text
    while (once := re.sub(_ENTITY, _character, text)) != text:
        text = once
    return text


def _character(entity: re.Match[str]) -> str:
    known = entity[0][1] == "#" or entity[0][1:] in html5
    return html.unescape(entity[0]).replace("\xa0", " ") if known else entity[0]


def _unescaped(text: str) -> str:
    plain = _CONTROL.sub("\n", text).replace("_x0009_", "\t")
    plain = _CODE_POINTS.sub(lambda run: run[0].encode().decode("unicode_escape"), plain)
    plain = _without_markup(plain)
    return text if plain == text or _CONTROL.fullmatch(text) else plain.strip()


def made_plain(text: str) -> tuple[str, str] | None:
    """The text as its author typed it, and the kind of repair. None if it is plain already.

    `机密&nbsp;` gives ("机密", "escape").
    """
    if not SIGNS.search(text):
        return None
    unescaped = _unescaped(text)
    plain = without_look_alikes(unescaped)
    return None if plain == text else (plain, "look-alike" if unescaped == text else "escape")


def plain_value(text: str) -> str:
    """The text without an export's escapes and look-alike characters."""
    return mended[0] if (mended := made_plain(text)) else text
