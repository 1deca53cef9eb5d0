"""The finding, and the reports that gather findings."""

import dataclasses
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, Literal, NamedTuple, Protocol

from mulu.messages import Language, Phrase, Text, entry

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[Severity, ...] = ("error", "warning", "note")
OWN_RULE = "mulu"
"""The clause of a rule that no standard states."""

REPORT_VERSION = 1


Side = Literal["source", "target"]


@dataclass(slots=True)
class Remark:
    """A finding in the making: the stages of a run may still place it, soften it or add to it. It has no language yet.

    Within a batch, `record` is the index in that batch.
    """

    rule: str
    severity: Severity
    reason: Phrase | Text = field(repr=False, compare=False)
    record: int | None = None
    field: str | None = None
    value: str | None = None
    clause: str = OWN_RULE
    row: int | None = None
    fix: str | None = None
    hint: str | None = None
    side: Side = "source"
    grounds: tuple[tuple[str, str], ...] = ()
    """The other fields that its rule read, with their values."""

    def at(self, record: int, code: str | None = None, value: str | None = None) -> "Remark":
        """The same remark about another record."""
        return Remark(
            self.rule,
            self.severity,
            self.reason,
            record,
            code or self.field,
            value if code else self.value,
            self.clause,
            None,
            self.fix,
            self.hint,
            self.side,
            self.grounds,
        )


def found(
    rule: str,
    /,
    *,
    record: int | None = None,
    field: str | None = None,
    value: str | None = None,
    clause: str = OWN_RULE,
    row: int | None = None,
    **args: object,
) -> Remark:
    """A remark under one of the rules in messages/rules/. `args` go into its message."""
    return Remark(rule, entry(rule)["severity"], Phrase(rule, args), record, field, value, clause, row)


@dataclass(frozen=True, slots=True, kw_only=True)
class Finding:
    """Something wrong with a value, or something that a conversion did to it.

    `record` counts data records from 1; `row` is the sheet row or line. Both are None for the file as a whole.
    `fix` is the only possible correction, if there is one; `hint` is the flag that would lift a refusal.
    `side` says whether `field` belongs to the source or to the target of a conversion.
    `path` and `sheet` are those of its file's report.
    """

    rule: str
    severity: Severity
    record: int | None
    row: int | None
    field: str | None
    value: str | None
    message: str
    clause: str
    fix: str | None
    hint: str | None
    side: Side
    path: str = dataclasses.field(default="", compare=False)
    sheet: str | None = dataclasses.field(default=None, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """As it stands within its file's report, and so without `path` and `sheet`."""
        return {key: getattr(self, key) for key in self.__slots__ if key not in ("path", "sheet")}


Tally = tuple[str, Severity, str | None]
"""What findings are counted by: rule, severity and field."""


@dataclass(frozen=True)
class FileReport:
    """The result for one file, or for one sheet of a workbook. `counts` is exact; `findings` may be cut short.

    The attributes after `hints` serve mulu's own reports, and are not public.
    """

    path: str
    sha256: str | None = None
    container: str | None = None
    sheet: str | None = None
    table: str | None = None
    target: str | None = None
    output: str | None = None
    records: int = 0
    written: int = 0
    replaced: int = 0
    """Records that a later input's took the place of, with `update`."""
    left_out: int = 0
    """Records that were not written since they are not open, with `only`."""
    findings: list[Finding] = field(default_factory=list)
    hints: list[str] = field(default_factory=list)
    tallies: Mapping[Tally, int] = field(default_factory=dict, repr=False)
    titles: Mapping[str, Text] = field(default_factory=dict, repr=False)
    """A few words for each rule that was counted."""
    needs: Mapping[str, int] = field(default_factory=dict, repr=False)
    """How many errors each hint would lift."""
    faulty: int = field(default=0, repr=False)
    """Records of a conversion that have an error, written or not."""
    wrote: bool = field(default=False, repr=False)
    output_faulty: bool = field(default=False, repr=False)
    """Whether the output has errors that this report has only as warnings."""

    def __post_init__(self) -> None:
        if any(each.path != self.path or each.sheet != self.sheet for each in self.findings):
            own = [replace(each, path=self.path, sheet=self.sheet) for each in self.findings]
            object.__setattr__(self, "findings", own)

    @property
    def refused(self) -> int:
        """Records of a conversion that were read, and neither written, replaced nor left out."""
        return self.records - self.written - self.replaced - self.left_out if self.output else 0

    @property
    def counts(self) -> dict[str, int]:
        totals: dict[str, int] = {}
        for (rule, _, _), count in sorted(self.tallies.items(), key=lambda item: item[0][0]):
            totals[rule] = totals.get(rule, 0) + count
        return totals

    def count(self, severity: Severity) -> int:
        return sum(count for (_, level, _), count in self.tallies.items() if level == severity)

    def to_dict(self) -> dict[str, Any]:
        keys = (
            "path",
            "sha256",
            "container",
            "sheet",
            "table",
            "target",
            "output",
            "records",
            "written",
            "replaced",
            "left_out",
            "refused",
            "counts",
        )
        return {key: getattr(self, key) for key in keys} | {
            "severities": {severity: self.count(severity) for severity in SEVERITIES},
            "hints": self.hints,
            "findings": [finding.to_dict() for finding in self.findings],
        }


def fails(file: FileReport, strict: bool) -> bool:
    return bool(file.count("error") or (strict and file.count("warning")))


class BaselineCounts(NamedTuple):
    """Findings that the baseline has, findings that it lacks, and its entries that no longer occur."""

    known: int
    new: int
    mended: int
    updated: bool = False


DIFFERENCES = ("change.opened", "change.value", "change.removed", "change.added")
"""The rules by which two catalogues are not the same."""


class FieldChange(NamedTuple):
    """A value as each catalogue writes it. `opens` says that a mark was opened or a level lowered."""

    field: str
    label: str
    old: str
    new: str
    opens: bool


class Change(NamedTuple):
    """A record that was `opened`, otherwise `changed`, `removed` or `added`."""

    kind: str
    code: str
    title: str
    old_row: int | None
    new_row: int | None
    fields: tuple[FieldChange, ...]


class Changes(NamedTuple):
    """Counts of records, between the files `old` and `new`. The `changed` include the `opened`.

    The counts are exact; `records` may be cut short, as findings are.
    """

    old: str
    new: str
    added: int
    removed: int
    changed: int
    opened: int
    same: int
    records: tuple[Change, ...]

    @property
    def differ(self) -> bool:
        return bool(self.added or self.removed or self.changed)

    def to_dict(self) -> dict[str, Any]:
        records = [each._asdict() | {"fields": [own._asdict() for own in each.fields]} for each in self.records]
        return self._asdict() | {"records": records}


class Supplement(Protocol):
    """What a job adds to its report, in each format that has room for it."""

    def to_dict(self) -> dict[str, Any]: ...

    def html(self, report: "Report") -> str: ...

    def lines(self, lang: Language) -> Iterable[str]: ...


@dataclass(frozen=True)
class Report:
    """The result of a run. That of `verify` has the `acceptance` report too, and that of `compare` the `changes`."""

    files: list[FileReport]
    lang: Language = "en"
    strict: bool = False
    acceptance: Supplement | None = field(default=None, repr=False)
    baseline: BaselineCounts | None = None
    changes: Changes | None = field(default=None, repr=False)

    @property
    def valid(self) -> bool:
        """Whether the run found no error. A change of container has the faults of its data as warnings only."""
        return not any(fails(file, self.strict) for file in self.files) and not (self.changes and self.changes.differ)

    @property
    def output_valid(self) -> bool | None:
        """Whether a table was written in which `validate` finds no error. None for a run that writes no table."""
        if not (files := [file for file in self.files if file.output]):
            return None
        all_refused = any(file.refused for file in files) and not any(file.written for file in files)
        return not all_refused and all(file.wrote and not file.output_faulty for file in files)

    @property
    def counts(self) -> dict[str, int]:
        """The number of findings under each rule, in all files together."""
        totals: Counter[str] = Counter()
        for file in self.files:
            totals.update(file.counts)
        return dict(sorted(totals.items()))

    @property
    def findings(self) -> list[Finding]:
        return [finding for file in self.files for finding in file.findings]

    @property
    def exit_status(self) -> int:
        """0 if valid, 1 if the data has errors or the catalogues differ, 2 if a file could not be read."""
        if any("file.unreadable" in file.counts for file in self.files):
            return 2
        return 0 if self.valid else 1

    def to_dict(self) -> dict[str, Any]:
        whole: dict[str, Any] = {
            "version": REPORT_VERSION,
            "valid": self.valid,
            "counts": self.counts,
            "severities": {severity: sum(file.count(severity) for file in self.files) for severity in SEVERITIES},
        }
        if self.output_valid is not None:
            whole["output_valid"] = self.output_valid
        if self.baseline:
            whole["baseline"] = self.baseline._asdict()
        if self.changes:
            whole["changes"] = self.changes.to_dict()
        whole["files"] = [file.to_dict() for file in self.files]
        return whole | {"acceptance": self.acceptance.to_dict()} if self.acceptance else whole
