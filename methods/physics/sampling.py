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
    """The velocity in the nozzle as a fraction of the stack's: Method 5 Eq. 5-8.

    `sample_volume` is dry, in m³ at `reference`; the others are in m/s, s, m² and a fraction. In US
    units, 0.0945 × 759.67 × 46.5 / (29.5 × 61 × 0.000341 × 60 × 0.9) = 101 %.

    >>> from methods.physics.examples import at, given, show
    >>> rate = isokinetic_rate(
    ...     sample_volume=given("46.5 ft3"),
    ...     reference=at("68 degF", "29.92 inHg"),
    ...     stack=at("300 degF", "29.5 inHg"),
    ...     velocity=given("61 ft/s"),
    ...     time=given("60 min"),
    ...     nozzle_area=given("0.000341 ft2"),
    ...     moisture=given("10 %"),
    ... )
    >>> show(rate, "%", decimals=0)
    '101 %'
    """
    speed = positive(velocity, "A velocity head above zero")
    swept = reference.temperature * speed * time * nozzle_area * stack.pressure * (1 - moisture)
    return stack.temperature * sample_volume * reference.pressure / swept


def yqa(
    *, time: Expr, volume: Expr, meter: Conditions, dh_at: Expr, molar_mass: Expr, root_dh: Expr
) -> Expr:
    """The meter's factor as its orifice gives it after a run: Method 5 Eq. 5-15.

    The text misprints 29/Md outside the root. The arguments are in s, m³, K, Pa and kg/mol. In US
    units, 60 / 47.2 × √(0.0319 × 531 × 29 / (1.84 × 29.65 × 30.08)) × √2.02 = 0.99.

    >>> from methods.physics.examples import at, given, show
    >>> factor = yqa(
    ...     time=given("60 min"),
    ...     volume=given("47.2 ft3"),
    ...     meter=at("531 degR", "29.65 inHg"),
    ...     dh_at=given("1.84 inH2O"),
    ...     molar_mass=given("30.08 g/mol"),
    ...     root_dh=sqrt(given("2.02 inH2O")),
    ... )
    >>> show(factor)
    '0.99'
    """
    density_term = (
        ORIFICE * meter.temperature * AIR_MOLAR_MASS / (dh_at * meter.pressure * molar_mass)
    )
    return time / volume * sqrt(density_term) * root_dh


def yc(*, time: Expr, volume: Expr, meter: Conditions) -> Expr:
    """The meter's factor from a field check at ΔH@: Method 5 §9.2.1.1.

    The arguments are in s, m³, K and Pa. In US units, 10 / 7.6 × √(0.0319 × 531 / 29.5) = 1.00.

    >>> from methods.physics.examples import at, given, show
    >>> show(yc(time=given("10 min"), volume=given("7.6 ft3"), meter=at("531 degR", "29.5 inHg")))
    '1.00'
    """
    return time / volume * sqrt(ORIFICE * meter.temperature / meter.pressure)
