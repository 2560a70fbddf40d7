from collections.abc import Iterable, Mapping
from fnmatch import fnmatchcase

from methods.equations.expression import Expr, Step
from methods.quantities.kinds import Kind


class Worksheet:
    """The named steps of one run, or of the test as a whole, in the order they were worked."""

    def __init__(self, scope: str, clauses: Mapping[str, str] | None = None) -> None:
        self.scope = scope
        self.steps: dict[str, Step] = {}
        self.departures: list[str] = []
        # For each catch's step: whether its containers are below their detection limits, if known.
        self.below_detection: dict[Step, list[bool | None]] = {}
        # By role: how much of its gain is a detection limit standing in for a weighed mass.
        self.undetected: dict[str, Expr] = {}
        self._clauses = clauses or {}

    def step(
        self, name: str, label: str, symbol: str, kind: Kind, definition: Expr, clause: str = ""
    ) -> Step:
        if name in self.steps:
            raise KeyError(f"{name} is worked twice in {self.scope}")
        clause = self._clauses.get(name.rpartition(".")[2], clause)
        step = Step(f"{self.scope}.steps.{name}", label, symbol, kind, definition, clause)
        self.steps[name] = step
        return step

    def aside(self) -> "Worksheet":
        """A copy, for working the steps of a case that these readings do not call for."""
        other = Worksheet(self.scope, self._clauses)
        other.steps |= self.steps
        return other

    def departs(self, explanation: str) -> None:
        """Note that a printed equation was not followed to the letter, for the report to say."""
        if explanation not in self.departures:
            self.departures.append(explanation)

    def __getitem__(self, name: str) -> Step:
        return self.steps[name]

    def __contains__(self, name: str) -> bool:
        return name in self.steps


def names_in(sheets: Iterable[Worksheet], patterns: Iterable[str]) -> list[str]:
    """The steps that some sheet has, in the order of `patterns`, which may hold `*`."""
    worked = dict.fromkeys(name for sheet in sheets for name in sheet.steps)
    found: list[str] = []
    for pattern in patterns:
        if "*" in pattern:
            found += (name for name in worked if fnmatchcase(name, pattern))
        elif pattern in worked:
            found.append(pattern)
    return list(dict.fromkeys(found))
