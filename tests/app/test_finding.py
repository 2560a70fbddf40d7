from django.urls import reverse

from accounts.models import Organisation
from labweights.models import Medium
from tests.app.world import World, browser_of, member


def search(browser, text):
    return browser.get(reverse("search"), {"q": text})


def found(browser, text):
    groups = search(browser, text).context["groups"]
    return {title: [hit.name for hit in hits] for title, hits, _ in groups}


def test_each_role_finds_its_own_records_and_no_others(world, quick_pdfs):
    programme = world.test().programme
    world.sign(programme)
    World("second").test()
    manager, analyst, viewer = map(world.browser, ("manager", "analyst", "viewer"))

    assert found(manager, "j") == {"Programmes": [str(programme)], "Reports": ["J1-R1"]}
    assert found(analyst, "j") == {"Lab jobs": ["Job J1"]}
    assert found(viewer, "j") == {"Reports": ["J1-R1"]}
    assert found(manager, "f-010") == {"Samples": ["R3-F", "R2-F", "R1-F"]}
    assert found(analyst, "f-010") == {"Filters and beakers": ["F-0103", "F-0102", "F-0101"]}
    for secret in ("Annua", "Plan", "Boile", "first cli"):
        assert found(manager, secret)
        assert found(analyst, secret) == {}
    assert found(manager, "second") == found(manager, "%") == found(manager, "\0") == {}


def test_a_client_does_not_find_a_report_before_its_release(world, quick_pdfs):
    world.sign(world.test("diesel-boiler").programme, released=False)
    assert found(world.browser("viewer"), "J1-") == {}
    assert found(world.browser("manager"), "J1-") == {"Reports": ["J1-R1"]}


def test_a_scanned_label_opens_its_record_and_a_long_list_is_cut(world):
    for number in range(12):
        medium = Medium.objects.create(
            lab=world.lab, code=f"F-{number:03}", kind="filter", method_id="epa-5"
        )
    analyst = world.browser("analyst")
    assert search(analyst, "f-011").url == medium.get_absolute_url()
    assert len(found(analyst, "F-")["Filters and beakers"]) == 10
    assert "More match" in search(analyst, "F-").text


def test_a_new_firm_is_shown_what_is_left_to_set_up(db):
    firm = Organisation.objects.create(kind="firm", name="New firm")
    admin = browser_of(member(firm, "admin", "admin@new.example"))

    def done():
        page = admin.get(reverse("programmes"))
        assert "First steps" in page.text
        return [step.title for step in page.context["first_steps"]() if step.done]

    assert done() == []
    firm.equipment.create(sort="nozzle", code="N-1")
    member(firm, "manager", "manager@new.example")
    assert done() == ["Invite your colleagues", "Add your equipment"]
