"""Finds each sheet's header, and the tables that the sheet could be."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from mulu.errors import refusal, suggestion
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml, open_file
from mulu.formats.sheet import ReadOptions, Sheet
from mulu.intake import columns, concepts, headings, recognition, strays
from mulu.intake.grid import GridReader, squeezed
from mulu.intake.header import Header, find_header, first_rows
from mulu.intake.source import Request
from mulu.schema.common import REFERENCE, is_common, table_named
from mulu.schema.core import CORE_NAMESPACE

REPORT_SHEET_MARK = "mulu:"
"""The start of the first cell of a sheet that mulu added to a report, and that is no data."""


@dataclass
class Grid:
    """A sheet with its header found, and the tables that it could be."""

    sheet: Sheet
    header: Header
    matches: list[columns.Match]

    @cached_property
    def first_records(self) -> list[Sequence[str]]:
        return self.header.below if self.sheet.columns is None else [row for _, row in first_rows(self.sheet)]

    @cached_property
    def said_above(self) -> headings.Said:
        above = (cell for _, row in self.header.above for cell in row)
        return headings.said_by_name(self.sheet.name or "") | headings.said_in(above)

    def findings(self) -> list[Remark]:
        hints = [found("row.hints", value=" ".join(filter(None, row)), row=line) for line, row in self.header.hints]
        return self.sheet.findings + strays.above_header(self.header) + hints

    def own_table(self, stated: bool) -> columns.Match | None:
        """The province's table that it is, and does not merely resemble."""
        if len(self.matches) != 1:
            return None
        sure = stated or recognition.is_the_table(self.matches[0], self.header.columns, lambda: self.first_records)
        return self.matches[0] if sure else None

    def kind(self, request: Request) -> str | None:
        """Of its records, if it is read as concepts. A target that is one table settles it."""
        if request.table:
            return table_named(request.registry, request.table).kinds[0]
        kinds = [kind for table in request.targets or () for kind in table.kinds]
        if len(kinds) == 1:
            return kinds[0]
        seen = concepts.kind_of(
            request.glossary, self.header.columns, request.columns, self.first_records, request.code_pattern
        )
        return kinds[0] if len(request.targets or ()) == 1 and seen not in kinds else seen

    def reader(self, match: columns.Match | None) -> GridReader:
        names = self.header.names
        above = (cell for _, row in self.header.above for cell in row if cell.strip())
        # What a column or the 档号 says too is not taken from a heading.
        by_heading = match and is_common(match.table) and REFERENCE not in match.present
        said = {concept: value for concept, (_, value) in self.said_above.items()}
        return GridReader(
            names=tuple(names),
            codes=match.codes if match else (None,) * len(names),
            all_codes=tuple(match.table.by_code) if match else (),
            unread=frozenset(
                position
                for position, name in enumerate(names)
                if match
                and not match.codes[position]
                and (columns.is_serial(name) or columns.plain(name) == columns.REASON_COLUMN)
            ),
            header_line=self.header.last_line if self.sheet.columns is None else None,
            furniture=frozenset(squeezed(row) for _, row in self.header.rows + self.header.above + self.header.hints),
            counts_cells=self.sheet.container == "csv",
            banner=(self.sheet.name or "", *self.sheet.page_texts, *above),
            said=tuple(each for each in said.items() if match and by_heading and each[0] not in match.present),
        )


def open_grids(path: Path, request: Request) -> list[Grid] | RecordsXml:
    registry = request.registry
    tables = [table_named(registry, request.table)] if request.table else list(registry.tables.values())
    tables = [table for table in tables if not is_common(table)]
    lexicon = columns.Lexicon(registry.tables.values(), request.columns)
    namespaces = frozenset({CORE_NAMESPACE, *(profile.namespace for profile in registry.profiles.values())})
    opened = open_file(
        path,
        ReadOptions(request.scratch, request.encoding, lexicon.__contains__, namespaces, shortcuts=request.shortcuts),
    )
    if isinstance(opened, RecordsXml):
        return opened
    grids = []
    for sheet in _chosen(opened, request.sheet):
        header = find_header(sheet, lexicon)
        if not any(row[0].startswith(REPORT_SHEET_MARK) for _, row in (header.above + header.rows)[:1]):
            matches = columns.candidates(tables, header.columns, request.columns)
            if request.prefer and (best := max((request.prefer(each.table) for each in matches), default=0)):
                matches = [each for each in matches if request.prefer(each.table) == best]
            grids.append(Grid(sheet, header, matches))
    return grids


def _chosen(sheets: list[Sheet], wanted: str | None) -> list[Sheet]:
    names = [sheet.name or "" for sheet in sheets]
    if wanted is None or not any(names):
        return sheets
    if wanted in names:
        return [sheets[names.index(wanted)]]
    if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted) <= len(sheets):
        return [sheets[int(wanted) - 1]]
    raise refusal("unknown-sheet", name=wanted, advice=suggestion(wanted, names))


def has_concepts(grid: Grid, request: Request) -> bool:
    return concepts.is_catalogue(request.glossary, grid.header.columns, request.columns)
