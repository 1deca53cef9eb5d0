"""Drives the Chromium that is installed. Nothing is downloaded."""

import os
import shutil
from contextlib import contextmanager

import pytest
from selenium import webdriver
from selenium.common.exceptions import WebDriverException
from selenium.webdriver import Keys
from selenium.webdriver.common.by import By
from selenium.webdriver.support.select import Select
from selenium.webdriver.support.wait import WebDriverWait

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser")
DRIVER = shutil.which("chromedriver")
needs_browser = pytest.mark.skipif(
    not (CHROMIUM and DRIVER), reason="the workbench's browser tests need chromium and chromedriver on PATH"
)
_QUIET = (
    "--headless",
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--no-proxy-server",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-dev-shm-usage",
    # Chromium's own work beside the page, which costs a quarter of each visit.
    "--disable-extensions",
    "--disable-features=RenderDocument,Translate,OptimizationHints,MediaRouter,AutofillServerCommunication,"
    "PaintHolding,SpareRendererForSitePerProcess,WebUIOmniboxPopup,WebUIOmniboxAimPopup,PreloadTopChromeWebUI",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
)
_PATIENCE = 120
# A screen of 1366×768, less the browser's own bars.
VIEWPORT = {"width": 1366, "height": 657, "deviceScaleFactor": 1, "mobile": False}


class Browser:
    def __init__(self, driver, downloads):
        self.driver, self.downloads = driver, downloads

    def until(self, condition):
        wait = WebDriverWait(self.driver, _PATIENCE, 0.03, ignored_exceptions=[WebDriverException])
        return wait.until(lambda _: condition())

    def find(self, selector):
        return self.until(lambda: self.driver.find_element(By.CSS_SELECTOR, selector))

    def texts(self, selector):
        return self.driver.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(each => each.textContent.trim())", selector
        )

    @contextmanager
    def leaving(self):
        """Ends once the next page is there, and is not one that waits for a job."""
        self.driver.execute_script("window.left = true")
        yield
        ready = "return !window.left && document.readyState == 'complete' && !document.querySelector('[data-progress]')"
        self.until(lambda: self.driver.execute_script(ready))

    def follow(self, selector):
        with self.leaving():
            self.find(selector).click()

    def upload(self, selector, *paths):
        with self.leaving():
            self.find(selector).send_keys("\n".join(map(str, paths)))

    def settle(self):
        """Until the page has caught up with the answers."""
        self.find("body:not([aria-busy]):not(:has([data-progress]))")

    def visit(self, address):
        self.driver.get(address)
        self.settle()

    def click(self, selector):
        element = self.find(selector)
        self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
        element.click()
        self.settle()

    def choose(self, selector, value):
        Select(self.find(selector)).select_by_value(value)
        self.settle()

    def enter(self, selector, text):
        self.find(selector).send_keys(text, Keys.TAB)
        self.settle()

    def step(self, number):
        self.follow(f".steps li:nth-child({number}) a")

    def download(self, selector):
        """The page is the same afterwards, also where it had to wait for the file."""
        for each in self.downloads.iterdir():
            each.unlink()
        address = self.driver.current_url
        self.find(selector).click()

        def arrived():
            new = set(self.downloads.iterdir())
            whole = len(new) == 1 and not any(each.suffix == ".crdownload" or each.name[0] == "." for each in new)
            return whole and new.pop()

        path = self.until(arrived)
        if self.driver.current_url != address:
            self.visit(address)
        return path.replace(self.downloads.parent / path.name)

    def complaints(self):
        """Those of the console, where a breach of the content security policy would show."""
        return [entry["message"] for entry in self.driver.get_log("browser") if entry["level"] == "SEVERE"]


@contextmanager
def browsing(folder):
    options = webdriver.ChromeOptions()
    options.binary_location = CHROMIUM
    as_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in (*_QUIET, f"--user-data-dir={folder / 'profile'}", *(["--no-sandbox"] if as_root else [])):
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
    downloads = folder / "downloads"
    downloads.mkdir(parents=True)
    with webdriver.Chrome(options, webdriver.ChromeService(DRIVER)) as driver:
        driver.execute_cdp_cmd("Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(downloads)})
        driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", VIEWPORT)
        yield Browser(driver, downloads)
