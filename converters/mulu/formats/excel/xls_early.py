"""Reads the sheets of Excel 2 to 4, which FoxPro and many small generators still write."""

import io
from collections.abc import Callable
from functools import partial
from typing import Any

import xlrd

from mulu.formats.excel.cells import Contents
from mulu.formats.excel.compound import no_workbook
from mulu.formats.excel.shown import number_shown, text_shown
from mulu.formats.excel.struck import without_struck
from mulu.formats.excel.xls_sheet import logical
from mulu.formats.text.encodings import ERRORS


def early_contents(stream: bytes, encoding: str) -> list[tuple[str, Callable[[], Contents]]]:
    try:
        # As Latin-1, so that a broken character is one cell's fault and not the file's.
        book = xlrd.open_workbook(
            file_contents=stream or b"\0",
            formatting_info=True,
            ragged_rows=True,
            logfile=io.StringIO(),
            encoding_override="latin-1",
        )
    except Exception as error:  # xlrd meets damage with whatever exception comes first
        raise no_workbook() from error
    return [(_decoded(sheet.name, encoding), partial(_contents, book, sheet, encoding)) for sheet in book.sheets()]


def _decoded(text: str, encoding: str) -> str:
    return text.encode("latin-1", "replace").decode(encoding, ERRORS)


def _contents(book: Any, sheet: Any, encoding: str) -> Contents:
    codes = {number: _decoded(each.format_str or "", encoding) for number, each in book.format_map.items()}
    formats = {index: codes.get(style.format_key, "") for index, style in enumerate(book.xf_list)}
    fonts = {index for index, font in enumerate(book.font_list) if font.struck_out}
    struck = {index for index, style in enumerate(book.xf_list) if style.font_index in fonts}
    contents = Contents()
    for index in range(sheet.nrows):
        for column, cell in enumerate(sheet.row(index)):
            code = formats.get(cell.xf_index, "")
            if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
                shown = number_shown(float(cell.value), code, bool(book.datemode))
            elif cell.ctype in (xlrd.XL_CELL_BOOLEAN, xlrd.XL_CELL_ERROR):
                shown = logical(cell.value, is_error=cell.ctype == xlrd.XL_CELL_ERROR)
            else:
                shown = text_shown(_decoded(cell.value, encoding), code)
            contents.put(index + 1, column, without_struck(shown, cell.xf_index in struck))
    return contents
