"""Opens a file by what it holds, whatever its name says."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial
from io import BufferedReader
from pathlib import Path

from mulu.errors import is_lock_file, refusal
from mulu.findings import Remark, found
from mulu.formats.dbf.header import looks_like_dbf
from mulu.formats.html.markup import looks_like_html
from mulu.formats.sheet import ReadOptions, Sheet
from mulu.formats.text import encodings
from mulu.formats.xml.stream import Document, Piece, open_document, split

_PACKED = {
    b"Rar!\x1a": "RAR",
    b"7z\xbc\xaf\x27\x1c": "7z",
    b"\x1f\x8b": "gzip",
    b"\xfd7zXZ\0": "xz",
    b"\x28\xb5\x2f\xfd": "zstd",
    b"MSCF\0": "CAB",
}
_OTHER = {b"%PDF-": "PDF", b"{\\rtf": "RTF", b"SQLite format": "SQLite", b"\x89PNG": "PNG"}
_ENCRYPTED = (b"Salted__", b"-----BEGIN PGP", b"age-encryption.org")
_SPLIT_NAME = re.compile(r"\.([0-9]{3}|z[0-9]{2}|r[0-9]{2}|part[0-9]+(\.rar)?)$", re.IGNORECASE)
_MHTML = re.compile(r"([\w-]+:.*\n([ \t].*\n)*){0,20}?(MIME-Version:|Content-Type:\s*multipart/related)", re.IGNORECASE)
_OPENDOCUMENT = "urn:oasis:names:tc:opendocument:xmlns:office:1.0"
_HEAD_BYTES = 2**16


@dataclass
class RecordsXml:
    """XML in a namespace that the caller knows: a root, and its records in pieces."""

    path: Path
    encoding: str
    namespace: str
    root: str
    attributes: dict[str, str]
    findings: list[Remark]
    shortcuts: bool = True
    progress: float = 0.0

    def pieces(self) -> Iterator[Piece]:
        size, done = max(1, self.path.stat().st_size), 0
        for piece in split(_document(self.path, self.encoding), "record", shortcuts=self.shortcuts):
            done += len(piece.body)
            self.progress = min(1, done / size)
            yield piece

    def mentioned(self, names: set[str], marks: list[str]) -> set[str]:
        """The names that stand anywhere in the text, within one of the marks."""
        wanted = {mark.format(name): name for name in names for mark in marks}
        tail, seen = "", set[str]()
        # Field codes are ASCII, so most encodings need no real decoding.
        encoding = self.encoding if self.encoding.startswith(("utf-16", "utf-32")) else "latin-1"
        with encodings.open_text(self.path, encoding) as file:
            while len(seen) < len(names) and (text := file.read(2**20)):
                window = tail + text
                hopeful = {name for name in names - seen if name in window}
                seen |= {name for mark, name in wanted.items() if name in hopeful and mark in window}
                tail = text[-64:]
        return seen


def _document(path: Path, encoding: str) -> Document:
    return open_document(encodings.utf8_pieces(path, encoding))


def open_regular(path: Path) -> BufferedReader:
    """An input is read more than once, which a pipe would answer with a hang or with part of its data."""
    if path.exists() and not (path.is_file() or path.is_dir()):
        raise refusal("not-regular")
    return path.open("rb")


def open_file(path: Path, options: ReadOptions) -> list[Sheet] | RecordsXml:
    # Each reader is imported when it is needed: together they would slow every start.
    with open_regular(path) as file:
        head = file.read(_HEAD_BYTES)
    if is_lock_file(path):
        raise refusal("lock-file")
    _refuse_unreadable(path, head)
    if head.startswith(b"PK"):
        if head[2:4] in (b"\x03\x04", b"\x05\x06"):
            from mulu.formats.excel.xlsx import open_xlsx

            return open_xlsx(path, options)
    elif head.startswith(
        (b"\xd0\xcf\x11\xe0", b"\x09\x00\x04\x00", b"\x09\x02\x06\x00", b"\x09\x04\x06\x00", b"\x09\x08")
    ):
        from mulu.formats.excel.xls import open_xls

        return open_xls(path, options)
    marked = encodings.marked_encoding(head[:4096])
    if looks_like_dbf(head) and not (marked and head[1] == 0):
        from mulu.formats.dbf.read import open_dbf

        return open_dbf(path, options)
    text = encodings.decoded(head, marked or "latin-1").lstrip("\ufeff \t\r\n")
    if _MHTML.match(text):
        from mulu.formats.html.read import open_mhtml

        return open_mhtml(path, options)
    if looks_like_html(text):
        from mulu.formats.html.read import open_html

        return open_html(path, options)
    if text.startswith("<"):
        return _open_xml(path, text, options)
    if len(re.findall("[\0-\x08\x0e-\x19\x1b-\x1e]", text)) > 2 + len(text) // 50:
        raise refusal("unknown-format")
    from mulu.formats.text.delimited import open_delimited

    return open_delimited(path, options)


def _refuse_unreadable(path: Path, head: bytes) -> None:
    if not head.strip(b"\xef\xbb\xbf\xff\xfe \t\r\n"):
        raise refusal("empty-file")
    numbered = _SPLIT_NAME.search(path.name)
    if head.startswith(b"PK\x07\x08") or (numbered and (Path(path.stem).suffix or not numbered[1].isdigit())):
        raise refusal("split")
    if head.startswith(_ENCRYPTED):
        raise refusal("encrypted")
    packed = [kind for magic, kind in _PACKED.items() if head.startswith(magic)]
    packed += ["tar"] * (head[257:262] == b"ustar") + ["bzip2"] * bool(re.match(rb"BZh[1-9]1AY", head))
    if packed:
        raise refusal("compressed", kind=packed[0])
    other = [kind for magic, kind in _OTHER.items() if head.startswith(magic)] + ["Access"] * (
        head[4:13] == b"Standard "
    )
    if other:
        raise refusal("other-format", kind=other[0])


def _open_xml(path: Path, head: str, options: ReadOptions) -> list[Sheet] | RecordsXml:
    from mulu.formats.xml import sheets as markup_sheets

    declared = re.match(r"<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", head)
    label = encodings.codec_name(declared[1]) if declared else "utf-8"
    encoding = encodings.text_encoding(path, options.encoding, label)
    findings = [] if options.encoding else encodings.label_findings(label, encoding)
    document = _document(path, encoding)
    root = document.root()
    namespace, _, name = str(root.tag).lstrip("{").rpartition("}")
    if namespace == markup_sheets.SPREADSHEET_NAMESPACE:
        return markup_sheets.spreadsheet_sheets(document.whole(), encoding)
    if namespace == _OPENDOCUMENT:
        from mulu.formats.excel.ods import open_flat_ods

        return open_flat_ods(partial(_document, path, encoding), options)
    if namespace in options.namespaces:
        if (
            declared
            and not findings
            and not options.encoding
            and not encodings.is_true_label(path, declared[1], encoding)
        ):
            findings.append(found("file.encoding", label=declared[1], encoding=encoding))
        # Other XML tools believe the declaration, and fail.
        findings = [replace(each, severity="warning", row=1) for each in findings]
        if cause := document.fault_in_prolog():
            findings.append(found("xml.prolog", row=1, cause=cause))
        return RecordsXml(path, encoding, namespace, name, dict(root.items()), findings, options.shortcuts)
    if namespace.startswith("urn:mulu:"):
        raise refusal("unknown-namespace", namespace=namespace)
    from mulu.formats.xml.flat import flat_sheets

    sheets = flat_sheets(partial(_document, path, encoding), encoding, options)
    sheets[0].findings += findings
    sheets[0].root = namespace, name, root.sourceline + document.lines_before if root.sourceline else 1
    return sheets
