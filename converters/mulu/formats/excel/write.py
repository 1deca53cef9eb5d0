"""Writes XLSX and XLS workbooks, in which every cell is text."""

import datetime
import tempfile
from contextlib import suppress
from pathlib import Path
from typing import Any

from mulu.errors import refusal
from mulu.findings import Remark
from mulu.formats.layout import Layout, OutColumn, Writer

CELL_LIMIT = 32_767
TEXT = {"num_format": "@"}
HEADER = {"num_format": "@", "bold": True, "bg_color": "#E7E6E6", "bottom": 1}
# A fixed date, so that the same data gives the same bytes.
_CREATED = datetime.datetime(1980, 1, 1)


def display_width(column: OutColumn) -> int:
    return max(len(column.name) + 3, 8, min(column.width + 2, 50))


def new_workbook(path: Path, **options: object) -> Any:
    import xlsxwriter

    workbook = xlsxwriter.Workbook(str(path), {"use_zip64": True, **options})
    workbook.set_properties({"created": _CREATED})
    return workbook


def new_text_sheet(workbook: Any, name: str) -> Any:
    """With its header frozen, and no warning about digits that are stored as text."""
    sheet = workbook.add_worksheet(name[:31])
    sheet.freeze_panes(1, 0)
    sheet.ignore_errors({"number_stored_as_text": "A1:XFD1048576"})
    return sheet


def save_workbook(workbook: Any) -> None:
    from xlsxwriter.exceptions import FileCreateError

    try:
        workbook.close()
    except FileCreateError as error:
        raise error.args[0] from None


def write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):
        # The library would take this for ready-made markup.
        status = sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:], style)
    else:
        status = sheet.write_string(row, column, text, style)
    if status:
        raise refusal("cell-not-written", row=row + 1, column=column + 1)


class _WorkbookWriter(Writer):
    def write(self, records: list[Any]) -> None:
        if self.row_limit and self.count + len(records) > self.row_limit:
            raise refusal("too-many-rows", limit=self.row_limit, kind=self.path.suffix[1:].upper())
        for record in records:
            self.count += 1
            for column, value in enumerate(record):
                if value:
                    self._put(self.count, column, value)

    def _put(self, row: int, column: int, text: str) -> None:
        raise NotImplementedError


class XlsxWriter(_WorkbookWriter):
    row_limit = 1_048_575

    def __init__(self, path: Path, layout: Layout) -> None:
        super().__init__(path, layout)
        self._spool = tempfile.TemporaryDirectory(dir=path.parent, ignore_cleanup_errors=True)
        self._book = new_workbook(path, constant_memory=True, tmpdir=self._spool.name)
        self._sheet = new_text_sheet(self._book, layout.root)
        self._text, header = self._book.add_format(TEXT), self._book.add_format(HEADER)
        for index, column in enumerate(layout.columns):
            self._sheet.set_column(index, index, display_width(column), self._text)
            write_text(self._sheet, 0, index, column.name, header)

    def _put(self, row: int, column: int, text: str) -> None:
        write_text(self._sheet, row, column, text, self._text)

    def finish(self) -> list[Remark]:
        save_workbook(self._book)
        self.close()
        return []

    def close(self) -> None:
        with suppress(OSError):
            self._sheet.row_data_fh.close()
        self._spool.cleanup()


class XlsWriter(_WorkbookWriter):
    row_limit = 65_535

    def __init__(self, path: Path, layout: Layout) -> None:
        import xlwt

        super().__init__(path, layout)
        self._book = xlwt.Workbook(encoding="utf-8")
        _keep_pairs_together(self._book._Workbook__sst)
        self._sheet = self._book.add_sheet(layout.root[:31])
        self._text = xlwt.easyxf(num_format_str="@")
        header = xlwt.easyxf("font: bold on", num_format_str="@")
        self._sheet.panes_frozen, self._sheet.horz_split_pos, self._sheet.remove_splits = True, 1, True
        for index, column in enumerate(layout.columns):
            self._sheet.col(index).width = 256 * display_width(column)
            self._sheet.col(index).set_style(self._text)
            self._sheet.row(0).set_cell_text(index, column.name, header)

    def _put(self, row: int, column: int, text: str) -> None:
        self._sheet.row(row).set_cell_text(column, text, self._text)

    def finish(self) -> list[Remark]:
        self._book.save(str(self.path))
        return []


def _keep_pairs_together(strings: Any) -> None:
    """xlwt may cut its string table inside a rare character's surrogate pair, which readers then cannot decode."""
    add = strings._add_to_sst

    def add_whole(text: str) -> None:
        size = len(text.encode("utf-16-le"))
        if size > 2 * len(text) and len(strings._current_piece) + size + 3 > 0x2020:
            strings._new_piece()
        add(text)

    strings._add_to_sst = add_whole
