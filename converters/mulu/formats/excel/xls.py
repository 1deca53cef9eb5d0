"""Opens Excel 95 and 97-2003 workbooks, which is also what WPS saves as .et.

xlrd gives up on the first odd record, and shows neither controls nor which cell is damaged.
"""

import struct
import tempfile
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from itertools import takewhile
from pathlib import Path

from mulu.errors import MuluError, refusal
from mulu.findings import found
from mulu.formats.excel import compound
from mulu.formats.excel.biff import Code, Cursor, Record, records, shared_strings
from mulu.formats.excel.cells import Contents
from mulu.formats.excel.format_codes import built_in
from mulu.formats.excel.xls_sheet import Book, read_sheet
from mulu.formats.sheet import Chunk, ReadOptions, Sheet, read_whole
from mulu.formats.text import encodings
from mulu.messages import say

_EXCEL_95, _EXCEL_97 = b"\0\x05", b"\0\x06"
_BOF, _WORKSHEET = b"\x09\x08", b"\x10\0"
_TEXT_STARTS = {Code.LABEL: 8, Code.RICH_LABEL: 8, Code.FORMULA_TEXT: 2, 0x0004: 8}
_CODE_PAGES = {367: "ascii", 10000: "mac-roman", 32768: "mac-roman", 32769: "cp1252"}
_SAMPLE_BYTES = 2**17
_STRUCK_OUT = 8


def open_xls(path: Path, options: ReadOptions) -> list[Sheet]:
    stream = read_whole(path)
    if stream.startswith(compound.SIGNATURE):
        if compound.holds_package(stream):
            return _open_protected_xlsx(stream, options)
        stream = compound.workbook_stream(stream)
    if file_pass := next((each for each in _globals(stream) if each.code == Code.FILE_PASS), None):
        from mulu.formats.excel.protection import unlocked_stream

        stream = unlocked_stream(stream, file_pass.data)
    version = stream[4:6] if stream.startswith(_BOF) else b""
    label = encoding = None
    if version != _EXCEL_97:
        label = _code_page(stream)
        encoding = encodings.stated_encoding(options.encoding) if options.encoding else _encoding(stream, label)
    if version in (_EXCEL_95, _EXCEL_97):
        contents = _contents(Book(stream, encoding))
    else:
        from mulu.formats.excel.xls_early import early_contents

        contents = early_contents(stream, str(encoding))
    remarks = encodings.label_findings(label, encoding) if encoding and not options.encoding else []
    if file_pass:
        remarks.append(found("file.protected"))
    return [
        Sheet("xls", encoding, partial(_chunks, cache(read)), name, findings=[replace(each) for each in remarks])
        for name, read in contents
    ]


def _chunks(read: Callable[[], Contents], sheet: Sheet) -> Iterator[Chunk]:
    return read().chunks(sheet)


def _open_protected_xlsx(data: bytes, options: ReadOptions) -> list[Sheet]:
    from mulu.formats.excel.protection import unlock_package
    from mulu.formats.excel.xlsx import open_xlsx

    unlocked = Path(tempfile.mkdtemp(dir=options.scratch)) / "unlocked.xlsx"
    unlock_package(data, unlocked)
    sheets = open_xlsx(unlocked, options)
    for sheet in sheets:
        sheet.findings.append(found("file.protected"))
    return sheets


def _globals(stream: bytes) -> Iterable[Record]:
    return takewhile(lambda record: record.code != Code.EOF, records(stream))


def _code_page(stream: bytes) -> str | None:
    stated = (int.from_bytes(data[:2], "little") for _, code, data in _globals(stream) if code == Code.CODE_PAGE)
    page = next(stated, 0)
    return encodings.codec_name(_CODE_PAGES.get(page, f"cp{page}"))


def _encoding(stream: bytes, label: str | None) -> str:
    """Generators state the code page of the machine that they were written on."""
    sample = bytearray()
    for _, code, data in records(stream):
        if code in _TEXT_STARTS and not (text := data[_TEXT_STARTS[code] :]).isascii():
            sample += text + b"\n"
            if len(sample) > _SAMPLE_BYTES:
                break
    try:
        return encodings.judge(bytes(sample), label) if sample else label or encodings.GB
    except MuluError:
        if label in (None, "ascii"):
            raise
        return str(label)


def _contents(book: Book) -> list[tuple[str, Callable[[], Contents]]]:
    stream = book.stream
    listed = _read_globals(book)
    if stream[6:8] == _WORKSHEET:
        return [("Sheet 1", partial(read_sheet, book, 0, "Sheet 1"))]
    if not listed:
        raise compound.no_workbook()
    starts = [start for _, start in listed]
    if len(set(starts)) < len(starts) or not all(start and stream.startswith(_BOF, start) for start in starts):
        starts = [start for start, code, data in records(stream) if code == Code.BOF and data[2:4] == _WORKSHEET]
        if len(starts) != len(listed):
            raise refusal(
                "damaged-workbook", cause=say("sheet-broken", name=listed[min(len(starts), len(listed) - 1)][0])
            )
    return [(name, partial(read_sheet, book, start, name)) for (name, _), start in zip(listed, starts, strict=True)]


def _read_globals(book: Book) -> list[tuple[str, int]]:
    """Fills in the book, and gives each worksheet's name and start."""
    listed, styles, codes = [], list[int](), {}
    fonts = (record.data for record in _globals(book.stream) if record.code == Code.FONT)
    # There is no font number 4.
    book.struck_fonts = {at + (at > 3) for at, font in enumerate(fonts) if len(font) > 2 and font[2] & _STRUCK_OUT}
    book.calculated = bool(book.encoding)  # Excel 95 does not say
    for record in _globals(book.stream):
        kind, data = record.code, record.data
        if kind == Code.STRINGS:
            book.strings = shared_strings(book.stream, record, book.struck_fonts)
        elif kind == Code.STYLE:
            if int.from_bytes(data[:2], "little") in book.struck_fonts:
                book.struck_styles.add(len(styles))
            styles.append(int.from_bytes(data[2:4], "little"))
        elif kind == Code.CALCULATED_BY:
            book.calculated = any(data[4:8])
        elif kind == Code.DATE_1904:
            book.from_1904 = data[:1] == b"\1"
        elif kind == Code.FORMAT:
            with suppress(EOFError):
                cursor = Cursor(book.stream, record)
                number = cursor.number(2)
                codes[number] = cursor.text(1 if book.encoding else 2, book.encoding)
        elif kind == Code.BOUND_SHEET and data[5:6] == b"\0":
            name = ""
            with suppress(EOFError):
                name = Cursor(book.stream, record, 6).text(1, book.encoding)
            listed.append((name, struct.unpack_from("<I", data)[0]))
    book.formats = {index: codes.get(number) or built_in(number) for index, number in enumerate(styles)}
    return listed
