import pytest

from tests.methods.support import REMOVE, case, changed, result_of

# Runs 1 to 3 give 20.093, 23.187 and 19.725 mg/m³; run 4 is over-isokinetic.
BASE = case("epa-5-us-units")


def comparison(result, value, test_file=BASE):
    return result_of(changed(test_file, {"limits": [{"result": result, "value": value}]}))[
        "limits"
    ][0]


def test_a_failed_run_is_left_out_and_the_result_says_why():
    result = result_of(BASE)
    assert result["average_runs"] == {"pm": ["1", "2", "3"]}
    assert result["runs"][3]["left_out"][0]["reason"] == "Failed: Isokinetic rate"
    assert result["checks"][0]["status"] == "pass"


@pytest.mark.parametrize(
    "change", [{"runs.1.excluded": "Boiler tripped"}, {"runs.1.containers.rinse": REMOVE}]
)
def test_an_excluded_or_unweighed_run_leaves_too_few(change):
    result = result_of(changed(BASE, change))
    assert result["average"]["pm_concentration"]["value"] == pytest.approx(
        (20.093 + 19.725) / 2, rel=0.002
    )
    assert (result["checks"][0]["id"], result["checks"][0]["status"]) == ("run_count", "fail")


def test_an_average_is_never_of_only_some_of_the_runs_used():
    result = result_of(changed(BASE, {"runs.1.pitot_coefficient": REMOVE}))
    assert "pm_concentration" in result["average"]
    assert "pm_rate" not in result["average"]


@pytest.mark.parametrize(
    ("result", "limit", "value", "verdict"),
    [
        ("pm_concentration", "0.01 gr/dscf", 21.001 / 2288.35, "within"),
        ("pm_concentration_at_o2", "22 mg/dscm", (22.166 + 24.603 + 20.46) / 3, "exceeds"),
        ("pm_rate", "3.4 lb/h", 1.5613 / 0.45359237, "exceeds"),
        ("pm_per_heat_input", "0.03 lb/MMBtu", (8.7482 + 9.7103 + 8.0753) / 3 / 429.92, "within"),
    ],
)
def test_a_limit_is_compared_in_its_own_units(result, limit, value, verdict):
    found = comparison(result, limit)
    assert (found["value"], found["verdict"]) == (pytest.approx(value, rel=0.002), verdict)


def test_rounding_does_not_hide_an_exceedance():
    found = comparison("pm_concentration", "21 mg/m3")
    assert (found["figure"], found["verdict"]) == ("21.001", "exceeds")


def test_a_limit_with_no_result_is_not_met():
    found = comparison("pm_per_production", "1 lb/ton")
    assert (found["verdict"], found["needs"]) == ("unknown", "Production rate")
