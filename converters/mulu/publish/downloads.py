"""The files of the site that people take away."""

import re
from pathlib import Path

from lxml import etree

from mulu.checks.flat_rules import flat_rules
from mulu.checks.rules import assertions_in, id_of, role_of
from mulu.intake.markup import as_document
from mulu.mapping.crosswalk import example_record
from mulu.publish.templates import write_template
from mulu.schema.documents import BUILT_IN, SCH, whole_xsd
from mulu.schema.loader import current_xsd
from mulu.schema.model import Table
from mulu.schema.registry import Registry

_CATALOG = "{urn:oasis:names:tc:entity:xmlns:xml:catalog}"
_REPORT_SCHEMA = Path(__file__).parents[1] / "reports" / "report.schema.json"


def slug(table: Table) -> str:
    return table.name.replace("/", "-")


def put(path: Path, data: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(data)


def _serialised(root: etree._Element) -> bytes:
    """With the comments that stand before the root."""
    return (
        b'<?xml version="1.0" encoding="UTF-8"?>\n'
        + re.sub(rb"--><", b"-->\n<", etree.tostring(root.getroottree(), encoding="UTF-8"), count=1)
        + b"\n"
    )


def _example(table: Table) -> bytes:
    root = as_document(table, {code: [value] for code, value in example_record(table).items()})
    root.addprevious(etree.Comment(" Made-up data. 虚构数据。 "))
    etree.indent(root)
    return _serialised(root)


def _standing_alone(rules: etree._Element) -> bytes:
    """Each assertion says itself what mulu takes from its rule, so that any processor's report has it."""
    ids = set()
    for rule in rules.iter(f"{SCH}rule"):
        for assertion in assertions_in(rule):
            assertion.set("role", role_of(assertion, rule))
            if flag := id_of(assertion, rule):
                assertion.set("flag", flag)
            # Some processors report nothing where the subject is an absent field.
            if (subject := assertion.get("subject") or rule.get("subject")) and "|" not in subject:
                assertion.set("subject", f"{subject} | self::node()[not({subject})]")
            # An abstract rule's assertion now stands once for each rule that extended it.
            if (name := assertion.get("id")) and name in ids:
                del assertion.attrib["id"]
            ids.add(name)
    for holder in rules.iter(f"{SCH}schema", f"{SCH}pattern", f"{SCH}rule"):
        margin = "\n" + "  " * len(list(holder.iterancestors()))
        holder.text = f"{margin}  "
        for child in holder:
            child.tail = margin if child.getnext() is None else holder.text
    return _serialised(rules)


def write_downloads(registry: Registry, folder: Path) -> None:
    schemas = {}
    for name in ("core", "ledger"):
        put(folder / "xsd" / f"{name}.xsd", _serialised(root := whole_xsd(BUILT_IN / "xsd" / f"{name}.xsd")))
        schemas[root.get("targetNamespace", "")] = f"xsd/{name}.xsd"
    # The stylesheets read these.
    for file in (BUILT_IN / "xsd" / "shared").glob("*.xsd"):
        put(folder / "xsd" / "shared" / file.name, file.read_bytes())
    stylesheets = [source for source in (BUILT_IN / "xslt").iterdir() if source.name not in registry.profiles]
    for name, profile in registry.profiles.items():
        schemas[profile.namespace] = f"xsd/{name}/{name}.xsd"
        put(folder / schemas[profile.namespace], _serialised(current_xsd(profile.xsd)))
        if (rules := flat_rules(profile)) is not None:
            put(folder / "xsd" / name / "rules.sch", _standing_alone(rules))
        stylesheets.append(profile.xslt)
    for source in stylesheets:
        for file in (*source.rglob("*.xsl"), *source.rglob("*.xml")):
            put(folder / "xslt" / file.relative_to(source.parent), file.read_bytes())
    (folder / "templates").mkdir()
    for table in registry.tables.values():
        put(folder / "examples" / table.profile.name / f"{table.root}.xml", _example(table))
        for container in ("dbf", "xlsx"):
            write_template(table, folder / "templates" / f"{slug(table)}.{container}", "zh")
    catalog = etree.Element(f"{_CATALOG}catalog", nsmap={None: _CATALOG.strip("{}")})
    for namespace, location in schemas.items():
        etree.SubElement(catalog, f"{_CATALOG}uri", name=namespace, uri=location)
    etree.indent(catalog)
    put(folder / "catalog.xml", _serialised(catalog))
    put(folder / _REPORT_SCHEMA.name, _REPORT_SCHEMA.read_bytes())
