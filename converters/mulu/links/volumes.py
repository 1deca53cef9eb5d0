"""What a volume's items say about it (their number, pages, dates and level), and it about them. Nothing is guessed."""

import re
import unicodedata
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from mulu.access.judge import Judge
from mulu.intake.batch import Batch, Caution
from mulu.intake.columns import plain
from mulu.links.placing import Whereabouts, whereabouts
from mulu.schema import marks
from mulu.schema.common import REFERENCE, common_table
from mulu.schema.core import vocabulary
from mulu.schema.model import Field, Table
from mulu.schema.references import Columns, references, values_of
from mulu.schema.value_types import fits_form
from mulu.values.dates import span

SHELVED = ("retention", "year")
"""What an item has from its volume, if it does not say so itself."""
_PAGES = re.compile(r"第?([0-9]{1,9})(?:(?:[-—–―~]+|至)([0-9]{1,9}))?页?")


class Item(NamedTuple):
    """`secret` is the word that makes it so, wherever in its row that stands."""

    reference: str
    placed: bool
    """Whether it has a 档号, number or page of its own."""
    title: str
    row: int
    serial: int | None
    first_page: int | None
    last_page: int | None
    pages: int | None
    date: str
    level: str
    secret: str


class Fact(NamedTuple):
    """A value for a concept of the volume. `basis` is the message that says how it was found, from `item`."""

    value: str
    basis: str
    item: str = ""


class Volume(NamedTuple):
    items: int | None
    """None if there may be more."""
    facts: dict[str, Fact]
    caution: Caution | None
    doubt: str = ""
    """The message that says why its list of items may not be right."""


class Shelf(NamedTuple):
    """What a volume says about each of its items, by concept."""

    facts: dict[str, Fact]
    caution: Caution | None = None


def items_of(judge: Judge, raw: Batch, repaired: Columns, pattern: str | None) -> list[tuple[Whereabouts, Item]]:
    """Pages are read as they were typed, since the repair of a range keeps only its first page."""
    table = judge.table
    dates, levels, counts, in_parts, numbers, titles, codes = (
        values_of(table, repaired, concept) or column_of(table, raw, concept)
        for concept in ("date", "security", "page-count", "volume-part", "item", "title", REFERENCE)
    )
    pages, last_pages = (
        values_of(table, raw.columns, "page") or column_of(table, raw, "page"),
        column_of(table, raw, "last-page"),
    )
    volumes, own = _volumes_of(table, raw, repaired, pattern), references(table, repaired)
    cautions = judge.cautions(raw)
    items = []
    for index, level in enumerate(levels):
        # Each part of a volume may number its pages anew.
        first, last = (None, None) if in_parts[index].strip("0") else _span(pages[index])
        marked = (each.value for each in cautions.get(index, ()) if marks.speaks_of_secrecy(each.name, each.value))
        items.append(
            Item(
                reference=own[index],
                placed=bool(codes[index] or numbers[index] or pages[index]),
                title=titles[index],
                row=raw.lines[index],
                serial=None if in_parts[index].strip("0") else _number(numbers[index]),
                first_page=first,
                last_page=last or _number(last_pages[index]),
                pages=_number(counts[index]),
                date=dates[index],
                level=level,
                secret=level if marks.is_secret(level) else next(marked, ""),
            )
        )
    return list(zip(volumes, items, strict=True))


def column_of(table: Table, batch: Batch, name: str) -> Sequence[str]:
    """A column that a province's table lacks, and that its file may have all the same."""
    if name in batch.columns:
        return batch.columns[name]
    headers = {heading.name for heading in (vocabulary().concepts | vocabulary().columns)[name].headings}
    held = (values for header, values in batch.extras if plain(header) in headers and header not in batch.left_out)
    return next(held, [""] * len(batch))


def _volumes_of(table: Table, raw: Batch, repaired: Columns, pattern: str | None) -> list[Whereabouts]:
    """By the item's own columns or 档号; else by its volume's 档号, where a column gives that."""
    places, stated = whereabouts(table, repaired, pattern), column_of(table, raw, "volume-reference")
    if not any(stated):
        return places
    return [
        own if (own.fonds and own.inventory and own.number) or not by_code.key else by_code
        for own, by_code in zip(places, by_codes(stated, pattern), strict=True)
    ]


def by_codes(codes: Sequence[str], pattern: str | None) -> list[Whereabouts]:
    """Of volumes that are known by their 档号 alone."""
    table = common_table("volume")
    columns: Columns = dict.fromkeys(table.by_code, ("",) * len(codes)) | {REFERENCE: [code.strip() for code in codes]}
    return whereabouts(table, columns, pattern)


def _span(text: str) -> tuple[int | None, int | None]:
    match = _PAGES.fullmatch("".join(unicodedata.normalize("NFKC", text).split()))
    return (int(match[1]), int(match[2]) if match[2] else None) if match else (None, None)


def _number(text: str) -> int | None:
    first, last = _span(text)
    return first if first and last is None else None


def summed_up(listed: Sequence[Item], whole: bool) -> Volume:
    """Unless they are the `whole` of its items, they can only show that it is secret."""
    secret = [item for item in listed if item.secret]
    worst = max(secret, key=lambda item: _rank(item.secret), default=None)
    caution = worst and Caution("item", worst.reference, worst.secret)
    if not (listed and whole):
        return Volume(None, dict(_level(secret)) if secret else {}, caution, "" if whole else "items-loose")
    items = _distinct(listed)
    facts = dict([*_pages(items), *_dates(items), *_level(items)])
    doubt = "items-repeated" if len(items) < len(listed) else "items-missing" if _has_gap(items) else ""
    return Volume(len(items), facts, caution, doubt)


def _distinct(items: Sequence[Item]) -> list[Item]:
    """Items that say nothing of where they stand cannot be told to be the same."""
    placed = dict.fromkeys(item._replace(row=0) for item in items if item.placed)
    return [*placed, *(item for item in items if not item.placed)]


def _has_gap(items: Sequence[Item]) -> bool:
    numbers = {item.serial for item in items}
    if None not in numbers and numbers != set(range(1, len(numbers) + 1)):
        return True
    spans = sorted((item.first_page, item.last_page or 0) for item in items if item.first_page)
    return len(spans) == len(items) and any(0 < end < start - 1 for (_, end), (start, _) in pairwise(spans))


def _pages(items: Sequence[Item]) -> Iterator[tuple[str, Fact]]:
    starts = [item.first_page for item in items if item.first_page]
    in_sequence = len(starts) == len(items) and starts.count(max(starts)) == 1
    last = max(items, key=lambda item: item.first_page or 0)
    reached = max(*starts, *(item.last_page or 0 for item in items), 0)
    if in_sequence and last.last_page == reached:
        yield "page-count", Fact(str(reached), "from-last-page", last.reference)
    elif all(item.pages for item in items):
        total = sum(item.pages or 0 for item in items)
        # Page numbers that run past the sum show that items are missing.
        if total >= max(reached, (last.first_page or 1) + (last.pages or 0) - 1):
            yield "page-count", Fact(str(total), "from-page-counts")


def _dates(items: Sequence[Item]) -> Iterator[tuple[str, Fact]]:
    """An item without a date might be the first or the last."""
    spans = [each for item in items if (each := span(item.date))]
    if len(spans) < len(items):
        return
    for concept, choose, end, basis in (("start-date", min, 0, "from-earliest"), ("end-date", max, 1, "from-latest")):
        bounds = [each[end] for each in spans]
        at = bounds.index(choose(bounds))
        item, (earliest, latest) = items[at], spans[at]
        spans_others = any(earliest <= bound <= latest and bound != bounds[at] for bound in bounds)
        date = f"[{earliest}]" if item.date.startswith("[") else earliest
        yield concept, Fact(date, "from-vaguest" if spans_others else basis, item.reference)


def _rank(text: str) -> int:
    level = marks.level_of(text)
    return level.rank if level else -1


def _level(items: Sequence[Item]) -> Iterator[tuple[str, Fact]]:
    """The highest. An item with an unreadable level leaves that open, and one with none does not make a volume 公开."""
    highest = max(items, key=lambda item: _rank(item.secret or item.level))
    level = marks.level_of(highest.secret or highest.level)
    if level is None or level.name == marks.NO_LEVEL:
        return
    stated = all(marks.level_of(item.level) == level for item in items)
    if level.secret or (not any(item.secret for item in items) and (level.rank or stated)):
        yield "security", Fact(marks.level_words(level)[0], "from-highest", highest.reference)


def spelled_for(field: Field, value: str) -> str | None:
    """A fact as this field can hold it: a level under its other name, a date without its brackets or its day."""
    spellings = [value]
    if field.concept == "security" and (level := marks.level_of(value)):
        spellings = [word for word, own in field.type.means.items() if own == level.name] or marks.level_words(level)
    elif field.concept in ("start-date", "end-date"):
        spellings += [value.strip("[]"), value.strip("[]")[:6]]
    room = field.length or len(value)
    return next((each for each in spellings if len(each) <= room and fits_form(field.type, each)), None)
