"""Gives each cell the value that it stands for: an export's text made plain, a ditto resolved, a blank filled down."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache

from mulu.findings import Remark, found
from mulu.messages import say
from mulu.schema.core import MARKS, vocabulary
from mulu.schema.marks import is_closing
from mulu.values import exports
from mulu.values.date_forms import in_form

Above = tuple[str, int]
"""A column's value in the record above, and the row that it was written in."""
NOTHING_ABOVE: Above = "", 0

_ACCESS_MARKS = MARKS[1:]
_QUOTES = ('"', "”", "“", "＂", "''")
_PATHS = ("full-text", "electronic-id")


@dataclass(frozen=True)
class ColumnRules:
    """How one column is completed."""

    concept: str | None = None
    repairs: bool = True
    fills_down: bool = False
    date_form: str | None = None
    by_hand: bool = True
    """Whether a lone quotation mark is a ditto. In a standard's own table it is one only where a mark depends on it."""

    def complete(
        self, values: Sequence[str], lines: Sequence[int], above: Above, unknown: Collection[int | None] = ()
    ) -> "Completed":
        """["甲", "同上"] gives ["甲", "甲"], with a finding on the second.

        `lines` are the records' rows, and `unknown` the indexes of the cells that could not be read.
        """
        column = Completed(values, [], above)
        if not values:
            return column
        if self.repairs:
            self._make_plain(column)
        if self.date_form:
            dates = {value: date for value in set(column.values) if (date := in_form(self.date_form, value))}
            column.respell({value: (date, "repair.date") for value, date in dates.items()})
        self._repeat(column, lines, unknown)
        return column

    def _make_plain(self, column: "Completed") -> None:
        distinct = set(column.values)
        changes = dict.fromkeys(distinct & exports.NULLS, ("", "cell.null"))
        if self.concept not in _PATHS and exports.SIGNS.search("".join(distinct)):
            mended = {value: exports.made_plain(value) for value in distinct - changes.keys()}
            changes |= {value: (each[0], f"repair.{each[1]}") for value, each in mended.items() if each}
        column.respell(changes)

    def _repeat(self, column: "Completed", lines: Sequence[int], unknown: Collection[int | None]) -> None:
        dittos = set(filter(is_ditto, set(column.values))) if _ditto_signs().search("".join(column.values)) else set()
        if not dittos and not self.fills_down:
            column.above = column.values[-1], lines[-1]
            return
        unknown = {*unknown, *(each.record for each in column.findings if each.rule == "cell.null")}
        values, (value, row) = list(column.values), column.above
        for index, own in enumerate(values):
            if own in dittos and not self._means_ditto(own, value):
                value, row = own, lines[index]
            elif own in dittos and value.strip():
                values[index] = value
                column.findings.append(found("fill.ditto", record=index, value=own, detail=value, line=row))
            elif own in dittos:
                values[index] = ""
                column.findings.append(replace(found("cell.ditto", record=index, value=own), reason=say("no-ditto")))
            elif own.strip() or index in unknown or not self.fills_down:
                value, row = own, lines[index]
            elif value.strip() and self._may_fill(value):
                values[index] = value
                column.findings.append(found("fill.down", record=index, value=value, line=row))
            elif value.strip():
                column.findings.append(found("cell.unfilled", record=index, value="", above=value, line=row))
        column.values, column.above = values, (value, row)

    def _means_ditto(self, own: str, above: str) -> bool:
        return self.by_hand or own.strip() not in _QUOTES or self.concept in (*MARKS, None) or is_closing(above)

    def _may_fill(self, value: str) -> bool:
        """Of access marks, only one that is known to close: --map may yet say that another opens."""
        meaning = vocabulary().meanings["access"].get(value.strip())
        return self.concept not in _ACCESS_MARKS or (meaning is not None and meaning.name == "closed")


@dataclass
class Completed:
    """One column of a batch. Its findings have no field yet. `above` is for the batch that follows."""

    values: Sequence[str]
    findings: list[Remark]
    above: Above

    def respell(self, changes: Mapping[str, tuple[str, str]]) -> None:
        """`changes` has, by value, the new value and the rule that reports it."""
        if not changes:
            return
        values = list(self.values)
        for index, value in enumerate(values):
            if value in changes:
                values[index], rule = changes[value]
                self.findings.append(found(rule, record=index, value=value, detail=values[index]))
                self.findings[-1].fix = None if rule == "cell.null" else values[index]
        self.values = values


def is_ditto(value: str) -> bool:
    return value.strip().strip("()（）。") in vocabulary().dittos or value.strip() in _QUOTES


@cache
def _ditto_signs() -> re.Pattern[str]:
    """Spares most columns a look at each value."""
    return re.compile("|".join(map(re.escape, (*vocabulary().dittos, *_QUOTES))))
