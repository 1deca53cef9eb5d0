"""An item that lacks a retention period or a year takes its volume's. All data is made up."""

import pytest

import mulu
from helpers import fields, read, rules, write_rows

ITEMS = [
    ["案卷档号", "顺序号", "责任者", "题名", "日期", "页号"],
    ["J044-003-007", "1", "示例县林业局", "关于植树的通知", "19810302", "1"],
    ["J044-003-007", "2", "示例县林业局", "防火工作总结", "19820105", "4-9"],
    ["J044-003-008", "1", "示例县林业局", "关于育苗的批复", "19820920", "1-3"],
]
VOLUMES = [
    ["案卷档号", "案卷题名", "年度", "保管期限", "件数"],
    ["J044-003-007", "植树和防火", "1981", "短期", "2"],
    ["J044-003-008", "育苗", "1982", "永久", "1"],
]


def converted(folder, to, items=ITEMS, volumes=VOLUMES, **options):
    source, related = write_rows(folder / "items.csv", items), write_rows(folder / "volumes.csv", volumes)
    report = mulu.convert(source, folder / "out.csv", to=to, with_=related, lang="en", **options)
    return report, read(folder / "out.csv") if (folder / "out.csv").exists() else None


@pytest.mark.parametrize("to", ["zhejiang/item1", "shaanxi/item1", "shandong/item1"])
def test_items_take_their_volumes_period(tmp_path, to):
    report, records = converted(tmp_path, to)
    assert [each["BGQX"] for each in records] == ["短期", "短期", "永久"]
    said = [each.message for each in report.findings if each.rule == "fill.derived" and each.field == "BGQX"]
    assert len(said) == 3
    assert "J044-003-008" in said[2]


def test_an_items_own_period_stays_with_a_warning(tmp_path):
    items = [[*row, period] for row, period in zip(ITEMS, ["保管期限", "长期", "", ""], strict=True)]
    report, records = converted(tmp_path, "zhejiang/item1", items)
    assert [each["BGQX"] for each in records] == ["长期", "短期", "永久"]
    assert [each.record for each in report.findings if each.rule == "link.retention"] == [1]


def test_a_value_for_all_that_contradicts_a_volume_is_refused(tmp_path):
    report, records = converted(tmp_path, "zhejiang/item1", set={"BGQX": "永久"})
    assert records is None
    assert [each.record for each in report.findings if each.rule == "set.volume"] == [1, 2]


def test_a_filled_value_that_contradicts_a_volume_is_refused(tmp_path):
    fill = write_rows(tmp_path / "fill.csv", [["档号(件号)", "BGQX"], ["J044-003-007-2", "长期"]])
    report, _ = converted(tmp_path, "zhejiang/item1", fill=fill)
    assert [each.record for each in report.findings if each.rule == "set.volume"] == [2]


def test_a_volumes_digit_means_what_the_map_says(tmp_path):
    volumes = [VOLUMES[0], [*VOLUMES[1][:3], "3", "2"], [*VOLUMES[2][:3], "1", "1"]]
    assert converted(tmp_path, "zhejiang/item1", volumes=volumes)[1] is None
    _, records = converted(tmp_path, "zhejiang/item1", volumes=volumes, map={"BGQX": {"1": "永久", "3": "短期"}})
    assert [each["BGQX"] for each in records] == ["短期", "短期", "永久"]


def test_an_item_takes_no_open_mark_and_nothing_from_another_volume(tmp_path):
    volumes = [[*row, mark] for row, mark in zip(VOLUMES[:2], ["开放状态", "开放"], strict=True)]
    report, records = converted(tmp_path, "shaanxi/item1", volumes=volumes, force=True)
    assert [(each.get("BGQX"), each["KZBS"]) for each in records] == [("短期", "控制")] * 2 + [(None, "控制")]
    assert "BGQX" in fields(report, "field.required")


def test_a_volume_that_counts_more_items_than_are_listed_says_why_it_has_no_dates(tmp_path):
    volumes = write_rows(tmp_path / "volumes.csv", [VOLUMES[0], [*VOLUMES[1][:4], "5"]])
    items = write_rows(tmp_path / "items.csv", ITEMS[:3])
    report = mulu.convert(volumes, tmp_path / "out.csv", to="zhejiang/volume", with_=items, lang="en")
    assert "field.required" in rules(report, "error")
    (why,) = (each.message for each in report.findings if each.rule == "link.doubtful")
    assert "5 items, and only 2 are listed" in why
