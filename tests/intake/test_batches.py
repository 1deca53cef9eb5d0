"""The output and the findings are the same wherever the batches end."""

import sys

import pytest
import xlsxwriter

import mulu
from formats.excel.workbooks import ods, ods_cell, ods_row
from helpers import dbf_bytes, read, write_rows
from mulu.formats.xml import stream

HEADER = ["档号", "题名", "责任者", "成文日期", "页数", "是否涉密", "开放状态", "备注"]


def item(number, creator="", secret="否", note="", date="2021-3-1"):
    return [f"J042-WS·2021-Y-BGS-{number:04}", f"第{number}号通知", creator, date, "4", secret, "开放", note]


RECORDS = [
    item(1, "示例县林业局"),
    item(2, secret="是"),
    item(3, secret="同上"),
    item(4, "〃", secret="〃"),
    item(5, "示例县财政局", note="NULL"),
    item(6, date="同上"),
    item(6, note="涉及个人隐私"),
    item(9, note="涉及个人隐私"),
    item(10),
]
CLOSED = {2, 3, 4, 7, 8}
ROWS = [["归档文件目录"], HEADER, *RECORDS[:3], ["第1页"], HEADER, *RECORDS[3:], ["合计", "", "", "", "36"]]


def csv(folder, rows):
    return write_rows(folder / "a.csv", [row + [""] * (len(HEADER) - len(row)) for row in rows])


def xlsx(folder, rows):
    with xlsxwriter.Workbook(folder / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for number, row in enumerate(rows):
            sheet.write_row(number, 0, row)
        sheet.merge_range("E8:E11", "4")
    return folder / "a.xlsx"


def opendocument(folder, rows):
    return ods(folder / "a.ods", "".join(ods_row("".join(map(ods_cell, row))) for row in rows))


def dbf(folder, _):
    (folder / "a.dbf").write_bytes(dbf_bytes([(name, "C", 30) for name in HEADER], RECORDS))
    return folder / "a.dbf"


def cut_into(size, monkeypatch):
    """Most readers count records. XML, and so XLSX, is cut by bytes, at the last row that has been read."""
    for name, module in list(sys.modules.items()):
        if name.startswith("mulu.") and hasattr(module, "BATCH_RECORDS"):
            monkeypatch.setattr(module, "BATCH_RECORDS", size)
    monkeypatch.setattr("mulu.formats.excel.package._PIECE_BYTES", 300 * size)
    monkeypatch.setattr(stream, "_SHORTEST_PIECE", 0)


def outcome(path):
    output = path.with_name("out.csv")
    report = mulu.convert(path, output, to="shaanxi", fill_down=["责任者"], force=True, max_findings=0, lang="en")
    return read(output), sorted(str(each.to_dict()) for each in report.findings), report.files[0].counts


@pytest.mark.parametrize("make", [csv, xlsx, opendocument, dbf])
def test_any_batch_size_gives_the_same_records_and_findings(make, tmp_path, monkeypatch):
    path = make(tmp_path, ROWS)
    records, *findings = outcome(path)
    assert [each["ZRZ"] for each in records] == ["示例县林业局"] * 4 + ["示例县财政局"] * 5
    assert {number for number, each in enumerate(records, 1) if each["KZBS"] == "控制"} == CLOSED
    for size in (1, 2, 5):
        cut_into(size, monkeypatch)
        assert outcome(path) == (records, *findings), size


def test_a_footer_closes_the_records_of_every_batch(tmp_path, monkeypatch):
    cut_into(2, monkeypatch)
    records, *_ = outcome(csv(tmp_path, [*ROWS, ["注：以上文件均不对外开放"]]))
    assert [each["KZBS"] for each in records] == ["控制"] * len(RECORDS)
