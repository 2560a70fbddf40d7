import psychrolib
import pytest

from methods.engine import calculate
from methods.published.epa4.approximation import DENSITY_DEPARTURE
from methods.published.epa4.f_factors import EXPONENT_DEPARTURE
from tests.methods.support import (
    REMOVE,
    case,
    changed,
    demo_file,
    problems_of,
    result_of,
    status_of,
    values_of,
    with_changes,
)

CUBIC_FOOT = 0.028316846592


def values(name, changes):
    return values_of(with_changes(case(f"epa-4-{name}"), changes))


@pytest.mark.parametrize(
    ("unit", "metric", "us"), [("mL", 0.001333, 0.04706), ("g", 0.001335, 0.04715)]
)
def test_printed_constants_for_water(unit, metric, us):
    trap = {"name": "impingers", "initial": f"200 {unit}", "final": f"201 {unit}"}
    vapour = values("reference", {"moisture": [trap]})["vapour_volume"]
    assert (vapour, vapour / CUBIC_FOOT) == pytest.approx((metric, us), rel=0.001)


@pytest.mark.parametrize(
    ("printed", "pressure", "temperature"),
    [(0.3855, "600 mmHg", "300 K"), (17.64, "26 inHg", "520 degR")],
)
def test_printed_constants_for_gas_hold_whatever_the_orifice_reads(printed, pressure, temperature):
    changes = {
        "barometric_pressure": pressure,
        "points.*.meter_outlet_temperature": temperature,
        "points.*.dh": "10 inH2O",
    }
    ratio = float(pressure.split()[0]) / float(temperature.split()[0])
    volume = values("reference", changes)["sample_volume"] / CUBIC_FOOT
    assert volume == pytest.approx(printed * 0.995 * 36 * ratio, rel=0.001)


def test_a_leak_and_a_drifted_meter_lower_the_volume():
    changes = {"leak_checks.1.rate": "0.07 cfm", "calibration.meter_factor_post": 0.93}
    litres = 36 * 28.31685 - (0.07 * 28.31685 - 0.57) * 60
    wanted = 17.64 * 0.93 * litres / 1000 * 29.50 / 532
    assert values("reference", changes)["sample_volume"] == pytest.approx(wanted, rel=0.001)


def test_saturation_governs_when_it_is_lower():
    psychrolib.SetUnitSystem(psychrolib.SI)
    found = values("reference", {"points.*.stack_temperature": "40 degC"})
    pascals = (29.50 - 0.40 / 13.6) * 3386.39
    wanted = 100 * psychrolib.GetSatVapPres(40) / pascals
    assert found["moisture"] == pytest.approx(wanted, rel=0.002)
    assert found["moisture_measured"] == pytest.approx(12.0, rel=0.002)


@pytest.mark.parametrize(("dry", "wet"), [(30, 20), (60, 60), (120, 55), (190, 75)])
def test_wet_bulb_agrees_with_psychrolib(dry, wet):
    psychrolib.SetUnitSystem(psychrolib.SI)
    ratio = psychrolib.GetHumRatioFromTWetBulb(dry, wet, 99500)
    changes = {"points.0.stack_temperature": f"{dry} degC", "wet_bulb_temperature": f"{wet} degC"}
    wanted = psychrolib.GetVapPresFromHumRatio(ratio, 99500) / 995
    assert values("wet-bulb", changes)["moisture"] == pytest.approx(wanted, rel=0.002)


@pytest.mark.parametrize(
    ("name", "changes"),
    [
        ("reference", {"moisture.0": REMOVE}),
        ("reference", {"moisture": REMOVE, "gas.moisture": "10 %"}),
        ("approximation", {"moisture.0": REMOVE}),
        ("approximation", {"moisture.0.final": "5 mL", "moisture.1.final": "40 g"}),
        ("approximation", {"moisture.0.final": "2000 mL"}),
        ("f-factor", {"combustion.free_water": REMOVE}),
        ("f-factor", {"gas.o2": "21 %"}),
        ("saturation", {"points.*.stack_temperature": "120 degC"}),
        ("wet-bulb", {"wet_bulb_temperature": "10 degC"}),
        ("wet-bulb", {"wet_bulb_temperature": "100 degC", "points.0.stack_temperature": "500 K"}),
    ],
)
def test_partial_or_unsound_readings_give_no_moisture(name, changes):
    assert "moisture" not in values(name, changes)


@pytest.mark.parametrize(
    ("name", "departures"),
    [
        ("reference", []),
        ("f-factor", []),
        ("approximation", [DENSITY_DEPARTURE]),
        ("f-factor-estimate", [EXPONENT_DEPARTURE]),
    ],
)
def test_a_misprint_is_named_only_where_it_is_met(name, departures):
    assert result_of(case(f"epa-4-{name}"))["departures"] == departures


def test_yqa_of_three_runs_stands_for_a_post_test_factor():
    changes = {"method": "epa-4", "options": REMOVE, "limits": REMOVE, "runs.*.containers": REMOVE}
    assert status_of(changed(demo_file("coal-boiler"), changes), "meter_calibration") == "pass"


@pytest.mark.parametrize(
    ("name", "changes", "location"),
    [
        ("reference", {"/limits": [{"result": "pm_rate", "value": "1 kg/h"}]}, "limits"),
        ("reference", {"containers.filter.net": "1 mg"}, "runs[0].containers.filter"),
        ("f-factor", {"combustion.fw": "9699 scf/MMBtu"}, "runs[0].combustion.fw"),
        ("f-factor-estimate", {"combustion.fw": "8700 scf/MMBtu"}, "runs[0].combustion.fw"),
        ("wet-bulb", {"wet_bulb_temperature": "91 degC"}, "runs[0].wet_bulb_temperature"),
    ],
)
def test_impossible_input_is_refused(name, changes, location):
    assert list(problems_of(with_changes(case(f"epa-4-{name}"), changes))) == [location]


def test_a_point_has_no_volume_while_a_leak_check_may_belong_to_it():
    stop = {"when": "change", "elapsed": "1 min", "meter_before": "0 L", "meter_after": "5 L"}
    points = [{"id": "1", "meter_reading": "100 L"}, {"id": "2", "meter_reading": "200 L"}]
    changes = {"points": points, "leak_checks": [stop], "meter_start": "0 L", "meter_end": "200 L"}
    run = calculate(with_changes(case("epa-4-reference"), changes)).runs[0]
    assert not run.worksheet["points.0.meter_volume"].known
