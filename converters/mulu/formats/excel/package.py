"""The ZIP around an XLSX or OpenDocument workbook."""

import codecs
import posixpath
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain
from pathlib import Path
from typing import NamedTuple
from urllib.parse import unquote

from mulu import limits
from mulu.errors import refusal
from mulu.formats.text import encodings
from mulu.formats.xml.stream import Document, open_document
from mulu.messages import say

_PIECE_BYTES = 2**19
_DECLARED = re.compile(rb"<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)")
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, ValueError, struct.error)


class Relation(NamedTuple):
    kind: str
    part: str


def _key(name: str) -> str:
    return posixpath.normpath(unquote(name).replace("\\", "/").lower()).lstrip("/")


class Package:
    """Finds a part whatever the case and the slashes of its name."""

    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {_key(each.filename): each for each in archive.infolist()}

    def __contains__(self, name: str) -> bool:
        return _key(name) in self._parts

    def check(self) -> None:
        parts = self._archive.infolist()
        if any(part.flag_bits & 0x41 for part in parts):
            raise refusal("encrypted")
        if any(part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for part in parts):
            raise refusal("compressed", kind="ZIP")
        if any(part.header_offset < 0 for part in parts):
            raise zipfile.BadZipFile
        dense = any(
            part.file_size > max(limits.RECORD_BYTES, limits.PACKING_RATIO * part.compress_size) for part in parts
        )
        if dense or sum(part.file_size for part in parts) > limits.UNPACKED_BYTES:
            raise refusal("unpacks-too-large", limit=limits.UNPACKED_BYTES >> 30, ratio=limits.PACKING_RATIO)

    def _info(self, name: str) -> zipfile.ZipInfo:
        if name not in self:
            raise refusal("damaged-workbook", cause=say("part-missing", name=name))
        return self._parts[_key(name)]

    def size(self, name: str) -> int:
        return self._info(name).file_size

    def raw(self, name: str) -> Iterator[bytes]:
        with self._archive.open(self._info(name)) as part:
            yield from iter(partial(part.read, _PIECE_BYTES), b"")

    def utf8(self, name: str) -> Iterator[bytes]:
        pieces = self.raw(name)
        head = next(pieces, b"")
        declared = _DECLARED.match(head)
        encoding = encodings.marked_encoding(head[:4096]) or (declared and encodings.codec_name(declared[1].decode()))
        # A declaration that can be read as ASCII is not in UTF-16, whatever it says.
        if not encoding or encoding.startswith("utf-8") or (declared and encoding.startswith("utf")):
            return chain([head], pieces)
        return (
            text.encode("utf-8", "replace") for text in codecs.iterdecode(chain([head], pieces), encoding, "replace")
        )

    def whole(self, name: str) -> bytes:
        if self.size(name) > limits.IN_MEMORY_BYTES:
            raise refusal("too-large", limit=limits.IN_MEMORY_BYTES >> 20)
        return b"".join(self.utf8(name))

    def document(self, name: str) -> Document:
        return open_document(self.utf8(name))

    def relations(self, part: str) -> dict[str, Relation]:
        """By id, the parts that `part` refers to."""
        folder, name = posixpath.split(part)
        listing = posixpath.join(folder, "_rels", f"{name}.rels")
        if listing not in self:
            return {}
        return {
            each.get("Id", ""): Relation(
                each.get("Type", "").rpartition("/")[2],
                _key(posixpath.join(folder, each.get("Target", "").replace("\\", "/"))),
            )
            for each in self.document(listing).whole()
        }


@contextmanager
def open_package(path: Path) -> Iterator[Package]:
    try:
        with zipfile.ZipFile(path) as archive:
            yield Package(archive)
    except _ZIP_FAULTS as error:
        raise refusal("damaged-workbook", cause=say("zip-broken")) from error
