"""A table as the columns that a writer is given."""

from collections import Counter
from collections.abc import Collection, Iterable, Sequence

from mulu.errors import refusal
from mulu.formats.layout import Layout, OutColumn
from mulu.intake.batch import Batch
from mulu.intake.source import Source
from mulu.schema.model import Table

Header = tuple[str, str | None]
"""A column's name, and the field that it holds, if any."""

_OWN_WIDTH = 24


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


def own_columns(sources: Iterable[Source]) -> list[Header]:
    """The columns of all the sources. Those for one field are one, under the header that came first."""
    columns: list[Header] = []
    for source in sources:
        codes, unknown = {code for _, code in columns}, Counter(name for name, code in columns if not code)
        for name, code in source.headers:
            unknown[name] -= not code
            if code not in codes if code else unknown[name] < 0:
                columns.append((name, code))
    return columns


def own_layout(columns: Iterable[Header], container: str) -> Layout:
    if container in ("xml", "dbf"):
        raise refusal("own-needs-sheet")
    return Layout(tuple(OutColumn(name, "C", _OWN_WIDTH) for name, _ in columns), "", "")


def cells_under(columns: Iterable[Header], batch: Batch) -> list[Sequence[str]]:
    """Those of a column that the batch lacks are empty."""
    extras: dict[str, list[Sequence[str]]] = {}
    for name, values in batch.extras:
        extras.setdefault(name.strip(), []).append(values)
    blank = [""] * len(batch)
    return [batch.columns[code] if code else (extras.get(name) or [blank]).pop(0) for name, code in columns]
