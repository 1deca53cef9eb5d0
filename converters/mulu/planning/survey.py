"""Reads a whole source by concept, in flat memory: what its columns hold, and a fair sample of its records."""

import random
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from mulu.conversion.layouts import cells_under
from mulu.errors import about
from mulu.intake.source import Source
from mulu.schema.common import is_common
from mulu.values.dates import read_date

Record = dict[str, str]
"""The cells that are not empty, by concept: {"title": "关于春耕的通知", "page": "1"}."""

_SAMPLE = 5000
_MOST_VALUES = 200
_SHOWN = 5
_COUNTED = ("fonds", "retention", "security")


@dataclass
class Survey:
    """What one pass over a source finds."""

    records: int = 0
    rows: list[tuple[str, ...]] = field(default_factory=list)
    """The first few, as the file has them."""
    values: dict[str, Counter[str]] = field(default_factory=lambda: {concept: Counter() for concept in _COUNTED})
    """For the concepts that have few values, how often each occurs."""
    years: Counter[int] = field(default_factory=Counter)
    """Of the records' dates."""


def concepts_of(source: Source) -> list[str | None]:
    """What each column of `source.headers` holds."""
    table = source.table
    return [
        source.extra_concepts.get(name) if code is None else code if is_common(table) else table.by_code[code].concept
        for name, code in source.headers
    ]


def headers_of(source: Source) -> dict[str, str]:
    """The header of each concept that has a column."""
    return {concept: name for concept, (name, _) in zip(concepts_of(source), source.headers, strict=True) if concept}


def _rows(source: Source) -> Iterator[tuple[str, ...]]:
    with about(source.path):
        for chunk in source.chunks():
            batch = source.reader.batch(chunk)
            cells = cells_under(source.headers, batch)
            yield from zip_longest(*cells, fillvalue="") if cells else [()] * len(batch)


def _record(concepts: Sequence[str | None], row: Sequence[str]) -> Record:
    return {concept: text for concept, cell in zip(concepts, row, strict=True) if concept and (text := cell.strip())}


def records_of(source: Source) -> Iterator[Record]:
    concepts = concepts_of(source)
    return (_record(concepts, row) for row in _rows(source))


def survey(source: Source) -> Survey:
    found, concepts = Survey(), concepts_of(source)
    for row in _rows(source):
        found.records += 1
        if len(found.rows) < _SHOWN:
            found.rows.append(row)
        record = _record(concepts, row)
        for concept, counts in found.values.items():
            if (value := record.get(concept)) and (value in counts or len(counts) < _MOST_VALUES):
                counts[value] += 1
        if date := read_date(record.get("date", "").strip("[]")):
            found.years[date[0]] += 1
    return found


def sample_of(records: Iterable[Record]) -> tuple[list[Record], int]:
    """Some thousand records, drawn evenly from all and in their order, and how many there were."""
    chance, kept, count = random.Random(0), list[tuple[int, Record]](), 0
    for count, record in enumerate(records, 1):
        if len(kept) < _SAMPLE:
            kept.append((count, record))
        elif (at := chance.randrange(count)) < _SAMPLE:
            kept[at] = count, record
    return [record for _, record in sorted(kept, key=lambda each: each[0])], count
