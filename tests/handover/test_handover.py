import hashlib
import json

import docx
import pytest
from lxml import html

from full_records import FULL, full, numbered
from helpers import read, run, run_json, write

SN = "shaanxi/item2"
FORM = "档案目录数据交换、接收登记表.docx"


def packed(folder, table, *records, flags=(), name="a.csv"):
    return run_json("pack", write(folder / name, table, records), "-o", folder / "disc", *flags)


def label(folder):
    page = html.fromstring((folder / "disc" / "label.html").read_bytes())
    return {row[0].text: row[1].text_content() for row in page.iter("tr") if len(row) == 2}


@pytest.mark.parametrize(
    ("table", "names"),
    [
        ("zhejiang/volume", ["a.dbf"]),
        ("shandong/item1", ["a.dbf"]),
        ("shaanxi/av", ["a.dbf", FORM]),
        ("beijing/photo", ["示例区档案馆照片档案目录数据库.DBF"]),
    ],
)
def test_a_package_verifies_until_one_byte_of_any_file_changes(table, names, tmp_path):
    disc = tmp_path / "disc"
    assert packed(tmp_path, table, FULL[table])[0] == 0
    assert {file.name for file in disc.iterdir()} == {*names, "label.html", "manifest.json"}
    assert read(disc / names[0]) == [FULL[table]]
    listed = json.loads((disc / "manifest.json").read_bytes())["files"]
    assert all(entry["sha256"] == hashlib.sha256((disc / entry["name"]).read_bytes()).hexdigest() for entry in listed)
    assert run("verify", disc, "--strict").exit_code == 0
    for file in disc.iterdir():
        data = file.read_bytes()
        for at in (0, len(data) // 2, len(data) - 1):
            file.write_bytes(data[:at] + bytes([data[at] ^ 3]) + data[at + 1 :])
            status, report = run_json("verify", disc)
            assert (status, [each["path"] for each in report["files"] if each["counts"]]) == (1, [str(file)])
        file.write_bytes(data)


def test_the_label_has_what_the_standard_lists_and_text_stays_text(tmp_path):
    records = [*numbered(3, 9), full("zhejiang/item2", ND="2001", DH="J017-2001-4-BG-00034", MJ="机密")]
    _, report = packed(tmp_path, "zhejiang/item2", *records, flags=("--set", "QZMC=<b>示例局", "--set", "盘号=2"))
    assert label(tmp_path) == {
        "全宗名称": "<b>示例局",
        "全宗号": "J017",
        "档号范围": "J017-1998-4-BG-00009 至 J017-2001-4-BG-00034",
        "年度": "1998—2001",
        "盘号": "2",
        "文件名称": "a.dbf",
        "最高密级": "机密",
    }
    assert [
        (each["severity"], each["clause"])
        for each in report["files"][0]["findings"]
        if each["rule"] == "handover.secret"
    ] == [("warning", "4.6")]


def test_the_register_form_claims_only_the_checks_that_were_made(tmp_path):
    packed(tmp_path, SN, FULL[SN], full(SN, DH="J017-WS·1998-C-0035", JH="35"))
    rows = {
        row.cells[0].text: [cell.text for cell in row.cells[1:]]
        for row in docx.Document(tmp_path / "disc" / FORM).tables[0].rows
    }
    assert rows["档案馆名称"][0] == "示例县档案馆"
    assert rows["目录数据数量"][::2] == ["2 条", "DBF"]
    assert rows["档案目录起止年度"][::2] == ["1998", "J017-WS·1998-C-0034 至 J017-WS·1998-C-0035"]
    assert [name for name, cells in rows.items() if name.endswith("检测") and any(cells)] == [
        "完整性检测",
        "可用性检测",
    ]
    assert rows["完整性检测"][1:] == ["", ""]


@pytest.mark.parametrize("changes", [{"TM": "长" * 200}, {"GB": "试行的修订本"}], ids=["memo", "wide"])
def test_shaanxi_gets_a_workbook_where_a_dbf_will_not_do(changes, tmp_path):
    assert packed(tmp_path, SN, full(SN, **changes))[0] == 0
    assert {file.name for file in (tmp_path / "disc").iterdir()} == {"a.xlsx", FORM, "label.html", "manifest.json"}
    assert run("verify", tmp_path / "disc").exit_code == 0


@pytest.mark.parametrize("changes", [{"ZTM": ""}, {"GB": "试行修订本"}])
def test_only_valid_data_that_fits_is_packed(changes, tmp_path):
    assert packed(tmp_path, "zhejiang/item2", full("zhejiang/item2", **changes))[0] == 1
    assert [file.name for file in tmp_path.iterdir()] == ["a.csv"]


def test_what_cannot_be_one_package_is_refused(tmp_path):
    item, other = (
        write(tmp_path / "a.csv", SN, [FULL[SN]]),
        write(tmp_path / "b.csv", "beijing/av", [FULL["beijing/av"]]),
    )
    unnamed = write(tmp_path / "c.csv", "beijing/av", [full("beijing/av", DAGMC="../馆")])
    for inputs, reason in (
        ((item, other), "one standard"),
        ((item, write(tmp_path / "a.xml", SN, [FULL[SN]])), "both be called"),
        ((unnamed,), "name of a file"),
    ):
        assert reason in run("pack", *inputs, "-o", tmp_path / "disc").stderr
    assert "not empty" in run("pack", item, "-o", tmp_path).stderr
    assert not (tmp_path / "disc").exists()
