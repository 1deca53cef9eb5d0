"""How a page names a place in its job. Sources go by name, so that a tab that is out of date cannot reach another's."""

import json
from collections.abc import Iterable
from typing import NamedTuple

from mulu.errors import refusal
from mulu.settings import Job, Slot

REFUSED = "∅"
"""What a form sends for an empty text, which refuses a proposal. An empty field takes an answer back."""


class Address(NamedTuple):
    """The same slot in each of `sources`, or with none at the top of the job."""

    sources: tuple[str, ...]
    key: str
    name: str = ""
    old: str = ""

    def __str__(self) -> str:
        return json.dumps(self, ensure_ascii=False, separators=(",", ":"))

    def slots(self, job: Job) -> list[Slot]:
        numbers = {each.name: at for at, each in enumerate(job.sources)}
        if not numbers.keys() >= set(self.sources):
            raise refusal("bench-source-gone")
        return [Slot(numbers[each], *self[1:]) for each in self.sources] or [Slot(None, *self[1:])]

    def value(self, job: Job) -> str | None:
        """What holds for the first of its sources: their own value, or else the top's."""
        slot = self.slots(job)[0]
        own = job.value(slot)
        return job.value(slot._replace(source=None)) if own is None else own


def address_of(job: Job, slot: Slot) -> Address:
    return Address(() if slot.source is None else (job.sources[slot.source].name,), *slot[1:])


def names_of(job: Job, numbers: Iterable[int]) -> tuple[str, ...]:
    return tuple(job.sources[at].name for at in numbers)


def parsed(text: str) -> Address:
    """Raises ValueError or TypeError for a text that no page wrote."""
    sources, *rest = json.loads(text)
    return Address(tuple(map(str, sources)), *map(str, rest))
