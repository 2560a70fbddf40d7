"""The meter read as each point begins, and as each point ends."""

import copy
from decimal import Decimal

import pytest

from methods.engine import calculate
from methods.published.registry import METHODS
from methods.quantities.units import Quantity
from methods.schema.section import declared
from methods.uncertainty.describe import simulation_of
from methods.uncertainty.tolerances import read_tolerances
from tests.methods.support import (
    CASE_NAMES,
    REMOVE,
    case,
    changed,
    problems_of,
    result_of,
    status_of,
    values_of,
    with_changes,
)

METERED = [name for name in CASE_NAMES if "meter_start" in case(name)["runs"][0]]


def read_at_end(name):
    """The case, with uneven readings made up for points that have none."""
    test_file = case(name)
    for run in test_file["runs"]:
        (start, unit), (end, _) = run["meter_start"].split(), run["meter_end"].split()
        count = len(run["points"])
        for done, point in enumerate(run["points"], 1):
            share = Decimal(done - (done < count) * (done % 3) / 64) / count
            dial = Decimal(start) + (Decimal(end) - Decimal(start)) * share
            point.setdefault("meter_reading", f"{dial:.6f} {unit}")
    return test_file


def seconds(text):
    return Quantity.parse(text).si


def read_at_start(test_file):
    """The same runs as a crew would log them that reads the meter as each point begins."""
    test_file = copy.deepcopy(test_file)
    for run in test_file["runs"]:
        checks = [check for check in run.get("leak_checks", []) if "meter_after" in check]
        dial, clock = run.pop("meter_start"), 0
        run["meter_read_at"] = "start"
        for point in run["points"]:
            for check in checks:
                if seconds(check["elapsed"]) == clock:
                    number, unit = dial.split()
                    after, before = (check[f"meter_{n}"].split()[0] for n in ("after", "before"))
                    dial = f"{Decimal(number) + Decimal(after) - Decimal(before)} {unit}"
            point["meter_reading"], dial = dial, point["meter_reading"]
            clock += seconds(point["duration"])
    return test_file


def with_leak_check(test_file, into_next_point=0):
    """A check after the first point, or so many seconds later, that moves the meter a little."""
    test_file = copy.deepcopy(test_file)
    run = test_file["runs"][0]
    first = run["points"][0]
    before, unit = first["meter_reading"].split()
    advance = (Decimal(run["points"][1]["meter_reading"].split()[0]) - Decimal(before)) / 8
    check = {
        "when": "change",
        "rate": "0 L/min",
        "elapsed": f"{float(seconds(first['duration']) + into_next_point)} s",
        "meter_before": f"{before} {unit}",
        "meter_after": f"{Decimal(before) + advance} {unit}",
    }
    run["leak_checks"] = [*run.get("leak_checks", []), check]
    return test_file


def all_found(test_file):
    outcome = calculate(test_file)
    sheets = (outcome.average, *(run.worksheet for run in outcome.runs))
    values = {step.key: step.value for sheet in sheets for step in sheet.steps.values()}
    # That check compares a reading typed twice, so it has nothing to say of one typed once.
    statuses = [
        {check.rule.id: check.status for check in run.checks if check.rule.id != "meter_readings"}
        for run in outcome.runs
    ]
    return values, statuses


def test_every_method_with_a_meter_is_tried():
    metered = {key for key, method in METHODS.items() if "meter_start" in declared(method.run)}
    assert {case(name)["method"] for name in METERED} == metered


@pytest.mark.parametrize("name", METERED)
def test_both_conventions_give_identical_results(name):
    at_end = read_at_end(name)
    found = all_found(at_end)
    assert all_found(read_at_start(at_end)) == found
    assert all_found(changed(at_end, {"runs.*.meter_end": REMOVE})) == found
    if len(at_end["runs"][0]["points"]) > 1:
        for delay in (0, 30):
            checked = with_leak_check(at_end, delay)
            assert all_found(read_at_start(checked)) == all_found(checked) != found


THREE_POINTS = {
    "format": "fluebook-test/1",
    "method": "epa-4",
    "runs": [{"id": "1", "points": [{"id": name, "duration": "10 min"} for name in "ABC"]}],
}
PORT_CHANGE = {
    "when": "change",
    "elapsed": "20 min",
    "meter_before": "510 L",
    "meter_after": "517 L",
}


def logged(read_at, start, readings, end, *leak_checks):
    boxes = {"meter_start": start, "meter_end": end}
    boxes |= {f"points.{n}.meter_reading": reading for n, reading in enumerate(readings)}
    changes = {path: f"{litres} L" for path, litres in boxes.items() if litres}
    return with_changes(
        THREE_POINTS, changes | {"meter_read_at": read_at, "leak_checks": list(leak_checks)}
    )


def litres(test_file):
    sheet = calculate(test_file).runs[0].worksheet
    steps = [sheet[f"points.{n}.meter_volume"] for n in range(3)] + [sheet["meter_volume"]]
    return [step.value and 1000 * step.value for step in steps]


@pytest.mark.parametrize(
    "log",
    [
        ("start", None, (100, 300, 517), 737),
        ("start", 100, (None, 300, 517), 737),
        ("start", 100, (100, 300, 517), 737),
        ("end", 100, (300, 510, 737), None),
        ("end", 100, (300, 510, None), 737),
        (None, 100, (300, 510, 737), None),
    ],
)
def test_no_reading_is_typed_twice_and_a_leak_check_is_left_out(log):
    # 300 − 100; 510 − 300; 737 − 517.
    test_file = logged(*log, PORT_CHANGE)
    assert litres(test_file) == [200, 210, 220, 630]
    assert status_of(test_file, "plausibility") == "pass"


@pytest.mark.parametrize(
    ("log", "seems", "total"),
    [
        ((None, 100, (100, 300, 510), 730), "begins", 630),
        (("end", 100, (100, 300, 510), None), "begins", None),
        (("end", None, (100, 300, 510), 730), "begins", None),
        (("start", 100, (300, 510, 730), 730), "ends", 630),
        (("start", None, (300, 510, 730), 730), "ends", None),
        (("start", 100, (300, None, None), None), "ends", None),
    ],
)
def test_readings_taken_the_other_way_are_queried_and_never_lose_a_point(log, seems, total):
    test_file = logged(*log)
    (doubt,) = calculate(test_file).runs[0].run.doubts()
    assert doubt.path == ("meter_read_at",)
    assert f"taken as each point {seems}" in doubt.message
    assert status_of(test_file, "plausibility") == "warn"
    assert litres(test_file)[-1] == total


def test_a_first_reading_that_is_not_the_start_warns():
    assert status_of(logged("start", 100, (100, 300, 510), 730), "meter_readings") == "pass"
    assert status_of(logged("start", 90, (100, 300, 510), 730), "meter_readings") == "warn"


def test_a_run_under_way_has_no_total():
    assert litres(logged("end", 100, (300, 510, None), None)) == [200, 210, None, None]
    assert litres(logged("start", None, (100, 300, 510), None)) == [200, 210, None, None]
    at_the_port = with_changes(
        logged("end", 100, (300, 510), None, PORT_CHANGE), {"points.2": REMOVE}
    )
    assert "meter_volume" not in values_of(at_the_port)


def test_a_starting_reading_taken_before_the_leak_check_is_refused():
    problems = problems_of(logged("start", None, (100, 300, 510), 737, PORT_CHANGE))
    assert "runs backwards" in problems["runs[0].points[2].meter_reading"]


def test_the_listing_says_when_the_meter_was_read():
    def headings(test_file):
        blocks = result_of(test_file)["runs"][0]["sheet"]
        return [column["label"] for block in blocks for column in block.get("columns", [])]

    assert "Meter reading at start" in headings(logged("start", None, (100, 300, 510), 730))
    assert "Meter reading at end" in headings(logged(None, 100, (300, 510, 730), None))


@pytest.mark.parametrize("name", ["epa-5-ert-furnace", "eps-55-h", "epa-5h"])
def test_the_uncertainty_is_the_same(name):
    at_end = read_at_end(name)
    first, second = (
        {
            step.key: estimate.expanded
            for step, estimate in simulation_of(calculate(each), read_tolerances({})).run().items()
        }
        for each in (at_end, read_at_start(at_end))
    )
    assert second == pytest.approx(first, rel=0.02)
