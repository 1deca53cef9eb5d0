"""Each of the 40 pairs on a fully filled record. The expected values are worked out from the standards.

A case gives the target record, then the source's fields that are dropped and approximated, then the target's
fields that are assumed and supplied.
"""

import pytest

import mulu
from full_records import FULL
from generated import options_for
from helpers import convert, fields, record
from prescribed import PAIRS

CARRIER = "ZTLX=胶片 ZTSL=3 ZTDW=盒 ZTGG=A3"
SEMICOLONS = "FLH=N41;N42 ZTC=水利;堤防"
BJ = "DAGMC=示例区档案馆 QZH=0017 MLH=002"
BJ_FROM_SN = "DAGMC=示例县档案馆 QZH=0017 MLH=002"
SN_ONLY = "DAGDM FZ ZTLX ZTSL ZTDW ZTGG CCWZ"
SN_MEDIA = "DH=0017-002-{} QZH=0017 ND=1998 ZRZ=示例局 CJH=1998-7 KZBS=开放"

CASES = {
    # Volumes
    ("zhejiang/volume", "shandong/volume"): (
        """DH=J017-02-0015 TM=题 ZRZ=示例局 QSSJ=19980100 ZZSJ=19981200 BGQX=长期 JS=12 JMHK=控制 FZ=注 FLH=N41+N42
        DAZTC=水利_堤防 ZTSL=3 ZTDW=盒 ZTGG=A3""",
        "QZMC ZYS MJ GBAJH GJC QWBS | | JMHK | ZRZ JS",
    ),
    ("zhejiang/volume", "shaanxi/volume"): (
        f"""QZH=J017 AJDH=J017-002-015 AJTM=题 QSSJ=19980100 ZZSJ=19981200 BGQX=长期 JS=12 YS=186 MJ=内部 FZ=注
        {SEMICOLONS} ZTSL=3 ZTDW=盒 ZTGG=A3 KZBS=控制""",
        "QZMC GBAJH GJC QWBS | | KZBS | JS",
    ),
    ("zhejiang/volume", "beijing/volume"): (
        f"{BJ} AJH=0015 DH=0017-002-0015 AJTM=题 WQS=19980100 WZS=19981200 YS=186 BGQX=长期 KFZT=否",
        "QZMC MJ GBAJH FLH GJC ZTC ZTGG ZTSL FZ QWBS | | KFZT | DAGMC QZH",
    ),
    ("shandong/volume", "zhejiang/volume"): (
        f"""QZH=J017 MLH=002 AJH=015 TM=题 QZMC=示例局 WQS=199801 WZS=199812 BGQX=长期 ZYS=186 {SEMICOLONS} ZTGG=A3
        ZTSL=3盒 FZ=注""",
        "DAGDM ZRZ JS JMHK SWH ZTLX | QSSJ | | QZMC ZYS",
    ),
    ("shandong/volume", "shaanxi/volume"): (
        f"""DAGDM=499001 QZH=J017 AJDH=J017-02-0015 AJTM=题 QSSJ=19980105 ZZSJ=19981200 BGQX=长期 JS=12 YS=186 FZ=注
        {SEMICOLONS} {CARRIER} KZBS=控制""",
        "ZRZ SWH | | | YS",
    ),
    ("shandong/volume", "beijing/volume"): (
        f"{BJ} AJH=0015 DH=0017-002-0015 DAFZH=J017-056-001 AJTM=题 WQS=19980105 WZS=19981200 BGQX=长期 KFZT=否",
        "DAGDM ZRZ JS FZ FLH DAZTC ZTLX ZTSL ZTDW ZTGG | | | DAGMC QZH",
    ),
    ("shaanxi/volume", "zhejiang/volume"): (
        f"""QZH=J017 MLH=002 AJH=015 TM=题 QZMC=示例局 WQS=199801 WZS=199812 BGQX=长期 ZYS=186 MJ=内部 {SEMICOLONS}
        ZTGG=A3 ZTSL=3盒 FZ=注""",
        "DAGMC DAGDM JS BMQX ZTLX CCWZ KZBS | QSSJ ZZSJ | | QZMC",
    ),
    ("shaanxi/volume", "shandong/volume"): (
        f"""DAGDM=499001 DH=J017-02-0015 TM=题 ZRZ=示例局 QSSJ=19980100 ZZSJ=19981228 BGQX=长期 JS=12 FZ=注 FLH=N41+N42
        DAZTC=水利_堤防 {CARRIER}""",
        "DAGMC YS MJ BMQX CCWZ | QSSJ | | ZRZ",
    ),
    ("shaanxi/volume", "beijing/volume"): (
        f"{BJ_FROM_SN} AJH=0015 DH=0017-002-0015 AJTM=题 WQS=19980100 WZS=19981228 YS=186 BGQX=长期 KFZT=是",
        f"JS MJ BMQX FLH ZTC {SN_ONLY} | QSSJ | | QZH",
    ),
    ("beijing/volume", "zhejiang/volume"): (
        "QZH=J017 MLH=002 AJH=015 TM=题 QZMC=示例局 WQS=199801 WZS=199812 BGQX=长期 ZYS=186",
        "DAGMC DAFZH KFZT | WQS | | QZH QZMC",
    ),
    ("beijing/volume", "shandong/volume"): (
        "DH=J017-02-0015 TM=题 ZRZ=示例局 QSSJ=19980105 ZZSJ=19981200 BGQX=长期 JS=12",
        "DAGMC DAFZH YS | | | QZH ZRZ JS",
    ),
    ("beijing/volume", "shaanxi/volume"): (
        """DAGMC=示例区档案馆 QZH=0017 AJDH=0017-002-0015 AJTM=题 QSSJ=19980105 ZZSJ=19981200 BGQX=长期 JS=12 YS=186
        KZBS=开放""",
        "DAFZH | | | JS",
    ),
    # Items filed in volumes
    ("zhejiang/item1", "shandong/item1"): (
        """DH=J017-02-0015-009 TM=题 ZRZ=甲;乙 WJBH=示水〔1998〕7号 SJ=19980600 BGQX=长期 MJ=限制 YH=9 JMHK=控制 FZ=注
        ZTSL=3 ZTDW=盒 ZTGG=A3 GB=正本 FLH=N41+N42 DAZTC=水利_堤防""",
        "FJ YS GBAJH HH GJC QWBS WJSSRM | XCSJ MJ | JMHK |",
    ),
    ("zhejiang/item1", "shaanxi/item1"): (
        f"""DH=J017-002-015-009 YH=9 TM=题 ZRZ=甲;乙 WJBH=示水[1998]7号 SJ=[19980600] BGQX=长期 MJ=内部 FZ=注
        {SEMICOLONS} ZTSL=3 ZTDW=盒 ZTGG=A3 GB=正本 KZBS=控制""",
        "FJ YS GBAJH HH GJC QWBS WJSSRM | | KZBS |",
    ),
    ("zhejiang/item1", "beijing/item"): (
        f"{BJ} AJH=0015 YH=009 ZRZ=甲;乙 WJTM=题 WH=示水[1998]7号 XCRQ=19980600 {SEMICOLONS} BGQX=长期 KFZT=否 MJ=内部",
        "FJ GB YS GBAJH HH GJC ZTSL ZTGG FZ QWBS WJSSRM | XCSJ | KFZT | DAGMC QZH",
    ),
    ("shandong/item1", "zhejiang/item1"): (
        f"""DH=J017-002-015-009 QZH=J017 MLH=002 AJH=015 ZYH=009 ZTM=题 ZRZ=甲;乙 WJBH=示水[1998]7号 XCSJ=19980612
        BGQX=长期 MJ=内部 GB=正本 {SEMICOLONS} ZTSL=3盒 ZTGG=A3 FZ=注;示财[1998]3号""",
        "DAGDM BMQX JMHK ZTLX SWH DZWDH GWZTC WJZK | DH MJ | |",
    ),
    ("shandong/item1", "shaanxi/item1"): (
        f"""DAGDM=499001 DH=J017-02-0015-003 YH=9 TM=题 ZRZ=甲;乙 WJBH=示水〔1998〕7号;示财〔1998〕3号 SJ=19980612
        BGQX=长期 MJ=限制 BMQX=10年 JMHK=控制 FZ=注 {SEMICOLONS} {CARRIER} GB=正本 WJZK=破损 KZBS=控制""",
        "SWH DZWDH GWZTC | | |",
    ),
    ("shandong/item1", "beijing/item"): (
        f"""{BJ} AJH=0015 YH=009 DAFZH=J017-056-001-003;CD-J017-01-A.PDF ZRZ=甲;乙 WJTM=题
        WH=示水〔1998〕7号;示财〔1998〕3号 XCRQ=19980612 {SEMICOLONS} BGQX=长期 KFZT=否 MJ=限制""",
        "DH DAGDM BMQX FZ ZTLX ZTSL ZTDW ZTGG GB GWZTC WJZK | | | DAGMC QZH",
    ),
    ("shaanxi/item1", "zhejiang/item1"): (
        f"""DH=J017-002-015-009 QZH=J017 MLH=002 AJH=015 ZYH=009 ZTM=题 ZRZ=甲;乙;丙[等] WJBH=示水[1998]7号
        XCSJ=[19980600] BGQX=长期 MJ=内部 GB=正本 {SEMICOLONS} ZTSL=3盒 ZTGG=A3 FZ=注""",
        "DAGMC DAGDM BMQX JMHK ZTLX CCWZ WJZK KZBS | ZRZ | |",
    ),
    ("shaanxi/item1", "shandong/item1"): (
        f"""DAGDM=499001 DH=J017-02-0015-009 TM=题 ZRZ=甲;乙;丙;丁 WJBH=示水〔1998〕7号 SJ=19980600 BGQX=长期 MJ=限制
        BMQX=10年 YH=9 FZ=注 {CARRIER} GB=正本 FLH=N41+N42 DAZTC=水利_堤防 WJZK=破损""",
        "DAGMC CCWZ | SJ MJ | |",
    ),
    ("shaanxi/item1", "beijing/item"): (
        f"""{BJ_FROM_SN} AJH=0015 YH=009 ZRZ=甲;乙;丙;丁 WJTM=题 WH=示水(1998)7号 XCRQ=19980600 {SEMICOLONS} BGQX=长期
        KFZT=是 MJ=内部""",
        f"BMQX GB WJZK {SN_ONLY} | SJ | | QZH",
    ),
    ("beijing/item", "zhejiang/item1"): (
        f"""DH=J017-002-015(2)-009 QZH=J017 MLH=002 AJH=015(2) ZYH=009 ZTM=题 ZRZ=甲;乙 WJBH=示水[1998]7号
        XCSJ=19980612 BGQX=长期 MJ=国内 {SEMICOLONS}""",
        "DAGMC DAFZH KFZT | | | QZH",
    ),
    ("beijing/item", "shandong/item1"): (
        """DH=J017-02-0016-009 TM=题 ZRZ=甲;乙 WJBH=示水〔1998〕7号 SJ=19980612 BGQX=长期 MJ=限制 YH=9 FLH=N41+N42
        DAZTC=水利_堤防""",
        "DAGMC DAFZH | MJ | | QZH AJH",
    ),
    ("beijing/item", "shaanxi/item1"): (
        f"""DAGMC=示例区档案馆 DH=0017-002-0015-02-009 YH=9 TM=题 ZRZ=甲;乙 WJBH=示水(1998)7号 SJ=19980612 BGQX=长期
        MJ=国内 {SEMICOLONS} KZBS=开放""",
        "DAFZH | | |",
    ),
    # Items filed singly
    ("zhejiang/item2", "shandong/item2"): (
        """DH=J017-1998-D30-BGS-0034 QZH=J017 ND=1998 BGQX=D30 JGWT=BGS JH=0034 TM=题 WJBH=示水〔1998〕7号 ZRZ=甲;乙
        SJ=19980600 YS=8 MJ=限制 KZBZ=控制 FZ=注 HH=07 FJ=预算表 GB=正本 FLH=N41+N42 ZTC=水利_堤防 GJC=防汛_加固
        WJSSRM=赵某;钱某 QWBZ=a.pdf""",
        "ZTSL ZTGG | XCSJ MJ | JGWT KZBZ |",
    ),
    ("zhejiang/item2", "shaanxi/item2"): (
        f"""DH=J017-1998-4-BG-00034 QZH=J017 ND=1998 JGWT=办公室 JH=34 YS=8 TM=题 ZRZ=甲;乙 WJBH=示水[1998]7号
        SJ=[19980600] BGQX=30年 MJ=内部 FZ=注 {SEMICOLONS} ZTSL=3 ZTDW=盒 ZTGG=A3 GB=正本 FJ=预算表 WJSSRM=赵某;钱某
        KZBS=控制""",
        "HH GJC QWBS | | KZBS |",
    ),
    ("zhejiang/item2", "beijing/item"): (
        f"{BJ} AJH=0007 YH=034 ZRZ=甲;乙 WJTM=题 WH=示水[1998]7号 XCRQ=19980600 {SEMICOLONS} BGQX=30年 KFZT=否 MJ=内部",
        "DH ND ZZJG WJYS FJ GB GJC ZTSL ZTGG FZ WJSSRM QWBS | XCSJ | KFZT | DAGMC QZH MLH",
    ),
    ("shandong/item2", "zhejiang/item2"): (
        f"""DH=J017-1998-4-BG-00034 QZH=J017 ND=1998 BGQX=30年 ZZJG=办公室 SBJH=00034 ZTM=题 ZRZ=甲;乙
        WJBH=示水[1998]7号 XCSJ=19980612 WJYS=8 MJ=内部 FJ=预算表 GB=正本 HH=07 {SEMICOLONS} GJC=防汛;加固
        FZ=注;示财[1998]3号 WJSSRM=赵某;钱某 QWBS=a.pdf""",
        "BMQX KZBZ XXGKXX XXBGKYY DAGDM SWH DZWDH ZZJGDM ZY | MJ | DH | ZZJG",
    ),
    ("shandong/item2", "shaanxi/item2"): (
        f"""DAGDM=499001 DH=J017-1998-D30-BGS-0034 QZH=J017 ND=1998 JGWT=BGS JH=34 YS=8 TM=题 ZRZ=甲;乙
        WJBH=示水〔1998〕7号;示财〔1998〕3号 SJ=19980612 BGQX=30年 MJ=限制 BMQX=10年 FZ=注 XXGKXX=不公开 XXBGKYY=隐私
        {SEMICOLONS} GB=正本 FJ=预算表 WJSSRM=赵某;钱某 KZBS=控制""",
        "SWH DZWDH ZZJGDM HH GJC ZY QWBZ | | |",
    ),
    ("shandong/item2", "beijing/item"): (
        f"""{BJ} AJH=0007 YH=034 DAFZH=J017-056-001-034;CD-J017-01-A.PDF ZRZ=甲;乙 WJTM=题
        WH=示水〔1998〕7号;示财〔1998〕3号 XCRQ=19980612 {SEMICOLONS} BGQX=30年 KFZT=否 MJ=限制""",
        "DH ND JGWT YS BMQX XXGKXX XXBGKYY FZ DAGDM ZZJGDM FJ GB GJC WJSSRM ZY QWBZ | | | DAGMC QZH MLH",
    ),
    ("shaanxi/item2", "zhejiang/item2"): (
        f"""DH=J017-1998-2-BG-00034 QZH=J017 ND=1998 BGQX=长期 ZZJG=办公室 SBJH=00034 ZTM=题 ZRZ=甲;乙;丙[等]
        WJBH=示水[1998]7号 XCSJ=[19980600] WJYS=8 MJ=内部 FJ=预算表 GB=正本 {SEMICOLONS} ZTSL=3盒 ZTGG=A3 FZ=注
        WJSSRM=赵某;钱某""",
        "DAGMC DAGDM BMQX XXGKXX XXBGKYY ZTLX CCWZ KZBS | ZRZ | DH |",
    ),
    ("shaanxi/item2", "shandong/item2"): (
        """DH=J017-1998-C-BGS-0034 QZH=J017 ND=1998 BGQX=C JGWT=BGS JH=0034 TM=题 WJBH=示水〔1998〕7号 ZRZ=甲;乙;丙;丁
        SJ=19980600 YS=8 MJ=限制 BMQX=10年 XXGKXX=不公开 XXBGKYY=隐私 FZ=注 DAGDM=499001 FJ=预算表 GB=正本 FLH=N41+N42
        ZTC=水利_堤防 WJSSRM=赵某;钱某""",
        "DAGMC ZTLX ZTSL ZTDW ZTGG CCWZ | SJ MJ | JGWT |",
    ),
    ("shaanxi/item2", "beijing/item"): (
        f"""{BJ_FROM_SN} AJH=0007 YH=034 ZRZ=甲;乙;丙;丁 WJTM=题 WH=示水(1998)7号 XCRQ=19980600 {SEMICOLONS} BGQX=长期
        KFZT=是 MJ=内部""",
        f"DH ND JGWT YS BMQX XXGKXX XXBGKYY GB FJ WJSSRM {SN_ONLY} | SJ | | QZH MLH AJH",
    ),
    ("beijing/item", "zhejiang/item2"): (
        f"""DH=J017-1998-2-ZZ-00009 QZH=J017 ND=1998 BGQX=长期 SBJH=00009 ZTM=题 ZRZ=甲;乙 WJBH=示水[1998]7号
        XCSJ=19980612 WJYS=186 MJ=国内 HH=0015 {SEMICOLONS}""",
        "DAGMC MLH CH DAFZH KFZT | | | QZH ND WJYS",
    ),
    ("beijing/item", "shandong/item2"): (
        """DH=J017-1998-C-0009 QZH=J017 ND=1998 BGQX=C JH=0009 TM=题 WJBH=示水〔1998〕7号 ZRZ=甲;乙 SJ=19980612 YS=186
        MJ=限制 HH=15 FLH=N41+N42 ZTC=水利_堤防""",
        "DAGMC MLH CH DAFZH | MJ | | QZH ND YS",
    ),
    ("beijing/item", "shaanxi/item2"): (
        f"""DAGMC=示例区档案馆 DH=0017-002-0015-02-009 QZH=0017 ND=1998 JH=9 YS=186 TM=题 ZRZ=甲;乙 WJBH=示水(1998)7号
        SJ=19980612 BGQX=长期 MJ=国内 {SEMICOLONS} KZBS=开放""",
        "DAFZH | | | ND YS",
    ),
    # Photographs and recordings
    ("shaanxi/photo", "beijing/photo"): (
        f"{BJ} CH=02 YH=009 ZPH=12 CJH=1998-7 SYZ=孙某 TM=组 WZSM=说明 KFZT=是",
        f"DH ND JGWT ZPZH MJ BGQX ZRZ RQ RW DD WJGS {SN_ONLY} | | | DAGMC QZH MLH CH YH",
    ),
    ("beijing/photo", "shaanxi/photo"): (
        f"{SN_MEDIA.format('02-009-12')} ZPZH=0003 ZH=12 BGQX=永久 RQ=19980612 ZTM=组 WZSM=说明 SYZ=孙某",
        "DAGMC SZYXH DPH YS LY | | | ND ZPZH BGQX ZRZ RQ",
    ),
    ("shaanxi/av", "beijing/av"): (
        f"{BJ} PH=0003 WJBH=4 CJH=1998-7 ZTLX=录像带 BGQX=长期 MJ=内部 WZSM=题 KFZT=是",
        "DAGDM DH ND JGWT ZRZ SLSJ RW DD SLZ SC WJDX WJGS ZTSL ZTDW ZTGG CCWZ FZ | | | DAGMC QZH MLH PH",
    ),
    ("beijing/av", "shaanxi/av"): (
        f"{SN_MEDIA.format('0003-4')} JH=4 MJ=国内 BGQX=长期 SLSJ=19980612 TM=题 ZTLX=录像带",
        "DAGMC GDH | | | ND ZRZ SLSJ",
    ),
}


def test_every_pair_has_a_case():
    assert set(CASES) == set(PAIRS)
    assert len(PAIRS) == 40


@pytest.mark.parametrize(("source", "target"), CASES)
def test_a_full_record_converts_as_the_standards_say(source, target, tmp_path):
    expected, changes = CASES[source, target]
    options = options_for(target)
    if (source, target) == ("beijing/item", "shandong/item1"):
        options["map"]["AJH"] = {"0015(02)": "0016"}
    report, written = convert(tmp_path, source, FULL[source], to=target, **options)
    assert written == [record(expected)]
    reported = [fields(report, rule) for rule in ("loss.dropped", "loss.approximated", "fill.assumed", "fill.supplied")]
    assert reported == [set(group.split()) for group in changes.split("|")]
    assert all(each.value == FULL[source][each.field] for each in report.findings if each.rule.startswith("loss."))
    assert mulu.validate(tmp_path / "out.csv", target).valid


@pytest.mark.parametrize(
    ("source", "target", "reason"),
    [
        ("beijing/marriage", "shaanxi", "no counterpart"),
        ("beijing/item", "shandong", "shandong/item1, shandong/item2"),
        ("zhejiang/item1", "shandong/item2", "do not describe the same things"),
        ("zhejiang/item1", "zhejiang/item2", "do not describe the same things"),
        ("shaanxi/photo", "zhejiang", "beijing/photo"),
        ("shaanxi/photo", "shanxi", "Did you mean shaanxi"),
    ],
)
def test_only_like_maps_to_like(source, target, reason, tmp_path):
    with pytest.raises(mulu.MuluError, match=reason):
        convert(tmp_path, source, FULL[source], to=target)
