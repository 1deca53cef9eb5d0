"""Brings the parts of a profile's Schematron that follow from its XSD up to date.

The files hold these parts too, so that they run alone. An m: attribute on each says what it follows from.
"""

from collections.abc import Iterator, Sequence
from functools import cache

from lxml import etree

from mulu.errors import MuluError, suggestion
from mulu.messages import say
from mulu.schema.agreement import comparisons, quoted
from mulu.schema.core import CORE_XSD, vocabulary
from mulu.schema.documents import NOTE, SCH, note, whole_schematron, whole_xsd
from mulu.schema.forms import conventions, usual_words
from mulu.schema.loader import load_tables
from mulu.schema.model import Field, Profile, Table
from mulu.schema.usual_rules import harmless_levels, usual_patterns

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
        _add(schema, [etree.Element(f"{SCH}pattern", {f"{NOTE}from": "forms", f"{NOTE}role": "warning"})])
    refresh_rules(schema, tables)
    _add(schema, usual_patterns(schema, tables, _prefix(schema, profile)))
    return schema if profile.rules.exists() or schema.find(f".//{SCH}rule") is not None else None


def _add(schema: etree._Element, patterns: list[etree._Element]) -> None:
    ending = schema.xpath("*[local-name() = 'diagnostics' or local-name() = 'properties']")
    position = schema.index(ending[0]) if ending else len(schema)
    schema[position:position] = patterns
    if phase := schema.get("defaultPhase"):
        for number, pattern in enumerate(patterns, position):
            pattern.set("id", f"mulu-{number}")
            for each in schema.iterfind(f"{SCH}phase[@id='{phase}']"):
                etree.SubElement(each, f"{SCH}active", pattern=f"mulu-{number}")


def refresh_rules(schema: etree._Element, tables: Sequence[Table]) -> None:
    profile = tables[0].profile
    marked = schema.xpath(
        "//*[@m:on or @m:fields or @m:subject or @m:words or @m:from]", namespaces={"m": NOTE.strip("{}")}
    )
    assert isinstance(marked, list)
    for element in marked:
        assert isinstance(element, etree._Element)
        prefix = _prefix(schema, profile)
        try:
            _refresh(element, tables, prefix)
        except KeyError as error:
            unknown = str(error.args[0])
            advice = suggestion(unknown, [*vocabulary().concepts, *_word_lists()])
            cause = say("refers-to-nothing", attribute="m:*", name=unknown, advice=advice)
            cause = say("at-line", line=element.sourceline or "?", cause=cause)
            raise MuluError(say("bad-schematron", cause=cause), profile.rules) from error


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
        if clause := element.get(f"{NOTE}clause"):
            for rule in element:
                rule.set(f"{NOTE}clause", clause)
    if selectors := element.get(f"{NOTE}on"):
        if context := _context(selectors.split(), tables, prefix):
            element.set("context", context)
        elif (parent := element.getparent()) is not None:
            parent.remove(element)
    for variable, concept in _variables(element, "fields"):
        if paths := _siblings(concept, tables, prefix):
            variable.set("value", " | ".join(paths))
    if paths := _siblings(element.get(f"{NOTE}subject"), tables, prefix):
        element.set("subject", paths[0])
    for variable, name in _variables(element, "words"):
        variable.set("value", quoted(_value(name, element, tables)))


def _variables(rule: etree._Element, mark: str) -> Iterator[tuple[etree._Element, str]]:
    """A let takes no foreign attributes, so its rule says what it follows from: m:fields="start=start-date"."""
    variables = {variable.get("name"): variable for variable in rule.iterfind(f"{SCH}let")}
    for pair in rule.get(f"{NOTE}{mark}", "").split():
        name, _, source = pair.partition("=")
        yield variables[name], source


def _selected(selector: str, table: Table, field: Field) -> bool:
    """A selector is a concept, after a table's name and a slash where it holds for that table only."""
    name, _, concept = selector.rpartition("/")
    if concept != _NARROWED and concept not in vocabulary().concepts:
        raise KeyError(concept)
    fits = not field.keeps_symbols if concept == _NARROWED else field.concept == concept
    return fits and (not name or name == table.root or name in table.kinds)


def _chosen(selectors: list[str], tables: Sequence[Table]) -> list[tuple[Table, Field]]:
    return [
        (table, field)
        for table in tables
        for field in table.fields
        if any(_selected(selector, table, field) for selector in selectors)
    ]


def _context(selectors: list[str], tables: Sequence[Table], prefix: str) -> str:
    chosen = [(table, field.code) for table, field in _chosen(selectors, tables)]
    paths = []
    for table, code in chosen:
        everywhere = all((other, code) in chosen for other in tables if code in other.by_code)
        paths.append(f"{prefix}:{code}" if everywhere else f"{prefix}:{table.root}/{prefix}:record/{prefix}:{code}")
    return " | ".join(dict.fromkeys(paths))


def _siblings(concept: str | None, tables: Sequence[Table], prefix: str) -> list[str]:
    if concept is None:
        return []
    codes = (field.code for _, field in _chosen([concept], tables))
    return [f"../{prefix}:{code}" for code in dict.fromkeys(codes)]


def _value(name: str, rule: etree._Element, tables: Sequence[Table]) -> str:
    if name == "full-width":
        return tables[0].profile.half_width
    if name == "separator":
        listings = (field.type.listing for _, field in _chosen(rule.get(f"{NOTE}on", "").split(), tables))
        return next(listings, {}).get("separator", ";")
    words = _word_lists()[name]
    if name == "harmless-levels" and not tables[0].profile.is_built_in:
        own = [harmless_levels(table, field) for table, field in _chosen(["security"], tables)]
        words = [word for each in own for word in each] or words
    # contains() finds a whole word only with a space around each.
    return f" {' '.join(dict.fromkeys(words))} "


@cache
def _word_lists() -> dict[str, list[str]]:
    core = whole_xsd(CORE_XSD)
    levels = vocabulary().meanings["security"]

    def spellings(concept: str, meaning: str) -> list[str]:
        return [word for word, each in vocabulary().meanings[concept].items() if each.name == meaning]

    opening, declassified = spellings("access", "open"), spellings("access", "declassified")
    return {
        "periods": conventions().spellings["words"],
        "levels": usual_words("security"),
        "no-levels": spellings("security", "none"),
        "harmless-levels": [word for word, meaning in levels.items() if not meaning.secret],
        "opening": opening[:1],
        "open-marks": opening,
        "declassified": declassified,
        "marks": [*opening[:1], *declassified, *note(core, "anywhere").get("words", "").split()],
        "withheld": note(core, "disclosure").get("withheld", "").split(),
    }
