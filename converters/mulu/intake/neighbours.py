"""What a workbook's other sheets say: a cover, a legend, or a list that names some of the records."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from mulu.formats.sheet import Sheet
from mulu.intake.header import Header
from mulu.intake.skipped import Skipped, texts_of

_FEWEST_ROWS = 2


def is_table(header: Header) -> bool:
    """Whether the rows under the header are alike, as records are, in having numbers in the same columns."""
    shapes = [tuple(any(map(str.isdigit, cell)) for cell in row[: len(header.columns)]) for row in header.below]
    has_labels = any(cell.rstrip().endswith((":", "：")) for row in header.below for cell in row)
    alike = sum(any(map(min, above, below)) for above, below in pairwise(shapes))
    return len(header.columns) > 1 and len(shapes) >= _FEWEST_ROWS and 2 * alike >= len(shapes) and not has_labels


def text_of_sheet(sheet: Sheet, header: Header) -> Iterator[Skipped]:
    """Of a sheet that holds no catalogue. A row of a table comes with the table's title and headers."""
    titles = (sheet.name or "", *(cell for _, row in header.above for cell in row))
    is_list = is_table(header)
    if not is_list:
        yield Skipped("cover", texts_of(titles[:1]), sheet.name)
    for chunk in sheet.chunks(sheet):
        block = chunk.read()
        for line, row in zip(block.lines, block.rows, strict=True):
            if not is_list:
                yield Skipped("cover", texts_of(row), sheet.name, line)
            elif line > header.last_line:
                yield _row_of_table(sheet.name, line, titles, header.names, row)
        for _, fault in block.faults:
            if fault.rule == "cell.unread" and not is_list:
                yield Skipped("cover", texts_of([fault.value or ""]), sheet.name, block.lines[fault.record or 0])
    if not is_list:
        yield from (Skipped("cover", texts_of([text]), sheet.name) for text in sheet.page_texts)


def _row_of_table(sheet: str | None, line: int, titles: Sequence[str], names: list[str], row: Sequence[str]) -> Skipped:
    if len(texts_of(row)) == 1 and not any(map(str.isdigit, "".join(row))):
        return Skipped("cover", texts_of(row), sheet, line)  # a note under the table
    names = names + [""] * len(row)
    labelled = (f"{name}：{cell}" if name else cell for name, cell in zip(names, row, strict=False) if cell.strip())
    return Skipped("list", texts_of((*titles, *labelled)), sheet, line)
