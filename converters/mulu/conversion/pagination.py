"""Counts an item's first page from the page counts of the items before it in its volume."""

from collections.abc import Sequence
from string import digits
from typing import NamedTuple

from mulu.intake.batch import Batch
from mulu.links.placing import whereabouts
from mulu.schema.model import Table
from mulu.schema.references import values_of


class Reached(NamedTuple):
    """After an item: its volume, how many items that has had, and the next page. That is 0 once it cannot be told."""

    volume: str = ""
    items: int = 0
    page: int = 0


def first_pages(
    table: Table, batch: Batch, counts: Sequence[str], pattern: str | None, reached: Reached
) -> tuple[list[str], Reached]:
    """An item gets none after one with no count, or once the items' numbers show that one is out of place."""
    numbers, codes = (values_of(table, batch.columns, each) or [""] * len(batch) for each in ("item", "reference"))
    places, pages = whereabouts(table, batch.columns, pattern), []
    for place, code, number, count in zip(places, codes, numbers, counts, strict=True):
        volume, items, page = reached if place.key == reached.volume else (place.key, 0, int(bool(place.key)))
        number, count = number.strip(), count.strip().removesuffix("页")
        number = number or code[len(code.rstrip(digits)) :]
        page *= not number or number.lstrip("0") == str(items + 1)
        pages.append(str(page or ""))
        known = page and count.isascii() and count.isdigit() and 0 < len(count.lstrip("0")) < 7
        reached = Reached(volume, items + 1, page + int(count) if known else 0)
    return pages, reached
