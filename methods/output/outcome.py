"""What the engine makes of a test file."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from methods.equations.expression import Expr, Reading, Step
from methods.equations.working import steps_behind
from methods.equations.worksheet import Worksheet
from methods.framework.checks import Check
from methods.framework.declaration import Method, Summary, WorkedRun
from methods.schema.testfile import Limit, Run, TestFile

RunStatus = Literal["valid", "accepted", "incomplete", "invalid"]
Detection = Literal["BDL", "DLL", "ADL"]
Verdict = Literal["within", "exceeds", "unknown"]


@dataclass(frozen=True, eq=False)
class RunOutcome:
    work: WorkedRun[Any, Any]
    checks: list[Check]

    @property
    def run(self) -> Run:
        run: Run = self.work.run
        return run

    @property
    def worksheet(self) -> Worksheet:
        return self.work.worksheet

    @property
    def status(self) -> RunStatus:
        """Set by the worst check. An accepted failure counts as worse than a missing record."""
        if any(check.voids for check in self.checks):
            return "invalid"
        if any(check.status == "fail" for check in self.checks):
            return "accepted"
        gaps = [each for each in self.checks if each.finding.met is None and each.rule.required]
        unworked = any(map(self.work.lacks_result, self.work.method.fractions))
        if any(check.leaves_incomplete or unworked for check in gaps):
            return "incomplete"
        return "accepted" if any(check.decision == "accept" for check in self.checks) else "valid"

    def incomplete_for(self, fraction: str) -> bool:
        return any(check.leaves_incomplete and check.bears_on(fraction) for check in self.checks)

    def measures(self, fraction: str) -> list[Step]:
        return self.work.measures(fraction)

    def failures(self, fraction: str) -> list[Check]:
        return [check for check in self.checks if check.voids and check.bears_on(fraction)]

    def put_out_of(self, fraction: str) -> bool:
        """Whether a person has excluded this run, or rejected it for this fraction."""
        rejected = (check.decision == "reject" for check in self.failures(fraction))
        return bool(self.run.excluded) or any(rejected)

    def left_out_of(self, fraction: str) -> str:
        """Why this run does not count towards a fraction's average; empty if it does."""
        if self.run.excluded:
            return f"Excluded: {self.run.excluded}"
        if failures := self.failures(fraction):
            rejected = [check for check in failures if check.decision == "reject"]
            titles = "; ".join(check.rule.title for check in rejected or failures)
            return f"{'Rejected' if rejected else 'Failed'}: {titles}"
        return "" if any(step.known for step in self.measures(fraction)) else "No result yet"

    def detection(self, fraction: str) -> Detection | None:
        """Whether all, some or none of a fraction's catches are below a stated detection limit."""
        if not self._has_detection_limits:
            return None
        known = [step for step in self.measures(fraction) if step.known]
        catches = self.worksheet.below_detection
        below = [each for step in steps_behind(known) for each in catches.get(step, [])]
        if any(below):
            return "BDL" if all(below) else "DLL"
        return "ADL" if False in below else None

    @cached_property
    def _has_detection_limits(self) -> bool:
        return any(
            each is not None for all_ in self.worksheet.below_detection.values() for each in all_
        )


@dataclass(frozen=True)
class Comparison:
    """An average against a limit. `average` covers the limit's period and all its stacks."""

    limit: Limit
    average: Step
    fraction: str
    rounded: Step | None = None
    with_left_out: Step | None = None
    # The lowest and highest that the judged value could become, once all runs are decided.
    extremes: tuple[Expr, Expr] | None = None
    # Why there is no verdict.
    withheld: tuple[str, ...] = ()

    @property
    def judged(self) -> Step:
        return self.rounded or self.average

    @property
    def verdict(self) -> Verdict:
        if self.withheld or not self.average.known:
            return "unknown"
        return "exceeds" if self.judged.exceeds(self.limit.value) else "within"


@dataclass(frozen=True)
class Outcome:
    method: Method
    test: TestFile[Any]
    runs: list[RunOutcome]
    used: dict[str, list[RunOutcome]]
    average: Worksheet
    comparisons: list[Comparison]
    checks: list[Check]
    inlet: "Outcome | None" = None
    other_stacks: Sequence["Outcome"] = ()

    @cached_property
    def summary(self) -> Summary[Any, Any]:
        used = {fraction: [run.work for run in runs] for fraction, runs in self.used.items()}
        return Summary(self.method, self.test, [run.work for run in self.runs], used, self.average)

    def limits_on(self, name: str) -> list[Reading]:
        """The limits that apply directly to this average, with no period or other stacks."""
        average = self.average.steps.get(name)
        return [
            each.limit.value
            for each in self.comparisons
            if average and each.limit.result == name and each.average.value == average.value
        ]

    def detection(self, fraction: str) -> Detection | None:
        return combined_mark({run.detection(fraction) for run in self.used.get(fraction, [])})


def combined_mark(marks: set[Detection | None]) -> Detection | None:
    if len(marks) > 1:
        return "DLL" if marks & {"BDL", "DLL"} else None
    return next(iter(marks), None)
