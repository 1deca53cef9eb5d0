"""Judges files as they are."""

import codecs
import os
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path

from mulu.errors import MuluError, about, is_lock_file, refusal
from mulu.findings import Report
from mulu.messages import say
from mulu.running.baseline import Baseline
from mulu.running.collector import Policy, validation_policy
from mulu.running.run import Run
from mulu.running.streams import NAMELESS, given_name
from mulu.scratch import new_database
from mulu.validation.folders import CATALOGUE_SUFFIXES, REFUSED_SUFFIXES, distinct_files, inside
from mulu.validation.submission import Submission


def _is_catalogue(path: Path) -> bool:
    return path.suffix.lower() in CATALOGUE_SUFFIXES | REFUSED_SUFFIXES


def files_in(paths: Iterable[Path], scans: Path | None) -> Iterator[Path]:
    for path in paths:
        if not path.is_dir():
            yield path
            continue
        electronic = scans and inside(scans, path)
        files = sorted(
            file
            for file in path.rglob("*")
            if _is_catalogue(file)
            and file.is_file()
            and not any(part.startswith((".", "~$")) for part in file.relative_to(path).parts)
            and not (electronic and file.is_relative_to(path / electronic))
        )
        yield from files or [path]


def listed_paths(listing: bytes) -> list[Path]:
    """The catalogues among the files that a list names, such as `git diff --name-only` prints with or without -z."""
    text = listing.decode("utf-16") if listing[:2] == codecs.BOM_UTF16_LE else os.fsdecode(listing)  # from PowerShell
    names = text.removeprefix("\ufeff").split("\0") if "\0" in text else map(_unquoted, text.splitlines())
    paths = (Path(name.removeprefix("\ufeff")) for name in names if name.strip())
    return [path for path in paths if path.is_dir() or (_is_catalogue(path) and not is_lock_file(path))]


def _unquoted(line: str) -> str:
    """Git writes 目录.csv as "\\347\\233\\256\\345\\275\\225.csv"."""
    if len(line) < 2 or line[0] != '"' or line[-1] != '"':
        return line
    return os.fsdecode(os.fsencode(line[1:-1]).decode("unicode_escape", "replace").encode("latin-1", "replace"))


def _open_baseline(run: Run, stack: ExitStack) -> Baseline | None:
    path, updating = run.settings.baseline, run.options.update_baseline
    if path is None:
        if updating:
            raise refusal("update-needs-baseline")
        return None
    if updating:
        run.staging.check_place(path)
        run.staging.claim(path)
    else:
        run.staging.protect([path])
    return Baseline(path, stack.enter_context(closing(new_database(run.scratch))), updating)


def _with_baseline(run: Run, report: Report, baseline: Baseline, policy: Policy) -> Report:
    unreadable = [Path(file.path) for file in report.files if "file.unreadable" in file.counts]
    counts = baseline.finish([Path(file.path) for file in report.files], unreadable, policy.ignored)
    if (path := run.settings.baseline) and counts.updated:
        with about(path):
            baseline.write(run.staging.path_for(path))
    return replace(report, baseline=counts)


def validate(run: Run, paths: Iterable[Path]) -> Report:
    """A report for each catalogue in these files and folders."""
    settings = run.settings
    files = list(dict.fromkeys(files_in(paths, settings.files)))
    policy = validation_policy(settings, run.registry)
    if files and all(given_name(path) == NAMELESS for path in files):
        policy = replace(policy, ignored=policy.ignored | {"file.name"})
    with ExitStack() as stack:
        submission = Submission(run, policy, together=settings.together, single=len(files) == 1)
        stack.callback(submission.close)
        submission.baseline = baseline = _open_baseline(run, stack)
        for path in distinct_files(files) if settings.together or baseline else files:
            try:
                with about(path):
                    if path.is_dir():
                        raise MuluError(say("empty-folder"))
                submission.add_file(path, given_name(path))
            except MuluError as error:
                submission.add_unreadable(path, run.staging.watch.give_up(path) or error)
        submission.finish()
        report = Report(submission.reports, run.lang, settings.strict)
        return _with_baseline(run, report, baseline, policy) if baseline else report
