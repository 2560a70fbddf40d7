"""The in-stack head: its isokinetic rate and cut sizes, from the undiluted sample flow."""

from methods.equations.expression import Expr, Unknown, positive, sqrt
from methods.framework import criteria
from methods.framework.checks import Finding, each_within, lacking, rule, within
from methods.physics import cyclone, gas
from methods.physics.gas import Conditions
from methods.published.cyclones.cut_sizes import work_cuts
from methods.published.dilution.run import DilutionWork
from methods.quantities import kinds
from methods.shared.train.averages import stack_conditions
from methods.shared.train.isokinetics import area_of

_COARSE = ("total_pm10", "total_pm")

_MISPRINTS = {
    "isokinetic": "ISO 25597 Formula (E.5) has a US-unit constant, and lacks the stack pressure "
    "and the reference temperature. The nozzle's velocity is divided by the stack's.",
    "d50_pm25": "ISO 25597 Formulae (B.4), (B.5), (D.4), (D.5) and (D.12) give US-unit constants "
    "with SI symbols, (D.4) lacks its “1 +”, and (C.4) and (D.3) lack signs and digits. The fits "
    "are worked in their own units, with 3162 as the Reynolds number that divides them.",
    "d50_pm10": "ISO 25597 Formula (B.1) names pascals, but its constant is for mmHg. The fit is "
    "worked in its own units.",
}


def _measures_pm10(work: DilutionWork) -> bool:
    return "total_pm10_concentration" in work.worksheet


def work_isokinetics(work: DilutionWork) -> None:
    """Works the rate against the velocity at the nozzle, which may not be the stack's mean."""
    run, step, stack = work.run, work.worksheet.step, stack_conditions(work)
    flow = work.reference.restate(work["sample_flow"], at=stack)
    flow = step("cyclone_flow", "Cyclone flow, actual", "qVs", cyclone.CYCLONE_FLOW, flow)
    inflow = flow / area_of(run.nozzle_diameter)
    inflow = step("nozzle_velocity", "Velocity in the nozzle", "vn", kinds.VELOCITY, inflow)

    def rate(root_dp: Expr, at: Conditions) -> Expr:
        speed = gas.velocity(run.pitot_coefficient, root_dp, at, work["wet_molar_mass"])
        return inflow / positive(speed, "A velocity head above zero")

    root_dp = work.worksheet.steps.get("nozzle_root_dp") or Unknown("Δp at the nozzle")
    step("isokinetic", "Isokinetic rate", "I", kinds.PERCENT, rate(root_dp, stack))
    for index, point in enumerate(run.points):
        # The flow is constant by mass, so hotter gas enters the nozzle faster.
        expansion = point.stack_temperature / stack.temperature
        local = rate(sqrt(point.dp), Conditions(point.stack_temperature, stack.pressure))
        label = f"Isokinetic rate at point {point.id}"
        step(f"points.{index}.isokinetic", label, "I", kinds.PERCENT, local * expansion)


def work_cut_sizes(work: DilutionWork) -> None:
    work_cuts(work, ("pm25", "pm10") if _measures_pm10(work) else ("pm25",))


def note_iso_misprints(work: DilutionWork) -> None:
    for name, explanation in _MISPRINTS.items():
        if name in work.worksheet and work[name].known:
            work.worksheet.departs(explanation)


@rule(
    "PM2.5 cut size",
    "ISO 25597 §6.1.3 and D.2",
    "fail",
    "2.25 to 2.75 µm.",
    fractions=("total_pm25",),
)
def d50_pm25(work: DilutionWork) -> Finding:
    low, high = criteria.CUT_RANGES["pm25"]
    return within(work["d50_pm25"], low, high)


@rule("PM10 cut size", "ISO 25597 §6.1.3 and D.2", "fail", "9 to 11 µm.", fractions=("total_pm10",))
def d50_pm10(work: DilutionWork) -> Finding | None:
    low, high = criteria.CUT_RANGES["pm10"]
    return within(work["d50_pm10"], low, high) if _measures_pm10(work) else None


@rule(
    "Isokinetic rate for PM2.5",
    "ISO 25597 §5.1.3",
    "fail",
    "80 to 120 %.",
    fractions=("total_pm25",),
)
def isokinetic_pm25(work: DilutionWork) -> Finding:
    return within(work["isokinetic"], *criteria.NEAR_ISOKINETIC)


@rule("Isokinetic rate for PM10", "ISO 25597 §5.1.3", "fail", "90 to 115 %.", fractions=_COARSE)
def isokinetic_pm10(work: DilutionWork) -> Finding | None:
    low, high = criteria.ISO_PM10_ISOKINETIC
    return within(work["isokinetic"], low, high) if _measures_pm10(work) else None


@rule("Isokinetic rate at each point", "ISO 25597 §6.1.2", "warn", "80 to 120 %.")
def isokinetic_points(work: DilutionWork) -> Finding:
    rates = [work[f"points.{index}.isokinetic"] for index in range(len(work.run.points))]
    finding = each_within(rates, *criteria.NEAR_ISOKINETIC)
    return lacking("Readings at each point") if finding.met and len(rates) == 1 else finding


ISO_RULES = (d50_pm25, d50_pm10, isokinetic_pm25, isokinetic_pm10, isokinetic_points)
