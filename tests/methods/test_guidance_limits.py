"""What each method is guided by. tests/system/test_guidance.py tests the figures themselves."""

import math

import pytest

from methods.engine import calculate
from methods.guidance.describe import guidance_for
from methods.published.registry import METHODS
from tests.methods.support import CASE_NAMES, case, changed, result_of


def figures_of(test_file):
    guidance = guidance_for(test_file, "us") or {"figures": []}
    return {figure["key"]: figure for figure in guidance["figures"]}


def test_every_method_that_rates_each_point_gets_a_target():
    for name in CASE_NAMES:
        rated = "isokinetic" in METHODS[case(name)["method"]].point_results
        assert ("target_dh" in figures_of(case(name))) == rated, name


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("epa-17", {}),
        ("epa-201a-pm25-small-duct", {"options.report_pm": "yes"}),
        ("epa-201a-pm25-small-duct", {"options.report_pm": "no"}),
        ("iso-25597-pm10", {"options.report_pm": "no"}),
        ("iso-25597-pm10", {"options.report_pm": "no", "options.cyclones": "pm25"}),
        ("iso-25597-pm10", {"options.report_pm": "yes", "options.cyclones": "pm25"}),
        ("eps-55-h", {}),
        ("eps-55-g-short-and-cold", {}),
    ],
)
def test_the_warning_begins_where_the_run_would_fail(name, options):
    test_file = changed(case(name), options)
    outcome = calculate(test_file).runs[0]

    def fails_at(rate):
        diameter = outcome.run.nozzle_diameter.value
        diameter *= math.sqrt(outcome.worksheet["isokinetic"].value / rate)
        result = result_of(changed(test_file, {"runs.0.nozzle_diameter": f"{diameter} m"}))
        return any(
            check["status"] == "fail"
            for check in result["runs"][0]["checks"]
            if check["id"].startswith("isokinetic") and "points" not in check["id"]
        )

    low, high = figures_of(test_file)["run_isokinetic"]["band"]
    rates = (low - 0.001, low + 0.001, high - 0.001, high + 0.001)
    assert [fails_at(rate) for rate in rates] == [True, False, False, True]
