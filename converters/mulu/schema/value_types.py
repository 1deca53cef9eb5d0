"""Reads XSD simple types, and turns their patterns into Python's."""

import re
from dataclasses import replace
from functools import cache
from itertools import pairwise

from lxml import etree

from mulu.schema.documents import XS, all_notes, label, note, notes
from mulu.schema.model import DATE_PARTS, ValueType

_INTEGERS = {"integer", "nonNegativeInteger", "positiveInteger", "int", "long", "short", "unsignedInt"}
_NOT_BLANK = r"\s*\S[\s\S]*"
# The two dialects agree on escaped symbols and simple classes, and differ on class escapes, subtraction, ^, $ and dot.
_SHARED = re.compile(r"\\[^A-Za-z]|\[(?:[^\[\]\\]|\\[nrt]|\\[^A-Za-z])*\]")
_FOREIGN = re.compile(r"[\\\[\]^$.]")


class AnnotationError(ValueError):
    """An annotation says something that cannot be."""


def read_type(schema: etree._Element, holder: etree._Element, attribute: str = "type") -> ValueType:
    """The type that an element or restriction names, or holds inline."""
    prefix, _, name = holder.get(attribute, "").rpartition(":")
    if name and holder.nsmap.get(prefix or None) == XS.strip("{}"):
        exotic = () if name in ("string", "nonNegativeInteger") else (("base", name),)
        plain = ValueType(base=name, numeric=name in _INTEGERS, other_facets=exotic)
        return _dated(plain, "YYYY-MM-DD") if name == "date" else plain
    definition = schema.find(f"{XS}simpleType[@name='{name}']") if name else holder.find(f"{XS}simpleType")
    if definition is None:
        if name or holder.find(f"{XS}complexType") is not None:
            raise LookupError(name or holder.get("name"))
        return ValueType()
    restriction = definition.find(f"{XS}restriction")
    if restriction is None:
        whole = re.sub(r"\s+", " ", etree.tostring(definition[-1], method="c14n").decode())
        return ValueType(base="union", other_facets=(("union", whole),))
    return _restricted(read_type(schema, restriction, "base"), definition, restriction)


def _restricted(base: ValueType, definition: etree._Element, restriction: etree._Element) -> ValueType:
    facets: dict[str, list[str]] = {}
    for facet in restriction.iterchildren(f"{XS}*"):
        if (value := facet.get("value")) is not None:
            facets.setdefault(etree.QName(facet).localname, []).append(value)
    patterns = tuple(facets.pop("pattern", ()))
    words = tuple(facets.pop("enumeration", ()))
    length = facets.pop("totalDigits" if base.numeric else "maxLength", None) or facets.get("length")
    form = note(definition, "form")
    # A later facet of the same name replaces the earlier.
    others = dict(base.other_facets) | {name: values[0] for name, values in facets.items()}
    tests = (" ".join(each.get("test", "").split()) for each in restriction.iterfind(f"{XS}assertion"))
    others |= {f"assertion {test}": test for test in tests}
    means = {
        each.get("value", ""): stated.get("value", "")
        for each in restriction.iterfind(f"{XS}enumeration")
        for stated in all_notes(each, "means")
    }
    restricted = replace(
        base,
        length=int(length[0]) if length else base.length,
        patterns=(*base.patterns, patterns) if patterns else base.patterns,
        words=words or base.words,
        other_facets=tuple(others.items()),
        logical=base.logical or bool(notes(definition, "logical")),
        form=label(form, "") if form else base.form,
        listing=note(definition, "list") or base.listing,
        repairs=base.repairs + all_notes(definition, "repair"),
        means={**base.means, **means},
    )
    return _dated(restricted, note(definition, "date").get("form", "")) if notes(definition, "date") else restricted


def _dated(base: ValueType, forms: str) -> ValueType:
    """A date's form brings its repair."""
    for form in forms.split() or [""]:
        parts = "".join(sorted(part[0] for part in DATE_PARTS.findall(form)))
        literals = DATE_PARTS.sub("", form)
        # Y is no literal, and a part of no fixed width needs something between it and the next.
        if parts not in ("Y", "MY", "DMY") or re.search("[Yymd]", literals) or _touches(form):
            raise AnnotationError(f'm:date form="{form}"')
    others = tuple(step for step in base.repairs if step.get("kind") != "date")
    return replace(base, date_forms=tuple(forms.split()), repairs=(*others, {"kind": "date"}))


def _touches(form: str) -> bool:
    pieces = list(filter(None, DATE_PARTS.split(form)))
    return any({a, b} & {"M", "D"} and {a[0], b[0]} <= set("YMD") for a, b in pairwise(pieces))


@cache
def compiled_pattern(group: tuple[str, ...]) -> re.Pattern[str]:
    """For `fullmatch`."""
    return re.compile("|".join(f"(?:{_translated(pattern)})" for pattern in group))


def with_xsd_classes(pattern: str) -> str:
    """The same pattern. Outside brackets, elementpath and so xmlschema give \\s and \\w Python's meaning, not XSD's."""
    pieces, depth = [], 0
    for piece in re.findall(r"\\.|.", pattern, re.DOTALL):
        depth += (piece == "[") - (piece == "]")
        pieces.append(f"[{piece}]" if not depth and piece in (r"\s", r"\S", r"\w", r"\W") else piece)
    return "".join(pieces)


def _translated(pattern: str) -> str:
    if pattern == _NOT_BLANK or not _FOREIGN.search(_SHARED.sub("", pattern)):
        return pattern
    from elementpath.regex import translate_pattern  # slow to import, and the built-in profiles do without

    return translate_pattern(with_xsd_classes(pattern), back_references=False, lazy_quantifiers=False, anchors=False)


def form_patterns(value_type: ValueType) -> list[re.Pattern[str]]:
    """The patterns that say more than "not blank"."""
    groups = [group for group in value_type.patterns if group != (_NOT_BLANK,)]
    if value_type.numeric and not groups:
        groups = [(r"[+\-]?[0-9]+" if value_type.other_facets else r"\+?[0-9]+",)]
    return [compiled_pattern(group) for group in groups]


def has_form(value_type: ValueType) -> bool:
    """Whether the type is a code, number or date rather than free text."""
    return bool(value_type.words or form_patterns(value_type))


def fits_form(value_type: ValueType, value: str) -> bool:
    in_words = not value_type.words or value in value_type.words
    return in_words and all(pattern.fullmatch(value) for pattern in form_patterns(value_type))
