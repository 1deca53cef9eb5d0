"""A user's own profile. The tutorial itself is run by test_docs.py."""

import pytest

import mulu
from full_records import FULL, full, numbered
from generated import options_for
from helpers import ROOT, check, convert, fields, read, run
from own_profile import OWN, RECORD, own_file, tutorial

ZJ = "zhejiang/item2"


@pytest.mark.parametrize("other", ["zhejiang/item2", "shandong/item2", "shaanxi/item2", "beijing/item"])
def test_it_converts_to_and_from_every_province_and_keeps_secrets_closed(other, tmp_path):
    profiles = tutorial(tmp_path / "我的 规范")
    _, written = convert(tmp_path, other, full(other, MJ="秘密"), to="lakeside", profiles=profiles, set={"KF": "开放"})
    assert (written[0]["BT"], written[0]["MJ"], written[0]["KF"]) == ("题", "秘密", "控制")
    assert mulu.convert(
        own_file(tmp_path, {}), tmp_path / "b.csv", to=other, profiles=profiles, **options_for(other)
    ).valid
    assert "示例标题" in read(tmp_path / "b.csv")[0].values()


def test_a_renamed_copy_of_a_province_works_in_workers_too(tmp_path):
    for source in (*(ROOT / "xsd" / "shandong").iterdir(), *(ROOT / "xslt" / "shandong").iterdir()):
        copy = tmp_path / "mine" / source.relative_to(ROOT).as_posix().replace("shandong", "copy")
        copy.parent.mkdir(parents=True, exist_ok=True)
        copy.write_text(source.read_text("utf-8").replace("shandong", "copy"), "utf-8")
    assert (
        convert(tmp_path, ZJ, *numbered(1100), to="copy", profiles=tmp_path / "mine", jobs=2)[1]
        == convert(tmp_path, ZJ, *numbered(1100), to="shandong")[1]
    )


def test_a_field_that_a_stylesheet_forgets_goes_by_its_concept_or_is_reported(tmp_path):
    profiles = tutorial(tmp_path, "to-core.xsl", 'match="MJ"', 'match="XX"')
    source, output = own_file(tmp_path, {"MJ": "机密"}), tmp_path / "b.xml"
    mulu.convert(source, output, to="shaanxi", profiles=profiles, force=True)
    assert read(output)[0]["MJ"] == "机密"

    profiles = tutorial(tmp_path / "unnamed", "to-core.xsl", 'match="MJ"', 'match="XX"')
    (xsd,) = profiles.rglob("*.xsd")
    xsd.write_text(xsd.read_text("utf-8").replace('concept="security"', ""), "utf-8")
    for to in ("core", "shaanxi"):
        assert "MJ" in fields(mulu.convert(source, output, to=to, profiles=profiles, force=True), "loss.dropped")


def test_any_xpath_and_any_facet_is_honoured(tmp_path):
    profiles = tutorial(tmp_path / "a", "rules.sch", "string-length(.) > 2", "not(. = ../preceding-sibling::*/t:BT)")
    findings = mulu.validate(
        own_file(tmp_path, {}, {"DH": "2", "RQ": "19980231"}), profiles=profiles, lang="zh"
    ).findings
    assert sorted((each.rule, each.record, each.field, each.severity) for each in findings) == [
        ("date.calendar", 2, "RQ", "error"),
        ("title.short", 2, "BT", "warning"),
    ]
    profiles = tutorial(
        tmp_path / "b", ".xsd", '<xs:maxLength value="200"/>', '<xs:minLength value="2"/><xs:pattern value="\\w[^x]*"/>'
    )
    mulu.write([RECORD, RECORD | {"DH": "1"}, RECORD | {"DH": "-1"}], tmp_path / "a.csv", OWN, profiles=profiles)
    assert [(each.rule, each.record) for each in mulu.validate(tmp_path / "a.csv", profiles=profiles).findings] == [
        ("record.schema", 2),
        ("field.pattern", 3),
    ]


@pytest.mark.parametrize(
    ("name", "old", "new", "reason"),
    [
        (".xsd", "</xs:schema>", "", "markup is broken"),
        (".xsd", 'type="date"', 'type="dato"', "not a valid XSD"),
        (".xsd", "urn:mulu:lakeside:1", "urn:lakeside", "should be urn:mulu:lakeside:1"),
        (".xsd", 'concept="title"', 'concept="titel"', "Did you mean title?"),
        (".xsd", 'name="MJ" type="text"', 'name="MJ" type="text" maxOccurs="2"', '"MJ" cannot be a column'),
        (".xsd", 'kind="date" digits="8"', 'kind="date"', "digits"),
        (".xsd", 'field="DH"', 'field="HD"', "HD"),
        (".sch", "string-length(.) > 2", "string-length(. > 2", "rules cannot be run"),
        (".sch", 'rule="calendar"', 'rule="calender"', "calender"),
        ("from-core.xsl", "m:put-date", "m:put-day", "from-core.xsl: the stylesheet failed"),
    ],
)
def test_a_faulty_profile_is_named_with_its_fault(name, old, new, reason, tmp_path):
    result = run("tables", "--profiles", tutorial(tmp_path, name, old, new))
    assert result.exit_code == 2
    assert reason in result.stderr
    assert "lakeside" in result.stderr


def test_a_stylesheet_can_open_no_file_while_it_runs(tmp_path):
    (secret := tmp_path / "own.txt").write_text("x")
    profiles = tutorial(
        tmp_path, "from-core.xsl", "m:put('BT', .)", f"m:put('BT', ., unparsed-text('{secret.as_uri()}'))"
    )
    with pytest.raises(mulu.MuluError, match="stylesheet failed"):
        convert(tmp_path, ZJ, FULL[ZJ], to="lakeside", profiles=profiles)
    assert check(tmp_path, ZJ, FULL[ZJ], profiles=profiles).valid


@pytest.mark.parametrize("engine", ["fast", "standard"])
@pytest.mark.parametrize(
    ("pattern", "value", "valid"), [(r"\S+", "甲\u3000乙", True), (r"\w+", "甲_乙", False), (r"\w+", "甲+乙", True)]
)
def test_a_class_escape_has_the_meaning_that_xsd_gives_it(pattern, value, valid, engine, tmp_path):
    profiles = tutorial(tmp_path, ".xsd", '<xs:maxLength value="200"/>', f'<xs:pattern value="{pattern}"/>')
    path = own_file(tmp_path, {"DH": "1", "BT": value})
    assert mulu.validate(path, profiles=profiles, engine=engine).valid is valid


@pytest.mark.parametrize("name", ["xs:date", "xs:short"])
def test_a_value_that_is_not_of_one_of_xsds_own_types_is_told_which(name, tmp_path):
    profiles = tutorial(tmp_path, ".xsd", 'type="date"', f'type="{name}"')
    (finding,) = mulu.validate(own_file(tmp_path, {}), profiles=profiles, lang="en").findings
    assert finding.field == "RQ"
    assert f"is not of the type {name}" in finding.message
