"""The XSD validators: libxml2, which is quick, and xmlschema, which also knows XSD 1.1 and is loaded only if needed."""

import hashlib
import re
import warnings
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

from lxml import etree

from mulu.errors import MuluError
from mulu.messages import say
from mulu.schema.documents import XS, whole_xsd
from mulu.schema.loader import current_xsd
from mulu.schema.model import Profile
from mulu.schema.value_types import with_xsd_classes

if TYPE_CHECKING:
    from xmlschema import XMLSchemaBase

_MIN_VERSION = "{http://www.w3.org/2007/XMLSchema-versioning}minVersion"
_NEW_IN_1_1 = [
    f"{XS}{name}"
    for name in ("assert", "assertion", "alternative", "openContent", "defaultOpenContent", "explicitTimezone")
]
_RECORD_STEP = re.compile(r"/[^/]+/[^/\[]+(?:\[([0-9]+)\])?")
_accepted: set[bytes] = set()
"""The digests of the schemas that were found sound. Every call that is given a profile checks it."""


def _is_1_1(schema: etree._Element) -> bool:
    stated = schema.get(_MIN_VERSION) == "1.1" or "xpathDefaultNamespace" in schema.attrib
    return stated or next(schema.iter(*_NEW_IN_1_1), None) is not None


def _table_assertions(schema: etree._Element) -> list[etree._Element]:
    records = schema.iterfind(f".//{XS}sequence/{XS}element[@name='record']")
    return [each for record in records for each in record.iterfind(f"../../{XS}assert")]


def _for_batches(schema: etree._Element) -> etree._Element:
    """Without what is checked over the whole file."""
    for assertion in _table_assertions(schema):
        parent = assertion.getparent()
        assert parent is not None
        parent.remove(assertion)
    etree.strip_elements(schema, f"{XS}unique", f"{XS}key", f"{XS}keyref")
    return schema


def _in_libxml2(schema: etree._Element, path: Path) -> etree.XMLSchema:
    try:
        return etree.XMLSchema(schema)
    except etree.XMLSchemaParseError as error:
        raise MuluError(say("bad-xsd", version="1.0", cause=error), path) from error


def _in_xmlschema(schema: etree._Element, path: Path) -> "XMLSchemaBase":
    import xmlschema

    # It takes a comment at the start of a type for the type's content.
    etree.strip_elements(schema, etree.Comment, with_tail=False)
    for facet in schema.iterfind(f".//{XS}pattern[@value]"):
        facet.set("value", with_xsd_classes(facet.get("value", "")))
    kind = xmlschema.XMLSchema11 if _is_1_1(schema) else xmlschema.XMLSchema10
    try:
        with warnings.catch_warnings(action="ignore"):
            return kind(schema, base_url=path.resolve().parent.as_uri(), allow="local")  # type: ignore[arg-type]
    except xmlschema.XMLSchemaException as error:
        cause: object = " ".join(str(getattr(error, "message", error)).split())
        if line := getattr(error, "sourceline", None):
            cause = say("at-line", line=line, cause=cause)
        raise MuluError(say("bad-xsd", version=kind.XSD_VERSION, cause=cause), path) from error


def compile_xsd(path: Path) -> etree.XMLSchema:
    """An XSD 1.0 schema, for a batch."""
    return _in_libxml2(_for_batches(whole_xsd(path)), path)


def check_xsd(path: Path) -> None:
    """Refuses a schema that either validator would."""
    schema = whole_xsd(path)
    # One that draws on other files may be spoilt by a change to those.
    stands_alone = schema.find("*[@schemaLocation]") is None
    if (digest := hashlib.sha256(etree.tostring(schema)).digest()) in _accepted:
        return
    _in_xmlschema(schema, path)
    if not _is_1_1(schema):
        _in_libxml2(schema, path)
    if stands_alone:
        _accepted.add(digest)


@cache
def quick_validator(profile: Profile) -> etree.XMLSchema | None:
    """For a batch. None for XSD 1.1."""
    schema = _for_batches(current_xsd(profile.xsd))
    return None if _is_1_1(schema) else _in_libxml2(schema, profile.xsd)


@cache
def standard_validator(profile: Profile) -> "XMLSchemaBase":
    """For a batch."""
    return _in_xmlschema(_for_batches(current_xsd(profile.xsd)), profile.xsd)


@cache
def whole_file_validator(profile: Profile) -> "XMLSchemaBase | None":
    """None unless the XSD has key references, or assertions about a whole table."""
    if profile.is_built_in:
        return None
    schema = current_xsd(profile.xsd)
    needed = _table_assertions(schema) or schema.find(f".//{XS}keyref") is not None
    return _in_xmlschema(schema, profile.xsd) if needed else None


def record_holding(node: object, root: etree._Element) -> etree._Element | None:
    if not isinstance(node, etree._Element):
        return None
    return next((each for each in (node, *node.iterancestors()) if each.getparent() is root), None)


def failing_records(profile: Profile, root: etree._Element, standard: bool = False) -> set[int]:
    """Indexes of the records that the XSD rejects. A fault of the root is one of them all."""
    quick = None if standard else quick_validator(profile)
    failed: list[int | None]
    if quick is None:
        indexes: dict[object, int] = {record: index for index, record in enumerate(root)}
        errors = standard_validator(profile).iter_errors(root, use_location_hints=False)  # type: ignore[arg-type]
        failed = [indexes.get(record_holding(error.elem, root)) for error in errors]
    else:
        quick.validate(root)
        steps = (_RECORD_STEP.match(error.path or "") for error in quick.error_log)
        failed = [int(step[1] or 1) - 1 if step else None for step in steps]
    return {index for index in failed if index is not None} or set(range(len(root)) if failed else ())
