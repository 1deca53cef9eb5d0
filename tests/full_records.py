"""For each table, a valid made-up record with every field filled."""

from helpers import record

_ZJ_REST = """FJ=预算表 GB=正本 HH=0007 FLH=N41;N42 GJC=防汛;加固 ZTC=水利;堤防 ZTSL=3盒 ZTGG=A3 FZ=注 QWBS=a.pdf
    WJSSRM=赵某;钱某"""
_CARRIER = "ZTLX=胶片 ZTSL=3 ZTDW=盒 ZTGG=A3"
_SN = f"DAGDM=499001 BGQX=长期 MJ=内部 FZ=注 {_CARRIER} CCWZ=一号库 KZBS=开放"
_SN_PAPER = f"{_SN} DAGMC=示例县档案馆 BMQX=10年 FLH=N41;N42 ZTC=水利_堤防"
_SN_ITEM = f"{_SN_PAPER} TM=题 ZRZ=甲;乙;丙;丁 WJBH=示水(1998)7号 SJ=[19980600] GB=正本"
_SN_MEDIA = f"{_SN} QZH=A017 ND=1998 JGWT=办公室 ZRZ=甲 RW=赵某 DD=南溪 WJGS=MP4 CJH=1998-7"
_SD_ITEM = """DAGDM=499001 TM=题 ZRZ=甲;乙 WJBH=示水〔1998〕7号;示财〔1998〕3号 SJ=19980612 MJ=限制 BMQX=10年 FZ=注
    GB=正本 FLH=N41+N42"""
_BJ = "DAGMC=示例区档案馆 QZH=0017"
_BJ_PAGE = f"{_BJ} MLH=002 AJH=0015 YH=009"
_BJ_PERSON = f"{_BJ_PAGE} BGQX=长期 MJ=公开 DAFZ=W1 XM=赵某 XB=女 KFZT=否"

_TEXTS = {
    "zhejiang/volume": """QZH=J017 MLH=002 AJH=015 TM=题 QZMC=示例局 WQS=199801 WZS=199812 BGQX=长期 ZYS=186 MJ=内部
        GBAJH=016 FLH=N41;N42 GJC=防汛;加固 ZTC=水利;堤防 ZTGG=A3 ZTSL=3盒 FZ=注 QWBS=a.pdf""",
    "zhejiang/item1": f"""DH=J017-002-015-009 QZH=J017 MLH=002 AJH=015 ZYH=009 ZTM=题 ZRZ=甲;乙 WJBH=示水[1998]7号
        XCSJ=[19980600] BGQX=长期 MJ=内部 YS=8 GBAJH=016 {_ZJ_REST}""",
    "zhejiang/item2": f"""DH=J017-1998-4-BG-00034 QZH=J017 ND=1998 BGQX=30年 ZZJG=办公室 SBJH=00034 ZTM=题 ZRZ=甲;乙
        WJBH=示水[1998]7号 XCSJ=[19980600] WJYS=8 MJ=内部 {_ZJ_REST}""",
    "shandong/volume": f"""DAGDM=499001 DH=J017-02-0015 TM=题 ZRZ=甲;乙 QSSJ=19980105 ZZSJ=19981200 BGQX=长期 JS=12
        JMHK=控制 FZ=注 FLH=N41+N42 DAZTC=水利_堤防 SWH=J017-056-001 {_CARRIER}""",
    "shandong/item1": f"""DH=J017-02-0015-003 BGQX=长期 YH=9 JMHK=控制 {_SD_ITEM} {_CARRIER} SWH=J017-056-001-003
        DZWDH=CD-J017-01-A.PDF DAZTC=水利_堤防 GWZTC=通知 WJZK=破损""",
    "shandong/item2": f"""DH=J017-1998-D30-BGS-0034 QZH=J017 ND=1998 BGQX=D30 JGWT=BGS JH=0034 YS=8 KZBZ=控制 {_SD_ITEM}
        XXGKXX=不公开 XXBGKYY=隐私 SWH=J017-056-001-034 DZWDH=CD-J017-01-A.PDF ZZJGDM=12345678-8 HH=07 FJ=预算表
        ZTC=水利_堤防 GJC=防汛_加固 WJSSRM=赵某;钱某 ZY=摘 QWBZ=a.pdf""",
    "shaanxi/volume": f"QZH=J017 AJDH=J017-2-15 AJTM=题 QSSJ=[19980100] ZZSJ=19981228 JS=12 YS=186 {_SN_PAPER}",
    "shaanxi/item1": f"DH=J017-2-15-9 YH=9 JMHK=开放 WJZK=破损 {_SN_ITEM}",
    "shaanxi/item2": f"""DH=J017-WS·1998-C-0034 QZH=J017 ND=1998 JGWT=办公室 JH=34 YS=8 XXGKXX=不公开 XXBGKYY=隐私
        FJ=预算表 WJSSRM=赵某;钱某 {_SN_ITEM}""",
    "shaanxi/photo": f"DH=A017-ZP-3-12 ZPZH=0003 ZH=12 RQ=19980612 ZTM=组 WZSM=说明 SYZ=孙某 {_SN_MEDIA}",
    "shaanxi/av": f"DH=A017-LX-4 JH=4 SLSJ=19980612 TM=题 SLZ=孙某 SC=00:42:10 WJDX=650MB {_SN_MEDIA} ZTLX=录像带",
    "beijing/fonds": f"{_BJ} QZMC=示例局 CYMC=示例科、示例处 QSSJ=19520300 ZZSJ=19981228",
    "beijing/volume": f"""{_BJ} MLH=002 AJH=0015 DH=0017-002-0015 DAFZH=W1 AJTM=题 WQS=19980105 WZS=19981200 YS=186
        BGQX=长期 KFZT=是""",
    "beijing/item": f"""{_BJ_PAGE} CH=02 DAFZH=W1 ZRZ=甲;乙 WJTM=题 WH=示水(1998)7号 XCRQ=19980612 FLH=N41;N42
        ZTC=水利_堤防 BGQX=长期 KFZT=是 MJ=国内""",
    "beijing/marriage": f"""{_BJ_PAGE} DAFZH=W1 XM=钱某_赵某 SFZH=990101700101001_990101720202002 DJRQ=19980612
        DJXZ=结婚 ZSZH=示结字58号 CBJGMC=示例民政局 BGQX=永久""",
    "beijing/recruitment": f"{_BJ_PERSON} ZGDW=示例厂 DWXZ=全民 YDW=南溪公社 ZGRQ=19760308",
    "beijing/youth-sent": f"{_BJ_PERSON} XX=示例中学 XXSJ=19690415 XXDD=南溪公社",
    "beijing/youth-return": f"{_BJ_PERSON} XX=示例中学 FCSJ=19780920 RHSJ=19781011 RHDZ=示例街8号",
    "beijing/property": f"{_BJ_PAGE} DAFZ=W1 YZ=赵某 DZ=示例街8号 FCZH=示房字31号 FZRQ=19530722",
    "beijing/photo": f"""{_BJ} MLH=002 CH=02 YH=009 ZPH=12 SZYXH=D12 DPH=N12 CJH=1998-7 SYZ=孙某 YS=彩色 LY=示例局 TM=组
        WZSM=说明 KFZT=是""",
    "beijing/av": f"{_BJ} MLH=002 PH=0003 WJBH=4 GDH=A2 CJH=1998-7 ZTLX=录像带 BGQX=长期 MJ=国内 WZSM=题 KFZT=是",
}
FULL = {table: record(text) for table, text in _TEXTS.items()}


def full(table, changes="", **fields):
    return FULL[table] | record(changes) | fields


def numbered(count, start=1):
    """So many zhejiang/item2 records in a row."""
    return [
        full("zhejiang/item2", f"DH=J017-1998-4-BG-{n:05} SBJH={n:05} ZTM=第{n}件") for n in range(start, start + count)
    ]
