"""Judges free text: whether it touches secrecy, access, privacy or permission, and is not plainly harmless.

The words, and the order in which they are tried, are in xsd/shared/doubts.xsd.
"""

import datetime
import re
import unicodedata
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import Literal

from lxml import etree

from mulu.schema import marks
from mulu.schema.documents import note, notes, whole_xsd
from mulu.values.dates import read_date

Weight = Literal["harmless", "doubt", "mark"]
"""A mark closes a record for good. A doubt closes it until the user clears the text."""

WEIGHTS: tuple[Weight, ...] = ("harmless", "doubt", "mark")

_HARMLESS, _UNRELATED = "√", "·"
_BRACKETS = str.maketrans("[]【】〔〕{}☆", "()()()()★")
_IDLE_SPACE = re.compile(r"(?<![!-~]) | (?![!-~])")
_CLAUSE = re.compile(r"[^,;。.!()]+")
_IN_BRACKETS = re.compile(r"[(（【〔\[［]([^(（【〔\[［)）】〕\]］]+)[)）】〕\]］]?")
_BETWEEN_ASIDES = re.compile(r"[\s,;:，；：。—–_/-]+")
_SETS_APART = re.compile(r"[(（【〔\[［\s,;:，；：。—–_/-]")
_ANSWERED = re.compile(r"(?<![^\s,;。(])([^\s,;。():]{2,12}) ?: ?([^\s,;。():]*+)(?!:)|([^\s,;。():]{2,12}) ?:")
_DATE = re.compile(
    r"(?<![0-9])((?:19|20)[0-9]{2})(?:[年./-]?([01]?[0-9])(?:[月./-]?[0-3]?[0-9][日号]?|月)?(?![0-9])|年度?)?"
)
_LONGEST = 2000
"""A text longer than this is not searched for what would make it harmless."""


@cache
def _schema() -> etree._Element:
    return whole_xsd(marks.ACCESS_XSD.with_name("doubts.xsd"))


@cache
def stated(name: str) -> dict[str, str]:
    """The attributes of an annotation in doubts.xsd."""
    return note(_schema(), name)


def _either(name: str) -> str:
    return f"(?:{'|'.join((notes(_schema(), name)[0].text or '').split())})".replace("_", " ")


@cache
def pattern(name: str) -> re.Pattern[str]:
    """Any one of the expressions that an annotation in doubts.xsd lists."""
    return re.compile(_either(name), re.ASCII)


@cache
def _denial() -> re.Pattern[str]:
    parts = stated("denied")
    one = f"{_either('denied')}{parts['end']}"
    return re.compile(f"{_either('denials')}|{parts['no']}{one}(({parts['and']}){one})*", re.ASCII)


@cache
def _plain_clause() -> re.Pattern[str]:
    return re.compile(f"(?:{_either('openings')}|{_either('plain')}){{1,24}}|{_either('open-lists')}", re.ASCII)


def _half_width(text: str) -> str:
    text = " ".join(unicodedata.normalize("NFKC", text).upper().split())
    shown = text if text.isprintable() else "".join(filter(str.isprintable, text))
    return shown.translate(marks.words().simplified).translate(_BRACKETS)


def spelled(text: str) -> str:
    """As the patterns expect it: `不 對外（for staff）` gives `不对外(FOR STAFF)`."""
    return _IDLE_SPACE.sub("", _half_width(text))


def touches(text: str) -> bool:
    """Whether it holds any stem at all. A whole column can be asked about at once."""
    plain = spelled(text)
    return bool(pattern("stems").search(plain) or pattern("openings").search(plain))


@lru_cache(maxsize=2**14)
def weight_of(text: str) -> Weight:
    """Of a remark: `机密★20年` is a mark, `查阅须经批准` a doubt, and `已解密，同意开放` harmless."""
    if marks.is_closing(text):
        return "mark"
    return "doubt" if is_doubtful(text) else "harmless"


def is_doubtful(text: str) -> bool:
    """Whether a stem is left once all that is plainly harmless has been taken out."""
    if not touches(text):
        return False
    if len(text) > _LONGEST:
        return True
    rest = _without_harmless(text)
    if pattern("stems").search(rest):
        return True
    opening = [clause.strip() for clause in _CLAUSE.findall(rest) if pattern("openings").search(clause)]
    if not opening and not _denial().search(spelled(text)):
        return False
    to_come = opening and _DATE.search(rest)
    return bool(to_come or pattern("reservations").search(rest)) or not all(map(_plain_clause().fullmatch, opening))


def _without_harmless(text: str) -> str:
    """`原为机密，2010年已解密` gives `原为,√已解密`."""
    rest = _IDLE_SPACE.sub("", _ANSWERED.sub(_unless_harmless_answer, _half_width(text)))
    rest = _denial().sub(_HARMLESS, pattern("unrelated").sub(_UNRELATED, rest))
    rest = _DATE.sub(_unless_past, rest)
    for lifting, lifted in (("declassified", "levels"), ("reopened", "former")):
        if ends := [match.start() for match in pattern(lifting).finditer(rest)]:
            rest = pattern(lifted).sub(",", rest[: ends[-1]]) + rest[ends[-1] :]
    return rest


def _unless_past(date: re.Match[str]) -> str:
    return _HARMLESS if (int(date[1]), int(date[2] or 0)) <= datetime.date.today().timetuple()[:2] else date[0]


def _unless_harmless_answer(match: re.Match[str]) -> str:
    """A label and its answer, as in 是否涉密：否, are judged like a header and its cell."""
    label, answer = match[1] or match[3], match[2] or ""
    if not is_label(label) or marks.is_closing(answer):
        return match[0]
    return "," if weight_under(label, answer) == "harmless" else f"{match[0]},★"


def is_label(text: str) -> bool:
    """Whether it only asks about secrecy or access, as 密级 and 是否开放： do."""
    name = marks.regular(text).rstrip(":")
    asks = pattern("labels").fullmatch(name) and marks.header_about_access(name)
    return bool(asks) and not marks.is_closing(name) and not pattern("statements").search(name)


@lru_cache(maxsize=1024)
def concept_under(header: str) -> str:
    """How to judge a column that is no field: as a title if its header says that it names something, else as a note."""
    name = marks.regular(header)
    return (
        "title"
        if re.search(stated("judged")["naming"], name) and not re.search(stated("judged")["unless"], name)
        else "note"
    )


@lru_cache(maxsize=2**14)
def weight_under(header: str, value: str) -> Weight:
    """Of a cell under a header about secrecy or access. Under 是否涉密, `是` is a mark and `不详` a doubt."""
    kind, word, words = marks.header_about_access(header), marks.regular(value), marks.words()
    if kind is None:
        return weight_of(value)
    if not word or word in kind.harmless:
        return "harmless"
    if kind.any_review:
        weight = weight_of(value)
        return "doubt" if weight == "harmless" and pattern("refusals").search(spelled(value)) else weight
    if kind.dated and (date := read_date(word)):
        return "doubt" if tuple(part or 99 for part in date) > datetime.date.today().timetuple()[:3] else "harmless"
    is_review = bool(words.review.search(marks.regular(header)))
    is_answer = word in words.yes | words.no and not word.isdigit() and word not in "-/"
    if marks.is_closing(value) or word in words.refusing or (is_answer and not is_review):
        return "mark"
    return "harmless" if _reassures(value, is_review) else "doubt"


def _reassures(value: str, is_review: bool) -> bool:
    """Whether it says that the record is open or not secret, or that a review has approved, and nothing otherwise."""
    if is_doubtful(value) or pattern("refusals").search(plain := spelled(value)):
        return False
    rest = _without_harmless(value)
    approved = is_review and any(map(pattern("approvals").fullmatch, _CLAUSE.findall(rest)))
    says_so = _denial().search(plain) or pattern("openings").search(rest) or pattern("open-in-english").fullmatch(plain)
    return bool(says_so or (approved and not pattern("reservations").search(rest)))


def with_asides(values: Iterable[str]) -> set[str]:
    """The titles that are worth a closer look, which few are."""
    apart = set(filter(_SETS_APART.search, values))
    return set(filter(touches, apart)) if apart and touches(";".join(apart)) else set()


def doubts_in_prose(text: str) -> Iterator[str]:
    """What stands apart from a title's own words, and is doubtful: of `处分决定（涉及隐私）`, the text `涉及隐私`."""
    yield from filter(is_doubtful, _IN_BRACKETS.findall(text))
    parts = _BETWEEN_ASIDES.split(_IN_BRACKETS.sub(" ", text).strip())
    if len(parts) > 1:
        # Between Latin words a space sets nothing apart.
        apart = (part for part in parts if not part.isascii() or not text.isascii())
        asides = (
            part for part in apart if pattern("asides").fullmatch(spelled(part)) or marks.is_closing(part, "title")
        )
        yield from filter(is_doubtful, asides)
