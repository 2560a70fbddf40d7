"""Cut sizes at the flow that was drawn, and the flow and dwell time to aim for."""

from collections.abc import Callable, Collection

from methods.equations.expression import Expr, Term, count, greatest, least, sqrt
from methods.framework import criteria
from methods.guidance.formulas import either, if_above
from methods.guidance.traverse import Traverse
from methods.physics import cyclone
from methods.physics.cyclone import TRANSITION_REYNOLDS, CycloneGas
from methods.published.eps55 import cyclone as eps
from methods.quantities import kinds
from methods.schema.inputs import Measure

_FLOW = Measure(
    "Planned cyclone flow",
    "Qs",
    cyclone.CYCLONE_FLOW,
    ("1 L/min", "200 L/min"),
    help="If empty, the flow for the cut size.",
)
_DWELL = Measure("Planned mean dwell", "θavg", kinds.TIME, ("1 s", "1000 h"))
_DP = Measure(
    "Preliminary Δp", "Δp", kinds.GAUGE, ("0.01 Pa", "25 kPa"), help="The mean of √Δp, squared."
)
_ANCHOR = Measure("Anchor velocity", "Uanchor", kinds.VELOCITY, ("0.1 m/s", "200 m/s"))
# Each round at least halves the error in ln D50.
_MOST_ROUNDS = 8


def _by_regime(reynolds: Expr, fit: Callable[[Expr], Expr]) -> Expr:
    """Builds both branches of a fit, since the Reynolds number is known only in the browser."""
    return if_above(TRANSITION_REYNOLDS, reynolds, fit(count(0)), fit(TRANSITION_REYNOLDS))


def gas_at(traverse: Traverse, scope: str, temperature: Term) -> CycloneGas:
    viscosity = cyclone.viscosity(temperature, traverse.oxygen, traverse.moisture)
    named = traverse.formulas.let(f"{scope}_viscosity", viscosity)
    return CycloneGas(temperature, traverse.pressure, traverse.molar_mass, named)


def iterated_cut(traverse: Traverse, scope: str, size: str, gas: CycloneGas, flow: Term) -> Expr:
    """EPA draft Eq. 32 to 38."""
    if size == "pm10":
        return cyclone.pm10_cut(gas, flow)

    def estimate(guess: Term) -> Expr:
        slip = cyclone.slip_correction(gas, guess)
        return _by_regime(
            cyclone.reynolds(gas, flow), lambda regime: cyclone.pm25_cut(gas, flow, slip, regime)
        )

    let = traverse.formulas.let
    before = let(f"{scope}_estimate_0", estimate(cyclone.NOMINAL_PM25))
    cut = let(f"{scope}_estimate_1", estimate(before))
    for number in range(2, _MOST_ROUNDS):
        better = if_above(abs(cut / before - 1), criteria.CUT_SETTLED, estimate(cut), cut)
        before, cut = cut, let(f"{scope}_estimate_{number}", better)
    return cut


def eps_cut(traverse: Traverse) -> Expr:
    """EPS Eq. G-1 to G-5."""
    viscosity = eps.viscosity(traverse.temperature, traverse.oxygen, traverse.moisture)
    named, flow = traverse.formulas.let("eps_viscosity", viscosity), traverse.flow
    gas = eps.CycloneGas(traverse.temperature, traverse.pressure, traverse.molar_mass, named)
    return _by_regime(
        gas.reynolds(flow), lambda regime: gas.cut_size(flow, gas.slip_correction(), regime)
    )


def target_flow(traverse: Traverse, sizes: Collection[str]) -> Term:
    """For one cyclone its nominal cut. For two, the middle of the flows that suit both."""
    let, gas = traverse.formulas.let, gas_at(traverse, "target", traverse.temperature)

    def flow_for(size: str, diameter: Term) -> Expr:
        if size == "pm10":
            return cyclone.flow_for_pm10_cut(gas, diameter)
        slip = cyclone.slip_correction(gas, diameter)
        low, high = (
            cyclone.flow_for_pm25_cut(gas, diameter, slip, low_reynolds=regime)
            for regime in (True, False)
        )
        return if_above(TRANSITION_REYNOLDS, cyclone.reynolds(gas, either(low)), low, high)

    if len(sizes) == 1:
        (size,) = sizes
        flow = flow_for(size, cyclone.NOMINAL_PM10 if size == "pm10" else cyclone.NOMINAL_PM25)
    else:
        fastest, slowest = (
            [flow_for(size, criteria.CUT_RANGES[size][end]) for size in sizes] for end in (0, 1)
        )
        flow = (least(*fastest) + greatest(*slowest)) / 2
    return let("target_flow", either(traverse.formulas.assume("flow", _FLOW), flow))


def dwell_by_root_dp(traverse: Traverse) -> Expr:
    """EPA draft Eq. 22, put into Eq. 23."""
    assume = traverse.formulas.assume
    return assume("dwell", _DWELL) * traverse.root_dp / sqrt(assume("dp", _DP))


def dwell_by_velocity(traverse: Traverse) -> Expr:
    """Method G §5.1."""
    assume = traverse.formulas.assume
    return assume("dwell", _DWELL) * traverse.velocity / assume("velocity", _ANCHOR)
