"""What a new version of a field changes in the meaning of values that stay valid."""

import re
from collections.abc import Iterator, Sequence

from mulu.messages import Phrase, say
from mulu.schema.core import MARKS
from mulu.schema.model import DATE_PARTS, Field


def changed_meanings(old: Field, new: Field) -> Iterator[tuple[bool, Phrase]]:
    """Each change, and whether it is breaking."""
    if old.concept != new.concept:
        breaking = _breaks(old.concept, new)
        yield breaking, say("change-concept", old=old.concept or "-", new=new.concept or "-")
    else:
        for word in dict.fromkeys((*old.type.words, *old.type.means, *(() if old.type.words else new.type.means))):
            was, now = old.meaning(word), new.meaning(word)
            if was != now and word in (new.type.words or [word]):
                yield _breaks(was, new), say("change-meaning", word=word, old=was or "-", new=now or "-")
    before, after = old.type.date_forms, new.type.date_forms
    if before != after:
        # Without a form, a date is read year first.
        kept = after[: len(before)] == before if before else all(form.startswith("YYYY") for form in after)
        yield not kept, say("change-date-form", old=list(before) or "-", new=list(after) or "-")


def _breaks(was: str | None, new: Field) -> bool:
    """A meaning where there was none changes no record, unless it may open or close one."""
    return was is not None or new.concept in MARKS


def means_otherwise(old: Field, new: Field, value: str) -> bool:
    """Whether the new version reads a value of the old as something else."""
    if old.concept != new.concept:
        return _breaks(old.concept, new)
    if old.meaning(value) != new.meaning(value):
        return _breaks(old.meaning(value), new) and value in (new.type.words or [value])
    before, after = _date(value, old.type.date_forms), _date(value, new.type.date_forms)
    return bool(before and after) and before != after


def _date(value: str, forms: Sequence[str]) -> dict[str, int]:
    """By Y, M and D, its parts in the first form that fits."""
    for form in forms:
        pieces = DATE_PARTS.split(form)
        pattern = "".join(
            f"([0-9]{{{len(piece) if piece[1:] else '1,2'}}})" if at % 2 else re.escape(piece)
            for at, piece in enumerate(pieces)
        )
        if match := re.fullmatch(pattern, value):
            return {part[0]: int(digits) for part, digits in zip(pieces[1::2], match.groups(), strict=True)}
    return {}
