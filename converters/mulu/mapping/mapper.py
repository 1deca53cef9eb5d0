"""Maps a batch through the stylesheets, and turns what they report into findings."""

import json
import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from html import unescape
from typing import NamedTuple

from lxml import etree

from mulu import hints
from mulu.checks.departments import initials
from mulu.errors import MuluError
from mulu.findings import Finding, found
from mulu.formats.text_write import quoted
from mulu.formats.xml_stream import parse
from mulu.intake.batch import Batch
from mulu.intake.markup import as_markup
from mulu.mapping import saxon
from mulu.messages import say, section
from mulu.schema.core import CORE_NAMESPACE, MARKS
from mulu.schema.model import Table

_ABOUT_TARGET = ("fill.", "repair.", "access.closed", "map.missing", "map.unfit", "map.part", "map.department")


class Claim(NamedTuple):
    """A record's use of a department code. `stated` says that the code was given, not assumed."""

    record: int
    field: str
    code: str
    fonds: str
    name: str
    stated: bool


@dataclass
class Mapped:
    columns: dict[str, Sequence[str]] = field(default_factory=dict)
    elements: list[str] = field(default_factory=list)
    findings: list[Finding] = field(default_factory=list)
    claims: list[Claim] = field(default_factory=list)
    traces: list[tuple[int, str, str, str]] = field(default_factory=list)


@dataclass(frozen=True)
class Mapper:
    """`origin` is the table that core records came from."""

    source: Table
    target: Table
    origin: str | None = None
    absent: frozenset[str] = frozenset()
    set: Mapping[str, str] = field(default_factory=dict)
    map: Mapping[str, Mapping[str, str]] = field(default_factory=dict)
    code_pattern: str | None = None
    repair: bool = True
    trace: bool = False

    def run(self, batch: Batch, fill: Mapping[int, Mapping[str, str]]) -> Mapped:
        """`fill` has the values supplied for single records, by index."""
        reading = {"code-pattern": self.code_pattern, "absent": " ".join(sorted(self.absent))}
        if not self.target.fields:
            return self._to_core(batch, reading)
        writing = {
            "table": self.target.root,
            "set": self.set,
            "map": self.map,
            "fill": {str(index): values for index, values in fill.items()},
            "initials": {name: initials(name) for name in self._department_names(batch, fill)},
            "repair": self.repair,
            "trace": self.trace,
            "claims": True,
        }
        source = self.source.profile if self.source.fields else None
        codes, records = saxon.to_rows(source, self.target.profile, self._markup(batch, bool(fill)), reading, writing)
        if unknown := [code for code in codes if code not in self.target.by_code]:
            raise MuluError(
                say("stylesheet-fields", codes=unknown, table=self.target.name),
                self.target.profile.xslt / "from-core.xsl",
            )
        mapped = Mapped(dict.fromkeys(self.target.by_code, ("",) * len(batch)))
        for code in {code for values, _ in records for code in values} & set(codes):
            mapped.columns[code] = [values.get(code, "") for values, _ in records]
        for index, (values, notes) in enumerate(records):
            self._take(index, notes, mapped, values)
        return mapped

    @cached_property
    def _fonds_code(self) -> str:
        return next(iter(self.target.codes_of("fonds")), "")

    def _markup(self, batch: Batch, numbered: bool) -> str:
        if self.source.fields:
            return as_markup(self.source, batch.columns, numbered)
        records = ("<record/>" if index in batch.failed_xsd else each for index, each in enumerate(batch.elements))
        origin = f" source={quoted(self.origin)}" if self.origin else ""
        start = f'<catalogue xmlns="{CORE_NAMESPACE}" kind={quoted(" ".join(self.source.kinds))}{origin}>'
        markup = f"{start}{''.join(records)}</catalogue>"
        if not numbered:
            return markup
        root = parse(markup.encode())
        for index, record in enumerate(root):
            record.set("id", str(index))
        return etree.tostring(root, encoding="unicode")

    def _to_core(self, batch: Batch, reading: saxon.Parameters) -> Mapped:
        if not self.source.fields:
            return Mapped(elements=batch.elements)
        mapped = Mapped()
        markup = saxon.to_core(self.source.profile, as_markup(self.source, batch.columns), reading)
        for index, record in enumerate(etree.fromstring(markup.encode())):
            notes = [json.loads(each.text or "") for each in record.iterchildren(etree.ProcessingInstruction)]
            self._take(index, notes, mapped, {})
            mapped.elements.append(etree.tostring(record, encoding="unicode", with_tail=False))
        return mapped

    def _department_names(self, batch: Batch, fill: Mapping[int, Mapping[str, str]]) -> Iterable[str]:
        """Every name that a stylesheet may want the initials of."""
        codes = self.target.codes_of("department")
        if not codes:
            return ()
        names = {name for code in self.source.codes_of("department") for name in batch.columns[code]}
        names.update(
            unescape(name) for each in batch.elements for name in re.findall(r"department[^<>]*>([^<]+)<", each)
        )
        if not (in_references := "-".join(batch.columns.get(self.source.reference.get("field", ""), ()))).isascii():
            names.update(re.split(r"[-·./_]", in_references))
        for code in codes:
            names.update(
                [
                    self.set.get(code, ""),
                    *self.map.get(code, {}).values(),
                    *(each.get(code, "") for each in fill.values()),
                ]
            )
        return [name for name in names if not name.isascii()]

    def _take(self, index: int, notes: list[saxon.Note], mapped: Mapped, values: Mapping[str, str]) -> None:
        seen = set()
        for rule, code, value, detail in notes:
            if rule.startswith("claim."):
                fonds = values.get(self._fonds_code, "")
                mapped.claims.append(Claim(index, code, value, fonds, detail, rule == "claim.stated"))
            elif rule == "trace":
                mapped.traces.append((index, code, value, detail))
            elif (key := (rule.partition(".")[0] if rule.startswith(("loss", "fill")) else rule, code)) not in seen:
                seen.add(key)
                mapped.findings.append(self._finding(index, rule, code, value, detail))

    def _finding(self, index: int, rule: str, code: str, value: str, detail: str) -> Finding:
        if rule not in section("rules"):
            raise MuluError(say("bad-stylesheet", cause=rule), self.target.profile.xslt)
        finding = found(rule, index, code or detail, value, detail=detail, target=self.target.name)
        if rule.startswith(_ABOUT_TARGET):
            finding.side = "target"
        if rule.startswith("loss.") and detail in MARKS and (rule == "loss.dropped" or detail != "security"):
            finding.severity = "warning"
        elif rule.startswith("repair."):
            finding.fix = detail
        elif finding.severity == "error" and finding.side == "target":
            finding.hint = hints.set_flag(code) if rule == "map.missing" else hints.map_flag(code, value)
        return finding
