"""The functions behind `import mulu`. Their keywords are the options of the commands; docs/python.md has them all.

Conversion is imported where it is used, so that validating a small file does not wait for it.
"""

from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from os import PathLike
from pathlib import Path

from mulu.errors import refusal
from mulu.findings import Report, Severity
from mulu.intake.catalogue import Catalogue, records_source
from mulu.messages import Language
from mulu.running import reporting
from mulu.running.profiles import checked_registry
from mulu.running.run import DEFAULT_MAX_FINDINGS, Options, Progress, start
from mulu.schema.model import Table
from mulu.settings import Overflow, Settings
from mulu.validation import validate as validation

StrPath = str | PathLike[str]


def _path(path: StrPath | None) -> Path | None:
    return None if path is None else Path(path)


def _paths(paths: StrPath | Iterable[StrPath]) -> tuple[Path, ...]:
    return (Path(paths),) if isinstance(paths, str | PathLike) else tuple(map(Path, paths))


def tables(*, profiles: StrPath | None = None) -> list[Table]:
    """Every table that mulu knows, with its fields."""
    return list(checked_registry(_path(profiles)).tables.values())


def validate(
    paths: StrPath | Iterable[StrPath],
    table: str | None = None,
    *,
    strict: bool = False,
    ignore: Iterable[str] = (),
    severity: Mapping[str, Severity] | None = None,
    with_: StrPath | Iterable[StrPath] = (),
    settings: StrPath | None = None,
    report: StrPath | Iterable[StrPath] = (),
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    code_pattern: str | None = None,
    lang: Language | None = None,
    max_findings: int = DEFAULT_MAX_FINDINGS,
    profiles: StrPath | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Report:
    """Judge files and folders as they are. A file that cannot be read is a `file.unreadable` finding."""
    stated = Settings(
        table=table,
        encoding=encoding,
        sheet=sheet,
        code_pattern=code_pattern,
        related=_paths(with_),
        strict=strict,
        ignore=(ignore,) if isinstance(ignore, str) else tuple(ignore),
        columns=dict(columns or {}),
        severity=dict(severity or {}),
    )
    with start(
        stated.over(_path(settings)), Options(lang, max_findings, _path(profiles), jobs, executor, progress)
    ) as run:
        inputs, reports = _paths(paths), _paths(report)
        ready = reporting.ready_for(run, reports, [*inputs, _path(settings)])
        return reporting.write_reports(run, validation.validate(ready, inputs), reports)


def convert(
    path: StrPath,
    output: StrPath,
    table: str | None = None,
    *,
    to: str | None = None,
    set: Mapping[str, str] | None = None,
    map: Mapping[str, Mapping[str, str]] | None = None,
    fill: StrPath | None = None,
    with_: StrPath | Iterable[StrPath] = (),
    settings: StrPath | None = None,
    report: StrPath | Iterable[StrPath] = (),
    overflow: Overflow | None = None,
    rejects: StrPath | None = None,
    force: bool = False,
    repair: bool = True,
    ledger: StrPath | None = None,
    restore: StrPath | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    code_pattern: str | None = None,
    lang: Language | None = None,
    max_findings: int = DEFAULT_MAX_FINDINGS,
    profiles: StrPath | None = None,
    jobs: int = 1,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Report:
    """Write a catalogue in another container or, with `to`, as another table. Raises MuluError if it cannot run."""
    from mulu.conversion import convert as conversion
    from mulu.conversion.job import Destination

    stated = Settings(
        table=table,
        to=to,
        encoding=encoding,
        sheet=sheet,
        code_pattern=code_pattern,
        overflow=overflow,
        fill=_path(fill),
        related=_paths(with_),
        columns=dict(columns or {}),
        set=dict(set or {}),
        map=dict(map or {}),
    )
    destination = Destination(Path(output), _path(rejects), _path(ledger), force, repair)
    with start(
        stated.over(_path(settings)), Options(lang, max_findings, _path(profiles), jobs, executor, progress)
    ) as run:
        reports = _paths(report)
        ready = reporting.ready_for(
            run, reports, [_path(each) for each in (path, output, rejects, ledger, restore, settings)]
        )
        result = conversion.convert(ready, Path(path), destination, _path(restore), list(_paths(settings or ())))
        return reporting.write_reports(run, result, reports)


def read(
    path: StrPath,
    table: str | None = None,
    *,
    repair: bool = False,
    encoding: str | None = None,
    sheet: str | None = None,
    columns: Mapping[str, str] | None = None,
    lang: Language | None = None,
    profiles: StrPath | None = None,
) -> Catalogue:
    """All records of a catalogue, in memory."""
    from mulu.conversion import reading

    stated = Settings(table=table, encoding=encoding, sheet=sheet, columns=dict(columns or {}))
    with start(stated, Options(lang, profiles=_path(profiles))) as run:
        return reading.read(run, Path(path), repair)


def write(
    records: Iterable[Mapping[str, object]],
    output: StrPath,
    table: str | None = None,
    *,
    overflow: Overflow | None = None,
    force: bool = False,
    repair: bool = False,
    lang: Language | None = None,
    max_findings: int = DEFAULT_MAX_FINDINGS,
    profiles: StrPath | None = None,
) -> Report:
    """Write records, given by field code, as `convert` does without `to`. A Catalogue knows its table."""
    from mulu.conversion import convert as conversion
    from mulu.conversion.job import Destination

    name = table or (records.table if isinstance(records, Catalogue) else None)
    with start(Settings(table=name, overflow=overflow), Options(lang, max_findings, _path(profiles))) as run:
        if name is None:
            raise refusal("needs-table")
        source = records_source(run.registry.table(name), records, Path(output))
        destination = Destination(Path(output), force=force, repair=repair)
        return Report([conversion.convert_source(run, source, destination, [])], run.lang)
