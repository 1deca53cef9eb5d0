"""Reads a multipart/form-data body. One file is open at a time, however many arrive."""

import re
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from io import BytesIO
from pathlib import Path
from typing import IO, NamedTuple

from flask import Request, abort
from werkzeug.datastructures import Headers
from werkzeug.sansio.multipart import Data, Epilogue, Event, Field, File, MultipartDecoder, NeedData

from mulu.errors import refusal
from mulu.workbench.guards import LONGEST_FORM, MOST_FILES

_BLOCK = 2**16
_GBK_AS_UTF8 = re.compile("(?![À-ÿ]{2})[\x80-\u07ff]{2}")


class Upload(NamedTuple):
    """`part` is the name of its form field, `name` what the sender called the file, and `path` where it now lies."""

    part: str
    name: str
    path: Path


class Form(NamedTuple):
    uploads: list[Upload]
    fields: list[tuple[str, str]]

    def of(self, part: str) -> list[Upload]:
        return [each for each in self.uploads if each.part == part]


def decoded(sent: bytes) -> str:
    """UTF-8, or else GBK, which curl and zip programs write on Chinese Windows.

    Some GBK is valid UTF-8 too: the bytes of 目录 also spell "Ŀ¼". Such a pair of letters gives it away.
    """
    try:
        text = sent.decode()
    except UnicodeDecodeError:
        return sent.decode("gb18030", "replace")
    if _GBK_AS_UTF8.search(text):
        with suppress(UnicodeDecodeError):
            return sent.decode("gb2312")
    return text


class _Decoder(MultipartDecoder):
    def _parse_headers(self, data: bytes | bytearray) -> Headers:
        """Werkzeug takes UTF-8 alone, and has no public way to say otherwise."""
        return super()._parse_headers(decoded(bytes(data)).encode())


def _events(request: Request) -> Iterator[Event]:
    decoder = _Decoder(request.mimetype_params.get("boundary", "").encode(), LONGEST_FORM, max_parts=MOST_FILES)
    try:
        while not isinstance(event := decoder.next_event(), Epilogue):
            if isinstance(event, NeedData):
                decoder.receive_data(request.stream.read(_BLOCK) or None)
            else:
                yield event
    except ValueError:
        raise refusal("bench-broken-upload") from None


def read_form(request: Request, spool: Path) -> Form:
    """The request's files, written into the folder `spool` under numbers, and its other fields."""
    if request.mimetype != "multipart/form-data":
        return Form([], list(request.form.items(multi=True)))
    form, texts, length = Form([], []), list[tuple[str, BytesIO]](), 0
    sink: IO[bytes] = BytesIO()
    with ExitStack() as opened:
        for event in _events(request):
            if isinstance(event, Field | File):
                opened.close()
                sink = BytesIO()
            if isinstance(event, Field):
                texts.append((event.name, sink := BytesIO()))
            elif isinstance(event, File) and event.filename:  # a browser sends an empty control with no name
                form.uploads.append(Upload(event.name, event.filename, spool / str(len(form.uploads))))
                sink = opened.enter_context(form.uploads[-1].path.open("wb"))
            elif isinstance(event, Data):
                sink.write(event.data)
                if isinstance(sink, BytesIO) and (length := length + len(event.data)) > LONGEST_FORM:
                    abort(413)
    form.fields.extend((name, decoded(text.getvalue())) for name, text in texts)
    return form
