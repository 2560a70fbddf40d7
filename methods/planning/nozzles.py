"""The nozzles to choose among, and the one that would be exactly right."""

from collections.abc import Sequence

from methods.equations.expression import Expr, Reading, Step, sqrt
from methods.framework.scheme import Scheme
from methods.physics.constants import PI
from methods.planning.worked_plan import Nozzle, Place, WorkedPlan, number
from methods.quantities import kinds
from methods.quantities.units import Quantity

# Method 5 §6.1.1.1; the draft's Figure 3; EPS 1/RM/55 Figures G-2 and G-3.
_BUTTON_HOOK = ("in", "0.125 0.1875 0.25 0.3125 0.375 0.4375 0.5")
_PM10 = ("in", "0.125 0.136 0.150 0.164 0.180 0.197 0.215 0.233 0.264 0.300 0.342 0.390")
_PM25 = ("mm", "3.175 3.505 3.962 4.369 4.775 5.080 5.486 5.944 6.426 6.960 7.518 8.128")


def nozzle(name: str, diameter: str) -> Nozzle:
    return Nozzle(name, Reading(Quantity.parse(diameter), kinds.NOZZLE, "Dn", "Nozzle diameter"))


def usual_set(scheme: Scheme) -> list[Nozzle]:
    unit, sizes = _PM10 if "pm10" in scheme.sized else _PM25 if scheme.sized else _BUTTON_HOOK
    return [nozzle("", f"{size} {unit}") for size in sizes.split()]


def chosen(plan: WorkedPlan) -> Nozzle | None:
    """The nozzle that the plan names, under the firm's name for it if it has one of that size."""
    diameter = plan.inputs.probe.nozzle_diameter
    if not diameter.known:
        return None
    same = (each for each in plan.nozzles if each.diameter.value == diameter.value)
    return next(same, Nozzle("", diameter))


def on_offer(plan: WorkedPlan) -> Sequence[tuple[Nozzle, Place]]:
    """One nozzle of each size, with its part of the worksheet."""
    by_size = {number(each.diameter): each for each in reversed(plan.nozzles)}
    if named := chosen(plan):
        by_size[number(named.diameter)] = named
    return [
        (each, Place(plan.worksheet, f"nozzles.{index}.", f"for the {size_of(each)} nozzle"))
        for index, (_, each) in enumerate(sorted(by_size.items()))
    ]


def size_of(nozzle: Nozzle) -> str:
    assert nozzle.diameter.typed
    return nozzle.diameter.typed.pretty


def work_ideal(place: Place, flow: Expr, velocity: Expr) -> Step:
    diameter = sqrt(4 * flow / (PI * velocity))
    return place.step(
        "ideal_nozzle", "Ideal nozzle", "Di", kinds.NOZZLE, diameter, "EPA draft Eq. 12"
    )
