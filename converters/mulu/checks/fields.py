"""Checks each value against the facets of its XSD type, and says what is wrong in an archivist's words."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import filterfalse
from typing import Any

from mulu.findings import OWN_RULE, Remark, found
from mulu.formats.dbf.write import WIDEST
from mulu.formats.text.encodings import GB
from mulu.messages import say
from mulu.schema.core import vocabulary
from mulu.schema.model import Field, Table
from mulu.schema.references import Columns, Distinct
from mulu.schema.value_types import form_patterns, has_form
from mulu.values.repairs import SPACES, may_be_placeholder


def spread(code: str, values: Sequence[str], faults: Mapping[str, Sequence[Remark]]) -> Iterator[Remark]:
    """Findings about distinct values, repeated for each record that has the value."""
    if not faults:
        return
    for index, value in enumerate(values):
        for fault in faults.get(value, ()):
            yield fault.at(index, code, value)


def check_fields(table: Table, columns: Columns, distinct: Distinct, absent: Collection[str]) -> list[Remark]:
    findings: list[Remark] = []
    for field in table.fields:
        if field.code not in absent:
            findings += spread(field.code, columns[field.code], _faults(table, field, distinct[field.code]))
    for choice in dict.fromkeys(field.choice for field in table.fields if set(field.choice) - set(absent)):
        findings += _choice_faults(table, choice, columns)
    return findings


def _choice_faults(table: Table, choice: tuple[str, ...], columns: Columns) -> Iterator[Remark]:
    required = table.by_code[choice[0]].required
    if required or sum(any(columns[code]) for code in choice) > 1:
        for index, values in enumerate(zip(*(columns[code] for code in choice), strict=True)):
            if (filled := len(values) - values.count("")) > 1:
                yield found(
                    "field.choice",
                    record=index,
                    field=choice[-1],
                    value=values[-1],
                    clause=table.clause,
                    codes=list(choice),
                )
            elif required and not filled:
                yield found("field.required", record=index, field=choice[0], value="", clause=table.obligation_clause)


def _faults(table: Table, field: Field, distinct: set[str]) -> dict[str, list[Remark]]:
    faults: dict[str, list[Remark]] = {}

    def report(rule: str, value: str, clause: str = OWN_RULE, **args: Any) -> None:
        faults.setdefault(value, []).append(found(rule, clause=clause, **args))

    has_spaces = any(map("".join(distinct).__contains__, SPACES))
    spaced = {value for value in distinct if value.strip(SPACES) != value} if has_spaces else set()
    blank = {value for value in spaced if not value.strip(SPACES)} | (distinct & {""})
    for value in blank:
        if field.required and not field.choice:
            report("field.required", value, table.obligation_clause)
        elif value:
            report("field.spaces", value)
        elif field.warn_if_empty:
            report("field.empty", value, table.obligation_clause)

    kind, filled = field.type, distinct - blank if blank else distinct
    if kind.words:
        for value in filled - set(kind.words):
            report("field.code", value, field.clause, words=[*kind.words, *[say("blank")] * bool(field.if_absent)])
    for pattern in form_patterns(kind):
        for value in set(filterfalse(pattern.fullmatch, filled)) - faults.keys():
            report(
                "field.pattern", value, field.clause, form=kind.form or say("matching-pattern", pattern=pattern.pattern)
            )
    if kind.length is not None and max(map(len, filled), default=0) > kind.length:
        for value in filled - faults.keys():
            if len(value.lstrip("+-0") if kind.numeric else value) > kind.length:
                report("field.length", value, table.clause, length=len(value), limit=kind.length)
    if field.column_type == "C" and field.width <= WIDEST:
        for value in set(wider_than(field.width, filled)) - faults.keys():
            report("field.width", value, table.clause, size=len(value.encode(GB, "replace")), limit=field.width)
    if not has_form(kind):
        for value in spaced - blank:
            report("field.spaces", value)
        if may_be_placeholder(field):
            for value in filled & vocabulary().placeholders:
                report("field.placeholder", value)
    return faults


def padded_numbers(table: Table, columns: Columns) -> list[Remark]:
    """Leading zeros are no fault, but mulu writes none. These remarks only call for the repair."""
    findings: list[Remark] = []
    for field in table.fields:
        if field.type.numeric:
            padded = {value for value in set(columns[field.code]) if value.startswith("0") and len(value) > 1}
            findings += spread(
                field.code, columns[field.code], {value: [found("repair.number", detail=value)] for value in padded}
            )
    return findings


def wider_than(width: int, values: Collection[str]) -> list[str]:
    """The values that take more than so many bytes in a DBF."""
    if max(map(len, values), default=0) * (1 if "".join(values).isascii() else 4) <= width:
        return []
    return [value for value in values if 4 * len(value) > width and len(value.encode(GB, "replace")) > width]
