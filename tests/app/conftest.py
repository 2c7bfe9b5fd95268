import shutil

import pytest
from playwright.sync_api import sync_playwright

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome", "chrome", "msedge"))), None
)


@pytest.fixture
def page():
    if BROWSER is None:
        pytest.skip("no Chromium on PATH")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=BROWSER, args=["--disable-background-networking"])
        opened, trouble = browser.new_page(locale="en-GB"), []
        opened.on("pageerror", lambda fault: trouble.append(str(fault)))
        opened.on(
            "request",
            lambda r: None if r.url.startswith(("file:", "data:", "http://127.0.0.1:")) else trouble.append(r.url),
        )
        yield opened
        browser.close()
    assert trouble == []
