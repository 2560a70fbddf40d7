"""Each check of Method 5H: inside its limit, on it, outside it, and with nothing to judge by."""

import pytest

from methods.engine import calculate
from methods.published.wood_heaters.stack import METHOD
from tests.methods.support import REMOVE, status_of, vary, with_changes
from tests.methods.wood_heaters import (
    CARBON,
    POST,
    TRACER,
    drawing,
    rows,
    shared_cases,
    starting_at,
    untested,
    with_rates,
)

STOP = {"when": "change", "elapsed": "30 min", "rate": "0.05 L/min", "vacuum": "130 mmHg"}
NEW_FILTER = {"containers.filter_2": {"net": "5 mg"}}
AVERAGE_CO = {"points.*.co": REMOVE, "gas.co": "0.9 %"}


def either_way(path, limit, beyond):
    on, over = (f"{limit} %", f"-{limit} %"), (f"{beyond} %", f"-{beyond} %")
    return vary(path, ok=("0 %", *on), fail=over, missing=REMOVE)


CARBON_CASES = {
    "proportional_rate": [
        (with_rates(CARBON, 110, 110, 110, 90, 90, 90), "pass"),
        (with_rates(CARBON, 125, 75, 111), "pass"),
        (with_rates(CARBON, 110.01, 110.01, 89.99, 89.99), "fail"),
        (with_rates(CARBON, 125.01), "fail"),
        (with_rates(CARBON, 74.99), "fail"),
        (drawing(CARBON, 70, 70, 21, minutes=[10, 10, 3]), "pass"),
        # A steady sampling rate while the flow doubles.
        (drawing(CARBON, 70, 70) | {"points.1.tracer": "200 ppm"}, "fail"),
        ({"points.1.tracer": REMOVE}, "missing"),
    ],
    "interval_length": vary("points.1.duration", ok=("9 min", "10 min"), warn="601 s"),
    "initial_sampling_rate": [
        *((starting_at(CARBON, cfm), "pass") for cfm in ("0.1", "0.3", "0.5")),
        *((starting_at(CARBON, cfm), "warn") for cfm in ("0.099", "0.501")),
    ],
    "plausibility": [(starting_at(CARBON, "0.1"), "pass"), (starting_at(CARBON, "0.03"), "warn")],
    "filter_temperature": vary(
        "points.1.filter_temperature",
        ok=("30 degC", "248 degF"),
        fail="120.1 degC",
        missing=REMOVE,
    ),
    "component_changes": [
        ({}, "pass"),
        (NEW_FILTER | {POST: STOP}, "pass"),
        (NEW_FILTER | {"containers.backup_filter_2": {"net": "1 mg"}}, "fail"),
        ({"containers.filter_3": {"net": "1 mg"}}, "fail"),
        ({"leak_checks": [STOP, STOP | {"elapsed": "40 min"}]}, "fail"),
    ],
    "change_time": [
        *vary("change_time", NEW_FILTER, ok=("9 min", "10 min"), fail="601 s", missing=None),
        ({}, None),
    ],
    # 4 % of 414 L in 60 min is 0.276 L/min.
    "leak_change": [
        *vary(f"{POST}.rate", {POST: STOP}, ok=("0 L/min", "0.276 L/min"), warn="0.277 L/min"),
        (NEW_FILTER, "missing"),
        (NEW_FILTER | {POST: STOP, "containers.backup_filter_2": {"net": "1 mg"}}, "pass"),
        (NEW_FILTER | {POST: STOP, "containers.filter_3": {"net": "1 mg"}}, "missing"),
        ({POST: STOP, "containers.filter_3": {"net": "1 mg"}}, "missing"),
        ({"change_time": "4 min"}, "missing"),
        ({}, None),
    ],
    "sampling_height": vary(
        "heights.sampling_probe", ok=("7.5 ft", "2.6 m"), fail=("7.49 ft", "2.61 m"), missing=REMOVE
    ),
    "gas_probe_heights": [
        *vary("heights.gas_probe", ok=("6.5 ft", "2.6 m"), warn=("6.49 ft", "2.61 m")),
        *vary("heights.tracer_injection", ok=("9 ft", "3.05 m"), warn=("8.99 ft", "3.06 m")),
        *vary("heights.tracer_probe", ok=("3.95 m", "14 ft"), warn=("3.94 m", "14.01 ft")),
        ({"heights": REMOVE}, "missing"),
    ],
    "analyzer_range": [
        *vary("points.0.tracer", ok=("999 ppm", "1000 ppm"), fail="1001 ppm"),
        *vary("analyzers.0.span", ok="10.4 %", fail="10.3 %", missing=REMOVE),
        (AVERAGE_CO, "missing"),
    ],
    "analyzer_calibration": either_way("analyzers.0.calibration_error", 2, 2.01),
    "analyzer_bias": either_way("analyzers.1.bias", 3, 3.01),
    "analyzer_drift": [
        *either_way("analyzers.2.drift", 3, 3.01),
        ({"analyzers.0": REMOVE}, "missing"),
    ],
    "tracer_gas": [
        *vary("tracer.concentration", ok=("2 %", "3 %"), fail="1.99 %", missing=REMOVE),
        ({"tracer.gas": "other"}, None),
    ],
    "tracer_start": vary("tracer.delay", ok=("59 s", "1 min"), warn="61 s", missing=REMOVE),
    "rotameter_calibration": vary(
        "tracer.rotameter_3",
        {"tracer.rotameter_1": "97.5 mL/min"},
        ok=("102 mL/min", "102.5 mL/min"),
        warn="102.6 mL/min",
        missing=REMOVE,
    ),
    "tracer_mixing": [({}, None)],
}

TRACER_CASES = {
    "field_data": vary("burn_rate", ok=REMOVE) + vary("tracer.rate", missing=REMOVE),
    "gas_probe_heights": [({}, None)],
    "analyzer_drift": [({}, "pass")],
    "tracer_gas": [
        *vary("tracer.gas", ok="sf6", fail="other"),
        *vary("tracer.concentration", {"tracer.gas": "so2"}, ok=("99 %", "100 %"), fail="98.9 %"),
    ],
    "injection_rate": vary(
        "tracer.rate",
        ok=("490 mL/min", "510 mL/min"),
        warn=("489 mL/min", "511 mL/min"),
        missing=REMOVE,
    ),
    "tracer_analyzer": [
        *either_way("tracer_system.linearity", 1, 1.01),
        *either_way("tracer_system.daily_drift", 2, 2.01),
        *either_way("tracer_system.resolution", 0.5, 0.51),
        *vary("tracer_system.response_time", ok=("9 s", "10 s"), fail="10.1 s"),
        *vary("tracer_system.interference", ok="2.99 %", fail=("3 %", "-3 %", "3.1 %")),
    ],
    "tracer_site": [
        *vary("tracer_system.diameters_before_injection", ok=8, warn=7.9, missing=REMOVE),
        *vary("tracer_system.diameters_to_probe", ok=(8, 9), warn=7.9),
        *vary("tracer_system.diameters_to_exit", ok=2, warn=1.9),
    ],
    "tracer_mixing": vary(
        "tracer_system.stratification_check", ok="pass", fail="fail", missing=REMOVE
    ),
    "tracer_intervals": [
        (drawing(TRACER, *[70] * number), status)
        for number, status in ((4, "pass"), (3, "pass"), (2, "warn"), (1, "missing"))
    ],
}
CASES = rows((CARBON, CARBON_CASES), (CARBON, shared_cases(CARBON)), (TRACER, TRACER_CASES))


@pytest.mark.parametrize(
    ("test_file", "check", "changes", "status"), CASES, ids=[row[1] for row in CASES]
)
def test_check(test_file, check, changes, status):
    assert status_of(with_changes(test_file, changes), check) == status


def test_every_rule_has_cases():
    assert untested(METHOD, CASES) == []


@pytest.mark.parametrize("test_file", [CARBON, TRACER])
def test_the_cases_neither_fail_nor_warn(test_file):
    checks = calculate(test_file).runs[0].checks
    assert [check.rule.id for check in checks if check.status in ("fail", "warn")] == []
