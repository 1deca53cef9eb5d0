"""xsd/annotations.xsd, with the word lists that are stated elsewhere filled in."""

from lxml import etree

from mulu.formats.writers import WRITERS
from mulu.messages import section
from mulu.schema.core import vocabulary
from mulu.schema.documents import BUILT_IN, XS, parse
from mulu.schema.forms import conventions
from mulu.values.repairs import KINDS


def annotations_xsd() -> etree._Element:
    """A new copy each time."""
    core = vocabulary()
    words = {
        "concept": [*core.concepts],
        "partConcept": [*core.concepts, *conventions().plausible],
        "level": [each.name for each in core.meanings["security"].values()],
        "rule": sorted(section("rules")),
        "repairKind": sorted(KINDS),
        "container": [*WRITERS],
    }
    schema = parse(BUILT_IN / "xsd" / "annotations.xsd")
    for name, values in words.items():
        (restriction,) = schema.findall(f"{XS}simpleType[@name='{name}']/{XS}restriction")
        restriction.text = "\n    "
        for value in dict.fromkeys(values):
            etree.SubElement(restriction, f"{XS}enumeration", value=value).tail = "\n    "
    return schema
