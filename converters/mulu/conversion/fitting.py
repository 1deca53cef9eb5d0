"""Whether values fit their target and its container, and the cutting of those that do not."""

from collections.abc import Sequence

from mulu.checks.fields import spread, wider_than
from mulu.findings import Remark, found
from mulu.formats.dbf.write import WIDEST, holds
from mulu.formats.excel.write import CELL_LIMIT
from mulu.formats.layout import OutColumn
from mulu.formats.text.encodings import GB
from mulu.messages import say
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.model import Field, Table
from mulu.schema.references import Columns
from mulu.schema.value_types import has_form


def is_prose(field: Field) -> bool:
    """Only prose may be cut. Half a code, number, date or mark is another one."""
    locates = field.concept != "department" and field.concept in vocabulary().parts.values()
    coded = any(step["kind"] in ("date", "number", "word") for step in field.type.repairs)
    return not (has_form(field.type) or locates or coded or field.concept in (*MARKS, "reference"))


def _utf16_length(value: str) -> int:
    return len(value.encode("utf-16-le", "replace")) // 2


def _shortened(value: str, field: Field, container: str, to_length: bool) -> str:
    kept = value[: field.length] if to_length else value
    if container == "dbf" and field.width <= WIDEST:
        kept = kept[: len(kept.encode(GB, "replace")[: field.width].decode(GB, "ignore"))]
    elif container in ("xlsx", "xls"):
        kept = kept[: len(kept.encode("utf-16-le", "replace")[: 2 * CELL_LIMIT].decode("utf-16-le", "ignore"))]
    return value if kept == value else kept.rstrip() or value


def cuts(table: Table, columns: Columns, container: str, to_length: bool) -> dict[tuple[int, str], str]:
    """The cells to shorten. `to_length` holds them to the standard's length, and not only to the container's."""
    cells: dict[tuple[int, str], str] = {}
    for field in filter(is_prose, table.fields):
        values = columns[field.code]
        long_enough = (value for value in set(values) if 4 * len(value) > field.width)
        shorter = {
            value: kept for value in long_enough if (kept := _shortened(value, field, container, to_length)) != value
        }
        cells |= {(index, field.code): shorter[value] for index, value in enumerate(values) if value in shorter}
    return cells


def container_faults(table: Table, columns: Columns, container: str, widen: bool) -> list[Remark]:
    findings: list[Remark] = []
    if container not in ("dbf", "xlsx", "xls"):
        return findings
    for field in table.fields:
        values: Sequence[str] = columns[field.code]
        distinct = set(values) - {""}
        faults = _dbf_faults(table, field, distinct, widen) if container == "dbf" else _cell_faults(distinct)
        findings += spread(field.code, values, faults)
    return findings


def _cell_faults(distinct: set[str]) -> dict[str, list[Remark]]:
    too_long = [value for value in distinct if 2 * len(value) > CELL_LIMIT and _utf16_length(value) > CELL_LIMIT]
    return {value: [found("output.overflow", room=say("cell-room", limit=CELL_LIMIT))] for value in too_long}


def _dbf_faults(table: Table, field: Field, distinct: set[str], widen: bool) -> dict[str, list[Remark]]:
    column = OutColumn(field.code, field.column_type, field.width)
    faults: dict[str, list[Remark]] = {}
    if not widen:
        misfits = [value for value in distinct if not holds(column, value)] if column.type != "C" else []
        misfits += wider_than(field.width, distinct) if column.type != "L" and field.width <= WIDEST else []
        for value in misfits:
            room = say("column-room", column=f"{column.type}({column.width})", size=len(value.encode(GB, "replace")))
            faults[value] = [found("output.overflow", clause=table.clause, room=room)]
    joined = "\n".join(distinct) + "\n"
    if not joined.isascii() and not _is_gbk(joined):
        for value in (value for value in distinct if not _is_gbk(value)):
            rare = [character for character in dict.fromkeys(value) if not _is_gbk(character)]
            faults.setdefault(value, []).append(found("dbf.rare-character", characters=rare))
    if " \n" in joined or "\0\n" in joined:
        for value in distinct:
            if value.endswith((" ", "\0")):
                faults.setdefault(value, []).append(found("loss.approximated", target="DBF"))
    return faults


def _is_gbk(text: str) -> bool:
    try:
        text.encode("gbk")
    except UnicodeEncodeError:
        return False
    return True
