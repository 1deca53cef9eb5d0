"""Checks each value against the facets of its XSD type, and says what is wrong in an archivist's words."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from itertools import filterfalse

from mulu.findings import Finding, found
from mulu.formats.dbf_write import WIDEST
from mulu.formats.encodings import GB
from mulu.intake.repairs import SPACES, may_be_placeholder
from mulu.messages import say
from mulu.schema.core import vocabulary
from mulu.schema.model import Field, Table
from mulu.schema.references import Columns
from mulu.schema.value_types import form_patterns, has_form


def spread(code: str, values: Sequence[str], faults: Mapping[str, Sequence[Finding]]) -> Iterator[Finding]:
    """Findings about distinct values, repeated for each record that has the value."""
    for index, value in enumerate(values) if faults else ():
        for fault in faults.get(value, ()):
            yield Finding(fault.rule, fault.severity, fault._reason, index, code, value, fault.clause)


def check_fields(table: Table, columns: Columns, absent: Collection[str]) -> list[Finding]:
    findings: list[Finding] = []
    for field in table.fields:
        if field.code not in absent:
            values = columns[field.code]
            findings += spread(field.code, values, _faults(table, field, set(values)))
    for choice in {field.choice for field in table.fields if field.choice}:
        used = [code for code in choice if any(columns[code])]
        required = table.by_code[choice[0]].required and not set(choice) <= set(absent)
        for index, values in (
            enumerate(zip(*(columns[code] for code in choice), strict=True)) if len(used) > 1 or required else ()
        ):
            if (filled := len(values) - values.count("")) > 1:
                findings.append(found("field.choice", index, choice[-1], values[-1], table.clause, codes=list(choice)))
            elif required and not filled:
                findings.append(found("field.required", index, choice[0], "", table.obligation_clause))
    return findings


def _faults(table: Table, field: Field, distinct: set[str]) -> dict[str, list[Finding]]:
    faults: dict[str, list[Finding]] = {}

    def report(
        rule: str, values: Collection[str], clause: str, args: Callable[[str], dict[str, object]] | None = None
    ) -> None:
        for value in values:
            faults.setdefault(value, []).append(found(rule, None, None, None, clause, **(args(value) if args else {})))

    spaced = {value for value in distinct if value.strip(SPACES) != value}
    blank = {value for value in spaced if not value.strip(SPACES)} | (distinct & {""})
    distinct -= blank
    if field.required and not field.choice:
        report("field.required", blank, table.obligation_clause)
    else:
        report("field.empty", blank if field.warn_if_empty else (), table.obligation_clause)
        report("field.spaces", blank - {""}, "mulu")
    if not distinct:
        return faults

    kind = field.type
    if kind.words:
        report("field.code", distinct - set(kind.words), field.clause, lambda _: {"words": list(kind.words)})
    for pattern in form_patterns(kind):
        form = kind.form or say("matching-pattern", pattern=pattern.pattern)
        misfits = [value for value in filterfalse(pattern.fullmatch, distinct) if value not in faults]
        report("field.pattern", misfits, field.clause, lambda _, form=form: {"form": form})  # type: ignore[misc]
    sound = distinct - faults.keys() if faults else distinct
    longest = max(map(len, sound), default=0)
    if (limit := kind.length) is not None and longest > limit:
        too_long = [value for value in sound if len(value.lstrip("+-0") if kind.numeric else value) > limit]
        report("field.length", too_long, table.clause, lambda value: {"length": len(value), "limit": limit})
    if field.column_type == "C" and field.width <= WIDEST and 4 * longest > field.width:
        too_wide = [value for value in wider_than(field.width, sound) if value not in faults]
        report(
            "field.width",
            too_wide,
            table.clause,
            lambda value: {"size": len(value.encode(GB, "replace")), "limit": field.width},
        )
    if not has_form(kind):
        report("field.spaces", spaced - blank, "mulu")
        report("field.placeholder", distinct & vocabulary().placeholders if may_be_placeholder(field) else (), "mulu")
    return faults


def wider_than(width: int, values: Collection[str]) -> list[str]:
    """The values that take more than so many bytes in a DBF."""
    return [
        value
        for value in values
        if 4 * len(value) > width and (len(value) if value.isascii() else len(value.encode(GB, "replace"))) > width
    ]
