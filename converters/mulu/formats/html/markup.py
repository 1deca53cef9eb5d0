"""Parses HTML as exports write it: with tags left open, and with text that was never escaped."""

import html
import re

from lxml import etree

from mulu import limits
from mulu.errors import refusal

_ELEMENTS = """td tr th a abbr acronym address area article aside audio b base basefont bdi bdo big blink blockquote
    body br button canvas caption center cite code col colgroup dd del details dfn dir div dl dt em embed fieldset
    figcaption figure font footer form frame frameset h1 h2 h3 h4 h5 h6 head header hr html i img input ins kbd
    label legend li link main map mark marquee meta nav nobr noscript object ol optgroup option p param pre q
    rp rt ruby s samp section select small source span strike strong sub summary sup svg table tbody tfoot thead time
    tt u ul var video wbr"""
_KNOWN = frozenset(_ELEMENTS.split())
_ATTRIBUTES = r"""(?:[\s/](?:[^<>=]++|=\s*"[^"]*"|=\s*'[^']*'|=){0,400}+)?>"""
_NAME = r"[a-z][a-z0-9:_-]*+"
_TAG = re.compile(rf"<(?!/?t[dr]>)(?:/?({_NAME}){_ATTRIBUTES})?", re.IGNORECASE | re.ASCII)
_ASIDE = re.compile(r"<!--|<!\[CDATA\[|<(?:script|style)(?=[\s>])|<\?xml|<!doctype|<!\[(?:end)?if", re.I | re.ASCII)
_ASIDE_ENDS = {"<!--": "-->", "<![cdata[": r"\]\]>", "<script": r"</script\s*>", "<style": r"</style\s*>"}
_TABLE = r"<table\b[^<>]*>(?:\s*<t[dh][\s>]|.{0,4000}?<tr[\s>])"
_ROW_NOT_OPENED = re.compile(r"</tr>(?=\s*<t[dh][\s>])", re.IGNORECASE)
_OPEN_ENDED = "td tr th br wbr hr p li dd dt option rp rt tbody thead tfoot img input table"
_NEEDS_NO_END = frozenset(_OPEN_ENDED.split())
_PAGE_STARTS = ("html", "head", "meta", "body", "style", "title", "link", "script", "frameset")


def looks_like_html(head: str) -> bool:
    start = re.match(rf"(?:\s|<\?.*?\?>|<!--.*?-->)*+([^<]*)<(!doctype\s+html|/?{_NAME})", head, re.I | re.S)
    if not start:
        return False
    before, name = start[1], start[2].lower().lstrip("/")
    if len(re.findall("[,;\t|]", before)) > 1:
        return False  # delimited text, with markup in a cell
    if not before and (name in _PAGE_STARTS or name.startswith("!")):
        return True
    if name == "tr" and re.match(r"[^<>]*>\s*<t[dh][\s>]", head[start.end() :], re.I):
        return True
    return (name in _KNOWN or name in _PAGE_STARTS) and bool(re.search(_TABLE, head, re.I | re.S))


def parse(text: str) -> etree._Element:
    text = _ROW_NOT_OPENED.sub("</tr><tr>", _without_asides(text))
    lowered = text.lower()
    if lowered.count("<table") > lowered.count("</table") and not re.search(r"</(html|body)\s*>\s*$", lowered[-999:]):
        raise refusal("html-cut")
    text = _with_text_escaped(text, set(re.findall(rf"</(?!t[dr]>)({_NAME})\s*>", lowered)))
    if len(re.findall(r"<t[dhr][\s>]", lowered)) > sum(map(lowered.count, ("</td>", "</th>", "</tr>"))):
        # libxml2 would nest each cell in whatever the last one left open. It ignores an end tag too many.
        text = re.sub(r"(?i)(?=<t[dh][\s>])", "</td></th>", re.sub(r"(?i)(?=<tr[\s>])", "</tr>", text))
    parser = etree.HTMLParser(encoding="utf-8", no_network=True)
    root = etree.fromstring(f"<body>{text}".encode("utf-8", "replace"), parser)
    if any("depth" in error.message.lower() for error in parser.error_log):
        raise refusal("too-deep", limit=limits.PARSER_DEPTH)
    rows = list(root.iter("tr"))
    if (swallowed := len(re.findall(r"<tr[\s>]", lowered)) - len(rows)) > 0:
        raise refusal("html-swallowed", rows=swallowed)
    for error in parser.error_log:
        if error.level_name == "FATAL" or "huge" in error.message.lower():
            raise refusal("not-well-formed", line=error.line, cause=error.message.strip())
    _adopt(rows, root)
    return root


def _adopt(rows: list[etree._Element], root: etree._Element) -> None:
    """Rows that follow the end of their table go back into it."""
    table = None
    for row in rows:
        if (own := next(row.iterancestors("table"), None)) is not None:
            table = table if table is own else [own, *own.iterancestors("table")][-1]
        else:
            table = etree.SubElement(root, "table") if table is None else table
            table.append(row)


def _without_asides(text: str) -> str:
    """Comments, scripts and declarations go. One that never ends is text, and must not swallow the rows after it."""
    kept, position = [], 0
    endless = set()
    for start in _ASIDE.finditer(text):
        opening = start[0].lower()
        if start.start() < position or opening in endless:
            continue
        end = re.compile(_ASIDE_ENDS.get(opening, ">"), re.IGNORECASE).search(text, start.end())
        if end is None:
            endless.add(opening)
            continue
        inside = text[start.end() : end.start()]
        kept += [text[position : start.start()], _stand_in(opening, inside)]
        position = end.end()
    return "".join([*kept, text[position:]])


def _stand_in(opening: str, inside: str) -> str:
    if opening == "<script" and "document.write" in inside:
        # A browser shows what it writes, so its cell is not blank.
        return f'<img alt="{html.escape(inside.partition(">")[2].strip()[:200])}">'
    return html.escape(inside) if opening == "<![cdata[" else ""


def _with_text_escaped(text: str, closed: set[str]) -> str:
    """A tag that the page never closes is part of a value: <ISO9001> anywhere, and a bare <B> inside a word."""

    def is_in_word(tag: re.Match[str]) -> bool:
        return tag[0] == f"<{tag[1]}>" and tag.string[tag.start() - 1 : tag.start()].isalnum()

    def mended(tag: re.Match[str]) -> str:
        name = (tag[1] or "").lower()
        if name in ("html", "head", "body"):
            return ""  # pages may follow one another in a file, and a parser may stop after the first
        if name in closed or name in _NEEDS_NO_END or (name in _KNOWN and not is_in_word(tag)):
            return tag[0]
        if re.match("[ovwx]:", name):
            return tag[0]
        return tag[0].replace("<", "&lt;")

    return _TAG.sub(mended, text.replace("\0", "\ufffd"))
