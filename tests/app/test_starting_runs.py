"""What a new run takes from its plan, from the run before it, and from last year's test."""

from datetime import date

import pytest
from django.urls import reverse

from projects.models import StackTest
from runs.planning import working
from runs.planning.models import SamplingPlan
from tests.app.equipment import calibrated, meter
from tests.app.test_planning import new_test, press
from tests.app.test_sheet_sync import Tablet
from tests.app.trains import add_run, add_train, checks_on, edit, links, new_sheet, nozzle, verdicts
from tests.app.world import form_of, submit

KIT = ["MB-1", "N-250", "P-1", "FB-1", "TC-1", "BAR-1"]
WITH_KIT = {"register.kit": "Train 1", "start": "2025-03-04 08:00"}


def by_link(world, test, typed=None):
    return add_run(world, test, typed)


def by_plan(world, test):
    press(world.browser("technician"), test, "plan-run")
    return test.runs.last()


def by_tablet(world, test, typed=None):
    Tablet(world, reverse("run-new", args=[test.pk])).sync(typed or {})
    return test.runs.last()


WAYS = pytest.mark.parametrize("start", [by_link, by_plan, by_tablet])


@pytest.fixture
def test(world):
    add_train(world)
    nozzle(world.firm, "N-312", "0.312")
    return new_test(world, inputs={})


def replan(world, test, typed):
    response = submit(world.browser("manager"), reverse("plan-edit", args=[test.pk]), typed)
    assert response.status_code == 302


@WAYS
def test_a_nozzle_that_was_changed_stays_changed(world, start):
    test = new_test(world, inputs={})
    first = by_plan(world, test)
    edit(world, first, {"nozzle_diameter": "0.312"})
    assert "The plan has another nozzle, of 0.25 in" in new_sheet(world, test).text
    assert start(world, test).sheet["nozzle_diameter"] == "0.312 in"


@WAYS
def test_the_changes_of_nozzle_within_a_run_are_carried(world, start):
    test = new_test(world, "epa-201a", {})
    edit(world, by_plan(world, test), {"points.6.nozzle_diameter": "0.197"})
    changes = [row.get("nozzle_diameter") for row in start(world, test).sheet["points"]]
    assert changes == [None] * 6 + ["0.197 in"] + [None] * 5


def test_each_way_gives_the_same_sheet_and_no_readings(world, test):
    readings = {
        "barometric_pressure": "29.5",
        "points.0.dp": "0.6",
        "moisture.0.name": "knock-out",
        "moisture.0.final": "700",
        "calibration.meter_factor_post": "0.99",
        "calibration.meter_box_leak_check": "pass",
        "calibration.field_balance_reading": "500.1",
    }
    add_run(world, test, WITH_KIT | readings)
    first, *others = (start(world, test).sheet for start in (by_link, by_plan, by_tablet))
    assert others == [first, first]
    assert [each["id"] for each in first["equipment"]] == KIT
    assert first["moisture"] == [{"name": "knock-out"}]
    assert first["points"][0] == {"id": "A1", "duration": "5 min"}
    assert not {"start", "barometric_pressure"} & first.keys()
    kept = {"nozzle_1", "nozzle_2", "nozzle_3", "sensor_reading", "sensor_reference"}
    assert first["calibration"].keys() == kept | {"field_balance_weight"}


@WAYS
def test_a_plan_that_was_changed_since_has_the_last_word(world, test, start):
    by_plan(world, test)
    replan(world, test, {"probe.nozzle_diameter": "0.312"})
    run = start(world, test)
    assert (links(run), checks_on(run)["nozzle_1"]) == (["N-312"], "0.312 in")


def test_a_longer_plan_leaves_the_crews_nozzle(world, test):
    edit(world, by_plan(world, test), {"register.nozzle": "N-312"})
    replan(world, test, {"targets.time": "120"})
    run = add_run(world, test)
    assert (links(run), run.sheet["points"][0]["duration"]) == (["N-312"], "10 min")


def test_a_new_nozzle_in_the_register_does_not_undo_the_crews_choice(world):
    test = new_test(world, inputs={})
    edit(world, by_plan(world, test), {"nozzle_diameter": "0.312"})
    nozzle(world.firm, "N-240", "0.240")
    assert add_run(world, test).sheet["nozzle_diameter"] == "0.312 in"


def test_an_abandoned_run_does_not_shorten_the_next(world, test):
    first = by_plan(world, test)
    first.sheet |= {"points": first.sheet["points"][:3], "excluded": "The probe broke."}
    first.save()
    assert len(add_run(world, test).sheet["points"]) == 12


@pytest.mark.parametrize(
    ("typed", "linked", "measured"), [("0.312", ["N-312"], "0.312 in"), ("0.375", [], None)]
)
@pytest.mark.parametrize("start", [by_link, by_tablet])
def test_another_diameter_is_another_nozzle(world, test, start, typed, linked, measured):
    by_plan(world, test)
    run = start(world, test, {"nozzle_diameter": typed})
    assert (links(run), checks_on(run).get("nozzle_1")) == (linked, measured)
    assert float(run.sheet["nozzle_diameter"].split()[0]) == float(typed)


@pytest.mark.parametrize(
    ("typed", "linked"), [({}, "N-250"), ({"nozzle_diameter": "0.312"}, "N-312")]
)
def test_what_a_kept_page_shows_stands_whatever_was_saved_since(world, test, typed, linked):
    first = by_plan(world, test)
    tablet = Tablet(world, reverse("run-new", args=[test.pk]))
    edit(world, first, {"register.nozzle": "N-312"})
    answer = tablet.sync(typed)
    run, size = test.runs.last(), f"0.{linked[2:]}"
    assert (answer["conflicts"], links(run)) == ({}, [linked])
    assert run.sheet["nozzle_diameter"].startswith(size)
    assert checks_on(run)["nozzle_1"].startswith(size)
    assert tablet.boxes["register.nozzle"] == linked
    assert tablet.sync({})["version"] == run.version


def test_another_meter_box_does_not_keep_the_first_ones_factor(world, test):
    add_run(world, test, WITH_KIT)
    run = add_run(world, test, {"meter_id": "Hired"})
    assert "MB-1" not in links(run)
    assert (run.sheet["meter_id"], run.sheet.get("meter_factor")) == ("Hired", None)


def test_a_meter_boxs_checks_leave_with_it(world, test):
    meter(world.firm)
    run = add_run(world, test, WITH_KIT | {"calibration.meter_factor_post": "0.9"})
    as_the_script_fills = {
        "register.meter_box": "MB-7",
        "meter_id": "MB-7",
        "meter_factor": "0.990",
    }
    Tablet(world, run.edit_url).sync(as_the_script_fills)
    assert "meter_factor_post" not in checks_on(run)
    assert run.sheet["orifice_dh_at"] == "1.80 inH2O"


def test_the_factors_follow_the_runs_date_but_not_over_what_was_typed(world, test):
    later = {"meter_factor": "0.980", "orifice_dh_at": "1.70 inH2O"}
    calibrated(world.firm, "MB-1", "meter-certificate", later, date(2025, 6, 1))
    run = add_run(world, test, {"register.kit": "Train 1"})
    assert run.sheet["meter_factor"] == "0.980"
    edit(world, run, {"start": "2025-03-04 08:00", "orifice_dh_at": "1.9"})
    assert (run.sheet["meter_factor"], run.sheet["orifice_dh_at"]) == ("1.000", "1.9 inH2O")
    detail = verdicts(test)[0]["equipment_calibration"]["detail"]
    assert detail.startswith("Orifice ΔH@ is 1.9 inH2O on the sheet, but 1.84")


def test_a_form_of_the_first_release_keeps_the_links(world, test):
    run, browser = add_run(world, test, WITH_KIT), world.browser("technician")
    boxes = form_of(browser.get(run.edit_url))
    browser.post(run.edit_url, {k: v for k, v in boxes.items() if not k.startswith("register.")})
    assert links(run) == KIT


def test_the_plan_gives_its_factors_and_its_null_angle(world):
    test = new_test(world, inputs={})
    run = add_run(world, test)
    assert (run.sheet["pitot_coefficient"], run.sheet["orifice_dh_at"]) == ("0.84", "1.84 inH2O")
    assert verdicts(test)[0]["cyclonic_flow"]["status"] == "pass"
    assert "mean_null_angle" not in test.source.site["stack"]


def test_the_plan_takes_its_factors_from_a_kit_and_hands_the_kit_on(world):
    add_train(world, {"meter_box.orifice_dh_at": "1.75", "pitot.pitot_coefficient": "0.82"})
    test = new_test(world, inputs={"meter.dh_at": None, "preliminary.pitot_coefficient": None})
    assert "Needs" in working.worked(SamplingPlan.of(test)).obstacle
    replan(world, test, {"kit": "Train 1"})
    inputs = working.worked(SamplingPlan.of(test)).inputs
    assert (str(inputs.meter.dh_at.typed), str(inputs.preliminary.pitot_coefficient.typed)) == (
        "1.75 inH2O",
        "0.82",
    )
    assert links(by_plan(world, test)) == KIT


def test_the_plan_takes_the_sources_null_angle(world):
    stack = {"diameter": "60 in", "mean_null_angle": "25 deg"}
    test = new_test(
        world, inputs={"traverse.*.null_angle": None, "ports.points_each": "6"}, stack=stack
    )
    checks = (
        world.browser("manager").get(reverse("plan", args=[test.pk])).context["worked"]["checks"]
    )
    assert next(each["status"] for each in checks if each["title"] == "Cyclonic flow") == "fail"


def repeat_of(world, test):
    return StackTest.objects.create(
        programme=world.programme(), source=test.source, method_id="epa-5", units="us", repeats=test
    )


@pytest.mark.parametrize("start", [by_link, by_tablet])
def test_a_repeat_starts_from_last_years_set_up_with_todays_calibrations(world, test, start):
    checks = {"calibration.sensor_reading": "71", "calibration.sensor_reference": "72"}
    add_run(world, test, WITH_KIT | checks | {"register.nozzle": "N-312", "meter_factor": "1.01"})
    later = {"meter_factor": "0.980", "orifice_dh_at": "1.70 inH2O"}
    calibrated(world.firm, "MB-1", "meter-certificate", later, date(2025, 6, 1))
    run = start(world, repeat_of(world, test))
    assert (run.label, len(run.sheet["points"]), run.sheet["meter_factor"]) == ("1", 12, "0.980")
    assert links(run) == ["MB-1", "N-312", *KIT[2:]]
    assert checks_on(run)["sensor_reading"] == "70 degF"


def test_a_repeat_says_what_is_retired_or_lapsed(world, test):
    add_run(world, test, WITH_KIT)
    meter = world.firm.equipment.get(code="MB-1")
    meter.in_service = False
    meter.save()
    pitot = {"inspection": "pass", "pitot_coefficient": "0.83"}
    calibrated(world.firm, "P-1", "pitot", pitot, date(2025, 4, 1), date(2025, 5, 1))
    page = new_sheet(world, repeat_of(world, test))
    assert "Meter box MB-1 is retired" in page.text
    assert "Pitot P-1 is lapsed" in page.text
    boxes = form_of(page)
    assert [boxes[name] for name in ("meter_factor", "pitot_coefficient")] == ["", "0.83"]
