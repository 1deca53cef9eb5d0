"""Lets an XSD validator judge a batch, where mulu's own reading of the facets is not all there is to it."""

import re
from collections.abc import Collection, Iterator
from typing import TYPE_CHECKING

from lxml import etree

from mulu.findings import Remark, found
from mulu.formats.xml.stream import NOT_XML
from mulu.intake.markup import as_document
from mulu.messages import LANGUAGES, Phrase, Text, say
from mulu.schema.documents import XS, language_of
from mulu.schema.model import Table
from mulu.schema.references import Columns
from mulu.schema.validators import failing_records, quick_validator, record_holding, standard_validator

if TYPE_CHECKING:
    from xmlschema import XMLSchemaValidationError

_OF_STRUCTURE = {"field.required", "field.choice"}
_OF_VALUES = {"field.pattern", "field.code", "field.length"}


def judged_by_xsd(
    table: Table, columns: Columns, absent: Collection[str], own: list[Remark], standard: bool
) -> list[Remark]:
    """`own` are the findings of mulu's reading. They gain what the validator alone sees.

    With `standard`, they only put xmlschema's verdict into words: what it accepts is no fault.
    """
    if not standard and table.profile.is_built_in and not any(field.type.other_facets for field in table.fields):
        return own
    root = as_document(table, columns)
    records = dict(enumerate(root))
    if not standard and quick_validator(table.profile):
        records = {index: records[index] for index in sorted(failing_records(table.profile, root))}
    errors = {index: list(_errors(table, record)) for index, record in records.items()}
    if standard:
        own = [each for each in own if _is_confirmed(each, errors[each.record or 0])]
    faulty = {(each.record, each.field) for each in own if each.severity == "error"}
    incomplete = {each.record for each in own if each.rule in _OF_STRUCTURE}
    lacks_column = any(field.required for field in table.missing_columns(table.by_code.keys() - set(absent)))
    findings = list(own)
    for index, record in records.items():
        for error in errors[index]:
            code = _code_of(error)
            if code is None and (lacks_column or index in incomplete):
                continue
            # An assertion about a record with a faulty value would only repeat that fault.
            if code is None and any(map(_code_of, errors[index])):
                continue
            if code is None or ((index, code) not in faulty and columns[code][index].strip()):
                findings.append(as_remark(table, error, index, record))
                faulty.add((index, code))
    return findings


def _errors(table: Table, record: etree._Element) -> Iterator["XMLSchemaValidationError"]:
    """But for those about attributes, which a table of columns cannot have."""
    from xmlschema.validators import XsdAttributeGroup

    namespace = table.profile.namespace
    declared = standard_validator(table.profile).elements[table.root].find(f"{{{namespace}}}record")
    errors = declared.iter_errors(record)  # type: ignore[union-attr,arg-type]
    return (error for error in errors if not isinstance(error.validator, XsdAttributeGroup))


def _code_of(error: "XMLSchemaValidationError") -> str | None:
    """The field whose value is at fault."""
    node = error.elem
    if not isinstance(node, etree._Element):
        return None
    record = record_holding(node, node.getroottree().getroot())
    return None if record is None or record is node else etree.QName(node).localname


def _is_confirmed(finding: Remark, errors: list["XMLSchemaValidationError"]) -> bool:
    value = finding.value or ""
    # XML would not carry such a value to the validator as it stands, so mulu's word on it holds.
    if value != value.strip() or value.strip("\u200b\ufeff") != value or NOT_XML.search(value):
        return True
    if finding.rule in _OF_STRUCTURE:
        return None in map(_code_of, errors)
    return finding.rule not in _OF_VALUES or finding.field in map(_code_of, errors)


def as_remark(
    table: Table, error: "XMLSchemaValidationError", index: int | None, record: etree._Element | None
) -> Remark:
    """Names the facet, type or assertion that is not met, in the profile's own words if it has any."""
    code, schema = _code_of(error), table.profile.xsd.name
    stated = getattr(error.validator, "elem", None)
    kind = str(getattr(stated, "tag", "")).rpartition("}")[2]
    reason: Phrase | Text
    if isinstance(stated, etree._Element) and kind in ("assert", "assertion"):
        test = stated.get("test", "")
        named = [each for each in dict.fromkeys(re.findall(r"(?<![$\w])\w+", test)) if each in table.by_code]
        if record is not None and not code:
            code = next(iter(named), None)
        reason = assertion_text(stated, schema)
    elif stated is not None and stated.get("value") is not None:
        reason = say("facet-not-met", facet=kind, limit=stated.get("value"), schema=schema)
    elif code and (name := _built_in_type(table, code)):
        reason = say("type-not-met", type=name, schema=schema)
    else:
        reason = say("schema-not-met", cause=" ".join((error.reason or error.message).split()), schema=schema)
    remark = found("record.schema", record=index, clause=table.clause)
    remark.reason = reason
    if code and record is not None:
        remark.field, remark.value = code, record.findtext(f"{{*}}{code}", "")
        remark.clause = table.by_code[code].clause
    return remark


def _built_in_type(table: Table, code: str) -> str | None:
    """The one of XSD's own types that a field has or restricts. xmlschema's words for it name Python classes."""
    declared = standard_validator(table.profile).elements[table.root].find(f"*/{{{table.profile.namespace}}}{code}")
    kind = getattr(declared, "type", None)
    while kind is not None and not (kind.name or "").startswith(XS):
        kind = kind.base_type
    return None if kind is None else f"xs:{kind.local_name}"


def assertion_text(assertion: etree._Element, schema: str) -> Text:
    texts = {
        language_of(each): " ".join("".join(each.itertext()).split())
        for each in assertion.iterfind(f"{XS}annotation/{XS}documentation")
    }
    unmet = say("assertion-not-met", test=" ".join(assertion.get("test", "").split()), schema=schema)
    first = next(filter(None, texts.values()), None)
    return Text(*(texts.get(lang) or first or unmet.render(lang) for lang in LANGUAGES))
