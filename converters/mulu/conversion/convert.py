"""Converts catalogues into one table: takes their batches in order, sees to what spans them, writes all or nothing."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from pathlib import Path

from mulu.checks.across_records import AcrossRecords
from mulu.checks.places import Member
from mulu.checks.structure import check_columns
from mulu.checks.whole_file import Duplicates
from mulu.conversion.batch import Converted, convert_batch, keyed_table
from mulu.conversion.files import ConversionFiles
from mulu.conversion.hints import MISSING, with_way_out
from mulu.conversion.inputs import open_inputs
from mulu.conversion.related import supply_from_related
from mulu.conversion.set_checks import TakenPlaces
from mulu.conversion.source_side import as_warnings
from mulu.conversion.task import Destination, Task, make_tasks
from mulu.findings import FileReport, Remark, Report, found
from mulu.formats.writers import container_of
from mulu.intake.batch import losses_in
from mulu.intake.source import Source
from mulu.links.checks import Links
from mulu.mapping.claims import Claims
from mulu.mapping.supplies import SupplyStore
from mulu.restore.ledger import Ledger, load_ledger
from mulu.restore.survey import survey
from mulu.running.collector import Collector
from mulu.running.output import Staging
from mulu.running.run import Run, new_report
from mulu.schema.common import is_common
from mulu.scratch import new_database
from mulu.validation.file_checks import FileChecks, read_related


def convert(run: Run, paths: Sequence[Path], output: Path) -> Report:
    options = run.options
    container_of(output)
    restoring = load_ledger(options.restore, run.registry, run.scratch) if options.restore else None
    sources = open_inputs(run, paths, restoring)
    checksums = {str(path): run.checksum(path) for path in paths}
    destination = Destination(output, options.rejects, options.ledger, options.force, options.repair)
    reports = convert_sources(run, sources, destination, run.staging, restoring)
    return Report([replace(report, sha256=checksums[report.path].result()) for report in reports], run.lang)


def convert_source(run: Run, source: Source, destination: Destination, staging: Staging) -> FileReport:
    return convert_sources(run, [source], destination, staging)[0]


def convert_sources(
    run: Run, sources: Sequence[Source], destination: Destination, staging: Staging, restoring: Ledger | None = None
) -> list[FileReport]:
    """A report for each source. The files are left in `staging`, for the caller to commit."""
    staging.protect(path for source in sources for path in source.companions)
    with ExitStack() as stack:
        related = read_related(run, sources)
        if related:
            stack.callback(related.close)
        tasks = make_tasks(run, sources, destination, restoring, bool(related))
        if restoring:
            survey(run, sources, restoring)
        files = stack.enter_context(closing(ConversionFiles(staging, sources, tasks)))
        output = _Output(run, sources, tasks, related, files, stack)
        for source, task in zip(sources, tasks, strict=True):
            # Each of several inputs has only some of the volumes or items that a related table speaks of.
            with closing(FileChecks(source, None if task.among_others else related, run.scratch)) as checks:
                output.take_all(source, task, checks)
        return output.finish()


@dataclass
class _Input:
    collector: Collector
    records: int = 0
    written: int = 0
    faulty: int = 0


class _Output:
    """What the inputs share."""

    def __init__(
        self,
        run: Run,
        sources: Sequence[Source],
        tasks: Sequence[Task],
        related: Links | None,
        files: ConversionFiles,
        stack: ExitStack,
    ) -> None:
        task = tasks[0]
        self._run, self._task, self._files = run, task, files
        self._inputs: list[_Input] = []
        database = stack.enter_context(closing(new_database(run.scratch)))
        self._collisions = Duplicates(keyed_table(task), database)
        self._places = TakenPlaces(database)
        self._claims = Claims(task.target)
        self._entries_met = bytearray()
        self._derived: set[str] = set()
        self._store = task.supplies and SupplyStore(task.supplies, database)
        if self._store and related:
            supply_from_related(run, sources, tasks, related, self._store)
        if self._store and run.settings.fill:
            self._store.add_fill(run.settings.fill, run.request)
        files.open()

    @property
    def _writes(self) -> bool:
        destination = self._task.destination
        return bool(destination.force or destination.rejects) or not any(
            each.collector.has_errors for each in self._inputs
        )

    def take_all(self, source: Source, task: Task, checks: FileChecks) -> None:
        run, output = self._run, task.destination.output
        report = replace(new_report(source), target=task.target.name, output=str(output) if output else None)
        collector = Collector(report, run.lang, run.options.max_findings, source.table, task.target, _names(task))
        self._inputs.append(_Input(collector))
        self._derived.update(task.preparation.templates)
        self._collisions.begin(Member(len(self._inputs), source.name, keyed_table(task), source.container))
        collector.add(
            losses_in(source.findings, task.target) + as_warnings(source.findings + _of_columns(source, task))
        )
        across = AcrossRecords(task.target)
        for converted in run.over(source, convert_batch, lambda: (task, collector.full)):
            self._take(task, converted, as_warnings(checks.add(converted.summary)))
            across.add(converted.kept, converted.summary.lines)
        collector.add(finding for each in checks.at_end() for finding in as_warnings([each]))
        if task.mapper:
            collector.add(replace(each, side="target") for each in across.findings())

    def _take(self, task: Task, converted: Converted, of_source: list[Remark]) -> None:
        own, destination, errors = self._inputs[-1], task.destination, converted.errors
        lines = converted.summary.lines
        clashes = self._clashes(task, converted, own.records)
        for clash in clashes:
            errors.setdefault(clash.record or 0, []).append(replace(clash))
        own.collector.add_digest(converted.findings, own.records + 1)
        own.collector.add(of_source + clashes, own.records + 1, lines)
        left_out = () if destination.force else errors
        own.records += len(lines)
        own.written += len(lines) - len(left_out)
        own.faulty += len(errors)
        if self._store:
            self._store.mark_used(converted.fill_keys)
        for number in converted.entries_met:
            self._entries_met += bytes(max(0, number + 1 - len(self._entries_met)))
            self._entries_met[number] = True
        if self._writes:
            self._files.write(converted, left_out)
        if destination.rejects and converted.original and errors:
            reasons = {index: " ".join(map(own.collector.message, errors[index])) for index in sorted(errors)}
            self._files.reject(destination.rejects, converted.original, reasons, task.preparation.constants)

    def _clashes(self, task: Task, converted: Converted, offset: int) -> list[Remark]:
        """A record that is refused anyway takes no code from a later one."""
        clashes = [*self._claims.add(converted.claims), *self._places.add(converted.set_places)]
        refused = {*converted.errors, *(each.record or 0 for each in clashes)}
        lines, meant = converted.summary.lines, converted.meant_keys
        for clash in self._collisions.add(
            converted.keys, offset, refused, "record.collision", lines=lines, meant=meant
        ):
            # Within one input, what the target's schema allows has had its warning as a fault of the source.
            if task.among_others and "place" in getattr(clash.reason, "args", ()) and clash.rule == "record.collision":
                clashes.append(replace(clash, severity="error"))
            elif task.must_be_valid and not task.target.is_core and (clash.severity == "error" or not meant):
                clashes.append(clash)
        return [with_way_out(task, replace(each, side="target")) for each in clashes]

    def _last_findings(self) -> Iterator[Remark]:
        if self._store:
            yield from self._store.unused()
        if self._task.restoring:
            yield from self._task.restoring.removed(self._entries_met)
        elif mapper := self._task.mapper:
            rules = "fill.supplied", "access.closed", "set.conflict"
            used = {code for each in self._inputs for code in each.collector.fields_with(*rules)}
            derived = self._derived - {
                code for each in self._inputs for code in each.collector.fields_with("fill.derived")
            }
            for code in sorted({*mapper.set, *mapper.map, *derived} - used):
                yield replace(found("settings.unused", field=code), side="target")

    def finish(self) -> list[FileReport]:
        last = self._inputs[-1].collector
        last.add(self._last_findings())
        if writes := self._writes:
            last.add(self._files.finish())
        else:
            self._files.discard()
        reports = []
        for each in self._inputs:
            each.collector.say_once(MISSING, each.records)
            report = each.collector.finish(each.records)
            reports.append(replace(report, written=each.written * writes, faulty=each.faulty, wrote=writes))
        return reports


def _names(task: Task) -> dict[str, str]:
    """Findings call a column that was read as a concept by its header."""
    if task.restoring and is_common(task.target):
        return {code: name for name, code in task.restoring.headers if code}
    labels = {each.code: each.label.zh for each in task.source.fields} if is_common(task.source) else {}
    return labels | dict(task.preparation.names)


def _of_columns(source: Source, task: Task) -> list[Remark]:
    """An own layout is no table, so it lacks no column. What it holds that mulu does not know is said all the same."""
    if is_common(source.table):
        known = {each.field for each in source.findings if each.rule == "column.second"} | source.dismissed
        known |= {name for template in task.preparation.templates.values() for name in template.columns}
        return [found("column.unread", field=name) for name in source.unknown if name not in known]
    read = set(task.preparation.names.values())
    return [each for each in check_columns(source) if each.rule != "column.unknown" or each.field not in read]
