"""Reads the tables given with --with, for what they say about the records that are being converted."""

import sqlite3
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

from mulu.checks.records import repaired_columns
from mulu.conversion.concepts import Concepts, repair_spellings
from mulu.conversion.task import Task
from mulu.intake.batch import Caution
from mulu.intake.source import Reader, Source
from mulu.links.checks import Links
from mulu.links.placing import Whereabouts, link_items, role_of
from mulu.links.volumes import Item, Volume, items_of, summed_up
from mulu.mapping.supplies import SupplyStore, volume_places
from mulu.running.run import Run
from mulu.schema.common import is_common
from mulu.schema.model import Table
from mulu.scratch import new_database
from mulu.validation.file_checks import related_sources

_Row = tuple[object, ...]


def supply_from_related(
    run: Run, sources: Sequence[Source], tasks: Sequence[Task], links: Links, store: SupplyStore
) -> None:
    store.add_fonds_names(links.fonds_names())
    volumes = [(source, task) for source, task in zip(sources, tasks, strict=True) if role_of(task.source) == "volumes"]
    if not volumes:
        return
    with closing(new_database(run.scratch)) as database:
        database.execute(f"CREATE TABLE volumes ({', '.join(Whereabouts._fields)}, reference)")
        database.execute(f"CREATE TABLE items ({', '.join((*Whereabouts._fields, *Item._fields))})")
        database.execute("CREATE INDEX items_key ON items (key)")
        for source in related_sources(run, [task.source for _, task in volumes], [(s.path, s.sheet) for s in sources]):
            if role_of(source.table) == "items":
                read = partial(_items, reader=source.reader, table=source.table, pattern=run.settings.code_pattern)
                _insert(database, "items", run.over(source, read, tuple))
        for source, task in volumes:
            _insert(database, "volumes", run.over(source, partial(_volumes, task=task), tuple))
        store.add_volumes(_summed_up(database))


def _insert(database: sqlite3.Connection, table: str, batches: Iterable[list[_Row]]) -> None:
    for rows in filter(None, batches):
        database.executemany(f"INSERT INTO {table} VALUES ({', '.join('?' * len(rows[0]))})", rows)


def _items(chunk: Any, reader: Reader, table: Table, pattern: str | None) -> list[_Row]:
    raw = reader.batch(chunk)
    if is_common(table):
        concepts = Concepts(dict(raw.columns), len(raw))
        repair_spellings(concepts, table.kinds[0], table)
        repaired = concepts.columns
    else:
        repaired = repaired_columns(table, raw.columns)
    return [(*place, *item) for place, item in items_of(table, raw, repaired, pattern)]


def _volumes(chunk: Any, task: Task) -> list[_Row]:
    batch = task.preparation.apply(task.reader.batch(chunk)).batch
    batch.columns = repaired_columns(task.source, batch.columns)
    return [(*place, code) for place, codes in volume_places(task.source, batch, task.code_pattern) for code in codes]


def _stored(rows: Iterable[Sequence[Any]]) -> list[Item]:
    return [Item._make(row[-len(Item._fields) :]) for row in rows]


def _summed_up(database: sqlite3.Connection) -> Iterator[tuple[str, Volume]]:
    doubts = _doubts(database)
    rows = database.execute(
        "SELECT own.key, items.* FROM (SELECT DISTINCT key FROM volumes) AS own"
        " LEFT JOIN items ON items.key = own.key AND own.key != '' ORDER BY own.key"
    )
    for key, group in groupby(rows, lambda row: row[0]):
        items = _stored(row for row in group if row[1] is not None)
        volume = summed_up(items, whole=key not in doubts.short)
        if caution := volume.caution or doubts.cautions.get(key) or doubts.cautions.get(None):
            yield key, volume._replace(caution=caution)
        elif items:
            yield key, volume


class _Doubts(NamedTuple):
    short: set[str]
    """The volumes that likely hold one more item."""
    cautions: dict[str | None, Caution]
    """By volume, a secret item that it may hold. None stands for them all."""


def _doubts(database: sqlite3.Connection) -> _Doubts:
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
