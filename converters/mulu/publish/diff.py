"""What changed between two versions of a profile, and whether a valid document could suffer from it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from decimal import Decimal, InvalidOperation
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from mulu.checks.rules import Rule, RuleBook, rule_book
from mulu.messages import Phrase, say, section
from mulu.publish.meanings import changed_meanings
from mulu.reports.listings import obligation
from mulu.schema.documents import NOTE, XS, all_notes, whole_xsd
from mulu.schema.loader import load_tables
from mulu.schema.model import Field, Profile, Table, ValueType
from mulu.schema.renames import renamed_fields, successors, with_codes
from mulu.schema.validators import check_xsd
from mulu.schema.value_types import compiled_pattern

_LOOSER_WHEN_LARGER = {"maxInclusive", "maxExclusive", "maxLength", "totalDigits", "fractionDigits"}
_LOOSER_WHEN_SMALLER = {"minInclusive", "minExclusive", "minLength"}
_DIGITS = "[0-9]+"
_ONLY_DIGITS = re.compile(r"([0-9|*+?()]|\[([0-9](-[0-9])?)+\]|\{[0-9,]+\})+")

Difference = tuple[bool, Phrase]
"""Whether it may reject what was valid or change its meaning, and what it is."""


class Change(NamedTuple):
    where: str
    breaking: bool
    what: Phrase


def tables_in(path: Path) -> list[Table]:
    """Of any profile's XSD, wherever it lies and whatever it is called."""
    check_xsd(path)
    return load_tables(path)


def changes_between(old: Sequence[Table], new: Sequence[Table]) -> list[Change]:
    """`old` and `new` are the tables of two versions of a profile."""
    before, after = old[0].profile, new[0].profile
    changes = [Change("xs:schema", *each) for each in _schema(before, after)]
    kept, names = successors(old, new), dict[str, str]()
    for table in old:
        if (successor := kept.get(table.root)) is None:
            changes.append(Change(table.root, True, say("change-removed")))
            continue
        if successor.root != table.root:
            changes.append(Change(table.root, True, say("change-renamed", name=successor.root)))
        renamed = renamed_fields(table, successor)
        changes += [Change(f"{table.root}/{a}", True, say("change-renamed", name=b)) for a, b in renamed.items()]
        changes += _table(with_codes(table, renamed), successor)
        names |= {table.root: successor.root, **renamed}
    changes += [Change(each.root, False, say("change-added")) for each in new if each not in kept.values()]
    return changes + list(_rules(before, after, names))


def _changed(key: str, old: object, new: object, breaking: bool, **more: object) -> Iterator[Difference]:
    if old != new:
        yield breaking, say(key, old="-" if old is None else old, new="-" if new is None else new, **more)


def _frame(profile: Profile) -> set[str]:
    """What the tables' fields do not cover: how many records, what attributes, and any references between keys."""
    schema = whole_xsd(profile.xsd)
    stated = {f"elementFormDefault={schema.get('elementFormDefault')}"}
    for element in schema.iter(f"{XS}element", f"{XS}attribute", f"{XS}anyAttribute", f"{XS}keyref", f"{XS}key"):
        owner = next((each.get("name") for each in element.iterancestors() if each.get("name")), "")
        kind, name = etree.QName(element).localname, element.get("name") or element.get("ref")
        if kind != "element":
            stated.add(f"{owner} {kind} {name} {element.get('type', '')} {element.get('use', '')}".strip())
        elif name == "record" and (bounds := (element.get("minOccurs", "1"), element.get("maxOccurs", "1"))) != (
            "0",
            "unbounded",
        ):
            stated.add(f"{owner} records {bounds[0]}..{bounds[1]}")
        elif element.get("fixed"):
            stated.add(f"{owner} {name} fixed {element.get('fixed')}")
    for condition in schema.iter(f"{XS}assert", f"{XS}alternative"):
        owner = "/".join(reversed([name for each in condition.iterancestors() if (name := each.get("name"))]))
        test = " ".join(condition.get("test", "").split())
        stated.add(f"{owner} {etree.QName(condition).localname} {test} {condition.get('type', '')}".strip())
    return stated


def _annotations(profile: Profile) -> list[tuple[str, dict[str, str]]]:
    """Those of the schema as a whole."""
    stated = whole_xsd(profile.xsd).iterfind(f"{XS}annotation/{XS}appinfo//{NOTE}*")
    return [(str(each.tag), dict(each.items())) for each in stated]


def _schema(old: Profile, new: Profile) -> Iterator[Difference]:
    yield from _changed("change-namespace", old.namespace, new.namespace, True)
    yield from _changed("change-version", old.version, new.version, False)
    before, after = _frame(old), _frame(new)
    gone, come = sorted(before - after), sorted(after - before)
    allowed_less = any("ttribute " in each for each in gone)
    demands_more = any("ttribute " not in each or each.endswith("required") for each in come)
    yield from _changed("change-frame", gone, come, allowed_less or demands_more)
    if _annotations(old) != _annotations(new):
        yield False, say("change-description")


def _table(old: Table, new: Table) -> Iterator[Change]:
    for code in {**old.by_code, **new.by_code}:
        where = f"{new.root}/{code}"
        if code not in new.by_code:
            yield Change(where, True, say("change-removed"))
        elif code not in old.by_code:
            added = new.by_code[code]
            needed = added.column_required and not set(added.choice) & set(old.by_code)
            yield Change(where, needed, say("change-added-required" if needed else "change-added"))
        else:
            yield from (Change(where, *each) for each in _field(old.by_code[code], new.by_code[code], set(old.by_code)))
    if [code for code in old.by_code if code in new.by_code] != [code for code in new.by_code if code in old.by_code]:
        yield Change(old.root, True, say("change-order"))
    before, after = ({frozenset(key.codes) for key in table.keys} for table in (old, new))
    for codes in sorted(after - before, key=sorted):
        yield Change(old.root, not any(kept <= codes for kept in before), say("change-key-added", codes=sorted(codes)))
    for codes in sorted(before - after, key=sorted):
        yield Change(old.root, False, say("change-key-removed", codes=sorted(codes)))
    for rule in sorted(new.checks.keys() - old.checks.keys()):
        severity = "error" if rule.startswith("link.") else section("rules").get(rule, {}).get("severity", "warning")
        # The files' rules run on request, declared or not.
        if rule.startswith("files."):
            yield Change(f"{old.root} {rule}", False, say("change-description"))
        else:
            yield Change(f"{old.root} {rule}", severity == "error", say("change-rule-added", severity=say(severity)))
    for rule in sorted(old.checks.keys() - new.checks.keys()):
        yield Change(f"{old.root} {rule}", False, say("change-rule-removed"))
    # What forms allow is compared as patterns and rules, which follow from them.
    was, now = (list(dict.fromkeys(form.declared for form in table.forms)) or None for table in (old, new))
    yield from (Change(old.root, *each) for each in _changed("change-forms", was, now, False))
    described = ("label", "kinds", "clause", "obligation_clause", "sequences", "file_name")
    if any(getattr(old, name) != getattr(new, name) for name in described) or (
        was == now and (old.reference, old.forms) != (new.reference, new.forms)
    ):
        yield Change(old.root, False, say("change-description"))


def _field(old: Field, new: Field, known: set[str]) -> Iterator[Difference]:
    stricter = (new.required, new.column_required) > (old.required, old.column_required)
    yield from _changed("change-obligation", obligation(old), obligation(new), stricter)
    yield from _changed(
        "change-choice", list(old.choice), list(new.choice), bool(set(new.choice) & known - {old.code, *old.choice})
    )
    yield from _type(old.type, new.type)
    yield from changed_meanings(old, new)
    if old.length == new.length:
        yield from _changed("change-width", old.width, new.width, False)
    compared = {
        name: getattr(old, name) for name in ("required", "column_required", "choice", "type", "width", "concept")
    }
    if replace(new, **compared) != old or any(
        getattr(old.type, name) != getattr(new.type, name) for name in ("form", "repairs", "listing", "logical")
    ):
        yield False, say("change-description")


def _covers(new: tuple[str, ...], old: tuple[str, ...]) -> bool:
    """A pattern is sure to be no stricter only if the old one is among its alternatives, or it takes any digits."""
    if _DIGITS in new and not compiled_pattern(old).fullmatch(""):
        return all(pattern in new or _ONLY_DIGITS.fullmatch(pattern) for pattern in old)
    return set(old) <= set(new)


def _takes(value_type: ValueType, word: str) -> bool:
    fits = value_type.length is None or len(word) <= value_type.length
    return fits and all(compiled_pattern(group).fullmatch(word) for group in value_type.patterns)


def _type(old: ValueType, new: ValueType) -> Iterator[Difference]:
    # With a list of values, it is known exactly what was valid.
    proven = bool(old.words) and all(_takes(new, word) for word in old.words if _takes(old, word))
    yield from _changed(
        "change-type",
        old.base,
        new.base,
        new.base != "string" and (old.base, new.base) != ("nonNegativeInteger", "integer"),
    )
    shorter = new.length is not None and (old.length is None or new.length < old.length)
    yield from _changed("change-length", old.length, new.length, shorter and not proven)
    implied = all(any(_covers(group, before) for before in old.patterns) for group in new.patterns)
    was, now = (" & ".join("|".join(group) for group in each.patterns) or None for each in (old, new))
    yield from _changed("change-pattern", was, now, not (implied or proven))
    if old.words and new.words:
        for key, words in (
            ("removed", [word for word in old.words if word not in new.words]),
            ("added", [word for word in new.words if word not in old.words]),
        ):
            if words:
                yield key == "removed", say(f"change-values-{key}", words=words)
    elif old.words or new.words:
        yield (
            bool(new.words),
            say("change-values-limited" if new.words else "change-values-open", words=list(new.words)),
        )
    before, after = dict(old.other_facets), dict(new.other_facets)
    for name in sorted({*before, *after} - {"base"}):
        yield from _changed(
            "change-facet",
            before.get(name),
            after.get(name),
            _is_stricter(name, before.get(name), after.get(name)),
            name=name.partition(" ")[0],
        )


def _is_stricter(name: str, old: str | None, new: str | None) -> bool:
    if old is None or new is None:
        return new is not None or name == "whiteSpace"
    try:
        larger = Decimal(new) > Decimal(old)
    except InvalidOperation:
        return True
    return name not in (_LOOSER_WHEN_LARGER if larger else _LOOSER_WHEN_SMALLER)


def _meaning(book: RuleBook, rule: Rule, test: str) -> str:
    """A test with the variables that it depends on."""
    values, parts, seen = dict(book.variables + rule.variables), [test], set()
    for part in parts:
        for name in re.findall(r"\$([\w.-]+)", part):
            if name in values and name not in seen:
                seen.add(name)
                parts.append(f"{name} := {values[name]}")
    return " ".join(" ".join(parts).split())


def _eased(old: Profile, new: Profile) -> set[str]:
    """The rules that, by the new schema's own statement, have only been eased since the old version."""

    def number(version: str) -> list[int]:
        return list(map(int, re.findall("[0-9]+", version)))

    return {
        rule
        for stated in all_notes(whole_xsd(new.xsd), "eased")
        if number(old.version) < number(stated.get("version", "")) <= number(new.version)
        for rule in stated.get("rules", "").split()
    }


def _rules(old: Profile, new: Profile, names: Mapping[str, str]) -> Iterator[Change]:
    """Not where just one of the schemas has its rules beside it. A rule that only follows new `names` is the same."""
    if old.rules.exists() != new.rules.exists():
        return
    before, after = (
        {
            (assertion.id, assertion.severity, context.strip(), _meaning(book, rule, assertion.test))
            for rule in book.rules
            for assertion in rule.assertions
            for context in rule.context.split("|")
        }
        for book in map(rule_book, (old, new))
    )

    def followed(expression: str) -> str:
        return re.sub(r"(?<=:)[\w.-]+", lambda name: names.get(name[0], name[0]), expression)

    before = {each if each in after else (*each[:2], followed(each[2]), followed(each[3])) for each in before}
    eased = _eased(old, new) & {rule for rule, severity, *_ in before if severity == "error"}
    for rule, severity in sorted({each[:2] for each in after - before}):
        if severity == "error" and rule in eased:
            yield Change(rule, False, say("change-rule-eased"))
        else:
            yield Change(rule, severity == "error", say("change-rule-added", severity=say(severity)))
    for rule in sorted({each[0] for each in before - after} - {each[0] for each in after - before}):
        yield Change(rule, False, say("change-rule-removed"))
