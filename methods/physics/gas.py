"""Gas composition, water vapour and flow: the parts of Methods 2, 3 and 4 that others use."""

from dataclasses import dataclass

from methods.equations.expression import Expr, Measured, NumberIn, Term, exp, fixed, positive, sqrt
from methods.physics.constants import AIR_OXYGEN, PITOT, WATER_MOLAR_MASS, R
from methods.quantities import kinds


@dataclass(frozen=True)
class Conditions:
    temperature: Expr
    pressure: Expr

    def restate(self, volume: Expr, *, at: "Conditions") -> Expr:
        """A volume (m³) or flow (m³/s) at these conditions, as it would be at others.

        The ideal gas law, as in Method 5 Eq. 5-1, with temperatures in K and pressures in Pa. Here
        100 × 293.15 / 423.15 = 69.28.

        >>> from methods.physics.examples import at, given, show
        >>> show(at("150 degC", "1 atm").restate(given("100 m3"), at=at("20 degC", "1 atm")), "m3")
        '69.28 m3'
        """
        return volume * at.temperature * self.pressure / (self.temperature * at.pressure)


def dry_molar_mass(co2: Expr, o2: Expr, n2_and_co: Expr) -> Expr:
    """The dry gas's molar mass (kg/mol), from its fractions by volume: EPA draft Eq. 1.

    Here 0.44 × 11 + 0.32 × 8 + 0.28 × 81 = 30.08.

    >>> from methods.physics.examples import given, show
    >>> show(dry_molar_mass(given("11 %"), given("8 %"), given("81 %")), "g/mol")
    '30.08 g/mol'
    """
    of_co2, of_o2, of_n2 = (fixed(f"{mass} g/mol", kinds.MOLAR_MASS) for mass in (44, 32, 28))
    return of_co2 * co2 + of_o2 * o2 + of_n2 * n2_and_co


def wet_molar_mass(dry: Expr, moisture: Expr) -> Expr:
    """The stack gas's molar mass (kg/mol), with its water: EPA draft Eq. 2.

    `moisture` is a fraction by volume. Here 30.08 × 0.9 + 18.015 × 0.1 = 28.87.

    >>> from methods.physics.examples import given, show
    >>> show(wet_molar_mass(given("30.08 g/mol"), given("10 %")), "g/mol")
    '28.87 g/mol'
    """
    return dry * (1 - moisture) + WATER_MOLAR_MASS * moisture


def excess_air(unburnt_o2: Expr, n2: Expr) -> Expr:
    """Air beyond what the fuel needed, as a fraction: Method 3 (recalled, not read).

    `unburnt_o2` is O₂ less half the CO. Both arguments are fractions of the dry gas. Here 8 /
    (0.264 × 81 − 8) = 0.598.

    >>> from methods.physics.examples import given, show
    >>> show(excess_air(given("8 %"), given("81 %")), "%", decimals=1)
    '59.8 %'
    """
    return unburnt_o2 / positive(0.264 * n2 - unburnt_o2, "Less oxygen than in air")


def oxygen_used(o2: Expr, in_air: Expr = AIR_OXYGEN) -> Expr:
    """The fall in oxygen from air to dry stack gas, as a fraction by volume.

    It is the 20.9 − O₂ of Method 19 and of every oxygen correction, and has no value unless it is
    above zero.

    >>> from methods.physics.examples import given, show
    >>> show(oxygen_used(given("8 %")), "%", decimals=1)
    '12.9 %'
    """
    return positive(in_air - o2, f"Oxygen below {float(in_air.value or 0) * 100:g} %")


def vapour_volume(water_mass: Expr, at: Conditions) -> Expr:
    """The volume (m³) that a mass of water (kg) fills as vapour: Method 5 Eq. 5-2.

    At standard conditions the method gives 0.001335 m³ for each gram.

    >>> from methods.physics.examples import at, given, show
    >>> show(vapour_volume(given("100 g"), at("20 degC", "1 atm")), "m3", decimals=4)
    '0.1335 m3'
    """
    return water_mass * R * at.temperature / (WATER_MOLAR_MASS * at.pressure)


def saturation_pressure(temperature: Term) -> Expr:
    """The pressure (Pa) of vapour over liquid water at a temperature (K): Buck's fit of 1996.

    Steam tables give 2.339 kPa at 20 °C.

    >>> from methods.physics.examples import given, show
    >>> show(saturation_pressure(given("20 degC")), "kPa")
    '2.34 kPa'
    """
    t = NumberIn(temperature, "degC")
    return Measured(611.21 * exp((18.678 - t / 234.5) * t / (257.14 + t)), "Pa")


def velocity(coefficient: Expr, root_dp: Expr, stack: Conditions, molar_mass: Expr) -> Expr:
    """The gas's velocity (m/s) from a pitot tube: Method 2 Eq. 2-7.

    `root_dp` is the mean of √Δp, with Δp in Pa, and `molar_mass` is the wet gas's, in kg/mol. In US
    units, 85.49 × 0.84 × √0.81 × √(759.67 / (29.5 × 29)) = 60.9.

    >>> from methods.physics.examples import at, given, show
    >>> stack, root_dp = at("300 degF", "29.5 inHg"), sqrt(given("0.81 inH2O"))
    >>> show(velocity(given("0.84"), root_dp, stack, given("29 g/mol")), "ft/s", decimals=1)
    '60.9 ft/s'
    """
    return PITOT * coefficient * root_dp * sqrt(stack.temperature / (stack.pressure * molar_mass))
