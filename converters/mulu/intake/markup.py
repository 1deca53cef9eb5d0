"""A batch as profile XML, for the XML tools that judge or map it."""

from collections.abc import Iterable, Mapping

from lxml import etree

from mulu.formats.layout import OutColumn
from mulu.formats.text.write import record_contents
from mulu.formats.xml.stream import parse
from mulu.schema.model import Table
from mulu.schema.references import Columns


def as_records(columns: Columns, numbered: bool = False, enclosed: Mapping[int, str] | None = None) -> list[str]:
    """With `numbered`, each record has its index as its id."""
    contents = record_contents(map(OutColumn, columns), columns.values(), len(next(iter(columns.values()))))
    if enclosed:
        contents = [content + enclosed.get(index, "") for index, content in enumerate(contents)]
    if numbered:
        return [f'<record id="{index}">{content}</record>' for index, content in enumerate(contents)]
    return [f"<record>{content}</record>" for content in contents]


def as_single_fields(columns: Columns) -> list[str]:
    """Records of one field each, which the stylesheets are to map with nothing added."""
    return [each.replace("<record>", '<record alone="">', 1) for each in as_records(columns)]


def as_markup(table: Table, records: Iterable[str]) -> str:
    return f'<{table.root} xmlns="{table.profile.namespace}">{"".join(records)}</{table.root}>'


def as_document(table: Table, columns: Columns) -> etree._Element:
    return parse(as_markup(table, as_records(columns)).encode())
