"""Runs a method over a test file: equations, then checks, then averages and limits."""

from dataclasses import replace
from typing import Any

from fluebook.methods import collector
from fluebook.methods.averaging import fraction_of, work_averages, work_control_efficiency
from fluebook.methods.checks import apply
from fluebook.methods.decisions import about
from fluebook.methods.declaration import Method, Summary, Work
from fluebook.methods.equipment_check import equipment_calibration
from fluebook.methods.errors import InputError, Path, Problem, excerpt
from fluebook.methods.expression import Unknown
from fluebook.methods.limits import MOST_RUNS, TOO_MANY_RUNS
from fluebook.methods.outcome import Comparison, Outcome, RunOutcome
from fluebook.methods.registry import METHODS
from fluebook.methods.results import FRACTIONS, LIMITABLE
from fluebook.methods.testfile import Limit, TestFile
from fluebook.methods.worksheet import Worksheet


def load(data: object, root: Path = ()) -> tuple[Method, TestFile[Any]]:
    if not isinstance(data, dict):
        raise InputError([Problem(root, "A test file is one JSON object, in braces.")])
    method_id = data.get("method")
    if not isinstance(method_id, str) or method_id not in METHODS:
        unknown = f"“{excerpt(method_id)}” is not available"
        fault = "A method is required" if method_id is None else unknown
        raise InputError([Problem((*root, "method"), f"{fault}. Methods: {', '.join(METHODS)}.")])
    if isinstance(runs := data.get("runs"), list) and len(runs) > MOST_RUNS:
        raise InputError([Problem((*root, "runs"), TOO_MANY_RUNS)])
    # An inlet test is a test file of its own, with its own method. It cannot have an inlet.
    own = data if root else {key: value for key, value in data.items() if key != "inlet"}
    return METHODS[method_id], METHODS[method_id].file.load(own, root)


def calculate(data: object) -> Outcome:
    """Calculate a test file, given as parsed JSON. Bad input raises `InputError`."""
    with collector.Paused():
        return _calculate_with_inlet(data)


def _calculate_with_inlet(data: object) -> Outcome:
    outcome = _calculate(*load(data))
    if isinstance(data, dict) and data.get("inlet") is not None:
        inlet = _calculate(*load(data["inlet"], ("inlet",)), scope="inlet.")
        with about(outcome):
            work_control_efficiency(outcome.average, inlet.average)
        return replace(outcome, inlet=inlet)
    return outcome


def _calculate(method: Method, test: TestFile[Any], scope: str = "") -> Outcome:
    series: list[Work[Any, Any]] = []
    for index, run in enumerate(test.runs):
        sheet = Worksheet(f"{scope}runs.{index}", method.clauses)
        series.append(Work(method, test, run, sheet, series))
    for work_through in method.passes:
        for work in series:
            with about(work):
                work_through(work)
    rules = (*method.rules, equipment_calibration)
    runs = [RunOutcome(work, apply(rules, work)) for work in series]
    used = {
        fraction: [run for run in runs if not run.left_out_of(fraction)]
        for fraction in method.fractions
        if any(run.measures(fraction) for run in runs)
    }
    works_used = {fraction: [run.work for run in counted] for fraction, counted in used.items()}
    summary = Summary(method, test, series, works_used, Worksheet(f"{scope}average"))
    for summarise in (*method.summary_passes, work_averages):
        with about(summary):
            summarise(summary)
    comparisons = [_compare(limit, summary.sheet) for limit in test.limits]
    checks = apply(method.summary_rules, summary)
    return Outcome(method, test, runs, used, summary.sheet, comparisons, checks)


def _compare(limit: Limit, averages: Worksheet) -> Comparison:
    if limit.result not in averages:
        label, kind = LIMITABLE[limit.result]
        averages.step(limit.result, label, "", kind, Unknown("A method that gives this result"))
    return Comparison(
        limit, averages[limit.result], fraction_of(limit.result, dict.fromkeys(FRACTIONS, ()))
    )
