"""Two major versions of one profile side by side."""

import json

import pytest
from lxml import html

import mulu
from helpers import read, run, run_json, write_rows
from own_profile import RECORD, own_file, tutorial

XSD = "xsd/lakeside/lakeside.xsd"
LEVEL = '<xs:element name="MJ" type="text" minOccurs="0">'


def second(folder, *edits):
    """In which BT is called TM, and MJ is mandatory."""
    profiles = tutorial(folder / "second")
    always = (("lakeside:1", "lakeside:2"), ("1.0.0", "2.0.0"), ("BT", "TM"))
    for path in profiles.glob("*/*/*"):
        text = path.read_text("utf-8")
        for old, new in (*always, (LEVEL, LEVEL.replace(' minOccurs="0"', "")), *edits):
            text = text.replace(old, new)
        path.write_text(text, "utf-8")
    return profiles


@pytest.fixture(scope="module")
def both(tmp_path_factory):
    folder = tmp_path_factory.mktemp("revisions")
    return [second(folder), tutorial(folder)]


def test_xml_goes_by_its_namespace_and_a_bare_name_is_the_highest(both, tmp_path):
    (file,) = mulu.validate(own_file(tmp_path, {}), profiles=both).files
    assert (file.table, file.findings) == ("lakeside@1/item2", [])
    path = write_rows(tmp_path / "a.csv", [RECORD, (RECORD | {"MJ": ""}).values()])
    assert mulu.validate(path, "lakeside@1/item2", profiles=both).valid
    for name in ("lakeside/item2", "lakeside@2/item2"):
        report = mulu.validate(path, name, profiles=both, lang="en")
        assert report.files[0].table == "lakeside@2/item2"
        assert "Lakeside (revision 2) §1" in next(each for each in report.findings if each.field == "MJ").message


def test_one_run_migrates_and_its_ledger_leads_back(both, tmp_path):
    ledger = tmp_path / "ledger.xml"
    report = mulu.convert(own_file(tmp_path, {}), tmp_path / "b.xml", to="lakeside@2", ledger=ledger, profiles=both)
    assert (report.valid, report.files[0].target) == (True, "lakeside@2/item2")
    assert read(tmp_path / "b.xml") == [{code.replace("BT", "TM"): value for code, value in RECORD.items()}]
    mulu.convert(tmp_path / "b.xml", tmp_path / "c.xml", restore=ledger, profiles=both)
    assert read(tmp_path / "c.xml") == [RECORD]


@pytest.mark.parametrize("alone", [0, 1], ids=["second", "first"])
def test_what_was_stored_with_one_revision_means_that_one_when_both_are_loaded(alone, both, tmp_path):
    own, data, ledger = both[alone], tmp_path / "a.dbf", tmp_path / "ledger.xml"
    mulu.convert(own_file(tmp_path, {}), data, to="lakeside", profiles=both if own is both[0] else own)
    assert mulu.pack(data, tmp_path / "disc", profiles=own).valid
    assert mulu.verify(tmp_path / "disc", profiles=both).valid
    mulu.convert(data, tmp_path / "core.xml", to="core", profiles=own)
    options = {"set": {"ZRZ": "示例局", "YS": "1"}, "map": {"BGQX": {"3": "永久"}}}
    assert mulu.convert(data, tmp_path / "other.xml", to="shaanxi", ledger=ledger, profiles=own, **options).valid
    mulu.convert(tmp_path / "core.xml", tmp_path / "b.dbf", profiles=both)
    mulu.convert(tmp_path / "other.xml", tmp_path / "c.dbf", restore=ledger, profiles=both)
    assert read(tmp_path / "b.dbf") == read(tmp_path / "c.dbf") == read(data)


def test_a_revision_that_is_not_loaded_or_is_loaded_twice_is_refused(both, tmp_path):
    assert [each.name for each in mulu.tables(profiles=both[1])][-1] == "lakeside/item2"
    assert run("tables", "lakeside@1/item2", "--profiles", both[1]).exit_code == 0
    assert "only lakeside@1" in run("tables", "lakeside@2/item2", "--profiles", both[1]).stderr
    with pytest.raises(mulu.MuluError, match=r"lakeside@1 is already loaded|载入 lakeside@1"):
        mulu.tables(profiles=[both[1], tutorial(tmp_path)])


def test_both_are_published_with_a_page_of_what_changed(both, tmp_path):
    site = mulu.api.site(both)
    page = html.fromstring(site.file("en/changes/lakeside@2.html"))
    rows = [[cell.text_content() for cell in row] for row in page.xpath("//tbody/tr")]
    assert ["breaking", "item2/BT", "renamed to TM"] in rows
    assert b"changes/lakeside@2.html" in site.file("zh/index.html")
    index = json.loads(site.file("conformance/index.json"))
    for major in (1, 2):
        stated = index["profiles"][f"lakeside@{major}"]
        assert f"urn:mulu:lakeside:{major}".encode() in site.file(stated["xsd"].removeprefix("../"))
        assert site.file(f"zh/tables/lakeside@{major}-item2.html")


def test_diff_sees_a_renamed_field_as_that_and_nothing_more(both):
    _, result = run_json("diff", both[1] / XSD, both[0] / XSD)
    assert [(each["where"], each["message"]) for each in result["changes"] if each["where"] != "xs:schema"] == [
        ("item2/BT", "renamed to TM"),
        ("item2/MJ", "changed from optional to required"),
    ]


def test_diff_counts_the_records_that_a_revision_would_newly_reject(tmp_path):
    unique = '<xs:unique name="k"><xs:selector xpath="*"/><xs:field xpath="t:RQ"/></xs:unique>'
    new = second(
        tmp_path,
        ('<xs:maxLength value="200"/>', '<xs:maxLength value="16"/>'),
        ("</xs:sequence></xs:complexType>\n  </xs:element>", f"</xs:sequence></xs:complexType>{unique}</xs:element>"),
        (' version="2', ' xmlns:t="urn:mulu:lakeside:2" version="2'),
    )
    (data := tmp_path / "data").mkdir()
    changes = [{"MJ": ""}, {"MJ": "", "BT": "长" * 17}, {"RQ": "19980230"}, {"RQ": "19980101"}, {}]
    records = [RECORD | {"DH": str(n), "RQ": f"1998010{n + 1}"} | each for n, each in enumerate(changes)]
    write_rows(data / "a.csv", [RECORD, *(each.values() for each in records)])
    own_file(data, {})
    status, result = run_json("diff", tutorial(tmp_path) / XSD, new / XSD, "--data", data)
    assert status == 1
    assert [(each["records"], each["rejected"], each["by_rule"]) for each in result["data"]] == [
        (5, 3, {"field.length": 1, "field.required": 2, "record.duplicate": 1}),
        (1, 0, {}),
    ]
    write_rows(data / "other.csv", [["档号", "标题", "日期", "页数"], ["1", "甲", "19980101", "2"]])
    result = run("diff", tmp_path / "mine" / XSD, new / XSD, "--data", data)
    assert (result.exit_code, "other.csv: not counted" in result.stdout) == (2, True)
