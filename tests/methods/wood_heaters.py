"""Test files for Methods 5G and 5H, and the check cases that hold for both."""

from decimal import Decimal
from itertools import accumulate

from methods.published.epa5 import METHOD as METHOD_5
from tests.methods.support import REMOVE, case, demo_file, vary

DRY, DUAL, IMPINGER = case("epa-5g"), case("epa-5g-dual"), case("epa-5g-impinger")
CARBON, TRACER = case("epa-5h"), case("epa-5h-tracer")
WEIGHED = demo_file("coal-boiler")["runs"][0]["containers"]
POST = "leak_checks.0"


def drawing(test_file, *litres, minutes=None):
    """Intervals that are all alike but for their volumes, so that PR is volume over the mean."""
    first = test_file["runs"][0]["points"][0]
    dials = list(accumulate(Decimal(str(each)) for each in litres))
    points = [
        first | {"id": str(n), "meter_reading": f"{dial} L", "duration": f"{time} min"}
        for n, (dial, time) in enumerate(zip(dials, minutes or [10] * len(dials), strict=True), 1)
    ]
    return {"points": points, "meter_start": "0 L", "meter_end": f"{dials[-1]} L"}


def with_rates(test_file, *rates):
    """Twenty intervals: these rates, and the rest sharing what is left of 2000 %."""
    left, rest = 2000 - sum(Decimal(str(rate)) for rate in rates), 20 - len(rates)
    usual = round(left / rest, 3)
    return drawing(test_file, *rates, *[usual] * (rest - 1), left - usual * (rest - 1))


def starting_at(test_file, cfm):
    return drawing(test_file, *[Decimal(cfm) * Decimal("283.16846592")] * 2)


def shared_cases(test_file):
    """For a run with impingers, whose pump vacuum stays under 5 inHg."""
    pre = {"leak_checks": [{"when": "pre", "rate": "0.001 cfm"}], "points.0.vacuum": "7 inHg"}
    water, ovens = "containers.water_blank", "containers.*.final_drying.oven_temperature"
    return {
        "initial_proportion": [
            (drawing(test_file, 100, 110, 90, 105), "pass"),
            (drawing(test_file, 100, 110.01), "warn"),
            (drawing(test_file, 100, 89.99), "warn"),
            (drawing(test_file, 100), "missing"),
            ({"points.0.meter_reading": REMOVE}, "missing"),
        ],
        "field_data": [({}, "pass"), ({"meter_factor": REMOVE}, "missing")],
        "backup_filter_temperature": vary(
            "points.1.backup_filter_temperature",
            ok=("19 degC", "68 degF"),
            warn="20.1 degC",
            missing=REMOVE,
        ),
        "leak_meter_box": vary(
            "calibration.meter_box_leak_check", ok="pass", fail="fail", missing=REMOVE
        ),
        "leak_pre_vacuum": [
            *vary(f"{POST}.vacuum", pre, ok=("5 inHg", "6 inHg"), warn="4.9 inHg"),
            (pre | {f"{POST}.vacuum": "4 inHg", "points.0.vacuum": "4 inHg"}, "pass"),
            (pre, "missing"),
            ({}, None),
        ],
        "leak_post_vacuum": [
            *vary(f"{POST}.vacuum", ok=("5 inHg", "6 inHg"), fail="4.9 inHg", missing=REMOVE),
            *vary(f"{POST}.vacuum", {"points.0.vacuum": "7 inHg"}, ok="7 inHg", fail="6.9 inHg"),
            ({"points.0.vacuum": REMOVE}, "missing"),
        ],
        "acetone_blank_volume": vary(
            "containers.acetone_blank.volume", ok=("49 mL", "60 mL"), warn="48 mL", missing=REMOVE
        ),
        # 0.001 % of 75 mL at 1.33 g/mL is 0.9975 mg, and of 200 mL at 0.9982 g/mL, 1.9964 mg.
        "dichloromethane_blank": vary(
            "containers.dichloromethane_blank.net",
            ok=("0 mg", "0.9975 mg"),
            warn=("0.998 mg", "-0.1 mg"),
            missing=REMOVE,
        ),
        "water_blank": vary(
            f"{water}.net", ok=("0 mg", "1.9964 mg"), warn=("1.997 mg", "-0.1 mg"), missing=REMOVE
        ),
        "water_blank_volume": [
            *vary(f"{water}.volume", ok=("199 mL", "200 mL"), fail="198 mL", missing=REMOVE),
            ({water: REMOVE}, "missing"),
        ],
        "extraction_volume": vary(
            "containers.impinger_extract.volume", ok=("75 mL", "76 mL"), warn="74 mL"
        ),
        "water_evaporation": [
            *vary(ovens, ok=("100 degC", "110 degC"), warn=("99 degC", "111 degC")),
            ({f"{water}.final_drying.oven_temperature": "104 degC"}, "missing"),
            ({}, None),
        ],
    }


def rows(*tables):
    """(file, check, changes, status) from pairs of a test file and its cases by check."""
    return [
        (test_file, check, changes, status)
        for test_file, table in tables
        for check, cases in table.items()
        for changes, status in cases
    ]


def untested(method, cases):
    """Rules that Method 5's tests do not examine, and that have no case met and unmet here."""
    seen = {(check, status) for _, check, _, status in cases}
    inherited = {rule.id: rule.requirement for rule in METHOD_5.rules}
    return [
        rule.id
        for rule in method.rules
        if inherited.get(rule.id) != rule.requirement
        and not {(rule.id, "pass"), (rule.id, rule.unmet)} <= seen
    ]
