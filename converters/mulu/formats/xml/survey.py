"""Finds where the rows stand in XML of any shape."""

from collections import Counter

from mulu import limits
from mulu.errors import refusal
from mulu.formats.sheet import ReadOptions
from mulu.formats.xml.fields import Leaf, Place, attributes, elements, forget, is_under, leaf
from mulu.formats.xml.stream import Document

_FEWEST_FIELDS = 3
"""Of something that stands once, and is still a record."""
_MARK_CHARACTERS = 40
_MOST_WORDS = 200


class Survey:
    """For each place in a document, how many elements stand there, and how often each of their fields is filled."""

    def __init__(self, document: Document, options: ReadOptions) -> None:
        self.counts = Counter[Place]()
        self.fields: dict[Place, dict[str, int]] = {}
        self.words: dict[tuple[Place, str], set[str]] = {}
        """Each field's first few different values, among those as short as a mark."""
        self._repeated = set[Place]()
        self._is_known = options.is_known
        for place, element in elements(document):
            if field := None if len(element) or len(place) == 1 else leaf(element, options.is_known):
                self._add(place[:-1], field)
            else:
                self.counts[place] += 1
                if (previous := element.getprevious()) is not None and previous.tag == element.tag:
                    self._repeated.add(place)
                for field in attributes(element):
                    self._add(place, field)
            if len(self.counts) > 2 * limits.COLUMNS:
                raise refusal("too-many-columns", row=1, limit=limits.COLUMNS)
            forget(element)

    def _add(self, place: Place, field: Leaf) -> None:
        names = self.fields.setdefault(place, {})
        value = field.value.strip() or "".join(field.unread)
        names[field.name] = names.get(field.name, 0) + bool(value)
        if 0 < len(value) <= _MARK_CHARACTERS:
            words = self.words.setdefault((place, field.name), set())
            if len(words) < _MOST_WORDS:
                words.add(value)
        if len(names) > limits.COLUMNS or len(self.fields) > limits.COLUMNS:
            raise refusal("too-many-columns", row=1, limit=limits.COLUMNS)

    def within(self, top: Place) -> list[Place]:
        return [place for place in self.fields if is_under(place, top)]

    def known(self, place: Place) -> set[str]:
        """The catalogue fields that have a value there."""
        return {name for name, filled in self.fields.get(place, {}).items() if filled and self._is_known(name)}

    def _merit(self, place: Place) -> tuple[int, int]:
        return sum(map(self._is_known, self.fields[place])), sum(self.fields[place].values())

    def tables(self) -> list[list[Place]]:
        """Each kind of record, the fullest first, with all the places where it stands."""
        first = self._fullest()
        tables = [[self._record_around(first)]]
        for place in sorted(self.fields, key=self._merit, reverse=True):
            taken = [row for table in tables for row in table]
            if place == first or any(is_under(row, place) for row in taken):
                continue
            if any(is_under(place, row) for row in taken):
                if self._are_alike(place, first):
                    tables[0].append(place)
            elif self._are_alike(place, first):
                tables[0].append(self._record_around(place, like=tables[0][0][-1]))
            elif self._holds_records(place, first):
                tables.append([place])
        return tables

    def _holds_records(self, place: Place, first: Place) -> bool:
        """A heading stands once, and says little but what all records share."""
        known = self.known(place)
        if self.counts[place] > 1:
            return len(known) > 1
        varying = [name for name in known if len(self.words.get((first, name), ())) > 1]
        return len(known) >= _FEWEST_FIELDS and (len(varying) > 1 or 2 * len(known) >= len(self.known(first)))

    def _fullest(self) -> Place:
        """A volume may say more of itself than of each item in it. The items are the rows all the same."""
        best = max(self.fields, key=self._merit)
        fewest = max(_FEWEST_FIELDS + 1, len(self.known(best)) / 2)
        inner = [
            place
            for place in self.within(best)
            if self.counts[place] > self.counts[best] and place[-1] != best[-1] and len(self.known(place)) >= fewest
        ]
        return max(inner, key=self._merit, default=best)

    def _are_alike(self, place: Place, first: Place) -> bool:
        if place[-1] == first[-1] and self.fields[place].keys() & self.fields[first].keys():
            return True
        own, wanted = self.known(place), self.known(first)
        return len(own & wanted) >= max(_FEWEST_FIELDS, 0.7 * max(len(own), len(wanted)))

    def _record_around(self, place: Place, like: str | None = None) -> Place:
        """Fields may come in groups, one of each to a record; the record is then the element around them."""
        if like in place:
            return place[: len(place) - place[::-1].index(like)]
        while len(place) > 2 and self.counts[place[:-1]] == self.counts[place] and place not in self._repeated:
            beside = set(self.within(place[:-1])) - set(self.within(place))
            if self.counts[place] == 1 and not any(self._merit(each)[0] for each in beside):
                break
            if any(each != place[:-1] and self._are_alike(each, place) for each in beside):
                break
            place = place[:-1]
        return place
