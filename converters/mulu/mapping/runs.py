"""Writes a batch for the stylesheets so that neighbours state their common place once. See runs-to-core.xsl."""

from collections.abc import Mapping, Sequence

from mulu.intake.markup import as_records
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import Columns

_OWN_NUMBERS = ("page", "item", "photo", "box")


def place_codes(table: Table) -> list[str] | None:
    """The fields that neighbours share. None, if the table has no 档号 to tell neighbours by."""
    if table.is_core or "field" not in table.reference:
        return None
    shared = set(vocabulary().parts.values()).difference(_OWN_NUMBERS)
    return [field.code for field in table.fields if field.concept in shared]


def as_runs(table: Table, columns: Columns, shared: Sequence[str], enclosed: Mapping[int, str]) -> list[str]:
    codes = columns[table.reference["field"]]
    # A box may take the place of a volume.
    boxed = [map(bool, columns[code]) for code in table.codes_of("box")]
    stems = [code.rstrip("0123456789") for code in codes]
    places = list(zip(stems, map(len, codes), *boxed, *(columns[code] for code in shared), strict=True))
    continues = [
        index > 0 and place == places[index - 1] and stems[index] != codes[index] for index, place in enumerate(places)
    ]
    for index in enclosed:
        # What is enclosed may belong to the place.
        continues[index : index + 2] = [False] * len(continues[index : index + 2])
    brief = {
        code: ["" if repeated else value for value, repeated in zip(columns[code], continues, strict=True)]
        for code in shared
        if any(columns[code])
    }
    return [
        record.replace("<record>", '<record continues="">', 1) if repeated else record
        for record, repeated in zip(as_records({**columns, **brief}, enclosed=enclosed), continues, strict=True)
    ]
