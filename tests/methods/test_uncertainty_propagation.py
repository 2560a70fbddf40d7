"""The Monte Carlo against the engine itself: readings are changed in the test file."""

import re
from collections import defaultdict
from decimal import Decimal
from math import hypot, sqrt

import numpy as np
import pytest

from methods.engine import calculate
from methods.equations.expression import FUNCTIONS, Constant, Reading
from methods.published.registry import METHODS
from methods.quantities import kinds
from methods.uncertainty.describe import result_names, simulation_of
from methods.uncertainty.graph import ARRAY_FUNCTIONS
from methods.uncertainty.instruments import INSTRUMENTS
from methods.uncertainty.sources import Sources
from methods.uncertainty.tolerances import read_tolerances
from tests.methods.support import CASE_NAMES, case, changed, demo_file

DEFAULTS = read_tolerances({})
STANDARD_PER_TOLERANCE = {"limits": 1 / sqrt(3), "normal": 1 / 1.96, "below": 1 / sqrt(3)}
# What the methods fix by convention, and so what the statement of uncertainty leaves out.
EXACT_CONSTANTS = re.compile(
    r"(Standard )?(temperature|pressure)( of .*)?|Molar mass of .*|Density of water|.* constant"
    r"|(Highest|Largest) .* subtract.*|Usual ammonium correction.*|Ammonium sulfate matched .*"
    r"|Carbon in dry wood|Moisture leaving the second impinger",
    re.IGNORECASE,
)


def moved(reading, by):
    """As it would be typed, `by` higher in SI."""
    typed = reading.typed
    return f"{typed.number + Decimal(by / typed.unit.scale):.20f} {typed.unit_text}".strip()


def values_in(outcome, names):
    sheets = [*(run.worksheet for run in outcome.runs), outcome.average]
    steps = (sheet.steps.get(name) for name in names for sheet in sheets)
    return {step.key: float(step.value) for step in steps if step and step.known}


def first_order(test_file, outcome, simulation):
    """Each result's standard uncertainty by instrument, from one recalculation for each error."""
    names, errors = result_names(outcome), defaultdict(list)
    for number, found in simulation.errors.items():
        for error in found:
            errors[error.instrument, error.which].append((number, error))
    base, parts, step = values_in(outcome, names), defaultdict(lambda: defaultdict(float)), 1e-5
    for (instrument, _), affected in errors.items():
        changes = {}
        for number, error in affected:
            reading, size = simulation.graph.leaves[number], DEFAULTS[instrument].size
            relative = INSTRUMENTS[instrument].kind is None
            by = error.sign * size * (float(reading.value) if relative else 1)
            changes[reading.key] = moved(reading, by * step)
        after = values_in(calculate(changed(test_file, changes)), names)
        spread = STANDARD_PER_TOLERANCE[INSTRUMENTS[instrument].shape]
        for key, value in base.items():
            part = (after[key] - value) / step * spread
            parts[key][instrument] = hypot(parts[key][instrument], part)
    return parts


# A blank within a few weighing errors of zero or its cap is not linear, so these are moved clear.
CLEAR_BLANK = {"runs.*.containers.acetone_blank.net": "4 mg"}
FIRST_ORDER_CASES = {
    "epa-5-saturated": CLEAR_BLANK,
    "epa-5-diesel-boiler": {"fuel.fd": "9190 dscf/MMBtu"},
    "epa-5f-chromatography": {},
    "epa-201a-pm25-small-duct": CLEAR_BLANK,
    "eps-55-g-short-and-cold": {},
    "iso-25597-dilution-pooled": {"runs.*.containers.acetone_blank.net": "1 mg"},
    "epa-5h-tracer": {
        f"runs.*.containers.{each}_blank.net": "-2 mg"
        for each in ("acetone", "dichloromethane", "water")
    },
    "epa-5g": CLEAR_BLANK,
    "epa-4-wet-bulb": {},
}


@pytest.mark.parametrize("name", FIRST_ORDER_CASES)
def test_agrees_with_first_order_propagation_through_the_whole_engine(name):
    test_file = changed(case(name), FIRST_ORDER_CASES[name])
    outcome = calculate(test_file)
    simulation = simulation_of(outcome, DEFAULTS)
    # A constant that stands in for a reading cannot be moved in the file.
    for number, leaf in simulation.graph.leaves.items():
        if not isinstance(leaf, Reading):
            simulation.errors.pop(number, None)
    linear, estimates = first_order(test_file, outcome, simulation), simulation.run()
    assert {step.key for step in estimates} == set(linear) != set()
    for step, estimate in estimates.items():
        combined = hypot(*linear[step.key].values())
        assert estimate.standard == pytest.approx(combined, rel=0.02), step.key
        whole = sum(estimate.variances.values())
        for instrument, part in linear[step.key].items():
            share = estimate.variances.get(instrument, 0) / whole
            assert share == pytest.approx((part / combined) ** 2, abs=0.03), (step.key, instrument)


@pytest.mark.parametrize("name", [*CASE_NAMES, "demo coal-boiler"])
def test_nothing_behind_a_result_is_silently_taken_as_exact(name):
    test_file = demo_file(name.split()[1]) if " " in name else case(name)
    outcome = calculate(test_file)
    simulation = simulation_of(outcome, DEFAULTS)
    leaves = simulation.graph.leaves
    assert [leaves[number].key for number in simulation.unassigned] == []
    assert [
        leaf.label
        for number, leaf in leaves.items()
        if isinstance(leaf, Constant) and leaf.label and number not in simulation.errors
        if not EXACT_CONSTANTS.fullmatch(leaf.label)
    ] == []

    # A reading that reached a result as a constant would move it without being in its tree.
    outside = {
        reading.key: moved(reading, float(reading.value) * -1e-7)
        for _, section in outcome.test.walk()
        for _, reading in section.readings()
        if reading.known and reading not in leaves.values() and reading.kind is not kinds.COUNT
    }
    names = result_names(outcome)
    before = values_in(outcome, names)
    after = values_in(calculate(changed(test_file, outside)), names)
    by_run = [key for key in before if key.startswith("runs.")]
    assert by_run
    assert [after[key] for key in by_run] == [before[key] for key in by_run]

    estimates = simulation.run()
    assert {step.key for step in estimates} == set(before)
    assert all(each.expanded > 0 and not each.withheld for each in estimates.values())


@pytest.mark.parametrize("name", CASE_NAMES)
def test_trials_with_no_error_give_the_engines_own_results(name):
    graph = simulation_of(calculate(case(name)), DEFAULTS).graph
    unchanged = {n: lambda n=n: np.full(2, graph.value(n)) for n in graph.leaves}
    found = dict(graph.deviations(unchanged))
    assert len(found) == len(graph.results)
    for step, deviations in found.items():
        assert abs(deviations).max() <= 1e-9 * abs(step.value), step.key


def test_every_function_of_an_equation_takes_arrays():
    assert ARRAY_FUNCTIONS.keys() == FUNCTIONS.keys()


def test_every_result_that_a_limit_can_be_set_on_is_covered():
    seen = set()
    for name in CASE_NAMES:
        outcome = calculate(case(name))
        seen.add(outcome.method.id)
        worked = {each for each in outcome.method.limitable if each in outcome.runs[0].worksheet}
        assert worked <= set(result_names(outcome))
    assert seen == set(METHODS)


def test_dual_trains_share_one_reading_of_the_tunnel():
    outcome = calculate(case("epa-5g-dual"))
    first, second = (Sources(outcome).errors_of(each.run.points[0].dp) for each in outcome.runs)
    assert first == second


def test_another_seed_moves_an_uncertainty_by_under_half_its_second_figure():
    simulation = simulation_of(calculate(case("epa-5-diesel-boiler")), DEFAULTS)
    first, *others = (simulation.run(seed) for seed in range(5))
    for step, estimate in first.items():
        last_figure = 10 ** (np.floor(np.log10(estimate.expanded)) - 1)
        assert (
            0
            < max(abs(each[step].expanded - estimate.expanded) for each in others)
            < last_figure / 2
        )
