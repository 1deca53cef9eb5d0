"""Shows how any table is read, catalogue or not."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mulu.checks.text import check_text
from mulu.errors import about, refusal
from mulu.findings import FileReport, Remark
from mulu.formats.detect import RecordsXml
from mulu.intake.batch import Batch
from mulu.intake.concepts import match_concepts
from mulu.intake.opening import with_extra_columns, xml_source
from mulu.intake.reading import reader_for
from mulu.intake.sheets import Grid, has_concepts, open_grids
from mulu.intake.source import Request
from mulu.messages import Text
from mulu.running.collector import Collector, digest
from mulu.running.run import Run, new_report
from mulu.schema.core import vocabulary


@dataclass(frozen=True)
class Inspection:
    """Any table, catalogue or not, as the file has it."""

    container: str
    encoding: str | None
    table: str | None
    columns: list[str]
    report: FileReport
    fields: list[str | None] = field(default_factory=list)
    candidates: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)
    concepts: list[str | None] = field(default_factory=list)
    """What each column was taken for, as an element of core."""
    labels: list[Text | None] = field(default_factory=list, repr=False)

    @property
    def records(self) -> int:
        return self.report.records

    def to_dict(self) -> dict[str, Any]:
        keys = ("container", "encoding", "table", "columns", "fields", "concepts", "candidates", "sheets")
        report = self.report.to_dict()
        return (
            {key: getattr(self, key) for key in keys}
            | {key: report[key] for key in ("sheet", "records", "counts", "findings")}
            | {"rows": self.rows}
        )


def inspect(run: Run, path: Path, rows: int) -> Inspection:
    with about(path):
        grids = open_grids(path, run.request)
        if isinstance(grids, RecordsXml):
            source = xml_source(grids, run.request)
            codes = [code for code in source.table.by_code if code in source.present]
            result = Inspection(
                "xml", source.encoding, source.table.name, codes or ["record"], new_report(source), list(codes)
            )
            result = _with_meanings(result, [source.table.by_code[code].concept for code in codes])
            return _look(run, result, source.findings, map(source.reader.batch, source.chunks()), rows)
        filled = [grid for grid in grids if grid.header.columns]
        if not filled:
            raise refusal("empty-file")
        request = replace(run.request, targets=(), columns_are_shared=True)
        grid = next((grid for grid in filled if grid.matches or has_concepts(grid, request)), filled[0])
        result = replace(_described(path, grid, request), sheets=[each.sheet.name for each in grids if each.sheet.name])
        # Every column is shown, so each is read under its position.
        places = tuple(f"#{at + 1}" for at in range(len(result.columns)))
        match = next(iter(grid.matches), None)
        if not match and any(result.concepts):
            match = match_concepts(grid.kind(request) or "item1", request.glossary, grid.header.columns, {}).match
        reader = replace(reader_for(grid, match, run.request), codes=places, all_codes=places, from_headings={})
        return _look(run, result, grid.findings(), map(reader.batch, grid.sheet.chunks(grid.sheet)), rows)


def _described(path: Path, grid: Grid, request: Request) -> Inspection:
    """As a conversion to a province would read it."""
    sheet, header = grid.sheet, grid.header
    table, meant = None, list[str | None]([None] * len(header.columns))
    if own := grid.own_table(stated=bool(request.table)):
        match, extra = with_extra_columns(own, header, request)
        table, fields = own.table.name, list(match.codes)
        meant = [own.table.by_code[code].concept if code else extra.get(at) for at, code in enumerate(fields)]
    elif grid.matches or has_concepts(grid, request):
        kind = grid.kind(request)
        match = match_concepts(kind or "item1", request.glossary, header.columns, request.columns).match
        table, fields, meant = match.table.name if kind else None, list(match.codes), list(match.codes)
    else:
        fields = []
    result = Inspection(
        container=sheet.container,
        encoding=sheet.encoding,
        table=table,
        columns=header.names,
        report=FileReport(str(path), container=sheet.container, sheet=sheet.name, table=table),
        fields=fields,
        candidates=[each.table.name for each in grid.matches],
    )
    return _with_meanings(result, meant)


def _with_meanings(result: Inspection, concepts: Sequence[str | None]) -> Inspection:
    known = vocabulary().concepts | vocabulary().columns
    return replace(result, concepts=list(concepts), labels=[known[each].label if each else None for each in concepts])


def _look(run: Run, result: Inspection, findings: list[Remark], batches: Iterable[Batch], rows: int) -> Inspection:
    collector = Collector(result.report, run.lang, run.options.max_findings)
    collector.add(findings)
    names = {f"#{at + 1}": name for at, name in enumerate(result.columns)}
    records = 0
    first: list[list[str]] = []
    for batch in batches:
        faults = batch.findings + check_text(batch.columns)
        for fault in faults:
            fault.field = names.get(fault.field or "") or fault.field
        collector.add_digest(digest(faults, collector.full, batch), records + 1)
        records += len(batch)
        if len(first) < rows:
            shown = batch.rows(code for code in batch.columns if code in names or code in result.columns)
            first += map(list, (shown or list(zip(batch.elements)))[: rows - len(first)])
    return replace(result, report=collector.finish(records), rows=first)
