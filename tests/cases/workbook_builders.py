import openpyxl
from openpyxl.comments import Comment

from formats.excel.test_protection import protected_xlsx
from formats.excel.workbooks import repacked


def cell(folder, monkeypatch, code, value=None, number_format=None, comment=None, across=1):
    """Changes one field's cell in the first record of in.xlsx."""
    book = openpyxl.load_workbook(folder / "in.xlsx")
    column = [each.value for each in book.active[1]].index(code) + 1
    target = book.active.cell(2, column, value)
    target.number_format = number_format or "General"
    target.comment = comment and Comment(comment, "赵某")
    if across > 1:
        book.active.merge_cells(start_row=2, end_row=2, start_column=column, end_column=column + across - 1)
    book.save(folder / "in.xlsx")


def damaged_number(folder, monkeypatch):
    cell(folder, monkeypatch, "FZ", 12345)
    repacked(folder / "in.xlsx", lambda name, data: (name, data.replace(b"<v>12345<", b"<v>12x45<")))


def protected(folder, monkeypatch):
    protected_xlsx(folder / "in.xlsx")


def broken_comments(folder, monkeypatch):
    cell(folder, monkeypatch, "FZ", comment="待核")
    repacked(folder / "in.xlsx", lambda name, data: (name, data.replace(b"</commentList>", b"")))
