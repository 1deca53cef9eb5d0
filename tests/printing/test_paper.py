"""All data here is made up."""

import shutil
import subprocess

import pytest
from lxml import html

import mulu
from full_records import full
from helpers import run, write, write_rows
from mulu import limits


def printed(folder, *rows, **options):
    mulu.print_catalogue(write_rows(folder / "in.csv", rows), folder / "out.html", **options)
    return html.fromstring((folder / "out.html").read_text("utf-8"))


def texts(element, path):
    return [each.text_content() for each in element.xpath(path)]


def body(table):
    return [texts(row, "td") for row in table.xpath("tbody/tr")]


def test_items_filed_singly_have_a_cover_for_each_year_and_period(tmp_path):
    page = printed(
        tmp_path,
        ["档号", "题名", "文号", "责任者", "日期", "密级", "页数", "备注"],
        ["J017-2020-Y-BGS-1", "丁", "", "", "", "", "", ""],
        ["J017-2019-D30-BGS-1", "丙", "", "", "", "机密★10年", "", ""],
        ["J017-2019-Y-BGS-10", "乙<script>", "", "", "", "内部", "", ""],
        ["J017-WS·2019-Y-BGS-0009", "甲", "示水〔2019〕4号", "示例县水利局", "2019-4-18", "", "012", "虚构"],
    )
    first = page.xpath("//table")[0]
    assert texts(first, "thead//th") == "序号 档号 文号 责任者 题名 日期 密级 页数 备注".split()
    assert body(first) == [
        ["1", "J017-WS·2019-Y-BGS-0009", "示水〔2019〕4号", "示例县水利局", "甲", "20190418", "", "12", "虚构"],
        ["2", "J017-2019-Y-BGS-10", "", "", "乙<script>", "", "内部", "", ""],
    ]
    covers = page.xpath("//section")
    assert [texts(each, ".//dd")[2:4] for each in covers] == [["2019", "永久"], ["2019", "30年"], ["2020", "永久"]]
    assert [each.xpath("p[@class='secret']/text()") for each in covers] == [[], ["机密"], []]


@pytest.mark.parametrize(
    "codes",
    [
        ["J017-2-10-1", "J017-2-9-23", "J017-2-9-1"],
        ["J017-2-10", "J017-2-9", "J017-2-9"],
        ["甲-1986-2-10-1", "甲-1986-2-9-23", "甲-1986-2-9-1"],
        ["甲-1986-2-10", "甲-1986-2-9", "甲-1986-2-9"],
    ],
)
def test_each_volume_has_its_own_list(tmp_path, codes):
    rows = zip(codes, "丙乙甲", ("1", "23-33", "1"), ("", "秘密", ""), strict=True)
    page = printed(tmp_path, ["档号", "文件题名", "页号", "密级"], *rows, table="common/item1")
    tables = page.xpath("//table")
    assert texts(tables[0], "thead//th") == "顺序号 文号 责任者 题名 日期 页号 备注".split()
    assert [[(row[0], row[3], *row[5:]) for row in body(each)] for each in tables] == [
        [("1", "甲", "1", ""), ("2", "乙", "23-33", "密级：秘密")],
        [("1", "丙", "1", "")],
    ]
    assert page.xpath("//p[@class='secret']/text()") == ["秘密"]


@pytest.mark.parametrize(("header", "value", "word"), [("密级", "看不清", "涉密"), ("备注", "绝密", "绝密")])
def test_a_level_that_is_unreadable_or_out_of_place_is_on_the_cover(tmp_path, header, value, word):
    page = printed(tmp_path, ["档号", "案卷题名", header], ["J017-2-1", "甲", value])
    assert (texts(page, "//h1"), page.xpath("//p[@class='secret']/text()")) == (["案卷目录"], [word])


def test_what_cannot_be_printed_whole_is_not_printed(tmp_path, monkeypatch):
    output, table = tmp_path / "out.html", "zhejiang/item2"
    photos = write(tmp_path / "photos.csv", "shaanxi/photo", [full("shaanxi/photo")])
    assert "no paper form" in run("print", photos, "-o", output).stderr
    cut = write(tmp_path / "cut.dbf", table, [full(table)] * 3)
    cut.write_bytes(cut.read_bytes()[:-100])
    assert run("print", cut, "-o", output).exit_code == 1
    monkeypatch.setattr(limits, "PRINTED_RECORDS", 1)
    assert "at most 1" in run("print", cut, "-o", output).stderr
    assert not output.exists()


@pytest.mark.skipif(not (shutil.which("chromium") and shutil.which("pdftotext")), reason="needs Chromium and Poppler")
def test_on_paper_the_headers_repeat_and_each_booklet_numbers_its_pages(tmp_path):
    codes = [f"J017-{year}-Y-BGS-{number}" for year, count in ((2019, 20), (2020, 1)) for number in range(1, count + 1)]
    printed(tmp_path, ["档号", "题名"], *([code, "甲"] for code in codes))
    flags = "--headless --no-sandbox --disable-background-networking --no-pdf-header-footer --print-to-pdf=out.pdf"
    command = ["chromium", *flags.split(), f"--user-data-dir={tmp_path / 'profile'}", "out.html"]
    subprocess.run(command, cwd=tmp_path, check=True, capture_output=True, timeout=120)
    text = subprocess.run(["pdftotext", "-layout", "out.pdf", "-"], cwd=tmp_path, capture_output=True).stdout.decode()
    pages = ["".join(each.split()) for each in text.split("\f")[:-1]]
    assert ["责任者" in each for each in pages] == [False, True, True, False, True]
    assert [pages[at][-3:] for at in (1, 2, 4)] == ["第1页", "第2页", "第1页"]
