"""Changes readings, and works a finished calculation's trees again as a spreadsheet would."""

import re
from decimal import Decimal

from methods.engine import calculate
from methods.equations.branches import Conditional
from methods.equations.comparisons import recorded
from methods.equations.expression import (
    FUNCTIONS,
    Constant,
    Measured,
    NumberIn,
    Operation,
    Reading,
    Step,
)
from methods.quantities.units import Quantity, parse_unit
from methods.schema.errors import InputError
from runs.exports.workbook.guards import sort_decisions
from runs.exports.workbook.readings import shared_containers
from tests.methods.support import changed


def readings_of(outcome):
    sections = (section for _, section in outcome.test.walk())
    return {each.key: each for s in sections for _, each in s.readings() if each.typed}


def with_twins(outcome, changes):
    """A shared container's reading changes in every run that lists it."""
    twins = {}
    for (run, key), (origin, name) in shared_containers(outcome.method, outcome.test).items():
        first, own = f"runs.{origin}.containers.{name}.", f"runs.{run}.containers.{key}."
        twins |= {p.replace(first, own): v for p, v in changes.items() if p.startswith(first)}
    return changes | twins


def sorts_of_reading(outcome):
    """The first run's readings and the test's, a column of points counting as one sort."""
    sorts = {}
    for key, reading in readings_of(outcome).items():
        if not re.match(r"runs\.[1-9]", key):
            sorts.setdefault(re.sub(r"points\.\d+", "points.*", key), []).append(reading)
    return sorts


def scaled(readings, factor, plus=0):
    return {
        each.key: Quantity(
            each.typed.number * Decimal(factor) + Decimal(plus), each.typed.unit_text
        )
        for each in readings
    }


class Reworking:
    def __init__(self, test_file):
        self.test_file = test_file
        with recorded() as decisions:
            self.outcome = calculate(test_file)
        self.resting = sort_decisions(decisions)
        self._general = {}

    def faults(self, changes):
        """What would be wrong with no warning, and the gravest warning. None for refused input."""
        changes = with_twins(self.outcome, changes)
        try:
            rerun = calculate(changed(self.test_file, {k: str(v) for k, v in changes.items()}))
        except InputError:
            return [], None
        self._changes, self._values = changes, {}
        steps = (step for run in self.outcome.runs for step in run.worksheet.steps.values())
        lost = any(step.known and self._value(step) is None for step in steps)
        if lost or self._any_changed(self.resting.equations):
            return [], "equations"
        pairs = list(zip(self.outcome.runs, rerun.runs, strict=True))
        faults = [
            fault for old, new in pairs for fault in self._wrong(old.worksheet, new.worksheet)
        ]
        if self._any_changed(self.resting.runs):
            return faults, "runs"
        faults += self._wrong(self.outcome.average, rerun.average)
        faults += [f"status {a.run.id}" for a, b in pairs if a.status != b.status]
        return faults, ""

    def _wrong(self, exported, rerun):
        for name, step in exported.steps.items():
            if name in rerun and step.known:
                ours, theirs = self._value(step), rerun[name].value
                if ours is None:
                    continue
                if theirs is None or abs(ours - theirs) > 1e-9 * abs(theirs) + 1e-18:
                    yield step.key

    def _any_changed(self, groups):
        for each in (decision for group in groups.values() for decision in group):
            left, right = self._value(each.left), self._value(each.right)
            if left is None or right is None:
                return True
            if (left > right if each.relation == ">" else left == right) != each.held:
                return True
        return False

    def _value(self, node):
        if node not in self._values:
            try:
                self._values[node] = self._work(node)
            except (TypeError, ArithmeticError, ValueError):
                self._values[node] = None
        return self._values[node]

    def _work(self, node):
        if node.general:
            if node not in self._general:
                self._general[node] = node.general()
            return self._value(self._general[node])
        match node:
            case Reading() if node.key in self._changes:
                return self._changes[node.key].si
            case Reading() | Constant():
                return node.value
            case Step():
                return self._value(node.definition)
            case NumberIn():
                return parse_unit(node.unit_text).from_si(self._value(node.term))
            case Measured():
                return parse_unit(node.unit_text).to_si(self._value(node.number))
            case Conditional():
                above = self._value(node.subject) > self._value(node.limit)
                return self._value(node.above if above else node.otherwise)
            case Operation():
                return FUNCTIONS[node.name](*map(self._value, node.operands))
        return None
