import io

import openpyxl
import pytest

import mulu
from helpers import ROOT


@pytest.fixture
def package(tmp_path):
    mulu.pack(ROOT / "docs" / "examples" / "clean.csv", tmp_path / "disc")
    return {path.name: path.read_bytes() for path in (tmp_path / "disc").iterdir()}


@pytest.mark.parametrize("folder", ["", "光盘/", "received/"])
def test_a_folder_or_its_files_give_the_acceptance_report(server, package, folder):
    answer = server.upload("/receive", {folder + name: content for name, content in package.items()})
    assert "The checks found no errors" in answer.text
    report = server.get("/receive/report")
    assert "manifest" in report.text
    assert "mulu-workbench" not in report.text
    assert "script-src" not in report.headers["Content-Security-Policy"]
    assert server.get("/receive/report?save=1").body == report.body


def test_a_changed_file_is_found(server, package):
    assert "The checks found errors" in server.upload("/receive", package | {"label.html": b"another"}).text
    assert "verify.changed" in server.get("/receive/report").text


def test_what_is_no_hand_over_is_told_and_not_kept(server):
    answer = server.upload("/receive", {"说明.pdf": b"%PDF-1.7"})
    assert answer.path == "/receive"
    assert answer.notices
    assert [path for path in server.stored() if path.suffix == ".pdf"] == []


def test_every_table_has_a_blank_template(server):
    links = server.get("/templates").page.xpath("//ul[@class='downloads']//a/@href")
    assert links == [f"/templates/{table.name}" for table in sorted(mulu.tables(), key=lambda each: each.profile.name)]
    assert openpyxl.load_workbook(io.BytesIO(server.get(links[0]).body)).active["A1"].value


def test_the_reference_site_is_served_and_nothing_beside_it(server):
    assert server.get("/site/zh/index.html").page.xpath("//a[@href='rules.html']")
    assert server.get("/site/../../../lock").status == 404
