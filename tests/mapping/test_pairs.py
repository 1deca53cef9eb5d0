"""Each of the 40 pairs on a fully filled record."""

import tomllib

import pytest

import mulu
from full_records import FULL
from generated import options_for
from helpers import ROOT, convert, fields
from prescribed import PAIRS

BY_SOURCE = tomllib.loads((ROOT / "cases" / "conversions.toml").read_text("utf-8"))
CASES = {(source, target): case for source, targets in BY_SOURCE.items() for target, case in targets.items()}


def test_every_pair_has_a_case():
    assert set(CASES) == set(PAIRS)
    assert len(PAIRS) == 40


@pytest.mark.parametrize(("source", "target"), CASES)
def test_a_full_record_converts_as_the_standards_say(source, target, tmp_path):
    case = CASES[source, target]
    options = options_for(target)
    if (source, target) == ("beijing/item", "shandong/item1"):
        options["map"]["AJH"] = {"0015(02)": "0016"}
    report, written = convert(tmp_path, source, FULL[source], to=target, **options)
    assert written == [case["record"]]
    assert fields(report, "loss.dropped") == set(case.get("dropped", ()))
    assert fields(report, "loss.approximated") == set(case.get("approximated", ()))
    assert fields(report, "fill.assumed") == set(case.get("assumed", ()))
    assert fields(report, "fill.supplied") == set(case.get("supplied", ()))
    assert all(each.value == FULL[source][each.field] for each in report.findings if each.rule.startswith("loss."))
    assert mulu.validate(tmp_path / "out.csv", target).valid


@pytest.mark.parametrize(
    ("source", "target", "reason"),
    [
        ("beijing/marriage", "shaanxi", "no counterpart"),
        ("beijing/item", "shandong", "shandong/item1, shandong/item2"),
        ("zhejiang/item1", "shandong/item2", "do not describe the same things"),
        ("zhejiang/item1", "zhejiang/item2", "do not describe the same things"),
        ("shaanxi/photo", "zhejiang", "beijing/photo"),
        ("shaanxi/photo", "shanxi", "Did you mean shaanxi"),
    ],
)
def test_only_like_maps_to_like(source, target, reason, tmp_path):
    with pytest.raises(mulu.MuluError, match=reason):
        convert(tmp_path, source, FULL[source], to=target)
