"""--derive: a target's field, built from a template of headers, field codes and parts of the 档号."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Literal, NamedTuple

from mulu.conversion.pagination import Reached, first_pages
from mulu.errors import MuluError, about, refusal, suggestion
from mulu.intake.batch import Batch
from mulu.intake.columns import plain
from mulu.intake.concepts import Glossary
from mulu.intake.source import Source
from mulu.messages import Text
from mulu.schema.core import vocabulary
from mulu.schema.model import Table
from mulu.schema.references import read_reference, references, values_of
from mulu.values.dates import read_date

SHEET = Text("工作表", "sheet")
"""The slot for the name of the sheet, or of a file that has none."""

FILE = Text("文件名", "file")
"""The slot for the file's name, without its extension."""
FIRST_PAGE = "first-page"
_SLOT = re.compile(rf"\{{([^{{}}]+?)(?::([0-9]|year|{FIRST_PAGE}))?\}}")


def year_in(name: str) -> str:
    """The one year that a name holds: `2019年归档文件目录` gives 2019. A span or a whole date gives none."""
    years = set(re.findall("(?<![0-9])(?:19|20)[0-9]{2}(?![0-9]|[-.年][01]?[0-9][-.月][0-9])", name))
    return years.pop() if len(years) == 1 else ""


class _Slot(NamedTuple):
    where: Literal["field", "column", "concept", "sheet"]
    name: str
    shape: str | None
    """So many digits, the year of a date, or the first page that follows from a column of page counts."""
    otherwise: str = ""
    """The sheet's name, or what stands above the header."""

    def shaped(self, value: str) -> str:
        if self.shape == "year":
            date = read_date(value.strip("[]"))
            return str(date[0]) if date else year_in(value) if self.otherwise else ""
        is_padded = self.shape and self.shape.isdigit() and value.isdigit()
        return value.lstrip("0").zfill(int(self.shape or 0)) if is_padded else value


@dataclass(frozen=True)
class Template:
    text: str
    pieces: tuple[str | _Slot, ...]
    reached: Mapping[int, Reached] = field(default_factory=dict, compare=False)
    """Where pages are counted: by the first row of each batch, how far the rows before it have come."""

    @property
    def columns(self) -> list[str]:
        return [piece.name for piece in self.pieces if isinstance(piece, _Slot) and piece.where == "column"]

    @property
    def constants(self) -> dict[str, str]:
        """What it takes from outside the records, by the header under which it would find the same in a column."""
        known = vocabulary().concepts | vocabulary().columns
        return {
            known[piece.name].label.zh if piece.where == "concept" else piece.name: piece.otherwise
            for piece in self.pieces
            if isinstance(piece, _Slot) and piece.otherwise
        }

    def values(self, batch: Batch, source: Table, target: Table, pattern: str | None) -> list[str]:
        """A record that leaves any of its slots empty gets no value."""

        def column(slot: _Slot) -> Sequence[str]:
            if slot.where == "sheet":
                return [""] * len(batch)
            if slot.shape == FIRST_PAGE and batch:
                counts = column(slot._replace(shape=None))
                return first_pages(source, batch, counts, pattern, self.reached.get(batch.lines[0], Reached()))[0]
            if slot.where == "field":
                return batch.columns[slot.name]
            if slot.where == "column":
                return next(values for name, values in batch.extras if name == slot.name)
            own = values_of(source, batch.columns, slot.name) or [""] * len(batch)
            codes = references(source, batch.columns)
            if slot.name == "reference":
                return codes
            read = (read_reference(source, code, target=target, pattern=pattern) for code in codes)
            return [
                value or (each.parts.get(slot.name, "") if each else "") for value, each in zip(own, read, strict=True)
            ]

        columns = [
            [piece] * len(batch)
            if isinstance(piece, str)
            else [piece.shaped(each.strip() or piece.otherwise) for each in column(piece)]
            for piece in self.pieces
        ]
        return ["".join(row) if all(row) else "" for row in zip(*columns, strict=True)]


def _slot(name: str, shape: str | None, source: Source, glossary: Glossary) -> _Slot | None:
    for header, code in source.headers:
        if plain(header) == plain(name):
            return _Slot("field", code, shape) if code else _Slot("column", header, shape)
    if name in FILE:
        return _Slot("sheet", name, shape, source.path.stem)
    if name in SHEET:
        return _Slot("sheet", name, shape, source.sheet or source.path.stem)
    try:
        concept = glossary.concept_named(name, source.table.kinds[0])
    except MuluError:
        return None
    if concept in source.present:
        return _Slot("field", concept, shape)
    for header in (header for header, extra in source.extra_concepts.items() if extra == concept):
        return _Slot("column", header, shape)
    if concept in source.said_above:
        return _Slot("concept", concept, shape, source.said_above[concept][1])
    held = source.present.intersection(source.table.codes_of(concept))
    return _Slot("concept", concept, shape) if held or concept in (*vocabulary().parts.values(), "reference") else None


def _pieces(text: str, source: Source, glossary: Glossary) -> Iterator[str | _Slot | None]:
    position = 0
    for match in _SLOT.finditer(text):
        yield text[position : match.start()]
        yield _slot(match[1].strip(), match[2], source, glossary)
        position = match.end()
    yield text[position:]


def templates(texts: Mapping[str, str], sources: Sequence[Source], glossary: Glossary) -> list[dict[str, Template]]:
    """For each source, those that it has the columns for. One that fits no source is refused."""
    by_source: list[dict[str, Template]] = [{} for _ in sources]
    for code, text in texts.items():
        if not _SLOT.search(text) or re.search("[{}]", _SLOT.sub("", text)):
            raise refusal("bad-template", name=code, template=text)
        for own, source in zip(by_source, sources, strict=True):
            pieces = list(_pieces(text, source, glossary))
            if None not in pieces and not source.table.is_core:
                own[code] = Template(text, tuple(filter(None, pieces)))
        if not any(code in own for own in by_source):
            names = (match[1] for match in _SLOT.finditer(text))
            name = next((name for name in names if _slot(name.strip(), None, sources[0], glossary) is None), text)
            headers = [header for header, _ in sources[0].headers]
            raise refusal("unknown-slot", template=text, name=name, advice=suggestion(name, headers))
    return by_source


def with_pages_counted(template: Template, source: Source, pattern: str | None) -> Template:
    """A volume may run on from one batch into the next, so the source is read once beforehand."""
    slot = next((each for each in template.pieces if isinstance(each, _Slot) and each.shape == FIRST_PAGE), None)
    if slot is None:
        return template
    plain_counts, starts, reached = Template("", (slot._replace(shape=None),)), {}, Reached()
    with about(source.path):
        for batch in filter(None, map(source.reader.batch, source.chunks())):
            starts[batch.lines[0]] = reached
            counts = plain_counts.values(batch, source.table, source.table, pattern)
            _, reached = first_pages(source.table, batch, counts, pattern, reached)
    return replace(template, reached=starts)
