"""Runs any ISO Schematron rules in lxml's reference implementation."""

from functools import cache

from lxml import etree, isoschematron

from mulu.checks.rules import Assertion, as_finding, rule_book
from mulu.errors import MuluError
from mulu.findings import Remark
from mulu.intake.markup import as_document
from mulu.messages import Text, say
from mulu.schema.documents import SCH
from mulu.schema.model import Profile, Table
from mulu.schema.references import Columns

_SVRL = "{http://purl.oclc.org/dsdl/svrl}"
_BETWEEN = "\ufdd0"


@cache
def _engine(profile: Profile) -> tuple[etree.XSLT, list[Assertion]]:
    """The rules as a schema whose messages hold each assertion's number and both its languages."""
    book = rule_book(profile)
    schema = etree.Element(f"{SCH}schema")
    assertions: list[Assertion] = []
    for prefix, uri in book.namespaces.items():
        etree.SubElement(schema, f"{SCH}ns", prefix=prefix, uri=uri)
    for name, value in book.variables:
        etree.SubElement(schema, f"{SCH}let", name=name, value=value)
    patterns = {
        number: etree.SubElement(schema, f"{SCH}pattern") for number in sorted({rule.pattern for rule in book.rules})
    }
    for rule in book.rules:
        element = etree.SubElement(patterns[rule.pattern], f"{SCH}rule", context=rule.context)
        for name, value in rule.variables:
            etree.SubElement(element, f"{SCH}let", name=name, value=value)
        for assertion in rule.assertions:
            check = etree.SubElement(element, f"{SCH}assert", test=assertion.test)
            check.text = str(len(assertions))
            assertions.append(assertion)
            for template in (assertion.zh, assertion.en):
                etree.SubElement(check, f"{SCH}value-of", select="''").tail = _BETWEEN + template[0]
                for expression, text in zip(template[1::2], template[2::2], strict=True):
                    etree.SubElement(check, f"{SCH}value-of", select=expression).tail = text
    try:
        return etree.XSLT(isoschematron.Schematron(schema, store_xslt=True).validator_xslt), assertions  # type: ignore[arg-type]
    except etree.LxmlError as error:
        raise MuluError(say("bad-schematron", cause=error), profile.rules) from error


def run_standard(table: Table, columns: Columns) -> list[Remark]:
    transform, assertions = _engine(table.profile)
    root = as_document(table, columns)
    indexes: dict[object, int] = {record: index for index, record in enumerate(root)}
    try:
        report = transform(root)
    except etree.XSLTApplyError as error:
        raise MuluError(say("bad-schematron", cause=error), table.profile.rules) from error
    findings = []
    for failed in report.iter(f"{_SVRL}failed-assert"):
        number, chinese, english = (failed.findtext(f"{_SVRL}text") or "").split(_BETWEEN, 2)
        assertion = assertions[int(number)]
        node = next(iter(root.xpath(failed.get("location", "/"))), root)
        index = indexes.get(node, indexes.get(node.getparent()))
        name = (assertion.subject or etree.QName(node).localname).rpartition(":")[2]
        code = next((each for each in (name, etree.QName(node).localname) if each in table.by_code), None)
        findings.append(as_finding(table, (assertion, code, Text(chinese, english.strip())), index or 0, columns))
        findings[-1].record = index
    return findings
