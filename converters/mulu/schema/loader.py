"""Reads a profile's XSD into tables."""

import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from lxml import etree

from mulu.errors import MuluError, about, refusal, suggestion
from mulu.findings import OWN_RULE
from mulu.schema.core import vocabulary
from mulu.schema.documents import BUILT_IN, NOTE, XS, all_notes, label, note, notes, parse, whole_xsd
from mulu.schema.forms import declared_forms, spelling_of, usual_words, xsd_patterns
from mulu.schema.model import Field, Form, Key, Profile, Table, ValueType
from mulu.schema.value_types import AnnotationError, read_type

_DEFAULT_WIDTH = 254
_FULL_WIDTH = "\u3000" + "".join(map(chr, range(0xFF01, 0xFF5F)))
_PARTICLES = (f"{XS}element", f"{XS}sequence", f"{XS}choice", f"{XS}group", f"{XS}all", f"{XS}any")


def load_tables(path: Path) -> list[Table]:
    return _tables(path, current_xsd(path))


def current_xsd(path: Path) -> etree._Element:
    """A profile's schema as one document, with the patterns that follow from its forms brought up to date."""
    schema = whole_xsd(path)
    # A test keeps the built-in ones current.
    if not path.resolve().is_relative_to(BUILT_IN / "xsd"):
        refresh_patterns(path, schema)
    return schema


def refresh_patterns(path: Path, schema: etree._Element) -> None:
    """Gives each restriction marked m:from="forms" the patterns of the tables whose 档号 has that type."""
    if schema.find(f".//{XS}restriction[@{NOTE}from='forms']") is None:
        return
    forms: dict[etree._Element, list[Form]] = {}
    for table in _tables(path, schema):
        root = _named(schema, "element", table.root)
        assert root is not None
        record = _record_of(schema, root)
        assert record is not None
        for element, *_ in _declarations(schema, record):
            if element.get("name") == table.reference.get("field") and table.forms:
                for restriction in _restrictions(schema, element):
                    if restriction.get(f"{NOTE}from") == "forms":
                        forms.setdefault(restriction, []).extend(table.forms)
    for restriction, each in forms.items():
        _restrict_to(restriction, each)


def _restrict_to(restriction: etree._Element, forms: list[Form]) -> None:
    stated, current = restriction.findall(f"{XS}pattern"), xsd_patterns(forms)
    if [pattern.get("value") for pattern in stated] == current:
        return
    for pattern in stated:
        restriction.remove(pattern)
    for value in current:
        etree.SubElement(restriction, f"{XS}pattern", value=value)
    # The example that messages give was of the old form.
    outline = forms[0].declared
    for description in restriction.iterfind(f"../{XS}annotation/{XS}appinfo/{NOTE}form"):
        description.attrib.update({"zh": f"结构为 {outline} 的档号", "en": f"a code of the form {outline}"})


def _restrictions(schema: etree._Element, holder: etree._Element) -> Iterator[etree._Element]:
    """The restrictions that an element's type is made of, the nearest first."""
    name = holder.get("type") or holder.get("base")
    built_in = name and holder.nsmap.get(name.rpartition(":")[0] or None) == XS.strip("{}")
    definition = _named(schema, "simpleType", name) if name else holder.find(f"{XS}simpleType")
    if not built_in and definition is not None and (restriction := definition.find(f"{XS}restriction")) is not None:
        yield restriction
        yield from _restrictions(schema, restriction)


def _tables(path: Path, schema: etree._Element) -> list[Table]:
    with about(path):
        profile = _profile(path, schema)
        types: dict[str, ValueType] = {}
        try:
            tables = [
                _table(profile, schema, root, record, types)
                for root in schema.iterfind(f"{XS}element")
                if (record := _record_of(schema, root)) is not None
            ]
        except (KeyError, ValueError) as error:
            raise refusal("bad-annotation", table=profile.name, cause=error) from error
        if not tables:
            raise refusal("no-tables")
        return tables


def _profile(path: Path, schema: etree._Element) -> Profile:
    name = path.stem
    xslt = path.resolve().parents[2] / "xslt" / path.parent.name if len(path.resolve().parents) > 2 else path.parent
    files = sorted([*path.parent.glob("*.xsd"), *path.parent.glob("*.sch"), *xslt.glob("*.xsl")])
    symbols = note(schema, "halfWidth").get("symbols", "")
    return Profile(
        name=name,
        namespace=schema.get("targetNamespace", ""),
        label=label(note(schema, "profile"), name),
        standard=label(note(schema, "standard"), name),
        version=schema.get("version", ""),
        xsd=path.resolve(),
        xslt=xslt,
        stamp=tuple(file.stat().st_mtime_ns for file in files),
        half_width=_FULL_WIDTH if symbols == "all" else symbols,
        handover=note(schema, "handover"),
        counts_characters=note(schema, "length").get("counts") == "characters",
    )


def _named(schema: etree._Element, kind: str, name: str) -> etree._Element | None:
    return schema.find(f"{XS}{kind}[@name='{name.rpartition(':')[2]}']")


def _content(schema: etree._Element, element: etree._Element) -> etree._Element | None:
    name = element.get("type")
    return _named(schema, "complexType", name) if name else element.find(f"{XS}complexType")


def _record_of(schema: etree._Element, root: etree._Element) -> etree._Element | None:
    content = _content(schema, root)
    record = None if content is None else content.find(f"{XS}sequence/{XS}element[@name='record']")
    return None if record is None else _content(schema, record)


def _unsupported(element: etree._Element) -> MuluError:
    return refusal(
        "unsupported-xsd", line=element.sourceline, name=element.get("name") or etree.QName(element).localname
    )


def _declarations(
    schema: etree._Element, parent: etree._Element, optional: bool = False
) -> Iterator[tuple[etree._Element, bool, tuple[str, ...]]]:
    """Each field's element, whether it may be left out, and the choice it belongs to."""
    members = list(parent.iterchildren(*_PARTICLES))
    choice = tuple(each.get("name", "") for each in members) if parent.tag == f"{XS}choice" else ()
    for member in members:
        kind = etree.QName(member).localname
        definition = _named(schema, kind, member.get("ref", "")) if member.get("ref") else member
        if definition is None or kind in ("all", "any") or member.get("maxOccurs", "1") != "1" or "" in choice:
            raise _unsupported(member)
        may_be_absent = optional or member.get("minOccurs") == "0"
        if kind == "element":
            yield definition, may_be_absent, choice
        else:
            yield from _declarations(schema, definition, may_be_absent)


def _type_of(schema: etree._Element, element: etree._Element, known: dict[str, ValueType]) -> ValueType:
    """Many fields share a named type, which is read once."""
    prefix, _, name = element.get("type", "").rpartition(":")
    if not name:
        return read_type(schema, element)
    key = f"{{{element.nsmap.get(prefix or None)}}}{name}"
    if key not in known:
        known[key] = read_type(schema, element)
    return known[key]


def _field(
    schema: etree._Element,
    element: etree._Element,
    optional: bool,
    choice: tuple[str, ...],
    kinds: tuple[str, ...],
    types: dict[str, ValueType],
) -> Field:
    stated = note(element, "field")
    code = element.get("name", "")
    try:
        value_type = _type_of(schema, element, types)
    except AnnotationError:
        raise
    except (LookupError, ValueError, RecursionError) as error:
        raise _unsupported(element) from error
    concepts = vocabulary().concepts
    concept = stated.get("concept")
    if concept and concept not in concepts:
        raise refusal("unknown-concept", code=code, concept=concept, advice=suggestion(concept, concepts))
    # Under a header such as 是否开放, a blank would not mean what it means under the standard's own.
    synonyms = concepts[concept].headers_for(kinds) if concept and "ifAbsent" not in stated else ()
    spelling = stated.get("spelling") or spelling_of(value_type.words)
    if concept and not value_type.words and {"kind": "word"} in value_type.repairs:
        usual = {"kind": "word", "words": " ".join(usual_words(concept, spelling))}
        steps = (usual if step == {"kind": "word"} else step for step in value_type.repairs)
        value_type = replace(value_type, repairs=tuple(steps))
    if value_type.means and concept:
        value_type = _with_own_words(code, concept, value_type)
    return Field(
        code=code,
        label=label(stated, code),
        clause=stated.get("clause", OWN_RULE),
        required=not optional,
        column_required=not optional or stated.get("column") == "required",
        type=value_type,
        width=1 if value_type.logical else int(stated.get("width") or value_type.length or _DEFAULT_WIDTH),
        concept=concept,
        warn_if_empty=stated.get("empty") == "warning",
        if_absent=stated.get("ifAbsent"),
        choice=choice,
        headers=(*stated.get("headers", "").split(), *synonyms),
        examples=tuple(filter(None, [stated.get("example"), *stated.get("variants", "").split("|")])),
        keeps_symbols=stated.get("symbols") == "kept",
        spelling=spelling,
    )


def _with_own_words(code: str, concept: str, value_type: ValueType) -> ValueType:
    """Refuses a meaning that core lacks. A period or a level in the usual words is repaired to the type's own."""
    known = vocabulary().meanings.get("access" if concept == "review" else concept, {})
    values = list(dict.fromkeys(meaning.name for meaning in known.values()))
    for word, value in value_type.means.items():
        if not value or (values and value not in values):
            raise refusal("unknown-meaning", code=code, word=word, value=value, values=values or ["…"])
    if concept in ("retention", "security") and {"kind": "word"} not in value_type.repairs:
        return replace(value_type, repairs=(*value_type.repairs, {"kind": "word"}))
    return value_type


def _with_stylesheet_words(profile: Profile, field: Field) -> Field:
    """A profile from before m:means gives its two marks as $m:open and $m:closed in from-core.xsl."""
    path = profile.xslt / "from-core.xsl"
    if field.concept not in ("access", "review") or field.type.means or profile.is_built_in or not path.is_file():
        return field
    try:
        stated = {each.get("name"): each.get("select", "") for each in parse(path).iterchildren("{*}variable")}
    except MuluError:
        return field  # Saxon says what is wrong with it, once it is needed
    literals = ((re.fullmatch("'([^']+)'", stated.get(f"m:{value}", "")), value) for value in ("open", "closed"))
    return replace(field, type=replace(field.type, means={word[1]: value for word, value in literals if word}))


def _table(
    profile: Profile, schema: etree._Element, root: etree._Element, record: etree._Element, types: dict[str, ValueType]
) -> Table:
    stated = note(root, "table")
    name = root.get("name", "")
    kinds = tuple(stated.get("kind", name).split())
    fields = tuple(_field(schema, *declared, kinds, types) for declared in _declarations(schema, record))
    fields = tuple(_with_stylesheet_words(profile, each) for each in fields)
    if not fields:
        raise _unsupported(record)
    clause = stated.get("clause", OWN_RULE)
    reference = note(root, "reference")
    sequences = all_notes(root, "sequence")
    keys = [
        Key(
            tuple(part.get("xpath", "").rpartition(":")[2] for part in unique.iterfind(f"{XS}field")),
            reference.get("clause", clause),
            tuple(reference.get("blank", "").split()),
        )
        for unique in root.iterchildren(f"{XS}unique", f"{XS}key")
    ]
    for sequence in sequences:
        if sequence.get("unique") == "true":
            concepts = [*sequence["within"].split(), sequence["number"]]
            keys.append(Key(tuple(each.code for each in fields if each.concept in concepts), sequence["clause"]))
    named = [
        code for key in keys for code in key.codes
    ] + f"{reference.get('field', '')} {reference.get('fields', '')}".split()
    if unknown := set(named) - {each.code for each in fields}:
        raise refusal("unknown-key-field", table=name, codes=sorted(unknown))
    return Table(
        name=f"{profile.name}/{name}",
        profile=profile,
        label=label(stated, name),
        fields=fields,
        kinds=kinds,
        clause=clause,
        obligation_clause=stated.get("obligation", clause),
        keys=tuple(keys),
        reference=reference,
        sequences=sequences,
        checks={check["rule"]: check for check in all_notes(schema, "check") + all_notes(root, "check")},
        file_name=note(root, "fileName"),
        forms=tuple(form for each in notes(root, "reference")[:1] for form in declared_forms(each, fields)),
    )
