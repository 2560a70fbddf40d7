import io
from datetime import UTC, datetime, timedelta

import pyotp
import pytest
from django.contrib.sessions.models import Session
from django.core.management import CommandError, call_command
from django.test import Client
from django.urls import reverse
from django.utils import timezone

from accounts import two_factor
from accounts.models import Authenticator, Invitation, RecoveryCode, SetupToken
from core.models import Change
from core.rates import TooOften
from tests.app.test_accounts import NEW_ACCOUNT, set_up
from tests.app.test_logging_in import CHOSEN, NEW, log_in, pass_minutes, reset_link
from tests.app.world import PASSWORD, at_once, submit

# RFC 6238, appendix B: the key "12345678901234567890", and the last six digits of its SHA-1 codes.
SECRET = "GEZDGNBVGY3TQOJQGEZDGNBVGY3TQOJQ"
AT_1111111109, AT_1111111111 = "081804", "050471"
SIGNATORY = "signatory@first.example"


def enrol(world):
    return two_factor.turn_on(world.users["signatory"], SECRET, 0)


def code_now():
    return pyotp.TOTP(SECRET).now()


def give_code(browser, code):
    return browser.post(reverse("login-code"), {"code": code})


def is_in(browser):
    return browser.get(reverse("account")).status_code == 200


@pytest.mark.parametrize(
    ("second", "step"),
    [(1111111049, None), (1111111050, 37037036), (1111111139, 37037036), (1111111140, None)],
)
def test_a_published_code_holds_for_its_half_minute_and_one_either_side(monkeypatch, second, step):
    # 1111111109 // 30 = 37037036, which lasts from 1111111080 to 1111111109.
    monkeypatch.setattr(timezone, "now", lambda: datetime.fromtimestamp(second, UTC))
    assert two_factor.step_of(SECRET, AT_1111111109) == step


def test_neither_a_code_nor_an_earlier_one_is_taken_again(world, monkeypatch):
    enrol(world)
    monkeypatch.setattr(timezone, "now", lambda: datetime.fromtimestamp(1111111111, UTC))
    two_factor.spend(world.users["signatory"], "050 471")
    for code in (AT_1111111111, AT_1111111109):
        with pytest.raises(two_factor.WrongCode, match="has been used"):
            two_factor.spend(world.users["signatory"], code)


def test_a_code_sent_twice_at_once_works_once(live_world):
    for code in (enrol(live_world)[0], code_now()):
        spend = lambda code=code: two_factor.spend(live_world.users["signatory"], code)  # noqa: E731
        assert {type(each) for each in at_once(spend, spend)} == {type(None), two_factor.WrongCode}


def test_turning_it_on_needs_password_and_code_and_stores_no_secret_in_the_clear(world):
    here, there = world.browser("signatory"), world.browser("signatory")
    address = reverse("two-factor-on")
    secret = here.get(address).context["secret"]
    assert secret not in str([each.get_decoded() for each in Session.objects.all()])
    code = pyotp.TOTP(secret).now()
    assert "not your password" in here.post(address, {"password": "a guess", "code": code}).text
    assert "code is wrong" in here.post(address, {"password": PASSWORD, "code": "12345"}).text
    assert not Authenticator.objects.exists()
    codes = here.post(address, {"password": PASSWORD, "code": code}).context["codes"]
    stored = str([list(model.objects.values()) for model in (Authenticator, RecoveryCode, Change)])
    assert len(set(codes)) == 10
    assert not any(each in stored for each in (secret, codes[0], codes[0].replace("-", "")))
    assert (is_in(here), is_in(there)) == (True, False)
    log_in(there, SIGNATORY)
    assert "has been used" in give_code(there, code).text


def test_a_password_alone_does_not_log_in(world, client):
    enrol(world)
    assert give_code(client, code_now())["Location"] == reverse("login")
    assert log_in(client, SIGNATORY, next="/facilities/")["Location"] == reverse("login-code")
    assert "code is wrong" in give_code(client, "1234567").text
    assert not is_in(client)
    assert give_code(client, code_now())["Location"] == "/facilities/"
    assert is_in(client)


def test_a_half_finished_log_in_lapses_with_time_or_a_new_password(world, monkeypatch):
    codes, slow, outdated = enrol(world), Client(), Client()
    log_in(outdated, SIGNATORY)
    Client().post(reset_link(SIGNATORY), CHOSEN)
    assert give_code(outdated, codes[0])["Location"] == reverse("login")
    log_in(slow, SIGNATORY, NEW)
    later = timezone.now() + timedelta(minutes=11)
    monkeypatch.setattr(timezone, "now", lambda: later)
    assert give_code(slow, codes[0])["Location"] == reverse("login")


def test_no_reset_invitation_or_set_up_leads_round_it(world, client):
    enrol(world)
    client.post(reset_link(SIGNATORY), CHOSEN)
    assert log_in(client, SIGNATORY, NEW)["Location"] == reverse("login-code")
    invitation = Invitation.issue(world.lab, SIGNATORY, ["analyst"])
    client.post(reverse("join", args=[invitation]), NEW_ACCOUNT)
    assert "already has an account" in set_up(client, SetupToken.issue(first=False), SIGNATORY).text
    assert not is_in(client)
    assert world.users["signatory"].memberships.count() == 1


def test_codes_are_limited_to_five_a_quarter_hour_and_thirty_a_day(world, client):
    enrol(world)
    for _ in range(6):
        log_in(client, SIGNATORY)
        assert [give_code(client, "1").status_code for _ in range(6)] == [200] * 5 + [429]
        pass_minutes(15)
    with pytest.raises(TooOften, match="1350 min"):  # 24 h less 6 × 15 min
        two_factor.spend(world.users["signatory"], code_now())


def test_a_recovery_code_works_once_even_if_the_vault_key_is_lost(world, client, settings):
    codes, settings.VAULT_KEY = enrol(world), "another key"
    log_in(client, SIGNATORY)
    assert "vault key has changed" in give_code(client, code_now()).text
    give_code(client, codes[0].upper())
    assert "9 recovery codes left" in client.get(reverse("account")).text
    again = {"password": PASSWORD, "code": codes[0]}
    assert "codes" not in client.post(reverse("recovery-codes"), again).context
    fresh = client.post(reverse("recovery-codes"), again | {"code": codes[1]}).context["codes"]
    for code, is_on in (("", True), (codes[2], True), (fresh[0], False)):
        client.post(reverse("two-factor-off"), again | {"code": code})
        assert two_factor.is_on(world.users["signatory"]) is is_on
    assert is_in(client)


def test_a_command_lets_in_someone_who_lost_everything(world, client):
    enrol(world)
    lost_device = world.browser("signatory")
    call_command("reset_two_factor", SIGNATORY, stdout=io.StringIO())
    log_in(client, SIGNATORY)
    assert "Two-factor turned off" in client.get(reverse("account")).text
    assert not is_in(lost_device)
    with pytest.raises(CommandError, match="does not use"):
        call_command("reset_two_factor", SIGNATORY)


def test_a_firm_can_require_it_for_signing(world, quick_pdfs):
    programme = world.test("diesel-boiler").programme
    world.release(programme)
    values = {"draft": world.draft(programme), "read": "on", "lacking": "on", "password": PASSWORD}
    edit = reverse("organisation-edit", args=[world.firm.pk])
    submit(world.browser("admin"), edit, {"signing_needs_two_factor": "on"})

    def sign(**more):
        address = reverse("report-sign", args=[programme.pk])
        response = world.browser("signatory").post(address, values | more)
        programme.refresh_from_db()
        return "signed" if programme.frozen else str(response.context["editor"].form.errors)

    assert "first firm requires two-factor" in sign()
    enrol(world)
    code = code_now()
    assert "required" in sign()
    assert "code is wrong" in sign(code="1")
    assert "not your password" in sign(code=code, password="a guess")
    assert "required" in sign(code=code, read="")
    assert sign(code=code) == "signed"
