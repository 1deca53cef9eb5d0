"""The files of the site that people take away."""

import re
from collections.abc import Callable
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

from lxml import etree

from mulu.checks.flat_rules import flat_rules
from mulu.checks.rules import assertions_in, id_of, role_of, rule_book
from mulu.intake.batch import as_columns
from mulu.intake.markup import as_document
from mulu.mapping.crosswalk import example_record
from mulu.mapping.modules import stylesheets
from mulu.publish.annotations import annotations_xsd
from mulu.publish.templates import write_template
from mulu.schema.documents import BUILT_IN, SCH, whole_xsd
from mulu.schema.loader import current_xsd
from mulu.schema.model import Profile, Table
from mulu.schema.registry import Registry

Content = Callable[[], bytes]
"""Makes a file when it is asked for."""

_CATALOG = "{urn:oasis:names:tc:entity:xmlns:xml:catalog}"
_REPORT_SCHEMA = Path(__file__).parents[1] / "reports" / "report.schema.json"


def slug(table: Table) -> str:
    return table.name.replace("/", "-")


def schema_path(profile: Profile) -> str:
    """Under downloads/: xsd/lakeside/lakeside.xsd, or for one of several revisions xsd/lakeside@1/lakeside.xsd."""
    return f"xsd/{profile.name}/{profile.xsd.name}"


def rules_path(profile: Profile) -> str | None:
    return f"xsd/{profile.name}/rules.sch" if rule_book(profile).rules or profile.rules.exists() else None


def stylesheet_path(profile: Profile, name: str) -> str:
    return f"xslt/{profile.name}/{name}"


def serialised(root: etree._Element) -> bytes:
    """With the comments that stand before the root."""
    return (
        b'<?xml version="1.0" encoding="UTF-8"?>\n'
        + re.sub(rb"--><", b"-->\n<", etree.tostring(root.getroottree(), encoding="UTF-8"), count=1)
        + b"\n"
    )


def made_up_document(table: Table, records: list[dict[str, str]]) -> bytes:
    root = as_document(table, as_columns(table, records))
    root.addprevious(etree.Comment(" Made-up data. 虚构数据。 "))
    etree.indent(root)
    return serialised(root)


def _standing_alone(profile: Profile) -> bytes:
    """Each assertion says itself what mulu takes from its rule, so that any processor's report has it."""
    rules = flat_rules(profile)
    assert rules is not None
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
    return serialised(rules)


def _template(table: Table, container: str) -> bytes:
    with TemporaryDirectory(prefix="mulu-template-") as folder:
        write_template(table, path := Path(folder, f"blank.{container}"), "zh")
        return path.read_bytes()


def _catalog(schemas: dict[str, str]) -> bytes:
    catalog = etree.Element(f"{_CATALOG}catalog", nsmap={None: _CATALOG.strip("{}")})
    for namespace, location in schemas.items():
        etree.SubElement(catalog, f"{_CATALOG}uri", name=namespace, uri=location)
    etree.indent(catalog)
    return serialised(catalog)


def _stylesheets(folder: Path, name: str) -> dict[str, Content]:
    files = (*folder.rglob("*.xsl"), *folder.rglob("*.xml"))
    return {f"xslt/{name}/{file.relative_to(folder).as_posix()}": file.read_bytes for file in files}


def _of_profile(profile: Profile) -> dict[str, Content]:
    files: dict[str, Content] = {schema_path(profile): lambda: serialised(current_xsd(profile.xsd))}
    if path := rules_path(profile):
        files[path] = partial(_standing_alone, profile)
    return files | {stylesheet_path(profile, name): partial(bytes, text) for name, text in stylesheets(profile).items()}


def downloads(registry: Registry) -> dict[str, Content]:
    """Each file by its path under downloads/."""
    own = {name: whole_xsd(BUILT_IN / "xsd" / f"{name}.xsd") for name in ("core", "ledger")}
    own["annotations"] = annotations_xsd()
    files: dict[str, Content] = {f"xsd/{name}.xsd": partial(serialised, root) for name, root in own.items()}
    schemas = {root.get("targetNamespace", ""): f"xsd/{name}.xsd" for name, root in own.items()}
    # The stylesheets read these.
    files |= {f"xsd/shared/{file.name}": file.read_bytes for file in (BUILT_IN / "xsd" / "shared").glob("*.xsd")}
    for folder in (BUILT_IN / "xslt").iterdir():
        if not registry.revisions(folder.name):
            files |= _stylesheets(folder, folder.name)
    for profile in registry.profiles.values():
        files |= _of_profile(profile)
        schemas[profile.namespace] = schema_path(profile)
    for table in registry.tables.values():
        files[f"examples/{table.name}.xml"] = partial(made_up_document, table, [example_record(table)])
        files |= {f"templates/{slug(table)}.{each}": partial(_template, table, each) for each in ("dbf", "xlsx")}
    return files | {"catalog.xml": partial(_catalog, schemas), _REPORT_SCHEMA.name: _REPORT_SCHEMA.read_bytes}
