"""The rules that every profile gets unasked: the calendar, the order of two dates, and a secret record marked open.

Each is a copy of an abstract rule of xsd/shared/rules.sch, with its variables set for one field. A field on which the
profile's own rules extend that abstract rule is left to them.
"""

import copy
import re
from collections.abc import Iterator, Sequence

from lxml import etree

from mulu.schema.agreement import quoted
from mulu.schema.core import vocabulary
from mulu.schema.documents import BUILT_IN, NOTE, SCH, parse
from mulu.schema.model import DATE_PARTS, Field, Table

_SHARED = BUILT_IN / "xsd" / "shared" / "rules.sch"


def usual_patterns(schema: etree._Element, tables: Sequence[Table], prefix: str) -> list[etree._Element]:
    """The Schematron patterns to add to a profile's own rules, in which `prefix` is bound to its namespace."""
    shared = {rule.get("id"): rule for rule in parse(_SHARED).iterfind(f"{SCH}rule")}
    patterns: dict[str, etree._Element] = {}
    for table in tables:
        for name, field, role, variables, *others in _wanted(table, prefix):
            if any(_extends_on(schema, name, each) for each in (field, *others)):
                continue
            context = "/".join(f"{prefix}:{step}" for step in (table.root, "record", field.code))
            pattern = patterns.setdefault(name, etree.Element(f"{SCH}pattern"))
            rule = etree.SubElement(pattern, f"{SCH}rule", context=context, role=role)
            if others:
                rule.set("subject", f"../{prefix}:{others[0].code}")
            _fill(rule, shared[name], variables)
    return list(patterns.values())


def _wanted(table: Table, prefix: str) -> Iterator[tuple[str, Field, str, dict[str, str], *tuple[Field, ...]]]:
    """The abstract rule, the field that it stands on, its severity, its variables, and any field that it is about."""
    by_concept = {field.concept: field for field in reversed(table.fields) if field.concept}
    for field in table.fields:
        if field.concept and vocabulary().concepts[field.concept].is_date:
            # A schema that never declared its dates' form stays as lenient as it was.
            role = "error" if field.type.date_forms else "warning"
            yield "calendar", field, role, {"digits": _digits(field, ".")}
    if (start := by_concept.get("start-date")) and (end := by_concept.get("end-date")):
        path = f"../{prefix}:{start.code}"
        yield "order", end, "warning", {"start": path, "from": _digits(start, path), "to": _digits(end, ".")}
    marks = [by_concept[concept] for concept in ("access", "review") if concept in by_concept]
    if marks and (level := by_concept.get("security")):
        opening = _spaced(word for word in ("开放", *marks[0].type.means) if marks[0].meaning(word) == "open")
        path = f"../{prefix}:{marks[0].code}"
        is_open = f"contains({opening}, concat(' ', {path}, ' '))" + (f" or not({path})" if marks[0].if_absent else "")
        variables = {"open": is_open, "securityLevel": ".", "harmlessLevels": _spaced(harmless_levels(table, level))}
        yield "secret-open", level, "warning", variables, marks[0]


def harmless_levels(table: Table, field: Field) -> list[str]:
    """The words of a level's field that are not secret. One that only a stylesheet can read is not judged."""
    known = vocabulary().meanings["security"]
    secret = {meaning.name for meaning in known.values() if meaning.secret}
    has_stylesheet = (table.profile.xslt / "to-core.xsl").is_file()
    meanings = {word: field.meaning(word) for word in (*known, *field.type.words)}
    return [word for word, meaning in meanings.items() if meaning not in secret and (meaning or has_stylesheet)]


def _spaced(words: Iterator[str] | list[str]) -> str:
    return quoted(f" {' '.join(dict.fromkeys(words))} ")


def _digits(field: Field, path: str) -> str:
    """The XPath 1.0 that gives a date in its field's longest form as eight digits."""
    rest = f"translate({path}, '[]', '')"
    form = max(field.type.date_forms, key=len, default="YYYYMMDD")
    if form == "YYYYMMDD":
        return rest
    parts = {"M": "'00'", "D": "'00'"}
    lead, *pieces = DATE_PARTS.split(form)
    rest = f"substring({rest}, {len(lead) + 1})" if lead else rest
    for part, literal in zip(pieces[::2], pieces[1::2], strict=True):
        if len(part) > 1:
            parts[part[0]] = f"substring({rest}, 1, {len(part)})"
            rest = f"substring({rest}, {len(part + literal) + 1})"
        else:
            text = f"substring-before({rest}, {quoted(literal)})" if literal else rest
            parts[part] = f"substring(string(100 + number({text})), 2)"
            rest = f"substring-after({rest}, {quoted(literal)})"
    return f"concat({parts['Y']}, {parts['M']}, {parts['D']})"


def _extends_on(schema: etree._Element, name: str, field: Field) -> bool:
    """Whether a rule of the profile's own extends this abstract rule on this field."""
    rules = schema.iterfind(f".//{SCH}rule[@context]/{SCH}extends[@rule='{name}']/..")
    return any(re.search(rf":{re.escape(field.code)}(?![\w-])", rule.get("context", "")) for rule in rules)


def _fill(rule: etree._Element, abstract: etree._Element, variables: dict[str, str]) -> None:
    stated = {each.get("name") for each in abstract.iterfind(f"{SCH}let")}
    for name in (name for name in variables if name not in stated):
        etree.SubElement(rule, f"{SCH}let", name=name, value=variables[name])
    for child in map(copy.deepcopy, abstract.iterchildren(f"{SCH}*")):
        if child.get("name") in variables:
            child.set("value", variables[child.get("name", "")])
        if child.get("role") == "error":
            child.set("role", rule.get("role", ""))
        if child.tag == f"{SCH}assert" and rule.get("role") == "warning":
            child.set(f"{NOTE}clause", "mulu")
        rule.append(child)
