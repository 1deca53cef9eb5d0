"""A corrected rejects file, given beside the files that it came from, takes the place of its rows in them.

Each rejected row has a token in its note, as `#3fa2c901-17-5be01c44`: its file and sheet, its row, and a digest.
"""

import hashlib
import json
import os
import re
import sqlite3
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.conversion.inputs import Input, request_for
from mulu.conversion.layouts import own_columns
from mulu.errors import MuluError, about, refusal
from mulu.findings import FileReport, found
from mulu.formats.detect import RecordsXml
from mulu.intake.batch import Batch, changed
from mulu.intake.columns import LEFT_OUT, REASON_COLUMN, plain
from mulu.intake.opening import open_sources
from mulu.intake.sheets import Grid, open_grids
from mulu.intake.source import Reader, Source
from mulu.messages import entry, say
from mulu.running.run import Run, new_report
from mulu.scratch import connect

_TOKEN = re.compile(r"#(?P<origin>(?P<file>[0-9a-f]{4})[0-9a-f]{4})-(?P<row>[0-9]{1,9})-(?P<cells>[0-9a-f]{8})")


class _Fix(NamedTuple):
    """A corrected row. `heard` are its note and its comments, which may close it."""

    token: str
    fields: dict[str, str]
    extras: list[tuple[str, str]]
    heard: str


def _digest(text: str, size: int) -> str:
    return hashlib.blake2b(text.encode("utf-8", "replace"), digest_size=size).hexdigest()


def _file_mark(path: Path) -> str:
    return _digest(unicodedata.normalize("NFC", path.name).casefold(), 2)


def origin_of(source: Source) -> str:
    """Stands for a source's file name and sheet in the tokens of its rows."""
    return _file_mark(source.path) + _digest(source.sheet or "", 2)


def _cells_digest(batch: Batch, index: int) -> str:
    """In no order, so that naming a column later does not change it."""
    columns = (*batch.columns.values(), *(values for _, values in batch.extras))
    return _digest("\x1f".join(sorted(filter(None, (values[index].strip() for values in columns)))), 4)


def row_tokens(origin: str, raw: Batch, indexes: Iterable[int]) -> dict[int, str]:
    """A row that was corrected before keeps its token, which still names the row of the origin."""
    notes = _notes(raw)
    earlier = {index: _TOKEN.search(notes[index]) for index in indexes}
    return {
        index: match[0]
        if match and match["origin"] == origin
        else f"#{origin}-{raw.lines[index]}-{_cells_digest(raw, index)}"
        for index, match in earlier.items()
    }


def _notes(batch: Batch) -> Sequence[str]:
    return next((values for name, values in reversed(batch.unread) if plain(name) == REASON_COLUMN), [""] * len(batch))


def _rejects_sheets(run: Run, path: Path) -> list[tuple[Grid, list[re.Match[str]]]]:
    """The sheets whose first rows have tokens, with those tokens."""
    with about(path):
        grids = open_grids(path, replace(run.request, table=None, sheet=None, columns={}))
        sheets = []
        for grid in () if isinstance(grids, RecordsXml) else grids:
            at = next((at for at, name in enumerate(grid.header.names) if plain(name) == REASON_COLUMN), None)
            cells = [] if at is None else [row[at] for row in grid.first_records if at < len(row)]
            if tokens := list(filter(None, map(_TOKEN.search, cells))):
                sheets.append((grid, tokens))
        return sheets


def holds_rejects(run: Run, path: Path) -> bool:
    """Whether it is a rejects file, of whichever catalogue."""
    return bool(_rejects_sheets(run, path))


def corrections_among(run: Run, paths: Sequence[Path]) -> list[Path]:
    """Those of the files that are rejects of another. Rejects that come alone are a catalogue like any other."""
    marks = {path: _file_mark(path) for path in paths}

    def corrects(path: Path) -> bool:
        try:
            files = {token["file"] for _, tokens in _rejects_sheets(run, path) for token in tokens}
        except MuluError:
            return False  # opening it as a catalogue will say why
        return any(mark in files for other, mark in marks.items() if other != path)

    return list(filter(corrects, marks)) if len(marks) > 1 else []


def with_corrections(run: Run, inputs: Sequence[Input], paths: Sequence[Path]) -> tuple[list[Input], list[FileReport]]:
    """The inputs with their rows replaced, and a report for each sheet of corrections. A later file wins."""
    if not paths:
        return list(inputs), []
    path, reports = run.scratch / f"corrections-{os.urandom(6).hex()}.db", []
    with closing(connect(path)) as database, database:
        database.executescript("CREATE TABLE fixes (origin, row, cells, place, fix, PRIMARY KEY (origin, row)); BEGIN")
        for each in paths:
            for grid, tokens in _rejects_sheets(run, each):
                source = _opened(run, each, grid, inputs, {token["origin"] for token in tokens})
                with about(each):
                    _store(database, source, {origin_of(given.source) for given in inputs})
                reports.append(new_report(source))
        corrected = [replace(each, source=_corrected(database, path, each.source)) for each in inputs]
        if stale := database.execute("SELECT place, row FROM fixes WHERE cells != ''").fetchone():
            file, line = json.loads(stale[0])
            raise MuluError(say("correction-stale", row=line, origin=stale[1]), Path(file))
    return corrected, reports


def _opened(run: Run, path: Path, grid: Grid, inputs: Sequence[Input], origins: set[str]) -> Source:
    """As its origin's table, each column for what it was there."""
    first = next((each for each in inputs if origin_of(each.source) in origins), None)
    if first is None:
        raise MuluError(say("correction-foreign", row=grid.header.last_line + 1), path)
    alike = [first.source, *(each.source for each in inputs if each.source.table == first.source.table)]
    known = [*own_columns(alike[:1]), *own_columns(alike[1:])]
    seen: Counter[str] = Counter()
    assigned = {}
    for at, name in enumerate(each.strip() for each in grid.header.names):
        codes = [code for header, code in known if header == name]
        if seen[name] < len(codes):
            assigned[f"#{at + 1}"] = codes[seen[name]] or LEFT_OUT
        seen[name] += 1
    request = request_for(replace(run, settings=first.settings), several=True)
    request = replace(
        request, table=first.source.table.name, sheet=grid.sheet.name, encoding=None, columns=assigned, fill_down=()
    )
    return open_sources(path, request)[0]


def _fixes(batch: Batch) -> Iterator[tuple[int, re.Match[str], _Fix]]:
    remarks: dict[int | None, list[str]] = {}
    for each in batch.findings:
        if each.record is not None and (entry(each.rule).get("unknown") or each.severity == "error"):
            raise refusal("correction-unread", row=batch.lines[each.record], cause=each.reason)
        if entry(each.rule).get("lost") and each.value:
            remarks.setdefault(each.record, []).append(each.value)
    for index, note in enumerate(_notes(batch)):
        if not (token := _TOKEN.search(note)):
            raise refusal("correction-foreign", row=batch.lines[index])
        fields = {code: batch.columns[code][index] for code in batch.headers}
        extras = [(name.strip(), values[index]) for name, values in batch.extras]
        heard = " ".join([note, *(f"【存疑：{text}】" for text in remarks.get(index, ()))])
        yield batch.lines[index], token, _Fix(token[0], fields, extras, heard)


def _store(database: sqlite3.Connection, source: Source, origins: set[str]) -> None:
    for chunk in source.chunks():
        for line, token, fix in _fixes(source.reader.batch(chunk)):
            if token["origin"] not in origins:
                raise refusal("correction-foreign", row=line)
            key = token["origin"], int(token["row"])
            earlier = database.execute("SELECT place FROM fixes WHERE origin = ? AND row = ?", key).fetchone()
            if earlier and json.loads(earlier[0])[0] == str(source.path):
                raise refusal("correction-twice", row=line, earlier=json.loads(earlier[0])[1])
            place = json.dumps([str(source.path), line])
            database.execute(
                "INSERT OR REPLACE INTO fixes VALUES (?, ?, ?, ?, ?)", (*key, token["cells"], place, json.dumps(fix))
            )


def _corrected(database: sqlite3.Connection, path: Path, source: Source) -> Source:
    """Blanks the digest of each fix whose row is as it was. Any other would undo an edit, or land on another record."""
    origin = origin_of(source)
    if not database.execute("SELECT 1 FROM fixes WHERE origin = ?", (origin,)).fetchone():
        return source
    own, count = f"{origin}/{id(source)}", 0
    with about(source.path):
        for batch in map(source.reader.batch, source.chunks()):
            for index, _ in _stored(database, origin, batch):
                count += database.execute(
                    "UPDATE fixes SET cells = '', origin = ? WHERE origin = ? AND row = ? AND cells = ?",
                    (own, origin, batch.lines[index], _cells_digest(batch, index)),
                ).rowcount
    names = frozenset({source.sheet or "", source.path.stem, source.path.name})
    findings = [*source.findings, found("rejects.applied", count=count)] if count else source.findings
    return replace(source, reader=CorrectedReader(source.reader, path, own, names), findings=findings)


def _stored(database: sqlite3.Connection, origin: str, batch: Batch) -> list[tuple[int, _Fix]]:
    query = "SELECT given.key, fix FROM json_each(?) AS given CROSS JOIN fixes ON origin = ? AND row = value"
    return [
        (index, _Fix(*json.loads(fix))) for index, fix in database.execute(query, (json.dumps(batch.lines), origin))
    ]


@dataclass(frozen=True)
class CorrectedReader:
    """Only cells are replaced. Whatever else stands over or beside a row, such as a heading, still speaks for it."""

    reader: Reader
    database: Path
    origin: str
    names: frozenset[str]
    """The file's and the sheet's, for which a rejects file may have a column that the origin lacks."""

    def batch(self, chunk: Any) -> Batch:
        batch = self.reader.batch(chunk)
        with closing(connect(self.database)) as database:
            fixes = _stored(database, self.origin, batch)
        if not fixes:
            return batch
        cells = {
            (index, code): value
            for index, fix in fixes
            for code, value in fix.fields.items()
            if value.strip() != batch.columns[code][index].strip()
        }
        batch.columns = changed(batch.columns, cells)
        edited = batch.corrected = cells | self._correct_extras(batch, fixes)
        heard = {index: fix.heard for index, fix in fixes}
        batch.unread = [*batch.unread, (REASON_COLUMN, [heard.get(index, "") for index in range(len(batch))])]
        batch.findings = [
            each
            for each in batch.findings
            if entry(each.rule).get("lost")
            or not ((each.record, each.field) in edited or (each.record in heard and each.rule.startswith("row.")))
        ]
        return batch

    def _correct_extras(self, batch: Batch, fixes: Sequence[tuple[int, _Fix]]) -> dict[tuple[int, str], str]:
        extras, edited = [(name, list(values)) for name, values in batch.extras], {}
        for index, fix in fixes:
            seen: Counter[str] = Counter()
            for name, value in fix.extras:
                columns = [values for own, values in extras if own.strip() == name][seen[name] :]
                seen[name] += 1
                if not columns and value.strip() and value not in self.names:
                    columns = [[""] * len(batch)]
                    extras.append((name, columns[0]))
                if columns and columns[0][index] != value:
                    columns[0][index] = value
                    edited[index, name] = value
        batch.extras = list(extras)
        return edited
