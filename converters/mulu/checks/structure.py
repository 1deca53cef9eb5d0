"""Checks a file's columns and name against its table."""

from collections.abc import Iterable
from functools import cache
from pathlib import Path

from mulu.checks.fields import wider_than
from mulu.findings import Remark, found
from mulu.formats.dbf.write import WIDEST
from mulu.formats.sheet import Column
from mulu.intake.source import Source
from mulu.schema.model import Field, Table
from mulu.schema.references import PLACEHOLDER


def check_columns(source: Source) -> list[Remark]:
    table = source.table
    findings = [
        found("column.missing", field=field.code, clause=table.obligation_clause)
        for field in table.missing_columns(source.present)
        # Flat XML has no header: an element that no record needs is simply not there. Unless its blank has a meaning.
        if source.container != "xml" or field.required or field.if_absent
    ]
    findings += [found("column.unknown", field=name, clause=table.clause) for name in source.unknown]
    if source.container == "dbf":
        overflowing = cache(lambda: _overflowing(source))
        for code, column in source.declared.items():
            field = table.by_code[code]
            if (column.type, column.width, column.decimals) not in _allowed(field):
                wanted = Column(code, field.column_type, min(field.width, WIDEST))
                finding = found(
                    "dbf.structure", field=code, clause=table.clause, actual=_spelled(column), wanted=_spelled(wanted)
                )
                if _only_width_differs(field, column) and (table.profile.counts_characters or code in overflowing()):
                    finding.severity = "warning"
                findings.append(finding)
            if column.name.upper() != code.upper():
                findings.append(found("dbf.column-name", field=code, clause=table.clause, name=column.name))
    return findings


def _only_width_differs(field: Field, column: Column) -> bool:
    same_type = column.type == field.column_type or (column.type, field.column_type) == ("M", "C")
    return same_type and not column.decimals


def _overflowing(source: Source) -> set[str]:
    """The fields with a value that the prescribed column could not hold, which is a reason for a wider one."""
    widened = {
        code: field.width
        for code, column in source.declared.items()
        if (field := source.table.by_code[code]).column_type == "C"
        and (column.type == "M" or column.width > field.width)
    }
    overflowing: set[str] = set()
    for chunk in source.chunks():
        if overflowing == widened.keys():
            break
        columns = source.reader.batch(chunk).columns
        overflowing |= {code for code, width in widened.items() if wider_than(width, columns[code])}
    return overflowing


def _spelled(column: Column) -> str:
    return f"{column.type}({column.width},{column.decimals})" if column.decimals else f"{column.type}({column.width})"


def _allowed(field: Field) -> set[tuple[str, int, int]]:
    stated = field.length or field.width
    if field.type.logical:
        return {("L", 1, 0), ("L", stated, 0), ("C", stated, 0)}
    allowed = {(field.column_type, width, 0) for width in (min(field.width, WIDEST), stated)}
    return allowed | ({("M", 10, 0), ("M", 4, 0)} if field.width > WIDEST else set())


def prescribed_name(table: Table, record: dict[str, str]) -> str | None:
    """The file name that the standard gives a table with this first record."""
    form = table.file_name.get("form")
    return PLACEHOLDER.sub(lambda match: record.get(match[1], ""), form) if form else None


def check_name(table: Table, path: Path, first: Iterable[dict[str, str]]) -> list[Remark]:
    names = [prescribed_name(table, record) for record in first]
    return [
        found("file.name", value=path.name, clause=table.file_name["clause"], wanted=name)
        for name in names
        if name and name.casefold() != path.name.casefold()
    ]
