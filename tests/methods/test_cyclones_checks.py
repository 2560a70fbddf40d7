"""Each check of the cyclone methods: inside its limit, on it, outside it, and with no data."""

import pytest

from methods.engine import calculate
from methods.equations.expression import Step, fixed
from methods.framework.checks import Check
from methods.published import epa5
from methods.published.cyclones import METHODS
from tests.methods.support import REMOVE, case, demo_file, status_of, vary, with_changes

OTM, EPA, ISO = "otm-27", "epa-201a", "iso-25597-cyclones"
ALL, BOTH_EPA = (OTM, EPA, ISO), (OTM, EPA)

# Twelve points, with a 0.18 in nozzle for Δp of 0.29 to 1.0 inH2O at the first six, and a 0.215 in
# one at the rest. The first point is at 294 °F.
BASE = case("otm-27-nozzle-change")
WEIGHED = demo_file("coal-boiler")["runs"][0]["containers"]

FILTER, BLANK, FINE = (f"containers.{key}" for key in ("filter", "acetone_blank", "pm25_rinse"))
PRE, POST = "leak_checks.0", "leak_checks.1"
HOTTEST, CYCLONES = "points.3.stack_temperature", "/options.cyclones"
POST_FACTOR = "calibration.meter_factor_post"

PM10, PM25, NO_PM = {CYCLONES: "pm10"}, {CYCLONES: "pm25"}, {"/options.report_pm": "no"}
AVERAGES = {"points": [BASE["runs"][0]["points"][0] | {"duration": "120 min"}]}
NO_DIALS = {"points.*.meter_reading": REMOVE}
IDEAL_SITE = {"/stack.diameters_after_disturbance": 8, "/stack.diameters_before_disturbance": 2}
POOR_SITE = IDEAL_SITE | {"/stack.diameters_after_disturbance": 3}
BY_AREA = {"/stack.diameter": REMOVE}
COOL = {"points.*.stack_temperature": "80 degF"}
TOTAL_LIMIT = {"/limits": [{"result": "total_pm25_rate", "value": "1 kg/h"}]}
CHANGE = {PRE: {"when": "change", "elapsed": "30 min", "rate": "0.002 cfm", "vacuum": "15 inHg"}}
# The filter's last weighing is at 15:02 on 24 March.
IN_THE_LAB = {
    "containers": dict.fromkeys(("over_pm10", "pm10_to_pm25", "pm25_rinse"), WEIGHED["rinse"])
    | {"filter": WEIGHED["filter"]},
    **{f"containers.*.{stage}.*.humidity": "50 %" for stage in ("tare", "final")},
    **{f"{FILTER}.{stage}.*.check_reading": "2.000000 g" for stage in ("tare", "final")},
}
CHILLED = IN_THE_LAB | {"storage_temperature": "4 degC"}


def drawn(volume):
    """Twelve points of 10 min."""
    ends = {"meter_start": "0 ft3", "meter_end": f"{volume} ft3"}
    return NO_DIALS | {"points.*.duration": "10 min"} | ends


def points(number):
    return [{"id": str(n), "duration": "5 min"} for n in range(number)]


def one_dwell(minutes):
    """At one Δp throughout and 120 min in all, each point is due 10 min."""
    times = [minutes, 10 + (10 - minutes) / 2, 10 + (10 - minutes) / 2, *[10] * 9]
    even = {f"points.{row}.duration": f"{time:.4f} min" for row, time in enumerate(times)}
    return even | {"points.*.dp": "0.5 inH2O"}


def stray(number):
    """At 3 inH2O a point is beyond its nozzle's range, and under 50 % isokinetic."""
    return {f"points.{row}.dp": "3 inH2O" for row in range(number)}


def worked(step, setup=None, **by_status):
    """For a result that no reading can put exactly on its limit: the step is set instead."""
    return vary(f"={step}", setup, **by_status)


# With 200 mL at 0.79 g/mL, 0.158 mg is 1 mg/kg.
BLANK_OF_200 = {f"{BLANK}.volume": "200 mL"}
# 10 mg/kg of 100 mL of acetone is 0.79 mg, which is half of 1.58 mg.
RESIDUE = BLANK_OF_200 | {f"{BLANK}.net": "1.58 mg", f"{FINE}.volume": "100 mL"}

CASES = {
    ("d50_pm10", ALL): [
        *worked("d50_pm10", ok=("9 µm", "11 µm"), fail=("8.999 µm", "11.001 µm")),
        (PM25, None),
        ({"gas.o2": REMOVE}, "missing"),
    ],
    ("d50_pm25", ALL): [
        *worked("d50_pm25", ok=("2.25 µm", "2.75 µm"), fail=("2.249 µm", "2.751 µm")),
        (PM10, None),
        ({"gas.o2": REMOVE}, "missing"),
    ],
    ("isokinetic", ALL): worked("isokinetic", ok=("80 %", "120 %"), fail=("79.99 %", "120.01 %")),
    ("isokinetic_pm", BOTH_EPA): [
        *worked("isokinetic", ok=("90 %", "110 %"), fail=("89.99 %", "110.01 %")),
        (NO_PM, None),
    ],
    ("isokinetic_pm", (ISO,)): [
        *worked("isokinetic", PM25, ok=("90 %", "115 %"), fail=("89.99 %", "115.01 %")),
        (NO_PM, None),
    ],
    ("isokinetic_pm10", (ISO,)): [
        *worked("isokinetic", ok=("90 %", "115 %"), fail=("89.99 %", "115.01 %")),
        (PM25, None),
    ],
    ("isokinetic_points", ALL): [(NO_DIALS, "missing"), (AVERAGES, "missing")],
    ("isokinetic_points", (OTM,)): worked(
        "points.4.isokinetic", ok=("80 %", "120 %"), warn=("79.99 %", "120.01 %")
    ),
    ("isokinetic_points", (EPA,)): [
        *worked(
            "points.4.isokinetic", stray(2), ok=("80 %", "120 %"), fail=("79.99 %", "120.01 %")
        ),
        (stray(3) | {"points.11.meter_reading": REMOVE}, "fail"),
        # One point of ten is outside, though three of its readings are.
        (stray(3) | {"points.1.id": "A1", "points.2.id": "A1"}, "pass"),
    ],
    ("isokinetic_points", (ISO,)): [
        *worked("points.4.isokinetic", ok=("90 %", "115 %"), warn=("89.99 %", "115.01 %")),
        *worked("points.4.isokinetic", PM25, ok=("80 %", "120 %"), warn=("79.99 %", "120.01 %")),
    ],
    ("dp_range", ALL): [(AVERAGES, "missing"), ({"points.0.dp": REMOVE}, "missing")],
    ("dp_range", BOTH_EPA): [
        (stray(1), "pass"),
        (stray(2), "fail"),
        (stray(1) | {"points.11.dp": "0.6 inH2O"}, "fail"),
    ],
    ("dp_range", (EPA,)): [(PM25 | stray(2), "pass"), (PM25 | stray(3), "fail")],
    ("dp_range", (OTM,)): [(PM25 | stray(2), "fail")],
    ("dp_range", (ISO,)): [
        *worked("dp_min", ok="0.57 inH2O", warn="0.5701 inH2O"),
        *worked("dp_max", ok="0.69 inH2O", warn="0.6899 inH2O"),
        *worked("nozzle_2.dp_max", ok="0.34 inH2O", warn="0.3399 inH2O"),
    ],
    ("dwell_time", ALL): [
        (one_dwell(9), "pass"),
        (one_dwell(11), "pass"),
        (AVERAGES, "missing"),
        ({"points.0.duration": REMOVE}, "missing"),
        (one_dwell(5) | {"points.1.id": "A1", "points.1.duration": "5 min"}, "unmet"),
        (
            one_dwell(10)
            | {"points.1.id": "A1", "points.0.duration": "5 min", "points.1.duration": "5 min"},
            "pass",
        ),
        (one_dwell(8.99), "unmet"),
        (one_dwell(11.01), "unmet"),
        ({"points.*.duration": "10 min"}, "unmet"),
    ],
    ("point_time", BOTH_EPA): vary("points.0.duration", ok="2 min", fail="119 s"),
    ("droplets", ALL): [
        *vary("/options.droplets", ok=("none", None), fail="present"),
        *worked(
            "moisture_saturated", COOL | {"=moisture_measured": "3 %"}, ok="3 %", warn="2.99 %"
        ),
        (COOL | {"moisture": []}, "missing"),
    ],
    ("cyclone_temperature", ALL): [
        *vary(HOTTEST, ok=("260 degC", "500 degF"), warn="260.1 degC", missing=REMOVE),
        (AVERAGES, "missing"),
    ],
    ("seals", BOTH_EPA): [
        *vary(HOTTEST, skip="400 degF", missing="401 degF"),
        *vary(HOTTEST, {"head.seals": "elastomer"}, ok="400 degF", warn=("401 degF", "600 degF")),
        *vary(HOTTEST, {"head.seals": "elastomer"}, fail="601 degF"),
        *vary(HOTTEST, {"head.seals": "ptfe"}, ok="600 degF", fail="601 degF"),
        *vary(HOTTEST, {"head.seals": "steel"}, ok="900 degF"),
    ],
    ("seals", (ISO,)): [
        *vary(HOTTEST, skip="205 degC", missing="206 degC"),
        *vary(HOTTEST, {"head.seals": "ptfe"}, ok="205 degC", warn="206 degC"),
        *vary(HOTTEST, {"head.seals": "steel"}, ok="400 degC"),
    ],
    ("head_temperature", ALL): vary(
        "head.start_temperature",
        ok=("276 degF", "312 degF"),
        unmet=("275.9 degF", "312.1 degF"),
        missing=None,
    ),
    ("warm_up", ALL): vary("head.warm_up", ok=("30 min", "45 min"), unmet="29.9 min", skip=None),
    ("probe_temperature", (ISO,)): [
        ({}, None),
        *vary(
            "points.0.probe_temperature",
            {"points.*.probe_temperature": "320 degF"},
            ok=("294 degF", "315 degC"),
            warn=("293.9 degF", "315.1 degC"),
            missing=REMOVE,
        ),
    ],
    ("back_half", BOTH_EPA): [
        ({}, "warn"),
        (TOTAL_LIMIT, "fail"),
        ({"/limits": [{"result": "pm25_rate", "value": "1 kg/h"}]}, "warn"),
        (TOTAL_LIMIT | {"/options.back_half": "epa-202"}, "pass"),
    ],
    ("back_half", (EPA,)): vary(HOTTEST, COOL, ok="85 degF", warn="85.1 degF", missing=REMOVE),
    ("back_half", (OTM,)): [(COOL, "warn")],
    ("leak_pre", BOTH_EPA): [
        *vary(f"{PRE}.rate", drawn(72), ok="0.02 cfm", fail="0.0201 cfm"),
        *vary(f"{PRE}.rate", drawn(48), ok="0.016 cfm", fail="0.0161 cfm"),
    ],
    ("leak_pre", (ISO,)): [
        *vary(f"{PRE}.rate", drawn(48), ok="0.008 cfm", fail="0.0081 cfm"),
        ({"meter_start": REMOVE}, "missing"),
    ],
    ("leak_pre", ALL): [({PRE: REMOVE}, "missing")],
    ("leak_post", ALL): [
        *vary(f"{POST}.rate", drawn(48), ok="0.016 cfm", fail="0.0161 cfm"),
        ({POST: REMOVE}, "missing"),
    ],
    ("leak_post", BOTH_EPA): vary(f"{POST}.rate", drawn(72), ok="0.02 cfm", fail="0.0201 cfm"),
    ("leak_post", (ISO,)): vary(f"{POST}.rate", drawn(72), ok="0.57 L/min", fail="0.571 L/min"),
    ("leak_change", ALL): vary(
        f"{PRE}.rate", drawn(48) | CHANGE, ok="0.016 cfm", fail="0.0161 cfm"
    ),
    ("catch_complete", ALL): [
        ({}, "pass"),
        *vary("containers.over_pm10", missing=REMOVE),
        *vary("containers.over_pm10", NO_PM, ok=REMOVE),
        *vary(FINE, PM10, ok=REMOVE, missing={"volume": "40 mL"}),
    ],
    ("separate_rinses", ALL): [
        ({}, None),
        (PM10, "pass"),
        *vary(FINE, PM10, warn=REMOVE),
        *vary("containers.over_pm10", PM25, warn=REMOVE),
        *vary(FINE, PM10 | {"containers.pm10_to_pm25": REMOVE}, missing=REMOVE),
    ],
    ("negative_catch", (OTM, ISO)): [
        *vary(f"{FINE}.net", RESIDUE, ok="0.79 mg", warn="0.78 mg", missing=REMOVE),
        *vary(f"{FILTER}.net", ok="0 mg", warn="-0.1 mg"),
    ],
    ("negative_catch", (EPA,)): vary(f"{FINE}.net", RESIDUE, ok="0.079 mg", warn="0.078 mg"),
    ("acetone_blank", ALL): [
        *vary(f"{BLANK}.net", ok="0 mg", warn="-0.1 mg"),
        ({BLANK: REMOVE}, "missing"),
        ({f"{FINE}.volume": REMOVE}, "missing"),
    ],
    ("acetone_blank", (OTM, ISO)): vary(f"{BLANK}.net", BLANK_OF_200, ok="1.58 mg", warn="1.59 mg"),
    ("acetone_blank", (EPA,)): vary(f"{BLANK}.net", BLANK_OF_200, ok="0.158 mg", warn="0.159 mg"),
    ("acetone_blank_volume", BOTH_EPA): vary(f"{BLANK}.volume", ok="50 mL", warn="49 mL"),
    ("acetone_blank_volume", (ISO,)): vary(f"{BLANK}.volume", ok="100 mL", warn="99 mL"),
    ("solvent_residue", (ISO,)): [
        *vary(f"{FINE}.net", RESIDUE | {f"{FILTER}.net": "1 mg"}, ok="1.58 mg", warn="1.57 mg"),
        *vary(f"{FILTER}.net", RESIDUE | {f"{FINE}.net": "1 mg"}, ok="3 mg", warn="2.99 mg"),
        ({BLANK: REMOVE}, "missing"),
        ({FILTER: REMOVE}, "missing"),
    ],
    ("meter_calibration", BOTH_EPA): vary(
        POST_FACTOR, {"meter_factor": 1}, ok=(0.95, 1.05), fail=(0.949, 1.051), missing=None
    ),
    ("meter_calibration", (ISO,)): vary(
        POST_FACTOR, {"meter_factor": 1}, ok=(0.96, 1.04), fail=(0.959, 1.041), skip=None
    ),
    ("thermocouple", (ISO,)): vary(
        "calibration.sensor_reading",
        {"calibration.sensor_reference": "20 degC"},
        ok=("18 degC", "22 degC"),
        warn="22.1 degC",
        missing=None,
    ),
    ("field_balance", (ISO,)): [
        *vary(
            "calibration.field_balance_reading",
            {"calibration.field_balance_weight": "500 g"},
            ok="500.5 g",
            warn="500.6 g",
            missing=None,
        ),
        ({"moisture.1": REMOVE}, None),
    ],
    ("stack_size", BOTH_EPA): vary("/stack.diameter", ok="18 in", fail="17.9 in", missing=REMOVE),
    ("stack_size", (ISO,)): vary("/stack.diameter", ok="0.5 m", warn="0.499 m", missing=REMOVE),
    # 12 in² is 3 % of 400 in² and 6 % of 200 in²; 22 in² is 3 % of 733.3 in² and 6 % of 366.7 in².
    ("blockage", (OTM,)): [
        *vary("/stack.area", BY_AREA, ok="400 in2", warn=("399 in2", "200 in2"), fail="199 in2"),
        *vary("/stack.area", BY_AREA | {"dp_source": "traverse"}, ok="200 in2", fail="199 in2"),
    ],
    ("blockage", (EPA,)): [
        *vary("/stack.area", BY_AREA, ok="734 in2", warn=("733 in2", "367 in2"), fail="366 in2"),
        *vary("/options.blocked_area", BY_AREA | {"/stack.area": "300 in2"}, ok="9 in2"),
    ],
    ("blockage", (ISO,)): vary("/stack.area", BY_AREA, ok="400 in2", warn=("399 in2", "100 in2")),
    ("blockage", ALL): [(BY_AREA, "missing")],
    ("point_count", BOTH_EPA): [
        *vary("points", POOR_SITE, ok=points(12), fail=points(11), missing=points(1)),
        *vary("points", IDEAL_SITE | {"/stack.diameter": "24 in"}, ok=points(8), fail=points(7)),
    ],
    ("point_count", (ISO,)): vary("points", IDEAL_SITE, ok=points(12), warn=points(11)),
    ("point_count_pm", BOTH_EPA): [
        *vary("points", POOR_SITE, ok=points(24), fail=points(23)),
        (POOR_SITE | NO_PM, None),
    ],
    ("constant_weight_tare", (ISO,)): [
        *vary(f"{FILTER}.tare.1.mass", IN_THE_LAB, ok="0.3707 g", fail="0.3706 g"),
        *vary(f"{FILTER}.tare.1.at", IN_THE_LAB, ok="2026-03-16T09:00-05:00"),
    ],
    ("constant_weight_final", (ISO,)): [
        *vary(f"{FILTER}.final.1.mass", IN_THE_LAB, ok="0.3900 g", fail="0.3899 g"),
        # 1 % of a gain of 100 mg.
        *vary(
            f"{FILTER}.final.0.mass",
            IN_THE_LAB | {f"{FILTER}.final.1.mass": "0.4710 g"},
            ok="0.4720 g",
            fail="0.4721 g",
        ),
        *vary(f"{FILTER}.final.1.at", IN_THE_LAB, ok="2026-03-24T09:00-05:00"),
    ],
    ("weighing_interval", (ISO,)): vary(
        f"{FILTER}.final.1.at",
        IN_THE_LAB,
        ok="2026-03-24T14:02-05:00",
        warn="2026-03-24T14:01-05:00",
        missing=REMOVE,
    ),
    ("filter_conditioning", (ISO,)): vary(
        f"{FILTER}.tare.1.mass",
        IN_THE_LAB | {f"{FILTER}.tare.0.mass": "0.371200 g"},
        ok="0.371205 g",
        warn=("0.371206 g", "0.3713 g"),
        missing="0.3712 g",
    ),
    ("weighing_room", (ISO,)): [
        *vary(f"{FINE}.final.0.humidity", IN_THE_LAB, ok=("45 %", "55 %"), warn=("44 %", "56 %")),
        *vary(
            f"{FILTER}.tare.0.room_temperature",
            IN_THE_LAB,
            ok=("20 degC", "25 degC"),
            warn=("19.9 degC", "25.1 degC"),
            missing=REMOVE,
        ),
    ],
    ("analytical_balance", (ISO,)): [
        *vary(
            f"{FILTER}.tare.0.check_reading",
            IN_THE_LAB,
            ok="2.000003 g",
            warn="2.000004 g",
            missing=REMOVE,
        ),
        *vary(
            f"{FILTER}.tare.0.balance_calibrated",
            IN_THE_LAB,
            ok="2025-03-15T08:02-05:00",
            warn="2025-03-15T08:01-05:00",
            missing=(REMOVE, "2026-04-01T08:00-05:00"),
        ),
        ({}, "missing"),
    ],
    ("same_balance", (ISO,)): vary(
        f"{FILTER}.final.1.balance", IN_THE_LAB, ok="AB-1", warn="AB-2", missing=REMOVE
    ),
    ("hold_time", (ISO,)): [
        *vary("end", IN_THE_LAB, ok="2026-03-14T15:02-05:00", missing=None),
        *vary("end", IN_THE_LAB, warn=("2026-03-14T15:01-05:00", "2026-02-22T15:02-05:00")),
        *vary("end", CHILLED, ok="2026-02-22T15:02-05:00", fail="2026-02-22T15:01-05:00"),
        *vary("storage_temperature", CHILLED | {"end": "2026-03-01T12:00Z"}, warn="4.1 degC"),
    ],
}


def judged(method, check_id, changes):
    readings = {path: value for path, value in changes.items() if path[0] != "="}
    run = calculate(with_changes(BASE | {"method": method}, readings)).runs[0]
    for path in changes.keys() - readings.keys():
        old = run.worksheet[path[1:]]
        value = fixed(changes[path], old.kind)
        run.worksheet.steps[path[1:]] = Step(old.key, old.label, old.symbol, old.kind, value, "")
    (rule,) = (each for each in run.work.method.rules if each.id == check_id)
    finding = rule.examine(run.work)
    return finding and Check(rule, finding).status


@pytest.mark.parametrize(
    ("method", "check_id", "changes", "status"),
    [
        pytest.param(method, check_id, changes, status, id=f"{method}-{check_id}-{status}")
        for (check_id, methods), cases in CASES.items()
        for method in methods
        for changes, status in cases
    ],
)
def test_check(method, check_id, changes, status):
    # What EPA's draft says "must" of, ISO only instructs.
    if status == "unmet":
        status = "warn" if method == ISO else "fail"
    assert judged(method, check_id, changes) == status


@pytest.mark.parametrize("method", METHODS, ids=lambda method: method.id)
def test_every_rule_not_tested_with_method_5_has_cases(method):
    borrowed = {rule.examine for rule in epa5.METHOD.rules}
    own = {rule.id for rule in method.rules if rule.examine not in borrowed}
    if method.id != ISO:
        own -= {"constant_weight_tare", "constant_weight_final"}
    assert own <= {check_id for check_id, methods in CASES if method.id in methods}


@pytest.mark.parametrize(("outside", "status"), [(5, "pass"), (6, "fail")])
def test_method_201a_allows_five_of_24_points_off_isokinetic(outside, status):
    usual = {"duration": "5 min", "dp": "0.62 inH2O", "dh": "0.42 inH2O"}
    usual |= {"stack_temperature": "300 degF", "meter_outlet_temperature": "70 degF"}
    rows = [usual | {"id": n, "meter_reading": f"{1.75 * (n + 1)} ft3"} for n in range(24)]
    changes = {"/method": EPA, "points": rows, "meter_start": "0 ft3", "meter_end": "42 ft3"}
    assert status_of(with_changes(BASE, changes | stray(outside)), "isokinetic_points") == status
