"""mulu's own rules mean the same in XPath 1.0 and 2.0, so a profile with a later binding can include them."""

import pytest

import mulu
from helpers import ROOT, write
from own_profile import own_file, tutorial
from prescribed import PROFILES
from rule_cases import all_cases


@pytest.mark.parametrize("profile", PROFILES)
def test_a_provinces_rules_find_the_same_under_xslt2(profile, tmp_path):
    for source in (ROOT / "xsd" / profile).iterdir():
        copy = tmp_path / "mine" / "xsd" / "copy" / source.name.replace(profile, "copy")
        copy.parent.mkdir(parents=True, exist_ok=True)
        text = source.read_text("utf-8").replace(profile, "copy")
        copy.write_text(text.replace('queryBinding="xslt"', 'queryBinding="xslt2"'), "utf-8")
    assert 'queryBinding="xslt2"' in (copy.parent / "rules.sch").read_text("utf-8")
    records = {}
    for case in all_cases():
        if case.is_plain and case.table.startswith(f"{profile}/"):
            records.setdefault(case.table, []).extend(case.records)

    def findings(path, table):
        report = mulu.validate(path, table, profiles=tmp_path / "mine", max_findings=0)
        return sorted((each.rule, each.severity, each.record or 0, each.field or "") for each in report.findings)

    for table, own in records.items():
        path = write(tmp_path / "a.csv", table, own)
        assert findings(path, table.replace(profile, "copy")) == findings(path, table)


def test_a_declared_form_is_checked_where_no_part_has_a_column(tmp_path):
    profiles = tutorial(tmp_path, ".xsd", 'field="DH"', 'field="DH" forms="{QZH}.{ND}.{BGQX}.{JH:4}"')
    path = own_file(tmp_path, {"DH": "J017.1998.D30.0007"}, {"DH": "J017-1998-Y-0008"})
    (finding,) = mulu.validate(path, profiles=profiles).findings
    assert finding.rule == "reference.unusual"
    assert finding.record == 2
