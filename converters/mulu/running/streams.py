"""Lets a stream stand where a file does. An input is read more than once, so it is first copied to a private folder."""

import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from typing import Protocol

from mulu.errors import NO_ROOM, MuluError, about, refusal, temporary_full
from mulu.findings import FileReport, Report
from mulu.intake.records import CONTAINER
from mulu.running.leftovers import temporary_folder

NAMELESS = "-"
"""What reports call standard input, a stream without a name, and a program's own records."""
_given_names: dict[str, str] = {}
"""By the path of each file that now stands in for something."""


class BinaryStream(Protocol):
    def read(self, size: int = ..., /) -> bytes: ...


def _name_of(stream: BinaryStream) -> str:
    name = getattr(stream, "name", None)
    return os.fspath(name) if isinstance(name, str | Path) and name and not str(name).startswith("<") else NAMELESS


@contextmanager
def stand_in(name: str = NAMELESS) -> Iterator[Path]:
    """An empty file of that base name, which reports and errors call by the name itself."""
    with temporary_folder() as folder:
        path = folder / (Path(name).name or NAMELESS)
        try:
            path.touch(exist_ok=False)
        except (OSError, ValueError):
            (path := folder / NAMELESS).touch()  # no file here can have such a name
        _given_names[str(path)] = name
        try:
            yield path
        except MuluError as error:
            error.path = error.path and Path(given_name(error.path))
            raise
        finally:
            del _given_names[str(path)]


@contextmanager
def copy_of(stream: BinaryStream) -> Iterator[Path]:
    """A file with the rest of the stream in it. The stream stays open."""
    with stand_in(_name_of(stream)) as path:
        with about(path):
            try:
                if isinstance(stream.read(0), str):
                    raise refusal("text-stream")
                with path.open("wb") as file:
                    shutil.copyfileobj(stream, file)
            except OSError as error:
                raise temporary_full(error.strerror) if error.errno in NO_ROOM else error from None
        yield path


def given_name(path: str | os.PathLike[str]) -> str:
    """What to call a file: the name of what it stands in for, or else its path."""
    return _given_names.get(str(Path(path)), str(Path(path)))


def with_given_names(report: Report) -> Report:
    """No report names a stand-in, since that is gone when the run ends."""
    names = {file.path: name for file in report.files if (name := _given_names.get(file.path))}
    return replace(report, files=[_renamed(file, names) for file in report.files]) if names else report


def _renamed(file: FileReport, names: dict[str, str]) -> FileReport:
    def text(words: str) -> str:
        for path, name in names.items():
            words = words.replace(path, name)
        return words

    findings = [replace(each, message=text(each.message), hint=each.hint and text(each.hint)) for each in file.findings]
    checksum = None if file.container == CONTAINER else file.sha256
    return replace(file, path=text(file.path), sha256=checksum, findings=findings, hints=list(map(text, file.hints)))
