"""Empirical fits for the PM10 cyclone (I), the PM2.5 cyclone (IV) and their nozzles.

Equation numbers are those of EPA's draft PM10/PM2.5 method. Each fit keeps the units it was made
in: °R, inHg, g/mol, µP, µm, ft/s and actual ft³/min. Arguments and results are in SI all the same.
The examples' gas is at 300 °F and 29.5 inHg, with 29 g/mol and 230 µP, so T / (P M) is 0.8880.
"""

from dataclasses import dataclass

from methods.equations.branches import if_above, is_above
from methods.equations.expression import (
    Expr,
    Measured,
    NumberIn,
    Term,
    Unknown,
    fixed,
    greatest,
    least,
    sqrt,
)
from methods.quantities import kinds
from methods.quantities.kinds import Kind

VISCOSITY = Kind("viscosity", "µP", "µP", decimals=1)
PARTICLE_SIZE = Kind("length", "µm", "µm", decimals=2)
CYCLONE_FLOW = Kind("flow", "L/min", "acfm")

NOMINAL_PM10 = fixed("10 µm", PARTICLE_SIZE, "D10", "Nominal PM10 cut size")
NOMINAL_PM25 = fixed("2.5 µm", PARTICLE_SIZE, "D2.5", "Nominal PM2.5 cut size")
TRANSITION_REYNOLDS = fixed("3162", kinds.NUMBER)


@dataclass(frozen=True)
class CycloneGas:
    """The wet gas as it passes through a cyclone."""

    temperature: Term
    pressure: Term
    molar_mass: Term
    viscosity: Term


@dataclass(frozen=True)
class _Fit:
    """D50 = coefficient × (µ / Q)^flow_power × (T / (P M))^gas_power, before any slip."""

    coefficient: float
    flow_power: float
    gas_power: float

    def cut(self, gas: CycloneGas, flow: Term) -> Expr:
        drag = _micropoise(gas) / NumberIn(flow, "acfm")
        return self.coefficient * drag**self.flow_power * _lightness(gas) ** self.gas_power

    def flow(self, gas: CycloneGas, cut: Expr) -> Expr:
        ratio = self.coefficient * _lightness(gas) ** self.gas_power / cut
        return Measured(_micropoise(gas) * ratio ** (1 / self.flow_power), "acfm")


_PM10 = _Fit(0.15625, 0.7091, 0.2091)
_PM25_BELOW_TRANSITION = _Fit(0.0024302, 1.1791, 0.6790)
_PM25_FROM_TRANSITION = _Fit(0.019723, 0.8058, 0.3058)


def _micropoise(gas: CycloneGas) -> Expr:
    return NumberIn(gas.viscosity, "µP")


def _lightness(gas: CycloneGas) -> Expr:
    """T / (P M), which goes as the inverse of the density."""
    pressure, molar_mass = NumberIn(gas.pressure, "inHg"), NumberIn(gas.molar_mass, "g/mol")
    return NumberIn(gas.temperature, "degR") / (pressure * molar_mass)


def viscosity(temperature: Term, dry_o2: Term, moisture: Term) -> Expr:
    """The wet gas's viscosity (Pa·s), from its temperature (K) and two fractions: Eq. 3.

    The fit takes oxygen as a percentage of the wet gas. Here 371.05 − 150.32 + 6.69 + 4.26 − 9.20 +
    0.88 = 223.4.

    >>> from methods.physics.examples import given, show
    >>> show(viscosity(given("300 degF"), given("8 %"), given("10 %")), "µP", decimals=1)
    '223.4 µP'
    """
    t, water = NumberIn(temperature, "degR"), NumberIn(moisture, "%") / 100
    wet_o2 = NumberIn(dry_o2, "%") * (1 - water)
    dry_part = 13.4622 * sqrt(t) - 150.3162 + 3.86153e6 / t**2 + 0.591123 * wet_o2
    return Measured(dry_part - 91.9723 * water + 1.51761e-5 * water * t**2, "µP")


def slip_correction(gas: CycloneGas, diameter: Term) -> Expr:
    """Cunningham's factor for a particle of a diameter (m): Eq. 4 and 35.

    Here 1 + 0.0057193 × 230 / (29.5 × 2.5) × √(759.67 / 29) = 1.091.

    >>> from methods.physics.examples import FLUE_GAS, given, show
    >>> show(slip_correction(FLUE_GAS, given("2.5 µm")), decimals=3)
    '1.091'
    """
    pressure, size = NumberIn(gas.pressure, "inHg"), NumberIn(diameter, "µm")
    speed = sqrt(NumberIn(gas.temperature, "degR") / NumberIn(gas.molar_mass, "g/mol"))
    return 1 + 0.0057193 * _micropoise(gas) / (pressure * size) * speed


def reynolds(gas: CycloneGas, flow: Term) -> Expr:
    """The Reynolds number at the PM2.5 cyclone's inlet, for an actual flow (m³/s): Eq. 8.

    Here 8.64 × 10⁵ × 0.6 / (230 × 0.8880) = 2538.

    >>> from methods.physics.examples import FLUE_GAS, given, show
    >>> show(reynolds(FLUE_GAS, given("0.6 acfm")), decimals=0)
    '2538'
    """
    return 8.64e5 * NumberIn(flow, "acfm") / (_micropoise(gas) * _lightness(gas))


def below_transition(reynolds_number: Expr) -> bool:
    """Whether a Reynolds number calls for Eq. 33, and not for Eq. 34.

    >>> from methods.physics.examples import given
    >>> below_transition(given("3161")), below_transition(given("3162"))
    (True, False)
    """
    return is_above(TRANSITION_REYNOLDS, reynolds_number)


def pm10_cut(gas: CycloneGas, flow: Term) -> Expr:
    """The PM10 cyclone's cut size (m) at an actual flow (m³/s): Eq. 32.

    Here 0.15625 × 0.8880^0.2091 × (230 / 0.6)^0.7091 = 10.35.

    >>> from methods.physics.examples import FLUE_GAS, given, show
    >>> show(pm10_cut(FLUE_GAS, given("0.6 acfm")), "µm")
    '10.35 µm'
    """
    return Measured(_PM10.cut(gas, flow), "µm")


def pm25_cut(gas: CycloneGas, flow: Term, slip: Expr, reynolds_number: Expr) -> Expr:
    """The PM2.5 cyclone's cut size (m) at an actual flow (m³/s): Eq. 33 and 34.

    Eq. 33 holds below a Reynolds number of 3162. Here 0.0024302 × (230 / 0.6)^1.1791 × 0.8880^0.679
    / √1.1 = 2.38.

    >>> from methods.physics.examples import FLUE_GAS, given, show
    >>> show(pm25_cut(FLUE_GAS, given("0.6 acfm"), given("1.1"), given("2538")), "µm")
    '2.38 µm'
    """
    if not reynolds_number.known:
        return Unknown(*reynolds_number.needs)
    low, high = (
        Measured(fit.cut(gas, flow) / sqrt(slip), "µm")
        for fit in (_PM25_BELOW_TRANSITION, _PM25_FROM_TRANSITION)
    )
    note = "Eq. 33 while Re is under 3162, and Eq. 34 from there up."
    return if_above(TRANSITION_REYNOLDS, reynolds_number, low, high, note)


def flow_for_pm10_cut(gas: CycloneGas, cut: Term) -> Expr:
    """The actual flow (m³/s) that gives a cut size (m): Eq. 7, which inverts Eq. 32.

    Here 0.07296 × 230 × 0.8880^0.2949 / 10^1.4102 = 0.63.

    >>> from methods.physics.examples import FLUE_GAS, given, show
    >>> show(flow_for_pm10_cut(FLUE_GAS, given("10 µm")), "acfm")
    '0.63 acfm'
    """
    return _PM10.flow(gas, NumberIn(cut, "µm"))


def flow_for_pm25_cut(gas: CycloneGas, cut: Term, slip: Expr, *, low_reynolds: bool) -> Expr:
    """The actual flow (m³/s) that gives a cut size (m): Eq. 33 or 34, inverted.

    `slip` is taken at `cut`. The Reynolds number follows from the answer, so assume it low and then
    verify, as §8.5.1 does. Here 230 × (0.0024302 × 0.8880^0.679 / (2.5 × √1.1))^(1 / 1.1791) =
    0.575.

    >>> from methods.physics.examples import FLUE_GAS, given, show
    >>> flow = flow_for_pm25_cut(FLUE_GAS, given("2.5 µm"), given("1.1"), low_reynolds=True)
    >>> show(flow, "acfm", decimals=3)
    '0.575 acfm'
    """
    fit = _PM25_BELOW_TRANSITION if low_reynolds else _PM25_FROM_TRANSITION
    return fit.flow(gas, NumberIn(cut, "µm") * sqrt(slip))


def nozzle_velocity_range(gas: CycloneGas, flow: Term, nozzle_velocity: Term) -> tuple[Expr, Expr]:
    """The slowest and fastest stack gas (m/s) that a nozzle may sample: Eq. 14 to 19.

    Here 0.2603 × 230 × √0.6 / 60^1.5 = 0.0998, so the range is from 60 × (0.2457 + √0.2074) to 60 ×
    (0.4457 + √0.6688).

    >>> from methods.physics.examples import FLUE_GAS, given, show
    >>> ends = nozzle_velocity_range(FLUE_GAS, given("0.6 acfm"), given("60 ft/s"))
    >>> [show(end, "ft/s", decimals=1) for end in ends]
    ['42.1 ft/s', '75.8 ft/s']
    """
    speed = NumberIn(nozzle_velocity, "ft/s")
    inertia = 0.2603 * _micropoise(gas) * sqrt(NumberIn(flow, "acfm")) / speed**1.5
    # Where the root would be imaginary, the ratio falls to its floor of 0.5.
    lowest = greatest(0.2457 + greatest(0.3072 - inertia, 0) ** 0.5, 0.5)
    highest = least(0.4457 + (0.5690 + inertia) ** 0.5, 1.5)
    return nozzle_velocity * lowest, nozzle_velocity * highest


def velocity_head(gas: CycloneGas, velocity: Term, pitot_coefficient: Expr) -> Expr:
    """The Δp (Pa) that a pitot tube reads at a velocity (m/s): Eq. 20 and 21.

    These set a limit, so they keep the printed constant, though ours is 0.105 % lower. Here 1.3686
    × 10⁻⁴ × (60 / 0.84)² / 0.8880 = 0.786.

    >>> from methods.physics.examples import FLUE_GAS, given, show
    >>> show(velocity_head(FLUE_GAS, given("60 ft/s"), given("0.84")), "inH2O", decimals=3)
    '0.786 inH2O'
    """
    root = NumberIn(velocity, "ft/s") / pitot_coefficient
    return Measured(1.3686e-4 * root**2 / _lightness(gas), "inH2O")
