"""Reads the returned files once before they are restored, since a record's rival may stand anywhere in them."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

from mulu.checks.records import check_records, corrections
from mulu.intake.source import Reader, Source
from mulu.restore.ledger import Ledger
from mulu.restore.matching import Claim, Match, by_reference, take_stock
from mulu.running.run import Run
from mulu.schema.references import references


def survey(run: Run, sources: Sequence[Source], ledger: Ledger) -> None:
    def claims() -> Iterator[Claim]:
        for source in sources:
            if source.table == ledger.target:
                read = partial(_claims, reader=source.reader, absent=source.absent, ledger=ledger)
                for some in run.over(source, read, tuple):
                    yield from some

    take_stock(ledger, claims())


def _claims(chunk: Any, reader: Reader, absent: frozenset[str], ledger: Ledger) -> list[Claim]:
    table, batch = ledger.target, reader.batch(chunk)

    def matches() -> dict[int, Match]:
        records = list(map(batch.record, range(len(batch))))
        return by_reference(ledger, references(table, batch.columns), records, absent)

    found = matches()
    if len(found) < len(batch):  # the conversion will look them up as repaired
        batch.columns = corrections(table, batch.columns, absent, check_records(table, batch.columns, absent)).columns
        found = matches()
    return [Claim(match.entry.number, match.entry.copies, not match.edits) for match in found.values()]
