import zipfile

import docx
import openpyxl
import xlsxwriter
from openpyxl.comments import Comment

from formats.excel.test_protection import protected_xlsx
from formats.excel.workbooks import repacked
from full_records import FULL
from helpers import rows_of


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


def _with_cell(folder, code, write):
    header, row = rows_of("zhejiang/item2", [FULL["zhejiang/item2"]])
    with xlsxwriter.Workbook(folder / "in.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, header)
        sheet.write_row(1, 0, row)
        write(book, sheet, header.index(code))


def struck(folder, monkeypatch, strike):
    _with_cell(
        folder, "FZ", lambda book, sheet, at: sheet.write(1, at, "复印件", book.add_format({"font_strikeout": strike}))
    )


def formula(folder, monkeypatch, result):
    _with_cell(folder, "WJYS", lambda _, sheet, at: sheet.write_formula(1, at, "=Z9", None, result))
    with zipfile.ZipFile(folder / "in.xlsx") as book:
        parts = {name: book.read(name) for name in book.namelist()}
    # As a spreadsheet saves it, once it has worked the formulas out.
    parts["xl/workbook.xml"] = parts["xl/workbook.xml"].replace(b' fullCalcOnLoad="1"', b"")
    with zipfile.ZipFile(folder / "in.xlsx", "w") as book:
        for name, content in parts.items():
            book.writestr(name, content)


def word_table(folder, monkeypatch, numbered):
    rows = rows_of("zhejiang/item2", [FULL["zhejiang/item2"]])
    document = docx.Document()
    table = document.add_table(2, len(rows[0]))
    for own, row in zip(table.rows, rows, strict=True):
        for each, text in zip(own.cells, row, strict=True):
            each.text = text
    if numbered:
        paragraph = table.cell(1, rows[0].index("FZ")).paragraphs[0]
        paragraph.text = ""
        paragraph.paragraph_format.element.get_or_add_pPr().get_or_add_numPr().get_or_add_numId().val = 1
    document.save(folder / "in.docx")


def struck_review(folder, monkeypatch, strike):
    with xlsxwriter.Workbook(folder / "list.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, ["档号", "审核结果"])
        sheet.write(1, 0, "J017-WS·1998-C-0034")
        sheet.write(1, 1, "开放", book.add_format({"font_strikeout": strike}))
