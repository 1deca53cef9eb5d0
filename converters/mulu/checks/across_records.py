"""What a profile's own rules and XSD say about a table as a whole. Only then is a table held in memory."""

from collections.abc import Collection, Iterator

from lxml import etree

from mulu.checks.reach import wide_rules
from mulu.checks.schematron import check_wide_rules, rule_sets
from mulu.checks.xsd import as_remark
from mulu.findings import Remark
from mulu.formats.xml.stream import parse
from mulu.intake.markup import as_markup, as_records
from mulu.schema.model import Table
from mulu.schema.references import Columns
from mulu.schema.validators import record_holding, whole_file_validator


def _is_judged_whole(table: Table) -> bool:
    return bool(any(map(wide_rules, rule_sets(table))) or whole_file_validator(table.profile))


def records_to_keep(table: Table, columns: Columns) -> list[str]:
    """What a worker passes on from a batch: for most tables, nothing."""
    return as_records(columns) if _is_judged_whole(table) else []


class AcrossRecords:
    def __init__(self, table: Table, absent: Collection[str] = ()) -> None:
        self._table = table
        self._absent = absent
        self._records: list[str] = []
        self._lines: list[int] = []

    def add(self, records: list[str], lines: list[int]) -> None:
        """`records` come from records_to_keep."""
        if records:
            self._records += records
            self._lines += lines

    def findings(self) -> Iterator[Remark]:
        """They have their records' numbers, from 1, and their rows."""
        if not _is_judged_whole(self._table):
            return
        root = parse(as_markup(self._table, self._records).encode())
        of_xsd = (each for each in self._of_xsd(root) if each.field not in self._absent)
        for finding in (*check_wide_rules(self._table, root, self._absent), *of_xsd):
            if finding.record is not None:
                finding.row = self._lines[finding.record]
                finding.record += 1
            yield finding

    def _of_xsd(self, root: etree._Element) -> Iterator[Remark]:
        if (validator := whole_file_validator(self._table.profile)) is None:
            return
        from xmlschema.validators import XsdAssert

        for error in validator.iter_errors(root, use_location_hints=False):  # type: ignore[arg-type]
            of_table = record_holding(error.elem, root) is None
            if of_table and (isinstance(error.validator, XsdAssert) or "not found for" in (error.reason or "")):
                yield as_remark(self._table, error, None, None)
