"""The PM2.5 cyclone's fits, Equations G-1 to G-5, in the SI units that they are printed in."""

from dataclasses import dataclass
from functools import cached_property

from methods.equations.branches import if_above, is_above
from methods.equations.expression import Expr, Measured, NumberIn, Term, count, positive, sqrt
from methods.quantities.kinds import Kind

VISCOSITY = Kind("viscosity", "µP", "µP", decimals=1)
CUT_SIZE = Kind("length", "µm", "µm", decimals=3)
REYNOLDS = Kind("plain number", "", "", decimals=0, exported_as="1")

_NOMINAL_CUT_IN_MICRONS = 2.5
_TRANSITION = count(3162)


def viscosity(temperature: Term, dry_oxygen: Term, moisture: Expr) -> Expr:
    """Eq. G-1."""
    kelvin, wet_oxygen = NumberIn(temperature, "K"), NumberIn(dry_oxygen, "%") * (1 - moisture)
    micropoise = (
        -150.3162
        + 18.0614 * sqrt(kelvin)
        + 1.19183e6 / kelvin**2
        + 0.591123 * wet_oxygen
        - 91.9723 * moisture
        + 4.91705e-5 * moisture * kelvin**2
    )
    return Measured(micropoise, "µP")


def below_transition(reynolds: Expr) -> bool:
    return is_above(_TRANSITION, reynolds)


@dataclass(frozen=True)
class CycloneGas:
    temperature: Term
    pressure: Term
    molar_mass: Term
    viscosity: Term

    def slip_correction(self) -> Expr:
        """Eq. G-2, which is not iterated on the cut size."""
        t, p, m, mu = self._numbers
        return 1 + 2.5985e-2 * (mu / (p * _NOMINAL_CUT_IN_MICRONS)) * sqrt(t / m)

    def reynolds(self, flow: Term) -> Expr:
        """Eq. G-3."""
        t, p, m, mu = self._numbers
        return 5005.65 * p * m * NumberIn(flow, "L/min") / (mu * t)

    def cut_size(self, flow: Term, slip: Expr, reynolds: Expr) -> Expr:
        """Eq. G-4 below the transition, and G-5 from there up."""
        t, p, m, mu = self._numbers
        drag = mu / positive(NumberIn(flow, "L/min"), "A flow through the cyclone")
        low = 0.4273 * drag**1.1791 * sqrt(1 / slip) * (t / (p * m)) ** 0.6790
        high = 0.5071 * drag**0.8058 * sqrt(1 / slip) * (t / (p * m)) ** 0.3058
        note = "Eq. G-4 while Re is under the transition, and Eq. G-5 from there up."
        return if_above(_TRANSITION, reynolds, Measured(low, "µm"), Measured(high, "µm"), note)

    @cached_property
    def _numbers(self) -> tuple[Expr, Expr, Expr, Expr]:
        return (
            NumberIn(self.temperature, "K"),
            NumberIn(self.pressure, "kPa"),
            NumberIn(self.molar_mass, "g/mol"),
            NumberIn(self.viscosity, "µP"),
        )
