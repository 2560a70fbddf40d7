"""The cyclones' flows over a range of temperatures, for the plot of their zone."""

from collections.abc import Iterable

from methods.equations.expression import Constant
from methods.equations.worksheet import Worksheet
from methods.planning.cuts import Cyclones
from methods.planning.worked_plan import Place, WorkedPlan
from methods.quantities import kinds


def zones_at(plan: WorkedPlan, kelvins: Iterable[float]) -> list[Place]:
    """The range of good flows at each temperature, for this plan's gas and pressure."""
    places = []
    for heat in kelvins:
        places.append(Place(Worksheet("curve")))
        Cyclones(plan, places[-1], Constant(heat, kinds.TEMPERATURE)).work_zone()
    return places
