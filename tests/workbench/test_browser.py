"""The workbench in a real browser. One browser serves all tests, and each begins a job of its own."""

import base64
import io
import zipfile

import openpyxl
import pytest
from dbfread import DBF
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

import mulu
from browsing import browsing, needs_browser
from helpers import ROOT, write_rows, write_workbook
from workbench_client import own_rows, own_workbook, tidy_rows, volumes_and_items

pytestmark = needs_browser

CLEAN = ROOT / "docs" / "examples" / "clean.csv"
FILES, COLUMNS, CODES, MISSING, ACCESS, RESULT, HANDOVER = range(1, 8)
DROP = """
const [form, name, content] = arguments, transfer = new DataTransfer();
transfer.items.add(new File([Uint8Array.from(atob(content), each => each.charCodeAt(0))], name));
form.dispatchEvent(new DragEvent("drop", {dataTransfer: transfer, bubbles: true, cancelable: true}));
"""


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    with browsing(tmp_path_factory.mktemp("browser")) as browser:
        yield browser


@pytest.fixture
def browser(chromium, server):
    chromium.visit(f"{server.address}&lang=en")
    yield chromium
    assert chromium.complaints() == []


def drop(browser, selector, name, content):
    with browser.leaving():
        browser.driver.execute_script(DROP, browser.find(selector), name, base64.b64encode(content).decode())


def begin(browser, *paths, to="shandong"):
    browser.click(f"[name=to][value={to}]")
    browser.upload("#catalogues input", *paths)


def go_to(browser, step):
    """By way of the inferences, as the later steps demand."""
    browser.step(CODES)
    browser.step(step)


def packed(browser, folder):
    go_to(browser, HANDOVER)
    browser.follow("#pack")
    zipfile.ZipFile(browser.download("#zip")).extractall(folder)
    return folder


def records(folder, name="item2.dbf"):
    return list(DBF(folder / name, encoding="gbk"))


def fits_the_screen(browser):
    return browser.driver.execute_script("return document.body.scrollWidth <= document.documentElement.clientWidth")


def corrected(path, wrong, right):
    book, saved = openpyxl.load_workbook(path), io.BytesIO()
    (cell,) = (cell for row in book.worksheets[0].iter_rows() for cell in row if cell.value == wrong)
    cell.value = right
    book.save(saved)
    return saved.getvalue()


def catalogue(path, headers, *cells, year=2018):
    """Open items, each with one of `cells` under `headers`."""
    rows = [["档号", "题名", "责任者", "日期", "开放状态", *headers, "页数"]]
    for at, own in enumerate(cells, 1):
        rows.append(
            [
                f"J042-WS·{year}-Y-BGS-{at:04}",
                f"关于第{at}次防汛检查的通知",
                "青溪县水利局",
                f"{year}0501",
                "开放",
                *own,
                "3",
            ]
        )
    return write_workbook(path, 目录=rows)


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_from_volumes_and_their_items_to_a_package_that_is_accepted(browser, tmp_path, lang):
    if lang == "zh":
        browser.follow("#language")
    assert "token" not in browser.driver.current_url
    begin(browser, volumes_and_items(tmp_path / "水利局 目录.xlsx"), to="zhejiang")
    for step in range(COLUMNS, HANDOVER + 1):
        browser.follow("#next")
        assert fits_the_screen(browser)
        if step == MISSING:
            browser.enter("#values .wanted input", "青溪县水利局")
    browser.follow("#pack")
    zipfile.ZipFile(browser.download("#zip")).extractall(tmp_path / "光盘")
    assert [str(each["WQS"]) for each in records(tmp_path / "光盘", "volume.dbf")] == ["198605", "198603"]
    assert len(records(tmp_path / "光盘", "item1.dbf")) == 3

    browser.follow("nav a[href='/receive']")
    browser.upload("#received [webkitdirectory]", tmp_path / "光盘")
    assert browser.find(".bench-bar.good")
    # The report's own style sheet gets past the policy.
    assert browser.find(".verdict").value_of_css_property("border-top-style") != "none"


def test_an_own_workbook_is_explained_and_corrected(browser, tmp_path):
    rows = own_rows()
    rows[6][5] = "1998.13.40"
    begin(browser, own_workbook(tmp_path / "a.xlsx", rows))
    browser.follow("#next")
    browser.choose("#column-1-10", "note")
    browser.follow("#next")
    assert browser.texts(".parts tbody tr:first-child td") == ["J042", "1998", "0001"]
    assert "已核对" in browser.texts(".preview td")
    browser.step(RESULT)
    assert "--" not in browser.find("main").text
    browser.follow("details.error a.control")
    browser.choose("select[aria-label=甲类]", "D30")
    browser.step(RESULT)
    marked = browser.download("#marked")
    browser.follow("details.error > a")
    assert browser.texts("td.marked.error")[0].startswith("1998.13.40")
    assert fits_the_screen(browser)
    browser.follow("footer .button")
    drop(browser, "#corrected", marked.name, corrected(marked, "1998.13.40", "1998.12.4"))
    assert browser.texts("#standings b") == ["9", "3"]
    table = list(DBF(browser.download("#table-dbf"), encoding="gbk"))
    assert ([each["BGQX"] for each in table].count("D30"), table[1]["FZ"]) == (4, "已核对")


def test_a_choice_about_one_files_column_leaves_another_files_level_alone(browser, tmp_path):
    first = catalogue(tmp_path / "2017.xlsx", ["备注", "备注"], ["有附件", "已核对"], year=2017)
    begin(browser, first, catalogue(tmp_path / "2018.xlsx", ["密级"], [""], ["机密"]))
    browser.follow("#next")
    browser.choose("#column-1-6", "-")
    written = records(packed(browser, tmp_path / "disc"))
    assert [(each["MJ"], each["KZBZ"]) for each in written] == [("", ""), ("", ""), ("机密", "控制")]


def test_leaving_a_column_out_opens_nothing_and_dismissing_it_shows_what_it_opens(browser, tmp_path):
    begin(browser, catalogue(tmp_path / "a.xlsx", ["备注"], [""], ["机密，不得公开"]))
    browser.follow("#next")
    browser.choose("#column-1-6", "-")
    go_to(browser, ACCESS)
    assert browser.texts("#standings b") == ["1", "1"]
    assert browser.texts(".reason") == ['备注 says "机密，不得公开"']
    browser.step(COLUMNS)
    browser.choose("#column-1-6", "∅")
    browser.follow("a.opened")
    assert browser.texts("#listed code") == ["J042-2018-Y-BGS-0002"]


def test_a_doubt_is_cleared_in_the_view_of_access(browser, tmp_path):
    begin(browser, catalogue(tmp_path / "a.xlsx", ["备注", "密级"], ["限本单位查阅", ""], ["", "秘密"], ["", ""]))
    go_to(browser, RESULT)
    browser.follow("#count-closed")
    assert browser.texts(".reason") == ['备注 says "限本单位查阅"', 'its security level is "秘密"']
    browser.click("#doubts button")
    assert browser.texts("#standings b") == ["2", "1", "1"]
    browser.click("#doubts .cleared button")
    assert browser.texts("#standings b") == ["1", "2", "1"]


def test_a_closed_mark_that_zhejiang_cannot_hold_stands_out(browser, tmp_path):
    begin(browser, own_workbook(tmp_path / "a.xlsx", tidy_rows()), to="zhejiang")
    go_to(browser, RESULT)
    assert browser.texts("#standings .alarm b") == ["3"]
    browser.follow("#standings .alarm")
    assert browser.texts(".reason") == ['开放状态 says "控制"'] * 3


def test_saved_settings_give_next_year_the_habits_and_neither_year_nor_opening(browser, server, tmp_path):
    def workbook(year):
        rows = [[f"J042-Y-{at:04}", f"关于第{at}次检查的通知", "青溪县水利局", f"{year + at - 1}0101"] for at in (1, 2)]
        return write_workbook(tmp_path / "目录.xlsx", 目录=[["档号", "事由摘记", "责任者", "日期"], *rows])

    begin(browser, workbook(2017))
    browser.follow("#next")
    browser.choose("#column-1-2", "title")
    browser.choose("#to-1", "shandong/item2")
    browser.step(MISSING)
    browser.enter("#values input[aria-label=Year]", "2017")
    go_to(browser, ACCESS)
    browser.click("#openings summary")
    browser.click("#openings input")
    assert browser.texts("#standings b") == ["2", "0"]
    saved = browser.download("#save-settings")

    browser.visit(server.origin)
    browser.upload("#catalogues input", workbook(2018))
    browser.upload("#settings input", saved)
    assert "2017" in browser.find("#offered").text
    browser.follow("#next")
    assert browser.texts("#column-1-2 :checked")[0].startswith("Title")
    browser.choose("#to-1", "shandong/item2")
    browser.step(MISSING)
    assert browser.find("#values input[aria-label=Year]").get_attribute("value") == ""
    go_to(browser, ACCESS)
    assert browser.texts("#standings b") == ["0", "2"]


def test_files_of_one_name_and_a_sheet_that_is_left_out(browser, tmp_path):
    _, headers, *rows = tidy_rows()
    begin(browser, write_workbook(tmp_path / "a.xlsx", 上=[headers, *rows[:3]], 下=[headers, *rows[3:6]]))
    browser.click(".source:last-of-type input")
    write_workbook(tmp_path / "a.xlsx", 上=[headers, *rows[6:9]], 下=[headers, *rows[9:]])
    browser.upload("#catalogues input", tmp_path / "a.xlsx")
    assert browser.texts(".file strong") == ["a.xlsx", "2/a.xlsx"]
    assert len(records(packed(browser, tmp_path / "disc"))) == 9


def test_a_partial_package_says_so_and_corrected_rejects_rejoin_the_rest(browser, tmp_path):
    rows = tidy_rows()
    rows[6][5] = "1998.13.40"
    begin(browser, own_workbook(tmp_path / "a.xlsx", rows))
    go_to(browser, RESULT)
    browser.click("#aside")
    rejects = browser.download("#rejects")
    part = packed(browser, tmp_path / "part")
    assert "only 11 of the 12" in browser.find("#partial").text
    assert "handover.set-aside" in browser.find("main").text
    assert len(records(part)) == 11
    browser.step(RESULT)
    drop(browser, "#corrected", rejects.name, corrected(rejects, "1998.13.40", "1998.12.4"))
    assert browser.texts("h1") == ["Records converted, with no errors: 12"]
    assert records(packed(browser, tmp_path / "whole"))[4]["SJ"] == "19981204"


def test_the_label_outlasts_a_reload_and_reaches_a_package_that_was_made_before(browser, tmp_path):
    begin(browser, own_workbook(tmp_path / "a.xlsx", tidy_rows()))
    go_to(browser, HANDOVER)
    browser.find("#item-fonds-name").send_keys("青溪县")
    browser.settle()
    browser.driver.execute_script("window.fetch = () => new Promise(() => {})")  # the reload outruns the rest
    browser.find("#item-fonds-name").send_keys("水利局全宗")
    browser.driver.refresh()
    assert browser.find("#item-fonds-name").get_attribute("value") == "青溪县水利局全宗"
    browser.settle()
    assert browser.driver.execute_script("return sessionStorage.length") == 0
    browser.follow("#language")
    browser.follow("#pack")
    browser.driver.back()
    assert browser.find("#item-fonds-name").get_attribute("value") == "青溪县水利局全宗"
    browser.follow("#pack")
    browser.find("#item-disc").send_keys("第七盘")
    label = zipfile.ZipFile(browser.download("#zip")).read("label.html").decode()
    saved = browser.download("#save-settings").read_text("utf-8")
    assert all(text in each for text in ("青溪县水利局全宗", "第七盘") for each in (label, saved))


def test_two_tabs_keep_their_jobs_and_reports_apart(browser, server, tmp_path):
    driver = browser.driver
    for name in ("good", "bad"):
        mulu.pack(CLEAN, tmp_path / name)
    (tmp_path / "bad" / "label.html").write_text("another", "utf-8")
    begin(browser, own_workbook(tmp_path / "a.xlsx"))
    job, first = driver.current_url, driver.current_window_handle
    browser.follow("nav a[href='/receive']")
    browser.upload("#received [webkitdirectory]", tmp_path / "bad")
    driver.switch_to.new_window("tab")
    browser.visit(server.origin)
    begin(browser, own_workbook(tmp_path / "b.xlsx"), to="shaanxi")
    browser.follow("nav a[href='/receive']")
    browser.upload("#received [webkitdirectory]", tmp_path / "good")
    assert browser.find(".bench-bar.good")
    driver.close()
    driver.switch_to.window(first)
    assert "verify.changed" in browser.download("#save-report").read_text("utf-8")
    browser.visit(job)
    assert browser.texts(".file strong") == ["a.xlsx"]
    assert browser.find("[name=to]:checked").get_attribute("value") == "shandong"


def test_titles_are_named_in_each_sheet_beside_a_payroll_and_an_empty_year(browser, tmp_path):
    def sheet(year, header):
        row = [f"J042-WS·{year}-Y-BGS-0001", f"关于{year}年防汛检查的通知", "青溪县水利局", f"{year}0501"]
        return [["档号", header, "责任者", "日期", "页数"], [*row, "3"]]

    sheets = {"2017": sheet(2017, "事由摘记"), "2018": sheet(2018, ""), "2019": sheet(2019, "题名")[:1]}
    payroll = write_rows(tmp_path / "工资.csv", [["姓名", "部门", "基本工资"], ["甲", "办公室", "3000"]])
    begin(browser, write_workbook(tmp_path / "a.xlsx", **sheets), payroll)
    assert ["It is no catalogue" in each for each in browser.texts(".source")] == [False, False, True, True]
    browser.follow("#next")
    assert browser.texts("#column-1-1 :checked") == ["Reference code DH"]
    browser.choose("#column-1-2", "title")
    browser.choose("#column-2-2", "title")
    titles = [each["TM"] for each in records(packed(browser, tmp_path / "disc"))]
    assert titles == ["关于2017年防汛检查的通知", "关于2018年防汛检查的通知"]


def test_each_file_has_its_own_form_of_code_whose_parts_are_chosen(browser, tmp_path):
    first, second = tidy_rows(3), tidy_rows(3)
    for number, row in enumerate(second[2:], 4):
        row[1] = f"{number}/1998/J042"
    begin(browser, own_workbook(tmp_path / "a.xlsx", first), own_workbook(tmp_path / "b.xlsx", second))
    browser.step(CODES)
    browser.click("#source-2 summary")
    for at, part in enumerate(("JH", "ND", "QZH"), 2):
        browser.choose(f"#source-2 .parts thead :nth-child({at}) select", part)
    assert browser.find("#source-2 [type=text]").get_attribute("value") == "{JH}/{ND}/{QZH}"
    codes = [each["DH"] for each in records(packed(browser, tmp_path / "disc"))]
    assert codes == [f"J042-1998-Y-{number:04}" for number in range(1, 7)]


def test_a_word_that_is_too_long_shows_its_field_and_any_word_can_be_recoded(browser, tmp_path):
    begin(browser, catalogue(tmp_path / "a.xlsx", ["密级"], ["一般性文件"]), to="shaanxi")
    browser.step(MISSING)
    assert any("一般性文件" in each for each in browser.texts("#questions th[scope=row]"))
    assert "Security level" in browser.find("#questions").text
    browser.click("#map summary")
    Select(browser.find("#map [name=name]")).select_by_value("ZRZ")
    browser.find("#map [name=old]").send_keys("青溪县水利局")
    browser.find("#map [name=value]").send_keys("青溪县水务局")
    browser.click("#map button")
    browser.step(CODES)
    assert "青溪县水务局" in browser.texts(".preview td")


def test_scans_stay_where_they_are_and_a_wrong_folder_loses_no_report(browser, server, tmp_path):
    mulu.pack(CLEAN, tmp_path / "盘")
    (scans := tmp_path / "盘" / "扫描件").mkdir()
    for number in range(1000):
        (scans / f"{number}.tif").write_bytes(b"II*\0")
    browser.follow("nav a[href='/receive']")
    browser.upload("#received [webkitdirectory]", tmp_path / "盘")
    report = browser.driver.current_url
    assert "files.stray" in browser.driver.page_source
    assert [path for path in server.stored() if path.suffix == ".tif"] == []
    # Printing gives the report itself, and none of the workbench.
    browser.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": "print"})
    shown = [browser.find(each).is_displayed() for each in (".verdict", ".bench-bar", ".bench-nav")]
    browser.driver.execute_cdp_cmd("Emulation.setEmulatedMedia", {"media": ""})
    assert shown == [True, False, False]
    browser.follow("nav a[href='/receive']")
    browser.upload("#received [webkitdirectory]", scans)
    assert browser.find(".notice.error")
    browser.follow("#reports a")
    assert browser.driver.current_url == report


def test_a_filled_template_is_offered_the_conversion_to_dbf(browser, tmp_path):
    mulu.convert(CLEAN, tmp_path / "filled.xlsx")
    browser.follow("nav a[href='/receive']")
    browser.upload("#received [multiple]", tmp_path / "filled.xlsx")
    browser.follow("#convert")
    assert len(records(packed(browser, tmp_path / "disc"))) == len(list(mulu.read(CLEAN)))


def test_a_received_table_goes_on_to_the_printed_catalogue(browser, tmp_path):
    mulu.pack(CLEAN, tmp_path / "disc")
    browser.follow("nav a[href='/receive']")
    browser.upload("#received [webkitdirectory]", tmp_path / "disc")
    browser.follow("#tool-print")
    browser.follow("#run")
    assert "归档文件目录" in browser.download("#save-report").read_text("utf-8")


def test_the_findings_of_an_update_can_be_filtered(browser, server):
    browser.visit(f"{server.origin}/tools/update")
    for name in ("holdings", "delivery"):
        browser.find(f"#{name}").send_keys(str(CLEAN))
    browser.follow("#run")
    assert browser.texts("#shown") != ["0"]
    browser.find("[name=words]").send_keys("no finding says this")
    assert browser.texts("#shown") == ["0"]


def test_the_reference_has_a_search(browser, server):
    browser.visit(f"{server.origin}/site/zh/index.html")
    with browser.leaving():
        browser.find("[type=search]").send_keys("责任者", Keys.ENTER)
    assert browser.until(lambda: "ZRZ" in browser.find("main").text)


def press(browser, *keys):
    ActionChains(browser.driver).send_keys(*keys).perform()
    browser.settle()


def tab_to(browser, selector):
    for _ in range(120):
        ActionChains(browser.driver).send_keys(Keys.TAB).perform()
        if browser.driver.execute_script("return document.activeElement.matches(arguments[0])", selector):
            return
    pytest.fail(f"Tab does not reach {selector}")


def go_on(browser):
    tab_to(browser, "#next")
    with browser.leaving():
        press(browser, Keys.ENTER)


def test_a_bad_file_shows_its_message_and_deleting_all_ends_a_running_task(browser, server, tmp_path):
    drop(browser, "#catalogues", "a.csv", write_rows(tmp_path / "a.csv", own_rows(30_000)).read_bytes())
    drop(browser, "#catalogues", "b.xlsx", b"PK\x03\x04")
    assert browser.texts("#notices > .error")[0].startswith("b.xlsx: ")
    assert browser.texts(".file strong") == ["a.csv"]
    server.post(browser.find("body").get_attribute("data-answers"), {"slot": '[[], "to"]', "value": "shandong"})
    browser.find("#next").click()
    browser.find("#waiting")
    with browser.leaving():
        browser.find("#clear").click()
        browser.driver.switch_to.alert.accept()
    assert browser.texts("#notices > p") == ["All uploads, results and choices have been deleted."]
    assert server.stored() == []


def test_by_keyboard_alone(browser, tmp_path):
    tab_to(browser, "#catalogues input")
    browser.upload(":focus", own_workbook(tmp_path / "a.xlsx"))
    tab_to(browser, "[name=to]")
    press(browser, Keys.ARROW_DOWN, Keys.ARROW_DOWN)
    go_on(browser)
    tab_to(browser, "#column-1-10")
    press(browser, Keys.ARROW_DOWN)
    assert browser.find(":focus").get_attribute("id") == "column-1-10"
    assert browser.texts(":focus :checked") == ["Leave out"]
    go_on(browser)
    go_on(browser)
    tab_to(browser, "select[aria-label=甲类]")
    press(browser, Keys.ARROW_DOWN)
    go_on(browser)
    go_on(browser)
    assert browser.texts("h1") == ["Records converted, with no errors: 12"]
