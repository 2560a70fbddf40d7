import pytest
from django.http import HttpResponse
from django.urls import reverse

from api.models import Token
from core import rates


@pytest.fixture(autouse=True)
def clock(settings, monkeypatch):
    settings.REQUESTS_PER_MINUTE, settings.VISITOR_REQUESTS_PER_MINUTE = 6, 4
    seconds = [0.0]
    monkeypatch.setattr(rates, "monotonic", lambda: seconds[0])
    return seconds


def statuses(browser, times, address="/accounts/", **options):
    return [browser.get(address, **options).status_code for _ in range(times)]


def test_a_user_is_refused_without_a_query_and_told_how_long_to_wait(
    world, clock, django_assert_num_queries
):
    browser = world.browser("manager")
    # The first request counts against the address.
    assert statuses(browser, 1 + 6) == [200] * 7
    with django_assert_num_queries(0):
        refused = browser.get("/accounts/")
    assert (refused.status_code, refused["Retry-After"]) == (429, "10")  # 60 s / 6
    assert "The limit is 6 requests a minute. Try again in 10 s." in refused.text
    clock[0] += 9
    assert browser.get("/accounts/")["Retry-After"] == "1"
    clock[0] += 1.01
    assert statuses(browser, 2) == [200, 429]
    clock[0] += 3600
    assert statuses(browser, 7) == [200] * 6 + [429]


def test_reading_does_not_use_up_saving_and_a_refused_form_says_how_to_resend(world):
    browser = world.browser("manager")
    assert statuses(browser, 8)[-1] == 429
    posts = [browser.post(reverse("facility-new")) for _ in range(7)]
    assert [each.status_code for each in posts] == [200] * 6 + [429]
    assert "sends your typing again" in posts[-1].text


def test_colleagues_at_one_address_are_counted_apart(world, client):
    for role in ("manager", "admin", "technician"):
        client.cookies = world.browser(role).cookies
        assert statuses(client, 8) == [200] * 7 + [429]


def test_made_up_sessions_and_tokens_count_against_the_address(db, client):
    for n in range(2):
        client.cookies["sessionid"] = f"made-up-session-{n}"
        assert client.get("/accounts/").status_code == 302
        assert client.get("/api/v1/", HTTP_AUTHORIZATION=f"Bearer {n}").status_code != 429
    refused = client.get("/api/v1/", HTTP_AUTHORIZATION="Bearer 3")
    assert refused.json()["detail"] == "The limit is 4 requests a minute. Try again in 15 s."
    assert (refused.status_code, refused["Retry-After"]) == (429, "15")
    assert statuses(client, 1, REMOTE_ADDR="192.0.2.1") == [302]
    assert statuses(client, 5, "/healthz") == [200] * 5


def test_a_users_tokens_share_one_allowance(world, client):
    first, second = (f"Bearer {Token.issue(world.users['analyst'], name)}" for name in "ab")
    assert statuses(client, 1 + 3, "/api/v1/me/", HTTP_AUTHORIZATION=first) == [200] * 4
    assert statuses(client, 1 + 4, "/api/v1/me/", HTTP_AUTHORIZATION=second) == [200] * 4 + [429]


def test_zero_turns_the_limit_off(db, client, settings):
    settings.VISITOR_REQUESTS_PER_MINUTE = 0
    assert set(statuses(client, 10)) == {302}


def test_memory_is_bounded(rf, monkeypatch):
    monkeypatch.setattr(rates, "MOST_CALLERS", 10)
    limiter = rates.RequestRateMiddleware(lambda request: HttpResponse())
    for n in range(50):
        limiter(rf.get("/", REMOTE_ADDR=f"192.0.2.{n}"))
    assert len(limiter._allowances) == 10
