"""Each role follows every kind of link that it is shown, and none leads to a refusal."""

import re
from html import unescape
from urllib.parse import urlsplit

import pytest
from django.urls import resolve

from tests.app.test_access import FIRM, routes

LINK = re.compile(r'<a [^>]*href="(/[^"]*)"')


def dead_ends(browser, start):
    waiting, kinds, dead = [("/", "the log-in"), (start, "the start")], set(), []
    while waiting:
        address, came_from = waiting.pop()
        response = browser.get(address, follow=True)
        if response.status_code != 200:
            dead.append((came_from, address, response.status_code))
        elif not response.streaming and response["Content-Type"].startswith("text/html"):
            for link in map(unescape, LINK.findall(response.text)):
                kind = resolve(urlsplit(link).path).url_name
                if kind not in kinds:
                    kinds.add(kind)
                    waiting.append((link, address))
    return dead, kinds


@pytest.mark.one_database
@pytest.mark.drill
def test_no_role_is_shown_a_link_that_it_cannot_follow(world, quick_pdfs):
    """The firm starts at its open programme, which offers more than the signed one."""
    start = routes(world)["programme"].arguments[0].get_absolute_url()
    walks = {
        role: dead_ends(world.browser(role), start if role in FIRM else "/") for role in world.users
    }
    assert {role: dead for role, (dead, _) in walks.items() if dead} == {}
    assert {"use-edit", "certificate", "report-download"} <= walks["admin"][1]
    assert {"weighing-void", "job-custody"} <= walks["analyst"][1]
    assert {"portal-facility", "report-download"} <= walks["viewer"][1]
