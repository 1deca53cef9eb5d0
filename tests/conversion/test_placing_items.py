"""--with finds an item's volume however the two lists name it, and doubt never leaves a volume open."""

import pytest

import mulu
from helpers import read, rules, write_rows, write_workbook

ITEM = ["题名", "日期", "页号", "密级"]
PLAIN, SECRET = ["示例通知", "19860101", "1-4", ""], ["示例报告", "19860501", "5-9", "绝密"]


def volumes(headers, *places):
    return [
        [*headers, "案卷题名", "起止日期", "保管期限", "开放状态"],
        *([*each, "示例", "1986", "永久", "开放"] for each in places),
    ]


BY_NUMBERS = volumes(["全宗号", "目录号", "案卷号"], ["J017", "1", "1"], ["J017", "1", "2"])
TWO_INVENTORIES = volumes(["全宗号", "目录号", "案卷号"], ["J017", "1", "1"], ["J017", "2", "1"], ["J017", "2", "2"])
IN_PARTS = volumes(["全宗号", "目录号", "案卷号"], ["J017", "1", "1"], ["J017", "1", "2(1)"], ["J017", "1", "2(2)"])
BY_CODES = volumes(["档号"], ["J017-001-001"], ["J017-001-002"])
BY_YEARS = volumes(["全宗号", "年度", "案卷号"], ["J017", "1986", "1"], ["J017", "1987", "2"])


def converted(folder, rows, items, **options):
    paths = write_rows(folder / "volumes.csv", rows), write_rows(folder / "items.csv", items)
    report = mulu.convert(paths[0], folder / "out.csv", to="shaanxi", with_=paths[1], force=True, lang="en", **options)
    return report, read(folder / "out.csv")


@pytest.mark.parametrize(
    ("rows", "headers", "places", "marks", "counts"),
    [
        pytest.param(BY_NUMBERS, ["案卷号"], [["2"], ["第2卷"]], "控控", [None, None], id="a garbled number"),
        pytest.param(
            BY_CODES, ["档号"], [["J017-001-002-001"], ["J017-001-0O2-005"]], "控控", [None, None], id="a garbled code"
        ),
        pytest.param(IN_PARTS, ["案卷号"], [["1"], ["2"]], "开控控", ["1", None, None], id="a whole of parts"),
        pytest.param(BY_NUMBERS, ["案卷号"], [["1"], ["2(1)"]], "开控", ["1", None], id="a part of a whole"),
        pytest.param(
            BY_CODES,
            ["档号"],
            [["0017-001-001-001"], ["0017-001-002-005"]],
            "开控",
            [None, None],
            id="a fonds as another province numbers it",
        ),
        pytest.param(
            BY_CODES, ["档号"], [["J018-001-001-001"], ["J018-001-002-005"]], "开开", [None, None], id="another fonds"
        ),
        pytest.param(BY_NUMBERS, ["案卷号"], [["1"], ["1"]], "控开", ["2", None], id="the number alone"),
        pytest.param(BY_CODES, ["案卷号"], [["001"], ["2"]], "开控", ["1", "1"], id="a number against a code"),
        pytest.param(
            TWO_INVENTORIES, ["案卷号"], [["2"], ["1"]], "控控开", [None, None, "1"], id="two with that number"
        ),
        pytest.param(
            BY_NUMBERS, ["目录号", "案卷号"], [["1", "1"], ["", ""]], "控控", [None, None], id="on the first row"
        ),
        pytest.param(
            BY_NUMBERS, ["目录号", "案卷号"], [["1", "1"], ["1", "3"]], "开开", ["1", None], id="another volume"
        ),
        pytest.param(
            BY_CODES,
            ["档号"],
            [["J017-001-001-001"], ["J017-1986-001-001-005"]],
            "控控",
            [None, None],
            id="another form",
        ),
        pytest.param(
            BY_CODES, ["档号"], [["J017-001-001-001"], ["J017-001-009-005"]], "开开", ["1", None], id="another code"
        ),
        pytest.param(
            BY_YEARS, ["年度", "案卷号"], [["1986", "1"], ["1987", "1"]], "控开", ["1", None], id="another year"
        ),
        pytest.param(BY_YEARS, ["年度", "案卷号"], [["1986年", "1"], ["1987", "2"]], "开控", ["1", "1"], id="by years"),
    ],
)
def test_a_secret_item_closes_each_volume_that_it_may_be_of(rows, headers, places, marks, counts, tmp_path):
    items = [[*headers, *ITEM], [*places[0], *PLAIN], [*places[1], *SECRET]]
    written = converted(tmp_path, rows, items)[1]
    assert "".join(each["KZBS"][0] for each in written) == marks
    assert [each.get("JS") for each in written] == counts


def test_items_that_were_placed_are_not_said_to_lack_a_volume(tmp_path):
    report, _ = converted(tmp_path, BY_YEARS, [["年度", "案卷号", *ITEM], ["1986", "1", *PLAIN], ["1987", "2", *PLAIN]])
    assert "link.volume" not in rules(report)


def test_the_findings_say_in_words_where_each_value_came_from(tmp_path):
    report, _ = converted(tmp_path, BY_CODES[:2], [["档号", *ITEM], ["J017-001-001-001", *PLAIN]])
    said = {each.field: each.message for each in report.findings if each.rule.startswith("fill.")}
    assert "was taken from the last page of the volume's last item, J017-001-001-001" in said["YS"]
    assert "is the number of the volume's items" in said["JS"]


def test_a_volume_whose_code_is_derived_finds_its_items(tmp_path):
    rows = volumes(["全宗号", "柜号"], ["J017", "7"])
    items = [["档号", "顺序号", *ITEM], ["J017-001-007-005", "1", *SECRET]]
    (written,) = converted(tmp_path, rows, items, derive={"AJDH": "{全宗号}-001-{柜号:3}"})[1]
    assert (written["JS"], written["KZBS"]) == ("1", "控制")


def test_the_items_may_be_another_sheet_of_the_same_workbook(tmp_path):
    path = write_workbook(tmp_path / "both.xlsx", 案卷=BY_CODES, 卷内=[["档号", *ITEM], ["J017-001-002-005", *SECRET]])
    mulu.convert(path, tmp_path / "out.csv", to="shaanxi", sheet="案卷", with_=path, force=True)
    assert [each["KZBS"] for each in read(tmp_path / "out.csv")] == ["开放", "控制"]


def test_volumes_may_be_numbered_by_period(tmp_path):
    header = ["档号", "年度", "保管期限", "案卷号", "案卷题名", "开放状态"]
    rows = [
        header,
        ["J017-1986-Y-1", "1986", "永久", "1", "甲", "开放"],
        ["J017-1986-C-1", "1986", "长期", "1", "乙", "开放"],
    ]
    items = [["年度", "保管期限", "案卷号", *ITEM], ["1986", "永久", "1", *PLAIN], ["1986", "C", "1", *SECRET]]
    written = converted(tmp_path, rows, items)[1]
    assert [(each["JS"], each["KZBS"]) for each in written] == [("1", "开放"), ("1", "控制")]


def test_an_item_that_is_listed_twice_counts_once(tmp_path):
    report, (written,) = converted(tmp_path, BY_CODES[:2], [["档号", *ITEM], *[["J017-001-001-001", *PLAIN]] * 2])
    assert (written["JS"], written["YS"]) == ("1", "4")
    assert "link.doubtful" in rules(report, "warning")


def form(code, *items):
    return [["卷内目录"], [f"档号：{code}"], ["顺序号", *ITEM], *([str(at), *each] for at, each in enumerate(items, 1))]


def test_the_national_form_names_its_volume_above_the_header(tmp_path):
    sheets = {"案卷": BY_CODES, "一": form("J017-001-001", PLAIN), "二": form("J017-001-002", PLAIN, SECRET)}
    path = write_workbook(tmp_path / "all.xlsx", **sheets)
    mulu.convert(path, tmp_path / "out.csv", to="shaanxi", sheet="案卷", with_=path, force=True)
    assert [(each["JS"], each["KZBS"]) for each in read(tmp_path / "out.csv")] == [("1", "开放"), ("2", "控制")]
    mulu.convert(path, tmp_path / "items.csv", to="zhejiang", sheet="二", set={"ZRZ": "示例局", "BGQX": "永久"})
    assert [each["DH"] for each in read(tmp_path / "items.csv")] == ["J017-001-002-001", "J017-001-002-005"]


@pytest.mark.parametrize(("header", "cell", "count"), [("档号", "J017-001-001-001", "1"), ("案卷号", "1", "2")])
def test_like_items_are_one_only_if_they_say_where_they_stand(header, cell, count, tmp_path):
    items = [[header, "文号", "文件题名", "页数"], *[[cell, "示发1号", "示例通知", "4"]] * 2]
    assert converted(tmp_path, BY_CODES[:2], items)[1][0]["JS"] == count


@pytest.mark.parametrize(
    "heading", [["档号：J017-001-002"], ["卷内目录", "档号：J017-001-002"], ["档号：", "J017-001-002"]]
)
def test_a_second_form_on_the_sheet_is_not_taken_for_the_first_volumes(heading, tmp_path):
    items = [*form("J017-001-001", PLAIN), heading, *form("", SECRET)[2:]]
    volumes = converted(tmp_path, BY_CODES, items)[1]
    assert [(each["JS"], each.get("MJ")) for each in volumes] == [("1", None), ("1", "绝密")]
