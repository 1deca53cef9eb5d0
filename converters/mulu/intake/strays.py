"""What stands outside a catalogue: above its header, or on another sheet. If that holds records, it is an error."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from mulu.findings import Remark, found
from mulu.intake.columns import plain
from mulu.intake.header import Header
from mulu.intake.rows import squeezed
from mulu.schema.core import vocabulary

Rows = Iterable[Sequence[str]]

_FEWEST_CELLS = 3


def _shape(cell: str) -> str:
    """J017-002-015 and A003-001-120 have one shape, and so have all titles."""
    text = re.sub("[A-Za-z]+", "A", cell.strip())
    text = re.sub("[0-9]+", lambda number: "9" if len(number[0]) < 6 else "D", text)
    return re.sub(r"[^!-~].*[^!-~]|[^!-~]", "字", text)


def _is_like(row: Sequence[str], record: Sequence[str]) -> bool:
    """In the same order or not: what tells is a 档号 or a date, or else nearly every cell."""
    own, other = list(map(_shape, row)), list(map(_shape, record))
    shared = set(own) & set(other) - {""}
    in_place = [shape for shape, twin in zip(own, other, strict=False) if shape and shape == twin]
    has_code = any(shape.count("9") + shape.count("D") > 2 for shape in shared)
    has_date = any(shape == "D" or shape.count("9") > 1 for shape in shared) and len(squeezed(row)) >= _FEWEST_CELLS
    aligned = len(set(in_place)) > 1 and len(in_place) >= 0.8 * max(sum(map(bool, each)) for each in (own, other))
    return ((has_code or has_date) and len(shared) > 1) or aligned


def _has_records(rows: Rows, records: Sequence[Sequence[str]]) -> bool:
    """A row that names a field, and gives an example, is an instruction."""
    names = {each.name for concept in vocabulary().concepts.values() for each in concept.headings if each.recognises}
    data = (row for row in rows if names.isdisjoint(map(plain, row)))
    if not records:
        # The header stands alone, so anything with a 档号 or a date may be its records.
        return any(len(squeezed(row)) > 1 and re.search("D|9.9.9", " ".join(map(_shape, row))) for row in data)
    return any(_is_like(row, record) for row in data for record in records[:5])


def above_header(header: Header) -> list[Remark]:
    findings = []
    for line, row in header.above:
        wide = 2 * len(squeezed(row)) > len(header.columns)
        findings.append(found("row.unread" if wide else "row.title", value=" ".join(filter(None, row)), row=line))
        if (wide or header.below) and _has_records([row], header.below):
            findings[-1] = replace(found("row.unread", value=findings[-1].value, row=line), severity="error")
    return findings


def other_sheet(name: str | None, header: Header, catalogues: Sequence[Header], known: bool) -> Remark:
    """`known` says that it has a catalogue's headers, though not those of a table that can be read here."""
    rows = [*(row for _, row in header.above + header.rows), *header.below]
    if (known and header.below) or any(_has_records(rows, each.below) for each in catalogues):
        finding = found("sheet.unread", name=name)
        finding.severity = "error"
        return finding
    wide = 2 * len(header.columns) > max(len(each.columns) for each in catalogues)
    return found("sheet.unread" if wide else "sheet.skipped", name=name)
