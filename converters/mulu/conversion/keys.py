"""The ways in which a table of the user's can name a record: by its 档号, by its page or item number, or by its row."""

import re
from collections.abc import Iterator, Sequence
from enum import IntEnum
from typing import NamedTuple

from mulu.formats.xml.stream import parse
from mulu.intake.batch import Batch
from mulu.intake.columns import is_serial, plain
from mulu.schema.common import REFERENCE, VOLUME_REFERENCE, is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import references, unpadded, values_of

ROW_COLUMN = "MULU_ROW"
"""The header of a key that is the source's row number."""


class By(IntEnum):
    """What a key is. Of an item with no 档号 of its own, the last number is its first page or its item number."""

    CODE = 1
    PAGE = 2
    ITEM = 3
    ROW = 4


class Keys(NamedTuple):
    """One way to name each record of a batch. A record that cannot be named so has a blank."""

    by: By
    values: Sequence[str]


def stated_reading(header: str) -> By | None:
    """What a key column's header says that its keys are: `档号(件号)` gives ITEM, and a bare `档号` None."""
    if plain(header) == ROW_COLUMN:
        return By.ROW
    if hint := re.search(r"[(（]([^()（）]+)[)）]\s*$", header):
        for by, concept in ((By.PAGE, "page"), (By.ITEM, "item")):
            known = vocabulary().concepts[concept]
            if plain(hint[1]) in (plain(concept), *known.part_names, *(plain(each.name) for each in known.headings)):
                return by
    return None


def as_key(text: str) -> str:
    return unpadded(text.strip())


def row_key(row: str, title: str, code: str) -> str:
    """Rows move, so a title and a 档号 that are given with the row must agree."""
    return "\n".join((as_key(row), "".join(title.split()), as_key(code)))


def shown_codes(table: Table, raw: Batch) -> list[str]:
    """Each record's 档号. One that has none shows what it has of one: its volume's, its item number and its page."""
    blank, codes = [""] * len(raw), codes_of(table, raw)
    if not is_common(table) or table.kinds != ("item1",):
        return codes
    own, volumes, items = (raw.columns.get(each) or blank for each in (REFERENCE, VOLUME_REFERENCE, "item"))
    return [
        stated or "-".join(filter(None, (volume, code))) + (f" #{item}" if item else "")
        for stated, volume, code, item in zip(own, volumes, codes, items, strict=True)
    ]


def codes_of(table: Table, batch: Batch) -> list[str]:
    """Each record's 档号, or else the fields that locate it."""
    if not table.is_core:
        return references(table, batch.columns)
    stated = (parse(each.encode()).find("{*}reference") for each in batch.elements)
    return ["" if each is None else each.get("written", "") for each in stated]


def other_codes(table: Table, raw: Batch) -> list[Sequence[str]]:
    """A file may have a 档号 column though its table has none."""
    names = vocabulary().concepts["reference"].headers_for(table.kinds)
    return [values for name, values in raw.extras if plain(name) in names]


def by_row(table: Table, raw: Batch, with_title: bool, with_code: bool) -> Keys:
    titles = (with_title and not table.is_core and values_of(table, raw.columns, "title")) or [""] * len(raw)
    codes = shown_codes(table, raw) if with_code else [""] * len(raw)
    return Keys(By.ROW, list(map(row_key, map(str, raw.lines), titles, codes)))


def by_code(table: Table, batch: Batch, raw: Batch) -> Iterator[Keys]:
    """`batch` is `raw` after its repairs. Either spelling names a record."""
    spellings = [codes_of(table, raw)]
    if (repaired := codes_of(table, batch)) != spellings[0]:
        spellings.append(repaired)
    yield from (Keys(By.CODE, list(map(as_key, codes))) for codes in other_codes(table, raw))
    numbered = _item_numbers(table, batch, raw)
    for codes in spellings:
        if not numbered:
            yield Keys(By.CODE, list(map(as_key, codes)))
            continue
        yield Keys(By.CODE, ["" if index in numbered else as_key(code) for index, code in enumerate(codes)])
        yield Keys(By.PAGE, [as_key(code) if index in numbered else "" for index, code in enumerate(codes)])
    if numbered:
        yield Keys(By.ITEM, [numbered.get(index, "") for index in range(len(batch))])


def _item_numbers(table: Table, batch: Batch, raw: Batch) -> dict[int, str]:
    """For each item that is known by its page alone, the key that its item number would give, where that differs."""
    *volume, last = table.reference.get("fields", "").split() or [""]
    if table.is_core or last not in table.codes_of("page"):
        return {}
    names = vocabulary().concepts["item"].headers_for(table.kinds)
    columns = [values_of(table, batch.columns, "item") or ()]
    columns += [values for name, values in (*raw.extras, *raw.unread) if plain(name) in names or is_serial(name)]
    numbers = next(filter(any, columns), ())
    written = batch.columns.get(table.reference.get("field", "")) or [""] * len(batch)
    return {
        index: as_key("-".join(filter(None, (*(batch.columns[code][index] for code in volume), number.strip()))))
        for index, number in enumerate(numbers)
        if number.strip() and not written[index] and as_key(number) != as_key(batch.columns[last][index])
    }
