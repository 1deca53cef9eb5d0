"""Workbooks, text and XML as people save them."""

import datetime
import gzip
import io
import os
import subprocess
import zipfile

import openpyxl
import pytest
import xlsxwriter
import xlwt

import mulu
from full_records import FULL, numbered
from helpers import (
    MULU,
    fields,
    read,
    rows_of,
    rules,
    run,
    run_json,
    write,
    write_as_excel_does,
    write_rows,
    write_workbook,
)
from mulu.formats.excel.xlsx_rows import XlsxChunk
from mulu.intake import profile_xml
from prescribed import TABLES, codes

ZJ = "zhejiang/item2"
RECORDS = [
    each | {"ZTM": title}
    for each, title in zip(numbered(3), ("关于堤防的通知", "王喆与林𠮷", "東湖<试点>&报告"), strict=True)
]
HEADER, *BODY = ROWS = rows_of(ZJ, RECORDS)
LABELS = """档案号 全宗号 年度 保管期限 机构 件号 文件题名 责任者 文号 成文日期 页数 密级 附件 稿本 盒号 分类号
    关键词 主题词 载体数量 载体规格 备注 人名 全文标识""".split()
BY_NAME = {table.name: table for table in mulu.tables()}


def records_in(path, **options):
    output = path.with_name("out.xml")
    report = mulu.convert(path, output, **options)
    assert not rules(report, "error", "warning")
    return read(output)


def refusal(path, *flags):
    result = run("convert", path, "-o", path.with_name("out.xml"), *flags)
    assert result.exit_code == 2
    assert str(path) in result.stderr
    return result.stderr


@pytest.mark.parametrize("table", TABLES)
def test_every_table_is_recognised_by_its_chinese_names_in_any_order(table, tmp_path):
    layout = BY_NAME[table].layout()[::-1]
    path = write_rows(
        tmp_path / "a.csv", [[each.label.zh for each in layout], [FULL[table][each.code] for each in layout]]
    )
    assert (mulu.read(path).table, mulu.read(path).records) == (table, [FULL[table]])


LAYOUTS = {
    "synonyms": [LABELS, *BODY],
    "padded": [["  ".join(label) + "*" for label in LABELS], *BODY],
    "hinted": [[f"{label}（必输）" for label in LABELS], *BODY],
    "label and code in a cell": [[f"{label}\n({code})" for label, code in zip(LABELS, HEADER, strict=True)], *BODY],
    "lower case": [[code.lower() for code in HEADER], *BODY],
    "labels over codes": [LABELS, HEADER, *BODY],
    "codes over labels": [HEADER, LABELS, *BODY],
    "titles": [["归档文件目录"], ["全宗号", "J017", "", "年度", "1998"], [], LABELS, *BODY],
    "printed pages": [
        ["目录"],
        LABELS,
        BODY[0],
        ["第1页 共2页"],
        ["目录"],
        LABELS,
        *BODY[1:],
        ["合计", "3"],
        ["制表人：赵某"],
    ],
    "empty rows": [[], HEADER, BODY[0], [], [" "] * 23, *BODY[1:], [""] * 23],
    "numbered rows": [["序号", *LABELS], *([str(n), *row] for n, row in enumerate(BODY, 1)), ["4", *[""] * 23]],
    "a total": [*ROWS, ["合计", *"1234567", *[""] * 15]],
    "empty margin": [["", *row, ""] for row in ROWS],
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_a_sheet_as_people_lay_it_out(name, tmp_path):
    assert records_in(write_workbook(tmp_path / "a.xlsx", 说明=[["每行一件"]], 目录=LAYOUTS[name])) == RECORDS
    assert records_in(write_rows(tmp_path / "a.csv", LAYOUTS[name])) == RECORDS


def test_a_finding_has_its_record_and_the_row_that_a_person_sees(tmp_path):
    rows = [["目录"], [], HEADER, BODY[0], [], rows_of(ZJ, [RECORDS[1] | {"ZTM": "", "ND": "98"}])[1]]
    findings = mulu.validate(write_workbook(tmp_path / "a.xlsx", a=rows)).findings
    assert {
        (each.record, each.row, each.field, each.clause) for each in findings if each.rule.startswith("field.")
    } == {(2, 6, "ZTM", "3.3.2.1"), (2, 6, "ND", "3.3.2.4")}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "gb18030"])
@pytest.mark.parametrize(
    "dialect",
    [
        {},
        {"delimiter": ";"},
        {"delimiter": "\t", "lineterminator": "\n"},
        {"delimiter": "|", "quoting": 1, "lineterminator": "\r"},
    ],
)
def test_text_in_any_encoding_and_dialect(encoding, dialect, tmp_path):
    assert records_in(write_rows(tmp_path / "a.txt", [LABELS, *BODY], encoding, **dialect)) == RECORDS


@pytest.mark.parametrize("encoding", ["utf-8", "gbk"])
@pytest.mark.parametrize("word", ["目录", "联通", "通知"])
def test_one_chinese_word_far_into_a_file_settles_its_encoding(word, encoding, tmp_path):
    path = write_rows(tmp_path / "a.csv", [["a", "b"], *[["x" * 500, "y"]] * 600, [word, "z"]], encoding)
    assert run_json("inspect", path, "--rows", 1000)[1]["rows"][-1] == [word, "z"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("關於公路養護經費的通知", "big5"),
        ("Größe und Café", "cp1252"),
        ("архивный документ", "cp1251"),
        ("公文書の目録について", "shift_jis"),
    ],
)
def test_another_encoding_is_read_rightly_or_asked_for(text, encoding, tmp_path):
    path = write_rows(tmp_path / "a.csv", [["a", "b"], [text, "1"]], encoding)
    if encoding == "big5":
        assert run_json("inspect", path)[1]["rows"] == [[text, "1"]]
    else:
        assert "--encoding" in run("inspect", path).stderr
    assert run_json("inspect", path, "--encoding", encoding)[1]["rows"] == [[text, "1"]]


@pytest.mark.parametrize("suffix", [".csv", ".xml"])
def test_utf8_that_holds_replacement_characters_is_still_utf8(suffix, tmp_path):
    path = write(tmp_path / f"a{suffix}", ZJ, [RECORDS[0] | {"ZTM": "\ufffd" * 200}])
    report = mulu.validate(path)
    assert report.files[0].records == 1
    assert [(each.field, each.severity) for each in report.findings if each.rule.startswith("cell.")] == [
        ("ZTM", "error")
    ]


def test_a_row_in_another_encoding_is_a_finding(tmp_path):
    path = write_rows(tmp_path / "a.csv", rows_of(ZJ, numbered(30)), "gbk")
    path.write_bytes(path.read_bytes().replace("第30件".encode("gbk"), "档案目录".encode()))
    assert [(each.rule, each.record) for each in mulu.validate(path).findings] == [("cell.mojibake", 30)]


def test_any_table_can_be_inspected_under_its_title(tmp_path):
    shown = run_json("inspect", write_rows(tmp_path / "a.csv", [["价目"], ["品", "价", "量"], ["茶", " ", "2"]]))[1]
    assert (shown["table"], shown["columns"], shown["rows"]) == (None, ["品", "价", "量"], [["茶", "", "2"]])


@pytest.mark.skipif(not hasattr(os, "mkfifo"), reason="this system has no named pipes")
def test_a_pipe_is_refused_and_not_waited_for(tmp_path):
    os.mkfifo(tmp_path / "a.csv")
    result = subprocess.run([*MULU, "validate", tmp_path / "a.csv", "--lang", "en"], capture_output=True, timeout=120)
    assert (result.returncode, b"pipe" in result.stderr.rpartition(b"a.csv")[2]) == (2, True)


def test_one_long_text_in_many_cells_is_refused(tmp_path):
    path = write_as_excel_does(tmp_path / "a.xlsx", [HEADER, *[["a" * 30_000] * 23] * 80])
    assert "in a thousand records" in refusal(path)


def test_quotes_in_text(tmp_path):
    path = tmp_path / "a.csv"
    path.write_text('sep=;\na;b\n"三讲"教育;="007"\n"甲\n乙";2\n', "utf-8", newline="")
    assert run_json("inspect", path)[1]["rows"] == [['"三讲"教育', "007"], ["甲\n乙", "2"]]
    path.write_text('a,b\n1,2\n"甲,3\n4,5\n', "utf-8")
    assert "line 3" in refusal(path)


CELLS = [
    (7, "0000", "0007"),
    (17, '"J"000', "J017"),
    (19980612, "General", "19980612"),
    (1234, "#,##0.00", "1,234.00"),
    (1.1, "0.00", "1.10"),
    (0.1 + 0.2, "General", "0.3"),
    (990101197001010017, "0", "9.90101197001010E+17"),
    (35958, "yyyy-mm-dd", "1998-06-12"),
    (35958, 'yyyy"年"m"月"d"日"', "1998-06-12"),
    (35958, "yyyymmdd", "19980612"),
    (35947, "yyyy-mm", "1998-06"),
    (35958.5, "m/d/yy h:mm", "1998-06-12 12:00:00"),
    (19980612, "yyyy-mm-dd", "19980612"),
    (0.5, "h:mm:ss", "12:00:00"),
    (True, "General", "TRUE"),
]


def test_cells_are_read_as_their_format_shows_them(tmp_path):
    old = xlwt.Workbook()
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as new:
        for sheet, style in (
            (old.add_sheet("a"), lambda code: xlwt.easyxf(num_format_str=code)),
            (new.add_worksheet(), lambda code: new.add_format({"num_format": code})),
        ):
            for row, (value, code, _) in enumerate([("value", "@", ""), *CELLS]):
                sheet.write(row, 0, value, style(code))
    old.save(tmp_path / "a.xls")
    for name in ("a.xlsx", "a.xls"):
        shown = run_json("inspect", tmp_path / name, "--rows", 99)[1]
        assert (shown["rows"], shown["counts"]) == ([[text] for *_, text in CELLS], {"cell.precision": 1})


def test_dates_of_a_1904_workbook(tmp_path):
    book = openpyxl.Workbook()
    book.epoch = openpyxl.utils.datetime.CALENDAR_MAC_1904
    book.active.append(["a"])
    book.active.append([datetime.date(1998, 6, 12)])
    book.save(tmp_path / "a.xlsx")
    assert run_json("inspect", tmp_path / "a.xlsx")[1]["rows"] == [["1998-06-12"]]


def test_a_merged_cell_belongs_to_each_row_across_batches_and_a_far_space_is_nothing(tmp_path):
    records = numbered(1500)
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        for row, cells in enumerate(rows_of(ZJ, [each | {"ZRZ": ""} for each in records])):
            sheet.write_row(row, 0, cells)
        sheet.merge_range(1, 7, 1500, 7, "甲;乙")
        sheet.write_string(1048575, 16383, " ")
    assert records_in(tmp_path / "a.xlsx") == records


def test_the_shortcut_for_usual_xlsx_markup_reads_what_the_parser_reads(tmp_path, monkeypatch):
    # On Windows, XlsxWriter puts a bare return before a line feed, which the shortcut leaves to the parser.
    escaped = "a&b\r\n_x0041_" if os.linesep == "\n" else "a&b\r_x0041_"
    rows = [[*row, n, n / 7, " ", escaped] for n, row in enumerate(rows_of(ZJ, numbered(900)))]
    taken = []
    plain = XlsxChunk.plain

    def compared(chunk):
        taken.append(block := plain(chunk))
        assert block == chunk.parsed()
        return block

    monkeypatch.setattr(XlsxChunk, "plain", compared)
    for inline in (False, True):
        with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"constant_memory": inline}) as book:
            sheet = book.add_worksheet()
            for row, cells in enumerate(rows):
                sheet.write_row(2 * row, 0, cells)
        taken.clear()
        assert len(mulu.read(tmp_path / "a.xlsx")) == 900
        assert taken


def test_markup_named_xls(tmp_path):
    escaped = [[cell.replace("&", "&amp;").replace("<", "&lt;") for cell in row] for row in ROWS]
    html = [[f"<td>\n <b>{cell}</b>&nbsp;</td>" for cell in row] for row in escaped]
    spreadsheet = [
        [f'<Cell ss:Index="{n}"><Data ss:Type="String">{cell}</Data></Cell>' for n, cell in enumerate(row, 1)]
        for row in escaped
    ]
    for cells, span, marked in ((html, "<td", '<td rowspan="3"'), (spreadsheet, "<Cell", '<Cell ss:MergeDown="2"')):
        cells[1][7], cells[2][7], cells[3][7] = cells[1][7].replace(span, marked), "", ""
    rows = "".join(f"<tr>{''.join(row)}</tr>" for row in html)
    (tmp_path / "a.xls").write_text(f'<html><meta charset="utf-8"><table>{rows}</table></html>', "gb18030")
    namespace = "urn:schemas-microsoft-com:office:spreadsheet"
    rows = "".join(f"<Row>{''.join(row)}</Row>" for row in spreadsheet)
    start = f'<?mso-application progid="Excel.Sheet"?><Workbook xmlns="{namespace}" xmlns:ss="{namespace}">'
    (tmp_path / "b.xls").write_text(
        f'{start}<Worksheet ss:Name="a"><Table>{rows}</Table></Worksheet></Workbook>', "utf-8"
    )
    assert (
        records_in(tmp_path / "a.xls")
        == records_in(tmp_path / "b.xls")
        == records_in(write_workbook(tmp_path / "c.et", a=ROWS))
        == RECORDS
    )


XML_SHAPES = {
    "elements": ("<目录>{}</目录>", "<文件>{}</文件>", "<{code}>{value}</{code}>"),
    "chinese names": ("<a><b><c>{}</c></b></a>", "<row>{}</row>", "<{label}><![CDATA[{raw}]]></{label}>"),
    "attributes": ('<r xmlns="urn:vendor" count="3">{}</r>', "<row {}/>", '{code}="{value}" '),
    "named fields": ("<table><made>1998</made>{}</table>", "<row>{}</row>", '<field name="{label}">{value}</field>'),
    "named values": (
        "<!DOCTYPE r SYSTEM 'missing.dtd'><r>{}</r>",
        "<row>{}</row>",
        '<f name="{code}" value="{value}"/>',
    ),
    "groups": ("<r>{}</r>", "<row><facts>{}</facts></row>", "<{code} type='C'>{value}</{code}>"),
}


@pytest.mark.parametrize("shape", XML_SHAPES)
@pytest.mark.parametrize("count", [1, 3])
def test_flat_xml_of_any_shape(shape, count, tmp_path):
    document, row, field = XML_SHAPES[shape]
    rows = [
        row.format(
            "".join(
                field.format(code=code, label=label, raw=raw, value=raw.replace("&", "&amp;").replace("<", "&lt;"))
                for code, label, raw in zip(HEADER, LABELS, cells, strict=True)
            )
        )
        for cells in BODY[-count:]
    ]
    (tmp_path / "a.xml").write_text(
        '<?xml version="1.0" encoding="GB2312"?>' + document.format("\n".join(rows)), "gb18030"
    )
    assert records_in(tmp_path / "a.xml") == RECORDS[-count:]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("", ""),
        ("<FZ>注</FZ>", "<FZ>a&amp;lt;&#x41;\r\n</FZ>"),
        ("<FZ>注</FZ>", "<FZ>a<!-- <record> -->b<![CDATA[<record>]]></FZ>"),
        ("<FZ>注</FZ>", "<FZ>\u3000</FZ>"),
        ("<MJ>内部</MJ>", "<MJ>\xa0</MJ>"),
        ("<MJ>内部</MJ>", "<MJ>内部 </MJ>"),
        ("<WJYS>8</WJYS>", "<WJYS>+8</WJYS>"),
        ("<ND>1998</ND>", ""),
        ("<ZZJG>办公室</ZZJG>", "<ZZJG>办公室</ZZJG><WT>水利</WT>"),
        ("<record>", "text<record>"),
        ("\n", "\r\n"),
    ],
)
def test_the_shortcut_for_usual_profile_xml_finds_what_the_parser_finds(old, new, tmp_path, monkeypatch):
    path = write(tmp_path / "a.xml", ZJ, numbered(300))
    path.write_bytes(path.read_bytes().replace(old.encode(), new.encode()))

    def never(*_):
        raise ValueError

    quick = mulu.validate(path, max_findings=0).to_dict(), mulu.read(path)
    monkeypatch.setattr(profile_xml, "plain_batch", never)
    assert (mulu.validate(path, max_findings=0).to_dict(), mulu.read(path)) == quick
    assert len(quick[1]) == 300


def test_lines_of_xml_are_right_far_into_a_file(tmp_path):
    path = write(tmp_path / "a.xml", ZJ, [*numbered(2800), *(each | {"MJ": "普通"} for each in numbered(400, 2801))])
    lines = [number for number, line in enumerate(path.read_text("utf-8").splitlines(), 1) if "普通" in line]
    assert lines[0] > 2**16
    assert [each.row for each in mulu.validate(path).findings] == lines


def test_several_catalogue_sheets(tmp_path):
    path = write_workbook(tmp_path / "a.xlsx", 文件=ROWS, 案卷=rows_of("zhejiang/volume", [FULL["zhejiang/volume"]]))
    assert [(file.sheet, file.table) for file in mulu.validate(path).files] == [
        ("文件", ZJ),
        ("案卷", "zhejiang/volume"),
    ]
    assert "--sheet" in refusal(path)
    assert records_in(path, sheet="文件") == records_in(path, sheet="1") == RECORDS


def test_two_columns_for_one_field_need_a_choice(tmp_path):
    path = write_rows(tmp_path / "a.csv", [["文件级档号", *LABELS], *([row[0], "别的", *row[1:]] for row in BODY)])
    assert "--column 文件级档号=DH" in refusal(path)
    report = mulu.convert(path, tmp_path / "b.csv", columns={"文件级档号": "DH"})
    assert (read(tmp_path / "b.csv"), fields(report, "loss.dropped")) == (RECORDS, {"档案号"})


def test_a_tie_lists_the_candidates(tmp_path):
    message = refusal(write_rows(tmp_path / "a.csv", [["档号", "题名", "责任者", "保管期限"], list("abcd")]))
    assert "--as" in message
    assert "shaanxi/item1, shaanxi/item2" in message


def test_a_missing_column_is_one_finding(tmp_path):
    path = write(tmp_path / "a.csv", ZJ, RECORDS, [code for code in codes(ZJ) if code not in ("ZTM", "MJ", "FZ")])
    assert [(each.rule, each.field, each.record) for each in mulu.validate(path).findings] == [
        ("column.missing", code, None) for code in ("ZTM", "MJ")
    ]


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


UNREADABLE = {
    "empty": ("a.csv", lambda: b"", "empty"),
    "zip": ("a.xlsx", lambda: zipped({"a.dbf": "x"}), "unpacked"),
    "gzip": ("a.dbf", lambda: gzip.compress(b"x"), "unpacked"),
    "rar": ("a.dbf", lambda: b"Rar!\x1a\x07\0", "unpacked"),
    "split": ("a.dbf.002", lambda: b"   x", "joined"),
    "encrypted": ("a.xlsx", lambda: b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "decrypted"),
    "pdf": ("a.xls", lambda: b"%PDF-1.7", "PDF"),
    "noise": ("a.dbf", lambda: bytes(range(250, -1, -1)) * 4, "no DBF"),
    "entity": ("a.xml", lambda: b'<!DOCTYPE r [<!ENTITY a "b">]><r><x><DH>&a;</DH></x></r>', "entity"),
    "entity in utf-16": ("a.xml", lambda: '<!DOCTYPE r [<!ENTITY a "b">]><r/>'.encode("utf-16"), "entity"),
    "deep": ("a.xml", lambda: b"<a>" * 99 + b"</a>" * 99, "32 levels"),
    "newer": ("a.xml", lambda: b'<item2 xmlns="urn:mulu:zhejiang:2"/>', "newer mulu"),
    "wide": ("a.csv", lambda: b"a," * 2000 + b"a", "1024 columns"),
    "long cell": ("a.csv", lambda: ",".join(HEADER).encode() + b"\n" + b"a" * 1_000_001, "1000000 characters"),
    "bomb": ("a.xlsx", lambda: zipped({"_rels/.rels": "", "a.xml": bytes(2**25)}), "unpacks"),
    "other table": ("a.csv", lambda: b"name,price\nx,1", "--column"),
}


@pytest.mark.parametrize("kind", UNREADABLE)
def test_what_cannot_be_read_is_refused_with_its_cause(kind, tmp_path):
    name, content, cause = UNREADABLE[kind]
    (tmp_path / name).write_bytes(content())
    assert cause in refusal(tmp_path / name)
