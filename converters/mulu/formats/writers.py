"""The output containers, by extension."""

from pathlib import Path

from mulu.errors import MuluError
from mulu.formats.dbf.write import DbfWriter
from mulu.formats.excel.write import XlsWriter, XlsxWriter
from mulu.formats.layout import Writer
from mulu.formats.text.write import CsvWriter, XmlWriter
from mulu.messages import say

WRITERS: dict[str, type[Writer]] = {
    "dbf": DbfWriter,
    "xlsx": XlsxWriter,
    "xls": XlsWriter,
    "csv": CsvWriter,
    "xml": XmlWriter,
}


def container_of(path: Path) -> str:
    container = path.suffix[1:].lower()
    if container not in WRITERS:
        raise MuluError(say("unknown-extension", extensions=[f".{name}" for name in WRITERS]), path)
    return container
