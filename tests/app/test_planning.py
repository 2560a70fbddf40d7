import re
from datetime import date

import pytest
from django.urls import reverse

from core import jobs
from core.history import history_of
from methods.published.registry import METHODS
from projects.models import Programme, Source, StackTest
from runs.calculating import standing_of
from runs.planning.models import SamplingPlan
from tests.app.world import form_of, submit
from tests.methods.planning_support import IDS, STACK, inputs_for


def new_test(world, method_id="epa-5", inputs=None, stack=STACK):
    programme = Programme.objects.create(
        firm=world.firm,
        lab=world.lab,
        facility=world.facility,
        code=f"P{Programme.objects.count()}",
        title="Annual test",
    )
    source = Source.objects.create(facility=world.facility, name="Kiln", site={"stack": stack})
    test = StackTest.objects.create(
        programme=programme, source=source, method_id=method_id, units="us"
    )
    if inputs is not None:
        SamplingPlan(test=test, inputs=inputs_for(method_id, inputs)).save()
    return test


def press(browser, test, route, seen=None):
    seen = seen or browser.get(reverse("plan", args=[test.pk])).context["seen"]
    return browser.post(reverse(route, args=[test.pk]), {"seen": seen})


def test_the_traverse_follows_the_layout_until_it_has_a_reading(world):
    browser, test = world.browser("technician"), new_test(world)
    address = reverse("plan-edit", args=[test.pk])

    def rows():
        boxes = form_of(browser.get(address)).items()
        return [text for name, text in boxes if name.endswith(".id") and text]

    assert rows() == IDS
    submit(browser, address, {"ports.after_disturbance": "15 ft"})
    assert len(rows()) == 24
    submit(browser, address, {"ports.after_disturbance": "", "traverse.23.dp": "0.5"})
    assert len(rows()) == 24
    assert "not made at the points laid out" in browser.get(reverse("plan", args=[test.pk])).text
    assert history_of(test).first().description == "Sampling plan"


def test_a_bad_value_is_marked_and_kept(world):
    test = new_test(world)
    page = submit(world.browser("manager"), reverse("plan-edit", args=[test.pk]), {"gas.h2": "101"})
    assert "Hydrogen cannot be above 100 %" in page.text
    assert form_of(page)["gas.h2"] == "101"
    assert not SamplingPlan.objects.exists()


def test_a_plan_starts_one_run_for_each_press(world):
    browser, test = world.browser("technician"), new_test(world, inputs={})
    page = browser.get(reverse("plan", args=[test.pk]))
    assert "among the usual sizes" in page.text
    started = press(browser, test, "plan-run", page.context["seen"])
    again = press(browser, test, "plan-run", page.context["seen"])
    run = test.runs.get()
    assert (started.url, again.status_code) == (run.edit_url, 409)
    points = [{"id": point, "duration": "5 min"} for point in IDS]
    factors = {"pitot_coefficient": "0.84", "orifice_dh_at": "1.84 inH2O"}
    assert run.sheet == {"nozzle_diameter": "0.25 in", "points": points, **factors}
    jobs.run_queued()
    assert standing_of(test).result("us")["runs"][0]["status"] == "incomplete"


def test_an_unfinished_plan_starts_no_run(world):
    test = new_test(world, inputs={"traverse.0.dp": None})
    assert "Needs: Δp" in press(world.browser("manager"), test, "plan-run").text
    assert not test.runs.exists()


def test_what_is_written_to_the_source_reaches_the_checks(world):
    changes = {"ports.after_disturbance": "45 ft", "traverse.*.null_angle": "-21 deg"}
    browser, test = world.browser("manager"), new_test(world, inputs=changes)
    press(browser, test, "plan-run")
    press(browser, test, "plan-source")
    jobs.run_queued()
    test = StackTest.objects.get(pk=test.pk)
    found = {"diameters_after_disturbance": "9.00", "mean_null_angle": "21.00 deg"}
    assert test.source.site == {"stack": STACK | found}
    checks = {each["id"]: each for each in standing_of(test).result("us")["runs"][0]["checks"]}
    assert checks["cyclonic_flow"]["status"] == "fail"
    assert "Write to the source" not in browser.get(reverse("plan", args=[test.pk])).text


def test_a_signed_programme_takes_no_change_from_its_plan(world):
    browser, test = world.browser("manager"), new_test(world, inputs={})
    test.programme.frozen = True
    test.programme.save()
    edited = submit(browser, reverse("plan-edit", args=[test.pk]), {"gas.o2": "9"})
    pressed = [press(browser, test, route) for route in ("plan-run", "plan-source")]
    assert [each.status_code for each in (edited, *pressed)] == [409] * 3
    assert Source.objects.get().site == {"stack": STACK}


@pytest.mark.parametrize("method_id", ["epa-5", "epa-201a", "eps-55-i", "dilution-protocol"])
def test_a_whole_plan_on_screen_and_on_paper(world, method_id):
    browser, test = world.browser("signatory"), new_test(world, method_id, {})
    for route in ("plan", "plan-print"):
        page = browser.get(reverse(route, args=[test.pk]), {"units": "metric"}).text
        assert "In sampling order" in page
        assert "<b>Velocity profile</b>, m/s" in page
        assert re.search(r'y="234.3"[^>]*>0</text>', page)  # centred on the axis, at 230
        assert page.count('<figure class="drawing') == (2 if method_id == "epa-5" else 3)
    working = browser.get(reverse("plan-working", args=[test.pk, "dry_molar_mass"])).text
    assert "= 29.92" in working


def test_every_method_has_a_blank_sheet_and_a_plan_page(world):
    browser = world.browser("technician")
    for method in METHODS.values():
        test = new_test(world, method.id)
        assert browser.get(reverse("plan", args=[test.pk])).status_code == 200
        sheet = browser.get(reverse("plan-sheets", args=[test.pk])).text
        assert "Barometric pressure" in sheet
        assert "<input" not in sheet.partition("<main")[2]


def test_a_points_name_stays_text(world):
    inputs = {"traverse.0.id": "<b>A1</b>"}
    test = new_test(world, inputs=inputs, stack={"area": "2 m2"})
    for route in ("plan", "plan-print", "plan-sheets"):
        page = world.browser("manager").get(reverse(route, args=[test.pk])).text
        assert "&lt;b&gt;A1" in page
        assert "<b>A1" not in page


def test_the_choice_is_among_the_firms_own_nozzles(world):
    for code, size in (("N-7", "0.188 in"), ("N-8", "0.262 in")):
        item = world.firm.equipment.create(sort="nozzle", code=code)
        factors = {"nozzle_diameter": size}
        item.calibrations.create(
            procedure="nozzle", day=date(2020, 1, 6), factors=factors, passed=True
        )
    test = new_test(world, inputs={})
    page = world.browser("technician").get(reverse("plan", args=[test.pk])).text
    assert "Nozzle: 0.262 in (N-8)" in page
    assert "usual sizes" not in page


def test_the_tablet_assumes_the_plans_gas_on_a_dry_basis(world):
    test = new_test(world, inputs={"gas.basis": "wet", "gas.o2": "7.2 %", "gas.co2": "9 %"})
    page = world.browser("technician").get(reverse("run-new", args=[test.pk]))
    assumed = {box["name"]: float(box["planned"]) for box in page.context["guidance"]["assumed"]}
    # With 10 % of water, 7.2 / 0.9 = 8 and 9 / 0.9 = 10.
    assert assumed == {"assumed.moisture": 10, "assumed.o2": 8, "assumed.co2": 10}
