"""Method 5D §8.3 and §12.2 to §12.4: velocity and flow, by pitot tube or from the inlet."""

from methods.equations.expression import Expr, Unknown, fixed, positive
from methods.physics.constants import PITOT
from methods.published.epa5d.inputs import Method5DWork
from methods.quantities import kinds
from methods.shared.train import flow, isokinetics
from methods.shared.train.isokinetics import Intake

_TYPE_S = fixed("0.84", kinds.NUMBER, "Cp", "Usual coefficient of a type S pitot tube")


def work_flow(work: Method5DWork) -> None:
    """Flows are the whole fabric filter's, whichever of its sites the run sampled."""
    options, one = work.test.options, flow.work_duct(work, "Area of one site")
    area = options.site_count * one if options.several_sites else one
    area = work.worksheet.step(
        "site_area", "Area of all sites", "Ao", kinds.AREA, area, "Method 5D §12.1"
    )
    if work.run.baghouse_inlet.used:
        _work_from_inlet(work)
        flow.work_standard_flows(work)
    else:
        velocity = flow.work_velocity(work, work.run.pitot_coefficient)
        flow.work_flow_through(work, velocity, area, "Qo")


def _work_from_inlet(work: Method5DWork) -> None:
    step, inlet, kind = work.worksheet.step, work.run.baghouse_inlet, kinds.ACTUAL_FLOW
    entering = step("inlet_flow", "Inlet flow", "Qi", kind, inlet.flow, "Method 5D §8.3.1")
    air: Expr
    if inlet.dilution_flow.known:
        air, clause = inlet.dilution_flow, ""
    else:
        air, clause = _dilution_air(work), "Method 5D Eq. 5D-3"
    air = step("dilution_flow", "Dilution air flow", "Qd", kind, air, clause)
    leaving = step("actual_flow", "Actual flow", "Qo", kind, entering + air, "Method 5D Eq. 5D-2")
    speed = leaving / work["site_area"]
    speed = step("velocity", "Exhaust velocity", "vs", kinds.VELOCITY, speed, "Method 5D Eq. 5D-1")

    density_term = work["stack_pressure"] * work["wet_molar_mass"] / work["stack_temperature"]
    head = (speed / (PITOT * work.run.pitot_coefficient.otherwise(_TYPE_S))) ** 2 * density_term
    step("expected_dp", "Velocity head at this velocity", "Δp", kinds.GAUGE, head, "Method 2")


def _dilution_air(work: Method5DWork) -> Expr:
    inlet, outlet = work.run.baghouse_inlet, work["stack_temperature"]
    if outlet.exceeds(inlet.gas_temperature):
        return Unknown("An exhaust no hotter than the inlet")
    warming = positive(outlet - inlet.ambient_temperature, "An exhaust warmer than the air")
    return work["inlet_flow"] * (inlet.gas_temperature - outlet) / warming


def work_points(work: Method5DWork) -> None:
    """With the inlet's flow, §8.3.1 holds every point to the one average velocity."""
    if work.run.baghouse_inlet.used:
        average = Intake(work["stack_temperature"], work["velocity"], work["nozzle_area"])
        isokinetics.work_point_rates(work, lambda _: average)
    else:
        isokinetics.work_points(work)
