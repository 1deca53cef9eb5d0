"""Merges, comments and controls become faults of the cells that they lie over."""

import openpyxl
import pytest
import xlsxwriter

import mulu
from formats.excel.workbooks import Reading, needs_libreoffice, saved_by_libreoffice
from full_records import FULL
from helpers import read, rows_of, run, write_workbook
from mulu.formats.detect import open_file
from mulu.formats.excel.xlsx_rows import XlsxChunk
from mulu.formats.sheet import ReadOptions

KINDS = ["xlsx", *(pytest.param(kind, marks=needs_libreoffice) for kind in ("xls", "ods", "fods"))]


@pytest.mark.parametrize("kind", KINDS)
def test_what_lies_over_a_cell_is_its_fault(kind, tmp_path):
    path = tmp_path / "a.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for row in range(9):
            sheet.write_row(row, 0, ["甲"] if row else list("abcd"))
        sheet.merge_range("B2:C3", "控制")
        sheet.write_comment("D4", "机密")
        sheet.write_comment("D5", "mulu: 说明")
        sheet.merge_range("B6:B7", "")
        sheet.write_comment("B6", "不开放")
        sheet.insert_textbox("C8", "绝密", {"width": 30, "height": 10, "x_offset": 5, "y_offset": 5})
        sheet.autofilter("A1:D9")
    reading = Reading(path if kind == "xlsx" else saved_by_libreoffice(path, kind))
    assert reading.rows[1:3] == [["甲", "控制"]] * 2
    assert sorted(reading.faults) == [
        *((row, column, "cell.merged", "控制") for row in (2, 3) for column in (1, 2)),
        (4, 3, "cell.unread", "机密"),
        (6, 1, "cell.merged", ""),
        (6, 1, "cell.unread", "不开放"),
        (7, 1, "cell.merged", ""),
        (7, 1, "cell.unread", "不开放"),
        (8, 2, "cell.unread", "绝密"),
    ]


@pytest.mark.parametrize("kind", KINDS)
def test_a_control_is_seen_with_its_label(kind, tmp_path):
    path = tmp_path / "a.xlsx"
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, "abc")
        sheet.insert_button("B2", {"caption": "控制", "width": 30, "height": 10, "x_offset": 5, "y_offset": 5})
    faults = Reading(path if kind == "xlsx" else saved_by_libreoffice(path, kind)).faults
    assert [fault[:3] for fault in faults] == [(2, 1, "cell.unread")]
    assert kind == "xls" or faults[0][3] == "控制"


@pytest.mark.parametrize(
    ("top", "covered", "faults"),
    [
        ("", "控制", [(1, 1, "cell.merged", ""), (2, 1, "cell.merged", "")]),
        ("控制", "开放", [(2, 1, "cell.unread", "开放")]),
    ],
)
def test_a_merge_down_loses_neither_its_own_text_nor_what_it_covers(top, covered, faults, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, "ab")
        sheet.merge_range("B1:B2", top)
        sheet.write("B2", covered)
    reading = Reading(tmp_path / "a.xlsx")
    assert reading.rows[1] == ["b", "控制"]
    assert reading.faults == faults


def test_a_merged_footer_leaves_the_rows_before_it_to_the_workers(tmp_path, monkeypatch):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for row in range(4000):
            sheet.write_row(row, 0, range(20))
        sheet.merge_range(4000, 0, 4000, 1, "完")
    decoded = []
    read = XlsxChunk.read
    monkeypatch.setattr(XlsxChunk, "read", lambda chunk: decoded.append(chunk) or read(chunk))
    sheet = open_file(tmp_path / "a.xlsx", ReadOptions(tmp_path))[0]
    chunks = list(sheet.chunks(sheet))
    assert len(chunks) > 3
    assert len(decoded) == 2
    assert [fault.value for _, fault in chunks[-1].read().faults] == ["完", "完"]


def test_the_comments_of_a_template_are_no_findings(tmp_path):
    run("template", "zhejiang/item2", "-o", tmp_path / "a.xlsx")
    assert not Reading(tmp_path / "a.xlsx").faults


def test_a_blank_merged_down_over_a_mark_does_not_open_its_record(tmp_path):
    table = "shandong/item2"
    record = FULL[table] | {"MJ": "", "BMQX": ""}
    other = {"KZBZ": "控制", "JH": "0035", "DH": record["DH"][:-2] + "35"}
    header, *rows = rows_of(table, [record | {"KZBZ": ""}, record | other])
    book = openpyxl.load_workbook(write_workbook(tmp_path / "a.xlsx", a=[header, *rows]))
    mark = header.index("KZBZ") + 1
    book.active.merge_cells(start_row=2, end_row=3, start_column=mark, end_column=mark)
    book.save(tmp_path / "a.xlsx")
    mulu.convert(tmp_path / "a.xlsx", tmp_path / "out.csv", to="shaanxi", force=True)
    assert read(tmp_path / "out.csv")[1]["KZBS"] == "控制"
