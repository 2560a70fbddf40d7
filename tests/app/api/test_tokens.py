import re
from datetime import timedelta

import pytest
from django.urls import reverse
from django.utils import timezone

from api.models import Token
from tests.app.api.calling import Api
from tests.app.world import PASSWORD, World, browser_of, submit


def status_with(header):
    return Api(None).send("GET", "me/", authorization=header).status_code


def make(browser, **typed):
    return browser.post(reverse("tokens"), {"name": "Balance", "password": PASSWORD} | typed)


def test_a_token_is_shown_once_stored_as_a_digest_and_can_be_revoked(world):
    browser = world.browser("analyst")
    made = make(browser, name="<b>Balance</b>")
    (secret,) = re.findall(r"fluebook_[\w-]{43}", made.text)
    assert "no-store" in made["Cache-Control"]
    assert "&lt;b&gt;Balance" in made.text
    assert secret not in browser.get(reverse("tokens")).text
    assert secret[9:-4] not in str(Token.objects.values().get())
    assert Token.objects.get().last_used is None

    assert [status_with(f"{word} {secret}") for word in ("Bearer", "Token", "bearer")] == [200] * 3
    assert Token.objects.get().last_used is not None
    revoke = reverse("token-revoke", args=[Token.objects.get().pk])
    assert world.browser("admin").post(revoke).status_code == 404
    assert "&lt;b&gt;Balance" not in world.browser("admin").get(reverse("tokens")).text
    assert browser.get(revoke).status_code == 405
    assert status_with(f"Bearer {secret}") == 200
    browser.post(revoke)
    assert status_with(f"Bearer {secret}") == 401


def test_making_a_token_needs_a_log_in_and_the_password(world):
    assert "?next=" in make(browser_of(None))["Location"]
    assert "not your password" in make(world.browser("admin"), password="a guess").text
    assert not Token.objects.exists()


def test_a_token_lapses(world):
    (secret,) = re.findall(r"fluebook_[\w-]{43}", make(world.browser("viewer"), days=30).text)
    token = Token.objects.get()
    assert round((token.expires - token.created) / timedelta(days=1)) == 30
    assert status_with(f"Bearer {secret}") == 200
    Token.objects.update(expires=timezone.now())
    assert status_with(f"Bearer {secret}") == 401


@pytest.mark.parametrize(
    "header", ["", "Bearer", "Bearer x", "Basic {}", "{}", "Bearer {}x", "Bearer é"]
)
def test_anything_but_the_token_is_refused(world, header):
    response = Api(None).send(
        "GET", "me/", authorization=header.format(Api(world.users["admin"]).secret)
    )
    assert (response.status_code, response.json()["code"]) == (401, "not_authenticated")
    assert response["WWW-Authenticate"].startswith("Bearer")


def test_removing_a_member_ends_their_tokens_access_at_once(world, api):
    technician, facility = world.users["technician"], f"facilities/{world.facility.pk}/"
    elsewhere = World("second").firm.memberships.create(user=technician, role="technician")
    assert api("technician").get(facility)["name"] == "Plant"
    submit(
        world.browser("admin"),
        reverse("member", args=[world.firm.pk, technician.pk]),
        {"roles": []},
    )
    assert api("technician").refusal("GET", facility) == (404, "not_found")
    assert [each["name"] for each in api("technician").get("me/")["memberships"]] == ["second firm"]
    elsewhere.delete()
    assert api("technician").refusal("GET", "me/") == (401, "not_authenticated")
