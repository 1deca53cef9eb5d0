"""What the user gives a conversion, and what happens to records that do not fit."""

import pytest
from dbfread import DBF

import mulu
from full_records import FULL, full, numbered
from helpers import convert, fields, read, rules, run, write, write_rows
from prescribed import codes

ZJ, ZJ1, ZJV, SN = "zhejiang/item2", "zhejiang/item1", "zhejiang/volume", "shaanxi/item2"
VOLUMES = [full(ZJV, AJH=f"{n:03}", GBAJH="") for n in (15, 16, 17)]


def test_fill_beats_set_and_neither_displaces_the_source(tmp_path):
    fill = write_rows(
        tmp_path / "fill.csv", [["档号", "件数", "YS"], ["J017-002-016", "7", "1"], ["J017-2-17", "08", ""]], "gbk"
    )
    _, written = convert(tmp_path, ZJV, *VOLUMES, to="shaanxi", fill=fill, set={"JS": "5"})
    assert [(each["JS"], each["YS"]) for each in written] == [("5", "186"), ("7", "186"), ("8", "186")]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([["DH", "JSS"], ["a", "1"]], "Did you mean JS"),
        ([["DH", "JS"], ["a", "1"], ["a", "2"]], "row 3 repeats"),
        ([["DH"]], "first column"),
    ],
)
def test_a_bad_fill_file_is_named(rows, reason, tmp_path):
    with pytest.raises(mulu.MuluError, match=f"fill.csv: .*{reason}"):
        convert(tmp_path, ZJV, *VOLUMES, to="shaanxi", fill=write_rows(tmp_path / "fill.csv", rows))


def test_volumes_get_their_counts_from_their_items_and_never_a_zero(tmp_path):
    items = [
        full(ZJ1, AJH=f"{volume:03}", ZYH=f"{page:03}", DH=f"J017-002-{volume:03}-{page:03}")
        for volume, page in ((15, 1), (15, 9), (16, 1))
    ]
    related = write(tmp_path / "items.dbf", ZJ1, items)
    report, written = convert(tmp_path, ZJV, *VOLUMES, to="shaanxi", with_=related, rejects=tmp_path / "bad.csv")
    assert [each["JS"] for each in written] == ["2", "1"]
    assert [(each.record, each.field) for each in report.findings if each.severity == "error"] == [(3, "JS")]


def test_codes_in_an_archives_own_form_link_too(tmp_path):
    items = [full("shaanxi/item1", DH=f"C1-1986-2-42-{page}", YH=str(page)) for page in (1, 2)]
    related = write(tmp_path / "items.csv", "shaanxi/item1", items)
    _, written = convert(tmp_path, "shaanxi/volume", full("shaanxi/volume", AJDH="C1-1986-2-42", JS=""), with_=related)
    assert written[0]["JS"] == "2"


@pytest.mark.parametrize("pattern", ["{QZH}-{ND}-{MLH}-{AJH}", "{QZH}-{ND}-{MLH}-{AJH}-{YH}"])
def test_one_pattern_serves_volumes_and_their_items(pattern, tmp_path):
    related = write(tmp_path / "items.csv", "shaanxi/item1", [full("shaanxi/item1", DH="J017-1986-2-42-9")])
    volume = full("shaanxi/volume", AJDH="J017-1986-2-42", JS="")
    options = {"with_": related, "code_pattern": pattern, "set": {"ZRZ": "甲"}}
    (written,) = convert(tmp_path, "shaanxi/volume", volume, to="shandong", **options)[1]
    assert (written["DH"], written["JS"]) == ("J017-02-0042", "1")


def test_fill_may_be_keyed_on_a_code_column_that_the_table_lacks(tmp_path):
    fill = write_rows(tmp_path / "fill.csv", [["档号", "JS"], ["自编-15", "7"]])
    _, written = convert(
        tmp_path, ZJV, full(ZJV, 档号="自编-15"), to="shaanxi", fill=fill, columns=[*codes(ZJV), "档号"]
    )
    assert written[0]["JS"] == "7"


def test_a_fonds_index_gives_the_fonds_name(tmp_path):
    index = write(tmp_path / "fonds.csv", "beijing/fonds", [full("beijing/fonds", QZMC="示例水利局")])
    report, written = convert(
        tmp_path, "beijing/volume", FULL["beijing/volume"], to="zhejiang", with_=index, map={"QZH": {"0017": "J017"}}
    )
    assert written[0]["QZMC"] == "示例水利局"
    assert "QZMC" in fields(report, "fill.supplied")


def test_settings_hold_the_same_as_flags_and_flags_win(tmp_path):
    settings = tmp_path / "mulu.toml"
    settings.write_text('to = "beijing"\n[set]\nDAGMC = "甲馆"\nMLH = 2\n[map.QZH]\nJ017 = "17"\n', "utf-8-sig")
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    assert (
        run("convert", source, "-o", tmp_path / "b.csv", "--settings", settings, "--set", "DAGMC=乙馆").exit_code == 0
    )
    assert [read(tmp_path / "b.csv")[0][code] for code in ("DAGMC", "QZH", "MLH")] == ["乙馆", "0017", "002"]


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("[sett]\nJS = 1", "Did you mean set?"),
        ("[set]\nKZBX = 1", "Did you mean KZBZ?"),
        ("[map]\nQZH = 1", "[map.QZH]"),
        ('overflow = "trim"', "error, widen, cut"),
        ("version = 3", "Upgrade"),
        ("set = ", "not valid TOML"),
        ('[set]\nZY = "…"', "with your value"),
    ],
)
def test_bad_settings_are_an_error_that_says_what_to_do(text, reason, tmp_path):
    (tmp_path / "mulu.toml").write_text(text, "utf-8")
    source = write(tmp_path / "a.csv", ZJ, [FULL[ZJ]])
    result = run("convert", source, "--to", "shandong", "-o", tmp_path / "b.csv", "--settings", tmp_path / "mulu.toml")
    assert result.exit_code == 2
    assert reason in result.stderr


def test_a_refusal_lists_everything_missing_at_once(tmp_path):
    source = write(tmp_path / "a.csv", ZJ, [full(ZJ, HH="")])
    result = run("convert", source, "--to", "beijing", "-o", tmp_path / "b.csv")
    assert result.exit_code == 1
    flags = {line.strip() for line in result.stdout.splitlines() if line.startswith("  --")}
    assert flags == {"--set DAGMC=…", "--set MLH=…", "--set AJH=…", "--map QZH:J017=…"}


@pytest.mark.parametrize(("out", "kept"), [("a.xml", "a" + "长" * 253), ("a.dbf", "a" + "长" * 126)])
def test_cut_cuts_between_characters_and_keeps_the_whole_value_in_the_finding(out, kept, tmp_path):
    title = "a" + "长" * 300
    report, written = convert(tmp_path, SN, full(SN, TM=title), to="zhejiang", out=out, overflow="cut")
    assert written[0]["ZTM"] == kept
    assert [(each.rule, each.value, each.severity) for each in report.findings if each.field == "TM"] == [
        ("loss.approximated", title, "warning")
    ]


def test_a_code_is_never_cut(tmp_path):
    assert convert(tmp_path, ZJ, full(ZJ, HH="0123"), to="shandong", overflow="cut")[1] is None


def test_widen_gives_a_dbf_a_wider_column_or_a_memo(tmp_path):
    records = [*numbered(2), full(ZJ, GB="试行修订本", WJYS="八", ZTM="长" * 200)]
    assert convert(tmp_path, ZJ, *records, out="a.dbf")[1] is None
    report, written = convert(tmp_path, ZJ, *records, out="a.dbf", overflow="widen")
    assert (written, report.valid) == (records, True)
    widened = {
        field.name: (field.type, field.length)
        for field in DBF(tmp_path / "a.dbf").fields
        if field.name in ("ZTM", "GB", "WJYS")
    }
    assert widened == {"ZTM": ("M", 10), "GB": ("C", 10), "WJYS": ("C", 4)}


def test_a_change_of_container_writes_faulty_records_with_warnings(tmp_path):
    records = [full(ZJ, ZTM="", MJ="普通"), FULL[ZJ]]
    report, written = convert(tmp_path, ZJ, *records, out="a.xml")
    assert (len(written), report.exit_status) == (2, 0)
    assert rules(report, "warning") == {"field.required", "field.code", "record.duplicate"}


@pytest.mark.parametrize("name", ["bad.csv", "bad.xlsx", "bad.dbf", "bad.xml"])
def test_rejects_hold_records_as_they_came_and_convert_once_corrected(name, tmp_path):
    first, second, third = numbered(3)
    second |= {"BGQX": "短期", "SBJH": "2", "XCSJ": "1998-6-1"}
    report, written = convert(tmp_path, ZJ, first, second, third, to="shandong", rejects=tmp_path / name)
    assert (report.exit_status, report.files[0].records, report.files[0].written, report.files[0].refused) == (
        1,
        3,
        2,
        1,
    )
    assert [each["JH"] for each in written] == ["0001", "0003"]
    (rejected,) = read(tmp_path / name)
    reason = (tmp_path / name).read_text("utf-8") if name == "bad.xml" else rejected.pop("MULU_NOTE")
    assert (rejected, "contradicts" in reason) == (second, True)
    again = mulu.convert(tmp_path / name, tmp_path / "again.csv", map={"BGQX": {"短期": "30年"}}, force=True)
    assert "column.unknown" not in rules(again)


def test_rejects_keep_unknown_columns(tmp_path):
    convert(
        tmp_path,
        ZJ,
        full(ZJ, ZTM="", 架位="3"),
        to="shandong",
        rejects=tmp_path / "bad.csv",
        columns=[*codes(ZJ), "架位"],
    )
    assert read(tmp_path / "bad.csv")[0]["架位"] == "3"


def test_force_writes_every_record_whole_and_still_fails(tmp_path):
    report, written = convert(tmp_path, ZJ, full(ZJ, HH="1234", ZTM=""), to="shandong", out="a.dbf", force=True)
    assert (report.exit_status, report.files[0].written, written[0]["HH"]) == (1, 1, "1234")


def test_a_workbook_is_no_settings_file(tmp_path):
    source = write(tmp_path / "a.xlsx", ZJ, [FULL[ZJ]])
    assert "not a text file" in run("validate", source, "--settings", source).output
