"""The rejects file: each refused record as it came, with the reasons, to be corrected and converted again."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from mulu.access.safeguards import closing_notes
from mulu.conversion.corrections import origin_of, row_tokens
from mulu.conversion.inputs import Input
from mulu.conversion.layouts import Header, cells_under, layout_for, own_columns, own_layout
from mulu.conversion.task import Task
from mulu.errors import about, refusal
from mulu.findings import Remark
from mulu.formats.dbf.write import WIDEST
from mulu.formats.excel.write import display_width
from mulu.formats.layout import Layout, OutColumn, Writer
from mulu.formats.text.write import COMMENT, comment
from mulu.formats.writers import WRITERS, container_of
from mulu.intake.batch import Batch
from mulu.intake.columns import REASON_COLUMN
from mulu.intake.source import Source
from mulu.running.output import Staging
from mulu.schema.common import is_common

_LONGEST_SHEET_NAME = 27
"""Excel takes 31 characters, and a number may have to follow."""


class Refused(NamedTuple):
    """A batch as a rejects file may hold it, and as it was read, which gives each row its token."""

    safe: Batch
    raw: Batch


class _Part(NamedTuple):
    """The inputs that share a sheet, or the whole file."""

    sources: list[Source]
    columns: list[Header]
    layout: Layout


def _part(pairs: Sequence[tuple[Input, Task]], container: str) -> _Part:
    """What stood above the records, and was used, gets a column."""
    sources = [given.source for given, _ in pairs]
    table, columns = sources[0].table, own_columns(sources)
    constants = dict.fromkeys(name for _, task in pairs for name in task.preparation.constants)
    columns += [(name, None) for name in constants if name not in {header for header, _ in columns}]
    if is_common(table):
        return _Part(sources, columns, own_layout([*columns, (REASON_COLUMN, None)], container))
    present = frozenset().union(*(source.present for source in sources))
    layout = layout_for(table, present, container, sources[0].origin)
    unknown = [name for name, code in columns if not code]
    added = tuple(OutColumn(name, COMMENT if container == "xml" else "C", WIDEST) for name in (*unknown, REASON_COLUMN))
    columns = [*((column.name, column.name) for column in layout.columns), *((name, None) for name in unknown)]
    return _Part(sources, columns, replace(layout, columns=layout.columns + added))


def _parts(pairs: Sequence[tuple[Input, Task]], container: str) -> list[_Part]:
    """Only a workbook can keep apart the inputs that are read in different ways."""
    groups: dict[object, list[tuple[Input, Task]]] = {}
    for given, task in pairs:
        ways = repr(replace(given.settings, sheet=None)) if container == "xlsx" else ""
        groups.setdefault((task.source, ways), []).append((given, task))
    if len(groups) > 1 and (container != "xlsx" or any(task.source.is_core for _, task in pairs)):
        raise refusal("rejects-need-workbook", tables=list(dict.fromkeys(task.source.name for _, task in pairs)))
    return [_part(each, container) for each in groups.values()]


class Rejects:
    def __init__(self, path: Path, staging: Staging, pairs: Sequence[tuple[Input, Task]]) -> None:
        self.path, container = path, container_of(path)
        with about(path):
            self._parts = _parts(pairs, container)
            staged = staging.path_for(path)
            several = len(self._parts) > 1
            self._writer = (
                _Sheets(staged, self._parts) if several else WRITERS[container](staged, self._parts[0].layout)
            )
        self._encode = WRITERS[container].encode

    def add(self, source: Source, task: Task, refused: Refused, reasons: Mapping[int, str]) -> None:
        """`reasons` has the message for each refused record of the batch."""
        part, batch = next(each for each in self._parts if any(source is own for own in each.sources)), refused.safe
        if source.table.is_core:
            records = [f"{comment(why)}\n{batch.elements[index]}\n".encode() for index, why in reasons.items()]
        else:
            columns, constants = cells_under(part.columns, batch), task.preparation.constants
            for at, (name, _) in enumerate(part.columns):
                if name in constants:
                    columns[at] = [constants[name]] * len(batch)
            closing = closing_notes(batch)
            tokens = row_tokens(origin_of(source), refused.raw, reasons)
            notes = [self._note(closing[index], why, tokens[index]) for index, why in reasons.items()]
            records = self._encode(part.layout, [*([values[index] for index in reasons] for values in columns), notes])
        with about(self.path):
            if isinstance(self._writer, _Sheets):
                self._writer.turn_to(part)
            self._writer.write(records)

    def _note(self, closing: str, reasons: str, token: str) -> str:
        """A DBF may cut a note short, and XML has it as a comment, which is not read again."""
        ways = {"dbf": f"{closing}{token} {reasons}", "xml": closing + reasons}
        return ways.get(container_of(self.path), f"{closing}{reasons} {token}")

    def finish(self) -> None:
        with about(self.path):
            self._writer.finish()

    def close(self) -> None:
        self._writer.close()


class _Sheets(Writer):
    """A workbook with a sheet for each part that has a refused record."""

    def __init__(self, path: Path, parts: Sequence[_Part]) -> None:
        from mulu.formats.excel.workbook import Workbook, Worksheet

        super().__init__(path, parts[0].layout)
        self._book, self._first = Workbook(path.parent), parts[0]
        self._sheets: dict[int, Worksheet] = {}

    def turn_to(self, part: _Part) -> None:
        from mulu.formats.excel import markup

        if id(part) not in self._sheets:
            columns = part.layout.columns
            sheet = self._book.add_sheet(self._name(part.sources[0]), list(map(display_width, columns)))
            sheet.add([markup.row(markup.cell(at, each.name, markup.Style.HEADER) for at, each in enumerate(columns))])
            self._sheets[id(part)] = sheet
        self._sheet = self._sheets[id(part)]

    def _name(self, source: Source) -> str:
        name = re.sub(r"[\\/?*:\[\]'\x00-\x1f]", "_", source.sheet or source.path.stem)[:_LONGEST_SHEET_NAME]
        taken = {sheet.name.casefold() for sheet in self._sheets.values()}
        return next(each for each in (name, f"{name} {len(taken) + 1}") if each.casefold() not in taken)

    def write(self, records: list[Any]) -> None:
        for line, record in enumerate(records, self._sheet.count + 1):
            if not isinstance(record, bytes):
                raise refusal("cell-not-written", row=line, column=record.column + 1)
        self._sheet.add(records)

    def finish(self) -> list[Remark]:
        if not self._sheets:
            self.turn_to(self._first)
        self._book.save(self.path)
        self.close()
        return []

    def close(self) -> None:
        self._book.close()
