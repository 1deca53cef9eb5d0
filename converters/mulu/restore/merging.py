"""Merges an edit into the original record, without silently losing what the other table never held."""

import re
import unicodedata
from dataclasses import replace
from typing import NamedTuple

from mulu.findings import Remark, found
from mulu.messages import say
from mulu.restore.matching import Record
from mulu.schema.core import vocabulary
from mulu.schema.marks import ACCESS_MARKS
from mulu.schema.model import Field, Table
from mulu.schema.references import unpadded
from mulu.values.lists import entries

_MORE = "[等]"


class Versions(NamedTuple):
    """One record in its own table, four times over."""

    was: Record
    held: Record
    """What the other table held of it: the written record, mapped back."""
    base: Record
    """The same, completed from the original."""
    now: Record
    """The edited record, mapped back and completed likewise."""


def merged(table: Table, versions: Versions) -> tuple[Record, list[Remark]]:
    """The original, with whatever maps back differently since the edit. A 档号 is merged part by part."""
    record, losses = dict(versions.was), []
    for field in table.fields:
        old, new = versions.base.get(field.code, ""), versions.now.get(field.code, "")
        if old == new:
            continue
        code = next((code for code in field.choice if code in versions.was), field.code)
        was, held = versions.was.get(code, ""), versions.held.get(field.code, "")
        segments = [text.split("-") for text in (was, old, new)]
        if field.concept == "reference" and len({len(pieces) for pieces in segments}) == 1:
            new = "-".join(own if before == after else after for own, before, after in zip(*segments, strict=True))
        else:
            new = _with_unseen_entries(was, held, new)
        if _loses_unseen(field, was, held, new):
            loss = found("loss.dropped", field=code, value=was, target=table.name)
            losses.append(replace(loss, severity="warning", side="target", reason=say("edit-lost", held=held, new=new)))
        record[code] = new
    return record, losses


def _entries(text: str) -> list[str]:
    return entries(text.removesuffix(_MORE), ";")


def _with_unseen_entries(was: str, held: str, new: str) -> str:
    """Entries of a list that the editor never saw go back in, unless the list was emptied or its [等] struck out."""
    seen, own = _entries(held), _entries(was)
    shortened = bool(seen) and set(seen) < set(own)
    if not (shortened and _entries(new)) or (held.endswith(_MORE) and not new.endswith(_MORE)):
        return new
    unseen = [entry for entry in own if entry not in (*seen, *_entries(new))]
    return ";".join(_entries(new) + unseen) + _MORE * was.endswith(_MORE)


def _words(text: str) -> set[str]:
    """Whatever the separators, brackets and padding."""
    return set(re.findall(r"[^\W_]+", unpadded(unicodedata.normalize("NFKC", text))))


def _loses_unseen(field: Field, was: str, held: str, new: str) -> bool:
    if was == held or field.concept in ACCESS_MARKS:
        return False
    meanings = vocabulary().meanings.get(field.concept or "", {})
    if was in meanings and meanings[was] == meanings.get(held):
        return False
    return not _words(was) <= _words(held) | _words(new)
