import pytest
import xmlschema

import mulu
from full_records import FULL, full, numbered
from generated import options_for
from helpers import ROOT, convert, fields, filled, read, rules

ZJ, SD, SN, BJ = "zhejiang/item2", "shandong/item2", "shaanxi/item2", "beijing/item"


def there_and_back(folder, source, changes, target, edits, **more):
    ledger = folder / "ledger.xml"
    _, (written,) = convert(
        folder, source, full(source, **changes), to=target, ledger=ledger, **options_for(target), **more
    )
    xmlschema.XMLSchema10(ROOT / "xsd" / "ledger.xsd").validate(ledger)
    report, back = convert(folder, target, written | edits, restore=ledger)
    return report, back and back[0]


@pytest.mark.parametrize(
    ("source", "changes", "target", "edits", "expected"),
    [
        (ZJ, {}, SD, {"TM": "新题"}, {"ZTM": "新题"}),
        (ZJ, {}, SD, {"SJ": "19980615", "MJ": "秘密"}, {"XCSJ": "19980615", "MJ": "秘密"}),
        (ZJ, {}, SD, {"GJC": "甲 乙 丙", "FZ": ""}, {"GJC": "甲;乙;丙", "FZ": ""}),
        (ZJ, {"FZ": ""}, SD, {"FZ": "补"}, {"FZ": "补"}),
        (ZJ, {}, BJ, {"BGQX": "永久"}, {"BGQX": "永久", "DH": "J017-1998-3-BG-00034"}),
        (SD, {"KZBZ": ""}, ZJ, {"ZTM": "新题"}, {"TM": "新题"}),
        (SD, {"KZBZ": ""}, ZJ, {"MJ": "机密"}, {"MJ": "机密", "KZBZ": "控制"}),
        (SD, {}, SN, {"KZBS": "开放"}, {"KZBZ": ""}),
        (SN, {}, SD, {"KZBZ": "控制"}, {"KZBS": "控制"}),
        (SN, {"KZBS": "未审核"}, SD, {"YS": "9"}, {"YS": "9"}),
        (SN, {"MJ": "秘密"}, SD, {"TM": "新题"}, {"TM": "新题"}),
        ("shaanxi/photo", {"MJ": "秘密", "KZBS": "控制"}, "beijing/photo", {"KFZT": "是"}, {}),
    ],
)
def test_an_edit_is_kept_and_the_rest_comes_back(source, changes, target, edits, expected, tmp_path):
    report, back = there_and_back(tmp_path, source, changes, target, edits)
    assert back == filled(FULL[source] | changes | expected)
    assert fields(report, "restore.edited") == set(edits)


def test_an_edit_with_no_place_in_the_original_is_reported(tmp_path):
    report, back = there_and_back(tmp_path, ZJ, {}, SD, {"ZY": "新摘要"})
    assert (back, fields(report, "loss.dropped")) == (FULL[ZJ], {"ZY"})


def test_an_edit_that_the_original_table_cannot_take_is_refused(tmp_path):
    report, back = there_and_back(tmp_path, ZJ, {}, SD, {"FZ": "长" * 101})
    assert (back, rules(report, "error")) == (None, {"field.length"})


def test_values_come_back_as_they_were_before_repairs_and_cuts(tmp_path):
    changes = {"SJ": "1998-6-12", "FZ": "注\x01", "TM": "长" * 300}
    assert there_and_back(tmp_path, SN, changes, ZJ, {}, overflow="cut")[1] == full(SN, **changes)


def test_added_and_removed_records_are_reported_and_the_added_converted(tmp_path):
    _, written = convert(
        tmp_path, ZJ, *numbered(2), to="shandong", ledger=tmp_path / "ledger.xml", map={"QZH": {"J017": "A001"}}
    )
    added = written[0] | {"DH": "A001-1998-D30-BGS-0009", "JH": "0009"}
    report, back = convert(tmp_path, SD, added, written[1], restore=tmp_path / "ledger.xml")
    assert [(each["DH"], each["ZZJG"]) for each in back] == [(f"J017-1998-4-BG-0000{n}", "办公室") for n in (9, 2)]
    told = [(each.rule, each.value) for each in report.findings if each.rule.startswith("restore.")]
    assert told == [("restore.removed", "J017-1998-4-BG-00001"), ("restore.added", "A001-1998-D30-BGS-0009")]


def test_the_way_back_survives_a_change_of_container(tmp_path):
    convert(tmp_path, ZJ, *numbered(3), to="shandong", out="a.dbf", ledger=tmp_path / "ledger.xml")
    mulu.convert(tmp_path / "a.dbf", tmp_path / "b.xlsx")
    mulu.convert(tmp_path / "b.xlsx", tmp_path / "c.dbf", to="zhejiang", restore=tmp_path / "ledger.xml")
    assert read(tmp_path / "c.dbf") == numbered(3)


@pytest.mark.parametrize(
    ("old", "new", "reason"),
    [
        ("ledger:1", "ledger:2", "Upgrade"),
        ("</ledger>", "", "cut short"),
        ("<was field", "<was fold", "damaged at line 3"),
        ("urn:mulu", "urn:x", "not a ledger"),
    ],
)
def test_a_ledger_that_cannot_be_trusted_is_refused(old, new, reason, tmp_path):
    ledger = tmp_path / "ledger.xml"
    _, written = convert(tmp_path, ZJ, FULL[ZJ], to="shandong", ledger=ledger)
    ledger.write_text(ledger.read_text("utf-8").replace(old, new, 1), "utf-8")
    with pytest.raises(mulu.MuluError, match=reason):
        convert(tmp_path, SD, *written, restore=ledger)


def test_a_ledger_is_for_one_way_back_only(tmp_path):
    convert(tmp_path, ZJ, FULL[ZJ], to="shandong", ledger=tmp_path / "ledger.xml")
    with pytest.raises(mulu.MuluError, match="from shandong/item2 to zhejiang/item2"):
        convert(tmp_path, SN, FULL[SN], restore=tmp_path / "ledger.xml")
