"""Reads any flat XML of rows and fields: fields as elements, as attributes, or as <field name="...">."""

import re
from collections.abc import Callable, Iterator

from lxml import etree

from mulu import limits
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.formats.sheet import Chunk, Column, ReadOptions, Row, Sheet, blocks
from mulu.formats.xml.fields import Place, attributes, elements, forget, is_under, leaf, local
from mulu.formats.xml.stream import Document
from mulu.formats.xml.survey import Survey
from mulu.schema.marks import header_about_access, is_closing

_NIL = "{http://www.w3.org/2001/XMLSchema-instance}nil"
Faults = list[tuple[int | None, Remark]]


def flat_sheets(reopen: Callable[[], Document], encoding: str, options: ReadOptions) -> list[Sheet]:
    survey = Survey(reopen(), options)
    if not survey.fields:
        raise refusal("xml-no-rows")
    kinds = survey.tables()
    sheets = []
    for places in kinds:
        rows = _Rows(reopen, survey, places, options)
        name = "/".join(places[0][1:]) if len(kinds) > 1 else None
        sheets.append(Sheet("xml", encoding, rows.chunks, name, columns=list(map(Column, rows.names))))
    read = {place for places in kinds for top in places for place in survey.within(top)}
    for place, fields in survey.fields.items():
        if place not in read and any(fields.values()):
            outside = found("xml.outside", place="/".join(place), names=list(fields)[:8], rows="/".join(kinds[0][0]))
            outside.severity = "warning" if any(map(options.is_known, fields)) else outside.severity
            sheets[0].findings.append(outside)
    return sheets


class _Rows:
    """One kind of record. What the elements around a record say about its access goes with it, in further columns."""

    def __init__(
        self, reopen: Callable[[], Document], survey: Survey, places: list[Place], options: ReadOptions
    ) -> None:
        self._reopen, self._options = reopen, options
        self._total = sum(survey.counts[place] for place in places)
        own = [name for top in places for place in survey.within(top) for name in survey.fields[place]]
        self._columns = {name: index for index, name in enumerate(dict.fromkeys(own))}
        self._groups = _group_names(places)
        self._holders = {place: _holder(place, places) for place in survey.fields}
        self._inherited = [
            (place, name)
            for (place, name), words in survey.words.items()
            if not any(is_under(place, top) for top in places)
            and survey.counts[place] <= survey.counts[self._holders[place]]
            and (header_about_access(name) or any(map(is_closing, words)))
        ]
        self.names = [*self._columns, *(f"{place[-1]}@{name}" for place, name in self._inherited)]
        self.names += [f"{places[0][0]}/*"] * any(self._groups.values())
        if len(self.names) > limits.COLUMNS:
            raise refusal("too-many-columns", row=1, limit=limits.COLUMNS)

    def chunks(self, sheet: Sheet) -> Iterator[Chunk]:
        return blocks(self._rows(sheet))

    def _rows(self, sheet: Sheet) -> Iterator[Row]:
        # A group may state its level after its records, so each is read ahead.
        ahead = {holder: self._said_by(holder) for holder in {self._holders[place] for place, _ in self._inherited}}
        said = {holder: next(values, {}) for holder, values in ahead.items()}
        in_record: dict[Place, bool] = {}
        seen = 0
        for place, element in elements(self._reopen()):
            if place in self._groups:
                seen += 1
                sheet.progress = seen / max(seen, self._total)
                values, faults = self._read(element)
                for field in self._inherited:
                    holder = self._holders[field[0]]
                    values.append(said[holder].get(field, "") if is_under(place, holder) else "")
                if len(values) < len(self.names):
                    values.append(self._groups[place])
                if any(values) or faults or len(element):
                    yield element.sourceline or 0, values, faults
                element.clear(keep_tail=True)
            if place in ahead:
                said[place] = next(ahead[place], {})
            if (parent := place[:-1]) not in in_record:
                in_record[parent] = any(is_under(parent, top) for top in self._groups)
            if not in_record[parent]:
                forget(element)

    def _said_by(self, holder: Place) -> Iterator[dict[tuple[Place, str], str]]:
        """The inherited values of each element at that place."""
        wanted = {field for field in self._inherited if self._holders[field[0]] == holder}
        said: dict[tuple[Place, str], str] = {}
        for place, element in elements(self._reopen()):
            field = None if len(element) or len(place) == 1 else leaf(element, self._options.is_known)
            for name, value, unread in [field] if field else attributes(element):
                if (key := (place[:-1] if field else place, name)) in wanted:
                    said[key] = ";".join(filter(None, (said.get(key), value.strip(), *unread)))
            if place == holder:
                yield said
                said = {}
            forget(element)

    def _read(self, record: etree._Element) -> tuple[list[str], Faults]:
        values = [""] * len(self._columns)
        faults: Faults = []
        for element in record.iter():
            field = None if len(element) or element is record else leaf(element, self._options.is_known)
            for name, value, unread in [field] if field else attributes(element):
                column = self._columns.get(name)
                if field and element.get(_NIL) in ("true", "1"):
                    faults.append((column, found("cell.null", value="xsi:nil")))
                if unread:
                    faults += [(column, found("cell.unread", value=each)) for each in unread]
                if column is None or not value.strip():
                    continue
                if values[column]:
                    value = f"{values[column]};{value}"
                    faults.append((column, found("xml.repeated", value=value)))
                values[column] = value
            if not field and element is not record and (column := self._columns.get(local(element.tag))) is not None:
                faults += [(column, found("cell.unread", value=each)) for each in self._nested(element)]
            loose = ("" if field else element.text or "") + ("" if element is record else element.tail or "")
            if loose.strip():
                faults.append((None, found("cell.stray", value=loose.strip())))
        return values, faults

    def _nested(self, element: etree._Element) -> list[str]:
        """What stands inside an element that is a plain field in other records."""
        if not self._options.is_known(local(element.tag)):
            return []
        return [
            " ".join(map(str.strip, element.itertext())).strip() or "".join(f"<{local(each.tag)}>" for each in element)
        ]


def _holder(place: Place, rows: list[Place]) -> Place:
    """The nearest element at or above a place that has records in it."""
    while not any(is_under(row, place) for row in rows):
        place = place[:-1]
    return place


def _group_names(places: list[Place]) -> dict[Place, str]:
    """For each place, the names on its way that set it apart from the others, or that close it."""
    unnumbered = [{re.sub("[0-9_-]+$", "", name) for name in place} for place in places]
    common = set.intersection(*unnumbered)
    return {
        place: ";".join(name for name in place if re.sub("[0-9_-]+$", "", name) not in common or is_closing(name))
        for place in places
    }
