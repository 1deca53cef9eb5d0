"""Counts every finding, and lists the first of each rule in the user's language."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from fnmatch import fnmatchcase
from itertools import islice

from mulu.checks.rules import rule_book
from mulu.errors import refusal, suggestion
from mulu.findings import FileReport, Finding, Severity, Tally
from mulu.intake.batch import Batch
from mulu.messages import Language, section
from mulu.reports.wording import word
from mulu.schema.model import Table
from mulu.schema.registry import Registry
from mulu.settings import Settings

_MOST_HINTS = 1000


@dataclass(frozen=True)
class Policy:
    """A receiving archive's own view of the rules."""

    ignored: frozenset[str] = frozenset()
    severities: Mapping[str, Severity] = field(default_factory=dict)

    def applied(self, findings: Iterable[Finding]) -> list[Finding]:
        kept = [finding for finding in findings if finding.rule not in self.ignored]
        for finding in kept if self.severities else ():
            finding.severity = self.severities.get(finding.rule, finding.severity)
        return kept


def validation_policy(settings: Settings, registry: Registry) -> Policy:
    known = set(section("rules")) - {"file.unreadable"}
    for profile in registry.profiles.values() if settings.ignore or settings.severity else ():
        known |= {assertion.id for rule in rule_book(profile).rules for assertion in rule.assertions}

    def matching(pattern: str) -> list[str]:
        if rules := [rule for rule in known if fnmatchcase(rule, pattern) or rule.startswith(f"{pattern}.")]:
            return rules
        raise refusal("unknown-rule", rule=pattern, advice=suggestion(pattern, sorted(known)))

    only_converting = {rule for rule, stated in section("rules").items() if stated.get("converting")}
    return Policy(
        frozenset(rule for pattern in settings.ignore for rule in matching(pattern)) | only_converting,
        {rule: severity for pattern, severity in settings.severity.items() for rule in matching(pattern)},
    )


@dataclass
class Digest:
    """A batch's findings as they leave a worker: all counted, and those that may still be listed."""

    tallies: Counter[Tally]
    listed: list[Finding]
    hints: list[str]


def digest(findings: list[Finding], full: Collection[str] = (), batch: Batch | None = None) -> Digest:
    """`full` are the rules of which enough findings are listed already."""
    listed = sorted(
        (each for each in findings if each.rule not in full),
        key=lambda each: -1 if each.record is None else each.record,
    )
    if batch:
        batch.locate(listed)
    hints = list(dict.fromkeys([each.hint for each in findings if each.hint]))
    return Digest(Counter([(each.rule, each.severity, each.field) for each in findings]), listed, hints)


class Collector:
    def __init__(
        self, report: FileReport, lang: Language, limit: int, source: Table | None = None, target: Table | None = None
    ) -> None:
        self.report = report
        self.lang = lang
        self.full: frozenset[str] = frozenset()
        self._limit = limit
        self._tables = {"source": source, "target": target or source}
        self._listed: Counter[str] = Counter()

    def message(self, finding: Finding) -> str:
        return word(finding, self._tables[finding.side], self.lang)

    def add_digest(self, batch: Digest, first_record: int = 0) -> None:
        """`first_record` is the number of the batch's first record, or 0 if the findings have their numbers."""
        report = self.report
        for tally, count in batch.tallies.items():
            report._tallies[tally] = report._tallies.get(tally, 0) + count
        if batch.hints and len(report.hints) < _MOST_HINTS:
            report.hints = list(dict.fromkeys(report.hints + batch.hints))[:_MOST_HINTS]
        for finding in batch.listed:
            if finding.rule not in self.full:
                if finding.record is not None:
                    finding.record += first_record
                finding.message = self.message(finding)
                report.findings.append(finding)
                self._listed[finding.rule] += 1
                if self._listed[finding.rule] == self._limit:
                    self.full |= {finding.rule}

    def add(self, findings: Iterable[Finding], first_record: int = 0, lines: list[int] | None = None) -> None:
        remaining = iter(findings)
        while some := list(islice(remaining, 1000)):
            for finding in some if lines else ():
                finding.row = lines[finding.record] if lines and finding.record is not None else None
            self.add_digest(digest(some, self.full), first_record)

    def finish(self) -> FileReport:
        self.report.findings.sort(key=lambda each: each.record or 0)
        return self.report
