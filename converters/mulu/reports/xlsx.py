"""The report as a workbook: the user's rows with the faulty cells marked, and a sheet of findings.

Once corrected it is valid input, because reading passes over the findings sheet and the column of notes.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from itertools import islice
from pathlib import Path, PurePath
from typing import NamedTuple

from mulu.errors import refusal
from mulu.findings import SEVERITIES, FileReport, Finding, Report
from mulu.formats.excel import markup
from mulu.formats.excel.markup import Comment, Style
from mulu.formats.excel.workbook import Workbook, Worksheet
from mulu.formats.excel.write import CELL_LIMIT, LAST_ROW, display_width, first_too_long
from mulu.formats.layout import OutColumn
from mulu.formats.sheet import BATCH_RECORDS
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


@dataclass(frozen=True)
class Rows:
    """A catalogue as the user has it. `keys` name each column as a finding would.

    `heading` is what it says once for all its records, if anything. Each of the `rows` ends with the start of its note.
    `origins` has the column that each field of a conversion's target came from.
    """

    heading: str
    headers: Sequence[OutColumn]
    keys: Sequence[str]
    rows: Iterable[Sequence[str]]
    origins: Mapping[str, int]


class _Place(NamedTuple):
    sheet: str = ""
    cell: str = ""


_Places = dict[int, _Place]
"""By the id of a finding."""


def write(report: Report, path: Path, rows_of: Callable[[FileReport], Rows | None], scratch: Path) -> None:
    listing_name = say("findings").render(report.lang)
    names = {listing_name.casefold(), "history"}  # Excel keeps that name for itself
    places: _Places = {}
    with closing(Workbook(scratch)) as book:
        for file in report.files:
            if rows := rows_of(file):
                widths = [*(min(display_width(column), 36) for column in rows.headers), 90]
                name = _sheet_name(file.sheet or PurePath(file.path).stem, names)
                sheet = book.add_sheet(name, widths, frozen_rows=1 + bool(rows.heading), filtered=True)
                _MarkedSheet(sheet, rows, file, places).write()
        listing = book.add_sheet(listing_name, list(_FINDING_COLUMNS.values()), frozen_rows=2, filtered=True)
        _write_findings(listing, report, places)
        book.save(path)


def _sheet_name(wanted: str, taken: set[str]) -> str:
    stem = re.sub(r"[\[\]:*?/\\'\0-\x1f]", "_", wanted)[:26] or "_"
    name = next(
        name for name in (stem, *(f"{stem} {n}" for n in range(2, len(taken) + 3))) if name.casefold() not in taken
    )
    taken.add(name.casefold())
    return name


class _MarkedSheet:
    def __init__(self, sheet: Worksheet, rows: Rows, file: FileReport, places: _Places) -> None:
        self._header_line = 1 + bool(rows.heading)
        if file.records + self._header_line > LAST_ROW:
            raise refusal("too-many-rows", limit=LAST_ROW - self._header_line, kind="XLSX")
        self._sheet, self._rows, self._places = sheet, rows, places
        self._columns = {key: index for index, key in enumerate(rows.keys)}
        self._by_line: dict[int, list[Finding]] = {}
        for finding in sorted(file.findings, key=lambda each: SEVERITIES.index(each.severity)):
            if finding.record or finding.rule.startswith(("column.", "dbf.")):
                self._by_line.setdefault((finding.record or 0) + self._header_line, []).append(finding)

    def write(self) -> None:
        names = [*(column.name for column in self._rows.headers), REASON_COLUMN]
        if self._rows.heading:
            self._sheet.add([markup.row([markup.cell(0, self._rows.heading, Style.TEXT)])])
        cells = [markup.cell(*each, Style.HEADER) for each in enumerate(names)]
        self._sheet.add([self._marked(self._header_line, names, cells)])
        remaining = iter(self._rows.rows)
        while batch := list(islice(remaining, BATCH_RECORDS)):
            self._sheet.add(self._encoded(batch, self._sheet.count + 1))

    def _encoded(self, batch: list[Sequence[str]], first_line: int) -> Iterator[bytes]:
        for line, (texts, cells) in enumerate(
            zip(batch, markup.text_rows(zip(*batch, strict=True)), strict=True), first_line
        ):
            if findings := self._by_line.get(line):
                notes = shortened(texts[-1] + " ".join(each.message for each in findings), _LONGEST)
                noted = markup.cell(len(texts) - 1, notes, Style.TEXT)
                row = self._marked(line, [*texts[:-1], notes], [*cells[:-1], noted])
            else:
                row = markup.row(cells)
            if len(row) > CELL_LIMIT and (column := first_too_long(texts)) is not None:
                raise refusal("cell-not-marked", row=line, column=column + 1)
            yield row

    def _marked(self, line: int, texts: list[str], cells: list[str]) -> bytes:
        """A finding that has no cell of its own marks the notes, which come last."""
        by_column: dict[int, list[Finding]] = {}
        for finding in self._by_line.get(line, []):
            columns = self._columns if finding.side == "source" else self._rows.origins
            column = columns.get(finding.field or "", len(texts) - 1)
            by_column.setdefault(column, []).append(finding)
            self._places[id(finding)] = _Place(self._sheet.name, f"{markup.letters(column)}{line}")
        for column, findings in sorted(by_column.items()):
            cells[column] = markup.cell(column, texts[column], _STYLES[findings[0].severity])
            if len(self._sheet.comments) < _MOST_COMMENTS:
                comment = shortened("\n".join(each.message for each in findings), 2000)
                self._sheet.comments.append(Comment(line, column, comment))
        return markup.row(cells)


def _write_findings(sheet: Worksheet, report: Report, places: _Places) -> None:
    lang = report.lang
    listed = [(file, finding) for file in report.files for finding in file.findings][: LAST_ROW - 2]
    complete = len(listed) == sum(sum(file.counts.values()) for file in report.files)
    title = f"{REPORT_SHEET_MARK} {verdict(report).render(lang)}  {'' if complete else say('cut-short').render(lang)}"
    headers = (markup.cell(index, say(key).render(lang), Style.HEADER) for index, key in enumerate(_FINDING_COLUMNS))
    sheet.add([markup.row([markup.cell(0, title.strip(), Style.HEADER)]), markup.row(headers)])
    for file, finding in listed:
        place = places.get(id(finding), _Place())
        if linked := bool(place.cell) and sheet.count < _MOST_COMMENTS:
            sheet.links[f"D{sheet.count + 1}"] = f"'{place.sheet}'!{place.cell}"
        styles = {0: _STYLES[finding.severity], 2: Style.NUMBER, 3: Style.LINK if linked else Style.TEXT}
        cells = (
            markup.cell(index, shortened(text, _LONGEST), styles.get(index, Style.TEXT))
            for index, text in enumerate(_listed_texts(file, finding, place, lang))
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
