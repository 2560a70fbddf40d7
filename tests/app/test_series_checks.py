"""A check of the equipment is entered once, and serves the runs that it was made for."""

from datetime import date

import pytest
from django.urls import reverse

from core import jobs
from core.history import history_of
from runs.calculating import standing_of
from runs.later_checks import offers_of
from runs.testfile import build_test_file, runs_of
from tests.app.equipment import calibrated
from tests.app.test_planning import new_test
from tests.app.test_sheet_sync import Tablet
from tests.app.trains import add_run, add_train, checks_on, edit, new_sheet, verdicts
from tests.app.world import submit
from tests.methods.benches import compared, sheet

SET_UP = {"meter_id": "MB-9", "meter_factor": "1.000", "nozzle_diameter": "0.250"}
STARTS = ("2025-03-04 08:00", "2025-03-04 23:00", "2025-03-05 08:00")


def typed(**values):
    return {f"calibration.{name}": text for name, text in values.items()}


THERMOCOUPLE = typed(sensor_reading="70", sensor_reference="71")


def three_runs(world, first):
    test = new_test(world)
    return [
        add_run(world, test, {"start": at} | (first if at == STARTS[0] else {})) for at in STARTS
    ]


@pytest.fixture
def runs(world):
    return three_runs(world, SET_UP)


def statuses(run, check):
    return [each[check]["status"] for each in verdicts(run.test)]


def test_a_check_after_the_last_run_serves_them_all_and_so_does_its_correction(world, runs):
    edit(world, runs[2], THERMOCOUPLE)
    assert statuses(runs[0], "thermocouple") == ["pass"] * 3
    assert history_of(runs[0]).first().user == world.users["technician"]
    assert "From run 3" in world.browser("technician").get(runs[0].edit_url).text
    edit(world, runs[2], typed(sensor_reading="75"))
    assert statuses(runs[0], "thermocouple") == ["fail"] * 3
    edit(world, runs[2], typed(sensor_reading="", sensor_reference=""))
    assert statuses(runs[0], "thermocouple") == ["missing"] * 3


def test_a_second_check_does_not_clear_the_run_that_failed_the_first(world, runs):
    edit(world, runs[0], typed(sensor_reading="75", sensor_reference="71"))
    edit(world, runs[1], typed(sensor_reading="70"))
    assert statuses(runs[0], "thermocouple") == ["fail", "pass", "pass"]


def test_a_run_with_another_meter_box_is_not_served(world, runs):
    edit(world, runs[0], THERMOCOUPLE)
    edit(world, runs[1], {"meter_id": "MB-2"})
    assert statuses(runs[0], "thermocouple") == ["pass", "missing", "pass"]


def test_the_balance_check_serves_its_own_day_at_the_stack(world, runs):
    edit(world, runs[0], typed(field_balance_weight="500", field_balance_reading="500.1"))
    # Run 2 starts on the next day in UTC, but on the same day in Chicago.
    assert statuses(runs[0], "field_balance") == ["pass", "pass", "missing"]
    edit(world, runs[1], {"start": "2025-03-05 06:00"})
    assert statuses(runs[0], "field_balance") == ["pass", "missing", "missing"]


def test_the_meter_box_leak_check_is_made_after_each_run(world, runs):
    edit(world, runs[0], typed(meter_box_leak_check="pass"))
    assert checks_on(runs[1]) == checks_on(add_run(world, runs[0].test)) == {}


def test_yc_keeps_the_pressure_of_its_own_day(world, runs):
    yc = typed(field_check_volume="7.5", field_check_temperature="68")
    edit(world, runs[0], yc | {"barometric_pressure": "29.92"})
    edit(world, runs[2], {"barometric_pressure": "27.00"})
    # Yc = 10 / 7.5 × √(0.0319 × 528 / 29.92) = 1.000. At 27 inHg it would be 1.053, and warn.
    assert statuses(runs[0], "meter_field_check") == ["pass"] * 3


def test_a_nozzles_measurements_go_with_its_diameter_into_next_year(world, runs):
    edit(world, runs[0], typed(nozzle_1="0.250", nozzle_2="0.251", nozzle_3="0.249"))
    other = add_run(world, runs[0].test, {"nozzle_diameter": "0.312"})
    add_run(world, other.test, {"nozzle_diameter": "0.25"})
    assert statuses(other, "nozzle_calibration") == ["pass"] * 3 + ["missing", "pass"]
    repeat = new_test(world)
    repeat.repeats = other.test
    repeat.save()
    assert "Leave empty" in new_sheet(world, repeat).text
    assert checks_on(add_run(world, repeat))["nozzle_2"] == "0.251 in"


def test_the_tablet_is_told_what_its_run_took(world, runs):
    edit(world, runs[0], THERMOCOUPLE)
    tablet = Tablet(world, reverse("run-new", args=[runs[0].test_id]))
    assert tablet.sync({})["incoming"]["calibration.sensor_reading"] == "70"
    assert tablet.sync({"static_pressure": "-0.5"})["conflicts"] == {}
    edit(world, runs[0], typed(sensor_reading="72"))
    assert tablet.sync({})["incoming"] == {"calibration.sensor_reading": "72"}


def test_a_stored_test_is_left_as_it_was_by_an_edit_of_something_else(world, runs):
    runs[0].sheet["calibration"] = {"sensor_reading": "70 degF", "sensor_reference": "71 degF"}
    runs[0].save()
    for run in runs[:2]:
        edit(world, run, {"notes": "Light rain."})
    assert statuses(runs[0], "thermocouple") == ["pass", "missing", "missing"]


@pytest.fixture
def linked(world):
    add_train(world)
    return three_runs(world, {"register.kit": "Train 1"})


def test_the_check_of_the_series_takes_the_place_of_the_registers(world, linked):
    edit(world, linked[2], typed(sensor_reading="75", sensor_reference="71"))
    assert statuses(linked[0], "thermocouple") == ["fail"] * 3
    assert statuses(linked[0], "equipment_calibration") == ["pass"] * 3


def test_a_linked_balance_needs_only_the_days_reading(world, linked):
    edit(world, linked[0], typed(field_balance_reading="500.2"))
    assert statuses(linked[0], "field_balance") == ["pass", "pass", "missing"]
    assert statuses(linked[0], "equipment_calibration") == ["pass"] * 3


def test_a_worksheet_entered_after_the_runs_is_taken_in_by_one_form(world, linked):
    post = calibrated(
        world.firm, "MB-1", "meter-post-wet", sheet([compared("0.99")] * 3), date(2025, 3, 9)
    )
    browser = world.browser("technician")
    assert "3 runs used this item" in browser.get(post.get_absolute_url()).text
    assert statuses(linked[0], "meter_calibration") == ["missing"] * 3
    assert submit(browser, reverse("calibration-runs", args=[post.pk]), {}).status_code == 302
    assert statuses(linked[0], "meter_calibration") == ["pass"] * 3
    assert offers_of(post) == []
    edit(world, linked[0], {"start": "2025-03-03 08:00"})
    assert linked[0].sheet["equipment"][0]["post_checked"] == "2025-03-09"
    assert statuses(linked[0], "equipment_calibration") == ["pass"] * 3


def test_a_days_worksheet_is_offered_to_that_days_runs_alone(world, linked):
    readings = {"field_balance_weight": "500 g", "field_balance_reading": "500.1 g"}
    daily = calibrated(world.firm, "FB-1", "field-balance", readings, date(2025, 3, 4))
    assert [each.run for each in offers_of(daily)] == linked[:2]
    assert daily.item.calibration_on(date(2025, 3, 5)).procedure == "field-balance-inspection"


def test_a_signed_test_is_not_touched(world, quick_pdfs):
    add_train(world)
    test = world.test()
    run = test.runs.first()
    edit(world, run, {"register.meter_box": "MB-1"})
    jobs.run_queued()
    world.sign(test.programme)
    before = build_test_file(test, runs_of(test))
    post = calibrated(
        world.firm, "MB-1", "meter-post-wet", sheet([compared("0.9")] * 3), date(2026, 9, 9)
    )
    assert offers_of(post) == []
    assert submit(world.browser("technician"), run.edit_url, THERMOCOUPLE).status_code == 409
    assert build_test_file(test, runs_of(test)) == before
    assert not standing_of(test).stale
