"""Real and awkward files, which are not part of the project. MULU_SAMPLES names their folder."""

import csv
import os
from pathlib import Path

import pytest

import mulu
from helpers import fields, read, run, run_json

SAMPLES = Path(os.environ.get("MULU_SAMPLES", ""))
pytestmark = pytest.mark.skipif("MULU_SAMPLES" not in os.environ, reason="MULU_SAMPLES is not set")


def test_each_saved_file_gives_the_clean_records(tmp_path):
    paths = sorted((SAMPLES / "saved").iterdir())
    assert len(paths) > 20
    for path in paths:
        assert mulu.convert(path, tmp_path / "a.csv").valid, path
        assert read(tmp_path / "a.csv") == read(SAMPLES / "saved" / "clean.csv"), path


def test_awkward_files():
    folder = SAMPLES / "awkward"
    for name, code in (
        ("half-character.dbf", "ZTM"),
        ("asterisks.dbf", "WJYS"),
        ("long-number.xlsx", "FZ"),
        ("error-cell.xlsx", "FZ"),
    ):
        assert {each.field for each in mulu.validate(folder / name).findings} == {code}
    assert "€" in mulu.read(folder / "euro-byte.dbf")[0]["ZTM"]
    assert mulu.read(folder / "zero-format.xlsx")[0]["HH"] == "0007"
    for name in ("merged-down.xlsx", "far-cell.xlsx"):
        assert mulu.read(folder / name).records == mulu.read(SAMPLES / "saved" / "clean.csv").records
    result = run("validate", folder / "encrypted.xlsx")
    assert (result.exit_code, "decrypted" in result.output) == (2, True)


def test_public_files():
    with (SAMPLES / "public" / "index.tsv").open(encoding="utf-8") as index:
        for entry in csv.DictReader(index, delimiter="\t"):
            shown = run_json("inspect", SAMPLES / "public" / entry["file"], "--rows", 1000)[1]
            assert shown["records"] == int(entry["records"]), entry["file"]
            assert entry["contains"] in str(shown["rows"]), entry["file"]


def test_a_real_pair_of_catalogues(tmp_path):
    volumes, items = (SAMPLES / "public" / "wenzhou" / name for name in ("volumes.xlsx", "items.xlsx"))
    report = mulu.validate(volumes, "zhejiang/volume")
    assert (fields(report, "field.pattern"), fields(report, "field.required")) == (
        {"QZH", "MLH", "WQS", "WZS"},
        {"ZYS"},
    )
    assert mulu.convert(volumes, tmp_path / "a.xml").files[0].written == 8
    assert mulu.convert(volumes, tmp_path / "a.dbf", to="shaanxi").files[0].hints == ["--with …"]
    mulu.convert(volumes, tmp_path / "a.dbf", to="shaanxi", with_=items, columns={"文件级档号": "DH"}, set={"YS": "1"})
    assert sum(int(each["JS"]) for each in read(tmp_path / "a.dbf")) == 88
    assert mulu.validate(tmp_path / "a.dbf").valid
    mulu.convert(volumes, tmp_path / "a.csv", to="shaanxi", with_=items, rejects=tmp_path / "b.csv")
    assert [each["YS"] for each in read(tmp_path / "a.csv")] == "33 77 60 3 17 7 28".split()


OWN = {
    "filing-list.csv --to shandong --separator 责任者=、": {"JGWT": ["BGS", "BGS", "RSK"], "BGQX": ["Y", "D30", "D10"]},
    "filing-list-2022.csv --to zhejiang": {"DH": ["J109-2023-3-BG-00001", "J109-2023-4-RS-00001"]},
    "no-fonds.csv --to shandong --set QZH=J109": {"JH": ["0311", "0312"], "MJ": [None, None]},
    "by-year.xlsx --to shaanxi --all-sheets": {"ND": ["2019", "2019", "2020", "2020"], "JH": ["1", "2", "1", "2"]},
    "open-items.csv --to zhejiang --set BGQX=永久": {"AJH": ["242", "243", "258", "003"]},
    "reviewed-items.csv --to shaanxi/item1 --set BGQX=永久": {"YH": ["1", "4", "5"], "KZBS": ["开放", "开放", "控制"]},
    "volume-items.csv --to zhejiang": {"DH": ["J017-002-015-001", "J017-002-015-009", "J017-002-016-001"]},
    "old-volumes.csv --to beijing/volume --set DAGMC=示例区档案馆": {"WZS": ["19470000", "19571100", "19581200"]},
}


@pytest.mark.parametrize("command", OWN)
def test_an_archives_own_catalogue(command, tmp_path):
    name, *flags = command.split()
    path, settings = SAMPLES / "own" / name, tmp_path / "plan.toml"
    assert run("plan", path, *flags, "-o", settings).exit_code == 0
    assert run("convert", path, "--settings", settings, "-o", tmp_path / "a.dbf").exit_code == 0
    for code, values in OWN[command].items():
        assert [each.get(code) for each in read(tmp_path / "a.dbf")] == values


@pytest.mark.parametrize("name", ["names4d.dbf", "two-level.xlsx", "weekday.csv"])
def test_untidy_headers_and_dates(name, tmp_path):
    report = mulu.convert(SAMPLES / "untidy" / name, tmp_path / "a.csv")
    assert "column.unknown" not in report.files[0].counts
    assert [each["XCSJ"] for each in read(tmp_path / "a.csv")] == ["20030105", "20030824", "20031211"]


def marks_in(path, folder, to, **options):
    mulu.convert(path, folder / "out.csv", to=to, all_sheets=True, **options)
    return [each.get("KZBS") or each.get("KZBZ", "开放") for each in read(folder / "out.csv")]


def test_doubtful_files(tmp_path):
    for path in sorted((SAMPLES / "doubtful").iterdir()):
        written = marks_in(path, tmp_path, "shaanxi" if "shandong" in path.name else "shandong")
        closed = [number for number, mark in enumerate(written, 1) if mark == "控制"]
        expected = [*range(1, len(written) + 1)] if "cover" in path.name else [2, 3] if "ditto" in path.name else [2]
        assert closed == (expected if path.name.startswith("closed") else []), path.name


def test_layouts_that_need_no_answer(tmp_path):
    def built(name):
        mulu.plan(SAMPLES / "layouts" / name, tmp_path / f"{name}.toml", to="zhejiang")
        mulu.convert(SAMPLES / "layouts" / name, tmp_path / "out.csv", settings=tmp_path / f"{name}.toml")
        return read(tmp_path / "out.csv")

    flat = built("flat.csv")
    for name in ("instruction-row.xlsx", "ditto.csv", "first-row-only.csv", "stacked-forms.xlsx", "volume-rows.xlsx"):
        assert built(name) == flat, name
    assert [each["ZYH"] for each in built("page-counts.csv")] == ["001", "006", "011", "001", "009"]


MISREAD = {
    "direction-marks.csv": "repair.look-alike",
    "java-dates.csv": "repair.date",
    "kangxi.csv": "repair.look-alike",
    "nul-bytes.csv": "cell.null",
    "nulls.csv": "cell.null",
    "seconds-short.xlsx": "date.moment",
    "struck-part.xlsx": "cell.struck",
    "struck-row.xlsx": "row.struck",
    "table-total.xlsx": "row.skipped",
    "utc-times.csv": "date.moment",
}


def test_files_that_are_easily_misread():
    folder = SAMPLES / "misread"
    clean = mulu.read(folder / "clean.csv", to="shandong").records
    for name, rule in MISREAD.items():
        catalogue = mulu.read(folder / name, to="shandong")
        assert (catalogue.records, rule in catalogue.report.counts) == (clean, True), name
    for name in ("formula-resaved.xls", "struck-open.xlsx", "restricted-true.csv", "vfp-null-mark.dbf"):
        assert [each["KZBS"] for each in mulu.read(folder / name, to="shaanxi")] == ["开放", "控制", "开放"], name
    assert [each["KZBS"] for each in mulu.read(folder / "formula-mark.xls", to="shaanxi")] == ["控制"] * 3
