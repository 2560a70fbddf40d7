import pytest

from tests.methods.support import REMOVE, case, changed, decided, problems_of, result_of

# Runs 1 to 3 give 20.093, 23.187 and 19.725 mg/m³; run 4 is over-isokinetic.
BASE = case("epa-5-us-units")
DECIDED = BASE | {"dispositions": [decided("isokinetic", "reject", "4")]}


def comparison(result, value, test_file=DECIDED):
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


def test_spread_over_runs():
    # Deviations from 21.002 are −0.909, 2.185 and −1.277, so s = √(7.2312 / 2) = 1.9015.
    # Tables give t = 4.303 for two degrees of freedom: 4.303 × 1.9015 / √3 = 4.724.
    spread = result_of(BASE)["statistics"][0]
    assert spread["name"] == "pm_concentration"
    values = {part: each["value"] for part, each in spread["values"].items()}
    assert values == pytest.approx(
        {"mean": 21.002, "sd": 1.9015, "low": 16.278, "high": 25.726}, rel=0.002
    )
    assert result_of(case("epa-5-saturated"))["statistics"] == []


@pytest.mark.parametrize(
    ("filter_limit", "rinse_limit", "mark", "mass"),
    [
        (None, None, None, 19.2 + 8.3),
        ("1 mg", "8.3 mg", "ADL", 19.2 + 8.3),
        (None, "8.4 mg", "DLL", 19.2 + 8.4),
        ("20 mg", "10 mg", "BDL", 20 + 10),
    ],
)
def test_a_non_detect_is_counted_at_its_limit_and_marked(filter_limit, rinse_limit, mark, mass):
    limits = {
        "runs.0.containers.filter.detection_limit": filter_limit,
        "runs.0.containers.rinse.detection_limit": rinse_limit,
    }
    result = result_of(changed(BASE, limits | {"runs.0.containers.acetone_blank": REMOVE}))
    assert result["runs"][0]["detection"].get("pm") == mark
    assert result["runs"][0]["results"]["pm_mass"]["value"] == pytest.approx(mass)
    assert result["detection"].get("pm") == ("DLL" if mark in ("BDL", "DLL") else None)


def test_control_efficiency_is_by_mass_rate():
    # A catch of 2720 mg in place of 27.2 makes the inlet's rate 129.18 kg/h.
    inlet = changed(case("epa-5-saturated"), {"runs.0.containers.filter.net": "2712 mg"})
    efficiency = result_of(BASE | {"inlet": inlet})["average"]["pm_control_efficiency"]["value"]
    assert 100 - efficiency == pytest.approx(100 * 1.5613 / 129.18, rel=0.002)


def test_a_fault_in_the_inlet_test_has_its_path():
    inlet = changed(case("epa-5-saturated"), {"runs.0.meter_end": "1 ft3"})
    assert list(problems_of(BASE | {"inlet": inlet})) == ["inlet.runs[0].meter_end"]


def test_a_wood_heaters_plain_mean_gets_no_verdict():
    found = comparison("pm_rate", "1 kg/h", case("epa-5g"))
    assert found["value"] == pytest.approx(0.0033998, rel=0.002)
    assert (found["verdict"], "burn rate" in found["withheld"]) == ("unknown", True)


def test_a_result_is_named_for_what_its_method_measures():
    assert (
        comparison("pm_rate", "1 kg/h", case("epa-5f-titration"))["label"]
        == "Nonsulfate PM mass rate"
    )


def test_a_lone_method_5i_train_does_not_count_as_a_pair():
    pairs = case("epa-5i")
    assert result_of(pairs)["average"]["pm_concentration"]["value"] == pytest.approx(
        (5.3448 + 5.6701) / 2, rel=0.002
    )
    assert (
        "pm_concentration"
        not in result_of(changed(pairs, {"runs.3.containers.filter": REMOVE}))["average"]
    )
    failed_meter = [
        {
            "type": "meter_box",
            "id": "MB-1",
            "result": "fail",
            "calibrated": "2026-03-01",
            "chosen_for": "2026-03-16",
        }
    ]
    with_failure = changed(
        pairs, {"runs.1.equipment": failed_meter, "runs.1.start": "2026-03-16T08:00Z"}
    )
    assert result_of(with_failure)["average_runs"] == {"pm": []}


def test_method_5d_weights_results_per_heat_input_like_the_concentration():
    """By Fd, a result per heat input is the concentration at 7 % oxygen times a constant."""
    result = result_of(changed(BASE, {"method": "epa-5d", "runs.0.containers.filter.net": "90 mg"}))
    run, average = (
        scope["pm_per_heat_input"]["value"] / scope["pm_concentration_at_o2"]["value"]
        for scope in (result["runs"][0]["results"], result["average"])
    )
    assert average == pytest.approx(run, rel=1e-9)


def test_a_pooled_rinse_has_its_blank_in_every_run():
    base = case("iso-25597-dilution")
    run = changed(
        base["runs"][0], {"containers.pm25_rinse.id": "R", "containers.acetone_blank.net": "0.8 mg"}
    )
    runs = [changed(run, {"containers.acetone_blank": REMOVE}), run | {"id": "2"}]
    # 818 µg on the filter is 6.693 mg/m³ in the stack, and each run drew 1.3891 m³.
    wanted = pytest.approx(6.693 + (1.4 - 0.8) / (2 * 1.3891), rel=0.002)
    found = [
        each["results"]["total_pm25_concentration_wet"]["value"]
        for each in result_of(base | {"runs": runs})["runs"]
    ]
    assert found == [wanted, wanted]
