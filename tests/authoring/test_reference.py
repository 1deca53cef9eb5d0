"""The reference pages and the schema of the annotations say what the library and the provinces have."""

import re

import pytest
from lxml import etree

import mulu
from helpers import ROOT
from mulu.schema.core import vocabulary
from prescribed import PROFILES

PREFIXES = {
    "xs": "http://www.w3.org/2001/XMLSchema",
    "xsl": "http://www.w3.org/1999/XSL/Transform",
    "s": "http://purl.oclc.org/dsdl/schematron",
    "m": "urn:mulu:annotations:1",
}
LIBRARY, ANNOTATIONS = ((ROOT / "docs" / name).read_text("utf-8") for name in ("library.md", "annotations.md"))


def select(node, path):
    return node.xpath(path, namespaces=PREFIXES)


def test_each_function_on_the_page_has_those_parameters():
    declared = {
        f"{each.get('name')}({', '.join('$' + name for name in select(each, 'xsl:param/@name'))})"
        for path in (ROOT / "xslt" / "lib").glob("*.xsl")
        for each in select(etree.parse(path), "//xsl:function")
    }
    listed = set(re.findall(r"`(m:[\w-]+\([^`]*\))`", LIBRARY))
    assert len(listed) > 20
    assert listed - declared == set()


def test_the_page_has_every_abstract_rule_with_what_it_needs_and_reports():
    shared = etree.parse(ROOT / "xsd" / "shared" / "rules.sch")
    rules = {each.get("id"): each for each in select(shared, "s:rule")}
    rows = {
        row[0]: row[1:] for row in re.findall(r"^\| `([\w-]+)` \|[^|]*\|([^|]*)\|([^|]*)\|$", LIBRARY, re.MULTILINE)
    }
    assert rows.keys() == rules.keys()
    for name, (needs, reports) in rows.items():
        parts = [rules[name], *(rules[each] for each in select(rules[name], "s:extends/@rule"))]
        used = {found for part in parts for text in select(part, ".//@*") for found in re.findall(r"\$(\w+)", text)}
        given = {each for part in parts for each in select(part, "s:let/@name")}
        assert set(re.findall(r"\$(\w+)", needs)) == used - given, name
        assert set(re.findall("`(.*?)`", reports)) == {each for part in parts for each in select(part, ".//@flag")}


def test_the_page_of_annotations_names_each_with_its_attributes_and_every_concept():
    schema = etree.parse(ROOT / "xsd" / "annotations.xsd")
    names = [f"m:{each}" for each in select(schema, "xs:element/@name")] + select(schema, "*/*/xs:attribute/@name")
    names += [*vocabulary().concepts, *vocabulary().kinds]
    assert [name for name in names if not re.search(f"`{name}[`=]", ANNOTATIONS)] == []


@pytest.mark.parametrize("profile", PROFILES)
def test_another_validator_accepts_a_provinces_annotations_by_the_published_schema(profile):
    schema = etree.XMLSchema(etree.fromstring(mulu.api.site().file("downloads/xsd/annotations.xsd")))
    annotations = select(etree.parse(ROOT / "xsd" / profile / f"{profile}.xsd"), "//xs:appinfo/m:*")
    assert annotations
    for each in annotations:
        schema.assertValid(each)
    annotations[0].set("concpet", "title")
    assert not schema.validate(annotations[0])
