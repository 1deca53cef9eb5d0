"""What follows from an XSD is current in the built-in files, and follows an edit to a user's copy."""

import re

import pytest

import mulu
from full_records import full
from helpers import ROOT, rules, write_rows
from schema.derived import current_files

CURRENT = current_files()


@pytest.mark.parametrize("path", CURRENT, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_the_generated_parts_are_current(path):
    assert path.read_text("utf-8") == CURRENT[path], "run tests/schema/derived.py"


@pytest.fixture
def judge(tmp_path):
    """Validates a record against a copy of a profile in which only the XSD was edited."""

    def run(table, edits, record, with_rules=True):
        profile, name = table.split("/")
        folder = tmp_path / "xsd" / "copy"
        if not folder.exists():
            folder.mkdir(parents=True)
            schema = (ROOT / "xsd" / profile / f"{profile}.xsd").read_text("utf-8")
            for old, new in edits.items():
                schema, count = re.subn(old, new, schema)
                assert count, old
            own = f"urn:mulu:{profile}:", "urn:mulu:copy:"
            (folder / "copy.xsd").write_text(schema.replace(*own), "utf-8")
            if with_rules:
                text = (ROOT / "xsd" / profile / "rules.sch").read_text("utf-8")
                (folder / "rules.sch").write_text(text.replace(*own), "utf-8")
        path = write_rows(tmp_path / "in.csv", [list(record), list(record.values())])
        return mulu.validate(path, f"copy/{name}", profiles=tmp_path, lang="en")

    return run


DOTTED = {r'forms="\{QZH\}-\(WS[^"]*"': 'forms="{QZH}.{BGQX}.{ND}(.{JGWT})?/{JH:6}"'}


def test_a_changed_form_is_accepted(judge):
    assert judge("shandong/item2", DOTTED, full("shandong/item2", DH="J017.D30.1998.BGS/000034")).findings == []


def test_the_old_form_is_then_rejected(judge):
    (finding,) = judge("shandong/item2", DOTTED, full("shandong/item2")).findings
    assert finding.severity == "error"
    assert "{QZH}.{BGQX}.{ND}" in finding.message


def test_a_changed_form_is_compared_with_its_columns(judge):
    (finding,) = judge("shandong/item2", DOTTED, full("shandong/item2", DH="J017.D30.1997.BGS/000034")).findings
    assert 'Year (ND), which is "1998"' in finding.message


def test_a_changed_form_is_what_a_repair_pads_to(judge):
    report = judge("shandong/item2", DOTTED, full("shandong/item2", DH="j017.d30.1998.bgs/34"))
    assert {each.fix for each in report.findings} == {"J017.D30.1998.BGS/000034"}


def test_parts_that_touch_are_told_apart_by_their_widths(judge):
    edits = {r'forms="\{QZH\}-\(WS[^"]*"': 'forms="{QZH}-{ND:4}{JH:4}"'}
    (finding,) = judge("shandong/item2", edits, full("shandong/item2", DH="J017-19980035")).findings
    assert "Item number (JH)" in finding.message


@pytest.mark.parametrize(
    ("code", "changes", "rule"),
    [
        ("ND", {"ND": "1997"}, "reference.parts"),
        ("ND", {"SJ": "19970101"}, "date.year"),
        ("SJ", {"SJ": "19980230"}, "date.calendar"),
        ("MJ", {"MJ": "机密", "KZBZ": ""}, "access.secret"),
        ("KZBZ", {"MJ": "机密", "KZBZ": ""}, "access.secret"),
        ("TM", {"TM": "题（一）"}, "text.half-width"),
        ("XXBGKYY", {"XXBGKYY": ""}, "disclosure.reason"),
    ],
)
def test_rules_follow_a_renamed_field(code, changes, rule, judge):
    def renamed(**values):
        return {"NEW" if each == code else each: value for each, value in full("shandong/item2", **values).items()}

    edits = {f'element name="{code}"': 'element name="NEW"'}
    assert judge("shandong/item2", edits, renamed()).findings == []
    assert rule in rules(judge("shandong/item2", edits, renamed(**changes)))


def test_forms_alone_bring_their_comparisons_as_warnings(judge):
    edits = {'clause="附件1表3" free="true"': 'forms="{QZH}.{ND}.{BGQX}.{JH}"'}
    assert judge("shaanxi/item2", edits, full("shaanxi/item2", DH="J017.1998.长期.34"), with_rules=False).findings == []
    report = judge("shaanxi/item2", edits, full("shaanxi/item2", DH="J017.1998.长期.35"))
    assert [(each.rule, each.severity) for each in report.findings] == [("reference.parts", "warning")]


def test_a_form_with_a_stray_brace_is_refused(judge):
    with pytest.raises(mulu.MuluError, match="annotation"):
        judge("shandong/volume", {r"\{AJH:4\}": "{AJH"}, full("shandong/volume"))
