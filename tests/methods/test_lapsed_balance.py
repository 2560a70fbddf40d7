"""No method's check of the balance passes a weighing made after the certificate ran out."""

import pytest

from methods.published.registry import METHODS
from tests.methods.support import CASE_NAMES, case, changed, status_of

CHECKED = {
    case(name)["method"]: name
    for name in CASE_NAMES
    if any(rule.id == "analytical_balance" for rule in METHODS[case(name)["method"]].rules)
}


def weighed(name, due, **more):
    weighing = {
        "mass": "1.0000 g",
        "at": "2026-07-02T10:00Z",
        "check_weight": "1.0000 g",
        "check_reading": "1.0000 g",
        "balance_calibrated": "2026-06-01T10:00Z",
        "balance_due": due,
    } | more
    weighing = {key: value for key, value in weighing.items() if value}
    test_file = case(name) | {"runs": case(name)["runs"][:1]}
    held = "insoluble" if name == "epa-5f-titration" else "filter"
    return changed(test_file, {f"runs.0.containers.{held}": {"tare": [weighing]}})


@pytest.mark.parametrize("name", CHECKED.values())
def test_a_lapsed_calibration_is_unmet(name):
    (rule,) = (r for r in METHODS[case(name)["method"]].rules if r.id == "analytical_balance")
    assert status_of(weighed(name, "2026-07-02T10:00Z"), rule.id) == "missing"
    assert status_of(weighed(name, "2026-07-02T09:59Z"), rule.id) == rule.unmet
    undated = weighed(name, "2026-07-02T09:59Z", balance_calibrated="")
    assert status_of(undated, rule.id) == rule.unmet
