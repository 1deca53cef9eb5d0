"""Holds a profile's m: elements and attributes to xsd/annotations.xsd. Loading passes over unknown ones."""

from collections.abc import Iterator
from functools import cache
from pathlib import Path

from lxml import etree

from mulu.checks.rule_names import Mistake, mistake_at
from mulu.errors import suggestion
from mulu.messages import say
from mulu.publish.annotations import annotations_xsd
from mulu.schema.documents import NOTE, XS, parse

_NAMESPACE = NOTE.strip("{}")
_BUILT_IN_TYPES = {"xs:boolean": ["true", "false", "1", "0"]}


@cache
def _grammar() -> etree._Element:
    return annotations_xsd()


def _declared(kind: str, name: str) -> etree._Element | None:
    return next((each for each in _grammar().iterfind(f"{XS}{kind}") if each.get("name") == name), None)


def _members(holder: etree._Element | None) -> dict[str, bool]:
    """The annotations that a group or an annotation may hold, and whether each may repeat."""
    members = [] if holder is None else holder.iterfind(f".//{XS}element[@ref]")
    return {each.get("ref", ""): each.get("maxOccurs") == "unbounded" for each in members}


def own_schemas(path: Path) -> dict[Path, etree._Element]:
    """An XSD and those that it includes, but for mulu's shared ones."""
    parts, waiting = dict[Path, etree._Element](), [path]
    for each in waiting:
        if each.resolve() not in map(Path.resolve, parts) and each.is_file():
            parts[each] = parse(each)
            included = (each.parent / link.get("schemaLocation", "") for link in parts[each].iterfind(f"{XS}include"))
            waiting += [file for file in included if file.parent.name != "shared"]
    return parts


def annotation_mistakes(path: Path, root: etree._Element) -> Iterator[Mistake]:
    """Those of one XSD or Schematron file."""
    for appinfo in root.iter(f"{XS}appinfo"):
        yield from _among(path, appinfo, _members(_declared("group", _place_of(appinfo))))
    known = {each.get("name", ""): each for each in _grammar().iterfind(f"{XS}attribute")}
    for element in root.iter(etree.Element):
        for key, value in element.items():
            name = etree.QName(key)
            if name.namespace == _NAMESPACE:
                yield from _attribute(path, element, name.localname, value, known)
            elif "mulu" in (name.namespace or ""):
                yield _wrong_namespace(path, element, name)


def _place_of(appinfo: etree._Element) -> str:
    """The group of annotations.xsd that says what may stand here."""
    *_, holder, _ = [*appinfo.iterancestors()][::-1]
    kind = etree.QName(holder).localname
    if kind == "element":
        is_global = holder.getparent() is holder.getroottree().getroot()
        is_complex = holder.find(f"{XS}complexType") is not None or any(
            each.get("name") == holder.get("type", "").rpartition(":")[2]
            for each in holder.getroottree().iterfind(f"{XS}complexType")
        )
        is_referred = any(
            each.get("ref", "").rpartition(":")[2] == holder.get("name") for each in holder.getroottree().iter(f"{XS}*")
        )
        return "table" if is_global and (is_complex or not is_referred) else "" if is_complex else "field"
    return {"schema": "schema", "simpleType": "type", "enumeration": "word"}.get(kind, "")


def _among(path: Path, holder: etree._Element, allowed: dict[str, bool]) -> Iterator[Mistake]:
    seen = set()
    for element in holder.iterchildren(etree.Element):
        name = etree.QName(element)
        word, declaration = name.localname, _declared("element", name.localname)
        if name.namespace != _NAMESPACE:
            # Other programs may keep annotations of their own here.
            if element.prefix == "m" or (declaration is not None and "mulu" in (name.namespace or "mulu")):
                yield _wrong_namespace(path, element, name)
        elif declaration is None:
            every = [each.get("name", "") for each in _grammar().iterfind(f"{XS}element")]
            advice = suggestion(f"m:{word}", [f"m:{each}" for each in allowed or every])
            yield mistake_at(path, element, f"m:{word}", say("unknown-annotation", name=word, advice=advice))
        elif word not in allowed:
            yield mistake_at(path, element, f"m:{word}", say("misplaced-annotation", name=word, place=_home_of(word)))
        elif word in seen and not allowed[word]:
            yield mistake_at(path, element, f"m:{word}", say("repeated-annotation", name=word))
        else:
            seen.add(word)
            yield from _attributes(path, element, declaration)
            yield from _among(path, element, _members(declaration))


def _home_of(name: str) -> object:
    holder = next(each for each in _grammar().iterchildren(f"{XS}group", f"{XS}element") if name in _members(each))
    return say(f"type-place-{holder.get('name')}") if holder.tag == f"{XS}group" else f"m:{holder.get('name')}"


def _wrong_namespace(path: Path, element: etree._Element, name: etree.QName) -> Mistake:
    reason = say("annotation-namespace", name=name.localname, namespace=name.namespace or "", right=_NAMESPACE)
    return mistake_at(path, element, name.localname, reason)


def _attributes(path: Path, element: etree._Element, declaration: etree._Element) -> Iterator[Mistake]:
    groups = (_declared("attributeGroup", each.get("ref", "")) for each in declaration.iter(f"{XS}attributeGroup"))
    known = {
        each.get("name", ""): each
        for holder in (*groups, declaration)
        if holder is not None
        for each in holder.iter(f"{XS}attribute")
    }
    for name, value in element.items():
        if not name.startswith("{"):
            yield from _attribute(path, element, name, value, known)
    if known.keys() >= {name for name in element.attrib if not str(name).startswith("{")}:
        own = f"m:{declaration.get('name')}"
        for name in (name for name, each in known.items() if each.get("use") and element.get(name) is None):
            yield mistake_at(path, element, own, say("attribute-needed", annotation=own, name=name))


def _attribute(
    path: Path, element: etree._Element, name: str, value: str, known: dict[str, etree._Element]
) -> Iterator[Mistake]:
    if name not in known:
        holder = ":".join(filter(None, (element.prefix, etree.QName(element).localname)))
        advice = suggestion(name, known) if known else ""
        yield mistake_at(path, element, name, say("unknown-attribute", annotation=holder, name=name, advice=advice))
        return
    kind, values = known[name].get("type", ""), [value]
    if (definition := _declared("simpleType", kind)) is not None and (
        items := definition.find(f"{XS}list")
    ) is not None:
        definition, values = _declared("simpleType", items.get("itemType", "")), value.split()
    listed = [] if definition is None else [each.get("value", "") for each in definition.iter(f"{XS}enumeration")]
    words = _BUILT_IN_TYPES.get(kind, listed)
    for word in values:
        if words and word not in words:
            reason = say("attribute-value", name=name, value=word, advice=suggestion(word, words))
            yield mistake_at(path, element, word, reason)
        elif kind == "xs:positiveInteger" and not (word.isdecimal() and int(word)):
            yield mistake_at(path, element, word, say("attribute-value", name=name, value=word, advice=say("a-number")))
