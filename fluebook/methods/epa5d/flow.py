"""Method 5D §8.3 and §12.2 to §12.4: velocity and flow, by pitot tube or from the inlet."""

from fluebook.methods import kinds
from fluebook.methods.epa5_variants.steps import rework
from fluebook.methods.epa5d.inputs import Method5DWork
from fluebook.methods.expression import Expr, Unknown, fixed, positive
from fluebook.methods.physics import gas, sampling
from fluebook.methods.physics.constants import PITOT
from fluebook.methods.train import equations
from fluebook.methods.train.equations import stack_conditions

_TYPE_S = fixed("0.84", kinds.NUMBER, "Cp", "Usual coefficient of a type S pitot tube")


def work_flow(work: Method5DWork) -> None:
    """Flows are the whole fabric filter's, whichever of its sites the run sampled."""
    step, stack, options = work.sheet.step, work.test.stack, work.test.options
    step("stack_diameter", "Equivalent diameter", "De", kinds.DUCT, stack.equivalent_diameter)
    one = step("stack_area", "Area of one site", "As", kinds.AREA, stack.cross_section)
    area = options.site_count * one if options.several_sites else one
    step("site_area", "Area of all sites", "Ao", kinds.AREA, area, "Method 5D §12.1")
    if work.run.baghouse_inlet.used:
        _work_from_inlet(work)
    else:
        _work_from_pitot(work)
    wet = stack_conditions(work).restate(work["actual_flow"], at=work.reference)
    wet = step("wet_flow", "Wet standard flow", "Qsw", kinds.WET_FLOW, wet, "Method 2")
    dry = wet * (1 - work["moisture"])
    step("dry_flow", "Dry standard flow", "Qsd", kinds.DRY_FLOW, dry, "Method 2")


def _work_from_pitot(work: Method5DWork) -> None:
    step, stack = work.sheet.step, stack_conditions(work)
    speed = gas.velocity(
        work.run.pitot_coefficient, work["mean_root_dp"], stack, work["wet_molar_mass"]
    )
    speed = step("velocity", "Exhaust velocity", "vs", kinds.VELOCITY, speed, "Method 2 Eq. 2-7")
    actual = speed * work["site_area"]
    step("actual_flow", "Actual flow", "Qo", kinds.ACTUAL_FLOW, actual, "Method 2")


def _work_from_inlet(work: Method5DWork) -> None:
    step, inlet, flow = work.sheet.step, work.run.baghouse_inlet, kinds.ACTUAL_FLOW
    entering = step("inlet_flow", "Inlet flow", "Qi", flow, inlet.flow, "Method 5D §8.3.1")
    air: Expr
    if inlet.dilution_flow.known:
        air, clause = inlet.dilution_flow, ""
    else:
        air, clause = _dilution_air(work), "Method 5D Eq. 5D-3"
    air = step("dilution_flow", "Dilution air flow", "Qd", flow, air, clause)
    leaving = step("actual_flow", "Actual flow", "Qo", flow, entering + air, "Method 5D Eq. 5D-2")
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
    equations.work_points(work)
    if not work.run.baghouse_inlet.used:
        return
    for index, point in enumerate(work.run.points):
        del work.sheet.steps[f"points.{index}.velocity"]
        rate = sampling.isokinetic_rate(
            sample_volume=work[f"points.{index}.sample_volume"],
            reference=work.reference,
            stack=stack_conditions(work),
            velocity=work["velocity"],
            time=point.duration,
            nozzle_area=work["nozzle_area"],
            moisture=work["moisture"],
        )
        rework(work.sheet, f"points.{index}.isokinetic", rate, "Method 5 Eq. 5-8")
