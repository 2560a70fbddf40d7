from methods.published.epa4 import METHOD
from tests.methods.epa5_variants import each_case, points
from tests.methods.support import NOT_JUDGED, REMOVE, case, status_of, vary, with_changes

# Twelve points of 5 min and 36 ft³ from 100 ft³, at 4 inHg of vacuum, with 12.0 % moisture.
REFERENCE = case("epa-4-reference")
PRE, POST = "leak_checks.0", "leak_checks.1"
TIMED = {"start": "2026-03-18T10:00Z", "end": "2026-03-18T11:00Z"}
EMISSION_RUN = TIMED | {"emission_run": {"start": "2026-03-18T10:00Z", "sampling_time": "60 min"}}
EVEN = {f"points.{n}.meter_reading": f"{103 + 3 * n} ft3" for n in range(12)}
CHANGE = {PRE: {"when": "change", "elapsed": "30 min", "rate": "0.002 cfm"}}
COLD = {"points.*.stack_temperature": "100 degF"}
UNCORRECTED = {
    "barometric_pressure": "101.325 kPa",
    "meter_factor": 1,
    "points.*.meter_outlet_temperature": "20 degC",
    "points.*.meter_reading": REMOVE,
}


def instead(name):
    test_file = case(f"epa-4-{name}")
    return {"/stack": REMOVE} | {f"/{key}": value for key, value in test_file.items()}


# 30 L from 500 L in 15 min.
APPROXIMATION = instead("approximation")
BY_TOTAL = APPROXIMATION | {"points.*.meter_reading": REMOVE}
F_FACTOR, SATURATED = instead("f-factor"), instead("saturation")
# With no water caught, the estimate is Bwm alone: 2.5 %.
DRY_ESTIMATE = APPROXIMATION | {"moisture.0.final": "10.0 mL"}


def needing(number, stack):
    return vary("points", {"/stack": stack}, ok=points(number), fail=points(number - 1))


CASES = {
    "field_data": [
        ({}, "pass"),
        ({"static_pressure": REMOVE, "points.*.stack_temperature": REMOVE}, "pass"),
        ({"moisture.0": REMOVE}, "missing"),
        ({"points.0.stack_temperature": REMOVE}, "missing"),
        (COLD, "pass"),
        (COLD | {"static_pressure": REMOVE}, "missing"),
        (F_FACTOR | {"combustion.free_water": REMOVE}, "missing"),
        (F_FACTOR | {"combustion.fd": REMOVE, "/fuel.type": "bituminous"}, "missing"),
    ],
    "plausibility": [({}, "pass"), (APPROXIMATION, "pass"), ({"meter_factor": 1.3}, "warn")],
    # 12.0 % of 29.47 inHg is 11.98 kPa, at which water boils at 49.4 °C.
    "saturation": [
        *vary(
            "points.*.stack_temperature",
            ok=("49.5 degC", "200 degC"),
            warn="49.3 degC",
            missing=REMOVE,
        ),
        (SATURATED, NOT_JUDGED),
    ],
    # Water boils at 99.5 °C under 99.5 kPa.
    "saturation_range": [
        ({}, NOT_JUDGED),
        *vary(
            "points.*.stack_temperature",
            SATURATED,
            ok="99.4 degC",
            fail=("99.6 degC", "900 degC"),
            missing=REMOVE,
        ),
    ],
    "estimate_only": [
        ({}, NOT_JUDGED),
        (F_FACTOR, NOT_JUDGED),
        (APPROXIMATION, "warn"),
        *vary(
            "gas.moisture", DRY_ESTIMATE, ok=("1.5 %", "3.4 %", "3.5 %"), warn=("1.49 %", "3.51 %")
        ),
        (APPROXIMATION | {"gas.moisture": "3 %", "meter_factor": REMOVE}, "missing"),
    ],
    "no_scrubber": [
        ({}, NOT_JUDGED),
        *vary("/options.scrubber", F_FACTOR, ok="none", fail="in_use", missing=REMOVE),
    ],
    # At 100 °F, 10^(6.6912 − 3144 / 490.86) = 1.9325 inHg; 6 % of 29.50 inHg is 91.59 % of that.
    "ambient_moisture": vary(
        "combustion.ambient_humidity",
        F_FACTOR | {"combustion.ambient_temperature": "100 degF"},
        ok="91.5 %",
        warn="91.7 %",
        missing=REMOVE,
    ),
    "meter_readings": vary("meter_end", ok="136 ft3", warn="139 ft3"),
    "clock_times": vary("end", TIMED, ok="2026-03-18T11:00Z", warn="2026-03-18T10:58Z"),
    "constant_rate": [
        *vary(
            "points.0.meter_reading",
            EVEN,
            ok=("102.7 ft3", "103.29 ft3", "103.3 ft3"),
            fail=("102.699 ft3", "103.301 ft3"),
            missing=REMOVE,
        ),
        (
            {"points.0.meter_reading": "104 ft3", "/options.sampling_rate": "isokinetic"},
            NOT_JUDGED,
        ),
        ({"points": points(1, meter_reading="136 ft3")}, "missing"),
        (EVEN | {"points.1.duration": "10 min", "points.0": REMOVE}, "pass"),
        (
            EVEN
            | CHANGE
            | {f"{PRE}.elapsed": "55 min", "meter_end": "137 ft3"}
            | {f"{PRE}.meter_before": "133 ft3", f"{PRE}.meter_after": "134 ft3"}
            | {"points.11.meter_reading": "137 ft3"},
            "pass",
        ),
        (APPROXIMATION, NOT_JUDGED),
    ],
    "sampling_rate": [
        *vary("meter_end", ok=("144.9 ft3", "145 ft3"), warn="145.1 ft3"),
        *vary("meter_start", missing=REMOVE),
    ],
    "minimum_volume": [
        each
        for reference in ("20 degC", "0 degC")
        for each in vary(
            "meter_end",
            UNCORRECTED | {"/reference.temperature": reference},
            ok=("121.01 ft3", "121 ft3"),
            warn="120.99 ft3",
            missing=REMOVE,
        )
    ],
    "point_count": [
        *needing(12, {"diameter": "0.61 m"}),
        *needing(8, {"diameter": "0.609 m"}),
        *needing(12, {"width": "0.61 m", "depth": "0.61 m"}),
        *needing(9, {"width": "0.5 m", "depth": "0.7 m"}),
        *vary(
            "points",
            {"/stack": REMOVE},
            ok=points(12),
            fail=points(7),
            missing=(points(11), points(8), points(1)),
        ),
    ],
    "point_time_equal": vary("points.0.duration", ok="5 min", warn="5.1 min"),
    "simultaneous_run": [
        ({}, NOT_JUDGED),
        *vary(
            "emission_run.start",
            EMISSION_RUN,
            ok=("2026-03-18T09:55Z", "2026-03-18T10:05Z"),
            fail=("2026-03-18T09:54Z", "2026-03-18T10:06Z"),
            missing=REMOVE,
        ),
        *vary(
            "emission_run.sampling_time",
            EMISSION_RUN,
            ok=("59 min", "61 min"),
            fail=("58.9 min", "61.1 min"),
            missing=REMOVE,
        ),
    ],
    "probe_temperature": [
        ({}, NOT_JUDGED),
        *(
            each
            for name in ("probe_temperature", "filter_temperature")
            for each in vary(
                f"points.0.{name}",
                {f"points.*.{name}": "120 degC"},
                ok=("106 degC", "134 degC"),
                warn=("105.9 degC", "134.1 degC"),
                missing=REMOVE,
            )
        ),
    ],
    "impinger_exit_temperature": vary(
        "points.0.impinger_exit_temperature", ok="67.9 degF", warn="68 degF"
    ),
    "leak_meter_box": vary("calibration.meter_box_leak_check", ok="pass", fail="fail"),
    "leak_pre": vary(f"{PRE}.rate", ok="0.57 L/min", warn="0.58 L/min"),
    "leak_pre_vacuum": vary(f"{PRE}.vacuum", ok="4 inHg", warn="3.9 inHg"),
    "leak_change": vary(f"{PRE}.rate", CHANGE, ok="0.57 L/min", warn="0.58 L/min"),
    "leak_post": vary(f"{POST}.rate", ok="0.57 L/min", warn="0.58 L/min", missing=REMOVE),
    "leak_post_vacuum": [
        *vary(f"{POST}.vacuum", ok=("4.1 inHg", "4 inHg"), fail="3.9 inHg", missing=REMOVE),
        *vary(f"{POST}.vacuum", {"points.0.vacuum": "18 inHg"}, ok="380 mmHg", fail="379 mmHg"),
        ({POST: REMOVE}, NOT_JUDGED),
    ],
    # Yc = 10 / 7.5 × √(0.0319 × 528 / 29.50) = 1.007, against a Y of 0.995.
    "meter_field_check": vary(
        "calibration.field_check_volume",
        {"calibration.field_check_temperature": "68 degF"},
        ok="7.5 ft3",
        warn="7.3 ft3",
    ),
    "meter_calibration": vary(
        "calibration.meter_factor_post", {"meter_factor": 1}, ok=1.05, warn=1.051, missing=REMOVE
    ),
    "thermocouple": vary("calibration.sensor_reading", ok="70 degF", fail="70.1 degF"),
    "field_balance": vary("calibration.field_balance_reading", ok="500.5 g", fail="500.6 g"),
    "approximation_charge": [
        ({}, NOT_JUDGED),
        *vary(
            "moisture.0.initial",
            APPROXIMATION,
            ok=("9.5 mL", "10.5 mL"),
            warn=("9.4 mL", "10.6 mL"),
            missing=REMOVE,
        ),
        (APPROXIMATION | {"moisture.0.initial": "90 g", "moisture.0.final": "92 g"}, NOT_JUDGED),
    ],
    "approximation_leak": [
        *vary(f"{PRE}.rate", APPROXIMATION, ok=("39 mL/min", "40 mL/min"), fail="41 mL/min"),
        *vary(
            "leak_checks",
            APPROXIMATION,
            ok=[{"when": "pre", "rate": "90 mL/min"}, {"when": "pre", "rate": "10 mL/min"}],
            fail=[{"when": "pre", "rate": "10 mL/min"}, {"when": "post", "rate": "90 mL/min"}],
            missing=REMOVE,
        ),
    ],
    "approximation_leak_vacuum": vary(
        f"{PRE}.vacuum", APPROXIMATION, ok=("10 inHg", "250 mmHg"), warn="249 mmHg", missing=REMOVE
    ),
    "approximation_rate": vary(
        "meter_end", BY_TOTAL, ok=("527 L", "533 L"), warn=("526.9 L", "533.1 L"), missing=REMOVE
    ),
    "approximation_volume": vary(
        "meter_end", BY_TOTAL, ok=("527.1 L", "527 L"), warn="526.9 L", missing=REMOVE
    ),
}


@each_case(CASES)
def test_check(check, changes, status):
    assert status_of(with_changes(REFERENCE, changes), check) == status


def test_every_rule_has_cases():
    assert sorted(CASES) == sorted(rule.id for rule in METHOD.rules)
