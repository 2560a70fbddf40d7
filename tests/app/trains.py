"""A registered sampling train, and a crew that types the least that gives a valid run."""

from datetime import date

from django.urls import reverse

from runs.testfile import build_test_file, runs_of
from tests.app.equipment import calibrated
from tests.app.world import submit
from tests.methods.support import result_of

TRAIN_FORM = {
    "meter_box-code": "MB-1",
    "meter_box-day": "2025-01-06",
    "meter_box.meter_factor": "1.000",
    "meter_box.orifice_dh_at": "1.84",
    "pitot-code": "P-1",
    "pitot-day": "2025-01-06",
    "pitot.inspection": "pass",
    "pitot.pitot_coefficient": "0.84",
    "nozzle-code": "N-250",
    "nozzle-day": "2025-01-06",
    "nozzle.nozzle_1": "0.250",
    "nozzle.nozzle_2": "0.250",
    "nozzle.nozzle_3": "0.250",
    "temperature_sensor-code": "TC-1",
    "temperature_sensor-day": "2025-01-06",
    "temperature_sensor.points.0.reading": "70",
    "temperature_sensor.points.0.standard": "70.5",
    "barometer-code": "BAR-1",
    "barometer-day": "2025-01-06",
    "barometer.points.0.reading": "29.90",
    "barometer.points.0.standard": "29.92",
    "field_balance-code": "FB-1",
    "field_balance-day": "2025-01-06",
    "field_balance.inspection": "pass",
    "field_balance.field_balance_weight": "500",
    "kit": "Train 1",
}


def add_train(world, changes=None):
    address = reverse("equipment-add", args=[world.firm.pk]) + "?units=us"
    return submit(world.browser("technician"), address, TRAIN_FORM | (changes or {}))


def nozzle(firm, code, inches):
    sizes = {f"nozzle_{n}": f"{inches} in" for n in (1, 2, 3)}
    return calibrated(firm, code, "nozzle", sizes, date(2025, 1, 6)).item


def new_sheet(world, test):
    return world.browser("technician").get(reverse("run-new", args=[test.pk]))


def add_run(world, test, typed=None):
    response = submit(world.browser("technician"), reverse("run-new", args=[test.pk]), typed or {})
    assert response.status_code == 302, [
        c.error for c in response.context["editor"].sections[0].cells() if c.error
    ]
    return test.runs.last()


def edit(world, run, typed):
    assert submit(world.browser("technician"), run.edit_url, typed).status_code == 302
    run.refresh_from_db()


def links(run):
    run.refresh_from_db()
    return [each["id"] for each in run.sheet.get("equipment", [])]


def checks_on(run):
    run.refresh_from_db()
    return run.sheet.get("calibration", {})


def verdicts(test):
    """For each run, its checks by their ids."""
    test.refresh_from_db()
    runs = result_of(build_test_file(test, runs_of(test)))["runs"]
    return [{each["id"]: each for each in run["checks"]} for run in runs]
