"""Mapping neighbours and like values only once gives what mapping each record whole does."""

import random

import pytest

import mulu
from generated import generate, neighbours, options_for
from helpers import read, write, write_rows
from mulu.mapping import mapper, saxon
from prescribed import PAIRS, codes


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


NUMBERS = [*range(1, 13), *range(97, 105), *range(997, 1004), *range(1897, 1904), *range(9996, 10004)]
TITLES = ["通知", "报告 <附表>", "函（一）：补充", "９号", "\u3000甲", "908172600", "甲\n乙", " "]
SERIALS = ["示水[1998]{}号", "示水〔1998〕{}号", "示水[1998]1号;示水[1998]{}号", "(98){}号、7号", "第{}号", ""]


def series(table, chance):
    """Records that share all but their number and their prose. The numbers cross each change of width."""
    first = next(each for each in generate(table, chance, 9) if "(" not in each.get("DH", ""))
    counted = ["AJH"] if table.endswith("volume") else ["SBJH", "JH", "ZYH", "YH"]
    for number in NUMBERS:
        record = first | {code: str(number).zfill(len(first[code])) for code in counted if code in first}
        for code in filter(first.get, ("DH", "AJDH")):
            stem = first[code].rstrip("0123456789")
            record[code] = stem + str(number).zfill(len(first[code]) - len(stem))
        prose = {"TM": TITLES, "ZTM": TITLES, "FZ": ["", *TITLES], "HH": ["", "1", "007"]}
        record |= {code: chance.choice(texts) for code, texts in prose.items() if code in codes(table)}
        yield record | {code: chance.choice(SERIALS).format(number) for code in ("WJBH", "WH") if code in codes(table)}


@pytest.mark.parametrize(("source", "target"), [pair for pair in PAIRS if pair[0].split("/")[1] not in ("photo", "av")])
def test_a_long_series_with_varied_prose(source, target, tmp_path, monkeypatch):
    path = write(tmp_path / "in.csv", source, list(series(source, random.Random(source + target))))
    options = options_for(target) if len(source + target) % 2 else {}
    in_series, whole = both_ways(path, monkeypatch, source, to=target, **options)
    assert in_series == whole


@pytest.mark.parametrize("to", ["zhejiang/item2", "shandong/item2", "shaanxi/item2"])
def test_a_series_with_values_supplied_by_record_is_mapped_by_its_ends(to, tmp_path, monkeypatch):
    rows = [[f"J042-WS·2018-Y-{number:04}", f"第{number}题", "甲", "20180305"] for number in range(10, 60)]
    path = write_rows(tmp_path / "in.csv", [["档号", "题名", "责任者", "日期"], *rows])
    notes = [[code, f"注{at}" if at % 9 else f"注（{at}）"] for at, (code, *_) in enumerate(rows)]
    fill, sent, send = write_rows(tmp_path / "fill.csv", [["档号", "FZ"], *notes]), [], saxon.to_rows
    monkeypatch.setattr(saxon, "to_rows", lambda *given: sent.append(given[2].count("<record id")) or send(*given))
    in_series, whole = both_ways(path, monkeypatch, to=to, fill=fill, set={"MJ": "内部"} if "zhe" in to else {})
    assert in_series == whole
    assert sent[0] < 12 < sent[-1] == len(rows)
