"""A technician's tablet, on a live server."""

from contextlib import contextmanager

import pytest
from django.core.servers.basehttp import WSGIRequestHandler

from tests.app.world import PASSWORD
from tests.system.pages import save

TABLET = {"viewport": {"width": 800, "height": 1280}, "has_touch": True}


@pytest.fixture
def page(world, live_server, visit):
    page = visit(f"{live_server.url}/accounts/login/", base_url=live_server.url, **TABLET)
    log_in(page, "technician")
    return page


@contextmanager
def no_network(context):
    """The server drops each request too, as Playwright may let a service worker's through."""
    context.set_offline(True)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(WSGIRequestHandler, "parse_request", _hang_up)
        yield
    context.set_offline(False)


def _hang_up(handler):
    handler.close_connection = True
    return False


def log_in(page, role):
    save(page, {"username": f"{role}@first.example", "password": PASSWORD}, "Log in")


def type_in(page, texts):
    for name, text in texts.items():
        page.locator(f'[id="{name}"]').fill(text)
