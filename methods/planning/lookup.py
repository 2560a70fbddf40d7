"""For a crew on paper: what to set, or how long to stay, at whatever Δp they find."""

import math
from fractions import Fraction
from itertools import count, takewhile

from methods.equations.expression import Constant, sqrt
from methods.planning.orifice import work_dh
from methods.planning.worked_plan import Place, WorkedPlan, number
from methods.quantities import kinds
from methods.quantities.kinds import System
from methods.schema.plan_inputs import DWELL, IsokineticInputs

_MOST_ROWS = 14


def round_steps(low: float, high: float, most: int) -> list[Fraction]:
    """At most about `most` multiples of 1, 2 or 5 times a power of ten, covering a range."""
    decade = Fraction(10) ** math.floor(math.log10((high - low) / most))
    step = next(decade * n for n in (1, 2, 5, 10) if (high - low) / (decade * n) <= most)
    return [step * n for n in range(math.floor(low / step), math.ceil(high / step) + 1)]


def _place(plan: WorkedPlan, row: int) -> Place:
    return Place(plan.worksheet, f"lookup.{row}.", "at the mean stack temperature")


def lookup_places(plan: WorkedPlan) -> list[Place]:
    return list(takewhile(lambda place: "dp" in place, (_place(plan, row) for row in count())))


def work_lookup(plan: WorkedPlan, system: System) -> None:
    """The rows are round numbers in the units shown, so each system has its own."""
    follows = isinstance(plan.inputs, IsokineticInputs)
    if plan.obstacle or not (follows or plan.scheme.dwell != "equal"):
        return
    unit = kinds.GAUGE.unit(system)
    heads = [float(unit.from_si(number(plan.at(stop.point)["train_dp"]))) for stop in plan.stops]
    steps = round_steps(0.75 * min(heads), 1.25 * max(heads), _MOST_ROWS)
    for row, head in enumerate(each for each in steps if each > 0):
        place = _place(plan, row)
        dp = place.step("dp", "Δp", "Δp", kinds.GAUGE, Constant(unit.to_si(head), kinds.GAUGE))
        pace = sqrt(dp / plan["train_dp"])
        if isinstance(plan.inputs, IsokineticInputs):
            flow = plan["approach"] * plan.stops[0].nozzle.area * pace
            work_dh(plan, plan.inputs.meter, place, flow, plan.conditions)
        else:
            place.step("time", "Time", "t", DWELL, plan["mean_time"] * pace, "EPA draft Eq. 22")
