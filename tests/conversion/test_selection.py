"""--update, --review and --only open. All data here is made up."""

import openpyxl
import pytest

import mulu
from full_records import full
from helpers import ROOT, read, run, write, write_rows, write_workbook

ITEMS = "shaanxi/item2"
CLEAN = ROOT / "docs" / "examples" / "clean.csv"


def code(number):
    return f"A017-1998-Y-BGS-{number:04}"


def item(number, **changes):
    own = {"DH": code(number), "QZH": "A017", "BGQX": "永久", "JH": str(number), "TM": f"第{number}件", "KZBS": "控制"}
    return full(ITEMS, **dict.fromkeys(("MJ", "BMQX", "XXGKXX", "XXBGKYY"), "") | own | changes)


def converted(folder, *deliveries, decisions=None, out="out.csv", table=ITEMS, **options):
    """The report, and the records written or None."""
    paths = [write(folder / f"in{at}.csv", table, each) for at, each in enumerate(deliveries)]
    if decisions:
        options["review"] = write_rows(folder / "review.csv", decisions)
    report = mulu.convert(paths, folder / out, table, lang="en", **options)
    return report, read(folder / out) if (folder / out).exists() else None


def values(report, rule):
    return [each.value for each in report.findings if each.rule == rule]


def column(records, name):
    return [each.get(name, "") for each in records]


@pytest.mark.parametrize("out", ["out.csv", "out.dbf", "out.xml", "out.xlsx"])
def test_a_record_takes_the_place_of_its_earlier_version_and_nothing_is_removed(tmp_path, out):
    second = [item(4), item(2, DH="A017-WS·1998-Y-BGS-2", TM="改")]
    report, records = converted(
        tmp_path, [item(1), item(2), item(3)], second, [item(2, TM="再改")], update=True, out=out
    )
    assert column(records, "TM") == ["第1件", "再改", "第3件", "第4件"]
    assert report.counts["update.replaced"] == 2
    assert [(each.written, each.replaced, each.refused) for each in report.files] == [(2, 1, 0), (1, 1, 0), (1, 0, 0)]


def test_a_delivery_of_another_province_goes_by_the_targets_code(tmp_path):
    held = tmp_path / "held.dbf"
    mulu.convert(CLEAN, held, to="shandong")
    report = mulu.convert([held, CLEAN], tmp_path / "out.dbf", to="shandong", update=True, ledger=tmp_path / "l.xml")
    assert (report.counts["update.replaced"], read(tmp_path / "out.dbf")) == (5, read(held))


def test_an_update_warns_of_each_opening_and_opens_no_secret_record(tmp_path):
    held = [item(1), item(2, MJ="机密"), item(3, MJ="机密")]
    later = [item(1, KZBS="开放"), item(2, MJ="秘密"), item(3, MJ="机密", KZBS="开放")]
    report, records = converted(tmp_path, held, later, update=True)
    assert values(report, "change.opened") == ["开放", "秘密"]
    assert column(records, "KZBS") == ["开放", "控制", "控制"]


@pytest.mark.parametrize(
    ("held", "later", "options", "rule"),
    [
        ([item(1), item(1, TM="乙")], [item(1)], {}, "update.ambiguous"),
        ([item(1)], [item(1, TM="甲"), item(1, DH="A017-1998-Y-BGS-1")], {}, "record.collision"),
        ([item(1)], [item(1, TM="甲"), item(1, TM="乙")], {}, "update.ambiguous"),
        ([item(1)], [item(2), item(2, TM="乙")], {"to": "shaanxi"}, "record.collision"),
        ([item(1)], [item(2, DH="")], {}, "update.keyless"),
    ],
)
def test_an_update_that_is_unclear_writes_nothing(tmp_path, held, later, options, rule):
    report, records = converted(tmp_path, held, later, update=True, **options)
    assert (rule in report.counts, report.exit_status, records) == (True, 1, None)


def test_a_refused_version_leaves_the_earlier_one_unless_it_closes_it(tmp_path):
    options = {"update": True, "to": "shaanxi", "rejects": tmp_path / "rejects.csv"}
    report, records = converted(tmp_path, [item(1)], [item(1, TM="")], **options)
    assert (values(report, "update.refused"), column(records, "TM")) == ([code(1)], ["第1件"])
    with pytest.raises(mulu.MuluError, match="closes"):
        converted(tmp_path, [item(1, KZBS="开放")], [item(1, TM="")], **options)


def test_a_review_opens_what_it_names_unless_something_speaks_against_it(tmp_path):
    held = [item(1), item(2, MJ="秘密"), item(3, FZ="涉及个人隐私"), item(4), item(5), item(6, KZBS="开放"), item(7)]
    held += [item(8, KZBS="机密"), item(9), item(10)]
    decisions = [
        ["序号", "档号", "题名", "审核结果", "备注"],
        ["1", "A017-1998-Y-BGS-1 ", "第1件", "开放", ""],
        *([str(number), code(number), "", "开放", ""] for number in (2, 3, 8, 99)),
        ["5", code(4), "另一件", "开放", ""],
        ["6", code(5), "", "开放", "绝密"],
        ["7", code(6), "", "延期开放", ""],
        ["8", code(9), "", "", ""],
        ["9", code(10), "", "已解密", ""],
    ]
    report, records = converted(tmp_path, held, decisions=decisions)
    assert [each["DH"] for each in records if each["KZBS"] == "开放"] == values(report, "review.opened") == [code(1)]
    assert values(report, "review.kept") == [code(2), code(3), code(4), code(8)]
    assert values(report, "review.closed") == [code(5), code(6)]
    assert (values(report, "review.unmatched"), values(report, "review.undecided")) == ([code(99)], [code(10)])


@pytest.mark.parametrize("table", ["shandong/item2", "shandong/volume", "shaanxi/item1", "beijing/volume"])
def test_each_table_is_opened_in_its_own_words(tmp_path, table):
    marks = {each.code: each for each in mulu.tables() if each.name == table for each in each.fields}
    closed = {name: "否" if name == "KFZT" else "控制" for name in marks.keys() & {"KZBS", "KZBZ", "JMHK", "KFZT"}}
    record = full(table, **closed, **dict.fromkeys(marks.keys() & {"MJ", "BMQX", "XXBGKYY", "XXGKXX"}, ""))
    decisions = [["档号", "是否开放"], [record["DH"], "是"]]
    report, records = converted(tmp_path, [record], decisions=decisions, table=table, only="open", out="out.dbf")
    assert len(records) == 1, report.findings
    assert {records[0].get(name, "") for name in closed} <= {"", "开放", "是"}
    assert mulu.validate(tmp_path / "out.dbf", table).valid


def test_a_review_may_name_records_as_their_source_does_on_several_sheets(tmp_path):
    head = ["档号", "审核结果"]
    sheets = {"一": [head, ["J017-1998-3-BG-00001", "开放"]], "二": [head, ["J017-1998-D30-RSC-1", "开放"]]}
    review = write_workbook(tmp_path / "review.xlsx", **sheets)
    records = mulu.read(CLEAN, to="shandong", review=review, only="open")
    assert column(records, "DH") == ["J017-1998-Y-BGS-0001", "J017-1998-D30-RSC-0001"]


def test_a_review_meets_the_latest_version(tmp_path):
    decisions = [["档号", "审核结果"], [code(1), "开放"], [code(2), "开放"]]
    later = [item(1, MJ="秘密"), item(2, TM="改")]
    report, records = converted(tmp_path, [item(1), item(2)], later, decisions=decisions, update=True, only="open")
    assert (values(report, "review.opened"), column(records, "TM")) == ([code(2)], ["改"])


@pytest.mark.parametrize(
    ("held", "rows", "words"),
    [
        ([item(1), item(1, DH="A017-1998-Y-BGS-1")], [["档号", "审核结果"], [code(1), "开放"]], "more than one record"),
        ([item(1)], [["档号", "审核结果"], [code(1), "开放"], [code(1), "控制"]], "closes it"),
        ([item(1)], [["档号", "题名"], [code(1), "第1件"]], "a review list is"),
    ],
)
def test_a_review_that_is_unclear_is_refused(tmp_path, held, rows, words):
    with pytest.raises(mulu.MuluError, match=words):
        converted(tmp_path, held, decisions=rows)
    assert not (tmp_path / "out.csv").exists()


def test_a_number_that_may_be_a_page_or_an_item_opens_neither(tmp_path):
    rows = [["全宗号", "目录号", "案卷号", "顺序号", "页号", "文件题名"]]
    rows += [["J017", "2", "15", *each] for each in (("1", "1", "甲"), ("2", "3", "乙"), ("3", "9", "丙"))]
    source, output = write_rows(tmp_path / "in.csv", rows), tmp_path / "out.csv"

    def opened(header):
        review = write_rows(tmp_path / "review.csv", [[header, "审核结果"], ["J017-2-15-3", "开放"]])
        mulu.convert(source, output, to="shaanxi/item1", review=review, only="open", force=True, lang="en")
        return column(read(output), "TM")

    with pytest.raises(mulu.MuluError, match="a page or an item number"):
        opened("档号")
    assert (opened("档号(页号)"), opened("档号(件号)")) == (["乙"], ["丙"])


@pytest.mark.parametrize("to", [None, "shaanxi", "shandong"])
def test_only_open_records_reach_the_public_list(tmp_path, to):
    closing = [{"KZBS": "控制"}, {"KZBS": ""}, {"MJ": "机密"}, {"MJ": "看不清"}, {"FZ": "不得公开"}]
    held = [item(1, KZBS="开放")]
    held += [item(at, **{"KZBS": "开放", "TM": "不该见到"} | each) for at, each in enumerate(closing, 2)]
    report, records = converted(tmp_path, held, to=to, only="open", force=True)
    assert (column(records, "TM"), report.files[0].left_out, report.files[0].refused) == (["第1件"], 5, 0)
    assert "不该见到" not in (tmp_path / "out.csv").read_text("utf-8")


@pytest.mark.parametrize("flags", [[], ["--to", "shandong"], ["--to", "core"]])
def test_a_table_that_cannot_say_what_is_open_has_no_public_list(tmp_path, flags):
    assert run("convert", CLEAN, "--only", "open", *flags, "-o", tmp_path / "out.xml").exit_code == 2
    assert not (tmp_path / "out.xml").exists()


def test_each_is_a_setting(tmp_path):
    write_rows(tmp_path / "list.csv", [["档号", "审核结果"], [code(2), "开放"]])
    settings = tmp_path / "public.toml"
    settings.write_text('update = true\nreview = "list.csv"\nonly = "open"\n', "utf-8")
    _, records = converted(tmp_path, [item(1), item(2)], [item(2, TM="改")], settings=settings)
    assert column(records, "TM") == ["改"]


def test_a_lists_title_is_no_doubt_and_a_real_doubt_names_its_flag(tmp_path):
    held = [item(1), item(2, FZ="涉及个人隐私")]
    rows = [["序号", "档号", "开放审核意见", "审核人"], ["1", code(1), "开放", "甲"], ["2", code(2), "开放", "甲"]]
    titled = [["示例县档案馆2024年度档案开放审核结果一览表"], *rows]
    report, _ = converted(tmp_path, held, decisions=titled)
    assert values(report, "review.opened") == [code(1)]
    assert any("--clear 涉及个人隐私" in each.message for each in report.findings if each.rule == "review.kept")
    report, _ = converted(tmp_path, held, decisions=titled, clear=["涉及个人隐私"])
    assert values(report, "review.opened") == [code(1), code(2)]
    report, _ = converted(tmp_path, held, decisions=[["开放审核结果（待批准，暂不对外）"], *rows])
    assert not values(report, "review.opened")


@pytest.mark.parametrize("named", ["A017-1998-3-BG-00001", code(11), ""])
@pytest.mark.parametrize("options", [{}, {"force": True}])
def test_no_public_list_is_written_while_a_closing_finds_no_record(tmp_path, named, options):
    held = [item(1, KZBS="开放")]
    rows = [["档号", "题名", "审核结果"], [code(9), "第9件", "开放"], [named, "第1件", "控制"]]
    with pytest.raises(mulu.MuluError, match=r"row 3 closes .* in all: 1;"):
        converted(tmp_path, held, decisions=rows, only="open", **options)
    assert not (tmp_path / "out.csv").exists()
    report, records = converted(tmp_path, held, decisions=rows)
    assert (report.counts["review.unmatched"], len(records)) == (2, 1)


def test_what_is_struck_out_of_a_review_is_told_and_a_hidden_row_counts(tmp_path):
    book = openpyxl.Workbook()
    for row in [["档号", "审核结果"], *([code(number), "开放"] for number in (1, 2, 3))]:
        book.active.append(row)
    for cell in ("B2", "A3", "B3"):
        book.active[cell].font = openpyxl.styles.Font(strike=True)
    book.active.row_dimensions[4].hidden = True
    book.save(tmp_path / "review.xlsx")
    report, records = converted(tmp_path, [item(1), item(2), item(3)], review=tmp_path / "review.xlsx")
    assert column(records, "KZBS") == ["控制", "控制", "开放"]
    cell, row = sorted(each.message for each in report.findings if each.rule == "review.reading")
    assert 'row 2, "开放" is struck out' in cell
    assert all(text in row for text in ("row 3", code(2), "struck out"))


@pytest.mark.parametrize("level", ["内部", "限制", "国内"])
def test_a_level_that_is_not_secret_is_named_when_its_record_is_opened_or_published(tmp_path, level):
    held = [item(1, MJ=level), item(2, MJ=level, KZBS="开放"), item(3, MJ=level), item(4, MJ="公开")]
    rows = [["档号", "审核结果"], [code(1), "开放"], [code(4), "开放"]]
    report, records = converted(tmp_path, held, decisions=rows, only="open", force=True)
    assert column(records, "DH") == [code(1), code(2), code(4)]
    assert (values(report, "review.restricted"), values(report, "only.restricted")) == ([code(1)], [code(1), code(2)])
    assert all(f'"{level}"' in each.message for each in report.findings if each.rule.endswith(".restricted"))
