"""Shows how any table is read, catalogue or not."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from mulu.checks.text import check_text
from mulu.errors import about, refusal
from mulu.findings import FileReport, Remark
from mulu.formats.detect import RecordsXml
from mulu.intake.batch import Batch
from mulu.intake.source import Grid, open_grids, xml_source
from mulu.running.collector import Collector, digest
from mulu.running.run import Run, new_report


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

    @property
    def records(self) -> int:
        return self.report.records

    def to_dict(self) -> dict[str, Any]:
        keys = ("container", "encoding", "table", "columns", "fields", "candidates", "sheets")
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
            return _look(run, result, source.findings, map(source.reader.batch, source.chunks()), rows)
        filled = [grid for grid in grids if grid.header.columns]
        if not filled:
            raise refusal("empty-file")
        grid = next((grid for grid in filled if grid.matches), filled[0])
        result = replace(_described(path, grid), sheets=[each.sheet.name for each in grids if each.sheet.name])
        # Every column is shown, so each is read under its position.
        places = tuple(f"#{at + 1}" for at in range(len(result.columns)))
        reader = replace(grid.reader(next(iter(grid.matches), None)), codes=places, all_codes=places)
        reader = reader if grid.matches else replace(reader, furniture=frozenset(), skips_footers=False)
        return _look(run, result, grid.findings(), map(reader.batch, grid.sheet.chunks(grid.sheet)), rows)


def _described(path: Path, grid: Grid) -> Inspection:
    sheet, match = grid.sheet, grid.matches[0] if len(grid.matches) == 1 else None
    table = match.table.name if match else None
    report = FileReport(str(path), container=sheet.container, sheet=sheet.name, table=table)
    candidates = [each.table.name for each in grid.matches]
    return Inspection(
        sheet.container,
        sheet.encoding,
        table,
        grid.header.names,
        report,
        list(match.codes if match else ()),
        candidates,
    )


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
