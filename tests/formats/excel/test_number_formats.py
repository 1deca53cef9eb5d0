"""A cell is read as its number format shows it."""

import csv
import datetime
import random
from xml.sax.saxutils import quoteattr

import pytest
import xlsxwriter

from formats.excel.workbooks import (
    AS_SHOWN,
    Reading,
    biff,
    cell,
    compound,
    formatted,
    needs_libreoffice,
    record,
    repacked,
    saved_by_libreoffice,
    wide,
)
from mulu.formats.excel.shown import number_shown, text_shown

JUNE_12, JUNE_1, JANUARY_1 = 35958, 35947, 35796  # of 1998
HIDDEN, INVISIBLE, UNKNOWN = "cell.hidden", "cell.invisible", "cell.format"
CASES = [
    (4, '"示水[1998]"0"号"', "示水[1998]4号", None),
    (25, '0"年"', "25年", None),
    (25, "0\\年", "25年", None),
    (3, 'General"号"', "3号", None),
    (3, 'G/通用格式"号"', "3号", None),
    (19980612, "0000\\/00\\/00", "1998/06/12", None),
    (7, "0.00", "7.00", None),
    (7, "0_ ", "7", None),
    (0.00001, "General", "0.00001", None),
    (2, '[=1]"开放";[=2]"控制";General', "控制", None),
    (1998, "[DBNum1][$-804]General", "一千九百九十八", None),
    (10203, "[DBNum2][$-804]General", "壹万零贰佰零叁", None),
    (2008, '[DBNum1][$-804]0"年"', "二〇〇八年", None),
    ("水利局", '"示例省"@', "示例省水利局", None),
    ("甲", '0;0;0;"《"@"》"', "《甲》", None),
    ("甲", '0"年"', "甲", None),
    (5, '"第"@', "5", None),
    (JUNE_12, "m/d/yy", "1998-06-12", None),
    (JUNE_12, "[$-F800]dddd\\,\\ mmmm\\ dd\\,\\ yyyy", "1998-06-12", None),
    (JUNE_12, '"约"yyyy"年"m"月"d"日"', "约1998年6月12日", None),
    (JUNE_1, 'yyyy"年"m"月"', "1998-06", None),
    (JANUARY_1, 'yyyy"年"', "1998年", None),
    (0.75, '上午/下午h"时"mm"分"', "下午6时00分", None),
    (-4, '[=1]"是";[=0]"否";0', "-4", None),
    (1.5, "[h]:mm", "36:00", None),
    (JUNE_12, 'yyyy"年"', "1998年", HIDDEN),
    (JUNE_12, "yyyy-mm", "1998-06", HIDDEN),
    (JUNE_12, 'm"月"d"日"', "6月12日", HIDDEN),
    (JUNE_12 + 0.5, "yyyy-mm-dd", "1998-06-12", HIDDEN),
    (JUNE_12 + 0.5, "h:mm", "12:00", HIDDEN),
    (1.25, "0.0", "1.3", HIDDEN),
    (1234, "0,", "1", HIDDEN),
    (123456789012, "0.00E+00", "1.23E+11", HIDDEN),
    (-3, "0;[Red]0", "3", HIDDEN),
    (40, '[>30]"永久";0', "永久", HIDDEN),
    (0, "0;-0;", "", HIDDEN),
    (3, ";;;", "3", INVISIBLE),
    ("控制", ";;;", "控制", INVISIBLE),
    ("控制", ';;;"开放"', "控制", INVISIBLE),
    (JUNE_12, '[$-411]ggge"年"m"月"d"日"', "1998-06-12", UNKNOWN),
    (JUNE_12, "[$-130000]yyyy-m-d", "1998-06-12", UNKNOWN),
    (JUNE_12, "e-mm-dd", "1998-06-12", UNKNOWN),
    (7, "[NatNum1]000", "7", UNKNOWN),
    (60, "yyyy-mm-dd", "60", UNKNOWN),
]
NUMBERS = [0, 1, 7, 12.5, 0.25, 999.996, 1234567, -4, -1234.5]
NUMBER_CODES = [
    *"0 0.00 000000 #,##0 #,##0.00 #.## 0.0# 0% 0.00% 0.00E+00 ##0.0E+0 0.0,, 000-0000 00\\.00 #,###".split(),
    *("# ?/?", "# ??/??", "?/8", "# ?/4", '"J"000', '0"件"', '0.0"万"', '"第"General"卷"', "0_);(0)", "[Red]0.0"),
    *('0;"负"0;"无"', "#,##0.00;(#,##0.00)", '[>100]"多"0;[<0]"欠"0;0.0', "[$¥-804]#,##0.00"),
    *('[<=9999]0000;0"号"', '_ * #,##0_ ;_ * \\-#,##0_ ;_ * "-"_ ;_ @_ ', '0"."0"."0'),
]
DAYS = [JUNE_12, JANUARY_1 + 0.75, 45291.5211805556]
DATE_CODES = [
    *"yyyy yy yyyymmdd yyyymm m/d mm-dd d-mmm mmmm ddd dddd h:mm hh:mm:ss mm:ss mm:ss.0 [h]:mm:ss [mm]:ss".split(),
    *(
        'yyyy"年度"',
        'm"月"d"日"',
        "h:mm AM/PM",
        'h"时"mm"分"',
        "[$-804]aaaa",
        '"于"yyyy"年"m"月"d"日"',
        "[$-409]d mmmm",
    ),
    *('[DBNum1][$-804]yyyy"年"', '[DBNum1][$-804]m"月"d"日"'),
]
MANY = [
    *((number, code) for code in NUMBER_CODES for number in NUMBERS),
    *((day, code) for code in DATE_CODES for day in DAYS),
    *((number, f"[DBNum{n}][$-804]General") for n in (1, 2) for number in (5, 21, 105, 1998, 20030)),
    *(("甲", code) for code in ("@", '"省"@', '@"厅"', "@@", '0;0;0;"["@"]"', "0.00")),
]


@pytest.mark.parametrize("name", ["a.xlsx", "a.xls"])
def test_a_cell_is_read_as_shown_with_a_finding_for_what_is_not(name, tmp_path):
    reading = Reading(formatted(tmp_path / name, [case[:2] for case in CASES]))
    assert ["".join(row[1:]) for row in reading.rows] == [text for _, _, text, _ in CASES]
    expected = {line: rule for line, (*_, rule) in enumerate(CASES, 1) if rule}
    assert {line: rule for line, _, rule, _ in reading.faults} == expected


def test_xml_spreadsheet_is_read_as_shown_too(tmp_path):
    styles = "".join(
        f'<Style ss:ID="s{n}"><NumberFormat ss:Format={quoteattr(code)}/></Style>'
        for n, (_, code, *_) in enumerate(CASES)
    )
    rows = "".join(
        f'<Row><Cell><Data ss:Type="Number">{n}</Data></Cell><Cell ss:StyleID="s{n}">'
        f'<Data ss:Type="{"String" if isinstance(value, str) else "Number"}">{value}</Data></Cell></Row>'
        for n, (value, *_) in enumerate(CASES)
    )
    namespace = "urn:schemas-microsoft-com:office:spreadsheet"
    (tmp_path / "a.xml").write_text(
        f'<Workbook xmlns="{namespace}" xmlns:ss="{namespace}"><Styles>{styles}</Styles>'
        f'<Worksheet ss:Name="a"><Table>{rows}</Table></Worksheet></Workbook>',
        "utf-8",
    )
    reading = Reading(tmp_path / "a.xml")
    assert ["".join(row[1:]) for row in reading.rows] == [text for _, _, text, _ in CASES]
    assert [rule for _, _, rule, _ in reading.faults] == [rule for *_, rule in CASES if rule]


@needs_libreoffice
def test_many_formats_are_rendered_as_libreoffice_renders_them(tmp_path):
    path = formatted(tmp_path / "a.xlsx", MANY)
    with saved_by_libreoffice(path, AS_SHOWN).open(encoding="utf-8", newline="") as file:
        theirs = [" ".join(row[1].split()) for row in csv.reader(file)]
    reading = Reading(path)
    ours = [" ".join("".join(row[1:]).split()) for row in reading.rows]
    invisible = {MANY[line - 1] for line, _, rule, _ in reading.faults if rule == INVISIBLE}
    differing = {case: (one, other) for case, one, other in zip(MANY, ours, theirs, strict=True) if one != other}
    assert differing.keys() == invisible, differing


def test_a_finding_says_what_the_cell_holds():
    assert "1998-06-12" in number_shown(JUNE_12, 'm"月"d"日"').fault.reason.render("zh")


@pytest.mark.parametrize(("number", "text"), [(31, "1998-06-12"), (57, "1998-06"), (58, "6月12日"), (3, "35,958")])
def test_a_built_in_id_has_its_chinese_meaning(number, text, tmp_path):
    assert Reading(formatted(tmp_path / "a.xlsx", [(JUNE_12, number)])).rows == [["0", text]]


def test_the_files_own_format_wins_over_a_built_in_id(tmp_path):
    own = b'<numFmts><numFmt numFmtId="57" formatCode="000000"/></numFmts><fonts'
    new = repacked(formatted(tmp_path / "a.xlsx", [(JUNE_12, 57)]), lambda n, data: (n, data.replace(b"<fonts", own)))
    assert Reading(new).rows == [["0", "035958"]]
    styles = record(0x41E, b"\x39\0" + wide("000000")) + record(0xE0, b"\0\0\x39\0" + bytes(16))
    old = compound(tmp_path / "a.xls", biff(cell(0x27E, 0, 0, (JUNE_12 << 2 | 2).to_bytes(4, "little")), styles))
    assert Reading(old).rows == [["035958"]]


def test_days_before_march_1900_and_of_a_1904_workbook(tmp_path):
    assert number_shown(59, "yyyy-mm-dd").text == "1900-02-28"
    with xlsxwriter.Workbook(tmp_path / "a.xlsx", {"date_1904": True, "default_date_format": "yyyy"}) as book:
        book.add_worksheet().write(0, 0, datetime.date(1998, 1, 1))
    assert Reading(tmp_path / "a.xlsx").rows == [["1998"]]


def test_no_format_crashes_or_empties_a_cell_unnoticed():
    chance = random.Random(1)
    pieces = [*'0#?.,%/;@"\\_*[]ymdhs18 年', "E+", "General", "[h]", "[>5]", "[DBNum1]", "AM/PM", "[$-804]", "aaa"]
    for _ in range(4000):
        code = "".join(chance.choices(pieces, k=chance.randint(1, 9)))
        number = chance.choice([0.0, -1.5, 0.3, 7.0, 1e-300, 35958.7, 2958465.0, 9e14])
        for shown in (number_shown(number, code), text_shown("甲", code)):
            assert shown.text or shown.fault, (code, number)
