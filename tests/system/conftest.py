import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.services import program

PATIENCE_MS = 90_000


@pytest.fixture
def visit():
    """Opens a page in a Chromium profile of its own. Script errors fail the test."""
    executable = program(
        os.environ.get("CHROMIUM"), "google-chrome", "chromium-browser", "chromium"
    )
    expect.set_options(timeout=PATIENCE_MS)
    errors = []
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)

        def open_page(address, **options):
            page = browser.new_context(**options).new_page()
            page.set_default_timeout(PATIENCE_MS)
            page.on("pageerror", lambda error: errors.append(error))
            page.goto(address)
            return page

        yield open_page
        browser.close()
    assert errors == []
