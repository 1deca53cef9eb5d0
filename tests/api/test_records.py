"""Streams, a program's own records, and the values that programs have."""

import datetime
import io
import json
import re
import sqlite3
from contextlib import closing
from decimal import Decimal

import pytest
from typer.testing import CliRunner

import mulu
from helpers import ROOT, read
from mulu.cli.application import app
from mulu.messages import section

TABLE = "zhejiang/item2"
FAULTY = ROOT / "docs" / "examples" / "faulty.csv"


def item(number=1, **changes):
    return {
        "DH": f"J042-2021-3-BG-{number:05}",
        "QZH": "J042",
        "ND": 2021,
        "BGQX": "永久",
        "ZZJG": "办公室",
        "SBJH": f"{number:05}",
        "ZTM": "植树计划",
        "ZRZ": "示例县林业局",
        "XCSJ": "20210301",
        "WJYS": 2,
    } | changes


def code_of(call, *arguments, **options):
    with pytest.raises(mulu.MuluError) as refused:
        call(*arguments, **options)
    return refused.value.code


def test_a_stream_is_judged_as_its_file_is_and_stays_open():
    stream = io.BytesIO(FAULTY.read_bytes())
    report = mulu.validate(stream)
    assert report.findings == mulu.validate(FAULTY).findings != []
    assert ({each.path for each in report.findings}, stream.closed) == ({"-"}, False)


def test_a_finding_knows_its_file():
    with FAULTY.open("rb") as stream:
        assert {each.path for each in mulu.validate(stream).findings} == {str(FAULTY)}


def test_a_dash_is_standard_input():
    result = CliRunner().invoke(app, ["validate", "-", "--format", "json"], input=FAULTY.read_bytes())
    (file,) = json.loads(result.stdout)["files"]
    assert (result.exit_code, file["path"], file["records"]) == (1, "-", 5)


def test_records_are_taken_a_batch_at_a_time():
    taken, seen = [], []

    def records():
        reused = {}
        for number in range(1, 3501):
            taken.append(number)
            reused.update(item(number, ZTM="" if number == 2500 else "植树计划"))
            yield reused

    report = mulu.validate(records(), TABLE, progress=lambda *_: seen.append(len(taken)))
    assert [(each.record, each.rule) for each in report.findings] == [(2500, "field.required")]
    assert seen[0] < 3500


def test_a_query_becomes_another_provinces_dbf(tmp_path):
    with closing(sqlite3.connect(":memory:")) as database:
        database.row_factory = sqlite3.Row
        query = "SELECT " + ", ".join(f":{code} AS {code}" for code in item(MJ=None))
        catalogue = mulu.read(database.execute(query, item(MJ=None)), TABLE, to="shandong")
    assert mulu.write(catalogue, tmp_path / "a.dbf").output_valid
    assert [(each["DH"], each["KZBZ"]) for each in read(tmp_path / "a.dbf")] == [("J042-2021-Y-BGS-0001", "控制")]


def test_a_catalogue_in_an_archives_own_layout_is_converted_too():
    (record,) = mulu.read(
        [
            {
                "档号": "J042-WS·2021-Y-BGS-0001",
                "题名": "植树计划",
                "责任者": "示例县林业局",
                "日期": "2021-3-1",
                "页数": 2,
            }
        ],
        to="shandong",
    )
    assert (record["JH"], record["SJ"]) == ("0001", "20210301")


def test_a_catalogue_that_lacks_refused_records_is_not_written_unasked(tmp_path):
    catalogue = mulu.read([item(1), item(2, ZTM=None)], TABLE, to="shandong")
    assert (len(catalogue), catalogue.report.valid) == (1, False)
    assert not mulu.write(catalogue, tmp_path / "a.dbf").valid
    assert not (tmp_path / "a.dbf").exists()


def test_no_records_are_an_empty_catalogue():
    assert mulu.read([], TABLE).records == []


@pytest.mark.parametrize(
    ("code", "value", "text"),
    [
        ("FZ", None, ""),
        ("FZ", float("nan"), ""),
        ("FZ", Decimal("NaN"), ""),
        ("FZ", type("NaTType", (), {})(), ""),
        ("WJYS", 8.0, "8"),
        ("FZ", 1e-7, "0.0000001"),
        ("XCSJ", datetime.date(2021, 3, 2), "20210302"),
        ("XCSJ", datetime.datetime(2021, 3, 2, 9, 30), "20210302"),
        ("FZ", datetime.date(2021, 3, 2), "2021-03-02"),
    ],
)
def test_a_value_is_written_as_a_person_would(code, value, text, tmp_path):
    assert mulu.write([item(**{code: value})], tmp_path / "a.csv", TABLE).output_valid
    assert read(tmp_path / "a.csv")[0].get(code, "") == mulu.read([item(**{code: value})], TABLE)[0][code] == text


def test_a_moment_in_utc_is_converted_to_its_day_in_china():
    moment = datetime.datetime(2021, 3, 1, 16, tzinfo=datetime.UTC)
    assert mulu.read([item(XCSJ=moment)], TABLE, to="shandong")[0]["SJ"] == "20210302"


@pytest.mark.parametrize(("value", "code"), [(b"abc", "bad-value"), (["甲"], "bad-value"), (1e18, "inexact-number")])
def test_any_other_value_is_an_error_and_nothing_is_written(value, code, tmp_path):
    assert code_of(mulu.write, [item(FZ=value)], tmp_path / "a.csv", TABLE) == code
    assert list(tmp_path.iterdir()) == []


@pytest.mark.parametrize("missing", [None, float("nan")])
def test_a_missing_value_is_not_the_blank_that_means_open(missing, tmp_path):
    (record,) = mulu.read([item()], TABLE, to="shandong")
    records = [record | {"KZBZ": missing}, record | {"KZBZ": "", "DH": record["DH"][:-1] + "2", "JH": "0002"}]
    mulu.write(records, tmp_path / "a.csv", "shandong/item2")
    assert [each.get("KZBZ", "") for each in read(tmp_path / "a.csv")] == ["控制", ""]
    assert [each["KZBS"] for each in mulu.read(records, "shandong/item2", to="shaanxi")] == ["控制", "开放"]


def test_valid_is_about_the_run_and_output_valid_about_the_file(tmp_path):
    report = mulu.write([item(XCSJ="不详")], tmp_path / "a.csv", TABLE)
    assert (report.valid, report.output_valid, mulu.validate(tmp_path / "a.csv").valid) == (True, False, False)


@pytest.mark.parametrize(
    ("given", "code"),
    [
        ("absent.csv", "not-found"),
        (io.StringIO("a"), "text-stream"),
        (b"a", "not-an-input"),
        (item(), "not-an-input"),
        ([item()], "needs-table"),
    ],
)
def test_an_error_has_a_code(given, code):
    assert code_of(mulu.read, given) == code


def test_each_code_in_the_manual_is_one_that_mulu_has():
    text = (ROOT / "docs" / "python.md").read_text("utf-8").partition("## Errors")[2].partition("\n## ")[0]
    codes = re.findall(r"`([a-z-]+)`", "".join(re.findall(r"^\|[^|]*", text, re.MULTILINE)))
    assert len(codes) > 10
    assert set(codes) <= section("errors").keys()
