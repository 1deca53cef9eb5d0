"""Makes columns that were read as concepts regular: their spellings, and what one column says of another."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cache
from string import digits

from mulu.findings import Remark, found
from mulu.schema.common import REFERENCE, VOLUME_REFERENCE, common_table
from mulu.schema.core import vocabulary
from mulu.schema.model import Field, Table, ValueType
from mulu.schema.references import read_reference, unpadded
from mulu.values import dates
from mulu.values.repairs import repair

_STEPS = {"date": {"digits": "8"}, "year": {"kind": "number", "find": "^([0-9]{4}) *年度?$", "put": r"\1"}}


@dataclass
class Concepts:
    """Some columns of a batch, by concept, and the account of what was done to them."""

    columns: dict[str, Sequence[str]]
    size: int
    findings: list[Remark] = field(default_factory=list)
    _copies: dict[str, list[str]] = field(default_factory=dict)

    def get(self, concept: str, index: int) -> str:
        return self.columns[concept][index].strip() if concept in self.columns else ""

    def filled(self, concept: str) -> Iterator[tuple[int, str]]:
        return ((index, text) for index, value in enumerate(self.columns.get(concept, ())) if (text := value.strip()))

    def put(self, concept: str, index: int, value: str) -> None:
        """Into a copy, since the ledger and the rejects file need the columns as they came."""
        if concept not in self._copies:
            self.columns[concept] = self._copies[concept] = list(self.columns.get(concept, [""] * self.size))
        self._copies[concept][index] = value

    def derive(self, concept: str, index: int, value: str, origin: str) -> None:
        self.put(concept, index, value)
        self.findings.append(found("fill.derived", record=index, field=concept, value=value, detail=origin))

    def respell(self, concept: str, mend: Callable[[str], tuple[str, str] | None], target: str) -> None:
        """`mend` gives a value's new spelling and the kind of repair, if it has one."""
        values = self.columns[concept]
        mended = {value: result for value in set(values) if value and (result := mend(value))}
        if not mended:
            return
        for index, value in enumerate(values):
            if value in mended:
                new, kind = mended[value]
                self.put(concept, index, new)
                self.findings.append(found(f"repair.{kind}", record=index, field=concept, value=value, detail=new))
                self.findings[-1].fix = new
                if kind == "pages":
                    lost = found("loss.approximated", record=index, field=concept, value=value, target=target)
                    self.findings.append(lost)


@cache
def _repairable(table: Table) -> list[Field]:
    known = vocabulary().concepts | vocabulary().columns
    periods = tuple({meaning: word for word, meaning in reversed(vocabulary().meanings["retention"].items())}.values())
    steps = _STEPS | {"word": {"words": " ".join(periods)}}
    return [
        replace(each, type=ValueType(repairs=tuple({"kind": kind, **steps.get(kind, {})} for kind in kinds)))
        for each in table.fields
        if (kinds := known[each.code].repairs)
    ]


def repair_spellings(concepts: Concepts, kind: str, target: Table) -> None:
    """Such columns have no form to fail, so each that core declares a repair for is looked at."""
    table = common_table(kind)
    for each in _repairable(table):
        if any(concepts.columns.get(each.code, ())):

            def mend(value: str, column: Field = each) -> tuple[str, str] | None:
                plain = value.isascii() and value.isdigit()
                return None if plain else repair(table, column, value)

            concepts.respell(each.code, mend, target.name)


def split_ranges(concepts: Concepts, names: Mapping[str, str]) -> None:
    of_years = names.get("date-range", "").endswith(vocabulary().concepts["year"].label.zh)
    for index, text in list(concepts.filled("date-range")):
        # Under 起止年度, 2001-02 is as likely two years as a month.
        read = None if of_years and re.fullmatch(r"[0-9]{4}\D[0-9]{2}", text) else dates.read_range(text)
        ends = dict(zip(("start-date", "end-date"), read or (), strict=False))
        unknown = {concept: date for concept, date in ends.items() if not concepts.get(concept, index)}
        for concept, date in unknown.items():
            concepts.derive(concept, index, date, names["date-range"])
        if len(unknown) == 2:
            concepts.put("date-range", index, "")
        elif not ends:
            concepts.findings.append(found("date.range", record=index, field="date-range", value=text))


def count_pages(concepts: Concepts, names: Mapping[str, str]) -> None:
    """From an item's first and last page."""
    for index, last in concepts.filled("last-page"):
        first = concepts.get("page", index)
        numbers = all(each.isascii() and each.isdigit() and len(each) < 10 for each in (first, last))
        if numbers and int(first) <= int(last) and not concepts.get("page-count", index):
            concepts.derive("page-count", index, str(int(last) - int(first) + 1), names["last-page"])


def place_in_volumes(concepts: Concepts, names: Mapping[str, str], pattern: str | None, target: Table) -> None:
    """An item with no 档号 of its own stands where its volume's says."""
    read = cache(lambda code: read_reference(common_table("volume"), code, pattern=pattern))
    for index, code in list(concepts.filled(VOLUME_REFERENCE)):
        if concepts.get(REFERENCE, index) or not (reading := read(code)):
            continue
        parts = {concept: text for concept, text in reading.parts.items() if concept in vocabulary().concepts}
        for concept, text in parts.items():
            if not (own := concepts.get(concept, index)):
                concepts.derive(concept, index, text, names[VOLUME_REFERENCE])
            elif unpadded(own) != unpadded(text):
                concepts.findings.append(
                    found("map.conflict", record=index, field=concept, value=own, detail=code, target=target.name)
                )
        if parts == reading.parts:
            concepts.put(VOLUME_REFERENCE, index, "")


def doubt_pages(concepts: Concepts, target: Table, pattern: str | None) -> None:
    """A 档号's last part is taken for the page, but is none if it moves on by one past an item of several pages."""
    last = None
    for index, code in concepts.filled(REFERENCE):
        head = code.rstrip(digits)
        number, count = code[len(head) :], concepts.get("page-count", index)
        is_item = concepts.get("item", index).lstrip("0") == number.lstrip("0")
        if concepts.get("page", index) or is_item or not 0 < len(number) < 10:
            continue
        if last == (head, int(number) - 1):
            reading = read_reference(common_table("item1"), code, target=target, pattern=pattern)
            if reading and reading.is_sure and (reading.origin != "pattern" or "page" in reading.parts):
                concepts.findings.append(found("map.page", record=index, field=REFERENCE, value=code))
        # Two pages may be one leaf.
        last = (head, int(number)) if re.fullmatch("[0-9]{1,9}", count) and int(count) > 2 else None
