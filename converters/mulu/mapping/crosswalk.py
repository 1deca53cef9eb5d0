"""Where each field of one table goes in another, found by running the stylesheets on the schema's examples."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from mulu.checks.records import check_records
from mulu.findings import Remark
from mulu.intake.batch import Batch, as_columns
from mulu.mapping.mapper import Mapper
from mulu.schema.core import vocabulary
from mulu.schema.model import Field, Table
from mulu.schema.value_types import has_form


@dataclass(frozen=True)
class Route:
    """`outcome` is kept, approximated (for some values or all) or dropped."""

    field: Field
    targets: tuple[str, ...]
    outcome: str
    example: str
    result: str
    shorter: bool


@dataclass(frozen=True)
class Need:
    """What a target field takes beyond the source: it is assumed, or the user must set or map it."""

    code: str
    need: str
    example: str


@dataclass(frozen=True)
class Crosswalk:
    source: Table
    target: Table
    routes: tuple[Route, ...]
    needs: tuple[Need, ...]

    def to_dict(self) -> dict[str, Any]:
        return {
            "source": self.source.name,
            "target": self.target.name,
            "fields": [
                {
                    "field": route.field.code,
                    "to": list(route.targets),
                    "outcome": route.outcome,
                    "shorter": route.shorter,
                    "example": route.example,
                    "result": route.result,
                }
                for route in self.routes
            ],
            "needs": [{"field": need.code, "need": need.need, "example": need.example} for need in self.needs],
        }


def _example(field: Field) -> str:
    return next(iter(field.examples or field.type.words), "1")


def example_record(table: Table) -> dict[str, str]:
    """A made-up record with every field filled."""
    return {
        field.code: _example(field) for field in table.layout() if field.examples or field.required or field.type.words
    }


def _probes(table: Table) -> list[tuple[str | None, dict[str, str]]]:
    """The full example, and then the same with each example or word of each field."""
    full = {field.code: _example(field) for field in table.layout()}
    probes: list[tuple[str | None, dict[str, str]]] = [(None, full)]
    for field in table.fields:
        others = {code: value for code, value in full.items() if code not in field.choice}
        probes += [
            (field.code, others | {field.code: value})
            for value in dict.fromkeys((_example(field), *field.examples, *field.type.words))
        ]
    return probes


def crosswalk(source: Table, target: Table) -> Crosswalk:
    probes = _probes(source)
    columns: dict[str, Sequence[str]] = dict(as_columns(source, [record for _, record in probes]))
    mapped = Mapper(source, target, trace=True).run(Batch(columns, [0] * len(probes)), {})
    routes = []
    for field in source.fields:
        own = [index for index, (code, _) in enumerate(probes) if code == field.code]
        traces = [(to, concept) for index, code, to, concept in mapped.traces if index in own and code == field.code]
        places = [place for to, concept in traces for place in ([to] if to else _via(source, concept, mapped.traces))]
        targets = tuple(
            dict.fromkeys(
                place if place in target.by_code else target.reference.get("field", place) for place in places
            )
        )
        losses = [
            each
            for each in mapped.findings
            if each.record in own and each.field == field.code and each.rule.startswith("loss.")
        ]
        shown = (losses[0].record or 0) if losses else own[0]
        limits = [
            0 if has_form(target.by_code[code].type) else target.by_code[code].length or 0
            for code in targets[:1]
            if code in target.by_code and target.by_code[code].concept == field.concept
        ]
        routes.append(
            Route(
                field,
                targets,
                "dropped" if not targets else "approximated" if losses else "kept",
                probes[shown][1][field.code],
                " | ".join(filter(None, (mapped.columns[code][shown] for code in targets if code in mapped.columns))),
                any(0 < limit < (field.length or 0) for limit in limits)
                and not field.type.form
                and not field.type.words,
            )
        )
    refused = [each for each in check_records(target, mapped.columns) if each.severity == "error"]
    return Crosswalk(source, target, tuple(routes), _needs(target, mapped.findings + refused))


def _via(source: Table, concept: str, traces: list[tuple[int, str, str, str]]) -> list[str]:
    """Where a part of the 档号 goes, by way of the column that repeats it."""
    return [to for index, code, to, _ in traces if not index and code in source.codes_of(concept) and to]


def _needs(target: Table, findings: list[Remark]) -> tuple[Need, ...]:
    needs: dict[str, Need] = {}
    for each in sorted(findings, key=lambda each: each.record or 0):
        if (
            each.field
            and each.rule != "map.conflict"
            and each.rule != "reference.parts"
            and (each.severity == "error" or (each.rule == "fill.assumed" and not each.record))
        ):
            need = "assumed" if each.rule == "fill.assumed" else "map" if each.value else "set"
            if not (need == "map" and each.field == target.reference.get("field")):
                needs.setdefault(each.field, Need(each.field, need, each.value or ""))
    order = [*vocabulary().parts, *target.by_code]
    return tuple(
        sorted(needs.values(), key=lambda need: target.positions.get(need.code, order.index(need.code) - len(order)))
    )
