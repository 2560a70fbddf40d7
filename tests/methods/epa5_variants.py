"""Helpers for the tests of methods that are written as Method 5 with exceptions."""

import pytest

from methods.published import epa5
from tests.methods.support import changed, demo_file


def fully_recorded(method_id):
    """The demo's first coal boiler run, which has every weighing, under another method."""
    series = demo_file("coal-boiler")
    return changed(series, {"method": method_id, "runs": series["runs"][:1]})


def own_rules(method):
    """Ids of the rules that examine anything differently from Method 5's."""
    inherited = {rule.examine for rule in epa5.METHOD.rules}
    return {rule.id for rule in method.rules if rule.examine not in inherited}


def each_case(cases):
    return pytest.mark.parametrize(
        ("check", "changes", "status"),
        [
            pytest.param(check, changes, status, id=f"{check}-{number}-{status}")
            for check, table in cases.items()
            for number, (changes, status) in enumerate(table)
        ],
    )


def points(number, **readings):
    return [{"id": str(n), "duration": "5 min", **readings} for n in range(number)]
