"""Maps a batch through the stylesheets."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from html import unescape

from lxml import etree

from mulu.checks.departments import initials
from mulu.errors import MuluError
from mulu.formats.text.write import quoted
from mulu.formats.xml.stream import parse
from mulu.intake.batch import Batch
from mulu.intake.markup import as_markup, as_records, as_single_fields
from mulu.mapping import saxon
from mulu.mapping.notes import Mapped
from mulu.mapping.own_words import without_exact
from mulu.mapping.rows import Result, Rows
from mulu.messages import say
from mulu.schema.core import CORE_NAMESPACE, vocabulary
from mulu.schema.model import Table
from mulu.schema.references import pattern_for, values_of

Fill = Mapping[int, Mapping[str, str]]
"""The values supplied for single records, by index."""
_REMEMBERED = 12_000
_NOTHING: Result = {}, ()


@lru_cache(maxsize=64)
def _remembered(source: Table, target: Table, code: str, parameters: str) -> dict[str, Result]:
    """What each value of a field became, for a field that is mapped alone."""
    return {}


def _core_records(batch: Batch, numbered: bool) -> list[str]:
    records = ["<record/>" if index in batch.failed_xsd else each for index, each in enumerate(batch.elements)]
    if numbered:
        for index, record in enumerate(map(parse, map(str.encode, records))):
            record.set("id", str(index))
            records[index] = etree.tostring(record, encoding="unicode")
    return records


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
        codes = self._mapped_alone(batch, fill)
        while True:
            records, alone = self._in_one_call(batch, fill, codes)
            apart = [code for code in codes if self._stays_apart(code, alone[code].values())]
            if apart == codes:
                break
            codes = apart
        mapped = Mapped(dict.fromkeys(self.target.by_code, ("",) * len(batch)))
        self._add(mapped, records)
        for code, known in alone.items():
            self._add_alone(mapped, batch.columns[code], known)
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

    def _add_alone(self, mapped: Mapped, values: Sequence[str], known: Mapping[str, Result]) -> None:
        for code in {code for fields, _ in known.values() for code in fields}:
            texts = {value: fields.get(code, "") for value, (fields, _) in known.items()}
            mapped.columns[code] = list(map(texts.__getitem__, values))
        if noted := {value: notes for value, (_, notes) in known.items() if notes}:
            for index, value in enumerate(values):
                if value in noted:
                    mapped.take(index, noted[value], self.target.name)

    def _mapped_alone(self, batch: Batch, fill: Fill) -> list[str]:
        """The fields whose values are mapped once each, not once for each record. It saves a third of the time."""
        if not self._knows_templates:
            return []
        supplied = {*self.set, *(code for values in fill.values() for code in values)}
        # Which creators are kept depends on the name of the fonds.
        named = "fonds-name" in supplied or any("<fonds-name" in each for each in batch.enclosed.values())
        named |= any(any(batch.columns[code]) for code in self.source.codes_of("fonds-name"))
        together = ("creators", "fonds-name") if named else ()
        return [
            each.code
            for each in self.source.fields
            if each.concept
            and vocabulary().concepts[each.concept].alone
            and supplied.isdisjoint(self.target.codes_of(each.concept))
            and each.concept not in together
            and any(batch.columns[each.code])
        ]

    def _in_one_call(self, batch: Batch, fill: Fill, alone: list[str]) -> tuple[Rows, dict[str, dict[str, Result]]]:
        """The records less the fields that are mapped `alone`, and what each value of those fields becomes."""
        results, fresh = {}, []
        for code in alone:
            remembered = _remembered(self.source, self.target, code, repr((self.map, self.repair)))
            results[code] = {value: remembered.get(value, _NOTHING) for value in dict.fromkeys(batch.columns[code])}
            fresh += [
                (code, value, remembered) for value, known in results[code].items() if value and known is _NOTHING
            ]
        if self.source.is_core:
            sources = _core_records(batch, bool(fill))
        else:
            together = {code: values for code, values in batch.columns.items() if code not in alone}
            sources = as_records(together, bool(fill), batch.enclosed)
        if fresh:
            singles = {code: [value if own == code else "" for own, value, _ in fresh] for code in alone}
            sources += as_single_fields(singles)
        parameters = {
            "set": self.set,
            "fill": {str(index): values for index, values in fill.items()},
            "initials": {name: initials(name) for name in self._department_names(batch, fill)},
            "trace": self.trace,
            "claims": True,
        }
        records, values = self._rows(sources, parameters, runs=self._knows_templates and not fill).cut(len(fresh))
        for (code, value, remembered), result in zip(fresh, values.results(), strict=True):
            results[code][value] = result
            if len(remembered) < _REMEMBERED:
                remembered[value] = result
        return records, results

    def _stays_apart(self, code: str, results: Iterable[Result]) -> bool:
        """A value that goes into another concept's field must be mapped together with that."""
        own = set(self.target.codes_of(self.source.by_code[code].concept))
        return all(own.issuperset(fields) for fields, _ in results)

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
