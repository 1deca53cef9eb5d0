"""`profile check`: each mistake is named with its file, line and word."""

import pytest

import mulu
from helpers import ROOT, run, run_json
from own_profile import tutorial

CASE = '[[cases]]\ntable = "lakeside/item2"\n'


@pytest.mark.parametrize(
    ("file", "old", "new", "word"),
    [
        (".xsd", "<m:form ", "<m:forms ", "m:forms"),
        (".xsd", 'concept="title"', 'concpet="title"', "concpet"),
        (".xsd", 'concept="title"', 'concept="titel"', "titel"),
        (".xsd", 'concept="title"', 'concept="title" column="yes"', "yes"),
        (".xsd", 'example="示例标题"/>', 'example="示例标题"/><m:list separator="|"/>', "m:list"),
        (".xsd", 'kind="date" digits="8"', 'kind="date" digits="eight"', "eight"),
        (".xsd", 'example="19980612"', 'example="1998-06-12"', "1998-06-12"),
        (".xsd", '<m:reference field="DH"', '<m:reference field="DHH"', "DHH"),
        (".xsd", 'field="DH"', 'field="DH" forms="{QZH}-{NDD}-{BGQX}-{JH}"', "NDD"),
        (".xsd", 'field="DH"', 'field="DH" forms="{QZH}-{ND}-{BGQX}-{JHH:4}"', "JHH"),
        (".sch", 'role="warning" test="string', 'role="warnign" test="string', "warnign"),
        (".sch", 'context="t:BT"', 'context="t:item2/t:BT"', "t:item2/t:BT"),
        (".xsd", 'type="date"', 'type="day"', "day"),
        (".sch", 'context="t:BT"', 'context="t:BTT"', "BTT"),
        (".sch", "m:zh=", "m:cn=", "cn"),
        (".sch", "lakeside:1", "lakeside:2", "urn:mulu:lakeside:2"),
        (".sch", 'rule="calendar"', 'rule="calender"', "calender"),
        ("from-core.xsl", "m:put('BT'", "m:put('TM'", "TM"),
        ("from-core.xsl", 'match="c:title"', 'match="c:titel"', "titel"),
        ("from-core.xsl", "m:put-date(", "m:put-day(", "put-day"),
        ("to-core.xsl", 'match="BT"', 'match="TM"', "TM"),
        ("to-core.xsl", '<title from="BT">{.}</title>', '<titel from="BT">{.}</titel>', "titel"),
        ("to-core.xsl", "lakeside:1", "lakeside:2", "urn:mulu:lakeside:2"),
    ],
)
def test_a_mistake_is_named_once_with_its_place(file, old, new, word, tmp_path):
    status, result = run_json("profile", "check", profiles := tutorial(tmp_path, file, old, new))
    (path,) = profiles.glob(f"*/lakeside/*{file}")
    line = next(number for number, text in enumerate(path.read_text("utf-8").splitlines(), 1) if new in text)
    (mistake,) = (each for each in result["findings"] if each["severity"] == "error")
    assert (status, mistake["path"], mistake["line"]) == (1, str(path), line)
    assert word in mistake["message"]


def test_a_value_that_a_stylesheet_changes_without_a_finding_is_a_mistake(tmp_path):
    profiles = tutorial(tmp_path, "to-core.xsl", '"BT">{.}', '"BT">{substring(., 1, 2)}')
    (mistake,) = mulu.api.check_profile(profiles).mistakes
    assert mistake.reason.render("en") == 'BT goes to core as "示例标题", and comes back as "示例"'


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("title.short", CASE + 'failing = [{ BT = "长的标题" }]', ":3: error: title.short does not report"),
        ("title.short", CASE + 'passing = [{ BT = "短" }]', "reports passing case 1"),
        ("title.short", CASE + 'severity = "error"\nfailing = [{ BT = "短" }]', 'should be "error", and is "warning"'),
        ("title.short", CASE + 'failing = [{ BT = "短", RQ = "1" }]', 'also = ["field.pattern"]'),
        ("title.short", CASE + 'failing = [{ TM = "短" }]', '"TM" is neither'),
        ("title.shrot", CASE + 'failing = [{ BT = "短" }]', "Did you mean title.short"),
        ("records", '["lakeside/item2"]\nDH = "1"', "record of lakeside/item2 is not valid"),
        ("conversions", '["lakeside/item2"."shaanxi/item2"]\nrecord = {}', "lakeside/item2 → shaanxi/item2"),
    ],
)
def test_a_case_that_does_not_hold_is_a_mistake(name, text, cause, tmp_path):
    (cases := tutorial(tmp_path) / "cases").mkdir()
    (cases / f"{name}.toml").write_text(text, "utf-8")
    result = run("profile", "check", cases.parent)
    assert (result.exit_code, f"{name}.toml" in result.stdout) == (1, True)
    assert cause in result.stdout


def test_it_lists_fields_without_a_concept_and_rules_without_a_case(tmp_path):
    (cases := tutorial(tmp_path, ".xsd", ' concept="title"', "") / "cases").mkdir()
    (cases / "date.calendar.toml").write_text(CASE + 'failing = [{ RQ = "19980230" }]', "utf-8")
    status, result = run_json("profile", "check", cases.parent / "xsd" / "lakeside")
    assert (status, result["cases"], result["without_concept"]) == (0, 1, {"lakeside/item2": ["BT"]})
    assert {"title.short", "date.calendar"} & set(result["without_case"]["lakeside"]) == {"title.short"}


def test_a_word_with_no_meaning_is_a_warning(tmp_path):
    (schema := tmp_path / "xsd" / "hilltop" / "hilltop.xsd").parent.mkdir(parents=True)
    text = (ROOT / "tests" / "mapping" / "one_xsd" / "xsd" / "hilltop" / "hilltop.xsd").read_text("utf-8")
    schema.write_text(text.replace('<m:means value="10-years"/>', ""), "utf-8")
    checked = mulu.api.check_profile(tmp_path)
    assert (checked.valid, {each.word for each in checked.remarks}) == (True, {"丙"})


@pytest.mark.parametrize("version", ["1", "2"])
def test_the_profiles_of_earlier_releases_pass(version):
    assert mulu.api.check_profile(ROOT / "tests" / "stored" / version / "profiles").mistakes == []


def test_publish_refuses_a_profile_that_fails(tmp_path):
    result = run("publish", tmp_path / "site", "--profiles", tutorial(tmp_path, ".xsd", "concept=", "concpet="))
    assert (result.exit_code, "concpet" in result.stderr, (tmp_path / "site").exists()) == (2, True, False)


@pytest.mark.parametrize(
    ("file", "old", "new"), [(".xsd", 'example="19980612"', 'example="x"'), (".sch", '"t:BT"', '"t:BTT"')]
)
def test_the_cases_do_not_bury_the_mistake_that_fails_them(file, old, new, tmp_path):
    (cases := tutorial(tmp_path, file, old, new) / "cases").mkdir()
    (cases / "title.short.toml").write_text(CASE + 'failing = [{ BT = "短" }]', "utf-8")
    assert [each.path.suffix for each in mulu.api.check_profile(cases.parent).mistakes] == [file]
