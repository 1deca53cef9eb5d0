"""Packing what a conversion has just written, as `build` does; zips; and lists of scans."""

import json
import zipfile

import pytest

import mulu
from cases.package_builders import pack_fresh
from full_records import FULL
from helpers import read, rules, run, write
from mulu.validation.listing import write_listing
from submissions import FILED, ITEMS, VOLUMES, filed, item, only, volume


def label_of(disc):
    return json.loads((disc / "manifest.json").read_bytes())["label"]


def test_each_table_has_a_range_of_its_own(tmp_path):
    paths = [
        write(tmp_path / "a.csv", ITEMS, [item(1), item(2)]),
        write(tmp_path / "i.csv", FILED, [filed(1, 1), filed(2, 1)]),
        write(tmp_path / "v.csv", VOLUMES, [volume(1), volume(2)]),
    ]
    assert mulu.pack(paths, tmp_path / "disc").valid
    assert label_of(tmp_path / "disc")["range"].split("；") == [
        "J017-002-001 至 J017-002-002",
        "J017-002-001-001 至 J017-002-002-001",
        "J017-1998-4-BG-00001 至 J017-1998-4-BG-00002",
    ]
    assert not mulu.verify(tmp_path / "disc").findings


@pytest.mark.parametrize(
    ("table", "name"),
    [(ITEMS, "a.dbf"), ("shaanxi/item2", "a.dbf"), ("beijing/photo", "示例区档案馆照片档案目录数据库.DBF")],
)
def test_converted_tables_become_a_package_that_counts_what_was_set_aside(table, name, tmp_path):
    disc = tmp_path / "disc"
    (report,) = pack_fresh(write(tmp_path / "a.csv", table, [FULL[table]]), table, disc, set_aside=3)
    assert (report.path, report.written, report.counts["handover.set-aside"]) == (str(disc / name), 1, 1)
    assert read(disc / name) == [FULL[table]]
    assert label_of(disc)["set-aside"] == "3"
    result = run("verify", disc)
    assert result.exit_code == 0
    assert "Records set aside: 3" in result.stdout


@pytest.fixture
def disc(tmp_path):
    assert mulu.pack(write(tmp_path / "目录.csv", ITEMS, [item(1), item(3)]), tmp_path / "disc").valid
    return tmp_path / "disc"


def zipped(disc, top="", **more):
    with zipfile.ZipFile(disc.parent / "disc.zip", "w") as packed:
        for file in disc.iterdir():
            packed.write(file, top + file.name)
        for name, text in more.items():
            packed.writestr(name, text)
    return disc.parent / "disc.zip"


@pytest.mark.parametrize("top", ["", "移交/"])
def test_a_zip_is_judged_as_its_folder_is(top, disc):
    archive, reports = zipped(disc, top), [disc.parent / "r.html", disc.parent / "r.xlsx"]
    report = mulu.verify(archive, report=reports)
    assert rules(report) == {"sequence.gap"}
    assert {each.path for each in report.files} == {str(archive / "目录.dbf"), str(archive / "label.html")}
    assert all(path.exists() for path in reports)


def test_a_zip_from_chinese_windows_has_its_names_in_gbk(disc):
    (disc / "目录.dbf").rename(disc / "####.dbf")
    archive = zipped(disc)
    archive.write_bytes(archive.read_bytes().replace(b"####.dbf", "目录.dbf".encode("gbk")))
    assert mulu.verify(archive).valid


@pytest.mark.parametrize("name", ["../a.txt", "/a.txt", "C:/a.txt"])
def test_a_zip_may_name_nothing_outside_itself(name, disc):
    with pytest.raises(mulu.MuluError, match="no name within a folder"):
        mulu.verify(zipped(disc, **{name: "x"}), lang="en")


def test_a_zip_that_is_cut_short_is_refused(disc):
    archive = zipped(disc)
    archive.write_bytes(archive.read_bytes()[:-40])
    assert "cannot be unpacked" in run("verify", archive).stderr


def test_a_list_of_scans_is_judged_as_their_folder_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    codes = [f"J017-1998-4-BG-{number:05}" for number in range(1, 5)]
    files = {f"{codes[0]}/1.tif": 1, f"{codes[1]}.pdf": 0, "别的/x.pdf": 1, f"{codes[0]}/2.tif": 1, "别的/Thumbs.db": 1}
    for name, size in files.items():
        (tmp_path / "扫描件" / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / "扫描件" / name).write_bytes(b"x" * size)
    write_listing(tmp_path / "scans.jsonl", "扫描件", files.items())
    source = write(tmp_path / "a.csv", ITEMS, [item(1), item(2), item(3)])
    report = mulu.validate(source, files="scans.jsonl")
    assert report.findings == mulu.validate(source, files="扫描件").findings
    assert [only(report, f"files.{rule}").record for rule in ("empty", "missing", "stray")] == [2, 3, None]
    with (tmp_path / "scans.jsonl").open("a", encoding="utf-8") as listing:
        listing.write('["a.tif"]\n')
    assert "line 7" in run("validate", source, "--files", "scans.jsonl").stderr
