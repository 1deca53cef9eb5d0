"""Every check that looks at one record at a time, and the corrections that follow from them."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass

from mulu.checks.fields import check_fields
from mulu.checks.schematron import check_rules
from mulu.checks.text import check_simplified, check_text
from mulu.checks.xsd import judged_by_xsd
from mulu.findings import Remark, found
from mulu.intake.batch import changed
from mulu.schema.model import Table
from mulu.schema.references import distinct_values
from mulu.values.repairs import repair

Cell = tuple[int, str]


def check_records(
    table: Table, columns: dict[str, Sequence[str]], absent: Collection[str] = (), standard: bool = False
) -> list[Remark]:
    """A missing column is one finding about the file, so nothing is said here of the fields in `absent`.

    With `standard`, xmlschema and the ISO implementation of Schematron judge in place of mulu's shortcuts.
    """
    if table.is_core:
        return []
    distinct = distinct_values(columns)
    findings = check_text(columns, distinct)
    findings += judged_by_xsd(table, columns, absent, check_fields(table, columns, distinct, absent), standard)
    findings += check_rules(table, columns, distinct, standard, absent)
    return findings + check_simplified(table, columns, distinct)


def unexplained(table: Table, failed_xsd: set[int], findings: Iterable[Remark]) -> list[Remark]:
    """An error for each record that the XSD rejects and that has none yet. So mulu is never the more lenient."""
    explained = {finding.record for finding in findings if finding.severity == "error"} if failed_xsd else set()
    return [
        found("record.schema", record=index, clause=table.clause, schema=table.profile.xsd.name)
        for index in sorted(failed_xsd - explained)
    ]


@dataclass
class Corrections:
    """For each cell that a repair mends, its new value and the kind of repair."""

    cells: dict[Cell, tuple[str, str]]
    columns: dict[str, Sequence[str]]
    remaining: list[Remark]
    """The findings of the corrected columns."""

    def findings(self, before: dict[str, Sequence[str]], target: str) -> list[Remark]:
        """What to report once the repairs are made."""
        findings = []
        for (index, code), (value, kind) in self.cells.items():
            findings.append(found(f"repair.{kind}", record=index, field=code, value=before[code][index], detail=value))
            findings[-1].fix = value
            if kind == "pages":
                findings.append(
                    found("loss.approximated", record=index, field=code, value=before[code][index], target=target)
                )
        return findings


def corrections(
    table: Table,
    columns: dict[str, Sequence[str]],
    absent: Collection[str],
    findings: list[Remark],
    standard: bool = False,
) -> Corrections:
    """Only a cell with a finding is repaired, and only if that settles the finding. Sets `fix` on those it settles."""
    cells: dict[Cell, tuple[str, str]] = {}
    known: dict[tuple[str, str], tuple[str, str] | None] = {}
    for finding in findings:
        if finding.record is not None and finding.value and finding.field in table.by_code:
            case = finding.field, finding.value
            if case not in known:
                known[case] = repair(table, table.by_code[finding.field], finding.value)
            if repaired := known[case]:
                cells[finding.record, finding.field] = repaired
    while cells:
        trial = changed(columns, {cell: value for cell, (value, _) in cells.items()})
        remaining = check_records(table, trial, absent, standard)
        left = {(each.record, each.field, each.rule) for each in remaining}
        settled = [
            each
            for each in findings
            if (each.record, each.field) in cells and (each.record, each.field, each.rule) not in left
        ]
        useful = {(each.record, each.field) for each in settled}
        if len(useful) == len(cells):
            for finding in settled:
                finding.fix = cells[finding.record, finding.field][0]  # type: ignore[index]
            return Corrections(cells, trial, remaining)
        cells = {cell: repaired for cell, repaired in cells.items() if cell in useful}
    return Corrections({}, columns, findings)


def repaired_columns(table: Table, columns: dict[str, Sequence[str]]) -> dict[str, Sequence[str]]:
    """For records that are only looked at, so that no account is kept of the repairs."""
    return corrections(table, columns, (), check_records(table, columns)).columns
