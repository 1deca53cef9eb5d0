"""Finds and parses the XSD and Schematron files, with their includes in place."""

from pathlib import Path
from urllib.parse import unquote

from lxml import etree

from mulu.errors import MuluError, about
from mulu.messages import Text, say

XS = "{http://www.w3.org/2001/XMLSchema}"
SCH = "{http://purl.oclc.org/dsdl/schematron}"
NOTE = "{urn:mulu:annotations:1}"

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds xsd/ and xslt/ inside the package; a checkout holds them at its top.
BUILT_IN = _PACKAGE if (_PACKAGE / "xsd").is_dir() else _PACKAGE.parents[1]


def parse(path: Path) -> etree._Element:
    parser = etree.XMLParser(resolve_entities=False, no_network=True)
    with about(path):
        try:
            return etree.fromstring(path.read_bytes(), parser, base_url=path.resolve().as_uri())
        except etree.XMLSyntaxError as error:
            raise MuluError(say("not-well-formed", line=error.lineno, cause=error.msg), path) from error


def _included(origin: Path, href: str) -> Path:
    """A user's profile may include mulu's shared files as if they lay beside it."""
    path = origin.parent / href
    shared = BUILT_IN / "xsd" / "shared" / path.name
    return shared if not path.exists() and path.parent.name == "shared" and shared.exists() else path


def whole_xsd(path: Path, seen: set[Path] | None = None) -> etree._Element:
    """The schema as one document."""
    seen = set() if seen is None else seen
    seen.add(path.resolve())
    root = parse(path)
    if root.tag != f"{XS}schema":
        raise MuluError(say("not-a-schema"), path)
    for include in root.findall(f"{XS}include"):
        part = _included(path, include.get("schemaLocation", ""))
        if part.resolve() not in seen:
            root.extend(whole_xsd(part, seen))
        root.remove(include)
    return root


def whole_schematron(path: Path, depth: int = 0, part: str = "") -> etree._Element:
    """The rules as one document, or the element of it that has the id `part`."""
    if depth > 8:
        raise MuluError(say("include-loop"), path)
    root = parse(path)
    if part:
        if (named := next((each for each in root.iter(f"{SCH}*") if each.get("id") == part), None)) is None:
            raise MuluError(say("no-such-part", name=part), path)
        root = named
    for reference in [*root.iter(f"{SCH}include"), *root.iterfind(f".//{SCH}extends[@href]")]:
        href, _, name = reference.get("href", "").partition("#")
        origin = _included(path, unquote(href)) if href else path
        included = whole_schematron(origin, depth + 1, name)
        included.tail = reference.tail
        parent = reference.getparent()
        if parent is None or (included.tag == f"{SCH}schema" and reference.tag == f"{SCH}include"):
            raise MuluError(say("not-a-part"), origin)
        position = parent.index(reference)
        parent[position : position + 1] = [included] if reference.tag == f"{SCH}include" else list(included)
    return root


def language_of(element: etree._Element) -> str:
    return element.get("{http://www.w3.org/XML/1998/namespace}lang", "").partition("-")[0].lower()


def notes(element: etree._Element, name: str) -> list[etree._Element]:
    return element.findall(f"{XS}annotation/{XS}appinfo/{NOTE}{name}")


def all_notes(element: etree._Element, name: str) -> tuple[dict[str, str], ...]:
    return tuple(dict(each.items()) for each in notes(element, name))


def note(element: etree._Element, name: str) -> dict[str, str]:
    """The attributes of an element's annotation; none if it has no such annotation."""
    return next(iter(all_notes(element, name)), {})


def label(attributes: dict[str, str], fallback: str) -> Text:
    zh, en = attributes.get("zh"), attributes.get("en")
    return Text(zh or en or fallback, en or zh or fallback)
