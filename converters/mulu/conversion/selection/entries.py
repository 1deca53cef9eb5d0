"""A converted record on its way to the output, and the input that it came from."""

from dataclasses import dataclass, field
from typing import NamedTuple

from mulu.checks.places import Member
from mulu.conversion.inputs import Input
from mulu.conversion.selection.candidates import Candidate
from mulu.conversion.task import Task
from mulu.findings import Remark
from mulu.messages import Phrase
from mulu.running.collector import Collector
from mulu.schema import marks


@dataclass
class Account:
    """How one input has fared so far. Of its `records`, some were `replaced` by --update, or `left_out` by --only."""

    given: Input
    task: Task
    collector: Collector
    batches: int = 0
    records: int = 0
    written: int = 0
    faulty: int = 0
    replaced: int = 0
    left_out: int = 0
    remarks: list[Remark] = field(default_factory=list)
    """Those that are yet to go to the collector."""

    def place(self, row: int) -> Phrase:
        source = self.given.source
        return Member(0, source.name, source.table, source.container).place(row)

    def note(self, entry: "Entry", remark: Remark) -> None:
        remark.record, remark.row, remark.side = entry.number, entry.row, "target"
        self.remarks.append(remark)


class Entry(NamedTuple):
    """`input` counts a table's inputs from 0, and `number` that input's records from 1."""

    input: int
    number: int
    row: int
    record: Candidate
    in_ledger: bytes

    def value(self, task: Task, code: str) -> str:
        return self.record.values[[each.name for each in task.layout.columns].index(code)]

    def marked(self, task: Task, access: marks.Access) -> "Entry":
        """The same record, open or closed in each of its marks."""
        word = marks.open_word if access == "open" else marks.closed_word
        words = {each.code: word(each) for each in marks.access_fields(task.target)}
        pairs = zip(task.layout.columns, self.record.values, strict=True)
        values = tuple(words.get(column.name, value) for column, value in pairs)
        standing = self.record.standing._replace(access=access)
        return self._replace(record=self.record._replace(values=values, standing=standing))
