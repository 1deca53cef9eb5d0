"""Output that appears whole or not at all."""

import os
import shutil
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from types import TracebackType

from mulu.errors import MuluError, about
from mulu.messages import say


def same_file(one: Path, other: Path) -> bool:
    try:
        return one.samefile(other)
    except OSError:
        return os.path.normcase(one.resolve()) == os.path.normcase(other.resolve())


class Staging:
    """Files are written in a hidden folder beside their destination, and moved into place together."""

    def __init__(self, inputs: Iterable[Path] = ()) -> None:
        self._inputs = list(inputs)
        self._folders: dict[Path, Path] = {}

    def __enter__(self) -> "Staging":
        return self

    def __exit__(
        self, kind: type[BaseException] | None, error: BaseException | None, trace: TracebackType | None
    ) -> None:
        for folder in self._folders.values():
            shutil.rmtree(folder, ignore_errors=True)

    def check(self, destination: Path) -> None:
        if any(same_file(destination, each) for each in self._inputs):
            raise MuluError(say("overwrites-input"), destination)
        if destination.exists() and not destination.is_file():
            raise MuluError(say("not-a-file"), destination)
        if not destination.resolve().parent.is_dir():
            raise MuluError(say("no-folder", folder=destination.parent), destination)

    def path_for(self, destination: Path) -> Path:
        """Where to write. Any other file left in that folder goes along, as a memo file must."""
        with about(destination):
            self.check(destination)
            if any(same_file(destination, each) for each in self._folders):
                raise MuluError(say("two-outputs"), destination)
            real = destination.resolve()
            self._folders[real] = Path(tempfile.mkdtemp(prefix=".mulu-", dir=real.parent))
            return self._folders[real] / real.name

    def commit(self) -> None:
        moves = [
            (file, real.with_name(file.name))
            for real, folder in self._folders.items()
            for file in sorted(folder.iterdir())
        ]
        if len({destination for _, destination in moves}) < len(moves):
            raise MuluError(say("two-outputs"), moves[-1][1])
        for file, destination in moves:
            with about(destination), file.open("r+b") as written:
                self.check(destination)
                os.fsync(written.fileno())
                if destination.exists():
                    with suppress(OSError):
                        shutil.copymode(destination, file)
        undo: list[tuple[Path, Path]] = []
        try:
            for file, destination in moves:
                with about(destination):
                    # The last move needs no way back, so a single output is replaced in one step.
                    if destination.exists() and file != moves[-1][0]:
                        undo.append((destination.replace(file.with_name(f"{file.name}.old")), destination))
                    undo.append((file.replace(destination), file))
        except BaseException:
            for moved, origin in reversed(undo):
                moved.replace(origin)
            raise


@contextmanager
def staged_folder(destination: Path) -> Iterator[Path]:
    """A hidden folder to fill, on the same disk as `destination`. Whatever is left in it is removed."""
    with about(destination):
        if destination.exists() and not destination.is_dir():
            raise MuluError(say("not-a-folder"), destination)
        nearest = next(folder for folder in (destination.resolve(), *destination.resolve().parents) if folder.is_dir())
        with tempfile.TemporaryDirectory(prefix=".mulu-", dir=nearest, ignore_cleanup_errors=True) as folder:
            yield Path(folder)


def files_under(folder: Path) -> list[str]:
    return sorted(file.relative_to(folder).as_posix() for file in folder.rglob("*") if not file.is_dir())


def move_files(staged: Path, destination: Path) -> None:
    for name in files_under(staged):
        (destination / name).parent.mkdir(parents=True, exist_ok=True)
        (staged / name).replace(destination / name)
