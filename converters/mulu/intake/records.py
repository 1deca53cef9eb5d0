"""Reads a program's records, each a mapping, a batch at a time and never ahead of need."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain, count, islice
from pathlib import Path
from typing import Any, Protocol

from mulu.errors import refusal, suggestion
from mulu.findings import Remark, found
from mulu.formats.sheet import BATCH_RECORDS, Block, Column, Sheet
from mulu.intake import columns
from mulu.intake.batch import Batch
from mulu.intake.python_values import not_a_value, spelled
from mulu.intake.source import Source
from mulu.schema.common import is_common
from mulu.schema.model import Field, Table
from mulu.scratch import Spool

CONTAINER = "python"


class Record(Protocol):
    """A mapping, or what is enough like one, such as `sqlite3.Row`."""

    def keys(self) -> Iterable[Any]: ...

    def __getitem__(self, key: Any, /) -> object: ...


def _copies(records: Iterable[Record]) -> Iterator[dict[Any, object]]:
    """A generator may fill one mapping again and again."""
    for number, record in enumerate(records, 1):
        if not hasattr(record, "keys"):
            raise refusal("not-a-record", record=number, kind=type(record).__name__)
        copy = dict(record)
        if not isinstance(record, dict) and len(copy) < len(keys := list(record.keys())):
            raise refusal("repeated-key", key=next(key for key in keys if keys.count(key) > 1))
        yield copy


class _Rows:
    """Records as rows of text. They can be had only once, so each batch is kept for a second pass."""

    def __init__(self, records: Iterable[Record], table: Table | None) -> None:
        self._table = table
        remaining = _copies(records)
        head = list(islice(remaining, BATCH_RECORDS))
        self.first_keys = list(dict.fromkeys(key for record in head for key in record))
        self._remaining = chain(head, remaining)
        self._done = Spool[Block]()
        self.fields: list[Field | None] = []
        """Of each column."""
        self.positions: dict[object, int] = {}
        """Each key's column."""
        self.marks_nulls = True

    def position_of(self, key: object, record: int) -> int:
        """For a key that has no column yet."""
        raise NotImplementedError

    def blocks(self) -> Iterator[Block]:
        for index in count():
            if index < len(self._done):
                yield self._done[index]
            elif some := list(islice(self._remaining, BATCH_RECORDS)):
                self._done.append(block := self._block(some, index * BATCH_RECORDS + 1))
                yield block
            else:
                return

    def _block(self, records: Sequence[Mapping[object, object]], first: int) -> Block:
        block = Block(lines=list(range(first, first + len(records))))
        # A blank there means "open", which no missing value may come to say.
        guarded = [at for at, each in enumerate(self.fields) if each and each.if_absent and self.marks_nulls]
        for index, record in enumerate(records):
            row: list[str | None] = [None] * len(self.fields)
            for key, value in record.items():
                at = self.positions[key] if key in self.positions else self.position_of(key, first + index)
                if type(value) is str or value is None:
                    row[at] = value
                    continue
                try:
                    row[at], remark = spelled(value, self._table, self.fields[at])
                except (TypeError, ValueError) as error:
                    raise not_a_value(value, error, first + index, key) from None
                block.faults += [(at, replace(remark, record=index))] if remark else []
            block.faults += [(at, found("cell.null", record=index, value="")) for at in guarded if row[at] is None]
            block.rows.append([text or "" for text in row])
        return block


class _ByHeader(_Rows):
    """Keys are read as a file's headers are. The columns are the first batch's keys, and the table's other fields."""

    def __init__(self, records: Iterable[Record], table: Table | None, assigned: Mapping[str, str]) -> None:
        super().__init__(records, table)
        self.names = list(map(str, self.first_keys))
        self.positions = {key: at for at, key in enumerate(self.first_keys)}
        self.fields = [None] * len(self.names)
        self._unused: dict[str, int] = {}
        if table:
            match = columns.match(table, [(name,) for name in self.names], assigned)
            self.fields = [table.by_code.get(code or "") for code in match.codes]
            for field in table.layout(match.present):
                if field.code not in match.present:
                    self._unused[field.code] = len(self.names)
                    self.names.append(field.code)
                    self.fields.append(field)

    def position_of(self, key: object, record: int) -> int:
        code = self._table and columns.match(self._table, [(str(key),)], {}).codes[0]
        if not code or code not in self._unused:
            raise refusal("late-key", record=record, key=key, count=BATCH_RECORDS)
        self.positions[key] = self._unused.pop(code)
        return self.positions[key]


def records_sheet(records: Iterable[Record], table: Table | None, assigned: Mapping[str, str], judged: bool) -> Sheet:
    """The records as a sheet whose headers are their keys. Where they are only `judged`, a missing value is empty."""
    rows = _ByHeader(records, None if table is None or is_common(table) else table, assigned)
    rows.marks_nulls = not judged
    return Sheet(CONTAINER, None, lambda _: rows.blocks(), columns=[Column(name) for name in rows.names])


class _ByCode(_Rows):
    """Each key must be a field's code."""

    def __init__(self, records: Iterable[Record], table: Table) -> None:
        super().__init__(records, table)
        self._own = table
        self.fields = list(table.fields)
        self.positions = dict(table.positions.items())

    def position_of(self, key: object, record: int) -> int:
        raise refusal("unknown-field", name=key, table=self._own.name, advice=suggestion(str(key), self._own.by_code))


@dataclass(frozen=True)
class _PlainReader:
    codes: tuple[str, ...]

    def batch(self, block: Block) -> Batch:
        findings: list[Remark] = []
        unsure = set()
        for at, fault in block.faults:
            if fault.rule == "cell.null":
                unsure.add(fault.record or 0)
            else:
                findings.append(replace(fault, field=self.codes[at or 0]))
        return Batch(dict(zip(self.codes, block.by_column(), strict=True)), block.lines, findings, unsure=unsure)


def records_source(table: Table, records: Iterable[Record], name: Path) -> Source:
    """For `write`, which takes each value as it is meant, and so sees no dittos or placeholders in it."""
    rows = _ByCode(records, table)
    headers: list[tuple[str, str | None]] = [(each.code, each.code) for each in table.layout(rows.first_keys)]
    return Source(name, table, _PlainReader(tuple(table.by_code)), rows.blocks, lambda: 0, CONTAINER, None, headers)
