"""Records as a Python program holds them."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from mulu.errors import refusal, suggestion
from mulu.findings import Finding
from mulu.formats.sheet import BATCH_RECORDS
from mulu.intake.batch import Batch
from mulu.intake.source import Source
from mulu.schema.model import Table


@dataclass(frozen=True)
class Catalogue:
    """A table's records, each a dict by field code. It has a key for every column of the file, with "" for empty."""

    table: str
    records: list[dict[str, str]]
    findings: list[Finding]
    """What went wrong in reading, and what was left out or repaired. Use `validate` to judge the content."""

    def __iter__(self) -> Iterator[dict[str, str]]:
        return iter(self.records)

    def __len__(self) -> int:
        return len(self.records)

    def __getitem__(self, index: int) -> dict[str, str]:
        return self.records[index]


@dataclass(frozen=True)
class _DictReader:
    table: Table

    def batch(self, chunk: tuple[int, list[Mapping[str, object]]]) -> Batch:
        first, records = chunk
        batch = Batch({}, list(range(first, first + len(records))))
        for code in self.table.by_code:
            batch.columns[code] = ["" if (value := record.get(code)) is None else str(value) for record in records]
        guarded = [each.code for each in self.table.fields if each.if_absent]
        for index, record in enumerate(records):
            if any(record.get(code) is None for code in guarded):
                batch.unsure.add(index)
            if unknown := [key for key in record if key not in self.table.by_code]:
                raise refusal(
                    "unknown-field",
                    name=unknown[0],
                    table=self.table.name,
                    advice=suggestion(str(unknown[0]), self.table.by_code),
                )
        return batch


def records_source(table: Table, records: Iterable[Mapping[str, object]], name: Path) -> Source:
    remaining = iter(records)
    head = list(islice(remaining, BATCH_RECORDS))

    def chunks() -> Iterator[tuple[int, list[Mapping[str, object]]]]:
        first, some = 1, head
        while some:
            yield first, some
            first, some = first + len(some), list(islice(remaining, BATCH_RECORDS))

    headers: list[tuple[str, str | None]] = [
        (each.code, each.code) for each in table.layout({key for record in head for key in record})
    ]
    return Source(name, table, _DictReader(table), chunks, lambda: 0, "python", None, headers)
