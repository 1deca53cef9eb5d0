"""Every kind of evidence, through every file that mulu writes and can read back. And what --clear can do about it."""

import openpyxl
import pytest
import xlsxwriter

import mulu
from helpers import read, write_rows

HEADER = ["档号", "题名", "责任者", "成文日期", "页数", "开放状态", "备注", "是否涉密"]
BAD_DATE = "2019-13-45"


def item(number, date="20190302", note="", secret=""):
    return [f"J042-WS·2019-Y-000{number}", f"第{number}号通知", "示例局", date, "2", "开放", note, secret]


def workbook(path, kind):
    """Two records that say open. The second has a bad date, and this kind of evidence speaks against it."""
    second = item(2, BAD_DATE, note={"remark": "涉及个人隐私"}.get(kind, ""), secret={"column": "是"}.get(kind, ""))
    rows = [["机密★10年" if kind == "heading" else "归档文件目录"], HEADER, item(1), second]
    rows += [["注：第2件不宜公开"]] if kind == "footer" else []
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet("不开放" if kind == "sheet name" else "目录")
        for line, row in enumerate(rows):
            sheet.write_row(line, 0, row)
        if kind == "page header":
            sheet.set_header("&C机密")
        elif kind == "comment":
            sheet.write_comment(3, 1, "此件涉密")
        elif kind == "stray cell":
            sheet.write(3, 10, "控制")
        elif kind == "cover":
            book.add_worksheet("封面").write(0, 0, "本目录仅供内部使用")
        elif kind == "struck mark":
            sheet.write(3, 5, "开放", book.add_format({"font_strikeout": True}))
    return path


KINDS = "heading, footer, page header, sheet name, cover, comment, stray cell, struck mark, remark, column".split(", ")
COPIES = [("report", "marked.xlsx"), *(("rejects", f"rejects.{each}") for each in ("xlsx", "csv"))]


def marks(source, folder, **options):
    """By item. The bad date is explained, as a correction would."""
    mulu.convert(source, folder / "out.csv", to="shaanxi/item2", map={"SJ": {BAD_DATE: "20190405"}}, **options)
    return {each["JH"]: each["KZBS"] for each in read(folder / "out.csv")}


@pytest.mark.parametrize("kind", [*KINDS, None])
def test_a_copy_closes_what_its_original_closed(kind, tmp_path):
    source, expected = workbook(tmp_path / "a.xlsx", kind), "控制" if kind else "开放"
    assert marks(source, tmp_path)["2"] == expected
    for option, name in COPIES:
        assert not mulu.convert(source, tmp_path / "x.dbf", to="shandong", **{option: tmp_path / name}).valid
        assert marks(tmp_path / name, tmp_path, set={"KZBS": "开放"})["2"] == expected, name


@pytest.mark.parametrize("kind", ["page header", "comment", "cover"])
def test_evidence_survives_a_second_marked_workbook_and_a_spreadsheets_save(kind, tmp_path):
    path = workbook(tmp_path / "a.xlsx", kind)
    for name in ("first.xlsx", "second.xlsx"):
        mulu.convert(path, tmp_path / "x.dbf", to="shandong", report=tmp_path / name)
        openpyxl.load_workbook(path := tmp_path / name).save(path)
    assert marks(path, tmp_path)["2"] == "控制"


def test_the_marked_workbook_keeps_the_users_rows_and_has_notes_on_the_faulty_alone(tmp_path):
    rows = [["归档文件目录"], [], ["序号", *HEADER], ["1", *item(1)], [], ["2", *item(2, BAD_DATE)], ["填表人：赵某"]]
    mulu.convert(write_rows(tmp_path / "a.csv", rows), tmp_path / "x.dbf", to="shandong", report=tmp_path / "r.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx").worksheets[0]
    written = [[cell or "" for cell in row] for row in sheet.iter_rows(values_only=True)]
    assert [row[:-1] for row in written] == [[*row, *[""] * (9 - len(row))] for row in rows]
    assert [line for line, row in enumerate(written, 1) if row[-1]] == [3, 6]
    assert sheet.auto_filter.ref == "A3:J7"


def test_each_doubtful_text_is_listed_once_and_one_answer_clears_it(tmp_path):
    notes = ["密封包装完好", "查阅须登记", "查阅须登记", "机密"]
    path = write_rows(tmp_path / "a.csv", [HEADER, *(item(n, note=note) for n, note in enumerate(notes, 1))])
    report = mulu.convert(path, tmp_path / "x.csv", to="shaanxi", lang="en")
    (doubt,) = [each for each in report.findings if each.rule == "access.doubt"]
    assert (doubt.value, doubt.row, doubt.hint) == ("查阅须登记", 3, "--clear 查阅须登记")
    assert "2 in all" in doubt.message
    assert "查阅须登记" in mulu.plan(path, to="shaanxi").text
    assert list(marks(path, tmp_path).values()) == ["开放", "控制", "控制", "控制"]
    assert list(marks(path, tmp_path, clear=["查阅须登记", "机密"]).values()) == ["开放", "开放", "开放", "控制"]


@pytest.mark.parametrize(("answer", "mark", "warned"), [("-", "控制", False), ("", "开放", True)])
def test_a_column_that_is_left_out_still_speaks_unless_it_is_said_to_be_no_mark(answer, mark, warned, tmp_path):
    path = write_rows(tmp_path / "a.csv", [HEADER, item(1, note="机密")])
    report = mulu.convert(path, tmp_path / "out.csv", to="shaanxi", columns={"备注": answer})
    (written,) = read(tmp_path / "out.csv")
    assert (written["KZBS"], "FZ" in written, "access.dismissed" in report.counts) == (mark, False, warned)


@pytest.mark.parametrize(("text", "first"), [("本表所列文件均不对外提供", "控制"), ("此件不对外提供", "开放")])
@pytest.mark.parametrize("write", ["write", "write_comment", "insert_textbox"])
def test_a_remark_on_one_row_speaks_for_all_if_it_says_so(write, text, first, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for line, row in enumerate([HEADER, item(1), item(2)]):
            sheet.write_row(line, 0, row)
        getattr(sheet, write)(2, 10, text, *[{"height": 10}] * (write == "insert_textbox"))
    assert marks(tmp_path / "a.xlsx", tmp_path) == {"1": first, "2": "控制"}


def test_a_files_name_closes_only_if_it_says_so_outright(tmp_path):
    rows = [HEADER, item(1)]
    assert marks(write_rows(tmp_path / "保密局目录.csv", rows), tmp_path) == {"1": "开放"}
    assert marks(path := write_rows(tmp_path / "不开放档案目录.csv", rows), tmp_path) == {"1": "控制"}
    assert marks(path, tmp_path, clear=["不开放档案目录"]) == {"1": "开放"}


@pytest.mark.parametrize(("line", "mark"), [("蓝色底纹的文件涉密", "控制"), ("二、业务类", "开放")])
def test_a_sentence_under_the_reference_codes_is_no_record(line, mark, tmp_path):
    assert marks(write_rows(tmp_path / "a.csv", [HEADER, item(1), [line], item(2)]), tmp_path) == {"1": mark, "2": mark}


def test_a_code_is_cleared_under_its_own_header_alone(tmp_path):
    path = write_rows(tmp_path / "a.csv", [[*HEADER, "敏感标识"], [*item(1), "2"], [*item(2, secret="2"), ""]])
    assert marks(path, tmp_path, clear=["敏感标识：2"]) == {"1": "开放", "2": "控制"}


@pytest.mark.parametrize("line", [0, 4, 9], ids=["above", "between", "below"])
@pytest.mark.parametrize("write", ["write_comment", "insert_textbox"])
def test_a_stamp_on_an_empty_row_closes_the_list(write, line, tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for at, row in ((2, HEADER), (3, item(1)), (5, item(2))):
            sheet.write_row(at, 0, row)
        getattr(sheet, write)(line, 3, "机密", {"height": 10})
    assert marks(tmp_path / "a.xlsx", tmp_path) == {"1": "控制", "2": "控制"}


@pytest.mark.parametrize("closed_first", [False, True])
def test_an_open_record_does_not_go_out_while_its_closed_twin_is_set_aside(closed_first, tmp_path):
    twins = [item(1, BAD_DATE, note="机密"), item(1)] if closed_first else [item(1), item(1, note="机密")]
    options = {"to": "shandong", "rejects": tmp_path / "rejects.csv", "lang": "en"}
    with pytest.raises(mulu.MuluError, match="has the same 档号 and is closed"):
        mulu.convert(write_rows(tmp_path / "a.csv", [HEADER, *twins]), tmp_path / "out.csv", **options)
    assert not (tmp_path / "out.csv").exists()
    mulu.convert(write_rows(tmp_path / "a.csv", [HEADER, item(1), item(1)]), tmp_path / "out.csv", **options)
    assert len(read(tmp_path / "out.csv")) == 1
