"""The report as a workbook: the user's rows with the faulty cells marked, and a sheet of findings.

Once corrected it is valid input, because reading passes over the findings sheet and the column of notes.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import chain, groupby
from pathlib import Path, PurePath
from typing import NamedTuple

from mulu.errors import refusal
from mulu.findings import SEVERITIES, FileReport, Finding, Report
from mulu.formats.excel import markup
from mulu.formats.excel.markup import Comment, Style
from mulu.formats.excel.workbook import Workbook, Worksheet
from mulu.formats.excel.write import CELL_LIMIT, LAST_ROW, display_width, first_too_long
from mulu.formats.layout import OutColumn
from mulu.intake.columns import REASON_COLUMN
from mulu.intake.sheets import REPORT_SHEET_MARK
from mulu.messages import Language, say
from mulu.reports.text import verdict
from mulu.reports.wording import file_name, shortened

_STYLES = {"error": Style.ERROR, "warning": Style.WARNING, "note": Style.NOTE}
_LONGEST = CELL_LIMIT // 2
_MOST_COMMENTS = 5000
"""More would make a sheet slow to open. The column of notes explains every cell."""
_FINDING_COLUMNS = {
    "severity": 10,
    "file": 26,
    "row-title": 8,
    "cell": 9,
    "rule": 24,
    "rule-id-column": 20,
    "field": 10,
    "value": 28,
    "fix": 22,
    "message": 100,
}


class Row(NamedTuple):
    """`record` is None for a title, a header or a footer. `note` is what its note must start with."""

    line: int
    record: int | None
    cells: Sequence[str]
    note: str
    beyond: Sequence[str]
    """The cells that go after the column of notes."""


@dataclass(frozen=True)
class Rows:
    """A catalogue as the user has it.

    `columns` has each column's position by the names that a finding may give it, and `origins` that of the column
    which each field of a conversion's target came from.
    """

    headers: Sequence[OutColumn]
    columns: Mapping[str, int]
    origins: Mapping[str, int]
    rows: Iterable[Row]
    header_line: int


class _Place(NamedTuple):
    sheet: str = ""
    cell: str = ""


def write(
    report: Report,
    path: Path,
    rows_of: Callable[[FileReport], Rows | None],
    findings_of: Callable[[FileReport], Iterable[Finding]],
    scratch: Path,
) -> None:
    """`findings_of` gives all of a file's findings, by record. Neither they nor the rows are held in memory."""
    listing_name = say("findings").render(report.lang)
    names = {listing_name.casefold(), "history"}  # Excel keeps that name for itself
    with closing(Workbook(scratch)) as book:
        listing = _Listing(
            book.add_sheet(listing_name, list(_FINDING_COLUMNS.values()), frozen_rows=2, filtered=True), report
        )
        for file in report.files:
            if rows := rows_of(file):
                widths = [*(min(display_width(column), 36) for column in rows.headers), 90]
                name = _sheet_name(file.sheet or PurePath(file.path).stem, names)
                sheet = book.add_sheet(name, widths, frozen_rows=rows.header_line, filtered=True, before=listing.sheet)
                placed = _marked_sheet(sheet, rows, findings_of(file), report.lang)
            else:
                placed = ((each, _Place()) for each in findings_of(file))
            for finding, place in placed:
                listing.add(file, finding, place)
        book.save(path)


def _sheet_name(wanted: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\0-\x1f]", "_", wanted)[:31] or "_"
    name = next(
        name for name in (stem, *(f"{stem[:26]} {n}" for n in range(2, len(taken) + 3))) if name.casefold() not in taken
    )
    taken.add(name.casefold())
    return name


_Placed = Iterator[tuple[Finding, _Place]]


def _marked_sheet(sheet: Worksheet, rows: Rows, findings: Iterable[Finding], lang: Language) -> _Placed:
    """Writes the rows as it goes, and gives each finding with the cell that it marks."""
    groups = groupby(findings, lambda each: each.record or 0)
    number, group = next(groups, (-1, iter(())))
    of_columns = []
    if number == 0:
        for finding in group:
            if finding.rule.startswith(("column.", "dbf.")):
                of_columns.append(finding)
            else:
                yield finding, _Place()
        number, group = next(groups, (-1, iter(())))
    for row in rows.rows:
        if row.line > LAST_ROW:
            raise refusal("too-many-rows", limit=LAST_ROW - rows.header_line, kind="XLSX")
        sheet.count = max(sheet.count, row.line - 1)
        own = of_columns if row.line == rows.header_line else []
        if row.record == number:
            own = sorted(group, key=lambda each: SEVERITIES.index(each.severity))
            number, group = next(groups, (-1, iter(())))
        yield from _add_row(sheet, rows, row, own, lang)
    yield from ((each, _Place()) for each in chain(group, chain.from_iterable(rest for _, rest in groups)))


def _add_row(sheet: Worksheet, rows: Rows, row: Row, findings: Sequence[Finding], lang: Language) -> _Placed:
    """Only a row with an error or a warning has a note, so that the column can be filtered down to those."""
    line, is_header = sheet.count + 1, row.line == rows.header_line
    faults = [f"{say(each.severity).render(lang)}: {each.message}" for each in findings if each.severity != "note"]
    note = REASON_COLUMN if is_header else row.note + shortened(" ".join(faults), _LONGEST)
    texts, noted = [*row.cells, note, *row.beyond], len(row.cells)
    styles = dict.fromkeys(range(noted + 1), Style.HEADER) if is_header else {}
    by_column: dict[int, list[Finding]] = {}
    for finding in findings:
        column = (rows.columns if finding.side == "source" else rows.origins).get(finding.field or "?", noted)
        by_column.setdefault(column, []).append(finding)
        yield finding, _Place(sheet.name, f"{markup.letters(column)}{line}")
    for column, own in sorted(by_column.items()):
        if column != noted or is_header or own[0].severity != "note":
            styles[column] = _STYLES[own[0].severity]
            if len(sheet.comments) < _MOST_COMMENTS:
                sheet.comments.append(Comment(line, column, shortened("\n".join(each.message for each in own), 2000)))
    encoded = markup.row(
        markup.cell(at, text, styles.get(at, Style.TEXT)) for at, text in enumerate(texts) if text or at in styles
    )
    if len(encoded) > CELL_LIMIT and (too_long := first_too_long(texts)) is not None:
        raise refusal("cell-not-marked", row=line, column=too_long + 1)
    sheet.add([encoded])


class _Listing:
    """The sheet of findings."""

    def __init__(self, sheet: Worksheet, report: Report) -> None:
        self.sheet, self._lang = sheet, report.lang
        is_cut = sum(report.counts.values()) > LAST_ROW - 2
        title = (
            f"{REPORT_SHEET_MARK} {verdict(report).render(self._lang)}  {say('cut-short').render(self._lang) * is_cut}"
        )
        headers = (
            markup.cell(at, say(key).render(self._lang), Style.HEADER) for at, key in enumerate(_FINDING_COLUMNS)
        )
        sheet.add([markup.row([markup.cell(0, title.strip(), Style.HEADER)]), markup.row(headers)])

    def add(self, file: FileReport, finding: Finding, place: _Place) -> None:
        sheet = self.sheet
        if sheet.count >= LAST_ROW:
            return
        if linked := bool(place.cell) and sheet.count < _MOST_COMMENTS:
            sheet.links[f"D{sheet.count + 1}"] = f"'{place.sheet}'!{place.cell}"
        styles = {0: _STYLES[finding.severity], 2: Style.NUMBER, 3: Style.LINK if linked else Style.TEXT}
        cells = (
            markup.cell(index, shortened(text, _LONGEST), styles.get(index, Style.TEXT))
            for index, text in enumerate(_listed_texts(file, finding, place, self._lang))
            if text
        )
        sheet.add([markup.row(cells)])


def _listed_texts(file: FileReport, finding: Finding, place: _Place, lang: Language) -> list[str | None]:
    title = file.titles.get(finding.rule)
    return [
        say(finding.severity).render(lang),
        file_name(file),
        str(finding.row or ""),
        place.cell,
        title.render(lang) if title else None,
        finding.rule,
        finding.field,
        finding.value,
        finding.fix,
        finding.message,
    ]
