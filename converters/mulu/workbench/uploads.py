"""Stores uploads under names that are safe on any system, and otherwise as their owner wrote them."""

import re
import unicodedata
from collections.abc import Sequence
from pathlib import Path, PurePosixPath

from werkzeug.datastructures import FileStorage

from mulu.errors import about, refusal

_UNSAFE = re.compile('[\0-\x1f\x7f-\x9f<>:"|?*\u2028-\u202e\u2066-\u2069\ud800-\udfff]')
_DEVICE = re.compile(r"(CON|PRN|AUX|NUL|CONIN\$|CONOUT\$|COM[0-9¹²³]|LPT[0-9¹²³]) *(\.|$)", re.IGNORECASE)
_LONGEST_BYTES = 200
_DEEPEST = 8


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


def store(uploads: Sequence[FileStorage], folder: Path, folders: bool = False) -> list[str]:
    """Gives their names within `folder`."""
    stored: dict[str, str] = {}
    for upload in uploads:
        if not upload.filename:
            continue
        name = safe_name(upload.filename, folders)
        if name.casefold() in stored:
            raise refusal("bench-same-name", name=name)
        with about(Path(name)):
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            upload.save(folder / name)
        stored[name.casefold()] = name
    if not stored:
        raise refusal("bench-no-file")
    return list(stored.values())
