"""Converts one catalogue: plans the work, takes the batches in order, and writes all or nothing."""

from collections.abc import Iterator
from contextlib import ExitStack, closing, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from mulu.checks.links import Links
from mulu.checks.structure import check_columns
from mulu.checks.whole_file import Duplicates, scratch_database
from mulu.errors import about, refusal
from mulu.findings import FileReport, Finding, Report, found
from mulu.formats.layout import Writer
from mulu.formats.text_write import XmlWriter
from mulu.formats.writers import WRITERS, container_of
from mulu.intake.source import Source
from mulu.mapping.claims import Claims
from mulu.mapping.ledger import Ledger, ledger_layout, load_ledger
from mulu.mapping.mapper import Mapper
from mulu.mapping.supplies import Supplies, SupplyStore, checked_map, checked_set
from mulu.pipeline.collector import Collector
from mulu.pipeline.convert_batch import Converted, Plan, as_warnings, convert_batch, losses_in
from mulu.pipeline.file_checks import FileChecks, read_related
from mulu.pipeline.layouts import layout_for
from mulu.pipeline.output import Staging
from mulu.pipeline.rejects import Rejects
from mulu.pipeline.run import Run, new_report, one_source
from mulu.schema.core import CORE
from mulu.schema.model import Table
from mulu.schema.registry import core_table


@dataclass(frozen=True)
class Destination:
    output: Path
    rejects: Path | None = None
    ledger: Path | None = None
    force: bool = False
    repair: bool = True


def convert(run: Run, path: Path, destination: Destination, restore: Path | None, also_read: list[Path]) -> Report:
    container_of(destination.output)
    restoring = load_ledger(restore, run.registry, run.scratch) if restore else None
    source = one_source(run, path, restoring.target.name if restoring else None)
    checksum = run.checksum(path)
    inputs = [path, *source.companions, *run.settings.related, *filter(None, [restore, run.settings.fill]), *also_read]
    report = convert_source(run, source, destination, inputs, restoring)
    report.sha256 = checksum.result()
    return Report([report], run.lang)


def _target(run: Run, source: Source, container: str, restoring: Ledger | None) -> Table:
    table, to = source.table, run.settings.to
    if restoring:
        if table != restoring.target or to not in (None, restoring.source.name, restoring.source.profile.name):
            raise refusal("other-ledger", source=restoring.source.name, target=restoring.target.name)
        return restoring.source
    if to == CORE:
        return core_table(table.kinds)
    if to is None and (table.fields or container == "xml"):
        return table
    home = run.registry.tables.get(source.origin or table.name)
    if home and to in (None, home.name, home.profile.name):
        return home
    if to is None:
        raise refusal("core-needs-target")
    return run.registry.counterpart(source.origin or table.name, table.kinds, to)


def _plan(run: Run, source: Source, destination: Destination, restoring: Ledger | None, linking: bool) -> Plan:
    settings, container = run.settings, container_of(destination.output)
    target = _target(run, source, container, restoring)
    supplying = bool(settings.set or settings.map or settings.fill)
    if (supplying and not target.fields) or (destination.ledger and not (target.fields and source.table.fields)):
        raise refusal("core-takes-nothing")
    if destination.force and destination.rejects:
        raise refusal("force-or-rejects")
    must_be_valid = bool(settings.to) or target != source.table or bool(restoring)
    mapper = None
    if must_be_valid or supplying or (linking and target.fields):
        learned = restoring.recodings if restoring else {}
        stated = checked_map(settings, source.table, target)
        recodings = {code: {**learned.get(code, {}), **stated.get(code, {})} for code in {**learned, **stated}}
        mapper = Mapper(
            source.table,
            target,
            source.origin,
            source.absent,
            checked_set(settings, target),
            recodings,
            settings.code_pattern,
            destination.repair,
        )
    present = (
        restoring.columns
        if restoring
        else source.present
        if target == source.table or source.origin == target.name
        else frozenset()
    )
    return Plan(
        reader=source.reader,
        source=source.table,
        target=target,
        absent=source.absent,
        layout=layout_for(target, present, container, source.origin if not source.table.fields else source.table.name),
        container=container,
        must_be_valid=must_be_valid,
        overflow=settings.overflow or "error",
        repair=destination.repair,
        code_pattern=settings.code_pattern,
        mapper=mapper,
        supplies=Supplies(run.scratch / "supplies.db", source.table, target, settings.code_pattern)
        if settings.fill or linking
        else None,
        restoring=restoring,
        linking=linking,
        keeps_ledger=bool(destination.ledger),
        keeps_rejects=bool(destination.rejects),
    )


class _Conversion:
    """The main process's half: what must be seen across batches, and the open files."""

    def __init__(
        self, run: Run, source: Source, destination: Destination, plan: Plan, related: Links | None, stack: ExitStack
    ) -> None:
        self._destination, self._plan = destination, plan
        report = replace(new_report(source), target=plan.target.name, output=str(destination.output))
        self.collector = Collector(report, run.lang, run.options.max_findings, source.table, plan.target)
        self._checks = stack.enter_context(closing(FileChecks(source, related)))
        self._collisions = stack.enter_context(closing(Duplicates(plan.target)))
        self._claims = Claims(plan.target)
        self._entries_met = bytearray()
        self._store = (
            SupplyStore(plan.supplies, stack.enter_context(closing(scratch_database()))) if plan.supplies else None
        )
        if self._store and related:
            self._store.add_related(related)
        if self._store and run.settings.fill:
            self._store.add_fill(run.settings.fill, run.request)
        self.collector.add(
            losses_in(source.findings, plan.target) + as_warnings(source.findings + check_columns(source))
        )

    @property
    def writes(self) -> bool:
        return bool(self._destination.force or self._destination.rejects or not self.collector.report.count("error"))

    def take(self, converted: Converted, writer: Writer, ledger: Writer | None, rejects: Rejects | None) -> None:
        collector, lines = self.collector, converted.summary.lines
        offset = self._checks.records
        errors = converted.errors
        clashes = self._claims.add(converted.claims)
        if converted.target_keys:
            skipped = {*errors, *(each.record or 0 for each in clashes)}
            clashes += self._collisions.add(converted.target_keys, offset, skipped, "record.collision")
        for clash in clashes:
            clash.side = "target"
            errors.setdefault(clash.record or 0, []).append(replace(clash))
        collector.add_digest(converted.findings, offset + 1)
        collector.add(as_warnings(self._checks.add(converted.summary)) + clashes, offset + 1, lines)
        collector.report.records = self._checks.records
        collector.report._faulty += len(errors)
        if self._store:
            self._store.mark_used(converted.fill_keys)
        for number in converted.entries_met:
            self._entries_met += bytes(max(0, number + 1 - len(self._entries_met)))
            self._entries_met[number] = True
        left_out = {} if self._destination.force else errors
        for file, records in ((writer, converted.records), (ledger, converted.ledger)):
            if file and self.writes:
                with about(self._destination.output if file is writer else self._destination.ledger or file.path):
                    file.write(
                        [record for index, record in enumerate(records) if index not in left_out]
                        if left_out
                        else records
                    )
        if rejects and converted.original is not None and errors:
            with about(self._destination.rejects or writer.path):
                rejects.add(
                    converted.original,
                    {index: " ".join(map(collector.message, errors[index])) for index in sorted(errors)},
                )

    def at_end(self) -> Iterator[Finding]:
        for finding in self._checks.at_end():
            yield from as_warnings([finding])
        if self._store:
            yield from self._store.unused()
        if self._plan.restoring:
            yield from self._plan.restoring.removed(self._entries_met)
        elif mapper := self._plan.mapper:
            used = {
                field
                for rule, _, field in self.collector.report._tallies
                if rule.startswith(("fill.supplied", "access.closed"))
            }
            for code in sorted({*mapper.set, *mapper.map} - used):
                yield replace(found("settings.unused", None, code), side="target")


def convert_source(
    run: Run, source: Source, destination: Destination, inputs: list[Path], restoring: Ledger | None = None
) -> FileReport:
    with ExitStack() as stack:
        staging = stack.enter_context(Staging(inputs))
        related = read_related(run, source)
        if related:
            stack.callback(related.close)
        plan = _plan(run, source, destination, restoring, bool(related))
        conversion = _Conversion(run, source, destination, plan, related, stack)
        files: dict[Path, Writer] = {}

        def closed_at_last(path: Path, file: Writer) -> Writer:
            stack.callback(_release, file)
            return files.setdefault(path, file)

        with about(destination.output):
            writer = closed_at_last(
                destination.output, WRITERS[plan.container](staging.path_for(destination.output), plan.layout)
            )
        ledger = rejects = None
        if destination.ledger:
            with about(destination.ledger):
                layout = ledger_layout(source.table, plan.target, source.present)
                ledger = closed_at_last(destination.ledger, XmlWriter(staging.path_for(destination.ledger), layout))
        if destination.rejects:
            with about(destination.rejects):
                container_of(destination.rejects)
                rejects = Rejects(staging.path_for(destination.rejects), source)
                closed_at_last(destination.rejects, rejects.writer)

        collector = conversion.collector
        for converted in run.over(source, convert_batch, lambda: (plan, collector.full)):
            conversion.take(converted, writer, ledger, rejects)
        collector.add(conversion.at_end())
        if conversion.writes:
            for path, file in files.items():
                with about(path):
                    remarks = file.finish()
                collector.add(replace(each, side="target") for each in remarks if file is writer)
            staging.commit()
            collector.report.written, collector.report._wrote = writer.count, True
        return collector.finish()


def _release(file: Writer) -> None:
    """A full disk fails again on closing, and must not hide the first error."""
    with suppress(OSError):
        file.close()
