"""What the engine makes of a test file."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, Literal

from fluebook.methods.checks import Check
from fluebook.methods.declaration import Method, Work
from fluebook.methods.expression import Step
from fluebook.methods.testfile import Limit, Run, TestFile
from fluebook.methods.working import steps_behind
from fluebook.methods.worksheet import Worksheet

RunStatus = Literal["valid", "incomplete", "invalid"]
Detection = Literal["BDL", "DLL", "ADL"]


@dataclass(frozen=True, eq=False)
class RunOutcome:
    work: Work[Any, Any]
    checks: list[Check]

    @property
    def run(self) -> Run:
        run: Run = self.work.run
        return run

    @property
    def sheet(self) -> Worksheet:
        return self.work.sheet

    @property
    def status(self) -> RunStatus:
        if any(check.status == "fail" for check in self.checks):
            return "invalid"
        if any(check.status == "missing" and check.rule.required for check in self.checks):
            return "incomplete"
        return "valid"

    def incomplete_for(self, fraction: str) -> bool:
        missing = (check for check in self.checks if check.status == "missing")
        return any(check.rule.required and check.bears_on(fraction) for check in missing)

    def measures(self, fraction: str) -> list[Step]:
        names = (f"{fraction}_concentration", f"{fraction}_concentration_wet", fraction)
        return [self.sheet[name] for name in names if name in self.sheet]

    def left_out_of(self, fraction: str) -> str:
        """Why this run does not count towards a fraction's average; empty if it does."""
        if self.run.excluded:
            return f"Excluded: {self.run.excluded}"
        failed = [c.rule.title for c in self.checks if c.status == "fail" and c.bears_on(fraction)]
        if failed:
            return f"Failed: {'; '.join(failed)}"
        return "" if any(step.known for step in self.measures(fraction)) else "No result yet"

    def detection(self, fraction: str) -> Detection | None:
        """Whether all, some or none of a fraction's catches are below a stated detection limit."""
        if not self._has_detection_limits:
            return None
        known = [step for step in self.measures(fraction) if step.known]
        catches = self.sheet.below_detection
        below = [each for step in steps_behind(known) for each in catches.get(step, [])]
        if any(below):
            return "BDL" if all(below) else "DLL"
        return "ADL" if False in below else None

    @cached_property
    def _has_detection_limits(self) -> bool:
        return any(
            each is not None for all_ in self.sheet.below_detection.values() for each in all_
        )


@dataclass(frozen=True)
class Comparison:
    limit: Limit
    average: Step
    fraction: str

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
    inlet: "Outcome | None" = None

    def detection(self, fraction: str) -> Detection | None:
        marks = {run.detection(fraction) for run in self.used.get(fraction, [])}
        if len(marks) > 1:
            return "DLL" if marks & {"BDL", "DLL"} else None
        return marks.pop() if marks else None
