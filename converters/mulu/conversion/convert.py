"""Converts catalogues into one table, or a job's into several, and writes all or nothing."""

from collections.abc import Iterable, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from mulu.conversion.choices import check_standing_names
from mulu.conversion.corrections import corrections_among, with_corrections
from mulu.conversion.files import ConversionFiles
from mulu.conversion.fill import FillFile
from mulu.conversion.inputs import Input, as_inputs, target_of
from mulu.conversion.job_inputs import inputs_of_files
from mulu.conversion.related import informed
from mulu.conversion.table import OutputTable, Shared
from mulu.conversion.task import Destination, Surroundings, Task, make_tasks
from mulu.conversion.whole_volumes import WholeVolumes
from mulu.findings import FileReport, Report
from mulu.formats.writers import container_of
from mulu.intake.source import Source
from mulu.links.checks import Links
from mulu.links.placing import role_of
from mulu.restore.ledger import Ledger
from mulu.restore.survey import ledger_for, survey
from mulu.running.output import Staging
from mulu.running.run import Run
from mulu.schema.model import Table
from mulu.scratch import new_database
from mulu.validation.file_checks import FileChecks, add_related, related_sources

Wanted = tuple[Path | None, Sequence[Input]]
"""A table to write, and its inputs. With no path the conversion is only tried."""


class _Table(NamedTuple):
    output: Path | None
    inputs: Sequence[Input]
    target: Table


def convert(run: Run, paths: Sequence[Path], output: Path) -> Report:
    """The command `convert`: these files, with the run's settings, into one output."""
    options = run.options
    container_of(output)
    restoring = ledger_for(run, options.restore, paths) if options.restore else None
    corrections = corrections_among(run, paths)
    inputs = inputs_of_files(run, [path for path in paths if path not in corrections], output, restoring)
    checksums = {str(path): run.checksum(path) for path in paths}
    inputs, of_corrections = with_corrections(run, inputs, corrections)
    destination = Destination(output, options.rejects, options.ledger, options.force, options.repair)
    reports = convert_inputs(run, inputs, destination, run.staging, restoring) + of_corrections
    return Report([replace(report, sha256=checksums[report.path].result()) for report in reports], run.lang)


def convert_source(run: Run, source: Source, destination: Destination, staging: Staging) -> FileReport:
    return convert_sources(run, [source], destination, staging)[0]


def convert_sources(
    run: Run, sources: Sequence[Source], destination: Destination, staging: Staging
) -> list[FileReport]:
    """Sources that all have the run's own settings, into one table."""
    return convert_inputs(run, as_inputs(run, sources), destination, staging)


def convert_inputs(
    run: Run, inputs: Sequence[Input], destination: Destination, staging: Staging, restoring: Ledger | None = None
) -> list[FileReport]:
    """Inputs that each have their own settings, into one table."""
    return convert_tables(run, [(destination.output, inputs)], destination, staging, restoring)


def convert_tables(
    run: Run,
    wanted: Sequence[Wanted],
    destination: Destination,
    staging: Staging,
    restoring: Ledger | None = None,
    whole: WholeVolumes | None = None,
) -> list[FileReport]:
    """A report for each input, in order. Volumes and items inform each other, whichever table they are of.

    `destination` has the rejects and the ledger of them all. The files are left in `staging`, for the caller to commit.
    """
    tables = [_Table(output, inputs, target_of(run, inputs, output, restoring)) for output, inputs in wanted]
    inputs = [each for table in tables for each in table.inputs]
    staging.protect(path for each in inputs for path in each.source.companions)
    with ExitStack() as stack:
        given = _given_with(run, inputs)
        links = stack.enter_context(closing(Links(new_database(run.scratch)))) if given and len(inputs) == 1 else None
        fills = _fill_files(run, tables)
        tasks = _tasks(run, tables, given, Surroundings({}, False, bool(links), restoring), destination, fills)
        if links:
            add_related(run, links, given)
        if restoring:
            survey(run, [each.source for each in inputs], restoring)
        files = stack.enter_context(closing(ConversionFiles(staging)))
        files.open(list(zip(inputs, tasks, strict=True)))
        outputs: list[OutputTable] = []

        def writes() -> bool:
            return bool(destination.force or destination.rejects) or not any(each.has_errors for each in outputs)

        shared, remaining = Shared(run, files, fills, writes, whole), iter(tasks)
        for table in tables:
            own = [(each, next(remaining)) for each in table.inputs]
            outputs.append(OutputTable(shared, own, stack.enter_context(closing(new_database(run.scratch)))))
            for each, task in own:
                with closing(FileChecks(each.source, links, run.scratch)) as checks:
                    outputs[-1].convert(each, task, checks)
            outputs[-1].finish()
        return _finish(shared, tables, outputs)


def _given_with(run: Run, inputs: Sequence[Input]) -> list[Source]:
    """The tables of --with, less those that are converted themselves."""
    own = [(each.source.path, each.source.sheet) for each in inputs]
    given: dict[str, Source] = {}
    for each in {(each.settings.related, each.source.table): each for each in inputs}.values():
        tables = [other.source.table for other in inputs if other.settings.related == each.settings.related]
        for source in related_sources(replace(run, settings=each.settings), tables, own):
            given.setdefault(source.name, source)
    return list(given.values())


def _fill_files(run: Run, tables: Sequence[_Table]) -> dict[Path, FillFile]:
    targets: dict[Path, dict[Table, None]] = {}
    for table in tables:
        for each in table.inputs:
            if each.settings.fill and not table.target.is_core:
                targets.setdefault(each.settings.fill, {})[table.target] = None
    return {path: FillFile(path, list(own), run.request) for path, own in targets.items()}


def _tasks(
    run: Run,
    tables: Sequence[_Table],
    given: Sequence[Source],
    around: Surroundings,
    destination: Destination,
    fills: dict[Path, FillFile],
) -> list[Task]:
    """A task for each input of each table."""
    sources = [each.source for table in tables for each in table.inputs]
    roles = {role_of(source.table) for source in sources}
    tasks: list[Task] = []
    for table in tables:
        for each in table.inputs:
            check_standing_names(each, table.target, _siblings(run, table.target))
        own = {role_of(each.source.table) for each in table.inputs}
        linking = bool(given) or "fonds" in roles - own or bool(own & _LEVELS and roles >= _LEVELS)
        surroundings = replace(around, fills={path: each.table for path, each in fills.items()}, linking=linking)
        tasks += make_tasks(run, table.inputs, table.target, replace(destination, output=table.output), surroundings)
    if not any(task.linking for task in tasks):
        return tasks
    return informed(run, list(zip(sources, tasks, strict=True)), given, in_job=len(tables) > 1)


_LEVELS = frozenset({"volumes", "items"})


def _siblings(run: Run, target: Table) -> Iterable[Table]:
    return (table for table in run.registry.tables.values() if table.profile == target.profile)


def _finish(shared: Shared, tables: Sequence[_Table], outputs: Sequence[OutputTable]) -> list[FileReport]:
    users = {each.settings.fill: output for table, output in zip(tables, outputs, strict=True) for each in table.inputs}
    for path, fill in shared.fills.items():
        users[path].add(fill.unused())
    for output in outputs:
        output.add(output.unused())
    if wrote := shared.writes():
        remarks = shared.files.finish()
        for output in outputs:
            output.add(remarks.get(output.task.destination.output, []))
    else:
        shared.files.discard()
    return [report for output in outputs for report in output.reports(wrote)]
