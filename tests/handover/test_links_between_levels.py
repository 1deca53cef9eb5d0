"""Volumes and their items, handed over together, under each standard."""

import pytest

import mulu
from full_records import full
from helpers import rules, write
from submissions import only

UNMARKED = {
    "zhejiang": {"MJ": ""},
    "shandong": {"JMHK": "", "JS": "1"},
    "shaanxi": {"MJ": "", "BMQX": "", "KZBS": "开放", "JS": "1"},
    "beijing": {"KFZT": "是"},
}
CLOSED = {"zhejiang": {}, "shandong": {"JMHK": "控制"}, "shaanxi": {"KZBS": "控制"}, "beijing": {"KFZT": "否"}}
ELSEWHERE = {
    "zhejiang": {"DH": "J017-002-099-001", "AJH": "099", "ZYH": "001"},
    "shandong": {"DH": "J017-02-0099-001"},
    "shaanxi": {"DH": "J017-002-099-001"},
    "beijing": {"AJH": "0099"},
}


def catalogues(folder, province, volume, *items, suffix="csv"):
    volumes, filed = f"{province}/volume", "beijing/item" if province == "beijing" else f"{province}/item1"
    return (
        write(folder / f"v.{suffix}", volumes, [full(volumes, **UNMARKED[province] | volume)]),
        write(folder / f"i.{suffix}", filed, [full(filed, **{"MJ": ""} | CLOSED[province] | each) for each in items]),
    )


def judged(command, folder, province, volume, *items):
    paths = catalogues(folder, province, volume, *items, suffix="dbf" if command == "verify" else "csv")
    if command == "pack":
        return mulu.pack(paths, folder / "disc", lang="en")
    return mulu.verify(folder, lang="en") if command == "verify" else mulu.validate(paths, together=True, lang="en")


@pytest.mark.parametrize("command", ["pack", "verify", "validate"])
@pytest.mark.parametrize("province", UNMARKED)
def test_a_secret_item_in_an_unmarked_volume_is_an_error(province, command, tmp_path):
    assert only(judged(command, tmp_path, province, {}, {"MJ": "绝密"}), "link.security").severity == "error"
    assert not (tmp_path / "disc").exists()


@pytest.mark.parametrize("command", ["pack", "verify", "validate"])
@pytest.mark.parametrize("province", UNMARKED)
def test_an_item_with_no_volume_is_an_error(province, command, tmp_path):
    finding = only(judged(command, tmp_path, province, {}, {}, ELSEWHERE[province]), "link.volume")
    assert finding.severity == "error"
    assert finding.record == 2


def test_a_level_short_of_secret_only_warns_where_the_standard_is_silent(tmp_path):
    assert only(judged("pack", tmp_path, "shaanxi", {}, {"MJ": "内部"}), "link.security").severity == "warning"


def test_a_table_that_is_only_given_with_another_warns_where_the_standard_is_silent(tmp_path):
    volumes, items = catalogues(tmp_path, "shandong", {}, {"MJ": "绝密"})
    assert only(mulu.validate(volumes, with_=items), "link.security").severity == "warning"


@pytest.mark.parametrize("province", ["shandong", "shaanxi", "beijing"])
def test_a_closed_item_in_an_open_volume_is_pointed_out(province, tmp_path):
    assert only(judged("validate", tmp_path, province, {}, {}), "link.access").severity == "warning"
    assert "link.access" not in rules(judged("validate", tmp_path, province, CLOSED[province], {}))


@pytest.mark.parametrize(
    ("province", "volume", "level", "words"),
    [
        ("shaanxi", {}, "絕密", "is empty, but"),
        ("shaanxi", {"MJ": "秘密"}, "机密", '"秘密" is below'),
        ("shandong", {}, "绝密", "says that the volume is open"),
    ],
)
def test_the_finding_says_what_is_wrong_in_the_files_own_words(province, volume, level, words, tmp_path):
    message = only(judged("validate", tmp_path, province, volume, {"MJ": level}), "link.security").message
    assert words in message
    assert level in message


@pytest.mark.parametrize(
    ("volume", "own", "other"),
    [
        ("12.3.45", "12.3.45.1", "12.3.46.1"),
        ("12_3_45", "12_3_045_1", "12_3_450_1"),
        ("002-015", "002-015-003", "002-016-003"),
        ("J017002015", "J017002015003", "J017002016003"),
        ("J017-002-015", "J017-002-015", "J017-002-016"),
    ],
)
def test_an_item_finds_its_volume_where_the_code_has_no_stated_form(volume, own, other, tmp_path):
    report = judged("validate", tmp_path, "shaanxi", {"AJDH": volume}, {"DH": own, "MJ": "绝密"}, {"DH": other})
    assert only(report, "link.volume").value == other
    assert own in only(report, "link.security").message
    assert "link.count" not in rules(report)


def test_beijings_items_may_be_in_boxes_where_an_inventory_has_no_volumes(tmp_path):
    report = judged("validate", tmp_path, "beijing", {}, {}, {"MLH": "099"})
    assert only(report, "link.volume").severity == "warning"


def test_a_clause_of_another_provinces_standard_is_not_cited(tmp_path):
    volumes, _ = catalogues(tmp_path, "beijing", {}, {})
    items = write(tmp_path / "other.csv", "zhejiang/item1", [full("zhejiang/item1", **ELSEWHERE["zhejiang"])])
    assert only(mulu.validate(volumes, with_=items), "link.volume").clause == "mulu"
