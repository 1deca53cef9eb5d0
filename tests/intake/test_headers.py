"""Headers as people and programs write them, and records that stand outside them."""

import pytest

import mulu
from full_records import FULL, full, numbered
from helpers import dbf_bytes, read, rows_of, rules, write, write_rows, write_workbook
from mulu.values.dates import read_range
from own_catalogues import FILING_LIST
from prescribed import codes

ZJ = "zhejiang/item2"
HEADER, *BODY = rows_of(ZJ, numbered(3))
TABLES = {table.name: table for table in mulu.tables()}


@pytest.mark.parametrize(
    "name", ["zhejiang/item2", "zhejiang/volume", "beijing/volume", "shandong/item2", "beijing/marriage"]
)
def test_names_cut_to_a_dbfs_ten_bytes(name, tmp_path):
    layout = TABLES[name].layout()
    columns = [(each.label.zh.encode("gbk")[:10].decode("gbk", "ignore"), "C", 60) for each in layout]
    (tmp_path / "a.dbf").write_bytes(dbf_bytes(columns, [[FULL[name][each.code] for each in layout]]))
    assert mulu.read(tmp_path / "a.dbf").records == [FULL[name]]


def test_traditional_characters(tmp_path):
    path = write_rows(tmp_path / "a.csv", [["檔號", "題名", "責任者", "頁數", "附註"], list("abcde")])
    assert mulu.inspect(path).concepts == ["reference", "title", "creators", "page-count", "note"]


@pytest.mark.parametrize(
    "header",
    [
        [["题名", "档号", "", "起止日期", "", "载体", ""], ["", "全宗号", "卷号", "起", "止", "数量", "规格"]],
        [
            ["题名", "档号", "档号", "起止日期", "起止日期", "载体", "载体"],
            ["题名", "全宗号", "卷号", "起", "止", "数量", "规格"],
        ],
    ],
)
def test_two_levels(header, tmp_path):
    shown = mulu.inspect(write_rows(tmp_path / "a.csv", [*header, ["文件", "J042", "7", "1987", "1988", "2", "A4"]]))
    assert shown.concepts == ["title", "fonds", "volume", "start-date", "end-date", "carrier-count", "carrier-size"]
    assert shown.records == 1


def test_a_row_of_hints_is_no_record(tmp_path):
    hints = ["", "必填", "选填", "必填", "不超过200字", "YYYYMMDD", "", "数字", ""]
    path = write_rows(tmp_path / "a.csv", [*FILING_LIST[:2], hints, *FILING_LIST[2:]])
    report = mulu.convert(path, tmp_path / "b.csv", to="shandong")
    assert len(read(tmp_path / "b.csv")) == 3
    assert "row.hints" in rules(report)


@pytest.mark.parametrize(
    "sheets",
    [
        {"a": [HEADER, BODY[0]], "b": BODY[1:]},
        {"a": [HEADER, BODY[0]], "b": [row[:11][::-1] for row in BODY[1:]]},
        {"a": [HEADER, BODY[0]], "b": [["归档号", "档案名称"], ["J017-1998-4-BG-00002", "续"]]},
        {"a": [HEADER, BODY[0]], "b": [[row[0], row[6]] for row in BODY[1:]]},
        {"a": [HEADER], "b": BODY},
        {"a": [BODY[0], HEADER, *BODY[1:]]},
    ],
)
def test_records_outside_the_catalogue_are_an_error(sheets, tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", **sheets)
    assert not mulu.validate(path).valid
    assert not mulu.convert(path, tmp_path / "b.csv").valid
    assert not (tmp_path / "b.csv").exists()


def test_a_sheet_of_instructions_is_no_error(tmp_path):
    notes = [["项目", "写法", "例子"], ["档号", "按规定编写", "J017-1998-4-BG-00001"], ["日期", "八位数字", "19980612"]]
    assert mulu.convert(write_workbook(tmp_path / "a.xlsx", 目录=[HEADER, *BODY], 说明=notes), tmp_path / "b.csv").valid


@pytest.mark.parametrize(
    ("text", "ends"),
    [
        ("19870305-19871102", ("19870305", "19871102")),
        ("1987-03-05至1987-11-02", ("19870305", "19871102")),
        ("1987.1~1988.1", ("19870100", "19880100")),
        ("1987年3月5日至9日", ("19870305", "19870309")),
        ("民国元年", ("19120000", "19120000")),
        ("中华民国廿五年十二月至二十六年", ("19361200", "19370000")),
        ("1987/3/5 星期四", ("19870305", "19870305")),
        ("1987.3-11", ("19870300", "19871100")),
        ("1987.3.1—5.20", ("19870301", "19870520")),
        ("民国36.3-37.5", ("19470300", "19480500")),
        ("1988-1987", None),
        ("870305-871102", None),
    ],
)
def test_a_range_of_dates(text, ends):
    assert read_range(text) == ends


def test_a_second_column_for_a_field_leaves_a_file_its_provinces(tmp_path):
    table = "shandong/item2"
    source = write(tmp_path / "a.csv", table, [full(table, 公开方式="主动公开")], [*codes(table), "公开方式"])
    with pytest.raises(mulu.MuluError, match="--column XXGKXX=XXGKXX"):
        mulu.convert(source, tmp_path / "b.csv", to="zhejiang", lang="en")
