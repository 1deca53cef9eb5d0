"""The workbench in a real browser."""

import base64
import io
import shlex
import zipfile

import openpyxl
import pytest
from dbfread import DBF
from selenium.webdriver import ActionChains, Keys
from selenium.webdriver.support.select import Select

from browsing import browsing, needs_browser
from helpers import run
from workbench_client import own_rows, own_workbook

pytestmark = needs_browser

DROP = """
const [form, name, content] = arguments, transfer = new DataTransfer();
transfer.items.add(new File([Uint8Array.from(atob(content), each => each.charCodeAt(0))], name));
form.dispatchEvent(new DragEvent("drop", {dataTransfer: transfer, bubbles: true, cancelable: true}));
"""


@pytest.fixture
def browser(server, tmp_path):
    with browsing(tmp_path / "browser") as browser:
        browser.driver.get(server.address)
        yield browser
        assert browser.complaints() == []


def drop(browser, selector, name, content):
    with browser.leaving():
        browser.driver.execute_script(DROP, browser.find(selector), name, base64.b64encode(content).decode())


def fits_the_screen(browser):
    return browser.driver.execute_script("return document.body.scrollWidth <= document.documentElement.clientWidth")


def corrected(marked, wrong, right):
    book, saved = openpyxl.load_workbook(marked), io.BytesIO()
    (cell,) = (cell for row in book["目录"].iter_rows() for cell in row if cell.value == wrong)
    assert cell.comment
    cell.value = right
    book.save(saved)
    return saved.getvalue()


@pytest.mark.parametrize("lang", ["en", "zh"])
def test_from_an_own_workbook_to_a_package_and_through_receiving(browser, tmp_path, monkeypatch, lang):
    monkeypatch.chdir(tmp_path)
    if lang == "zh":
        browser.follow("#language")
    assert "token" not in browser.driver.current_url
    rows = own_rows()
    rows[6][5] = "1998.13.40"
    browser.upload("#catalogues input", own_workbook(tmp_path / "水利局 目录.xlsx", rows))
    browser.find("[name=to][value=shandong]").click()
    browser.follow("#next")

    Select(browser.find("#column-1-9")).select_by_value("note")
    browser.settle()
    assert "已核对" in browser.texts("#preview td")
    assert fits_the_screen(browser)
    browser.follow("#next")

    assert browser.texts(".parts tbody tr:first-child td") == ["J042", "1998", "0001"]
    browser.follow("#next")

    Select(browser.find("#choices select[aria-label=甲类]")).select_by_value("D30")
    browser.settle()
    assert "D30" in browser.texts("#preview td")
    browser.follow("#anyway")

    marked = browser.download("#marked")
    browser.driver.get(browser.driver.current_url.replace("/marked", ""))
    browser.follow("details.error > a")
    assert browser.texts("td.marked.error")[0].startswith("1998.13.40")
    assert fits_the_screen(browser)
    browser.follow("footer .button")
    mended = corrected(marked, "1998.13.40", "1998.12.4")
    drop(browser, "#corrected", marked.name, mended)

    assert browser.texts("#standings dd") == ["9", "3"]
    table = browser.download("#bench-get-table")
    assert [record["BGQX"] for record in DBF(table, encoding="gbk")].count("D30") == 4
    (tmp_path / marked.name).write_bytes(mended)
    assert run(*shlex.split(browser.texts("#command")[0])[1:]).exit_code == 0
    assert list(DBF(tmp_path / table.name, encoding="gbk")) == list(DBF(table, encoding="gbk"))
    browser.follow("#next")

    browser.follow("#pack")
    zipfile.ZipFile(browser.download("#zip")).extractall(tmp_path / "光盘")
    assert run("verify", tmp_path / "光盘").exit_code == 0

    browser.follow("nav a[href='/receive']")
    browser.upload("#received [webkitdirectory]", tmp_path / "光盘")
    assert browser.find(".verdict.good")
    browser.driver.switch_to.frame(browser.find("iframe"))
    # The report's own style sheet gets past the policy.
    assert browser.find(".verdict.passed").value_of_css_property("border-top-style") != "none"


def press(browser, *keys):
    ActionChains(browser.driver).send_keys(*keys).perform()


def tab_to(browser, selector):
    for _ in range(60):
        press(browser, Keys.TAB)
        if browser.driver.execute_script("return document.activeElement.matches(arguments[0])", selector):
            return
    pytest.fail(f"Tab does not reach {selector}")


def go_on(browser):
    tab_to(browser, "#next")
    with browser.leaving():
        press(browser, Keys.ENTER)


def test_by_keyboard_alone(browser, tmp_path):
    tab_to(browser, "#catalogues input")
    browser.upload(":focus", own_workbook(tmp_path / "a.xlsx"))
    go_on(browser)
    tab_to(browser, "#column-1-9")
    press(browser, Keys.ARROW_DOWN)
    browser.settle()
    assert browser.find(":focus").get_attribute("id") == "column-1-9"
    assert browser.texts(":focus :checked") == ["Leave out"]
    go_on(browser)
    go_on(browser)
    tab_to(browser, "select[aria-label=甲类]")
    press(browser, Keys.ARROW_DOWN)
    go_on(browser)
    assert browser.texts("h1") == ["Records converted, with no errors: 12"]


def test_a_bad_file_shows_its_message_and_the_button_clears_all(browser, server, tmp_path):
    drop(browser, "#catalogues", "a.xlsx", own_workbook(tmp_path / "a.xlsx").read_bytes())
    drop(browser, "#catalogues", "b.xlsx", b"PK\x03\x04")
    assert browser.texts(".notice.error")[0].startswith("b.xlsx: ")
    assert browser.texts(".files th") == ["a.xlsx"]
    with browser.leaving():
        browser.find("#clear").click()
        browser.driver.switch_to.alert.accept()
    assert server.stored() == []
