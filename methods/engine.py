"""Runs a method over a test file: equations, then checks, then averages and limits."""

from collections.abc import Iterator
from dataclasses import replace
from difflib import get_close_matches
from typing import Any

from methods.equations import collector
from methods.equations.comparisons import about
from methods.equations.worksheet import Worksheet
from methods.framework.declaration import Method, WorkedRun
from methods.output.outcome import Outcome, RunOutcome
from methods.output.verdicts import compare_with_limits
from methods.published.registry import METHODS
from methods.schema.errors import InputError, Path, Problem, excerpt
from methods.schema.size_limits import MOST_RUNS, MOST_STACKS, TOO_MANY_RUNS, check_size
from methods.schema.testfile import TestFile
from methods.shared.averaging import (
    work_averages,
    work_averages_with_left_out,
    work_control_efficiency,
)
from methods.shared.disposing import check_run, check_test, rules_of

OTHER_TESTS = ("inlet", "other_stacks")
NO_TOTAL = "Other stacks are given, but no limit is on a total. State the limit's number of stacks."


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
    # An inlet or another stack is a test file of its own, with its own method, and has no others.
    own = data if root else {key: value for key, value in data.items() if key not in OTHER_TESTS}
    method = METHODS[method_id]
    test = method.file.load(own, root)
    if problems := list(_unknown_checks(method, test)):
        raise InputError(each.under(root) for each in problems)
    return method, test


def _unknown_checks(method: Method, test: TestFile[Any]) -> Iterator[Problem]:
    for index, disposition in enumerate(test.dispositions):
        if disposition.check not in (known := rules_of(method)):
            near = get_close_matches(disposition.check, known, n=1)
            fault = f"{method.title} has no check “{disposition.check}”."
            hint = f" Did you mean “{near[0]}”?" if near else ""
            yield Problem(("dispositions", index, "check"), fault + hint)


def calculate(data: object) -> Outcome:
    """Calculate a test file, given as parsed JSON. Bad input raises `InputError`."""
    with collector.Paused():
        outcome = _calculate(data)
        assert isinstance(data, dict)
        outcome = replace(outcome, other_stacks=_other_stacks(data.get("other_stacks")))
        if outcome.other_stacks and all(each.stack_count == 1 for each in outcome.test.limits):
            raise InputError([Problem(("other_stacks",), NO_TOTAL)])
        if data.get("inlet") is not None:
            outcome = replace(outcome, inlet=(inlet := _calculate(data["inlet"], ("inlet",))))
            with about(outcome):
                work_control_efficiency(outcome.average, inlet.average)
        with about(outcome):
            return replace(outcome, comparisons=compare_with_limits(outcome))


def _other_stacks(files: object) -> list[Outcome]:
    root = ("other_stacks",)
    if files is None:
        return []
    if not isinstance(files, list) or len(files) >= MOST_STACKS:
        raise InputError([Problem(root, f"Expected a list of at most {MOST_STACKS - 1} tests.")])
    check_size(files, root)
    return [_calculate(each, (*root, index)) for index, each in enumerate(files)]


def _calculate(data: object, root: Path = ()) -> Outcome:
    """Works everything but the comparisons with limits, which may need other tests too."""
    method, test = load(data, root)
    scope = "".join(f"{part}." for part in root)
    series: list[WorkedRun[Any, Any]] = []
    for index, run in enumerate(test.runs):
        sheet = Worksheet(f"{scope}runs.{index}", method.clauses)
        series.append(WorkedRun(method, test, run, sheet, series))
    for work_through in method.passes:
        for work in series:
            with about(work):
                work_through(work)
    runs = [RunOutcome(work, check_run(method.rules, work)) for work in series]
    used = {
        fraction: [run for run in runs if not run.left_out_of(fraction)]
        for fraction in method.fractions
        if any(run.measures(fraction) for run in runs)
    }
    outcome = Outcome(method, test, runs, used, Worksheet(f"{scope}average"), [], [])
    for summarise in (*method.summary_passes, work_averages, work_averages_with_left_out):
        with about(outcome.summary):
            summarise(outcome.summary)
    return replace(outcome, checks=check_test(outcome.summary))
