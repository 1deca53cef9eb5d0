"""No work is lost or mixed: files that come and go, corrections, and saved settings."""

import io
import tomllib

import openpyxl
import pytest
from dbfread import DBF

import mulu
from helpers import write_rows, write_workbook
from workbench_client import own_rows, own_workbook, tidy_rows

A = ["a.xlsx [目录]"]


def files(job):
    return job.get().texts("//section[@class='file']//strong")


def mended(content, wrong="1998.13.40", right="1998.12.4"):
    book, saved = openpyxl.load_workbook(io.BytesIO(content)), io.BytesIO()
    next(cell for sheet in book for row in sheet.iter_rows() for cell in row if cell.value == wrong).value = right
    book.save(saved)
    return saved.getvalue()


@pytest.fixture
def two_files(server, tmp_path):
    _, headers, *records = tidy_rows()
    records[9][5] = "1998.13.40"
    job = server.job(
        write_rows(tmp_path / "a.csv", [headers, *records[:8]]), write_rows(tmp_path / "b.csv", [headers, *records[8:]])
    )
    job.answer(["b.csv"], "set", "FZ", value="第二批")
    job.get("codes")
    return job


def test_a_second_file_of_the_same_name_is_kept_beside_the_first(server, tmp_path):
    title, headers, *records = tidy_rows()
    job = server.job(own_workbook(tmp_path / "a.xlsx", [title, headers, *records[:5]]))
    answer = job.upload("files", [own_workbook(tmp_path / "a.xlsx", [title, headers, *records[5:]])])
    assert "Both are kept" in answer.notices[0]
    assert len(job.table(tmp_path)) == 12


def test_an_answer_goes_with_its_file(server, tmp_path):
    _, headers, *records = tidy_rows()
    book = write_workbook(tmp_path / "a.xlsx", 上=[headers, *records[:4]], 下=[headers, *records[4:]])
    job = server.job(book)
    job.answer(["a.xlsx [下]"], "skip", value="true")
    assert len(job.table(tmp_path)) == 4
    assert "a.xlsx [下]" in job.get("result").notices[0]
    job.post("files/remove", {"name": "a.xlsx"})
    job.upload("files", [book])
    assert len(job.table(tmp_path)) == 12


def test_an_answer_from_a_page_that_is_out_of_date_reaches_no_other_file(two_files):
    two_files.post("files/remove", {"name": "a.csv"})
    assert "no longer in this hand-over" in two_files.answer(["a.csv"], "column", "题名", value="-").notices[0]
    assert "Your answers so far: 1" in two_files.get().text


def test_a_corrected_file_replaces_its_namesake_alone(two_files, tmp_path):
    content = (tmp_path / "b.csv").read_bytes().replace(b"1998.13.40", b"1998.12.4")
    assert "which file b2.csv corrects" in two_files.upload("files/corrected", {"b2.csv": content}).notices[0]
    assert "in place of b.csv" in two_files.upload("files/corrected", {"B.csv": content}).notices[0]
    two_files.upload("files/corrected?name=B.csv", {"b2.csv": content})
    assert files(two_files) == ["a.csv", "b2.csv"]
    assert [record["FZ"] for record in two_files.table(tmp_path)] == [""] * 8 + ["第二批"] * 4


def test_the_marked_workbook_replaces_every_file_and_keeps_the_answers_of_each(two_files, tmp_path):
    answer = two_files.upload("files/corrected", {"a-marked (1).xlsx": mended(two_files.get("result/marked").body)})
    assert "in place of a.csv, b.csv" in answer.notices[0]
    assert [record["FZ"] for record in two_files.table(tmp_path)] == [""] * 8 + ["第二批"] * 4


def test_the_marked_workbook_after_corrected_rejects_has_each_record_once(server, tmp_path):
    rows = tidy_rows()
    rows[4][5], rows[7][5] = "1998.13.40", "1998.14.40"
    job = server.job(own_workbook(tmp_path / "a.xlsx", rows))
    job.post("aside", {"aside": "yes"})
    job.upload("files/corrected", {"r.xlsx": mended(job.confirmed("handover/rejects").body)})
    job.upload("files/corrected", {"m.xlsx": mended(job.confirmed("result/marked").body, "1998.14.40", "1998.11.3")})
    dates = [record["SJ"] for record in job.table(tmp_path)]
    assert (len(dates), dates[2], dates[5]) == (12, "19981204", "19981103")


@pytest.mark.parametrize("path", ["files", "files/corrected"])
@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", b"%PDF-1.7", b"only a line of text"])
def test_a_bad_file_is_told_and_the_work_stays(server, tmp_path, path, content):
    job = server.job(own_workbook(tmp_path / "a.xlsx", tidy_rows()))
    job.get("codes")
    answer = job.upload(path, {"a.xlsx": content})
    assert answer.notices[0].startswith("a.xlsx: ") or "It is no catalogue" in answer.text
    assert len(job.table(tmp_path)) == 12


def test_the_saved_job_builds_the_same_table(server, tmp_path):
    job = server.job(own_workbook(tmp_path / "a.xlsx"))
    job.answer([], "map", "BGQX", "甲类", value="D30")
    job.answer(A, "column", "经手情况", value="note")
    job.answer([], "label", "sender", value="青溪县水利局办公室")
    (tmp_path / "a.toml").write_bytes(job.get("settings").body)
    assert mulu.build(tmp_path / "a.toml", tmp_path / "disc").valid
    assert list(DBF(tmp_path / "disc" / "item2.dbf", encoding="gbk")) == job.table(tmp_path)
    saved = tomllib.loads((tmp_path / "a.toml").read_text("utf-8"))
    assert (saved["label"]["sender"], saved["column"]) == ("青溪县水利局办公室", {"经手情况": "note"})


def test_what_plan_left_blank_is_asked_for(server, tmp_path):
    book = own_workbook(tmp_path / "a.xlsx")
    mulu.plan(book, tmp_path / "a.toml", to="shandong")
    job = server.job(book)
    job.upload("settings", [tmp_path / "a.toml"])
    assert job.get("missing").page.xpath("//select[@aria-label='甲类']")[0].value == ""


def test_settings_of_version_1_open_nothing_unasked(server, tmp_path):
    rows = [row[:8] for row in own_rows()]
    job = server.job(own_workbook(tmp_path / "a.xlsx", rows))
    settings = 'version = 1\nto = "shandong/item2"\n[set]\nKZBZ = "开放"\n[map.BGQX]\n"甲类" = "D30"\n'
    job.upload("settings", {"a.toml": settings.encode()})
    assert {record["KZBZ"] for record in job.table(tmp_path)} == {"控制"}
    job.post("settings/others", {"take": 1})
    assert "控制" not in {record["KZBZ"] for record in job.table(tmp_path)}
