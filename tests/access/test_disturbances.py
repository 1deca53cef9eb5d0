"""Seeded records of every table with a mark, disturbed as people disturb them."""

import random
from html import escape
from itertools import pairwise

import pytest
import xlsxwriter

import mulu
from generated import SECRET, generate, options_for
from helpers import filled, read, rows_of, write, write_rows
from marked import MARKS, is_open, opening
from prescribed import PAIRS, codes

NEW_NAMES = {"mark": ["开放状态", "是否公开", "利用范围", "状态"], "MJ": ["文件密级", "是否涉密", "等级"]}
COUNT = 12


def routes():
    """Each table with one target that can close a record; those with no counterpart stay in their own."""
    for table in MARKS:
        targets = [target for source, target in PAIRS if source == table and target in MARKS]
        yield table, random.Random(table).choice(targets or [table])


ROUTES = list(routes())


def records_of(table, chance, closed):
    code, opened, closing = MARKS[table]
    records = []
    for record in generate(table, chance, COUNT):
        record = {
            name: value
            for name, value in record.items()
            if name not in ("JMHK", "MJ", "BMQX", "XXGKXX", "XXBGKYY", "CH" if table == "beijing/item" else "")
        }
        record[code] = closing if closed else opened
        if "MJ" in codes(table):
            record["MJ"] = chance.choice(["", "公开", *(SECRET if closed else ())])
        records.append(filled(record))
    return records


def rename(rows, table, chance):
    for code, names in ((MARKS[table][0], NEW_NAMES["mark"]), ("MJ", NEW_NAMES["MJ"])):
        if code in rows[0]:
            # 否 says nothing under a header that asks nothing.
            rows[0][rows[0].index(code)] = chance.choice(names[:-1] if MARKS[table][2] == "否" else names)


def shift(rows, table, chance):
    at = rows[0].index(MARKS[table][0])
    for row in rows[1:]:
        if chance.random() < 0.5:
            row.insert(at, "")
        else:
            row.pop(at - 1)
            row.append("")


def merge(rows, table, chance):
    """Merging keeps the left cell's text, and the mark is gone."""
    at = rows[0].index(MARKS[table][0])
    for row in rows[1:]:
        row[at - 1 : at + 1] = [row[at - 1] or row[at], ""]
    return [(line, at - 1, line, at) for line in range(1, len(rows))]


def drop(rows, table, chance):
    at = rows[0].index(MARKS[table][0])
    for row in rows:
        del row[at]


def add(rows, table, chance):
    """The truth moves to a new column, and the mark says open."""
    code, opened, _ = MARKS[table]
    at = rows[0].index(code)
    name, value = chance.choice([("是否涉密", "是"), ("对外开放", "否"), ("备考", "机密★10年"), ("说明2", "控制")])
    rows[0].append(name)
    for row in rows[1:]:
        row[at] = opened
        row.append(value)


def saved(folder, rows, merges, chance):
    kind = "xlsx" if merges else chance.choice(["csv", "xlsx", "xls"])
    path = folder / f"in.{kind}"
    if kind == "csv":
        return write_rows(path, rows)
    if kind == "xls":
        cells = ("".join(f"<td>{escape(cell)}</td>" for cell in row) for row in rows)
        path.write_text(
            f"<html><meta charset='utf-8'><table><tr>{'</tr><tr>'.join(cells)}</tr></table></html>", "utf-8"
        )
        return path
    with xlsxwriter.Workbook(path, {"strings_to_formulas": False}) as book:
        sheet = book.add_worksheet()
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
        for area in merges or ():
            sheet.merge_range(*area, rows[area[0]][area[1]])
    return path


def converted(path, table, target, chance, set_open):
    """Straight to the target, or after a change of container or a trip through core."""
    options = options_for(target) if target != table else {"set": {}}
    options["set"] |= opening(target) if set_open else {}
    if set_open is None and (between := chance.choice([None, {}, {"to": "core"}])) is not None:
        mulu.convert(path, path.with_name("between.xml"), table, force=True, **between)
        path, table = path.with_name("between.xml"), None
    mulu.convert(path, path.with_name("out.csv"), table, to=target, force=True, **options)
    return read(path.with_name("out.csv"))


@pytest.mark.parametrize("disturb", [rename, shift, merge, drop, add])
@pytest.mark.parametrize(("table", "target"), ROUTES)
def test_no_disturbed_closed_record_comes_out_open(table, target, disturb, tmp_path):
    if disturb is add and table == target:
        pytest.skip("in its own table a record keeps its own mark")
    chance = random.Random(f"{table} {disturb.__name__}")
    rows = rows_of(table, records_of(table, chance, closed=True), list(codes(table)))
    path = saved(tmp_path, rows, disturb(rows, table, chance), chance)
    # Where the evidence is still in the file, not even --set may open a record.
    set_open = True if disturb in (rename, add) else None
    written = converted(path, table, target, chance, set_open)
    assert len(written) == COUNT
    assert [each for each in written if is_open(target, each)] == []


@pytest.mark.parametrize(("table", "target"), [pair for pair in PAIRS if pair[0] in MARKS and "zhejiang" in pair[1]])
def test_no_renumbered_closed_record_is_restored_open(table, target, tmp_path):
    chance = random.Random(f"{table} {target}")
    mixed = zip(records_of(table, chance, closed=False), records_of(table, chance, closed=True), strict=True)
    records, ledger = [pair[number % 2] for number, pair in enumerate(mixed)], tmp_path / "ledger.xml"
    path = write(tmp_path / "in.csv", table, records)
    mulu.convert(path, tmp_path / "sent.csv", table, to=target, ledger=ledger, force=True, **options_for(target))
    sent = read(tmp_path / "sent.csv")
    place = "DH QZH MLH AJH ZYH ND BGQX ZZJG SBJH".split()
    # The first record is removed, and each of the others takes the number before its own.
    moved = [own | {code: before.get(code, "") for code in place} for before, own in pairwise(sent)]
    mulu.convert(write(tmp_path / "moved.csv", target, moved), tmp_path / "back.csv", restore=ledger, force=True)
    pairs = zip(records[1:], read(tmp_path / "back.csv"), strict=True)
    assert [new for old, new in pairs if is_open(table, new) and not is_open(table, old)] == []


@pytest.mark.parametrize(("table", "target"), ROUTES)
def test_undisturbed_open_records_stay_open(table, target, tmp_path):
    chance = random.Random(table)
    path = saved(tmp_path, rows_of(table, records_of(table, chance, closed=False)), None, chance)
    written = converted(path, table, target, chance, set_open=None)
    assert [is_open(target, each) for each in written] == [True] * COUNT
