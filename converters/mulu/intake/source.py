"""Opens a file as catalogues: one for each sheet that holds one."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import Any, Protocol

from mulu import hints
from mulu.errors import MuluError, about, refusal, suggestion
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml, open_file
from mulu.formats.sheet import Column, ReadOptions, Sheet
from mulu.intake import columns, concepts, recognition, strays
from mulu.intake.batch import Batch
from mulu.intake.grid import GridReader, squeezed
from mulu.intake.header import Header, find_header, first_rows
from mulu.intake.profile_xml import CoreReader, ProfileReader, foreign_attributes
from mulu.schema.common import COMMON, is_common, table_named
from mulu.schema.core import CORE_NAMESPACE, MARKS, vocabulary
from mulu.schema.model import Table
from mulu.schema.registry import Registry, core_table

REPORT_SHEET_MARK = "mulu:"
"""The start of the first cell of a sheet that mulu added to a report, and that is no data."""

_SMALL_FILE = 2**14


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
    targets: tuple[Table, ...] | None = None
    """The tables that the records may be going to; none for core. If given, any catalogue is read, as concepts."""
    code_pattern: str | None = None
    shortcuts: bool = True

    @property
    def reads_concepts(self) -> bool:
        return self.targets is not None or self.prefer is not None

    @property
    def glossary(self) -> concepts.Glossary:
        return concepts.Glossary(tuple(self.registry.tables.values()), self.targets or ())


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
    extra_concepts: Mapping[str, str] = field(default_factory=dict)
    """By header, what a province's file holds beyond its table."""
    said_above: Mapping[str, tuple[str, str]] = field(default_factory=dict)
    """By concept, the label and value of what stands above the header."""

    @property
    def present(self) -> frozenset[str]:
        """The fields that have a column."""
        return frozenset(code for _, code in self.headers if code) | self.choices

    @property
    def absent(self) -> frozenset[str]:
        return frozenset(self.table.by_code) - self.present

    @property
    def has_one_record(self) -> bool:
        """Only a small file is looked at."""
        if self.container == "python" or self.path.stat().st_size > _SMALL_FILE:
            return False
        return sum(len(self.reader.batch(chunk)) for chunk in self.chunks()) == 1

    @property
    def name(self) -> str:
        return f"{self.path} [{self.sheet}]" if self.sheet else str(self.path)

    @property
    def unknown(self) -> list[str]:
        return [header for header, code in self.headers if not code]


@dataclass
class Grid:
    """A sheet with its header found, and the tables that it could be."""

    sheet: Sheet
    header: Header
    matches: list[columns.Match]

    @cached_property
    def first_records(self) -> list[Sequence[str]]:
        return self.header.below if self.sheet.columns is None else [row for _, row in first_rows(self.sheet)]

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
            banner=(self.sheet.name or "", *(cell for _, row in self.header.above for cell in row if cell.strip())),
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


def open_sources(path: Path, request: Request) -> list[Source]:
    with about(path):
        grids = open_grids(path, request)
        if isinstance(grids, RecordsXml):
            return [xml_source(grids, request)]
        filled = [grid for grid in grids if grid.header.columns]
        catalogues = _catalogues(filled, request)
        if not catalogues:
            raise _not_a_catalogue(filled, request)
        sources = [grid_source(path, grid, request) for grid in catalogues]
        for grid in filled:
            if not any(grid.sheet is each.sheet for each in catalogues):
                headers = [each.header for each in catalogues]
                known = has_concepts(grid, request)
                sources[0].findings.append(strays.other_sheet(grid.sheet.name, grid.header, headers, known))
        return sources


def has_concepts(grid: Grid, request: Request) -> bool:
    return concepts.is_catalogue(request.glossary, grid.header.columns, request.columns)


def _catalogues(filled: list[Grid], request: Request) -> list[Grid]:
    stated = table_named(request.registry, request.table) if request.table else None
    if is_common(stated) if stated else request.reads_concepts:
        return [grid for grid in filled if grid.matches or has_concepts(grid, request)]
    catalogues = [grid for grid in filled if grid.matches]
    if stated and not catalogues:
        loose = [
            replace(grid, matches=[columns.match(stated, grid.header.columns, request.columns)]) for grid in filled
        ]
        return sorted((grid for grid in loose if grid.matches[0].present), key=lambda grid: grid.matches[0].merit)[-1:]
    return catalogues


def _not_a_catalogue(filled: list[Grid], request: Request) -> MuluError:
    if not filled:
        return refusal("empty-file")
    names = [name[:20] for name in filled[0].header.names if name][:8]
    if any(each.rule == "file.protected" for each in filled[0].sheet.findings):
        return refusal("protected-and-unrecognised", names=names)
    if request.table:
        return refusal("no-such-columns", table=request.table, names=names)
    return refusal("no-concepts" if request.reads_concepts else "unrecognised", names=names)


def grid_source(path: Path, grid: Grid, request: Request) -> Source:
    own = grid.own_table(stated=bool(request.table))
    if own is None and (request.reads_concepts or (request.table or "").startswith(f"{COMMON}/")):
        return _own_layout(path, grid, request)
    if len(grid.matches) > 1:
        raise refusal("tie", tables=[each.table.name for each in grid.matches])
    match, header = grid.matches[0], grid.header
    match, extra = with_extra_columns(match, header, request) if request.reads_concepts else (match, {})
    if not request.columns_are_shared:
        columns.check_assignments(match, header.columns, request.columns, extra.keys())
    columns.check_unambiguous(match, header.names)
    certain = bool(request.table) or not any(each.if_absent for each in match.table.fields)
    certain = certain or bool(own and recognition.has_no_rival(own, header.columns, request.registry.tables.values()))
    source = _source(path, grid, match, request, certain)
    return replace(source, extra_concepts={header.names[at].strip(): concept for at, concept in extra.items()})


def with_extra_columns(match: columns.Match, header: Header, request: Request) -> tuple[columns.Match, dict[int, str]]:
    """A column that the table's own names miss is read as a concept: into the table's field, if that has no column."""
    if all(match.codes):
        return match, {}
    table, codes, extra = match.table, list(match.codes), {}
    left = [() if code else names for names, code in zip(header.columns, codes, strict=True)]
    meant = concepts.match_concepts(table.kinds[0], request.glossary, left, request.columns).match.codes
    for at, concept in enumerate(meant):
        fields = [table.by_code[code] for code in table.codes_of(concept)]
        if concept and not codes[at] and not any(each.code in match.present for each in fields):
            if fields and not fields[0].if_absent and concept not in MARKS[1:]:
                codes[at] = fields[0].code
            else:
                extra[at] = concept
    return replace(match, codes=tuple(codes)), extra


def _own_layout(path: Path, grid: Grid, request: Request) -> Source:
    if (kind := grid.kind(request)) is None:
        tables = [each.name for each in request.targets or ()]
        raise (
            refusal("which-kind", tables=tables) if tables else refusal("which-common", kinds=list(vocabulary().kinds))
        )
    match, seconds = concepts.match_concepts(kind, request.glossary, grid.header.columns, request.columns)
    match = concepts.with_volumes_reference(match, grid.first_records, request.code_pattern)
    source, names = _source(path, grid, match, request, certain=True), [name.strip() for name in grid.header.names]
    repeated = {match.codes[other]: at for at, other in seconds.items() if names[at] == names[other]}
    if "title" in repeated and len(repeated) > 1:
        source.findings.append(found("column.repeated", field=names[repeated["title"]]))
    for at, other in seconds.items():
        header = names[at] if names.count(names[at]) == 1 else f"#{at + 1}"
        source.findings.append(found("column.second", field=names[at], other=names[other]))
        source.findings[-1].hint = hints.column_flag(header, match.codes[other] or "")
    return source


def _source(path: Path, grid: Grid, match: columns.Match, request: Request, certain: bool) -> Source:
    header, sheet = grid.header, grid.sheet
    stated = [columns.assignment(request.columns, at, names) for at, names in enumerate(header.columns)]
    dismissed = frozenset(at for at, code in enumerate(stated) if code in ("", "-"))
    reader = replace(grid.reader(match), certain=certain, dismissed=dismissed)
    serials = [
        found("column.serial", field=header.names[at]) for at in reader.unread if columns.is_serial(header.names[at])
    ]
    by_code = len(header.rows) > 1 and not is_common(match.table)
    return Source(
        path=path,
        table=match.table,
        reader=reader,
        chunks=lambda: sheet.chunks(sheet),
        progress=lambda: sheet.progress,
        container=sheet.container,
        encoding=sheet.encoding,
        headers=[
            (code if code and by_code else name.strip(), code)
            for at, (name, code) in enumerate(zip(header.names, match.codes, strict=True))
            if code or (name.strip() and at not in reader.unread)
        ],
        sheet=sheet.name,
        declared={code: column for code, column in zip(match.codes, sheet.columns or (), strict=False) if code},
        findings=grid.findings() + serials,
        companions=sheet.companions,
        said_above=strays.said_above(header),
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
