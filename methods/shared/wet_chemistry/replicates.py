from collections.abc import Sequence

from methods.equations.branches import as_number
from methods.equations.expression import Constant, Expr, Reading, greatest, mean, needs_of
from methods.framework.checks import Finding, lacking, within
from methods.quantities import kinds
from methods.schema.inputs import Measure


def response(label: str, symbol: str) -> Measure:
    """A peak's height or area, in whatever unit the instrument gives throughout."""
    return Measure(label, symbol, kinds.NUMBER, ("0", "1e12"))


def mean_of_those_made(replicates: Sequence[Reading]) -> Expr:
    return mean([each for each in replicates if each.known], needs=replicates[0].label)


def near_their_mean(replicates: Sequence[Reading], tolerance: Constant) -> Finding:
    if needs := needs_of(replicates):
        return lacking(*needs)
    centre = mean(replicates)
    farthest = greatest(*(abs(each - centre) for each in replicates)) / centre
    # Replicates that are all zero have no relative spread, and agree.
    return within(as_number(farthest, kinds.PERCENT), high=tolerance)
