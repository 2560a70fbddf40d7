"""A test keeps its own past, and an amendment starts from what was signed."""

from datetime import date
from importlib import import_module

import pytest
from django.apps import apps
from django.urls import reverse

from config.demo.writeup import brand_the_firm, write_up
from core import jobs
from equipment.models import Item
from labweights import bench, controls
from labweights.models import Balance, Calibration, Weighing
from projects.models import Programme, Source, StackTest
from reports import revisions
from reports.drafting import Drafting
from reports.writeups.models import Branding
from runs.calculating import standing_of
from runs.equipment import equipped
from runs.tolerances.models import Tolerances
from tests.app.equipment import meter
from tests.app.world import PASSWORD, confirm, form_of, submit
from tests.methods.support import with_filters

pytestmark = pytest.mark.usefixtures("quick_pdfs")

# 4.156 lb/h in a 60 in stack, and (48/60)² of that in a 48 in one.
OVER = with_filters(24, 24, 24) | {
    "limits": [{"result": "pm_rate", "value": "3 lb/h"}],
    "about": {"source": "Boiler", "units": "us"},
}
REBUILT = {"stack.diameter": "48", "controls": "Baghouse"}


def fresh(test):
    jobs.run_queued()
    return StackTest.objects.get(pk=test.pk)


def limit_of(test):
    limit = standing_of(fresh(test)).result()["limits"][0]
    return limit["figure"], limit["verdict"]


def another_test_of(world, source):
    test = world.imported(OVER)
    test.source = source
    test.save()
    return fresh(test)


def drafting(programme):
    jobs.run_queued()
    return Drafting(revisions.report_of(Programme.objects.get(pk=programme.pk)))


def test_editing_a_source_asks_which_tests_take_the_change(world):
    last_year, manager = world.imported(OVER), world.browser("manager")
    source = last_year.source
    mistyped = another_test_of(world, source)
    planned = StackTest.objects.create(
        programme=world.programme(), source=source, method_id="epa-5"
    )

    shown = submit(manager, source.edit_url, REBUILT)
    assert shown.text.count("2.660 lb/h: within the limit of 3") == 2
    assert "Choose for each test" in manager.post(source.edit_url, form_of(shown)).text
    assert Source.objects.get(pk=source.pk).site["stack"]["diameter"] == "60 in"

    confirm(manager, source.edit_url, REBUILT, {f"take-{last_year.pk}": "no"})
    assert (limit_of(last_year), limit_of(mistyped)) == (("4.156", "exceeds"), ("2.660", "within"))
    assert [fresh(each).particulars["controls"] for each in (last_year, planned)] == [
        "",
        "Baghouse",
    ]
    assert "60 in here, and 48 in now" in manager.get(last_year.get_absolute_url()).text

    # A later change is taken alone, and does not bring the rebuild with it.
    confirm(manager, source.edit_url, {"stack.mean_null_angle": "7"})
    stack = fresh(last_year).site["stack"]
    assert (stack["diameter"], stack["mean_null_angle"]) == ("60 in", "7 deg")

    confirm(manager, reverse("test-site", args=[last_year.pk]) + "?from-source", {})
    assert limit_of(last_year) == ("2.660", "within")


def test_a_new_shape_replaces_whatever_shape_a_test_held(world):
    test = world.imported(OVER)
    source = test.source
    source.site = {"stack": {"width": "50 in", "depth": "40 in"}}
    source.save(taken_by=[])
    source.site = {"stack": {"width": "50 in", "depth": "45 in"}}
    source.save()
    stack = fresh(test).site["stack"]
    assert (stack.get("diameter"), stack["width"], stack["depth"]) == (None, "50 in", "45 in")


def test_an_amendment_for_an_address_does_not_take_in_a_rebuilt_stack(world):
    test, manager = world.imported(OVER), world.browser("manager")
    world.sign(test.programme)
    assert submit(manager, test.source.edit_url, REBUILT).status_code == 302
    revisions.amend(test.programme, "The address was mistyped.")
    submit(manager, reverse("facility-edit", args=[world.facility.pk]), {"address": "1 Mill Road"})
    jobs.run_queued()
    revision = world.sign(test.programme).content["revision"]
    assert revision["results"] == []
    assert [(each["label"], each["after"]) for each in revision["changes"]] == [
        ("Address", "1 Mill Road")
    ]


def test_a_changed_verdict_stands_out_at_review_and_at_signing(world):
    test, signatory = world.imported(OVER), world.browser("signatory")
    programme = test.programme
    world.sign(programme)
    revisions.amend(programme, "The diameter was mistyped.")
    confirm(world.browser("manager"), test.source.edit_url, {"stack.diameter": "48"})
    jobs.run_queued()
    world.draft(programme)
    for name in ("report", "report-review", "report-sign"):
        page = signatory.get(reverse(name, args=[programme.pk])).text
        panel = page.partition('id="changed-results"')[2].partition("</section>")[0]
        for words in ("4.156 lb/h: exceeds", "2.660 lb/h: within", "verdict changes"):
            assert words in panel
    sign, answers = (
        reverse("report-sign", args=[programme.pk]),
        {"read": "on", "lacking": "on", "password": PASSWORD},
    )
    assert submit(signatory, sign, answers).status_code == 200
    assert submit(signatory, sign, answers | {"changed": "on"}).status_code == 302


def edit_every_shared_record(world, test):
    def edit(record, **changes):
        record.refresh_from_db()
        for name, value in changes.items():
            setattr(record, name, value)
        record.save()

    for each in (world.firm, world.client, world.lab):
        edit(each, name=f"New {each.kind}", address="New", contact="New", timezone="Asia/Tokyo")
    edit(world.facility, name="New", address="New", permit="New", official="New", timezone="UTC")
    site = {"stack": {"width": "1 m", "depth": "2 m"}, "fuel": {"type": "oil"}}
    edit(test.source, name="New", site=site, description="New", controls="New", scc="10200202")
    edit(
        Branding.of(world.firm),
        colour="#000000",
        paper="a4",
        units="metric",
        certification="New",
        logo="",
    )
    edit(world.users["analyst"], name="New")
    edit(Item.objects.get(), description="New")
    edit(Item.objects.get().calibrations.get(), void_reason="New")
    Tolerances.objects.create(firm=world.firm, own={"meter": {"tolerance": "3 %", "basis": "New"}})
    recalibrate(date(2026, 2, 1))


def recalibrate(day):
    balance = Balance.objects.get()
    controls.apply_calibration(
        Calibration.objects.create(balance=balance, day=day, due=date(2026, 12, 1))
    )


def test_an_amendment_opened_after_every_shared_record_was_edited_is_what_was_signed(world):
    test = world.test()
    programme, run = test.programme, test.runs.first()
    run.sheet = equipped(run, date(2026, 3, 17), [meter(world.firm).item])
    run.save()
    brand_the_firm(world.firm)
    write_up(programme, invented=True)
    jobs.run_queued()
    signed = world.sign(programme)
    edit_every_shared_record(world, test)

    revisions.amend(programme, "A slip.")
    state = drafting(programme)
    own = ("number", "check_url", "revision")
    assert {k: v for k, v in state.content.items() if k not in own} == {
        k: v for k, v in signed.content.items() if k not in own
    }
    assert {"Facility: address", "Tolerances", "Certification"} <= {
        each.label for each in state.held
    }

    address = next(each.key for each in state.held if each.label == "Facility: address")
    world.browser("signatory").post(
        reverse("report-take-in", args=[programme.pk]), {"part": address}
    )
    changes = drafting(programme).content["revision"]["changes"]
    assert [(each["label"], each["after"]) for each in changes] == [("Address", "New")]

    recalibrate(date(2026, 2, 2))
    revisions.abandon(programme)
    assert standing_of(fresh(test)).calculation.pk == signed.content["records"][0]["calculation"]


def test_a_second_amendment_keeps_what_the_first_held(world):
    programme = world.imported(OVER).programme
    world.sign(programme)
    world.firm.name = "Renamed"
    world.firm.save()
    for _ in range(2):
        revisions.amend(programme, "A slip.")
        assert world.sign(Programme.objects.get()).content["firm"]["name"] == "first firm"


def test_dropping_an_amendment_puts_back_its_site_data_and_decisions(world):
    test, manager = world.imported(OVER), world.browser("manager")
    signed = world.sign(test.programme).content["records"][0]["calculation"]
    revisions.amend(test.programme, "A slip.")
    confirm(manager, test.source.edit_url, REBUILT)
    confirm(
        manager, reverse("decision-withdraw", args=[test.dispositions.first().pk]), {"reason": "No"}
    )
    world.decide(fresh(test), "constant_weight_tare", "accept")
    dryer = Source.objects.create(facility=world.facility, name="Dryer", site=test.site)
    assert submit(manager, test.edit_url, {"source": dryer.pk}).status_code == 302
    revisions.abandon(test.programme)
    assert fresh(test).source == test.source
    revisions.amend(test.programme, "Another slip.")
    assert standing_of(fresh(test)).calculation.pk == signed


def test_a_weighing_voided_since_signing_shows_in_an_amendment_which_can_be_dropped(world):
    programme = world.test().programme
    world.sign(programme)
    bench.void(
        Weighing.objects.filter(stage="final", medium__container__label="R1-F").last(), "A draught"
    )
    revisions.amend(programme, "A weighing was voided.")
    assert drafting(programme).changed_results
    revisions.abandon(programme)
    assert Programme.objects.get().frozen


def test_the_upgrade_gives_a_signed_test_the_site_data_that_was_signed(world):
    signed = world.imported(OVER)
    confirm(world.browser("manager"), signed.source.edit_url, {"controls": "Cyclone"})
    still_open = another_test_of(world, signed.source)
    world.sign(signed.programme)
    before = fresh(signed)
    confirm(world.browser("manager"), signed.source.edit_url, REBUILT | {"name": "New boiler"})
    StackTest.objects.update(site={}, particulars={})

    import_module("reports.migrations.0005_site_data_as_signed").fill(apps, None)
    assert (fresh(signed).site, fresh(signed).particulars) == (before.site, before.particulars)
    assert (before.site["stack"]["diameter"], before.particulars["controls"]) == (
        "60 in",
        "Cyclone",
    )
    assert (str(fresh(still_open)), limit_of(still_open)[0]) == (
        "New boiler, EPA Method 5",
        "2.660",
    )
