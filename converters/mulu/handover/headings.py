"""The results of a hand-over's checks under the four headings of acceptance, with what was not checked."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Literal, NamedTuple

from mulu.messages import Phrase, say
from mulu.reports.groups import Group

Result = Literal["passed", "warnings", "failed", "not-checked"]


@dataclass(frozen=True)
class Scope:
    """What there was to check."""

    manifest: bool
    listing: bool
    """Whether the manifest was sound, so that it could be followed."""
    label: bool
    """Whether one manifest speaks for the whole folder."""
    catalogues: bool
    both_levels: bool
    scans: bool
    whole: bool
    """Whether every catalogue could be read."""
    ignored: frozenset[str]


class _Declared(NamedTuple):
    heading: str
    name: str
    rules: tuple[str, ...] = ()
    """How the ids of its rules begin. With none, it is a check that only people can make."""
    needs: tuple[str, ...] = ("catalogues",)
    """What the scope must have."""


_CHECKS = (
    _Declared("authenticity", "sums", ("verify.changed", "verify.no-manifest"), ("manifest",)),
    _Declared("authenticity", "label", ("handover.label",), ("listing", "label", "whole", "catalogues")),
    _Declared("authenticity", "archive", ("together.",)),
    _Declared("authenticity", "duplicates", ("record.duplicate", "record.repeated")),
    _Declared("authenticity", "origin"),
    _Declared("completeness", "listing", ("verify.missing", "verify.extra", "verify.count"), ("listing",)),
    _Declared("completeness", "mandatory", ("field.required", "field.empty", "column.missing", "handover.empty")),
    _Declared("completeness", "gaps", ("sequence.gap",)),
    _Declared("completeness", "links", ("link.",), ("both_levels", "whole")),
    _Declared("completeness", "scans", ("files.",), ("scans", "catalogues")),
    _Declared("completeness", "holdings"),
    _Declared("usability", "readable", ("file.", "csv.", "dbf.", "sheet.", "row.", "cell.", "verify.passed-over")),
    _Declared("usability", "container", ("handover.container", "file.name")),
    _Declared("usability", "structure", ("column.", "xml.", "dbf.structure", "dbf.column-name")),
    _Declared("usability", "values", ("",)),
    _Declared("usability", "opening"),
    _Declared("security", "secrets", ("handover.secret", "verify.deleted")),
    _Declared(
        "security", "marks", ("access.", "security.", "secrecy.", "disclosure.secret", "link.security", "link.access")
    ),
    _Declared("security", "viruses"),
    _Declared("security", "carrier"),
)
_LACKING = {
    "manifest": "lacks-manifest",
    "listing": "lacks-manifest",
    "label": "lacks-one-label",
    "catalogues": "lacks-catalogues",
    "whole": "lacks-whole",
    "both_levels": "lacks-levels",
    "scans": "lacks-scans",
}


@dataclass(frozen=True)
class Check:
    name: str
    result: Result
    groups: list[Group]
    remark: Phrase | None
    """Why it was not made, or not in full."""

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
        """Of the checks that were made."""
        results = {check.result for check in self.checks}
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
    severities = {group.severity for group in groups}
    lacking = next((say(_LACKING[need]) for need in declared.needs if not getattr(scope, need)), None)
    if not declared.rules:
        lacking = say("lacks-people")
    elif ignored := sorted(rule for rule in scope.ignored if _home(rule) is declared):
        lacking = lacking or say("lacks-ignored", rules=ignored)
    if severities - {"note"}:
        return Check(declared.name, "failed" if "error" in severities else "warnings", groups, None)
    if lacking:
        return Check(declared.name, "not-checked", groups, lacking)
    partly = "catalogues" in declared.needs and not scope.whole
    return Check(declared.name, "passed", groups, say("only-those-read") if partly else None)


def headings(all_groups: Iterable[Group], scope: Scope) -> list[Heading]:
    homes: dict[_Declared, list[Group]] = {declared: [] for declared in _CHECKS}
    for group in all_groups:
        homes[_home(group.rule)].append(group)
    by_name: dict[str, list[Check]] = {}
    for declared, groups in homes.items():
        by_name.setdefault(declared.heading, []).append(_check(declared, groups, scope))
    return [Heading(name, checks) for name, checks in by_name.items()]
