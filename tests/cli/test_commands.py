import json
import os
import subprocess
import sys

import pytest

import mulu
from full_records import FULL, full
from helpers import MULU, read, rules, run, run_json, write
from prescribed import TABLES, codes

ZJ = "zhejiang/item2"


@pytest.fixture
def folder(tmp_path):
    (tmp_path / "more").mkdir()
    write(tmp_path / "clean.dbf", ZJ, [FULL[ZJ]])
    write(tmp_path / "more" / "warned.csv", ZJ, [full(ZJ, ZTM="林𠮷（一）")])
    write(tmp_path / "faulty.xml", ZJ, [full(ZJ, ZTM="")])
    return tmp_path


def test_tables():
    assert {table["name"]: [field["code"] for field in table["fields"]] for table in run_json("tables")[1]} == {
        name: codes(name) for name in TABLES
    }
    assert all(name in run("tables").output for name in TABLES)
    assert all(code in run("tables", ZJ).output for code in codes(ZJ))


def test_crosswalk_follows_the_stylesheets():
    walk = run_json("crosswalk", ZJ, "beijing")[1]
    routes = {each["field"]: (each["to"], each["outcome"]) for each in walk["fields"]}
    assert routes["HH"] == (["AJH"], "kept")
    assert routes["XCSJ"] == (["XCRQ"], "approximated")
    assert routes["GJC"] == ([], "dropped")
    assert {each["field"]: each["need"] for each in walk["needs"]} == {
        "DAGMC": "set",
        "QZH": "map",
        "MLH": "set",
        "KFZT": "assumed",
    }


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("validate clean.dbf more", 0),
        ("validate more --strict", 1),
        ("validate more --strict --ignore text.half-width", 0),
        ("validate . --ignore field.*", 0),
        ("validate .", 1),
        ("validate missing.dbf", 2),
        ("validate clean.dbf --as zhejiang/item3", 2),
        ("validate faulty.xml --as zhejiang/item1", 2),
        ("validate clean.dbf --ignore feild.length", 2),
        ("validate clean.dbf --encoding klingon", 2),
        ("validate clean.dbf --code-pattern QZH", 2),
        ("validate clean.dbf --column DH=XX", 2),
        ("validate clean.dbf --report r.pdf", 2),
        ("validate clean.dbf --with faulty.xml", 2),
        ("validate", 2),
        ("convert faulty.xml -o a.csv", 0),
        ("convert faulty.xml -o a.csv --to shandong", 1),
        ("convert clean.dbf -o a.json", 2),
        ("convert clean.dbf -o a.csv --to core", 2),
        ("convert clean.dbf -o nowhere/a.csv", 2),
        ("convert clean.dbf -o a.csv --set JS", 2),
        ("convert clean.dbf -o a.csv --map QZH=1", 2),
        ("convert clean.dbf -o a.csv --rejects a.csv", 2),
        ("convert more -o a.csv", 2),
        ("inspect more", 2),
        ("template zhejiang -o a.dbf", 2),
        ("verify more", 1),
        ("verify nowhere", 2),
    ],
)
def test_exit_status(arguments, status, folder, monkeypatch):
    monkeypatch.chdir(folder)
    assert run(*arguments.split()).exit_code == status


def test_one_unreadable_file_does_not_stop_the_others(folder):
    (folder / "a.zip").write_bytes(b"PK\x05\x06" + bytes(18))
    (folder / "~$lock.xlsx").write_bytes(b"x")
    status, report = run_json("validate", folder)
    assert (status, [file["records"] for file in report["files"]]) == (2, [0, 1, 1, 1])


def test_an_archive_sets_its_own_severities(folder):
    (folder / "policy.toml").write_text('[severity]\ntext.half-width = "error"\n"field.required" = "note"\n')
    report = mulu.validate(folder, settings=folder / "policy.toml")
    assert (rules(report, "error"), rules(report, "note")) == ({"text.half-width"}, {"field.required"})


def test_links_are_checked_from_either_side(tmp_path):
    volumes = write(tmp_path / "v.csv", "shandong/volume", [full("shandong/volume", JS="1", JMHK="")])
    items = write(
        tmp_path / "i.csv",
        "shandong/item1",
        [full("shandong/item1", MJ="秘密"), full("shandong/item1", DH="J017-02-0016-001")],
    )
    assert [(each.rule, each.record) for each in mulu.validate(volumes, with_=items).findings] == [
        ("link.volume", None),
        ("link.security", 1),
    ]
    assert [(each.rule, each.record) for each in mulu.validate(items, with_=volumes).findings] == [
        ("link.security", None),
        ("link.volume", 2),
    ]


@pytest.mark.parametrize(
    ("table", "changes", "gap"),
    [
        (ZJ, {"DH": "J017-1998-4-BG-00037", "SBJH": "00037"}, True),
        (ZJ, {"DH": "J017-1998-3-BG-00037", "SBJH": "00037", "BGQX": "永久"}, False),
        ("zhejiang/item1", {"DH": "J017-002-015-020", "ZYH": "020"}, False),
        ("shandong/item1", {"DH": "J017-02-0015-005", "YH": "20"}, True),
        ("beijing/volume", {"AJH": "0017", "DH": "0017-002-0017"}, True),
    ],
)
def test_gaps_are_between_numbers_of_one_group_and_never_pages(table, changes, gap, tmp_path):
    assert rules(mulu.validate(write(tmp_path / "a.csv", table, [full(table, **changes), FULL[table]]))) == (
        {"sequence.gap"} if gap else set()
    )


def test_a_gbk_console_gets_text_that_it_can_show_and_json_that_is_whole(folder):
    # Under a locale that is not installed, Python could not start from a checkout with a Chinese name.
    environment = os.environ | {"PYTHONIOENCODING": "gbk", "LC_ALL": "", "LC_MESSAGES": "zh_CN.GBK", "PYTHONUTF8": "1"}
    text, data = (
        subprocess.run(
            [*MULU, "validate", folder / "more", "--format", kind], capture_output=True, env=environment, check=True
        ).stdout
        for kind in ("text", "json")
    )
    assert "应使用半角" in text.decode("gbk")
    assert json.loads(data.decode("ascii"))["files"][0]["findings"][0]["value"] == "林𠮷（一）"


@pytest.mark.parametrize("arguments", [["--help"], ["validate", "clean.dbf"], ["convert", "clean.dbf", "-o", "a.xml"]])
def test_saxon_is_loaded_only_to_map(arguments, folder):
    result = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "mulu", *arguments], capture_output=True, cwd=folder, check=True
    )
    assert b"lxml" in result.stderr
    assert b"saxonche" not in result.stderr


def test_the_api_writes_and_reads_records(tmp_path):
    report = mulu.write(iter([FULL[ZJ] | {"WJYS": 8, "FZ": None}]), str(tmp_path / "a.dbf"), ZJ)
    assert (report.valid, report.files[0].written, read(tmp_path / "a.dbf")[0]["WJYS"]) == (True, 1, "8")
    assert list(mulu.read(tmp_path / "a.dbf")) == [full(ZJ, FZ="")]
    with pytest.raises(mulu.MuluError, match="是不是 ZTM"):
        mulu.write([{"ZMT": "题"}], tmp_path / "b.csv", ZJ, lang="zh")
