"""The details of mapping, one ruling at a time."""

import json
import shutil
import subprocess
from pathlib import Path

import pytest
from lxml import etree

import mulu
from full_records import FULL, full, numbered
from generated import options_for
from helpers import QUICK_JAVA, ROOT, convert, fields, filled, read, rules, write, write_rows
from prescribed import PAIRS, codes

ZJ, ZJ1, ZJV = "zhejiang/item2", "zhejiang/item1", "zhejiang/volume"
SD, SD1, SDV = "shandong/item2", "shandong/item1", "shandong/volume"
SN, SN1, SNV = "shaanxi/item2", "shaanxi/item1", "shaanxi/volume"
BJ, BJV = "beijing/item", "beijing/volume"
SAXON = Path("/usr/share/java/Saxon-HE.jar")


def mapped(folder, source, changes, target, **more):
    options = options_for(target)
    for key, values in more.items():
        options[key] = options[key] | values if key in options else values
    report, written = convert(folder, source, full(source, **changes), to=target, **options)
    return report, written and written[0]


def test_one_record_with_all_its_findings(tmp_path):
    source = {
        "DH": "J017-1998-4-BG-00034",
        "QZH": "J017",
        "ND": "1998",
        "BGQX": "30年",
        "ZZJG": "办公室",
        "SBJH": "00034",
        "ZTM": "题",
        "ZRZ": "甲",
        "WJBH": "示水[1998]7号",
        "XCSJ": "[19980600]",
        "WJYS": "8",
        "MJ": "内部",
        "GJC": "防汛;加固",
        "ZTGG": "A3",
    }
    report, _ = convert(tmp_path, ZJ, source, to="shandong")
    assert sorted((each.rule, each.field, each.value, each.severity) for each in report.findings) == [
        ("fill.assumed", "JGWT", "BGS", "note"),
        ("fill.assumed", "KZBZ", "控制", "note"),
        ("loss.approximated", "MJ", "内部", "note"),
        ("loss.approximated", "XCSJ", "[19980600]", "note"),
        ("loss.dropped", "ZTGG", "A3", "note"),
    ]


@pytest.mark.parametrize(
    ("source", "changes", "target", "expected", "approximated"),
    [
        (ZJ, {"BGQX": "短期", "DH": "J017-1998-1-BG-00034"}, SD, {"BGQX": "D", "DH": "J017-1998-D-BGS-0034"}, ""),
        (ZJ, {"BGQX": "10年", "DH": "J017-1998-0-BG-00034"}, SD, {"BGQX": "D10", "DH": "J017-1998-D10-BGS-0034"}, ""),
        (ZJ, {"ZZJG": "", "DH": "J017-1998-4-ZZ-00034"}, SD, {"JGWT": "", "DH": "J017-1998-D30-0034"}, ""),
        (ZJ, {"ZZJG": "行政处", "DH": "J017-1998-4-XZ-00034"}, SD, {"JGWT": "XZC"}, ""),
        (ZJ, {"WJBH": "[83]示水7号"}, SD, {"WJBH": "〔83〕示水7号"}, ""),
        (ZJ, {"WJBH": "示水[1998]7号[2]"}, SD, {"WJBH": "示水〔1998〕7号[2]"}, ""),
        (ZJ, {"GJC": "New York;水利"}, SD, {"GJC": "New York 水利"}, "GJC"),
        (ZJ, {"ZRZ": "甲;乙;丙[等]"}, BJ, {"ZRZ": "甲;乙;丙[等]"}, ""),
        (ZJ, {"MJ": "国内"}, SD, {"MJ": ""}, ""),
        (ZJ, {"WJBH": "示总字第[1956]号"}, SD, {"WJBH": "示总字第[1956]号"}, ""),
        (ZJ, {"WJBH": "示办[五六]字第12号"}, SD, {"WJBH": "示办〔五六〕字第12号"}, ""),
        (SN, {"WJBH": "示水《1998》7号"}, SD, {"WJBH": "示水〔1998〕7号"}, ""),
        (SN, {"WJBH": "示水〔1998]7号"}, SD, {"WJBH": "示水〔1998〕7号"}, ""),
        (SN, {"WJBH": "示水《1998》7号"}, ZJ, {"WJBH": "示水[1998]7号"}, ""),
        (
            SN,
            {"WJBH": "示水(1998)7号、8号，示财(1998)2号;3号", "FZ": ""},
            ZJ,
            {"WJBH": "示水[1998]7号", "FZ": "示水[1998]8号;示财[1998]2号;示财[1998]3号"},
            "",
        ),
        (
            SN,
            {"ZRZ": "赵某(局长;书记);钱某(县长、书记);孙某"},
            ZJ,
            {"ZRZ": "赵某(局长;书记);钱某(县长、书记);孙某"},
            "",
        ),
        (
            SN,
            {"ZRZ": "示例县农、林、牧、渔大会;Sample Co., Ltd."},
            ZJ,
            {"ZRZ": "示例县农、林、牧、渔大会;Sample Co., Ltd."},
            "",
        ),
        (SN, {"ZTC": "“清淤 加固”工程 堤防"}, ZJ, {"ZTC": "“清淤 加固”工程;堤防"}, ""),
        (SN, {"ZTC": "堤防(南;北"}, SD, {"ZTC": "堤防(南 北"}, ""),
        (SN, {"JGWT": "组织部"}, ZJ, {"DH": "J017-1998-2-ZZ-00034", "ZZJG": "组织部"}, ""),
        (ZJ, {"ZZJG": "政治处", "DH": "J017-1998-4-ZZ-00034"}, SD, {"JGWT": "ZZC"}, ""),
        (ZJ, {"QWBS": "通知：附件（一）.pdf"}, SD, {"QWBZ": "通知：附件（一）.pdf"}, ""),
        (SN, {"DH": "J17-WS·1998-C-34"}, SD, {"DH": "J017-1998-C-BGS-0034"}, ""),
        (SD, {"DH": "J017-D30-1998-0034", "JGWT": ""}, ZJ, {"DH": "J017-1998-4-ZZ-00034", "ZZJG": ""}, ""),
        (SD, {"FZ": ""}, ZJ, {"WJBH": "示水[1998]7号", "FZ": "示财[1998]3号"}, ""),
        (SD1, {"DH": "J017-02-0015-009"}, ZJ1, {"DH": "J017-002-015-009"}, ""),
        (SN1, {"DH": "J017-2-15-3"}, SD1, {"DH": "J017-02-0015-003", "YH": "9"}, ""),
        (SN1, {"DH": "J017-002-015(2)-009"}, BJ, {"AJH": "0015", "CH": "02", "YH": "009"}, ""),
        (SN, {"DH": "J017-1998-2-BG-00034"}, SD, {"DH": "J017-1998-C-BGS-0034"}, ""),
        (SN, {"SJ": "199806"}, SD, {"SJ": "19980600"}, ""),
        (SN, {"SJ": "1998年6月12日"}, ZJ, {"XCSJ": "19980612"}, ""),
        (SN, {"TM": "题（一），甲"}, ZJ, {"ZTM": "题(一)，甲"}, ""),
        (SN, {"TM": "题（一），甲"}, BJ, {"WJTM": "题(一),甲"}, ""),
        (SN, {"ZTC": "水利;堤防"}, SD, {"ZTC": "水利 堤防"}, ""),
        (SN, {"ZTDW": ""}, ZJ, {"ZTSL": "3"}, ""),
        (SN, {"MJ": "机密★"}, ZJ, {"MJ": "机密"}, "MJ"),
        (SN, {"MJ": "限制"}, BJ, {"MJ": "限制"}, ""),
        (SNV, {"QSSJ": "19980100", "ZZSJ": "19981200"}, ZJV, {"WQS": "199801", "WZS": "199812"}, ""),
        (ZJV, {"BGQX": "30年"}, SDV, {"BGQX": "30年"}, ""),
        (ZJV, {"AJH": "015(2)"}, SNV, {"AJDH": "J017-002-015(2)"}, ""),
        (BJ, {"CH": ""}, SN1, {"DH": "0017-002-0015-009"}, ""),
        (SD1, {"DAZTC": ""}, ZJ1, {"ZTC": "通知"}, ""),
    ],
)
def test_values_are_respelled(source, changes, target, expected, approximated, tmp_path):
    report, written = mapped(tmp_path, source, changes, target)
    assert {code: written.get(code, "") for code in expected} == expected
    assert fields(report, "loss.approximated") & set(changes) == set(approximated.split())


@pytest.mark.parametrize(
    ("source", "changes", "target", "hints"),
    [
        (ZJ1, {"QZH": "J018", "DH": "J018-002-015-009"}, BJ, ["--map QZH:J018=…"]),
        (BJV, {"QZH": "0018", "DH": ""}, SDV, ["--map QZH:0018=…"]),
        (ZJV, {"MLH": "123"}, SDV, ["--map MLH:123=…"]),
        (ZJV, {"AJH": "015(2)"}, BJV, ['--map "AJH:015(2)=…"']),
        (BJ, {}, SD1, ['--map "AJH:0015(02)=…"']),
        (ZJ, {"SBJH": "12345", "DH": "J017-1998-4-BG-12345"}, SD, ["--map JH:12345=…"]),
        (ZJ, {"ZZJG": "财务", "DH": "J017-1998-4-CW-00034"}, SD, ["--map JGWT:财务=…"]),
        (SN1, {"SJ": "730608"}, SD1, ["--map SJ:730608=…"]),
        (SNV, {"ZZSJ": "730608"}, ZJV, ["--map WZS:730608=…"]),
        (SD, {"JGWT": "CWC", "DH": "J017-1998-D30-CWC-0034"}, ZJ, ["--map ZZJG:CWC=…"]),
        (SN, {"BGQX": "3", "DH": "1"}, SD, ["--map BGQX:3=…"]),
        (SN, {"MJ": "机蜜"}, ZJ, ["--map MJ:机蜜=…"]),
        (SN, {"SJ": "不详", "TM": "长" * 300}, SD, ["--overflow cut", "--map SJ:不详=…"]),
        (SN1, {"DH": "自定义"}, SD1, ["--code-pattern …"]),
        (ZJ, {"BGQX": "短期"}, SN, ["--column BGQX="]),
        (ZJ1, {"ZYH": "010"}, SD1, ["--column ZYH="]),
        (ZJ1, {"AJH": "015(2)"}, BJ, ["--column AJH="]),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_record_that_does_not_fit_is_refused_with_the_flags_that_would_lift_it(
    source, changes, target, hints, tmp_path
):
    report, written = mapped(tmp_path, source, changes, target)
    assert written is None
    assert report.exit_status == 1
    assert report.files[0].hints == hints


def test_a_contradiction_matters_only_if_the_target_needs_the_field(tmp_path):
    report, written = mapped(tmp_path, ZJ, {"ND": "1999"}, BJ)
    assert written
    assert "reference.parts" in rules(report, "warning")


@pytest.mark.parametrize(
    ("new", "name", "letters"), [("ZB", "组织部", "ZB"), ("干部处", "干部处", "GB"), ("组织处/ZC", "组织处", "ZC")]
)
def test_a_map_gives_a_zhejiang_department_its_letters_its_name_or_both(new, name, letters, tmp_path):
    _, written = mapped(tmp_path, SN, {"JGWT": "组织部"}, ZJ, map={"ZZJG": {"组织部": new}})
    assert written["ZZJG"] == name
    assert written["DH"] == f"J017-1998-2-{letters}-00034"


def test_an_archives_own_code_is_read_by_its_pattern(tmp_path):
    pattern = "{QZH}-{ND}-{MLH}-{AJH}-{YH}"
    report, written = mapped(tmp_path, SN1, {"DH": "C001-1986-002-0242-0009"}, SD1, code_pattern=pattern)
    assert written["DH"] == "C001-02-0242-009"
    assert "DH" in fields(report, "loss.approximated")
    _, written = mapped(tmp_path, SN1, {"DH": "C00102.242/9"}, SD1, code_pattern="{QZH:4}{MLH}.{AJH}/{YH}")
    assert written["DH"] == "C001-02-0242-009"


def test_two_departments_with_one_code_are_told_apart_across_batches(tmp_path):
    records = [*numbered(1001), full(ZJ, ZZJG="保管室", DH="J017-1998-4-BS-02000", SBJH="02000")]
    report, _ = convert(tmp_path, ZJ, *records, to="shandong")
    assert [(each.rule, each.record) for each in report.findings if each.severity == "error"] == [
        ("department.collision", 1002)
    ]
    assert convert(tmp_path, ZJ, *records[-2:], to="shandong", map={"JGWT": {"保管室": "BGX"}})[0].valid


def test_two_records_with_one_new_code_are_told_apart_across_batches(tmp_path):
    records = [*numbered(1001), full(ZJ, QZH="J018", DH="J018-1998-4-BG-00001", SBJH="00001")]
    report, _ = convert(tmp_path, ZJ, *records, to="shandong", map={"QZH": {"J018": "J017"}})
    assert [(each.rule, each.record) for each in report.findings if each.severity == "error"] == [
        ("record.collision", 1002)
    ]


@pytest.mark.parametrize(
    ("source", "changes", "target", "options", "expected"),
    [
        (ZJ, {}, SD, {"set": {"KZBZ": "开放"}}, {"KZBZ": ""}),
        (ZJ, {"MJ": "公开"}, SN, {}, {"KZBS": "控制"}),
        (ZJ, {"MJ": "秘密"}, SD, {"set": {"KZBZ": ""}}, {"KZBZ": "控制"}),
        (ZJ, {"MJ": ""}, SN, {"set": {"KZBS": "开放", "MJ": "机密"}}, {"KZBS": "控制", "MJ": "机密"}),
        (ZJ1, {"MJ": "绝密"}, SN1, {"set": {"KZBS": "是", "JMHK": "开放"}}, {"KZBS": "控制", "JMHK": "控制"}),
        (ZJV, {"MJ": "秘密"}, BJV, {"set": {"KFZT": "是"}}, {"KFZT": "否"}),
        (SD, {"KZBZ": ""}, SN, {}, {"KZBS": "开放"}),
        (SD, {"KZBZ": "无"}, SN, {}, {"KZBS": "控制"}),
        (SD, {"KZBZ": "\x01"}, SN, {}, {"KZBS": "控制"}),
        (SD, {}, BJ, {"set": {"KFZT": "是"}}, {"KFZT": "否"}),
        (SD, {}, BJ, {"map": {"KFZT": {"控制": "是"}}}, {"KFZT": "否"}),
        (SN, {"KZBS": "延期开放"}, SD, {"set": {"KZBZ": ""}}, {"KZBZ": "控制"}),
        (SN, {"KZBS": "公开"}, SD, {}, {"KZBZ": "控制"}),
        (SN, {"KZBS": "公开"}, SD, {"map": {"KZBZ": {"公开": ""}}}, {"KZBZ": ""}),
        (SN, {"KZBS": ""}, BJ, {}, {"KFZT": "否"}),
        (SN, {"MJ": "机蜜"}, SD, {}, {"KZBZ": "控制", "MJ": ""}),
        (SN, {"MJ": "普通"}, BJ, {"map": {"MJ": {"普通": "公开"}}}, {"KFZT": "是", "MJ": "公开"}),
        (SN, {"MJ": "绝密"}, SD, {"map": {"MJ": {"绝密": "秘密"}}}, {"KZBZ": "控制", "MJ": "绝密"}),
        (SN1, {"JMHK": "控制"}, SD1, {}, {"JMHK": "控制"}),
        (SN1, {"KZBS": "控制"}, BJ, {}, {"KFZT": "否"}),
    ],
)
def test_access_and_security(source, changes, target, options, expected, tmp_path):
    _, written = mapped(tmp_path, source, changes, target, **options)
    assert {code: written.get(code, "") for code in expected} == expected


def test_dropping_a_mark_is_a_warning(tmp_path):
    report, _ = mapped(tmp_path, SNV, {}, SDV)
    assert {each.field: each.severity for each in report.findings if each.field in ("MJ", "YS")} == {
        "MJ": "warning",
        "YS": "note",
    }
    assert [each.severity for each in mapped(tmp_path, SN, {}, ZJ)[0].findings if each.field == "KZBS"] == ["warning"]


@pytest.mark.parametrize(
    ("to", "out", "code"), [(None, "a.xml", "KZBZ"), ("shandong", "a.dbf", "KZBZ"), ("shaanxi", "a.csv", "KZBS")]
)
def test_a_shandong_file_without_its_access_column_is_closed(to, out, code, tmp_path):
    report, written = convert(
        tmp_path, SD, FULL[SD], to=to, out=out, columns=[each for each in codes(SD) if each != "KZBZ"]
    )
    assert written[0][code] == "控制"
    assert code in fields(report, "fill.assumed")


def test_a_blank_is_open_only_under_shandongs_own_header(tmp_path):
    source = write(tmp_path / "a.csv", SD, [full(SD, KZBZ="")])
    source.write_text(source.read_text("utf-8").replace("KZBZ", "是否开放"), "utf-8")
    mulu.convert(source, tmp_path / "b.csv", SD, to="shaanxi")
    assert read(tmp_path / "b.csv")[0]["KZBS"] == "控制"


def test_a_blank_that_was_not_read_cleanly_is_not_open(tmp_path):
    path = write(tmp_path / "a.xml", SD, [FULL[SD]])
    path.write_text(path.read_text("utf-8").replace("KZBZ>", "控制标识>"), "utf-8")
    short = write(tmp_path / "b.csv", SD, [FULL[SD]])
    short.write_text(short.read_text("utf-8").partition(",控制")[0], "utf-8")
    for source in (path, short):
        mulu.convert(source, tmp_path / "out.xml")
        assert read(tmp_path / "out.xml")[0]["KZBZ"] == "控制"
        mulu.write(mulu.read(source), tmp_path / "out.xml")
        assert read(tmp_path / "out.xml")[0]["KZBZ"] == "控制"


@pytest.mark.parametrize("to", [None, "shaanxi"])
def test_within_its_own_table_a_secret_open_record_keeps_its_marks_with_a_warning(to, tmp_path):
    report, written = convert(tmp_path, SN, full(SN, MJ="秘密"), to=to)
    assert written == [full(SN, MJ="秘密")]
    assert rules(report, "warning") == {"access.secret"}


def test_a_photo_number_is_the_groups_if_the_user_supplies_the_other(tmp_path):
    options = options_for("shaanxi/photo")
    options["set"] = filled(options["set"] | {"ZPZH": "", "ZH": "1"})
    _, written = convert(tmp_path, "beijing/photo", FULL["beijing/photo"], to="shaanxi", **options)
    assert written[0]["ZPZH"] == "12"
    assert written[0]["ZH"] == "1"


def test_a_domestic_level_is_left_blank_in_shandong_with_a_warning(tmp_path):
    report, _ = mapped(tmp_path, ZJ, {"MJ": "国内"}, SD)
    assert [each.severity for each in report.findings if each.field == "MJ"] == ["warning"]


def test_creators_that_are_left_out_bring_a_warning(tmp_path):
    report, _ = mapped(tmp_path, SN, {"ZRZ": "甲局;乙局;丙局;丁局"}, ZJ)
    assert "map.creators" in rules(report, "warning")


def test_the_fonds_own_creator_stays_among_the_three(tmp_path):
    rows = [
        ["档号", "全宗名称", "题名", "责任者", "日期", "页数"],
        ["J017-WS·1998-Y-0001", "丁局", "题", "甲局;乙局;丙局;丁局", "19980612", "1"],
    ]
    report = mulu.convert(write_rows(tmp_path / "a.csv", rows), tmp_path / "b.csv", to="zhejiang")
    assert read(tmp_path / "b.csv")[0]["ZRZ"] == "甲局;乙局;丁局[等]"
    assert "map.creators" not in rules(report)


def test_two_groups_of_photographs_do_not_merge(tmp_path):
    options = options_for("beijing/photo")
    del options["set"]["CH"]
    records = [full("shaanxi/photo", DH=f"A017-ZP-{group}-12", ZPZH=group) for group in ("3", "104")]
    _, written = convert(tmp_path, "shaanxi/photo", *records, to="beijing", **options)
    assert [each["CH"] for each in written] == ["03", "104"]


@pytest.mark.skipif(not (SAXON.exists() and shutil.which("java")), reason="Debian's libsaxonhe-java is not installed")
@pytest.mark.parametrize(("source", "target"), PAIRS[::7])
def test_another_processor_gives_the_same_records_and_findings(source, target, tmp_path):
    options = options_for(target)
    report, written = convert(tmp_path, source, FULL[source], to=target, force=True, **options)

    def transform(profile, name, document, output, *parameters):
        stylesheet = ROOT / "xslt" / profile.partition("/")[0] / name
        command = [
            "java",
            *QUICK_JAVA,
            "-cp",
            SAXON,
            "net.sf.saxon.Transform",
            f"-s:{document}",
            f"-xsl:{stylesheet}",
            f"-o:{output}",
        ]
        assert subprocess.run([*command, *parameters], capture_output=True, check=True).stderr == b""

    given = options | {"initials": {"办公室": "BGS"}}
    parameters = [f"?{name}=parse-json('{json.dumps(value)}')" for name, value in given.items()]
    transform(source, "to-core.xsl", write(tmp_path / "a.xml", source, [FULL[source]]), tmp_path / "core.xml")
    transform(
        target, "from-core.xsl", tmp_path / "core.xml", tmp_path / "b.xml", f"table={target.split('/')[1]}", *parameters
    )
    assert read(tmp_path / "b.xml") == written
    noted = {tuple(json.loads(each.text)[:3]) for each in etree.parse(tmp_path / "b.xml").iter(etree.PI)}
    changes = {
        (each.rule, each.field, each.value) for each in report.findings if each.rule.startswith(("loss.", "fill."))
    }
    assert {each for each in noted if each[0].startswith(("loss.", "fill."))} == changes
