"""What the files of one run share: the profiles, the workers and a scratch folder."""

import hashlib
import tempfile
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeVar

from mulu.errors import MuluError, about, refusal
from mulu.findings import FileReport
from mulu.formats.detect import open_regular
from mulu.intake.source import Request, Source, open_sources
from mulu.messages import LANGUAGES, Language, default_language, say
from mulu.running.profiles import checked_registry
from mulu.running.workers import Workers
from mulu.schema.references import compile_form
from mulu.schema.registry import Registry
from mulu.settings import Settings

Progress = Callable[[Path, float], None]
"""Told how much of a file is done, from 0 to 1."""
DEFAULT_MAX_FINDINGS = 1000
_T = TypeVar("_T")


@dataclass(frozen=True)
class Options:
    """How to run, as against what to do."""

    lang: Language | None = None
    max_findings: int = DEFAULT_MAX_FINDINGS
    profiles: Path | None = None
    jobs: int = 1
    executor: Executor | None = None
    progress: Progress | None = None


@dataclass
class Run:
    settings: Settings
    options: Options
    lang: Language
    registry: Registry
    scratch: Path
    workers: Workers
    hashing: ThreadPoolExecutor

    @property
    def request(self) -> Request:
        settings = self.settings
        return Request(
            self.registry,
            self.scratch,
            settings.table,
            settings.encoding,
            settings.sheet,
            settings.columns,
            bool(settings.related),
        )

    def over(
        self, source: Source, function: Callable[..., _T], arguments: Callable[[], tuple[Any, ...]]
    ) -> Iterator[_T]:
        """The function's result for each chunk, in order. It is called with the chunk and then the arguments."""
        with about(source.path):
            for result in self.workers.map(function, ((chunk, *arguments()) for chunk in source.chunks())):
                yield result
                if self.options.progress:
                    self.options.progress(source.path, source.progress())

    def checksum(self, path: Path) -> Future[str]:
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


@contextmanager
def start(settings: Settings, options: Options) -> Iterator[Run]:
    if options.lang not in (None, *LANGUAGES):
        raise refusal("bad-choice", name="lang", value=options.lang, words=list(LANGUAGES))
    lang = options.lang or default_language()
    try:
        if options.max_findings < 0:
            raise refusal("negative", name="max-findings")
        if settings.code_pattern:
            compile_form(settings.code_pattern)
        registry = checked_registry(options.profiles)
        if settings.table:
            registry.table(settings.table)
        with ExitStack() as stack:
            scratch = stack.enter_context(tempfile.TemporaryDirectory(prefix="mulu-", ignore_cleanup_errors=True))
            hashing = stack.enter_context(ThreadPoolExecutor(1, "sha256"))
            workers = stack.enter_context(closing(Workers(options.jobs, options.executor)))
            yield Run(settings, options, lang, registry, Path(scratch), workers, hashing)
    except MuluError as error:
        error.lang = lang
        raise
