"""Holds a year of filing that was supplied for a whole source against the dates of its records."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from mulu.conversion.supplies import codes_for
from mulu.conversion.task import Task
from mulu.findings import Remark, found
from mulu.intake.batch import Batch
from mulu.mapping.notes import Mapped
from mulu.messages import say
from mulu.schema.references import values_of
from mulu.values.dates import read_date

Years = Counter[tuple[str, int]]
"""How many records have each supplied year with each year of their date."""


def _supplied_code(task: Task) -> str | None:
    given = {*task.mapper.set, *task.preparation.templates} if task.mapper and not task.source.is_core else ()
    return next((code for code in codes_for(task.target, "year") if code in given), None)


def years_in(task: Task, batch: Batch, mapped: Mapped) -> Years:
    if not (code := _supplied_code(task)) or not (dates := values_of(task.source, batch.columns, "date")):
        return Years()
    supplied = (each for each in mapped.findings if each.rule == "fill.supplied" and each.field == code)
    read = ((each.value or "", read_date(dates[each.record or 0].strip().strip("[]"))) for each in supplied)
    return Years((year, date[0]) for year, date in read if date)


def doubtful_years(task: Task, years: Years) -> Iterator[Remark]:
    """For a whole source: a year that most dates contradict, or several years that were each taken from a date."""
    code, others = _supplied_code(task), sum(count for (year, made), count in years.items() if year != str(made))
    supplied, made = sorted({year for year, _ in years}), sorted({str(year) for _, year in years})
    finding = replace(found("set.year", field=code, supplied=supplied[:8], years=made[:8]), side="target")
    template = task.preparation.templates.get(code or "")
    if 2 * others > years.total():
        yield finding
    elif template and not others and len(supplied) > 1 and ":year}" in template.text:
        yield replace(finding, reason=say("years-of-dates", years=made[:8]))
