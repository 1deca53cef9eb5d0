"""What the user supplies for a target: --set and --map for all records, --fill and --with record by record."""

import json
import re
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

from mulu.checks.links import LOCATING, Links, volume_keys
from mulu.errors import about, refusal, suggestion
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml
from mulu.formats.xml.stream import NOT_XML, parse
from mulu.intake import columns as headers
from mulu.intake.batch import Batch
from mulu.intake.repairs import repair
from mulu.intake.source import Request, open_grids
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import parts, references, unpadded
from mulu.settings import Settings


def _target_name(target: Table, name: str) -> str:
    """A field of the target, or a part of its 档号 that has no column."""
    concepts = vocabulary().concepts
    known = [*target.by_code, *(concepts[concept].part_names[0] for concept in LOCATING)]
    code = next((code for code in known if code.upper() == name.strip().upper()), None)
    code = code or next((each.code for each in target.fields if each.label.zh == name.strip()), None)
    if code is None:
        raise refusal("unknown-field", name=name, table=target.name, advice=suggestion(name, dict.fromkeys(known)))
    return code


def _as_target_spells(target: Table, code: str, value: object) -> str:
    text = str(value).strip()
    if NOT_XML.search(text):
        raise refusal("bad-supplied-value", name=code)
    repaired = repair(target, target.by_code[code], text) if code in target.by_code else None
    return repaired[0] if repaired and repaired[1] not in ("pages", "empty") else text


def checked_set(settings: Settings, target: Table) -> dict[str, str]:
    codes = {_target_name(target, name): value for name, value in settings.set.items()}
    return {code: _as_target_spells(target, code, value) for code, value in codes.items()}


def checked_map(settings: Settings, source: Table, target: Table) -> dict[str, dict[str, str]]:
    """OLD also stands for what a repair would make of it, since repairs come first."""
    recodings: dict[str, dict[str, str]] = {}
    for name, pairs in settings.map.items():
        code = _target_name(target, name)
        concept = target.by_code[code].concept if code in target.by_code else vocabulary().parts[code]
        stated = {str(old): _as_target_spells(target, code, new) for old, new in pairs.items()}
        implied = {str(int(old)): new for old, new in stated.items() if re.fullmatch("[0-9]{1,18}", old)}
        for field in map(source.by_code.__getitem__, source.codes_of(concept)):
            implied |= {repaired[0]: new for old, new in stated.items() if (repaired := repair(source, field, old))}
        recodings[code] = implied | recodings.get(code, {}) | stated
    return recodings


@dataclass(frozen=True)
class Supplies:
    """Values for single records, in a database that workers read."""

    path: Path
    source: Table
    target: Table
    code_pattern: str | None

    def for_batch(self, batch: Batch, raw: Batch) -> tuple[dict[int, dict[str, str]], list[str]]:
        """By index, the values for each record; and the keys of --fill that were used."""
        supplied: dict[int, dict[str, str]] = {}
        used: list[str] = []
        with closing(sqlite3.connect(self.path)) as database:

            def look_up(kind: str, keys: Iterable[str]) -> Iterator[str]:
                query = (
                    "SELECT given.key, supplied.key, content FROM json_each(?) AS given"
                    " JOIN supplied ON kind = ? AND supplied.key = value"
                )
                for index, key, content in database.execute(query, (json.dumps(list(map(unpadded, keys))), kind)):
                    supplied.setdefault(index, {}).update(json.loads(content))
                    yield key

            if not self.source.is_core:
                list(look_up("volume", volume_keys(self.source, batch.columns, self.code_pattern)))
                list(look_up("fonds", parts(self.source, batch.columns, ["fonds"], self.code_pattern)["fonds"]))
                # A file may have a 档号 column though its table has none.
                names = vocabulary().concepts["reference"].headers_for(self.source.kinds)
                for values in (values for name, values in raw.extras if headers.plain(name) in names):
                    used += look_up("fill", map(str.strip, values))
                used += look_up("fill", references(self.source, raw.columns))
                used += look_up("fill", references(self.source, batch.columns)) if batch is not raw else ()
            else:
                written = (parse(each.encode()).find("{*}reference") for each in batch.elements)
                used += look_up("fill", ("" if each is None else each.get("written", "") for each in written))
        return supplied, used


class SupplyStore:
    """Builds the database, and keeps count of the rows of --fill that no record took."""

    def __init__(self, supplies: Supplies, used: sqlite3.Connection) -> None:
        self.supplies = supplies
        self._used = used
        self._used.execute("CREATE TABLE waiting (key TEXT PRIMARY KEY, written, row) WITHOUT ROWID")
        self._store("", ())

    def _store(self, kind: str, entries: Iterable[tuple[str, Mapping[str, str]]]) -> None:
        with closing(sqlite3.connect(self.supplies.path)) as database, database:
            database.execute("PRAGMA synchronous = OFF")
            database.execute("CREATE TABLE IF NOT EXISTS supplied (kind, key TEXT, content, PRIMARY KEY (kind, key))")
            database.executemany(
                "INSERT INTO supplied VALUES (?, ?, ?)", ((kind, key, json.dumps(values)) for key, values in entries)
            )

    def add_related(self, links: Links) -> None:
        for code in self.supplies.target.codes_of("item-count"):
            self._store("volume", ((key, {code: str(count)}) for key, count in links.item_counts()))
        for code in self.supplies.target.codes_of("fonds-name"):
            self._store("fonds", ((key, {code: name}) for key, name in links.fonds_names()))

    def add_fill(self, path: Path, request: Request) -> None:
        with about(path):
            self._store("fill", self._fill_rows(path, request))

    def _fill_rows(self, path: Path, request: Request) -> Iterator[tuple[str, dict[str, str]]]:
        grids = open_grids(path, replace(request, table=None, sheet=None, encoding=None, columns={}))
        if isinstance(grids, RecordsXml) or not grids or len(grids[0].header.names) < 2:
            raise refusal("bad-fill")
        grid, source, target = grids[0], self.supplies.source, self.supplies.target
        names = [name.strip() for name in grid.header.names]
        key_names = {source.reference.get("field"), *vocabulary().concepts["reference"].headers_for(source.kinds)}
        key_names |= {table.reference.get("field") for table in request.registry.tables.values()}
        key_at = next((at for at, name in enumerate(names) if name and headers.plain(name) in key_names), 0)
        matched = headers.match(target, grid.header.columns, {}).codes
        codes = [
            "" if at == key_at else name and (matched[at] or _target_name(target, name))
            for at, name in enumerate(names)
        ]
        for chunk in grid.sheet.chunks(grid.sheet):
            block = chunk.read()
            for line, row in zip(block.lines, block.rows, strict=True):
                if line <= grid.header.last_line or not "".join(row).strip():
                    continue
                written = row[key_at].strip() if key_at < len(row) else ""
                if not written or "".join(row[len(names) :]).strip():
                    raise refusal("bad-fill-row", row=line)
                if not self._used.execute(
                    "INSERT OR IGNORE INTO waiting VALUES (?, ?, ?)", (unpadded(written), written, line)
                ).rowcount:
                    raise refusal("fill-repeated", row=line, key=written)
                cells = [(code, cell) for code, cell in zip(codes, row, strict=False) if code and cell.strip()]
                yield unpadded(written), {code: _as_target_spells(target, code, cell) for code, cell in cells}

    def mark_used(self, keys: list[str]) -> None:
        self._used.executemany("DELETE FROM waiting WHERE key = ?", zip(keys))

    def unused(self) -> Iterator[Remark]:
        for written, row in self._used.execute("SELECT written, row FROM waiting ORDER BY row"):
            yield found("settings.unmatched", value=written, line=row)
