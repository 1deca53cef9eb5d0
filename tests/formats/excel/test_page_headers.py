"""A level that is printed on every page, and stands in no cell."""

import pytest
import xlsxwriter

import mulu
from formats.excel.workbooks import needs_libreoffice, saved_by_libreoffice
from helpers import read, rows_of
from marked import open_record

SD = "shandong/item2"


@pytest.mark.parametrize(
    "kind", ["xlsx", *(pytest.param(each, marks=needs_libreoffice) for each in ("xls", "ods", "fods"))]
)
@pytest.mark.parametrize(
    ("header", "footer", "mark"),
    [
        ('&L&"黑体,Bold"&14&KFF0000机密★20年&C归档文件目录', "", "控制"),
        ("", "&C第&P页&R密级：秘密", "控制"),
        ("&C保密局归档文件目录", "&C第&P页，共&N页", "开放"),
    ],
)
def test_a_mark_in_a_page_header_closes_its_own_sheet(kind, header, footer, mark, tmp_path):
    path = tmp_path / "a.xlsx"
    with xlsxwriter.Workbook(path) as book:
        for sheet in (book.add_worksheet("甲"), book.add_worksheet("乙")):
            for number, row in enumerate(rows_of(SD, [open_record(SD)])):
                sheet.write_row(number, 0, row)
        book.worksheets()[0].set_header(header)
        book.worksheets()[0].set_footer(footer)
    source = path if kind == "xlsx" else saved_by_libreoffice(path, kind)
    for sheet, expected in (("甲", mark), ("乙", "开放")):
        mulu.convert(source, tmp_path / "b.csv", to="shaanxi", sheet=sheet, set={"DAGMC": "示例县档案馆"})
        assert read(tmp_path / "b.csv")[0]["KZBS"] == expected
