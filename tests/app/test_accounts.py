import io
from datetime import timedelta

import pytest
from django.core.management import call_command
from django.urls import reverse
from django.utils import timezone

from accounts.models import Invitation, Organisation, SetupToken, User
from tests.app.world import PASSWORD, World

NEW_ACCOUNT = {"name": "New colleague", "password": PASSWORD, "again": PASSWORD}


def set_up(client, token, email="Admin@New.example"):
    values = {"token": token, "firm": "New firm", "timezone": "UTC", "email": email}
    return client.post(reverse("setup"), NEW_ACCOUNT | values)


def invite(world, organisation, email, role):
    address = reverse("invite", args=[organisation.pk])
    return world.browser("admin").post(address, {"email": email, "roles": [role]})


@pytest.mark.django_db
def test_setting_up_needs_the_token_and_spends_every_first_token(client):
    token, spare = SetupToken.issue(first=True), SetupToken.issue(first=True)
    assert client.get("/")["Location"] == reverse("setup")
    assert "wrong, used or expired" in set_up(client, "a guess").text
    assert not User.objects.exists()
    assert set_up(client, token).status_code == 302
    assert User.objects.get(email="admin@new.example").memberships.get().role == "admin"
    assert {set_up(client, each, "b@new.example").status_code for each in (token, spare)} == {404}


def test_a_command_lets_a_second_firm_set_up(world, client):
    call_command("setup_token", stdout=(printed := io.StringIO()))
    set_up(client, printed.getvalue())
    assert Organisation.objects.filter(kind="firm").count() == 2


def test_an_invitation_works_once_by_link_with_no_mail_server(world, client, mailoutbox):
    link = invite(world, world.lab, "New@Lab.example", "analyst").context["link"]
    assert mailoutbox == []
    assert client.post(link, NEW_ACCOUNT, follow=True).resolver_match.url_name == "lab"
    assert client.get(link).status_code == 404
    assert client.login(username="NEW@lab.example", password=PASSWORD)


def test_an_invitation_is_mailed_when_there_is_a_server(world, settings, mailoutbox):
    settings.EMAIL_HOST = "127.0.0.1"
    link = invite(world, world.client, "new@client.example", "viewer").context["link"]
    assert link in mailoutbox[0].body


def test_an_invitation_cannot_take_over_an_account(world, client):
    rival = World("second")
    link = invite(world, world.firm, rival.users["manager"].email, "technician").context["link"]
    assert reverse("login") in client.post(link, NEW_ACCOUNT)["Location"]
    assert world.firm.memberships.count() == 4
    rival.browser("manager").post(link)
    assert world.firm.memberships.get(user=rival.users["manager"]).role == "technician"


def test_an_expired_invitation_and_a_foreign_role_are_refused(world, client):
    assert "valid choice" in invite(world, world.client, "a@client.example", "admin").text
    link = invite(world, world.client, "a@client.example", "viewer").context["link"]
    Invitation.objects.update(expires=timezone.now() - timedelta(seconds=1))
    assert client.post(link, NEW_ACCOUNT).status_code == 404


def test_removing_a_member_ends_their_access_but_the_last_admin_stays(world):
    admin, technician = world.browser("admin"), world.browser("technician")
    for role, status in (("technician", 302), ("admin", 409)):
        assert (
            admin.post(reverse("member", args=[world.firm.pk, world.users[role].pk])).status_code
            == status
        )
    assert technician.get(reverse("programmes")).status_code == 404
    assert admin.get(reverse("programmes")).status_code == 200


def test_a_removed_member_can_neither_sync_nor_download(world, quick_pdfs):
    report, test = world.sign(world.test("diesel-boiler").programme), world.test("diesel-boiler")
    technician, viewer = world.browser("technician"), world.browser("viewer")
    sync = {"user": world.users["technician"].pk, "run": None, "system": "us", "base": {}}
    download = reverse("report-download", args=[report.pk])

    def statuses(label):
        typed = sync | {"key": label * 16, "boxes": {"id": label}}
        sent = technician.post(reverse("run-sync", args=[test.pk]), typed, "application/json")
        return [
            sent.status_code,
            *(each.get(download).status_code for each in (technician, viewer)),
        ]

    assert statuses("8") == [200] * 3
    for organisation, role in ((world.firm, "technician"), (world.client, "viewer")):
        world.browser("admin").post(reverse("member", args=[organisation.pk, world.users[role].pk]))
    assert statuses("9") == [404] * 3


@pytest.mark.parametrize("roles", [[], ["technician"]])
def test_a_former_admin_has_no_invitation_to_come_back_by(world, roles):
    leaver, rival = world.users["admin"], World("second")
    world.firm.memberships.create(user=world.users["manager"], role="admin")
    rival.firm.memberships.create(user=leaver, role="admin")
    for organisation, role in (
        (world.firm, "admin"),
        (world.lab, "analyst"),
        (rival.firm, "admin"),
    ):
        invite(world, organisation, "alias@x.example", role)
    Invitation.issue(world.client, leaver.email, ["viewer"])
    Invitation.issue(world.firm, "colleague@x.example", ["manager"], world.users["manager"])
    address = reverse("member", args=[world.firm.pk, leaver.pk])
    world.browser("manager").post(address, {"roles": roles})
    assert set(Invitation.objects.values_list("organisation", "email")) == {
        (rival.firm.pk, "alias@x.example"),
        (world.firm.pk, "colleague@x.example"),
    }
