"""Each check of EPS 1/RM/55: inside its limit, on it, outside it, and with nothing to judge by."""

import pytest

from methods.engine import calculate
from methods.equations.expression import fixed
from methods.framework.checks import Check
from methods.published.eps55 import METHODS
from methods.published.eps55.cyclone_checks import judge_dwell
from methods.quantities import kinds
from tests.methods.eps55_support import FILES, READING, attempts, first, readings
from tests.methods.support import NOT_JUDGED, REMOVE, status_of, vary, with_changes

FILTER, COARSE, FINE, INORGANIC, ORGANIC = (
    f"containers.{key}"
    for key in ("filter", "over_pm25", "pm25_rinse", "cpm_inorganic", "cpm_organic")
)
PRE, POST = "leak_checks.0", "leak_checks.1"
AVERAGES = {"points": [READING | {"id": "all", "duration": "160 min"}]}
NO_DIALS = {"points.*.meter_reading": REMOVE}
# 4 % of the usual 10 L/min is 0.4 L/min; of 20 L/min it is over the fixed 0.57 L/min.
FAST = NO_DIALS | {"meter_end": "3200 L"}
CHANGE = {PRE: {"when": "change", "elapsed": "80 min", "rate": "0.1 L/min", "vacuum": "380 mmHg"}}
HOT = {"points.0.stack_temperature": "205.1 degC"}
UNSETTLED = {f"{INORGANIC}.final": attempts(150.0100, 150.0110, 150.0120, 150.0130)}


def tenth_outside(key, value):
    """Four of the forty readings may be outside, and five may not."""
    return [
        *(
            (first(n, key, value), status)
            for n, status in {3: "pass", 4: "pass", 5: "fail"}.items()
        ),
        (AVERAGES, "missing"),
    ]


def blank(key):
    path = f"containers.{key}"
    return [
        *vary(
            f"{path}.final.1.mass",
            ok=("150.0000 g", "150.0019 g", "150.0020 g"),
            warn=("149.9999 g", "150.0021 g"),
        ),
        ({f"{path}.transport": "leaked"}, "warn"),
        ({path: REMOVE}, "missing"),
    ]


def jar_tare(jar):
    return [
        *vary(f"{jar}.tare.0.mass", ok=("150.0004 g", "150.0005 g"), fail="150.0006 g"),
        *vary(f"{jar}.tare.0.at", ok="2026-05-04T07:59Z", fail="2026-05-04T08:01Z"),
        ({f"{jar}.tare.0": REMOVE}, "missing"),
    ]


def residue(jar, settled):
    near = (f"{settled + step / 10000:.4f} g" for step in (4, 5, 6))
    return [
        *vary(f"{jar}.final.0.mass", ok=next(near), fail=tuple(near)),
        ({f"{jar}.final.0.at": "2026-05-15T08:01Z"}, "fail"),
        ({f"{jar}.final.0": REMOVE}, "missing"),
    ]


def reference(jar, unmet="fail"):
    return [
        *vary(f"{jar}.final.*.reference_id", ok="R1", missing=REMOVE, **{unmet: "R2"}),
        ({f"{jar}.tare.*.reference_mass": REMOVE}, "missing"),
        ({f"{jar}.final": REMOVE}, "missing"),
    ]


def leakage(jar):
    return vary(f"{jar}.transport", ok="intact", fail="leaked", missing=REMOVE)


OF_I = {
    # The usual rate is 100 %, and goes as the inverse square of the nozzle's diameter.
    "isokinetic": vary("nozzle_diameter", ok="4.7 mm", fail=("4.3 mm", "4.9 mm"), missing=REMOVE),
    "isokinetic_pm25": vary("nozzle_diameter", ok=("4.3 mm", "4.9 mm"), fail=("4 mm", "5.2 mm")),
    "isokinetic_points": [*tenth_outside("nozzle_diameter", "4.9 mm"), (NO_DIALS, "missing")],
    "isokinetic_pm25_points": [
        *tenth_outside("nozzle_diameter", "5.2 mm"),
        ({"points.0.nozzle_diameter": "4.9 mm"}, "pass"),
        ({"points.3.dp": REMOVE}, "missing"),
        (first(5, "nozzle_diameter", "5.2 mm") | {"points.9.dp": REMOVE}, "fail"),
    ],
    "d50_pm25": vary("meter_factor", ok=1, fail=(0.85, 1.2), missing=REMOVE),
    "d50_pm25_points": [*tenth_outside("duration", "3 min"), (NO_DIALS, "missing")],
    "dwell_time": [
        *tenth_outside("duration", "3 min"),
        (first(20, "dp", "0.6 kPa"), "fail"),
        (first(20, "dp", "0.6 kPa") | first(20, "duration", "8 min"), "pass"),
    ],
    "mean_dwell": [
        *vary("points.*.duration", ok=("4.9 min", "5 min"), fail="5.01 min", missing=REMOVE),
        (AVERAGES, "missing"),
    ],
    "cyclone_temperature": [
        *vary("points.0.stack_temperature", ok=("259 degC", "500 degF"), fail="260.1 degC"),
        (AVERAGES, "missing"),
    ],
    "cyclone_seals": [
        *vary("points.0.stack_temperature", skip=("204 degC", "205 degC"), missing="205.1 degC"),
        *vary("cyclone_seals", HOT, ok="steel", warn="fluoropolymer"),
    ],
    "cyclone_warm_up": vary("cyclone_warm_up", ok="5 min", warn="299 s", missing=REMOVE),
    "blockage": vary("/stack.blockage_factor", ok=1, warn=REMOVE),
    "minimum_time": [
        *vary("points.*.duration", ok=("3.1 min", "3 min"), fail="2.99 min", missing=REMOVE),
        *vary("/options.minimum_time", ok="160 min", fail="161 min"),
        ({"/options.minimum_time": "1 h", "points.*.duration": "2 min"}, "fail"),
    ],
    "minimum_volume": [
        *vary("meter_end", NO_DIALS, ok=("1501 L", "1500 L"), fail="1499 L", missing=REMOVE),
        # 1500 L at 25 °C is only 1374 L at 0 °C.
        *vary(
            "meter_end", NO_DIALS | {"/reference.temperature": "0 degC"}, ok="1500 L", fail="1499 L"
        ),
        *vary("/options.minimum_volume", ok="1.6 m3", fail="1.601 m3"),
    ],
    "velocity_range": vary("points.*.dp", ok="6 Pa", fail=("5 Pa", "0.6 kPa"), missing=REMOVE),
    "impinger_exit_temperature": [
        *vary(
            "points.0.impinger_exit_temperature",
            ok=("32 degF", "68 degF"),
            warn=("-0.1 degC", "20.1 degC"),
            missing=REMOVE,
        ),
        (AVERAGES, "missing"),
    ],
    "silica_gel": vary("moisture.1.initial", ok=("101 g", "100 g"), warn="99.5 g", missing=REMOVE),
    # 1.5 % of 400 K is 6 K.
    "thermocouple": [
        *vary(
            "calibration.sensor_reading",
            {"points.5.stack_temperature": "400 K", "calibration.sensor_reference": "100 degC"},
            ok=("105 degC", "106 degC", "94 degC"),
            fail=("106.1 degC", "93.9 degC"),
            missing=None,
        ),
        ({}, NOT_JUDGED),
    ],
    "velocity_gauge": vary("points.0.dp", ok="0.05 inH2O", warn="0.049 inH2O", missing=REMOVE),
    "stack_size": vary("/stack.diameter", ok=("12 in", "0.3 m"), fail="0.299 m", missing=REMOVE),
    "leak_pre": [
        *vary(f"{PRE}.rate", ok="0.39 L/min", fail=("0.4 L/min", "0.41 L/min")),
        ({PRE: REMOVE}, "missing"),
    ],
    "leak_pre_vacuum": vary(f"{PRE}.vacuum", ok=("380 mmHg", "15 inHg"), warn="379 mmHg"),
    "leak_change": [
        *vary(f"{PRE}.rate", CHANGE, ok=("0.39 L/min", "0.4 L/min"), fail="0.41 L/min"),
        ({f"{FILTER}_2": {"net": "1 mg"}}, "missing"),
        ({}, NOT_JUDGED),
    ],
    "leak_after_change": [
        *vary(f"{PRE}.rate_after", CHANGE, ok="0.39 L/min", fail=("0.4 L/min", "0.41 L/min")),
        (CHANGE, "missing"),
        ({}, NOT_JUDGED),
    ],
    "leak_post": [
        *vary(f"{POST}.rate", ok="0.39 L/min", fail=("0.4 L/min", "0.41 L/min")),
        *vary(f"{POST}.rate", FAST, ok="0.569 L/min", fail=("0.57 L/min", "0.58 L/min")),
        ({POST: REMOVE}, "missing"),
    ],
    "jar_preparation": [
        *vary(
            f"{FINE}.tare_drying.oven_temperature",
            ok=("102 degC", "108 degC"),
            warn=("101.9 degC", "108.1 degC"),
        ),
        *vary(f"{FINE}.tare_drying.oven_time", ok=("7 h", "6 h"), warn="5.9 h", missing=REMOVE),
        *vary(
            f"{FINE}.tare_drying.desiccated_from",
            ok="2026-05-04T02:00Z",
            warn="2026-05-04T02:01Z",
            missing=REMOVE,
        ),
    ],
    # Two weighings have s = difference / √2; three, evenly spaced, have s = their spacing.
    "tare_repeatability": [
        *vary(f"{FINE}.tare.0.mass", ok="150.0004 g", warn="150.0005 g"),
        ({f"{FINE}.tare": [{"mass": f"150.000{n} g"} for n in (0, 3, 6)]}, "pass"),
        ({f"{FINE}.tare.0": REMOVE}, "missing"),
    ],
    "check_weight": [
        *vary(f"{FINE}.final.0.check_weight", ok=("199.99 g", "200.01 g"), warn=("2 g", "201 g")),
        ({f"{FINE}.final.0.check_reading": REMOVE}, "missing"),
        ({f"{FILTER}.final.0.check_weight": "2 g"}, "pass"),
    ],
    "evaporation": [
        *vary(
            f"{INORGANIC}.final_drying.oven_temperature",
            ok=("102 degC", "108 degC"),
            warn=("101.9 degC", "108.1 degC"),
        ),
        ({f"{ORGANIC}.final_drying.oven_temperature": "105 degC"}, "warn"),
        ({}, NOT_JUDGED),
    ],
    "tare_conditions": vary(
        f"{FILTER}.tare.0.room_temperature",
        ok=("14 degC", "26 degC"),
        warn=("13.9 degC", "26.1 degC"),
        missing=REMOVE,
    ),
    "tare_exposure": [
        *vary(f"{FILTER}.tare.*.exposure", ok=("119 s", "2 min"), fail="121 s"),
        ({f"{FILTER}.tare.0.exposure": "1 min"}, "missing"),
        ({}, NOT_JUDGED),
    ],
    "weighing_humidity": vary(f"{FINE}.final.1.humidity", ok="50 %", warn="50.1 %", missing=REMOVE),
    "constant_weight_tare": [
        *jar_tare(FINE),
        *vary(f"{FILTER}.tare.0.mass", ok="0.4004 g", fail=("0.4005 g", "0.4006 g")),
    ],
    "constant_weight_tare_over_pm25": jar_tare(COARSE),
    "constant_weight_tare_cpm": jar_tare(ORGANIC),
    "constant_weight_final": [*residue(FINE, 150.0040), *residue(FILTER, 0.4070)],
    "constant_weight_final_over_pm25": residue(COARSE, 150.0120),
    "constant_weight_final_cpm": [*residue(INORGANIC, 150.0100), *residue(ORGANIC, 150.0030)],
    "reference_jar": reference(FINE),
    "reference_jar_over_pm25": reference(COARSE),
    "reference_jar_cpm": reference(INORGANIC),
    "container_leakage": [*leakage(COARSE), *leakage("containers.water_blank")],
    "rinse_blank": blank("rinse_blank"),
    "water_blank": blank("water_blank"),
    "solvent_blank": blank("solvent_blank"),
    "cpm_filter_temperature": [
        *vary("points.7.cpm_filter_temperature", ok="86 degF", fail="30.1 degC", missing=REMOVE),
        (AVERAGES, "missing"),
    ],
    "cpm_definition": [
        *vary(
            "points.0.filter_temperature",
            {"/options.filter_set_point": "125 degC"},
            ok=("106 degC", "134 degC"),
            warn=("105.9 degC", "134.1 degC"),
        ),
        ({}, NOT_JUDGED),
    ],
    "maximum_time": vary("points.*.duration", ok=("5.9 min", "6 min"), warn="6.01 min"),
    "condensate": vary(
        "moisture.0.final", ok=("2249 g", "2250 g"), warn="2250.5 g", missing=REMOVE
    ),
    "shipping_temperature": vary(
        "shipping_temperature", ok="29.9 degC", fail=("30 degC", "31 degC"), missing=REMOVE
    ),
    "hold_time": [
        *vary(f"{ORGANIC}.final.1.at", ok="2026-05-26T12:00Z", fail="2026-05-26T12:01Z"),
        *vary(
            "analysis_completed",
            {ORGANIC: {"net": "3 mg"}},
            ok="2026-05-26T12:00Z",
            fail="2026-05-26T12:01Z",
            missing=None,
        ),
        ({"end": REMOVE}, "missing"),
    ],
    "titration": [
        *vary(f"{INORGANIC}.titrant_volume", UNSETTLED, ok="1 mL", fail=(None, "0 mL")),
        *vary(
            f"{INORGANIC}.final",
            skip=(attempts(150.01, 150.011, 150.012), attempts(150.01, 150.011, 150.012, 150.012)),
            fail=(attempts(150.01, 150.011, 150.012, 150.013, 150.013),),
        ),
        ({f"{INORGANIC}.titrant_normality": 0.1}, "missing"),
    ],
    "titrant_normality": vary(
        f"{INORGANIC}.titrant_normality", ok=(0.095, 0.105), warn=(0.094, 0.106), skip=None
    ),
    # Method 5's own tests try the limits of the rest. These show that they work on an EPS run.
    "field_data": vary("pitot_coefficient", ok=0.84, missing=REMOVE),
    "plausibility": vary("meter_factor", ok=1.1, warn=1.2),
    "meter_readings": vary("meter_end", ok="1600 L", warn="1601 L"),
    "clock_times": vary("end", ok="2026-05-12T11:40Z", warn="2026-05-12T11:38Z"),
    "filter_temperature": vary("points.0.filter_temperature", ok="134 degC", fail="134.1 degC"),
    "probe_temperature": vary("points.*.probe_temperature", ok="106 degC", warn="105.9 degC"),
    "saturation": vary("points.*.stack_temperature", ok="50 degC", warn="40 degC"),
    "moisture_source": vary("gas.moisture", skip=None, warn="10 %"),
    "sampling_site": vary("/stack.diameters_after_disturbance", ok=2, fail=1.9),
    "cyclonic_flow": vary("/stack.mean_null_angle", ok="20 deg", fail="20.1 deg"),
    "point_count": vary("/stack.minimum_points", ok=20, warn=21),
    "fuel_factor": vary("/fuel.type", ok="bituminous", warn="natural_gas"),
    "leak_change_vacuum": vary(f"{PRE}.vacuum", CHANGE, ok="100 mmHg", fail="99 mmHg"),
    "leak_post_vacuum": vary(f"{POST}.vacuum", ok="100 mmHg", fail="99 mmHg"),
    "leak_pitot": vary("pitot_leak_check", ok="pass", fail="fail", missing=REMOVE),
    "desiccation": vary(
        f"{FINE}.final_drying.desiccated_from", ok="2026-05-14T08:00Z", warn="2026-05-14T08:01Z"
    ),
    "weighing_order": vary("end", ok="2026-05-15T08:00Z", fail="2026-05-15T08:01Z"),
    "weighing_resolution": vary(f"{FINE}.final.1.mass", ok="150.0040 g", warn="150.004 g"),
    "negative_catch": vary(f"{COARSE}.final.1.mass", ok="150.0000 g", warn="149.9999 g"),
}
OF_G = {
    "reference_jar": reference(FINE, "warn"),
    "container_leakage": [
        *leakage(FINE),
        ({f"{COARSE}.transport": "leaked", "containers.rinse_blank.transport": "leaked"}, "pass"),
    ],
    "container_leakage_over_pm25": leakage(COARSE),
    "impinger_charge": vary(
        "moisture.0.initial", {"moisture.0.final": "320 mL"}, ok="202 mL", warn="203 mL"
    ),
}
OF_H = {
    # 60 ft³ is 1699.01 L.
    "minimum_volume": vary(
        "meter_end", NO_DIALS, ok=("1700 L", "60 ft3"), fail=("1699 L", "1500 L")
    ),
    "isokinetic_points": tenth_outside("nozzle_diameter", "5.2 mm"),
    "velocity_range": vary("points.*.dp", ok="6 Pa", warn="5 Pa"),
    "cpm_definition": vary(
        "points.*.filter_temperature",
        {"/options.filter_set_point": "140 degC"},
        ok="134 degC",
        fail="134.1 degC",
    ),
    "constant_weight_final": residue("containers.rinse", 150.0040),
    "container_leakage": leakage("containers.rinse_blank"),
}
CASES = [
    pytest.param(method, check, changes, status, id=f"{method}-{check}-{index}")
    for method, table in {"g": OF_G, "h": OF_H, "i": OF_I}.items()
    for check, cases in table.items()
    for index, (changes, status) in enumerate(cases)
]


@pytest.mark.parametrize(("method", "check", "changes", "status"), CASES)
def test_check(method, check, changes, status):
    assert status_of(with_changes(FILES[method], changes), check) == status


def test_every_rule_has_a_case():
    assert {rule.id for method in METHODS for rule in method.rules} == {*OF_G, *OF_H, *OF_I}


@pytest.mark.parametrize("method", FILES)
def test_a_sound_run_passes_every_check(method):
    checks = calculate(FILES[method]).runs[0].checks
    assert {check.rule.id: check.status for check in checks if check.status != "pass"} == {}


@pytest.mark.parametrize(
    ("check", "result", "unit", "outside", "limits"),
    [
        ("isokinetic", "isokinetic", "%", (89.999, 110.001), (90, 110)),
        ("isokinetic_points", "isokinetic", "%", (89.999, 110.001), (90, 110)),
        ("isokinetic_pm25", "isokinetic", "%", (79.999, 120.001), (80, 120)),
        ("isokinetic_pm25_points", "isokinetic", "%", (79.999, 120.001), (80, 120)),
        ("d50_pm25", "d50_pm25", "µm", (2.2499, 2.7501), (2.25, 2.75)),
        ("d50_pm25_points", "d50_pm25", "µm", (2.2499, 2.7501), (2.25, 2.75)),
        ("velocity_range", "velocity", "m/s", (2.999, 30.481), (3, 30.48)),
    ],
)
def test_a_result_on_its_limit_passes(check, result, unit, outside, limits):
    """No readings give these exactly, as they hold roots, so the worked values are overwritten."""
    run = calculate(FILES["i"]).runs[0]
    rule = next(each.rule for each in run.checks if each.rule.id == check)

    def status_at(value):
        for name, step in run.worksheet.steps.items():
            if name.rpartition(".")[2] == result:
                step.value = fixed(f"{value} {unit}", step.kind).value
        return Check(rule, rule.examine(run.work)).status

    assert [status_at(each) for each in (*limits, *outside)] == ["pass", "pass", "fail", "fail"]


@pytest.mark.parametrize(
    ("target", "met", "unmet"), [(300, (270, 330), (269, 331)), (60, (52.5, 67.5), (52, 68))]
)
def test_dwell_may_be_out_by_a_tenth_or_by_the_timers_rounding(target, met, unmet):
    def judged(seconds):
        return judge_dwell(*(fixed(f"{each} s", kinds.TIME) for each in (seconds, target))).met

    assert [judged(each) for each in (*met, *unmet)] == [True, True, False, False]


@pytest.mark.parametrize(("number", "outside", "status"), [(36, 3, "pass"), (36, 4, "fail")])
def test_the_tenth_allowed_outside_is_not_rounded_up(number, outside, status):
    changes = {"points": readings(number)} | first(outside, "nozzle_diameter", "6 mm")
    assert status_of(with_changes(FILES["i"], changes), "isokinetic_points") == status


@pytest.mark.parametrize(
    ("method", "changes", "counted"),
    [
        ("i", {}, "pm25 cpm total_pm25 pm total_pm"),
        ("i", {"nozzle_diameter": "4.9 mm"}, "pm25 cpm total_pm25"),
        ("i", {"nozzle_diameter": "5.2 mm"}, ""),
        ("i", {"meter_factor": 1.2, "nozzle_diameter": "5 mm"}, "cpm pm total_pm"),
        ("i", {"points.0.cpm_filter_temperature": "31 degC"}, "pm25 pm"),
        ("i", {f"{COARSE}.final.0.mass": "150.0130 g"}, "pm25 cpm total_pm25"),
        ("i", {f"{FINE}.final.0.mass": "150.0050 g"}, "cpm"),
        ("i", UNSETTLED, "pm25 pm"),
        ("i", {f"{COARSE}.transport": "leaked"}, ""),
        ("g", {f"{COARSE}.transport": "leaked"}, "pm25"),
        ("g", {f"{FINE}.transport": "leaked"}, ""),
        ("g", {"containers.rinse_blank.transport": "leaked"}, "pm25 pm"),
        ("h", {"nozzle_diameter": "5.1 mm"}, ""),
        ("h", {f"{FILTER}.final.0.mass": "0.4080 g"}, "cpm"),
    ],
)
def test_a_fault_voids_only_the_fractions_that_it_bears_on(method, changes, counted):
    used = calculate(with_changes(FILES[method], changes)).used
    assert [fraction for fraction, runs in used.items() if runs] == counted.split()


@pytest.mark.parametrize(
    ("method", "nozzle", "statuses"),
    [
        ("g", "4.572 mm", {"run_count": "pass", "run_count_pm": "pass"}),
        ("g", "4.9 mm", {"run_count": "pass", "run_count_pm": "fail"}),
        ("i", "4.9 mm", {"run_count": "pass", "run_count_pm": "fail"}),
        ("i", "5.2 mm", {"run_count": "fail", "run_count_pm": "fail"}),
        ("h", "4.75 mm", {"run_count": "pass"}),
        ("h", "5.2 mm", {"run_count": "fail"}),
    ],
)
def test_three_valid_runs_are_counted_apart_for_pm(method, nozzle, statuses):
    runs = [FILES[method]["runs"][0] | {"id": name} for name in "123"]
    test_file = with_changes(FILES[method] | {"runs": runs}, {"nozzle_diameter": nozzle})
    assert {check.rule.id: check.status for check in calculate(test_file).checks} == statuses
