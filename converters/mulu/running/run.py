"""What the files of one run share: the profiles, the workers, a scratch folder and the staged output."""

import hashlib
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeVar

from mulu.errors import MuluError, about
from mulu.findings import FileReport
from mulu.formats.detect import open_regular
from mulu.formats.sheet import Sheet
from mulu.intake.opening import open_sources
from mulu.intake.source import Request, Source
from mulu.messages import Language, default_language, say
from mulu.running.exhaustion import naming_what_ran_out
from mulu.running.leftovers import temporary_folder
from mulu.running.output import Staging
from mulu.running.profiles import checked_registry
from mulu.running.unlisted import Unlisted
from mulu.running.workers import Workers
from mulu.schema.common import table_named
from mulu.schema.references import check_pattern
from mulu.schema.registry import Registry
from mulu.scratch import new_database
from mulu.settings import Job, Options, Settings

_T = TypeVar("_T")


@dataclass
class Run:
    settings: Settings
    options: Options
    lang: Language
    registry: Registry
    scratch: Path
    staging: Staging
    workers: Workers
    hashing: ThreadPoolExecutor
    job: Job
    """The settings file, with the flags on top. `settings` is its top."""
    unlisted: Unlisted | None = None
    """Where a marked workbook is wanted."""
    sheets: Mapping[Path, Sheet] = field(default_factory=dict)
    """A program's records, by the empty file that stands in for them."""

    @property
    def request(self) -> Request:
        settings = self.settings
        return Request(
            registry=self.registry,
            scratch=self.scratch,
            table=settings.table,
            encoding=settings.encoding,
            sheet=settings.sheet,
            columns=settings.columns,
            columns_are_shared=bool(settings.related),
            code_pattern=settings.code_pattern,
            fill_down=settings.fill_down,
            clear=settings.clear,
            date_forms=settings.date_form,
            repair=self.options.repair,
            sheets=self.sheets,
            mapper=self.workers.map,
            shortcuts=settings.engine != "standard",
        )

    def over(
        self, source: Source, function: Callable[..., _T], arguments: Callable[[], tuple[Any, ...]]
    ) -> Iterator[_T]:
        """The function's result for each chunk, in order. It is called with the chunk and then the arguments."""
        files = [source.path, *source.companions]
        if self.unlisted:
            self.unlisted.note_source(source)
        with self.reading(*files), about(source.path):
            for result in self.workers.map(function, ((chunk, *arguments()) for chunk in source.chunks())):
                yield result
                if self.options.progress:
                    self.options.progress(source.path, source.progress())

    @contextmanager
    def reading(self, *paths: Path) -> Iterator[None]:
        """Refuses files that have changed by the end of the block. That is then also the cause of any error in it."""
        self.staging.watch.add(paths)
        try:
            yield
        except Exception:
            self.staging.watch.check(paths)
            raise
        self.staging.watch.check(paths)

    def checksum(self, path: Path) -> Future[str]:
        self.staging.watch.add([path])
        return self.hashing.submit(sha256, path)


def sha256(path: Path) -> str:
    with about(path), open_regular(path) as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def one_source(run: Run, path: Path, table: str | None = None) -> Source:
    first, *others = open_sources(path, replace(run.request, table=run.settings.table or table))
    if others:
        raise MuluError(say("which-sheet", names=[source.sheet for source in (first, *others)]), path)
    return first


def new_report(source: Source) -> FileReport:
    return FileReport(str(source.path), container=source.container, sheet=source.sheet, table=source.table.name)


def checked_settings(settings: Settings, registry: Registry) -> Settings:
    """With the tables under their full names. Refuses a pattern with an unknown part, or with two readings."""
    if settings.code_pattern:
        check_pattern(settings.code_pattern, registry.tables.values())
    table = settings.table and table_named(registry, settings.table).name
    return replace(settings, table=table, to=settings.to and registry.full_name(settings.to))


@contextmanager
def start(job: Job, options: Options, inputs: Iterable[Path] = ()) -> Iterator[Run]:
    """No output may replace one of the `inputs`, or any other file that the options have the run read."""
    settings = job.settings
    read = [
        *inputs,
        *settings.related,
        *settings.review,
        *settings.rules,
        *filter(None, (settings.fill, options.settings, options.restore)),
    ]
    with ExitStack() as stack:
        scratch = stack.enter_context(temporary_folder())
        staging = stack.enter_context(Staging(read))
        stack.enter_context(naming_what_ran_out(staging))
        hashing = stack.enter_context(ThreadPoolExecutor(1, "sha256"))
        workers = stack.enter_context(closing(Workers(options.jobs, options.executor)))
        workers.expect(read)
        registry = checked_registry(options.profiles, settings.rules)
        settings = checked_settings(settings, registry)
        lang = options.lang or default_language()
        marks_cells = any(path.suffix.lower() == ".xlsx" for path in options.reports)
        unlisted = stack.enter_context(closing(Unlisted(new_database(scratch)))) if marks_cells else None
        try:
            yield Run(settings, options, lang, registry, scratch, staging, workers, hashing, job, unlisted)
        except Exception:
            staging.watch.check()
            raise
