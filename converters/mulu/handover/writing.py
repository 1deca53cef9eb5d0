"""Writes a hand-over's catalogues, each in the first container that its standard allows and that holds it."""

import shutil
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from mulu import hints
from mulu.checks.structure import prescribed_name
from mulu.conversion.convert import convert_source
from mulu.conversion.task import Destination
from mulu.errors import MuluError, refusal
from mulu.findings import FileReport, Finding
from mulu.handover import manifest
from mulu.handover.transfer import containers_of
from mulu.intake.source import Source
from mulu.messages import Language, say
from mulu.running.output import Staging
from mulu.running.run import Run

_JUDGED_TOGETHER = ("sequence.gap", "record.duplicate", "link.")
_OF_PACKAGES = ("handover.", "together.", "files.")
_OWN_FLAGS = (hints.overflow_flag("dbf"), "--column ", "--code-pattern ", "--encoding ", "--as ", "--sheet ")
_PUTTING_VALUES = ("fill.", "access.", "security.")


class Shelf:
    """The folder that is being filled."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._taken: set[str] = set()

    def take(self, source: Source, stem: str) -> Path | None:
        """Takes in a file that mulu has just written, if it is in the only container that its standard allows."""
        if containers_of(source.table.profile) != [source.container]:
            return None
        path = self.folder / _free_name(source, stem, source.container, self._taken)
        self._taken.add(path.name.casefold())
        # Copied and not moved: the source is still open, to be compared with what another program reads.
        shutil.copyfile(source.path, path)
        for memo in source.companions:
            shutil.copyfile(memo, path.with_suffix(memo.suffix.upper() if path.suffix.isupper() else memo.suffix))
        return path

    def write(self, run: Run, source: Source, stem: str) -> tuple[FileReport, Path]:
        source = replace(source, declared={}, container="" if source.container == "dbf" else source.container)
        *preferred, last = containers_of(source.table.profile)
        for container in (*preferred, last):
            name = _free_name(source, stem, container, self._taken)
            with Staging() as attempt:
                try:
                    report = convert_source(run, source, Destination(self.folder / name, repair=False), attempt)
                except MuluError as error:
                    if container == last or error.reason.key not in ("too-many-rows", "dbf-too-large"):
                        raise
                    continue
                # A memo file is the last resort.
                if container == last or (not report.count("error") and attempt.count() == 1):
                    attempt.commit()
                    break
        self._taken.add(name.casefold())
        return report, self.folder / name


def check_names(sources: Iterable[tuple[Source, str]]) -> None:
    """Refuses catalogues that could not stand in one folder. Each comes with the stem of its name."""
    taken: set[str] = set()
    for source, stem in sources:
        taken.add(_free_name(source, stem, containers_of(source.table.profile)[0], taken).casefold())


def _free_name(source: Source, stem: str, container: str, taken: set[str]) -> str:
    name = f"{stem}.{container}"
    if source.table.file_name:
        first = next((batch.record(0) for batch in map(source.reader.batch, source.chunks()) if batch), {})
        name = prescribed_name(source.table, first) or name
    if not manifest.is_plain_name(name):
        raise MuluError(say("bad-file-name", name=name), source.path)
    if name.casefold() in taken:
        raise refusal("same-name", name=name)
    return name


def with_own_hints(report: FileReport, lang: Language) -> FileReport:
    """Without the advice to use flags that only a conversion has."""

    def own(finding: Finding) -> Finding:
        if finding.hint is None or finding.hint.startswith(_OWN_FLAGS):
            return finding
        advice = say("use-flag", flag="").render(lang)
        return replace(finding, hint=None, message=finding.message.rpartition(advice)[0].rstrip() or finding.message)

    hints = [hint for hint in report.hints if hint.startswith(_OWN_FLAGS)]
    needs = {hint: count for hint, count in report.needs.items() if hint in hints}
    return replace(report, findings=list(map(own, report.findings)), hints=hints, needs=needs)


def of_the_package(report: FileReport) -> FileReport:
    """Only errors, and what a conversion cannot have said already: all that concerns the hand-over as a whole."""

    def is_news(rule: str, severity: str) -> bool:
        return severity == "error" or rule.startswith((*_JUDGED_TOGETHER, *_OF_PACKAGES))

    return replace(
        report,
        findings=[each for each in report.findings if is_news(each.rule, each.severity)],
        tallies={tally: count for tally, count in report.tallies.items() if is_news(*tally[:2])},
    )


def changed_fields(written: FileReport) -> set[str | None]:
    return {code for rule, _, code in written.tallies if rule.startswith(_PUTTING_VALUES)}


def merged(judged: FileReport, written: FileReport) -> FileReport:
    """Each fault once. The writing saw one file alone, so its word does not count on what spans files."""
    own = {rule for rule in written.counts if not rule.startswith(_JUDGED_TOGETHER)}
    findings = [each for each in written.findings if each.rule in own]
    findings += [each for each in judged.findings if each.rule not in own]
    tallies = {tally: count for tally, count in written.tallies.items() if tally[0] in own}
    tallies |= {tally: count for tally, count in judged.tallies.items() if tally[0] not in own}
    return replace(
        written,
        sha256=judged.sha256,
        findings=sorted(findings, key=lambda each: each.record or 0),
        tallies=tallies,
        titles={**judged.titles, **written.titles},
    )
