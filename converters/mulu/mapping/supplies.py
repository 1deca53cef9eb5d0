"""What the user supplies for a target: --set and --map for all records, --fill and --with record by record."""

import json
import re
import sqlite3
from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mulu.checks.records import Cell, repaired_columns
from mulu.errors import about, refusal, suggestion
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml
from mulu.formats.xml.stream import NOT_XML, parse
from mulu.intake import columns as headers
from mulu.intake.batch import Batch, Caution, Cautions
from mulu.intake.sheets import open_grids
from mulu.intake.source import Request
from mulu.links.placing import LOCATING, Whereabouts, role_of, whereabouts
from mulu.links.volumes import Fact, Volume, by_codes, spelled_for
from mulu.mapping.notes import Mapped
from mulu.messages import say
from mulu.schema import marks
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.model import Field, Table
from mulu.schema.references import parts, references, unpadded
from mulu.scratch import connect
from mulu.settings import Settings
from mulu.values.repairs import repair

_STRAY_MARKS = "stray marks"


def target_name(target: Table, name: str) -> str:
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
    codes = {target_name(target, name): value for name, value in settings.set.items()}
    return {code: _as_target_spells(target, code, value) for code, value in codes.items()}


def _level_without_place(source: Table, target: Table, name: str) -> str:
    """The source's level may need explaining even where the target has no field for it."""
    levels = [] if target.codes_of("security") else [source.by_code[code] for code in source.codes_of("security")]
    return next((each.code for each in levels if name.strip().upper() in (each.code.upper(), each.label.zh)), "")


def checked_map(settings: Settings, source: Table, target: Table) -> dict[str, dict[str, str]]:
    """OLD also stands for what a repair would make of it, since repairs come first."""
    recodings: dict[str, dict[str, str]] = {}
    for name, pairs in settings.map.items():
        if code := _level_without_place(source, target, name):
            recodings[code] = {str(old): str(new).strip() for old, new in pairs.items()}
            continue
        code = target_name(target, name)
        concept = target.by_code[code].concept if code in target.by_code else vocabulary().parts[code]
        stated = {str(old): _as_target_spells(target, code, new) for old, new in pairs.items()}
        implied = {str(int(old)): new for old, new in stated.items() if re.fullmatch("[0-9]{1,18}", old)}
        for own in map(source.by_code.__getitem__, source.codes_of(concept)):
            implied |= {repaired[0]: new for old, new in stated.items() if (repaired := repair(source, own, old))}
        recodings[code] = implied | recodings.get(code, {}) | stated
    return recodings


@dataclass
class Supplied:
    """What was supplied for the records of one batch, by index and then by the target's code."""

    values: dict[int, dict[str, str]] = field(default_factory=dict)
    keys: list[str] = field(default_factory=list)
    """The keys of --fill that a record took."""
    filled: dict[Cell, str] = field(default_factory=dict)
    derived: dict[Cell, Fact] = field(default_factory=dict)
    counted: set[Cell] = field(default_factory=set)
    doubts: list[Remark] = field(default_factory=list)

    def account(self, target: Table, mapped: Mapped) -> None:
        """Says where each derived value came from, and reports each value of --fill that was not applied."""
        mapped.findings += self.doubts
        if not (self.filled or self.derived or self.counted):
            return
        applied = set()
        for position, finding in enumerate(mapped.findings):
            if finding.rule == "fill.supplied":
                applied.add(cell := (finding.record or 0, finding.field or ""))
                if fact := self.derived.get(cell):
                    basis = say(fact.basis, item=fact.item)
                    derived = found("fill.derived", record=cell[0], field=cell[1], value=finding.value, detail=basis)
                    mapped.findings[position] = replace(derived, side="target")
                elif cell in self.counted and cell not in self.filled:
                    finding.reason = say("counted-items")
        for (index, code), value in self.filled.items():
            if code not in target.by_code:
                took = (index, code) in applied
            else:
                took = _say_the_same(target.by_code[code], value, mapped.columns[code][index])
            if not took:
                mapped.findings.append(
                    replace(found("settings.unapplied", record=index, field=code, value=value), side="target")
                )


def _say_the_same(field: Field, supplied: str, written: str) -> bool:
    if field.concept in marks.ACCESS_MARKS:
        return marks.access_of(field, supplied) == marks.access_of(field, written)
    return unpadded(supplied) == unpadded(written)


def _references(table: Table, batch: Batch) -> list[str]:
    if not table.is_core:
        return references(table, batch.columns)
    stated = (parse(each.encode()).find("{*}reference") for each in batch.elements)
    return ["" if each is None else each.get("written", "") for each in stated]


def _other_references(table: Table, raw: Batch) -> list[Sequence[str]]:
    """A file may have a 档号 column though its table has none."""
    names = vocabulary().concepts["reference"].headers_for(table.kinds)
    return [values for name, values in raw.extras if headers.plain(name) in names]


def volume_places(table: Table, batch: Batch, pattern: str | None) -> list[tuple[Whereabouts, tuple[str, ...]]]:
    """Where each volume of the batch stands, and each 档号 that it goes by."""
    codes = _references(table, batch)
    places = by_codes(codes, pattern) if table.is_core else whereabouts(table, batch.columns, pattern)
    others = _other_references(table, batch)
    for stated in others:
        places = [own if own.key else other for own, other in zip(places, by_codes(stated, pattern), strict=True)]
    return list(zip(places, zip(*others, codes, strict=True), strict=True))


@dataclass(frozen=True)
class Supplies:
    """Values for single records, in a database that workers read."""

    path: Path
    source: Table
    target: Table
    code_pattern: str | None

    def values_for(self, batch: Batch, raw: Batch) -> Supplied:
        """--fill wins over --with."""
        supplied = Supplied()
        if not self.source.is_core:
            fonds = parts(self.source, batch.columns, ["fonds"], self.code_pattern)["fonds"]
            supplied.values = {index: values for index, _, values in self._look_up("fonds", fonds)}
        for index, volume in self._volumes(batch).items():
            self._derive(supplied, index, volume, batch.record(index))
        for keys in self._fill_keys(batch, raw):
            for index, key, values in self._look_up("fill", keys):
                supplied.keys.append(key)
                for code, value in values.items():
                    supplied.filled[index, code] = value
                    if not self._lowers(supplied, index, code, value):
                        supplied.values.setdefault(index, {})[code] = value
                        supplied.derived.pop((index, code), None)
        return supplied

    def cautions_for(self, raw: Batch) -> Cautions:
        """The marks that --fill gives for other fields than theirs, and the secret item of each volume."""
        cautions = self._secret_items(raw)
        if self._has(_STRAY_MARKS):
            for keys in self._fill_keys(self._repaired(raw), raw):
                for index, _, values in self._look_up(_STRAY_MARKS, keys):
                    own = [*cautions.get(index, ()), *(Caution("field", *each) for each in values.items())]
                    cautions[index] = list(dict.fromkeys(own))
        return cautions

    def _repaired(self, raw: Batch) -> Batch:
        return replace(raw, columns=repaired_columns(self.source, raw.columns))

    def _secret_items(self, raw: Batch) -> Cautions:
        if role_of(self.source) != "volumes" or not self._has("volume"):
            return {}
        volumes = self._volumes(self._repaired(raw))
        return {index: [volume.caution] for index, volume in volumes.items() if volume.caution}

    def _has(self, kind: str) -> bool:
        with closing(connect(self.path)) as database:
            return bool(database.execute("SELECT 1 FROM supplied WHERE kind = ?", (kind,)).fetchone())

    def _look_up(self, kind: str, keys: Iterable[str]) -> list[tuple[int, str, Any]]:
        """The index, key and content for each of the keys that has an entry."""
        query = (
            "SELECT given.key, supplied.key, content FROM json_each(?) AS given"
            " CROSS JOIN supplied ON kind = ? AND supplied.key = value"
        )
        with closing(connect(self.path)) as database:
            rows = database.execute(query, (json.dumps([unpadded(key.strip()) for key in keys]), kind))
            return [(index, key, json.loads(content)) for index, key, content in rows]

    def _fill_keys(self, batch: Batch, raw: Batch) -> list[Sequence[str]]:
        return [*_other_references(self.source, raw), _references(self.source, raw), _references(self.source, batch)]

    def _volumes(self, batch: Batch) -> dict[int, Volume]:
        if role_of(self.source) != "volumes" or not self._has("volume"):
            return {}
        keys = (place.key for place, _ in volume_places(self.source, batch, self.code_pattern))
        return {
            index: Volume(
                items, {name: Fact(*fact) for name, fact in facts.items()}, caution and Caution(*caution), doubt
            )
            for index, _, (items, facts, caution, doubt) in self._look_up("volume", keys)
        }

    def _derive(self, supplied: Supplied, index: int, volume: Volume, record: Mapping[str, str]) -> None:
        def own(concept: str) -> str:
            return "".join(record.get(code, "") for code in self.source.codes_of(concept))

        values = supplied.values.setdefault(index, {})
        if volume.doubt and any(self.target.codes_of(each) and not own(each) for each in ("item-count", "page-count")):
            supplied.doubts.append(found("link.doubtful", record=index, why=say(volume.doubt)))
        if volume.items:
            for code in self.target.codes_of("item-count"):
                values[code] = str(volume.items)
                supplied.counted.add((index, code))
        complete = not own("item-count").isdecimal() or int(own("item-count")) <= (volume.items or 0)
        for concept, fact in volume.facts.items():
            if concept == "security":
                # A volume's own level gives way to a secret one only, and only in another table.
                raises = marks.is_secret(fact.value) and self.source != self.target
                wanted = raises or not (own(concept) or self.source.is_core)
            else:
                wanted = complete
            for code in self.target.codes_of(concept):
                if wanted and (value := spelled_for(self.target.by_code[code], fact.value)):
                    values[code], supplied.derived[index, code] = value, fact

    def _lowers(self, supplied: Supplied, index: int, code: str, value: str) -> bool:
        """Whether a value of --fill would put a lower level in place of the items' highest."""
        if code not in self.target.codes_of("security") or (index, code) not in supplied.derived:
            return False
        new, old = marks.level_of(value), marks.level_of(supplied.derived[index, code].value)
        return not new or not old or new.rank < old.rank


class SupplyStore:
    """Builds the database, and keeps count of the rows of --fill that no record took."""

    def __init__(self, supplies: Supplies, used: sqlite3.Connection) -> None:
        self.supplies = supplies
        self._used = used
        self._unread: list[Remark] = []
        self._used.execute("CREATE TABLE waiting (key TEXT PRIMARY KEY, written, row) WITHOUT ROWID")
        self._store("", ())

    def _store(self, kind: str, entries: Iterable[tuple[str, object]]) -> None:
        with closing(connect(self.supplies.path)) as database, database:
            database.execute("BEGIN")
            database.execute("CREATE TABLE IF NOT EXISTS supplied (kind, key TEXT, content, PRIMARY KEY (kind, key))")
            database.executemany(
                "INSERT OR REPLACE INTO supplied VALUES (?, ?, ?)",
                ((kind, key, json.dumps(values)) for key, values in entries),
            )

    def add_fonds_names(self, names: Iterable[tuple[str, str]]) -> None:
        """A target with no field for the name still needs it, to know the fonds' own creator."""
        codes = self.supplies.target.codes_of("fonds-name") or ["fonds-name"]
        self._store("fonds", ((key, dict.fromkeys(codes, name)) for key, name in names))

    def add_volumes(self, volumes: Iterable[tuple[str, Volume]]) -> None:
        self._store("volume", volumes)

    def add_fill(self, path: Path, request: Request) -> None:
        with about(path):
            self._store("fill", self._fill_rows(path, request))
        self._store(_STRAY_MARKS, self._stray_marks())

    def _stray_marks(self) -> list[tuple[str, dict[str, str]]]:
        """The values of --fill that are wholly a mark, though their field is for something else."""
        fields = self.supplies.target.fields
        concepts = {each.code: each.concept for each in fields if each.concept not in (*MARKS, "disclosure")}
        entries = []
        with closing(connect(self.supplies.path)) as database:
            for key, content in database.execute("SELECT key, content FROM supplied WHERE kind = 'fill'"):
                given = ((code, value) for code, value in json.loads(content).items() if code in concepts)
                if stray := {code: value for code, value in given if marks.is_closing(value, concepts[code])}:
                    entries.append((key, stray))
        return entries

    def _fill_rows(self, path: Path, request: Request) -> Iterator[tuple[str, dict[str, str]]]:
        grids = open_grids(path, replace(request, table=None, sheet=None, encoding=None, columns={}))
        if isinstance(grids, RecordsXml) or not grids or len(grids[0].header.names) < 2:
            raise refusal("bad-fill")
        grid, source, target = grids[0], self.supplies.source, self.supplies.target
        self._unread = [found("settings.sheet", name=each.sheet.name) for each in grids[1:] if each.header.columns]
        names = [name.strip() for name in grid.header.names]
        key_names = {source.reference.get("field"), *vocabulary().concepts["reference"].headers_for(source.kinds)}
        key_names |= {table.reference.get("field") for table in request.registry.tables.values()}
        key_at = next((at for at, name in enumerate(names) if name and headers.plain(name) in key_names), 0)
        matched = headers.match(target, grid.header.columns, {}).codes
        codes = [
            "" if at == key_at else name and (matched[at] or target_name(target, name)) for at, name in enumerate(names)
        ]
        if twice := [name for name, code in zip(names, codes, strict=True) if code and codes.count(code) > 1]:
            raise refusal("fill-twice", names=twice)
        for chunk in grid.sheet.chunks(grid.sheet):
            block = chunk.read()
            for line, row in zip(block.lines, block.rows, strict=True):
                if line <= grid.header.last_line or not "".join(row).strip():
                    continue
                written = row[key_at].strip() if key_at < len(row) else ""
                unnamed = (cell for at, cell in enumerate(row) if at != key_at and not (at < len(codes) and codes[at]))
                if not written or "".join(unnamed).strip():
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
        yield from self._unread
        for written, row in self._used.execute("SELECT written, row FROM waiting ORDER BY row"):
            yield found("settings.unmatched", value=written, line=row)
