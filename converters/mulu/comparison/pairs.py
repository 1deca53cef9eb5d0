"""Finds each new record's old one. Both catalogues wait in SQLite, so memory stays flat whatever their order."""

import sqlite3
from collections import defaultdict, deque
from collections.abc import Callable, Iterable, Iterator
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from mulu.comparison.meanings import Record


class Stored(NamedTuple):
    """`source` counts the catalogues of both sides from 0, and `number` the records of one from 1."""

    source: int
    number: int
    row: int
    code: str
    packed: bytes


class Pair(NamedTuple):
    """`doubtful` says that several records had the 档号, so that they were paired in their order."""

    old: Stored | None
    new: Stored | None
    doubtful: bool = False


class _Candidate(NamedTuple):
    key: str
    serial: int
    department: str
    digest: bytes


_STORED = "{0}.source, {0}.number, {0}.row, {0}.code, {0}.packed"


class Pairs:
    """Takes all old records, and then all new ones. `across` says that the two sides are different tables."""

    def __init__(self, database: sqlite3.Connection, across: bool) -> None:
        self._database, self._across = database, across
        self._paired = bytearray()
        self._olds = 0
        self.identical = 0
        columns = "source, number, row, code, spelling, place, department, digest, packed"
        database.execute(f"CREATE TABLE records (serial INTEGER PRIMARY KEY, {columns})")
        database.execute("CREATE TABLE keys (key, serial, department, digest, PRIMARY KEY (key, serial)) WITHOUT ROWID")
        database.execute("CREATE TABLE pairs (new INTEGER PRIMARY KEY, old, doubtful)")

    def add(self, is_old: bool, source: int, first_number: int, records: list[Record]) -> None:
        first = len(self._paired)
        rows = ((first + at, source, first_number + at, *each) for at, each in enumerate(records))
        self._database.executemany("INSERT INTO records VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)", rows)
        self._paired += bytes(len(records))
        self._olds += len(records) * is_old

    def differing(self) -> Iterator[Pair]:
        """In the new order, the records that are new or may have changed; and then the old ones that are gone."""
        execute = self._database.execute
        self._database.create_function("is_paired", 1, self._paired.__getitem__)
        self._pair_by("spelling", "''")
        self._pair_by("place", "department")
        query = f"""
            SELECT {_STORED.format("before")}, {_STORED.format("after")}, doubtful FROM records AS after
            LEFT JOIN pairs ON new = after.serial LEFT JOIN records AS before ON before.serial = old
            WHERE after.serial >= ? AND (old NOT NULL OR NOT is_paired(after.serial)) ORDER BY after.serial"""
        for row in execute(query, (self._olds,)):
            yield Pair(None if row[0] is None else Stored(*row[:5]), Stored(*row[5:10]), bool(row[10]))
        query = f"SELECT {_STORED.format('records')} FROM records WHERE serial < ? AND NOT is_paired(serial)"
        yield from (Pair(Stored(*row), None) for row in execute(query, (self._olds,)))

    def _pair_by(self, key: str, department: str) -> None:
        execute = self._database.execute
        execute("DELETE FROM keys")
        unpaired = f"FROM records WHERE NOT is_paired(serial) AND {key} != ''"
        execute(f"INSERT INTO keys SELECT {key}, serial, {department}, digest {unpaired}")
        candidates = map(_Candidate._make, execute("SELECT * FROM keys ORDER BY key, serial"))
        for _, alike in groupby(candidates, attrgetter("key")):
            group = list(alike)
            if group[0].serial < self._olds <= group[-1].serial:
                self._pair_within(group)

    def _pair_within(self, group: list[_Candidate]) -> None:
        """Records that say the same go first, so that the order of those with one 档号 makes no difference."""
        for same in (attrgetter("department", "digest"), attrgetter("department")):
            self._pair_equal(group, same)
            if not (group := [each for each in group if not self._paired[each.serial]]):
                return
        if self._across:
            self._pair_abbreviated([each for each in group if each.department])

    def _pair_equal(self, group: list[_Candidate], same: Callable[[_Candidate], object]) -> None:
        sides: dict[object, tuple[deque[_Candidate], deque[_Candidate]]] = defaultdict(lambda: (deque(), deque()))
        for each in group:
            sides[same(each)][each.serial >= self._olds].append(each)
        for olds, news in sides.values():
            for old, new in zip(olds, news, strict=False):
                self._pair(old, new, doubtful=len(olds) + len(news) > 2)

    def _pair_abbreviated(self, group: list[_Candidate]) -> None:
        """BG is BGS, if neither could be another."""

        def fitting(one: _Candidate, others: Iterable[_Candidate]) -> list[_Candidate]:
            own = one.department
            return [each for each in others if each.department.startswith(own) or own.startswith(each.department)]

        olds = [each for each in group if each.serial < self._olds]
        news = group[len(olds) :]
        for old in olds:
            if len(found := fitting(old, news)) == 1 and len(fitting(found[0], olds)) == 1:
                self._pair(old, found[0], doubtful=False)

    def _pair(self, old: _Candidate, new: _Candidate, doubtful: bool) -> None:
        self._paired[old.serial] = self._paired[new.serial] = True
        if old.digest == new.digest:
            self.identical += 1
        else:
            self._database.execute("INSERT INTO pairs VALUES (?, ?, ?)", (new.serial, old.serial, doubtful))
