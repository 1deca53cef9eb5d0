"""Seeded, made-up records that are valid for their table, and the values that each target must be given."""

from full_records import FULL
from helpers import filled
from prescribed import FIELDS

_TEXT = "堤防水库关于通知报告喆昇𠮷東AZaz09<&>'\"=+@·、《》"
_NAMES = ["甲局", "乙厅", "丙处", "赵某", "钱某(科长)"]
_TERMS = ["水利", "堤防", "防汛", "GPS"]
_DEPARTMENTS = [("办公室", "BG", "BGS"), ("人事处", "RS", "RSC"), ("", "ZZ", "")]
_PERIODS = [("永久", "3", "Y"), ("长期", "2", "C"), ("短期", "1", "D"), ("30年", "4", "D30"), ("10年", "5", "D10")]
_PROSE = "TM ZTM AJTM WJTM WZSM FZ FJ QZMC ZY CCWZ DD RHDZ DZ XX ZGDW GB".split()
_NUMBERS = ("SBJH", "JH", "ZYH", "YH")
_PLACE = ("DH", "QZH", "MLH", "AJH", "ND", "BGQX", "ZZJG", "WT", "JGWT", *_NUMBERS)
LEVELS = {
    "zhejiang": "公开 国内 内部",
    "shandong": "公开 限制",
    "shaanxi": "公开 国内 内部 限制",
    "beijing": "公开 国内 内部 限制",
}
SECRET = ["秘密", "机密", "绝密"]


def _prose(chance, room):
    text = "".join(chance.choices(_TEXT, k=chance.choice((1, 3, 8, room))))
    while len(text.encode("gb18030")) > room:
        text = text[:-1]
    return text.lstrip("'") or "甲"  # in CSV, a leading apostrophe has a meaning, and a test of its own


def _one(table, chance, number):
    profile, name = table.split("/")
    sizes = {code: min(size, 254) for code, _, size, _ in FIELDS[table]}
    period, digit, letter = chance.choice(_PERIODS)
    department, two, three = chance.choice(_DEPARTMENTS)
    year, inventory, page = chance.randint(1950, 2020), chance.choice((1, 2, 45, 123)), chance.randint(1, 999)
    days = sorted(f"{year}{chance.choice(('0000', '0300', '0229' if year % 4 == 0 else '0228', '1231'))}" for _ in "ab")
    inferred = [f"[{day}]" if chance.random() < 0.2 else day for day in days]
    part = chance.choice(("", "", "", "2"))
    joint = {"shandong": " ", "zhejiang": ";"}.get(profile) or chance.choice(" ;")
    limited = profile == "zhejiang" or table == "shandong/volume"
    values = {code: _prose(chance, sizes[code]) for code in _PROSE if code in sizes}
    values |= dict.fromkeys(("SJ", "RQ", "SLSJ", "XCRQ", "QSSJ", "WQS", "DJRQ"), days[0]) | dict.fromkeys(
        ("ZZSJ", "WZS"), days[1]
    )
    values |= {
        code: joint.join(chance.sample(_TERMS, chance.randint(1, 3))) for code in ("ZTC", "GJC", "DAZTC", "GWZTC")
    }
    values |= {
        "ZRZ": ";".join(chance.sample(_NAMES, chance.randint(1, 3 if limited else 5)))
        + chance.choice(("", "", "[等]")),
        "MJ": chance.choice(LEVELS[profile].split() + SECRET),
        "BGQX": period,
        "ND": str(year),
        "KZBS": chance.choice(("开放", "开放", "控制", "未审核", "延期开放")),
        "KFZT": chance.choice("是否"),
    }
    if profile == "zhejiang":
        volume = f"{number:03}" + (part and f"({part})")
        values |= {
            "MLH": f"{inventory:03}",
            "AJH": f"{volume}",
            "GBAJH": f"{number:03}",
            "ZYH": f"{page:03}",
            "SBJH": f"{number:05}",
            "XCSJ": f"{inferred[0]}",
        }
        values |= {"WQS": days[0][:6], "WZS": days[1][:6], "ZZJG": department}
        values["DH"] = (
            f"J017-{inventory:03}-{volume}-{page:03}"
            if name == "item1"
            else f"J017-{year}-{chance.choice((digit, '0'))}-{two}-{number:05}"
        )
    elif profile == "shandong":
        order = chance.choice((f"{year}-{letter}", f"{letter}-{year}", f"WS·{year}-{letter}"))
        volume = f"J017-{inventory % 100:02}-{number:04}"
        codes = {
            "volume": volume,
            "item1": f"{volume}-{chance.choice((page, 1)):03}",
            "item2": "-".join(filter(None, ("J017", order, three, f"{number:04}"))),
        }
        values |= {
            "DH": codes[name],
            "YH": str(page),
            "JH": f"{number:04}",
            "JGWT": three,
            "BGQX": letter if name == "item2" else period,
        }
    elif profile == "shaanxi":
        codes = {"item1": f"J017-{inventory}-{number}-{page}", "item2": f"J017-{year}-{letter}-{number:04}"}
        values |= {
            "DH": codes.get(name, f"A017·{name}·{number}"),
            "AJDH": f"J017-{inventory}-{number}",
            "YH": str(page),
        }
        values |= {"JH": str(number), "ZH": str(number), "JGWT": department, "JMHK": chance.choice(("开放", "控制"))}
        values |= {"SJ": inferred[0], "QSSJ": inferred[0], "ZZSJ": inferred[1]}
    else:
        values |= {
            "MLH": f"{inventory:03}",
            "AJH": f"{number:04}",
            "PH": f"{number:04}",
            "YH": f"{page:03}",
            "ZPH": f"{number}",
        }
        values["DH"] = f"0017-{inventory:03}-{number:04}"
        values |= {"QZH": f"{number:04}"} if name == "fonds" else {"CH": part and "02"} if name == "item" else {}
    complete = FULL[table] | {code: value for code, value in values.items() if code in sizes}
    tied = ("ZZJG", "JGWT", "DH")
    return filled(
        {
            code: complete[code]
            for code, _, _, mark in FIELDS[table]
            if mark == "!" or code in tied or chance.random() < 0.7
        }
    )


def generate(table, chance, count):
    return [_one(table, chance, number) for number in range(1, count + 1)]


def neighbours(table, chance):
    """Varied records in runs of six. Now and then a column lacks the number or contradicts it, or a symbol is wide."""
    records = generate(table, chance, 48)
    for index, record in enumerate(records):
        first, number = records[index - index % 6], index % 6 + 1
        if record is first:
            continue
        record |= {code: first.get(code, "") for code in _PLACE}
        stem = first["DH"].rstrip("0123456789")
        record["DH"] = stem + str(number).zfill(len(first["DH"]) - len(stem))
        for code in filter(first.get, _NUMBERS):
            record[code] = chance.choice([str(number).zfill(len(first[code]))] * 6 + ["", "77"])
        record["FZ"] = chance.choice(["", "注", "注（一）"])
    return records


def options_for(target):
    """What an archive would supply. The spare values show that a supplied value never displaces the source's."""
    needed = {
        "DAGMC": "示例区档案馆",
        "QZMC": "示例局",
        "ZRZ": "示例局",
        "JS": "12",
        "YS": "186",
        "ZYS": "186",
        "WJYS": "186",
        "ND": "1998",
        "BGQX": "永久",
        "RQ": "19980612",
        "SLSJ": "19980612",
        "MLH": "002",
        "AJH": "0007",
        "CH": "02",
        "YH": "009",
        "PH": "0003",
        "ZPZH": "0003",
    }
    required = {code for code, _, _, mark in FIELDS[target] if mark == "!"}
    fonds = {"beijing": dict.fromkeys(("J017", "A017"), "0017"), "shaanxi": {}}.get(
        target.partition("/")[0], {"0017": "J017"}
    )
    departments = {"ZZJG": {"BGS": "办公室", "RSC": "人事处"}} if target == "zhejiang/item2" else {}
    return {
        "set": {code: value for code, value in needed.items() if code in required},
        "map": {"QZH": fonds} | departments,
    }
