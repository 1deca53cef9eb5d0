"""The rejects file: refused records as they came, with the reason, ready to be corrected and converted again."""

import re
from pathlib import Path

from mulu.formats.dbf_write import WIDEST
from mulu.formats.layout import Layout, OutColumn
from mulu.formats.text_write import COMMENT
from mulu.formats.writers import WRITERS, container_of
from mulu.intake.batch import Batch
from mulu.intake.columns import REASON_COLUMN
from mulu.intake.source import Source
from mulu.pipeline.layouts import layout_for


class Rejects:
    def __init__(self, path: Path, source: Source) -> None:
        container = container_of(path)
        layout = layout_for(source.table, source.present, container, source.origin)
        self._codes = [column.name for column in layout.columns]
        kind = COMMENT if container == "xml" else "C"
        added = tuple(OutColumn(name, kind, WIDEST) for name in (*source.unknown, REASON_COLUMN))
        self._layout = Layout(layout.columns + added, layout.root, layout.namespace, layout.attributes)
        self.writer = WRITERS[container](path, self._layout)

    def add(self, batch: Batch, reasons: dict[int, str]) -> None:
        if batch.elements:
            notes = {index: re.sub("-(?=-)", "- ", reason) for index, reason in reasons.items()}
            self.writer.write([f"<!-- {note} -->\n{batch.elements[index]}\n".encode() for index, note in notes.items()])
            return
        columns = [batch.columns[code] for code in self._codes] + [values for _, values in batch.extras]
        rows = [[*(values[index] for values in columns), reason] for index, reason in reasons.items()]
        self.writer.write(self.writer.encode(self._layout, rows))
