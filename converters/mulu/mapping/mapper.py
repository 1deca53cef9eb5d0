"""Maps a batch through the stylesheets."""

import json
import re
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from html import unescape

from lxml import etree

from mulu.checks.departments import initials
from mulu.errors import MuluError
from mulu.formats.text.write import quoted
from mulu.formats.xml.stream import parse
from mulu.intake.batch import Batch
from mulu.intake.markup import as_markup, as_records, as_single_fields
from mulu.mapping import saxon, stand_ins
from mulu.mapping.alone import LoneField
from mulu.mapping.carrying import carried_fields, carry
from mulu.mapping.neighbours import mapped_by_ends, series_in
from mulu.mapping.notes import Mapped
from mulu.mapping.own_words import without_exact
from mulu.mapping.rows import Rows
from mulu.messages import say
from mulu.schema.core import CORE_NAMESPACE, vocabulary
from mulu.schema.model import Table
from mulu.schema.references import pattern_for, values_of

Fill = Mapping[int, Mapping[str, str]]
"""The values supplied for single records, by index."""
_NUMBERED = (None, "reference", "volume", "item", "page")


def _core_records(batch: Batch, numbered: bool) -> list[str]:
    records = ["<record/>" if index in batch.failed_xsd else each for index, each in enumerate(batch.elements)]
    if numbered:
        for index, record in enumerate(map(parse, map(str.encode, records))):
            record.set("id", str(index))
            records[index] = etree.tostring(record, encoding="unicode")
    return records


def _other_givens(batch: Batch, fill: Fill) -> list[Hashable | None]:
    """For each record, what the stylesheets get beside its columns. None where that may bear on its number."""
    givens: list[Hashable | None] = [""] * len(batch)
    for index, values in fill.items():
        givens[index] = tuple(values.items())
    for index, markup in batch.enclosed.items():
        givens[index] = None if re.search("<(?:reference|volume|item|page)", markup) else (givens[index], markup)
    return givens


@dataclass(frozen=True)
class Mapper:
    """`origin` is the table that core records came from. Without `mend`, a record stays as it is in its own table."""

    source: Table
    target: Table
    origin: str | None = None
    absent: frozenset[str] = frozenset()
    set: Mapping[str, str] = field(default_factory=dict)
    map: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    code_pattern: str | None = None
    repair: bool = True
    trace: bool = False
    mend: bool = True

    def run(self, batch: Batch, fill: Fill) -> Mapped:
        if self.target.is_core:
            return self._to_core(batch)
        alone = {code: self._lone_field(batch, code) for code in self._mapped_alone(batch, fill)}
        fill, supplied = self._with_stand_ins(fill)
        while True:
            records = self._in_one_call(batch, fill, alone)
            apart = {code: each for code, each in alone.items() if self._stays_apart(code, each, records)}
            if len(apart) == len(alone):
                break
            alone = apart
        mapped = Mapped(dict.fromkeys(self.target.by_code, ("",) * len(batch)))
        self._add(mapped, stand_ins.restored_rows(records, supplied))
        for each in alone.values():
            each.add_to(mapped, self.target.name)
        if codes := carried_fields(self.source, self.target):
            carry(mapped, batch.columns, codes, self.map, self.trace)
        mapped.findings = without_exact(mapped.findings, self.source, self.target, mapped.columns)
        return mapped

    @property
    def _reading(self) -> saxon.Parameters:
        reading = {"code-pattern": pattern_for(self.source, self.code_pattern), "absent": " ".join(sorted(self.absent))}
        if self.target.is_core:
            return reading
        return {**reading, "target": self.target.name, "target-schema": self.target.profile}

    @property
    def _knows_templates(self) -> bool:
        """Only of the built-in stylesheets is it known what a template looks at, and so what may be mapped once."""
        built_in = self.source.profile.is_built_in and self.target.profile.is_built_in
        return built_in and self.source != self.target and not self.trace

    def _rows(self, sources: list[str], parameters: saxon.Parameters, runs: bool) -> Rows:
        if not sources:
            return Rows(set(), {}, [])
        source = None if self.source.is_core else self.source.profile
        writing = {"table": self.target.root, "map": self.map, "repair": self.repair, **parameters}
        writing |= {"mend": self.mend, "fresh": source is not None}
        reading = {**self._reading, "table": self.source.root, "runs": runs}
        rows = saxon.to_rows(source, self.target.profile, self._document(sources), reading, writing)
        if unknown := sorted(rows.codes - self.target.by_code.keys()):
            reason = say("stylesheet-fields", codes=unknown, table=self.target.name)
            raise MuluError(reason, self.target.profile.xslt / "from-core.xsl")
        return rows

    def _add(self, mapped: Mapped, rows: Rows) -> None:
        mapped.columns |= {code: values for code, values in rows.columns.items() if code in self.target.by_code}
        fonds = values_of(self.target, mapped.columns, "fonds") or [""] * len(rows.notes)
        for index, notes in enumerate(rows.notes):
            if notes:
                mapped.take(index, notes, self.target.name, fonds[index])

    def _is_recoded(self, concept: str | None) -> bool:
        return not self.map.keys().isdisjoint(self.target.codes_of(concept))

    def _lone_field(self, batch: Batch, code: str) -> LoneField:
        concept = self.source.by_code[code].concept or ""
        copies = "" if self._is_recoded(concept) else vocabulary().concepts[concept].copies
        return LoneField(batch.columns[code], copies, self.source, self.target, code, repr((self.map, self.repair)))

    def _with_stand_ins(self, fill: Fill) -> tuple[Fill, dict[int, list[str]]]:
        """A supplied value is only copied, unless it has a say in the record's place, its access or another field."""
        concepts = vocabulary().concepts
        codes = [
            each.code
            for each in (self.target.fields if fill and self._knows_templates else ())
            if each.concept and concepts[each.concept].alone and each.concept not in ("box", "fonds-name")
        ]
        return stand_ins.in_supplies(fill, codes) if codes else (fill, {})

    def _mapped_alone(self, batch: Batch, fill: Fill) -> list[str]:
        """The fields whose values are mapped once each, not once for each record."""
        if not self._knows_templates:
            return []
        supplied = {*self.set, *(code for values in fill.values() for code in values)}
        # Which creators are kept depends on the name of the fonds.
        named = "fonds-name" in supplied or any("<fonds-name" in each for each in batch.enclosed.values())
        named |= any(any(batch.columns[code]) for code in self.source.codes_of("fonds-name"))
        together = ["creators", "fonds-name"] * named + ["box"] * bool(self.code_pattern)
        return [
            each.code
            for each in self.source.fields
            if each.concept
            and vocabulary().concepts[each.concept].alone
            and supplied.isdisjoint(self.target.codes_of(each.concept))
            and each.concept not in together
            and any(batch.columns[each.code])
        ]

    def _in_one_call(self, batch: Batch, fill: Fill, alone: Mapping[str, LoneField]) -> Rows:
        """The records less the fields that are mapped `alone`. The values of those that are new go along."""
        parameters = {
            "set": self.set,
            "initials": {name: initials(name) for name in self._department_names(batch, fill)},
            "trace": self.trace,
            "claims": True,
        }
        together = {code: values for code, values in batch.columns.items() if code not in alone}

        def map_some(indexes: list[int]) -> Rows:
            if self.source.is_core:
                sources = _core_records(batch, bool(fill))
            else:
                columns = {code: [values[index] for index in indexes] for code, values in together.items()}
                enclosed = {at: batch.enclosed[index] for at, index in enumerate(indexes) if index in batch.enclosed}
                sources = as_records(columns, bool(fill), enclosed)
            fresh = [(code, shape) for code, each in alone.items() for shape in each.unknown]
            if fresh:
                sources += as_single_fields({code: [shape * (own == code) for own, shape in fresh] for code in alone})
            supplied = {str(at): fill[index] for at, index in enumerate(indexes) if index in fill}
            rows = self._rows(sources, parameters | {"fill": supplied}, runs=self._knows_templates and not fill)
            records, values = rows.cut(len(fresh))
            for (code, shape), result in zip(fresh, values.results(), strict=True):
                alone[code].learn(shape, result)
            return records

        series = series_in(self.source, together, _other_givens(batch, fill)) if self._numbers_are_copied else []
        return mapped_by_ends(len(batch), series, map_some)

    @property
    def _numbers_are_copied(self) -> bool:
        """Not where the user recodes some of them, or where a pattern fits only some."""
        concepts = (
            self.target.by_code[code].concept if code in self.target.by_code else vocabulary().parts.get(code)
            for code in self.map
        )
        is_picky = re.search("[0-9]", re.sub(r"\{[^{}]*\}", "", self.code_pattern or ""))
        return self._knows_templates and not (self.source.is_core or is_picky or set(concepts).intersection(_NUMBERED))

    def _stays_apart(self, code: str, field: LoneField, records: Rows) -> bool:
        """A value that goes into another concept's field, or shares its own, must be mapped with its record."""
        own = set(self.target.codes_of(self.source.by_code[code].concept))
        return field.codes <= own and field.codes.isdisjoint(records.columns)

    def _document(self, records: list[str]) -> str:
        if not self.source.is_core:
            return as_markup(self.source, records)
        origin = f" source={quoted(self.origin)}" if self.origin else ""
        start = f'<catalogue xmlns="{CORE_NAMESPACE}" kind={quoted(" ".join(self.source.kinds))}{origin}>'
        return f"{start}{''.join(records)}</catalogue>"

    def _to_core(self, batch: Batch) -> Mapped:
        if self.source.is_core:
            return Mapped(elements=batch.elements)
        mapped = Mapped()
        markup = saxon.to_core(
            self.source.profile, self._document(as_records(batch.columns, enclosed=batch.enclosed)), self._reading
        )
        for index, record in enumerate(etree.fromstring(markup.encode())):
            notes = [json.loads(each.text or "") for each in record.iterchildren(etree.ProcessingInstruction)]
            mapped.take(index, map(tuple, notes), self.target.name)
            mapped.elements.append(etree.tostring(record, encoding="unicode", with_tail=False))
        return mapped

    def _department_names(self, batch: Batch, fill: Fill) -> Iterable[str]:
        """Every name that a stylesheet may want the initials of."""
        codes = self.target.codes_of("department")
        if not codes:
            return ()
        names = {name for code in self.source.codes_of("department") for name in batch.columns[code]}
        names.update(map(unescape, re.findall(r"department[^<>]*>([^<]+)<", "".join(batch.elements))))
        enclosed = "".join(batch.enclosed.values())
        names.update(map(unescape, re.findall(r"<department[^<>]*>([^<]+)<", enclosed)))
        references = [*batch.columns.get(self.source.reference.get("field", ""), ())]
        if not (joined := "-".join(references + re.findall(r"<reference[^<>]*>([^<]+)<", enclosed))).isascii():
            names.update(re.findall(r"[^\W_]+", joined), re.findall(r"[^\W\x00-\x7f]+", joined))
        for code in codes:
            names.update(self.map.get(code, {}).values(), (each.get(code, "") for each in (self.set, *fill.values())))
        return [name for name in names if not name.isascii()]
