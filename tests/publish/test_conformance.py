"""The published conformance suite, run with other tools alone: xmllint, Jing and Saxon for Java."""

import json
import re
import shutil
import subprocess
from functools import cache
from pathlib import Path

import pytest
from lxml import etree

import mulu
from helpers import QUICK_JAVA, needs_xmllint, read, write
from mulu.messages import section
from prescribed import PAIRS, PROFILES, TABLES
from rule_cases import all_cases

SAXON = Path("/usr/share/java/Saxon-HE.jar")
SCH = "{http://purl.oclc.org/dsdl/schematron}"
needs_jing = pytest.mark.skipif(not shutil.which("jing"), reason="Jing is not installed")


def index_of(site):
    return json.loads((site / "conformance" / "index.json").read_text("utf-8"))


def documents(site, profile):
    own = (each for each in index_of(site)["documents"] if each["table"].startswith(f"{profile}/"))
    return {site / "conformance" / each["file"]: each for each in own}


def published(site, profile, kind):
    return site / "conformance" / index_of(site)["profiles"][profile][kind]


def test_every_table_rule_and_conversion_is_in_it(site):
    index = index_of(site)
    assert {(each["table"], each["valid"]) for each in index["documents"]} == {(a, b) for a in TABLES for b in (0, 1)}
    assert sorted((each["source"], each["target"]) for each in index["conversions"]) == sorted(PAIRS)
    for profile in PROFILES:
        stated = set(etree.parse(published(site, profile, "schematron")).xpath("//@flag"))
        for key in ("rules", "not-rules"):
            assert stated <= {rule for each in documents(site, profile).values() for rule in each[key]}


@cache
def all_cases_together(site, profile):
    """A file for each table, with the records of all its cases."""
    records = {}
    for case in all_cases():
        if case.is_plain and case.rule not in section("rules") and case.table.startswith(f"{profile}/"):
            records.setdefault(case.table, []).extend(case.records)
    return [write(site.with_name(f"{table.replace('/', '-')}.xml"), table, records[table]) for table in records]


@cache
def found_by_jing(site, profile):
    """Each failure's file, rule, severity and record. Jing reports only messages, so these are made to say all that."""
    rules = etree.parse(published(site, profile, "schematron"))
    place = "concat(/*/@file, ' ', 1 + count(ancestor-or-self::*[local-name() = 'record']/preceding-sibling::*), ' ')"
    for assertion in rules.iter(f"{SCH}assert", f"{SCH}report"):
        assertion.insert(0, etree.Element(f"{SCH}value-of", select=place))
        assertion.text = f"failed {assertion.get('flag')} {assertion.get('role')} "
    (folder := site.with_name(profile)).mkdir()
    rules.write(folder / "rules.sch", encoding="utf-8")
    files = [*documents(site, profile), *all_cases_together(site, profile)]
    for number, document in enumerate(map(etree.parse, files)):
        document.getroot().set("file", str(number))
        document.write(folder / f"{number}.xml")
    output = subprocess.run(["jing", folder / "rules.sch", *folder.glob("*.xml")], capture_output=True).stdout
    failures = re.findall(r"failed (\S+) (\w+) ([0-9]+) ([0-9]+)", output.decode("ascii", "replace"))
    return [(files[int(file)], rule, severity, int(record)) for rule, severity, file, record in failures]


@needs_xmllint
@needs_jing
@pytest.mark.parametrize("profile", PROFILES)
def test_other_tools_reach_every_verdict(profile, site):
    own = documents(site, profile)
    command = ["xmllint", "--noout", "--schema", published(site, profile, "xsd"), *own]
    said = subprocess.run(command, capture_output=True).stderr.decode("utf-8", "replace").splitlines()
    for path, stated in own.items():
        failures = [each for each in found_by_jing(site, profile) if each[0] == path]
        fits_xsd, by = f"{path} validates" in said, stated["checked-by"]
        for rule in stated["rules"]:
            assert {"xsd": not fits_xsd, "schematron": rule in {each[1] for each in failures}}.get(by[rule], True), path
        assert not {each[1] for each in failures} & set(stated["not-rules"]), path
        if "software" not in by.values():
            assert (fits_xsd and all(each[2] != "error" for each in failures)) is stated["valid"], path


@needs_jing
@pytest.mark.parametrize("profile", PROFILES)
def test_a_second_schematron_processor_finds_the_same_failures_as_mulu(profile, site):
    files = all_cases_together(site, profile)
    wanted = [
        (Path(file.path), each.rule, each.severity, each.record)
        for file in mulu.validate(files, max_findings=0).files
        for each in file.findings
        if each.rule not in section("rules")
    ]
    assert wanted
    assert sorted(each for each in found_by_jing(site, profile) if each[0] in files) == sorted(wanted)


@pytest.mark.skipif(not (shutil.which("java") and SAXON.exists()), reason="Saxon for Java is not installed")
def test_the_published_stylesheets_alone_make_every_expected_document(site, tmp_path):
    driver, index = Path(__file__).with_name("convert_the_suite.xsl"), site / "conformance" / "index.json"
    arguments = ["-it", f"-xsl:{driver}", f"-o:{tmp_path / 'all.xml'}", f"index={index.as_uri()}"]
    subprocess.run(["java", *QUICK_JAVA, "-cp", SAXON, "net.sf.saxon.Transform", *arguments], check=True)
    made = {}
    for stated, root in zip(index_of(site)["conversions"], etree.parse(tmp_path / "all.xml").getroot(), strict=True):
        (tmp_path / "one.xml").write_bytes(etree.tostring(root))
        made[stated["expected"]] = read(tmp_path / "one.xml")
    assert made == {name: read(site / "conformance" / name) for name in made}
