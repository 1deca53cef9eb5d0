"""Whether a value belongs at the top of a job, where it reaches next year's files too, or under its source."""

from collections.abc import Iterator

from mulu.conversion.job_inputs import LABEL_FIELDS
from mulu.options import Kind
from mulu.schema.core import vocabulary
from mulu.schema.registry import Registry
from mulu.settings import Settings, Slot
from mulu.settings.declared import KEYS

_OF_THE_ARCHIVE = (*LABEL_FIELDS, "fonds", "organisation-code")
_RECODED_ALIKE = ("fonds", "inventory", "department", "retention", "security")
_OF_ONE_DELIVERY = ("as", "encoding", "fill", "with", "fill-down", "date-form")


def flag_slots(flags: Settings) -> Iterator[tuple[Slot, str]]:
    """Each value of some settings, with its slot at the top. The choice of a sheet is no value."""
    for key, declared in KEYS.items():
        held = getattr(flags, declared.name)
        if declared.kind is Kind.RECODINGS:
            yield from (
                (Slot(None, key, name, old), str(new)) for name, pairs in held.items() for old, new in pairs.items()
            )
        elif declared.kind is Kind.PAIRS:
            yield from ((Slot(None, key, name), str(text)) for name, text in held.items())
        elif declared.kind in (Kind.TEXTS, Kind.PATHS):
            yield from ((Slot(None, key, str(each)), "true") for each in held)
        elif held and key not in ("sheet", "all-sheets"):
            yield Slot(None, key), str(held)


def is_habit(slot: Slot, registry: Registry) -> bool:
    """A fonds number or a header's meaning is one. A year, an opening, or a column's position is not."""
    match slot.key:
        case "column":
            return not slot.name.startswith("#")
        case "set":
            return _concept(slot.name, registry) in _OF_THE_ARCHIVE
        case "map":
            # Programs number periods and levels both ways, so a digit is explained for each source.
            concept = _concept(slot.name, registry)
            return concept in _RECODED_ALIKE and not (concept in ("retention", "security") and slot.old.isdigit())
        case "derive":
            return _concept(slot.name, registry) == "reference"
        case _:
            return slot.key not in _OF_ONE_DELIVERY


def _concept(name: str, registry: Registry) -> str | None:
    fields = (field for table in registry.tables.values() for field in table.fields)
    named = (field.concept for field in fields if name.upper() in (field.code, field.label.zh))
    return vocabulary().parts.get(name.upper()) or next(named, None)
