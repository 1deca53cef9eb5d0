"""Stores uploads under names that are safe on any system, and otherwise as their owner wrote them."""

import os
import posixpath
import re
import shutil
import unicodedata
from collections.abc import Sequence
from itertools import chain, count
from pathlib import Path, PurePosixPath

from mulu.errors import about
from mulu.workbench.multipart import Upload

_UNSAFE = re.compile('[\0-\x1f\x7f-\x9f<>:"|?*\u2028-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|COM[0-9¹²³]|LPT[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_BYTES = 200
_DEEPEST = 32


def _safe_part(part: str) -> str:
    part = _UNSAFE.sub("_", unicodedata.normalize("NFC", part)).strip().rstrip(". ")
    suffix = PurePosixPath(part).suffix[:10]
    if len(part.encode()) > _LONGEST_BYTES:
        part = part.encode()[: _LONGEST_BYTES - len(suffix.encode())].decode(errors="ignore") + suffix
    return f"_{part}" if _DEVICE.match(part) else part


def safe_name(given: str, folders: bool = False) -> str:
    """Relative, and never upwards. Without `folders`, only the last part."""
    parts = [safe for part in re.split(r"[/\\]", given) if (safe := _safe_part(part))]
    return "/".join(parts[-(_DEEPEST if folders else 1) :]) or "_"


def is_companion(name: str) -> bool:
    """Whether it is read with a table of the same stem and never alone, as a DBF's memo file is."""
    return PurePosixPath(name).suffix.lower() in (".fpt", ".dbt", ".cpg")


def place(uploads: Sequence[Upload], folder: Path, folders: bool = False) -> list[str]:
    """Moves them into `folder`, and gives their names there. A second a.csv becomes 2/a.csv, and so replaces none.

    A companion goes where the table of its stem went.
    """
    names: list[str] = []
    for upload in sorted(uploads, key=lambda each: is_companion(each.name)):
        wanted = safe_name(upload.name, folders)
        stem, suffix = posixpath.splitext(wanted)
        tables = [posixpath.splitext(each)[0] for each in names] if is_companion(wanted) else []
        beside = [each + suffix for each in tables if stem in (each, each.partition("/")[2])]
        choices = chain(beside, [wanted], (f"{number}/{wanted}" for number in count(2)))
        names.append(name := next(each for each in choices if _is_free(folder, each)))
        with about(Path(name)):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            upload.path.replace(folder / name)
    return names


def copies_of(table: Path, spool: Path) -> list[Upload]:
    """A table that the workbench has already, with its companions, as if they had just been uploaded."""
    own = [each for each in table.parent.iterdir() if each.stem == table.stem and is_companion(each.name)]
    return [Upload("", each.name, shutil.copyfile(each, spool / os.urandom(8).hex())) for each in (table, *own)]


def _is_free(folder: Path, name: str) -> bool:
    return not (folder / name).exists() and not any((folder / each).is_file() for each in Path(name).parents)
