"""A person's own name and address, and their leaving."""

import pytest
from django.urls import reverse

from accounts.models import Invitation, User
from core import jobs
from reports import signing
from tests.app.test_firms import roles_of
from tests.app.world import PASSWORD, form_of, submit


def test_a_signed_report_keeps_the_name_as_signed(world, quick_pdfs, monkeypatch):
    programme, printed = world.test("diesel-boiler").programme, []
    world.release(programme)
    signing.sign(programme, world.users["signatory"], world.draft(programme))
    render = signing.render_in_job
    monkeypatch.setattr(
        signing, "render_in_job", lambda *given: printed.append(given[1]["name"]) or render(*given)
    )
    browser = world.browser("signatory")
    for name in ("Second name", "Third name"):
        submit(browser, reverse("name-change"), {"name": name})
    jobs.run_queued()
    assert printed == ["The signatory"]
    assert "Signed by The signatory," in browser.get(reverse("report", args=[programme.pk])).text
    assert "from Second name to Third name" in browser.get(reverse("account")).text
    history = browser.get(reverse("history", args=["organisation", world.firm.pk]))
    assert "Name of The signatory, changed" in history.text


def test_an_address_changes_only_with_the_password(
    world, client, settings, mailoutbox, django_capture_on_commit_callbacks
):
    settings.EMAIL_HOST = "127.0.0.1"
    browser, address = world.browser("technician"), reverse("address-change")
    Invitation.issue(world.lab, "technician@first.example", ["analyst"])
    taken = {"email": "Manager@first.example"}
    wrong = submit(browser, address, taken | {"password": "a guess"}).text
    assert "not your password" in wrong
    assert "already has" not in wrong
    assert "already has" in submit(browser, address, taken | {"password": PASSWORD}).text

    with django_capture_on_commit_callbacks(execute=True):
        new = {"email": "New@first.example", "password": PASSWORD}
        page = submit(browser, address, new, follow=True)
    assert "from technician@first.example to new@first.example" in page.text
    assert mailoutbox[0].to == ["technician@first.example"]
    assert Invitation.objects.get().email == "new@first.example"
    assert not client.login(username="technician@first.example", password=PASSWORD)
    assert client.login(username="new@first.example", password=PASSWORD)


@pytest.mark.parametrize("in_house", [True, False])
@pytest.mark.parametrize(
    ("changes", "left"),
    [
        ({"roles": []}, set()),
        ({"roles": [], "labs_to_leave": []}, {"analyst"}),
        ({"roles": ["manager"]}, {"manager", "analyst"}),
        (None, {"analyst"}),
    ],
)
def test_leaving_the_firm_offers_to_end_the_roles_in_its_lab(world, in_house, changes, left):
    world.lab.in_house = in_house
    world.lab.save()
    user, admin = world.users["technician"], world.browser("admin")
    world.lab.memberships.create(user=user, role="analyst")
    address = reverse("member", args=[world.firm.pk, user.pk])
    admin.post(address, {} if changes is None else form_of(admin.get(address)) | changes)
    assert {role for _, role in roles_of(user.email)} == left


def test_a_members_page_gives_lab_roles_unless_it_is_refused(world):
    world.lab.in_house = True
    world.lab.save()
    admin = User.objects.get(email="admin@first.example")
    browser, address = world.browser("admin"), reverse("member", args=[world.firm.pk, admin.pk])
    refused = submit(browser, address, {"roles": ["manager"], "lab_roles": ["analyst"]})
    assert (refused.status_code, roles_of(admin.email)) == (409, {("firm", "admin")})
    browser.post(address, form_of(refused) | {"roles": ["admin"]})
    assert roles_of(admin.email) == {("firm", "admin"), ("lab", "analyst")}
