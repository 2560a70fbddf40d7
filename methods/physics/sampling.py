"""The meter box and the nozzle."""

from methods.equations.expression import Expr, positive, sqrt
from methods.physics.constants import AIR_MOLAR_MASS, ORIFICE
from methods.physics.gas import Conditions


def isokinetic_rate(
    *,
    sample_volume: Expr,
    reference: Conditions,
    stack: Conditions,
    velocity: Expr,
    time: Expr,
    nozzle_area: Expr,
    moisture: Expr,
) -> Expr:
    """Method 5 Eq. 5-8."""
    speed = positive(velocity, "A velocity head above zero")
    swept = reference.temperature * speed * time * nozzle_area * stack.pressure * (1 - moisture)
    return stack.temperature * sample_volume * reference.pressure / swept


def yqa(
    *, time: Expr, volume: Expr, meter: Conditions, dh_at: Expr, molar_mass: Expr, root_dh: Expr
) -> Expr:
    """Method 5 Eq. 5-15, with 29/Md inside the root."""
    density_term = (
        ORIFICE * meter.temperature * AIR_MOLAR_MASS / (dh_at * meter.pressure * molar_mass)
    )
    return time / volume * sqrt(density_term) * root_dh


def yc(*, time: Expr, volume: Expr, meter: Conditions) -> Expr:
    """Method 5 §9.2.1.1."""
    return time / volume * sqrt(ORIFICE * meter.temperature / meter.pressure)
