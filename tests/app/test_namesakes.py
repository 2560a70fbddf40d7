"""A second record of the same name."""

import pytest
from django.urls import reverse

from projects.models import Facility
from tests.app.api.calling import Api
from tests.app.world import World, form_of, submit

QUERY = "There is already"


def forms_of(world):
    """Who, where, the box with the name, and what else the form needs."""
    firm, lab, facility = world.firm.pk, world.lab.pk, world.facility.pk
    client, job = {"client": world.client.pk}, {"lab": lab}
    return {
        "client": ("manager", "client-new", [firm], "name", {}),
        "lab": ("manager", "lab-new", [firm], "name", {}),
        "facility": ("manager", "facility-new", [], "name", client),
        "its client": ("manager", "facility-new", [], "new_client", {"name": "Plant {n}"}),
        "source": ("manager", "source-new", [facility], "name", {"stack.diameter": "2"}),
        "job": ("manager", "programme-new", [facility], "code", job | {"title": "T{n}"}),
        "title": ("manager", "programme-new", [facility], "title", job | {"code": "J{n}"}),
        "item": ("manager", "equipment-new", [firm], "code", {"sort": "nozzle"}),
        "balance": ("analyst", "balance-new", [lab], "code", {}),
        "lot": ("analyst", "solvent-new", [lab], "lot", {"density": "0.79"}),
    }


def test_each_form_asks_once_and_then_keeps_both(world):
    for kind, (role, route, arguments, box, rest) in forms_of(world).items():
        browser, address = world.browser(role), reverse(route, args=arguments)
        first, second = ({k: str(v).format(n=n) for k, v in rest.items()} for n in (1, 2))
        assert submit(browser, address, first | {box: f"{kind} <1>"}).status_code == 302, kind
        asked = submit(browser, address, second | {box: f"{kind.upper()}<1>"})
        assert QUERY in asked.text, kind
        assert "<1>" not in asked.text
        assert browser.post(address, form_of(asked)).status_code == 302, kind


def test_an_answer_is_for_one_name_and_an_edit_that_keeps_its_name_is_not_asked(world):
    browser, address = world.browser("manager"), reverse("facility-new")
    submit(browser, address, {"name": "Works"})
    asked = submit(browser, address, {"name": "plant"})
    assert f'href="{world.facility.get_absolute_url()}"' in asked.text
    assert QUERY in browser.post(address, form_of(asked) | {"name": "works"}).text
    browser.post(address, form_of(asked))
    edit = reverse("facility-edit", args=[Facility.objects.get(name="plant").pk])
    assert submit(browser, edit, {"name": "PLANT", "permit": "7"}).status_code == 302
    assert QUERY in submit(browser, edit, {"name": "Works"}).text


def test_another_firms_names_are_not_told(world):
    World("second")
    address = reverse("client-new", args=[world.firm.pk])
    assert submit(world.browser("manager"), address, {"name": "second client"}).status_code == 302


@pytest.mark.parametrize("by_api", [True, False])
def test_a_program_is_not_asked(world, by_api):
    values = {"client": world.client.pk, "name": "Plant", "timezone": "UTC"}
    if by_api:
        Api(world.users["manager"]).post("facilities/", **values)
    else:
        world.browser("manager").post(reverse("facility-new"), values)
    assert Facility.objects.filter(name="Plant").count() == 2
