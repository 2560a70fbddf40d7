"""What must hold for every method, tried on every case with seeded changes."""

import json
import random
from decimal import Decimal

import pytest

from methods.engine import calculate
from methods.output.document import describe
from methods.published.registry import METHODS
from methods.schema.errors import InputError
from tests.methods.support import CASE_NAMES, REMOVE, case, changed, demo_file

# Exact definitions: metric = US × factor + offset.
CONVERSIONS = {
    "in": ("mm", "25.4", "0"),
    "ft3": ("L", "28.316846592", "0"),
    "ft3/min": ("L/min", "28.316846592", "0"),
    "inH2O": ("Pa", "249.08891", "0"),
    "inHg": ("mmHg", "25.4", "0"),
    "degC": ("degF", "1.8", "32"),
    "degF": ("degR", "1", "459.67"),
    "mmH2O": ("Pa", "9.80665", "0"),
    "m3": ("ft3", "35.314666721488590250438010354", "0"),
    "L": ("ft3", "0.035314666721488590250438010354", "0"),
    "kPa": ("inH2O", "4.014630759725914734622", "0"),
    "Pa": ("inH2O", "0.004014630759725914734622", "0"),
    "m": ("in", "39.37007874015748031496", "0"),
}
ODD_VALUES = [REMOVE, REMOVE, None, "", [], {}, True, "x", [[]]]
ODD_NUMBERS = ["0", "0", "-1", "1e-9", "0.01", "1", "20.9", "100", "5000", "1e9"]
FILES = {name: case(name) for name in CASE_NAMES} | {"full records": demo_file("coal-boiler")}


def nodes_in(node, path=()):
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield from nodes_in(child, (*path, str(key)))
    if path:
        yield ".".join(path), node


def quantities_in(test_file):
    for path, node in nodes_in(test_file):
        number, _, unit = str(node).partition(" ")
        if isinstance(node, str) and unit and number.lstrip("-").replace(".", "").isdecimal():
            yield path, Decimal(number), unit


def values_in(test_file):
    return {
        step.key: float(step.value)
        for outcome in [calculate(test_file)]
        for sheet in (outcome.average, *(run.worksheet for run in outcome.runs))
        for step in sheet.steps.values()
        if step.known
    }


def test_every_method_has_a_case():
    assert {test_file["method"] for test_file in FILES.values()} == set(METHODS)


@pytest.mark.parametrize("name", FILES)
def test_the_same_test_in_other_units_agrees(name):
    converted = {}
    for path, number, unit in quantities_in(FILES[name]):
        if unit in CONVERSIONS:
            other, factor, offset = CONVERSIONS[unit]
            converted[path] = f"{number * Decimal(factor) + Decimal(offset):.22g} {other}"
    assert converted
    assert values_in(changed(FILES[name], converted)) == pytest.approx(
        values_in(FILES[name]), rel=1e-9, abs=1e-15
    )


@pytest.mark.parametrize("name", FILES)
def test_a_damaged_file_is_refused_or_gives_finite_results(name):
    chance = random.Random(name)
    test_file = FILES[name] | {"runs": FILES[name]["runs"][:2]}
    nodes = dict(nodes_in(test_file))
    # One of each kind of reading, so that a long table of points does not crowd out the rest.
    paths = [path for path in nodes if ".points." not in path or ".points.0" in path]
    for path in chance.sample(paths, min(len(paths), 40)):
        odd = chance.choice(ODD_VALUES + ODD_NUMBERS * isinstance(nodes[path], str | int | float))
        if odd in ODD_NUMBERS:
            odd = f"{odd} {str(nodes[path]).partition(' ')[2]}".strip()
        try:
            outcome = calculate(changed(test_file, {path: odd}))
        except InputError as error:
            refused = error
        else:
            assert json.dumps(describe(outcome, "us"), allow_nan=False), (path, odd)
            continue
        assert all(problem.path for problem in refused.problems), (path, odd)


@pytest.mark.parametrize("name", CASE_NAMES)
def test_a_run_with_no_readings_is_incomplete(name):
    empty = {key: FILES[name][key] for key in ("format", "method", "options") if key in FILES[name]}
    result = describe(calculate(empty | {"runs": [{"id": "1"}]}), "metric")
    assert result["runs"][0]["status"] == "incomplete"
    assert not [key for key in result["average"] if "concentration" in key]
