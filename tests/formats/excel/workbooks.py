"""Builds workbooks by hand, so that they can be as odd as generators make them."""

import shutil
import struct
import subprocess
import tempfile
import zipfile
from pathlib import Path

import pytest
import xlsxwriter
import xlwt
from xlwt.CompoundDoc import XlsDoc

from mulu.formats.detect import open_file
from mulu.formats.sheet import ReadOptions

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
AS_SHOWN = "csv:Text - txt - csv (StarCalc):44,34,76"
ODF = " ".join(
    f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for prefix, name in {"office": "office", "table": "table", "text": "text", "draw": "drawing"}.items()
)


def saved_by_libreoffice(path, kind):
    folder = path.parent / "libreoffice"
    profile = f"-env:UserInstallation={(path.parents[1] / 'libreoffice-profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", kind, "--outdir", folder, path]
    subprocess.run(command, capture_output=True, check=True, timeout=300)
    return folder / f"{path.stem}.{kind.partition(':')[0]}"


class Reading:
    """The first sheet, before any header is looked for. `faults` are (row, column, rule, value)."""

    def __init__(self, path):
        self.rows, self.faults, self.lines = [], [], []
        with tempfile.TemporaryDirectory() as scratch:
            self.sheets = open_file(path, ReadOptions(Path(scratch)))
            for chunk in self.sheets[0].chunks(self.sheets[0]):
                block = chunk.read()
                self.rows += map(list, block.rows)
                self.lines += block.lines
                self.faults += [(block.lines[each.record], at, each.rule, each.value) for at, each in block.faults]


def formatted(path, cells):
    """One row for each value with its format, after its number."""
    if path.suffix == ".xls":
        book = xlwt.Workbook()
        sheet = book.add_sheet("a")
        styles = {code: xlwt.easyxf(num_format_str=code) for _, code in cells}
    else:
        book = xlsxwriter.Workbook(path)
        sheet = book.add_worksheet()
        styles = {code: book.add_format({"num_format": code}) for _, code in cells}
    for row, (value, code) in enumerate(cells):
        sheet.write(row, 0, row)
        sheet.write(row, 1, value, styles[code])
    book.save(path) if path.suffix == ".xls" else book.close()
    return path


def repacked(path, change):
    """`change` takes a part's name and bytes, and gives both back."""
    with zipfile.ZipFile(path) as old:
        parts = [change(name, old.read(name)) for name in old.namelist()]
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as new:
        for name, data in parts:
            new.writestr(name, data)
    return path


def record(code, data=b""):
    return struct.pack("<HH", code, len(data)) + data


def wide(text):
    units = text.encode("utf-16-le", "surrogatepass")
    return struct.pack("<HB", len(units) // 2, 1) + units


def cell(code, row, column, data, style=0):
    return record(code, struct.pack("<3H", row, column, style) + data)


def shared(row, column, index):
    return cell(0xFD, row, column, struct.pack("<I", index))


def label(row, column, data):
    """As before Excel 97."""
    return cell(0x204, row, column, struct.pack("<H", len(data)) + data)


def bof(kind, version=0x600):
    return record(0x809, struct.pack("<4H8x", version, kind, 0, 1997))


def biff(cells, before=b"", version=0x600, start=None, end=record(0x0A)):  # noqa: B008
    """A workbook stream with one sheet."""
    name = b"\1\0a" if version == 0x600 else b"\1a"
    head = bof(5, version) + before
    start = len(head) + 14 + len(name) if start is None else start
    return head + record(0x85, struct.pack("<IH", start, 0) + name) + record(0x0A) + bof(0x10, version) + cells + end


def compound(path, stream):
    XlsDoc().save(str(path), stream)
    return path


def ods(path, rows):
    table = f'<table:table table:name="a">{rows}</table:table>'
    body = f"<office:body><office:spreadsheet>{table}</office:spreadsheet></office:body>"
    if path.suffix == ".fods":
        path.write_text(f'<?xml version="1.0"?><office:document {ODF}>{body}</office:document>', "utf-8")
        return path
    with zipfile.ZipFile(path, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("content.xml", f"<office:document-content {ODF}>{body}</office:document-content>")
    return path


def ods_cell(text, attributes=""):
    return f"<table:table-cell {attributes}><text:p>{text}</text:p></table:table-cell>"


def ods_row(cells, repeated=1):
    return f'<table:table-row table:number-rows-repeated="{repeated}">{cells}</table:table-row>'
