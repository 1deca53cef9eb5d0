"""The report of a build: one entry for each source, which also holds what packing found in its records."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from mulu.conversion.inputs import Input, request_for
from mulu.conversion.job_inputs import has_no_table
from mulu.findings import FileReport, Finding, Remark, found
from mulu.intake.contents import list_sheets
from mulu.messages import say
from mulu.running.collector import Collector
from mulu.running.run import Run, new_report
from mulu.settings import Job


def with_package(
    run: Run, converted: Sequence[FileReport], packed: Mapping[str, FileReport], folder: Path
) -> list[FileReport]:
    """The conversions' reports, with what became of their tables. `packed` goes by a conversion's output."""
    made = bool(packed) and not any(each.count("error") for each in packed.values())
    reports, seen = [], set[str | None]()
    for report in converted:
        table = packed.get(report.output or "")
        output = table.output if made and table else str(folder)
        own = replace(report, output=output, written=report.written * made, wrote=made)
        reports.append(_folded(run, own, table) if table and report.output not in seen else own)
        seen.add(report.output)
    if not packed and not any(each.count("error") for each in reports):
        reports[0] = _with(run, reports[0], [found("job.empty")])
    return reports


def _folded(run: Run, report: FileReport, table: FileReport) -> FileReport:
    """A packed table's findings count its records, and not the source's. So they stand with its first source."""

    def placed(finding: Finding) -> Finding:
        message = finding.message
        if finding.record is not None:
            message = say("in-package", name=Path(table.path).name, record=finding.record, message=message).render(
                run.lang
            )
        return replace(finding, record=None, row=None, side="target", message=message)

    return replace(
        report,
        findings=[*report.findings, *map(placed, table.findings)],
        tallies=dict(Counter(report.tallies) + Counter(table.tallies)),
        titles={**table.titles, **report.titles},
        hints=list(dict.fromkeys(report.hints + table.hints)),
        needs={**table.needs, **report.needs},
    )


def _with(run: Run, report: FileReport, remarks: Iterable[Remark]) -> FileReport:
    collector = Collector(report, run.lang, run.options.max_findings)
    collector.add(remarks)
    return collector.finish()


def in_job_order(run: Run, job: Job, inputs: Sequence[Input], converted: Sequence[FileReport]) -> list[FileReport]:
    """With an entry for each source that became no table, and a warning for each catalogue that the job forgets."""
    by_place = {(each.path, each.sheet): each for each in converted}
    reports, seen = [], set[Path]()
    for given in inputs:
        source = given.source
        report = by_place.get((str(source.path), source.sheet)) or new_report(source)
        remarks = [found("job.index")] if has_no_table(run, given) else []
        if source.path not in seen:
            remarks += _unnamed_sheets(
                run, job, source.path, [each for each in inputs if each.source.path == source.path]
            )
        seen.add(source.path)
        reports.append(_with(run, report, remarks) if remarks else report)
    for each in (each for each in job.sources if each.skip):
        reports.append(_with(run, FileReport(str(each.file), sheet=each.settings.sheet), [found("job.skipped")]))
    return reports


def _unnamed_sheets(run: Run, job: Job, path: Path, inputs: Sequence[Input]) -> Iterator[Remark]:
    """A sheet may have been added to a workbook since the job was written."""
    named = {each.settings.sheet for each in job.sources if each.names(path)}
    if None in named or not inputs[0].source.sheet:
        return
    settings = replace(job.settings, encoding=inputs[0].settings.encoding, sheet=None)
    named |= {each.source.sheet for each in inputs}
    for sheet in list_sheets(path, request_for(replace(run, settings=settings), several=True)):
        if sheet.name not in named and sheet.holds not in ("empty", "other"):
            yield found("job.unnamed", name=sheet.name)
