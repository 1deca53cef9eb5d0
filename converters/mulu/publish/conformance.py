"""The conformance suite: documents with the verdicts that any software must reach, and pairs for conversions.

No expected result comes from running mulu. Each is stated by a case, or follows from how the document is made: a sound
record with one mandatory field taken out is invalid.
"""

import json
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

from mulu.checks.departments import initials
from mulu.messages import say, stated
from mulu.publish.cases import OUTCOMES, Case, Cases, Conversion, Record, folder_of, read_cases
from mulu.publish.downloads import made_up_document, rules_path, schema_path, slug, stylesheet_path
from mulu.schema.documents import XS, whole_xsd
from mulu.schema.model import Field, Table, ValueType
from mulu.schema.registry import Registry
from mulu.schema.value_types import fits_form, has_form

INDEX = "index.json"
INDEX_VERSION = 1
_OF_THE_XSD = {"field.required", "field.length", "field.code", "field.pattern", "field.choice", "record.schema"}
_STRANGE_VALUES = ("?", "0", "A")


@dataclass(frozen=True)
class Document:
    """Software must report each of `rules` for it and none of `not_rules`, and find an error unless it is `valid`."""

    table: Table
    name: str
    records: list[Record]
    valid: bool
    rules: tuple[str, ...] = ()
    not_rules: tuple[str, ...] = ()
    field: str | None = None

    @property
    def path(self) -> str:
        return f"{self.table.name}/{'valid' if self.valid else 'invalid'}/{self.name}.xml"


def of_case(case: Case) -> Document:
    own = (case.rule,)
    rules, not_rules = (own + case.also, ()) if case.fails else (case.also, own)
    field = case.expected.get("field") if case.fails else None
    return Document(case.table, case.name, case.records, case.is_valid, rules, not_rules, field)


def of_schema(table: Table, sound: Record) -> Iterator[Document]:
    """The sound record, and the same with one fault: for each mandatory field, for each type, and for the key."""
    yield Document(table, "sound", [sound], valid=True)
    types_seen: list[ValueType] = []
    for field in table.layout(sound):
        faults = {} if field.type in types_seen else dict(_faulty_values(field))
        types_seen.append(field.type)
        for rule, value in (faults | ({"field.required": ""} if field.required else {})).items():
            records = [sound | {field.code: value}]
            yield Document(table, f"{rule}-{field.code}", records, False, (rule,), field=field.code)
    if any(all(map(sound.get, key.codes)) for key in table.keys):
        yield Document(table, "record.duplicate", [sound, sound], False, ("record.duplicate",))


def _faulty_values(field: Field) -> Iterator[tuple[str, str]]:
    """Each with the rule that it breaks."""
    if has_form(field.type):
        strange = (value for value in _STRANGE_VALUES if not fits_form(field.type, value))
        if value := next(strange, None):
            yield "field.code" if field.type.words else "field.pattern", value
    if field.length and not field.type.words and fits_form(field.type, longer := "1" * (field.length + 1)):
        yield "field.length", longer


def _checked_by(table: Table, rule: str) -> str:
    """The published file that is enough to find it, or `software` for a rule that neither file states."""
    if rule == "record.duplicate":
        declared = whole_xsd(table.profile.xsd).find(f"{XS}element[@name='{table.root}']")
        keys = [] if declared is None else list(declared.iterchildren(f"{XS}unique", f"{XS}key"))
        return "xsd" if keys else "software"
    return "xsd" if rule in _OF_THE_XSD else "software" if stated(rule) else "schematron"


class Suite:
    """`unfit` are the paths of documents to leave out: those whose verdict `profile check` could not confirm."""

    def __init__(self, registry: Registry, unfit: Collection[str] = ()) -> None:
        self._registry = registry
        folders = dict.fromkeys(map(folder_of, registry.profiles.values()))
        cases = [read_cases(registry, folder) for folder in folders]
        self.documents = sorted(
            (each for own in cases for each in documents_of(registry, own) if each.path not in unfit),
            key=lambda each: each.path,
        )
        self.conversions = [each for own in cases for each in own.conversions]

    def files(self) -> dict[str, bytes]:
        """By their paths under conformance/."""
        files = {each.path: made_up_document(each.table, each.records) for each in self.documents}
        for each in self.conversions:
            given, expected = self.paths_of(each)
            files[given] = made_up_document(each.source, [each.given])
            files[expected] = made_up_document(each.target, [each.record])
        return files | {INDEX: f"{json.dumps(self._index(), ensure_ascii=False, indent=1)}\n".encode()}

    @staticmethod
    def paths_of(conversion: Conversion) -> tuple[str, str]:
        stem = f"conversions/{slug(conversion.source)}--{slug(conversion.target)}-{conversion.number}"
        return f"{stem}.input.xml", f"{stem}.expected.xml"

    def _index(self) -> dict[str, Any]:
        return {
            "version": INDEX_VERSION,
            "about": say("conformance-lead").render("en"),
            "profiles": {
                name: {
                    "namespace": profile.namespace,
                    "version": profile.version,
                    "xsd": _download(schema_path(profile)),
                    "schematron": _download(rules_path(profile)),
                    "to-core": _download(stylesheet_path(profile, "to-core.xsl")),
                    "from-core": _download(stylesheet_path(profile, "from-core.xsl")),
                }
                for name, profile in self._registry.profiles.items()
            },
            "documents": [
                {
                    "file": each.path,
                    "table": each.table.name,
                    "valid": each.valid,
                    "rules": each.rules,
                    "not-rules": each.not_rules,
                    "field": each.field,
                    "checked-by": {rule: _checked_by(each.table, rule) for rule in each.rules + each.not_rules},
                }
                for each in self.documents
            ],
            "conversions": [
                {
                    "source": each.source.name,
                    "target": each.target.name,
                    **dict(zip(("input", "expected"), self.paths_of(each), strict=True)),
                    "set": each.set,
                    "map": each.map,
                    "initials": _initials(each),
                    "findings": {OUTCOMES[key]: codes for key, codes in each.outcomes.items()},
                }
                for each in self.conversions
            ],
        }


def documents_of(registry: Registry, cases: Cases) -> Iterator[Document]:
    for name, sound in cases.sound.items():
        yield from of_schema(registry.tables[name], sound)
    yield from map(of_case, cases.rules)


def _initials(conversion: Conversion) -> dict[str, str]:
    """Of the departments' names. A stylesheet knows no pinyin, and is given them."""
    given = [conversion.given.get(code, "") for code in conversion.source.codes_of("department")]
    for code in conversion.target.codes_of("department"):
        given += [conversion.set.get(code, ""), *conversion.map.get(code, {}).values()]
    return {name: initials(name) for name in given if not name.isascii()}


def _download(path: str | None) -> str | None:
    return path and f"../downloads/{path}"
