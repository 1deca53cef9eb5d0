"""Converts one catalogue: takes the batches in order, sees to what spans them, and writes all or nothing."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from mulu.checks.structure import check_columns
from mulu.checks.whole_file import Duplicates
from mulu.conversion.batch import Converted, convert_batch
from mulu.conversion.files import ConversionFiles
from mulu.conversion.job import Destination, make_job
from mulu.conversion.source_side import as_warnings
from mulu.findings import FileReport, Remark, Report, found
from mulu.formats.writers import container_of
from mulu.intake.batch import losses_in
from mulu.intake.source import Source
from mulu.mapping.claims import Claims
from mulu.mapping.ledger import Ledger, load_ledger
from mulu.mapping.supplies import SupplyStore
from mulu.running.collector import Collector
from mulu.running.output import Staging
from mulu.running.run import Run, new_report, one_source
from mulu.scratch import new_database
from mulu.validation.file_checks import FileChecks, read_related


def convert(run: Run, paths: Sequence[Path], output: Path) -> Report:
    options, path = run.options, paths[0]
    container_of(output)
    restoring = load_ledger(options.restore, run.registry, run.scratch) if options.restore else None
    source = one_source(run, path, restoring.target.name if restoring else None)
    checksum = run.checksum(path)
    destination = Destination(output, options.rejects, options.ledger, options.force, options.repair)
    report = convert_source(run, source, destination, run.staging, restoring)
    return Report([replace(report, sha256=checksum.result())], run.lang)


def convert_source(
    run: Run, source: Source, destination: Destination, staging: Staging, restoring: Ledger | None = None
) -> FileReport:
    """Leaves its files in `staging`, for the caller to commit."""
    staging.protect(source.companions)
    with ExitStack() as stack:
        conversion = _Conversion(run, source, destination, restoring, staging, stack)
        for converted in run.over(source, convert_batch, lambda: (conversion.job, conversion.collector.full)):
            conversion.take(converted)
        return conversion.finish()


class _Conversion:
    def __init__(
        self,
        run: Run,
        source: Source,
        destination: Destination,
        restoring: Ledger | None,
        staging: Staging,
        stack: ExitStack,
    ) -> None:
        related = read_related(run, source)
        self._checks = stack.enter_context(closing(FileChecks(source, related, run.scratch)))
        self.job = job = make_job(run, source, destination, restoring, bool(related))
        self._collisions = stack.enter_context(closing(Duplicates(job.target, new_database(run.scratch))))
        self._claims = Claims(job.target)
        self._entries_met = bytearray()
        self._faulty = 0
        self._store = job.supplies and SupplyStore(
            job.supplies, stack.enter_context(closing(new_database(run.scratch)))
        )
        if self._store and related:
            self._store.add_related(related)
        if self._store and run.settings.fill:
            self._store.add_fill(run.settings.fill, run.request)
        self._files = stack.enter_context(closing(ConversionFiles(staging, source, job)))
        self._files.open()
        report = replace(new_report(source), target=job.target.name, output=str(destination.output))
        self.collector = Collector(report, run.lang, run.options.max_findings, source.table, job.target)
        self.collector.add(
            losses_in(source.findings, job.target) + as_warnings(source.findings + check_columns(source))
        )

    @property
    def _writes(self) -> bool:
        destination = self.job.destination
        return bool(destination.force or destination.rejects or not self.collector.has_errors)

    def take(self, converted: Converted) -> None:
        collector, destination, errors = self.collector, self.job.destination, converted.errors
        offset = self._checks.records
        clashes = self._clashes(converted, offset)
        for clash in clashes:
            errors.setdefault(clash.record or 0, []).append(replace(clash))
        collector.add_digest(converted.findings, offset + 1)
        collector.add(as_warnings(self._checks.add(converted.summary)) + clashes, offset + 1, converted.summary.lines)
        self._faulty += len(errors)
        if self._store:
            self._store.mark_used(converted.fill_keys)
        for number in converted.entries_met:
            self._entries_met += bytes(max(0, number + 1 - len(self._entries_met)))
            self._entries_met[number] = True
        if self._writes:
            self._files.write(converted, () if destination.force else errors)
        if destination.rejects and converted.original and errors:
            reasons = {index: " ".join(map(collector.message, errors[index])) for index in sorted(errors)}
            self._files.reject(destination.rejects, converted.original, reasons)

    def _clashes(self, converted: Converted, offset: int) -> list[Remark]:
        """A record that is refused anyway takes no code from a later one."""
        clashes = self._claims.add(converted.claims)
        if converted.target_keys:
            refused = {*converted.errors, *(each.record or 0 for each in clashes)}
            clashes += self._collisions.add(converted.target_keys, offset, refused, "record.collision")
        return [replace(each, side="target") for each in clashes]

    def _last_findings(self) -> Iterator[Remark]:
        for finding in self._checks.at_end():
            yield from as_warnings([finding])
        if self._store:
            yield from self._store.unused()
        if self.job.restoring:
            yield from self.job.restoring.removed(self._entries_met)
        elif mapper := self.job.mapper:
            used = self.collector.fields_with("fill.supplied", "access.closed")
            for code in sorted({*mapper.set, *mapper.map} - used):
                yield replace(found("settings.unused", field=code), side="target")

    def finish(self) -> FileReport:
        self.collector.add(self._last_findings())
        writes, written = self._writes, 0
        if writes:
            written, remarks = self._files.finish()
            self.collector.add(remarks)
        else:
            self._files.discard()
        report = self.collector.finish(self._checks.records)
        return replace(report, written=written, faulty=self._faulty, wrote=writes)
