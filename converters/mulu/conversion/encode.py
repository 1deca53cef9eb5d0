"""Stage 6, encode: each record as its container's writer takes it."""

from typing import Any

from mulu.conversion.task import Task
from mulu.formats.writers import WRITERS
from mulu.restore.records import Restored
from mulu.schema.common import is_common


def encoded(task: Task, result: Restored, size: int) -> list[Any]:
    """One entry for each of the batch's `size` records: for a DBF, its bytes."""
    mapped = result.mapped
    if task.target.is_core:
        declaration = f' xmlns="{task.layout.namespace}"'
        return [f"{element}\n".replace(declaration, "", 1).encode() for element in mapped.elements]
    if task.restoring and is_common(task.target):
        columns = [
            mapped.columns[code] if code else [result.extras.get(index, {}).get(name, "") for index in range(size)]
            for name, code in task.restoring.headers
        ]
    else:
        columns = [mapped.columns[column.name] for column in task.layout.columns]
    return WRITERS[task.container].encode(task.layout, columns)
