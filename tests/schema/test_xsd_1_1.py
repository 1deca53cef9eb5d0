"""A user's profile may be XSD 1.1, with assertions."""

import pytest

import mulu
from full_records import full
from helpers import convert, run, run_json, write_rows
from own_profile import OWN, RECORD, own_file, tutorial

RECORD_END = "</xs:sequence></xs:complexType></xs:element>"
TABLE_END = "</xs:sequence></xs:complexType>\n  </xs:element>"
DATE_FACET = '<xs:maxLength value="8"/>'
SECRET_IS_CLOSED = """<xs:assert test="not(KF = '开放' and MJ = '内部')" xpathDefaultNamespace="##targetNamespace">
    <xs:annotation><xs:documentation xml:lang="en">an internal record cannot be open</xs:documentation>
    <xs:documentation xml:lang="zh">内部档案不得开放</xs:documentation></xs:annotation></xs:assert>"""
SINCE_1949 = """<xs:assertion test="$value ge '1949'"/>"""


def with_assertion(folder, end, assertion):
    return tutorial(folder, ".xsd", end, end.replace("</xs:sequence>", f"</xs:sequence>{assertion}"))


def with_facet(folder):
    return tutorial(folder, ".xsd", DATE_FACET, DATE_FACET + SINCE_1949)


@pytest.mark.parametrize("engine", ["fast", "standard"])
@pytest.mark.parametrize("container", ["xml", "csv"])
def test_an_assertion_speaks_in_its_own_words(container, engine, tmp_path):
    profiles = with_assertion(tmp_path, RECORD_END, SECRET_IS_CLOSED)
    path = own_file(tmp_path, {}, {"MJ": "内部", "BT": "短"})
    if container == "csv":
        path = write_rows(tmp_path / "a.csv", [RECORD, RECORD.values(), (RECORD | {"MJ": "内部"}).values()])
    report = mulu.validate(path, OWN, profiles=profiles, engine=engine, lang="zh")
    (error,) = (each for each in report.findings if each.severity == "error")
    assert (error.rule, error.record, error.field) == ("record.schema", 2, "KF")
    assert "内部档案不得开放" in error.message


def test_an_assertion_on_a_type_names_field_and_condition(tmp_path):
    report = mulu.validate(own_file(tmp_path, {"RQ": "19480101"}, {}), profiles=with_facet(tmp_path), lang="en")
    (error,) = report.findings
    assert (error.record, error.field, error.value) == (1, "RQ", "19480101")
    assert "$value ge '1949'" in error.message


def test_a_conversion_writes_nothing_that_breaks_an_assertion(tmp_path):
    table, profiles = "shaanxi/item2", with_facet(tmp_path)
    assert convert(tmp_path, table, full(table), to=OWN, profiles=profiles)[1]
    report, written = convert(tmp_path, table, full(table, SJ="19480101"), to=OWN, profiles=profiles)
    assert written is None
    assert [(each.rule, each.field) for each in report.findings if each.severity == "error"] == [
        ("record.schema", "RQ")
    ]


@pytest.mark.parametrize(("count", "valid"), [(2500, True), (2499, False)])
def test_an_assertion_about_the_table_sees_all_records(count, valid, tmp_path):
    profiles = with_assertion(tmp_path, TABLE_END, '<xs:assert test="count(*) = 2500"/>')
    assert mulu.validate(own_file(tmp_path, *({"DH": str(n)} for n in range(count))), profiles=profiles).valid is valid


@pytest.mark.parametrize(("named", "valid"), [("0", True), ("none", False)])
def test_a_key_reference_reaches_over_the_whole_file(named, valid, tmp_path):
    keys = """<xs:key name="code" {0}><xs:selector xpath="t:record"/><xs:field xpath="t:DH"/></xs:key>
        <xs:keyref name="see" refer="code" {0}><xs:selector xpath="t:record"/><xs:field xpath="t:MJ"/></xs:keyref>"""
    end = "</xs:complexType>\n  </xs:element>"
    profiles = tutorial(tmp_path, ".xsd", end, end.replace("\n", keys.format('xmlns:t="urn:mulu:lakeside:1"')))
    path = own_file(tmp_path, *({"DH": str(n), "MJ": str(n)} for n in range(2000)), {"MJ": named})
    assert mulu.validate(path, profiles=profiles).valid is valid


def test_a_faulty_assertion_is_refused_with_its_line(tmp_path):
    result = run("tables", "--profiles", with_assertion(tmp_path, RECORD_END, '<xs:assert test="KF ="/>'))
    assert result.exit_code == 2
    assert "not a valid XSD 1.1 schema: line" in result.stderr


def test_a_fixed_value_holds_in_every_container(tmp_path):
    profiles = tutorial(tmp_path, ".xsd", 'name="KF" type="text"', 'name="KF" type="text" fixed="控制"')
    path = write_rows(tmp_path / "a.csv", [RECORD, RECORD.values()])
    findings = mulu.validate(path, OWN, profiles=profiles).findings
    assert [(each.rule, each.field) for each in findings] == [("record.schema", "KF")]


@pytest.mark.parametrize("make", [with_facet, lambda folder: with_assertion(folder, RECORD_END, SECRET_IS_CLOSED)])
def test_diff_counts_a_new_assertion_as_breaking(make, tmp_path):
    old, new = (each / "xsd" / "lakeside" / "lakeside.xsd" for each in (tutorial(tmp_path / "a"), make(tmp_path / "b")))
    assert run_json("diff", old, new)[0] == 1
    status, result = run_json("diff", new, old)
    assert status == 0
    assert result["changes"]


def test_publish_keeps_the_assertions(tmp_path):
    profiles = with_assertion(tmp_path, RECORD_END, SECRET_IS_CLOSED)
    assert run("publish", tmp_path / "site", "--profiles", profiles).exit_code == 0
    assert "<xs:assert " in (tmp_path / "site/downloads/xsd/lakeside/lakeside.xsd").read_text("utf-8")
    assert "an internal record cannot be open" in (tmp_path / "site/en/tables/lakeside-item2.html").read_text("utf-8")
