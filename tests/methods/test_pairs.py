"""Paired statistics, through a method that uses them. A filter's 160 µg is 1 mg/m³."""

import math

import pytest

from tests.methods.dilution_support import PROTOCOL, series
from tests.methods.support import REMOVE, changed, problems_of, result_of

BASE = changed(PROTOCOL, {"runs.0.species": REMOVE})
# Student's t at 95 %, two-sided, from printed tables.
T_ONE, T_TWO = 12.706, 4.303


def run(concentration, **keys):
    return keys | {"containers.filter": {"net": f"{concentration * 160:.3f} ug"}}


def paired(*pairs):
    runs = (run(each, pair=str(number)) for number, pair in enumerate(pairs) for each in pair)
    return series(BASE, *runs)


def averages(test_file):
    found = result_of(test_file)["average"]
    return {name.removeprefix("total_pm25_"): each["value"] for name, each in found.items()}


def bias_status(test_file):
    iso = changed(test_file, {"method": "iso-25597-dilution", "options": REMOVE})
    return next((check["status"] for check in result_of(iso)["checks"]), None)


def test_statistics_of_three_pairs():
    # The differences are 1, 2 and 3: their squares sum to 14, their mean is 2 and their spread 1.
    found = averages(paired((6, 5), (9, 7), (8, 5)))
    expected = {
        "pair_sd": math.sqrt(14 / 6),
        "repeatability": T_TWO * math.sqrt(14 / 6) * math.sqrt(2),
        "pair_bias": 2,
        "pair_t": 2 * math.sqrt(3),
        "pair_t_critical": T_TWO,
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=1e-4)


def test_a_pair_is_one_observation_in_the_average_and_its_interval():
    result = result_of(series(BASE, run(4, pair="a"), run(6, pair="a"), run(7)))
    row = next(r for r in result["statistics"] if r["name"] == "total_pm25_concentration_wet")
    found = [row["values"][part]["value"] for part in ("mean", "high")]
    assert found == pytest.approx([6, 6 + T_ONE], rel=1e-4)


def test_a_pair_with_a_run_left_out_does_not_count():
    found = averages(changed(paired((6, 5), (9, 7)), {"runs.3.excluded": "Torn filter"}))
    assert found["pair_sd"] == pytest.approx(math.sqrt(1 / 2))
    assert not {"repeatability", "pair_t"} & set(found)


@pytest.mark.parametrize(
    ("pairs", "status"),
    [
        # Differences of d − 1, d and d + 1 have t = d √3, which is 4.303 at d = 2.484.
        (((6.48, 5), (7.48, 5), (8.48, 5)), "pass"),
        (((6.49, 5), (7.49, 5), (8.49, 5)), "warn"),
        (((5, 6.49), (5, 7.49), (5, 8.49)), "warn"),
        (((6, 5), (8, 7)), "warn"),
        (((5, 5), (7, 7)), "pass"),
        (((6, 5),), "missing"),
        (((6,), (5,)), "missing"),
    ],
)
def test_bias(pairs, status):
    assert bias_status(paired(*pairs)) == status


def test_unpaired_runs_have_no_paired_statistics():
    test_file = series(BASE, run(5), run(6))
    assert bias_status(test_file) is None
    assert not {"pair_sd", "detection_limit"} & set(averages(test_file))


def test_detection_limit_is_three_deviations_of_the_near_zero_runs():
    runs = [run(each, near_zero="yes") for each in (0.1, 0.2, 0.3)]
    assert averages(series(BASE, *runs))["detection_limit"] == pytest.approx(0.3)
    assert "a test of their own" in problems_of(series(BASE, *runs, run(5)))["runs[0].near_zero"]


def test_the_protocols_misprint_is_named_when_repeatability_is_given():
    def named(test_file):
        return any("repeatability" in each for each in result_of(test_file)["departures"])

    assert named(paired((6, 5), (9, 7)))
    assert not named(paired((6, 5)))


def test_a_third_run_in_a_pair_is_refused():
    assert list(problems_of(paired((5, 6, 7)))) == ["runs[2].pair"]
