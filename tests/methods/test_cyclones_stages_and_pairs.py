"""The stage table, and ISO 25597's paired cyclone trains."""

import math

import pytest

from methods.engine import calculate
from tests.methods.support import REMOVE, case, changed, problems_of, result_of, values_of

ISO = case("iso-25597-cyclones")


def stage_table(values):
    return {
        name: value for name, value in values.items() if name.startswith(("stage_", "cumulative_"))
    }


# The masses are each case's own answers, in mg.
@pytest.mark.parametrize(
    ("name", "whole", "masses"),
    [
        (
            "iso-25597-cyclones",
            23.2,
            {
                "stage_share_pm10_cyclone": 11.46,
                "stage_share_pm25_cyclone": 6.6,
                "stage_share_filter": 5.14,
                "cumulative_below_pm10": 11.74,
                "cumulative_below_pm25": 5.14,
            },
        ),
        (
            "iso-25597-pm10",
            58.3,
            {
                "stage_share_pm10_cyclone": 33.5,
                "stage_share_filter": 24.8,
                "cumulative_below_pm10": 24.8,
            },
        ),
        (
            "epa-201a-pm25-small-duct",
            13.3052,
            {
                "stage_share_pm25_cyclone": 9.3368,
                "stage_share_filter": 3.9684,
                "cumulative_below_pm25": 3.9684,
            },
        ),
    ],
)
def test_stage_table(name, whole, masses):
    shares = {name: 100 * mass / whole for name, mass in masses.items()}
    assert stage_table(values_of(case(name))) == pytest.approx(shares)


@pytest.mark.parametrize(
    "changes",
    [
        {"options.report_pm": "no"},
        {"runs.0.containers.over_pm10": REMOVE},
        {"runs.0.containers.filter.net": "-19 mg"},
    ],
)
def test_there_are_no_shares_without_a_whole(changes):
    assert stage_table(values_of(changed(ISO, changes))) == {}


def test_a_run_with_a_wrong_cut_is_not_in_the_average_share():
    average = result_of(ISO)["average"]["cumulative_below_pm25"]["value"]
    assert average == pytest.approx(100 * 5.14 / 23.2)


def trains(*pairs_and_filters):
    runs = [
        changed(ISO["runs"][0], {"id": str(n), "pair": pair, "containers.filter.net": f"{mass} mg"})
        for n, (pair, mass) in enumerate(pairs_and_filters)
    ]
    return ISO | {"runs": runs, "permit": {"runs": 3}}


def summary_statuses(test_file):
    return {check.rule.id: check.status for check in calculate(test_file).checks}


def test_paired_statistics():
    """Differences of 0.3, −0.1 and 0.4 mg, each in 1.1555 m³. t is 4.303 for two degrees."""
    paired = trains(("A", 4.3), ("A", 4), ("B", 5), ("B", 5.1), ("C", 6.4), ("C", 6))
    average = result_of(paired)["average"]
    deviation = math.sqrt((0.09 + 0.01 + 0.16) / 6) / 1.1555
    assert average["pm25_pair_sd"]["value"] == pytest.approx(deviation, rel=1e-3)
    repeatability = 4.303 * deviation * math.sqrt(2)
    assert average["pm25_repeatability"]["value"] == pytest.approx(repeatability, rel=1e-3)
    assert summary_statuses(paired) == {"run_count": "pass", "pair_bias": "pass"}


def test_a_pair_is_one_run():
    paired = trains(("A", 4), ("A", 6), ("B", 8))
    assert result_of(paired)["average"]["filter_gain"]["value"] == pytest.approx((5 + 8) / 2)
    assert summary_statuses(paired)["run_count"] == "fail"


def test_a_pair_has_two_trains():
    assert list(problems_of(trains(("A", 4), ("A", 4), ("A", 4)))) == ["runs[2].pair"]
