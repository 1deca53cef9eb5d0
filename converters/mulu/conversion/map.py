"""Stage 4, map: the stylesheets turn the source's fields into the target's, with the values that were supplied."""

from typing import NamedTuple

from mulu.conversion.fill import Taken
from mulu.conversion.supplies import Supplied
from mulu.conversion.task import Task
from mulu.intake.batch import Batch
from mulu.mapping.mapper import Fill
from mulu.mapping.notes import Mapped
from mulu.restore.records import Restored, restore


class Outcome(NamedTuple):
    """The target's records, what was supplied for each of them, and the rows of --fill that they took."""

    result: Restored
    supplied: Fill
    taken: list[Taken]


def mapped(task: Task, batch: Batch, raw: Batch) -> Outcome:
    """`batch` is `raw` after its repairs. In a change of container its columns pass as they are."""
    mapper = task.mapper
    if mapper is None:
        return Outcome(Restored(Mapped(batch.columns, batch.elements)), {}, [])
    given = task.supplies.values_for(batch, raw, mapper.map) if task.supplies else Supplied()
    supplied = dict(given.values)
    for index, values in task.preparation.derived(batch).items():
        recoded = {code: mapper.map.get(code, {}).get(value, value) for code, value in values.items()}
        supplied[index] = recoded | supplied.get(index, {})
    result = (
        restore(task.restoring, mapper, batch, supplied) if task.restoring else Restored(mapper.run(batch, supplied))
    )
    given.account(task.target, result.mapped, mapper.set)
    return Outcome(result, supplied, given.taken)
