"""Runs a method over a test file: equations, then checks, then averages and limits."""

from dataclasses import dataclass
from typing import Any, Literal

from fluebook.methods.checks import Check, Finding, apply, rule, within
from fluebook.methods.declaration import Method, Work
from fluebook.methods.errors import InputError, Problem
from fluebook.methods.expression import Expr, Step, Unknown, count, mean
from fluebook.methods.registry import METHODS
from fluebook.methods.results import FRACTIONS
from fluebook.methods.testfile import Limit, Run, TestFile
from fluebook.methods.worksheet import Worksheet

RunStatus = Literal["valid", "incomplete", "invalid"]


@dataclass(frozen=True)
class RunOutcome:
    run: Run
    sheet: Worksheet
    checks: list[Check]

    @property
    def status(self) -> RunStatus:
        if any(check.status == "fail" for check in self.checks):
            return "invalid"
        if any(check.status == "missing" and check.rule.required for check in self.checks):
            return "incomplete"
        return "valid"

    def left_out_of(self, fraction: str) -> str:
        """Why this run does not count towards a fraction's average; empty if it does."""
        if self.run.excluded:
            return f"Excluded: {self.run.excluded}"
        failed = [c.rule.title for c in self.checks if c.status == "fail" and c.bears_on(fraction)]
        if failed:
            return f"Failed: {'; '.join(failed)}"
        return "" if self.sheet[f"{fraction}_concentration"].known else "No result yet"


@dataclass(frozen=True)
class Comparison:
    limit: Limit
    average: Step
    runs: list[RunOutcome]

    @property
    def verdict(self) -> Literal["within", "exceeds", "unknown"]:
        if not self.average.known:
            return "unknown"
        return "exceeds" if self.average.exceeds(self.limit.value) else "within"


@dataclass(frozen=True)
class Outcome:
    method: Method
    test: TestFile[Any]
    runs: list[RunOutcome]
    used: dict[str, list[RunOutcome]]
    average: Worksheet
    comparisons: list[Comparison]
    checks: list[Check]


def load(data: object) -> tuple[Method, TestFile[Any]]:
    if not isinstance(data, dict):
        raise InputError([Problem((), "A test file is one JSON object, in braces.")])
    method_id = data.get("method")
    if not isinstance(method_id, str) or method_id not in METHODS:
        fault = "A method is required" if method_id is None else f"“{method_id}” is not available"
        raise InputError([Problem(("method",), f"{fault}. Methods: {', '.join(METHODS)}.")])
    method = METHODS[method_id]
    return method, method.file.load(data)


def calculate(data: object) -> Outcome:
    """Calculate a test file, given as parsed JSON. Bad input raises `InputError`."""
    method, test = load(data)
    series: list[Work[Any, Any]] = []
    series += [
        Work(method, test, run, Worksheet(f"runs.{n}"), series) for n, run in enumerate(test.runs)
    ]
    for work_through in method.passes:
        for work in series:
            work_through(work)
    runs = [RunOutcome(work.run, work.sheet, apply(method.rules, work)) for work in series]
    used = {
        fraction: [run for run in runs if not run.left_out_of(fraction)]
        for fraction in method.fractions
    }
    average = _average(method, runs, used)
    comparisons = [
        Comparison(limit, average[limit.result], used[fraction_of(limit.result, method)])
        for limit in test.limits
    ]
    return Outcome(method, test, runs, used, average, comparisons, apply([run_count], used))


def fraction_of(result: str, method: Method) -> str:
    """Results of no fraction, such as flow, are averaged over the first fraction's runs."""
    named = (fraction for fraction in method.fractions if result.startswith(f"{fraction}_"))
    return next(named, method.fractions[0])


def _average(
    method: Method, runs: list[RunOutcome], used: dict[str, list[RunOutcome]]
) -> Worksheet:
    """A result is averaged over all the runs used, or not at all."""
    sheet = Worksheet("average")
    for name in (name for names in method.results.values() for name in names):
        sample = next((run.sheet[name] for run in runs if name in run.sheet), None)
        if sample is None:
            continue
        values: list[Expr] = [
            run.sheet.steps.get(name) or Unknown(f"This result for run {run.run.id}")
            for run in used[fraction_of(name, method)]
        ]
        definition = mean(values, sample.symbol, needs="A run that counts towards the average")
        sheet.step(name, f"{sample.label}, average", sample.symbol, sample.kind, definition)
    return sheet


@rule(
    "Number of runs",
    "40 CFR 60.8(f)",
    "fail",
    "The result is the mean of three runs; two are enough only with approval.",
)
def run_count(used: dict[str, list[RunOutcome]]) -> Finding:
    fraction, fewest = min(used.items(), key=lambda item: len(item[1]))
    return within(count(len(fewest)), low=count(3)).if_unmet(
        f"Too few runs count towards the average of {FRACTIONS[fraction]}."
    )
