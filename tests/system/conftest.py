import os

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.app.world import World
from tests.services import program

PATIENCE_MS = 90_000


@pytest.fixture
def world(transactional_db, monkeypatch):
    # Playwright's event loop makes Django think that this thread is asynchronous.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    return World()


@pytest.fixture
def visit():
    """Opens a page in a Chromium profile of its own. Script errors and CSP blocks fail a test."""
    executable = program(
        os.environ.get("CHROMIUM"), "google-chrome", "chromium-browser", "chromium"
    )
    expect.set_options(timeout=PATIENCE_MS)
    errors = []

    def note_violation(message):
        if "Content Security Policy" in message.text:
            errors.append(message.text)

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=executable)

        def open_page(address, **options):
            context = browser.new_context(**options)
            context.on("console", note_violation)
            page = context.new_page()
            page.set_default_timeout(PATIENCE_MS)
            page.on("pageerror", lambda error: errors.append(error))
            page.goto(address)
            return page

        open_page.errors = errors
        yield open_page
        browser.close()
    assert errors == []
