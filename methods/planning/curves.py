"""The cyclones' flows over a range of temperatures, for the plot of their zone."""

from collections.abc import Iterable

from fluebook.methods import kinds
from fluebook.methods.expression import Constant
from fluebook.methods.planning.cuts import Cyclones
from fluebook.methods.planning.desk import Desk, Place
from fluebook.methods.worksheet import Worksheet


def zones_at(desk: Desk, kelvins: Iterable[float]) -> list[Place]:
    """Each has the steps of `Cyclones.work_zone`, for this plan's gas and pressure."""
    places = []
    for heat in kelvins:
        places.append(Place(Worksheet("curve")))
        Cyclones(desk, places[-1], Constant(heat, kinds.TEMPERATURE)).work_zone()
    return places
