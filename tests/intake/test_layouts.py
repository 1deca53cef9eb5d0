"""Values that a list gives once for several records, and a column of dates in one unusual form."""

import pytest

from helpers import write_rows, write_workbook

CREATOR, DATE, MARK = 2, 3, 6
HEADER = ["顺序号", "题名", "责任者", "成文日期", "页号", "页数"]
FIRST = [
    ["1", "苗圃扩建方案", "示例县林业局", "19870305", "1", "6"],
    ["2", "苗圃验收报告", "同上", "19871102", "7", "3"],
]
SECOND = [["1", "防火公约", "示例县林业局", "19870910", "1", "2"]]
LAYOUTS = {
    "stacked forms": [
        *(["卷内目录"], ["档号：J042-003-007", "保管期限：长期"], HEADER, *FIRST),
        *(["卷内目录"], ["档号：J042-003-008", "保管期限：永久"], HEADER, *SECOND),
    ],
    "volume lines": [HEADER, ["J042-003-007 苗圃建设（长期）"], *FIRST, ["J042-003-008 护林（永久）"], *SECOND],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_heading_holds_for_the_records_under_it(layout, converted, tmp_path):
    catalogue = converted(write_workbook(tmp_path / "a.xlsx", a=LAYOUTS[layout]))
    assert [(each["DH"][:12], each["BGQX"], each["ZRZ"]) for each in catalogue] == [
        ("J042-003-007", "长期", "示例县林业局"),
        ("J042-003-007", "长期", "示例县林业局"),
        ("J042-003-008", "永久", "示例县林业局"),
    ]
    assert {each.record for each in catalogue.findings if each.rule == "fill.heading"} == {1, 2, 3}


def test_a_ditto_reaches_back_to_the_sheet_before(rows, converted, tmp_path):
    rows[3][CREATOR] = "〃"
    path = write_workbook(tmp_path / "a.xlsx", a=rows[:3], b=[rows[0], rows[3]])
    assert converted(path, all_sheets=True)[2]["ZRZ"] == "示例县林业局"


def test_a_blank_is_filled_down_but_never_with_a_mark_that_opens(rows, converted, tmp_path):
    rows[2][CREATOR] = rows[2][MARK] = ""
    catalogue = converted(write_rows(tmp_path / "a.csv", rows), fill_down=["责任者", "开放状态"])
    assert (catalogue[1]["ZRZ"], catalogue[1]["KZBS"]) == ("示例县林业局", "控制")


@pytest.mark.parametrize(
    ("form", "dates"), [("excel", ["44256", "44257", "44268"]), ("DMY", ["1/3/2021", "2/3/2021", "13/3/2021"])]
)
def test_one_answer_settles_a_column_of_unusual_dates(form, dates, rows, converted, tmp_path):
    for row, date in zip(rows[1:], dates, strict=True):
        row[DATE] = date
    path = write_rows(tmp_path / "a.csv", rows)
    (hint,) = (each.hint for each in converted(path).findings if each.rule == "column.date-form")
    assert f"成文日期={form}" in hint
    assert [each["SJ"] for each in converted(path, date_form={"成文日期": form})] == [
        "20210301",
        "20210302",
        "20210313",
    ]
