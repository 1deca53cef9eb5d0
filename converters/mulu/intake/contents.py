"""Tells what each sheet of a file holds, for a user who has yet to choose among them."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

from mulu.errors import MuluError, about
from mulu.formats.detect import RecordsXml
from mulu.intake.header import has_code_or_date
from mulu.intake.opening import grid_source, xml_source
from mulu.intake.sheets import Grid, has_concepts, open_grids
from mulu.intake.source import Request, Source

Holds = Literal["catalogue", "which-kind", "unnamed", "refused", "empty", "other"]
"""
catalogue   records that can be read
which-kind  a catalogue that does not show what its records describe
unnamed     rows that look like records, under too few known headers
refused     a catalogue that cannot be read as it is
empty       nothing, or a catalogue's header alone
other       a cover, a summary, a payroll
"""

_EXAMPLES = 3
_TITLE_CHARACTERS = 6


class ColumnContents(NamedTuple):
    key: str
    """What --column takes: the header, or "#4" if that is blank or stands twice."""
    header: str
    concept: str | None
    examples: tuple[str, ...]


@dataclass(frozen=True)
class SheetContents:
    name: str | None
    holds: Holds
    columns: tuple[ColumnContents, ...] = ()
    header_row: int | None = None
    source: Source | None = None
    error: MuluError | None = None


def list_sheets(path: Path, request: Request) -> list[SheetContents]:
    """In the file's order. Only a file that cannot be opened at all is refused."""
    request = replace(request, targets=request.targets or ())
    with about(path):
        grids = open_grids(path, request)
        if isinstance(grids, RecordsXml):
            return [SheetContents(None, "catalogue", source=xml_source(grids, request))]
        return [_contents(path, grid, request) for grid in grids]


def _contents(path: Path, grid: Grid, request: Request) -> SheetContents:
    header, source, error = grid.header, None, None
    holds: Holds = "catalogue"
    if not (grid.matches or has_concepts(grid, request)):
        holds = "unnamed" if _has_records(grid) else "other" if header.columns else "empty"
    elif not grid.first_records:
        holds = "empty"
    else:
        try:
            with about(path):
                source = grid_source(path, grid, request)
                holds = "catalogue" if any(map(source.reader.batch, source.chunks())) else "empty"
        except MuluError as refused:
            unclear = not grid.own_table(bool(request.table)) and not _kind(grid, request)
            holds, source, error = "which-kind" if unclear else "refused", None, refused
    meanings = getattr(source and source.reader, "concepts", None) or _meanings(grid, request)
    columns = tuple(
        ColumnContents(key, name.strip(), concept, _examples(grid, at))
        for at, (key, name, concept) in enumerate(zip(header.keys, header.names, meanings, strict=True))
    )
    return SheetContents(grid.sheet.name, holds, columns, header.rows[-1][0] if header.rows else None, source, error)


def _kind(grid: Grid, request: Request) -> str | None:
    try:
        return grid.kind(request)
    except MuluError:
        return "unknown"  # the refusal is about something else


def _meanings(grid: Grid, request: Request) -> list[str | None]:
    try:
        meanings = request.glossary.meanings("item2", grid.header.columns, request.columns)
    except MuluError:
        return [None] * len(grid.header.columns)
    return [each.concept if each else None for each in meanings]


def _has_records(grid: Grid) -> bool:
    """Most of its first rows have a 档号 or a date, and something as long as a title."""
    like_records = [
        any(map(has_code_or_date, row))
        and any(len(cell) >= _TITLE_CHARACTERS and not cell.isascii() and not has_code_or_date(cell) for cell in row)
        for row in grid.first_records
        if len(row) - row.count("") > 1
    ]
    return 2 * sum(like_records) > len(like_records)


def _examples(grid: Grid, at: int) -> tuple[str, ...]:
    values = (row[at].strip() for row in grid.first_records if at < len(row))
    return tuple(dict.fromkeys(filter(None, values)))[:_EXAMPLES]
