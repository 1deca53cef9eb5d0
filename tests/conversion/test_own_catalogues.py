"""Catalogues that are no province's table. Expected values follow from the standards' forms."""

import openpyxl
import pytest

import mulu
from full_records import FULL, full, numbered
from helpers import convert, fields, read, rows_of, rules, run, write, write_rows, write_workbook
from own_catalogues import BY_COLUMNS, FILING_LIST, IN_VOLUMES, OWN_CODES, VOLUMES
from prescribed import codes

ZJ = "zhejiang/item2"


def converted(folder, rows, to, **options):
    report = mulu.convert(write_rows(folder / "in.csv", rows), folder / "out.csv", to=to, lang="en", **options)
    return report, read(folder / "out.csv") if (folder / "out.csv").exists() else None


def column(records, code):
    return [each.get(code) for each in records]


@pytest.mark.parametrize(
    ("rows", "to", "options", "table", "expected"),
    [
        (
            FILING_LIST,
            "shandong",
            {},
            "item2",
            {
                "DH": ["J042-2021-Y-BGS-0001", "J042-2021-Y-BGS-0002", "J042-2022-D30-CWK-0001"],
                "SJ": ["20210301", "20210400", "20221230"],
            },
        ),
        (
            FILING_LIST,
            "shaanxi",
            {},
            "item2",
            {"DH": [row[1] for row in FILING_LIST[2:]], "BGQX": ["永久", "永久", "30年"]},
        ),
        (
            IN_VOLUMES,
            "zhejiang",
            {},
            "item1",
            {"DH": ["J042-003-007-001", "J042-003-007-007", "J042-003-008-001"], "YS": ["6", "13", "2"]},
        ),
        (
            IN_VOLUMES,
            "shandong",
            {},
            "item1",
            {"DH": ["J042-03-0007-001", "J042-03-0007-002", "J042-03-0008-001"], "YH": ["1", "7", "1"]},
        ),
        (VOLUMES, "shaanxi", {}, "volume", {"QSSJ": ["19870300", "19360000"], "ZZSJ": ["19871100", "19410000"]}),
        (
            VOLUMES,
            "zhejiang",
            {"set": {"QZMC": "示例县林业局"}},
            "volume",
            {"AJH": ["007", "008"], "WQS": ["198703", "193600"]},
        ),
        (
            BY_COLUMNS,
            "shandong",
            {"set": {"QZH": "J042"}},
            "item2",
            {"DH": ["J042-2021-D30-BGS-0001", "J042-2021-Y-RSK-0001"], "KZBZ": [None, "控制"], "YS": ["4", "2"]},
        ),
    ],
)
def test_the_kind_follows_from_the_columns_and_the_code(rows, to, options, table, expected, tmp_path):
    report, written = converted(tmp_path, rows, to, **options)
    assert report.files[0].target == f"{to}/{table}"
    assert {code: column(written, code) for code in expected} == expected
    assert mulu.validate(tmp_path / "out.csv", f"{to}/{table}").valid
    assert "column.missing" not in rules(report)


def test_each_value_taken_from_the_code_has_a_finding(tmp_path):
    report, _ = converted(tmp_path, FILING_LIST, "shandong")
    assert fields(report, "fill.derived") >= {"QZH", "ND", "BGQX", "JGWT", "JH"}


def test_findings_call_a_column_by_its_header(tmp_path):
    report, _ = converted(tmp_path, FILING_LIST, "shandong")
    assert fields(report, "repair.date") == {"日期"}


def test_where_nothing_shows_the_kind_the_table_is_asked_for(tmp_path):
    with pytest.raises(mulu.MuluError, match="zhejiang/item1, zhejiang/item2 with --to"):
        converted(tmp_path, OWN_CODES, "zhejiang")


def test_the_more_specific_header_wins_and_the_other_is_the_volumes(tmp_path):
    rows = [["档号", "文件级档号", "题名", "页号"], ["J042-3-7", "J042-3-7-1", "方案", "1"]]
    shown = mulu.inspect(write_rows(tmp_path / "a.csv", rows))
    assert shown.concepts == ["volume-reference", "reference", "title", "page"]


def test_a_resemblance_to_a_table_borrows_none_of_its_rules(tmp_path):
    """For Shandong a blank would mean open, and for Zhejiang a 1 would mean 短期."""
    rows = [
        ["档号", "全宗号", "年度", "件号", "题名", "责任者", "日期", "页数", "控制标志"],
        ["J042-2021-1-BG-00001", "J042", "2021", "1", "计划", "示例局", "20210301", "4", ""],
    ]
    _, (written,) = converted(tmp_path, rows, "shaanxi", map={"BGQX": {"1": "永久"}}, set={"BGQX": "永久"})
    assert written["BGQX"] == "永久"
    assert written["KZBS"] == "控制"


def test_a_provinces_table_keeps_the_columns_that_it_lacks(tmp_path):
    record = full(ZJ, 存放位置="三号库", 审核结果="开放", MJ="")
    _, (written,) = convert(tmp_path, ZJ, record, to="shaanxi", columns=[*codes(ZJ), "存放位置", "审核结果"])
    assert written["CCWZ"] == "三号库"
    assert written["KZBS"] == "开放"


def test_a_missing_field_is_said_once(tmp_path):
    report, _ = converted(tmp_path, BY_COLUMNS, "shandong")
    (error,) = (each for each in report.findings if each.severity == "error")
    assert (error.field, error.record, error.hint) == ("QZH", None, "--set QZH=…")
    assert report.files[0].refused == 2


def test_set_is_not_offered_for_what_differs_by_record(tmp_path):
    report, _ = converted(tmp_path, OWN_CODES, "shaanxi/item2")
    assert set(report.files[0].hints) == {"--code-pattern …", "--fill …", "--set BGQX=…"}


def test_set_may_not_contradict_a_code_that_cannot_be_read(tmp_path):
    values = {"QZH": "J042", "ND": "1987", "JH": "1", "YS": "1", "BGQX": "永久"}
    report, written = converted(tmp_path, OWN_CODES, "shaanxi/item2", set=values)
    assert written is None
    assert [each.record for each in report.findings if each.rule == "set.conflict"] == [2]


def test_a_conflict_is_lifted_by_its_hint(tmp_path):
    source = write(tmp_path / "a.csv", ZJ, [full(ZJ, BGQX="永久")])
    (hint,) = mulu.convert(source, tmp_path / "b.csv", to="shandong").files[0].hints
    assert run("convert", source, "--to", "shandong", "-o", tmp_path / "b.csv", *hint.split()).exit_code == 0
    assert read(tmp_path / "b.csv")[0]["BGQX"] == "D30"


def test_derive_builds_from_headers_codes_and_parts(tmp_path):
    templates = {"FZ": "{架位}/{AJH:4}", "CCWZ": "{成文日期:year}年库"}
    rows = [[*row, shelf] for row, shelf in zip(IN_VOLUMES, ["架位", "甲", "", "乙"], strict=True)]
    report, written = converted(tmp_path, rows, "shaanxi", derive=templates)
    assert column(written, "FZ") == ["甲/0007", None, "乙/0008"]
    assert column(written, "CCWZ") == ["1987年库"] * 3
    assert fields(report, "fill.supplied") == {"FZ", "CCWZ"}


@pytest.mark.parametrize(("template", "reason"), [("{页码号}", "Did you mean 页号"), ("1", "--set")])
def test_a_bad_template_says_what_to_do(template, reason, tmp_path):
    with pytest.raises(mulu.MuluError, match=reason):
        converted(tmp_path, IN_VOLUMES, "shaanxi", derive={"FZ": template})


@pytest.mark.parametrize("name", ["责任者", "ZRZ"])
def test_names_are_parted_only_where_the_user_says(name, tmp_path):
    options = {"code_pattern": "{QZH}-{ND}-{MLH}-{AJH}-{YH}", "set": {"BGQX": "永久"}}
    assert converted(tmp_path, OWN_CODES, "zhejiang", **options)[1][0]["ZRZ"] == "示例县林业局、示例县财政局"
    _, written = converted(tmp_path, OWN_CODES, "zhejiang", separator={name: "、"}, **options)
    assert written[0]["ZRZ"] == "示例县林业局;示例县财政局"


def test_the_ledger_gives_the_own_layout_back(tmp_path):
    rows = [[*row, note] for row, note in zip(IN_VOLUMES, ["经手", "赵某", "", "钱某"], strict=True)]
    _, written = converted(tmp_path, rows, "shandong", ledger=tmp_path / "ledger.xml")
    written[1]["TM"] = "改过的题名"
    edited = write(tmp_path / "edited.csv", "shandong/item1", written)
    assert mulu.convert(edited, tmp_path / "back.csv", restore=tmp_path / "ledger.xml").valid
    expected = read(tmp_path / "in.csv")
    expected[1]["文件材料题名"] = "改过的题名"
    assert read(tmp_path / "back.csv") == expected


def test_rejects_and_the_marked_workbook_have_the_own_headers(tmp_path):
    rows = [*IN_VOLUMES[:3], [*IN_VOLUMES[3][:4], "某年", *IN_VOLUMES[3][5:]]]
    converted(tmp_path, rows, "zhejiang", rejects=tmp_path / "bad.csv", report=tmp_path / "marked.xlsx")
    (rejected,) = read(tmp_path / "bad.csv")
    assert rejected.pop("MULU_NOTE")
    assert rejected == read(tmp_path / "in.csv")[2]
    assert next(openpyxl.load_workbook(tmp_path / "marked.xlsx").worksheets[0].values)[:-1] == tuple(rows[0])


def test_files_with_differing_columns_become_one_table_in_order(tmp_path):
    paths = [write_rows(tmp_path / "a.csv", BY_COLUMNS), write(tmp_path / "b.dbf", ZJ, numbered(2))]
    report = mulu.convert(paths, tmp_path / "all.dbf", to="shandong", set={"QZH": "J042"})
    assert [(file.table, file.written) for file in report.files] == [("common/item2", 2), (ZJ, 2)]
    assert column(read(tmp_path / "all.dbf"), "QZH") == ["J042", "J042", "J017", "J017"]


@pytest.mark.parametrize("to", [None, "shaanxi", "shandong", "core"])
def test_a_code_that_two_inputs_share_is_an_error(to, tmp_path):
    paths = [write(tmp_path / name, ZJ, numbered(2, start)) for name, start in (("a.csv", 1), ("b.csv", 2))]
    report = mulu.convert(paths, tmp_path / "all.xml", to=to, lang="en")
    (error,) = (each for each in report.findings if each.severity == "error")
    assert error in report.files[1].findings
    assert "a.csv" in error.message
    assert [file.written for file in report.files] == [0, 0]
    assert not (tmp_path / "all.xml").exists()


def test_every_sheet_is_read_only_when_asked(tmp_path):
    path = write_workbook(
        tmp_path / "a.xlsx", 一=FILING_LIST[:3], 说明=[["每行一件"]], 二=[FILING_LIST[1], FILING_LIST[4]]
    )
    with pytest.raises(mulu.MuluError, match="--all-sheets"):
        mulu.convert(path, tmp_path / "b.csv", to="shandong", lang="en")
    report = mulu.convert(path, tmp_path / "b.csv", to="shandong", all_sheets=True)
    assert [file.sheet for file in report.files] == ["一", "二"]
    assert column(read(tmp_path / "b.csv"), "ND") == ["2021", "2022"]


def test_inputs_for_different_tables_are_refused(tmp_path):
    paths = [write_rows(tmp_path / "a.csv", VOLUMES), write_rows(tmp_path / "b.csv", rows_of(ZJ, [FULL[ZJ]]))]
    with pytest.raises(mulu.MuluError, match=r"shaanxi/volume.*shaanxi/item2"):
        mulu.convert(paths, tmp_path / "c.csv", to="shaanxi")


@pytest.mark.parametrize(
    ("header", "row", "table"),
    [
        ("案卷档号 顺序号 题名 日期 页号", "J042-3-7 1 方案 19870305 1", "common/item1"),
        ("档号 题名 日期 页号", "J042-3-7 方案 19870305 1", "common/item1"),
        ("案卷档号 件号 题名 页数", "J042-3-7 1 方案 6", "common/item1"),
        ("档号 题名 页数", "J042-3-7 苗圃建设 19", "common/volume"),
        ("件号 责任者 题名 日期 页数", "1 示例局 计划 20210301 4", "common/item2"),
        ("档号 卷号 题名 文号", "J042-WS·2021-Y-0001 3 计划 示1号", "common/item2"),
        ("档号 题名 照片号 摄影者", "J042-3-7-1 合影 1 赵某", "common/photo"),
        ("档号 题名", "J042-LY·2021·Y-001 讲话录音", "common/av"),
    ],
)
def test_the_kind_of_records(header, row, table, tmp_path):
    assert mulu.inspect(write_rows(tmp_path / "a.csv", [header.split(), row.split()])).table == table


def test_a_volumes_code_under_the_plain_header_is_no_items(tmp_path):
    _, written = converted(tmp_path, [["档号", *IN_VOLUMES[0][1:]], *IN_VOLUMES[1:]], "shaanxi")
    assert len({each["DH"] for each in written}) == 3


def test_a_pattern_rebuilds_the_code_where_only_the_container_changes(tmp_path):
    record = full("zhejiang/item1", DH="J017-1998-002-0015-0009")
    _, (written,) = convert(tmp_path, "zhejiang/item1", record, code_pattern="{QZH}-{ND}-{MLH}-{AJH}-{YH}")
    assert written["DH"] == "J017-002-015-009"


def test_a_column_that_is_left_out_on_purpose_is_a_loss_but_not_unknown(tmp_path):
    rows = [["档号", "题名", "架位"], ["J017-WS·1998-Y-BGS-0001", "题", "3排"]]
    report, _ = converted(tmp_path, rows, "shandong", columns={"架位": ""}, force=True)
    assert not fields(report, "column.unread")
    assert fields(report, "loss.dropped") == {"架位"}


def test_a_mark_that_cannot_be_read_says_why_it_closed_and_what_opens_it(tmp_path):
    rows = [["档号", "题名", "开放状态"], ["J017-WS·1998-Y-BGS-0001", "题", "可查"]]
    report, written = converted(tmp_path, rows, "shandong", force=True)
    assert column(written, "KZBZ") == ["控制"]
    assert any("no word that mulu knows" in each.message for each in report.findings)
    _, written = converted(tmp_path, rows, "shandong", force=True, map={"KZBZ": {"可查": "开放"}})
    assert column(written, "KZBZ") == [None]


ITEM = ["档号", "责任者", "题名", "日期", "页数"]


def items(*codes, date="20110304", more=()):
    return [[*ITEM, *more], *([code, "示例局", "示例通知", date, "1", *rest] for code, *rest in map(str.split, codes))]


@pytest.mark.parametrize("date", ["1958.1-12", "1958.3-5", "1958/3-5", "1958.1"])
def test_a_date_with_two_readings_is_given_neither(date, tmp_path):
    rows = items("J017-WS·1958-Y-0001", date=date)
    assert converted(tmp_path, rows, "shandong")[1] is None
    assert column(converted(tmp_path, rows, "shaanxi")[1], "SJ") == [date]


def test_a_ditto_is_not_offered_a_map(tmp_path):
    report, _ = converted(tmp_path, items("J017-WS·2011-Y-0001", date="同上"), "shandong")
    assert report.files[0].hints == ["--fill …"]
    assert fields(report, "cell.ditto") == {"日期"}


def test_a_vague_period_gives_way_to_the_codes_and_no_map_overrides_them(tmp_path):
    rows = items("J017-WS·2011-D30-0001 定期", "J017-WS·2011-D10-0002 定期", more=["保管期限"])
    assert converted(tmp_path, rows, "shandong")[0].files[0].hints == ["--column 保管期限="]
    report, _ = converted(tmp_path, rows, "shandong", map={"BGQX": {"定期": "D30"}})
    assert [each.record for each in report.findings if each.rule == "map.conflict"] == [2]
    assert column(converted(tmp_path, rows, "shandong", columns={"保管期限": ""})[1], "BGQX") == ["D30", "D10"]


@pytest.mark.parametrize(
    ("rows", "table"),
    [
        (items("J017-2011-Y-01-0001"), "shaanxi/item2"),
        (items("J017-WS·2011-Y-01-0001"), "shaanxi/item2"),
        (items("J017-ZP·2011-Y-01-0001"), "shaanxi/photo"),
        (items("C038-001-002-001 1 永久", more=["件号", "保管期限"]), "shaanxi/item1"),
    ],
)
def test_a_code_that_two_kinds_could_read_goes_to_the_likelier(rows, table, tmp_path):
    assert converted(tmp_path, rows, "shaanxi")[0].files[0].target == table


def test_mulu_asks_where_the_columns_and_the_code_tell_of_different_filing(tmp_path):
    with pytest.raises(mulu.MuluError, match="shaanxi/item1"):
        converted(tmp_path, items("C038-001-002-001 1 1986", more=["件号", "年度"]), "shaanxi")


def test_an_items_number_stands_for_its_page_only_where_the_standard_allows_it(tmp_path):
    rows = [["案卷档号", "件号", "题名", "保管期限"], ["J017-001-001", "2", "示例通知", "永久"]]
    written = converted(tmp_path, rows, "beijing", set={"DAGMC": "示例馆"}, map={"QZH": {"J017": "0017"}})[1]
    assert column(written, "YH") == ["002"]
    assert not any("--derive" in hint for hint in converted(tmp_path, rows, "zhejiang")[0].files[0].hints)


PAGE = [["件号", "责任者", "题名", "日期", "页数"], ["1", "示例局", "示例通知", "20101201", "3"]]
FROM_ABOVE = {"QZH": "{全宗号}", "ND": "{年度}", "BGQX": "{保管期限}"}


def two_pages(second):
    first = [["全宗号：J017  年度：2011  保管期限：永久  第1页"], *PAGE]
    return [*first, [f"全宗号：J017  年度：{second}  保管期限：永久  第2页"], PAGE[0], ["2", *PAGE[1][1:]]]


def test_a_later_page_may_repeat_the_heading_or_change_it(tmp_path):
    written = converted(tmp_path, two_pages(2011), "shandong", derive=FROM_ABOVE)[1]
    assert column(written, "DH") == ["J017-2011-Y-0001", "J017-2011-Y-0002"]
    written = converted(tmp_path, two_pages(2012), "shandong", derive=FROM_ABOVE)[1]
    assert column(written, "DH") == ["J017-2011-Y-0001", "J017-2012-Y-0002"]


def test_a_sheets_name_may_give_both_year_and_period(tmp_path):
    path = write_workbook(tmp_path / "in.xlsx", **{"2011永久": PAGE, "2012年（定期30年）": PAGE})
    options = {"to": "shandong", "all_sheets": True, "set": {"QZH": "J017"}}
    hints = mulu.convert(path, tmp_path / "out.csv", **options).files[0].hints
    assert hints == ['--derive "ND={年度}"', '--derive "BGQX={保管期限}"']
    mulu.convert(path, tmp_path / "out.csv", **options, derive={"ND": "{年度}", "BGQX": "{保管期限}"})
    assert column(read(tmp_path / "out.csv"), "DH") == ["J017-2011-Y-0001", "J017-2012-D30-0001"]


@pytest.mark.parametrize(("option", "name"), [("rejects", "bad.csv"), ("report", "marked.xlsx")])
def test_a_copy_to_be_corrected_keeps_what_stood_above_the_header(option, name, tmp_path):
    rows = [["全宗号：J017  年度：2011  保管期限：永久"], PAGE[0], ["1", "", *PAGE[1][2:]]]
    converted(tmp_path, rows, "shandong", derive=FROM_ABOVE, **{option: tmp_path / name})
    mulu.convert(tmp_path / name, tmp_path / "again.csv", to="shandong", derive=FROM_ABOVE, set={"ZRZ": "示例局"})
    assert column(read(tmp_path / "again.csv"), "DH") == ["J017-2011-Y-0001"]


def test_a_column_that_likely_holds_what_is_missing_is_named_in_place_of_set(tmp_path):
    rows = [["档号", "题名", "发文单位名", "日期", "页数"]]
    rows += [
        [f"J017-WS·2011-Y-000{n}", "示例通知", name, "20110304", "1"] for n, name in enumerate(["甲局", "乙局"], 1)
    ]
    assert converted(tmp_path, rows, "shandong")[0].files[0].hints == ["--column 发文单位名=ZRZ"]
    assert column(converted(tmp_path, rows, "shandong", columns={"发文单位名": "ZRZ"})[1], "ZRZ") == ["甲局", "乙局"]


def test_two_years_are_not_read_as_a_month(tmp_path):
    rows = [
        [cell.replace("起止日期", "起止年度") for cell in VOLUMES[0]],
        [*VOLUMES[1][:4], "2001-02", *VOLUMES[1][5:]],
    ]
    report, written = converted(tmp_path, rows, "shaanxi")
    assert written is None
    assert "date.range" in rules(report)
