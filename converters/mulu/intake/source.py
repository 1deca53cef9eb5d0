"""Opens a file as catalogues: one for each sheet that holds one."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Protocol

from mulu.errors import MuluError, about, refusal, suggestion
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml, open_file
from mulu.formats.sheet import Column, ReadOptions, Sheet
from mulu.intake import columns
from mulu.intake.batch import Batch
from mulu.intake.grid import GridReader, squeezed
from mulu.intake.header import Header, find_header
from mulu.intake.profile_xml import CoreReader, ProfileReader, foreign_attributes
from mulu.schema.core import CORE_NAMESPACE
from mulu.schema.model import Table
from mulu.schema.registry import Registry, core_table

REPORT_SHEET_MARK = "mulu:"
"""The start of the first cell of a sheet that mulu added to a report, and that is no data."""


class Reader(Protocol):
    def batch(self, chunk: Any, /) -> Batch: ...


@dataclass(frozen=True)
class Request:
    """What the user says about how to read a file."""

    registry: Registry
    scratch: Path
    table: str | None = None
    encoding: str | None = None
    sheet: str | None = None
    columns: Mapping[str, str] = field(default_factory=dict)
    columns_are_shared: bool = False
    """The assignments are for several tables, so not each need apply here."""
    prefer: Callable[[Table], int] | None = None
    """Ranks the tables that are wanted; those of rank 0 are not."""


@dataclass
class Source:
    """One catalogue, ready to be read in chunks."""

    path: Path
    table: Table
    reader: Reader
    chunks: Callable[[], Iterator[Any]]
    progress: Callable[[], float]
    container: str
    encoding: str | None
    headers: list[tuple[str, str | None]]
    """Each column of data, with the field that it holds, if any."""
    sheet: str | None = None
    declared: Mapping[str, Column] = field(default_factory=dict)
    findings: list[Remark] = field(default_factory=list)
    companions: list[Path] = field(default_factory=list)
    origin: str | None = None
    """For core XML, the table that its records came from."""
    choices: frozenset[str] = frozenset()

    @property
    def present(self) -> frozenset[str]:
        """The fields that have a column."""
        return frozenset(code for _, code in self.headers if code) | self.choices

    @property
    def absent(self) -> frozenset[str]:
        return frozenset(self.table.by_code) - self.present

    @property
    def unknown(self) -> list[str]:
        return [header for header, code in self.headers if not code]


@dataclass
class Grid:
    """A sheet with its header found, and the tables that it could be."""

    sheet: Sheet
    header: Header
    matches: list[columns.Match]

    def rows_above(self) -> list[Remark]:
        width = len(self.header.columns)
        return [
            replace(
                found(
                    "row.unread" if 2 * len(squeezed(row)) > width else "row.title", value=" ".join(filter(None, row))
                ),
                row=line,
            )
            for line, row in self.header.above
        ]

    def reader(self, match: columns.Match | None) -> GridReader:
        names = self.header.names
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
            furniture=frozenset(squeezed(row) for _, row in self.header.rows + self.header.above),
            counts_cells=self.sheet.container == "csv",
        )


def open_grids(path: Path, request: Request) -> list[Grid] | RecordsXml:
    registry = request.registry
    tables = [registry.table(request.table)] if request.table else list(registry.tables.values())
    lexicon = columns.Lexicon(registry.tables.values(), request.columns)
    namespaces = frozenset({CORE_NAMESPACE, *(profile.namespace for profile in registry.profiles.values())})
    opened = open_file(path, ReadOptions(request.scratch, request.encoding, lexicon.__contains__, namespaces))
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


def open_sources(path: Path, request: Request) -> list[Source]:
    with about(path):
        grids = open_grids(path, request)
        if isinstance(grids, RecordsXml):
            return [xml_source(grids, request)]
        filled = [grid for grid in grids if grid.header.columns]
        catalogues = [grid for grid in filled if grid.matches]
        if request.table and not catalogues:
            table = request.registry.table(request.table)
            loose = [
                replace(grid, matches=[columns.match(table, grid.header.columns, request.columns)]) for grid in filled
            ]
            catalogues = sorted(
                (grid for grid in loose if grid.matches[0].present), key=lambda grid: grid.matches[0].merit
            )[-1:]
        if not catalogues:
            raise _not_a_catalogue(filled, request)
        sources = [_grid_source(path, grid, request) for grid in catalogues]
        widest = max(len(grid.header.columns) for grid in catalogues)
        for grid in filled:
            if not any(grid.sheet is each.sheet for each in catalogues):
                # A sheet as wide as a catalogue may well continue one, without its header.
                rule = "sheet.unread" if 2 * len(grid.header.columns) > widest else "sheet.skipped"
                sources[0].findings.append(found(rule, name=grid.sheet.name))
        return sources


def _not_a_catalogue(filled: list[Grid], request: Request) -> MuluError:
    if not filled:
        return refusal("empty-file")
    names = [name[:20] for name in filled[0].header.names if name][:8]
    return (
        refusal("no-such-columns", table=request.table, names=names)
        if request.table
        else refusal("unrecognised", names=names)
    )


def _grid_source(path: Path, grid: Grid, request: Request) -> Source:
    if len(grid.matches) > 1:
        raise refusal("tie", tables=[each.table.name for each in grid.matches])
    match, header, sheet = grid.matches[0], grid.header, grid.sheet
    if not request.columns_are_shared:
        columns.check_assignments(match, header.columns, request.columns)
    columns.check_unambiguous(match, header.names)
    reader = grid.reader(match)
    findings = sheet.findings + grid.rows_above()
    findings += [
        found("column.serial", field=header.names[at]) for at in reader.unread if columns.is_serial(header.names[at])
    ]
    return Source(
        path=path,
        table=match.table,
        reader=reader,
        chunks=lambda: sheet.chunks(sheet),
        progress=lambda: sheet.progress,
        container=sheet.container,
        encoding=sheet.encoding,
        headers=[
            (name.strip() if len(header.rows) < 2 or not code else code, code)
            for at, (name, code) in enumerate(zip(header.names, match.codes, strict=True))
            if code or (name.strip() and at not in reader.unread)
        ],
        sheet=sheet.name,
        declared={code: column for code, column in zip(match.codes, sheet.columns or (), strict=False) if code},
        findings=findings,
        companions=sheet.companions,
    )


def xml_source(xml: RecordsXml, request: Request) -> Source:
    attributes = dict(xml.attributes)
    reader: Reader
    if xml.namespace == CORE_NAMESPACE:
        table = core_table(tuple(attributes.pop("kind", "").split()))
        origin = attributes.pop("source", None)
        if xml.root != "catalogue" or not table.kinds:
            raise refusal("not-core")
        reader, related = CoreReader(table), request.registry.alike(table.kinds)
        marks = ['from="{}"']
    else:
        own = {each.root: each for each in request.registry.tables.values() if each.profile.namespace == xml.namespace}
        if xml.root not in own:
            raise refusal("unknown-table", name=xml.root, advice=suggestion(xml.root, own))
        table, origin = own[xml.root], None
        reader, related = ProfileReader(table), [table]
        marks = ["/{}>", ":{}>", "/{} ", ":{} "]
    if request.table and request.table not in (table.name, origin):
        raise refusal("other-table", stated=request.table, actual=table.name)
    # XML has no header to tell which field of a choice the records use.
    choices = {each.code for other in related for each in other.fields if each.choice}
    used = xml.mentioned(choices, marks)
    return Source(
        path=xml.path,
        table=table,
        reader=reader,
        chunks=xml.pieces,
        progress=lambda: xml.progress,
        container="xml",
        encoding=xml.encoding,
        headers=[(each.code, each.code) for each in table.layout(used)],
        choices=frozenset(used),
        findings=xml.findings + foreign_attributes(attributes, None, table.clause),
        origin=origin,
    )
