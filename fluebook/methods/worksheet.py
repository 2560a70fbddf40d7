from fluebook.methods.expression import Expr, Step
from fluebook.methods.kinds import Kind


class Worksheet:
    """The named steps of one run, or of the test as a whole, in the order they were worked."""

    def __init__(self, scope: str) -> None:
        self.scope = scope
        self.steps: dict[str, Step] = {}
        self.departures: list[str] = []

    def step(
        self, name: str, label: str, symbol: str, kind: Kind, definition: Expr, clause: str = ""
    ) -> Step:
        if name in self.steps:
            raise KeyError(f"{name} is worked twice in {self.scope}")
        self.steps[name] = Step(
            f"{self.scope}.steps.{name}", label, symbol, kind, definition, clause
        )
        return self.steps[name]

    def departs(self, explanation: str) -> None:
        """Note that a printed equation was not followed to the letter, for the report to say."""
        if explanation not in self.departures:
            self.departures.append(explanation)

    def __getitem__(self, name: str) -> Step:
        return self.steps[name]

    def __contains__(self, name: str) -> bool:
        return name in self.steps
