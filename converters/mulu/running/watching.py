"""Notices a file that changes while a run depends on it. What was read of it could be a blend of two versions."""

import stat
from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

from mulu.errors import MuluError
from mulu.messages import say
from mulu.running.leftovers import is_working_name


class Stamp(NamedTuple):
    """What any write to a file changes. `changed` also tells of a program that puts the old time back."""

    identity: int
    size: int
    modified: int
    changed: int


def stamp_of(path: Path) -> Stamp | None:
    """None unless it is a plain file."""
    try:
        status = path.stat()
    except (OSError, ValueError):
        return None
    if not stat.S_ISREG(status.st_mode):
        return None
    return Stamp(status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)


class Watch:
    """The files that a run reads, each as it was when the run first met it."""

    def __init__(self) -> None:
        self._stamps: dict[Path, Stamp] = {}

    def add(self, paths: Iterable[Path]) -> None:
        for path in paths:
            is_runs_own = any(map(is_working_name, path.parts))
            if path not in self._stamps and not is_runs_own and (stamp := stamp_of(path)):
                self._stamps[path] = stamp

    def give_up(self, path: Path) -> MuluError | None:
        """For a file that proved unreadable, and of which nothing is used. Gives the true cause, if it has changed."""
        stamp = self._stamps.pop(path, None)
        return MuluError(say("input-changed"), path) if stamp and stamp != stamp_of(path) else None

    def check(self, paths: Iterable[Path] | None = None) -> None:
        """Raises MuluError if one of these has changed, or any at all."""
        for path in self._stamps if paths is None else paths:
            if path in self._stamps and stamp_of(path) != self._stamps[path]:
                raise MuluError(say("input-changed"), path)
