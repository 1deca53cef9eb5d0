"""Finds each item's volume, also where the two tables say differently, or only in part, where a record stands."""

import re
import sqlite3
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from functools import lru_cache
from typing import NamedTuple

from mulu.schema.common import VOLUME_REFERENCE, is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import Columns, parts, references, unpadded, written_parts

LOCATING = ("fonds", "inventory", "volume")
_SERIES = ("year", "retention")
_JOINTS = re.compile(r"[-_./·•・—－\s]+")


class Whereabouts(NamedTuple):
    """Where a volume stands, or an item's. Tables that are to be linked have these columns, and `reference`."""

    key: str
    fonds: str
    inventory: str
    year: str
    period: str
    number: str
    free: bool
    """Whether the 档号 has no stated form."""


def role_of(table: Table) -> str | None:
    """What a table can be to another: its volumes, its items, or its index of fonds."""
    return next(
        (role for kind, role in (("volume", "volumes"), ("item1", "items"), ("fonds", "fonds")) if kind in table.kinds),
        None,
    )


def whereabouts(table: Table, columns: Columns, pattern: str | None) -> list[Whereabouts]:
    """A 档号 in no known form is the key whole, less an item's last part."""
    is_item, free = role_of(table) == "items", "free" in table.reference or is_common(table)
    codes = references(table, columns)
    blank = [""] * len(codes)
    located = parts(table, columns, LOCATING, pattern)
    # Without an inventory, volumes may be numbered by year and period.
    series = [blank, blank] if all(located["inventory"]) else parts(table, columns, _SERIES, pattern).values()
    # An archive's own list of items may have its volume's 档号 in a column.
    stated = columns.get(VOLUME_REFERENCE) or blank
    written = columns.get(table.reference.get("field", "")) or blank
    result = []
    for *place, year, period, volume, own, code in zip(*located.values(), *series, stated, written, codes, strict=True):
        # An own layout has a field for every part, filled or not, so its 档号 has not been read yet.
        if own and is_common(table) and not all(place):
            read = written_parts(table, own, pattern)
            place = [part or read.get(concept, "") for part, concept in zip(place, LOCATING, strict=True)]
        fonds, inventory, number = map(_bare, place)
        year, period = ("", "") if inventory else (_bare(year)[:4], _period(period))
        if not all(place) and (volume or own):
            key = _bare(volume or (own.rpartition("-")[0] if is_item else own))
        elif number:
            key = "-".join(filter(None, (fonds, inventory, year, period, number)))
        else:
            key = "" if is_item else _bare(code)
        result.append(Whereabouts(key, fonds, inventory, year, period, number, free))
    return result


def restated(
    place: Whereabouts, supplied: Mapping[str, str], recodings: Mapping[str, Mapping[str, str]]
) -> Whereabouts:
    """The place as a conversion leaves it: its gaps filled from `supplied`, and its numbers recoded, by concept."""

    def final(concept: str, own: str) -> str:
        value = own or _bare(supplied.get(concept, ""))
        return next((_bare(new) for old, new in recodings.get(concept, {}).items() if _bare(old) == value), value)

    fonds, inventory, number = map(final, LOCATING, (place.fonds, place.inventory, place.number))
    year, period = ("", "") if inventory else (final("year", place.year), place.period)
    key = "-".join(filter(None, (fonds, inventory, year, period, number))) if number else place.key
    return Whereabouts(key, fonds, inventory, year, period, number, place.free)


@lru_cache(maxsize=2**12)
def _bare(text: str) -> str:
    return unpadded(unicodedata.normalize("NFKC", text).strip().upper())


def _period(text: str) -> str:
    meaning = vocabulary().meanings["retention"].get(text.strip())
    return meaning.name if meaning else _bare(text)


def _beginnings(code: str) -> list[str]:
    """The whole of a 档号, and then ever less of its start, by its parts if it has any."""
    pieces = _JOINTS.split(code.strip())
    if len(pieces) == 1:
        return [_bare(code[:end]) for end in range(len(code), 0, -1)]
    return [_bare("-".join(pieces[:end])) for end in range(len(pieces), 0, -1)]


class Loose(NamedTuple):
    """An item that may be of one of the volumes. With no `keys` it may be of any."""

    rowid: int
    keys: list[str]
    likely: bool = True


def link_items(database: sqlite3.Connection) -> Iterator[Loose]:
    """Gives an item whose key is no volume's the key of the one volume that it can be of, and yields those in doubt."""
    execute = database.execute
    unlinked = "FROM items WHERE key NOT IN (SELECT key FROM volumes WHERE key != '')"
    if not execute(f"SELECT 1 {unlinked} LIMIT 1").fetchone():
        return
    execute("CREATE INDEX IF NOT EXISTS volumes_number ON volumes (number)")
    execute("CREATE TABLE IF NOT EXISTS spellings (code PRIMARY KEY, key) WITHOUT ROWID")
    volumes = execute("SELECT reference, key FROM volumes WHERE trim(reference) != ''")
    database.executemany(
        "INSERT OR IGNORE INTO spellings VALUES (?, ?)", ((_beginnings(code)[0], key) for code, key in volumes)
    )
    shapes = {_shape(_whole(text)) for row in execute("SELECT key, number FROM volumes") for text in row}
    fonds_shapes = {_shape(fonds) for (fonds,) in execute("SELECT DISTINCT fonds FROM volumes")}
    numbered = not execute("SELECT 1 FROM volumes WHERE number = ''").fetchone()
    columns = ", ".join(Whereabouts._fields)
    for rowid, code, *stored in execute(f"SELECT rowid, reference, {columns} {unlinked} ORDER BY rowid"):
        item = Whereabouts._make(stored)
        # Where both sides have numbers, a likeness of spelling proves nothing more.
        by_number = item.number and numbered
        keys = _by_numbers(database, item, ("fonds", "inventory", "year")) or _by_spelling(database, [item.key])
        if not keys and item.free and not by_number:
            keys = _by_spelling(database, _beginnings(code))
        if len(keys) > 1:
            keys = _by_numbers(database, item, ("fonds", "inventory", "year", "period")) or keys
        if len(keys) == 1:
            execute("UPDATE items SET key = ? WHERE rowid = ?", (keys[0], rowid))
        elif keys := keys or _by_numbers(database, item, ("fonds", "inventory", "year"), any_part=True):
            yield Loose(rowid, keys)
        elif not item.key or _shape(_whole(item.number if by_number else item.key)) not in shapes:
            yield Loose(rowid, [])
        else:
            # A volume may span years, and another province numbers the same fonds in another way.
            names = ("fonds", "inventory") if _shape(item.fonds) in fonds_shapes else ("inventory",)
            if keys := _by_numbers(database, item, names, any_part=True):
                yield Loose(rowid, keys, likely=False)


def _whole(number: str) -> str:
    """123(2) is a part of 123."""
    return number.partition("(")[0]


def _shape(text: str) -> str:
    """What is written like the volumes' numbers or 档号, and is none of them, names some other volume."""
    return re.sub("[0-9]+", "9", re.sub("[A-Z]+", "A", _JOINTS.sub("-", text)))


def _by_numbers(
    database: sqlite3.Connection, item: Whereabouts, names: Sequence[str], any_part: bool = False
) -> list[str]:
    """What either side leaves blank contradicts nothing."""
    agreeing = (f"(:{name} = '' OR {name} IN ('', :{name}))" for name in names)
    same = (
        "(number = :whole OR (number > :whole || '(' AND number < :whole || ')'))" if any_part else "number = :number"
    )
    query = f"SELECT DISTINCT key FROM volumes WHERE {same} AND number != '' AND {' AND '.join(agreeing)}"
    return [key for (key,) in database.execute(query, item._asdict() | {"whole": _whole(item.number)})]


def _by_spelling(database: sqlite3.Connection, starts: list[str]) -> list[str]:
    """The volume whose 档号 is one of the ways in which the item's begins."""
    for start in starts:
        if volume := database.execute("SELECT key FROM spellings WHERE code = ?", (start,)).fetchone():
            return [volume[0]]
    return []
