"""A varied, made-up zhejiang/item2 catalogue of any size."""

import random

DEPARTMENTS = {"办公室": "BG", "人事处": "RS", "财务处": "CW", "规划处": "GH", "建设处": "JS", "法规处": "FG"}
PERIODS = {"永久": "3", "30年": "4", "10年": "5"}
TOPICS = "堤防 水库 灌区 泵站 河道 供水 防汛 抗旱 水文 节水 移民 预算 决算 编制 培训 考核 招标 验收".split()
ACTIONS = "加强 开展 调整 批准 下达 印发 报送 核定 推进 规范".split()
KINDS = "通知 请示 批复 报告 函 意见 决定 纪要".split()
BODIES = [
    f"示例{level}{name}" for level in "省市县" for name in ("水利局", "财政局", "交通局", "人民政府", "发展改革委")
]
SURNAMES = "赵钱孙李周吴郑王冯陈"


def records(count, faulty=False):
    """With `faulty`, every record has a misspelt date, an unknown level and no creator."""
    chance = random.Random(1)
    group = made = 0
    while made < count:
        fonds, year = f"J{group // 540 % 999 + 1:03}", 1990 + group // 18 % 30
        period, digit = list(PERIODS.items())[group // 6 % 3]
        department, letters = list(DEPARTMENTS.items())[group % 6]
        size = min(chance.randint(20, 600), count - made)
        for number in range(1, size + 1):
            month, day = chance.randint(1, 12), chance.randint(1, 28)
            topics = chance.sample(TOPICS, 3)
            subject = f"{year}年第{chance.randint(1, 99)}批{''.join(topics)}"
            record = {
                "DH": f"{fonds}-{year}-{digit}-{letters}-{number:05}",
                "QZH": fonds,
                "ND": str(year),
                "BGQX": period,
                "ZZJG": department,
                "SBJH": f"{number:05}",
                "ZTM": f"关于{chance.choice(ACTIONS)}{subject}工作的{chance.choice(KINDS)}",
                "ZRZ": ";".join(chance.sample(BODIES, chance.choice((1, 1, 1, 2, 3)))),
                "WJBH": f"示水{department[0]}[{year}]{chance.randint(1, 999)}号" * (chance.random() < 0.85),
                "XCSJ": f"{year}{month:02}{day:02}" if chance.random() < 0.97 else f"[{year}{month:02}00]",
                "WJYS": str(chance.randint(1, 120)),
                "MJ": chance.choice(("", "", "", "公开", "内部", "秘密")),
                "HH": str(number // 25 + 1),
                "GJC": ";".join(topics[:2]),
                "GB": chance.choice(("", "正本", "定稿")),
                "FZ": "虚构数据" * (chance.random() < 0.1),
                "WJSSRM": f"{chance.choice(SURNAMES)}某" * (chance.random() < 0.15),
            }
            yield record | ({"XCSJ": f"{year}-{month}-{day}", "MJ": "普通", "ZRZ": ""} if faulty else {})
        group, made = group + 1, made + size


FILING_LIST = "序号 档号 文号 责任者 题名 日期 密级 页数 备注".split()


def filing_list(count):
    """The same records as an archive keeps them: in the national 归档文件目录, with the 档号 in the national form."""
    letters = {"永久": "Y", "30年": "D30", "10年": "D10"}
    for number, each in enumerate(records(count), 1):
        code = f"{each['QZH']}-WS·{each['ND']}·{letters[each['BGQX']]}·{each['ZZJG']}-{each['SBJH'][1:]}"
        yield [number, code, *(each[field] for field in ("WJBH", "ZRZ", "ZTM", "XCSJ", "MJ", "WJYS", "FZ"))]
