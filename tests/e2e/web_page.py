"""Drives the web page in a real Chromium, through Selenium."""

import os
import shutil
import time

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

PATIENCE = 60  # seconds; it ends a wait that will never succeed, and no test depends on it

CHROMIUM_FLAGS = """--headless --disable-gpu --disable-quic --no-first-run --disable-sync
    --disable-background-networking --disable-component-update --disable-dev-shm-usage
    --no-proxy-server --mute-audio --window-size=1440,900""".split()


def start_chromium():
    """Returns a Selenium driver, or None if Chromium or its driver is not installed."""
    browser = shutil.which("chromium") or shutil.which("chromium-browser")
    driver = shutil.which("chromedriver")
    if not browser or not driver:
        return None
    options = webdriver.ChromeOptions()
    options.binary_location = browser
    for flag in CHROMIUM_FLAGS:
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium does not start as root without this.
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return webdriver.Chrome(service=Service(driver), options=options)


class Page:
    """The page in a tab. `driver` is Selenium's, for whatever is not here."""

    def __init__(self, driver, url):
        self.driver = driver
        driver.get("about:blank")  # A change of the fragment alone would not load the page.
        driver.get(url)

    def js(self, body, *arguments):
        """Runs the body of an async function, in which `arguments` is defined, for its result."""
        script = f"return (async function () {{ {body} }})(...arguments)"
        return self.driver.execute_script(script, *arguments)

    def wait(self, condition, what="the condition"):
        """Returns the first true value of a function, or of a JavaScript expression."""
        deadline = time.monotonic() + PATIENCE
        while not (value := condition() if callable(condition) else self.js(f"return {condition}")):
            assert time.monotonic() < deadline, f"waited in vain for {what}: {condition}"
            time.sleep(0.02)
        return value

    def find(self, selector):
        """Waits for an element that matches a CSS selector."""
        return self.wait(lambda: self.driver.find_elements(By.CSS_SELECTOR, selector), selector)[0]

    def text(self, selector):
        return self.js("return document.querySelector(arguments[0])?.textContent ?? ''", selector)

    def wait_for_text(self, selector, text):
        self.wait(lambda: text in self.text(selector), f"{text!r} in {selector}")

    def screenshot(self, path):
        self.driver.save_screenshot(str(path))

    def errors(self):
        """Returns the errors that the browser's console has shown since the last call."""
        messages = [entry["message"] for entry in self.driver.get_log("browser")]
        return [message for message in messages if "favicon.ico" not in message]
