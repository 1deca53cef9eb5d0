"""Runs a profile's Schematron in the ISO implementation that lxml has: on libxslt, or for XPath 2 and 3 on Saxon.

It gets the profile's own document. Only the messages are replaced, by ones that carry both languages.
"""

import copy
import re
from collections.abc import Callable, Iterator
from functools import cache
from pathlib import Path
from typing import Any

from lxml import etree

from mulu.checks.flat_rules import LITERAL, active_patterns, cannot_run, fault_at, flat_rules
from mulu.checks.rules import Assertion, Failure, assertions_in, rule_book
from mulu.errors import MuluError, about
from mulu.messages import LANGUAGES, Phrase, Text, say
from mulu.schema.documents import SCH, parse
from mulu.schema.model import Profile, Table
from mulu.schema.saxon_thread import on_saxon_thread

Validator = Callable[[etree._Element], etree._Element]
# Rules may read a code list from a file.
_ACCESS = etree.XSLTAccessControl(read_network=False, write_file=False, create_dir=False, write_network=False)
_XSL = "{http://www.w3.org/1999/XSL/Transform}"
_CALL = re.compile(r"(?<![\w:.$-])([a-z][\w-]*)\s*\(")
_KNOWN_TO_XSLT_1 = """and or div mod comment node processing-instruction text boolean ceiling concat contains count
    false floor id lang last local-name name namespace-uri normalize-space not number position round starts-with
    string string-length substring substring-after substring-before sum translate true current document
    element-available format-number function-available generate-id key system-property unparsed-entity-uri"""


@cache
def _compiler() -> etree.XSLT:
    stylesheet = parse(Path(__file__).with_suffix(".xsl"))
    resources = Path(etree.__file__).parent / "isoschematron" / "resources" / "xsl" / "iso-schematron-xslt1"
    for skeleton in stylesheet.iterfind("{*}import"):
        skeleton.set("href", (resources / skeleton.get("href", "")).as_uri())
    return etree.XSLT(stylesheet)


def _set_message(element: etree._Element, assertion: Assertion, number: int) -> None:
    element.set("id", str(number))
    element.text, element[:] = None, []
    for template in (assertion.zh, assertion.en):
        message = etree.SubElement(element, f"{SCH}span")
        message.text = template[0]
        for expression, text in zip(template[1::2], template[2::2], strict=True):
            etree.SubElement(message, f"{SCH}value-of", select=expression).tail = text


@cache
def _validator(profile: Profile, positions: frozenset[int]) -> tuple[Validator, list[Assertion]]:
    """The other rules keep their contexts, because a node goes to the first rule of a pattern that matches it."""
    schema, book = flat_rules(profile), rule_book(profile)
    assert schema is not None
    assertions: list[Assertion] = []
    elements = [rule for pattern in active_patterns(schema) for rule in pattern.iterfind(f"{SCH}rule")]
    for position, (rule, read) in enumerate(zip(elements, book.rules, strict=True)):
        if position not in positions:
            rule[:] = []
        for element, assertion in zip(assertions_in(rule), read.assertions, strict=False):
            _set_message(element, assertion, len(assertions))
            assertions.append(assertion)
    compiled = _compiler()(schema, **{"xslt-version": f"'{book.xslt_version}'"})  # type: ignore[arg-type]
    stylesheet = etree.fromstring(etree.tostring(compiled, encoding="UTF-8"), base_url=profile.rules.as_uri())
    if book.xslt_version != "1.0":
        _catch_errors(stylesheet)
        return _in_saxon(stylesheet), assertions
    transform = etree.XSLT(stylesheet, access_control=_ACCESS)
    return lambda root: transform(root).getroot(), assertions


def _catch_errors(stylesheet: etree._Element) -> None:
    """In XPath 2 a faulty value can raise an error, as in a cast. That fails its assertion, and not the whole file."""
    for rule in stylesheet.iterfind(f"{_XSL}template"):
        if assertions := [each for each in rule if each.find(".//failure") is not None]:
            guarded = [_guarded([each]) for each in assertions]
            # An error in one of the rule's variables fails them all.
            _guarded([*rule.iterfind(f"{_XSL}variable"), *guarded])


def _guarded(instructions: list[etree._Element]) -> etree._Element:
    """Wraps them where they stand."""
    failures = {each.get("assertion"): each for step in instructions for each in step.iter("failure")}
    attempt = etree.Element(f"{_XSL}try")
    instructions[0].addprevious(attempt)
    attempt.extend(instructions)
    catch = etree.SubElement(attempt, f"{_XSL}catch", nsmap={"error": "http://www.w3.org/2005/xqt-errors"})
    for failure in failures.values():
        caught = etree.SubElement(catch, "failure", {**dict(failure.items()), "error": "{$error:description}"})
        caught.extend(map(copy.deepcopy, failure.iterfind(f"{_XSL}for-each")))
    return attempt


def _in_saxon(stylesheet: etree._Element) -> Validator:
    from saxonche import PySaxonApiError, PySaxonProcessor

    stylesheet.set("{http://www.w3.org/XML/1998/namespace}base", stylesheet.base or "")

    @cache
    def compiled() -> tuple[Any, Any]:
        processor = PySaxonProcessor(license=False)
        processor.set_configuration_property("http://saxon.sf.net/feature/allowedProtocols", "file")
        text = etree.tostring(stylesheet, encoding="unicode")
        return processor, processor.new_xslt30_processor().compile_stylesheet(stylesheet_text=text, encoding="UTF-8")

    def transform(markup: str) -> etree._Element:
        try:
            processor, executable = compiled()
            document = processor.parse_xml(xml_text=markup, encoding="UTF-8")
            return etree.fromstring(executable.transform_to_string(xdm_node=document).encode())
        except PySaxonApiError as error:
            raise cannot_run(" ".join(str(error).split())) from None

    return lambda root: on_saxon_thread(lambda: transform(etree.tostring(root, encoding="unicode")))


def failures_in(table: Table, root: etree._Element, positions: frozenset[int]) -> Iterator[tuple[int | None, Failure]]:
    """Of the rules at these positions in the rule book. Each with its record's index, if it is about a record."""
    if not positions:
        return
    with about(table.profile.rules):
        try:
            validate, assertions = _validator(table.profile, positions)
            report = validate(root)
        except etree.LxmlError as error:
            raise _explained(table.profile, error) from error
    for failed in report.iter("failure"):
        assertion = assertions[int(failed.get("assertion", ""))]
        index = int(record) if (record := failed.get("record")) else None
        names = (assertion.subject or "").rpartition(":")[2], failed.get("field")
        code = next((name for name in names if name in table.by_code), None)
        yield index, Failure(assertion, code, _message(failed))


def _message(failed: etree._Element) -> Text:
    if (cause := failed.get("error")) is None:
        return Text(*(message.text or "" for message in failed))
    return Text(*map(say("rule-not-evaluated", cause=cause).render, LANGUAGES))


def _explained(profile: Profile, error: etree.LxmlError) -> MuluError:
    """libxslt says neither where an expression stands, nor which function it lacks."""
    schema = flat_rules(profile)
    assert schema is not None
    if rule_book(profile).xslt_version == "1.0":
        for element in schema.iter(f"{SCH}*"):
            for expression in filter(None, map(element.get, ("context", "test", "value", "select"))):
                if cause := _fault_of(expression):
                    return fault_at(element, cause)
    return cannot_run("; ".join(dict.fromkeys([*(each.message for each in list(error.error_log)[-3:]), str(error)])))


def _fault_of(expression: str) -> Phrase | None:
    try:
        etree.XPath(expression)
    except etree.XPathSyntaxError:
        return say("not-in-xpath-1", text=" ".join(expression.split()))
    unknown = (name for name in _CALL.findall(LITERAL.sub("", expression)) if name not in _KNOWN_TO_XSLT_1.split())
    return next((say("not-in-xpath-1", text=f"{name}()") for name in unknown), None)
