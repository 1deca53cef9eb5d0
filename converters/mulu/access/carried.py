"""Carries evidence into a copy that has no place for it, in mulu's own column of notes, and reads it back."""

import re
from collections.abc import Iterable

from mulu.intake.batch import Caution

_CLOSED, _DOUBTED = "不开放", "存疑"
_CARRIED = re.compile(f"【({_CLOSED}|{_DOUBTED})(?:：([^【】]*))?】")
_SAFE = str.maketrans("【】", "[]")


def as_note(cautions: Iterable[Caution]) -> str:
    """Marks come first, since a DBF cuts a long note short: `【不开放：机密★】【存疑：涉及隐私】`."""
    notes = []
    for each in sorted(cautions, key=lambda each: each.doubt):
        text = each.value if each.doubt or each.place != "column" else f"{each.name}：{each.value}"
        notes.append(f"【{_DOUBTED if each.doubt else _CLOSED}{'：' * bool(text)}{text.translate(_SAFE)}】")
    return "".join(dict.fromkeys(notes))


def in_note(note: str) -> list[Caution]:
    """One that was cut short is a mark. So is the bare `【不开放】` of earlier releases."""
    cautions = [Caution("margin", "", text or _CLOSED, kind == _DOUBTED) for kind, text in _CARRIED.findall(note)]
    cut = re.search(f"【(?:{_CLOSED}|{_DOUBTED})：([^】]*)$", note)
    return [*cautions, Caution("margin", "", cut[1] or _CLOSED)] if cut else cautions
