"""The meter box's orifice: the ΔH for a flow, and the flow at a ΔH.

Both are Method 5 Eq. 5-15, where the gas in the orifice is at Pbar + ΔH. The draft's Eq. 9 takes
it at Pbar, and so gives a ΔH that is higher by the share ΔH / Pbar.
"""

from methods.equations.expression import Expr, Step, sqrt
from methods.physics.constants import AIR_MOLAR_MASS, ORIFICE
from methods.physics.gas import Conditions
from methods.planning.worked_plan import Place, WorkedPlan
from methods.quantities import kinds
from methods.schema.plan_inputs import MeterBox


def work_dh(
    plan: WorkedPlan, meter: MeterBox, place: Place, flow: Expr, actual: Conditions
) -> Step:
    barometer = plan.inputs.preliminary.barometric_pressure
    drawn = flow * (1 - plan["moisture"]) * actual.pressure / actual.temperature
    resistance = meter.temperature * plan["dry_molar_mass"] * meter.dh_at
    first = drawn**2 * resistance / (ORIFICE * AIR_MOLAR_MASS * barometer)
    label = "ΔH with the orifice at barometric pressure"
    first = place.step("first_dh", label, "ΔH₀", kinds.GAUGE, first, "EPA draft Eq. 9")
    exact = 2 * first / (1 + sqrt(1 + 4 * first / barometer))
    return place.step("dh", "Orifice setting", "ΔH", kinds.GAUGE, exact, "Method 5 Eq. 5-15")


def flow_at(plan: WorkedPlan, meter: MeterBox, dh: Expr) -> Expr:
    """The flow of dry gas at the meter that gives this ΔH."""
    pressure = plan.inputs.preliminary.barometric_pressure + dh
    pull = ORIFICE * meter.temperature * AIR_MOLAR_MASS * dh
    return sqrt(pull / (meter.dh_at * pressure * plan["dry_molar_mass"]))


def at_nozzle(plan: WorkedPlan, meter: MeterBox, metered: Expr, dh: Expr | None) -> Expr:
    """A dry flow at the meter, as wet gas in the stack."""
    barometer = plan.inputs.preliminary.barometric_pressure
    in_meter = Conditions(meter.temperature, barometer if dh is None else barometer + dh)
    return in_meter.restate(metered, at=plan.conditions) / (1 - plan["moisture"])
