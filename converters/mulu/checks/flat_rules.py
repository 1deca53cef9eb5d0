"""A profile's Schematron as one flat document. All that is not named here stays as its author wrote it.

Includes, abstract patterns and `extends` are put in place, and each variable that hides another gets a name of its own.
Processors differ on just these things, and agree on the result.
"""

import copy
import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace
from itertools import count

from lxml import etree

from mulu.errors import MuluError, about, refusal, suggestion
from mulu.messages import Phrase, say
from mulu.schema.derived_rules import current_rules, refresh_rules
from mulu.schema.documents import NOTE, SCH, whole_schematron
from mulu.schema.loader import load_tables
from mulu.schema.model import Profile

LITERAL = re.compile(r"""'[^']*'|"[^"]*\"""")
_EXPRESSIONS = ("context", "test", "value", "select", "path", "subject")
_VOCABULARY = """active assert diagnostic diagnostics dir emph extends let name ns p param pattern phase properties
    property report rule schema span title value-of"""
_ELEMENTS = {f"{SCH}{name}" for name in _VOCABULARY.split()}
# These change which nodes are judged, and the ISO implementation would pass over them.
_BEYOND_REACH = {"pattern": ("documents",), "rule": ("visit-each",), "phase": ("when", "from")}
_MOST_EXTENSIONS = 1000


def cannot_run(cause: object) -> MuluError:
    return refusal("bad-schematron", cause=cause)


def fault_at(element: etree._Element, cause: Phrase) -> MuluError:
    return cannot_run(say("at-line", line=element.sourceline or "?", cause=cause))


def flat_rules(profile: Profile) -> etree._Element | None:
    """A new copy each time. None if the profile has no rules."""
    if (schema := _house_rules(profile) if profile.house_file else current_rules(profile)) is None:
        return None
    with about(profile.rules):
        _check_vocabulary(schema)
        _instantiate_patterns(schema)
        _check_phases(schema)
        _extend_rules(schema)
        _drop_abstract_rules(schema)
        _part_variables(schema)
    return schema


def _house_rules(profile: Profile) -> etree._Element:
    """They may choose fields by concept too, but get none of the rules that follow from the XSD alone."""
    schema = whole_schematron(profile.rules)
    if schema.tag == f"{SCH}schema":
        refresh_rules(schema, [replace(table, profile=profile) for table in load_tables(profile.xsd)])
    return schema


def active_phase(schema: etree._Element) -> etree._Element | None:
    """None if all patterns are active."""
    phases = schema.iterfind(f"{SCH}phase")
    return None if schema.get("defaultPhase", "#ALL") == "#ALL" else _named(schema, "defaultPhase", phases)


def active_patterns(schema: etree._Element) -> list[etree._Element]:
    patterns, phase = schema.findall(f"{SCH}pattern"), active_phase(schema)
    if phase is None:
        return patterns
    names = {each.get("pattern") for each in phase.iterfind(f"{SCH}active")}
    return [pattern for pattern in patterns if pattern.get("id") in names]


def _named(element: etree._Element, attribute: str, candidates: Iterable[etree._Element]) -> etree._Element:
    """The first candidate with the id that an attribute refers to."""
    name, known = element.get(attribute, ""), {each.get("id", ""): each for each in reversed(list(candidates))}
    if name not in known:
        raise fault_at(
            element, say("refers-to-nothing", attribute=attribute, name=name, advice=suggestion(name, known))
        )
    return known[name]


def _check_vocabulary(schema: etree._Element) -> None:
    if schema.tag != f"{SCH}schema":
        raise cannot_run(say("not-iso-schematron", namespace=SCH.strip("{}")))
    for element in schema.iter(f"{SCH}*"):
        if element.tag not in _ELEMENTS and next(element.iterancestors(f"{SCH}let"), None) is None:
            raise fault_at(element, say("not-supported-here", name=f"<{etree.QName(element).localname}>"))
    for name, attributes in _BEYOND_REACH.items():
        for attribute in attributes:
            if (user := schema.find(f".//{SCH}{name}[@{attribute}]")) is not None:
                raise fault_at(user, say("not-supported-here", name=f"<{name} {attribute}>"))


def _instantiate_patterns(schema: etree._Element) -> None:
    """lxml's own step for this passes over variables, and over any instance that has no id."""
    abstract = schema.findall(f"{SCH}pattern[@abstract='true']")
    for instance in schema.findall(f"{SCH}pattern[@is-a]"):
        values = {f"${each.get('name')}": each.get("value", "") for each in instance.iterfind(f"{SCH}param")}
        instance[:] = list(copy.deepcopy(_named(instance, "is-a", abstract)))
        del instance.attrib["is-a"]
        if values:
            _substitute(instance, values)
    for pattern in abstract:
        schema.remove(pattern)


def _substitute(pattern: etree._Element, values: dict[str, str]) -> None:
    parameter = re.compile(rf"({'|'.join(map(re.escape, sorted(values, key=len, reverse=True)))})(?![A-Za-z0-9_])")

    def filled(text: str | None) -> str:
        return parameter.sub(lambda match: values[match[0]], text or "")

    for element in pattern.iterdescendants(etree.Element):
        element.text, element.tail = filled(element.text) or None, filled(element.tail) or None
        for name, value in element.items():
            element.set(name, filled(value))


def _check_phases(schema: etree._Element) -> None:
    """A misspelt name would switch rules off without a word."""
    active_phase(schema)
    for active in schema.iterfind(f"{SCH}phase/{SCH}active"):
        _named(active, "pattern", schema.iterfind(f"{SCH}pattern"))


def _extend_rules(schema: etree._Element) -> None:
    abstract = schema.findall(f".//{SCH}rule[@abstract='true']")
    for pattern in schema.iterfind(f"{SCH}pattern"):
        nearest_first = pattern.findall(f"{SCH}rule[@abstract='true']") + abstract
        for rule in pattern.iterfind(f"{SCH}rule[@context]"):
            for done in count():
                if (extends := rule.find(f"{SCH}extends")) is None:
                    break
                if done > _MOST_EXTENSIONS:
                    raise fault_at(rule, say("extends-itself"))
                position = rule.index(extends)
                rule[position : position + 1] = list(copy.deepcopy(_named(extends, "rule", nearest_first)))


def _drop_abstract_rules(schema: etree._Element) -> None:
    for pattern in schema.findall(f"{SCH}pattern"):
        abstract = pattern.findall(f"{SCH}rule[@abstract='true']")
        for rule in abstract:
            pattern.remove(rule)
        if abstract and pattern.find(f"{SCH}rule") is None:
            # Its variables served the abstract rules, which now stand in other patterns.
            first = next(schema.iterchildren(f"{SCH}phase", f"{SCH}pattern"))
            for variable in pattern.findall(f"{SCH}let"):
                first.addprevious(variable)
            for phase in schema.iterfind(f"{SCH}phase"):
                phase[:] = [each for each in phase if each.get("pattern", "") != pattern.get("id")]
            schema.remove(pattern)


def _part_variables(schema: etree._Element) -> None:
    """In XSLT a pattern's variables are global, and a rule's must differ from each other."""
    taken = {each.get("name", "") for each in schema.iter(f"{SCH}let")}
    of_patterns = schema.findall(f"{SCH}pattern/{SCH}let")
    outer = [*schema.iterfind(f"{SCH}let"), *schema.iterfind(f"{SCH}phase/{SCH}let"), *of_patterns]
    declared = Counter(each.get("name") for each in outer)
    for variable in of_patterns:
        if declared[variable.get("name")] > 1:
            _rename(variable, taken)
    for rule in schema.iterfind(f"{SCH}pattern/{SCH}rule"):
        seen = set(declared)
        variables = rule.findall(f"{SCH}let")
        for variable in variables:
            if variable.get("name") in seen:
                _rename(variable, taken)
            seen.add(variable.get("name"))
        # The grammar wants them before the assertions.
        if (first := next(rule.iterchildren(f"{SCH}assert", f"{SCH}report"), None)) is not None:
            for variable in list(first.itersiblings(f"{SCH}let")):
                first.addprevious(variable)


def _rename(variable: etree._Element, taken: set[str]) -> None:
    old = variable.get("name", "")
    new = next(name for number in count(2) if (name := f"{old}-{number}") not in taken)
    taken.add(new)
    variable.set("name", new)
    scope = [each for sibling in variable.itersiblings(etree.Element) for each in sibling.iter(etree.Element)]
    scope += [each for element in scope for own in _own_diagnostics(element, old, new) for each in own.iter("*")]
    reference = re.compile(rf"({LITERAL.pattern})|\${re.escape(old)}(?![\w.-])")

    def renamed(expression: str) -> str:
        return reference.sub(lambda match: match[1] or f"${new}", expression)

    for element in scope:
        if element.tag == f"{SCH}let" and element.get("name") == old:
            element.set("name", new)
        for name, value in element.items():
            if name in _EXPRESSIONS:
                element.set(name, renamed(value))
            elif name == f"{NOTE}zh":
                element.set(name, re.sub(r"\{[^{}]*\}", lambda match: renamed(match[0]), value))


def diagnostics_of(assertion: etree._Element) -> list[etree._Element]:
    if not (names := assertion.get("diagnostics", "").split()):
        return []
    known = {each.get("id", ""): each for each in assertion.getroottree().iter(f"{SCH}diagnostic")}
    for name in names:
        if name not in known:
            advice = suggestion(name, known)
            raise fault_at(assertion, say("refers-to-nothing", attribute="diagnostics", name=name, advice=advice))
    return [known[name] for name in names]


def _own_diagnostics(assertion: etree._Element, old: str, new: str) -> list[etree._Element]:
    """Copies of those that use the variable, because other assertions may share them."""
    copies, names = [], []
    for diagnostic in diagnostics_of(assertion):
        names.append(diagnostic.get("id", ""))
        if f"${old}" in etree.tostring(diagnostic, encoding="unicode"):
            names[-1] += f"-{new}"
            if not diagnostic.xpath("../*[@id = $name]", name=names[-1]):
                copies.append(copy.deepcopy(diagnostic))
                copies[-1].set("id", names[-1])
                diagnostic.addnext(copies[-1])
    if names:
        assertion.set("diagnostics", " ".join(names))
    return copies
