"""For each table, a valid made-up record with every field filled."""

import tomllib
from pathlib import Path

FULL = tomllib.loads((Path(__file__).parents[1] / "cases" / "records.toml").read_text(encoding="utf-8"))


def full(table, **fields):
    return FULL[table] | fields


def numbered(count, start=1):
    """So many zhejiang/item2 records in a row."""
    return [
        full("zhejiang/item2", DH=f"J017-1998-4-BG-{n:05}", SBJH=f"{n:05}", ZTM=f"第{n}件")
        for n in range(start, start + count)
    ]
