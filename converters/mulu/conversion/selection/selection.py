"""The main process's half: takes one table's converted records, and writes those that are chosen."""

import sqlite3
from collections.abc import Callable, Iterable, Sequence
from itertools import groupby, islice
from typing import Any

from mulu.conversion.inputs import Input
from mulu.conversion.selection.candidates import Candidate
from mulu.conversion.selection.entries import Account, Entry
from mulu.conversion.selection.review import Review
from mulu.conversion.selection.update import Versions
from mulu.conversion.task import Task
from mulu.errors import MuluError, refusal
from mulu.findings import Remark, found
from mulu.formats.writers import WRITERS
from mulu.messages import say
from mulu.running.run import Run
from mulu.schema import marks
from mulu.schema.common import is_common

Write = Callable[[Task, list[Any], list[bytes]], None]
"""Takes encoded records, and their entries in the ledger."""
_AT_ONCE = 1000


class Selection:
    """What any of a table's inputs asks for holds for the table. `accounts` grows as they are read."""

    def __init__(
        self,
        run: Run,
        inputs: Sequence[tuple[Input, Task]],
        accounts: Sequence[Account],
        database: sqlite3.Connection,
        write: Write,
    ) -> None:
        settings, task = [given.settings for given, _ in inputs], inputs[0][1]
        lists = list(dict.fromkeys(path for each in settings for path in each.review))
        self.updates, self._only_open = any(each.update for each in settings), any(each.only for each in settings)
        _check_table(task, self.updates, "--review" if lists else "--only open" if self._only_open else None)
        if self._only_open and not lists and not any(_can_say_open(*each) for each in inputs):
            raise MuluError(say("nothing-says-open"), inputs[0][0].source.path)
        self._accounts, self._write = accounts, write
        self._versions = Versions(accounts, database) if self.updates else None
        self._review = Review(run, lists, task, database) if lists else None

    def add(
        self, records: Sequence[Candidate], lines: list[int], in_ledger: list[bytes], errors: dict[int, list[Remark]]
    ) -> list[Remark]:
        """A batch of the latest input, with its refused records. Gives the errors for which more of them are."""
        number, account = len(self._accounts) - 1, self._accounts[-1]
        force, faults, sound = account.task.destination.force, [], []
        for index, record in enumerate(records):
            entry = Entry(
                number, account.records + index + 1, lines[index], record, in_ledger[index] if in_ledger else b""
            )
            is_kept = force or index not in errors
            if not self._versions:
                sound += [entry] * is_kept
                if self._review and not is_kept:
                    self._review.take(entry)
            elif not is_kept:
                self._versions.pass_over(entry)
            elif fault := self._versions.add(entry):
                fault.record, fault.side = index, "target"
                faults.append(fault)
                (self._versions.keep if force else self._versions.pass_over)(entry)
        self._pass_on(sound)
        return faults

    def finish(self) -> None:
        """After the last input."""
        if self._versions:
            remaining = self._versions.latest()
            while some := list(islice(remaining, _AT_ONCE)):
                self._pass_on(some)
        if self._review:
            if self._only_open:
                self._review.refuse_lost_closings()
            self._accounts[-1].collector.add(self._review.unused())
        for account in self._accounts:
            account.collector.add([found("only.left-out", count=account.left_out)] * bool(account.left_out))

    def _pass_on(self, entries: Iterable[Entry]) -> None:
        chosen = []
        for entry in entries:
            account = self._accounts[entry.input]
            if self._review:
                entry = self._review.applied(account, entry)
            if self._only_open and not entry.record.is_open:
                account.left_out += 1
            else:
                account.written += 1
                chosen.append(entry)
                if self._only_open and (level := entry.record.restriction):
                    account.note(entry, found("only.restricted", value=entry.record.code, level=level))
        for number, run in groupby(chosen, lambda each: each.input):
            task, some = self._accounts[number].task, list(run)
            if task.destination.output:
                columns = list(zip(*(each.record.values for each in some), strict=True))
                in_ledger = [each.in_ledger for each in some if each.in_ledger]
                self._write(task, WRITERS[task.container].encode(task.layout, columns), in_ledger)
        for account in self._accounts:
            account.collector.add(account.remarks)
            account.remarks.clear()


def _check_table(task: Task, updates: bool, needs_marks: str | None) -> None:
    target = task.target
    if target.is_core or is_common(target):
        raise refusal("selecting-needs-table", flag=needs_marks or "--update")
    if updates and not target.keys:
        raise refusal("no-key-to-update", table=target.name)
    if needs_marks and not marks.access_fields(target):
        raise refusal("no-access-mark", table=target.name, flag=needs_marks)


def _can_say_open(given: Input, task: Task) -> bool:
    source = given.source
    own = {*(source.table.by_code[code].concept for code in source.present & source.table.by_code.keys())}
    supplied = {*(task.mapper.set if task.mapper else ()), *task.preparation.templates}
    return bool(
        source.table.is_core
        or given.settings.fill
        or {*own, *source.extra_concepts.values()}.intersection(marks.ACCESS_MARKS)
        or supplied.intersection(each.code for each in marks.access_fields(task.target))
    )
