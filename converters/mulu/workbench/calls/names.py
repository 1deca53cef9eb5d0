"""The names that a page offers to choose from: what a column may hold, and what a part of a 档号 may be."""

from typing import NamedTuple

from mulu.intake.columns import is_serial
from mulu.messages import Text
from mulu.planning.patterns import OTHER
from mulu.planning.proposals import Column
from mulu.schema.core import vocabulary
from mulu.schema.forms import PLACEHOLDER, part_names
from mulu.schema.model import Table

__all__ = [
    "OTHER",
    "PLACEHOLDER",
    "Meaning",
    "is_serial",
    "meaning_label",
    "meaning_of",
    "meanings",
    "part_named",
    "parts",
]


class Meaning(NamedTuple):
    """`name` is what a job says of the column, and `field` is where the target has it, if it does."""

    name: str
    label: Text
    field: str | None


def meanings(own: Table | None, target: Table | None) -> list[Meaning]:
    """For a source that is the province's table `own`, or none. The target's fields come first, in its words."""
    wanted: dict[str, Meaning] = {}
    for each in target.layout() if target else ():
        if each.concept:
            wanted.setdefault(each.concept, Meaning(each.concept, each.label, each.code))
    concepts = vocabulary().concepts | vocabulary().columns
    known = wanted | {name: Meaning(name, each.label, None) for name, each in concepts.items() if name not in wanted}
    if own is None:
        return list(known.values())
    going = {concept: meaning.field for concept, meaning in wanted.items()}
    fields = [Meaning(each.code, each.label, going.get(each.concept or "")) for each in own.fields]
    return fields + [meaning for concept, meaning in known.items() if not own.codes_of(concept)]


def meaning_of(column: Column, own: Table | None) -> str | None:
    """The name, among `meanings`, of what a column was taken for."""
    fields = own.fields if own else ()
    named = (each.code for each in fields if column.header in (each.code, each.label.zh))
    alike = (each.code for each in fields if each.concept and each.concept == column.concept)
    return next(named, None) or next(alike, column.concept)


def meaning_label(name: str) -> Text | str:
    concept = (vocabulary().concepts | vocabulary().columns).get(name)
    return concept.label if concept else name


def parts() -> dict[str, Text]:
    """Each part of a 档号, by the name that a pattern gives it."""
    return {each.part_names[0]: each.label for each in vocabulary().concepts.values() if each.part_names}


def part_named(name: str) -> str | None:
    """Its key in `parts`, whichever of its names a pattern has."""
    concept = vocabulary().concepts.get(part_names().get(name, ""))
    return next(iter(concept.part_names), None) if concept else None
