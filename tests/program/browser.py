"""Headless Chromium, for the HTML reports."""

import contextlib
import json
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking
    --disable-component-update --disable-sync --disable-dev-shm-usage""".split()

# Asks the browser which dots of one cell the picture fills.
READ_DOTS = """
const [picture, column, row] = arguments;
const lit = picture.querySelector('.lit');
const isLit = (x, y) =>
  lit?.isPointInFill(new DOMPoint(2.9 + column * 6 + x, 2.9 + row * 9.5 + y));
return [0, 1, 2, 3, 4, 5, 6, 7]
  .map(y => [0, 1, 2, 3, 4].map(x => isLit(x, y) ? '#' : '.').join(''));
"""


class Page:
    def __init__(self, driver):
        self.driver = driver
        self.address = None

    def open(self, path, width=1280, height=900):
        size = {"width": width, "height": height, "deviceScaleFactor": 1, "mobile": False}
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", size)
        self.driver.get("about:blank")
        self.requests()
        self.address = path.as_uri()
        self.driver.get(self.address)

    def one(self, selector):
        return self.driver.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.driver.find_elements(By.CSS_SELECTOR, selector)

    def texts(self, selector):
        return [element.text for element in self.all(selector)]

    def run(self, script, *arguments):
        return self.driver.execute_script(script, *arguments)

    def dots(self, selector, column, row):
        """The eight rows of a cell, counted from 1, as text."""
        return " ".join(self.run(READ_DOTS, self.one(selector), column - 1, row - 1))

    def overflows(self):
        return self.run("const e = document.documentElement; return e.scrollWidth > e.clientWidth")

    def requests(self):
        """What has been fetched since the last call, other than the page and its inline icon."""
        log = self.driver.get_log("performance")
        events = [json.loads(entry["message"])["message"] for entry in log]
        sent = [event for event in events if event["method"] == "Network.requestWillBeSent"]
        return {event["params"]["request"]["url"] for event in sent} - {self.address, "data:,"}

    def console(self):
        return self.driver.get_log("browser")


@contextlib.contextmanager
def chromium(profile):
    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    for flag in [*FLAGS, f"--user-data-dir={profile}"]:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")
    options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
    with webdriver.Chrome(service=Service(shutil.which("chromedriver")), options=options) as driver:
        yield Page(driver)
