"""A hand-over that came as one zip file, as the workbench makes it. It is unpacked into the run's own folder."""

import re
import shutil
import zipfile
import zlib
from dataclasses import replace
from pathlib import Path

from mulu.errors import about, refusal
from mulu.findings import FileReport
from mulu.handover.manifest import is_plain_name

_MOST_FILES = 200_000
_MOST_GROWTH = 1000
"""A DBF is mostly spaces, and may shrink some hundred times. Only a zip that was made to fill a disk goes beyond."""
_ENCRYPTED, _UTF8 = 0x1, 0x800
_MACOS_METADATA = "__MACOSX"


def is_zip(path: Path) -> bool:
    return path.suffix.lower() == ".zip" and path.is_file()


def unpack(archive: Path, folder: Path) -> Path:
    """Fills the new `folder`. Gives the hand-over's own folder: that one, or the only folder in it."""
    with about(archive):
        folder.mkdir()
        try:
            with zipfile.ZipFile(archive) as packed:
                _check_size(packed.infolist(), archive, folder)
                for member in packed.infolist():
                    _extract(packed, member, folder)
        except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError) as error:
            raise refusal("zip-damaged", cause=error) from error
    tops = list(folder.iterdir())
    return tops[0] if len(tops) == 1 and tops[0].is_dir() else folder


def _check_size(members: list[zipfile.ZipInfo], archive: Path, folder: Path) -> None:
    size = sum(member.file_size for member in members)
    room = min(shutil.disk_usage(folder).free // 2, archive.stat().st_size * _MOST_GROWTH)
    if len(members) > _MOST_FILES or size > room:
        raise refusal("zip-too-large", count=len(members), megabytes=size // 2**20)


def _name(member: zipfile.ZipInfo) -> str:
    """Chinese Windows writes names in GBK, and macOS in UTF-8, and neither says so."""
    if member.flag_bits & _UTF8:
        return member.orig_filename
    raw = member.orig_filename.encode("cp437")
    # 目录 in GBK is also sound UTF-8, but for two Latin letters.
    as_utf8 = raw.decode("utf-8", "replace")
    return raw.decode("gb18030", "replace") if re.search("[\x80-\u07ff\ufffd]", as_utf8) else as_utf8


def _extract(packed: zipfile.ZipFile, member: zipfile.ZipInfo, folder: Path) -> None:
    name = _name(member).replace("\\", "/")
    parts = [part for part in name.split("/") if part != "."]
    if name.endswith("/") or parts[:1] == [_MACOS_METADATA]:
        return
    if member.flag_bits & _ENCRYPTED:
        raise refusal("zip-encrypted")
    if not all(map(is_plain_name, parts)) or (path := folder.joinpath(*parts)).exists():
        raise refusal("zip-bad-name", name=name)
    path.parent.mkdir(parents=True, exist_ok=True)
    with packed.open(member) as content, path.open("xb") as file:
        shutil.copyfileobj(content, file)


def named_within(report: FileReport, unpacked: Path, archive: Path) -> FileReport:
    """The report as if the zip were a folder: on disc.zip/a.dbf, and not on a file that is gone after the run."""
    findings = [replace(each, message=each.message.replace(str(unpacked), str(archive))) for each in report.findings]
    return replace(report, path=report.path.replace(str(unpacked), str(archive)), findings=findings)
