"""The workbooks that mulu writes, as other programs read them."""

import csv
import random
import zipfile

import openpyxl
import pytest
from openpyxl.utils.escape import unescape

import mulu
from formats.excel.workbooks import AS_SHOWN, Reading, needs_libreoffice, saved_by_libreoffice
from full_records import FULL, numbered
from helpers import read, rows_of, write
from mulu.formats.excel.write import XlsxWriter
from mulu.formats.layout import Layout, OutColumn

ZJ = "zhejiang/item2"
AWKWARD = ["_x0041_", "a_x005F_x0041_", "_x0041_x0042_", "<r>&amp;</r>", " a ", "=1+1", "007", "𠮷", "a\nb"]


def written(path, texts):
    layout = Layout((OutColumn("a"), OutColumn("b")), "a", "")
    writer = XlsxWriter(path, layout)
    try:
        writer.write(writer.encode(layout, [["x"] * len(texts), texts]))
        writer.finish()
    finally:
        writer.close()
    return path


def test_any_text_survives(tmp_path):
    chance = random.Random(1)
    pieces = ["_", "x0041", "x005F", "_x000D_", "\r", "\n", "\0", "\x01", " ", "&", "<", "]]>", "档", "\ufffe"]
    texts = AWKWARD + ["a" + "".join(chance.choices(pieces, k=5)) for _ in range(2000)]
    path = written(tmp_path / "a.xlsx", texts)
    assert [row[1] for row in Reading(path).rows[1:]] == texts
    assert [unescape(cell.value) for cell in openpyxl.load_workbook(path).active["B"][1:]] == texts


@needs_libreoffice
def test_libreoffice_shows_the_same_text(tmp_path):
    with saved_by_libreoffice(written(tmp_path / "a.xlsx", AWKWARD), AS_SHOWN).open(encoding="utf-8") as file:
        assert [row[1] for row in csv.reader(file)][1:] == AWKWARD


def test_a_text_that_no_cell_holds_is_refused(tmp_path):
    with pytest.raises(mulu.MuluError) as refused:
        written(tmp_path / "a.xlsx", ["a", "a" * 32_768])
    assert "row 3, column 2" in refused.value.render("en")


def test_any_number_of_workers_gives_the_same_bytes_and_no_gap_for_a_refused_record(tmp_path):
    records = numbered(2500)
    source = write(tmp_path / "a.csv", ZJ, [*records[:1200], records[1200] | {"ZTM": ""}, *records[1201:]])
    for jobs in (1, 2):
        mulu.convert(source, tmp_path / f"{jobs}.xlsx", jobs=jobs, to="zhejiang", rejects=tmp_path / f"{jobs}.csv")
    assert (tmp_path / "1.xlsx").read_bytes() == (tmp_path / "2.xlsx").read_bytes()
    assert read(tmp_path / "2.xlsx") == records[:1200] + records[1201:]
    book = openpyxl.load_workbook(tmp_path / "2.xlsx", read_only=True)
    assert book.active.max_row == 2500
    book.close()


def test_a_sheet_past_the_limit_of_a_plain_zip(tmp_path, monkeypatch):
    monkeypatch.setattr(zipfile, "ZIP64_LIMIT", 50_000)
    assert len(Reading(written(tmp_path / "a.xlsx", ["a"] * 1000)).rows) == 1001


def marked(folder):
    source = write(folder / "a.csv", ZJ, [FULL[ZJ] | {"ZTM": "", "FZ": "_x0041_x0042_"}])
    return mulu.validate(source, report=folder / "marked.xlsx", lang="zh")


def test_the_marked_workbook_names_a_rule_by_its_title_and_then_its_id(tmp_path):
    file = marked(tmp_path).files[0]
    row = openpyxl.load_workbook(tmp_path / "marked.xlsx").worksheets[1][3]
    rule = file.findings[0].rule
    assert [cell.value for cell in row[4:6]] == [file.titles[rule].zh, rule]
    assert row[3].hyperlink.location == "'a'!G2"


def test_the_marked_workbook_is_the_same_input_again(tmp_path):
    before = marked(tmp_path)
    assert mulu.read(tmp_path / "marked.xlsx").records == mulu.read(tmp_path / "a.csv").records
    assert mulu.validate(tmp_path / "marked.xlsx", lang="zh").findings == before.findings


@pytest.mark.parametrize("how", ["comment", "stray", "merge", "title"])
def test_the_marked_workbook_does_not_open_a_closed_record(how, tmp_path):
    table = "shandong/item2"
    header, row = rows_of(table, [FULL[table] | {"KZBZ": "", "MJ": "", "BMQX": ""}])
    book = openpyxl.Workbook()
    for cells in [["机密" if how == "title" else "目录"], header, [*row, None, "控制" if how == "stray" else None]]:
        book.active.append(cells)
    mark = header.index("KZBZ") + 1
    if how == "comment":
        book.active.cell(3, mark).comment = openpyxl.comments.Comment("不开放", "某")
    if how == "merge":
        book.active.merge_cells(start_row=3, end_row=3, start_column=mark - 1, end_column=mark)
    book.save(tmp_path / "a.xlsx")
    mulu.validate(tmp_path / "a.xlsx", report=tmp_path / "marked.xlsx")
    assert [each["KZBS"] for each in mulu.read(tmp_path / "marked.xlsx", to="shaanxi")] == ["控制"]


@needs_libreoffice
def test_libreoffice_opens_the_marked_workbook_with_its_comments(tmp_path):
    message = marked(tmp_path).findings[0].message
    saved = saved_by_libreoffice(tmp_path / "marked.xlsx", "xlsx")
    assert openpyxl.load_workbook(saved).worksheets[0]["G2"].comment.text == f"mulu: {message}"


def test_a_marked_sheet_does_not_take_the_name_that_excel_reserves(tmp_path):
    mulu.validate(write(tmp_path / "History.csv", "zhejiang/item2", numbered(1)), report=tmp_path / "marked.xlsx")
    assert openpyxl.load_workbook(tmp_path / "marked.xlsx").sheetnames[0] == "History 2"


def test_a_cell_too_long_to_mark_asks_for_another_report(tmp_path):
    path = write(tmp_path / "a.csv", "zhejiang/item2", [numbered(1)[0] | {"FZ": "长" * 40_000}])
    with pytest.raises(mulu.MuluError, match="report in HTML"):
        mulu.validate(path, report=tmp_path / "marked.xlsx", lang="en")
