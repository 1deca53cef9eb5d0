import random

import pytest

import mulu
from full_records import full
from generated import generate
from helpers import check, convert, filled, rules
from prescribed import TABLES

ZJ, ZJ1, ZJV = "zhejiang/item2", "zhejiang/item1", "zhejiang/volume"
SD, SD1, SN, BJ = "shandong/item2", "shandong/item1", "shaanxi/item2", "beijing/item"
JUNE_12 = """1998-6-12 1998/06/12 1998.6.12 1998年6月12日 1998年06月12号 一九九八年六月十二日 １９９８０６１２
    19980612.0 1998-06-12_00:00:00 1998-06-12T08:30:00 1998/6/12_0:00 1998_6_12 12-Jun-1998 June_12,_1998 _19980612"""


@pytest.mark.parametrize(
    ("table", "code", "spellings", "repaired"),
    [
        *((table, code, JUNE_12, "19980612") for table, code in ((ZJ, "XCSJ"), (SD, "SJ"), (SN, "SJ"), (BJ, "XCRQ"))),
        (ZJ, "XCSJ", "1998年6月 1998-06 199806 199806** 1998.06 一九九八年六月", "19980600"),
        (ZJ, "XCSJ", "1998 1998年 1998××××", "19980000"),
        (ZJ, "XCSJ", "24/06/1998 6/24/1998 24.6.1998 一九九八年六月廿四日", "19980624"),
        (ZJ, "XCSJ", "[1998] ［１９９８００００］ 【1998年】", "[19980000]"),
        (ZJ, "XCSJ", "1998年元月5日", "19980105"),
        (ZJV, "WQS", "1998-1 1998年1月 19980100", "199801"),
        (ZJ, "ND", "1998年 1998年度 1998.0", "1998"),
        (ZJ, "SBJH", "34 ３４ 34.0 000034", "00034"),
        (ZJ, "QZH", "j017 Ｊ０１７ J17", "J017"),
        (ZJV, "AJH", "15（2） 15(2)", "015(2)"),
        (
            ZJ,
            "DH",
            "j017-1998-4-bg-34 J017—1998—4—BG—00034 J017－1998－4－BG－00034 J017_-_1998-4-BG-00034",
            "J017-1998-4-BG-00034",
        ),
        (SD, "DH", "j017-1998-d30-bgs-34", "J017-1998-D30-BGS-0034"),
        (ZJ, "WJYS", "８ 8.0 8页", "8"),
        (ZJ, "WJYS", "1,200 1,200.00", "1200"),
        (ZJ1, "ZYH", "9 9-12 009～012", "009"),
        (SD1, "YH", "9-12", "9"),
        (ZJ, "BGQX", "定期30年 三十年 30_年 D30 d30 定期（30年）", "30年"),
        (SD, "BGQX", "30年 d30", "D30"),
        (SN, "BGQX", "C 长期保存", "长期"),
        (ZJ, "MJ", "秘_密 秘密级", "秘密"),
        (ZJ, "MJ", "无", ""),
        (BJ, "KFZT", "Y true 开放 1", "是"),
        (BJ, "KFZT", "n FALSE 控制 0", "否"),
        (SD, "KZBZ", "开放", ""),
        (ZJ, "ZRZ", "甲；乙", "甲;乙"),
        (ZJ, "ZRZ", "甲;乙等 甲；乙（等）", "甲;乙[等]"),
        (ZJ, "GJC", "甲_乙 甲，乙 甲；乙", "甲;乙"),
        (SD, "GJC", "甲;乙 甲；乙 甲、乙", "甲_乙"),
        (SD, "FLH", "N41;N42 N41＋N42 N41_N42", "N41+N42"),
        (ZJ, "WJBH", "水〔1998〕7号 水（1998）7号 水【1998】7号 水［1998］7号 水《1998》7号", "水[1998]7号"),
        (SD, "WJBH", "水[1998]7号 水（1998）7号 水〔1998]7号 水<1998>7号 水«1998»7号", "水〔1998〕7号"),
        (SD, "WJBH", "水(86)7号 水[86〕7号", "水〔86〕7号"),
        (SD, "WJBH", "水〔1998〕7号、财〔1998〕3号", "水〔1998〕7号;财〔1998〕3号"),
        (SD, "GJC", "增产、节约运动;土改", "增产、节约运动_土改"),
        (ZJ, "GJC", "堤防(南、北)、防汛", "堤防(南、北);防汛"),
        ("beijing/marriage", "XM", "钱某;赵某 钱某／赵某", "钱某_赵某"),
        (BJ, "WJTM", "甲，Ａ１ _甲,A1_", "甲,A1"),
    ],
)
def test_a_spelling_with_one_reading_is_offered_as_a_fix_and_repaired(table, code, spellings, repaired, tmp_path):
    repaired = repaired.replace("_", " ")
    for spelling in spellings.split():
        source = full(table, **{code: spelling.replace("_", " ")})
        assert {each.fix for each in check(tmp_path, table, source).findings if each.field == code} - {None} == {
            repaired
        }, spelling
        report, written = convert(tmp_path, table, source)
        assert written == [filled(source | {code: repaired})]
        assert [(each.field, each.value) for each in report.findings if each.rule.startswith("repair.")] == [
            (code, source[code])
        ]
        assert not [rule for rule in rules(convert(tmp_path, table, *written)[0]) if rule.startswith("repair.")]
        assert convert(tmp_path, table, source, repair=False)[1] == [source]


@pytest.mark.parametrize(
    ("table", "code", "value"),
    [
        *(
            (ZJ, "XCSJ", value)
            for value in "03/04/05 03/04/2005 980612 35958 1998612 1998元10 1998-2-30 1998.1".split()
        ),
        *((SN, "SJ", value) for value in ("860412", "101112", "198614")),
        (ZJV, "WQS", "19980105"),
        (ZJ, "BGQX", "3"),
        (ZJ, "BGQX", "定期"),
        (ZJ, "SBJH", "123456"),
        (ZJ, "WJYS", "8.5"),
        (ZJ, "ZTM", "无"),
        (ZJ, "MJ", "限制"),
        (ZJ, "ZRZ", "示例县农、林、水工作会议"),
        (ZJ, "ZRZ", "Example Co., Ltd."),
        (ZJ, "ZRZ", "甲局 乙局"),
        (ZJ, "GJC", "增产、节约运动;2,500吨"),
        (ZJ, "GJC", "甲、乙,丙"),
        (ZJ, "GJC", "甲 乙、丙"),
        (ZJ, "QWBS", "全文\\通知：附表（二）.pdf"),
        (ZJ1, "ZYH", "12-9"),
        (SD, "KZBZ", "无"),
        (SD, "KZBZ", "否"),
        (SD, "SJ", "[19980600]"),
        (SD, "WJSSRM", "赵某，钱某"),
        (SD, "WJBH", "水字第[1958]号"),
        (SD, "WJBH", "水〔1998〕7号、8号"),
        (SD, "GJC", "New York;防汛"),
        (SD, "ZY", "决定：加固（南段）；拨款。"),
        (SN, "TM", "题（一）"),
        (BJ, "WJTM", "東湖"),
        ("beijing/fonds", "CYMC", "甲科,乙科"),
        ("beijing/marriage", "XM", "DOE,JANE 赵某"),
    ],
)
def test_what_has_two_readings_or_none_is_left_alone(table, code, value, tmp_path):
    source = full(table, **{code: value})
    assert {each.fix for each in check(tmp_path, table, source).findings} <= {None}
    assert convert(tmp_path, table, source)[1] == [source]


@pytest.mark.parametrize(("table", "code"), [(ZJ, "WJYS"), (SD1, "YH")])
def test_leading_zeros_are_no_fault_but_are_not_written(table, code, tmp_path):
    source = full(table, **{code: "009"})
    assert check(tmp_path, table, source).findings == []
    report, written = convert(tmp_path, table, source)
    assert written[0][code] == "9"
    assert [each.rule for each in report.findings] == ["repair.number"]


@pytest.mark.parametrize("table", TABLES)
def test_a_second_pass_over_mistyped_records_changes_nothing(table, tmp_path):
    chance = random.Random(table)
    slips = [
        str.lower,
        lambda v: f" {v}",
        lambda v: v.lstrip("0"),
        lambda v: v.replace("1", "１"),
        lambda v: f"{v}、",
        lambda v: f"{v}（等）",
        lambda v: "无",
    ]
    records = [
        {code: chance.choice(slips)(value) if chance.random() < 0.4 else value for code, value in each.items()}
        for each in generate(table, chance, 60)
    ]
    first, _ = convert(tmp_path, table, *records, out="a.xml")
    second = mulu.convert(tmp_path / "a.xml", tmp_path / "b.xml")
    assert any(rule.startswith("repair.") for rule in rules(first))
    assert [each for each in second.findings if each.rule.startswith("repair.")] == []
