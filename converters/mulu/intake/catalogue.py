"""Records as a Python program gets them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import wraps
from itertools import chain
from typing import TYPE_CHECKING, Any

from mulu.findings import Finding, Report
from mulu.scratch import Spool

Values = dict[str, str]
_FEW_BATCHES = 5


class _Lent(Values):
    """A record that was read back from the disk. Once it is changed it stays in memory, so that the change holds."""

    __slots__ = ("changed", "number")
    changed: dict[int, Values]
    number: int

    def __reduce__(self) -> tuple[Any, ...]:
        return dict, (dict(self),)


def _kept(change: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(change)
    def method(record: _Lent, *arguments: Any, **named: Any) -> Any:
        record.changed[record.number] = record
        return change(record, *arguments, **named)

    return method


for _name in ("__setitem__", "__delitem__", "__ior__", "clear", "pop", "popitem", "setdefault", "update"):
    setattr(_Lent, _name, _kept(getattr(dict, _name)))


class StoredRecords:
    """Records that wait on the disk, so that any number of them can be passed on in the same memory."""

    def __init__(self) -> None:
        self._batches = Spool[list[Values]]()
        self._changed: dict[int, Values] = {}
        self._count = 0

    def extend(self, records: list[Values]) -> None:
        self._batches.append(records)
        self._count += len(records)

    def __len__(self) -> int:
        return self._count

    def __iter__(self) -> Iterator[Values]:
        for number, values in enumerate(chain.from_iterable(self._batches)):
            record = _Lent(values)
            record.changed, record.number = self._changed, number
            yield self._changed.get(number, record)

    def if_few(self) -> list[Values] | None:
        return list(chain.from_iterable(self._batches)) if len(self._batches) <= _FEW_BATCHES else None


@dataclass(frozen=True)
class Catalogue:
    """A table's records, each a dict by field code. It has a key for every column of the file, with "" for empty.

    Many records that were converted, or that came from an iterable, wait in a temporary file. Looping over the
    catalogue reads them one by one, while `records` and an index load them all.
    """

    table: str
    records: list[Values]
    findings: list[Finding]
    """What went wrong in reading, and what was left out, repaired or converted. Use `validate` to judge the content."""
    report: Report | None = field(default=None, repr=False, compare=False)
    """Of the conversion, if there was one. A record that it refused is not among the records."""

    def __post_init__(self) -> None:
        if isinstance(stored := vars(self)["records"], StoredRecords):
            del vars(self)["records"]
            vars(self).update({"stored": stored} if (few := stored.if_few()) is None else {"records": few})

    if not TYPE_CHECKING:

        def __getattr__(self, name):
            if name != "records" or "stored" not in vars(self):
                raise AttributeError(f"{type(self).__name__!r} object has no attribute {name!r}")
            return vars(self).setdefault("records", list(vars(self)["stored"]))

    def __reduce__(self) -> tuple[Any, ...]:
        return Catalogue, (self.table, self.records, self.findings, self.report)

    def _held(self) -> list[Values] | StoredRecords:
        held: list[Values] | StoredRecords = vars(self)["records" if "records" in vars(self) else "stored"]
        return held

    def __iter__(self) -> Iterator[Values]:
        return iter(self._held())

    def __len__(self) -> int:
        return len(self._held())

    def __getitem__(self, index: int) -> Values:
        return self.records[index]
