"""All data here is made up."""

import json

import jsonschema
import pytest
from lxml import etree, html

import mulu
from full_records import full
from helpers import ROOT, run, run_json, write, write_rows

ITEMS = "shaanxi/item2"


def item(number, **changes):
    return {"DH": f"A017-1998-Y-BGS-{number:04}", "TM": f"第{number}件", "KZBS": "控制"} | changes


def compared(folder, old, new, table=ITEMS, **options):
    columns = list(dict.fromkeys(code for each in (*old, *new) for code in each))
    paths = write(folder / "old.csv", table, old, columns), write(folder / "new.xlsx", table, new, columns)
    return mulu.compare(*paths, table, lang="en", **options)


def differences(report):
    return [(each.rule, each.field, each.value) for each in report.findings if each.rule != "change.uncompared"]


def test_order_container_and_spelling_are_no_change(tmp_path):
    old = [item(1, YS="007", BGQX="永久"), item(2, WH="示水[1998]7号"), item(3, TM="纪要(摘要)")]
    new = [
        item(3, DH="A017-WS·Y-1998-BGS-3", TM="纪要（摘要） "),
        item(2, WH="示水〔1998〕7号"),
        item(1, DH="a017-1998-Y-BGS-1 ", YS="7", BGQX="Y"),
    ]
    report = compared(tmp_path, old, new)
    assert (differences(report), report.exit_status, report.changes.same) == ([], 0, 3)


def test_each_kind_of_change_is_found_and_openings_come_first(tmp_path):
    old = [item(1, YS="3"), item(2), item(3, MJ="机密"), item(4, KZBS="开放"), item(5)]
    new = [item(6), item(1, TM="改题"), item(2, KZBS="开放"), item(3, MJ="秘密"), item(4, MJ="秘密")]
    report = compared(tmp_path, old, new)
    assert differences(report)[:2] == [("change.opened", "KZBS", "开放"), ("change.opened", "MJ", "秘密")]
    assert set(differences(report)[2:]) == {
        ("change.added", None, "A017-1998-Y-BGS-0006"),
        ("change.removed", None, "A017-1998-Y-BGS-0005"),
        ("change.value", "TM", "改题"),
        ("change.value", "YS", ""),
        ("change.value", "KZBS", "控制"),
        ("change.value", "MJ", "秘密"),
    }
    assert report.changes[2:7] == (1, 1, 4, 2, 0)
    assert report.exit_status == 1


@pytest.mark.parametrize(
    ("old", "new", "rule"),
    [
        ({"MJ": "机密★10年"}, {"MJ": "机密★20年"}, "change.value"),
        ({"MJ": "看不清"}, {"MJ": ""}, "change.opened"),
        ({"MJ": "内部"}, {"MJ": "非密"}, "change.opened"),
        ({"KZBS": "控制"}, {"KZBS": "延期开放"}, "change.value"),
        ({"KZBS": ""}, {"KZBS": "开放"}, "change.opened"),
        ({"KZBS": "开放", "经手意见": "绝密"}, {"KZBS": "开放", "经手意见": ""}, "change.opened"),
        ({"库房温度": "18"}, {"库房温度": "19"}, "change.value"),
    ],
)
def test_no_change_hides_behind_one_meaning_or_outside_the_table(tmp_path, old, new, rule):
    assert differences(compared(tmp_path, [item(1, **old)], [item(1, **new)]))[0][0] == rule


def test_records_that_share_a_code_or_have_none_are_paired_by_what_they_say(tmp_path):
    records = [item(1, TM="甲"), item(1, TM="乙"), item(2, DH=""), item(3, DH="")]
    assert compared(tmp_path, records, records[::-1]).valid


@pytest.mark.parametrize(
    ("table", "to"),
    [
        *((f"zhejiang/{kind}", to) for kind in ("volume", "item1", "item2") for to in ("shandong", "shaanxi")),
        *((f"shandong/{kind}", "shaanxi") for kind in ("volume", "item1", "item2")),
        ("shandong/item1", "zhejiang"),
    ],
)
def test_a_catalogue_is_its_own_conversion(tmp_path, table, to):
    old, new = write(tmp_path / "old.csv", table, [full(table, MJ="")]), tmp_path / "new.xml"
    mulu.convert(old, new, table, to=to, force=True)
    for pair in ((old, new), (new, old)):
        changes = mulu.compare(*pair).changes
        assert (changes.added, changes.removed, changes.changed, changes.same) == (0, 0, 0, 1), changes.records


def test_across_provinces_a_real_change_still_shows(tmp_path):
    old, new = ROOT / "docs" / "examples" / "clean.csv", tmp_path / "new.csv"
    mulu.convert(old, new, to="shandong")
    assert mulu.compare(old, new).valid
    edited = new.read_text("utf-8").replace("19980612", "19980613").replace("控制", "", 2)
    new.write_text(edited, "utf-8")
    assert {each[:2] for each in differences(mulu.compare(old, new))} == {
        ("change.opened", "KZBZ"),
        ("change.value", "SJ"),
    }


def test_a_fonds_that_was_given_another_number(tmp_path):
    old, new = [item(1)], [item(1, DH="0017-1998-Y-BGS-0001")]
    assert "change.unmatched" in compared(tmp_path, old, new).counts
    assert compared(tmp_path, old, new, map={"全宗号": {"A017": "0017"}}).valid


def test_an_own_layout_names_its_columns_by_their_headers(tmp_path):
    rows = [["档号", "文件标题", "起止页号"], ["J017-002-015-023", "批复", "23-33"]]
    old = write_rows(tmp_path / "old.csv", rows)
    new = write_rows(tmp_path / "new.csv", [rows[0], ["J017-2-15-23", "批复", "23-35"]])
    assert differences(mulu.compare(old, new)) == [("change.value", "起止页号", "23-35")]


def test_volumes_are_not_compared_with_items(tmp_path):
    examples = ROOT / "docs" / "examples"
    result = run("compare", examples / "volumes.csv", examples / "clean.csv")
    assert result.exit_code == 2
    assert "different kinds" in result.stderr


def test_the_reports(tmp_path):
    compared(tmp_path, [item(1, TM="甲<b>"), item(2)], [item(1, TM="乙<b>"), item(2, KZBS="开放")])
    arguments = "compare", tmp_path / "old.csv", tmp_path / "new.xlsx", "--as", ITEMS
    status, report = run_json(*arguments, "--report", tmp_path / "r.html", "--report", tmp_path / "r.xml")
    schema = ROOT / "converters" / "mulu" / "reports" / "report.schema.json"
    jsonschema.validate(report, json.loads(schema.read_text("utf-8")))
    assert (status, report["valid"], report["changes"]["opened"]) == (1, False, 1)
    page = html.fromstring((tmp_path / "r.html").read_text("utf-8"))
    assert [each.text_content() for each in page.xpath("//td[@class='value']")] == ["控制", "开放", "甲<b>", "乙<b>"]
    assert etree.parse(tmp_path / "r.xml").getroot().get("failures") == "2"
