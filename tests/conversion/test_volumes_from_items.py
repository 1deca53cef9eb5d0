"""What --with derives for a volume from its items, and what it leaves unknown."""

import pytest

import mulu
from full_records import full
from helpers import convert, fields, read, rules, write, write_rows

ZJ1, ZJV = "zhejiang/item1", "zhejiang/volume"
BARE = full(ZJV, WQS="", WZS="", ZYS="", MJ="")


def derived(folder, *items, volume=BARE, to="shaanxi", **options):
    records = [
        full(ZJ1, **{"DH": f"J017-002-015-{number:03}", "ZYH": str(number), "YS": "", "MJ": ""} | changes)
        for number, changes in enumerate(items, 1)
    ]
    related = write(folder / "items.csv", ZJ1, records)
    report, (written,) = convert(folder, ZJV, volume, to=to, with_=related, force=True, **options)
    return report, written


@pytest.mark.parametrize(
    ("items", "pages"),
    [
        ([{"ZYH": "23-33"}, {"ZYH": "1"}], "33"),
        ([{"ZYH": "1", "YS": "8"}, {"ZYH": "9", "YS": "14"}], "22"),
        ([{"ZYH": "1-8", "YS": "8"}, {"ZYH": "1-3", "YS": "3"}], "11"),
        ([{"ZYH": "1"}, {"ZYH": "23"}], None),
        ([{"ZYH": "1-8"}, {"ZYH": "9"}], None),
        ([{"ZYH": "1-8"}, {"ZYH": "1-3"}], None),
        ([{"ZYH": "1-8"}, {"ZYH": ""}], None),
        ([{"ZYH": "1", "YS": "8"}, {"ZYH": "9"}], None),
        ([{"ZYH": "9", "YS": "8"}], None),
    ],
)
def test_pages_come_from_the_last_range_or_from_complete_counts(items, pages, tmp_path):
    report, written = derived(tmp_path, *items)
    assert written.get("YS") == pages
    assert ("YS" in fields(report, "fill.derived")) == bool(pages)


@pytest.mark.parametrize(
    ("to", "code", "expected"),
    [
        ("shaanxi", "QSSJ", "[19980300]"),
        ("shaanxi", "ZZSJ", "19981120"),
        ("shandong", "QSSJ", "19980300"),
        ("zhejiang", "WZS", "199811"),
    ],
)
def test_dates_are_the_items_first_and_last_in_the_targets_form(to, code, expected, tmp_path):
    report, written = derived(tmp_path, {"XCSJ": "1998-11-20"}, {"XCSJ": "[19980300]"}, {"XCSJ": "19980612"}, to=to)
    assert written[code] == expected
    assert code in fields(report, "fill.derived")


def test_an_item_of_unknown_month_may_be_the_last_and_the_finding_says_so(tmp_path):
    report, written = derived(tmp_path, {"XCSJ": "19980612"}, {"XCSJ": "19980000"})
    assert written["ZZSJ"] == "19980000"
    assert ["is unknown" in each.message for each in report.findings if each.field == "ZZSJ"][-1]


def test_an_undated_item_leaves_the_dates_unknown(tmp_path):
    assert "QSSJ" not in derived(tmp_path, {"XCSJ": "19980612"}, {"XCSJ": "00000000"})[1]


def test_the_volumes_own_values_stay(tmp_path):
    report, written = derived(tmp_path, {"ZYH": "1-8", "MJ": "内部"}, volume=full(ZJV, MJ="公开"))
    assert written["YS"] == "186"
    assert written["MJ"] == "公开"
    assert "fill.derived" not in rules(report)


@pytest.mark.parametrize(
    ("own", "levels", "expected"),
    [("", ["内部", ""], "内部"), ("", ["公开", ""], None), ("", ["秘密", "绝密"], "绝密"), ("公开", ["机密"], "机密")],
)
def test_the_level_is_the_highest_of_the_items(own, levels, expected, tmp_path):
    _, written = derived(tmp_path, *({"MJ": level} for level in levels), volume=BARE | {"MJ": own})
    assert written.get("MJ") == expected


@pytest.mark.parametrize("item", [{"MJ": "绝密"}, {"MJ": "机蜜"}, {"FZ": "机密★10年"}])
@pytest.mark.parametrize(("to", "code"), [("shaanxi", "KZBS"), ("shandong", "JMHK")])
def test_a_secret_item_closes_its_volume(item, to, code, tmp_path):
    report, written = derived(tmp_path, {}, item, to=to, set={code: "开放"})
    assert written[code] == "控制"
    assert ["J017-002-015-002" in each.message for each in report.findings if each.rule == "access.caution"] == [True]


def test_a_volume_of_harmless_items_can_be_opened(tmp_path):
    assert derived(tmp_path, {"MJ": "内部"}, {"MJ": "非密"}, set={"KZBS": "开放"})[1]["KZBS"] == "开放"


def test_a_secret_item_closes_a_volume_that_comes_from_core(tmp_path):
    convert(tmp_path, "shaanxi/volume", full("shaanxi/volume"), to="core", out="core.xml")
    items = write(tmp_path / "items.csv", ZJ1, [full(ZJ1, MJ="绝密")])
    mulu.convert(tmp_path / "core.xml", tmp_path / "b.csv", to="shandong", with_=items, set={"ZRZ": "甲"})
    assert read(tmp_path / "b.csv")[0]["JMHK"] == "控制"


def test_an_archives_own_volumes_and_items_serve_too(tmp_path):
    volumes = write_rows(tmp_path / "v.csv", [["案卷档号", "案卷题名", "保管期限"], ["J017-002-015", "卷题", "长期"]])
    header = ["案卷档号", "文件题名", "责任者", "日期", "页号", "末页号"]
    rows = [
        ["J017-002-015", "甲件", "甲", "1998.6.12", "1", "8"],
        ["J017-002-015", "乙件", "甲", "1998.7.1", "9", "22"],
    ]
    items = write_rows(tmp_path / "i.csv", [header, *rows])
    mulu.convert(volumes, tmp_path / "b.csv", to="shaanxi", with_=items)
    (written,) = read(tmp_path / "b.csv")
    assert {"JS": "2", "YS": "22", "QSSJ": "19980612", "ZZSJ": "19980701"}.items() <= written.items()


@pytest.mark.parametrize("own", ["J017-1986-02-015-9", ""])
def test_a_pattern_places_items_by_their_own_code_or_their_volumes(own, tmp_path):
    rows = [["案卷档号", "文件级档号", "文件题名", "页号"], ["J017-1986-02-015", own, "甲件", "9-12"]]
    options = {"with_": write_rows(tmp_path / "i.csv", rows), "code_pattern": "{QZH}-{ND}-{MLH}-{AJH}-{YH}"}
    assert convert(tmp_path, ZJV, BARE, **options)[1][0]["ZYS"] == "12"
