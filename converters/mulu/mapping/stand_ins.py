"""Puts a stand-in for what the stylesheets only copy, so that values which differ in nothing else are mapped once.

`示水[1998]12号` and `示水[1998]13号` have one shape, and so have all titles without a full-width symbol.
"""

import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence

from mulu.mapping.rows import Note, Result, Rows

_STEM = "9081726"
_STAND_INS = [f"{_STEM}{number:02}" for number in range(20)]
_ANY_STAND_IN = re.compile(f"{_STEM}([0-9]{{2}})")
_NOT_COPIED = "\0-\x1f\x7f-\x9f\u3000！-～\ud800-\udfff\ufffe\uffff"
_COPIED = {"text": re.compile(f"([^{_NOT_COPIED}]+)"), "serial": re.compile(r"([0-9]+)(?=号\Z)")}
_LOOKED_AT = re.compile(f"[{_NOT_COPIED}]")

WHOLE = _STAND_INS[0]
"""The shape of a value that is copied whole."""


def is_copied_whole(values: Sequence[str]) -> bool:
    return not _LOOKED_AT.search("".join(values)) and not any(map(str.isspace, values))


def shaped(value: str, copies: str) -> tuple[str, Sequence[str]]:
    """The value's shape, and the pieces that were taken out of it. `copies` is as in core.xsd."""
    pieces = _COPIED[copies].split(value)
    taken = pieces[1::2]
    if value.isspace() or len(taken) > len(_STAND_INS) or _STEM in unicodedata.normalize("NFKC", "".join(pieces[::2])):
        return value, ()
    pieces[1::2] = _STAND_INS[: len(taken)]
    return "".join(pieces), taken


def restored(result: Result, taken: Sequence[str]) -> Result:
    """What became of a shape, with the value's own pieces back in it."""
    if not taken:
        return result

    def back(text: str) -> str:
        if len(taken) == 1:
            return text.replace(WHOLE, taken[0])
        return _ANY_STAND_IN.sub(lambda match: taken[int(match[1])], text)

    fields, notes = result
    own: tuple[Note, ...] = tuple((rule, code, back(value), back(detail)) for rule, code, value, detail in notes)
    return {code: back(text) for code, text in fields.items()}, own


def in_supplies(
    fill: Mapping[int, Mapping[str, str]], codes: Collection[str]
) -> tuple[dict[int, Mapping[str, str]], dict[int, list[str]]]:
    """The values supplied by record, with a stand-in for those of `codes`; and what each stands for."""
    shapes, taken = dict(fill), {}
    for index, values in fill.items():
        copied = [
            code for code, text in values.items() if code in codes and text.strip() and not _LOOKED_AT.search(text)
        ]
        if 0 < len(copied) <= len(_STAND_INS):
            shapes[index] = {**values, **dict(zip(copied, _STAND_INS, strict=False))}
            taken[index] = [values[code] for code in copied]
    return shapes, taken


def restored_rows(rows: Rows, taken: Mapping[int, Sequence[str]]) -> Rows:
    """With the supplied values back in place. They stand only as whole values, and in the notes that say so."""
    if not taken:
        return rows
    places = {stand_in: at for at, stand_in in enumerate(_STAND_INS)}
    for index, own in taken.items():
        notes = list(rows.notes[index])
        for at, (rule, code, value, detail) in enumerate(notes):
            if rule == "fill.supplied" and value in places and places[value] < len(own):
                notes[at] = rule, code, own[places[value]], detail
                rows.columns[code][index] = own[places[value]]
        rows.notes[index] = tuple(notes)
    return rows
