"""Judges files as they are."""

from collections.abc import Iterable, Iterator
from contextlib import closing
from pathlib import Path

from mulu.errors import MuluError, about
from mulu.findings import Report
from mulu.messages import say
from mulu.running.collector import validation_policy
from mulu.running.run import Run
from mulu.validation.folders import CATALOGUE_SUFFIXES, REFUSED_SUFFIXES, distinct_files, inside
from mulu.validation.submission import Submission


def _files_in(paths: Iterable[Path], scans: Path | None) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        electronic = scans and inside(scans, path)
        files = sorted(
            file
            for file in path.rglob("*")
            if file.suffix.lower() in CATALOGUE_SUFFIXES | REFUSED_SUFFIXES
            and file.is_file()
            and not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
            and not (electronic and file.is_relative_to(path / electronic))
        )
        yield from files or [path]


def validate(run: Run, paths: Iterable[Path]) -> Report:
    settings = run.settings
    files = list(dict.fromkeys(_files_in(paths, settings.files)))
    policy = validation_policy(settings, run.registry)
    with closing(Submission(run, policy, together=settings.together, single=len(files) == 1)) as submission:
        for path in distinct_files(files) if settings.together else files:
            try:
                with about(path):
                    if path.is_dir():
                        raise MuluError(say("empty-folder"))
                submission.add_file(path, str(path))
            except MuluError as error:
                if error.code == "no-room":
                    raise
                run.staging.watch.forget(path)
                submission.add_unreadable(path, error)
        submission.finish()
    return Report(submission.reports, run.lang, settings.strict)
