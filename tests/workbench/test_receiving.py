import io
import json
import zipfile

import openpyxl
import pytest
from dbfread import DBF

import mulu
from helpers import ROOT, write
from mulu.workbench.receiving.reports import as_a_page_says_it
from submissions import FILED, VOLUMES, filed, volume
from workbench_client import multipart, own_workbook, tidy_rows

CLEAN = ROOT / "docs" / "examples" / "clean.csv"


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    disc = tmp_path_factory.mktemp("sent") / "disc"
    mulu.pack(CLEAN, disc)
    return {path.name: path.read_bytes() for path in disc.iterdir()}


@pytest.fixture(autouse=True)
def in_english(server):
    server.get("/receive?lang=en")


def verdict(answer):
    return answer.page.get_element_by_id("verdict").text


def zipped(files):
    content = io.BytesIO()
    with zipfile.ZipFile(content, "w") as archive:
        for name, each in files.items():
            archive.writestr(name, each)
    return content.getvalue()


@pytest.mark.parametrize("folder", ["", "光盘/", "received/"])
def test_a_folder_or_its_files_give_the_acceptance_report(server, package, folder):
    answer = server.upload("/receive", {folder + name: content for name, content in package.items()})
    assert verdict(answer) == "The checks found no errors"
    assert "manifest" in answer.text
    assert "mulu-workbench" not in answer.text
    saved = server.get(answer.page.get_element_by_id("save-report").get("href"))
    assert "manifest" in saved.text
    assert saved.page.xpath("//script | //aside") == []


def test_a_changed_file_in_a_zip_is_found(server, package):
    answer = server.upload("/receive", {"盘.zip": zipped(package | {"label.html": b"another"})})
    assert verdict(answer) == "The checks found errors"
    assert "verify.changed" in answer.text


def test_what_is_no_hand_over_is_told_and_not_kept_and_the_last_report_stays(server, package):
    earlier = server.upload("/receive", package).path
    answer = server.upload("/receive", {"说明.pdf": b"%PDF-1.7"})
    assert answer.path == "/receive"
    assert answer.notices
    assert [path for path in server.stored() if path.suffix == ".pdf"] == []
    assert earlier in answer.page.xpath("//table[@id='reports']//a/@href")
    assert verdict(server.get(earlier)) == "The checks found no errors"


def test_several_hand_overs_get_a_report_each(server, tmp_path):
    for sender in ("甲局", "乙局"):
        mulu.pack(CLEAN, tmp_path / sender, set={"sender": sender})
    (tmp_path / "乙局" / "label.html").write_text("another", "utf-8")
    sent = {f"收/{path.parent.name}/{path.name}": path.read_bytes() for path in tmp_path.glob("*/*")}
    links = server.upload("/receive", sent).page.xpath("//aside//a[contains(., '局')]/@href")
    assert sorted("verify.changed" in server.get(each).text for each in links) == [False, True]


def test_thousands_of_scans_are_checked_by_their_names(server, package):
    listing = [[f"盘/{name}", len(content)] for name, content in package.items()]
    listing += [[f"盘/扫描件/{number}/{number:04}.tif", 5000] for number in range(6000)]
    headers = server.cookie | {"Origin": server.origin}
    assert server.ask("POST", "/receive/wanted", json.dumps(listing), headers).json == list(range(len(package)))
    parts = [("files", f"盘/{name}", content) for name, content in package.items()]
    body, kind = multipart(*parts, ("listing", None, json.dumps(listing).encode()))
    answer = server.get(server.ask("POST", "/receive", body, headers | kind).headers["Location"])
    assert "files.stray" in answer.text


def use(server, tool, **inputs):
    """A text is a table of an earlier report, and a pair is a file's name and content."""
    parts = [(name, None, each.encode()) if isinstance(each, str) else (name, *each) for name, each in inputs.items()]
    body, kind = multipart(*parts)
    answer = server.ask("POST", f"/tools/{tool}", body, server.cookie | {"Origin": server.origin} | kind)
    return server.get(answer.headers["Location"])


def first_table(answer):
    return answer.path.split("/")[2] + "/0"


def test_from_a_delivery_through_the_holdings_to_a_public_list(server, tmp_path):
    rows = tidy_rows(4)
    options = {"to": "shandong", "code_pattern": "{QZH}-{ND}-{JH}"}
    mulu.convert(own_workbook(tmp_path / "a.xlsx", rows[:5]), tmp_path / "馆藏.dbf", **options)
    rows[2][2] = "关于春季植树的补充通知"
    mulu.convert(own_workbook(tmp_path / "b.xlsx", [*rows[:3], rows[5]]), tmp_path / "新.dbf", **options)
    holdings = ("馆藏.dbf", (tmp_path / "馆藏.dbf").read_bytes())
    received = server.upload("/receive", [tmp_path / "新.dbf"])

    checked = use(server, "holdings", delivery=received.path.split("/")[2], holdings=holdings)
    assert "J042-1998-Y-0001" in checked.text
    assert verdict(checked) == "The checks found errors"
    compared = use(server, "compare", old=holdings, new=first_table(received))
    assert verdict(compared) == "The catalogues differ"
    assert "补充通知" in compared.text
    updated = use(server, "update", holdings=holdings, delivery=first_table(received))
    decisions = ("审核.csv", "档号,审核结果\nJ042-1998-Y-0003,开放\nJ042-1998-Y-0002,控制\n".encode())
    reviewed = use(server, "review", holdings=first_table(updated), decisions=decisions)
    assert "--" not in reviewed.text.partition("Delete all data")[2]
    public = use(server, "publish", holdings=first_table(reviewed))
    (link,) = public.page.xpath("//a[contains(@class, 'save-table')]/@href")
    (tmp_path / "public.dbf").write_bytes(server.get(link).body)
    records = {record["DH"][-1]: record["TM"] for record in DBF(tmp_path / "public.dbf", encoding="gbk")}
    assert records == {"1": rows[2][2], "3": rows[4][2], "4": rows[5][2]}
    paper = use(server, "print", tables=first_table(public))
    assert verdict(paper) == "Ready to print"
    assert "归档文件目录" in paper.text


def test_both_tables_of_a_package_are_printed_and_the_other_tools_name_both(server, tmp_path):
    tables = [write(tmp_path / "i.dbf", FILED, [filed(1, 1)]), write(tmp_path / "v.dbf", VOLUMES, [volume(1)])]
    report = server.upload("/receive", tables).path.split("/")[2]
    assert "i.dbf · v.dbf" in server.get(f"/tools/publish?from={report}").notices[0]
    (chosen,) = server.get(f"/tools/print?from={report}").page.xpath("//option[@selected]/@value")
    assert use(server, "print", tables=chosen).texts("//h1") == ["案卷目录", "卷内目录"]


def test_a_cover_has_the_name_of_the_fonds_from_the_label(server, tmp_path):
    mulu.pack(CLEAN, tmp_path / "disc", set={"fonds-name": '示例县<水利>"局"'})
    paper = use(server, "print", tables=first_table(server.upload("/receive", list((tmp_path / "disc").iterdir()))))
    assert set(paper.texts("//dt[. = '全宗名称']/../dd")) == {'示例县<水利>"局"'}


def test_a_command_in_a_report_stays_as_it_is_to_be_typed():
    page = as_a_page_says_it("</head><p>Give --holdings, or run `mulu convert a.dbf --to shandong`</p>", "en")
    assert "Give “Check against the holdings”, or run `mulu convert a.dbf --to shandong`" in page


def test_a_tool_says_which_file_it_lacks(server):
    assert "The later catalogue" in use(server, "compare", old=("a.csv", CLEAN.read_bytes())).notices[0]


def test_every_table_has_a_blank_template(server):
    links = server.get("/templates").page.xpath("//ul[@class='downloads']//a/@href")
    assert links == [f"/templates/{table.name}" for table in sorted(mulu.tables(), key=lambda each: each.profile.name)]
    sheet = openpyxl.load_workbook(io.BytesIO(server.get("/templates/zhejiang/item2").body)).active
    assert any("正题名" in str(cell.value) for row in sheet["1:2"] for cell in row)


def test_the_reference_site_is_served_and_nothing_beside_it(server):
    assert server.get("/site/zh/index.html").page.xpath("//a[@href='rules.html']")
    rules = server.get("/site/zh/rules.html").text
    assert "应以“;”间隔" in rules
    assert "应以“…”间隔" not in rules
    assert server.get("/site/../../../lock").status == 404
