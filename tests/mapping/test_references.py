"""The 档号 both ways: its parts fill columns, columns build it, and it takes the target's form."""

import pytest

import mulu
from full_records import full
from helpers import convert, fields, read, rules, write_rows

ZJ, ZJ1, ZJV = "zhejiang/item2", "zhejiang/item1", "zhejiang/volume"
SD, SD1, SN, SN1 = "shandong/item2", "shandong/item1", "shaanxi/item2", "shaanxi/item1"
DESCRIPTION = {"题名": "示例题名", "责任者": "示例局", "日期": "20180305", "页数": "3"}


def own(folder, columns, to, **options):
    """Converts one row of an archive's own catalogue."""
    row = columns | DESCRIPTION
    source, output = write_rows(folder / "own.csv", [list(row), list(row.values())]), folder / "out.csv"
    report = mulu.convert(source, output, to=to, **options)
    return report, read(output)[0] if output.exists() else None


@pytest.mark.parametrize(
    ("code", "expected"),
    [
        ("J042-WS·2018-D30-BGS-0007", "J042-2018-D30-BGS-0007"),
        ("J042-WS.2018-D30-007", "J042-2018-D30-0007"),
        ("J042-WS•Y-2018-00007", "J042-2018-Y-0007"),
        ("J042-WS·2018·Y·办公室-0007", "J042-2018-Y-BGS-0007"),
        ("j042-2018-永久-7", "J042-2018-Y-0007"),
        ("WS·2018·D10-0007", "J042-2018-D10-0007"),
    ],
)
def test_the_national_forms_are_read(code, expected, tmp_path):
    report, written = own(tmp_path, {"档号": code}, SD, set={"QZH": "J042"})
    assert written["DH"] == expected
    assert fields(report, "fill.derived") >= {"ND", "BGQX", "JH"}
    assert "loss.approximated" not in rules(report)


def test_another_class_than_the_usual_one_is_not_dropped_unseen(tmp_path):
    report, written = own(tmp_path, {"档号": "J042-KJ·2018-Y-0007"}, SD)
    assert written["DH"] == "J042-2018-Y-0007"
    assert "loss.approximated" in rules(report)


def test_a_reference_is_read_by_the_targets_own_form(tmp_path):
    _, written = own(tmp_path, {"档号": "J042-2018-Y-BG-00007", "机构": "办公室"}, ZJ)
    assert written["DH"] == "J042-2018-3-BG-00007"


@pytest.mark.parametrize(
    ("to", "expected"), [(SD, "J042-2018-Y-0007"), (ZJ, "J042-2018-3-ZZ-00007"), (SN, "J042-2018-永久-7")]
)
def test_columns_build_a_missing_reference(to, expected, tmp_path):
    report, written = own(tmp_path, {"年度": "2018", "保管期限": "永久", "件号": "7"}, to, set={"QZH": "J042"})
    assert written["DH"] == expected
    assert "DH" in fields(report, "fill.derived")


@pytest.mark.parametrize(
    ("source", "changes", "target"),
    [
        ("shaanxi/volume", {"AJDH": "J017-1-2-25"}, "shandong"),
        ("shaanxi/volume", {"AJDH": "0123-1-2-25", "QZH": "0123"}, "beijing"),
        (SN1, {"DH": "J017-1-1973-25"}, "shandong"),
        (SN1, {"DH": "J017-1973-12-25"}, "zhejiang"),
    ],
)
def test_an_implausible_reading_is_refused(source, changes, target, tmp_path):
    report, written = convert(tmp_path, source, full(source, **changes), to=target)
    assert written is None
    assert "--code-pattern …" in report.files[0].hints


def test_a_digit_outside_zhejiang_contradicts_no_period(tmp_path):
    report, written = convert(tmp_path, SN, full(SN, DH="J017-1998-1-0034", BGQX="永久"), to="shandong")
    assert written[0]["DH"] == "J017-1998-Y-BGS-0034"
    assert "DH" in fields(report, "loss.approximated")


@pytest.mark.parametrize("to", [SD, ZJ])
def test_a_digit_outside_zhejiang_is_not_guessed(to, tmp_path):
    assert own(tmp_path, {"档号": "J042-2018-3-ZZ-00007"}, to)[1] is None


@pytest.mark.parametrize("to", [SD, ZJ])
def test_letters_that_cannot_stand_for_the_department_are_refused(to, tmp_path):
    report, _ = own(tmp_path, {"档号": "J042-WS·2018-Y-BGS-0007", "机构": "财务科"}, to)
    assert "map.conflict" in rules(report, "error")


def test_a_name_that_gives_way_to_its_letters_is_reported(tmp_path):
    report, written = own(tmp_path, {"档号": "J042-WS·2018-Y-BGS-0007", "机构": "局办公室"}, SD)
    assert written["JGWT"] == "BGS"
    assert [each.value for each in report.findings if each.rule == "loss.approximated"] == ["局办公室"]


def test_a_departments_number_that_gives_way_to_its_name_is_reported(tmp_path):
    report, written = own(tmp_path, {"档号": "J042-WS·2018·Y·003-007", "机构": "办公室"}, ZJ)
    assert written["DH"] == "J042-2018-3-BG-00007"
    assert "loss.approximated" in rules(report)


def test_a_map_says_what_a_digit_means(tmp_path):
    _, written = own(tmp_path, {"档号": "J042-2018-1-0007"}, SD, map={"BGQX": {"1": "永久"}})
    assert written["DH"] == "J042-2018-Y-0007"


@pytest.mark.parametrize(
    ("table", "changes", "pattern"),
    [
        (ZJ, {"DH": ""}, None),
        (ZJ, {"DH": "J017-WS·1998-D30-BG-34"}, None),
        (ZJ, {"ND": "", "SBJH": "", "BGQX": ""}, None),
        (SD, {"DH": "J017-WS·1998·D30·BGS-34", "JH": ""}, None),
        (SD, {"DH": "J017-WS·1998-D30-BGS-0034", "QZH": "", "ND": "", "BGQX": "", "JGWT": "", "JH": ""}, None),
        (SD1, {"DH": "15/2/J017/3"}, "{AJH}/{MLH}/{QZH}/{JH}"),
        (ZJ1, {"DH": "J017-1998-2-0015-0009", "MLH": "", "AJH": "", "ZYH": ""}, "{QZH}-{ND}-{MLH}-{AJH}-{YH}"),
        (SN, {"ND": "", "JH": ""}, None),
        (ZJV, {"WQS": "19980105", "WZS": "19981231"}, None),
    ],
)
def test_its_own_table_mends_a_record(table, changes, pattern, tmp_path):
    report, written = convert(tmp_path, table, full(table, **changes), to=table, code_pattern=pattern)
    assert written == [full(table)]
    told = {each.field for each in report.findings if each.rule.startswith(("fill.", "loss.", "repair."))}
    assert told >= set(changes)


def test_its_own_table_leaves_valid_spellings_alone(tmp_path):
    record = full(SD, DH="J017-WS·D30-1998-BGS-0034", HH="7")
    _, written = convert(tmp_path, SD, record, to=SD)
    assert written == [record]


def test_a_mended_record_keeps_the_spellings_of_its_other_fields(tmp_path):
    record = full(SN, SJ="199806", ZTC="水利 堤防", BGQX="长期")
    _, written = convert(tmp_path, SN, record | {"JH": ""}, to=SN, repair=False)
    assert written == [record]


def test_its_own_table_refuses_to_choose_between_a_column_and_the_reference(tmp_path):
    report, written = convert(tmp_path, ZJ, full(ZJ, DH="J017-WS·1999-D30-34"), to=ZJ)
    assert written is None
    assert "map.conflict" in rules(report, "error")


def test_a_change_of_container_mends_nothing(tmp_path):
    record = full(ZJV, WQS="19980105")
    _, written = convert(tmp_path, ZJV, record, set={"FZ": "注"})
    assert written == [record]


def test_volumes_with_a_sub_class_lack_only_their_inventory(tmp_path):
    row = {"档号": "B123-ZY·ZS·2023-Y-0105", "案卷题名": "示例题名", "责任者": "示例局", "件数": "2", "页数": "9"}
    row |= {"起始日期": "20230105", "终止日期": "20231201"}
    source, output = write_rows(tmp_path / "own.csv", [list(row), list(row.values())]), tmp_path / "out.csv"
    assert list(mulu.convert(source, output, to="shandong").files[0].hints) == ["--set MLH=…"]
    report = mulu.convert(source, output, to="shandong", set={"MLH": "3"})
    assert read(output)[0].items() >= {"DH": "B123-03-0105", "BGQX": "永久"}.items()
    assert "loss.approximated" in rules(report)


def test_a_pattern_may_name_its_parts_in_chinese(tmp_path):
    pattern = "{件号}/{年度}/{其他}/{保管期限}/{全宗号}"
    _, written = own(tmp_path, {"档号": "7/2018/甲/永久/J042"}, SD, code_pattern=pattern)
    assert written["DH"] == "J042-2018-Y-0007"


def test_a_pattern_with_an_unknown_part_is_refused(tmp_path):
    with pytest.raises(mulu.MuluError, match=r"\{年号\}"):
        own(tmp_path, {"档号": "J042-2018-7"}, SD, code_pattern="{QZH}-{年号}-{JH}")


def test_a_digit_for_the_period_leaves_the_other_parts_readable(tmp_path):
    options = {"map": {"BGQX": {"3": "永久"}}, "derive": {"FZ": "{JGWT}"}}
    _, written = own(tmp_path, {"档号": "J042-WS.2018-3-BGS-0001"}, SD, **options)
    assert (written["DH"], written["FZ"]) == ("J042-2018-Y-BGS-0001", "BGS")
