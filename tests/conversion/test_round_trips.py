import random

import dbf
import openpyxl
import pytest
import xlrd
import xmlschema
from dbfread import DBF

import mulu
from full_records import FULL, full, numbered
from generated import generate
from helpers import (
    ROOT,
    convert,
    dbf_columns,
    fields,
    filled,
    needs_xmllint,
    read,
    rules,
    write,
    xmllint_accepts,
    xsd_of,
)
from mulu.formats.excel.write import XlsWriter
from prescribed import TABLES, codes

ITEM = "zhejiang/item2"


@pytest.mark.parametrize("table", TABLES)
def test_generated_records_pass_through_every_container_unchanged(table, tmp_path):
    records = generate(table, random.Random(table), 25)
    path = write(tmp_path / "0.dbf", table, records)
    for name in ("1.xml", "2.xlsx", "3.xls", "4.csv", "5.dbf"):
        report = mulu.convert(path, tmp_path / name)
        assert report.valid
        assert report.files[0].table == table
        assert not {rule for rule in rules(report) if rule.startswith(("repair.", "loss.", "fill."))}
        path = tmp_path / name
    assert read(tmp_path / "1.xml") == read(tmp_path / "2.xlsx") == read(path) == records
    assert [(field.name, field.type, field.length) for field in DBF(path).fields] == dbf_columns(table)
    xmlschema.XMLSchema10(xsd_of(table)).validate(tmp_path / "1.xml")


@needs_xmllint
@pytest.mark.parametrize("table", TABLES)
def test_each_table_goes_to_core_and_back_unchanged(table, tmp_path):
    records = [*generate(table, random.Random(table), 12)]
    assert mulu.convert(write(tmp_path / "a.csv", table, records), tmp_path / "core.xml", to="core").valid
    report = mulu.convert(tmp_path / "core.xml", tmp_path / "b.xml", to=table)
    assert read(tmp_path / "b.xml") == records
    assert not {rule for rule in rules(report) if rule.startswith(("loss.", "fill."))}
    assert xmllint_accepts(ROOT / "xsd" / "core.xsd", tmp_path / "core.xml")
    assert xmllint_accepts(xsd_of(table), tmp_path / "b.xml")


@pytest.mark.parametrize("table", TABLES)
def test_a_table_can_be_rebuilt_from_the_meaning_in_core_alone(table, tmp_path):
    mulu.convert(write(tmp_path / "a.csv", table, [FULL[table]]), tmp_path / "core.xml", to="core")
    core = (tmp_path / "core.xml").read_text("utf-8")
    (tmp_path / "core.xml").write_text(core.replace(f' source="{table}"', ""), "utf-8")
    mulu.convert(tmp_path / "core.xml", tmp_path / "b.csv", to=table)
    respelled = {"ZTC": "水利;堤防"} if table.startswith(("shaanxi", "beijing")) and "ZTC" in FULL[table] else {}
    assert read(tmp_path / "b.csv") == [FULL[table] | respelled]


def test_an_edit_to_core_beats_the_spelling_that_it_keeps(tmp_path):
    table = "shandong/item2"
    mulu.convert(write(tmp_path / "a.csv", table, [full(table, KZBZ="")]), tmp_path / "core.xml", to="core")
    core = (tmp_path / "core.xml").read_text("utf-8")
    (tmp_path / "core.xml").write_text(core.replace(">open<", ">closed<").replace('day="12"', 'day="3"'), "utf-8")
    mulu.convert(tmp_path / "core.xml", tmp_path / "b.csv")
    assert read(tmp_path / "b.csv") == [full(table, KZBZ="控制", SJ="19980603")]


def test_core_that_breaks_its_schema_is_refused(tmp_path):
    mulu.convert(write(tmp_path / "a.csv", ITEM, numbered(2)), tmp_path / "core.xml", to="core")
    core = (tmp_path / "core.xml").read_text("utf-8")
    (tmp_path / "core.xml").write_text(core.replace(">internal<", ">lax<", 1), "utf-8")
    report = mulu.convert(tmp_path / "core.xml", tmp_path / "b.csv", to="shaanxi", rejects=tmp_path / "bad.xml")
    assert [(each.rule, each.record) for each in report.findings if each.severity == "error"] == [("record.schema", 1)]
    assert [each["JH"] for each in read(tmp_path / "b.csv")] == ["2"]
    assert ">lax<" in (tmp_path / "bad.xml").read_text("utf-8")


@pytest.mark.parametrize("name", ["a.dbf", "a.xml", "a.csv", "a.xlsx", "a.xls"])
@pytest.mark.parametrize("to", [None, "shandong", "core"])
def test_a_catalogue_with_no_records_converts(name, to, tmp_path):
    mulu.write([], tmp_path / name, ITEM)
    assert mulu.convert(tmp_path / name, tmp_path / "b.xml", to=to).findings == []
    assert read(tmp_path / "b.xml") == []


def test_wt_stays_wt(tmp_path):
    columns = ["WT" if code == "ZZJG" else code for code in codes(ITEM)]
    source = filled(full(ITEM, ZZJG="", WT="办公室"))
    path = write(tmp_path / "0.csv", ITEM, [source], columns)
    for name, to in (("1.xml", None), ("2.xml", "core"), ("3.dbf", "zhejiang")):
        mulu.convert(path, tmp_path / name, to=to)
        path = tmp_path / name
    assert read(path) == [source]
    assert DBF(path).field_names == columns


def test_a_dbf_is_dbase_3_in_gbk_with_an_end_mark(tmp_path):
    report, _ = convert(tmp_path, ITEM, full(ITEM, ZTM="林𠮷"), out="a.dbf")
    data = (tmp_path / "a.dbf").read_bytes()
    assert (data[0], data[29], data[-1]) == (0x03, 0x7A, 0x1A)
    assert "林𠮷".encode("gb18030") in data
    assert fields(report, "dbf.rare-character") == {"ZTM"}


def test_a_350_character_field_is_a_memo_only_where_a_value_needs_it(tmp_path):
    table = "shaanxi/item2"
    records = [full(table, DH="1", TM="长" * 127), full(table, DH="2", TM="长" * 350)]
    convert(tmp_path, table, records[0], out="a.dbf")
    assert not (tmp_path / "a.fpt").exists()
    report, written = convert(tmp_path, table, *records, out="a.dbf")
    assert (report.findings, written) == ([], records)
    assert (tmp_path / "a.dbf").read_bytes()[0] == 0xF5
    assert [field.name for field in DBF(tmp_path / "a.dbf").fields if field.type == "M"] == ["TM"]
    with dbf.Table(str(tmp_path / "a.dbf")) as other_reader:
        assert other_reader[1].tm == "长" * 350
    assert mulu.validate(tmp_path / "a.dbf").findings == []


def test_a_workbook_has_text_cells_text_columns_and_a_frozen_header(tmp_path):
    awkward = full(ITEM, ZTM="=1+1", FZ="<r>a</r>", FJ=" x000D ")
    convert(tmp_path, ITEM, awkward | {"FJ": "_x000D_"}, out="a.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "a.xlsx").active
    assert {(cell.data_type, cell.number_format) for row in sheet for cell in row} == {("s", "@")}
    assert (sheet.freeze_panes, sheet.column_dimensions["A"].number_format) == ("A2", "@")
    assert sheet.column_dimensions["A"].width >= 20
    assert mulu.read(tmp_path / "a.xlsx")[0] == awkward | {"FJ": "_x000D_"}


def test_an_xls_keeps_rare_characters_wherever_its_string_table_is_cut(tmp_path):
    records = [each | {"ZTM": f"{'𠮷' * 60}{n}"} for n, each in enumerate(numbered(200))]
    mulu.write(records, tmp_path / "a.xls", ITEM)
    sheet = xlrd.open_workbook(tmp_path / "a.xls", formatting_info=True).sheet_by_index(0)
    assert sheet.col_values(6, 1) == [each["ZTM"] for each in records]
    assert (sheet.panes_are_frozen, sheet.horz_split_pos) == (1, 1)


def test_past_the_row_limit_there_is_an_error_and_no_file(tmp_path, monkeypatch):
    assert XlsWriter.row_limit == 2**16 - 1
    monkeypatch.setattr(XlsWriter, "row_limit", 2)
    with pytest.raises(mulu.MuluError, match="at most 2 records"):
        convert(tmp_path, ITEM, *numbered(3), out="a.xls")
    assert [file.name for file in tmp_path.iterdir()] == ["in.csv"]


@pytest.mark.parametrize("title", ["=1+1", "+1", "-1", "@A1", "'=1", "''=1", "'甲", '="007"', "甲\n乙", '甲"乙",丙'])
def test_csv_keeps_a_formula_as_text_and_reads_it_back(title, tmp_path):
    mulu.write([FULL[ITEM] | {"ZTM": title}], tmp_path / "a.csv", ITEM)
    assert (tmp_path / "a.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert read(tmp_path / "a.csv")[0]["ZTM"][0] not in "=+-@"
    assert mulu.read(tmp_path / "a.csv")[0]["ZTM"] == title
