"""--update: a record takes the place of an earlier file's record of the same 档号. All wait in SQLite until the end."""

import pickle
import sqlite3
from collections.abc import Iterator, Sequence

from mulu.conversion.selection.entries import Account, Entry
from mulu.errors import MuluError
from mulu.findings import Remark, found
from mulu.messages import say
from mulu.reports.wording import shown
from mulu.schema import marks


class Versions:
    """The latest version of each record, in the place of its first. `accounts` grows as the inputs are read."""

    def __init__(self, accounts: Sequence[Account], database: sqlite3.Connection) -> None:
        self._accounts, self._execute = accounts, database.execute
        self._execute("CREATE TABLE versions (serial INTEGER PRIMARY KEY, key, has_replaced, entry)")
        self._execute("CREATE INDEX versions_by_key ON versions (key)")
        self._execute("CREATE TABLE other_keys (number, value, input, row, PRIMARY KEY (number, value)) WITHOUT ROWID")

    def add(self, entry: Entry) -> Remark | None:
        """Takes a record in, or gives the error for which it cannot be."""
        account, record = self._accounts[entry.input], entry.record
        if not record.key and not self._is_one_file(0, entry.input):
            return found("update.keyless")
        held = self._held(entry)
        if not any(has_replaced or not self._is_one_file(old.input, entry.input) for _, has_replaced, old in held):
            self.keep(entry)
            return None
        serial, _, old = held[0]
        if len(held) > 1 or self._is_one_file(old.input, entry.input):
            places = [self._accounts[each.input].place(each.row) for _, _, each in held]
            return found("update.ambiguous", value=record.code, places=places)
        if not account.given.settings.update:
            remark = found("record.collision", value=record.code)
            remark.reason = say("duplicate-elsewhere", place=self._accounts[old.input].place(old.row))
            return remark
        entry = self._replacing(old, entry)
        self._execute("UPDATE versions SET has_replaced = 1, entry = ? WHERE serial = ?", (pickle.dumps(entry), serial))
        return None

    def keep(self, entry: Entry) -> None:
        """Takes a record in beside any other of its 档号."""
        self._execute("INSERT INTO versions VALUES (NULL, ?, 0, ?)", (entry.record.key or None, pickle.dumps(entry)))

    def pass_over(self, entry: Entry) -> None:
        """For a refused record. The version that stays must not be more open than the one that was to replace it."""
        account, new = self._accounts[entry.input], entry.record
        for _, _, old in self._held(entry):
            place = self._accounts[old.input].place(old.row)
            if account.task.destination.rejects and (
                (old.record.is_open and not new.is_open) or old.record.standing.rank < new.standing.rank
            ):
                reason = say("closing-refused", row=entry.row, code=new.code, place=place)
                raise MuluError(reason, account.given.source.path)
            if account.task.destination.rejects and not self._is_one_file(old.input, entry.input):
                account.note(entry, found("update.refused", value=new.code, place=place))

    def latest(self) -> Iterator[Entry]:
        for (stored,) in self._execute("SELECT entry FROM versions ORDER BY serial"):
            entry: Entry = pickle.loads(stored)
            self._check_other_keys(entry)
            yield entry

    def _held(self, entry: Entry) -> list[tuple[int, bool, Entry]]:
        """Two are enough to know that a 档号 is ambiguous."""
        query = "SELECT serial, has_replaced, entry FROM versions WHERE key = ? LIMIT 2"
        return [
            (serial, has, pickle.loads(stored)) for serial, has, stored in self._execute(query, (entry.record.key,))
        ]

    def _is_one_file(self, one: int, other: int) -> bool:
        """The sheets of a workbook came together, so none of them corrects another."""
        return self._accounts[one].given.source.path == self._accounts[other].given.source.path

    def _replacing(self, old: Entry, new: Entry) -> Entry:
        """Reports the replacement, and gives the record as it is to be written."""
        account, earlier = self._accounts[new.input], self._accounts[old.input]
        task, before, after = account.task, old.record.standing, new.record.standing
        target, loosened = task.target, []
        fields = [each.code for each in marks.access_fields(target)]
        levels = target.codes_of("security")
        if after.access == "open" and after.secret:
            new, level = new.marked(task, "closed"), new.value(task, levels[0])
            account.note(new, found("access.closed", field=fields[0], value=new.value(task, fields[0]), detail=level))
        elif after.access == "open" and (before.access != "open" or (new.record.is_open and not old.record.is_open)):
            loosened += [code for code in fields if old.value(task, code) != new.value(task, code)] or fields[:1]
        if after.rank < before.rank:
            loosened += levels
        for code in loosened:
            value = new.value(task, code)
            remark = found(
                "change.opened", field=code, value=value, code=new.record.code, old=shown(old.value(task, code))
            )
            remark.reason = remark.reason if value else say("now-empty", reason=remark.reason)
            account.note(new, remark)
        pairs = zip(task.layout.columns, old.record.values, new.record.values, strict=True)
        changed = [target.by_code[column.name].label.zh for column, one, other in pairs if one != other]
        what = say("fields-changed", names=changed) if changed else say("nothing-changed")
        account.note(new, found("update.replaced", value=new.record.code, place=earlier.place(old.row), what=what))
        earlier.replaced += 1
        return new

    def _check_other_keys(self, entry: Entry) -> None:
        """Two files may share a value of a second key as long as one replaces the other, so only the end can tell."""
        account = self._accounts[entry.input]
        for key in ((number, value) for number, value in enumerate(entry.record.other_keys) if value):
            self._execute("INSERT OR IGNORE INTO other_keys VALUES (?, ?, ?, ?)", (*key, entry.input, entry.row))
            ((other, row),) = self._execute("SELECT input, row FROM other_keys WHERE number = ? AND value = ?", key)
            if not self._is_one_file(other, entry.input):
                codes, place = list(account.task.target.keys[key[0] + 1].codes), self._accounts[other].place(row)
                raise MuluError(say("second-key", row=entry.row, codes=codes, place=place), account.given.source.path)
