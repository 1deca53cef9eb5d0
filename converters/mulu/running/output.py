"""Output that appears whole or not at all."""

import os
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import NamedTuple

from mulu.errors import MuluError, about
from mulu.messages import say


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.normcase(one.resolve()) == os.path.normcase(other.resolve())


def files_under(folder: Path) -> list[str]:
    return sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*") if not file.is_dir())


def remove_folder(folder: Path) -> None:
    """To the end, even if Ctrl-C comes meanwhile."""
    try:
        shutil.rmtree(folder, ignore_errors=True)
    except KeyboardInterrupt:
        shutil.rmtree(folder, ignore_errors=True)
        raise


class _Stage(NamedTuple):
    hidden: Path
    home: Path
    """The folder that its files go to."""


class _Move(NamedTuple):
    origin: Path
    destination: Path


class Staging:
    """Files are written in a hidden folder beside their destination, and moved into place together."""

    def __init__(self, inputs: Iterable[Path] = ()) -> None:
        self._inputs = list(inputs)
        self._stages: dict[Path, _Stage] = {}

    def __enter__(self) -> "Staging":
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._remove_all()
        finally:
            self._remove_all()  # Ctrl-C may have come between two of them

    def _remove_all(self) -> None:
        for stage in self._stages.values():
            remove_folder(stage.hidden)

    def protect(self, inputs: Iterable[Path]) -> None:
        """More files that no output may replace."""
        self._inputs += inputs

    def check(self, destination: Path) -> None:
        if destination.exists() and any(same_file(destination, each) for each in self._inputs):
            raise MuluError(say("overwrites-input"), destination)
        if destination.exists() and not destination.is_file():
            raise MuluError(say("not-a-file"), destination)

    def check_place(self, destination: Path) -> None:
        self.check(destination)
        if not destination.resolve().parent.is_dir():
            raise MuluError(say("no-folder", folder=destination.parent), destination)

    def path_for(self, destination: Path) -> Path:
        """Where to write. Any other file left in that folder goes along, as a memo file must."""
        with about(destination):
            self.check_place(destination)
            real = destination.resolve()
            return self._stage(destination, real.parent, real.parent) / real.name

    def folder_for(self, destination: Path) -> Path:
        """A folder to fill, whose files and folders go into `destination`. That is made if need be."""
        with about(destination):
            if destination.exists() and not destination.is_dir():
                raise MuluError(say("not-a-folder"), destination)
            real = destination.resolve()
            return self._stage(destination, next(each for each in (real, *real.parents) if each.is_dir()), real)

    def _stage(self, destination: Path, within: Path, home: Path) -> Path:
        if any(same_file(destination, each) for each in self._stages):
            raise MuluError(say("two-outputs"), destination)
        hidden = within / f".mulu-{os.urandom(6).hex()}"
        self._stages[destination.resolve()] = _Stage(hidden, home)
        # Not mkdtemp: on Windows its folders are for their owner alone, and a file that is moved out stays so.
        hidden.mkdir()
        if os.name == "posix" and destination.is_file() and not destination.stat().st_mode & stat.S_IROTH:
            hidden.chmod(hidden.stat().st_mode & ~0o077)
        return hidden

    def discard(self, destination: Path) -> None:
        """What was written for it is not to appear."""
        if stage := self._stages.get(destination.resolve()):
            remove_folder(stage.hidden)
            del self._stages[destination.resolve()]

    def count(self) -> int:
        """The files that are waiting."""
        return len(self._moves())

    def _moves(self) -> list[_Move]:
        stages = self._stages.values()
        return [_Move(stage.hidden / name, stage.home / name) for stage in stages for name in files_under(stage.hidden)]

    def commit(self) -> None:
        moves = self._moves()
        if len({move.destination for move in moves}) < len(moves):
            raise MuluError(say("two-outputs"), moves[-1].destination)
        for file, destination in moves:
            with about(destination), file.open("r+b") as written:
                self.check(destination)
                os.fsync(written.fileno())
                if destination.exists():
                    with suppress(OSError):
                        shutil.copymode(destination, file)
        _move_all(moves)


def _move_all(moves: list[_Move]) -> None:
    """Each step is noted before it is taken, since Ctrl-C may come right after it."""
    steps: list[_Move] = []
    folders: list[Path] = []

    def move(origin: Path, destination: Path) -> None:
        steps.append(_Move(origin, destination))
        origin.replace(destination)

    try:
        for file, destination in moves:
            with about(destination):
                folders += reversed([each for each in destination.parents if not each.exists()])
                destination.parent.mkdir(parents=True, exist_ok=True)
                # The last move needs no way back, so a single output is replaced in one step.
                if destination.exists() and file != moves[-1].origin:
                    move(destination, file.with_name(f"{file.name}.old"))
                move(file, destination)
    except BaseException:
        if moves[-1].origin.exists():
            for origin, destination in reversed(steps):
                if not origin.exists():
                    destination.replace(origin)
            for folder in reversed(folders):
                with suppress(OSError):
                    folder.rmdir()
        raise


@contextmanager
def staged_folder(destination: Path) -> Iterator[Path]:
    """A hidden folder to fill. If all goes well, its files go into `destination`."""
    with Staging() as staging, about(destination):
        yield staging.folder_for(destination)
        staging.commit()
