"""Finds the names in a profile's stylesheets, rules and annotations that its tables or core do not have."""

import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path

from lxml import etree

from mulu.checks.flat_rules import LITERAL
from mulu.checks.rule_names import Mistake, mistake_at, own_parts, unknown_names
from mulu.errors import suggestion
from mulu.messages import say
from mulu.schema.core import CORE_NAMESPACE, CORE_XSD, vocabulary
from mulu.schema.documents import NOTE, SCH, XS, parse, whole_xsd
from mulu.schema.forms import PLACEHOLDER, part_names
from mulu.schema.model import Table
from mulu.schema.registry import bare_name

_XSL = "{http://www.w3.org/1999/XSL/Transform}"
# The first argument of m:put and its kin: one code, or a choice of them.
_WRITTEN = re.compile(r"""\bm:put[\w-]*\(\s*('[^']*'|"[^"]*"|\([^()]*\))\s*,""")
_ENTRY = re.compile(r"""\bmap:entry\(\s*('[A-Z][A-Z0-9_]+')\s*,""")
_PREDICATE = re.compile(r"\[[^\[\]]*\]")
_STEP = re.compile(r"(?<![\w.$@:-])(?:([^\W\d][\w.-]*):)?([^\W\d][\w.-]*)(?![\w.:-]|\s*\()")


def _parts(tables: Sequence[Table]) -> set[str]:
    return {part.name for table in tables for form in table.forms for part in form.parts}


def _no_field(path: Path, element: etree._Element, name: str, known: Collection[str]) -> Mistake:
    return mistake_at(path, element, name, say("no-such-field", name=name, advice=suggestion(name, sorted(known))))


def _other_revision(path: Path, element: etree._Element, uri: str, tables: Sequence[Table]) -> Iterator[Mistake]:
    """Files are copied for a new revision, and rules or templates in the old namespace would match nothing."""
    profile = tables[0].profile
    if uri != profile.namespace and re.fullmatch(rf"urn:mulu:{re.escape(bare_name(profile.name))}(:.*)?", uri):
        yield mistake_at(path, element, uri, say("other-namespace", namespace=uri, right=profile.namespace))


def in_rules(path: Path, tables: Sequence[Table]) -> Iterator[Mistake]:
    yield from unknown_names(path, tables)
    declared = [(file, each) for file, root in own_parts(path).items() for each in root.iter(f"{SCH}ns")]
    namespace = tables[0].profile.namespace
    if all(each.get("uri") != namespace for _, each in declared):
        for file, each in declared:
            if "mulu" in (uri := each.get("uri", "")) and uri != NOTE.strip("{}"):
                yield mistake_at(file, each, uri, say("other-namespace", namespace=uri, right=namespace))


def in_references(path: Path, schema: etree._Element, tables: Sequence[Table]) -> Iterator[Mistake]:
    """A part of a 档号 or of a file's name that stands for nothing, and an m:part that is in no form."""
    for table in tables:
        notes = f"{XS}element[@name='{table.root}']/{XS}annotation/{XS}appinfo/{NOTE}"
        for reference in schema.iterfind(f"{notes}reference"):
            parts = {part.name: part for form in table.forms for part in form.parts}
            # A width gives any part a pattern, even a misspelt one.
            described = {each.get("name") for each in reference.iterfind(f"{NOTE}part")} | part_names().keys()
            for name, part in parts.items():
                if part.concept or part.columns or (part.pattern and name in described):
                    continue
                advice = suggestion(name, [*table.by_code, *vocabulary().parts])
                yield mistake_at(path, reference, name, say("unknown-part", name=name, advice=advice))
            for note in reference.iterfind(f"{NOTE}part"):
                if (name := note.get("name", "")) not in parts:
                    yield mistake_at(path, note, name, say("part-in-no-form", name=name))
            for name in set(reference.get("blank", "").split()) - table.by_code.keys():
                yield _no_field(path, reference, name, table.by_code)
        for stated in schema.iterfind(f"{notes}fileName"):
            for name in {name for name, _ in PLACEHOLDER.findall(stated.get("form", ""))} - table.by_code.keys():
                yield _no_field(path, stated, name, table.by_code)


def in_stylesheet(path: Path, tables: Sequence[Table]) -> Iterator[Mistake]:
    """The fields that it writes or matches, and the elements of core. A template that matches nothing is never run."""
    codes = {code for table in tables for code in table.by_code}
    known = {
        tables[0].profile.namespace: codes | {table.root for table in tables} | {"record"},
        CORE_NAMESPACE: {each.get("name", "") for each in whole_xsd(CORE_XSD).iter(f"{XS}element")},
    }
    for element in parse(path).iter(etree.Element):
        parent = element.getparent()
        uris = set(element.nsmap.values()) - set({} if parent is None else parent.nsmap.values())
        uris |= {element.get("xpath-default-namespace", "")}
        uris |= {element.get("select", "").strip("'")} if element.get("name") == "m:namespace" else set()
        for uri in sorted(uris):
            yield from _other_revision(path, element, uri, tables)
        for name in dict.fromkeys(_written_by(element)):
            if name not in codes | _parts(tables):
                yield _no_field(path, element, name, codes)
        for namespace, name in dict.fromkeys(_elements_named_by(element)):
            if namespace == CORE_NAMESPACE and name not in known[namespace]:
                advice = suggestion(name, sorted(known[namespace]))
                yield mistake_at(path, element, name, say("not-in-core", name=name, advice=advice))
            elif namespace in known and name not in known[namespace]:
                yield _no_field(path, element, name, codes)


def _written_by(element: etree._Element) -> Iterator[str]:
    for text in (element.get("select", ""), element.text or ""):
        for argument in (*_WRITTEN.findall(text), *_ENTRY.findall(text)):
            if not LITERAL.sub("", argument).strip("(), \n"):
                yield from (each[1:-1] for each in LITERAL.findall(argument))
    if etree.QName(element).namespace == CORE_NAMESPACE and "{" not in element.get("from", "{"):
        yield element.get("from", "")


def _elements_named_by(element: etree._Element) -> Iterator[tuple[str, str]]:
    """The namespace and name of a literal result element, or of each step in a template's pattern."""
    if element.tag != f"{_XSL}template":
        yield etree.QName(element).namespace or "", etree.QName(element).localname
        return
    pattern = LITERAL.sub("''", element.get("match", ""))
    while _PREDICATE.search(pattern):
        pattern = _PREDICATE.sub("", pattern)
    defaults = (each.get("xpath-default-namespace") for each in (element, *element.iterancestors()))
    default = next(filter(None, defaults), "")
    for prefix, name in _STEP.findall(pattern):
        if name not in ("union", "except", "intersect"):
            yield element.nsmap.get(prefix, "") if prefix else default, name
