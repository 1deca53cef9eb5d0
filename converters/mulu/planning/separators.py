"""Looks for characters that part a column's lists, where they might as well belong to a name."""

import re
from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass, field

from mulu.intake.source import Source
from mulu.planning.proposals import Separator
from mulu.planning.survey import headers_of, records_of
from mulu.schema.core import vocabulary
from mulu.values.lists import entries

_CANDIDATES = "、，/|"
_PERSON = re.compile("[一-鿿]{2,3}")
_MOST_KEPT = 20_000


def _reads_as_list(concept: str, pieces: list[str], alone: Collection[str]) -> bool:
    """Each piece stands alone in another record, or is a whole name by its ending; or all are people's names."""
    endings = vocabulary().body_endings

    def is_whole(piece: str) -> bool:
        return piece in alone or (len(piece) > 2 and piece.removesuffix("等").endswith((*endings, "号")))

    people = concept in ("creators", "persons", "names") and all(map(_PERSON.fullmatch, pieces))
    return people or all(map(is_whole, pieces))


@dataclass
class _Column:
    """What a column's values have shown so far."""

    concept: str
    alone: set[str] = field(default_factory=set)
    usual: bool = False
    """Whether some list is parted by `;`. Whoever does that means something else by any other character."""
    counts: Counter[str] = field(default_factory=Counter)
    examples: dict[str, str] = field(default_factory=dict)
    doubtful: dict[tuple[str, str], None] = field(default_factory=dict)
    """Each character with a value that does not read as a list, unless its pieces turn up alone later."""

    def add(self, value: str) -> None:
        if len(self.alone) < _MOST_KEPT:
            self.alone.add(value)
        self.usual = self.usual or (";" in value and len(entries(value, ";")) > 1)
        for character in _CANDIDATES:
            if character in value and len(pieces := entries(value, character)) > 1:
                self.counts[character] += 1
                self.examples.setdefault(character, value)
                if not _reads_as_list(self.concept, pieces, self.alone):
                    self.usual = self.usual or len(self.doubtful) >= _MOST_KEPT
                    self.doubtful |= {} if len(self.doubtful) >= _MOST_KEPT else {(character, value): None}

    def separators(self, header: str) -> Iterator[Separator]:
        for character in filter(self.counts.__contains__, _CANDIDATES):
            values = (value for own, value in self.doubtful if own == character)
            doubt = next(
                (each for each in values if not _reads_as_list(self.concept, entries(each, character), self.alone)), ""
            )
            example = doubt or self.examples[character]
            yield Separator(header, character, self.counts[character], example, not (self.usual or doubt))


def find_separators(source: Source) -> tuple[Separator, ...]:
    """For each column of lists, each character that some value may be parted by. Every record is looked at."""
    known, headers = vocabulary().concepts, headers_of(source)
    columns = [_Column(concept) for concept in headers if concept in known and known[concept].is_list]
    for record in records_of(source) if columns else ():
        for column in columns:
            if value := record.get(column.concept):
                column.add(value)
    return tuple(each for column in columns for each in column.separators(headers[column.concept]))
