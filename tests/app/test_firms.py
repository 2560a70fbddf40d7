"""Setting a firm up, and what follows from its choices."""

import pytest
from django.urls import reverse

from accounts.models import Organisation, SetupToken, User
from labweights.models import LabPolicy
from projects.models import Facility, Programme, StackTest
from reports.models import ReportPolicy
from reports.writeups.models import Branding
from runs.planning.models import SamplingPlan
from tests.app.test_accounts import NEW_ACCOUNT, set_up
from tests.app.world import World, browser_of, form_of, submit

pytestmark = pytest.mark.django_db

US = {"country": "US", "timezone": "America/Chicago"}
ALONE = {"weighs": "on", "own_release": "on", "signing_alone": "on"}


def found(client, choices):
    values = {"token": SetupToken.issue(first=True), "firm": "New", "email": "a@new.example"}
    return submit(client, reverse("setup"), NEW_ACCOUNT | values | choices, follow=True)


def the_firm():
    return Organisation.objects.get(kind="firm")


def roles_of(email):
    held = User.objects.get(email=email).memberships
    return set(held.values_list("organisation__kind", "role"))


def rules_of(firm):
    own_release = LabPolicy.objects.filter(lab=firm.own_lab, own_release=True).exists()
    return ReportPolicy.of(firm.pk).second_person, own_release


def test_a_founder_who_works_alone_has_every_role_and_needs_nobody(client):
    assert "First steps" in found(client, US | ALONE).text
    assert roles_of("a@new.example") == {
        *(("firm", "admin"), ("firm", "signatory")),
        *(("lab", "analyst"), ("lab", "supervisor")),
    }
    firm = the_firm()
    assert (firm.own_lab.name, firm.own_lab.timezone) == ("New lab", "America/Chicago")
    assert rules_of(firm) == (False, True)


def test_a_post_of_the_first_release_gets_the_strict_rules_and_no_country(client):
    set_up(client, SetupToken.issue(first=True))
    firm = the_firm()
    assert (firm.country, firm.own_lab, rules_of(firm)) == ("", None, (True, False))


def test_the_country_is_asked_and_gives_the_zone_if_it_has_only_one(client):
    assert found(client, {}).context["editor"].form.has_error("country", "required")
    assert "Choose the time zone" in found(client, {"country": "US"}).text
    found(client, {"country": "GB"})
    assert (the_firm().timezone, Branding.of(the_firm()).paper) == ("Europe/London", "a4")


@pytest.mark.parametrize(("country", "unit"), [("US", "dscf"), ("CA", "m3")])
def test_a_bare_30_in_a_new_firms_first_plan_is_in_its_countrys_unit(client, country, unit):
    """30 m³ is 1,059 dscf: a run of a day, where a US tester meant one of 40 minutes."""
    found(client, US | ALONE | {"country": country})
    submit(client, reverse("facility-new"), {"new_client": "Mills", "name": "Plant"})
    facility = Facility.objects.get()
    submit(client, reverse("source-new", args=[facility.pk]), {"name": "B", "stack.diameter": "6"})
    submit(client, reverse("programme-new", args=[facility.pk]), {"code": "1", "title": "Annual"})
    submit(client, reverse("test-new", args=[Programme.objects.get().pk, "epa-5"]), {})
    test = StackTest.objects.get()
    submit(client, reverse("plan-edit", args=[test.pk]), {"targets.volume": "30"})
    assert SamplingPlan.objects.get().inputs["targets"]["volume"] == f"30 {unit}"
    assert test.site["stack"]["diameter"] == {"US": "6 in", "CA": "6 m"}[country]

    session = form_of(client.get(reverse("session-new", args=[the_firm().own_lab.pk])))
    assert session["room_temperature.unit"] == {"US": "degF", "CA": "degC"}[country]


def test_one_invitation_gives_roles_in_the_firm_and_its_lab(client):
    found(client, US | ALONE)
    firm, asked = the_firm(), {"email": "b@new.example", "roles": ["technician", "analyst"]}
    link = submit(client, reverse("invite", args=[firm.pk]), asked).context["link"]
    browser_of(None).post(link, NEW_ACCOUNT)
    assert roles_of("b@new.example") == {("firm", "technician"), ("lab", "analyst")}
    assert "technician, lab analyst" in client.get(firm.get_absolute_url()).text


def test_a_firm_with_no_lab_of_its_own_gives_no_lab_roles(world):
    asked = {"email": "b@first.example", "roles": ["analyst"]}
    page = submit(world.browser("admin"), reverse("invite", args=[world.firm.pk]), asked)
    assert "valid choice" in page.text


def test_an_existing_firm_makes_each_choice_in_its_settings(world):
    admin, address = world.browser("admin"), reverse("firm-settings", args=[world.firm.pk])
    Branding.objects.create(firm=world.firm, paper="letter", units="us")
    chosen = {"country": "GB", "own_lab": world.lab.pk, "own_release": "on", "signing_alone": "on"}
    assert submit(admin, address, chosen | {"days_allowed": "45"}).status_code == 302
    firm = the_firm()
    assert (firm.country, firm.own_lab, rules_of(firm)) == ("GB", world.lab, (False, True))
    branding = Branding.of(firm)
    assert (branding.paper, branding.units) == ("a4", "metric")
    assert ReportPolicy.of(firm.pk).days_allowed == 45

    submit(admin, address, {"timezone": "Europe/London"})
    assert firm.own_lab.timezone == "Europe/London"

    strict = form_of(admin.get(address))
    del strict["own_release"], strict["signing_alone"]
    admin.post(address, strict)
    assert rules_of(firm) == (True, False)

    assert "valid choice" in submit(admin, address, {"own_lab": World("second").lab.pk}).text
    submit(admin, address, {"own_lab": ""})
    assert firm.own_lab is None
    submit(admin, address, {"own_lab": "new"})
    assert firm.own_lab.memberships.filter(user=world.users["admin"]).count() == 2


def test_settings_left_open_do_not_undo_a_rule_made_meanwhile(world):
    admin, address = world.browser("admin"), reverse("firm-settings", args=[world.firm.pk])
    submit(admin, address, {"signing_alone": "on"})
    left_open = form_of(admin.get(address))
    rules = {"second_person": "on", "days_allowed": "30"}
    submit(admin, reverse("report-policy", args=[world.firm.pk]), rules)
    assert admin.post(address, left_open | {"country": "US"}).status_code == 302
    policy = ReportPolicy.of(world.firm.pk)
    assert (policy.second_person, policy.days_allowed) == (True, 30)


def test_a_client_is_named_on_the_facilitys_form(world):
    manager, address = world.browser("manager"), reverse("facility-new")
    submit(manager, address, {"new_client": "Mills", "name": ""})
    assert not Organisation.objects.filter(name="Mills").exists()
    submit(manager, address, {"new_client": "Mills", "name": "North"})
    client = Facility.objects.get(name="North").client
    assert (client.name, client.kind, client.firm) == ("Mills", "client", world.firm)
    assert "required" in submit(manager, address, {"new_client": " ", "name": "South"}).text

    other = World("second").firm
    other.memberships.create(user=world.users["manager"], role="manager")
    named = {"new_client": "Works", "name": "East"}
    assert "whose client" in submit(manager, address, named).text
    submit(manager, address, named | {"clients_firm": other.pk})
    assert Facility.objects.get(name="East").firm == other
