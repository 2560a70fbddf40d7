"""A technician's tablet, on a live server."""

import pytest

from tests.app.world import PASSWORD, World
from tests.system.pages import save

TABLET = {"viewport": {"width": 800, "height": 1280}, "has_touch": True}


@pytest.fixture
def world(transactional_db, monkeypatch):
    # Playwright's event loop makes Django think that this thread is asynchronous.
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")
    return World()


@pytest.fixture
def page(world, live_server, visit):
    page = visit(f"{live_server.url}/accounts/login/", base_url=live_server.url, **TABLET)
    log_in(page, "technician")
    return page


def log_in(page, role):
    save(page, {"username": f"{role}@first.example", "password": PASSWORD}, "Log in")


def type_in(page, texts):
    for name, text in texts.items():
        page.locator(f'[id="{name}"]').fill(text)
