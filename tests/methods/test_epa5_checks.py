"""Each check of Method 5: inside its limit, on it, outside it, and with nothing to judge by."""

import math

import pytest

from methods.engine import calculate
from methods.published.epa5 import METHOD
from tests.methods.support import (
    NOT_JUDGED,
    REMOVE,
    changed,
    demo_file,
    status_of,
    values_of,
    vary,
    with_changes,
)

# Twelve points of 5 min, 47.169 ft³ metered with Y = 1.014, and 6 inHg of vacuum at most (5 inHg
# in the first half). It ran from 19:40 to 20:48 on 18 March.
SERIES = demo_file("coal-boiler")
ONE_RUN = SERIES | {"runs": SERIES["runs"][:1]}
RUN = SERIES["runs"][0]

FILTER, RINSE, BLANK = (f"containers.{key}" for key in ("filter", "rinse", "acetone_blank"))
TARE, FINAL = f"{FILTER}.tare.1", f"{FILTER}.final.1"
AFTER, BEFORE = "/stack.diameters_after_disturbance", "/stack.diameters_before_disturbance"
PRE, POST = "leak_checks.0", "leak_checks.1"
POST_FACTOR = "calibration.meter_factor_post"
BOX = "calibration.meter_box_leak_check"

AVERAGES = {"points": [RUN["points"][0] | {"duration": "60 min", "meter_reading": "325.717 ft3"}]}
# 4 % of 24 ft³ in 60 min is 0.016 cfm, which is under the fixed 0.020 cfm.
SLOW = {"points.*.meter_reading": REMOVE, "meter_start": "0 ft3", "meter_end": "24 ft3"}
CHANGE = {PRE: {"when": "change", "elapsed": "30 min", "rate": "0.002 cfm", "vacuum": "15 inHg"}}
SECOND_FILTER = {"containers.filter_2": RUN["containers"]["filter"]}
BY_VOLUME = {"moisture.0": {"name": "impingers", "initial": "200 mL", "final": "298 mL"}}
LIGHT_WEIGHT = {
    "calibration.field_balance_weight": "300 g",
    "calibration.field_balance_reading": "300 g",
}


def points(number):
    return [{"id": str(n), "duration": "5 min"} for n in range(number)]


def needing(number, site):
    return vary("points", site, ok=points(number), fail=points(number - 1))


def rectangle(side, diameters):
    distances = {"diameters_after_disturbance": diameters, "diameters_before_disturbance": 2}
    return {"/stack": {"width": side, "depth": side} | distances}


def nozzles_for(*rates):
    """The isokinetic rate goes as 1/Dn². It holds π, so no reading puts it exactly on a limit."""
    base = values_of(ONE_RUN)["isokinetic"]
    return tuple(f"{0.25 * math.sqrt(base / rate):.8f} in" for rate in rates)


def heads_for(*rates):
    """Δp that brings the first point to each isokinetic rate, which goes as 1/√Δp."""
    base = 100 * calculate(ONE_RUN).runs[0].worksheet["points.0.isokinetic"].value
    return tuple(f"{0.8 * (base / rate) ** 2:.8f} inH2O" for rate in rates)


def check_volumes_for(*ratios):
    """Yc = (10 / V) √(0.0319 × 530 / 28.97), to within 0.1 %."""
    return tuple(f"{10 * math.sqrt(0.0319 * 530 / 28.97) / (r * 1.014):.4f} ft3" for r in ratios)


def check_weight(mass):
    return {f"{FINAL}.check_weight": mass, f"{FINAL}.check_reading": mass}


def leak_rates(path, setup):
    return [
        *vary(
            f"{path}.rate",
            setup,
            ok=("0 cfm", "0.020 cfm", "0.00057 m3/min"),
            warn="0.000571 m3/min",
            missing=REMOVE,
        ),
        *vary(f"{path}.rate", setup | SLOW, ok="0.016 cfm", warn="0.0161 cfm"),
        (setup | {"points.3.duration": REMOVE}, "missing"),
    ]


# Paths are within the first run, or within the file if they start with a slash.
CASES = {
    "isokinetic": vary(
        "nozzle_diameter",
        ok=nozzles_for(90.001, 109.999),
        fail=nozzles_for(89.999, 110.001),
        missing=REMOVE,
    ),
    "isokinetic_points": [
        *vary("points.0.dp", ok=heads_for(90.001, 109.999), warn=heads_for(89.999, 110.001)),
        *vary("points.4.meter_reading", missing=REMOVE),
        (AVERAGES, "missing"),
    ],
    "field_data": [
        ({}, "pass"),
        *[
            ({path: REMOVE}, "missing")
            for path in ("points.5.dp", "points.5.dh", "gas.o2", "meter_start", "moisture.0.final")
        ],
        ({"moisture.0": REMOVE}, "missing"),
        ({"moisture.0": REMOVE, "moisture.0.name": "impingers and silica gel"}, "pass"),
    ],
    "plausibility": vary("points.0.dp", ok="6 inH2O", warn="6.01 inH2O"),
    "meter_readings": [
        *vary("points.11.meter_reading", ok="325.717 ft3", warn="325.716 ft3", skip=REMOVE),
        *vary("meter_end", skip=REMOVE),
        # Readings that seem to be taken as each point began do not give the run's end.
        *vary(
            "meter_end",
            {"points.0.meter_reading": ONE_RUN["runs"][0]["meter_start"]},
            missing=REMOVE,
        ),
    ],
    "clock_times": [
        *vary(
            "end",
            ok=("2026-03-18T20:40-05:00", "2026-03-18T20:39:01-05:00"),
            warn="2026-03-18T20:39-05:00",
            skip=REMOVE,
        ),
        *vary("points.0.duration", missing=REMOVE),
    ],
    "point_time": [
        *vary("points.2.duration", ok=("2 min", "121 s"), fail="119 s", missing=REMOVE),
        ({"points.1.id": "A1", "points.0.duration": "60 s", "points.1.duration": "60 s"}, "pass"),
        (AVERAGES, "missing"),
    ],
    "point_time_equal": [
        *vary("points.2.duration", ok="300 s", fail=("299 s", "301 s"), missing=REMOVE),
        (AVERAGES, "missing"),
    ],
    "minimum_time": [
        *vary("/options.minimum_time", ok=("59 min", "1 h"), fail="3601 s", skip=REMOVE),
        *vary("points.0.duration", missing=REMOVE),
    ],
    "minimum_volume": [
        # With the meter at reference conditions and Y = 1, the sample is the 24 ft³ metered.
        *vary(
            "/options.minimum_volume",
            SLOW
            | {"barometric_pressure": "101.325 kPa", "meter_factor": 1, "points.*.dh": "0 Pa"}
            | {f"points.*.meter_{side}_temperature": "68 degF" for side in ("inlet", "outlet")},
            ok=("23.999 dscf", "24 dscf"),
            fail="24.001 dscf",
            skip=REMOVE,
        ),
        *vary("meter_start", missing=REMOVE),
    ],
    "filter_temperature": [
        *vary(
            "points.7.filter_temperature",
            ok=("106 degC", "134 degC", "223 degF", "273 degF"),
            fail=("105.9 degC", "134.1 degC"),
            missing=REMOVE,
        ),
        *vary(
            "points.*.filter_temperature",
            {"/options.filter_set_point": "160 degC"},
            ok=("146 degC", "174 degC"),
            fail=("145.9 degC", "174.1 degC"),
        ),
        (AVERAGES, "missing"),
    ],
    "probe_temperature": [
        *vary(
            "points.*.probe_temperature",
            ok=("106 degC", "134 degC"),
            warn=("105.9 degC", "134.1 degC"),
        ),
        *vary("points.0.probe_temperature", missing="120 degC", skip=None),
    ],
    "impinger_exit_temperature": [
        *vary("points.3.impinger_exit_temperature", ok="67.9 degF", missing=REMOVE),
        *vary("points.3.impinger_exit_temperature", warn=("68 degF", "20 degC", "20.1 degC")),
        (AVERAGES, "missing"),
    ],
    "impinger_charge": [
        *vary(
            "moisture.0.initial",
            BY_VOLUME,
            ok=("198 mL", "202 mL"),
            warn=("197.9 mL", "202.1 mL"),
            missing=REMOVE,
        ),
        ({}, NOT_JUDGED),
    ],
    "silica_gel": [
        *vary("moisture.1.initial", ok=("200 g", "350 g"), warn="199.9 g", missing=REMOVE),
        *vary("moisture.1", missing=REMOVE),
    ],
    "saturation": [
        # Steam tables: 12.352 kPa at 50 °C, so 12.35 % at 100 kPa.
        *vary(
            "gas.moisture",
            {"moisture": [], "barometric_pressure": "100 kPa", "static_pressure": "0 Pa"}
            | {"points.*.stack_temperature": "50 degC"},
            ok="12.33 %",
            warn="12.37 %",
            missing=None,
        ),
        *vary("moisture.0.final", ok="2108.1 g", missing=REMOVE),
        *vary("points.0.stack_temperature", missing=REMOVE),
    ],
    "moisture_source": [
        *vary("gas.moisture", warn="10 %", skip=None),
        *vary("gas.moisture", {"moisture": []}, warn="10 %"),
    ],
    "meter_yqa": [({}, "missing"), ({POST_FACTOR: 1.014}, NOT_JUDGED)],
    "leak_meter_box": vary(BOX, ok="pass", fail="fail", skip=REMOVE),
    "leak_pre": [*leak_rates(PRE, {}), ({PRE: REMOVE}, "missing")],
    "leak_pre_vacuum": [
        *vary(f"{PRE}.vacuum", ok=("15 inHg", "6 inHg"), warn="5.9 inHg", missing=REMOVE),
        *vary(f"{PRE}.vacuum", {"points.0.vacuum": "20 inHg"}, ok="380 mmHg", warn="379 mmHg"),
        ({PRE: REMOVE}, NOT_JUDGED),
    ],
    "leak_change": [
        *leak_rates(PRE, CHANGE),
        ({}, NOT_JUDGED),
        (SECOND_FILTER, "missing"),
        (SECOND_FILTER | CHANGE, "pass"),
        # Two checks at one stop cover one change, not two.
        (
            SECOND_FILTER | {"containers.filter_3": {}, "leak_checks": [CHANGE[PRE]] * 2},
            "missing",
        ),
    ],
    "leak_change_vacuum": [
        *vary(f"{PRE}.vacuum", CHANGE, ok=("5 inHg", "5.1 inHg"), fail="4.9 inHg", missing=REMOVE),
        *vary("points.5.vacuum", CHANGE, fail="16 inHg", missing=REMOVE),
        *vary("points.6.vacuum", CHANGE, ok=("16 inHg", REMOVE)),
        *vary("points.2.duration", CHANGE | {f"{PRE}.vacuum": "5 inHg"}, missing=REMOVE),
        ({}, NOT_JUDGED),
    ],
    "leak_post": [*leak_rates(POST, {}), ({POST: REMOVE}, "missing")],
    "leak_post_vacuum": [
        *vary(f"{POST}.vacuum", ok=("6 inHg", "6.1 inHg"), fail="5.9 inHg", missing=REMOVE),
        *vary("points.0.vacuum", missing=REMOVE),
        *vary(f"{POST}.vacuum", AVERAGES, fail="3.9 inHg", missing="8 inHg"),
        ({POST: REMOVE}, NOT_JUDGED),
    ],
    "leak_pitot": vary("pitot_leak_check", ok="pass", fail="fail", missing=REMOVE),
    "constant_weight_tare": [
        # The first tare is 0.3712 g at 08:02.
        *vary(f"{TARE}.mass", ok=("0.3707 g", "0.3717 g"), fail=("0.3706 g", "0.3718 g")),
        *vary(
            f"{TARE}.at", ok="2026-03-16T14:02-05:00", fail="2026-03-16T14:01-05:00", missing=REMOVE
        ),
        *vary(TARE, missing=REMOVE),
        *vary(FILTER, missing=(REMOVE, {"net": "19.2 mg"})),
    ],
    "constant_weight_final": [
        # The first final weighing is 0.3905 g at 08:02.
        *vary(f"{FINAL}.mass", ok=("0.3900 g", "0.3910 g"), fail=("0.3899 g", "0.3911 g")),
        *vary(f"{FINAL}.at", ok="2026-03-24T14:02-05:00", fail="2026-03-24T14:01-05:00"),
        *vary(f"{BLANK}.final.1", missing=REMOVE),
        *vary(RINSE, missing=REMOVE),
        *vary("containers.filter_3", missing=RUN["containers"]["filter"]),
    ],
    "desiccation": [
        *vary(
            f"{FILTER}.tare_drying.desiccated_from",
            ok="2026-03-15T08:02-05:00",
            warn="2026-03-15T08:03-05:00",
            missing=REMOVE,
        ),
        *vary(
            f"{FILTER}.tare_drying.desiccated_from",
            {f"{FILTER}.tare_drying": {"oven_temperature": "105 degC", "oven_time": "2 h"}},
            ok="2026-03-16T06:02-05:00",
            warn="2026-03-16T06:03-05:00",
        ),
        *vary(
            f"{RINSE}.final_drying.desiccated_from",
            ok="2026-03-23T08:03-05:00",
            warn="2026-03-23T08:04-05:00",
        ),
        *vary(
            f"{FILTER}.final_drying.desiccated_from",
            {f"{FILTER}.tare_drying": REMOVE},
            warn="2026-03-23T08:03-05:00",
        ),
    ],
    "tare_conditions": [
        *vary(
            f"{TARE}.room_temperature",
            ok=("14.4 degC", "25.6 degC", "58 degF", "78 degF"),
            warn=("14.3 degC", "25.7 degC"),
            missing=REMOVE,
        ),
        *vary("containers.filter_2", missing={"net": "5 mg"}),
    ],
    "tare_exposure": [
        *vary(f"{FILTER}.tare.*.exposure", ok="119 s", fail=("2 min", "121 s"), skip=None),
        *vary(f"{TARE}.exposure", missing="60 s", fail="3 min"),
    ],
    "weighing_order": [
        *vary(
            f"{TARE}.at", ok="2026-03-18T19:40-05:00", fail="2026-03-18T19:41-05:00", missing=REMOVE
        ),
        *vary(
            "containers.filter_2.tare.1.at",
            SECOND_FILTER,
            ok="2026-03-18T20:00-05:00",
            fail="2026-03-18T20:49-05:00",
        ),
        *vary(f"{RINSE}.final.0.at", ok="2026-03-18T20:48-05:00", fail="2026-03-18T20:47-05:00"),
        *vary("start", skip=REMOVE),
    ],
    "weighing_resolution": [
        *vary(f"{FINAL}.mass", ok=("390.2 mg", "0.39021 g"), warn=("0.390 g", "390 mg")),
        *vary(f"{FILTER}.final", missing=REMOVE),
        *vary("containers", skip={}),
    ],
    "analytical_balance": [
        *vary(
            f"{FINAL}.check_reading",
            ok=("1.9995 g", "2.0005 g"),
            fail=("1.9994 g", "2.0006 g"),
            missing=REMOVE,
        ),
        # 184 days before 24 March is 21 September.
        *vary(
            f"{FINAL}.balance_calibrated",
            ok="2025-09-21T15:02-05:00",
            fail="2025-09-21T15:01-05:00",
            missing=(REMOVE, "2026-03-25T09:00-05:00"),
        ),
        # The filter weighs 0.3710 g: half is 0.1855 g, and one and a half 0.5565 g.
        *[(check_weight(f"{grams} g"), "pass") for grams in (1, 5, 0.1855, 0.5565)],
        *[(check_weight(f"{grams} g"), "fail") for grams in (0.999, 5.001, 0.1854, 0.5566)],
        (check_weight("0.4 g") | {f"{FILTER}.tare": REMOVE}, "missing"),
        *vary(f"{RINSE}.final", missing=REMOVE),
    ],
    "container_leakage": vary(f"{RINSE}.transport", ok="intact", fail="leaked", missing=REMOVE),
    "acetone_blank": [
        # 0.001 % of 200 mL × 0.79 g/mL is 1.58 mg.
        *vary(
            f"{BLANK}.net",
            {f"{BLANK}.final": REMOVE},
            ok=("0 mg", "1.58 mg"),
            warn=("-0.01 mg", "1.59 mg"),
            missing=None,
        ),
        *vary(BLANK, missing=REMOVE),
        *vary(f"{RINSE}.volume", missing=REMOVE),
    ],
    "acetone_blank_volume": [
        *vary(f"{BLANK}.volume", ok=("199 mL", "250 mL"), warn="198.9 mL", missing=REMOVE),
        *vary(BLANK, skip=REMOVE),
    ],
    "negative_catch": [
        *vary(f"{FINAL}.mass", ok=("0.3710 g", "0.3711 g"), warn="0.3709 g"),
        # The blank correction is 0.45 mg.
        *vary(
            f"{RINSE}.net",
            {FILTER: {"net": "0 mg"}, f"{RINSE}.final": REMOVE},
            ok="0.45 mg",
            warn="0.44 mg",
            missing=None,
        ),
    ],
    "meter_field_check": [
        *vary(
            "calibration.field_check_volume",
            {"calibration.field_check_temperature": "70 degF"},
            ok=check_volumes_for(0.971, 1.029),
            warn=check_volumes_for(0.969, 1.031),
        ),
        *vary("calibration.field_check_volume", missing="7.5 ft3", skip=None),
    ],
    # The other two measurements are 0.251 and 0.249 in.
    "nozzle_calibration": vary(
        "calibration.nozzle_1",
        ok=("0.247 in", "0.253 in"),
        fail=("0.2469 in", "0.2531 in"),
        missing=REMOVE,
    ),
    "nozzle_diameter": [
        *vary(
            "nozzle_diameter",
            ok=("0.249 in", "0.251 in"),
            warn=("0.2489 in", "0.2511 in"),
            missing=REMOVE,
        ),
        *vary("calibration.nozzle_1", skip=REMOVE),
    ],
    # 1.014 × 0.95 = 0.9633, and 1.014 × 1.05 = 1.0647.
    "meter_calibration": vary(
        POST_FACTOR, ok=(0.9633, 1.0647), warn=(0.9632, 1.0648), missing=None
    ),
    "thermocouple": vary(
        "calibration.sensor_reading",
        ok=("66 degF", "70 degF", "21.1 degC"),
        fail=("65.9 degF", "70.1 degF", "21.2 degC"),
        missing=REMOVE,
    ),
    "field_balance": [
        *vary(
            "calibration.field_balance_reading",
            ok=("999.5 g", "1000.5 g"),
            fail=("999.4 g", "1000.6 g"),
            missing=REMOVE,
        ),
        (dict.fromkeys(LIGHT_WEIGHT, "500 g"), "pass"),
        (dict.fromkeys(LIGHT_WEIGHT, "499.9 g"), "fail"),
        *vary(
            "moisture.1.final",
            LIGHT_WEIGHT | {"moisture.1.initial": "240 g"},
            ok=("250 g", "350 g"),
            fail=("249.9 g", "350.1 g"),
            missing=REMOVE,
        ),
        *vary("moisture", LIGHT_WEIGHT, missing=[], skip=list(BY_VOLUME.values())),
    ],
    "stack_size": vary("/stack.diameter", ok=("0.30 m", "12 in"), fail="0.299 m"),
    "sampling_site": [
        *vary(AFTER, ok=2, fail=1.99, missing=REMOVE),
        *vary(BEFORE, ok=0.5, fail=0.49, missing=REMOVE),
        *vary(AFTER, {BEFORE: REMOVE}, fail=1.99),
    ],
    "cyclonic_flow": vary(
        "/stack.mean_null_angle", ok=("19.9 deg", "20 deg"), fail="20.1 deg", missing=REMOVE
    ),
    "point_count": [
        *needing(12, {}),
        *needing(12, {AFTER: 7, BEFORE: 1.75}),
        *needing(16, {AFTER: 6.99}),
        *needing(16, {AFTER: 6, BEFORE: 1.5}),
        *needing(20, {BEFORE: 1.49}),
        *needing(20, {AFTER: 5, BEFORE: 1.25}),
        *needing(24, {AFTER: 4.99}),
        *needing(25, rectangle("2 m", 4.99)),
        *needing(8, {"/stack.diameter": "0.61 m", AFTER: 8, BEFORE: 2}),
        *needing(12, {"/stack.diameter": "0.61 m", AFTER: 7.99}),
        *needing(12, {"/stack.diameter": "0.611 m"}),
        *needing(9, rectangle("0.5 m", 8)),
        *needing(6, {"/stack.minimum_points": 6, AFTER: REMOVE}),
        *vary("points", {AFTER: REMOVE}, ok=points(24), missing=points(23), fail=points(11)),
        *vary("points.1.id", fail="A1"),
        (AVERAGES, "missing"),
    ],
    "velocity_gauge": vary(
        "points.*.dp", ok=("0.05 inH2O", "0.051 inH2O"), warn="0.049 inH2O", missing=REMOVE
    ),
    "fuel_factor": [
        # Expected Fo = 0.209 × 10000 / 2090 = 1, and found Fo = (20.9 − O₂) / 10.
        *vary(
            "gas.o2",
            {"/fuel": {"fd": "10000 dscf/MMBtu", "fc": "2090 dscf/MMBtu"}, "gas.co2": "10 %"},
            ok=("12.1 %", "9.7 %"),
            warn=("12.11 %", "9.69 %"),
            missing=REMOVE,
        ),
        *vary("/fuel", skip=REMOVE),
    ],
}


@pytest.mark.parametrize(
    ("check", "changes", "status"),
    [
        pytest.param(check, changes, status, id=f"{check}-{number}-{status}")
        for check, cases in CASES.items()
        for number, (changes, status) in enumerate(cases)
    ],
)
def test_status(check, changes, status):
    assert status_of(with_changes(ONE_RUN, changes), check) == status


def test_every_rule_has_cases():
    assert set(CASES) == {rule.id for rule in METHOD.rules}


# These have no such outcome, or need three runs for it and have tests of their own below.
NEVER_MET = {"moisture_source", "meter_yqa"}
NEVER_UNMET = {"field_data", "meter_yqa"}
NEVER_MISSING = {"plausibility", "moisture_source", "leak_meter_box", "stack_size"}


@pytest.mark.parametrize("rule", METHOD.rules, ids=lambda rule: rule.id)
def test_every_rule_has_a_case_for_each_outcome(rule):
    exempt = {"pass": NEVER_MET, rule.unmet: NEVER_UNMET, "missing": NEVER_MISSING}
    wanted = {status for status, rules in exempt.items() if rule.id not in rules}
    assert wanted <= {status for _, status in CASES[rule.id]}


def yqa_at(ratio):
    mean = sum(values_of(SERIES, run)["yqa"] for run in range(3)) / 3
    return changed(SERIES, {"runs.*.meter_factor": round(mean / ratio, 8)})


@pytest.mark.parametrize(
    ("ratio", "status"), [(0.9499, "fail"), (0.9501, "pass"), (1.0499, "pass"), (1.0501, "fail")]
)
def test_yqa_is_judged_on_the_mean_of_the_series(ratio, status):
    assert status_of(yqa_at(ratio), "meter_yqa") == status


@pytest.mark.parametrize("choice", ["recalibration", None])
def test_yqa_only_warns_unless_it_is_the_check_chosen(choice):
    test_file = changed(yqa_at(1.06), {"options.meter_check": choice})
    assert status_of(test_file, "meter_yqa") == "warn"
    assert status_of(test_file, "meter_calibration") == "missing"


@pytest.mark.parametrize("change", [{"runs.2.meter_id": "MB-2"}, {"runs.2.orifice_dh_at": REMOVE}])
def test_yqa_needs_three_runs_of_one_meter(change):
    assert status_of(changed(SERIES, change), "meter_yqa") == "missing"


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({}, "pass"),
        ({BOX: REMOVE}, "missing"),
        ({POST: REMOVE}, "missing"),
        ({f"{POST}.rate": "0.03 cfm"}, "missing"),
    ],
)
def test_yqa_stands_in_for_recalibration_only_with_tight_leak_checks(changes, status):
    assert status_of(with_changes(SERIES, changes), "meter_calibration") == status


@pytest.mark.parametrize(
    ("changes", "status"),
    [
        ({}, "valid"),
        ({"points.0.impinger_exit_temperature": "70 degF"}, "valid"),
        ({PRE: REMOVE}, "valid"),
        ({POST: REMOVE}, "incomplete"),
        ({"moisture.0": REMOVE}, "incomplete"),
        ({POST: REMOVE, "pitot_leak_check": "fail"}, "invalid"),
    ],
)
def test_run_status_follows_from_its_checks(changes, status):
    assert calculate(with_changes(SERIES, changes)).runs[0].status == status
