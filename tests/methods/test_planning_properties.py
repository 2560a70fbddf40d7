"""A run sampled exactly to plan, through the engine that will judge it."""

import random
from itertools import pairwise
from statistics import fmean

import pytest

from methods.planning.planner import work_plan
from methods.published.registry import METHODS
from tests.methods.planning_support import inputs_for, sample, value, verdicts

ISOKINETIC = ["epa-5", "epa-17", "epa-5a", "epa-5b", "epa-5e", "epa-5f", "epa-5i", "eps-55-h"]
CYCLONES = ["otm-27", "epa-201a", "iso-25597-cyclones"]
SEEDS = range(12)
FORESEEN = (
    "isokinetic",
    "d50",
    "dp_range",
    "dwell",
    "point_",
    "minimum_",
    "cyclonic",
    "dilution_r",
)


def random_plan(method_id, seed, options=None):
    """Even seeds have one temperature across the duct. Odd ones spread it by ±5 K."""
    pick = random.Random(f"{method_id} {seed}")

    def between(low, high, unit=""):
        return f"{pick.uniform(low, high):.3f} {unit}".strip()

    sides = ["diameter"] if seed % 3 else ["width", "depth"]
    stack = {side: between(0.6, 3, "m") for side in sides}
    options = (options or {}) | (
        {} if "dilution" in method_id else {"minimum_volume": between(0.5, 2, "m3")}
    )
    inputs = inputs_for(
        method_id,
        {
            "ports": {
                "after_disturbance": between(6, 20, "m"),
                "before_disturbance": between(2, 7, "m"),
            },
            "preliminary.barometric_pressure": between(80, 104, "kPa"),
            "preliminary.static_pressure": between(-3, 2, "kPa"),
            "preliminary.pitot_coefficient": between(0.78, 0.99),
            "gas": {
                "o2": between(3, 18, "%"),
                "co2": between(1, 14, "%"),
                "moisture": between(1, 18, "%"),
            },
            "traverse": [],
        },
    )
    if "meter" in inputs:
        inputs["meter"] = {
            "dh_at": between(1.5, 2.1, "inH2O"),
            "temperature": between(0, 40, "degC"),
        }

    def work():
        return work_plan(METHODS[method_id], {"stack": stack}, {"options": options}, inputs)

    dp, heat, spread = pick.uniform(40, 200), pick.uniform(70, 230), pick.choice([0.05, 0.15, 0.5])
    inputs["traverse"] = [
        {
            "id": point,
            "dp": between(dp * (1 - spread), dp * (1 + spread), "Pa"),
            "stack_temperature": between(heat - seed % 2 * 5, heat + seed % 2 * 5, "degC"),
            "null_angle": between(-12, 12, "deg"),
        }
        for point in work().point_ids
    ]
    worked = work()
    assert worked.obstacle == ""
    return worked, sample(method_id, worked, stack, inputs, options)


def share_counted(run):
    """Eq. 5-1 takes the plain mean of ΔH, though more gas passes the meter where ΔH is high."""
    dials = [0, *(row.meter_reading.value for row in run.points)]
    volumes = [now - before for before, now in pairwise(dials)]
    pressures = [run.barometric_pressure.value + row.dh.value for row in run.points]
    share = float(fmean(pressures) / fmean(pressures, volumes))
    assert 0.999 < share < 1.001
    return share


def assert_rates_as_planned(worked, run, seed):
    for index, row in enumerate(run.run.points):
        place = worked.at(row.id)
        planned = value(place["isokinetic"], "%") if "isokinetic" in place else 100
        assert value(run.worksheet[f"points.{index}.isokinetic"], "%") == pytest.approx(
            planned, 1e-4
        )
    # The engine takes the mean temperature for the whole run. With ±1.5 % of T, so ±0.75 % of a
    # point's share, and √Δp within ±30 %, that moves the result by under 0.75 % × 30 %.
    planned = value(worked["isokinetic"], "%") if "isokinetic" in worked.worksheet else 100
    tolerance = 0.00225 if seed % 2 else 1e-4
    if not run.work.method.id.startswith("eps"):
        planned *= share_counted(run.run)
    assert value(run.worksheet["isokinetic"], "%") == pytest.approx(planned, tolerance)


def assert_no_surprise(worked, run):
    """What the plan passes, the run does not fail."""
    foreseen = [c for c in run.checks if any(word in c.rule.id for word in FORESEEN)]
    failed = [check.rule.id for check in foreseen if check.status == "fail"]
    assert foreseen
    if all(check.status != "fail" for check in verdicts(worked).values()):
        assert failed == []
    assert not [name for name in failed if name.startswith(("minimum", "dwell", "point_"))]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method_id", ISOKINETIC)
def test_an_isokinetic_run_comes_out_at_100_percent(method_id, seed):
    worked, run = random_plan(method_id, seed)
    assert "isokinetic" not in worked.worksheet
    assert_rates_as_planned(worked, run, seed)
    assert_no_surprise(worked, run)
    assert value(run.worksheet["sample_volume"], "m3") == pytest.approx(
        value(worked["volume"], "m3"), 1e-3
    )


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("method_id", CYCLONES)
def test_a_cyclone_run_cuts_where_planned(method_id, seed):
    head = ["pm10+pm25", "pm10", "pm25"][seed // 4]
    worked, run = random_plan(method_id, seed, {"cyclones": head})
    for fraction in head.split("+"):
        planned = value(worked[f"d50_{fraction}"], "µm")
        # The engine stops iterating once a round changes the cut by under 1 %.
        assert value(run.worksheet[f"d50_{fraction}"], "µm") == pytest.approx(planned, 1e-3)
        if "+" not in head:
            assert planned == pytest.approx({"pm10": 10, "pm25": 2.5}[fraction], 1e-5)
    assert run.worksheet["blockage"].value == pytest.approx(worked["blockage"].value)
    assert_rates_as_planned(worked, run, seed)
    assert_no_surprise(worked, run)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method_id", ["eps-55-g", "eps-55-i"])
def test_an_eps_run_cuts_where_planned_at_every_reading(method_id, seed):
    worked, run = random_plan(method_id, seed)
    for index, row in enumerate(run.run.points):
        planned = value(worked.at(row.id)["d50_pm25"], "µm")
        assert value(run.worksheet[f"points.{index}.d50_pm25"], "µm") == pytest.approx(
            planned, 1e-3
        )
        assert 2.349 < planned < 2.651
    assert_rates_as_planned(worked, run, seed)
    assert_no_surprise(worked, run)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("method_id", ["iso-25597-dilution", "dilution-protocol"])
def test_a_dilution_run_has_the_planned_cut_and_ratio(method_id, seed):
    worked, run = random_plan(method_id, seed)
    assert value(run.worksheet["d50_pm25"], "µm") == pytest.approx(2.5, 1e-4)
    assert value(run.worksheet["dilution_ratio"]) == pytest.approx(value(worked["ratio"]), 1e-6)
