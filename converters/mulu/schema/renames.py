"""Tells which table and field of a new version stands for which of the old, whatever they are called now."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

from mulu.schema.model import Field, Table

_T = TypeVar("_T")


def _paired(gone: Mapping[str, _T], come: Mapping[str, _T], *signs: Callable[[_T], Hashable]) -> dict[str, str]:
    """Old names with their new ones: of the only thing that went and the only one that came with the same sign."""
    pairs: dict[str, str] = {}
    for sign in signs:
        old = {name: sign(each) for name, each in gone.items() if name not in pairs}
        new = {name: sign(each) for name, each in come.items() if name not in pairs.values()}
        for name, value in old.items():
            alike = [other for other in new if new[other] == value]
            if value and len(alike) == 1 and list(old.values()).count(value) == 1:
                pairs[name] = alike[0]
    return pairs


def successors(old: Sequence[Table], new: Sequence[Table]) -> dict[str, Table]:
    """By an old table's root, the new table: the one of that name, or else of its Chinese name or its kind."""
    before, after = ({table.root: table for table in tables} for tables in (old, new))
    gone = {name: table for name, table in before.items() if name not in after}
    come = {name: table for name, table in after.items() if name not in before}
    renamed = _paired(gone, come, lambda table: table.label.zh, lambda table: table.kinds)
    return {name: after[renamed.get(name, name)] for name in before if renamed.get(name, name) in after}


def renamed_fields(old: Table, new: Table) -> dict[str, str]:
    """Such as {"TM": "BT"}: a field that went and one that came have the same concept, or the same Chinese name."""
    gone = {code: field for code, field in old.by_code.items() if code not in new.by_code}
    come = {code: field for code, field in new.by_code.items() if code not in old.by_code}
    return _paired(gone, come, lambda field: field.concept, lambda field: field.label.zh)


def with_codes(table: Table, renamed: Mapping[str, str]) -> Table:
    """The table as it would be if only its fields' codes had changed."""

    def codes(old: Sequence[str]) -> tuple[str, ...]:
        return tuple(renamed.get(code, code) for code in old)

    def field(old: Field) -> Field:
        return replace(old, code=renamed.get(old.code, old.code), choice=codes(old.choice))

    return replace(
        table,
        fields=tuple(map(field, table.fields)),
        keys=tuple(replace(key, codes=codes(key.codes), blank=codes(key.blank)) for key in table.keys),
        reference={name: " ".join(codes(value.split(" "))) for name, value in table.reference.items()},
    )
