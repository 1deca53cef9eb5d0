"""The first rows of a file, as a file of its own. A preview reads that, so it takes the same time for any size."""

from collections.abc import Iterator, Sequence
from contextlib import closing
from itertools import islice, zip_longest
from pathlib import Path

from lxml import etree

from mulu.api import keywords
from mulu.api.runs import running
from mulu.errors import MuluError, about
from mulu.formats.detect import RecordsXml
from mulu.formats.excel import markup
from mulu.formats.excel.workbook import Workbook
from mulu.formats.excel.write import CELL_LIMIT
from mulu.formats.sheet import Sheet
from mulu.intake.opening import open_sources
from mulu.intake.sheets import Grid, has_concepts, open_grids
from mulu.running.run import Run

_ROWS = 200
"""Shared among the files and sheets that come together."""
_FEWEST_ROWS = 10
NAMELESS = "(no sheets)"
"""The sheet of an excerpt whose file has no sheets."""


def _rows(sheet: Sheet) -> Iterator[Sequence[str]]:
    if sheet.columns is not None:
        yield [column.name for column in sheet.columns]
    for chunk in sheet.chunks(sheet):
        yield from (row for row in chunk.read().rows if any(row))


def _write_sheets(grids: list[Grid], excerpt: Path, share: int) -> None:
    with closing(Workbook(excerpt.parent)) as book:
        for grid in grids:
            count = len(grid.header.above + grid.header.rows) + max(_FEWEST_ROWS, share // len(grids))
            rows = [[cell[:CELL_LIMIT] for cell in row] for row in islice(_rows(grid.sheet), count)]
            width = max(map(len, rows), default=0)
            texts = markup.text_rows(zip_longest(*rows, fillvalue=""))
            book.add_sheet(grid.sheet.name or NAMELESS, [20] * (width or 1)).add(list(map(markup.row, texts)))
        book.save(excerpt)


def _write_records(xml: RecordsXml, excerpt: Path, share: int) -> None:
    root = next(xml.pieces()).parse()
    del root[max(_FEWEST_ROWS, share) :]
    excerpt.write_bytes(etree.tostring(root, encoding="utf-8", xml_declaration=True))


def _write_excerpt(run: Run, path: Path, excerpt: Path, share: int, catalogue: bool) -> None:
    with about(path):
        opened = open_grids(path, run.request)
        if isinstance(opened, RecordsXml):
            _write_records(opened, excerpt, share)
            return
        if not any(_will_do(run, grid, catalogue) for grid in opened):
            open_sources(path, run.request)  # it words the refusal
        _write_sheets(opened, excerpt, share)


def _will_do(run: Run, grid: Grid, catalogue: bool) -> bool:
    """A person can say what unknown columns hold, but not what a protected workbook hides."""
    if catalogue or any(each.rule == "file.protected" for each in grid.sheet.findings):
        return bool(grid.matches) or has_concepts(grid, run.request)
    return len(grid.header.columns) > 1


def make_excerpts(
    names: Sequence[str], folder: Path, *, catalogues: bool = False, **options: object
) -> dict[str, MuluError]:
    """Each keeps its file's name. Gives the files that are no tables or, with `catalogues`, no catalogues."""
    faults = {}
    folder.mkdir(exist_ok=True)
    with running(keywords.Reading, options, None, ()) as run:
        for name in names:
            try:
                _write_excerpt(run, Path(name), folder / name, _ROWS // len(names), catalogues)
            except MuluError as error:
                faults[name] = error
    return faults
