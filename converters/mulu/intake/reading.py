"""Sets up the reader of one sheet, from its header, its match and what the user says."""

from collections.abc import Iterable, Mapping
from dataclasses import replace

from mulu.errors import refusal, suggestion
from mulu.findings import Remark, found
from mulu.hints import Hint, quoted
from mulu.intake import columns, concepts
from mulu.intake.completion import Above, ColumnRules
from mulu.intake.grid import GridReader
from mulu.intake.habits import DATES, DateWatch
from mulu.intake.headings import OF_A_VOLUME, Headings
from mulu.intake.neighbours import text_of_sheet
from mulu.intake.rows import RowSorter, squeezed, without
from mulu.intake.sheets import Grid, has_concepts
from mulu.intake.skipped import Skipped
from mulu.intake.source import Request
from mulu.intake.survey import Survey
from mulu.messages import say
from mulu.schema.common import REFERENCE, VOLUME_REFERENCE, is_common
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.settings import BLANK_TO_FILL
from mulu.values.date_forms import FORMS


def reader_for(
    grid: Grid, match: columns.Match | None, request: Request, extra: Mapping[int, str] | None = None
) -> GridReader:
    """`match` is None for a table that is no catalogue. `extra` has, by position, the concepts beyond the table."""
    header, names = grid.header, tuple(grid.header.names)
    codes = match.codes if match else (None,) * len(names)
    meanings = tuple(
        (match.table.by_code[code].concept or code) if match and code else (extra or {}).get(at)
        for at, code in enumerate(codes)
    )
    stated = [columns.assignment(request.columns, at, each) for at, each in enumerate(header.columns)]
    reader = GridReader(
        names=names,
        codes=codes,
        concepts=meanings,
        all_codes=tuple(match.table.by_code) if match else (),
        unread=frozenset(
            position
            for position, name in enumerate(names)
            if match
            and not codes[position]
            and (columns.is_serial(name) or columns.plain(name) == columns.REASON_COLUMN)
        ),
        counts_cells=grid.sheet.container == "csv",
        dismissed=frozenset(at for at, code in enumerate(stated) if code == columns.NO_MARK),
        left_out=frozenset(at for at, code in enumerate(stated) if code in columns.UNUSED),
    )
    if grid.sheet.columns is None:
        reader = _with_sorter(reader, grid, match, request)
    return (
        replace(reader, rules=_column_rules(reader, grid, request, not match or is_common(match.table)))
        if request.completes
        else reader
    )


def _with_sorter(reader: GridReader, grid: Grid, match: columns.Match | None, request: Request) -> GridReader:
    header = grid.header
    note = next((at for at in reader.unread if columns.plain(reader.names[at]) == columns.REASON_COLUMN), None)
    sorter = RowSorter(
        header_line=header.last_line,
        names=reader.names,
        codes=reader.codes,
        concepts=reader.concepts,
        all_codes=reader.all_codes,
        unread=reader.unread,
        note_column=note,
        header_rows=frozenset(squeezed(without(row, note)) for _, row in header.rows + header.hints),
        title_rows=frozenset(squeezed(without(row, note)) for _, row in header.above),
        is_catalogue=match is not None,
        in_volumes=match is not None and "item1" in match.table.kinds,
        code_pattern=request.code_pattern,
    )
    if match is None:
        return replace(reader, sorter=sorter)
    lines = [said for _, said in map(sorter.kind_of, header.below)]
    sorter = replace(sorter, has_volume_lines=any(not OF_A_VOLUME.isdisjoint(said) for said in lines))
    reader = replace(reader, sorter=sorter, first_headings=Headings(form=grid.first_heading))
    if not (is_common(match.table) or request.reads_concepts):
        return reader
    said = dict.fromkeys(concept for each in (grid.first_heading, *lines) for concept in each)
    return replace(reader, from_headings=_fields_to_fill(said, grid, match, request))


def _fields_to_fill(said: Iterable[str], grid: Grid, match: columns.Match, request: Request) -> dict[str, str]:
    """What a column or the records' own 档号 says is not taken from a heading."""
    table, present = match.table, match.present
    own = set[str]()
    for code in present.intersection(table.codes_of(REFERENCE)) | (present & {VOLUME_REFERENCE}):
        at = match.codes.index(code)
        written = [row[at].strip() for row in grid.first_records if at < len(row) and row[at].strip()]
        own |= concepts.usual_parts(written, table, None, request.code_pattern) | (OF_A_VOLUME if written else set())
    fields = {}
    for concept in said:
        codes = [concept] if is_common(table) else table.codes_of(concept)
        fits = concept not in OF_A_VOLUME or "item1" in table.kinds
        if codes and fits and concept not in own and present.isdisjoint(codes):
            fields[concept] = codes[0]
    return fields


def _column_rules(reader: GridReader, grid: Grid, request: Request, by_hand: bool) -> dict[int, ColumnRules]:
    filled = {at for name in request.fill_down if name for at in _named(name, "--fill-down", reader, grid, request)}
    forms: dict[int, str | None] = {}
    for name, form in request.date_forms.items():
        spelled = next((each for each in FORMS if each.lower() == form.strip().lower()), None)
        if form and not spelled:
            raise refusal("bad-choice", name="date-form", value=form, words=list(FORMS))
        forms |= dict.fromkeys(_named(name, "--date-form", reader, grid, request), spelled)
    return {
        at: ColumnRules(concept, request.repair, at in filled, forms.get(at), by_hand)
        for at, concept in enumerate(reader.concepts)
        if at not in reader.unread
    }


def _named(name: str, flag: str, reader: GridReader, grid: Grid, request: Request) -> list[int]:
    """The columns that the user means by a header, a position, a field's code or a concept."""
    headers = grid.header.columns
    if by_header := [at for at, names in enumerate(headers) if columns.assignment({name: name}, at, names)]:
        return by_header
    meaning = request.glossary.names(None).get(columns.plain(name))
    wanted = {name, name.upper(), vocabulary().parts.get(name.upper()), meaning and meaning.concept} - {None}
    positions = [at for at in range(len(headers)) if wanted & {reader.codes[at], reader.concepts[at]}]
    if not positions and not request.columns_are_shared:
        raise refusal("unknown-column", flag=flag, name=name, advice=suggestion(name, grid.header.keys))
    return positions


def survey_of(grid: Grid, reader: GridReader, match: columns.Match, request: Request) -> Survey:
    def last_record_before() -> dict[int, Above]:
        """Of the sheet before, if it has mostly the same headers."""
        before = grid.before()
        names = [columns.plain(name) for name in before.header.names] if before else []
        own = [columns.plain(name) for name in reader.names]
        if not before or 2 * len(set(own).intersection(names) - {""}) <= len(set(own) - {""}):
            return {}
        codes = dict(zip(own, match.codes, strict=True))
        twin = replace(match, codes=tuple(codes.get(name) if name else None for name in names))
        shared = replace(request, columns_are_shared=True, columns={})
        above = survey_of(before, reader_for(before, twin, shared), twin, shared).last_context.above
        places = {at: at if names == own else names.index(name) for at, name in enumerate(own) if name in names}
        return {at: above[there] for at, there in places.items() if there in above}

    return Survey(grid.sheet, grid.header, reader, last_record_before, match.table.kinds == ("volume",), request.mapper)


def skipped_in(grid: Grid, survey: Survey, request: Request) -> list[Skipped]:
    """The sheet's own text outside its records, and that of the workbook's sheets that hold no catalogue."""
    others = (each for each in grid.others() if not each.matches and not has_concepts(each, request))
    return survey.skipped() + [text for each in others for text in text_of_sheet(each.sheet, each.header) if text.cells]


def date_form_findings(grid: Grid, reader: GridReader, survey: Survey, table: Table) -> list[Remark]:
    """Names the form of each column of unusual dates. Only if its first records show one is the whole sheet read."""
    # A profile's own form, such as DD/MM/YYYY, leaves nothing to ask.
    own = {each.concept for each in table.fields if set(each.type.date_forms) - {"YYYYMMDD", "YYYYMM"}}
    dates = set(DATES) - own
    watches = {at: DateWatch() for at, each in reader.rules.items() if each.concept in dates and not each.date_form}
    for at, watch in watches.items():
        watch.see([row[at] for row in grid.first_records if at < len(row)])
    findings = []
    for key, forms in survey.habits().date_forms.items() if any(each.forms for each in watches.values()) else ():
        hint = Hint(f"--date-form {quoted(f'{key}={forms[0] if len(forms) == 1 else BLANK_TO_FILL}')}")
        hint.option, hint.name, hint.value = "date-form", key, forms[0] if len(forms) == 1 else ""
        findings.append(found("column.date-form", field=key, forms=[say(f"type-date-{each}") for each in forms]))
        findings[-1].hint = hint
    return findings
