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
    assert mulu.convert(volumes, tmp_path / "a.dbf", to="shaanxi").files[0].hints == ["--set JS=…", "--set YS=…"]
    mulu.convert(volumes, tmp_path / "a.dbf", to="shaanxi", with_=items, columns={"文件级档号": "DH"}, set={"YS": "1"})
    assert sum(int(each["JS"]) for each in read(tmp_path / "a.dbf")) == 88
    assert mulu.validate(tmp_path / "a.dbf").valid
