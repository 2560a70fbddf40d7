"""Moisture from fuel and air: Method 4 §12.2.5 and §16.4."""

from methods.equations.expression import Expr, Measured, NumberIn, Step, Term, total
from methods.physics.constants import AIR_OXYGEN
from methods.physics.gas import oxygen_used
from methods.published.epa4.inputs import Method4Work
from methods.quantities import kinds
from methods.shared.f_factors import dry_factor, fuels_of

_FUELS_WITHOUT_WATER = ("natural_gas", "propane")

EXPONENT_DEPARTURE = (
    "Method 4 §12.2.5 prints the moisture of the air with 10 times a bracket. It is calculated "
    "with 10 to the power of that bracket, as in §16.4."
)


def measure(work: Method4Work) -> tuple[Expr, str]:
    given, estimate = work.run.combustion, work.test.procedure == "f_factor_estimate"
    clause = "Method 4 §12.2.5" if estimate else "Method 4 §16.4"

    def share(name: str, label: str, symbol: str, definition: Expr) -> Step:
        return work.worksheet.step(
            f"moisture_from_{name}", label, symbol, kinds.PERCENT, definition, clause
        )

    burnt = oxygen_used(work.run.gas.o2) / AIR_OXYGEN
    dry = given.fd.otherwise(dry_factor(work)) if estimate else given.fd
    hydrogen = (1 - dry / given.fw) * burnt
    vapour = given.ambient_humidity * _vapour_pressure(given.ambient_temperature)
    shares = [
        share("hydrogen", "From hydrogen in the fuel", "BH", hydrogen),
        share("air", "From the air", "BA", vapour / work.run.barometric_pressure),
    ]
    burned = {fuel.type for fuel in fuels_of(work)} or {work.test.fuel.type}
    if given.free_water.known or not burned.issubset(_FUELS_WITHOUT_WATER):
        w = NumberIn(given.free_water, "%")
        free = (0.0036 * w**2 + 0.075 * w) / 100 * burnt
        shares.append(share("free_water", "From free water in the fuel", "BF", free))
    if estimate and work["moisture_from_air"].known:
        work.worksheet.departs(EXPONENT_DEPARTURE)
    return total(shares), clause


def _vapour_pressure(temperature: Term) -> Expr:
    return Measured(10 ** (6.6912 - 3144 / (NumberIn(temperature, "degF") + 390.86)), "inHg")
