"""The stack gas's velocity and flow: Method 2."""

from methods.equations.expression import Expr, Step, sqrt
from methods.framework.declaration import AnyWorkedRun
from methods.physics import gas
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.shared.train.averages import stack_conditions
from methods.shared.train.inputs import Point
from methods.shared.train.run import TrainWork

VELOCITY_CLAUSE = "Method 2 Eq. 2-7"


def work_flow(work: TrainWork) -> None:
    work_pitot_flow(work, work.run.pitot_coefficient)


def work_pitot_flow(work: AnyWorkedRun, pitot_coefficient: Expr) -> None:
    work_flow_through(work, work_velocity(work, pitot_coefficient), work_duct(work))


def work_velocity(work: AnyWorkedRun, pitot_coefficient: Expr) -> Step:
    speed = gas.velocity(
        pitot_coefficient, work["mean_root_dp"], stack_conditions(work), work["wet_molar_mass"]
    )
    return work.worksheet.step(
        "velocity", "Stack gas velocity", "vs", kinds.VELOCITY, speed, VELOCITY_CLAUSE
    )


def velocity_at(work: AnyWorkedRun, point: Point, pitot_coefficient: Expr) -> Expr:
    """The velocity at one point, with the run's pressure and molar mass."""
    stack = Conditions(point.stack_temperature, work["stack_pressure"])
    return gas.velocity(pitot_coefficient, sqrt(point.dp), stack, work["wet_molar_mass"])


def work_duct(work: AnyWorkedRun, area_label: str = "Stack area") -> Step:
    stack, step = work.test.stack, work.worksheet.step
    step("stack_diameter", "Equivalent diameter", "De", kinds.DUCT, stack.equivalent_diameter)
    return step("stack_area", area_label, "As", kinds.AREA, stack.cross_section)


def work_flow_through(work: AnyWorkedRun, velocity: Expr, area: Expr, symbol: str = "Qa") -> None:
    actual = velocity * area
    work.worksheet.step("actual_flow", "Actual flow", symbol, kinds.ACTUAL_FLOW, actual, "Method 2")
    work_standard_flows(work)


def work_standard_flows(work: AnyWorkedRun) -> None:
    step = work.worksheet.step
    wet = stack_conditions(work).restate(work["actual_flow"], at=work.reference)
    wet = step("wet_flow", "Wet standard flow", "Qsw", kinds.WET_FLOW, wet, "Method 2")
    dry = wet * (1 - work["moisture"])
    step("dry_flow", "Dry standard flow", "Qsd", kinds.DRY_FLOW, dry, "Method 2")
