"""Text that is struck out is a fault beside the cell's live text, in every container that can show it."""

import docx
import pytest
import xlsxwriter
import xlwt

from formats.excel.workbooks import Reading, needs_libreoffice, saved_by_libreoffice

# Each cell is its runs, and a run that starts with ~ is struck out.
CELLS = [
    [["甲"], ["~8", "4"], ["~开放"]],
    [["~乙"], ["~丙"], ["~丁"]],
    [["𠮷", "~旧", "新"], ["戊"], ["己"]],
]
LIVE = [["甲", "4"], [], ["𠮷新", "戊", "己"]]
STRUCK = [(1, 1, "8"), (1, 2, "开放"), (2, 0, "乙"), (2, 1, "丙"), (2, 2, "丁"), (3, 0, "旧")]


def each_cell():
    for row, cells in enumerate(CELLS):
        for column, runs in enumerate(cells):
            yield row, column, [(run.lstrip("~"), run[0] == "~") for run in runs]


def xlsx(folder, **options):
    with xlsxwriter.Workbook(path := folder / "a.xlsx", options) as book:
        sheet = book.add_worksheet()
        fonts = {True: book.add_format({"font_strikeout": True}), False: book.add_format({"bold": True})}
        for row, column, runs in each_cell():
            if len(runs) == 1:
                sheet.write(row, column, runs[0][0], fonts[runs[0][1]])
            else:
                # The first run has the cell's own font, as Excel writes it.
                rest = [part for text, struck in runs[1:] for part in (fonts[struck], text)]
                sheet.write_rich_string(row, column, runs[0][0], *rest, fonts[runs[0][1]])
    return path


def xlsx_inline(folder):
    return xlsx(folder, constant_memory=True)


def xls(folder):
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for row, column, runs in each_cell():
        if len(runs) == 1:
            sheet.write(row, column, runs[0][0], xlwt.easyxf(f"font: struck_out {int(runs[0][1])}"))
        else:
            sheet.write_rich_text(row, column, [(text, xlwt.easyfont(f"struck_out {int(on)}")) for text, on in runs])
    book.save(path := folder / "a.xls")
    return path


def word(folder):
    document = docx.Document()
    table = document.add_table(3, 3)
    for row, column, runs in each_cell():
        for text, struck in runs:
            table.cell(row, column).paragraphs[0].add_run(text).font.strike = struck
    document.save(path := folder / "a.docx")
    return path


def html(folder):
    (path := folder / "a.xls").write_text(
        "<html><style>td {color: red} .xl65, .gone {text-decoration: underline line-through}</style><table>"
        '<tr><td>甲</td><td><s>8</s>4</td><td class="xl65">开放</td></tr>'
        '<tr style="TEXT-DECORATION:line-through"><td>乙</td><td><b>丙</b></td><td>丁</td></tr>'
        "<tr><td>𠮷<del><i>旧</i></del>新</td><td>戊</td><td>己</td></tr></table></html>",
        "utf-8",
    )
    return path


def xml_spreadsheet(folder):
    def cell(data, style=""):
        return f'<Cell{style}><ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40">{data}</ss:Data></Cell>'

    struck, namespace = ' ss:StyleID="s"', "urn:schemas-microsoft-com:office:spreadsheet"
    (path := folder / "a.xml").write_text(
        f'<Workbook xmlns="{namespace}" xmlns:ss="{namespace}">'
        '<Styles><Style ss:ID="s"><Font ss:StrikeThrough="1"/></Style></Styles><Worksheet ss:Name="a"><Table>'
        f"<Row>{cell('甲')}{cell('<S>8</S><Font>4</Font>', struck)}{cell('开放', struck)}</Row>"
        f"<Row{struck}>{cell('乙')}{cell('丙')}{cell('丁')}</Row>"
        f"<Row>{cell('𠮷<B><S>旧</S></B>新')}{cell('戊')}{cell('己')}</Row></Table></Worksheet></Workbook>",
        "utf-8",
    )
    return path


def assert_is_parted(path):
    reading = Reading(path)
    assert reading.rows == LIVE
    assert reading.faults == [(line, column, "cell.struck", text) for line, column, text in STRUCK]


@pytest.mark.parametrize("make", [xlsx, xlsx_inline, xls, word, html, xml_spreadsheet])
def test_struck_text_is_no_part_of_the_value(make, tmp_path):
    assert_is_parted(make(tmp_path))


@needs_libreoffice
@pytest.mark.parametrize("kind", ["ods", "xls"])
def test_struck_text_as_libreoffice_saves_it(kind, tmp_path):
    assert_is_parted(saved_by_libreoffice(xlsx(tmp_path), kind))
