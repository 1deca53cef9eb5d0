"""Writes CSV and XML."""

import codecs
import re
from collections.abc import Iterable, Sequence
from typing import Any

from mulu.formats.layout import Cells, Layout, OutColumn, StreamWriter
from mulu.formats.text.delimited import encode_rows
from mulu.formats.xml.stream import NOT_XML

_SPECIAL = re.compile("[&<>\r]")
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;", "\r": "&#13;"}
COMMENT = "#comment"
"""The type of a column that XML writes as a comment in the record."""


def escaped(text: str) -> str:
    return _SPECIAL.sub(lambda match: _ESCAPES[match[0]], text)


def quoted(text: str) -> str:
    return '"' + escaped(text).replace('"', "&quot;").replace("\n", "&#10;").replace("\t", "&#9;") + '"'


def comment(text: str) -> str:
    return f"<!-- {re.sub('-(?=-)', '- ', NOT_XML.sub('?', text))} -->"


def record_contents(names: Iterable[OutColumn], columns: Iterable[Sequence[str]], count: int) -> list[str]:
    """What stands inside each record element."""
    marked = []
    for column, values in zip(names, columns, strict=False):
        if not (joined := "".join(values)):
            continue
        texts = [NOT_XML.sub("\ufffd", value) for value in values] if NOT_XML.search(joined) else values
        if column.type == COMMENT:
            marked.append([text and comment(f"{column.name}: {text}") for text in texts])
        else:
            start, end = f"<{column.name}>", f"</{column.name}>"
            texts = list(map(escaped, texts)) if _SPECIAL.search(joined) else texts
            marked.append([text and start + text + end for text in texts])
    return list(map("".join, zip(*marked, strict=True))) if marked else [""] * count


class XmlWriter(StreamWriter):
    @staticmethod
    def encode(layout: Layout, columns: Cells) -> list[Any]:
        return [
            f"<record>{content}</record>\n".encode()
            for content in record_contents(layout.columns, columns, len(columns[0]) if columns else 0)
        ]

    def head(self) -> bytes:
        attributes = "".join(f" {name}={quoted(value)}" for name, value in self.layout.attributes)
        start = f"<{self.layout.root} xmlns={quoted(self.layout.namespace)}{attributes}>"
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{start}\n'.encode()

    def tail(self) -> bytes:
        return f"</{self.layout.root}>\n".encode()


class CsvWriter(StreamWriter):
    @staticmethod
    def encode(layout: Layout, columns: Cells) -> list[Any]:
        return encode_rows(zip(*columns, strict=True))

    def head(self) -> bytes:
        # Without the mark, Excel on a Chinese Windows reads the file as GBK.
        return codecs.BOM_UTF8 + encode_rows([[column.name for column in self.layout.columns]])[0]
