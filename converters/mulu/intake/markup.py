"""A batch as profile XML, for the XML tools that judge or map it."""

from lxml import etree

from mulu.formats.layout import Layout, OutColumn
from mulu.formats.text_write import record_contents
from mulu.formats.xml_stream import parse
from mulu.schema.model import Table
from mulu.schema.references import Columns


def as_markup(table: Table, columns: Columns, numbered: bool = False) -> str:
    """With `numbered`, each record has its index as its id."""
    layout = Layout(tuple(map(OutColumn, columns)), table.root, table.profile.namespace)
    contents = record_contents(layout, list(zip(*columns.values(), strict=True)))
    starts = (f'<record id="{index}">' if numbered else "<record>" for index in range(len(contents)))
    records = "".join(f"{start}{content}</record>" for start, content in zip(starts, contents, strict=True))
    return f'<{table.root} xmlns="{table.profile.namespace}">{records}</{table.root}>'


def as_document(table: Table, columns: Columns) -> etree._Element:
    return parse(as_markup(table, columns).encode())
