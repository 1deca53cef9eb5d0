"""The files that a conversion writes: its output, and perhaps a ledger and the rejected records."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from mulu.access.safeguards import closing_notes
from mulu.conversion.batch import Converted
from mulu.conversion.layouts import cells_under, layout_for, own_columns, own_layout
from mulu.conversion.task import Task
from mulu.errors import about, refusal
from mulu.findings import Remark
from mulu.formats.dbf.write import WIDEST
from mulu.formats.layout import Layout, OutColumn, Writer
from mulu.formats.text.write import COMMENT, comment
from mulu.formats.writers import WRITERS, container_of
from mulu.intake.batch import Batch
from mulu.intake.columns import REASON_COLUMN
from mulu.intake.source import Source
from mulu.restore.ledger import ledger_layout
from mulu.running.output import Staging
from mulu.schema.common import is_common


class ConversionFiles:
    def __init__(self, staging: Staging, sources: Sequence[Source], tasks: Sequence[Task]) -> None:
        self._staging, self._sources, self._task = staging, sources, tasks[0]
        self._constants = list(dict.fromkeys(name for task in tasks for name in task.preparation.constants))
        self._table = sources[0].table
        self._present = frozenset().union(*(source.present for source in sources))
        self._columns = own_columns(sources)
        self._writers: dict[Path, Writer] = {}

    def open(self) -> None:
        task, destination = self._task, self._task.destination
        tables = list(dict.fromkeys(source.table.name for source in self._sources))
        if len(tables) > 1 and (destination.ledger or destination.rejects):
            raise refusal("one-table-only", tables=tables)
        if destination.output:
            self._open(destination.output, task.container, task.layout)
        if destination.ledger:
            headers = self._columns if is_common(self._table) else ()
            self._open(destination.ledger, "xml", ledger_layout(self._table, task.target, self._present, headers))
        if destination.rejects:
            container = container_of(destination.rejects)
            with about(destination.rejects):
                self._open(destination.rejects, container, self._rejects_layout(container))

    def _rejects_layout(self, container: str) -> Layout:
        headers = {name for name, _ in self._columns}
        self._columns = [*self._columns, *((name, None) for name in self._constants if name not in headers)]
        if is_common(self._table):
            return own_layout([*self._columns, (REASON_COLUMN, None)], container)
        layout = layout_for(self._table, self._present, container, self._sources[0].origin)
        unknown = [name for name, code in self._columns if not code]
        self._columns = [
            *((column.name, column.name) for column in layout.columns),
            *((name, None) for name in unknown),
        ]
        kind = COMMENT if container == "xml" else "C"
        added = tuple(OutColumn(name, kind, WIDEST) for name in (*unknown, REASON_COLUMN))
        return replace(layout, columns=layout.columns + added)

    def _open(self, path: Path, container: str, layout: Layout) -> None:
        with about(path):
            self._writers[path] = WRITERS[container](self._staging.path_for(path), layout)

    def _write(self, path: Path, records: list[Any]) -> None:
        with about(path):
            self._writers[path].write(records)

    def write(self, converted: Converted, left_out: Collection[int]) -> None:
        destination = self._task.destination
        for path, records in ((destination.output, converted.records), (destination.ledger, converted.ledger)):
            if path:
                self._write(
                    path,
                    [record for index, record in enumerate(records) if index not in left_out] if left_out else records,
                )

    def reject(self, path: Path, batch: Batch, reasons: Mapping[int, str], constants: Mapping[str, str]) -> None:
        """Records go in as they came, to be corrected and converted again. What stood above them gets a column."""
        if self._table.is_core:
            self._write(path, [f"{comment(why)}\n{batch.elements[index]}\n".encode() for index, why in reasons.items()])
            return
        writer, columns = self._writers[path], cells_under(self._columns, batch)
        for at, (name, _) in enumerate(self._columns):
            if name in constants:
                columns[at] = [constants[name]] * len(batch)
        notes = closing_notes(self._table, batch, [code for _, code in self._columns])
        cells = [[values[index] for index in reasons] for values in columns]
        self._write(
            path, writer.encode(writer.layout, [*cells, [notes[index] + why for index, why in reasons.items()]])
        )

    def finish(self) -> list[Remark]:
        """What the output's writer has to say."""
        remarks: list[Remark] = []
        for path, writer in self._writers.items():
            with about(path):
                said = writer.finish()
            if path == self._task.destination.output:
                remarks = [replace(each, side="target") for each in said]
        return remarks

    def discard(self) -> None:
        self.close()
        for path in self._writers:
            self._staging.discard(path)
        self._writers.clear()

    def close(self) -> None:
        for writer in self._writers.values():
            with suppress(OSError):  # a full disk fails again here, and must not hide the first error
                writer.close()
