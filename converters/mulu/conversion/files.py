"""The files that a conversion writes: a table or several, and perhaps a ledger and the rejected records."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from mulu.conversion.inputs import Input
from mulu.conversion.layouts import own_columns
from mulu.conversion.rejects import Rejects
from mulu.conversion.task import Task
from mulu.errors import about
from mulu.findings import Remark
from mulu.formats.layout import Layout, Writer
from mulu.formats.writers import WRITERS
from mulu.restore.ledger import Part, in_part, ledger_layout
from mulu.running.output import Staging
from mulu.schema.common import is_common
from mulu.schema.model import Table


class ConversionFiles:
    """All of them are finished, or all discarded."""

    def __init__(self, staging: Staging) -> None:
        self._staging = staging
        self._writers: dict[Path, Writer] = {}
        self._parts: list[tuple[Table, Table]] = []
        self.rejects: Rejects | None = None

    def open(self, pairs: Sequence[tuple[Input, Task]]) -> None:
        for _, task in pairs:
            if (output := task.destination.output) and output not in self._writers:
                self._open(output, task.container, task.layout)
        destination = pairs[0][1].destination
        if destination.ledger:
            self._parts = list(dict.fromkeys((task.source, task.target) for _, task in pairs))
            self._open(destination.ledger, "xml", ledger_layout([_ledger_part(pairs, *each) for each in self._parts]))
        if destination.rejects:
            self.rejects = Rejects(destination.rejects, self._staging, pairs)

    def _open(self, path: Path, container: str, layout: Layout) -> None:
        with about(path):
            self._writers[path] = WRITERS[container](self._staging.path_for(path), layout)

    def write(self, task: Task, records: list[Any], entries: list[bytes]) -> None:
        """Encoded records, and their entries in the ledger."""
        output, ledger = task.destination.output, task.destination.ledger
        if ledger:
            entries = in_part(entries, self._parts.index((task.source, task.target)))
        for path, some in ((output, records), (ledger, entries)):
            if path:
                with about(path):
                    self._writers[path].write(some)

    def finish(self) -> dict[Path | None, list[Remark]]:
        """What each file's writer has to say."""
        remarks: dict[Path | None, list[Remark]] = {}
        for path, writer in self._writers.items():
            with about(path):
                remarks[path] = [replace(each, side="target") for each in writer.finish()]
        if self.rejects:
            self.rejects.finish()
        return remarks

    def discard(self) -> None:
        self.close()
        for path in (*self._writers, *([self.rejects.path] if self.rejects else [])):
            self._staging.discard(path)
        self._writers.clear()

    def close(self) -> None:
        for each in filter(None, (*self._writers.values(), self.rejects)):
            with suppress(OSError):  # a full disk fails again here, and must not hide the first error
                each.close()


def _ledger_part(pairs: Sequence[tuple[Input, Task]], source: Table, target: Table) -> Part:
    sources = [given.source for given, task in pairs if (task.source, task.target) == (source, target)]
    present = frozenset().union(*(each.present for each in sources))
    return Part(source, target, present, own_columns(sources) if is_common(source) else ())
