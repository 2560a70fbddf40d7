"""Every page, in Chromium, under axe-core's WCAG 2.2 AA rules and its best practices."""

import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.urls import reverse

from fluebook.projects.models import Programme
from tests.app.test_access import routes
from tests.app.world import browser_of

RULES = ["wcag2a", "wcag2aa", "wcag21a", "wcag21aa", "wcag22aa", "best-practice"]
ROLES = ("nobody", "admin", "signatory", "supervisor", "viewer")


def pages_of(world):
    """Each route that is a whole page, as the first role that may open it; and the error pages."""
    for name, route in routes(world).items():
        if role := next((role for role in ROLES if role in route.allowed), None):
            yield role, reverse(name, args=[getattr(each, "pk", each) for each in route.arguments])
    yield "admin", reverse("search") + "?q=1"
    yield "admin", "/no-such-page/"
    yield "signatory", reverse("facility-edit", args=[world.facility.pk])
    for programme in Programme.objects.filter(frozen=True):
        yield "admin", reverse("report", args=[programme.pk])


@pytest.fixture
def pages(world, quick_pdfs):
    """Made before the browser starts, as pyHanko cannot sign inside its event loop."""
    return list(pages_of(world))


def test_no_page_breaks_an_accessibility_rule(world, pages, live_server, visit):
    browsers = {role: browser_of(world.users.get(role)) for role in ROLES}
    page, axe, faults, seen = visit("about:blank"), Axe(), [], 0
    for role, path in pages:
        response = browsers[role].get(path)
        if response.streaming or not response.content.startswith(b"<!doctype html>"):
            continue
        page.context.clear_cookies()
        if session := browsers[role].cookies.get(settings.SESSION_COOKIE_NAME):
            page.context.add_cookies(
                [{"name": session.key, "value": session.value, "url": live_server.url}]
            )
        page.goto(live_server.url + path)
        seen += 1
        found = axe.run(page, options={"runOnly": RULES, "resultTypes": ["violations"]})
        faults += [
            f"{path}: {each['id']} × {len(each['nodes'])}: {each['nodes'][0]['html'][:150]}"
            for each in found.response["violations"]
        ]
    assert not faults, "\n".join(faults)
    assert seen > 80
