"""Water given as a gain alone, and traps that lost water."""

import copy
from decimal import Decimal

import pytest

from methods.engine import calculate
from methods.published.registry import METHODS
from methods.schema.section import declared
from methods.shared.train.moisture import WATER_LOSS
from methods.uncertainty.sources import Sources
from tests.methods.support import (
    CASE_NAMES,
    case,
    changed,
    problems_of,
    result_of,
    status_of,
    trial,
    values_of,
)

WITH_TRAPS = [name for name in CASE_NAMES if case(name)["runs"][0].get("moisture")]
DRYER = case("epa-5-dryer-water-loss")


def as_gains(test_file):
    test_file = copy.deepcopy(test_file)
    for trap in (trap for run in test_file["runs"] for trap in run.get("moisture", [])):
        (initial, unit), (final, _) = trap.pop("initial").split(), trap.pop("final").split()
        trap["gain"] = f"{Decimal(final) - Decimal(initial)} {unit}"
    return test_file


def with_trap(test_file, **readings):
    return changed(
        test_file, {"runs.0.moisture": [{"name": "impingers and silica gel"} | readings]}
    )


def test_every_method_with_traps_is_tried():
    trapping = {key for key, method in METHODS.items() if "moisture" in declared(method.run)}
    assert {case(name)["method"] for name in WITH_TRAPS} == trapping


@pytest.mark.parametrize("name", WITH_TRAPS)
def test_gains_alone_give_the_same_results(name):
    weighed, gained = result_of(case(name)), result_of(as_gains(case(name)))
    assert gained["average"] == weighed["average"]
    for own, other in zip(gained["runs"], weighed["runs"], strict=True):
        assert (own["results"], own["status"]) == (other["results"], other["status"])


def test_a_run_of_gains_alone_is_valid_and_lists_them():
    run = result_of(as_gains(trial("outside-lab")))["runs"][0]
    assert run["status"] == "valid"
    (traps,) = (block for block in run["sheet"] if block["title"] == "Impingers and silica gel")
    assert [column["label"] for column in traps["columns"]] == ["Trap", "Gain"]


def test_the_gel_must_still_be_accounted_for_and_its_charge_is_judged_if_given():
    assert status_of(with_trap(DRYER, name="impingers", gain="9 g"), "silica_gel") == "missing"
    assert status_of(with_trap(DRYER, gain="9 g"), "silica_gel") is None
    assert status_of(with_trap(DRYER, initial="150 g", gain="9 g"), "silica_gel") == "warn"


@pytest.mark.parametrize(
    ("readings", "cause"),
    [
        ({"initial": "200 g", "final": "210 g", "gain": "11 g"}, "not final less initial"),
        ({"initial": "200 mL", "gain": "11 g"}, "all be masses"),
        ({"final": "10 g", "gain": "11 g"}, "less than nothing"),
        ({"initial": "1 g", "gain": "-2 g"}, "less than nothing"),
    ],
)
def test_a_gain_that_contradicts_its_row_is_refused(readings, cause):
    assert cause in problems_of(with_trap(DRYER, **readings))["runs[0].moisture[0].gain"]


def test_a_gain_that_agrees_with_its_row_counts_once():
    all_three = with_trap(DRYER, initial="200 g", final="210 g", gain="10 g")
    assert values_of(all_three) == values_of(with_trap(DRYER, gain="10 g"))


def test_a_gain_has_the_errors_of_two_readings():
    outcome = calculate(with_trap(DRYER, gain="10 g"))
    errors = Sources(outcome).errors_of(outcome.runs[0].run.moisture[0].gain)
    assert [error.instrument for error in errors] == ["field_balance"] * 2
    assert len({error.which for error in errors}) == 2


def test_only_the_dryers_runs_that_lost_water_are_dry_and_warned_of():
    result = result_of(DRYER)
    moistures = [run["results"]["moisture"]["value"] for run in result["runs"]]
    assert moistures == [pytest.approx(2.3, abs=0.05), 0, 0]
    first, second, third = (
        next(check for check in run["checks"] if check["id"] == "plausibility")
        for run in result["runs"]
    )
    assert "lost water" not in first["detail"]
    assert (second["status"], third["status"]) == ("warn", "warn")
    assert "lost water (3.8 g)" in second["detail"]
    assert "lost water (4.1 g)" in third["detail"]
    assert WATER_LOSS in result["departures"]


@pytest.mark.parametrize("name", WITH_TRAPS)
def test_every_method_warns_of_a_small_loss_and_refuses_a_large_one(name):
    test_file = case(name)
    if "precollector_water" in test_file["runs"][0]:
        test_file = changed(test_file, {"runs.0.precollector_water": "0 mL"})
    small = with_trap(test_file, name="impingers", gain="-0.9 g")
    # Method 4 Eq. 4-7 adds 2.5 % for the water that passes midget impingers.
    assert values_of(small)["moisture"] == (2.5 if name == "epa-4-approximation" else 0)
    assert status_of(small, "plausibility") == "warn"
    large = with_trap(test_file, name="impingers", initial="300 g", final="279 g")
    assert "swapped" in problems_of(large)["runs[0].moisture[0].final"]


@pytest.mark.parametrize(
    ("metered", "most", "too_much"),
    [("0.03 m3", "1", "1.1"), ("0.716 m3", "7.16", "7.17"), ("5 m3", "20", "20.1")],
)
def test_a_small_loss_is_10_g_a_cubic_metre_within_1_and_20_g(metered, most, too_much):
    test_file = changed(DRYER, {"runs.0.meter_end": metered})
    assert problems_of(with_trap(test_file, gain=f"-{most} g")) == {}
    refused = problems_of(with_trap(test_file, gain=f"-{too_much} g"))
    assert f"lost water ({too_much} g)" in refused["runs[0].moisture[0].gain"]
