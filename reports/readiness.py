"""What stands between a report and its signature."""

from dataclasses import dataclass
from functools import cached_property

from core.history import fingerprint
from core.spelling import spelled
from labweights.models import Container
from labweights.releasing import unreleased
from projects.models import StackTest
from reports.models import Report
from reports.pdf.content import Shortfall, shortfalls
from runs.calculating import Standing, standing_of


@dataclass(frozen=True)
class Question:
    """A failed or missing check. Its key includes the finding, so a reason covers only that."""

    test: StackTest
    shortfall: Shortfall

    @property
    def topic(self) -> str:
        return f"{self.test.pk}:{self.shortfall.check}:{self.shortfall.status}:"

    @property
    def key(self) -> str:
        return self.topic + fingerprint([self.shortfall.runs, self.shortfall.findings])[:8]


class Readiness:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.standings = [
            standing_of(test) for test in report.programme.tests.select_related("source")
        ]
        self.questions = [
            Question(standing.test, shortfall)
            for standing in self.standings
            for shortfall in shortfalls(standing.result())
        ]

    @property
    def stale(self) -> list[Standing]:
        return [standing for standing in self.standings if standing.stale]

    @property
    def obstacles(self) -> list[str]:
        """The reasons why not even a draft can be made."""
        found = [] if self.standings else [spelled("The programme has no tests.")]
        for standing in self.standings:
            if not standing.runs:
                found.append(f"{standing.test} has no runs.")
            elif standing.stale:
                found.append(f"The results of {standing.test} are stale.")
            elif standing.problems:
                found.append(f"{standing.test} cannot be calculated: {standing.problems[0]}")
        return found

    @cached_property
    def unreleased(self) -> list[Container]:
        return unreleased(self.report.programme.containers.all())

    @property
    def unanswered(self) -> list[Question]:
        wanted = (each for each in self.questions if each.shortfall.needs_reason)
        return [each for each in wanted if not self.report.reasons.get(each.key)]

    @property
    def given_reasons(self) -> list[tuple[Question, str]]:
        """The reasons that the API stored on the report for undecided checks.

        They decide nothing.
        """
        undecided = (each for each in self.questions if each.shortfall.undecided)
        return [(each, text) for each in undecided if (text := self.report.reasons.get(each.key))]
