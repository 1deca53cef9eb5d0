"""Opens a file as catalogues: one for each sheet that holds one."""

from dataclasses import replace
from functools import cache, partial
from pathlib import Path

from mulu import hints
from mulu.errors import MuluError, about, refusal, suggestion
from mulu.findings import Remark, found
from mulu.formats.detect import RecordsXml
from mulu.intake import columns, concepts, reading, recognition, strays
from mulu.intake.header import Header
from mulu.intake.profile_xml import CoreReader, ProfileReader, foreign_attributes
from mulu.intake.sheets import Grid, has_concepts, open_grids
from mulu.intake.source import Reader, Request, Source
from mulu.messages import say
from mulu.schema.common import COMMON, is_common, table_named
from mulu.schema.core import CORE_NAMESPACE, MARKS, vocabulary
from mulu.schema.model import Table
from mulu.schema.registry import core_table


def open_sources(path: Path, request: Request) -> list[Source]:
    with about(path):
        grids = open_grids(path, request)
        if isinstance(grids, RecordsXml):
            return [xml_source(grids, request)]
        filled = [grid for grid in grids if grid.header.columns and grid.sheet.name not in request.other_than]
        catalogues = _catalogues(filled, request)
        if not catalogues and request.other_than:
            return []
        if not catalogues:
            raise _not_a_catalogue(filled, request)
        sources = [grid_source(path, grid, request) for grid in catalogues]
        for grid in filled:
            if not any(grid.sheet is each.sheet for each in catalogues):
                headers = [each.header for each in catalogues]
                known = has_concepts(grid, request)
                sources[0].findings.append(strays.other_sheet(grid.sheet.name, grid.header, headers, known))
        return sources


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
    names = [name[:20] for name in filled[0].header.keys][:8]
    if any(each.rule == "file.protected" for each in filled[0].sheet.findings):
        return refusal("protected-and-unrecognised", names=names)
    if request.table:
        return refusal("no-such-columns", table=request.table, names=names)
    return refusal("no-concepts" if request.reads_concepts else "unrecognised", names=names)


def grid_source(path: Path, grid: Grid, request: Request) -> Source:
    own = grid.own_table(stated=bool(request.table))
    if grid.is_tied_between_profiles:
        raise refusal("tie", tables=[each.table.name for each in grid.matches], otherwise="")
    if own is None and (request.reads_concepts or (request.table or "").startswith(f"{COMMON}/")):
        return _own_layout(path, grid, request)
    if len(grid.matches) > 1:
        raise refusal("tie", tables=[each.table.name for each in grid.matches], otherwise=say("tie-of-none"))
    match, header = grid.matches[0], grid.header
    match, extra = with_extra_columns(match, header, request) if request.reads_concepts else (match, {})
    if not request.columns_are_shared:
        columns.check_assignments(match, header.columns, request.columns, extra.keys())
    columns.check_unambiguous(match, header.names)
    certain = bool(request.table) or not any(each.if_absent for each in match.table.fields)
    certain = certain or bool(own and recognition.has_no_rival(own, header.columns, request.registry.tables.values()))
    source = _source(path, grid, match, request, certain, extra)
    source.findings += _namespace_findings(grid, match.table)
    return replace(source, extra_concepts={header.names[at].strip(): concept for at, concept in extra.items()})


def _namespace_findings(grid: Grid, table: Table) -> list[Remark]:
    """XML that is named like a table's own was read as any other XML is, though the table's XSD rejects it."""
    namespace, name, line = grid.sheet.root or ("", "", 0)
    if name.lower() != table.root.lower() and "mulu" not in namespace.lower():
        return []
    return [found("xml.namespace", row=line, root=table.root, namespace=table.profile.namespace)]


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
    match = concepts.with_whole_codes(match, grid.first_records)
    source, names = _source(path, grid, match, request, certain=True), [name.strip() for name in grid.header.names]
    repeated = {match.codes[other]: at for at, other in seconds.items() if names[at] == names[other]}
    if "title" in repeated and len(repeated) > 1:
        source.findings.append(found("column.repeated", field=names[repeated["title"]]))
    for at, other in seconds.items():
        header = names[at] if names.count(names[at]) == 1 else f"#{at + 1}"
        source.findings.append(found("column.second", field=names[at], other=names[other]))
        source.findings[-1].hint = hints.column_flag(header, match.codes[other] or "")
    return source


def _source(
    path: Path, grid: Grid, match: columns.Match, request: Request, certain: bool, extra: dict[int, str] | None = None
) -> Source:
    header, sheet = grid.header, grid.sheet
    reader = replace(reading.reader_for(grid, match, request, extra), certain=certain)
    survey = reading.survey_of(grid, reader, match, request)
    serials = [
        found("column.serial", field=header.names[at]) for at in reader.unread if columns.is_serial(header.names[at])
    ]
    by_code = len(header.rows) > 1 and not is_common(match.table)
    fields = match.table.by_code
    headers = [
        ((code if by_code else name.strip() or fields[code].label.zh) if code else name.strip(), code)
        for at, (name, code) in enumerate(zip(header.names, match.codes, strict=True))
        if code or (name.strip() and at not in reader.unread)
    ]
    stated = [
        (header.names[at].strip(), columns.assignment(request.columns, at, names))
        for at, names in enumerate(header.columns)
    ]
    return Source(
        path=path,
        table=match.table,
        reader=reader,
        chunks=survey.chunks if reader.rules or reader.from_headings else lambda: sheet.chunks(sheet),
        progress=lambda: sheet.progress,
        container=sheet.container,
        encoding=sheet.encoding,
        headers=[*headers, *((fields[code].label.zh, code) for code in reader.from_headings.values())],
        sheet=sheet.name,
        declared={code: column for code, column in zip(match.codes, sheet.columns or (), strict=False) if code},
        findings=grid.findings() + serials + reading.date_form_findings(grid, reader, survey, match.table),
        companions=sheet.companions,
        dismissed=frozenset(name for name, code in stated if code == columns.NO_MARK),
        left_out=frozenset(name for name, code in stated if code in columns.UNUSED),
        said_above=grid.said_above,
        skipped=cache(partial(reading.skipped_in, grid, survey, request)),
        habits=cache(survey.habits),
        header=header,
        fields_by_position=tuple(match.codes),
    )


def xml_source(xml: RecordsXml, request: Request) -> Source:
    attributes = dict(xml.attributes)
    reader: Reader
    if xml.namespace == CORE_NAMESPACE:
        table = core_table(tuple(attributes.pop("kind", "").split()))
        origin = request.registry.stored_name(attributes.pop("source", "")) or None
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
    if request.table and request.registry.full_name(request.table) not in (table.name, origin):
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
