"""The results of a hand-over's checks under the four headings of acceptance, with what was not checked."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mulu.messages import Phrase, say, stated
from mulu.reports.groups import Group
from mulu.validation.submission import Submission

Result = Literal["passed", "warnings", "failed", "not-checked"]


@dataclass(frozen=True)
class Scope:
    """What could be checked."""

    unmet: Mapping[str, Phrase]
    """The needs of checks that this hand-over does not meet, each with the reason."""
    ignored: frozenset[str]
    softened: frozenset[str]
    """The rules that the archive's own settings make mere notes."""

    @property
    def listing(self) -> bool:
        """Whether there was a sound manifest to follow."""
        return "listing" not in self.unmet

    @property
    def whole(self) -> bool:
        """Whether every catalogue was read to its end."""
        return "whole" not in self.unmet


_EVERY_FILE = ("whole", "catalogues")
_EVERY_RECORD = (*_EVERY_FILE, "records")
_DAMAGE = ("whole", "present", "like-holdings")
"""Where one of these is not met, a check was prevented, and not merely beside the point."""
_EXCUSES = ("holdings.standard",)
"""These warnings say that a check was not made, and not that it found something."""


class _Declared(NamedTuple):
    heading: str
    name: str
    rules: tuple[str, ...] = ()
    """How the ids of its rules begin. With none, it is a check that only people can make."""
    needs: tuple[str, ...] = _EVERY_RECORD
    """What it takes to make the check in full."""


_COMPARED = (*_EVERY_RECORD, "one-standard")
_MARKED = (*_EVERY_RECORD, "marks")
_MARK_RULES = ("access.", "security.", "secrecy.", "disclosure.secret", "link.security", "link.access")
_READING_RULES = ("file.", "csv.", "dbf.", "sheet.", "row.", "cell.", "verify.passed-over")
_LISTING_RULES = ("verify.missing", "verify.extra", "verify.litter", "verify.count")
_CHECKS = (
    _Declared("authenticity", "sums", ("verify.changed", "verify.no-manifest"), ("listing", "present")),
    _Declared("authenticity", "label", ("handover.label",), ("listing", "label", *_EVERY_RECORD)),
    _Declared("authenticity", "archive", ("together.",)),
    _Declared("authenticity", "duplicates", ("record.duplicate", "record.repeated"), (*_COMPARED, "code")),
    _Declared("authenticity", "held", ("holdings.",), ("holdings", "like-holdings", *_COMPARED, "code")),
    _Declared("authenticity", "origin"),
    _Declared("completeness", "listing", _LISTING_RULES, ("listing", "whole")),
    _Declared("completeness", "mandatory", ("field.required", "field.empty", "column.missing", "handover.empty")),
    _Declared("completeness", "gaps", ("sequence.gap",), (*_COMPARED, "series", "number")),
    _Declared("completeness", "links", ("link.",), (*_COMPARED, "both-levels")),
    _Declared("completeness", "scans", ("files.",), ("scans", *_EVERY_RECORD)),
    _Declared("completeness", "holdings", ("handover.set-aside",), ("people",)),
    _Declared("usability", "readable", _READING_RULES, _EVERY_FILE),
    _Declared("usability", "container", ("handover.container", "file.name"), _EVERY_FILE),
    _Declared("usability", "structure", ("column.", "xml.", "dbf.structure", "dbf.column-name"), _EVERY_FILE),
    _Declared("usability", "values", ("",)),
    _Declared("usability", "opening"),
    _Declared("security", "secrets", ("handover.secret", "verify.deleted"), _MARKED),
    _Declared("security", "marks", _MARK_RULES, _MARKED),
    _Declared("security", "viruses"),
    _Declared("security", "carrier"),
)


def unmet_needs(submission: Submission) -> dict[str, Phrase]:
    """What the catalogues themselves leave unchecked. `verify` adds what concerns the manifest."""
    census, holdings = submission.census, submission.holdings
    lost = any(
        severity == "error" and stated(rule).get("fatal")
        for report in submission.reports
        for rule, severity, _ in report.tallies
    )
    profiles = {table.profile for table in census.tables}
    needs = {
        "people": (False, say("lacks-people")),
        "whole": (submission.whole and not lost, say("lacks-whole")),
        "catalogues": (submission.members, say("lacks-catalogues")),
        "records": (census.records, say("lacks-records")),
        "one-standard": (len(profiles) < 2 and not any(each.is_core for each in census.tables), say("lacks-standard")),
        "code": (not census.lacking["code"], say("lacks-code", count=census.lacking["code"])),
        "series": (any(table.sequences for table in census.tables), say("lacks-series")),
        "number": (not census.lacking["number"], say("lacks-number", count=census.lacking["number"])),
        "marks": (not census.lacking["marks"], say("lacks-marks")),
        "both-levels": (submission.has_both_levels, say("lacks-levels")),
        "scans": (submission.scans, say("lacks-scans")),
        "holdings": (holdings, say("lacks-holdings")),
        "like-holdings": (
            not (holdings and any(map(holdings.other_standard, census.tables))),
            say("lacks-holdings-standard"),
        ),
    }
    return {need: reason for need, (met, reason) in needs.items() if not met}


@dataclass(frozen=True)
class Check:
    name: str
    result: Result
    groups: list[Group]
    remark: Phrase | None
    """Why it was not made, or not in full."""
    prevented: bool
    """Whether a lost, damaged or unsuitable file stood in its way."""

    @property
    def title(self) -> Phrase:
        return say(f"item-check-{self.name}")


@dataclass(frozen=True)
class Heading:
    name: str
    checks: list[Check]

    @property
    def title(self) -> Phrase:
        return say(f"item-heading-{self.name}")

    @property
    def result(self) -> Result:
        """Of the checks that were made. It has not passed if one of them was prevented."""
        results = {check.result for check in self.checks}
        if any(check.prevented for check in self.checks):
            results.discard("passed")
        ranked: tuple[Result, ...] = ("failed", "warnings", "passed")
        return next((result for result in ranked if result in results), "not-checked")

    @property
    def unchecked(self) -> list[Check]:
        return [check for check in self.checks if check.result == "not-checked"]


def _home(rule: str) -> _Declared:
    """The check that names the rule most closely."""
    fitting = ((len(start), check) for check in _CHECKS for start in check.rules if rule.startswith(start))
    return max(fitting, key=lambda pair: pair[0])[1]


def _check(declared: _Declared, groups: list[Group], scope: Scope) -> Check:
    """The one rule for every line: a fault is shown as such, and without one only a check made in full has passed."""
    needs = declared.needs if declared.rules else ("people",)
    lacking = next((scope.unmet[need] for need in needs if need in scope.unmet), None)
    if ignored := sorted(rule for rule in scope.ignored if _home(rule) is declared):
        lacking = lacking or say("lacks-ignored", rules=ignored)
    result: Result = "not-checked" if lacking else "passed"
    faults = [group for group in groups if group.rule not in _EXCUSES]
    if any(group.severity == "error" for group in groups):
        result = "failed"
    elif any(group.severity == "warning" or group.rule in scope.softened for group in faults):
        result = "warnings"
    prevented = any(need in scope.unmet for need in needs if need in _DAMAGE)
    return Check(declared.name, result, groups, lacking if result == "not-checked" or prevented else None, prevented)


def headings(all_groups: Iterable[Group], scope: Scope) -> list[Heading]:
    homes: dict[_Declared, list[Group]] = {declared: [] for declared in _CHECKS}
    for group in all_groups:
        homes[_home(group.rule)].append(group)
    by_name: dict[str, list[Check]] = {}
    for declared, groups in homes.items():
        by_name.setdefault(declared.heading, []).append(_check(declared, groups, scope))
    return [Heading(name, checks) for name, checks in by_name.items()]
