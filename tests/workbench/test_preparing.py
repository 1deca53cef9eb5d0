"""The steps of a job, as the pages' script drives them."""

import io
import zipfile

import openpyxl
import pytest
from dbfread import DBF

import mulu
from helpers import ROOT, write_rows, write_workbook
from workbench_client import HEADERS, own_rows, own_workbook, tidy_rows, volumes_and_items

A = ["a.xlsx [目录]"]
PATTERN = "{QZH}-{ND}-{JH}"


@pytest.fixture
def tidy(server, tmp_path):
    return server.job(own_workbook(tmp_path / "a.xlsx", tidy_rows()))


def previewed(job, code):
    (grid, *_) = job.get("codes").page.find_class("preview")
    codes = grid.xpath(".//th/code/text()")
    return [row[codes.index(code)].text or "" for row in grid.xpath(".//tbody/tr")] if code in codes else []


def read_as(job, header):
    return job.get("columns").page.xpath("//tr[th = $header]//select", header=header)[0].value


def ticked(job):
    return job.get("codes").page.xpath("//input[@class='use'][@checked]/@value")


def counts(answer):
    return {link[0].text: link[1].text for link in answer.page.get_element_by_id("standings")}


def test_a_column_can_be_changed_left_out_and_reset(tidy):
    assert read_as(tidy, "题名") == "title"
    tidy.answer(A, "column", "经手情况", value="title")
    assert previewed(tidy, "TM")[1] == "已核对"
    assert read_as(tidy, "题名") == ""
    tidy.answer(A, "column", "文号", value="-")
    assert previewed(tidy, "WJBH") == []
    tidy.post("afresh")
    assert previewed(tidy, "TM")[0] == "关于做好春季植树工作的通知"


def test_naming_another_column_for_a_field_takes_the_first_answer_back(tidy):
    tidy.answer(A, "column", "经手情况", value="title")
    tidy.answer(A, "column", "文号", value="title")
    assert previewed(tidy, "TM")[0] == "青水〔1998〕1号"


def test_columns_with_the_same_header_are_told_apart(server, tmp_path):
    rows = tidy_rows()
    rows[1] = [*HEADERS[:-1], "题名"]
    job = server.job(own_workbook(tmp_path / "a.xlsx", rows))
    assert '"#10"' in job.get("columns").page.get_element_by_id("column-1-10").get("data-slot")
    job.answer(A, "column", "#10", value="title")
    assert previewed(job, "TM")[1] == "已核对"


def test_a_file_with_no_known_header_can_be_explained(server, tmp_path):
    rows = [["甲", "乙", "丙"], *([row[1], row[2], row[5]] for row in tidy_rows()[2:])]
    job = server.job(write_rows(tmp_path / "a.csv", rows, "gbk"))
    assert "Choose what they are" in job.get("columns").notices[0]
    assert job.get("handover").texts("//h1") == ["Not every file can be read yet"]
    for header, meaning in {"甲": "reference", "乙": "title", "丙": "date"}.items():
        job.answer(["a.csv"], "column", header, value=meaning)
    assert previewed(job, "SJ")[0] == "19980101"


def test_every_layout_is_shown_and_sheets_of_one_layout_are_answered_together(server, tmp_path):
    _, headers, *records = tidy_rows(9)
    sheets = {f"表{at}": [[*headers[:-1], f"栏{min(at, 7)}"], record] for at, record in enumerate(records)}
    shown = server.job(write_workbook(tmp_path / "a.xlsx", **sheets)).get("columns").texts("//h3")
    assert len(shown) == 8
    assert shown[-1].startswith("a.xlsx [表7] · a.xlsx [表8]")


def test_no_inference_is_applied_before_it_is_shown(tidy):
    answer = tidy.get("handover/zip")
    assert answer.path.endswith("/codes")
    assert answer.texts("//table[@class='parts']/tbody/tr[1]/td") == ["J042", "1998", "0001"]
    assert tidy.get("result").path.endswith("/result")


def test_an_inference_can_be_refused_and_taken_again(tidy):
    assert ticked(tidy) == [PATTERN, "、"]
    tidy.answer([], "separator", "责任者", value="∅")
    assert ticked(tidy) == [PATTERN]
    assert previewed(tidy, "ZRZ")[1] == "青溪县水利局、青溪县财政局"
    tidy.answer([], "separator", "责任者", value="、")
    assert previewed(tidy, "ZRZ")[1] == "青溪县水利局;青溪县财政局"


def test_refusing_an_edited_pattern_does_not_bring_back_the_inferred_one(tidy):
    tidy.answer(A, "code-pattern", value="{QZH}-{ND}-{AJH}")
    tidy.answer(A, "code-pattern", value="∅")
    assert [each for each in ticked(tidy) if "{" in each] == []


def test_filling_down_can_be_refused_for_one_column_of_several(server, tmp_path):
    rows = [["全宗号", "目录号", "案卷号", "保管期限", "页号", "题名", "责任者", "日期"]]
    for volume in (1, 2):
        for page in (1, 5, 9):
            first = ["J042", "3", str(volume), "永久"] if page == 1 else [""] * 4
            rows.append([*first, str(page), f"关于第{volume}段堤防的通知", "青溪县水利局", "19860501"])
    job = server.job(write_rows(tmp_path / "a.csv", rows))
    assert previewed(job, "DH")[1] == "J042-03-0001-005"
    before = len(ticked(job))
    job.answer(["a.csv"], "fill-down", "保管期限", value="∅")
    assert len(ticked(job)) == before - 1
    assert previewed(job, "DH")[1] == "J042-03-0001-005"


def test_a_pattern_may_have_chinese_names(tidy):
    tidy.answer(A, "code-pattern", value="{全宗号}-{年度}-{件号}")
    assert previewed(tidy, "DH")[0] == "J042-1998-Y-0001"
    assert [each.value for each in tidy.get("codes").page.xpath("//select[@name='part']")] == ["QZH", "ND", "JH"]


def test_a_bad_pattern_stays_to_be_mended(tidy):
    tidy.answer(A, "code-pattern", value="{QZH")
    answer = tidy.get("codes")
    assert "is no code pattern" in answer.notices[0]
    assert "{QZH" in answer.page.xpath("//input[@type='text']/@value")


def test_values_are_counted_in_the_whole_file(server, tmp_path):
    rows = own_rows(600, period=lambda number: "乙类" if number >= 590 else "甲类" if number % 3 == 0 else "永久")
    listed = server.job(own_workbook(tmp_path / "a.xlsx", rows)).get("missing").page.xpath("//*[@id='words-BGQX']//tr")
    assert {row[0].text.strip(): row[1].text for row in listed[1:]} == {"甲类": "197", "乙类": "10"}


def test_an_answered_question_keeps_its_place(server, tmp_path):
    job = server.job(own_workbook(tmp_path / "a.xlsx"))
    job.get("missing")
    job.answer([], "map", "BGQX", "甲类", value="D30")
    answer = job.get("missing")
    assert answer.texts("//h1") == ["Nothing is missing"]
    assert answer.page.xpath("//select[@aria-label='甲类']")[0].value == "D30"


def test_no_table_is_given_while_it_has_errors(server, tmp_path):
    earlier = set(server.stored())
    job = server.job(own_workbook(tmp_path / "a.xlsx"))
    assert "Records with errors: 4 of 12" in job.confirmed("result").text
    assert job.get("result/tables/dbf").status == 404
    assert job.get("handover/zip").path.endswith("/result")
    assert [path for path in set(server.stored()) - earlier if path.suffix == ".dbf"] == []


def test_findings_are_in_their_cells_with_source_beside_target(server, tmp_path):
    rows = tidy_rows(30)
    rows[26][5] = "1998.13.40"
    job = server.job(own_workbook(tmp_path / "a.xlsx", rows))
    link = job.confirmed("result").page.xpath("//details[@class='error']/a/@href")[0]
    (record,) = job.get(link).page.xpath("//table[contains(@class, 'compared')]/tbody")
    assert record[0][0].text == "27"
    assert [cell.text for cell in record.xpath(".//td[@class='marked error']")] == ["1998.13.40"]
    assert rows[26][1] in record[0].text_content()
    assert rows[26][2] in record[1].text_content()
    assert "dbf.widened" not in job.get("result").text


def test_open_and_closed_records_are_counted(tidy, tmp_path):
    assert counts(tidy.confirmed("result")) == {"Open": "9", "Closed": "3"}
    assert [record["KZBZ"] for record in tidy.table(tmp_path)].count("控制") == 3


def test_a_volume_is_listed_as_closed_for_its_secret_item(server, tmp_path):
    answer = server.job(volumes_and_items(tmp_path / "a.xlsx"), to="shaanxi").confirmed("access")
    assert counts(answer)["Closed"] == "2"
    assert ["机密" in each for each in answer.texts("//td[@class='reason']")] == [True, True]


@pytest.mark.parametrize("to", ["shandong", "shaanxi"])
def test_records_with_no_mark_can_be_opened_and_no_others(server, tmp_path, to):
    rows = tidy_rows(3)
    rows[2][8] = ""
    job = server.job(own_workbook(tmp_path / "a.xlsx", rows), to=to)
    answer = job.confirmed("access")
    assert answer.texts("//td[@class='reason']") == ["nothing says that it is open", '开放状态 says "控制"']
    (box,) = answer.page.xpath("//*[@id='openings']//input")
    job.post("answers", {"slot": box.get("data-slot"), "value": box.get("value")})
    assert counts(job.get("access")) == {"Open": "2", "Closed": "1"}


def test_a_table_of_the_records_codes_is_offered_and_taken_back(server, tmp_path):
    rows = tidy_rows(3)
    rows[3][2] = ""
    job = server.job(own_workbook(tmp_path / "a.xlsx", rows))
    job.answer(A, "column", "经手情况", value="-")
    answer = job.get("missing")
    assert "Needed record by record" in answer.text
    (link,) = answer.page.xpath("//a[contains(@class, 'table-to-fill')]/@href")
    book = openpyxl.load_workbook(io.BytesIO(job.get(link).body))
    assert [cell.value for cell in book.active["A"]] == ["档号", rows[3][1]]
    book.active.cell(2, book.active.max_column, "补录的题名")
    book.save(tmp_path / "补录.xlsx")
    assert "Nothing is missing" in server.upload(link, [tmp_path / "补录.xlsx"]).text
    assert job.table(tmp_path)[1]["TM"] == "补录的题名"
    assert "filled in from 补录.xlsx" in job.get().text


def test_a_bad_fill_table_can_be_removed(tidy):
    assert "b.xlsx: " in tidy.upload(f"missing/table?source={A[0]}", {"b.xlsx": b"PK\x03\x04"}).notices[0]
    tidy.answer(A, "fill", value="")
    assert tidy.get("missing").notices == []


def test_volumes_take_what_they_lack_from_their_items(server, tmp_path):
    job = server.job(volumes_and_items(tmp_path / "a.xlsx"), to="zhejiang")
    job.answer([], "label", "fonds-name", value="青溪县水利局")
    volume, _ = job.table(tmp_path, "volume.dbf")
    assert (str(volume["WQS"]), str(volume["WZS"])) == ("198605", "198610")


def test_supplied_values_belong_to_their_province(tidy):
    tidy.post("additions", {"key": "set", "name": "FZ", "value": "一九九八年归档"})
    tidy.answer([], "to", value="zhejiang")
    assert previewed(tidy, "FZ") == []
    tidy.answer([], "to", value="shandong")
    assert previewed(tidy, "FZ")[0] == "一九九八年归档"


def test_several_files_and_sheets_make_one_table(server, tmp_path):
    title, headers, *records = tidy_rows()
    book = write_workbook(tmp_path / "a.xlsx", 上=[title, headers, *records[:4]], 下=[headers, *records[4:8]])
    job = server.job(book, write_rows(tmp_path / "b.csv", [headers, *records[8:]]))
    assert [record["TM"] for record in job.table(tmp_path)] == [record[2] for record in records]
    assert records[11][1] in job.get("records?page=2").text


@pytest.mark.parametrize("name", ["a.dbf", "a.xml", "a.xls", "core.xml"])
def test_a_provinces_table_in_any_container(server, tmp_path, name):
    clean = ROOT / "docs" / "examples" / "clean.csv"
    mulu.convert(clean, tmp_path / name, to="core" if name == "core.xml" else None)
    titles, job = [record["ZTM"] for record in mulu.read(clean)], server.job(tmp_path / name)
    assert job.get("columns").status == 200
    assert previewed(job, "TM") == titles[:3]
    assert [record["TM"] for record in job.table(tmp_path)] == titles


def test_the_table_alone_and_its_ledger(tidy, tmp_path):
    (tmp_path / "b.dbf").write_bytes(tidy.confirmed("result/tables/dbf").body)
    assert list(DBF(tmp_path / "b.dbf", encoding="gbk")) == tidy.table(tmp_path)
    (tmp_path / "ledger.xml").write_bytes(tidy.get("result/tables/ledger").body)
    mulu.convert(tmp_path / "b.dbf", tmp_path / "back.csv", restore=tmp_path / "ledger.xml")
    assert "J042-1998-0001" in (tmp_path / "back.csv").read_text("utf-8-sig")


def test_several_tables_come_as_a_zip(server, tmp_path):
    job = server.job(volumes_and_items(tmp_path / "a.xlsx"), to="zhejiang")
    job.answer([], "label", "fonds-name", value="青溪县水利局")
    names = zipfile.ZipFile(io.BytesIO(job.confirmed("result/tables/xlsx").body)).namelist()
    assert names == ["a-converted-zhejiang-item1.xlsx", "a-converted-zhejiang-volume.xlsx"]


def test_long_work_shows_progress_and_can_be_cancelled_while_the_server_answers(server, tmp_path):
    job = server.job(to="shandong")
    job.upload("files", [write_rows(tmp_path / "a.csv", own_rows(40_000))], follow=False)
    waiting = job.get("columns", wait=False).page
    (progress,), (cancel,) = waiting.xpath("//@data-progress"), waiting.xpath("//*[@id='waiting']//form")
    assert server.get(progress).json["running"]
    assert server.get("/receive").status == 200
    answer = server.post(cancel.action, {"back": cancel[0].get("value")})
    assert answer.notices[0].startswith("Cancelled")
    assert answer.texts("//section[@class='file']//strong") == ["a.csv"]
    assert not server.get(progress).json["running"]


def test_no_page_grows_with_the_file(server, tmp_path):
    sizes = []
    for count in (120, 480):
        job = server.job(own_workbook(tmp_path / "a.xlsx", own_rows(count, period=lambda number: f"第{number:04}类")))
        sizes.append({page: len(job.get(page).body) for page in ("codes", "missing", "access", "result", "records")})
    for page, size in sizes[0].items():
        assert sizes[1][page] < 1.1 * size, page


def test_a_title_that_is_too_wide_for_a_dbf_can_still_be_handed_over(server, tmp_path):
    rows = tidy_rows(3)
    rows[2][2] = "关于防汛工作的通知" * 28
    job = server.job(own_workbook(tmp_path / "a.xlsx", rows))
    assert job.get("missing").page.xpath("//*[@id='overflow']//input[@type='radio']/@value") == ["", "widen", "cut"]
    job.answer(A, "overflow", value="widen")
    job.package().extractall(tmp_path / "disc")
    assert mulu.verify(tmp_path / "disc").valid


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_no_page_names_a_flag_or_the_jobs_file(server, tmp_path, lang):
    rows = own_rows()
    rows[2][2], rows[3][3], rows[4][8], rows[5][9] = "防汛" * 200, "", "待定", "内部掌握"
    job = server.job(own_workbook(tmp_path / "a.xlsx", rows), volumes_and_items(tmp_path / "b.xlsx"))
    job.answer(A, "column", "经手情况", value="∅")
    for page in ("", "columns", "codes", "missing", "access", "result", "records"):
        text = job.get(f"{page}?lang={lang}").text
        assert [each for each in ("--", "mulu plan", "skip =") if each in text] == [], page
    assert job.get("result").page.xpath("//a[contains(@class, 'control')]")
