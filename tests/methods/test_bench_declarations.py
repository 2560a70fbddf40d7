"""What the methods tell the lab's bench."""

from dataclasses import astuple
from datetime import timedelta

import pytest

from methods.published.registry import METHODS


@pytest.mark.parametrize(
    ("method_id", "role", "controls"),
    [
        ("iso-25597-dilution", "filter", ("3 ug", "15 ug", "1 ug", 10)),
        ("iso-25597-dilution", "reference_filter", ("3 ug", "15 ug", "1 ug", 10)),
        ("iso-25597-dilution", "pm25_rinse", ("0.5 mg", "0.5 mg", "0.1 mg", None)),
        ("dilution-protocol", "filter", ("3 ug", "15 ug", "1 ug", None)),
    ],
)
def test_controls(method_id, role, controls):
    method = METHODS[method_id]
    assert {astuple(rule.controls) for rule in method.weighing_of(method.role(role)).values()} == {
        controls
    }


def test_hold_times():
    iso, eps = (timedelta(days=10), timedelta(days=30), True), (timedelta(days=14), None, False)
    declared = {id: astuple(each.hold_time)[1:] for id, each in METHODS.items() if each.hold_time}
    assert declared == {
        "iso-25597-cyclones": iso,
        "iso-25597-dilution": iso,
        "eps-55-h": eps,
        "eps-55-i": eps,
    }


@pytest.mark.parametrize("method", METHODS.values(), ids=METHODS)
def test_the_bench_knows_of_each_hold_time_that_is_checked(method):
    clauses = [rule.clause for rule in method.rules if rule.id == "hold_time"]
    assert clauses == ([method.hold_time.clause] if method.hold_time else [])
