"""A profile that is one XSD: the made-up province in one_xsd/, with its own words, date forms and 档号."""

import shutil
from pathlib import Path

import pytest

import mulu
from full_records import FULL, full
from generated import options_for
from helpers import convert, fields, read, rules, write_rows
from mulu.schema import marks

PROFILES = Path(__file__).with_name("one_xsd")
ZJ, OWN = "zhejiang/item2", "hilltop/item2"
ITEM = {
    "BH": "J017/1998/乙/000034",
    "QZ": "J017",
    "NF": "1998",
    "LS": "000034",
    "MC": "示例文件",
    "ZZ": "甲局|乙厅",
    "RQ": "04/03/1998",
    "ZS": "3",
    "QX": "乙",
    "DJ": "0",
    "CY": "可查阅",
}


def own_file(folder, record=ITEM, **changes):
    record = record | changes
    return write_rows(folder / "own.csv", [list(record), list(record.values())])


def from_own(folder, to, options=None, **changes):
    output = folder / "out.csv"
    report = mulu.convert(own_file(folder, **changes), output, OWN, to=to, profiles=PROFILES, **(options or {}))
    return report, read(output)[0] if output.exists() else None


def edited(folder, old, new):
    path = shutil.copytree(PROFILES, folder / "mine") / "xsd" / "hilltop" / "hilltop.xsd"
    assert old in path.read_text("utf-8")
    path.write_text(path.read_text("utf-8").replace(old, new), "utf-8")
    return folder / "mine"


@pytest.mark.parametrize(
    ("target", "expected"),
    [
        (ZJ, {"DH": "J017-1998-4-ZZ-00034", "BGQX": "30年", "XCSJ": "19980304"}),
        ("shandong/item2", {"DH": "J017-1998-D30-0034", "BGQX": "D30", "SJ": "19980304", "KZBZ": None}),
        ("shaanxi/item2", {"DH": ITEM["BH"], "BGQX": "30年", "SJ": "19980304", "KZBS": "开放"}),
        ("beijing/item", {"YH": "034", "BGQX": "30年", "XCRQ": "19980304", "KFZT": "是"}),
    ],
)
def test_it_converts_to_each_province(target, expected, tmp_path):
    report, written = from_own(tmp_path, target, options_for(target))
    assert report.valid
    expected |= {"ZRZ": "甲局;乙厅", "MJ": None}
    assert {code: written.get(code) for code in expected} == expected


@pytest.mark.parametrize("source", [ZJ, "shandong/item2", "shaanxi/item2", "beijing/item"])
def test_each_province_converts_to_it(source, tmp_path):
    date = next(code for code in ("XCSJ", "SJ", "XCRQ") if code in FULL[source])
    record = FULL[source] | {date: "19980304", "ZRZ": "甲局;乙厅", "MJ": "机密"}
    options = {"set": {"NF": "1998"}, "map": {"QZ": {"0017": "J017", "A017": "J017"}}}
    report, (written,) = convert(tmp_path, source, record, to=OWN, profiles=PROFILES, **options)
    assert report.valid
    period = {"永久": "甲", "30年": "乙", "D30": "乙", "长期": "1"}[record["BGQX"]]
    assert written["BH"] == f"J017/1998/{period}/{written['LS']}"
    assert len(written["LS"]) == 6
    assert [written[code] for code in ("RQ", "ZZ", "QX", "DJ", "CY")] == [
        "04/03/1998",
        "甲局|乙厅",
        period,
        "3",
        "不可查阅",
    ]


@pytest.mark.parametrize(
    ("level", "word", "mark"),
    [
        ("非密", "0", "可查阅"),
        ("公开", "0", "可查阅"),
        ("国内", "1", "可查阅"),
        ("限制", "1", "可查阅"),
        ("秘密", "2", "不可查阅"),
    ],
)
def test_a_level_that_it_lacks_is_never_lowered(level, word, mark, tmp_path):
    record = full(
        "shaanxi/item2", MJ=level, KZBS="开放", BMQX="", XXGKXX="", XXBGKYY="", QZH="J017", DH="J017-1998-Y-1"
    )
    _, (written,) = convert(tmp_path, "shaanxi/item2", record | {"JH": "1", "BGQX": "永久"}, to=OWN, profiles=PROFILES)
    assert (written["DJ"], written["CY"]) == (word, mark)


@pytest.mark.parametrize(("changes", "level"), [({"DJ": "2"}, "秘密"), ({"CY": "不可查阅"}, None)])
def test_its_own_words_close_a_record(changes, level, tmp_path):
    _, written = from_own(tmp_path, "shaanxi", options_for("shaanxi/item2"), **changes)
    assert (written.get("MJ"), written["KZBS"]) == (level, "控制")


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({}, set()),
        ({"CY": "不可查阅", "DJ": "2"}, set()),
        ({"DJ": "2"}, {"access.closed", "access.secret", "loss.approximated"}),
    ],
)
def test_its_declared_words_are_neither_unknown_nor_approximated(changes, found, tmp_path):
    report, _ = from_own(tmp_path, "shaanxi", options_for("shaanxi/item2"), **changes)
    assert set(rules(report, "warning")) == found
    overruled = {"CY"} if "access.closed" in found else set()
    assert fields(report, "loss.approximated") & {"CY", "DJ"} == overruled


@pytest.mark.parametrize(
    ("changes", "is_open"), [({}, True), ({"DJ": "1"}, True), ({"DJ": "2"}, False), ({"CY": "不可查阅"}, False)]
)
def test_whether_a_record_is_open_goes_by_its_own_words(changes, is_open):
    table = mulu.api.look_up(OWN, PROFILES)
    assert marks.is_open(table, ITEM | changes) is is_open


@pytest.mark.parametrize(
    ("changes", "rule", "code"),
    [({"BGQX": "1"}, "map.word", "QX"), ({"MJ": "0"}, "map.word", "DJ"), ({"SJ": "03/04/1998"}, "map.date", "RQ")],
)
def test_a_value_that_was_not_read_does_not_pass_for_one_of_its_own(changes, rule, code, tmp_path):
    report, _ = convert(tmp_path, "shaanxi/item2", full("shaanxi/item2", **changes), to=OWN, profiles=PROFILES)
    assert fields(report, rule) == {code}


def test_the_shortest_form_that_loses_nothing_is_written(tmp_path):
    record = full("shandong/volume", QSSJ="19980000", ZZSJ="19980612")
    report, (written,) = convert(tmp_path, "shandong/volume", record, to="hilltop", profiles=PROFILES)
    assert (written["QS"], written["JZ"]) == ("1998年", "1998年6月")
    assert fields(report, "loss.approximated") & {"QSSJ", "ZZSJ"} == {"ZZSJ"}


@pytest.mark.parametrize(
    ("changes", "found"),
    [
        ({}, set()),
        ({"RQ": "29/02/1996"}, set()),
        ({"RQ": "29/02/1998"}, {"date.calendar"}),
        ({"DJ": "3"}, {"access.secret"}),
        ({"DJ": "3", "CY": "不可查阅"}, set()),
        ({"QX": "甲"}, {"reference.parts"}),
    ],
)
def test_it_gets_the_usual_rules_unasked(changes, found, tmp_path):
    assert set(rules(mulu.validate(own_file(tmp_path, **changes), OWN, profiles=PROFILES))) == found


@pytest.mark.parametrize(("end", "found"), [("1998年10月", set()), ("1998年", set()), ("1998年8月", {"date.order"})])
def test_dates_are_compared_by_what_they_mean(end, found, tmp_path):
    volume = {"BH": "J017/002/0015", "MC": "示例案卷", "QS": "1998年9月", "JZ": end, "QX": "甲", "CY": "可查阅"}
    assert set(rules(mulu.validate(own_file(tmp_path, volume), "hilltop/volume", profiles=PROFILES))) == found


def test_usual_spellings_are_repaired_to_its_own(tmp_path):
    _, written = from_own(tmp_path, OWN, RQ="1998.3.4", QX="30年")
    assert written == ITEM


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [('value="permanent"', 'value="forever"', "forever.*permanent"), ("DD/MM/YYYY", "dd/MM/YYYY", "dd/MM/YYYY")],
)
def test_a_wrong_annotation_is_named(old, new, cause, tmp_path):
    with pytest.raises(mulu.MuluError, match=cause):
        mulu.tables(profiles=edited(tmp_path, old, new))


def test_a_template_of_its_own_wins_and_the_rest_stays_default(tmp_path):
    profiles = shutil.copytree(PROFILES, tmp_path / "mine")
    (profiles / "xslt" / "hilltop").mkdir(parents=True)
    (profiles / "xslt" / "hilltop" / "from-core.xsl").write_text(
        """<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"
                           xmlns:c="urn:mulu:core:1" xmlns:m="urn:mulu:xslt">
          <xsl:import href="to-core.xsl"/>
          <xsl:import href="../lib/from-core.xsl"/>
          <xsl:variable name="m:namespace" select="'urn:mulu:hilltop:1'"/>
          <xsl:template match="c:title" mode="m:from-core">
            <xsl:sequence select="m:put('MC', ., . || '。')"/>
          </xsl:template>
        </xsl:stylesheet>""",
        "utf-8",
    )
    _, (written,) = convert(tmp_path, ZJ, full(ZJ, ZTM="题"), to=OWN, profiles=profiles)
    assert (written["MC"], written["QX"]) == ("题。", "乙")
