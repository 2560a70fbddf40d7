"""Results against Method 5's equations as printed in US units."""

from math import pi, sqrt

import pytest

from methods.engine import calculate
from methods.quantities.units import parse_unit
from tests.methods.support import REMOVE, changed, values_of

POINT = {
    "duration": "15 min",
    "dp": "0.81 inH2O",
    "dh": "2.04 inH2O",
    "stack_temperature": "300 degF",
    "meter_outlet_temperature": "80 degF",
}
RUN = {
    "id": "1",
    "barometric_pressure": "29.5 inHg",
    "static_pressure": "-1.36 inH2O",
    "pitot_coefficient": 0.84,
    "meter_factor": 0.99,
    "orifice_dh_at": "1.8 inH2O",
    "nozzle_diameter": "0.25 in",
    "gas": {"o2": "8 %", "co2": "11 %"},
    "meter_start": "100 ft3",
    "meter_end": "148 ft3",
    "points": [POINT | {"id": str(n), "meter_reading": f"{100 + 12 * n} ft3"} for n in range(1, 5)],
    "moisture": [
        {"name": "impingers", "initial": "200 mL", "final": "290 mL"},
        {"name": "silica gel", "initial": "200 g", "final": "209.982 g"},
    ],
    "containers": {"filter": {"net": "30 mg"}, "rinse": {"net": "10 mg", "volume": "150 mL"}},
}
BASE = {
    "format": "fluebook-test/1",
    "method": "epa-5",
    "stack": {"diameter": "60 in"},
    "runs": [RUN],
}

DSCF_PER_FT3 = 17.64 * 0.99 * (29.5 + 2.04 / 13.6) / (80 + 460)  # Eq. 5-1
VM_STD = 48 * DSCF_PER_FT3
VW_STD = 0.04706 * (90 + 9.982 / 0.9982)  # Eq. 5-2
BWS = VW_STD / (VM_STD + VW_STD)  # Eq. 5-3
MD = 0.44 * 11 + 0.32 * 8 + 0.28 * 81
MS = MD * (1 - BWS) + 18 * BWS
PS = 29.5 - 1.36 / 13.6
VS = 85.49 * 0.84 * sqrt(0.81) * sqrt(760 / (PS * MS))
AS = pi * 5**2 / 4
AN = pi * (0.25 / 12) ** 2 / 4
DSCF_PER_HOUR = 3600 * (1 - BWS) * VS * AS * (528 / 760) * (PS / 29.92)
LB_PER_DSCF = 40 / 453592.37 / VM_STD
LB_PER_HOUR = LB_PER_DSCF * DSCF_PER_HOUR
LA = 0.00057 / 0.3048**3


def printed(value):
    """The printed constants have four figures, and round absolute zero to −460 °F."""
    return pytest.approx(value, rel=0.001)


def exactly(value):
    return pytest.approx(value, rel=1e-12)


def in_run(changes):
    return changed(BASE, {f"runs.0.{path}": value for path, value in changes.items()})


def result(test_file, name, unit="", run=0):
    value = calculate(test_file).runs[run].worksheet[name].value
    return None if value is None else float(parse_unit(unit).from_si(value))


@pytest.mark.parametrize(
    ("name", "unit", "value"),
    [
        ("sample_volume", "dscf", VM_STD),
        ("vapour_volume", "scf", VW_STD),
        ("moisture", "", BWS),
        ("dry_molar_mass", "g/mol", MD),
        ("wet_molar_mass", "g/mol", MS),
        ("excess_air", "%", 100 * 8 / (0.264 * 81 - 8)),
        ("velocity", "ft/s", VS),
        ("actual_flow", "acfm", 60 * VS * AS),
        ("dry_flow", "dscfh", DSCF_PER_HOUR),
        ("wet_flow", "scfh", DSCF_PER_HOUR / (1 - BWS)),
        ("isokinetic", "%", 0.09450 * 760 * VM_STD / (PS * VS * AN * 60 * (1 - BWS))),
        # Eq. 5-7, from the raw data.
        (
            "isokinetic",
            "%",
            100 * 760 * (0.002669 * 100 + 48 * 0.99 / 540 * 29.65) / (60 * 60 * VS * PS * AN),
        ),
        ("pm_concentration", "gr/dscf", 7000 * LB_PER_DSCF),
        ("pm_concentration_wet", "lb/scf", LB_PER_DSCF * (1 - BWS)),
        ("pm_rate", "lb/h", LB_PER_HOUR),
    ],
)
def test_a_plain_run(name, unit, value):
    assert result(BASE, name, unit) == printed(value)


def post(rate):
    return {"when": "post", "rate": f"{rate} cfm"}


def change(rate, minutes, **meter):
    return {"when": "change", "rate": f"{rate} cfm", "elapsed": f"{minutes} min", **meter}


@pytest.mark.parametrize(
    ("checks", "volume"),
    [
        ([post(0.02), {"when": "pre", "rate": "0.1 cfm"}], 48),
        ([post(0.05)], 48 - (0.05 - LA) * 60),
        ([change(0.01, 15), post(0.05)], 48 - (0.05 - LA) * 45),
        ([change(0.06, 15), post(0.01)], 48 - (0.06 - LA) * 15),
        (
            [post(0.04), change(0.08, 50), change(0.06, 15), change(0.001, 30)],
            48 - (0.06 - LA) * 15 - (0.08 - LA) * 20 - (0.04 - LA) * 10,
        ),
    ],
)
def test_leakage_over_the_limit_is_taken_off_for_its_own_interval(checks, volume):
    leaky = in_run({"leak_checks": checks})
    assert result(leaky, "sample_volume", "dscf") == printed(volume * DSCF_PER_FT3)
    ratio = result(leaky, "sample_volume") / result(BASE, "sample_volume")
    assert ratio == exactly(volume / 48)


def test_the_leak_limit_is_4_percent_of_a_slow_sampling_rate():
    slow = {"points.*.meter_reading": REMOVE, "meter_end": "124 ft3", "leak_checks": [post(0.02)]}
    volume = 24 - (0.02 - 0.04 * 24 / 60) * 60
    assert result(in_run(slow), "leak_corrected_volume", "ft3") == exactly(volume)


def test_a_leak_that_cannot_be_corrected_leaves_no_volume():
    untimed = in_run({"leak_checks": [post(0.05)], "points.2.duration": REMOVE})
    assert not {"sample_volume", "pm_concentration"} & set(values_of(untimed))
    tight = changed(untimed, {"runs.0.leak_checks": [post(0)]})
    assert result(tight, "sample_volume", "dscf") == printed(VM_STD)


ADVANCED = {
    "leak_checks": [change(0.06, 30, meter_before="124 ft3", meter_after="125 ft3"), post(0.01)],
    "points.2.meter_reading": "137 ft3",
    "points.3.meter_reading": "149 ft3",
    "meter_end": "149 ft3",
}


def test_gas_metered_during_a_leak_check_is_not_sample():
    test_file, volume = in_run(ADVANCED), 49 - 1 - (0.06 - LA) * 30
    assert result(test_file, "leak_corrected_volume", "ft3") == exactly(volume)
    for index in range(4):
        at_point = result(test_file, f"points.{index}.sample_volume", "dscf")
        assert at_point == printed(volume / 4 * DSCF_PER_FT3)


def test_a_meter_advance_that_cannot_be_placed_leaves_later_points_without_a_volume():
    unplaced = ADVANCED | {"leak_checks.*.rate": "0 cfm", "points.1.duration": REMOVE}
    assert result(in_run(unplaced), "points.0.sample_volume", "dscf") == printed(VM_STD / 4)
    assert result(in_run(unplaced), "points.2.sample_volume") is None


def test_saturation_caps_the_moisture_and_all_that_follows():
    cool = in_run({"points.*.stack_temperature": "100 degF"})
    bws = 1.9349 / PS  # Steam tables: 0.95033 psia at 100 °F, which is 1.9349 inHg.
    vs = 85.49 * 0.84 * 0.9 * sqrt(560 / (PS * (MD * (1 - bws) + 18 * bws)))
    assert result(cool, "moisture_measured") == printed(BWS)
    assert result(cool, "moisture") == printed(bws)
    assert result(cool, "velocity", "ft/s") == printed(vs)
    isokinetic = 0.09450 * 560 * VM_STD / (PS * vs * AN * 60 * (1 - bws))
    assert result(cool, "isokinetic", "%") == printed(isokinetic)


@pytest.mark.parametrize("path", ["moisture.0", "moisture.0.final"])
def test_part_of_the_water_gives_no_moisture(path):
    assert not {"moisture", "pm_rate"} & set(values_of(in_run({path: REMOVE})))


@pytest.mark.parametrize(
    ("residue", "correction"),
    [
        (0.8, 0.8 / (200 * 785) * 150 * 785),  # Eq. 5-4 and 5-5
        (1.57, 0.00001 * 150 * 785),
        (5.0, 0.00001 * 150 * 785),
        (-0.4, 0),
    ],
)
def test_the_blank_is_scaled_to_the_wash_and_capped(residue, correction):
    blank = {"net": f"{residue} mg", "volume": "200 mL", "density": "0.785 g/mL"}
    test_file = in_run({"containers.acetone_blank": blank})
    assert result(test_file, "pm_mass", "mg") == exactly(40 - correction)


def test_several_filters_and_rinses_are_summed():
    more = {
        "containers.filter_2": {"net": "12 mg"},
        "containers.filter_3": {"net": "-0.3 mg"},
        "containers.rinse_2": {"net": "4 mg", "volume": "50 mL"},
        "containers.acetone_blank": {"net": "0.8 mg", "volume": "200 mL"},
    }
    mass = 30 + 12 - 0.3 + 10 + 4 - 0.8 * (150 + 50) / 200
    assert result(in_run(more), "pm_mass", "mg") == exactly(mass)


@pytest.mark.parametrize(
    "changes",
    [
        {"containers.filter_2": {}},
        {"containers.filter_3": {"net": "5 mg"}},
        {"containers.rinse_2": {"net": "5 mg"}, "containers.rinse": REMOVE},
        {"containers.rinse": REMOVE},
    ],
)
def test_part_of_the_catch_gives_no_mass(changes):
    assert result(in_run(changes), "pm_mass") is None


def test_corrections_to_reference_oxygen_and_carbon_dioxide():
    test_file = changed(BASE, {"reference": {"oxygen": "3 %", "carbon_dioxide": "12 %"}})
    at_o2 = LB_PER_DSCF * (20.9 - 3) / (20.9 - 8)
    assert result(test_file, "pm_concentration_at_o2", "lb/dscf") == printed(at_o2)
    assert result(test_file, "pm_concentration_at_co2", "lb/dscf") == printed(LB_PER_DSCF * 12 / 11)


@pytest.mark.parametrize("o2", ["20.9 %", "21 %"])
def test_air_cannot_be_corrected(o2):
    air = {
        "reference": {"oxygen": "3 %", "carbon_dioxide": "12 %"},
        "fuel": {"type": "oil"},
        "runs.0.gas": {"o2": o2, "co2": "0 %"},
    }
    for name in ("pm_concentration_at_o2", "pm_concentration_at_co2", "pm_per_heat_input"):
        assert result(changed(BASE, air), name) is None


@pytest.mark.parametrize(
    "reference", [{}, {"temperature": "0 degC"}, {"temperature": "25 degC", "pressure": "100 kPa"}]
)
@pytest.mark.parametrize(
    ("fuel", "rate"),
    [
        ({"type": "bituminous"}, LB_PER_DSCF * 9780 * 20.9 / (20.9 - 8)),
        ({"type": "bituminous", "fd": "9500 dscf/MMBtu"}, LB_PER_DSCF * 9500 * 20.9 / (20.9 - 8)),
        ({"type": "bituminous", "basis": "fc"}, LB_PER_DSCF * 1800 * 100 / 11),
        ({"fc": "1420 dscf/MMBtu"}, LB_PER_DSCF * 1420 * 100 / 11),
        ({}, LB_PER_HOUR / 150),
    ],
)
def test_the_rate_per_heat_input_is_the_same_at_any_reference(fuel, rate, reference):
    changes = {"fuel": fuel, "reference": reference, "runs.0.process.heat_input": "150 MMBtu/h"}
    assert result(changed(BASE, changes), "pm_per_heat_input", "lb/MMBtu") == printed(rate)


def test_a_colder_reference_raises_the_concentration_but_not_the_mass_rate():
    cold = changed(BASE, {"reference.temperature": "0 degC"})
    assert result(cold, "pm_concentration", "lb/dscf") == printed(LB_PER_DSCF * 528 / 492)
    assert result(cold, "pm_rate", "lb/h") == printed(LB_PER_HOUR)
    assert result(cold, "moisture") == printed(BWS)


def test_rates_per_production_and_per_output():
    test_file = in_run({"process": {"production_rate": "40 ton/h", "power_output": "30 MW"}})
    assert result(test_file, "pm_per_production", "lb/ton") == printed(LB_PER_HOUR / 40)
    assert values_of(test_file)["pm_per_production"] == printed(LB_PER_HOUR / 40 * 1000 / 2000)
    assert result(test_file, "pm_per_output", "lb/MWh") == printed(LB_PER_HOUR / 30)


def test_yqa_takes_the_mean_root_of_dh_and_the_volume_as_metered():
    heads = {f"points.{n}.dh": f"{dh} inH2O" for n, dh in enumerate((1, 1, 4, 4))}
    yqa = 60 / 48 * sqrt(0.0319 * 540 / (1.8 * (29.5 + 2.5 / 13.6)) * 29 / MD) * 1.5
    assert result(in_run(heads | {"leak_checks": [post(0.05)]}), "yqa") == printed(yqa)


def test_yc():
    check = {"field_check_volume": "7.6 ft3", "field_check_temperature": "70 degF"}
    yc = 10 / 7.6 * sqrt(0.0319 * 530 / 29.5)
    assert result(in_run({"calibration": check}), "yc") == printed(yc)


# 0.99 × 0.95 = 0.9405, which is exactly 5 % lower.
@pytest.mark.parametrize(("after", "used"), [(0.9405, 0.99), (0.9404, 0.9404), (1.06, 0.99)])
def test_a_drift_over_5_percent_takes_the_factor_that_gives_less_volume(after, used):
    test_file = in_run({"calibration.meter_factor_post": after})
    assert result(test_file, "sample_volume", "dscf") == printed(VM_STD * used / 0.99)


@pytest.mark.parametrize(
    ("other", "used"), [({}, 0.92), ({"meter_id": "MB-2"}, 0.99), ({"meter_factor": 1.01}, 0.99)]
)
def test_a_post_test_factor_holds_for_every_run_of_that_meter(other, used):
    last = RUN | {"id": "2", "calibration": {"meter_factor_post": 0.92}} | other
    test_file = BASE | {"runs": [RUN, last]}
    assert result(test_file, "sample_volume", "dscf") == printed(VM_STD * used / 0.99)


def test_each_point_has_its_own_isokinetic_rate():
    second = {
        "id": "2",
        "duration": "12 min",
        "meter_reading": "121 ft3",
        "dp": "0.49 inH2O",
        "dh": "1.36 inH2O",
        "stack_temperature": "340 degF",
        "meter_inlet_temperature": "100 degF",
        "meter_outlet_temperature": "80 degF",
    }
    test_file = in_run({"points.1": second, "moisture": [], "gas.moisture": "10 %"})
    ms = MD * 0.9 + 18 * 0.1
    volume = 17.64 * (121 - 112) * 0.99 * (29.5 + 1.36 / 13.6) / 550
    vs = 85.49 * 0.84 * 0.7 * sqrt(800 / (PS * ms))
    isokinetic = 0.09450 * 800 * volume / (PS * vs * AN * 12 * 0.9)
    assert result(test_file, "points.1.isokinetic", "%") == printed(isokinetic)
    of_run = 85.49 * 0.84 * (3 * 0.9 + 0.7) / 4 * sqrt(770 / (PS * ms))
    assert result(test_file, "velocity", "ft/s") == printed(of_run)
