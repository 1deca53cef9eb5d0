"""Counts every finding, and lists the first of each rule in the user's language."""

from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from itertools import islice

from mulu.checks.rules import rule_ids, rule_titles
from mulu.errors import refusal, suggestion
from mulu.findings import FileReport, Finding, Remark, Severity, Tally
from mulu.intake.batch import Batch
from mulu.messages import Language, Phrase, Text, say, section, stated
from mulu.reports.wording import is_text_file, word
from mulu.running.baseline import Sieve
from mulu.running.unlisted import Unlisted
from mulu.schema.model import Table
from mulu.schema.registry import Registry
from mulu.settings import Settings

_MOST_HINTS = 1000


@dataclass(frozen=True)
class Policy:
    """A receiving archive's own view of the rules."""

    ignored: frozenset[str] = frozenset()
    severities: Mapping[str, Severity] = field(default_factory=dict)

    def applied(self, findings: Iterable[Remark]) -> list[Remark]:
        kept = [each for each in findings if each.rule not in self.ignored and not stated(each.rule).get("converting")]
        if self.severities:
            for finding in kept:
                finding.severity = self.severities.get(finding.rule, finding.severity)
        return kept


def validation_policy(settings: Settings, registry: Registry) -> Policy:
    known: set[str] = set()
    if settings.ignore or settings.severity:
        known = set(section("rules")) - {"file.unreadable"}
        for profile in registry.profiles.values():
            known |= rule_ids(profile)

    def matching(pattern: str) -> list[str]:
        if rules := [rule for rule in known if fnmatchcase(rule, pattern) or rule.startswith(f"{pattern}.")]:
            return rules
        raise refusal("unknown-rule", rule=pattern, advice=suggestion(pattern, sorted(known)))

    return Policy(
        frozenset(rule for pattern in settings.ignore for rule in matching(pattern)),
        {rule: severity for pattern, severity in settings.severity.items() for rule in matching(pattern)},
    )


@dataclass
class Digest:
    """A batch's findings as they leave a worker: all counted, and those that may still be listed."""

    tallies: Counter[Tally]
    listed: list[Remark]
    hints: Counter[str]


def digest(findings: list[Remark], full: Collection[str] = (), batch: Batch | None = None) -> Digest:
    """`full` are the rules of which enough findings are listed already."""
    listed = sorted(
        (each for each in findings if each.rule not in full),
        key=lambda each: -1 if each.record is None else each.record,
    )
    if batch:
        batch.locate(listed)
    hints = Counter([each.hint for each in findings if each.hint and each.severity == "error"])
    return Digest(Counter([(each.rule, each.severity, each.field) for each in findings]), listed, hints)


def _line_that_broke(remark: Remark, path: str) -> int | None:
    """Where a text file became unreadable, if the error says so. An annotation can then stand on that line."""
    if remark.rule != "file.unreadable" or not isinstance(remark.reason, Phrase) or not is_text_file(path):
        return None
    line = remark.reason.args.get("line") or remark.reason.args.get("row")
    return line if isinstance(line, int) else None


class Collector:
    """The private tally of one file's findings. It goes on from `start`, and ends in a frozen report."""

    def __init__(
        self,
        start: FileReport,
        lang: Language,
        limit: int,
        source: Table | None = None,
        target: Table | None = None,
        names: Mapping[str, str] | None = None,
        sieve: Sieve | None = None,
        unlisted: Unlisted | None = None,
    ) -> None:
        """`names` are what some fields are to be called instead. With a `sieve`, only new findings count."""
        self._sieve, self._unlisted = sieve, unlisted
        self._names = names or {}
        self._full: frozenset[str] = frozenset()
        self._start = start
        self._lang = lang
        self._limit = limit
        self._tables = {"source": source, "target": target or source}
        self._tallies = Counter(start.tallies)
        self._findings = list(start.findings)
        self._hints = Counter({hint: start.needs.get(hint, 1) for hint in start.hints})
        self._firsts: dict[Tally, Remark] = {}
        self._listed = Counter(finding.rule for finding in start.findings)

    @property
    def full(self) -> frozenset[str]:
        """The rules of which a digest need list no more findings. A sieve must see each one."""
        return frozenset() if self._sieve or self._unlisted else self._full

    @property
    def has_errors(self) -> bool:
        return any(severity == "error" for _, severity, _ in self._tallies)

    def fields_with(self, *rules: str) -> set[str | None]:
        return {code for rule, _, code in self._tallies if rule in rules}

    def message(self, remark: Remark) -> str:
        return word(self._renamed(remark), self._tables[remark.side], self._lang)

    def _renamed(self, remark: Remark) -> Remark:
        names, reason = self._names, remark.reason
        if not names:
            return remark
        if isinstance(reason, Phrase) and remark.rule == "fill.derived":
            detail = reason.args.get("detail")
            if isinstance(detail, str):
                reason = Phrase(reason.key, {**reason.args, "detail": names.get(detail, detail)})
        return replace(remark, field=names.get(remark.field or "", remark.field), reason=reason)

    def add_digest(self, batch: Digest, first_record: int = 0) -> None:
        """`first_record` is the number of the batch's first record, or 0 if the findings have their numbers."""
        if self._sieve:
            batch = digest([each for each in batch.listed if self._sieve.is_new(each, first_record)])
        for (rule, severity, code), count in batch.tallies.items():
            self._tallies[rule, severity, self._names.get(code or "", code)] += count
        for hint, count in batch.hints.items():
            if hint in self._hints or len(self._hints) < _MOST_HINTS:
                self._hints[hint] += count
        beyond = []
        for remark in batch.listed:
            if remark.side == "target":
                self._firsts.setdefault((remark.rule, remark.severity, remark.field), remark)
            if remark.rule not in self._full:
                self._findings.append(self._worded(remark, first_record))
                self._listed[remark.rule] += 1
                if 0 < self._limit <= self._listed[remark.rule]:
                    self._full |= {remark.rule}
            elif self._unlisted:
                beyond.append(self._worded(remark, first_record))
        if self._unlisted:
            self._unlisted.add(self._start, beyond)

    def _worded(self, remark: Remark, first_record: int) -> Finding:
        return Finding(
            rule=remark.rule,
            severity=remark.severity,
            record=None if remark.record is None else remark.record + first_record,
            row=remark.row or _line_that_broke(remark, self._start.path),
            field=self._names.get(remark.field or "", remark.field),
            value=remark.value,
            message=self.message(remark),
            clause=remark.clause,
            fix=remark.fix,
            hint=remark.hint and str(remark.hint),
            side=remark.side,
            path=self._start.path,
            sheet=self._start.sheet,
        )

    def add(self, remarks: Iterable[Remark], first_record: int = 0, lines: list[int] | None = None) -> None:
        remaining = iter(remarks)
        while some := list(islice(remaining, 1000)):
            if lines:
                for remark in some:
                    remark.row = None if remark.record is None else lines[remark.record]
            self.add_digest(digest(some, self.full), first_record)

    def say_once(self, rules: Collection[str], records: int) -> None:
        """An error of the target that every record has in one field becomes one finding about the file."""
        for tally, first in self._firsts.items():
            if first.rule in rules and first.severity == "error" and self._tallies[tally] == records > 1:
                self._tallies[tally] = 1
                self._findings = [each for each in self._findings if (each.rule, each.severity, each.field) != tally]
                if self._unlisted:
                    self._unlisted.remove(self._start, tally)
                reason = say("missing-throughout", count=records, target=self._start.target)
                self._findings.append(self._worded(replace(first, record=None, row=None, reason=reason), 0))

    def _titles(self) -> dict[str, Text]:
        titles: dict[str, Text] = {}
        for rule in {rule for rule, _, _ in self._tallies}:
            if own := stated(rule).get("title"):
                titles[rule] = Text(**own)
                continue
            for table in filter(None, self._tables.values()):
                if title := rule_titles(table.profile).get(rule):
                    titles[rule] = title
        return titles

    def finish(self, records: int | None = None) -> FileReport:
        return replace(
            self._start,
            records=self._start.records if records is None else records,
            findings=sorted(self._findings, key=lambda each: each.record or 0),
            hints=list(map(str, self._hints)),
            needs=dict(self._hints),
            tallies=dict(self._tallies),
            titles={**self._titles(), **self._start.titles},
        )
