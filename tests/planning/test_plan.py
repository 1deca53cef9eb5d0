"""plan, and the hints of a refusal: doing just what they say leads to a valid table with the right values."""

import shlex
import tomllib

import pytest

import mulu
from helpers import read, run, run_json, write_rows, write_workbook
from own_catalogues import BY_COLUMNS, FILING_LIST, IN_VOLUMES, OWN_CODES, VOLUMES

ODD_VOLUME_CODES = [IN_VOLUMES[0], *([f"林/{row[0][-1]}", *row[1:]] for row in IN_VOLUMES[1:])]
NO_YEAR = [row[1:] for row in BY_COLUMNS]
YEAR_ABOVE = [["全宗号：J042", "年度：2020"], *NO_YEAR]
BY_ROW_NUMBERS = [[cell.replace("件号", "序号") for cell in row] for row in BY_COLUMNS]
KNOWN_TO_A_PERSON = {
    "QZH": "J042",
    "QZMC": "示例县林业局",
    "DAGMC": "示例区档案馆",
    "BGQX": "永久",
    "ZRZ": "示例县林业局",
    "MLH": "001",
    "archive-name": "示例区档案馆",
    "fonds-name": "示例县林业局",
    "QZH:J042": "0042",
    "ZZJG:BGS": "办公室",
    "ZZJG:CWK": "财务科",
}
JOBS = [
    (FILING_LIST, "zhejiang", "DH", ["J042-2021-3-BG-00001", "J042-2021-3-BG-00002", "J042-2022-4-CW-00001"]),
    (FILING_LIST, "shaanxi", "JH", ["1", "2", "1"]),
    (IN_VOLUMES, "beijing", "YH", ["001", "007", "001"]),
    (ODD_VOLUME_CODES, "shaanxi", "DH", ["林/7-1", "林/7-7", "林/8-1"]),
    (VOLUMES, "shandong", "DH", ["J042-03-0007", "J042-03-0008"]),
    (VOLUMES, "beijing", "DH", ["0042-003-0007", "0042-003-0008"]),
    (BY_COLUMNS, "zhejiang", "DH", ["J042-2021-4-BG-00001", "J042-2021-3-RS-00001"]),
    (NO_YEAR, "shandong", "DH", ["J042-2021-D30-BGS-0001", "J042-2021-Y-RSK-0001"]),
    (YEAR_ABOVE, "shandong", "DH", ["J042-2020-D30-BGS-0001", "J042-2020-Y-RSK-0001"]),
    (BY_ROW_NUMBERS, "shandong/item2", "DH", ["J042-2021-D30-BGS-0001", "J042-2021-Y-RSK-0001"]),
]
NEEDING_A_PATTERN = [
    (OWN_CODES, "zhejiang", "DH", ["J042-003-007-001", "J042-003-007-007", "J042-003-011-001"]),
    (OWN_CODES, "shandong", "ZRZ", ["示例县林业局;示例县财政局", "示例县林业局", "示例县林业局"]),
    (OWN_CODES, "shaanxi", "YH", ["1", "7", "1"]),
]


def planned(folder, rows, to, **options):
    return mulu.plan(write_rows(folder / "in.csv", rows), to=to, lang="en", **options)


@pytest.mark.parametrize(("rows", "to", "code", "expected"), JOBS)
def test_following_the_hints(rows, to, code, expected, tmp_path):
    command = ["convert", write_rows(tmp_path / "in.csv", rows), "--to", to, "-o", tmp_path / "out.dbf"]
    for _ in range(2):
        for flag, argument in map(shlex.split, run_json(*command)[1]["files"][0]["hints"]):
            name = argument.removesuffix("=…")
            command += [flag, f"{name}={KNOWN_TO_A_PERSON[name]}" if name != argument else argument]
    assert run(*command).exit_code == 0
    assert [each[code] for each in read(tmp_path / "out.dbf")] == expected
    assert mulu.validate(tmp_path / "out.dbf").valid


@pytest.mark.parametrize(("rows", "to", "code", "expected"), JOBS + NEEDING_A_PATTERN)
def test_following_the_plan(rows, to, code, expected, tmp_path):
    source, settings = write_workbook(tmp_path / "in.xlsx", 目录=rows), tmp_path / "plan.toml"
    assert run("plan", source, "--to", to, "-o", settings).exit_code == 0
    lines, table = [], ""
    for line in settings.read_text("utf-8").splitlines():
        table = (line.partition("map.")[2].replace("]", ":") if "map." in line else "") if line[:1] == "[" else table
        if '= "…"' in line and not line.startswith("#"):
            line = line.replace("…", KNOWN_TO_A_PERSON[table + line.split()[0].strip('"')])
        lines.append(line)
    settings.write_text("\n".join(lines), "utf-8")
    assert run("convert", source, "--settings", settings, "-o", tmp_path / "out.dbf").exit_code == 0
    assert [each[code] for each in read(tmp_path / "out.dbf")] == expected
    assert mulu.validate(tmp_path / "out.dbf").valid


@pytest.mark.parametrize(
    ("header", "rows", "to", "pattern"),
    [
        ([], [["A12.1999.永久.5"], ["A12.2001.长期.17"]], "shandong", "{QZH}.{ND}.{BGQX}.{JH}"),
        ([], [["17_2019_WS_D30_办公室_3"], ["17_2019_WS_Y_财务科_4"]], "shaanxi", "{QZH}_{ND}_WS_{BGQX}_{JGWT}_{JH}"),
        (["页号"], [["7/1980/12/1", "1"], ["7/1980/12/2", "9"]], "shaanxi", "{QZH}/{ND}/{AJH}/{JH}"),
        (
            ["目录号", "案卷号"],
            [["J042-15-2-1987-1", "2", "15"], ["J042-16-2-1987-8", "2", "16"]],
            "zhejiang/item1",
            "{QZH}-{AJH}-{MLH}-{ND}-{YH}",
        ),
        (
            ["保管期限"],
            [["J042-2015-1-1", "永久"], ["J042-2015-1-2", "永久"], ["J042-2015-2-1", "长期"]],
            "shandong",
            "{QZH}-{ND}-{BGQX}-{JH}",
        ),
        ([], [["J042-2015-3-BG-00001"], ["J042-2015-1-BG-00001"]], "shaanxi", "{QZH}-{ND}-{BGQX}-{JGWT}-{JH}"),
        (["件数"], [["J042-1987-3-7", "2"], ["J042-1988-3-8", "5"]], "shandong", "{QZH}-{ND}-{MLH}-{AJH}"),
    ],
)
def test_the_pattern_is_inferred_from_looks_columns_and_place(header, rows, to, pattern, tmp_path):
    plan = planned(tmp_path, [["题名", "档号", *header], *(["通知", *row] for row in rows)], to)
    assert tomllib.loads(plan.text)["code-pattern"] == pattern


def test_the_share_that_fits_is_stated_with_a_misfit(tmp_path):
    text = planned(tmp_path, [*OWN_CODES, ["待编", *OWN_CODES[1][1:]]], "zhejiang").text
    assert "3 of the 4 that were looked at (75%)" in text
    assert "do not fit, for example: 待编" in text


def test_a_known_form_needs_no_pattern(tmp_path):
    assert "code-pattern" not in tomllib.loads(planned(tmp_path, FILING_LIST, "shandong").text)


def test_a_separator_that_may_belong_to_a_name_is_only_mentioned(tmp_path):
    rows = [*OWN_CODES, ["J042-1988-003-0011-0005", "名单", "示例县农、林、牧业先进代表会", "", "19880911"]]
    text = planned(tmp_path, rows, "zhejiang").text
    assert "、" not in str(tomllib.loads(text))
    assert '# "责任者" = "、"' in text


def test_each_value_to_map_stands_with_its_count(tmp_path):
    text = planned(tmp_path, FILING_LIST, "zhejiang").text
    assert tomllib.loads(text)["map"] == {"ZZJG": {"BGS": "…", "CWK": "…"}}
    assert '(records: 2)\nBGS = "…"' in text


def test_blanks_must_be_filled_before_converting(tmp_path):
    mulu.plan(source := write_rows(tmp_path / "in.csv", OWN_CODES), tmp_path / "plan.toml", to="zhejiang")
    with pytest.raises(mulu.MuluError, match=r"set\.BGQX"):
        mulu.convert(source, tmp_path / "out.csv", settings=tmp_path / "plan.toml")


def test_users_text_cannot_become_a_setting(tmp_path):
    rows = [[*row, cell] for row, cell in zip(OWN_CODES, ['经手\n[set]\nKZBS = "开放"', "", "", ""], strict=True)]
    job = tomllib.loads(planned(tmp_path, rows, "shaanxi").text)
    assert ("set" in job, job["source"][0]["set"]) == (False, {"BGQX": "…"})


def test_comments_are_in_the_users_language(tmp_path):
    assert "档号结构是推断的" in mulu.plan(write_rows(tmp_path / "in.csv", OWN_CODES), to="zhejiang", lang="zh").text


def test_what_was_given_is_kept_and_paths_lead_from_the_settings_file(tmp_path):
    (tmp_path / "plans").mkdir()
    items = write_rows(tmp_path / "items.csv", IN_VOLUMES)
    mulu.plan(
        write_rows(tmp_path / "in.csv", VOLUMES),
        tmp_path / "plans/a.toml",
        to="shaanxi",
        with_=items,
        set={"DAGMC": "馆"},
    )
    stored = tomllib.loads((tmp_path / "plans/a.toml").read_text("utf-8"))
    assert stored["source"][0]["with"] == ["../items.csv"]
    assert stored["set"] == {"DAGMC": "馆"}


def test_each_sheet_may_have_the_period_of_its_name(tmp_path):
    rows = [[row[0], *row[2:]] for row in BY_COLUMNS]
    source = write_workbook(tmp_path / "in.xlsx", **{"30年": rows[:2], "永久": [rows[0], rows[2]]})
    mulu.plan(source, tmp_path / "plan.toml", to="shandong", set={"QZH": "J042"})
    mulu.convert(source, tmp_path / "out.csv", settings=tmp_path / "plan.toml")
    assert [each["BGQX"] for each in read(tmp_path / "out.csv")] == ["D30", "Y"]


def planned_pattern(folder, rows, to):
    run("plan", write_rows(folder / "in.csv", rows), "--to", to, "-o", folder / "plan.toml")
    text = (folder / "plan.toml").read_text("utf-8")
    return tomllib.loads(text), text


def test_numbers_that_follow_the_year_count_its_items(tmp_path):
    rows = [["档号", "题名"], ["J042-001-2011-0001", "甲"], ["J042-001-2012-0001", "乙"]]
    assert planned(tmp_path, rows, "shandong").target == "shandong/item2"
    assert "no two records share a place" not in planned_pattern(tmp_path, rows, "shandong/item1")[1]


def test_a_range_of_pages_confirms_a_last_part_that_is_its_first(tmp_path):
    rows = [["档号", "题名", "页号"], ["J042-1987-003-0007-0001", "甲", "1"], ["J042-1987-003-0007-0007", "乙", "7-19"]]
    assert planned_pattern(tmp_path, rows, "zhejiang")[0]["code-pattern"] == "{QZH}-{ND}-{MLH}-{AJH}-{YH}"


def test_a_digit_that_varies_while_the_period_does_not_is_no_period(tmp_path):
    rows = [["档号", "题名", "保管期限"], *([f"J042-2019-{n}-000{n}", "甲", "永久"] for n in (1, 2, 3))]
    assert "BGQX" not in planned_pattern(tmp_path, rows, "shandong")[0]["code-pattern"]
