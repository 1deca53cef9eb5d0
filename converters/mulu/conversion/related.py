"""Lets volumes and their items inform each other. Both are read once, before either is converted."""

import json
import os
import pickle
import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from functools import lru_cache, partial
from itertools import groupby
from typing import Any, NamedTuple

from mulu.access.judge import judge_of
from mulu.conversion import standpoints
from mulu.conversion.standpoints import Side
from mulu.conversion.supplies import Related, codes_for
from mulu.conversion.task import Task
from mulu.intake.batch import Caution
from mulu.intake.source import Source
from mulu.links.placing import Whereabouts, link_items, role_of
from mulu.links.volumes import SHELVED, Fact, Item, Shelf, Volume, summed_up
from mulu.running.run import Run
from mulu.scratch import connect, new_database

_POSITION = "input, chunk, position"
_PLACE = ", ".join(Whereabouts._fields)
_READERS = {"volumes": standpoints.volumes, "items": standpoints.items, "fonds": standpoints.fonds}


def informed(run: Run, converted: Sequence[tuple[Source, Task]], given: Sequence[Source], in_job: bool) -> list[Task]:
    """The tasks, each able to look up what the other tables say about its records.

    `given` are the tables of --with. `in_job`, each input has choices of its own.
    """
    sides = [(source, Side(task.reader, task.judge, task.code_pattern, task, in_job)) for source, task in converted]
    pattern = converted[0][1].code_pattern
    sides += [(source, Side(source.reader, judge_of(source, run.settings.clear), pattern)) for source in given]
    path = run.scratch / f"related-{os.urandom(6).hex()}.db"
    with closing(new_database(run.scratch)) as database, closing(connect(path)) as store, store:
        _read(run, sides, database)
        store.executescript(
            "CREATE TABLE told (input, chunk, content, PRIMARY KEY (input, chunk));"
            "CREATE TABLE placed (input, chunk, keys, PRIMARY KEY (input, chunk));"
            "CREATE TABLE fonds (key TEXT PRIMARY KEY, name); BEGIN"
        )
        names = database.execute("SELECT key, name FROM fonds GROUP BY key HAVING count(DISTINCT name) = 1")
        store.executemany("INSERT INTO fonds VALUES (?, ?)", names)
        doubts = _doubts(database)
        for number, (_, task) in enumerate(converted):
            for chunk, told in _told(database, number, task, doubts):
                store.execute("INSERT INTO told VALUES (?, ?, ?)", (number, chunk, pickle.dumps(told)))
            if in_job and task.destination.rejects:
                store.executemany("INSERT INTO placed VALUES (?, ?, ?)", _placed(database, number, task))
    return [
        replace(task, supplies=task.supplies and replace(task.supplies, related=Related(path, number)))
        for number, (_, task) in enumerate(converted)
    ]


def _read(run: Run, sides: Sequence[tuple[Source, Side]], database: sqlite3.Connection) -> None:
    for statement in (
        f"CREATE TABLE volumes ({_POSITION}, {_PLACE}, reference, {', '.join(f'own_{each}' for each in SHELVED)})",
        f"CREATE TABLE items ({_POSITION}, {_PLACE}, {', '.join(Item._fields)})",
        "CREATE TABLE fonds (input, chunk, key, name)",
        "CREATE INDEX items_key ON items (key)",
        "CREATE INDEX volumes_key ON volumes (key)",
    ):
        database.execute(statement)
    roles = {role_of(side.table) for _, side in sides}
    wanted = {"fonds", *(roles if roles >= {"volumes", "items"} else ())}
    for number, (source, side) in enumerate(sides):
        if (role := role_of(side.table)) and role in wanted:
            for chunk, rows in enumerate(run.over(source, partial(_READERS[role], side=side), tuple)):
                if rows:
                    marks = ", ".join("?" * len(rows[0]))
                    database.executemany(f"INSERT INTO {role} VALUES ({number}, {chunk}, {marks})", rows)


class _Doubts(NamedTuple):
    short: set[str]
    """The volumes that likely hold one more item."""
    cautions: dict[str | None, Caution]
    """By volume, a secret item that it may hold. None stands for them all."""


def _stored(rows: Iterable[Sequence[Any]]) -> list[Item]:
    return [Item._make(row[-len(Item._fields) :]) for row in rows]


def _doubts(database: sqlite3.Connection) -> _Doubts:
    """Links each item to its volume where that is sure, and says what follows from those that are left."""
    doubts = _Doubts(set(), {})
    above = "SELECT key FROM items WHERE rowid < ? AND key IN (SELECT key FROM volumes) ORDER BY rowid DESC LIMIT 1"
    last = -1
    for rowid, keys, likely in link_items(database):
        (item,) = _stored(database.execute("SELECT * FROM items WHERE rowid = ?", (rowid,)))
        if item.secret:
            for key in keys or (None,):
                doubts.cautions.setdefault(key, Caution("loose-item", str(item.row), item.secret))
        # A volume's items stand together, and people name it on the first one's row alone.
        if likely and keys:
            doubts.short.update(keys)
        elif likely and rowid - 1 != last:
            doubts.short.update(key for (key,) in database.execute(above, (rowid,)))
        last = rowid
    return doubts


def _told(
    database: sqlite3.Connection, number: int, task: Task, doubts: _Doubts
) -> Iterator[tuple[int, dict[int, Volume | Shelf]]]:
    """For each chunk of one input, what each of its records is told."""
    role = role_of(task.source)
    if role == "volumes":
        about = lru_cache(maxsize=256)(partial(_from_items, database, doubts))
    elif role == "items" and any(codes_for(task.target, concept) for concept in SHELVED):
        about = lru_cache(maxsize=256)(partial(_from_volume, database))  # type: ignore[arg-type]
    else:
        return
    rows = database.execute(f"SELECT chunk, position, key FROM {role} WHERE input = ? ORDER BY rowid", (number,))
    for chunk, records in groupby(rows, lambda row: row[0]):
        yield chunk, {position: told for _, position, key in records if (told := about(key))}


def _placed(database: sqlite3.Connection, number: int, task: Task) -> Iterator[tuple[int, int, str]]:
    """For each chunk of one input, the volume that each of its records is, or is in."""
    if (role := role_of(task.source)) in ("volumes", "items"):
        rows = database.execute(
            f"SELECT chunk, position, key FROM {role} WHERE input = ? AND key != '' ORDER BY rowid", (number,)
        )
        for chunk, records in groupby(rows, lambda row: row[0]):
            yield number, chunk, json.dumps([row[1:] for row in records])


def _from_items(database: sqlite3.Connection, doubts: _Doubts, key: str) -> Volume | None:
    items = _stored(database.execute("SELECT * FROM items WHERE key = ? AND key != ''", (key,)))
    volume = summed_up(items, whole=key not in doubts.short)
    if caution := volume.caution or doubts.cautions.get(key) or doubts.cautions.get(None):
        return volume._replace(caution=caution)
    return volume if items else None


def _from_volume(database: sqlite3.Connection, key: str) -> Shelf | None:
    """Where two volumes have this number, only what they agree on."""
    columns = ", ".join(f"own_{each}" for each in SHELVED)
    rows = database.execute(f"SELECT reference, {columns} FROM volumes WHERE key = ? AND key != ''", (key,)).fetchall()
    facts = {
        concept: Fact(rows[0][at], "from-volume", rows[0][0])
        for at, concept in enumerate(SHELVED, 1)
        if len({row[at] for row in rows}) == 1 and rows[0][at]
    }
    return Shelf(facts) if facts else None
