"""Takes apart the string that m:rows in xslt/lib/from-core.xsl makes of a batch."""

from collections import defaultdict
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

Note = tuple[str, str, str, str]
"""A finding as a stylesheet gives it: rule, field, value and detail."""
Result = tuple[dict[str, str], tuple[Note, ...]]
"""One record's fields and notes."""


class Separators(NamedTuple):
    records: str
    thirds: str
    """Between a record's codes, its values and its notes."""
    pieces: str

    @classmethod
    def unused_in(cls, text: str) -> "Separators":
        return cls(*islice((each for each in map(chr, range(0xE000, 0xFFFD)) if each not in text), 3))


class Rows(NamedTuple):
    """`codes` are the fields that the stylesheet takes the table to have. A column that stayed empty is left out."""

    codes: set[str]
    columns: dict[str, list[str]]
    notes: list[tuple[Note, ...]]

    def cut(self, count: int) -> tuple["Rows", "Rows"]:
        """All but the last so many, and those."""
        at = len(self.notes) - count
        first, last = (
            Rows(
                self.codes,
                {code: part for code, whole in self.columns.items() if any(part := whole[cut])},
                self.notes[cut],
            )
            for cut in (slice(at), slice(at, None))
        )
        return first, last

    def results(self) -> list[Result]:
        return [
            ({code: values[index] for code, values in self.columns.items() if values[index]}, notes)
            for index, notes in enumerate(self.notes)
        ]


def parsed(text: str, between: Separators) -> Rows:
    fields, *rows = text.split(between.records)
    notes: list[tuple[Note, ...]] = []
    # Most records have the same few fields, so they are gathered by those, and then set down a column at a time.
    alike: dict[str, tuple[list[int], list[list[str]]]] = defaultdict(lambda: ([], []))
    runs: list[tuple[str, str, list[int]]] = []
    shared: tuple[Note, ...] = ()
    for row in rows:
        names, values, findings, *role = row.split(between.thirds)
        own = _notes(findings, between.pieces)
        if role == ["="]:
            runs.append((names, values, []))
            shared = own
            continue
        if role:
            runs[-1][2].append(len(notes))
            own = shared + own
        indexes, records = alike[names]
        indexes.append(len(notes))
        records.append(values.split(between.pieces))
        notes.append(own)
    columns: dict[str, list[str]] = defaultdict(lambda: [""] * len(notes))
    for names, values, indexes in runs:
        for code, value in zip(names.split(between.pieces)[:-1], values.split(between.pieces)[1:], strict=False):
            column = columns[code]
            for index in indexes:
                column[index] = value
    for names, (indexes, records) in alike.items():
        _, *by_field = zip(*records, strict=False)
        for code, cells in zip(names.split(between.pieces)[:-1], by_field, strict=False):
            column = columns[code]
            for index, value in zip(indexes, cells, strict=True):
                column[index] = value
    return Rows(set(fields.split(between.pieces)), dict(columns), notes)


@lru_cache(maxsize=4096)
def _notes(text: str, separator: str) -> tuple[Note, ...]:
    pieces = iter(text.split(separator)[1:])
    return tuple(zip(pieces, pieces, pieces, pieces, strict=True))
