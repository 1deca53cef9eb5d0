"""Writes XLSX and XLS workbooks, in which every cell is text."""

import datetime
from collections.abc import Sequence
from pathlib import Path
from typing import Any, NamedTuple

from mulu.errors import refusal
from mulu.findings import Remark
from mulu.formats.layout import Cells, Layout, OutColumn, Writer

CELL_LIMIT = 32_767
LAST_ROW = 1_048_576
TEXT = {"num_format": "@"}
HEADER = {"num_format": "@", "bold": True, "bg_color": "#E7E6E6", "bottom": 1}
# A fixed date, so that the same data gives the same bytes.
_CREATED = datetime.datetime(1980, 1, 1)


def display_width(column: OutColumn) -> int:
    return max(len(column.name) + 3, 8, min(column.width + 2, 50))


def new_workbook(path: Path, **options: object) -> Any:
    """For a template, whose checks of entries are the library's work."""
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


def _check_room(writer: Writer, more: int) -> None:
    if writer.row_limit and writer.count + more > writer.row_limit:
        raise refusal("too-many-rows", limit=writer.row_limit, kind=writer.path.suffix[1:].upper())


def first_too_long(row: Sequence[str]) -> int | None:
    """The column of a text that no cell can hold."""
    return next((at for at, text in enumerate(row) if 2 * len(text) > CELL_LIMIT and _units(text) > CELL_LIMIT), None)


def _units(text: str) -> int:
    """Excel counts a rare character, such as 𠮷, as two."""
    return len(text.encode("utf-16-le", "surrogatepass")) // 2


class _TooLong(NamedTuple):
    """In place of a record. It stops the run only if that record is to be written."""

    column: int


class XlsxWriter(Writer):
    row_limit = LAST_ROW - 1

    def __init__(self, path: Path, layout: Layout) -> None:
        from mulu.formats.excel import markup
        from mulu.formats.excel.workbook import Workbook

        super().__init__(path, layout)
        self._book = Workbook(path.parent)
        self._sheet = self._book.add_sheet(layout.root[:31], list(map(display_width, layout.columns)))
        names = (markup.cell(index, column.name, markup.Style.HEADER) for index, column in enumerate(layout.columns))
        self._sheet.add([markup.row(names)])

    @staticmethod
    def encode(layout: Layout, columns: Cells) -> list[Any]:
        from mulu.formats.excel import markup

        records: list[Any] = list(map(markup.row, markup.text_rows(columns)))
        for index, record in enumerate(records):
            if (
                2 * len(record) > CELL_LIMIT
                and (column := first_too_long([each[index] for each in columns])) is not None
            ):
                records[index] = _TooLong(column)
        return records

    def write(self, records: list[Any]) -> None:
        _check_room(self, len(records))
        for line, record in enumerate(records, self.count + 2):
            if isinstance(record, _TooLong):
                raise refusal("cell-not-written", row=line, column=record.column + 1)
        self._sheet.add(records)
        self.count += len(records)

    def finish(self) -> list[Remark]:
        self._book.save(self.path)
        self.close()
        return []

    def close(self) -> None:
        self._book.close()


class XlsWriter(Writer):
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

    def write(self, records: list[Any]) -> None:
        _check_room(self, len(records))
        for record in records:
            self.count += 1
            if (column := first_too_long(record)) is not None:
                raise refusal("cell-not-written", row=self.count + 1, column=column + 1)
            for column, text in enumerate(record):
                if text:
                    self._sheet.row(self.count).set_cell_text(column, text, self._text)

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
