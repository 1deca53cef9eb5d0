"""Finds each returned record's entry in the ledger, and says where that is not certain. A 档号 alone is no proof."""

import json
import sqlite3
from collections.abc import Iterable, Mapping
from contextlib import closing
from functools import cache, lru_cache
from typing import NamedTuple

from mulu.messages import Phrase, say
from mulu.restore.ledger import Entry, Ledger
from mulu.schema.core import vocabulary
from mulu.schema.marks import standing
from mulu.schema.model import Table
from mulu.scratch import connect
from mulu.values.repairs import repair

Record = dict[str, str]
_SEARCH = "SELECT entry, title, content, claimed, guarded FROM loose WHERE {} LIMIT 8"
"""A record is compared with a few entries of the same content, of the same title, and on each side of its own."""
_CLEARLY = 0.2
"""How much closer, in fields, another entry must be before the record is taken for it."""
_OTHER_DOCUMENT = 3
"""With another title and this many fields changed in all, a record may be a new one under an old number."""


class Match(NamedTuple):
    entry: Entry
    edits: list[str]
    """The fields that differ from what was written."""
    doubt: Phrase | None = None


class _Rival(NamedTuple):
    entry: Entry
    claimed: bool
    guarded: bool


def by_reference(ledger: Ledger, keys: list[str], records: list[Record], absent: frozenset[str]) -> dict[int, Match]:
    """Each record's entry by its 档号 alone."""
    matches = {}
    for index, entries in ledger.entries(keys).items():
        entry = min(entries, key=lambda each: len(each.became.items() ^ records[index].items()))
        alike = [each for each in entries if each.became == entry.became]
        differing = len({standing(ledger.source, each.was) for each in alike}) > 1 if alike[1:] else False
        doubt = say("entry-alike") if differing else None
        matches[index] = Match(
            entry._replace(copies=len(alike)), _edits(ledger.target, entry, records[index], absent), doubt
        )
    return matches


def _edits(table: Table, entry: Entry, now: Record, absent: frozenset[str]) -> list[str]:
    """A change of container may have repaired a value on the way, or left out a column. That is no edit."""

    def settled(code: str, value: str) -> str:
        return (repair(table, table.by_code[code], value) or (value,))[0].replace("\r\n", "\n")

    if now == entry.became:
        return []
    pairs = ((code, entry.became.get(code, ""), now.get(code, "")) for code in table.by_code if code not in absent)
    return [code for code, old, new in pairs if old != new and settled(code, old) != settled(code, new)]


class Claim(NamedTuple):
    """That a returned record has an entry's 档号."""

    entry: int
    copies: int
    unedited: bool


def take_stock(ledger: Ledger, claims: Iterable[Claim]) -> None:
    """Notes, for the whole file, the entries that several records claim, and those that none matches exactly."""
    with closing(connect(ledger.stock_path)) as database:
        database.executescript(
            "CREATE TABLE claims (entry INTEGER PRIMARY KEY, room, unedited);"
            "CREATE TABLE loose (entry INTEGER PRIMARY KEY, likeness TEXT, title TEXT, claimed, guarded, content);"
            "CREATE INDEX loose_likeness ON loose (likeness, guarded); CREATE INDEX loose_title ON loose (title);"
            "CREATE INDEX loose_claimed ON loose (claimed); BEGIN"
        )
        database.executemany(
            "INSERT INTO claims VALUES (?, ? - 1, ?)"
            " ON CONFLICT DO UPDATE SET room = room - 1, unedited = unedited OR excluded.unedited",
            claims,
        )
        database.execute("COMMIT")
        database.execute("ATTACH ? AS ledger", (str(ledger.path),))
        database.execute("BEGIN")
        unsettled = (
            "SELECT entries.rowid, claims.entry IS NOT NULL, content FROM entries"
            " LEFT JOIN claims ON claims.entry = entries.rowid WHERE unedited IS NOT 1"
        )
        for number, claimed, content in database.execute(unsettled):
            entry = Entry(number, *json.loads(content))
            looks = _likeness(ledger.target, entry.became), _title(ledger.target, entry.became)
            row = number, *looks, claimed, _is_guarded(ledger, entry), content
            database.execute("INSERT INTO loose VALUES (?, ?, ?, ?, ?, ?)", row)
        database.execute("COMMIT")


def matches_for(ledger: Ledger, keys: list[str], records: list[Record], absent: frozenset[str]) -> dict[int, Match]:
    """The entry that fits each record best, once `take_stock` has seen the whole file."""
    matches = by_reference(ledger, keys, records, absent)
    with closing(connect(ledger.stock_path)) as database:
        numbers = json.dumps([match.entry.number for match in matches.values()])
        overdrawn = "SELECT entry FROM json_each(?) CROSS JOIN claims ON entry = value WHERE room < 0"
        shared = {number for (number,) in database.execute(overdrawn, (numbers,))}
        any_removed = bool(database.execute("SELECT 1 FROM loose WHERE claimed = 0").fetchone())
        for index, match in matches.items():
            if match.edits or any_removed:
                matches[index] = _weighed(ledger, database, match, records[index], absent)
            if match.entry.number in shared and not matches[index].doubt:
                matches[index] = matches[index]._replace(doubt=say("entry-shared"))
    return matches


def _weighed(ledger: Ledger, database: sqlite3.Connection, match: Match, now: Record, absent: frozenset[str]) -> Match:
    table, own = ledger.target, match.entry
    now = now | {code: value for code, value in own.became.items() if code in absent}
    edits = [code for code in match.edits if code in _content(table)]
    retitled = _difference(_title(table, own.became), _title(table, now)) if edits else 0.0
    likeness = _likeness(table, now if edits else own.became)
    title = _title(table, now)
    distance = sum(_difference(own.became.get(code, ""), now.get(code, "")) for code in edits)
    searches: list[tuple[str, object]] = [("likeness = ? ORDER BY guarded DESC", likeness)]
    if edits:
        searches.append(("title = ?", title))
    if retitled:
        searches += [("entry > ? ORDER BY entry", own.number), ("entry < ? ORDER BY entry DESC", own.number)]
    rivals = [
        _Rival(Entry(number, *json.loads(content)), claimed, guarded)
        for condition, value in searches
        for number, other_title, content, claimed, guarded in database.execute(_SEARCH.format(condition), (value,))
        # An entry whose title alone is further off cannot win.
        if number != own.number and (not edits or _difference(other_title, title) <= distance)
    ]
    gaps = {each.entry.number: distance - _distance(table, each.entry.became, now) for each in rivals}
    rivals.sort(key=lambda each: (gaps[each.entry.number], each.guarded), reverse=True)
    for rival in rivals:
        gap = gaps[rival.entry.number]
        # A tie matters only where the other entry is closed or secret, and has lost its own record.
        ties = gap >= 0 and rival.guarded and not _is_guarded(ledger, own) and not (edits and rival.claimed and not gap)
        if gap > _CLEARLY or ties:
            other = ledger.reference_of(rival.entry)
            if gap > _CLEARLY:
                return Match(rival.entry, _edits(table, rival.entry, now, absent), say("entry-other", other=other))
            return match._replace(doubt=say("entry-rival", other=other))
    if retitled > 0.5 and len(edits) >= _OTHER_DOCUMENT:
        return match._replace(doubt=say("entry-unlike"))
    return match


def _is_guarded(ledger: Ledger, entry: Entry) -> bool:
    own = standing(ledger.source, entry.was)
    return own.secret or own.access == "closed"


@cache
def _content(table: Table) -> tuple[str, ...]:
    """The fields that say what a record is, and not where it stands."""
    locating = {"reference", "archive-volume", *vocabulary().parts.values()}
    return tuple(field.code for field in table.fields if field.concept not in locating)


def _likeness(table: Table, record: Mapping[str, str]) -> str:
    return "\n".join(record.get(code, "") for code in _content(table))


def _title(table: Table, record: Mapping[str, str]) -> str:
    return "".join(record.get(code, "") for concept in ("title", "names") for code in table.codes_of(concept))


def _distance(table: Table, one: Mapping[str, str], other: Mapping[str, str]) -> float:
    return sum(_difference(one.get(code, ""), other.get(code, "")) for code in _content(table))


def _difference(one: str, other: str) -> float:
    """From 0 for the same text to 1 for nothing in common, by pairs of neighbouring characters."""
    if one == other:
        return 0.0
    first, second = _pairs(one), _pairs(other)
    return 1 - 0.75 * len(first & second) / min(len(first), len(second))


@lru_cache(maxsize=256)
def _pairs(text: str) -> frozenset[str]:
    return frozenset(map(str.__add__, f" {text}", f"{text} "))
