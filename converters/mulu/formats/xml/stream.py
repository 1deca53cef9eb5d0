"""Safe XML parsing, and the cutting of a long document into short ones that parse by themselves."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import chain
from typing import Any

from lxml import etree

from mulu import limits
from mulu.errors import MuluError, refusal

_ATTRIBUTES = rb"""(?:[^<>"']|"[^"]*"|'[^']*')*+"""
_DOCTYPE = rb"<!DOCTYPE(?:[^\[>\"']|\"[^\"]*\"|'[^']*'|\[(?:<!--.*?-->|\"[^\"]*\"|'[^']*'|[^\]\"'])*+\])*+>"
_PROLOG = re.compile(
    rb"((?:\s|\xef\xbb\xbf|<!--.*?-->|<\?.*?\?>|" + _DOCTYPE + rb")*+)(<([^\s<>/!?]+)" + _ATTRIBUTES + rb">)", re.DOTALL
)
_OPAQUE = re.compile(rb"<!--.*?(?:-->|\Z)|<!\[CDATA\[.*?(?:\]\]>|\Z)|<\?.*?(?:\?>|\Z)", re.DOTALL)
_ENTITIES = (("&lt;", "<"), ("&gt;", ">"), ("&quot;", '"'), ("&apos;", "'"), ("&amp;", "&"))
NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_ALLOWED_BYTES = bytes([0x09, 0x0A, 0x0D, *range(0x20, 0x100)])
_SHORTEST_PIECE = 2**16
PARSER_OPTIONS: dict[str, Any] = {
    "resolve_entities": False,
    "load_dtd": False,
    "no_network": True,
    "collect_ids": False,
    "remove_comments": True,
    "remove_pis": True,
}


def plain_text(raw: str) -> str:
    """Text between two tags. Raises ValueError for what a parser must judge."""
    if "\r" in raw or "]]>" in raw or re.search("&(?!amp;|lt;|gt;|quot;|apos;)", raw):
        raise ValueError(raw)
    for entity, character in _ENTITIES:
        raw = raw.replace(entity, character)
    return raw


def needs_care(raw: str) -> bool:
    """Whether plain_text would do anything."""
    return "&" in raw or "\r" in raw or "]]>" in raw


def ill_formed(error: etree.XMLSyntaxError, line_offset: int = 0) -> MuluError:
    cause = re.sub(r", line \d+, column \d+$| line \d+", "", error.msg or "")
    if "depth" in cause.lower():
        return refusal("too-deep", limit=limits.PARSER_DEPTH)
    return refusal("not-well-formed", line=(error.lineno or 1) + line_offset, cause=cause)


def parse(data: bytes, line_offset: int = 0) -> etree._Element:
    """A document in UTF-8 whose prolog has been taken off."""
    parser = etree.XMLParser(**PARSER_OPTIONS)
    try:
        root: etree._Element = etree.fromstring(data, parser)
    except etree.XMLSyntaxError as error:
        raise ill_formed(error, line_offset) from error
    return root


@dataclass
class Document:
    """A document without its prolog, so that no DTD is ever seen by a parser. Its lines keep their numbers."""

    start_tag: bytes
    name: bytes
    lines_before: int
    rest: Iterator[bytes]
    prolog: bytes = b""

    def fault_in_prolog(self) -> str | None:
        """What a parser would say against it, such as a blank line before the declaration."""
        prolog = re.sub(_DOCTYPE, b"", self.prolog, flags=re.DOTALL)
        # The encoding is judged apart, and only some builds of libxml2 object to one that they do not know.
        prolog = re.sub(rb"""(<\?xml[^>]*encoding\s*=\s*["'])[A-Za-z][\w.-]*""", rb"\1UTF-8", prolog, count=1)
        try:
            etree.fromstring(prolog + b"<a/>", etree.XMLParser(encoding="utf-8", **PARSER_OPTIONS))
        except etree.XMLSyntaxError as error:
            return (error.msg or "").partition(", line ")[0]
        return None

    def root(self) -> etree._Element:
        """The root element alone."""
        return parse(self.start_tag + self.end_tag, self.lines_before)

    @property
    def end_tag(self) -> bytes:
        return b"" if self.start_tag.endswith(b"/>") else b"</" + self.name + b">"

    def pieces(self) -> Iterator[bytes]:
        return chain([b"\n" * self.lines_before + self.start_tag], self.rest)

    def whole(self) -> etree._Element:
        data = bytearray()
        for piece in self.pieces():
            data += piece
            if len(data) > limits.IN_MEMORY_BYTES:
                raise refusal("too-large", limit=limits.IN_MEMORY_BYTES >> 20)
        return parse(bytes(data))


def open_document(pieces: Iterable[bytes]) -> Document:
    remaining = iter(pieces)
    head = b""
    for piece in remaining:
        head += piece
        if (match := _PROLOG.match(head)) or len(head) > limits.RECORD_BYTES:
            break
    else:
        match = None
    if b"<!ENTITY" in re.sub(rb"<!--.*?-->", b"", match[1] if match else head, flags=re.DOTALL):
        raise refusal("xml-entity")
    if match is None:
        raise refusal("xml-no-root")
    return Document(match[2], match[3], match[1].count(b"\n"), chain([head[match.end() :]], remaining), match[1])


@dataclass(frozen=True)
class Piece:
    """Some children of the root, as a document of their own."""

    opening: bytes
    body: bytes
    closing: bytes
    """Empty in the last piece, whose body runs to the end of the file."""
    line_offset: int
    shortcuts: bool = True

    def parse(self) -> etree._Element:
        return parse(self.opening + self.body + self.closing, self.line_offset)

    def plain_body(self) -> str:
        """For readers with a shortcut for the usual markup. Raises ValueError where only a parser will do."""
        body = self.body
        if (
            not self.shortcuts
            or not self.closing
            or body.translate(None, _ALLOWED_BYTES)
            or "\ufffe" in (text := body.decode())
            or "\uffff" in text
        ):
            raise ValueError
        return text


def split(document: Document, child: str, inside: str | None = None, shortcuts: bool = True) -> Iterator[Piece]:
    """Cuts before a `child` element, of the root or of the one element called `inside`."""
    opening, closing = document.start_tag, document.end_tag
    line = document.lines_before
    start = re.compile(rb"<(?:[^\s<>/:!?]+:)?" + child.encode() + rb"[\s/>]")
    pending = b""
    for data in document.rest:
        pending += data
        if inside and (container := re.search(rb"<((?:\w+:)?" + inside.encode() + rb")\s*>", pending)):
            opening, closing = opening + container[0], b"</" + container[1] + b">" + closing
            pending, inside = pending[container.end() :], None
        if not inside and (cut := _last_start(pending, start)):
            yield Piece(opening, pending[:cut], closing, line, shortcuts)
            line += pending.count(b"\n", 0, cut)
            pending = pending[cut:]
        if len(pending) > limits.RECORD_BYTES:
            raise refusal("record-too-large", row=line + 1, limit=limits.RECORD_BYTES >> 20)
    yield Piece(opening, pending, b"", line, shortcuts)


def _last_start(data: bytes, start: re.Pattern[bytes]) -> int:
    if len(data) < _SHORTEST_PIECE:
        return 0
    # A single byte is found far quicker than a pair that starts with "<".
    if any(mark in data and b"<" + mark in data for mark in (b"!", b"?")):
        data = _OPAQUE.sub(lambda match: bytes(len(match[0])), data)
    for position in (max(0, len(data) - 2**13), 0):
        if starts := [match.start() for match in start.finditer(data, position)]:
            return starts[-1]
    return 0
