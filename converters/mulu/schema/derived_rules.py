"""Brings the parts of a profile's Schematron that follow from its XSD up to date.

The files hold these parts too, so that they run alone. An m: attribute on each says what it follows from.
"""

from collections.abc import Sequence

from lxml import etree

from mulu.errors import MuluError, suggestion
from mulu.messages import say
from mulu.schema.agreement import comparisons, quoted
from mulu.schema.core import vocabulary
from mulu.schema.documents import NOTE, SCH, whole_schematron
from mulu.schema.forms import conventions
from mulu.schema.loader import load_tables
from mulu.schema.model import Field, Profile, Table

_NARROWED = "narrowed"
"""Selects every field but those that keep their symbols."""


def current_rules(profile: Profile) -> etree._Element | None:
    """A profile's rules as one document, if it has any."""
    schema = whole_schematron(profile.rules) if profile.rules.exists() else None
    # A test keeps the built-in ones current.
    if profile.is_built_in or (schema is not None and schema.tag != f"{SCH}schema"):
        return schema
    if schema is None:
        schema = etree.Element(f"{SCH}schema", nsmap={None: SCH.strip("{}"), "m": NOTE.strip("{}")})
    tables = load_tables(profile.xsd)
    compared = schema.find(f".//*[@{NOTE}from='forms']") is not None or schema.xpath("//*[@flag='reference.parts']")
    if not compared and any(table.forms for table in tables):
        # Forms alone bring their comparisons, as warnings, so that what was valid stays valid.
        pattern = etree.Element(f"{SCH}pattern", {f"{NOTE}from": "forms", f"{NOTE}role": "warning"})
        ending = schema.xpath("*[local-name() = 'diagnostics' or local-name() = 'properties']")
        schema.insert(schema.index(ending[0]) if ending else len(schema), pattern)
    refresh_rules(schema, tables)
    return schema if profile.rules.exists() or schema.find(f".//{SCH}rule") is not None else None


def refresh_rules(schema: etree._Element, tables: Sequence[Table]) -> None:
    profile = tables[0].profile
    marked = schema.xpath(
        "//*[@m:on or @m:concept or @m:subject or @m:words or @m:from]", namespaces={"m": NOTE.strip("{}")}
    )
    assert isinstance(marked, list)
    for element in marked:
        assert isinstance(element, etree._Element)
        prefix = _prefix(schema, profile)
        try:
            _refresh(element, tables, prefix)
        except KeyError as error:
            name = str(error.args[0])
            advice = suggestion(name, vocabulary().concepts)
            raise MuluError(
                say("unknown-concept", code=profile.rules.name, concept=name, advice=advice), profile.rules
            ) from error


def _prefix(schema: etree._Element, profile: Profile) -> str:
    declared = schema.find(f"{SCH}ns[@uri='{profile.namespace}']")
    if declared is None:
        declared = etree.Element(f"{SCH}ns", prefix="profile", uri=profile.namespace)
        schema.insert(len(schema.findall(f"{SCH}title")), declared)
    return declared.get("prefix", "")


def _refresh(element: etree._Element, tables: Sequence[Table], prefix: str) -> None:
    if element.get(f"{NOTE}from") == "forms":
        rules = (comparisons(table, prefix, element.get(f"{NOTE}role", "error")) for table in tables)
        element[:] = [rule for rule in rules if rule is not None]
    if selectors := element.get(f"{NOTE}on"):
        if context := _context(selectors.split(), tables, prefix):
            element.set("context", context)
        elif (parent := element.getparent()) is not None:
            parent.remove(element)
    if paths := _siblings(element.get(f"{NOTE}concept"), tables, prefix):
        element.set("value", " | ".join(paths))
    if paths := _siblings(element.get(f"{NOTE}subject"), tables, prefix):
        element.set("subject", paths[0])
    if name := element.get(f"{NOTE}words"):
        element.set("value", quoted(_words(name, tables[0].profile)))


def _selected(selector: str, table: Table, field: Field) -> bool:
    """A selector is a concept, after a table's name and a slash where it holds for that table only."""
    name, _, concept = selector.rpartition("/")
    if concept != _NARROWED and concept not in vocabulary().concepts:
        raise KeyError(concept)
    fits = not field.keeps_symbols if concept == _NARROWED else field.concept == concept
    return fits and (not name or name == table.root or name in table.kinds)


def _context(selectors: list[str], tables: Sequence[Table], prefix: str) -> str:
    chosen = [
        (table, field.code)
        for table in tables
        for field in table.fields
        if any(_selected(selector, table, field) for selector in selectors)
    ]
    paths = []
    for table, code in chosen:
        everywhere = all((other, code) in chosen for other in tables if code in other.by_code)
        paths.append(f"{prefix}:{code}" if everywhere else f"{prefix}:{table.root}/{prefix}:record/{prefix}:{code}")
    return " | ".join(dict.fromkeys(paths))


def _siblings(concept: str | None, tables: Sequence[Table], prefix: str) -> list[str]:
    if concept is None:
        return []
    codes = (field.code for table in tables for field in table.fields if _selected(concept, table, field))
    return [f"../{prefix}:{code}" for code in dict.fromkeys(codes)]


def _words(name: str, profile: Profile) -> str:
    """A list with a space around each word, as contains() needs it; for "full-width", just the symbols."""
    if name == "full-width":
        return profile.half_width
    meanings = vocabulary().meanings
    levels = {meaning.name: word for word, meaning in reversed(meanings["security"].items())}
    access = meanings["access"]
    words = {
        "periods": conventions().spellings["words"],
        "levels": list(levels.values())[::-1],
        "harmless-levels": [word for word, meaning in meanings["security"].items() if not meaning.secret],
        "open-marks": [word for word, meaning in access.items() if meaning.name == "open"],
        "marks": list(access),
    }[name]
    return f" {' '.join(words)} "
