"""Output that appears whole or not at all."""

import hashlib
import os
import shutil
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from mulu.errors import MuluError, about
from mulu.messages import say
from mulu.running.leftovers import Lease, is_working_name, remove_folder, sweep
from mulu.running.watching import Watch, stamp_of

__all__ = ["Staging", "files_under", "remove_folder", "same_file", "staged_folder"]


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.normcase(one.resolve()) == os.path.normcase(other.resolve())


def files_under(folder: Path) -> list[str]:
    """By their names within it, such as `scans/1.tif`. What a run keeps there for itself is left out."""
    names = (file.relative_to(folder) for file in folder.rglob("*") if not file.is_dir())
    return sorted(name.as_posix() for name in names if not any(map(is_working_name, name.parts)))


def _state(destination: Path) -> object:
    """What stands there, in a form that differs once anyone has written to it."""
    if destination.is_dir():
        return {each.name: stamp_of(each) for each in destination.iterdir() if not is_working_name(each.name)} or None
    return stamp_of(destination)


@dataclass
class _Claim:
    """An output that no other run may write meanwhile."""

    lease: Lease
    found: object
    """Its state when it was claimed."""
    home: Path | None = None
    """The folder that the staged files go to, once there are any."""


class _Move(NamedTuple):
    origin: Path
    destination: Path


class Staging:
    """Files are written in a hidden folder beside their destination, and moved into place together.

    That is refused if an input has changed meanwhile, or if another run has the same destination.
    """

    def __init__(self, inputs: Iterable[Path] = ()) -> None:
        self.watch = Watch()
        self._inputs: list[Path] = []
        self._claims: dict[Path, _Claim] = {}
        self.protect(inputs)

    def __enter__(self) -> "Staging":
        return self

    def __exit__(self, *_: object) -> None:
        try:
            self._release_all()
        finally:
            self._release_all()  # Ctrl-C may have come between two of them

    def _release_all(self) -> None:
        for claim in self._claims.values():
            claim.lease.release()

    def protect(self, inputs: Iterable[Path]) -> None:
        """More files that no output may replace, and that must not change from now on."""
        more = list(inputs)
        self._inputs += more
        self.watch.add(more)

    def is_output(self, path: Path) -> bool:
        """Whether the run writes this file or folder, or the folder that it is in."""
        real = path.resolve()
        return any(
            real.is_relative_to(each) or real.is_relative_to(claim.lease.folder) for each, claim in self._claims.items()
        )

    def check(self, destination: Path) -> None:
        if destination.exists() and any(same_file(destination, each) for each in self._inputs):
            raise MuluError(say("overwrites-input"), destination)
        if destination.exists() and not destination.is_file():
            raise MuluError(say("not-a-file"), destination)

    def check_place(self, destination: Path) -> None:
        self.check(destination)
        if not destination.resolve().parent.is_dir():
            raise MuluError(say("no-folder", folder=destination.parent), destination)

    def claim(self, destination: Path) -> None:
        """Keeps other runs from this file or folder until this one ends, and clears away what dead ones left there."""
        with about(destination):
            self._claim(destination)

    def claim_empty_folder(self, destination: Path) -> None:
        """As `claim`, for a folder that must be new or empty."""
        with about(destination):
            if destination.exists() and not destination.is_dir():
                raise MuluError(say("not-a-folder"), destination)
            if self._claim(destination).found:
                raise MuluError(say("folder-not-empty"), destination)

    def _claim(self, destination: Path) -> _Claim:
        real = destination.resolve()
        if real not in self._claims:
            within = next(each for each in (real, *real.parents) if each.is_dir())
            if within == real:
                sweep(real.parent)  # where a run that meant to make this folder was working
            sweep(within)
            # Named after the destination, so that two runs ask for the same lock.
            name = hashlib.sha256(os.fsencode(os.path.normcase(real.relative_to(within)))).hexdigest()[:16]
            claim = self._claims[real] = _Claim(Lease(within, f".mulu-{name}"), None)
            if not claim.lease.take(patiently=True):
                del self._claims[real]
                raise MuluError(say("output-in-use"), destination)
            claim.found = _state(real)
        return self._claims[real]

    def path_for(self, destination: Path) -> Path:
        """Where to write. Any other file left in that folder goes along, as a memo file must."""
        with about(destination):
            self.check_place(destination)
            real = destination.resolve()
            return self._stage(destination, real.parent) / real.name

    def folder_for(self, destination: Path) -> Path:
        """A folder to fill, whose files and folders go into `destination`. That is made if need be."""
        with about(destination):
            if destination.exists() and not destination.is_dir():
                raise MuluError(say("not-a-folder"), destination)
            return self._stage(destination, destination.resolve())

    def _stage(self, destination: Path, home: Path) -> Path:
        if any(claim.home and same_file(destination, each) for each, claim in self._claims.items()):
            raise MuluError(say("two-outputs"), destination)
        claim = self._claim(destination)
        claim.home, hidden = home, claim.lease.folder
        # Not mkdtemp: on Windows its folders are for their owner alone, and a file that is moved out stays so.
        hidden.mkdir()
        if os.name == "posix" and destination.is_file() and not destination.stat().st_mode & stat.S_IROTH:
            hidden.chmod(hidden.stat().st_mode & ~0o077)
        return hidden

    def staged(self, destination: Path) -> Path:
        """Where the file for this destination waits."""
        real = destination.resolve()
        return self._claims[real].lease.folder / real.name

    def discard(self, destination: Path) -> None:
        """What was written for it is not to appear."""
        if claim := self._claims.get(destination.resolve()):
            remove_folder(claim.lease.folder)
            claim.home = None

    def count(self) -> int:
        """The files that are waiting."""
        return len(self._moves())

    def _moves(self) -> list[_Move]:
        return [
            _Move(claim.lease.folder / name, claim.home / name)
            for claim in self._claims.values()
            if claim.home
            for name in files_under(claim.lease.folder)
        ]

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
        self.watch.check()
        # Locks cannot tell of another program, or of a drive that has none.
        for destination, claim in self._claims.items():
            with about(destination):
                if claim.home and _state(destination) != claim.found:
                    raise MuluError(say("output-changed"), destination)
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
