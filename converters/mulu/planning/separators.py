"""Looks for characters that part a column's lists, where they might as well belong to a name."""

import re
from collections.abc import Collection, Iterator

from mulu.planning.proposals import Separator
from mulu.planning.sample import Sample
from mulu.schema.core import vocabulary
from mulu.values.lists import entries

_CANDIDATES = "、，/|"
_PERSON = re.compile("[一-鿿]{2,3}")


def _reads_as_list(concept: str, pieces: list[str], alone: Collection[str]) -> bool:
    """Each piece stands alone in another record, or is a whole name by its ending; or all are people's names."""
    endings = vocabulary().body_endings

    def is_whole(piece: str) -> bool:
        return piece in alone or (len(piece) > 2 and piece.removesuffix("等").endswith((*endings, "号")))

    people = concept in ("creators", "persons", "names") and all(map(_PERSON.fullmatch, pieces))
    return people or all(map(is_whole, pieces))


def find_separators(sample: Sample) -> Iterator[Separator]:
    for concept, header in sample.headers.items():
        if concept not in vocabulary().concepts or not vocabulary().concepts[concept].is_list:
            continue
        values = sample.values(concept)
        alone = set(values)
        # Whoever parts some lists with the usual separator means something else by any other.
        usual = any(len(entries(value, ";")) > 1 for value in alone)
        for character in _CANDIDATES:
            parted = {value: pieces for value in dict.fromkeys(values) if len(pieces := entries(value, character)) > 1}
            if parted:
                doubtful = [value for value, pieces in parted.items() if not _reads_as_list(concept, pieces, alone)]
                count = sum(value in parted for value in values)
                yield Separator(header, character, count, next(iter(doubtful or parted)), not (usual or doubtful))
