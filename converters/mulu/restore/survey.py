"""Reads the returned files once before they are restored, since a record's rival may stand anywhere in them."""

from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

from mulu.checks.records import check_records, corrections
from mulu.errors import refusal
from mulu.intake.opening import open_sources
from mulu.intake.source import Reader, Source
from mulu.restore.ledger import Ledger, Part, load_ledger
from mulu.restore.matching import Claim, Match, by_reference, take_stock
from mulu.running.run import Run
from mulu.schema.references import references


def ledger_for(run: Run, ledger: Path, returned: Sequence[Path]) -> Ledger:
    """The ledger, or of a job's ledger the table that the returned files are of."""

    def choose(parts: list[Part]) -> int:
        tables = {source.table for path in returned[:1] for source in open_sources(path, run.request)}
        fitting = [
            number
            for number, part in enumerate(parts)
            if part.target in tables and run.settings.to in (None, part.source.name, part.source.profile.name)
        ]
        if len(fitting) != 1:
            raise refusal("which-ledger-part", ways=[f"{part.target.name} → {part.source.name}" for part in parts])
        return fitting[0]

    return load_ledger(ledger, run.registry, run.scratch, choose)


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
