"""A --fill key names one record, or the run is refused. All data is made up."""

import pytest

import mulu
from helpers import read, rules, write_rows

ITEMS = [
    ["案卷档号", "顺序号", "责任者", "题名", "日期", "页号", "保管期限"],
    ["J044-003-007", "1", "示例县林业局", "关于植树的通知", "19810302", "1", "永久"],
    ["J044-003-007", "2", "示例县林业局", "关于某甲的鉴定", "19810601", "3", "永久"],
    ["J044-003-007", "3", "示例县林业局", "防火工作总结", "19811220", "8", "永久"],
]


def filled(folder, *rows, items=ITEMS, code="KZBS", **options):
    source, fill = write_rows(folder / "in.csv", items), write_rows(folder / "fill.csv", rows)
    report = mulu.convert(source, folder / "out.csv", to="shaanxi/item1", fill=fill, lang="en", **options)
    return report, [each.get(code) for each in read(folder / "out.csv")]


@pytest.mark.parametrize("last", ["2", "3", "008"])
@pytest.mark.parametrize("header", ["顺序号", "序号", "件号"])
def test_a_key_that_may_be_a_page_or_an_item_opens_nothing(tmp_path, last, header):
    items = [[ITEMS[0][0], header, *ITEMS[0][2:]], *ITEMS[1:]]
    with pytest.raises(mulu.MuluError, match=r"档号\(页号\) or to 档号\(件号\)"):
        filled(tmp_path, ["档号", "KZBS"], [f"J044-003-007-{last}", "开放"], items=items, force=True)
    assert not (tmp_path / "out.csv").exists()


@pytest.mark.parametrize(
    ("header", "last", "opened"),
    [("档号(件号)", "3", 2), ("档号（页号）", "3", 1), ("档号 (item)", "2", 1), ("档号", "1", 0)],
)
def test_the_header_says_which(tmp_path, header, last, opened):
    _, marks = filled(tmp_path, [header, "KZBS"], [f"J044-003-007-{last}", "开放"])
    assert marks == ["开放" if index == opened else "控制" for index in range(3)]


def test_any_value_is_refused_where_both_records_are_there(tmp_path):
    with pytest.raises(mulu.MuluError, match="a page or an item"):
        filled(tmp_path, ["档号", "KZBS"], ["J044-003-007-3", "控制"], set={"KZBS": "开放"})


def test_a_key_that_only_one_record_can_have_closes_it(tmp_path):
    rows = ["档号", "KZBS"], ["J044-003-007-2", "控制"], ["J044-003-007-8", "控制"]
    assert filled(tmp_path, *rows, set={"KZBS": "开放"})[1] == ["开放", "控制", "控制"]


def test_a_row_number_names_a_record_only_with_its_title(tmp_path):
    report, classes = filled(
        tmp_path,
        ["MULU_ROW", "参考档号", "参考题名", "FLH"],
        ["2", "J044-003-007-1 #1", "关于植树的通知", "S71"],
        ["3", "J044-003-007-3 #2", "防火工作总结", "S72"],
        code="FLH",
    )
    assert classes == ["S71", None, None]
    assert "settings.unmatched" in rules(report, "warning")
