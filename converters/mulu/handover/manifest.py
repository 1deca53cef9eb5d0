"""The manifest of a hand-over package. docs/formats.md describes it."""

import hashlib
import json
import re
from dataclasses import asdict, dataclass
from pathlib import Path

from mulu.errors import about, refusal
from mulu.formats.sheet import read_whole
from mulu.reports.json_report import as_json

NAME = "manifest.json"
VERSION = 1
_UNSEALED = "0" * 64


@dataclass(frozen=True)
class Entry:
    name: str
    size: int
    sha256: str
    table: str | None = None
    records: int | None = None
    secret: int | None = None


@dataclass(frozen=True)
class Manifest:
    entries: list[Entry]
    label: dict[str, str]
    profile: str


def is_plain_name(name: str) -> bool:
    """Whether it names a file of the folder itself, on any system."""
    return bool(name.strip(". ")) and not re.search(r'[\\/:*?"<>|\0-\x1f]', name)


def write_manifest(folder: Path, profile: str, entries: list[Entry], label: dict[str, str]) -> None:
    """Its last key is its own sum, taken with that key's value as zeros."""
    files = [{key: value for key, value in asdict(entry).items() if value is not None} for entry in entries]
    text = as_json({"version": VERSION, "profile": profile, "label": label, "files": files, "seal": _UNSEALED})
    head, _, tail = text.rpartition(_UNSEALED)
    (folder / NAME).write_bytes(f"{head}{hashlib.sha256(text.encode()).hexdigest()}{tail}".encode())


def manifest_in(folder: Path) -> Path | None:
    """The folder's manifest from mulu, sound or damaged, in whatever letter case."""
    with about(folder):
        path = next((each for each in folder.iterdir() if each.name.casefold() == NAME and each.is_file()), None)
    return None if path is None or is_foreign(path) else path


def is_foreign(path: Path) -> bool:
    """Whether another program wrote it. Damage does not leave sound JSON with none of mulu's own keys."""
    with about(path):
        data = read_whole(path)
    try:
        document = json.loads(data)
    except (ValueError, RecursionError):
        return False
    return not (isinstance(document, dict) and ("seal" in document or {"profile", "label"} <= document.keys()))


def read_manifest(path: Path) -> Manifest | None:
    """None if it is not as it was written."""
    with about(path):
        data = read_whole(path)
        try:
            document = json.loads(data)
            head, seal, tail = data.rpartition(document["seal"].encode())
            if hashlib.sha256(head + _UNSEALED.encode() + tail).hexdigest().encode() != seal:
                return None
            if document["version"] != VERSION:
                raise refusal("newer-format", version=document["version"])
            entries = [Entry(**each) for each in document["files"]]
            label = {item: str(value) for item, value in document.get("label", {}).items()}
            profile = str(document.get("profile", ""))
            return Manifest(entries, label, profile) if all(is_plain_name(each.name) for each in entries) else None
        except (ValueError, LookupError, TypeError, AttributeError, RecursionError):
            return None
