"""Runs the cases in tests/cases/, and sees that no rule lacks what every rule has."""

from functools import cache

import pytest
from lxml import etree, isoschematron

import mulu
from helpers import ROOT, write
from mulu.checks.rules import rule_book, rule_titles
from mulu.messages import section
from prescribed import PROFILES
from rule_cases import EXPECTATIONS, FILES, SHIPPED, all_cases, cases_of

BY_NAME = {table.profile.name: table.profile for table in mulu.tables()}
ASSERTIONS = {name: [each for rule in rule_book(BY_NAME[name]).rules for each in rule.assertions] for name in PROFILES}
OWN = section("rules")
SCHEMATRON = {each.id for assertions in ASSERTIONS.values() for each in assertions}
CASES = all_cases()


@pytest.mark.parametrize("case", CASES, ids=str)
def test_case(case, tmp_path, monkeypatch):
    case.build(tmp_path, monkeypatch)
    found = [each for each in case.findings() if each["rule"] == case.rule]
    assert bool(found) is case.fails
    for finding in found:
        for key in EXPECTATIONS & case.keys.keys():
            assert finding[key] == case.keys[key]
        if case.rule not in OWN and "clause" not in case.keys:
            assert finding["clause"] not in (None, "", "mulu")


@cache
def plain_schematron(profile):
    return isoschematron.Schematron(etree.parse(ROOT / "xsd" / profile / "rules.sch"), store_report=True)


@pytest.mark.parametrize("case", [case for case in CASES if case.rule not in OWN and case.is_plain], ids=str)
def test_case_without_mulu(case, tmp_path):
    validator = plain_schematron(case.table.partition("/")[0])
    validator.validate(etree.parse(write(tmp_path / "a.xml", case.table, case.records)))
    assert (case.rule in validator.validation_report.xpath("//@flag")) is case.fails


@pytest.mark.parametrize("rule", sorted({*OWN, *SCHEMATRON}))
def test_every_rule_has_a_failing_and_a_passing_case(rule):
    assert {case.fails for case in cases_of(rule)} == {True, False}


def test_every_case_file_is_named_after_a_rule():
    assert FILES.keys() <= {*OWN, *SCHEMATRON}


def test_the_cases_of_the_provinces_rules_ship_with_mulu():
    assert {rule for rule in SCHEMATRON - OWN.keys() if FILES[rule] != SHIPPED.get(rule)} == set()


@pytest.mark.parametrize("rule", OWN)
def test_own_rule_has_a_severity_and_a_clause_or_the_mark_of_mulus_own(rule):
    assert OWN[rule]["severity"] in ("error", "warning", "note")
    assert OWN[rule]["clause"] in ("field", "table", "declared", "mulu")


def test_every_own_rule_has_a_title_in_both_languages():
    titles = {rule: stated.get("title", {}) for rule, stated in OWN.items()}
    assert [rule for rule, title in titles.items() if not title.get("en") or title.get("zh", "").isascii()] == []


@pytest.mark.parametrize("profile", PROFILES)
def test_every_schematron_rule_has_a_title_in_both_languages(profile):
    titled = {rule for rule, title in rule_titles(BY_NAME[profile]).items() if title.zh != title.en}
    assert {each.id for each in ASSERTIONS[profile]} - titled == set()


@pytest.mark.parametrize("profile", PROFILES)
def test_every_assertion_has_both_languages(profile):
    for assertion in ASSERTIONS[profile]:
        assert assertion.en != assertion.zh
        assert not "".join(assertion.zh[::2]).isascii()
