"""What EPA Method 1 asks of a sampling site, for a run's checks and for its plan."""

from methods.equations.expression import Expr, Term, count, fixed
from methods.quantities import kinds

SMALLEST_DUCT = fixed("0.30 m", kinds.DUCT)
SMALL_DUCT = fixed("0.61 m", kinds.DUCT)
# Diameters from a flow disturbance (§11.1.1).
LEAST_AFTER, LEAST_BEFORE = count(2), fixed("0.5", kinds.NUMBER)
LARGEST_NULL_ANGLE = fixed("20 deg", kinds.ANGLE)

# Under so many diameters after or before a disturbance, this many points are needed. Not confirmed
# against Method 1's figure, so a source's `minimum_points` overrides it.
_NEAR_A_DISTURBANCE = ((5, "1.25", 24), (6, "1.5", 20), (7, "1.75", 16), (8, "2", 12))


def most_points(*, rectangular: bool) -> Term:
    return count(25 if rectangular else 24)


def fewest_points(after: Expr, before: Expr, diameter: Expr, *, rectangular: bool) -> Term:
    """A distance that is not known is taken as ideal, so the answer is then a lower bound."""
    for least_after, least_before, points in _NEAR_A_DISTURBANCE:
        if count(least_after).exceeds(after) or fixed(least_before, kinds.NUMBER).exceeds(before):
            return most_points(rectangular=rectangular) if points == 24 else count(points)
    return count(12 if diameter.exceeds(SMALL_DUCT) else 9 if rectangular else 8)
