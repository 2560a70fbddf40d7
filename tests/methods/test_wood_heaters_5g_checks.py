"""Each check of Method 5G: inside its limit, on it, outside it, and with nothing to judge by."""

import pytest

from methods.engine import calculate
from methods.published.wood_heaters.tunnel import METHOD
from tests.methods.support import REMOVE, status_of, values_of, vary, with_changes
from tests.methods.wood_heaters import (
    DRY,
    DUAL,
    IMPINGER,
    POST,
    WEIGHED,
    drawing,
    rows,
    shared_cases,
    starting_at,
    untested,
    with_rates,
)

WIDE = {"/stack.diameter": "8 in"}
OTHER = "/runs.1"
LIMIT = "/options.weighted_average_limit"
FINAL = "containers.filter.final.0"
# Filters of 0.6000 g, all weighed on one balance against a weight of 0.5 g.
WEIGHING = {
    "mass": "0.6000 g",
    "at": "2026-07-04T10:00Z",
    "balance": "B1",
    "check_weight": "0.5000 g",
    "check_reading": "0.5000 g",
    "balance_calibrated": "2026-06-01T10:00Z",
}
BENCH = {"containers.*": {"tare": [dict(WEIGHING)], "final": [dict(WEIGHING)]}}


def pitots_for(result, *targets, setup=None):
    """Velocity and flow go as Cp. They hold roots, so no reading puts them exactly on a limit."""
    base = values_of(with_changes(DRY, setup or {}))[result]
    return tuple(f"{0.99 * target / base:.9f}" for target in targets)


def burn_rates_for(*ratios):
    """The wet gas of an 8 in duct, at 28.56 g/mol and 24.055 L/mol."""
    kilograms = values_of(with_changes(DRY, WIDE))["dry_flow"] / 0.96 * 28.5606 / 24.0551
    return tuple(f"{kilograms / ratio:.6f} kg/h" for ratio in ratios)


def catches_for(*deviations):
    """Train B as a copy of A's 4.7 mg, with the filter that puts each this share from the mean."""
    ratios = (((1 + share) / (1 - share)) ** (1 / 0.83) for share in deviations)
    return tuple(f"{4.7 * ratio - 0.6:.6f} mg" for ratio in ratios)


def checking_with(weight):
    return BENCH | {f"{FINAL}.check_weight": weight, f"{FINAL}.check_reading": weight}


DRY_CASES = {
    "proportional_rate": [
        (with_rates(DRY, 110, 110, 110, 90, 90, 90), "pass"),
        (with_rates(DRY, 120, 80), "pass"),
        (with_rates(DRY, 110.01, 110.01, 89.99), "fail"),
        (with_rates(DRY, 120.01), "fail"),
        (with_rates(DRY, 79.99), "fail"),
        (with_rates(DRY, 121) | {"points.5.meter_reading": REMOVE}, "fail"),
        (with_rates(DRY, 115) | {"points.5.meter_reading": REMOVE}, "missing"),
        (drawing(DRY, 140, 140, 42, minutes=[10, 10, 3]), "pass"),
        (drawing(DRY, 1700), "missing"),
        ({"points": []}, "missing"),
    ],
    "interval_length": [
        *vary("points.1.duration", ok=("9 min", "10 min"), fail="601 s", missing=REMOVE),
        (drawing(DRY, 1700, minutes=[120]), "missing"),
    ],
    "initial_sampling_rate": [
        *((starting_at(DRY, cfm), "pass") for cfm in ("0.4", "0.5", "0.6")),
        *((starting_at(DRY, cfm), "warn") for cfm in ("0.399", "0.601")),
    ],
    "filter_temperature": [
        *vary(
            "points.1.filter_temperature",
            ok=("32 degC", "90 degF"),
            fail="90.1 degF",
            missing=REMOVE,
        ),
        (drawing(DRY, 1700), "missing"),
    ],
    "component_changes": [
        ({}, "pass"),
        ({POST: {"when": "change", "elapsed": "30 min"}}, "fail"),
    ],
    "tunnel_diameter": vary(
        "/stack.diameter", ok=("145 mm", "8 in"), fail="144 mm", missing=REMOVE
    ),
    # 126 dscfm is 214.075 m³/h, and 4.4 m³/min is 264.
    "tunnel_flow": [
        *vary(
            "pitot_coefficient",
            ok=pitots_for("dry_flow", 214.08, 263.99),
            warn=pitots_for("dry_flow", 214.07, 264.01),
            missing=REMOVE,
        ),
        *vary("burn_rate", WIDE, ok="6.61 lb/h", warn=("6.6 lb/h", None)),
        # 214.08 m³/h at 20 °C is 199.5 at 0 °C, and is still enough.
        (
            {
                "/reference.temperature": "0 degC",
                "pitot_coefficient": pitots_for("dry_flow", 214.08)[0],
            },
            "pass",
        ),
    ],
    # 720 ft/min is 3.6576 m/s.
    "tunnel_velocity": [
        *vary(
            "pitot_coefficient",
            WIDE,
            ok=pitots_for("velocity", 3.6577),
            fail=pitots_for("velocity", 3.6575),
        ),
        *vary("/stack.diameter", {"pitot_coefficient": 0.84}, skip="155 mm", fail="156 mm"),
        ({"pitot_coefficient": 1.1}, "pass"),
    ],
    "tunnel_to_fuel_ratio": [
        *vary("burn_rate", WIDE, ok=burn_rates_for(149.99), warn=burn_rates_for(150.01)),
        (WIDE, "missing"),
        ({}, None),
    ],
    "induced_draft": vary("induced_draft", ok="1.24 Pa", warn=("1.25 Pa", "1.26 Pa"), missing=None),
    "smoke_capture": vary("smoke_capture", ok="pass", fail="fail", missing=None),
    "leak_post_vacuum": vary(f"{POST}.vacuum", ok="380 mmHg", missing="379 mmHg"),
    "analytical_balance": [
        *vary(
            f"{FINAL}.check_reading",
            BENCH,
            ok=("0.5001 g", "0.4999 g"),
            warn=("0.50011 g", "0.4998 g"),
            missing=REMOVE,
        ),
        *((checking_with(weight), "pass") for weight in ("0.3 g", "0.9 g")),
        *((checking_with(weight), "warn") for weight in ("0.299 g", "0.901 g", "2 g")),
        *vary(
            f"{FINAL}.balance_calibrated",
            BENCH,
            ok="2026-01-01T10:00Z",
            warn="2026-01-01T09:59Z",
            missing=("2026-07-05T10:00Z", REMOVE),
        ),
        ({"/options.filters": "together", "containers.backup_filter": REMOVE} | BENCH, "warn"),
        ({}, "missing"),
    ],
    "same_balance": vary(f"{FINAL}.balance", BENCH, ok="B1", warn="B2", missing=REMOVE),
    # Method 5's rules, where this method narrows or calls on them.
    "constant_weight_final": [
        ({"containers": WEIGHED | {"backup_filter": WEIGHED["filter"]}}, "pass"),
        ({"containers": WEIGHED}, "missing"),
        ({"containers": WEIGHED, "/options.filters": "together"}, "pass"),
    ],
    "saturation": vary("gas.moisture", ok="3 %", warn="10 %", skip=None),
    "water_blank": [({}, None)],
    "dual_train_agreement": [({}, None)],
}

TWINS = {OTHER: DUAL["runs"][0] | {"id": "1B"}}
OTHER_FILTER = f"{OTHER}.containers.filter.net"
COMPLETE = {
    "/runs.*.containers": dict.fromkeys(("filter", "backup_filter", "probe"), WEIGHED["filter"])
}
DUAL_CASES = {
    "dual_train_agreement": [
        *vary(
            OTHER_FILTER,
            TWINS,
            ok=catches_for(0.07499, -0.07499),
            fail=catches_for(0.07501, -0.07501),
            missing=REMOVE,
        ),
        # At 10 % the mean is 6.154/0.9 g/h and each train 0.6838 from it: 7.5 % of 9.117 g/h.
        *vary(LIMIT, TWINS | {OTHER_FILTER: catches_for(0.1)[0]}, ok="9.13 g/h", fail="9.10 g/h"),
        ({LIMIT: "0.1 g/h"}, "pass"),
        ({OTHER: REMOVE}, "missing"),
        ({"/runs.*.pair": REMOVE}, "missing"),
    ],
    "dual_train_operation": [
        *vary(f"{OTHER}.points.0.duration", ok="600 s", fail="599 s", missing=REMOVE),
        *vary(f"{OTHER}.points.0.dp", fail="0.041 inH2O"),
        *vary(f"{OTHER}.centroid_factor", fail=REMOVE),
        *vary(
            f"{OTHER}.start",
            {"start": "2026-03-02T09:00Z"},
            ok="2026-03-02T04:00-05:00",
            fail="2026-03-02T09:01Z",
        ),
        ({OTHER: REMOVE}, "missing"),
    ],
    "dual_train_partner": [
        (COMPLETE, "pass"),
        ({f"{OTHER}.points.0.filter_temperature": "95 degF"}, "fail"),
        ({f"{OTHER}.excluded": "Torn filter"}, "fail"),
        ({}, "missing"),
        ({OTHER: REMOVE}, "missing"),
    ],
    # Most is drawn in interval 5: 0.155 cfm × 1.002 × (537.67/531.67) × (29.8074/29.7890)/0.96
    # is 0.16371 cfm, which at 30 ft/min needs 0.0054569 ft², a circle of 25.407 mm.
    "face_velocity": vary("filter_diameter", ok="25.41 mm", fail="25.40 mm", missing=REMOVE),
    "initial_sampling_rate": [({}, None)],
    "container_leakage": [({}, None)],
    "acetone_blank": [({}, None)],
}

IMPINGER_CASES = {
    "filter_temperature": vary(
        "points.1.filter_temperature", ok=("119 degC", "248 degF"), fail="120.1 degC"
    ),
    "moisture_source": vary("gas.moisture", warn="3 %", skip=None),
}
CASES = rows(
    (DRY, DRY_CASES),
    (DUAL, DUAL_CASES),
    (IMPINGER, IMPINGER_CASES),
    (IMPINGER, shared_cases(IMPINGER)),
)


@pytest.mark.parametrize(
    ("test_file", "check", "changes", "status"), CASES, ids=[row[1] for row in CASES]
)
def test_check(test_file, check, changes, status):
    assert status_of(with_changes(test_file, changes), check) == status


def test_every_rule_has_cases():
    assert untested(METHOD, CASES) == []


@pytest.mark.parametrize("test_file", [DRY, DUAL, IMPINGER])
def test_the_cases_neither_fail_nor_warn(test_file):
    checks = [check for run in calculate(test_file).runs for check in run.checks]
    assert [check.rule.id for check in checks if check.status in ("fail", "warn")] == []


def test_one_meter_box_leak_check_serves_the_runs_of_that_box():
    unchecked = {"calibration.meter_box_leak_check": REMOVE}
    assert status_of(with_changes(DUAL, unchecked), "leak_meter_box") == "missing"
    assert (
        status_of(with_changes(DUAL, unchecked | {"meter_id": "MB-B"}), "leak_meter_box") == "pass"
    )
