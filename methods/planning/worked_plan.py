"""A plan while it is worked, and once it has been."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from methods.equations.expression import Expr, Reading, Step, Term, needs_of
from methods.equations.worksheet import Worksheet
from methods.framework.checks import listed
from methods.framework.scheme import Scheme
from methods.physics.constants import PI
from methods.physics.gas import Conditions
from methods.quantities.kinds import Kind
from methods.schema.plan_inputs import Inputs, TraverseRow
from methods.schema.site import Stack
from methods.schema.testfile import Plan


class Obstacle(Exception):
    """Why a plan goes no further. The message is for the user."""


def require(*expressions: Expr) -> None:
    if needs := needs_of(expressions):
        raise Obstacle(f"Needs: {listed(needs)}.")


def number(expression: Expr) -> float:
    require(expression)
    assert expression.value is not None
    return float(expression.value)


@dataclass(frozen=True)
class Nozzle:
    name: str
    diameter: Reading

    @property
    def area(self) -> Expr:
        return PI * self.diameter**2 / 4


@dataclass(frozen=True)
class Place:
    """A part of the worksheet: one point, one nozzle, or the cyclones at one temperature."""

    worksheet: Worksheet
    prefix: str = ""
    where: str = ""

    def step(
        self, name: str, label: str, symbol: str, kind: Kind, definition: Expr, clause: str = ""
    ) -> Step:
        label = f"{label} {self.where}".strip()
        return self.worksheet.step(self.prefix + name, label, symbol, kind, definition, clause)

    def __getitem__(self, name: str) -> Step:
        return self.worksheet[self.prefix + name]

    def __contains__(self, name: str) -> bool:
        return self.prefix + name in self.worksheet


@dataclass(frozen=True)
class Layout:
    ports: int
    points_each: int

    @property
    def ids(self) -> list[str]:
        letters = (chr(ord("A") + port) for port in range(self.ports))
        return [f"{letter}{n}" for letter in letters for n in range(1, self.points_each + 1)]


@dataclass(frozen=True)
class Stop:
    """A point where the train samples, and the nozzle that it has there."""

    point: str
    nozzle: Nozzle


@dataclass(frozen=True)
class Candidate:
    """A nozzle against the traverse. `outside` has the points that it does not suit."""

    nozzle: Nozzle
    place: Place
    outside: list[str]


@dataclass
class WorkedPlan:
    scheme: Scheme
    stack: Stack
    test: Plan
    reference: Conditions
    inputs: Inputs
    nozzles: Sequence[Nozzle] = ()
    uses_usual_nozzles: bool = False
    worksheet: Worksheet = field(default_factory=lambda: Worksheet("plan"))

    layout: Layout | None = None
    candidates: list[Candidate] = field(default_factory=list)
    stops: list[Stop] = field(default_factory=list)
    readings_each: int = 1
    # Why no choice of nozzles meets the method. The plan then shows the nearest.
    misfit: str = ""
    obstacle: str = ""

    def __getitem__(self, name: str) -> Step:
        return self.worksheet[name]

    @property
    def rows(self) -> dict[str, TraverseRow]:
        return {row.id: row for row in self.inputs.traverse}

    @property
    def point_ids(self) -> list[str]:
        return self.layout.ids if self.layout else list(self.rows)

    def at(self, point: str) -> Place:
        return Place(self.worksheet, f"points.{self.point_ids.index(point)}.", f"at point {point}")

    def conditions_at(self, point: str) -> Conditions:
        return Conditions(self.rows[point].stack_temperature, self["stack_pressure"])

    @property
    def conditions(self) -> Conditions:
        return Conditions(self["stack_temperature"], self["stack_pressure"])

    @property
    def train_pitot(self) -> Term:
        preliminary = self.inputs.preliminary.pitot_coefficient
        return self.inputs.probe.pitot_coefficient.otherwise(preliminary)

    def option(self, name: str) -> Reading | None:
        """A quantity among the test's options, if its method has it and it is given."""
        given = self.test.choices.get(name)
        return given if isinstance(given, Reading) and given.known else None
