"""Reads Excel 97-2003 workbooks, which is also what WPS saves as .et."""

import io
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any

import xlrd

from mulu.errors import refusal
from mulu.formats.excel import cells
from mulu.formats.excel.format_codes import BUILT_IN
from mulu.formats.sheet import Chunk, ReadOptions, Row, Sheet, blocks, read_whole
from mulu.formats.text import encodings


def open_xls(path: Path, options: ReadOptions) -> list[Sheet]:
    data = read_whole(path)
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise refusal("encrypted")
    stated = options.encoding and encodings.stated_encoding(options.encoding)
    try:
        book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO(), encoding_override=stated
        )
    except Exception as error:  # xlrd meets damage with whatever exception comes first
        if "encrypted" in str(error).lower():
            raise refusal("encrypted") from error
        if "WordDocument".encode("utf-16-le") in data:
            raise refusal("other-format", kind="Word") from error
        raise refusal("damaged-workbook", cause=str(error) or type(error).__name__) from error
    return [Sheet("xls", None, partial(_chunks, book, sheet), sheet.name) for sheet in book.sheets()]


def _chunks(book: Any, source: Any, sheet: Sheet) -> Iterator[Chunk]:
    merges = [cells.Merge(top + 1, bottom, left, right - left) for top, bottom, left, right in source.merged_cells]
    return cells.filled_down(blocks(_rows(book, source, sheet)), merges)


def _rows(book: Any, source: Any, sheet: Sheet) -> Iterator[Row]:
    codes = {number: each.format_str or "" for number, each in book.format_map.items() if number > 58}
    formats = [codes.get(style.format_key) or BUILT_IN.get(style.format_key, "") for style in book.xf_list]
    for index in range(source.nrows):
        values: list[str] = []
        for column, cell in enumerate(source.row(index)):
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                code = formats[cell.xf_index] if 0 <= cell.xf_index < len(formats) else ""
                text = cells.number_text(float(cell.value), code, bool(book.datemode))
            elif cell.ctype == xlrd.XL_CELL_BOOLEAN:
                text = "TRUE" if cell.value else "FALSE"
            elif cell.ctype == xlrd.XL_CELL_ERROR:
                text = xlrd.error_text_from_code.get(cell.value, "#N/A")
            else:
                text = cell.value
            cells.place(values, column, text, index + 1)
        sheet.progress = index / source.nrows
        if values:
            yield index + 1, values, []
