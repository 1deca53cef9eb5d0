"""Reads any catalogue as records of core, for the jobs that look at what records mean and write no table."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from lxml import etree

from mulu.conversion.guard import guarded
from mulu.conversion.inputs import Input, request_for
from mulu.conversion.map import mapped
from mulu.conversion.normalise import as_warnings, normalised
from mulu.conversion.read import read
from mulu.conversion.task import Destination, Surroundings, Task, make_tasks
from mulu.findings import Remark
from mulu.formats.xml.stream import parse
from mulu.intake.opening import open_sources
from mulu.intake.source import Source
from mulu.messages import stated
from mulu.running.collector import Collector, Digest, digest
from mulu.running.run import Run, new_report
from mulu.schema.core import CORE
from mulu.schema.references import Columns
from mulu.schema.registry import core_table
from mulu.settings import Settings

_T = TypeVar("_T")
_OF_READING = ("cell.", "file.", "sheet.", "row.", "csv.")


@dataclass
class CoreBatch:
    """`cells` are as the file has them. `others` has what core has no place for, by index and then by name."""

    records: list[etree._Element]
    lines: list[int]
    cells: Columns
    others: dict[int, dict[str, str]]


def concept_of(element: etree._Element) -> str:
    """`title`, for core's element of that name."""
    return str(element.tag).rpartition("}")[2]


def written(element: etree._Element) -> str:
    """A value as its source spelled it."""
    return element.get("written", element.text or "")


def open_catalogues(run: Run, path: Path) -> list[Source]:
    """Every catalogue in a file, whether a province's table or an archive's own."""
    return open_sources(path, request_for(replace(run, settings=replace(run.settings, to=CORE)), several=True))


def collector_for(run: Run, source: Source) -> Collector:
    return Collector(new_report(source), run.lang, run.options.max_findings, source.table)


def core_batches(
    run: Run, source: Source, collector: Collector, digested: Callable[[CoreBatch], list[_T]]
) -> Iterator[list[_T]]:
    """What `digested` makes of each batch, one item a record. It runs in a worker, so it must pickle.

    The collector gets what went wrong in reading. Whether the values meet their standard is not asked.
    """
    own = run.settings
    settings = Settings(to=CORE, code_pattern=own.code_pattern, separator=own.separator, clear=own.clear)
    given = Input(source, settings, standing=settings)
    alone = Surroundings({}, False, False, None)
    (task,) = make_tasks(run, [given], core_table(source.table.kinds), Destination(None), alone)
    run.staging.protect([source.path, *source.companions])
    collector.add(_of_reading(as_warnings(source.findings)))
    records = 0
    for items, findings in run.over(source, _batch, lambda: (task, digested, collector.full)):
        collector.add_digest(findings, records + 1)
        records += len(items)
        yield items


def _batch(
    chunk: Any, task: Task, digested: Callable[[CoreBatch], list[_T]], full: frozenset[str]
) -> tuple[list[_T], Digest]:
    raw, prepared = read(task, chunk)
    batch, of_source = normalised(task, guarded(task, prepared.batch)[0])
    result = mapped(task, prepared.enclosed(batch), raw).result.mapped
    findings = prepared.findings + prepared.still_true(of_source) + result.findings
    core = CoreBatch(list(parse(f"<all>{''.join(result.elements)}</all>".encode())), raw.lines, raw.columns, {})
    for each in findings:
        if each.record is not None and each.rule == "loss.dropped":
            core.others.setdefault(each.record, {})[each.field or ""] = each.value or ""
        elif each.record is not None and each.rule == "repair.pages":
            # The repair keeps the first page of 23-33 only.
            for page in core.records[each.record].iterchildren("{*}page"):
                page.set("written", each.value or "")
    return digested(core), digest(_of_reading(findings), full, batch)


def _of_reading(findings: Sequence[Remark]) -> list[Remark]:
    return [
        each
        for each in findings
        if each.severity == "error"
        or (each.severity == "warning" and (each.rule.startswith(_OF_READING) or stated(each.rule).get("lost")))
    ]
