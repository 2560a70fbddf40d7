"""Every page, in Chromium, under axe-core's WCAG 2.2 AA rules and its best practices."""

import pyotp
import pytest
from axe_playwright_python.sync_playwright import Axe
from django.conf import settings
from django.urls import reverse

from accounts import two_factor
from accounts.models import SetupToken
from projects.models import Programme
from tests.app.test_access import routes
from tests.app.world import PASSWORD, browser_of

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


def pages_of_other_states(world):
    """Those that the table of routes leaves out, or that redirect in its data."""
    drafted = world.test("diesel-boiler").programme
    world.release(drafted)
    world.draft(drafted)
    for name in ("report", "report-review", "report-sign"):
        yield "signatory", reverse(name, args=[drafted.pk])
    two_factor.turn_on(world.users["technician"], pyotp.random_base32(), step=0)
    for name in ("account", "two-factor-off", "recovery-codes", "tokens"):
        yield "technician", reverse(name)
    SetupToken.issue(first=False)
    yield "nobody", reverse("setup")
    yield "nobody", reverse("api-docs")
    yield "awaiting a code", reverse("login-code")


def is_whole_page(response):
    return not response.streaming and response.content[:15].lower() == b"<!doctype html>"


@pytest.fixture
def pages(world, quick_pdfs):
    """Made before the browser starts, as pyHanko cannot sign inside its event loop."""
    usual, others = list(pages_of(world)), list(pages_of_other_states(world))
    browsers = {role: browser_of(world.users.get(role)) for role, _ in usual + others}
    log_in = {"username": world.users["technician"].email, "password": PASSWORD}
    browsers["awaiting a code"].post(reverse("login"), log_in)
    whole = [
        (role, path) for role, path in usual + others if is_whole_page(browsers[role].get(path))
    ]
    assert set(others) <= set(whole)
    assert len(whole) > 90
    return [
        (browsers[role].cookies.get(settings.SESSION_COOKIE_NAME), path) for role, path in whole
    ]


def test_no_page_breaks_an_accessibility_rule(pages, live_server, visit):
    page, axe, faults = visit("about:blank"), Axe(), []
    for session, path in pages:
        page.context.clear_cookies()
        if session:
            page.context.add_cookies(
                [{"name": session.key, "value": session.value, "url": live_server.url}]
            )
        page.goto(live_server.url + path)
        if path == reverse("api-docs"):
            page.get_by_text("Add a programme").first.wait_for()  # drawn by a script
        found = axe.run(page, options={"runOnly": RULES, "resultTypes": ["violations"]})
        faults += [
            f"{path}: {each['id']} × {len(each['nodes'])}: {each['nodes'][0]['html'][:150]}"
            for each in found.response["violations"]
        ]
    assert not faults, "\n".join(faults)
