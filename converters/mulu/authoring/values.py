"""What a printed field says of its values: code words, a date's form, padding, a separator. And an example of one."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

from mulu.authoring.field_tables import Printed, habits, squeezed
from mulu.intake.columns import plain
from mulu.schema.core import vocabulary
from mulu.schema.forms import PLACEHOLDER
from mulu.schema.marks import access_by_word, says_closed
from mulu.schema.model import DATE_PARTS, Table
from mulu.values.dates import in_form

_DATE_FORM = re.compile("YYYY(?:[-./年]?MM?(?:[-./月]?DD?日?|月)?|年)?|(?:DD?[-./]MM?|MM?[-./]DD?)[-./]YYYY")
# 甲=永久, 1:永久, 1-永久, 甲(永久), Y表示永久, 1 永久
_EXPLAINED = re.compile(r"(.+?)\s*(?:[=:—–-]+|\(|表示|代表|为|\s)\s*([^()]+)\)?")
_JOINTS = str.maketrans("—–‐−・•∙‧", "----····")
_LONGEST_WORD = 12
_YES, _NO = "是", "否"


@dataclass
class Values:
    words: dict[str, str | None] = field(default_factory=dict)
    """Each code word, with core's value for it where mulu would not know the word."""
    date_form: str | None = None
    is_form_stated: bool = False
    digits: int | None = None
    """For a number that is padded with zeros."""
    separator: str | None = None


def _meaning(concept: str | None, word: str) -> str | None:
    if concept not in ("access", "review"):
        known = vocabulary().meanings.get(concept or "", {}).get(word)
        return known.name if known else None
    # 是 and 否 mean nothing without their question.
    if word in (_YES, _NO):
        return None
    return "closed" if says_closed(word) else "open" if access_by_word(word, False) == "open" else None


def _words(text: str, concept: str | None) -> dict[str, str | None]:
    """`甲=永久；乙=30年` gives {"甲": "permanent", "乙": "30-years"}. Prose gives none."""
    text = text.translate(str.maketrans("（）：＝", "():=")).strip("。. ")
    pieces = [each.strip(" “”\"'") for each in re.split(r"[、,，;；/|\n]", text)]
    pieces = text.split() if len(pieces) == 1 and len(text.split()) > 1 else list(filter(None, pieces))
    explained = [_EXPLAINED.fullmatch(each) for each in pieces]
    pairs = [each.groups() for each in explained if each] if all(explained) else [(each, each) for each in pieces]
    is_prose = any(len(word) > _LONGEST_WORD or re.search("^[如见]|等$|[…:]|位|YY", word) for word, _ in pairs)
    if len(pairs) < 2 or is_prose:
        return {}
    return {word: _meaning(concept, squeezed(meant)) for word, meant in pairs}


def values_of(printed: Printed, concept: str | None) -> Values:
    stated, note = printed.texts["values"], printed.texts["note"]
    said = squeezed(f"{stated};{note}").upper()
    values = Values()
    is_date = printed.type == "date" or bool(concept and vocabulary().concepts[concept].is_date)
    if is_date:
        length = printed.length or 8
        usual = "YYYY" if length < 6 else "YYYYMM" if length < 8 else "YYYYMMDD"
        form = _DATE_FORM.search(said)
        values.date_form = form[0] if form else "YYYY-MM-DD" if (printed.type, length) == ("date", 10) else usual
        values.is_form_stated = bool(form) or printed.type == "date"
    elif concept != "reference":
        in_note = _words(note, concept)
        values.words = _words(stated, concept) or (in_note if all(in_note.values()) else {})
    asks_open = concept in ("access", "review") and "开放" in printed.name
    is_question = printed.type == "logical" or (asks_open and printed.name in vocabulary().asks_open)
    if printed.type == "logical" or values.words.keys() == {_YES, _NO} or (is_question and not values.words):
        values.words = {_YES: "open", _NO: "closed"} if asks_open else dict.fromkeys((_YES, _NO))
        if (
            concept in ("access", "review") and not asks_open
        ):  # under 控制标识 a yes may well close, so it must not open
            values.words[_YES] = "closed"
    if printed.type == "text" and not (is_date or values.words):
        if re.search(habits()["notes"]["padded"], said) and concept not in ("reference", "fonds"):
            values.digits = printed.length
        if separator := re.search(habits()["notes"]["separator"], note + stated):
            values.separator = separator[1]
    return values


def date_pattern(form: str) -> str:
    """The xs:pattern of a date's form."""
    return DATE_PARTS.sub(lambda part: f"[0-9]{{{len(part[0]) if part[0][1:] else '1,2'}}}", form.replace(".", r"\."))


def spelled(date: tuple[int, int, int], form: str) -> str:
    """As much of a date as the form has room for."""
    year, month, day = date
    return in_form((year, month * ("M" in form), day * ("D" in form)), [form]) or ""


def form_of_reference(printed: Printed, codes: Mapping[str, str]) -> str | None:
    """`全宗号-年度-件号` in its row gives {QZH}-{ND}-{JH}. `codes` are those of the table's fields, by name."""
    concepts = [each for each in vocabulary().concepts.values() if each.part_names]
    known = {plain(name.name): each.part_names[0] for each in concepts for name in each.headings} | dict(codes)
    for text in (printed.texts["values"], printed.texts["note"]):
        if PLACEHOLDER.search(text):
            return str(max(re.findall(r"[!-~·]+", text), key=len))
        for candidate in _joined_names(text):
            pieces = re.split("([-_./·])", candidate)
            if all(plain(name) in known for name in pieces[::2]):
                return "".join(each if at % 2 else f"{{{known[plain(each)]}}}" for at, each in enumerate(pieces))
    return None


def _joined_names(text: str) -> list[str]:
    """`格式为：全宗号（4位）＿年度` gives `全宗号_年度`. Names that another sign joins stay as one."""
    text = squeezed(text).translate(_JOINTS)
    text = re.sub(r"\([0-9一二三四五六]+位[^()]*\)", "", text)
    runs = re.findall(r"[^,;:。“”\"'为]+", text)
    return [run.strip(".()") for run in runs if re.search(r"[^\W_][\W_]+[^\W_]", run)]


def unread_form(printed: Printed) -> str:
    """What the row of a 档号 says that may be its form, where `form_of_reference` finds none."""
    note = printed.texts["note"]
    return printed.texts["values"] or (note if _joined_names(note) else "")


def example_of(printed: Printed, concept: str | None, values: Values, built_in: Iterable[Table]) -> str:
    """The table's own, or else a made-up value that fits the field."""
    if stated := printed.texts["example"]:
        return stated
    usual = habits()["examples"].get(concept, [])
    if values.date_form:
        digits = next((each for each in usual if len(each) == 8), "19980612")
        return spelled((int(digits[:4]), int(digits[4:6]), int(digits[6:])), values.date_form)
    if values.words:
        safe = ("closed", "none", "public", "permanent")
        return next((word for word, meaning in values.words.items() if meaning in safe), next(iter(values.words)))
    others = [
        each.examples[0] for table in built_in for each in table.fields if each.concept == concept and each.examples
    ]
    candidates = [*usual, *(re.split("[;+、 ]", each)[0] for each in others if concept), "示例", "1"]
    if printed.type == "number" or values.digits:
        candidates = [(each.lstrip("0") or "1").zfill(values.digits or 0) for each in candidates if each.isdecimal()]
    return str(next(each for each in candidates if len(each.encode("gb18030")) <= (printed.length or len(each) * 4)))
