"""Web pages as archive systems and spreadsheets export them."""

import html
from email.message import EmailMessage

import pytest

import mulu
from full_records import numbered
from helpers import rows_of
from mulu import limits

ZJ = "zhejiang/item2"
RECORDS = numbered(3)
HEADER, *BODY = ROWS = rows_of(ZJ, RECORDS)
NOTE = HEADER.index("FZ")


def rows(some, cell="<td>{}</td>", row="<tr>{}</tr>"):
    return "\n".join(row.format("".join(cell.format(html.escape(text)) for text in each)) for each in some)


def table(some, **markup):
    return f"<table>{rows(some, **markup)}</table>"


def saved(folder, text, name="a.xls", encoding="utf-8"):
    (folder / name).parent.mkdir(exist_ok=True)
    (folder / name).write_text(text, encoding)
    return folder / name


def with_note(folder, cell, row="<tr>"):
    """The catalogue of one record, with this markup in place of its note's cell."""
    cells = [cell if at == NOTE else f"<td>{text}</td>" for at, text in enumerate(BODY[0])]
    return mulu.read(saved(folder, f"<table>{rows([HEADER])}{row}{''.join(cells)}</tr></table>"))


def values_of(catalogue, rule):
    return [each.value for each in catalogue.findings if each.rule == rule]


def refusal(path):
    with pytest.raises(mulu.MuluError) as caught:
        mulu.read(path, lang="en")
    return str(caught.value)


PAGES = {
    "title first": f"<title>目录</title>{table(ROWS)}",
    "script first": f"<script>document.write('<table><tr><td>')</script>{table(ROWS)}",
    "text first": f"归档文件目录<br>{table(ROWS)}",
    "blank lines first": "\r\n" * 5000 + table(ROWS),
    "font first": f"<font size=3><b>目录</b></font>{table(ROWS)}",
    "xhtml": f'<?xml version="1.0"?><html xmlns="http://www.w3.org/1999/xhtml"><body>{table(ROWS)}</body></html>',
    "capitals": table(ROWS, cell="<TD NOWRAP class=xl24>{}</TD>", row="<TR>{}</TR>"),
    "rows that are only closed": table(ROWS, row="{}</tr>"),
    "rows without a table": rows(ROWS),
    "text kept by formulas": table(ROWS, cell='<td>="{}"</td>'),
    "open cells": table(ROWS, cell="<td>{}", row="<tr>{}"),
    "open markup in open cells": table(ROWS, cell="<td><div><strong><nobr>{}", row="<tr>{}"),
    "open table in a whole page": f"<html><body><table>{rows(ROWS)}</body></html>",
    "header without a row": f"<table><thead>{rows([HEADER], '<th>{}</th>', '{}')}</thead>{rows(BODY)}</table>",
    "rows in forms": table(ROWS, row="<form><tr>{}</tr></form>"),
    "a table in each cell": table(ROWS, cell="<td><table><tr><td>{}</td></tr></table></td>"),
    "laid out in a table": f"<table><tr><td>菜单</td><td>{table(ROWS)}</td></tr></table>",
    "header apart": table([HEADER]) + table(BODY),
    "header apart, with a gutter": table([[*HEADER, ""]]) + table(BODY),
    "header apart, laid out": f"<table><tr><td>{table([HEADER])}<tr><td>{table(BODY)}</table>",
    "rows after the end": table(ROWS[:2]) + rows(ROWS[2:]),
    "a table a page": table(ROWS[:2]) + "".join(f"<p>下页</p>{table([each])}" for each in BODY[1:]),
    "pages in a row": f"<html><body>{table(ROWS[:2])}</body></html><html><body>{table(ROWS[2:])}</body></html>",
    "office markup": table(ROWS, cell="<td x:str><![if !vml]><!--[if mso]>x<![endif]--><![endif]>{}<o:p></o:p></td>"),
    "grid attributes": table(ROWS, cell='<td data-field="题名" title="{0}">{0}</td>', row='<tr data-index="1">{}</tr>'),
}


@pytest.mark.parametrize("shape", PAGES)
def test_a_page_of_any_shape_gives_every_record(shape, tmp_path):
    catalogue = mulu.read(saved(tmp_path, PAGES[shape]))
    assert catalogue.records == RECORDS
    assert [each.rule for each in catalogue.findings if each.severity != "note"] == []


def test_open_tags_do_not_pile_up_in_a_long_table(tmp_path):
    page = table(rows_of(ZJ, numbered(400)), cell="<td><div><font>{}", row="<tr>{}")
    assert mulu.read(saved(tmp_path, page)).records == numbered(400)


@pytest.mark.parametrize(
    "text",
    ["关于<ISO9001>的函", "<GB/T 1.1>", "x<y且y>z", "a<b c", "<试点>", "<!注意>", "<!--未完", "<title>", "<script>"],
)
def test_text_that_was_never_escaped_is_kept(text, tmp_path):
    assert with_note(tmp_path, f"<td>{text}</td>")[0] == RECORDS[0] | {"FZ": text}


@pytest.mark.parametrize(
    ("markup", "text"),
    [
        ('<input value="甲">', "甲"),
        ("<textarea>甲</textarea>", "甲"),
        ("<select><option>甲<option selected>乙</select>", "乙"),
        ("<input type=radio>甲 <input type=radio checked>乙", "乙"),
        ("<label><input type=checkbox checked> 甲</label>", "甲"),
        ("<![CDATA[甲<b>]]>", "甲<b>"),
        ("<table><tr><td>甲<td>乙<tr><td>丙</table>", "甲 乙\n丙"),
        ('<a href="1.pdf" title="甲">甲</a>', "甲"),
    ],
)
def test_a_control_with_one_reading_is_the_text(markup, text, tmp_path):
    catalogue = with_note(tmp_path, f"<td>{markup}</td>")
    assert catalogue[0]["FZ"] == text
    assert values_of(catalogue, "cell.unread") == []


@pytest.mark.parametrize(
    ("cell", "unread"),
    [
        ("<td><input type=checkbox checked></td>", "<checkbox checked>"),
        ("<td><input type=checkbox>开放</td>", "<checkbox>开放"),
        ("<td>开放<input type=radio>控制<input type=radio checked></td>", "开放<radio>控制 <radio checked>"),
        ("<td><select><option>开放<option>控制</select></td>", "<select>开放 控制"),
        ('<td><input type=hidden value="控制"></td>', "控制"),
        ('<td><img src="a.gif" alt="绝密"></td>', "绝密"),
        ('<td><img src="a.gif"></td>', '<img src="a.gif">'),
        ('<td title="绝密"></td>', "绝密"),
        ('<td data-value="1"></td>', 'data-value="1"'),
        ('<td><i class="fa fa-key"></i></td>', 'class="fa fa-key"'),
    ],
)
def test_what_is_not_text_is_reported_on_its_cell(cell, unread, tmp_path):
    catalogue = with_note(tmp_path, cell)
    assert catalogue[0]["FZ"] == ""
    assert {each.field: each.value for each in catalogue.findings if each.rule == "cell.unread"} == {"FZ": unread}


@pytest.mark.parametrize(("attribute", "unread"), [('data-x="绝密"', "绝密"), ('class="secret"', 'class="secret"')])
def test_an_attribute_of_a_row_is_reported(attribute, unread, tmp_path):
    assert values_of(with_note(tmp_path, "<td></td>", f"<tr {attribute}>"), "cell.unread") == [unread]


def test_text_between_cells_is_reported(tmp_path):
    assert values_of(with_note(tmp_path, "<td></td>控制"), "cell.stray") == ["控制"]


@pytest.mark.parametrize(("cells", "rule"), [("", "row.short"), ("<td></td><td></td>", "row.long")])
def test_a_row_with_too_few_or_too_many_cells_is_reported(cells, rule, tmp_path):
    assert [each.record for each in with_note(tmp_path, cells).findings if each.rule == rule] == [1]


def test_a_merge_over_the_level_is_reported_on_each_row(tmp_path):
    before = HEADER.index("MJ") - 1
    first = rows([BODY[0][:before]], row='<tr>{}<td colspan="2" rowspan="2">9</td></tr>')
    second = rows([BODY[1][:before] + BODY[1][before + 2 :]])
    catalogue = mulu.read(saved(tmp_path, f"<table>{rows([HEADER])}{first}{second}</table>"))
    assert [each.record for each in catalogue.findings if each.rule == "cell.merged"] == [1, 2]
    assert catalogue[1] == RECORDS[1] | {"WJYS": "9", "MJ": ""}


def test_tables_that_each_have_a_header_are_sheets(tmp_path):
    path = saved(tmp_path, table(ROWS[:3]) + table([HEADER, BODY[2]]))
    assert [file.records for file in mulu.validate(path).files] == [2, 1]
    assert mulu.read(path, sheet="2").records == RECORDS[2:]


def test_a_page_that_is_cut_short_is_refused(tmp_path):
    assert "cut short" in refusal(saved(tmp_path, f"<html><table>{rows(ROWS)}"))


def test_rows_that_an_open_quote_hides_are_not_left_out(tmp_path):
    assert "hides the rows" in refusal(saved(tmp_path, table(ROWS).replace("<td>注", '<td class="a>注', 1)))


def test_a_header_alone_takes_the_table_below_though_that_is_wider(tmp_path):
    assert mulu.read(saved(tmp_path, table([HEADER]) + table([[*row, ""] for row in BODY]))).records == RECORDS


def frameset(link):
    sheet = f'<x:Name>目录</x:Name> <x:WorksheetSource HRef="{link}"/>'
    frames = f'<frame src="{link}"><frame src="a.files/tabstrip.htm">'
    return f"<html><head><!--[if gte mso 9]><xml>{sheet}</xml><![endif]--></head><frameset>{frames}</frameset></html>"


def test_a_frameset_is_read_from_the_pages_beside_it(tmp_path):
    saved(tmp_path, table(ROWS), "甲.files/sheet001.htm", "gb18030")
    path = saved(tmp_path, frameset("%E7%94%B2.files/sheet001.htm"))
    assert mulu.read(path, sheet="目录").records == RECORDS


@pytest.mark.parametrize("link", ["a.files/sheet001.htm", "../outside.htm", "b.csv", "file:///outside.htm"])
def test_a_frame_that_is_missing_or_elsewhere_is_refused(link, tmp_path):
    saved(tmp_path, table(ROWS), "outside.htm")
    saved(tmp_path, table(ROWS), "in/b.csv")
    assert "only frames others" in refusal(saved(tmp_path, frameset(link), "in/a.xls"))


def archived(pages, transfer="quoted-printable", charset="gb18030"):
    message = EmailMessage()
    message["MIME-Version"] = "1.0"
    message.make_related()
    for location, text in pages.items():
        headers = [f"Content-Location: file:///C:/1/{location}"]
        message.add_related(text, "html", charset=charset, cte=transfer, headers=headers)
    return message.as_bytes()


@pytest.mark.parametrize("transfer", ["quoted-printable", "base64", "8bit"])
def test_mhtml_as_excel_saves_it(transfer, tmp_path):
    pages = {
        "a.htm": frameset("a.files/sheet001.htm"),
        "a.files/sheet001.htm": table(ROWS),
        "a.files/tabstrip.htm": table([["目录"]]),
    }
    (tmp_path / "a.xls").write_bytes(archived(pages, transfer))
    assert mulu.read(tmp_path / "a.xls").records == RECORDS
    assert mulu.validate(tmp_path / "a.xls").files[0].sheet == "目录"


def test_mhtml_that_is_cut_between_its_pages_is_refused(tmp_path):
    data = archived({"a.htm": table(ROWS), "b.htm": table(ROWS)})
    (tmp_path / "a.mht").write_bytes(data[: data.rindex(b"Content-Type")])
    assert "cut short" in refusal(tmp_path / "a.mht")


@pytest.mark.parametrize("wrap", [str.encode, lambda page: archived({"a.htm": page})], ids=["html", "mhtml"])
@pytest.mark.parametrize(
    ("page", "cause"),
    [
        (table([["a"] * 1100]), "1024 columns"),
        ("<table><tr><td>" + "<div>" * 3000 + "a</td></tr></table>", "256 levels"),
        (table([HEADER, ["a" * 1_000_001]]), "1000000 characters"),
        (table([HEADER, ["a" * 2**21]]), "limit of 2 MB"),
    ],
    ids=["wide", "deep", "long cell", "large"],
)
def test_the_limits_hold(page, cause, wrap, tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "IN_MEMORY_BYTES", 2**21)
    (tmp_path / "a.xls").write_bytes(wrap(page))
    assert cause in refusal(tmp_path / "a.xls")


@pytest.mark.parametrize("page", ["<html></html>", "<html><!-- a --></html>", "<title>目录</title><p>无"])
def test_a_page_without_a_table_is_refused(page, tmp_path):
    assert "without a table" in refusal(saved(tmp_path, page))


@pytest.mark.parametrize(
    ("markup", "text"),
    [("见<B>类和<time>项", "见<B>类和<time>项"), ("<b>甲", "甲"), ("甲<b>乙</b>", "甲乙"), ("甲<br>乙", "甲\n乙")],
)
def test_a_tag_inside_a_word_is_text_if_the_page_never_closes_it(markup, text, tmp_path):
    assert with_note(tmp_path, f"<td>{markup}</td>").records[0]["FZ"] == text


def test_what_a_script_writes_into_a_cell_is_reported(tmp_path):
    catalogue = with_note(tmp_path, '<td><script type="text/javascript">document.write("控制")</script></td>')
    assert values_of(catalogue, "cell.unread") == ['document.write("控制")']
