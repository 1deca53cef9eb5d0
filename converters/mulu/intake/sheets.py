"""Finds each sheet's header, and the tables that the sheet could be."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import takewhile
from pathlib import Path

from mulu.errors import refusal, suggestion
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml, open_file
from mulu.formats.sheet import ReadOptions, Sheet
from mulu.intake import columns, concepts, headings, recognition, strays
from mulu.intake.header import Header, find_header, first_rows
from mulu.intake.source import Request
from mulu.schema.common import is_common, table_named
from mulu.schema.core import CORE_NAMESPACE
from mulu.schema.model import Table

REPORT_SHEET_MARK = "mulu:"
"""The start of the first cell of a sheet that mulu added to a report, and that is no data."""


@dataclass
class Grid:
    """A sheet with its header found, and the tables that it could be."""

    sheet: Sheet
    header: Header
    matches: list[columns.Match]
    book: Callable[[], list["Grid"]] = list
    """Gives all the sheets of its file."""
    recognised: bool = False
    """Whether it is known to be its one match, by columns that the user has since left out."""

    @cached_property
    def first_records(self) -> list[Sequence[str]]:
        return self.header.below if self.sheet.columns is None else [row for _, row in first_rows(self.sheet)]

    @cached_property
    def said_above(self) -> headings.Said:
        above = (cell for _, row in self.header.above for cell in row)
        answered = {concept: said for concept, said in headings.said_in(above).items() if said[1]}
        return headings.said_by_name(self.sheet.name or "") | answered

    @cached_property
    def first_heading(self) -> headings.Values:
        rows = ((line, headings.said_in(row)) for line, row in self.header.above)
        return {concept: (value, line) for line, said in rows for concept, (_, value) in said.items()}

    def findings(self) -> list[Remark]:
        hints = [found("row.hints", value=" ".join(filter(None, row)), row=line) for line, row in self.header.hints]
        return [*self.sheet.findings, *map(self._as_heading, strays.above_header(self.header)), *hints]

    @staticmethod
    def _as_heading(finding: Remark) -> Remark:
        """档号：J017-002-015 is a form's heading, however much it looks like a record."""
        text = "".join((finding.value or "").split())
        is_heading = any(text.startswith(label) for label, _ in headings.said_in([finding.value or ""]).values())
        return found("row.title", value=finding.value, row=finding.row) if is_heading else finding

    def own_table(self, stated: bool) -> columns.Match | None:
        """The province's table that it is, and does not merely resemble."""
        if len(self.matches) != 1:
            return None
        return self.matches[0] if stated or self.recognised or self.is_the_table(self.matches[0]) else None

    def is_the_table(self, match: columns.Match) -> bool:
        return recognition.is_the_table(match, self.header.columns, lambda: self.first_records)

    @property
    def is_tied_between_profiles(self) -> bool:
        """Whether it is a loaded profile's table and another too. Read as concepts, it would lose its code words."""
        loaded = (each for each in self.matches if not each.table.profile.is_built_in)
        return len(self.matches) > 1 and any(map(self.is_the_table, loaded))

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

    def others(self) -> list["Grid"]:
        """The workbook's other sheets, chosen or not."""
        return [grid for grid in self.book() if grid.sheet is not self.sheet and grid.header.columns]

    def before(self) -> "Grid | None":
        """The nearest sheet before this one that is not empty."""
        earlier = takewhile(lambda grid: grid.sheet is not self.sheet, self.book())
        return next((grid for grid in reversed(list(earlier)) if grid.header.columns), None)


def open_grids(path: Path, request: Request) -> list[Grid] | RecordsXml:
    registry = request.registry
    tables = [table_named(registry, request.table)] if request.table else list(registry.tables.values())
    tables = [table for table in tables if not is_common(table)]
    lexicon = columns.Lexicon(registry.tables.values(), request.columns)
    namespaces = frozenset({CORE_NAMESPACE, *(profile.namespace for profile in registry.profiles.values())})
    options = ReadOptions(request.scratch, request.encoding, lexicon.__contains__, namespaces, request.shortcuts)
    opened = [request.sheets[path]] if path in request.sheets else open_file(path, options)
    if isinstance(opened, RecordsXml):
        return opened

    @cache
    def grid_of(position: int) -> Grid | None:
        header = find_header(opened[position], lexicon)
        if any(row[0].startswith(REPORT_SHEET_MARK) for _, row in (header.above + header.rows)[:1]):
            return None
        matches = _best(tables, header, request.columns, request)
        grid = Grid(opened[position], header, matches, lambda: list(filter(None, map(grid_of, range(len(opened))))))
        # Leaving a column out does not make the file another table.
        used = {name: code for name, code in request.columns.items() if code.strip() not in columns.UNUSED}
        whole = _best(tables, header, used, request) if len(used) < len(request.columns) else []
        if len(whole) == 1 and grid.is_the_table(whole[0]):
            grid.matches, grid.recognised = [columns.match(whole[0].table, header.columns, request.columns)], True
        return grid

    return list(filter(None, map(grid_of, _chosen(opened, request.sheet))))


def _best(tables: list[Table], header: Header, assigned: Mapping[str, str], request: Request) -> list[columns.Match]:
    matches = columns.candidates(tables, header.columns, assigned)
    if request.prefer and (best := max((request.prefer(each.table) for each in matches), default=0)):
        return [each for each in matches if request.prefer(each.table) == best]
    return matches


def _chosen(sheets: list[Sheet], wanted: str | None) -> Sequence[int]:
    names = [sheet.name or "" for sheet in sheets]
    if wanted is None or not any(names):
        return range(len(sheets))
    if wanted in names:
        return [names.index(wanted)]
    if wanted.isascii() and wanted.isdigit() and 1 <= int(wanted) <= len(sheets):
        return [int(wanted) - 1]
    raise refusal("unknown-sheet", name=wanted, advice=suggestion(wanted, names))


def has_concepts(grid: Grid, request: Request) -> bool:
    return concepts.is_catalogue(request.glossary, grid.header.columns, request.columns)
