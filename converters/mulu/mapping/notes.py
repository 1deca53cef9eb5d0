"""Turns what the stylesheets report into findings."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from mulu import hints
from mulu.access.notes import with_access_in_mind
from mulu.errors import refusal
from mulu.findings import Remark, found
from mulu.mapping.rows import Note
from mulu.messages import section
from mulu.schema.core import MARKS

_ABOUT_TARGET = (
    "fill.",
    "repair.",
    "access.closed",
    "map.missing",
    "map.unfit",
    "map.part",
    "map.department",
    "map.date",
    "map.word",
)


class Claim(NamedTuple):
    """That a department code stands for a name. `stated` says that the code was given, not assumed."""

    field: str
    code: str
    fonds: str
    name: str
    stated: bool


@dataclass
class Mapped:
    """A batch as the target has it. `claims` gives the records that make each claim."""

    columns: dict[str, Sequence[str]] = field(default_factory=dict)
    elements: list[str] = field(default_factory=list)
    findings: list[Remark] = field(default_factory=list)
    claims: dict[Claim, list[int]] = field(default_factory=dict)
    traces: list[tuple[int, str, str, str]] = field(default_factory=list)

    def take(self, index: int, notes: Iterable[Note], target: str, fonds: str = "") -> None:
        findings, claims, traces = _sorted_out(tuple(notes), target, fonds)
        for each in findings:
            self.findings.append(each.at(index))
        for claim in claims:
            self.claims.setdefault(claim, []).append(index)
        if traces:
            self.traces += [(index, *trace) for trace in traces]


@lru_cache(maxsize=4096)
def _sorted_out(
    notes: tuple[Note, ...], target: str, fonds: str
) -> tuple[list[Remark], list[Claim], list[tuple[str, str, str]]]:
    """A field has one loss at most, and one fill."""
    findings: dict[tuple[str, ...], Remark] = {}
    claims, traces = [], []
    for rule, code, value, detail in notes:
        family = rule.partition(".")[0]
        if family == "claim":
            claims.append(Claim(code, value, fonds, detail, rule == "claim.stated"))
        elif family == "trace":
            traces.append((code, value, detail))
        else:
            key = (family if family in ("loss", "fill") else rule, code or detail, value if family == "access" else "")
            if key not in findings:
                findings[key] = _finding(rule, code, value, detail, target)
    return list(findings.values()), claims, traces


@lru_cache(maxsize=4096)
def _finding(rule: str, code: str, value: str, detail: str, target: str) -> Remark:
    if rule not in section("rules"):
        raise refusal("bad-stylesheet", cause=rule)
    finding = found(rule, field=code or detail, value=value, detail=detail, target=target)
    if rule.startswith(_ABOUT_TARGET):
        finding.side = "target"
    if rule.startswith("loss.") and detail in MARKS and (rule == "loss.dropped" or detail != "security"):
        finding.severity = "warning"
    elif rule.startswith("repair."):
        finding.fix = detail
    elif finding.severity == "error" and finding.side == "target":
        finding.hint = hints.set_flag(code) if rule == "map.missing" else hints.map_flag(code, value)
    return with_access_in_mind(finding, code, detail, target)
