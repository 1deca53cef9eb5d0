"""The steps, as their forms drive them."""

import io
import json
import shlex
import tomllib
import zipfile

import openpyxl
import pytest
from dbfread import DBF

import mulu
from helpers import ROOT, run, write_rows, write_workbook
from workbench_client import HEADERS, own_rows, own_workbook

PATTERN = "{QZH}-{ND}-{JH}"


def control(*parts):
    return json.dumps(parts, separators=(",", ":"))


def confirmed(server, *paths):
    server.upload("/files", paths)
    return server.post("/reading", server.get("/reading").form())


def tidy_rows(count=12):
    return own_rows(count, period=lambda _: "永久")


def command(answer):
    return shlex.split(answer.page.get_element_by_id("command").text)


def downloaded(server, identifier, folder):
    link = server.get("/result").page.get_element_by_id(identifier)
    path = folder / link.getnext().text
    path.write_bytes(server.get(link.get("href")).body)
    return path


def table(server, folder):
    return list(DBF(downloaded(server, "bench-get-table", folder), encoding="gbk"))


def previewed(answer, code):
    grid = answer.page.get_element_by_id("preview")
    codes = grid.xpath(".//th/code/text()")
    return [row[codes.index(code)].text or "" for row in grid.xpath(".//tbody/tr")] if code in codes else []


def chosen(answer, header):
    return next(value for name, value in answer.form().items() if name.startswith(control(header)[:-1]))


def choose(server, **meanings):
    form = server.get("/columns").form()
    changes = {
        name: meanings[header] for name in form if name[0] == "[" and (header := json.loads(name)[0]) in meanings
    }
    return server.post("/columns", form | changes | {"live": 1})


def test_a_column_can_be_changed_left_out_and_reset(server, tmp_path):
    server.upload("/files", [own_workbook(tmp_path / "a.xlsx")])
    assert chosen(server.get("/columns"), "题名") == "title"
    assert previewed(choose(server, 经手情况="title"), "TM")[1] == "已核对"
    assert chosen(server.get("/columns"), "题名") == "?"
    assert previewed(choose(server, 文号="-"), "WJBH") == []
    assert previewed(server.post("/columns/reset"), "TM")[0] == "关于做好春季植树工作的通知"


def test_a_choice_that_is_taken_back_before_the_page_showed_it_is_gone(server, tmp_path):
    server.upload("/files", [own_workbook(tmp_path / "a.xlsx")])
    form = server.get("/columns").form()
    choose(server, 经手情况="title")
    assert previewed(server.post("/columns", form | {"live": 1}), "TM")[0] == "关于做好春季植树工作的通知"


def test_columns_with_the_same_header_are_told_apart(server, tmp_path):
    rows = tidy_rows()
    rows[1] = [*HEADERS[:-1], "题名"]
    server.upload("/files", [own_workbook(tmp_path / "a.xlsx", rows)])
    assert previewed(choose(server, **{"#10": "title"}), "TM")[1] == "已核对"


def test_a_file_with_no_known_header_can_be_explained(server, tmp_path):
    rows = [["甲", "乙", "丙"], *([row[1], row[2], row[5]] for row in tidy_rows()[2:])]
    server.upload("/files", [write_rows(tmp_path / "a.csv", rows, "gbk")])
    assert "too few of its columns" in server.get("/columns").notices[0]
    assert previewed(choose(server, 甲="reference", 乙="title", 丙="date"), "SJ")[0] == "19980101"


def test_no_inference_is_applied_before_it_is_shown(server, tmp_path):
    server.upload("/files", [own_workbook(tmp_path / "a.xlsx")])
    answer = server.get("/result")
    assert answer.path == "/reading"
    assert answer.form()[control("code-pattern", "")] == PATTERN
    assert answer.page.xpath("//table[@class='parts']/tbody/tr[1]/td/code/text()") == ["J042", "1998", "0001"]
    assert "code-pattern" not in tomllib.loads(server.get("/settings").body.decode())


@pytest.mark.parametrize(("option", "name"), [("code-pattern", ""), ("separator", "责任者")])
def test_an_inference_can_be_refused(server, tmp_path, option, name):
    confirmed(server, own_workbook(tmp_path / "a.xlsx"))
    assert f"--{option}" in command(server.get("/result"))
    form = server.get("/reading").form()
    del form[control(option, name, "taken")]
    server.post("/reading", form)
    server.post("/reading", server.get("/reading").form())
    assert f"--{option}" not in command(server.get("/result"))


def test_refusing_an_edited_pattern_does_not_bring_back_the_inferred_one(server, tmp_path):
    server.upload("/files", [own_workbook(tmp_path / "a.xlsx")])
    form = server.get("/reading").form() | {control("code-pattern", ""): "{QZH}-{ND}-{AJH}", "live": 1}
    server.post("/reading", form)
    del form[control("code-pattern", "", "taken")]
    assert control("code-pattern", "", "taken") not in server.post("/reading", form).form()


def test_a_bad_pattern_stays_to_be_mended(server, tmp_path):
    server.upload("/files", [own_workbook(tmp_path / "a.xlsx")])
    form = server.get("/reading").form() | {control("code-pattern", ""): "{QZH"}
    answer = server.post("/reading", form)
    assert answer.path == "/reading"
    assert "is no code pattern" in answer.notices[0]
    assert "proposes none" not in answer.text
    assert server.get("/reading").form()[control("code-pattern", "")] == "{QZH"


def test_values_are_counted_in_the_whole_file(server, tmp_path):
    rows = own_rows(600, period=lambda number: "乙类" if number >= 590 else "甲类" if number % 3 == 0 else "永久")
    answer = confirmed(server, own_workbook(tmp_path / "a.xlsx", rows))
    listed = answer.page.xpath("//form[@id='choices']//tr[th[@scope='row']]")
    assert {row[0].text: row[1].text for row in listed if row[0].text.endswith("类")} == {"甲类": "197", "乙类": "10"}


def test_no_table_is_given_while_it_has_errors(server, tmp_path):
    confirmed(server, own_workbook(tmp_path / "a.xlsx"))
    assert "Records with errors: 4 of 12" in server.get("/result").text
    assert server.get("/result/files/a-shandong-item2.dbf").status == 404
    assert server.get("/handover").path == "/result"
    assert [path for path in server.stored() if path.suffix == ".dbf"] == []


def test_findings_are_in_their_cells_with_source_beside_target(server, tmp_path):
    rows = tidy_rows(30)
    rows[26][5] = "1998.13.40"
    confirmed(server, own_workbook(tmp_path / "a.xlsx", rows))
    link = server.get("/result").page.xpath("//details[@class='error']/a/@href")[0]
    (record,) = server.get(link).page.xpath("//table[contains(@class, 'compared')]/tbody")
    assert record[0][0].text == "27"
    assert [cell.text for cell in record.xpath(".//td[@class='marked error']")] == ["1998.13.40"]
    assert rows[26][1] in record[0].text_content()
    assert rows[26][2] in record[1].text_content()
    assert "dbf.widened" not in server.get("/result").text


def test_open_and_closed_records_are_counted(server, tmp_path):
    confirmed(server, own_workbook(tmp_path / "a.xlsx", tidy_rows()))
    figures = server.get("/result").page.get_element_by_id("standings")
    assert {each[0].text: each[1].text for each in figures} == {"Open": "9", "Closed": "3"}
    assert [record["KZBZ"] for record in table(server, tmp_path)].count("控制") == 3


def test_faulty_records_can_be_set_aside(server, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    confirmed(server, own_workbook(tmp_path / "a.xlsx"))
    answer = server.post("/result", {"aside": "yes"})
    assert "Records converted: 8. Set aside: 4" in answer.text
    assert openpyxl.load_workbook(downloaded(server, "bench-get-rejects", tmp_path)).active.max_row == 5
    shown = table(server, tmp_path)
    run(*command(answer)[1:])
    assert list(DBF("a-shandong-item2.dbf", encoding="gbk")) == shown


def test_a_table_of_the_records_codes_is_offered_and_taken_back(server, tmp_path):
    rows = tidy_rows(3)
    rows[3][2] = ""
    assert "Needed record by record" in confirmed(server, own_workbook(tmp_path / "a.xlsx", rows)).text
    book = openpyxl.load_workbook(io.BytesIO(server.get("/missing/table").body))
    assert [cell.value for cell in book.active["A"]] == ["档号", *(row[1] for row in rows[2:])]
    book.active["B3"] = "补录的题名"
    book.save(tmp_path / "补录.xlsx")
    assert "Nothing is missing" in server.upload("/missing/fill", [tmp_path / "补录.xlsx"]).text
    assert table(server, tmp_path)[1]["TM"] == "补录的题名"
    assert "--fill 补录.xlsx" in server.get("/result").text


def test_volumes_take_what_they_lack_from_an_upload_of_their_items(server, tmp_path):
    volumes = [["案卷档号", "案卷题名", "保管期限"], ["J042-003-007", "防汛工作文件", "永久"]]
    items = [
        ["档号", "题名", "责任者", "日期", "页数"],
        ["J042-003-007-001", "防汛值班安排", "青溪县水利局", "19860501", "4"],
        ["J042-003-007-005", "汛期工作总结", "青溪县水利局", "19861020", "6"],
    ]
    server.post("/", {"to": "zhejiang"})
    assert confirmed(server, write_rows(tmp_path / "案卷.csv", volumes)).page.xpath("//form[@id='with']")
    server.upload("/missing/with", [write_rows(tmp_path / "卷内.csv", items)])
    server.post("/missing", {control("set", "QZMC", ""): "青溪县水利局"})
    (volume,) = table(server, tmp_path)
    assert str(volume["WQS"]) == "198605"
    assert str(volume["WZS"]) == "198610"


def test_volumes_can_have_their_items_though_nothing_asks_for_them(server, tmp_path):
    volumes = [
        ["案卷档号", "案卷题名", "保管期限", "起始时间", "终止时间", "页数", "件数"],
        ["J042-003-007", "防汛工作文件", "永久", "19860501", "19861020", "10", "2"],
    ]
    server.post("/", {"to": "shaanxi"})
    answer = confirmed(server, write_rows(tmp_path / "案卷.csv", volumes))
    assert "Nothing is missing" in answer.text
    assert answer.page.xpath("//form[@id='with']")


def test_different_kinds_of_catalogue_are_told_in_the_pages_terms(server, tmp_path):
    volumes = [["案卷档号", "案卷题名", "保管期限"], ["J042-003-007", "防汛工作文件", "永久"]]
    server.upload("/files", [write_rows(tmp_path / "案卷.csv", volumes), own_workbook(tmp_path / "a.xlsx")])
    assert "different kinds of catalogue" in server.get("/columns").notices[0]


@pytest.fixture
def two_files(server, tmp_path):
    _, headers, *records = tidy_rows()
    paths = (
        write_rows(tmp_path / "a.csv", [headers, *records[:8]]),
        write_rows(tmp_path / "b.csv", [headers, *records[8:]]),
    )
    confirmed(server, *paths)
    return paths


def test_one_corrected_file_of_several_does_not_push_out_the_others(server, tmp_path, two_files):
    content = two_files[1].read_bytes()
    assert "which of your files b2.csv replaces" in server.upload("/files?corrected=1", {"b2.csv": content}).notices[0]
    assert len(table(server, tmp_path)) == 12
    assert server.upload("/files?corrected=1", {"B.csv": content}).notices == []
    assert len(table(server, tmp_path)) == 12


def test_the_marked_workbook_replaces_every_file_and_says_so(server, tmp_path, two_files):
    answer = server.upload("/files?corrected=1", {"a-marked (1).xlsx": server.get("/result/marked").body})
    assert "in place of a.csv, b.csv" in answer.notices[0]
    assert len(table(server, tmp_path)) == 12


def test_a_bad_further_table_can_be_removed(server, tmp_path):
    confirmed(server, own_workbook(tmp_path / "a.xlsx", tidy_rows()))
    assert server.upload("/missing/fill", {"b.xlsx": b"PK\x03\x04"}).notices[0].startswith("b.xlsx: ")
    assert server.post("/files/remove", {"name": "b.xlsx"}).notices == []


@pytest.mark.parametrize("path", ["/files", "/files?corrected=1"])
@pytest.mark.parametrize("content", [b"", b"PK\x03\x04 cut short", b"%PDF-1.7", b"only a line of text"])
def test_a_bad_file_is_told_and_the_work_stays(server, tmp_path, path, content):
    confirmed(server, own_workbook(tmp_path / "a.xlsx", tidy_rows()))
    assert server.upload(path, {"a.xlsx": content}).notices[0].startswith("a.xlsx: ")
    assert len(table(server, tmp_path)) == 12


def test_saved_settings_convert_alike_and_load_again(server, tmp_path):
    book = own_workbook(tmp_path / "a.xlsx")
    server.post("/missing", confirmed(server, book).form() | {control("map", "BGQX", "甲类"): "D30"})
    shown, words = table(server, tmp_path), command(server.get("/result"))
    (tmp_path / "a.toml").write_bytes(server.get("/settings").body)
    mulu.convert(book, tmp_path / "again.dbf", settings=tmp_path / "a.toml")
    assert list(DBF(tmp_path / "again.dbf", encoding="gbk")) == shown
    server.post("/afresh")
    server.upload("/settings", [tmp_path / "a.toml"])
    assert command(server.get("/result")) == words


def test_what_plan_left_blank_is_asked_for(server, tmp_path):
    book = own_workbook(tmp_path / "a.xlsx")
    mulu.plan(book, tmp_path / "a.toml", to="shandong")
    server.upload("/files", [book])
    server.upload("/settings", [tmp_path / "a.toml"])
    assert server.get("/missing").form()[control("map", "BGQX", "甲类")] == ""


def test_supplied_values_belong_to_their_province(server, tmp_path):
    confirmed(server, own_workbook(tmp_path / "a.xlsx", tidy_rows()))
    server.post("/missing", {"field": "FZ", "value": "一九九八年归档"})
    assert server.post("/", {"to": "zhejiang"}).notices == []
    assert previewed(server.post("/", {"to": "shandong"}), "FZ")[0] == "一九九八年归档"


def test_several_files_and_sheets_make_one_table(server, tmp_path):
    title, headers, *records = tidy_rows()
    book = write_workbook(tmp_path / "a.xlsx", 上=[title, headers, *records[:4]], 下=[headers, *records[4:8]])
    confirmed(server, book, write_rows(tmp_path / "b.csv", [headers, *records[8:]]))
    assert [record["TM"] for record in table(server, tmp_path)] == [record[2] for record in records]
    assert records[11][1] in server.get("/records?page=2").text


@pytest.mark.parametrize("name", ["a.dbf", "a.xml", "a.xls", "core.xml"])
def test_a_provinces_table_in_any_container(server, tmp_path, name):
    mulu.convert(ROOT / "docs" / "examples" / "clean.csv", tmp_path / name, to="core" if name == "core.xml" else None)
    titles = [record["ZTM"] for record in mulu.read(ROOT / "docs" / "examples" / "clean.csv")]
    assert previewed(confirmed(server, tmp_path / name), "TM") == titles[:3]
    assert [record["TM"] for record in table(server, tmp_path)] == titles


def test_long_work_shows_progress_and_can_be_cancelled_while_the_server_answers(server, tmp_path):
    server.upload("/files", [write_rows(tmp_path / "a.csv", own_rows(100_000))])
    held = set(server.stored())
    waiting = server.post("/reading", server.get("/reading").form(), wait=False)
    assert waiting.page.xpath("//progress")
    while not (progress := server.get("/jobs/preparing").json)["done"]:
        assert progress["running"]
        assert server.get("/columns").status == 200
    assert progress["file"] == "a.csv"
    assert server.post("/jobs/preparing/cancel", {"back": "choosing.reading"}).notices[0].startswith("Cancelled")
    assert not server.get("/jobs/preparing").json["running"]
    assert set(server.stored()) <= held


def test_no_page_grows_with_the_file(server, tmp_path):
    sizes = []
    for count in (300, 3000):
        rows = own_rows(count, period=lambda number: f"第{number:04}类")
        confirmed(server, own_workbook(tmp_path / "a.xlsx", rows))
        sizes.append({path: len(server.get(path).body) for path in ("/columns", "/missing", "/result", "/records")})
    for path, size in sizes[0].items():
        assert sizes[1][path] < 1.1 * size, path


def test_the_hand_over_takes_what_the_label_is_told(server, tmp_path):
    confirmed(server, own_workbook(tmp_path / "a.xlsx", tidy_rows()))
    answer = server.post("/handover", {control("fonds-name"): "青溪县水利局全宗"})
    assert "Unpack it onto the disc" in answer.text
    assert (
        "青溪县水利局全宗" in zipfile.ZipFile(io.BytesIO(server.get("/handover/zip").body)).read("label.html").decode()
    )


@pytest.mark.parametrize("container", ["dbf", "xlsx"])
def test_a_title_that_is_too_wide_for_a_dbf_can_still_be_handed_over(server, tmp_path, container):
    rows = tidy_rows(3)
    rows[2][2] = "关于防汛工作的通知" * 28
    server.post("/", {"container": container})
    confirmed(server, own_workbook(tmp_path / "a.xlsx", rows))
    assert server.post("/missing", {"overflow": "widen" if container == "dbf" else "cut"}).path == "/result"
    answer = server.post("/handover", server.get("/handover").form())
    if container == "xlsx":
        assert not answer.page.xpath("//a[@id='zip']")
        (widen,) = answer.page.xpath("//input[@name='widen']/@value")
        server.post("/handover", {"widen": widen})
    zipfile.ZipFile(io.BytesIO(server.get("/handover/zip").body)).extractall(tmp_path / "disc")
    assert mulu.verify(tmp_path / "disc").valid
