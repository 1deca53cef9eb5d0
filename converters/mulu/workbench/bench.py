"""All that the workbench holds: its jobs and reports, each under an address of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TypeVar

from mulu import api
from mulu.workbench.tasks import DeletedError, Pool, new_folder
from mulu.workbench.work import Notices, Setup, Work

_W = TypeVar("_W", bound=Work)


class Bench(Notices):
    def __init__(self, private: Path, setup: Setup) -> None:
        super().__init__()
        self.lang, self.setup = setup.lang, setup
        self.tables = {table.name: table for table in api.tables(profiles=setup.profiles)}
        self.site = api.site(setup.profiles)
        self._folder = private / "work"
        self._works: dict[str, Work] = {}
        self._pool, self._programs = Pool(), Pool()

    def begin(self, kind: type[_W]) -> _W:
        work = kind(new_folder(self._folder), self._pool, self.setup)
        self._works[work.id] = work
        return work

    def work(self, kind: type[_W], identifier: str) -> _W:
        work = self._works.get(identifier)
        if not isinstance(work, kind):
            raise DeletedError
        return work

    def latest(self, kind: type[_W]) -> list[_W]:
        """The newest first."""
        return [each for each in reversed(list(self._works.values())) if isinstance(each, kind)]

    def delete(self, work: Work) -> None:
        self._works.pop(work.id, None)
        work.delete()

    @contextmanager
    def passing(self) -> Iterator[Work]:
        """For one request, such as a program's. It has no address, and the button that deletes all leaves it alone."""
        work = Work(new_folder(self._folder), self._programs, self.setup)
        try:
            yield work
        finally:
            work.delete()

    def clear(self) -> None:
        for work in self.latest(Work):
            self.delete(work)
        self._pool.close()
        self.take()

    def close(self) -> None:
        for work in self.latest(Work):
            work.tasks.close()
        self._pool.close()
        self._programs.close()
