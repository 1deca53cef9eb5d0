"""Reads what pack wrote, and holds each value against its source. A DBF is read by a program other than mulu."""

import re
from collections.abc import Collection, Iterator, Sequence
from itertools import zip_longest
from pathlib import Path
from typing import Any

from mulu.checks.structure import check_columns
from mulu.findings import Remark, found
from mulu.formats.xml.stream import NOT_XML
from mulu.handover.other_reader import Row, dbf_rows
from mulu.intake.opening import open_sources
from mulu.intake.source import Reader, Request, Source
from mulu.messages import Phrase, say
from mulu.running.run import Run
from mulu.schema.model import Field

_NUMBER = re.compile("[0-9]+")
_MOST_FAULTS = 100


def _batch_rows(chunk: Any, reader: Reader, codes: Sequence[str]) -> list[Row]:
    return reader.batch(chunk).rows(codes)


def _rows(run: Run, source: Source, codes: Sequence[str]) -> Iterator[Row]:
    for rows in run.over(source, _batch_rows, lambda: (source.reader, codes)):
        yield from rows


def _same(field: Field, given: str, read: str) -> bool:
    """But for what no container of the kind can keep, which the writing has reported."""
    if field.type.numeric and _NUMBER.fullmatch(given.strip()) and _NUMBER.fullmatch(read):
        return given.strip().lstrip("0") == read.lstrip("0")
    return NOT_XML.sub("", given).rstrip() == NOT_XML.sub("", read).rstrip()


def read_back(run: Run, source: Source, path: Path, records: int, changed: Collection[str | None]) -> list[Remark]:
    """`records` were written. `changed` are the fields where the writing reported a value of its own, as a mark."""
    written = open_sources(path, Request(run.registry, run.scratch, source.table.name))[0]
    faults = [each for each in written.findings + check_columns(written) if each.severity == "error"]
    # A field that was not written is compared with blanks.
    fields = sorted(source.table.fields, key=lambda field: field.code not in written.present)
    codes = [field.code for field in fields]
    held = [code for code in codes if code in written.present]
    blanks = ("",) * (len(codes) - len(held))
    rows = dbf_rows(run.workers, path, held, records) if written.container == "dbf" else _rows(run, written, held)
    given_count = read_count = 0
    for given, read in zip_longest(_rows(run, source, codes), _guarded(rows, faults)):
        given_count, read_count = given_count + (given is not None), read_count + (read is not None)
        if given is None or read is None or given == read + blanks or len(faults) >= _MOST_FAULTS:
            continue
        faults += [
            found("handover.read-back", record=given_count, field=field.code, value=one, read=other)
            for field, one, other in zip(fields, given, read + blanks, strict=True)
            if one != other and field.code not in changed and not _same(field, one, other)
        ]
    if given_count != read_count and not faults:
        faults.append(_whole_file(say("read-back-count", given=given_count, read=read_count)))
    return faults


def _whole_file(reason: Phrase) -> Remark:
    return Remark("handover.read-back", "error", reason)


def _guarded(rows: Iterator[Row], faults: list[Remark]) -> Iterator[Row]:
    """That the other program cannot read the file is a finding, whatever way it has of saying so."""
    try:
        yield from rows
    except Exception as error:
        if not isinstance(error, ValueError | LookupError) and not type(error).__module__.startswith("dbf"):
            raise
        faults.append(_whole_file(say("read-back-failed", cause=error)))
