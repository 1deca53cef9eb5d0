"""A list of the names and sizes of scans, which stands in for a folder that is elsewhere or too large to copy.

It is JSON Lines: `{"mulu-listing": 1, "folder": "扫描件"}`, and then `["J017/0001.tif", 48213]` for each file.
"""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path

from mulu.errors import MuluError, about, refusal
from mulu.messages import say
from mulu.validation.folders import Found, is_litter

VERSION = 1
_MARK = "mulu-listing"
_LONGEST_LINE = 2**16


def write_listing(path: Path, folder: str, files: Iterable[tuple[str, int]]) -> None:
    """`folder` is the name of the folder of scans, and `files` are the paths within it, each with its size."""
    with about(path), path.open("w", encoding="ascii") as listing:
        print(json.dumps({_MARK: VERSION, "folder": folder}), file=listing)
        listing.writelines(json.dumps([name, size]) + "\n" for name, size in files)


def listed_folder(path: Path) -> str | None:
    """The name of the folder that a listing stands for. None if the path is no listing."""
    if not path.is_file():
        return None
    with about(path), path.open("rb") as listing:
        try:
            head = json.loads(listing.readline(_LONGEST_LINE))
            version, folder = head[_MARK], str(head["folder"])
        except (ValueError, LookupError, TypeError, RecursionError):
            return None
        if version != VERSION:
            raise refusal("newer-format", version=version)
    return folder


def read_listing(path: Path) -> Iterator[Found]:
    """What a walk of the folder would find. A folder comes again wherever its files do not stand together."""
    with about(path), path.open("rb") as listing:
        listing.readline()
        before: list[str] = []
        for number, line in enumerate(iter(lambda: listing.readline(_LONGEST_LINE), b""), 2):
            if not line.strip():
                continue
            parts, size = _entry(line, number)
            if any(map(is_litter, parts)):
                continue
            for depth in range(1, len(parts)):
                if parts[:depth] != before[:depth]:
                    yield Found("/".join(parts[:depth]), "folder", 0)
            before = parts[:-1]
            yield Found("/".join(parts), "file", size)


def _entry(line: bytes, number: int) -> tuple[list[str], int]:
    try:
        entry = json.loads(line)
    except (ValueError, RecursionError):
        entry = None
    match entry:
        case [str(name), int(size)] if 0 <= size < 2**63:
            if parts := [part for part in name.replace("\\", "/").split("/") if part not in ("", ".")]:
                return parts, size
    raise MuluError(say("bad-listing", line=number))
