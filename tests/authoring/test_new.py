"""`profile new`, on tables of fields in the ways that standards print them. All are made up."""

import pytest

import mulu
from full_records import FULL
from helpers import convert, needs_xmllint, run, write_rows, write_workbook, xmllint_accepts

CODES = ["DH", "TM", "YS", "FZ"]
NAMES = ["档号", "题名", "页数", "附注"]
TYPES = ["字符型", "字符型", "数字型", "字符型"]
LENGTHS = [30, 200, 4, 100]
STARRED, UNSTARRED = ["档号 *", "题名*", "页数", "附注"], ["档号", "题 名", "页数＊", "附注 *"]


def printed(headers, *columns):
    return [headers, *map(list, zip(*columns, strict=True))]


def started(folder, **sheets):
    mulu.api.new_profile("hill", write_workbook(folder / "fields.xlsx", **sheets), folder / "hill")
    return mulu.api.look_up("hill", folder / "hill")


USUAL = ["字段名称", "字段名", "字段类型", "字段长度"]
LAYOUTS = {
    "serial numbers and 非空": [
        ["表 1 目录数据库结构"],
        *printed(
            ["序号", *USUAL, "是否非空", "备注"],
            "1234",
            STARRED,
            CODES,
            TYPES,
            LENGTHS,
            ["非空"] * 2 + [""] * 2,
            "    ",
        ),
    ],
    "a star for mandatory": [
        *printed(USUAL, STARRED, CODES, TYPES, LENGTHS),
        ["注：带“*”者为必须著录项目，其他为选择著录项目"],
    ],
    "a star for optional": [
        *printed(USUAL, UNSTARRED, CODES, TYPES, LENGTHS),
        ["注：带“*”者为选择著录项目，其他为必须著录项目"],
    ],
    "a star unexplained": printed(USUAL, UNSTARRED, CODES, TYPES, LENGTHS),
    "merged labels": printed(
        ["", *USUAL], ["必\n选\n著\n录\n项\n目", "", "选择著录项目", ""], NAMES, CODES, "CＣNC", LENGTHS
    ),
    "字段名 for the name": printed(
        ["字段代码", "字段名", "宽度", "类型", "必填"], CODES, NAMES, LENGTHS, TYPES, "是是否否"
    ),
    "may be null": printed(
        ["中文名", "英文名", "数据类型", "可否为空"],
        NAMES,
        CODES,
        ["VARCHAR(30)", "C200", "N(4,0)", "char(100)"],
        "否否是是",
    ),
    "English": printed(["Name", "Code", "Type", "Length", "Obligation"], NAMES, CODES, TYPES, LENGTHS, "MMOO"),
    "unknown headers": printed(list("甲乙丙丁戊"), NAMES, CODES, TYPES, LENGTHS, ["必选", "必选", "可选", "可选"]),
    "headings, and a header on each page": [
        USUAL,
        ["必须著录项目"],
        *printed(USUAL, NAMES, CODES, TYPES, LENGTHS)[1:3],
        ["续表"],
        USUAL,
        ["选择著录项目"],
        *printed(USUAL, NAMES, CODES, TYPES, LENGTHS)[3:],
    ],
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_each_layout_gives_the_same_fields(layout, tmp_path):
    (table,) = started(tmp_path, Sheet1=LAYOUTS[layout])
    assert [(f.code, f.label.zh, f.column_type, f.length, f.required, f.concept) for f in table.fields] == [
        ("DH", "档号", "C", 30, True, "reference"),
        ("TM", "题名", "C", 200, True, "title"),
        ("YS", "页数", "N", 4, False, "page-count"),
        ("FZ", "附注", "C", 100, False, "note"),
    ]


def test_a_mandatory_item_that_may_be_empty_needs_only_its_column(tmp_path):
    rows = printed(
        [*USUAL, "是否非空"], ["档号", "题名", "页数", "附注*"], CODES, TYPES, LENGTHS, ["非空", "非空", "", ""]
    )
    (table,) = started(tmp_path, Sheet1=[*rows, ["注：带*者为选择著录项目"]])
    assert [(each.required, each.column_required) for each in table.fields[1:]] == [
        (True, True),
        (False, True),
        (False, False),
    ]


@needs_xmllint
def test_several_sheets_pass_the_check_and_convert_by_their_own_words(tmp_path):
    header = [*USUAL, "必填", "取值"]
    items = [
        ["档号", "DH", "C", 30, "是", "{QZH}/{ND}/{QX}/{JH:5}"],
        ["文件题名", "BT", "C", 200, "是", ""],
        ["组织机构或问题", "JG或WT", "C", 20, "否", ""],
        ["成文日期", "RQ", "D", 10, "是", "DD.MM.YYYY"],
        ["保管期限", "QX", "C", 1, "是", "A（永久）、B（30年）"],
        ["密级", "MJ", "C", 1, "否", "0-非密，1-内部，2-秘密"],
        ["是否开放", "KF", "逻辑型", 1, "是", ""],
        ["R&D <号>", "RD", "N", "6,2", "否", "见 -- 附录"],
    ]
    volumes = [
        ["全宗号", "QZH", "C", 4, "是"],
        ["案卷号", "AJH", "C", 4, "是", "不足位数补0"],
        ["题名", "TM", "C", 99, "是"],
    ]
    tables = started(
        tmp_path, 说明=[["虚构"], ["甲", "乙"]], 案卷目录=[header, *volumes], 归档文件目录=[header, *items]
    )
    assert [each.name for each in tables] == ["hill/volume", "hill/item2"]
    profiles = tmp_path / "hill"
    checked = mulu.api.check_profile(profiles)
    assert (checked.mistakes, checked.remarks, checked.without_concept) == ([], [], {"hill/item2": ["RD"]})
    assert checked.cases
    assert not checked.unfit
    record = FULL["zhejiang/item2"] | {"XCSJ": "19980304"}
    _, (written,) = convert(
        tmp_path, "zhejiang/item2", record | {"MJ": "秘密"}, to="hill", out="a.xml", profiles=profiles
    )
    expected = {"DH": "J017/1998/B/00034", "JG": "办公室", "RQ": "04.03.1998", "QX": "B", "MJ": "2", "KF": "否"}
    assert written == expected | {"BT": record["ZTM"]}
    assert xmllint_accepts(profiles / "xsd" / "hill" / "hill.xsd", tmp_path / "a.xml")


def test_a_yes_under_a_header_about_control_never_opens(tmp_path):
    (table,) = started(tmp_path, Sheet1=[USUAL, ["题名", "TM", "C", 99], ["控制标识", "KZ", "L", 1]])
    assert table.by_code["KZ"].meaning("是") == "closed"
    assert "no word of KZ means open" in run("profile", "check", tmp_path / "hill").stdout


def test_without_codes_each_is_its_names_initials(tmp_path):
    (table,) = started(
        tmp_path, Sheet1=printed(["著录项目", "类型", "长度"], ["题名", "页数", "颜色"], "CNC", [99, 4, 4])
    )
    assert list(table.by_code) == ["TM", "YS", "YS2"]


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        (["附注", "F Z!", "C", 9, "否"], '"F Z!" cannot be a code'),
        (["附注", "tm", "C", 9, "否"], "already that of row 3"),
        (["附注", "BZ", "图片", 9, "否"], '"图片" is no type'),
        (["附注", "BZ", "C", "长", "否"], '"长" is no length'),
        (["附注", "BZ", "C", 9, "视情况"], '"视情况" does not say'),
    ],
)
def test_a_row_that_cannot_be_read_is_named_and_nothing_is_written(row, cause, tmp_path):
    fields = write_rows(tmp_path / "a.csv", [*printed([*USUAL, "必填"], NAMES, CODES, TYPES, LENGTHS, "是是否否"), row])
    result = run("profile", "new", "hill", "--from", fields, "-o", tmp_path / "hill")
    assert (result.exit_code, "a row 6" in result.stderr, cause in result.stderr) == (2, True, True)
    assert not (tmp_path / "hill").exists()


def test_it_replaces_no_profile_and_takes_no_provinces_name(tmp_path):
    started(tmp_path, Sheet1=LAYOUTS["English"])
    for name, cause in [("hill", "exists already"), ("beijing", "already a profile"), ("../a", "cannot name")]:
        with pytest.raises(mulu.MuluError, match=cause):
            mulu.api.new_profile(name, tmp_path / "fields.xlsx", tmp_path / "hill", lang="en")


@pytest.mark.parametrize(
    ("stated", "form"),
    [
        *((joint.join(["全宗号", "年度", "件号"]), joint.join(["{QZH}", "{ND}", "{JH}"])) for joint in "-_./·"),
        ("格式为：全宗号（4位）＿年度・件号。", "{QZH}_{ND}·{JH}"),
        ("全宗号+年度-件号", None),
        ("全宗号-柜号甲-件号", None),
    ],
)
def test_the_form_of_a_reference_is_read_or_said_to_be_unread(stated, form, tmp_path):
    fields = write_rows(
        tmp_path / "a.csv", printed([*USUAL, "取值"], NAMES, CODES, TYPES, LENGTHS, [stated, "", "", ""])
    )
    said = run("profile", "new", "hill", "--from", fields, "-o", tmp_path / "hill").stdout
    schema = (tmp_path / "hill" / "xsd" / "hill" / "hill.xsd").read_text("utf-8")
    assert (f'forms="{form}"' in schema, "could not be read as the form" in said) == (bool(form), not form)
