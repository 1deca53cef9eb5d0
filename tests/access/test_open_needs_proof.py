"""What closes a record beyond its own mark, and what must not."""

import pytest
import xlsxwriter

import mulu
from full_records import full
from helpers import convert, fields, read, rows_of, rules, write, write_rows, write_workbook
from marked import closed_record, columns_with, open_record
from mulu.schema import marks
from mulu.schema.core import MARKS, vocabulary
from prescribed import FIELDS, codes

SD, SN, SN1, BJ, ZJ = "shandong/item2", "shaanxi/item2", "shaanxi/item1", "beijing/item", "zhejiang/item2"
TO_BJ = {"to": "beijing", "set": {"MLH": "2", "AJH": "7", "DAGMC": "馆"}, "map": {"QZH": {"J017": "0017"}}}


def warnings(report):
    return " ".join(each.message for each in report.findings if each.severity == "warning")


def with_column(folder, header, value, table=SD, **options):
    record = open_record(table) | {header: value}
    return convert(folder, table, record, columns=columns_with(table, header), **options)


def to_shaanxi(path, **options):
    output = path.with_name("out.csv")
    report = mulu.convert(path, output, to="shaanxi", lang="en", **options)
    return report, read(output)


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("开放状态", "控制"),
        ("是否开放", "否"),
        ("是否公开", "N"),
        ("是否公开", "内部"),
        ("是否 涉密", "是"),
        ("是否控制", "√"),
        ("是否不公开", "是"),
        ("是否解密", "否"),
        ("文件密级", "绝密"),
        ("原定密级", "三级"),
        ("利用范围", "本单位"),
        ("KFZT", "F"),
        ("架位", "机密★20年"),
        ("架位", "【秘 密】"),
        ("架位", "密级：絕密"),
        ("架位", "延期开放"),
        ("架位", "暫不開放"),
        ("是否公開", "否"),
        ("架位", "不公开"),
    ],
)
def test_another_column_closes_the_record_and_is_named(header, value, tmp_path):
    report, (written,) = with_column(tmp_path, header, value, to="shaanxi")
    assert written["KZBS"] == "控制"
    assert any(value in each.message for each in report.findings if each.rule.startswith("access."))


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("开放状态", "开放"),
        ("是否开放", "是"),
        ("原定密級", "內部"),
        ("是否公开", "公开"),
        ("是否涉密", "否"),
        ("是否涉密", ""),
        ("是否控制", "否"),
        ("原定密级", "非密"),
        ("原定密级", "内部"),
        ("是否数字化", "否"),
        ("密集架号", "12"),
        ("架位", "保密局来文"),
    ],
)
def test_a_harmless_column_leaves_it_open(header, value, tmp_path):
    _, (written,) = with_column(tmp_path, header, value, to="shaanxi")
    assert written["KZBS"] == "开放"


@pytest.mark.parametrize(
    ("header", "value", "mark"),
    [
        ("公开属性", "不公开", "控制"),
        ("公开属性", "主动公开", "开放"),
        ("保密期限", "20年", "控制"),
        ("密级", "无", "开放"),
    ],
)
def test_an_archives_own_catalogue_is_judged_by_its_headers(header, value, mark, tmp_path):
    rows = [
        ["档号", "责任者", "题名", "日期", "页数", header],
        ["J017-WS·2018-Y-0001", "甲", "题", "20180112", "6", value],
    ]
    assert to_shaanxi(write_rows(tmp_path / "a.csv", rows), set={"KZBS": "开放"})[1][0]["KZBS"] == mark


def test_a_dismissed_column_is_no_mark(tmp_path):
    path = write(tmp_path / "a.csv", SD, [open_record(SD, 利用范围="控制")], columns_with(SD, "利用范围"))
    assert "--column 利用范围=" in warnings(to_shaanxi(path)[0])
    assert to_shaanxi(path, columns={"利用范围": ""})[1][0]["KZBS"] == "开放"


@pytest.mark.parametrize(
    ("changes", "mark"),
    [
        ({"FZ": "机密★20年"}, "控制"),
        ({"ZY": "控制"}, "控制"),
        ({"BMQX": "否"}, "控制"),
        ({"TM": "关于保守国家秘密的通知"}, "开放"),
        ({"FZ": "质量控制"}, "开放"),
        ({"XXGKXX": "不公开"}, "开放"),
        ({"XXGKXX": "免予公开"}, "控制"),
    ],
)
def test_only_a_cell_that_is_wholly_a_mark_is_one(changes, mark, tmp_path):
    assert convert(tmp_path, SD, open_record(SD, **changes), to="shaanxi")[1][0]["KZBS"] == mark


@pytest.mark.parametrize("level", ["非密", "非涉密", "普通", "一般", "平件", "解密", "已解密"])
def test_a_word_for_no_level_is_not_secret(level, tmp_path):
    _, (written,) = convert(tmp_path, SN, open_record(SN, MJ=level), to="shandong")
    assert "KZBZ" not in written
    assert "MJ" not in written
    assert not marks.is_secret(level)


@pytest.mark.parametrize(
    ("changes", "recoding", "expected"),
    [
        ({"JMHK": "解密"}, {}, "是"),
        ({"JMHK": "解密", "KZBS": "控制"}, {}, "否"),
        ({"JMHK": "", "KZBS": "解密"}, {}, "否"),
        ({"JMHK": "", "KZBS": "解密"}, {"KFZT": {"解密": "是"}}, "是"),
        ({"JMHK": "未解密"}, {}, "否"),
        ({"MJ": "三级"}, {}, "否"),
        ({"MJ": "三级"}, {"MJ": {"三级": "内部"}}, "是"),
        ({"MJ": "三级"}, {"MJ": {"三级": "秘密"}}, "否"),
        ({"MJ": "机密"}, {"MJ": {"机密": "非密"}}, "否"),
    ],
)
def test_a_word_is_judged_by_its_meaning_or_the_users_explanation(changes, recoding, expected, tmp_path):
    options = {"to": "beijing", "set": {"DAGMC": "馆"}, "map": TO_BJ["map"] | recoding}
    assert convert(tmp_path, SN1, full(SN1, **changes), **options)[1][0]["KFZT"] == expected


def test_the_stylesheets_and_python_agree_on_which_levels_are_secret(tmp_path):
    levels = [*vocabulary().meanings["security"], "无", "绝 密", "机密★10年", "非机密", "机蜜", "内 部"]
    records = [open_record(SN, MJ=level) for level in levels]
    _, written = convert(tmp_path, SN, *records, to="shandong", force=True, repair=False)
    assert ["KZBZ" in each for each in written] == list(map(marks.is_secret, levels))


def test_a_level_can_be_explained_though_the_target_has_no_field_for_it(tmp_path):
    volume = open_record("shaanxi/volume", MJ="三级")
    options = {"to": "shandong", "set": {"ZRZ": "甲"}, "map": {"MJ": {"三级": "内部"}}}
    assert "JMHK" not in convert(tmp_path, "shaanxi/volume", volume, **options)[1][0]


def test_yes_under_a_header_about_control_does_not_open(tmp_path):
    path = write(tmp_path / "a.csv", BJ, [open_record(BJ, CH="")])
    path.write_text(path.read_text("utf-8").replace("KFZT", "控制标识"), "utf-8")
    mulu.convert(path, tmp_path / "b.csv", BJ, to="shaanxi/item1")
    assert read(tmp_path / "b.csv")[0]["KZBS"] == "控制"


def workbook(path, table, disturb):
    header, row = rows_of(table, [open_record(table, BMQX="")])
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, header)
        sheet.write_row(1, 0, row)
        disturb(sheet, header.index)
    return path


@pytest.mark.parametrize(
    ("disturb", "mark"),
    [
        (lambda sheet, at: sheet.merge_range(1, at("BMQX"), 1, at("KZBZ"), "另议"), "控制"),
        (lambda sheet, at: sheet.write_comment(1, at("KZBZ"), "待定"), "控制"),
        (lambda sheet, at: sheet.write(1, at("QWBZ") + 1, "a.pdf"), "控制"),
        (lambda sheet, at: sheet.merge_range(1, at("ZY"), 1, at("QWBZ"), "摘"), "开放"),
    ],
    ids=["merge over the mark", "comment", "stray cell", "merge elsewhere"],
)
def test_a_blank_is_open_only_in_a_row_that_was_read_whole(disturb, mark, tmp_path):
    report, (written,) = to_shaanxi(workbook(tmp_path / "a.xlsx", SD, disturb))
    assert written["KZBS"] == mark
    assert bool({"access.unsure", "access.caution"} & rules(report, "warning")) == (mark == "控制")


def test_a_level_in_a_comment_closes_a_record_that_says_open(tmp_path):
    path = workbook(tmp_path / "a.xlsx", SN, lambda sheet, at: sheet.write_comment(1, at("TM"), "机密"))
    mulu.convert(path, tmp_path / "b.csv", to="shandong")
    assert read(tmp_path / "b.csv")[0]["KZBZ"] == "控制"


def test_an_error_in_place_of_the_level_closes(tmp_path):
    path = workbook(tmp_path / "a.xlsx", SD, lambda sheet, at: sheet.write_formula(1, at("MJ"), "=NA()", None, "#N/A"))
    assert to_shaanxi(path)[1][0]["KZBS"] == "控制"


def test_an_empty_element_is_a_true_blank(tmp_path):
    path = write(tmp_path / "a.xml", SD, [open_record(SD, KZBZ="控制", FZ="某注")])
    path.write_text(path.read_text("utf-8").replace("控制", "").replace("某注", ""), "utf-8")
    assert to_shaanxi(path)[1][0]["KZBS"] == "开放"


def test_marks_in_attributes_close_the_record(tmp_path):
    path = write(tmp_path / "a.xml", SN, [open_record(SN)])
    path.write_text(path.read_text("utf-8").replace("<record>", '<record level="绝密">'), "utf-8")
    mulu.convert(path, tmp_path / "b.csv", to="shandong")
    assert read(tmp_path / "b.csv")[0]["KZBZ"] == "控制"


@pytest.mark.parametrize(
    ("name", "above", "mark"),
    [("目录", "机密★10年", "控制"), ("涉密目录", "目录", "控制"), ("目录", "保密局文件目录", "开放")],
)
def test_a_mark_over_the_whole_sheet_closes_its_records(name, above, mark, tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", **{name: [[above], *rows_of(SD, [open_record(SD)])]})
    assert to_shaanxi(path)[1][0]["KZBS"] == mark


@pytest.mark.parametrize(
    ("options", "mark"), [({}, "控制"), ({"set": {"KZBS": "开放"}}, "开放"), ({"table": "shandong/item1"}, "开放")]
)
def test_a_blank_is_not_open_in_a_file_that_was_only_taken_for_shandongs(options, mark, tmp_path):
    table, columns = "shandong/item1", "DAGDM DH YH TM ZRZ WJBH SJ BGQX MJ BMQX JMHK FZ".split()
    path = write(tmp_path / "a.csv", table, [open_record(table)], columns)
    report, (written,) = to_shaanxi(path, **options)
    assert written["KZBS"] == mark
    assert ("access.uncertain" in rules(report)) == (mark == "控制")


@pytest.mark.parametrize("to", [None, "shandong"])
def test_in_its_own_table_a_mark_that_is_not_written_leaves_no_blank(to, tmp_path):
    report, (written,) = with_column(tmp_path, "是否涉密", "是", to=to)
    assert written["KZBZ"] == "控制"
    assert "access.caution" in rules(report, "warning")


@pytest.mark.parametrize("to", [None, "own"])
@pytest.mark.parametrize("table", [SD, SN])
def test_in_its_own_table_a_record_keeps_its_marks_with_a_warning(table, to, tmp_path):
    record = open_record(table, FJ="机密")
    report, written = convert(tmp_path, table, record, to=to and table)
    assert written == [record]
    assert fields(report, "access.doubtful") == {"FJ"}


@pytest.mark.parametrize(("table", "code", "word"), [(SN, "KZBS", "控制"), (BJ, "KFZT", "否")])
def test_unknown_access_is_written_closed_in_a_change_of_container(table, code, word, tmp_path):
    report, (written,) = convert(tmp_path, table, full(table, **{code: ""}), out="out.dbf")
    assert written[code] == word
    assert fields(report, "fill.assumed") == {code}


def test_a_caution_survives_a_trip_through_core(tmp_path):
    with_column(tmp_path, "是否涉密", "是", SN, to="core", out="core.xml")
    mulu.convert(tmp_path / "core.xml", tmp_path / "away.csv", to="shandong")
    home = mulu.convert(tmp_path / "core.xml", tmp_path / "home.csv", to="shaanxi")
    assert read(tmp_path / "away.csv")[0]["KZBZ"] == "控制"
    assert read(tmp_path / "home.csv") == [open_record(SN)]
    assert "access.doubtful" in rules(home)


def test_a_mark_typed_into_core_closes_the_record(tmp_path):
    convert(tmp_path, SN, open_record(SN, FZ="某注"), to="core", out="core.xml")
    core = tmp_path / "core.xml"
    core.write_text(core.read_text("utf-8").replace("某注", "绝密"), "utf-8")
    mulu.convert(core, tmp_path / "b.csv", to="shandong")
    assert read(tmp_path / "b.csv")[0]["KZBZ"] == "控制"


def test_a_target_that_cannot_close_a_record_says_so(tmp_path):
    report, _ = with_column(tmp_path, "是否涉密", "是", SN, to="zhejiang")
    assert fields(report, "access.unmarked") == {"是否涉密"}
    report, _ = convert(tmp_path, SN, open_record(SN, XXGKXX="不公开"), to="zhejiang")
    assert [each.severity for each in report.findings if each.field == "XXGKXX"] == ["warning"]


@pytest.mark.parametrize("name", ["bad.csv", "bad.xlsx", "bad.dbf", "bad.xml"])
@pytest.mark.parametrize("stray", [False, True])
def test_a_rejected_record_stays_closed_once_it_is_corrected(name, stray, tmp_path):
    header, row = rows_of(SN, [open_record(SN)])
    path = write_rows(
        tmp_path / "a.csv", [[*header, "" if stray else "该文件是否涉密"], [*row, "机密" if stray else "是"]]
    )
    mulu.convert(path, tmp_path / "b.csv", to="beijing", rejects=tmp_path / name)
    mulu.convert(tmp_path / name, tmp_path / "c.csv", **TO_BJ)
    assert read(tmp_path / "c.csv")[0]["KFZT"] == "否"


def test_the_marked_workbook_does_not_lose_a_stray_mark(tmp_path):
    path = workbook(tmp_path / "a.xlsx", SN, lambda sheet, at: sheet.write(1, at("KZBS") + 1, "机密"))
    mulu.validate(path, report=tmp_path / "marked.xlsx")
    mulu.convert(tmp_path / "marked.xlsx", tmp_path / "b.csv", to="shandong")
    assert read(tmp_path / "b.csv")[0]["KZBZ"] == "控制"


def test_force_opens_nothing(tmp_path):
    _, (written,) = with_column(tmp_path, "是否涉密", "是", SN, to="beijing", force=True)
    assert written["KFZT"] == "否"


def test_reading_and_writing_does_not_leave_a_blank_for_a_lost_mark(tmp_path):
    records = [open_record(SD, 是否涉密=answer) for answer in "是否"]
    catalogue = mulu.read(write(tmp_path / "a.csv", SD, records, columns_with(SD, "是否涉密")))
    mulu.write(catalogue, tmp_path / "b.csv")
    assert [each.get("KZBZ") for each in read(tmp_path / "b.csv")] == ["控制", None]


def test_pack_does_not_leave_a_blank_for_a_lost_mark(tmp_path):
    path = write(tmp_path / "a.csv", SD, [open_record(SD, 是否涉密="是")], columns_with(SD, "是否涉密"))
    report = mulu.pack(path, tmp_path / "disc")
    assert read(tmp_path / report.files[0].output)[0]["KZBZ"] == "控制"


def filled_with(folder, record, to="shaanxi", **values):
    fill = write_rows(folder / "fill.csv", [["DH", *values], [record["DH"], *values.values()]])
    report, (written,) = convert(folder, SD, record, to=to, fill=fill)
    return report, written


@pytest.mark.parametrize(("to", "code"), [("shaanxi", "KZBS"), ("shandong", "KZBZ"), (None, "KZBZ")])
def test_fill_closes_an_open_record(to, code, tmp_path):
    report, written = filled_with(tmp_path, open_record(SD), to, **{code: "控制"})
    assert written[code] == "控制"
    assert rules(report, "warning") == {"access.filled"}


def test_fill_raises_a_level_and_so_closes(tmp_path):
    report, written = filled_with(tmp_path, open_record(SD, MJ="公开"), MJ="绝密")
    assert written["MJ"] == "绝密"
    assert written["KZBS"] == "控制"
    assert "security.raised" in rules(report, "warning")


@pytest.mark.parametrize(("code", "value"), [("KZBS", "开放"), ("MJ", "公开"), ("TM", "别题")])
def test_a_fill_value_that_is_not_applied_is_reported(code, value, tmp_path):
    report, written = filled_with(tmp_path, closed_record(SD), **{code: value})
    assert written[code] != value
    assert fields(report, "settings.unapplied") == {code}


@pytest.mark.parametrize(
    ("to", "code", "value"), [("shaanxi", "KZBS", "控制"), ("shaanxi", "MJ", "机密"), (None, "KZBZ", "控制")]
)
def test_set_warns_when_it_asks_to_close_a_record_that_stays_open(to, code, value, tmp_path):
    report, (written,) = convert(tmp_path, SD, open_record(SD), to=to, set={code: value})
    assert written.get(code) != value
    assert fields(report, "access.left-open") == {code}


def test_every_name_of_a_mark_is_known_as_a_header_about_access():
    names = {heading.name for concept in MARKS for heading in vocabulary().concepts[concept].headings}
    names |= {code for table in FIELDS for code in codes(table)} & {"MJ", "KZBS", "KZBZ", "JMHK", "KFZT"}
    assert [name for name in names if not marks.header_about_access(name)] == []
