"""What was not truly read is unknown, and never a blank that opens a record."""

import re
import struct

import pytest
import xlsxwriter
import xlwt

import mulu
from formats.excel.workbooks import ods, ods_cell, ods_row, repacked
from helpers import dbf_bytes, fields, rules, write_workbook

PAGES, LEVEL, MARK, NOTE = 4, 5, 6, 7


def workbook(path, rows, change):
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        change(sheet, book.add_format({"font_strikeout": True}))
    return path


def as_if_calculated(path):
    """As a spreadsheet saves it, which also says that an empty result is a text."""
    repacked(path, lambda name, data: (name, re.sub(rb"(><f>[^<]*</f><v></v>)", rb' t="str"\1', data)))
    return repacked(path, lambda name, data: (name, data.replace(b' fullCalcOnLoad="1"', b"")))


def marks(catalogue):
    return [each["KZBS"] for each in catalogue]


@pytest.mark.parametrize(("column", "text"), [(MARK, "开放"), (LEVEL, "机密"), (LEVEL, "公开"), (NOTE, "机密")])
def test_a_struck_mark_or_level_closes_its_record(column, text, rows, converted, tmp_path):
    catalogue = converted(workbook(tmp_path / "a.xlsx", rows, lambda sheet, font: sheet.write(2, column, text, font)))
    assert marks(catalogue) == ["开放", "控制", "开放"]
    assert "cell.struck" in rules(catalogue, "warning")


def test_a_mark_typed_beside_a_struck_one_does_not_open(rows, converted, tmp_path):
    path = workbook(
        tmp_path / "a.xlsx", rows, lambda sheet, font: sheet.write_rich_string(2, MARK, font, "控制", "开放")
    )
    assert marks(converted(path)) == ["开放", "控制", "开放"]


def test_a_corrected_number_is_the_new_one_and_closes_nothing(rows, converted, tmp_path):
    path = workbook(tmp_path / "a.xlsx", rows, lambda sheet, font: sheet.write_rich_string(2, PAGES, font, "8", "4"))
    assert [(each["YS"], each["KZBS"]) for each in converted(path)] == [("3", "开放"), ("4", "开放"), ("5", "开放")]


@pytest.mark.parametrize("reason", ["", "重份"])
def test_a_struck_row_is_no_record(reason, rows, converted, tmp_path):
    rows[2][NOTE] = reason
    path = workbook(tmp_path / "a.xlsx", rows, lambda sheet, font: sheet.write_row(2, 0, rows[2][:NOTE], font))
    catalogue = converted(path)
    assert [each["TM"] for each in catalogue] == ["植树计划", "防火公约"]
    assert [(each.row, each.severity) for each in catalogue.findings if each.rule == "row.struck"] == [(3, "warning")]


def level_from_xlsxwriter(folder, rows):
    return workbook(folder / "a.xlsx", rows, lambda sheet, _: sheet.write_formula(2, LEVEL, '=IF(E3>3,"机密","")'))


def level_without_result(folder, rows):
    rows[2][LEVEL] = "=Z1"
    return write_workbook(folder / "a.xlsx", a=rows)


def level_saved_again(folder, rows):
    return as_if_calculated(level_from_xlsxwriter(folder, rows))


def level_from_xlwt(folder, rows):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    rows[2][LEVEL] = xlwt.Formula('IF(E3>3;"机密";"")')
    for number, row in enumerate(rows):
        for column, value in enumerate(row):
            sheet.write(number, column, value)
    book.save(folder / "a.xls")
    return folder / "a.xls"


def level_in_ods(folder, rows):
    cells = [list(map(ods_cell, row)) for row in rows]
    cells[2][LEVEL] = ods_cell(0, 'table:formula="of:=[.Z1]" office:value-type="float" office:value="0"')
    return ods(folder / "a.ods", "".join(ods_row("".join(row)) for row in cells))


@pytest.mark.parametrize(
    "make", [level_from_xlsxwriter, level_without_result, level_saved_again, level_from_xlwt, level_in_ods]
)
def test_a_dummy_result_is_no_level(make, rows, converted, tmp_path):
    catalogue = converted(make(tmp_path, rows))
    assert [(each["MJ"], each["KZBS"]) for each in catalogue] == [("", "开放"), ("", "控制"), ("", "开放")]
    assert fields(catalogue, "cell.formula") == {"密级"}


def test_results_that_were_worked_out_are_read(rows, converted, tmp_path):
    def formulas(sheet, _):
        sheet.write_formula(1, PAGES, "=1+2", None, 3)
        sheet.write_formula(2, PAGES, "=2-2", None, 0)
        sheet.write_formula(3, LEVEL, '=IF(E4>9,"机密","")', None, "")

    catalogue = converted(as_if_calculated(workbook(tmp_path / "a.xlsx", rows, formulas)))
    assert [(each["YS"], each["KZBS"]) for each in catalogue] == [("3", "开放"), ("0", "开放"), ("5", "开放")]
    assert [each.row for each in catalogue.findings if each.rule in ("cell.zero", "cell.formula")] == [3]


def test_a_row_of_dummy_results_does_not_vanish(rows, converted, tmp_path):
    rows[2] = [f"=Other!{letter}3" for letter in "ABCDE"]
    report = converted(workbook(tmp_path / "a.xlsx", rows, lambda *_: None)).report
    assert (report.files[0].records, report.files[0].refused, report.valid) == (3, 1, False)


def test_a_tables_totals_are_no_record_whatever_their_label(rows, converted, tmp_path):
    columns = [{"header": name} for name in rows[0]]
    columns[1]["total_string"], columns[PAGES]["total_function"] = "本册三件", "sum"
    table = {"columns": columns, "total_row": True}
    catalogue = converted(workbook(tmp_path / "a.xlsx", rows, lambda sheet, _: sheet.add_table("A1:H5", table)))
    assert (marks(catalogue), catalogue.report.valid) == (["开放"] * 3, True)
    assert [each.row for each in catalogue.findings if each.rule == "row.skipped"] == [5]


@pytest.mark.parametrize(("flag", "second"), [(1, "控制"), (2, "开放")])
def test_a_null_in_a_dbf_closes_where_it_is_the_level(flag, second, rows, converted, tmp_path):
    columns = [(name, "C", 30, 2 * (name in ("密级", "备注"))) for name in rows[0]] + [("_NullFlags", "0", 1, 5)]
    cells = [[*map(str, row), struct.pack("B", flag * (row is rows[2]))] for row in rows[1:]]
    (tmp_path / "a.dbf").write_bytes(dbf_bytes(columns, cells, version=0x30))
    assert marks(converted(tmp_path / "a.dbf")) == ["开放", second, "开放"]


def test_a_nil_level_in_xml_closes(rows, converted, tmp_path):
    records = ["".join(f"<{name}>{text}</{name}>" for name, text in zip(rows[0], row, strict=True)) for row in rows[1:]]
    records[1] = records[1].replace("<密级>", '<密级 xsi:nil="true">')
    body = "".join(f"<row>{each}</row>" for each in records)
    (tmp_path / "a.xml").write_text(f'<a xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">{body}</a>', "utf-8")
    assert marks(converted(tmp_path / "a.xml")) == ["开放", "控制", "开放"]


def test_deleted_records_are_counted(rows, converted, tmp_path):
    cells = [list(map(str, row)) for row in rows[1:]]
    (tmp_path / "a.dbf").write_bytes(dbf_bytes([(name, "C", 30) for name in rows[0]], cells, deleted={0, 2}))
    catalogue = converted(tmp_path / "a.dbf")
    (note,) = (each for each in catalogue.findings if each.rule == "dbf.deleted")
    assert (len(catalogue), note.severity, note.message[-3:]) == (1, "note", " 2.")


def test_a_header_cut_to_ten_bytes_of_utf8_is_matched(rows, tmp_path):
    names = [*rows[0][:3], "文件形成时间", "组织机构", "保管期限", "页数"]
    cells = [[*row[:4], "办公室", "永久", "4"] for row in rows[1:]]
    data = dbf_bytes([(str(at).ljust(10, "x"), "C", 30) for at in range(7)], cells, encoding="utf-8", mark=0)
    for at, name in enumerate(names):
        data = data.replace(str(at).ljust(10, "x").encode(), name.encode()[:10].ljust(10, b"\0"))
    (tmp_path / "a.dbf").write_bytes(data)
    first = mulu.read(tmp_path / "a.dbf", to="zhejiang", lang="en")
    assert "column.unread" not in rules(first)
    assert [(each["ZZJG"], each["XCSJ"], each["BGQX"]) for each in first][:1] == [("办公室", "20210301", "永久")]
