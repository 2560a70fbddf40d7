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
        """A volume or flow of ideal gas at these conditions, as it would be at others."""
        return volume * at.temperature * self.pressure / (self.temperature * at.pressure)


def dry_molar_mass(co2: Expr, o2: Expr, n2_and_co: Expr) -> Expr:
    of_co2, of_o2, of_n2 = (fixed(f"{mass} g/mol", kinds.MOLAR_MASS) for mass in (44, 32, 28))
    return of_co2 * co2 + of_o2 * o2 + of_n2 * n2_and_co


def wet_molar_mass(dry: Expr, moisture: Expr) -> Expr:
    return dry * (1 - moisture) + WATER_MOLAR_MASS * moisture


def excess_air(unburnt_o2: Expr, n2: Expr) -> Expr:
    return unburnt_o2 / positive(0.264 * n2 - unburnt_o2, "Less oxygen than in air")


def oxygen_used(o2: Expr, in_air: Expr = AIR_OXYGEN) -> Expr:
    return positive(in_air - o2, f"Oxygen below {float(in_air.value or 0) * 100:g} %")


def vapour_volume(water_mass: Expr, at: Conditions) -> Expr:
    return water_mass * R * at.temperature / (WATER_MOLAR_MASS * at.pressure)


def saturation_pressure(temperature: Term) -> Expr:
    """Buck's fit over liquid water, in °C and Pa."""
    t = NumberIn(temperature, "degC")
    return Measured(611.21 * exp((18.678 - t / 234.5) * t / (257.14 + t)), "Pa")


def velocity(coefficient: Expr, root_dp: Expr, stack: Conditions, molar_mass: Expr) -> Expr:
    return PITOT * coefficient * root_dp * sqrt(stack.temperature / (stack.pressure * molar_mass))
