"""The report as a workbook: the user's rows with the faulty cells marked, and a sheet of findings.

Once corrected it is valid input, because reading passes over the findings sheet and the column of notes.
"""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain
from pathlib import Path, PurePath
from typing import Any

from xlsxwriter.utility import xl_rowcol_to_cell

from mulu.errors import refusal
from mulu.findings import SEVERITIES, FileReport, Finding, Report
from mulu.formats.excel.write import (
    CELL_LIMIT,
    HEADER,
    TEXT,
    XlsxWriter,
    display_width,
    new_text_sheet,
    new_workbook,
    save_workbook,
    write_text,
)
from mulu.formats.layout import OutColumn
from mulu.intake.columns import REASON_COLUMN
from mulu.intake.source import REPORT_SHEET_MARK
from mulu.messages import say
from mulu.reports.text import verdict
from mulu.reports.wording import file_name, shortened

_COLOURS = {"error": "#FFC7CE", "warning": "#FFEB9C", "note": "#DDEBF7"}
_MOST_COMMENTS = 5000
"""More would make a sheet slow to open. The column of notes explains every cell."""
_FINDING_COLUMNS = {
    "severity": 10,
    "file": 26,
    "row-title": 8,
    "cell": 9,
    "rule": 20,
    "field": 10,
    "value": 28,
    "fix": 22,
    "message": 100,
}


@dataclass(frozen=True)
class Rows:
    """A catalogue as the user has it. `keys` name each column as a finding would."""

    headers: Sequence[OutColumn]
    keys: Sequence[str]
    rows: Iterable[Sequence[str]]


def write(report: Report, path: Path, rows_of: Callable[[FileReport], Rows | None], scratch: Path) -> None:
    book = new_workbook(path, constant_memory=True, tmpdir=str(scratch))
    styles = {severity: book.add_format(TEXT | {"bg_color": colour}) for severity, colour in _COLOURS.items()}
    styles |= {"": book.add_format(TEXT), "header": book.add_format(HEADER), "row": book.add_format({"align": "left"})}
    listing_name = say("findings").render(report.lang)
    names = {listing_name.casefold()}
    cells: dict[int, tuple[str, str]] = {}
    for file in report.files:
        if rows := rows_of(file):
            sheet = new_text_sheet(book, _sheet_name(file.sheet or PurePath(file.path).stem, names))
            cells |= _write_rows(sheet, rows, file, styles)
    _write_findings(book.add_worksheet(listing_name), report, cells, styles)
    save_workbook(book)


def _sheet_name(wanted: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\0-\x1f]", "_", wanted)[:26] or "_"
    name = next(
        name for name in (stem, *(f"{stem} {n}" for n in range(2, len(taken) + 3))) if name.casefold() not in taken
    )
    taken.add(name.casefold())
    return name


def _write_rows(sheet: Any, rows: Rows, file: FileReport, styles: dict[str, Any]) -> dict[int, tuple[str, str]]:
    """Gives the sheet and cell of each finding, by its id."""
    if file.records > (XlsxWriter.row_limit or 0):
        raise refusal("too-many-rows", limit=XlsxWriter.row_limit, kind="XLSX")
    by_record: dict[int, list[Finding]] = {}
    for finding in sorted(file.findings, key=lambda each: SEVERITIES.index(each.severity)):
        if finding.record or finding.rule.startswith(("column.", "dbf.")):
            by_record.setdefault(finding.record or 0, []).append(finding)
    columns = [*rows.headers, OutColumn(REASON_COLUMN, width=60)]
    for index, column in enumerate(columns):
        sheet.set_column(
            index, index, min(display_width(column), 36) if column.name != REASON_COLUMN else 90, styles[""]
        )
    sheet.autofilter(0, 0, file.records, len(columns) - 1)
    places = {key: index for index, key in enumerate(rows.keys)}
    cells, comments = {}, 0
    for record, row in enumerate(chain([[column.name for column in rows.headers]], rows.rows)):
        findings = by_record.get(record, [])
        marked: dict[int, list[Finding]] = {}
        for finding in findings:
            column_index = places.get(finding.field if finding.side == "source" else None, len(row))  # type: ignore[arg-type]
            marked.setdefault(column_index, []).append(finding)
            cells[id(finding)] = sheet.name, xl_rowcol_to_cell(record, column_index)
        notes = shortened(" ".join(each.message for each in findings), CELL_LIMIT // 2) if record else REASON_COLUMN
        for index, text in enumerate([*row, notes]):
            if index in marked or text:
                style = styles[marked[index][0].severity] if index in marked else styles["" if record else "header"]
                write_text(sheet, record, index, text, style) if text else sheet.write_blank(record, index, None, style)
            if index in marked and comments < _MOST_COMMENTS:
                comments += 1
                comment = shortened("\n".join(each.message for each in marked[index]), 2000)
                sheet.write_comment(record, index, comment, {"author": "mulu", "width": 340, "height": 120})
    return cells


def _write_findings(sheet: Any, report: Report, cells: dict[int, tuple[str, str]], styles: dict[str, Any]) -> None:
    lang = report.lang
    for index, width in enumerate(_FINDING_COLUMNS.values()):
        sheet.set_column(index, index, width)
    listed = [(file, finding) for file in report.files for finding in file.findings][: (XlsxWriter.row_limit or 0) - 1]
    complete = len(listed) == sum(sum(file.counts.values()) for file in report.files)
    title = f"{REPORT_SHEET_MARK} {verdict(report).render(lang)}  {'' if complete else say('cut-short').render(lang)}"
    write_text(sheet, 0, 0, title.strip(), styles["header"])
    for index, key in enumerate(_FINDING_COLUMNS):
        write_text(sheet, 1, index, say(key).render(lang), styles["header"])
    sheet.freeze_panes(2, 0)
    sheet.autofilter(1, 0, len(listed) + 1, len(_FINDING_COLUMNS) - 1)
    for row, (file, finding) in enumerate(listed, 2):
        name, cell = cells.get(id(finding), ("", ""))
        texts = (
            say(finding.severity).render(lang),
            file_name(file),
            None,
            cell,
            finding.rule,
            finding.field,
            finding.value,
            finding.fix,
            finding.message,
        )
        for index, text in enumerate(texts):
            if text is cell and cell and row < _MOST_COMMENTS:
                sheet.write_url(row, index, f"internal:'{name}'!{cell}", string=cell)
            elif text:
                write_text(
                    sheet, row, index, shortened(text, CELL_LIMIT // 2), styles["" if index else finding.severity]
                )
        if finding.row:
            sheet.write_number(row, 2, finding.row, styles["row"])
