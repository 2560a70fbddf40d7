from django.urls import reverse

from browse.history.scopes import SCOPES
from core.history import acting_as
from core.models import Change
from labweights.models import SolventLot, Weighing
from projects.models import StackTest
from runs.models import Use
from tests.app.equipment import certified_meter
from tests.app.test_access import FIRM, LAB, everyone_in
from tests.app.world import browser_of, submit


def pages_of(browser, kind, record):
    address = reverse("history", args=[kind, record.pk])
    first = browser.get(address)
    count = first.context["page"].paginator.num_pages
    return [first, *(browser.get(address, {"page": n}) for n in range(2, count + 1))]


def entries_of(*arguments):
    return [entry for page in pages_of(*arguments) for entry in page.context["entries"]]


def rows_of(entry):
    return [(each.name, each.before, each.after) for each in entry.differences]


def records_of(world):
    test = world.test()
    weighing = Weighing.objects.filter(medium__container__isnull=False).first()
    of_firm = {
        "organisation": world.firm,
        "facility": world.facility,
        "equipment": certified_meter(world.firm).item,
        "programme": test.programme,
        "report": test.programme,
        "test": test,
        "run": test.runs.first(),
    }
    return of_firm, {
        "medium": weighing.medium,
        "container": weighing.medium.container,
        "session": weighing.session,
        "balance": weighing.session.balance,
        "solvent": SolventLot.objects.create(lab=world.lab, lot="1", density="0.79 g/mL"),
    }


def test_each_history_is_for_those_who_see_its_record_and_a_lab_sees_no_client(world):
    (of_firm, of_lab), people = records_of(world), everyone_in(world)
    del people["nobody"]
    assert set(SCOPES) == {*of_firm, *of_lab}
    for who, user in people.items():
        browser = browser_of(user)
        for records, readers in ((of_firm, FIRM), (of_lab, LAB)):
            for kind, record in records.items():
                status = browser.get(reverse("history", args=[kind, record.pk])).status_code
                assert status == (200 if who in readers else 404), (who, kind)
    analyst = world.browser("analyst")
    text = "".join(page.text for each in of_lab.items() for page in pages_of(analyst, *each))
    assert "Job J1" in text
    assert not any(word in text for word in ("Plant", "first client", "Boiler", "Annual test"))
    assert analyst.get(reverse("history", args=["user", 1])).status_code == 404


def test_a_run_shows_who_changed_which_reading_and_who_voided_a_weighing(world):
    run = world.test().runs.first()
    weighing = Weighing.objects.filter(medium__container__uses__run=run).first()
    before = run.sheet["points"][2]["dp"]
    with acting_as(world.users["technician"]):
        run.sheet["points"][2]["dp"] = "0.77 inH2O"
        run.save()
    void = reverse("weighing-void", args=[weighing.pk])
    submit(world.browser("analyst"), void, {"reason": "<b>Draught</b>"})
    manager = world.browser("manager")
    voided, changed, *earlier = entries_of(manager, "run", run)
    assert (voided.change.actor, changed.change.actor) == ("The analyst", "The technician")
    assert rows_of(voided) == [("Void reason", "", "<b>Draught</b>")]
    assert rows_of(changed) == [("Point readings › row 3 › Δp", before, "0.77 inH2O")]
    assert "&lt;b&gt;Draught" in pages_of(manager, "run", run)[0].text
    created = next(each for each in earlier if each.change.description == str(weighing))
    local = weighing.at.astimezone(world.facility.zone)
    assert ("At", "", f"{local:%Y-%m-%d %H:%M:%S} CDT") in rows_of(created)
    assert ("Medium", "", str(weighing.medium)) in rows_of(created)
    assert "Run 2" not in {each.change.description for each in earlier}


def test_a_programme_pages_through_every_change_beneath_it_even_of_what_is_gone(world):
    earlier = world.test("diesel-boiler")
    StackTest.objects.create(
        programme=earlier.programme, source=earlier.source, method_id="epa-17", units="us"
    ).delete()
    start = Change.objects.first().pk
    test, manager = world.test(), world.browser("manager")
    use = Use.objects.filter(run__test=test).first()
    label = str(use.container)
    manager.post(reverse("use-remove", args=[use.pk]))
    StackTest.objects.create(
        programme=test.programme, source=test.source, method_id="epa-5", units="us"
    ).delete()
    pages = pages_of(manager, "programme", test.programme)
    shown = [entry.change for page in pages for entry in page.context["entries"]]
    expected = Change.objects.filter(pk__gt=start)
    for elsewhere in ("projects.facility:", "labweights.balance:"):
        expected = expected.exclude(subject__startswith=elsewhere)
    assert len(pages) > 1
    assert shown == list(expected)
    of_run = {(e.change.description, e.change.action) for e in entries_of(manager, "run", use.run)}
    assert (label, "deleted") in of_run


def test_a_report_shows_its_review_signature_and_release(world, quick_pdfs):
    programme = world.test("diesel-boiler").programme
    world.sign(programme)
    entries = entries_of(world.browser("manager"), "report", programme)
    rows = [row for entry in entries for row in rows_of(entry)]
    assert entries[0].change.description == "Release of Report J1-R1"
    for row in [
        ("Verdict", "", "Approved"),
        ("Signatory", "", "The signatory"),
        ("State", "Signing", "Signed"),
    ]:
        assert row in rows
    address = reverse("history", args=["report", programme.pk])
    assert world.browser("viewer").get(address).status_code == 404
