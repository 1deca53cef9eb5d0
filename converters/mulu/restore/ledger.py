"""The ledger: each record as it was and as it became, so that a conversion can be undone. See xsd/ledger.xsd."""

import json
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from lxml import etree

from mulu.errors import about, refusal
from mulu.findings import Remark, found
from mulu.formats.layout import Layout
from mulu.formats.text.encodings import text_encoding, utf8_pieces
from mulu.formats.text.write import escaped, quoted
from mulu.formats.xml.stream import NOT_XML, Piece, open_document, split
from mulu.intake.batch import Batch, as_columns
from mulu.schema.common import table_named
from mulu.schema.core import vocabulary
from mulu.schema.documents import BUILT_IN
from mulu.schema.model import Table
from mulu.schema.references import Columns, parts, references, unpadded
from mulu.schema.registry import Registry, name_to_store
from mulu.schema.validators import compile_xsd
from mulu.scratch import connect

NAMESPACE = "urn:mulu:ledger:1"
Headers = Sequence[tuple[str, str | None]]
"""A file's columns, each with the field that it holds."""
_RECODED = ("fonds", "inventory", "department")


class Entry(NamedTuple):
    number: int
    was: dict[str, str]
    became: dict[str, str]
    extra: dict[str, str]
    dismissed: Sequence[str] = ()
    """The extra columns that the user said are no mark."""
    copies: int = 1
    """How many entries became this very record."""


class Part(NamedTuple):
    """One table of a ledger. `present` are the source's fields that had a column."""

    source: Table
    target: Table
    present: frozenset[str]
    headers: Headers = ()


def _attributes(part: Part) -> dict[str, str]:
    columns = " ".join(each.code for each in part.source.layout(part.present))
    stated = {"source": name_to_store(part.source), "target": name_to_store(part.target), "columns": columns}
    return stated | ({"headers": json.dumps(list(part.headers))} if part.headers else {})


def ledger_layout(parts: Sequence[Part]) -> Layout:
    """The root describes the first table, and lists any further ones."""
    first, *others = map(_attributes, parts)
    return Layout((), "ledger", NAMESPACE, tuple((first | ({"parts": json.dumps(others)} if others else {})).items()))


def in_part(entries: list[bytes], number: int) -> list[bytes]:
    """Encoded entries, as those of a further table."""
    return [each.replace(b"<record>", b'<record part="%d">' % number, 1) for each in entries] if number else entries


def _value(tag: str, name: str, text: str) -> str:
    if NOT_XML.search(text):
        return f'<{tag} field={name} hex="true">{text.encode("utf-8", "surrogatepass").hex()}</{tag}>'
    return f"<{tag} field={name}>{escaped(text)}</{tag}>"


def encode_entries(source: Batch, target: Columns) -> list[bytes]:
    groups = ("was", source.columns.items()), ("extra", source.extras), ("became", target.items())

    def named(tag: str, code: str) -> str:
        dismissed = tag == "extra" and code in source.dismissed
        return quoted(NOT_XML.sub("\ufffd", code)) + ' dismissed="true"' * dismissed

    marked = [
        [text and _value(tag, name, text) for text in values]
        for tag, columns in groups
        for name, values in ((named(tag, code), values) for code, values in columns)
        if any(values)
    ]
    return [
        f"<record>{''.join(pieces)}</record>\n".encode() for pieces in zip([""] * len(source), *marked, strict=True)
    ]


@dataclass(frozen=True)
class Ledger:
    """A ledger read into a database, which workers look records up in."""

    path: Path
    source: Table
    target: Table
    columns: frozenset[str]
    recodings: Mapping[str, Mapping[str, str]]
    """The way back for numbers and names that the conversion recoded, for records added since."""
    headers: Headers = ()

    @property
    def stock_path(self) -> Path:
        """Where it is noted which entries the returned records claim."""
        return self.path.with_name("stock.db")

    def reference_of(self, entry: Entry) -> str:
        return references(self.source, as_columns(self.source, [entry.was]))[0]

    def entries(self, keys: list[str]) -> dict[int, list[Entry]]:
        found_by_index: dict[int, list[Entry]] = {}
        query = (
            "SELECT given.key, entries.rowid, content FROM json_each(?) AS given JOIN entries ON entries.key = value"
        )
        with closing(connect(self.path)) as database:
            for index, number, content in database.execute(query, (json.dumps(list(map(unpadded, keys))),)):
                found_by_index.setdefault(index, []).append(Entry(number, *json.loads(content)))
        return found_by_index

    def removed(self, seen: bytearray) -> Iterator[Remark]:
        with closing(connect(self.path)) as database:
            for number, reference in database.execute("SELECT rowid, reference FROM entries"):
                if number >= len(seen) or not seen[number]:
                    yield found("restore.removed", value=reference)


def _read_record(record: etree._Element) -> list[Any]:
    """What an Entry holds after its number."""
    groups: dict[object, dict[str, str]] = {f"{{{NAMESPACE}}}{tag}": {} for tag in ("was", "became", "extra")}
    for value in record:
        text = value.text or ""
        if value.get("hex") in ("true", "1"):
            text = bytes.fromhex(text).decode("utf-8", "surrogatepass")
        groups[value.tag][value.get("field", "")] = text
    return [*groups.values(), [value.get("field") for value in record if value.get("dismissed") in ("true", "1")]]


def load_ledger(path: Path, registry: Registry, scratch: Path, choose: Callable[[list[Part]], int]) -> Ledger:
    """One table of a ledger. Where it has several, `choose` says which."""
    with about(path):
        document = open_document(utf8_pieces(path, text_encoding(path, "utf-8")))
        tables = _parts(document.root(), registry)
        number = choose(tables) if len(tables) > 1 else 0
        part, database = tables[number], scratch / "ledger.db"
        pairs = _store(database, part, (_records_of(piece, number) for piece in split(document, "record")))
    return Ledger(database, part.source, part.target, part.present, _recodings(part.source, pairs), part.headers)


def _parts(root: etree._Element, registry: Registry) -> list[Part]:
    if root.tag != f"{{{NAMESPACE}}}ledger":
        newer = str(root.tag).startswith("{urn:mulu:ledger:")
        raise refusal("newer-format", version=etree.QName(root).namespace) if newer else refusal("not-a-ledger")

    def part(stated: Mapping[str, str]) -> Part:
        source, target = (
            table_named(registry, registry.stored_name(stated.get(end, ""))) for end in ("source", "target")
        )
        return Part(
            source, target, frozenset(stated.get("columns", "").split()), _headers(stated.get("headers", "[]"), source)
        )

    try:
        return list(map(part, (dict(root.items()), *json.loads(root.get("parts", "[]")))))
    except (ValueError, TypeError, AttributeError) as error:
        raise refusal("damaged-ledger", row=1) from error


def _records_of(piece: Piece, part: int) -> list[list[Any]]:
    schema, tree = compile_xsd(BUILT_IN / "xsd" / "ledger.xsd"), piece.parse()
    if not schema.validate(tree):
        raise refusal("damaged-ledger", row=schema.error_log[0].line + piece.line_offset)
    try:
        return [_read_record(record) for record in tree if int(record.get("part", "0")) == part]
    except ValueError as error:
        raise refusal("damaged-ledger", row=piece.line_offset + 1) from error


def _store(path: Path, part: Part, batches: Iterable[list[list[Any]]]) -> set[tuple[str, str, str]]:
    """Gives each number or name that the conversion may have recoded: its concept, what it became, and what it was."""
    source, target = part.source, part.target
    pairs: set[tuple[str, str, str]] = set()
    with closing(connect(path)) as database, database:
        database.executescript(
            "CREATE TABLE entries (key TEXT, reference, content); CREATE INDEX entries_key ON entries (key); BEGIN"
        )
        for records in batches:
            was = as_columns(source, [each[0] for each in records])
            became = as_columns(target, [each[1] for each in records])
            keys = map(unpadded, references(target, became))
            database.executemany(
                "INSERT INTO entries VALUES (?, ?, ?)",
                zip(keys, references(source, was), map(json.dumps, records), strict=True),
            )
            before, after = parts(source, was, _RECODED, None), parts(target, became, _RECODED, None)
            pairs.update(
                (concept, new, old)
                for concept in _RECODED
                for old, new in zip(before[concept], after[concept], strict=True)
            )
    return pairs


def _headers(text: str, source: Table) -> Headers:
    try:
        return tuple((str(header), code and source.by_code[code].code) for header, code in json.loads(text))
    except (ValueError, TypeError, KeyError) as error:
        raise refusal("damaged-ledger", row=1) from error


def _recodings(source: Table, pairs: set[tuple[str, str, str]]) -> dict[str, dict[str, str]]:
    originals: dict[tuple[str, str], set[str]] = {}
    for concept, new, old in pairs:
        originals.setdefault((concept, new), set()).add(old)
    recodings: dict[str, dict[str, str]] = {}
    for (concept, new), (old, *others) in sorted(originals.items()):
        if new and old and not others and unpadded(new) != unpadded(old):
            code = next(iter(source.codes_of(concept)), vocabulary().concepts[concept].part_names[0])
            recodings.setdefault(code, {})[new] = old
    return recodings
