"""Mapping a place once for a run of neighbours gives what mapping each record whole does."""

import random

import pytest

import mulu
from generated import neighbours, options_for
from helpers import read, write, write_rows
from mulu.mapping import mapper
from prescribed import PAIRS


def both_ways(source, monkeypatch, table=None, **options):
    def result():
        output = source.with_name("out.csv")
        report = mulu.convert(source, output, table, force=True, max_findings=0, **options)
        return read(output), sorted(str(each.to_dict()) for each in report.findings)

    in_runs = result()
    monkeypatch.setattr(mapper.Mapper, "_knows_templates", False)
    return in_runs, result()


@pytest.mark.parametrize("supplying", [True, False])
@pytest.mark.parametrize(("source", "target"), [pair for pair in PAIRS if pair[0][-5:] in ("item1", "item2")])
def test_a_provinces_runs(source, target, supplying, tmp_path, monkeypatch):
    path = write(tmp_path / "in.csv", source, neighbours(source, random.Random(source + target)))
    in_runs, whole = both_ways(path, monkeypatch, source, to=target, **(options_for(target) if supplying else {}))
    assert in_runs == whole


def test_each_record_of_a_run_collides_once(tmp_path):
    stems = {"J042-WS·2018·Y·办公室-": (1, 2, 3), "J042-WS·2018·Y·保管室-": (4, 5, 6)}
    rows = [
        [f"{stem}{number:04}", "题", "甲", "20180305", "3"] for stem, numbers in stems.items() for number in numbers
    ]
    path = write_rows(tmp_path / "in.csv", [["档号", "题名", "责任者", "日期", "页数"], *rows])
    report = mulu.convert(path, tmp_path / "out.csv", to="shandong")
    assert [each.record for each in report.findings if each.rule == "department.collision"] == [4, 5, 6]


@pytest.mark.parametrize("to", ["zhejiang/item2", "shandong/item2", "shaanxi/item2", "beijing/item"])
@pytest.mark.parametrize("pattern", [None, "{QZH}/{ND}/{BGQX}/{JH}", "{QZH}/{ND}/{BGQX}/0{JH}"])
def test_an_own_catalogues_runs(to, pattern, tmp_path, monkeypatch):
    stems = ["J042-WS·2018·Y·办公室-", "WS·2018-D30-", "J042-KJ·2019-Y-", "J042/2020/Y/", "J042-2018-1-", "其他"]
    rows = [[f"{stem}{number:04}", "题", "甲", "20180305", "3"] for stem in stems for number in (1, 2, 3)]
    path = write_rows(tmp_path / "in.csv", [["档号", "题名", "责任者", "日期", "页数"], *rows])
    in_runs, whole = both_ways(path, monkeypatch, to=to, code_pattern=pattern, set={"QZH": "J042"})
    assert in_runs == whole
