"""Reads the tables given with --with, for what they say about the records that are being converted."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from itertools import groupby
from typing import Any

from mulu.checks.links import Links, role_of
from mulu.checks.records import check_records, corrections
from mulu.conversion.tidying import Concepts, repair_spellings
from mulu.intake.source import Reader, Source
from mulu.mapping.supplies import SupplyStore
from mulu.mapping.volumes import Item, items_of, summed_up
from mulu.running.output import same_file
from mulu.running.run import Run
from mulu.schema.common import is_common
from mulu.schema.model import Table
from mulu.scratch import new_database
from mulu.validation.file_checks import related_sources


def supply_from_related(run: Run, sources: Sequence[Source], links: Links, store: SupplyStore) -> None:
    store.add_fonds_names(links.fonds_names())
    volumes = [source.table for source in sources if role_of(source.table) == "volumes"]
    paths = [path for path in run.settings.related if not any(same_file(path, each.path) for each in sources)]
    if not (volumes and paths):
        return
    with closing(new_database(run.scratch)) as database:
        database.execute(f"CREATE TABLE items ({', '.join(Item._fields)})")
        database.execute("CREATE INDEX items_volume ON items (volume)")
        for source in related_sources(run, paths, volumes):
            if role_of(source.table) == "items":
                read = partial(_items, reader=source.reader, table=source.table, pattern=run.settings.code_pattern)
                for items in run.over(source, read, tuple):
                    database.executemany(f"INSERT INTO items VALUES ({', '.join('?' * len(Item._fields))})", items)
        stored = map(Item._make, database.execute("SELECT * FROM items WHERE volume != '' ORDER BY volume"))
        store.add_volumes((key, summed_up(list(items))) for key, items in groupby(stored, lambda item: item.volume))


def _items(chunk: Any, reader: Reader, table: Table, pattern: str | None) -> list[Item]:
    raw = reader.batch(chunk)
    if not is_common(table):
        repaired = corrections(table, raw.columns, (), check_records(table, raw.columns)).columns
        return items_of(table, raw, repaired, pattern)
    concepts = Concepts(dict(raw.columns), len(raw))
    repair_spellings(concepts, table.kinds[0], table)
    return items_of(table, raw, concepts.columns, pattern)
