"""The tables that have an access mark, and how each says open and closed. Taken from the standards."""

from full_records import full
from helpers import filled
from prescribed import codes

MARKS = {
    "shandong/volume": ("JMHK", "", "控制"),
    "shandong/item1": ("JMHK", "", "控制"),
    "shandong/item2": ("KZBZ", "", "控制"),
    **{f"shaanxi/{name}": ("KZBS", "开放", "控制") for name in ("volume", "item1", "item2", "photo", "av")},
    **{
        f"beijing/{name}": ("KFZT", "是", "否")
        for name in ("volume", "item", "photo", "av", "recruitment", "youth-sent", "youth-return")
    },
}
"""For each table: the field, the open value and the closed one."""


def open_record(table, **fields):
    code, opened, _ = MARKS[table]
    # A reason for withholding it would close it.
    return filled(full(table, **{code: opened, "XXGKXX": "", "XXBGKYY": ""} | fields))


def closed_record(table, **fields):
    code, _, closed = MARKS[table]
    return filled(full(table, **{code: closed} | fields))


def is_open(table, record):
    code, opened, _ = MARKS[table]
    return record.get(code, "") == opened


def opening(table):
    """The --set that opens whatever can be opened."""
    code, opened, _ = MARKS[table]
    return {code: opened}


def columns_with(table, *more):
    return [*codes(table), *more]
