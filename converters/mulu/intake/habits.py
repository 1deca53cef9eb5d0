"""Watches a whole sheet for habits that one answer settles: values on a group's first row only, and unusual dates."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from mulu.intake.headings import OF_A_VOLUME
from mulu.values.date_forms import forms_of
from mulu.values.dates import read_date

DATES = ("date", "start-date", "end-date", "residence-date")
_SELDOM_CHANGED = frozenset({"fonds", "fonds-name", "inventory"})
"""These may stand on the first of several groups only."""
_OF_A_GROUP = _SELDOM_CHANGED | OF_A_VOLUME | {"year", "retention", "department", "box", "group"}


@dataclass(frozen=True)
class Habits:
    fill_down: tuple[str, ...] = ()
    """The columns whose values stand on each group's first row only."""
    date_forms: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """For each column of dates that mulu cannot read unaided, the forms that fit it."""


class GroupWatch:
    """A group starts where the volume changes, or where the numbers of the items start again."""

    def __init__(self, concepts: Sequence[str], lists_volumes: bool) -> None:
        self._volumes = [] if lists_volumes else [each for each in concepts if each in OF_A_VOLUME]
        numbers = ("volume",) if lists_volumes else ("item", "photo", "page")
        self._number = next((each for each in numbers if each in concepts), None)
        self._suspects = {each for each in concepts if each in _OF_A_GROUP and each != self._number}
        self._has_blanks: set[str] = set()
        self._last: dict[str, str] = {}
        self._is_first = True

    def see(self, columns: Mapping[str, Sequence[str]], count: int) -> None:
        """`columns` are a batch's, by concept."""
        for index in range(count):
            if not self._suspects:
                return
            starts = self._starts_group({each: columns[each][index].strip() for each in self._watched})
            for concept in list(self._suspects):
                filled = bool(columns[concept][index].strip())
                may_be_blank = concept in _SELDOM_CHANGED and not self._is_first
                if filled != starts and (filled or not may_be_blank):
                    self._suspects.remove(concept)
                elif not filled:
                    self._has_blanks.add(concept)
            self._is_first = False

    @property
    def _watched(self) -> list[str]:
        return [*self._volumes, *filter(None, [self._number])]

    def _starts_group(self, values: Mapping[str, str]) -> bool:
        starts = self._is_first
        for concept, value in values.items():
            last = self._last.get(concept, "")
            if concept == self._number:
                starts |= value.isdecimal() and last.isdecimal() and int(value[:9]) < int(last[:9])
            else:
                starts |= value not in ("", last)
            self._last[concept] = value or last
        return starts

    @property
    def first_row_only(self) -> set[str]:
        return self._suspects & self._has_blanks


class DateWatch:
    """Finds the forms that fit all of a column's unusual dates."""

    def __init__(self) -> None:
        self._forms: tuple[str, ...] | None = None
        self._unread = self._hopeless = 0

    def see(self, values: Sequence[str]) -> None:
        for value, count in Counter(values).items():
            if not value.strip() or (len(value) == 8 and value.isdigit()):
                continue
            forms, unread = forms_of(value), is_unread(value)
            if forms and (unread or not value.isdigit()):
                self._forms = forms if self._forms is None else tuple(each for each in self._forms if each in forms)
            if unread:
                self._unread += count
                self._hopeless += 0 if forms else count

    @property
    def forms(self) -> tuple[str, ...]:
        return (self._forms or ()) if self._unread > 2 * self._hopeless else ()


def is_unread(date: str) -> bool:
    """Six digits such as 150612 would pass for a month of the year 1506."""
    read = read_date(date.strip())
    return read is None or read[0] < 1800
