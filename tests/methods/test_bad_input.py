import pytest

from tests.methods.support import (
    REMOVE,
    case,
    changed,
    problems_of,
    result_of,
    status_of,
    values_of,
)

BASE = case("epa-5-saturated")


@pytest.mark.parametrize(
    ("path", "value", "location", "cause"),
    [
        ("runs.0.meter_end", "200 ft3", "runs[0].meter_end", "runs backwards"),
        (
            "runs.0.points.3.meter_reading",
            "280 ft3",
            "runs[0].points[3].meter_reading",
            "backwards",
        ),
        ("runs.0.gas.co2", "95 %", "runs[0].gas.co2", "over 100 %"),
        ("runs.0.points.2.dp", "-0.1 inH2O", "runs[0].points[2].dp", "cannot be negative"),
        ("runs.0.points.2.dp", "abc", "runs[0].points[2].dp", "not a number"),
        ("runs.0.points.2.dp", "NaN inH2O", "runs[0].points[2].dp", "not a number"),
        ("runs.0.points.2.dp", 0.8, "runs[0].points[2].dp", "has no unit"),
        ("runs.0.points.2.dp", "0.8 kg", "runs[0].points[2].dp", "not a unit for this"),
        ("runs.0.points.*.dp", "0 Pa", "runs[0].points[0].dp", "no velocity"),
        ("runs.0.meter_factor", float("nan"), "runs[0].meter_factor", "not a number"),
        ("runs.0.meter_factor", True, "runs[0].meter_factor", "Expected a plain number"),
        ("runs.0.meter_factr", 1, "runs[0].meter_factr", "Did you mean “meter_factor”"),
        ("runs.0.containers.filtre", {}, "runs[0].containers.filtre", "Unknown container"),
        ("runs.0.containers.filter.mass", "1 mg", "runs[0].containers.filter.mass", "Unknown key"),
        ("runs.0.moisture.0.final", "2200 mL", "runs[0].moisture[0].final", "both be masses"),
        (
            "runs.0.leak_checks.1.rate",
            "5 cfm",
            "runs[0].leak_checks[1].rate",
            "whole sampling rate",
        ),
        ("runs.0.start", "2026-03-16 08:00", "runs[0].start", "offset from UTC"),
        ("runs", [], "runs", "at least one run"),
        ("runs", BASE["runs"] * 2, "runs[1].id", "also called"),
        ("stack", {"width": "1 m"}, "stack.width", "a width and a depth"),
        ("method", "epa-99", "method", "not available"),
        ("format", "fluebook-test/9", "format", "not one of"),
        ("limits", [{"result": "pm_rate", "value": "5 mg/m3"}], "limits[0].value", "kg/h"),
        (
            "limits",
            [{"result": "pm_concentration_at_o2", "value": "5 mg/m3"}],
            "reference.oxygen",
            "Limit 1",
        ),
    ],
)
def test_impossible_input_is_refused_with_its_path(path, value, location, cause):
    assert cause in problems_of(changed(BASE, {path: value}))[location]


def test_a_decimal_comma_is_read():
    assert values_of(changed(BASE, {"runs.0.points.0.dp": "0,8 inH2O"})) == values_of(BASE)


@pytest.mark.parametrize("net", ["0.0192 mg", "19.2 g"])
def test_a_mass_in_the_wrong_unit_draws_a_warning(net):
    assert status_of(BASE, "plausibility") == "pass"
    assert status_of(changed(BASE, {"runs.0.containers.filter.net": net}), "plausibility") == "warn"


def test_a_missing_reading_removes_only_what_depends_on_it():
    run = result_of(changed(BASE, {"runs.0.points.4.dp": REMOVE}))["runs"][0]
    assert run["status"] == "incomplete"
    assert run["results"]["pm_concentration"]["value"] == pytest.approx(24.556, rel=0.002)
    assert not {"velocity", "isokinetic", "pm_rate"} & set(run["results"])
