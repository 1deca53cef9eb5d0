"""A user's Schematron means what ISO/IEC 19757-3 says, in both engines."""

import pytest

import mulu
from own_profile import OWN, own_file, tutorial

START = """<schema xmlns="http://purl.oclc.org/dsdl/schematron" xmlns:m="urn:mulu:annotations:1"
    xmlns:xsl="http://www.w3.org/1999/XSL/Transform" {}><ns prefix="t" uri="urn:mulu:lakeside:1"/>"""
SOUND = {}
"""The record as it is. Its title has four characters."""


def profile(folder, rules, attributes="", **files):
    profiles = tutorial(folder)
    for name, text in {"rules": f"{START.format(attributes)}{rules}</schema>", **files}.items():
        (profiles / "xsd" / "lakeside" / f"{name}.sch").write_text(text, "utf-8")
    return profiles


def pattern(name, test, before="", context="t:BT", message="fails"):
    assertion = f'<assert flag="{name}" test="{test}">{message}</assert>'
    return f'<pattern id="{name}">{before}<rule context="{context}">{assertion}</rule></pattern>'


def let(value):
    return f'<let name="n" value="{value}"/>'


@pytest.fixture(params=["fast", "standard"])
def findings(request, tmp_path):
    def judge(rules, attributes="", records=(SOUND,), lang="en", **files):
        profiles = profile(tmp_path, rules, attributes, **files)
        path = own_file(tmp_path, *records)
        return mulu.validate(path, profiles=profiles, engine=request.param, lang=lang, max_findings=0).findings

    return judge


def ids(findings):
    return sorted(each.rule for each in findings)


@pytest.mark.parametrize(
    ("attributes", "failed"), [("", ["a", "b"]), ('defaultPhase="first"', ["a"]), ('defaultPhase="#ALL"', ["a", "b"])]
)
def test_the_default_phase_chooses_the_patterns(attributes, failed, findings):
    phases = '<phase id="first"><active pattern="a"/></phase>'
    assert ids(findings(phases + pattern("a", "false()") + pattern("b", "false()"), attributes)) == failed


@pytest.mark.parametrize(("phase", "failed"), [("strict", ["a"]), ("lax", [])])
def test_a_phase_has_its_own_variables(phase, failed, findings):
    phases = "".join(
        f'<phase id="{name}">{let(limit)}<active pattern="a"/></phase>' for name, limit in (("strict", 9), ("lax", 2))
    )
    assert ids(findings(phases + pattern("a", "string-length(.) > $n"), f'defaultPhase="{phase}"')) == failed


def test_each_pattern_has_its_own_variables(findings):
    test = "string-length(.) > $n and '$n' = concat('$', 'n')"
    rules = let(5) + pattern("a", test, let(9)) + pattern("b", test, let(2)) + pattern("c", test)
    assert ids(findings(rules + pattern("d", test, let("$n - 2")))) == ["a", "c"]


def test_a_variable_of_an_abstract_rule_hides_no_earlier_use(findings):
    rules = f"""<pattern><rule abstract="true" id="x">{let(2)}<assert flag="x" test="string-length(.) > $n">x</assert>
        </rule><rule context="t:BT">{let(9)}<assert flag="a" test="string-length(.) > $n">a</assert>
        <extends rule="x"/></rule></pattern>"""
    assert ids(findings(rules)) == ["a"]


@pytest.mark.parametrize("binding", ["xslt", "xslt2"])
def test_a_variable_may_have_content(binding, findings):
    words = '<let name="words"><w xmlns="">开放</w><w xmlns="">控制</w></let><let name="word">开放</let>'
    rules = words + pattern("a", ". = $words/w", context="t:KF") + pattern("b", ". = $word", context="t:KF")
    found = findings(rules, f'queryBinding="{binding}"', [SOUND, {"KF": "控制"}, {"KF": "待定"}])
    assert sorted((each.rule, each.record) for each in found) == [("a", 3), ("b", 2), ("b", 3)]


def test_abstract_patterns_take_their_parameters(findings):
    rules = """<pattern abstract="true" id="long"><rule context="$field"><let name="least" value="$size"/>
        <assert flag="long" test="string-length(.) >= $least">short</assert></rule></pattern>
        <pattern is-a="long"><param name="field" value="t:BT"/><param name="size" value="5"/></pattern>
        <pattern is-a="long"><param name="field" value="t:KF"/><param name="size" value="2"/></pattern>"""
    assert [(each.rule, each.field) for each in findings(rules)] == [("long", "BT")]


def test_a_part_of_another_file_can_be_included_or_extended(findings):
    more = f"""{START.format("")}{pattern("a", "false()")}{pattern("b", "false()")}
        <pattern><rule id="r" abstract="true"><report flag="c" test="true()">c</report></rule></pattern></schema>"""
    rules = '<include href="more.sch#b"/><pattern><rule context="t:KF"><extends href="more.sch#r"/></rule></pattern>'
    assert [(each.rule, each.field) for each in findings(rules, more=more)] == [("b", "BT"), ("c", "KF")]


def test_a_node_goes_to_the_first_rule_that_matches_it(findings):
    rules = """<pattern><rule context="t:record[t:MJ = '公开']/t:BT"/>
        <rule context="t:BT"><assert flag="a" test="false()">a</assert></rule></pattern>"""
    assert [each.record for each in findings(rules, records=[SOUND, {"MJ": "内部"}])] == [2]


@pytest.mark.parametrize(("context", "fields"), [("t:BT/text()", ["BT"]), ("/*/t:BT", []), ("/*/*/t:BT", ["BT"])])
def test_a_context_is_any_pattern_of_xslt(context, fields, findings):
    assert [each.field for each in findings(pattern("a", "false()", context=context))] == fields


@pytest.mark.parametrize(("lang", "wanted"), [("en", "in BT, not MJ. Write 9"), ("zh", "应写 9 个字")])
def test_a_message_has_its_names_and_diagnostics(lang, wanted, findings):
    rules = f"""{pattern("b", "true()", let(1))}<pattern>{let(9)}<rule context="t:BT">
        <assert flag="a" test="false()" diagnostics="en zh">
        in <emph><name/></emph>, not <name path="../t:MJ"/>.</assert>
        </rule></pattern><diagnostics><diagnostic id="en" xml:lang="en">Write <value-of select="$n"/></diagnostic>
        <diagnostic id="zh" xml:lang="zh-CN">应写 <value-of select="$n"/> 个字</diagnostic></diagnostics>"""
    (finding,) = findings(rules, lang=lang)
    assert wanted in finding.message


def test_rules_across_records_see_the_whole_file(findings):
    rules = (
        '<xsl:key name="titles" match="t:BT" use="."/>'
        + pattern("twice", "count(key('titles', .)) = 1")
        + pattern("count", "count(t:record) = 2500", context="/t:item2")
        + pattern("total", "$n != 2500", let("count(//t:record)"), context="t:record[1]")
    )
    records = [{"DH": str(number), "BT": f"第{number % 2499}件"} for number in range(2500)]
    found = findings(rules, records=records)
    assert sorted((each.rule, each.record) for each in found) == [("total", 1), ("twice", 1), ("twice", 2500)]


def test_a_rule_across_records_holds_for_the_target_of_a_conversion(tmp_path):
    profiles = profile(tmp_path, pattern("twice", "not(. = ../preceding-sibling::*/t:BT)"))
    source = own_file(tmp_path, *({"DH": f"J017-1998-Y-{n:04}", "BT": f"第{n % 1500}件"} for n in range(1, 1502)))
    mulu.convert(source, tmp_path / "core.xml", to="core", profiles=profiles)
    report = mulu.convert(tmp_path / "core.xml", tmp_path / "b.csv", to=OWN, profiles=profiles)
    assert [(each.rule, each.record) for each in report.findings if each.severity == "error"] == [("twice", 1501)]
    assert not (tmp_path / "b.csv").exists()


@pytest.mark.parametrize("binding", ["xslt2", "xslt3"])
def test_later_xpath_runs_in_saxon(binding, findings):
    rules = f"""<ns prefix="f" uri="urn:example"/><xsl:function name="f:year" as="xs:integer"><xsl:param name="date"/>
        <xsl:sequence select="xs:integer(substring($date, 1, 4))"/></xsl:function>
        {pattern("a", "matches(., '^示例')", message='''not <value-of select="upper-case('x')"/>''')}
        {pattern("b", "f:year(.) lt 2000", context="t:RQ")}"""
    found = findings(rules, f'queryBinding="{binding}"', [SOUND, {"BT": "别的标题"}, {"RQ": "20010101"}])
    assert [(each.rule, each.record, each.field) for each in found] == [("a", 2, "BT"), ("b", 3, "RQ")]
    assert "not X" in found[0].message


@pytest.mark.parametrize(
    "rule",
    [
        '<assert flag="a" test="xs:integer(.) lt 5">a</assert>',
        '<report flag="a" test="xs:integer(.) ge 5">a</report>',
        f'{let("xs:integer(.)")}<assert flag="a" test="$n lt 5">a</assert>',
    ],
)
def test_a_value_that_breaks_an_expression_fails_only_its_own_record(rule, findings, capfd):
    records = [{"BT": "1"}, {"BT": "甲"}, {"BT": "9"}]
    found = findings(f'<pattern><rule context="t:BT">{rule}</rule></pattern>', 'queryBinding="xslt2"', records)
    assert [(each.rule, each.record, each.field) for each in found] == [("a", 2, "BT"), ("a", 3, "BT")]
    assert "cannot be checked by this rule" in found[0].message
    assert capfd.readouterr().err == ""


def test_the_assertions_beside_a_broken_one_are_still_judged(findings):
    rules = """<pattern><rule context="t:BT"><assert flag="a" test="xs:integer(.)">a</assert>
        <assert flag="b" test="true()">b</assert><assert flag="c" test="false()">c</assert></rule></pattern>"""
    assert ids(findings(rules, 'queryBinding="xslt2"')) == ["a", "c"]


@pytest.mark.parametrize(
    ("attributes", "rule", "severity"),
    [
        ('id="BR-1" flag="warning"', "BR-1", "warning"),
        ('id="BR-1" flag="fatal"', "BR-1", "error"),
        ('id="BR-1" flag="warning" role="error"', "BR-1", "error"),
        ('id="BR-1" flag="short"', "short", "error"),
    ],
)
def test_a_flag_may_be_a_severity(attributes, rule, severity, findings):
    (found,) = findings(f'<pattern><rule context="t:BT"><assert {attributes} test="0">a</assert></rule></pattern>')
    assert found.rule == rule
    assert found.severity == severity


def test_a_rule_can_read_a_code_list_beside_it(findings):
    rules = pattern("a", ". = document('codes.sch')/codes/code", context="t:KF")
    found = findings(rules, records=[SOUND, {"KF": "待定"}], codes="<codes><code>开放</code></codes>")
    assert [each.record for each in found] == [2]


@pytest.mark.parametrize(
    ("rules", "attributes", "reason"),
    [
        ('<phase id="first"/>', 'defaultPhase="frist"', "Did you mean first?"),
        ('<phase id="first"><active pattern="b"/></phase>' + pattern("a", "1"), "", 'pattern="b" names nothing'),
        ('<pattern is-a="none"/>', "", 'is-a="none" names nothing'),
        ('<pattern><rule context="t:BT"><asert test="0"/></rule></pattern>', "", "<asert> is misspelt"),
        ('<pattern documents="x"/>', "", "<pattern documents>"),
        ('<include href="rules.sch#none"/>', "", 'no element has the id "none"'),
        (pattern("a", "1"), 'queryBinding="xquery"', "Use xslt, xslt2 or xslt3"),
        (pattern("a", "$none"), "", "none"),
        (pattern("a", ". eq 'x'"), "", "line 2: . eq 'x' is not XPath 1.0"),
        (
            pattern("a", "not(. = 'f(') and matches(., 'x')"),
            "",
            "line 2: matches() is not XPath 1.0",
        ),
        (pattern("a", "matches(."), 'queryBinding="xslt2"', "rules cannot be run"),
    ],
)
def test_rules_that_cannot_be_run_are_refused(rules, attributes, reason, findings):
    with pytest.raises(mulu.MuluError) as refused:
        findings(rules, attributes)
    assert refused.value.path.name == "rules.sch"
    assert reason in str(refused.value)
