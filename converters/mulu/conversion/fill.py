"""--fill: a table of values for single records. It is read into a database, which workers look their records up in."""

import json
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

from mulu.access.cautions import asks_about_access
from mulu.access.texts import weight_under
from mulu.conversion.keys import By, Keys, as_key, by_code, by_row, row_key, stated_reading
from mulu.errors import MuluError, about, refusal
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml
from mulu.formats.xml.stream import NOT_XML
from mulu.intake import columns
from mulu.intake.batch import Batch
from mulu.intake.sheets import Grid, open_grids
from mulu.intake.source import Request
from mulu.mapping.supplies import as_target_spells, target_name
from mulu.messages import say
from mulu.schema import marks
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.model import Field, Table
from mulu.scratch import connect

TO_JUDGE_BY = "参考"
"""A column whose header starts so is there for the person who fills the table in, and fills nothing."""
_JOINT = "\x1f"


class Row(NamedTuple):
    """A row of the table that names a record of the batch."""

    record: int
    line: int
    by: By
    values: Mapping[str, str]


class Taken(NamedTuple):
    """That a record took a row, and whether the row opens it."""

    line: int
    by: By
    opens: bool


@lru_cache(maxsize=4096)
def _values(target: Table, codes: tuple[str, ...], cells: str) -> dict[str, str]:
    pairs = zip(codes, cells.split(_JOINT), strict=False)
    return {code: as_target_spells(target, code, cell) for code, cell in pairs if code and cell.strip()}


@dataclass(frozen=True)
class FillTable:
    """The table as workers see it. `codes` has each column's field for each target, or a blank."""

    database: Path
    codes: Mapping[str, tuple[str, ...]]
    stated: By | None
    with_title: bool
    with_code: bool
    may_hold_marks: bool
    """Whether some value may be a mark, though its field is for something else."""

    def rows_for(self, source: Table, target: Table, batch: Batch, raw: Batch) -> list[Row]:
        """The rows that name records of a batch. `batch` is `raw` after its repairs."""
        query = "SELECT given.key, line, cells FROM json_each(?) AS given CROSS JOIN rows ON rows.key = value"
        codes, rows = self.codes[target.name], {}
        with closing(connect(self.database)) as database:
            for keys in self._keys(source, batch, raw):
                for index, line, cells in database.execute(query, (json.dumps(keys.values),)):
                    rows[index, line] = Row(index, line, keys.by, _values(target, codes, cells))
        return list(rows.values())

    def _keys(self, source: Table, batch: Batch, raw: Batch) -> Iterable[Keys]:
        if self.stated is By.ROW:
            return [by_row(source, raw, self.with_title, self.with_code)]
        return (
            keys for keys in by_code(source, batch, raw) if self.stated is None or keys.by in (By.CODE, self.stated)
        )


def stray_marks(target: Table, values: Mapping[str, str]) -> dict[str, str]:
    """The values that are a mark, though their field is for something else."""
    return {
        code: value for code, value in values.items() if code in target.by_code and _closes(target.by_code[code], value)
    }


def _closes(field: Field, value: str) -> bool:
    if asks_about_access(field):
        return weight_under(field.label.zh, value) != "harmless"
    return field.concept not in (*MARKS, "disclosure") and marks.is_closing(value, field.concept)


def opens(target: Table, values: Mapping[str, str]) -> bool:
    fields = marks.access_fields(target)
    return any(marks.access_of(each, values[each.code]) == "open" for each in fields if each.code in values)


class FillFile:
    """Reads the table, and keeps account of the rows that records take."""

    def __init__(self, path: Path, targets: Sequence[Table], request: Request) -> None:
        """`targets` are the tables that it serves. Each column must be a field of one of them."""
        self.path = path
        self._taken = bytearray()
        with about(path):
            grids = open_grids(path, replace(request, table=None, sheet=None, encoding=None, columns={}, fill_down=()))
            if isinstance(grids, RecordsXml) or not grids or len(grids[0].header.names) < 2:
                raise refusal("bad-fill")
            self._unread = [found("settings.sheet", name=each.sheet.name) for each in grids[1:] if each.header.columns]
            self._heading = _Heading.of(grids[0], targets, request)
            self.table = self._stored(grids[0], targets, request.scratch / f"fill-{os.urandom(6).hex()}.db")

    def _stored(self, grid: Grid, targets: Sequence[Table], path: Path) -> FillTable:
        heading = self._heading
        # Under such a label a bare 是 is a mark, which no word gives away.
        may_hold_marks = any(asks_about_access(field) for target in targets for field in target.fields)
        with closing(connect(path)) as database, database:
            database.executescript(
                "CREATE TABLE rows (key TEXT PRIMARY KEY, line, written, cells) WITHOUT ROWID; BEGIN"
            )
            for chunk in grid.sheet.chunks(grid.sheet):
                block = chunk.read()
                lines = zip(block.lines, block.rows, strict=True)
                rows = [
                    heading.entry(line, row)
                    for line, row in lines
                    if line > grid.header.last_line and "".join(row).strip()
                ]
                if database.executemany("INSERT OR IGNORE INTO rows VALUES (?, ?, ?, ?)", rows).rowcount < len(rows):
                    for key, line, written, _ in rows:
                        if database.execute("SELECT line FROM rows WHERE key = ?", (key,)).fetchone() != (line,):
                            raise refusal("fill-repeated", row=line, key=written)
                # Spelling them here refuses a bad value under this file's name.
                distinct = {row[-1] for row in rows}
                whole = "_".join(distinct).replace(_JOINT, "_")
                for cells in distinct if NOT_XML.search(whole) or marks.words().telling.search(whole) else ():
                    for target in targets:
                        may_hold_marks |= bool(stray_marks(target, _values(target, heading.codes[target.name], cells)))
        return FillTable(
            path,
            heading.codes,
            heading.stated,
            heading.title_at is not None,
            heading.code_at is not None,
            may_hold_marks,
        )

    def take(self, taken: Iterable[Taken], updating: bool) -> None:
        """Refuses a key that may mean two records: always if it opens one, else where both are there.

        When `updating`, a record and its later version share their key.
        """
        for line, by, opening in taken:
            if line >= len(self._taken):
                self._taken += bytes(line + 1024 - len(self._taken))
            before, self._taken[line] = self._taken[line], by
            if not self._heading.stated and ((opening and by is not By.CODE) or before not in (0, by)):
                raise self._refusal("fill-page-or-item", line)
            if before and (by is By.ROW or (opening and not updating)):
                raise self._refusal("fill-two-records", line)

    def _refusal(self, key: str, line: int) -> MuluError:
        with closing(connect(self.table.database)) as database:
            (written,) = database.execute("SELECT written FROM rows WHERE line = ?", (line,)).fetchone()
        header = self._heading.key_name
        ways = {name: f"{header}({vocabulary().concepts[name].label.zh})" for name in ("page", "item")}
        return MuluError(say(key, row=line, key=written, header=header, **ways), self.path)

    def unused(self) -> Iterator[Remark]:
        yield from self._unread
        with closing(connect(self.table.database)) as database:
            database.execute("CREATE INDEX IF NOT EXISTS in_order ON rows (line)")
            for written, line in database.execute("SELECT written, line FROM rows ORDER BY line"):
                if line >= len(self._taken) or not self._taken[line]:
                    finding = found("settings.unmatched", value=written, line=line)
                    if self._heading.stated is By.ROW:
                        finding.reason = say("fill-row-moved", line=line)
                    yield finding


@dataclass(frozen=True)
class _Heading:
    """What each column of the table is for."""

    key_at: int
    key_name: str
    stated: By | None
    title_at: int | None
    code_at: int | None
    named: frozenset[int]
    filling: tuple[int, ...]
    codes: Mapping[str, tuple[str, ...]]

    @classmethod
    def of(cls, grid: Grid, targets: Sequence[Table], request: Request) -> "_Heading":
        names = [name.strip() for name in grid.header.names]
        key_at = _key_column(names, targets, request)
        stated = stated_reading(names[key_at])
        filling = tuple(
            at for at, name in enumerate(names) if name and at != key_at and not name.startswith(TO_JUDGE_BY)
        )
        codes = {target.name: _codes(target, grid, filling) for target in targets}
        for place, at in enumerate(filling):
            if not any(own[place] for own in codes.values()):
                target_name(targets[0], names[at])
        for own in codes.values():
            if twice := [names[at] for at, code in zip(filling, own, strict=True) if code and own.count(code) > 1]:
                raise refusal("fill-twice", names=twice)
        shown = (TO_JUDGE_BY + vocabulary().concepts[each].label.zh for each in ("title", "reference"))
        title_at, code_at = (names.index(each) if stated is By.ROW and each in names else None for each in shown)
        named = frozenset(at for at, name in enumerate(names) if name) | {key_at}
        return cls(key_at, names[key_at], stated, title_at, code_at, named, filling, codes)

    def entry(self, line: int, row: Sequence[str]) -> tuple[str, int, str, str]:
        """A row as the database holds it: its key, its line, its key as written, and its values."""
        row = [*row, *[""] * (max(self.named) + 1 - len(row))]
        written = row[self.key_at].strip()
        stray = len(row) > len(self.named) and any(cell.strip() for at, cell in enumerate(row) if at not in self.named)
        if stray or not written:
            raise refusal("bad-fill-row", row=line)
        cells = _JOINT.join([row[at] for at in self.filling])
        if cells.count(_JOINT) >= max(1, len(self.filling)):
            raise refusal("bad-supplied-value", name=written)
        if self.stated is By.ROW:
            title, code = ("" if at is None else row[at] for at in (self.title_at, self.code_at))
            return row_key(written, title, code), line, written, cells
        return as_key(written), line, written, cells


def _key_column(names: Sequence[str], targets: Sequence[Table], request: Request) -> int:
    """The column that is headed as a row number, or as a 档号, or else the first."""
    known = {name for target in targets for name in vocabulary().concepts["reference"].headers_for(target.kinds)}
    known |= {table.reference.get("field", "") for table in request.registry.tables.values()}
    rows = [at for at, name in enumerate(names) if stated_reading(name) is By.ROW]
    return next(iter(rows or [at for at, name in enumerate(names) if known.intersection(columns.readings(name))]), 0)


def _codes(target: Table, grid: Grid, filling: Sequence[int]) -> tuple[str, ...]:
    """The target's field for each of those columns, or a blank where it has none."""

    def named(at: int) -> str:
        try:
            return target_name(target, grid.header.names[at])
        except MuluError:
            return ""

    own = [names if at in filling else () for at, names in enumerate(grid.header.columns)]
    matched = columns.match(target, own, {}).codes
    return tuple(matched[at] or named(at) for at in filling)
