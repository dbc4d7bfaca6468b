"""Opens the web page in headless Chromium, and finds things on it by their labels."""
import os

import pytest

from harness import need, wait_for

QUIET = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--disable-dev-shm-usage"]
CSS = "css selector"


def selector(labels, inner):
    return " ".join([*(f'[aria-label="{label}"]' for label in labels), inner])


class Browser:
    def __init__(self, downloads):
        webdriver = pytest.importorskip("selenium.webdriver", reason="Debian: python3-selenium")
        options = webdriver.ChromeOptions()
        options.binary_location = need("chromium")
        for flag in QUIET + (["--no-sandbox"] if os.geteuid() == 0 else []):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        options.add_experimental_option("prefs", {"download.default_directory": str(downloads)})
        service = webdriver.chrome.service.Service(need("chromedriver", "chromium-driver"))
        self.driver = webdriver.Chrome(service=service, options=options)
        self.downloads = downloads
        self.script = self.driver.execute_script

    def open(self, server, width=1280, height=900):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})
        self.driver.get(f"http://127.0.0.1:{server.port}/")

    def leave(self):
        """Gives the errors that the console has had."""
        log = self.driver.get_log("browser")
        self.driver.get("about:blank")
        self.driver.get_log("browser")
        return [entry["message"] for entry in log if entry["level"] == "SEVERE"]

    def shown(self, *labels, css=""):
        return self.script(
            "return [...document.querySelectorAll(arguments[0])].filter(e => e.checkVisibility())",
            selector(labels, css))

    def find(self, *labels, css=""):
        return wait_for(lambda: self.shown(*labels, css=css))[0]

    def text(self, *labels, css=""):
        return self.script(
            "const e = document.querySelector(arguments[0]);"
            "return e?.checkVisibility() ? e.innerText : ''", selector(labels, css))

    def expect(self, words, *labels, css=""):
        try:
            wait_for(lambda: words in self.text(*labels, css=css))
        except AssertionError:
            pytest.fail(f"no {words!r} in {selector(labels, css)}:\n{self.text(css='body')}")

    def press(self, words, *labels, css=""):
        """Works a button by keyboard."""
        wait_for(lambda: [each for each in self.shown(*labels, css=f"{css} :is(button, summary)")
                          if each.text.startswith(words)])[0].send_keys("\n")

    def enter(self, words, *labels, css=""):
        field = self.find(*labels, css=css)
        field.clear()
        field.send_keys(f"{words}\n")
