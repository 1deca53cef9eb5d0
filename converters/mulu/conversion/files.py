"""The files that a conversion writes: its output, and perhaps a ledger and the rejected records."""

from collections.abc import Collection, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from mulu.conversion.batch import Converted
from mulu.conversion.job import Job
from mulu.conversion.layouts import layout_for
from mulu.errors import about
from mulu.findings import Remark
from mulu.formats.dbf.write import WIDEST
from mulu.formats.layout import Layout, OutColumn, Writer
from mulu.formats.text.write import COMMENT, comment
from mulu.formats.writers import WRITERS, container_of
from mulu.intake.batch import Batch
from mulu.intake.columns import REASON_COLUMN
from mulu.intake.source import Source
from mulu.mapping.ledger import ledger_layout
from mulu.running.output import Staging


class ConversionFiles:
    def __init__(self, staging: Staging, source: Source, job: Job) -> None:
        self._staging, self._source, self._job = staging, source, job
        self._writers: dict[Path, Writer] = {}

    def open(self) -> None:
        source, job, destination = self._source, self._job, self._job.destination
        self._open(destination.output, job.container, job.layout)
        if destination.ledger:
            self._open(destination.ledger, "xml", ledger_layout(source.table, job.target, source.present))
        if destination.rejects:
            container = container_of(destination.rejects)
            layout = layout_for(source.table, source.present, container, source.origin)
            kind = COMMENT if container == "xml" else "C"
            added = tuple(OutColumn(name, kind, WIDEST) for name in (*source.unknown, REASON_COLUMN))
            self._open(destination.rejects, container, replace(layout, columns=layout.columns + added))

    def _open(self, path: Path, container: str, layout: Layout) -> None:
        with about(path):
            self._writers[path] = WRITERS[container](self._staging.path_for(path), layout)

    def _write(self, path: Path, records: list[Any]) -> None:
        with about(path):
            self._writers[path].write(records)

    def write(self, converted: Converted, left_out: Collection[int]) -> None:
        destination = self._job.destination
        for path, records in ((destination.output, converted.records), (destination.ledger, converted.ledger)):
            if path:
                self._write(path, [record for index, record in enumerate(records) if index not in left_out])

    def reject(self, path: Path, batch: Batch, reasons: Mapping[int, str]) -> None:
        """Records go in as they came, ready to be corrected and converted again."""
        if self._source.table.is_core:
            self._write(path, [f"{comment(why)}\n{batch.elements[index]}\n".encode() for index, why in reasons.items()])
            return
        writer = self._writers[path]
        columns = [batch.columns[field.code] for field in self._source.table.layout(self._source.present)]
        columns += [values for _, values in batch.extras]
        rows = [[*(values[index] for values in columns), why] for index, why in reasons.items()]
        self._write(path, writer.encode(writer.layout, rows))

    def finish(self) -> tuple[int, list[Remark]]:
        """How many records the output has, and what its writer has to say."""
        remarks = {}
        for path, writer in self._writers.items():
            with about(path):
                remarks[path] = writer.finish()
        output = self._job.destination.output
        return self._writers[output].count, [replace(each, side="target") for each in remarks[output]]

    def discard(self) -> None:
        self.close()
        for path in self._writers:
            self._staging.discard(path)
        self._writers.clear()

    def close(self) -> None:
        for writer in self._writers.values():
            with suppress(OSError):  # a full disk fails again here, and must not hide the first error
                writer.close()
