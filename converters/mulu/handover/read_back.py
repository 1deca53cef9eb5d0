"""Reads what pack wrote, and holds each value against its source. A DBF is read by a program other than mulu."""

import glob
import re
from collections.abc import Collection, Iterator, Sequence
from contextlib import contextmanager
from itertools import zip_longest
from pathlib import Path
from typing import Any

from mulu.checks.structure import check_columns
from mulu.findings import Remark, found
from mulu.formats.dbf.values import NO, YES
from mulu.formats.sheet import BATCH_RECORDS
from mulu.formats.text.encodings import GB
from mulu.formats.xml.stream import NOT_XML
from mulu.intake.source import Reader, Request, Source, open_sources
from mulu.messages import Phrase, say
from mulu.running.run import Run
from mulu.schema.model import Field

Row = tuple[str, ...]

_EVERY_BYTE = "cp437"
_NUMBER = re.compile("[0-9]+")
_MOST_FAULTS = 100


@contextmanager
def _opened(path: Path, codepage: str | None = None) -> Iterator[Any]:
    import dbf

    # It takes the name for a pattern.
    table = dbf.Table(glob.escape(str(path)), codepage=codepage)
    try:
        yield table.open(dbf.READ_ONLY)
    finally:
        table.close()


def _as_text(value: object) -> str:
    if isinstance(value, str):
        return value.rstrip(" ")
    return "" if value is None else YES if value is True else NO if value is False else str(value)


def _values(path: Path, codes: Sequence[str], numbers: range, codepage: str | None = None) -> list[list[object]]:
    with _opened(path, codepage) as table:
        return [[getattr(record, code) for code in codes] for record in map(table.__getitem__, numbers)]


def _dbf_rows(path: Path, codes: Sequence[str], numbers: range) -> list[Row]:
    try:
        rows = _values(path, codes, numbers)
    except UnicodeDecodeError:
        # A DBF can declare no more than GBK, and rarer characters are written whole: so the bytes are fetched as such.
        rows = [
            [value.encode(_EVERY_BYTE).decode(GB) if isinstance(value, str) else value for value in row]
            for row in _values(path, codes, numbers, _EVERY_BYTE)
        ]
    return [tuple(map(_as_text, row)) for row in rows]


def _independent_rows(run: Run, path: Path, codes: Sequence[str]) -> Iterator[Row]:
    with _opened(path) as table:
        count = len(table)
    calls = ((path, codes, range(count)[start : start + BATCH_RECORDS]) for start in range(0, count, BATCH_RECORDS))
    for rows in run.workers.map(_dbf_rows, calls):
        yield from rows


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


def read_back(run: Run, source: Source, path: Path, changed: Collection[str | None]) -> list[Remark]:
    """`changed` are the fields where the writing reported a value of its own, as it does to close a record."""
    written = open_sources(path, Request(run.registry, run.scratch, source.table.name))[0]
    faults = [each for each in written.findings + check_columns(written) if each.severity == "error"]
    # A field that was not written is compared with blanks.
    fields = sorted(source.table.fields, key=lambda field: field.code not in written.present)
    codes = [field.code for field in fields]
    held = [code for code in codes if code in written.present]
    blanks = ("",) * (len(codes) - len(held))
    rows = _independent_rows(run, path, held) if written.container == "dbf" else _rows(run, written, held)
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
