import math

import pytest

from methods.published import epa17
from tests.methods.epa5_variants import each_case, own_rules
from tests.methods.support import REMOVE, case, status_of, values_of, vary, with_changes

FILE = case("epa-17")

CASES = {
    "blockage": vary(
        "/options.blocked_area",
        {"/stack": {"width": "40 in", "depth": "50 in"}},
        ok=("99 in2", "100 in2"),
        fail="100.1 in2",
        missing=REMOVE,
    ),
    "filter_temperature": vary("points.0.filter_temperature", skip="600 degF"),
    "probe_temperature": vary("points.0.probe_temperature", skip="600 degF"),
}


@each_case(CASES)
def test_status(check, changes, status):
    assert status_of(with_changes(FILE, changes), check) == status


def test_every_own_rule_has_cases():
    assert own_rules(epa17.METHOD) <= set(CASES)


def test_results_are_method_5s_with_the_blockage():
    usual = values_of(FILE | {"method": "epa-5", "options": {}})
    assert values_of(FILE) == pytest.approx(usual | {"blockage": 4800 / (math.pi * 900)})
