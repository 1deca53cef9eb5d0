"""The fields of the 21 tables as the standards give them: CODE:type and length.

A trailing ! is a field that must have a value, and + one that may be empty but must have a column.
These are kept apart from the XSDs so that each checks the other.
"""

import re

_TABLES = {
    "beijing/av": """
        DAGMC:C20! QZH:C6! MLH:C4! PH:C6! WJBH:C4+ GDH:C10+ CJH:C20+ ZTLX:C4+ BGQX:C4+ MJ:C4+ WZSM:C254! KFZT:L2!""",
    "beijing/fonds": """
        DAGMC:C20! QZH:C6! QZMC:C254! CYMC:C254+ QSSJ:C8+ ZZSJ:C8+""",
    "beijing/item": """
        DAGMC:C20! QZH:C6! MLH:C8! AJH:C6! CH:C6+ YH:C4! DAFZH:C100+ ZRZ:C100+ WJTM:C254! WH:C50+ XCRQ:C8+ FLH:C50+
        ZTC:C200+ BGQX:C4+ KFZT:L2! MJ:C4+""",
    "beijing/marriage": """
        DAGMC:C20! QZH:C6! MLH:C8! AJH:C6! YH:C6! DAFZH:C100+ XM:C50! SFZH:C50+ DJRQ:C8+ DJXZ:C4+ ZSZH:C50+
        CBJGMC:C50+ BGQX:C4+""",
    "beijing/photo": """
        DAGMC:C20! QZH:C6! MLH:C4! CH:C6! YH:C6! ZPH:C6! SZYXH:C10+ DPH:C20+ CJH:C20+ SYZ:C10+ YS:C4+ LY:C40+
        TM:C160! WZSM:C254+ KFZT:L2!""",
    "beijing/property": """
        DAGMC:C20! QZH:C6! MLH:C4! AJH:C10! YH:C6! DAFZ:C100+ YZ:C20! DZ:C100+ FCZH:C20+ FZRQ:C8+""",
    "beijing/recruitment": """
        DAGMC:C20! QZH:C6! MLH:C8! AJH:C6! YH:C6! BGQX:C4+ MJ:C4+ DAFZ:C100+ ZGDW:C100+ DWXZ:C4+ YDW:C100+ ZGRQ:C8+
        XM:C20! XB:C2+ KFZT:L2!""",
    "beijing/volume": """
        DAGMC:C20! QZH:C6! MLH:C8! AJH:C6! DH:C30+ DAFZH:C100+ AJTM:C254! WQS:C8+ WZS:C8+ YS:C4+ BGQX:C4+ KFZT:L2!""",
    "beijing/youth-return": """
        DAGMC:C20! QZH:C6! MLH:C8! AJH:C6! YH:C6! BGQX:C4+ MJ:C4+ DAFZ:C100+ XM:C20! XB:C2+ XX:C50+ FCSJ:C8+
        RHSJ:C8+ RHDZ:C100+ KFZT:L2!""",
    "beijing/youth-sent": """
        DAGMC:C20! QZH:C6! MLH:C8! AJH:C6! YH:C6! BGQX:C4+ MJ:C4+ DAFZ:C100+ XM:C20! XB:C2+ XX:C50+ XXSJ:C8+
        XXDD:C100+ KFZT:L2!""",
    "shaanxi/av": """
        DAGDM:C6 DH:C50! QZH:C4! ND:C4! JGWT:C30 JH:N4! ZRZ:C150! MJ:C4 BGQX:C10! SLSJ:C8! TM:C350! RW:C100 DD:C100
        SLZ:C100 SC:C8 WJDX:C8 WJGS:C8 CJH:C50 ZTLX:C10 ZTSL:N4 ZTDW:C10 ZTGG:C20 CCWZ:C40 FZ:C350 KZBS:C8!""",
    "shaanxi/item1": """
        DAGMC:C20 DAGDM:C6 DH:C50! YH:N9! TM:C350! ZRZ:C150! WJBH:C100 SJ:C20! BGQX:C10! MJ:C4 BMQX:C30 JMHK:C4
        FZ:C350 FLH:C24 ZTC:C350 ZTLX:C10 ZTSL:N4 ZTDW:C10 ZTGG:C20 CCWZ:C40 GB:C10 WJZK:C20 KZBS:C8!""",
    "shaanxi/item2": """
        DAGMC:C20 DAGDM:C6 DH:C50! QZH:C4! ND:C4! JGWT:C30 JH:N4! YS:N4! TM:C350! ZRZ:C150! WJBH:C100 SJ:C20!
        BGQX:C10! MJ:C4 BMQX:C30 FZ:C350 XXGKXX:C10 XXBGKYY:C100 FLH:C80 ZTC:C350 ZTLX:C10 ZTSL:N4 ZTDW:C10 ZTGG:C20
        CCWZ:C40 GB:C10 FJ:C254 WJSSRM:C350 KZBS:C8!""",
    "shaanxi/photo": """
        DAGDM:C6 DH:C50! QZH:C4! ND:C4! JGWT:C30 ZPZH:C4! ZH:N4! MJ:C4 BGQX:C10! ZRZ:C150! RQ:C8! ZTM:C350!
        WZSM:C350! RW:C100 DD:C100 SYZ:C100 WJGS:C8 CJH:C50 ZTLX:C10 ZTSL:N4 ZTDW:C10 ZTGG:C20 CCWZ:C40 FZ:C350
        KZBS:C8!""",
    "shaanxi/volume": """
        DAGMC:C20 DAGDM:C6 QZH:C6! AJDH:C50! AJTM:C350! QSSJ:C20! ZZSJ:C20! BGQX:C10! JS:N4! YS:N4! MJ:C4 BMQX:C30
        FZ:C350 FLH:C30 ZTC:C350 ZTLX:C12 ZTSL:N4 ZTDW:C10 ZTGG:C20 CCWZ:C40 KZBS:C8!""",
    "shandong/item1": """
        DAGDM:C6 DH:C24! TM:C250! ZRZ:C100! WJBH:C100+ SJ:C40! BGQX:C4! MJ:C4+ BMQX:C30+ YH:N3! JMHK:C4+ FZ:C100+
        ZTLX:C10 ZTSL:N3 ZTDW:C10 ZTGG:C20 SWH:C30 DZWDH:C24 GB:C10 FLH:C24 DAZTC:C100 GWZTC:C100 WJZK:C20""",
    "shandong/item2": """
        DH:C46! QZH:C4! ND:C4! BGQX:C4! JGWT:C3 JH:C4! TM:C254! WJBH:C100+ ZRZ:C200! SJ:C8! YS:C4! MJ:C4+ BMQX:C30+
        KZBZ:C4+ XXGKXX:C10+ XXBGKYY:C100+ FZ:C254+ DAGDM:C6 SWH:C30 DZWDH:C100 ZZJGDM:C10 HH:C2 FJ:C254 GB:C10
        FLH:C80 ZTC:C100 GJC:C100 WJSSRM:C254 ZY:C254 QWBZ:C254""",
    "shandong/volume": """
        DAGDM:C6 DH:C24! TM:C250! ZRZ:C100! QSSJ:C20! ZZSJ:C20! BGQX:C4! JS:N3! JMHK:C4+ FZ:C100+ FLH:C24 DAZTC:C100
        SWH:C30 ZTLX:C10 ZTSL:N3 ZTDW:C10 ZTGG:C20""",
    "zhejiang/item1": """
        DH:C22! QZH:C4! MLH:C3! AJH:C6! ZYH:C6! ZTM:C254! ZRZ:C100! WJBH:C50+ XCSJ:C10! BGQX:C4! MJ:C4+ FJ:C254
        GB:C8 YS:N4 GBAJH:C6 HH:C4 FLH:C80 GJC:C80 ZTC:C80 ZTSL:C6 ZTGG:C15 FZ:C100 QWBS:C250 WJSSRM:C250""",
    "zhejiang/item2": """
        DH:C31! QZH:C4! ND:C4! BGQX:C4! ZZJG:C10+ SBJH:C5! ZTM:C254! ZRZ:C100! WJBH:C50+ XCSJ:C10! WJYS:N4! MJ:C4+
        FJ:C254 GB:C8 HH:C4 FLH:C80 GJC:C80 ZTC:C80 ZTSL:C6 ZTGG:C15 FZ:C100 WJSSRM:C250 QWBS:C250""",
    "zhejiang/volume": """
        QZH:C4! MLH:C3! AJH:C6! TM:C254! QZMC:C100! WQS:C6! WZS:C6! BGQX:C4! ZYS:N4! MJ:C4 GBAJH:C6 FLH:C80 GJC:C80
        ZTC:C80 ZTGG:C15 ZTSL:C6 FZ:C40 QWBS:C250""",
}
FIELDS = {
    name: [(code, kind, int(size), mark) for code, kind, size, mark in re.findall(r"(\w+):(.)(\d+)([!+]?)", text)]
    for name, text in _TABLES.items()
}
TABLES = list(FIELDS)
PROFILES = sorted({name.partition("/")[0] for name in TABLES})

_ALIKE = [
    ["zhejiang/volume", "shandong/volume", "shaanxi/volume", "beijing/volume"],
    ["zhejiang/item1", "shandong/item1", "shaanxi/item1", "beijing/item"],
    ["zhejiang/item2", "shandong/item2", "shaanxi/item2", "beijing/item"],
    ["shaanxi/photo", "beijing/photo"],
    ["shaanxi/av", "beijing/av"],
]
PAIRS = [(source, target) for group in _ALIKE for source in group for target in group if source != target]


def codes(table):
    return [code for code, *_ in FIELDS[table]]
