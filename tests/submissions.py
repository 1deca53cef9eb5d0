"""Made-up volumes and items that belong together."""

from full_records import full

VOLUMES, FILED, ITEMS = "zhejiang/volume", "zhejiang/item1", "zhejiang/item2"
_DEPARTMENTS = {"BG": "办公室", "RS": "人事处"}


def item(number, department="BG", **fields):
    code = f"J017-1998-4-{department}-{number:05}"
    own = {"DH": code, "SBJH": f"{number:05}", "ZZJG": _DEPARTMENTS[department], "QWBS": "", "MJ": ""}
    return full(ITEMS, **own | fields)


def volume(number, **fields):
    return full(VOLUMES, **{"AJH": f"{number:03}", "GBAJH": f"{number:03}", "MJ": "", "QWBS": ""} | fields)


def filed(volume, page, **fields):
    own = {"DH": f"J017-002-{volume:03}-{page:03}", "AJH": f"{volume:03}", "ZYH": f"{page:03}", "MJ": "", "QWBS": ""}
    return full(FILED, **own | fields)


def of_rule(report, rule):
    return [each for each in report.findings if each.rule == rule]


def only(report, rule):
    (finding,) = of_rule(report, rule)
    return finding


def results(report):
    return {
        name: check["result"]
        for heading in report.to_dict()["acceptance"]["results"].values()
        for name, check in heading["checks"].items()
    }
