"""A corrected rejects file, given beside its origin, takes the place of its rows. All data is made up."""

import csv

import openpyxl
import pytest

import mulu
from helpers import read, rules, write_rows, write_workbook

HEADER = ["档号", "责任者", "事由摘记", "日期", "页数", "开放状态"]
OPTIONS = {"to": "shandong", "columns": {"事由摘记": "题名"}, "lang": "en"}


def rows(*dates, first=1):
    return [
        [f"J044-WS·2018-Y-BGS-{number:04}", "示例县林业局", f"第{number}号通知", date, "2", "开放"]
        for number, date in enumerate(dates, first)
    ]


def edit(path, change):
    with path.open(encoding="utf-8-sig", newline="") as file:
        write_rows(path.with_suffix(".new"), change(list(csv.reader(file))))
    path.with_suffix(".new").replace(path)


def dated(date):
    return lambda lines: [[date if cell == "不详" else cell for cell in line] for line in lines]


@pytest.fixture
def origin(tmp_path):
    path = write_rows(tmp_path / "2018.csv", [HEADER, *rows("20180105", "不详", "20180301", "不详")])
    mulu.convert(path, tmp_path / "first.csv", rejects=tmp_path / "rejects.csv", **OPTIONS)
    return path


def again(origin, *more, **options):
    folder = origin.parent
    return mulu.convert([origin, folder / "rejects.csv", *more], folder / "out.csv", **OPTIONS | options)


def test_corrected_rows_stand_where_they_stood(tmp_path, origin):
    edit(tmp_path / "rejects.csv", dated("20180200"))
    report = again(origin)
    assert [(each["JH"], each["SJ"]) for each in read(tmp_path / "out.csv")] == [
        ("0001", "20180105"),
        ("0002", "20180200"),
        ("0003", "20180301"),
        ("0004", "20180200"),
    ]
    assert report.valid
    assert [(each.records, each.written) for each in report.files] == [(4, 4), (0, 0)]


def test_a_row_that_is_not_brought_back_stays_refused(tmp_path, origin):
    edit(tmp_path / "rejects.csv", lambda lines: dated("20180200")(lines)[:2])
    assert [each.row for each in again(origin).findings if each.severity == "error"] == [5]


def test_a_second_round_corrects_the_first(tmp_path, origin):
    edit(tmp_path / "rejects.csv", lambda lines: [*dated("20180200")(lines[:2]), lines[2]])
    again(origin, rejects=tmp_path / "second.csv")
    edit(tmp_path / "second.csv", dated("20180400"))
    assert again(origin, tmp_path / "second.csv").valid
    assert [each["SJ"] for each in read(tmp_path / "out.csv")] == ["20180105", "20180200", "20180301", "20180400"]


def test_a_correction_cannot_undo_a_mark_that_its_origin_has_had_since(tmp_path, origin):
    edit(tmp_path / "rejects.csv", dated("20180200"))
    edit(origin, lambda lines: [*lines[:2], [*lines[2][:-1], "控制"], *lines[3:]])
    with pytest.raises(mulu.MuluError, match="row 2 corrects row 3 of its origin, which has changed"):
        again(origin)


@pytest.mark.parametrize(
    ("change", "cause"),
    [(lambda lines: [*lines, lines[1]], "the same record"), (lambda lines: [*lines, rows("2018", first=9)[0]], "none")],
)
def test_a_row_that_was_added_is_not_lost(tmp_path, origin, change, cause):
    edit(tmp_path / "rejects.csv", change)
    with pytest.raises(mulu.MuluError, match=cause):
        again(origin)


def test_a_column_that_was_added_is_read(tmp_path, origin):
    edit(tmp_path / "rejects.csv", dated("20180200"))
    edit(tmp_path / "rejects.csv", lambda lines: [[*a, b] for a, b in zip(lines, ["密级", "机密", ""], strict=True)])
    again(origin)
    assert [(each.get("MJ"), each.get("KZBZ")) for each in read(tmp_path / "out.csv")][1] == ("机密", "控制")


def test_a_heading_still_closes_the_row_whatever_the_correction_says(tmp_path):
    origin = write_workbook(tmp_path / "2018.xlsx", 目录=[["机密文件目录"], HEADER, *rows("不详")])
    mulu.convert(origin, tmp_path / "first.csv", rejects=tmp_path / "rejects.xlsx", **OPTIONS)
    book = openpyxl.load_workbook(tmp_path / "rejects.xlsx")
    sheet = book.active
    sheet["D2"], sheet["F2"], sheet["G2"] = "20180200", "开放", sheet["G2"].value.rpartition(" ")[2]
    book.save(tmp_path / "rejects.xlsx")
    report = mulu.convert([origin, tmp_path / "rejects.xlsx"], tmp_path / "out.csv", **OPTIONS)
    assert [each["KZBZ"] for each in read(tmp_path / "out.csv")] == ["控制"]
    assert "rejects.applied" in rules(report)
