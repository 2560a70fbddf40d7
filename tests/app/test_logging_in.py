"""Limits on guessing, and getting back in."""

import io
import re
from datetime import timedelta

import pytest
from django.contrib.auth.tokens import default_token_generator
from django.core.management import CommandError, call_command
from django.db.models import F
from django.test import Client
from django.urls import reverse

from accounts.models import Attempt, Invitation, SetupToken
from accounts.reauthentication import NotConfirmed, confirm
from core import jobs
from core.models import Job
from core.rates import TooOften
from tests.app.api.calling import Api
from tests.app.world import PASSWORD, at_once

MANAGER = "manager@first.example"
NEW = "another long password"
CHOSEN = {"new_password1": NEW, "new_password2": NEW}


def browser_at(address):
    return Client(REMOTE_ADDR=address)


def log_in(browser, email=MANAGER, password=PASSWORD, **more):
    return browser.post(reverse("login"), {"username": email, "password": password} | more)


def guess(times, email=MANAGER):
    return [log_in(browser_at(f"192.0.2.{n}"), email, "a guess") for n in range(times)]


def pass_minutes(minutes):
    Attempt.objects.update(expires=F("expires") - timedelta(minutes=minutes))


def words_of(response):
    return response.status_code, re.sub(r'value="[^"]*"', "", response.text)


def reset_link(email=MANAGER):
    call_command("reset_link", email, stdout=(printed := io.StringIO()), stderr=io.StringIO())
    return printed.getvalue().strip()


@pytest.fixture
def mail_server(settings):
    settings.EMAIL_HOST, settings.PUBLIC_URL = "127.0.0.1", "https://fluebook.example"


def test_ten_wrong_passwords_close_an_account_to_new_browsers_for_a_quarter_hour(world, client):
    assert {each.status_code for each in guess(10, " Manager@First.example")} == {200}
    refused = log_in(client)
    assert refused.status_code == 429
    assert "Try again in 15 min" in refused.text
    assert 0 < int(refused["Retry-After"]) <= 900
    assert log_in(Client(), "admin@first.example").status_code == 302
    pass_minutes(14)
    assert {each.status_code for each in guess(10)} == {429}
    pass_minutes(1)
    assert log_in(client).status_code == 302
    assert not Attempt.objects.exists()


def test_an_unknown_account_is_answered_like_a_real_one(world):
    real, unknown = ([*map(words_of, guess(11, each))] for each in (MANAGER, "nobody@x.example"))
    assert real == unknown


def test_a_stranger_cannot_lock_out_a_browser_that_has_logged_in(world, client):
    log_in(client)
    client.post(reverse("logout"))
    guess(10)
    guess(10, "admin@first.example")
    assert log_in(client, "admin@first.example").status_code == 429
    assert log_in(client).status_code == 302
    statuses = [log_in(client, password="a guess").status_code for _ in range(11)]
    assert statuses == [200] * 10 + [429]


def test_a_browser_is_not_known_by_a_forged_cookie_or_an_old_password(world):
    forger, former = Client(), Client()
    log_in(forger)
    (name,) = (name for name in forger.cookies if name.startswith("known-"))
    forger.cookies[name] = "0" + forger.cookies[name].value
    log_in(former)
    guess(10)
    assert log_in(forger).status_code == 429
    owner = Client()
    owner.post(reset_link(), CHOSEN)
    assert log_in(former, password=NEW).status_code == 429
    assert log_in(owner, password=NEW).status_code == 302


def test_one_address_has_a_hundred_guesses_whatever_it_claims_to_be(world):
    for n in range(100):
        stranger = Client(REMOTE_ADDR=f"2001:db8::{n}", HTTP_X_FORWARDED_FOR=f"192.0.2.{n}")
        assert log_in(stranger, f"{n}@x.example").status_code == 200
    assert log_in(browser_at("2001:db8::ffff")).status_code == 429
    assert log_in(browser_at("2001:db8:0:1::1")).status_code == 302


def test_guesses_sent_together_do_not_pass_the_limit(live_world):
    guess(8)
    answers = at_once(*[lambda: log_in(Client(), password="a guess").status_code] * 6)
    assert set(answers) <= {200, 429}
    assert answers.count(200) <= 2


def test_a_logged_in_user_has_ten_guesses_at_their_password_wherever_it_is_asked(world):
    user, browser = world.users["signatory"], world.browser("signatory")
    guess(10, user.email)
    confirm(user, PASSWORD, "", world.firm.pk)
    for _ in range(5):
        with pytest.raises(NotConfirmed):
            confirm(user, "a guess", "", world.firm.pk)
        wrong = browser.post(reverse("password-change"), CHOSEN | {"old_password": "a guess"})
        assert "not your password" in wrong.text
    with pytest.raises(TooOften):
        confirm(user, PASSWORD, "", world.firm.pk)
    right = browser.post(reverse("password-change"), CHOSEN | {"old_password": PASSWORD})
    assert right.status_code == 429


def test_guesses_at_links_and_tokens_are_limited_together(world, client):
    SetupToken.issue(first=False)
    invited = reverse("join", args=[Invitation.issue(world.firm, "a@x.example", ["manager"])])
    assert {client.get(invited).status_code for _ in range(31)} == {200}
    for _ in range(10):
        assert client.get(reverse("join", args=["guess"])).status_code == 404
        assert client.get(reverse("password-choose", args=[10**30, "a-b"])).status_code == 404
        assert "wrong, used" in client.post(reverse("setup"), {"token": "guess"}).text
    refused = [client.get(invited), client.get(reset_link()), client.post(reverse("setup"))]
    assert [each.status_code for each in refused] == [429] * 3
    assert browser_at("192.0.2.1").get(invited).status_code == 200


@pytest.mark.parametrize(
    "target",
    ["https://x.example/", "//x.example", "/\\x.example", "javascript:alert(1)", "///x.example"],
)
def test_logging_in_or_out_never_leads_to_another_site(world, client, target):
    assert log_in(client, next=target)["Location"] == "/"
    assert client.post(reverse("logout"), {"next": target})["Location"] == reverse("login")


def test_changing_a_password_logs_out_other_browsers(world):
    here, there = world.browser("manager"), world.browser("manager")
    here.post(reverse("password-change"), CHOSEN | {"old_password": PASSWORD})
    assert "Password changed" in here.get(reverse("account")).text
    assert there.get(reverse("account")).status_code == 302


def test_a_mailed_link_works_once_and_logs_everyone_out(world, client, mail_server, mailoutbox):
    thief = world.browser("manager")
    answers = [
        client.post(reverse("password-forgotten"), {"email": email}, HTTP_HOST="localhost:666")
        for email in ("Manager@first.example", "nobody@x.example")
    ]
    assert words_of(answers[0]) == words_of(answers[1])
    assert (Job.objects.count(), mailoutbox) == (2, [])
    jobs.run_queued()
    (mail,) = mailoutbox
    assert mail.to == [MANAGER]
    path = re.search(r"https://fluebook\.example(/\S+)", mail.body)[1]
    assert "too short" in client.post(path, dict.fromkeys(CHOSEN, "short")).text
    assert client.post(path, CHOSEN)["Location"] == reverse("login")
    assert [each.get(reverse("account")).status_code for each in (client, thief)] == [302, 302]
    assert client.get(path).status_code == 404
    assert (log_in(client).status_code, log_in(client, password=NEW).status_code) == (200, 302)


def test_a_reset_revokes_the_accounts_tokens(world, client):
    programs = [Api(world.users[role]) for role in ("manager", "admin")]
    client.post(reset_link(), CHOSEN)
    assert [each.send("GET", "me/").status_code for each in programs] == [401, 200]


def test_guesses_through_the_api_are_counted(world):
    programme, api = world.test("diesel-boiler").programme, Api(world.users["signatory"])
    body = {"fingerprint": "0" * 64, "certify": True, "password": "a guess"}
    answers = [api.send("POST", f"programmes/{programme.pk}/report/sign/", body) for _ in range(11)]
    assert [each.status_code for each in answers] == [403] * 10 + [429]
    assert answers[-1].json()["code"] == "too_many_requests"
    assert int(answers[-1]["Retry-After"]) > 0


def test_a_link_is_for_one_account_and_one_hour(world, client, monkeypatch):
    link, now = reset_link(), default_token_generator._now()
    other = reverse("password-choose", args=[world.users["admin"].pk, link.split("/")[-2]])
    assert client.get(other).status_code == 404
    for minutes, status in ((59, 200), (61, 404)):
        later = now + timedelta(minutes=minutes)
        monkeypatch.setattr(default_token_generator, "_now", lambda later=later: later)
        assert client.get(link).status_code == status


def test_requests_for_links_are_limited(world, client, mail_server):
    def ask(email):
        return client.post(reverse("password-forgotten"), {"email": email}).status_code

    for email in (MANAGER, "nobody@x.example"):
        assert [ask(email) for _ in range(4)] == [200, 200, 200, 429]
    assert [ask(f"{n}@x.example") for n in range(25)] == [200] * 24 + [429]


@pytest.mark.parametrize("lacking", ["EMAIL_HOST", "PUBLIC_URL"])
def test_with_no_mail_server_or_no_address_the_page_names_the_command(
    world, client, settings, mail_server, lacking
):
    setattr(settings, lacking, "")
    page = client.post(reverse("password-forgotten"), {"email": MANAGER})
    assert "fluebook reset_link" in page.text
    assert not Job.objects.exists()
    with pytest.raises(CommandError, match="No account has"):
        reset_link("nobody@x.example")
