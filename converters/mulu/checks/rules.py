"""Reads a profile's Schematron into plain rules, with includes, abstract rules and abstract patterns resolved."""

import copy
import re
from dataclasses import dataclass
from functools import cache

from lxml import etree

from mulu.errors import MuluError
from mulu.findings import Remark, Severity
from mulu.messages import Text, say
from mulu.schema.documents import NOTE, SCH, whole_schematron
from mulu.schema.model import Profile, Table
from mulu.schema.references import Columns

_ROLES: dict[str, Severity] = {
    "warning": "warning",
    "warn": "warning",
    "note": "note",
    "info": "note",
    "information": "note",
}

Template = tuple[str, ...]
"""Literal text and XPath expressions in turn."""


@dataclass(frozen=True)
class Assertion:
    id: str
    severity: Severity
    test: str
    clause: str | None
    subject: str | None
    en: Template
    zh: Template
    title: Text | None = None


@dataclass(frozen=True)
class Rule:
    pattern: int
    context: str
    variables: tuple[tuple[str, str], ...]
    assertions: tuple[Assertion, ...]


@dataclass(frozen=True)
class RuleBook:
    namespaces: dict[str, str]
    variables: tuple[tuple[str, str], ...]
    """Those of the schema and its patterns, whose context is the document."""
    rules: tuple[Rule, ...]


Failure = tuple[Assertion, str | None, Text]
"""What failed, the field it concerns, and the message."""


def as_finding(table: Table, failure: Failure, index: int, columns: Columns) -> Remark:
    assertion, code, message = failure
    clause = assertion.clause or (table.by_code[code].clause if code else table.clause)
    return Remark(
        assertion.id, assertion.severity, message, index, code, columns[code][index] if code else None, clause
    )


@cache
def rule_book(profile: Profile) -> RuleBook:
    if not profile.rules.exists():
        return RuleBook({}, (), ())
    schema = whole_schematron(profile.rules)
    if schema.tag != f"{SCH}schema" or schema.get("queryBinding", "xslt") not in ("xslt", "xslt1", "xpath"):
        raise MuluError(say("bad-schematron", cause=say("needs-xpath-1")), profile.rules)
    if schema.find(f"{SCH}pattern[@is-a]") is not None:
        from lxml import isoschematron

        schema = isoschematron.iso_abstract_expand(schema).getroot()
    abstract = {rule.get("id"): rule for rule in schema.iterfind(f".//{SCH}rule[@abstract='true']")}
    rules = []
    for number, pattern in enumerate(schema.iterfind(f"{SCH}pattern")):
        for rule in pattern.iterfind(f"{SCH}rule[@context]"):
            for _ in range(1000):
                if (extends := rule.find(f"{SCH}extends")) is None:
                    break
                if extends.get("rule") not in abstract:
                    raise MuluError(say("bad-schematron", cause=f"extends rule={extends.get('rule')}"), profile.rules)
                position = rule.index(extends)
                rule[position : position + 1] = list(copy.deepcopy(abstract[extends.get("rule")]))
            assertions = tuple(_assertion(each, rule) for each in rule.iterchildren(f"{SCH}assert", f"{SCH}report"))
            rules.append(Rule(number, rule.get("context", ""), _variables(rule, ""), assertions))
    namespaces = {each.get("prefix", ""): each.get("uri", "") for each in schema.iterfind(f"{SCH}ns")}
    return RuleBook(namespaces, _variables(schema, "") + _variables(schema, f"{SCH}pattern/"), tuple(rules))


def _variables(element: etree._Element, path: str) -> tuple[tuple[str, str], ...]:
    return tuple((each.get("name", ""), each.get("value", "")) for each in element.iterfind(f"{path}{SCH}let"))


def _assertion(element: etree._Element, rule: etree._Element) -> Assertion:
    def inherited(name: str) -> str | None:
        return element.get(name) or rule.get(name)

    english = [element.text or ""]
    for child in element:
        if child.tag == f"{SCH}value-of":
            english += [child.get("select", ""), ""]
        elif isinstance(child.tag, str):
            english[-1] += child.text or ""
        english[-1] += child.tail or ""
    english[::2] = [re.sub(r"\s+", " ", text) for text in english[::2]]
    english[0], english[-1] = english[0].lstrip(), english[-1].rstrip() if len(english) > 1 else english[0].strip()
    chinese = element.get(f"{NOTE}zh")
    test = element.get("test", "")
    return Assertion(
        id=element.get("flag") or element.get("id") or rule.get("flag") or "profile.rule",
        severity=_ROLES.get((inherited("role") or "").lower(), "error"),
        test=test if element.tag == f"{SCH}assert" else f"not({test})",
        clause=inherited(f"{NOTE}clause"),
        subject=inherited("subject"),
        en=tuple(english),
        zh=tuple(re.split(r"\{([^{}]*)\}", chinese) if chinese else english),
        title=_title(element),
    )


def _title(element: etree._Element) -> Text | None:
    zh, en = element.get(f"{NOTE}title-zh", ""), element.get(f"{NOTE}title-en", "")
    return Text(zh or en, en or zh) if zh or en else None


@cache
def rule_titles(profile: Profile) -> dict[str, Text]:
    """By rule id, for those of the profile's Schematron that have one."""
    assertions = [each for rule in rule_book(profile).rules for each in rule.assertions]
    return {each.id: each.title for each in reversed(assertions) if each.title}
