"""Lists a profile's Schematron rules: their ids, severities, messages and expressions."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache
from typing import NamedTuple

from lxml import etree

from mulu.checks.flat_rules import LITERAL, active_patterns, active_phase, cannot_run, diagnostics_of, flat_rules
from mulu.errors import about
from mulu.findings import OWN_RULE, Remark, Severity
from mulu.messages import Text, say
from mulu.schema.documents import NOTE, SCH, language_of
from mulu.schema.model import Profile, Table

_XSLT_VERSIONS = {
    **dict.fromkeys(("xslt", "xslt1", "xpath", "exslt"), "1.0"),
    **dict.fromkeys(("xslt2", "xpath2"), "2.0"),
    **dict.fromkeys(("xslt3", "xpath3", "xpath31"), "3.0"),
}
# All that the compiled rules take into account, or that has no bearing on a verdict: each element's attributes.
_UNDERSTOOD = {
    f"{SCH}{name}": {*attributes.split(), "id", "see", "icon", "fpi"}
    for name, attributes in {
        "schema": "queryBinding schemaVersion",
        "ns": "prefix uri",
        "let": "name value",
        "pattern": "",
        "rule": "context flag role subject",
        "assert": "test flag role subject",
        "report": "test flag role subject",
        "value-of": "select",
        "name": "",
        "title": "",
        "p": "class",
        "emph": "",
    }.items()
}
ROLES: dict[str, Severity] = {
    "fatal": "error",
    "error": "error",
    "warning": "warning",
    "warn": "warning",
    "note": "note",
    "info": "note",
    "information": "note",
}

Template = tuple[str, ...]
"""Literal text and XPath expressions in turn."""


class _Expression(NamedTuple):
    select: str


class Variable(NamedTuple):
    name: str
    value: str
    """An expression. For a variable with content, one that stands for that content."""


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
    names: tuple[str, ...] = ()
    """The elements that its test names, itself or through the variables of its rule."""


@dataclass(frozen=True)
class Rule:
    pattern: int
    context: str
    variables: tuple[Variable, ...]
    assertions: tuple[Assertion, ...]


@dataclass(frozen=True)
class RuleBook:
    """The rules of the default phase."""

    namespaces: dict[str, str]
    variables: tuple[Variable, ...]
    """Those of the schema, its phase and its patterns, whose context is the document."""
    rules: tuple[Rule, ...]
    xslt_version: str = "1.0"
    is_complete: bool = True
    """Whether the document says nothing beyond this. If it does, only the ISO implementation may run it."""


class Failure(NamedTuple):
    assertion: Assertion
    code: str | None
    message: Text


def as_finding(table: Table, failure: Failure, index: int | None, cell: Callable[[str], str]) -> Remark:
    """`cell` gives the record's value of a field."""
    assertion, code, message = failure
    value = cell(code) if code and index is not None else None
    others = [name for name in assertion.names if name != code and name in table.by_code and index is not None]
    grounds = tuple((name, cell(name)) for name in others)
    if file := table.profile.house_file:
        # The province's standard does not say this, so none of its clauses is cited.
        cited = say("house-rule", message=message, source=" ".join(filter(None, (file.name, assertion.clause))))
        return Remark(assertion.id, assertion.severity, cited, index, code, value, OWN_RULE, grounds=grounds)
    clause = assertion.clause or (table.by_code[code].clause if code else table.clause)
    return Remark(assertion.id, assertion.severity, message, index, code, value, clause, grounds=grounds)


@cache
def rule_book(profile: Profile) -> RuleBook:
    if (schema := flat_rules(profile)) is None:
        return RuleBook({}, (), ())
    with about(profile.rules):
        binding = schema.get("queryBinding", "xslt")
        if not (version := _XSLT_VERSIONS.get(binding.lower())):
            raise cannot_run(say("unknown-binding", binding=binding))
        patterns, phase = active_patterns(schema), active_phase(schema)
        rules = tuple(
            Rule(
                number,
                rule.get("context", ""),
                _variables(rule),
                tuple(_assertion(each, rule) for each in assertions_in(rule)),
            )
            for number, pattern in enumerate(patterns)
            for rule in pattern.iterfind(f"{SCH}rule")
        )
    return RuleBook(
        {each.get("prefix", ""): each.get("uri", "") for each in schema.iterfind(f"{SCH}ns")},
        _variables(schema, *([] if phase is None else [phase]), *patterns),
        rules,
        version,
        version == "1.0" and all(map(_is_understood, schema.iter(etree.Element))),
    )


def _is_understood(element: etree._Element) -> bool:
    known = _UNDERSTOOD.get(str(element.tag))
    if known is None or (element.tag == f"{SCH}let" and element.get("value") is None):
        return False
    return all(name in known or name.startswith(NOTE) for name, _ in element.items())


def assertions_in(rule: etree._Element) -> list[etree._Element]:
    return list(rule.iterchildren(f"{SCH}assert", f"{SCH}report"))


def _variables(*holders: etree._Element) -> tuple[Variable, ...]:
    return tuple(
        Variable(each.get("name", ""), each.get("value") or _content(each))
        for holder in holders
        for each in holder.iterfind(f"{SCH}let")
    )


def _content(variable: etree._Element) -> str:
    markup = re.sub(r"""[\s'"]+""", " ", etree.tostring(variable, encoding="unicode", with_tail=False))
    is_computed = variable.find(".//{http://www.w3.org/1999/XSL/Transform}*") is not None or "{" in markup
    return f"evaluate(/, '{markup}')" if is_computed else f"'{markup}'"


def _pieces(element: etree._Element) -> Iterator[str | _Expression]:
    """Of a message: its texts, and the expressions between them."""
    yield element.text or ""
    for child in element:
        if child.tag == f"{SCH}value-of":
            yield _Expression(child.get("select", "."))
        elif child.tag == f"{SCH}name":
            yield _Expression(f"local-name({child.get('path', '')})")
        elif isinstance(child.tag, str):
            yield from _pieces(child)
        yield child.tail or ""


def _template(pieces: list[str | _Expression]) -> Template:
    parts = [""]
    for piece in pieces:
        if isinstance(piece, str):
            parts[-1] = re.sub(r"\s+", " ", parts[-1] + piece)
        # A finding starts with its field's name anyway.
        elif piece.select != "local-name()" or "".join(parts).strip():
            parts += [piece.select, ""]
    parts[0] = parts[0].lstrip()
    parts[-1] = parts[-1].rstrip()
    return tuple(parts)


def _messages(assertion: etree._Element) -> tuple[Template, Template]:
    """In English and in Chinese. Diagnostics follow the message, or stand for it in a language that it lacks."""
    english, chinese = list(_pieces(assertion)), list[str | _Expression]()
    if stated := assertion.get(f"{NOTE}zh"):
        parts = re.split(r"\{([^{}]*)\}", stated)
        chinese = [_Expression(part) if position % 2 else part for position, part in enumerate(parts)]
    diagnostics = diagnostics_of(assertion)
    if not chinese and "zh" not in map(language_of, diagnostics):
        chinese = list(english)
    for diagnostic in diagnostics:
        for language, pieces in (("en", english), ("zh", chinese)):
            if language_of(diagnostic) in (language, ""):
                pieces += [" ", *_pieces(diagnostic)]
    return _template(english), _template(chinese)


def id_of(assertion: etree._Element, rule: etree._Element) -> str | None:
    names = list(filter(None, (assertion.get("flag"), assertion.get("id"), rule.get("flag"))))
    return next((name for name in names if name.lower() not in ROLES), next(iter(names), None))


def role_of(assertion: etree._Element, rule: etree._Element) -> str:
    """Many rule sets, such as EN 16931's, put the severity in `flag` and the rule's name in `id`."""
    flag = assertion.get("flag") or rule.get("flag", "")
    return assertion.get("role") or rule.get("role") or (flag if flag.lower() in ROLES else "error")


def _assertion(element: etree._Element, rule: etree._Element) -> Assertion:
    def inherited(name: str) -> str | None:
        return element.get(name) or rule.get(name)

    english, chinese = _messages(element)
    test = element.get("test", "")
    return Assertion(
        id=id_of(element, rule) or "profile.rule",
        severity=ROLES.get(role_of(element, rule).lower(), "error"),
        test=test if element.tag == f"{SCH}assert" else f"not({test})",
        clause=inherited(f"{NOTE}clause"),
        subject=(inherited("subject") or "").partition("|")[0].strip() or None,
        en=english,
        zh=chinese,
        title=_title(element),
        names=_names(test, rule),
    )


def _names(test: str, rule: etree._Element) -> tuple[str, ...]:
    unused, expressions = dict(_variables(rule)), [test]
    for expression in expressions:
        expressions += [unused.pop(name) for name in re.findall(r"\$([\w.-]+)", expression) if name in unused]
    conditions = re.findall(r"\[.*\]", rule.get("context", ""), re.DOTALL)
    text = LITERAL.sub("''", " ".join(expressions + conditions))
    return tuple(sorted(set(re.findall(r"(?<=[\w*]:)[\w.-]+", text))))


def _title(element: etree._Element) -> Text | None:
    zh, en = element.get(f"{NOTE}title-zh", ""), element.get(f"{NOTE}title-en", "")
    return Text(zh or en, en or zh) if zh or en else None


def house_profiles(profile: Profile) -> list[Profile]:
    """For each of a profile's files of house rules, a copy of the profile that has that file as its rules."""
    return [replace(profile, house_rules=(), house_file=path) for path in profile.house_rules]


def _all_assertions(profile: Profile) -> list[Assertion]:
    books = map(rule_book, (profile, *house_profiles(profile)))
    return [each for book in books for rule in book.rules for each in rule.assertions]


def rule_ids(profile: Profile) -> set[str]:
    """Of the profile's Schematron and its house rules, such as `date.calendar`."""
    return {each.id for each in _all_assertions(profile)}


@cache
def rule_titles(profile: Profile) -> dict[str, Text]:
    """By rule id, for those of the profile's Schematron that have one."""
    return {each.id: each.title for each in reversed(_all_assertions(profile)) if each.title}
