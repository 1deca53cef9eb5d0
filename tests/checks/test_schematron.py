"""Each Schematron rule with values that pass and values that fail, in mulu and in plain lxml.isoschematron."""

import random
from functools import cache

import pytest
from lxml import etree, isoschematron

import mulu
from full_records import FULL, full
from helpers import ROOT, check, write
from mulu.checks import xpath
from mulu.checks.iso_schematron import run_standard
from mulu.checks.rules import rule_book
from mulu.checks.schematron import check_rules, compiled_rules
from mulu.schema.references import distinct_values
from prescribed import PROFILES, TABLES

BY_NAME = {table.name: table for table in mulu.tables()}
ZJ, ZJ1, ZJV = "zhejiang/item2", "zhejiang/item1", "zhejiang/volume"
SD, SD1, SDV = "shandong/item2", "shandong/item1", "shandong/volume"
SN, SN1, SNV = "shaanxi/item2", "shaanxi/item1", "shaanxi/volume"
BJ, BJV, WED = "beijing/item", "beijing/volume", "beijing/marriage"
# Made-up numbers of a district that does not exist. By GB 11643 the weighted sums are 222 and 244, so X.
HIS, HERS = "99010119700101001X", "99010119720202002X"

# Rule, severity, table, changes that fail, changes that pass.
CASES = [
    (
        "reference.parts",
        "error",
        ZJ,
        "QZH=J018|ND=1999|BGQX=永久|SBJH=00035|ZZJG=|DH=J017-1998-4-ZZ-00034",
        "DH=J017-1998-0-BG-00034",
    ),
    ("reference.parts", "error", ZJ1, "QZH=J018|MLH=003|AJH=015(2)|ZYH=010", "AJH=015(2) DH=J017-002-015(2)-009|MLH=2"),
    (
        "reference.parts",
        "error",
        SD,
        "QZH=A017|ND=1999|BGQX=D|JGWT=RSC|JH=0035|DH=J017-1998-D30-0034",
        "DH=J017-WS·D30-1998-BGS-0034",
    ),
    ("reference.parts", "warning", SN, "QZH=A017|ND=1999|BGQX=永久|JH=35", "DH=自定义34|DH=C001-1986-002-0242-0016"),
    ("reference.parts", "warning", SNV, "QZH=A017", "AJDH=WS-A-15"),
    ("reference.parts", "error", BJV, "AJH=0016", "DH="),
    ("reference.unusual", "warning", BJV, "DH=17-2-15", ""),
    ("fonds.letter", "warning", ZJV, "QZH=A017", "QZH=J999"),
    ("department.name", "error", ZJ, "ZZJG=BG", "ZZJG=办公1室"),
    (
        "date.calendar",
        "error",
        ZJ,
        "XCSJ=19980229|XCSJ=[19980431]|XCSJ=19000229",
        "XCSJ=19960229|XCSJ=20000229|XCSJ=19980000|XCSJ=19980031",
    ),
    ("date.calendar", "error", SD1, "SJ=19981301|SJ=19980230", "SJ=19981231"),
    ("date.calendar", "warning", SN, "SJ=19980631", "SJ=不详"),
    ("date.calendar", "error", BJ, "XCRQ=19981131", "XCRQ=00000000"),
    ("date.plausible", "warning", ZJV, "WZS=299812", "WZS=209912"),
    ("date.order", "error", ZJV, "WZS=199712|WQS=199812 WZS=199811", "WZS=199800|WZS=199801"),
    ("date.order", "error", SDV, "ZZSJ=19980104|ZZSJ=19970000", "ZZSJ=19980100|ZZSJ=19980000|ZZSJ=19980105"),
    ("date.order", "error", SNV, "ZZSJ=[19970000]", "ZZSJ=不详"),
    ("date.order", "error", "beijing/fonds", "ZZSJ=19520200", "ZZSJ=00000000|ZZSJ="),
    ("date.year", "note", ZJ, "XCSJ=19990105", "XCSJ=[19980000]"),
    ("date.unusual", "warning", SN, "SJ=1998-6-12|ND=98", "SJ=199806|SJ=[19980000]"),
    ("date.unusual", "warning", SD1, "SJ=[19980600]|SJ=199806", "SJ=19980600"),
    ("number.unusual", "warning", SD, "YS=八", "YS=0008"),
    ("number.unusual", "warning", BJV, "YS=约20", "YS=20"),
    ("number.unusual", "warning", SN, "DAGDM=4990", "DAGDM="),
    ("retention.unusual", "warning", SDV, "BGQX=30年|BGQX=定期", "BGQX=短期"),
    ("retention.unusual", "warning", SN1, "BGQX=3|BGQX=Y", "BGQX=10年"),
    ("security.unusual", "warning", BJ, "MJ=普通|MJ=密", "MJ=限制"),
    ("access.unusual", "warning", SN, "KZBS=是", "KZBS=未审核"),
    ("access.conflict", "warning", SN1, "JMHK=控制", "JMHK=|JMHK=控制 KZBS=未审核"),
    ("access.secret", "warning", SD, "MJ=秘密 KZBZ=", "MJ=秘密|MJ=限制 KZBZ=|MJ= KZBZ="),
    ("access.secret", "warning", SD1, "MJ=绝密 JMHK=", "MJ=绝密"),
    ("access.secret", "warning", SNV, "MJ=机密|MJ=机蜜", "MJ=机密 KZBS=控制"),
    ("access.secret", "warning", BJ, "MJ=秘密", "MJ=秘密 KFZT=否"),
    ("disclosure.secret", "warning", SD, "MJ=秘密 XXGKXX=主动公开", "XXGKXX=主动公开"),
    ("disclosure.reason", "warning", SD, "XXBGKYY=", "XXGKXX=依申请公开 XXBGKYY="),
    (
        "secrecy.term",
        "warning",
        SD,
        "MJ=秘密 BMQX=11年|MJ=机密 BMQX=二十一年|MJ=绝密 BMQX=长期|MJ=秘密 BMQX=十五年",
        "MJ=秘密 BMQX=十年|MJ=绝密 BMQX=三十年|MJ=机密 BMQX=20|MJ=秘密 BMQX=2008年6月|BMQX=99年|MJ=秘密 BMQX=18个月",
    ),
    ("creators.count", "error", ZJ, "ZRZ=甲;乙;丙;丁|ZRZ=甲；乙；丙；丁[等]", "ZRZ=甲;乙;丙[等]|ZRZ=甲;乙;丙;[等]"),
    ("creators.count", "error", SDV, "ZRZ=甲;乙;丙;丁", "ZRZ=甲;乙;丙"),
    ("creators.more", "warning", ZJ, "ZRZ=甲;乙等|ZRZ=示例水利局等", "ZRZ=王平等"),
    (
        "list.separator",
        "warning",
        ZJ,
        "ZRZ=甲、乙|GJC=防汛_加固|ZTC=水利，堤防|FLH=N41+N42|WJSSRM=赵某,钱某",
        "ZRZ=赵某(局长、书记)|GJC=New_York",
    ),
    ("list.separator", "error", SD, "GJC=防汛;加固|FLH=N41;N42", "GJC=防汛"),
    ("list.separator", "warning", SD, "GJC=防汛、加固|FLH=N41,N42|WJBH=水1号、财2号", "ZRZ=甲;乙;丙;丁"),
    ("list.separator", "error", "beijing/fonds", "CYMC=甲;乙", "CYMC=甲"),
    ("list.separator", "error", WED, "XM=钱某、赵某", "XM=钱某_赵某"),
    ("names.pair", "warning", WED, "XM=钱某赵某|SFZH=990101700101001", "XM=John_Doe_赵某"),
    ("names.single", "warning", "beijing/recruitment", "XM=钱某、赵某", "XM=钱某"),
    ("sex.unusual", "warning", "beijing/youth-sent", "XB=1", "XB=男"),
    (
        "identity.check",
        "warning",
        WED,
        f"SFZH={HIS[:-1]}1_{HERS}|SFZH={HIS}_{HERS[:-1]}0",
        f"SFZH={HIS}_{HERS}|SFZH={HIS}_P1234567",
    ),
    ("number.brackets", "error", ZJ, "WJBH=示水〔1998〕7号|WJBH=(98)示水7号", "WJBH=示水7号"),
    ("number.brackets", "error", SD, "WJBH=示水[1998]7号|WJBH=示水(2003)7号", "WJBH=示水〔1998〕7号(2)|WJBH=图(0012)"),
    ("number.single", "warning", ZJ, "WJBH=水1号;财2号", "WJBH="),
    ("microform.form", "error", SDV, "SWH=J017-056-001-003|SWH=0017-056-001|SWH=J017-56-1", "SWH=J017-00056"),
    ("microform.form", "error", SD, "SWH=J017-056-001x|SWH=J017-00056", "SWH=J017-00056-034"),
    ("microform.form", "warning", SDV, "SWH=J017-0056", "SWH="),
    ("electronic.form", "warning", SD1, "DZWDH=a.pdf|DZWDH=DVD-J017-01-A|DZWDH=CD-J017-01-", "DZWDH=MT-A001-12-X.TXT"),
    ("condition.code", "error", SD1, "WJZK=完好|WJZK=破|WJZK=A", "WJZK=P|WJZK=褪变;老化|WJZK=BC"),
    # By GB 11714, 1234567 8 weighs 3 + 14 + 27 + 40 + 25 + 48 + 28 + 16 = 201, and 11 - 201 mod 11 = 8.
    (
        "organisation.check",
        "error",
        SD,
        "ZZJGDM=12345678-9|ZZJGDM=A2345678-8",
        "ZZJGDM=123456788|ZZJGDM=00000000-0|ZZJGDM=00000006-X",
    ),
    ("carrier.standard", "note", ZJ, "ZTGG=A4", "ZTGG=A0"),
    ("carrier.unit", "note", ZJ, "ZTSL=3", "ZTSL=2.5米"),
    ("carrier.unit", "note", SDV, "ZTDW=", "ZTSL= ZTDW="),
    ("carrier.type", "note", SDV, "ZTLX=泥板", "ZTLX=光盘"),
    ("text.half-width", "warning", ZJ, "ZTM=题（一）|ZTGG=1＊2", "ZTM=甲，乙：《丙》、〔丁〕"),
    ("text.half-width", "warning", SD, "TM=甲：乙|FZ=甲＝乙", "TM=甲，乙"),
    ("text.half-width", "warning", BJ, "WJTM=甲，乙|WH=Ａ１", "WJTM=甲、乙〔丙〕。"),
]


@cache
def plain_schematron(profile):
    return isoschematron.Schematron(etree.parse(ROOT / "xsd" / profile / "rules.sch"), store_report=True)


@pytest.mark.parametrize(
    ("rule", "severity", "table", "failing", "passing"), CASES, ids=[f"{c[0]}-{c[2]}" for c in CASES]
)
def test_rule(rule, severity, table, failing, passing, tmp_path):
    validator = plain_schematron(table.partition("/")[0])
    for changes, fails in [
        *((each, True) for each in failing.split("|")),
        *((each, False) for each in passing.split("|")),
    ]:
        found = [each for each in check(tmp_path, table, full(table, changes)).findings if each.rule == rule]
        assert {each.severity for each in found} == ({severity} if fails else set()), changes
        validator.validate(etree.parse(write(tmp_path / "a.xml", table, [full(table, changes)])))
        assert (rule in validator.validation_report.xpath("//@flag")) is fails, changes


@pytest.mark.parametrize("profile", PROFILES)
def test_every_rule_has_a_case_both_languages_and_a_clause(profile, tmp_path):
    table = next(table for table in BY_NAME.values() if table.profile.name == profile)
    for assertion in (each for rule in rule_book(table.profile).rules for each in rule.assertions):
        assert assertion.id in {case[0] for case in CASES}
        assert assertion.en != assertion.zh
        assert not "".join(assertion.zh[::2]).isascii()
    for rule, _, name, failing, _ in (case for case in CASES if case[2].startswith(profile)):
        findings = check(tmp_path, name, full(name, failing.partition("|")[0])).findings
        assert all(each.clause != "mulu" or rule == "date.plausible" for each in findings if each.rule == rule)


@pytest.mark.parametrize("name", TABLES)
def test_compiled_rules_give_what_the_reference_implementation_gives(name):
    table, chance = BY_NAME[name], random.Random(name)
    pool = [pair.partition("=") for case in CASES for pair in "|".join(case[3:]).replace("|", " ").split()]
    records = [dict(FULL[name]) for _ in range(150)]
    for record in records:
        for code in chance.sample(list(record), 3):
            value = chance.choice([value for own, _, value in pool if own == code] or [record[code]])
            cut = chance.randrange(len(value) + 1)
            record[code] = chance.choice(
                (value, value, value[:cut], value[:cut] + chance.choice("-;[0９_.") + value[cut:])
            ).replace("_", " ")
    columns = {code: [record.get(code, "") for record in records] for code in table.by_code}

    def told(findings):
        return sorted(
            (each.record, each.rule, each.field, each.severity, each.clause, each.reason.zh) for each in findings
        )

    assert compiled_rules(table) is not None
    assert told(check_rules(table, columns, distinct_values(columns))) == told(run_standard(table, columns))


EXPRESSIONS = """
    a = b | a != b | a < b | a >= 2 | a = 1 | a = true() | not(a) = not(b) | (a | b) = 'x' | count(a | b) | -a + b * 2
    a div b > 1 | a mod b = 1 | string-length(a) | normalize-space(a) | concat(a, '-', b) | contains(a, b)
    starts-with(a, b) | substring-before(a, b) | substring-after(a, b) | substring(a, 2) | substring(a, 0, 2)
    substring(a, b) | substring(a, 1.5, b) | translate(a, 'x1x', 'y') | translate(a, b, 'z') | translate(a, '1', '') = a
    boolean(number(a)) | string(a > b) | a or b and false() | 1 < a < 3 | string(a + 1)
"""


@pytest.mark.parametrize(
    "expression",
    [
        each.strip()
        for line in EXPRESSIONS.replace("a | b", "a|b").splitlines()
        for each in line.split(" | ")
        if each.strip()
    ],
)
def test_compiled_xpath_agrees_with_libxml2(expression):
    names = dict(xpath.RUNTIME)
    compiled = xpath.Compiler(lambda steps: xpath.Value("nodes", nodes=(steps[0],)), names).compile(expression, {})
    values = ["", "0", "1", "2", "-3", "2.5", " 1 ", "x", "x1 x", "１"]
    for a, b in ((a, b) for a in values for b in values):
        record = etree.fromstring(f"<r>{a and f'<a>{a}</a>'}{b and f'<b>{b}</b>'}</r>")
        assert eval(xpath.as_string(compiled), names, {"a": a, "b": b}) == record.xpath(f"string({expression})"), (a, b)
