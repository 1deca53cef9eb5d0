"""--review: opens and closes records by the lists of an opening review, which wait in SQLite."""

import pickle
import sqlite3
from collections.abc import Iterator, Sequence
from pathlib import Path

from mulu.checks.places import Member
from mulu.conversion.keys import By, as_key
from mulu.conversion.selection.entries import Account, Entry
from mulu.conversion.selection.review_list import Decision, ReviewList, open_lists
from mulu.conversion.task import Task
from mulu.errors import MuluError
from mulu.findings import Remark, found
from mulu.messages import Phrase, say
from mulu.reports.wording import shown
from mulu.running.run import Run
from mulu.schema import marks
from mulu.schema.core import vocabulary
from mulu.schema.references import canonical_keys

_Found = tuple[int, ReviewList, Decision]
"""A decision, with its serial number and its list."""


class Review:
    """All the lists that are applied to one table. `task` is that of its first input."""

    def __init__(self, run: Run, paths: Sequence[Path], task: Task, database: sqlite3.Connection) -> None:
        self._task, self._database = task, database
        self._mark = marks.access_fields(task.target)[0].code
        self._lists: list[ReviewList] = []
        self._skipped: list[Remark] = []
        self._taken = bytearray()
        database.execute("CREATE TABLE decisions (serial INTEGER PRIMARY KEY, list, decision)")
        database.execute("CREATE TABLE decided (key, serial, PRIMARY KEY (key, serial)) WITHOUT ROWID")
        run.staging.protect(paths)
        for path in paths:
            lists, others = open_lists(run, path, task.target)
            self._skipped += [found("review.sheet", name=name, path=path) for name in others]
            for each in lists:
                self._lists.append(each)
                for decisions, warnings in each.decisions(run, tuple(task.judge.cleared)):
                    self._skipped += warnings
                    self._store([each for each in decisions if each.code or each.word])

    def _store(self, decisions: list[Decision]) -> None:
        """Each is found by what its 档号 means in the output, and by its spelling, which may be the source's."""
        numbered = list(enumerate(decisions, len(self._taken)))
        self._taken += bytes(len(decisions))
        rows = ((serial, len(self._lists) - 1, pickle.dumps(each)) for serial, each in numbered)
        self._database.executemany("INSERT INTO decisions VALUES (?, ?, ?)", rows)
        meant = canonical_keys(self._task.target, [each.code for each in decisions], self._task.code_pattern)
        keys = (
            (key, serial)
            for (serial, each), own in zip(numbered, meant, strict=True)
            for key in (own, as_key(each.code))
        )
        self._database.executemany("INSERT OR IGNORE INTO decided VALUES (?, ?)", keys)

    def applied(self, account: Account, entry: Entry) -> Entry:
        """The record with the marks that the review gives it."""
        decided, record = self.take(entry), entry.record
        for _, listed, decision in decided:
            if decision.word and not decision.says:
                account.note(
                    entry,
                    found("review.undecided", value=record.code, word=decision.word, place=_place(listed, decision)),
                )
        if not (decided := [each for each in decided if each[2].says]):
            return entry
        _, listed, decision = decided[0]
        place = _place(listed, decision)
        if decision.says == "closed":
            if record.standing.access == "open" or marks.access_by_word(decision.word, asks=True) == "open":
                account.note(entry, found("review.closed", value=record.code, place=place, reason=decision.reason))
            return entry if record.standing.access == "closed" else entry.marked(self._task, "closed")
        if bar := record.bar or next(filter(None, (_other_title(each[2], record.title) for each in decided)), None):
            account.note(entry, found("review.kept", value=record.code, place=place, reason=bar))
            return entry.marked(self._task, "closed") if record.bar and record.standing.access == "open" else entry
        if record.standing.access != "open":
            old = shown(entry.value(self._task, self._mark))
            account.note(
                entry, found("review.opened", value=record.code, place=place, title=shown(record.title), old=old)
            )
            if record.restriction:
                account.note(entry, found("review.restricted", value=record.code, level=record.restriction))
            return entry.marked(self._task, "open")
        return entry

    def take(self, entry: Entry) -> list[_Found]:
        """The decisions that name a record. One that opens must mean no other record, and meet no other decision."""
        query = "SELECT serial, list, decision FROM decided JOIN decisions USING (serial) WHERE key = ?"
        by_serial: dict[int, tuple[ReviewList, Decision, By]] = {}
        for key, by in entry.record.names:
            for serial, number, stored in self._database.execute(query, (key,)):
                listed = self._lists[number]
                if by is By.CODE or listed.stated in (None, by):
                    known = by_serial.get(serial)
                    by_serial[serial] = listed, pickle.loads(stored), max(by, known[2]) if known else by
        for serial, (listed, decision, by) in by_serial.items():
            if decision.says == "open" and by is not By.CODE and not listed.stated:
                raise _refusal("fill-page-or-item", listed, decision)
            if decision.says == "open" and self._taken[serial]:
                raise _refusal("review-two-records", listed, decision)
            self._taken[serial] = True
        decided = [(serial, listed, decision) for serial, (listed, decision, _) in sorted(by_serial.items())]
        by_verdict = {each[2].says: each for each in decided}
        if by_verdict.keys() >= {"open", "closed"}:
            raise _refusal("review-contradicts", *by_verdict["open"][1:], place=_place(*by_verdict["closed"][1:]))
        return decided

    def unused(self) -> Iterator[Remark]:
        yield from self._skipped
        for listed, decision in self._unmatched():
            yield found("review.unmatched", value=decision.code, place=_place(listed, decision))

    def refuse_lost_closings(self) -> None:
        """For a public list. The record that such a row means may be in it under another 档号."""
        lost = (each for each in self._unmatched() if each[1].says == "closed")
        if first := next(lost, None):
            raise _refusal("review-closes-nothing", *first, count=1 + sum(1 for _ in lost))

    def _unmatched(self) -> Iterator[tuple[ReviewList, Decision]]:
        for serial, number, stored in self._database.execute("SELECT * FROM decisions ORDER BY serial"):
            if not self._taken[serial]:
                yield self._lists[number], pickle.loads(stored)


def _place(listed: ReviewList, decision: Decision) -> Phrase:
    return Member(0, listed.source.name, listed.source.table).place(decision.row)


def _other_title(decision: Decision, title: str) -> Phrase | None:
    """Records are renumbered, and lists mistyped. A title that the list gives must therefore be the record's."""
    differs = decision.title.strip() and title and marks.squeezed(decision.title) != marks.squeezed(title)
    return say("reason-other-title", listed=shown(decision.title), own=shown(title)) if differs else None


def _refusal(key: str, listed: ReviewList, decision: Decision, **more: object) -> MuluError:
    ways = {name: f"{listed.header}({vocabulary().concepts[name].label.zh})" for name in ("page", "item")}
    reason = say(key, row=decision.row, key=decision.code, header=listed.header, **ways, **more)
    return MuluError(reason, listed.source.path)
