"""Marks in other words, under other headers and outside the records; and the look-alikes that are none."""

import pytest

import mulu
from helpers import convert, fields, read, rows_of, write_rows
from marked import closed_record, columns_with, open_record

SD = "shandong/item2"


def mark_from_rows(folder, rows, **options):
    mulu.convert(write_rows(folder / "a.csv", rows), folder / "b.csv", to="shaanxi", lang="en", **options)
    return read(folder / "b.csv")[0]["KZBS"]


def mark_with_column(folder, header, value):
    record = open_record(SD) | {header: value}
    return convert(folder, SD, record, columns=columns_with(SD, header), to="shaanxi")[1][0]["KZBS"]


@pytest.mark.parametrize(
    "note",
    [
        "秘密件",
        "机密文件",
        "秘密·5年",
        "机密-10年",
        "机密/控制",
        "秘密；控制",
        "不對外開放",
        "继续控制",
        "未解密",
        "保密",
        "机 密",
        "机密★1年6个月",
        "绝密（原件）",
        "原件;机密",
        "涉密不开放",
        "不开放(涉及个人隐私)",
        "涉及个人隐私，不开放",
        "建议控制",
        "永久控制",
        "禁止利用",
        "不同意开放",
        "此件涉密",
        "机密,2030年解密",
        "原件，控制",
        "原件，破损，不开放",
        "本件为机密",
        "涉及个人隐私不开放",
        "不开放至2030年",
    ],
)
def test_a_note_that_is_a_mark_or_has_one_as_a_clause_closes(note, tmp_path):
    assert mark_from_rows(tmp_path, rows_of(SD, [open_record(SD, FZ=note)])) == "控制"


@pytest.mark.parametrize(
    "note",
    [
        "内部控制",
        "机密（已解密）",
        "原件，附保密协议",
        "非涉密文件",
        "已同意开放",
        "负责文秘，档案，保密，信访等工作。",
        "原主题词:人口 控制 通知",
        "机密,2010年已解密",
    ],
)
def test_a_note_that_only_speaks_of_such_things_does_not(note, tmp_path):
    assert mark_from_rows(tmp_path, rows_of(SD, [open_record(SD, FZ=note)])) == "开放"


@pytest.mark.parametrize(
    ("title", "mark"),
    [
        ("机密★10年 示例通知", "控制"),
        ("（机密）示例通知", "控制"),
        ("示例通知【绝密】", "控制"),
        ("关于保守秘密的通知(试行)", "开放"),
    ],
)
def test_a_level_stamped_into_a_title_closes(title, mark, tmp_path):
    assert mark_from_rows(tmp_path, rows_of(SD, [open_record(SD, TM=title)])) == mark


@pytest.mark.parametrize(
    ("level", "term", "mark"), [("", "20年", "控制"), ("解密", "20年", "开放"), ("", "无", "开放")]
)
def test_a_term_of_secrecy_with_no_level_closes_in_an_own_layout(level, term, mark, tmp_path):
    header = ["档号", "责任者", "题名", "日期", "页数", "开放状态", "密级", "保密期限"]
    row = ["J017-WS·2011-Y-0001", "示例局", "示例通知", "20110304", "3", "开放", level, term]
    assert mark_from_rows(tmp_path, [header, row]) == mark


def test_a_ditto_repeats_the_mark_above_it_and_no_other(tmp_path):
    notes = ["不开放", "同上", "〃", "复印件", "同上"]
    records = [
        open_record(SD, DH=f"J017-1998-D30-BGS-000{n}", JH=f"000{n}", FZ=note) for n, note in enumerate(notes, 1)
    ]
    written = convert(tmp_path, SD, *records, to="shaanxi")[1]
    assert [each["KZBS"] for each in written] == ["控制", "控制", "控制", "开放", "开放"]


@pytest.mark.parametrize(("serial", "mark"), [("机密", "控制"), ("控制", "控制"), ("7", "开放")])
def test_a_mark_among_the_row_numbers_closes(serial, mark, tmp_path):
    assert mark_with_column(tmp_path, "序号", serial) == mark


@pytest.mark.parametrize(("code", "value"), [("TM", "秘密档案"), ("GJC", "国家秘密"), ("ZTC", "保密")])
def test_secrecy_as_a_records_subject_is_no_mark_in_its_table_or_in_core(code, value, tmp_path):
    assert mark_from_rows(tmp_path, rows_of(SD, [open_record(SD, **{code: value})])) == "开放"
    mulu.convert(tmp_path / "a.csv", tmp_path / "core.xml", to="core")
    mulu.convert(tmp_path / "core.xml", tmp_path / "c.csv", to="shaanxi")
    assert read(tmp_path / "c.csv")[0]["KZBS"] == "开放"


@pytest.mark.parametrize(
    ("header", "closing", "harmless"),
    [
        ("是否延期开放", "是", "否"),
        ("禁止公开", "是", "否"),
        ("是否非密", "否", "是"),
        ("是否不涉密", "否", "是"),
        ("可否利用", "否", "是"),
        ("是否对外", "否", "是"),
        ("是否内部", "是", "否"),
        ("KFBZ", "N", "Y"),
        ("定密依据", "某规定", "无"),
        ("开放审核意见", "不同意开放", "同意开放"),
        ("开放审核人", "控制", "李四"),
        ("保密员", "机密", "王五"),
        ("开放批次", "不开放", "第三批"),
        ("鉴定意见", "建议控制", "建议开放"),
        ("划控人", "控制", "王五"),
        ("开放形式", "部分开放", "全文开放"),
        ("开放日期", "20990101", "20200101"),
        ("解密时间", "待定", "2010.1.1"),
    ],
)
def test_a_header_decides_which_answer_closes(header, closing, harmless, tmp_path):
    assert mark_with_column(tmp_path, header, closing) == "控制"
    assert mark_with_column(tmp_path, header, harmless) == "开放"


@pytest.mark.parametrize(
    ("heading", "mark"),
    [
        ("示例局不开放档案目录", "控制"),
        ("示例局涉密文件目录", "控制"),
        ("2003年控制卷目录", "控制"),
        ("归档文件目录（机密）", "控制"),
        ("以下均为控制使用", "控制"),
        ("2011年密件登记表", "控制"),
        ("是否开放：否", "控制"),
        ("全宗号：J017  是否涉密：是", "控制"),
        ("是否涉密：否", "开放"),
        ("密级：  填表人：赵某", "开放"),
        ("控制标识：空白表示开放", "开放"),
        ("示例局非涉密文件目录", "开放"),
        ("本系统严禁存储涉密文件", "开放"),
        ("示例局质量控制文件目录", "开放"),
        ("示例局开放档案目录（非密）", "开放"),
    ],
)
def test_a_heading_can_close_its_list(heading, mark, tmp_path):
    assert mark_from_rows(tmp_path, [[heading], *rows_of(SD, [open_record(SD)])]) == mark


@pytest.mark.parametrize(
    "line",
    [
        "备注：机密",
        "注：以上均为控制使用",
        "密级：机密",
        "以下为不开放档案",
        "控制",
        "填表人：赵某 密级：机密",
        "说明：第2件涉密，不予开放。",
        "备注：第2件为机密件",
    ],
)
def test_a_mark_that_belongs_to_no_record_closes_them_all(line, tmp_path):
    assert mark_from_rows(tmp_path, [*rows_of(SD, [open_record(SD)]), [line]]) == "控制"
    assert "KZBZ" not in mulu.read(tmp_path / "a.csv")[0]
    assert not fields(mulu.validate(tmp_path / "a.csv"), "file.unreadable")


def test_the_marked_workbook_does_not_lose_a_mark_below_the_records(tmp_path):
    path = write_rows(tmp_path / "a.csv", [*rows_of(SD, [open_record(SD)]), ["备注：机密"]])
    mulu.validate(path, report=tmp_path / "marked.xlsx")
    mulu.convert(tmp_path / "marked.xlsx", tmp_path / "b.csv", to="shaanxi")
    assert read(tmp_path / "b.csv")[0]["KZBS"] == "控制"


@pytest.mark.parametrize(
    ("option", "name"), [("rejects", "bad.csv"), ("rejects", "bad.xlsx"), ("report", "marked.xlsx")]
)
@pytest.mark.parametrize(("heading", "mark"), [("不开放档案目录", "控制"), ("归档文件目录", "开放")])
def test_a_copy_with_no_column_for_access_keeps_what_its_heading_said(option, name, heading, mark, tmp_path):
    rows = [[heading], ["档号", "题名", "日期", "页数"], ["J017-WS·2011-Y-0001", "示例通知", "20110304", "3"]]
    opening = {"to": "shaanxi", "set": {"KZBS": "开放"}}
    first = mulu.convert(
        write_rows(tmp_path / "a.csv", rows), tmp_path / "b.csv", **opening, **{option: tmp_path / name}
    )
    assert fields(first, "field.required") == {"ZRZ"}
    mulu.convert(tmp_path / name, tmp_path / "c.csv", to="shaanxi", set={"KZBS": "开放", "ZRZ": "示例局"})
    assert read(tmp_path / "c.csv")[0]["KZBS"] == mark


@pytest.mark.parametrize("to", [None, "core"])
def test_a_mark_between_xml_records_stops_a_conversion(to, tmp_path):
    path = tmp_path / "a.xml"
    mulu.convert(write_rows(tmp_path / "a.csv", rows_of(SD, [open_record(SD)])), path, to=to)
    path.write_text(path.read_text("utf-8").replace("<record>", "<MJ>机密</MJ><record>"), "utf-8")
    with pytest.raises(mulu.MuluError, match='says "机密"'):
        mulu.convert(path, tmp_path / "b.csv", to="shaanxi", lang="en")


@pytest.mark.parametrize("footer", ["注：本目录不含涉密文件", "移交人：赵某 接收人：钱某", "保密审查人：孙某"])
def test_an_ordinary_footer_stops_nothing(footer, tmp_path):
    assert mark_from_rows(tmp_path, [*rows_of(SD, [open_record(SD)]), [footer]]) == "开放"


@pytest.mark.parametrize("disturb", [lambda row: row[::-1], lambda row: ["", *row]], ids=["reordered", "shifted"])
def test_a_second_list_with_other_columns_is_not_read_under_the_first_header(disturb, tmp_path):
    second = map(disturb, rows_of(SD, [closed_record(SD)]))
    with pytest.raises(mulu.MuluError, match="row 3 is a second header"):
        mark_from_rows(tmp_path, [*rows_of(SD, [open_record(SD)]), *second], rejects=tmp_path / "bad.csv")


def test_a_mark_that_fill_puts_into_a_note_closes(tmp_path):
    record = open_record(SD, FZ="")
    fill = write_rows(tmp_path / "fill.csv", [["DH", "FZ"], [record["DH"], "机密"]])
    report, (written,) = convert(tmp_path, SD, record, to="shaanxi", fill=fill)
    assert written["KZBS"] == "控制"
    assert fields(report, "access.caution") == {"FZ"}
