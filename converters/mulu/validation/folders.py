"""Walks a folder that came from someone else: never through a link, and without holding its listing."""

import os
import stat
from collections.abc import Iterable, Iterator
from pathlib import Path, PurePosixPath
from typing import Literal, NamedTuple

from mulu.errors import about, is_lock_file, refusal

CATALOGUE_SUFFIXES = frozenset(
    {".dbf", ".xlsx", ".xlsm", ".xls", ".et", ".ods", ".fods", ".csv", ".tsv", ".xml", ".mht", ".mhtml"}
)
REFUSED_SUFFIXES = frozenset({".zip", ".rar", ".7z", ".gz", ".tar", ".xlsb", ".mdb"})
"""These are opened too, to be refused by name: passing over them would let a packed submission pass unchecked."""
_LEFT_BY_SYSTEMS = frozenset({"thumbs.db", "desktop.ini", "__macosx", "$recycle.bin", "system volume information"})
_JUNCTION = getattr(stat, "IO_REPARSE_TAG_MOUNT_POINT", -1)


class Found(NamedTuple):
    name: str
    """From the folder that is walked, with forward slashes."""
    kind: Literal["file", "folder", "link"]
    """A device or a pipe counts as a link: it too leads elsewhere."""
    size: int

    @property
    def suffix(self) -> str:
        return PurePosixPath(self.name).suffix.lower()


def is_litter(name: str) -> bool:
    """What a system or an office program leaves in a folder by itself."""
    return name.startswith(".") or name.lower() in _LEFT_BY_SYSTEMS or (name[0] == "~" and is_lock_file(Path(name)))


def check_folder(folder: Path) -> None:
    with about(folder):
        if not folder.is_dir():
            raise refusal("not-a-folder" if folder.exists() else "no-such-folder")


def walk(folder: Path, litter: bool = False) -> Iterator[Found]:
    """In no order, but a folder comes before what it holds. One handle is open for each level."""
    with about(folder):
        levels = [("", os.scandir(folder))]
    try:
        while levels:
            prefix, listing = levels[-1]
            if (entry := next(listing, None)) is None:
                levels.pop()
            elif litter or not is_litter(entry.name):
                try:
                    found = _found(prefix + entry.name, entry.stat(follow_symlinks=False))
                    if found.kind == "folder":
                        levels.append((f"{found.name}/", os.scandir(entry.path)))
                except OSError:
                    with about(Path(entry.path)):
                        raise
                yield found
    finally:
        for _, listing in levels:
            listing.close()


def _found(name: str, status: os.stat_result) -> Found:
    if stat.S_ISREG(status.st_mode):
        return Found(name, "file", status.st_size)
    is_folder = stat.S_ISDIR(status.st_mode) and getattr(status, "st_reparse_tag", 0) != _JUNCTION
    return Found(name, "folder" if is_folder else "link", 0)


def distinct_files(paths: Iterable[Path]) -> list[Path]:
    """A file that is named in two ways must not be found to repeat itself."""
    first: dict[Path, Path] = {}
    for path in paths:
        first.setdefault(path.resolve(), path)
    return list(first.values())


def inside(path: Path, folder: Path) -> str | None:
    """The path's name within the folder: "" for the folder itself, and None if it lies outside."""
    real, home = path.resolve(), folder.resolve()
    return "/".join(real.relative_to(home).parts) if real.is_relative_to(home) else None
