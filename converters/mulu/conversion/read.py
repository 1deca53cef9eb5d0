"""Stage 1, read: from a chunk of the input to a batch whose columns are as the user says they are."""

from typing import Any, NamedTuple

from mulu.conversion.preparation import Prepared
from mulu.conversion.task import Task
from mulu.intake.batch import Batch


class Read(NamedTuple):
    """`raw` has the cells as the file has them, for the ledger and the rejects. `prepared` goes on."""

    raw: Batch
    prepared: Prepared


def read(task: Task, chunk: Any) -> Read:
    raw = task.reader.batch(chunk)
    return Read(raw, task.preparation.apply(raw))
