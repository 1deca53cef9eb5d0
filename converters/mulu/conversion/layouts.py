"""A table as the columns that a writer is given."""

from collections.abc import Collection

from mulu.errors import refusal
from mulu.formats.layout import Layout, OutColumn
from mulu.schema.model import Table


def layout_for(table: Table, present: Collection[str], container: str, origin: str | None = None) -> Layout:
    """`present` settles a choice of fields. `origin` is the table that core records come from."""
    if table.is_core:
        if container != "xml":
            raise refusal("core-is-xml")
        stated = ("kind", " ".join(table.kinds)), *([("source", origin)] if origin else [])
        return Layout((), "catalogue", table.profile.namespace, stated)
    columns = tuple(OutColumn(field.code, field.column_type, field.width) for field in table.layout(present))
    if container == "dbf" and (long := [column.name for column in columns if len(column.name.encode()) > 10]):
        raise refusal("dbf-name-too-long", codes=long)
    return Layout(columns, table.root, table.profile.namespace)
