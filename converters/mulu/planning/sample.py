"""The first records of the inputs, by concept."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest

from mulu.conversion.layouts import cells_under
from mulu.errors import about
from mulu.intake.source import Source
from mulu.planning.proposals import Column, Input
from mulu.schema.common import is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table

_RECORDS = 5000
_SHOWN = 5


@dataclass
class Sample:
    records: list[dict[str, str]] = field(default_factory=list)
    headers: dict[str, str] = field(default_factory=dict)
    rows: list[tuple[tuple[str, ...], ...]] = field(default_factory=list)
    """For each source, the first few as the file has them."""

    def values(self, concept: str) -> list[str]:
        return [record[concept] for record in self.records if concept in record]


def _concepts(source: Source) -> list[str | None]:
    table = source.table
    return [
        source.extra_concepts.get(name) if code is None else code if is_common(table) else table.by_code[code].concept
        for name, code in source.headers
    ]


def take_sample(sources: Sequence[Source]) -> Sample:
    sample, share = Sample(), max(_SHOWN, _RECORDS // len(sources))
    for source in sources:
        concepts, rows = _concepts(source), list[tuple[str, ...]]()
        with about(source.path):
            for chunk in source.chunks():
                rows += zip_longest(*cells_under(source.headers, source.reader.batch(chunk)), fillvalue="")
                if len(rows) >= share:
                    break
        for row in rows[:share]:
            sample.records.append(
                {each: text for each, cell in zip(concepts, row, strict=True) if each and (text := cell.strip())}
            )
        sample.headers = {
            each: name for each, (name, _) in zip(concepts, source.headers, strict=True) if each
        } | sample.headers
        sample.rows.append(tuple(rows[:_SHOWN]))
    return sample


def described(source: Source, rows: tuple[tuple[str, ...], ...], target: Table | None) -> Input:
    known = vocabulary().concepts | vocabulary().columns
    columns = [
        Column(
            name,
            concept,
            known[concept].label if concept else None,
            next(iter(target.codes_of(concept)), None) if target else None,
        )
        for (name, _), concept in zip(source.headers, _concepts(source), strict=True)
    ]
    return Input(source.name, source.table.name, tuple(columns), rows)
