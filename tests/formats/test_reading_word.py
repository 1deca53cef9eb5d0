import docx
import pytest

import mulu
from formats.excel.workbooks import Reading
from helpers import rules

HEADER = ["序号", "档号", "题名", "责任者", "成文日期", "页数", "开放状态"]


def item(number, mark="开放"):
    return [str(number), f"J042-WS·2021-Y-BGS-000{number}", f"第{number}号通知", "示例县林业局", "20210301", "4", mark]


def add_table(document, *rows):
    table = document.add_table(len(rows), len(rows[0]))
    for row, texts in zip(table.rows, rows, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    return table


def converted(document, folder):
    document.save(folder / "a.docx")
    return mulu.read(folder / "a.docx", to="shaanxi", lang="en")


def test_a_list_goes_on_through_the_tables_of_several_pages(tmp_path):
    document = docx.Document()
    document.add_paragraph("归档文件目录")
    add_table(document, ["立档单位", "示例县林业局"])
    first = add_table(document, HEADER, item(1), [*item(2)[:3], "", *item(2)[4:]])
    first.cell(1, 3).merge(first.cell(2, 3))
    document.add_paragraph("接下页")
    add_table(document, HEADER, item(3))
    add_table(document, item(4, "控制"))
    document.add_paragraph("二〇二二年三月整理")
    catalogue = converted(document, tmp_path)
    assert [(each["TM"], each["ZRZ"], each["KZBS"]) for each in catalogue] == [
        ("第1号通知", "示例县林业局", "开放"),
        ("第2号通知", "示例县林业局", "开放"),
        ("第3号通知", "示例县林业局", "开放"),
        ("第4号通知", "示例县林业局", "控制"),
    ]
    assert catalogue.report.valid
    assert [each.value for each in catalogue.findings if each.rule == "row.skipped"] == ["接下页", "二〇二二年三月整理"]


@pytest.mark.parametrize("place", ["page header", "above", "below"])
def test_a_mark_outside_the_table_closes_its_records(place, tmp_path):
    document = docx.Document()
    above = document.add_paragraph()
    add_table(document, HEADER, item(1), item(2))
    paragraphs = {"page header": document.sections[0].header.paragraphs[0], "above": above}
    paragraphs.get(place, document.add_paragraph()).text = "机密"
    assert [each["KZBS"] for each in converted(document, tmp_path)] == ["控制", "控制"]


def test_records_in_a_table_of_another_shape_are_not_passed_over(tmp_path):
    document = docx.Document()
    add_table(document, HEADER, item(1), item(2))
    add_table(document, item(3)[1:], item(4)[1:])
    assert "sheet.unread" in rules(converted(document, tmp_path), "error")


def test_borders_out_of_line_move_no_cell_and_a_tracked_deletion_is_struck(tmp_path):
    document = docx.Document()
    table = document.add_table(2, 4)
    table.cell(0, 0).merge(table.cell(0, 1))
    table.cell(1, 1).merge(table.cell(1, 2))
    for row, texts in zip(table.rows, ("甲乙丙", "丁戊己"), strict=True):
        for cell, text in zip(row._tr.tc_lst, texts, strict=True):
            cell.p_lst[0].add_r().text = text
    namespace = docx.oxml.ns.nsdecls("w")
    cell.p_lst[0].append(docx.oxml.parse_xml(f"<w:del {namespace}><w:r><w:delText>旧</w:delText></w:r></w:del>"))
    document.save(tmp_path / "a.docx")
    reading = Reading(tmp_path / "a.docx")
    assert (reading.rows, reading.faults) == ([list("甲乙丙"), list("丁戊己")], [(2, 2, "cell.struck", "旧")])


def test_a_document_without_a_table_is_refused(tmp_path):
    with pytest.raises(mulu.MuluError, match="no table"):
        converted(docx.Document(), tmp_path)
