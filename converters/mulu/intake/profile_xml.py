"""Turns pieces of profile XML or core XML into batches. The XSD has the last word on both."""

from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any

from lxml import etree

from mulu.findings import Remark, found
from mulu.formats.xml.stream import Piece, open_document
from mulu.intake.batch import Batch
from mulu.intake.plain_records import plain_batch
from mulu.schema.marks import closes_many
from mulu.schema.model import Table
from mulu.schema.validators import failing_records

_SCHEMA_HINTS = {
    f"{{http://www.w3.org/2001/XMLSchema-instance}}{name}" for name in ("schemaLocation", "noNamespaceSchemaLocation")
}
_SPACE = " \t\r\n"


def foreign_attributes(attributes: dict[str, str], index: int | None, clause: str) -> list[Remark]:
    return [
        found("xml.extra", record=index, field=f"@{name.rpartition('}')[2]}", value=value, clause=clause)
        for name, value in attributes.items()
        if name not in _SCHEMA_HINTS
    ]


@lru_cache(maxsize=16)
def _root_says_more(opening: bytes) -> bool:
    """An attribute of the root is about every record."""
    return bool(set(open_document([opening]).root().keys()) - _SCHEMA_HINTS)


@lru_cache(maxsize=16)
def _root_marks(opening: bytes) -> dict[int, str]:
    root = open_document([opening]).root()
    mark = next(filter(closes_many, map(str, root.values())), None)
    return {root.sourceline or 1: mark} if mark else {}


def _attributes_in(element: etree._Element) -> list[tuple[str, str]]:
    return [item for each in element.iter() for item in each.items() if item[0] not in _SCHEMA_HINTS]


def _records(piece: Piece, table: Table) -> tuple[etree._Element, Batch]:
    """The root with nothing but records in it, and a batch that reports what else was there."""
    root = piece.parse()
    batch = Batch({}, [])
    tag = f"{{{table.profile.namespace}}}record"

    def report(rule: str, name: str | None, text: str, near: etree._Element) -> None:
        batch.findings.append(found(rule, field=name, value=text.strip(), clause=table.clause))
        batch.findings[-1].row = (near.sourceline or 0) + piece.line_offset

    if root.text and root.text.strip(_SPACE):
        report("xml.extra", None, root.text, root)
    root.text = None
    for child in list(root):
        if child.tail and child.tail.strip(_SPACE):
            report("xml.extra", None, child.tail, child)
            child.tail = None
        if child.tag != tag:
            report("xml.not-record", etree.QName(child).localname, " ".join(child.itertext()), child)
            root.remove(child)
    for name in list(root.attrib):
        if name not in ("kind", "source") or not table.is_core:
            del root.attrib[name]
    batch.lines = [(record.sourceline or 0) + piece.line_offset for record in root]
    batch.failed_xsd = failing_records(table.profile, root, standard=not piece.shortcuts)
    return root, batch


@dataclass(frozen=True)
class ProfileReader:
    table: Table

    def batch(self, piece: Piece) -> Batch:
        try:
            batch = plain_batch(piece, self.table)
        except ValueError:
            batch = self.parsed(piece)
        batch.check_sizes()
        if _root_says_more(piece.opening):
            batch.unsure.update(range(len(batch)))
            batch.loose_marks.update(_root_marks(piece.opening))
        return batch

    def parsed(self, piece: Piece) -> Batch:
        root, batch = _records(piece, self.table)
        records = list(root)
        prefix = f"{{{self.table.profile.namespace}}}"
        columns: dict[object, list[str]] = {prefix + code: [""] * len(records) for code in self.table.by_code}
        for index, record in enumerate(records):
            if index in batch.failed_xsd:
                self._read_with_care(record, index, columns, batch)
            elif self.table.profile.is_built_in:
                for child in record:
                    columns[child.tag][index] = child.text or ""
            else:
                _read_allowed(record, index, columns, batch)
        batch.columns = dict(zip(self.table.by_code, columns.values(), strict=True))

        def field_line(index: int, code: str) -> int | None:
            element = records[index].find(prefix + code) if code in batch.columns else None
            return None if element is None else (element.sourceline or 0) + piece.line_offset

        batch.field_line = field_line
        return batch

    def _read_with_care(
        self, record: etree._Element, index: int, columns: dict[object, list[str]], batch: Batch
    ) -> None:
        table, last = self.table, -1
        order = table.positions

        def report(rule: str, code: str | None, text: str, near: etree._Element, **args: Any) -> None:
            row = line_of(near)
            batch.findings.append(
                found(rule, record=index, field=code, value=text, clause=table.clause, row=row, **args)
            )

        def line_of(element: etree._Element) -> int:
            return batch.lines[index] + (element.sourceline or 0) - (record.sourceline or 0)

        loose = (record.text or "").strip(_SPACE)
        for child in record:
            name = str(child.tag).rpartition("}")[2]
            text = "".join(child.itertext()) if len(child) else child.text or ""
            loose += (child.tail or "").strip(_SPACE)
            values = columns.get(child.tag)
            if values is None:
                report("xml.unknown", name, text, child)
                batch.unsure.add(index)
                continue
            if len(child):
                report("xml.nested", name, text, child)
                batch.unsure.add(index)
            if values[index]:
                text = f"{values[index]};{text}" if text else values[index]
                report("xml.repeated", name, text, child)
                batch.findings[-1].severity = "error"
            elif order[name] < last:
                report("xml.order", name, text, child, after=table.fields[last].code)
            elif not text.strip(_SPACE) and not table.by_code[name].required:
                report("xml.empty", name, text, child)
            values[index], last = text, order[name]
        if loose:
            report("xml.extra", None, loose, next((each for each in record if (each.tail or "").strip(_SPACE)), record))
        for element in record.iter():
            for finding in foreign_attributes(dict(element.items()), index, table.clause):
                batch.findings.append(replace(finding, row=line_of(element)))
        if loose or _attributes_in(record):
            batch.unsure.add(index)


def _read_allowed(record: etree._Element, index: int, columns: dict[object, list[str]], batch: Batch) -> None:
    """A user's XSD may accept attributes and elements that are no fields."""
    unread = [(f"@{etree.QName(name).localname}", value) for name, value in _attributes_in(record)]
    for child in record:
        if child.tag in columns and not len(child) and not columns[child.tag][index]:
            columns[child.tag][index] = child.text or ""
        else:
            unread.append((etree.QName(child).localname, "".join(child.itertext())))
    if unread:
        batch.findings += [found("cell.unread", record=index, field=name, value=value) for name, value in unread]
        batch.unsure.add(index)


@dataclass(frozen=True)
class CoreReader:
    table: Table

    def batch(self, piece: Piece) -> Batch:
        root, batch = _records(piece, self.table)
        batch.elements = [etree.tostring(record, encoding="unicode", with_tail=False) for record in root]
        batch.loose_marks.update(_root_marks(piece.opening))
        return batch
