"""Sample volume, velocity and flow: Equations G-6, G-11 and G-12."""

from methods.equations.expression import Expr, fixed, least, mean
from methods.physics.gas import Conditions
from methods.published.eps55.inputs import EpsWork
from methods.published.eps55.readings import each_reading, places
from methods.quantities import kinds
from methods.shared.train.averages import meter_conditions, stack_conditions
from methods.shared.train.flow import velocity_at, work_duct

_LEAK_CEILING = fixed("0.57 L/min", kinds.LEAK_RATE)
_METHOD_CONDITIONS = Conditions(
    fixed("25 degC", kinds.TEMPERATURE, "Tref", "Reference temperature of EPS 1/RM/55"),
    fixed("101.325 kPa", kinds.PRESSURE, "Pref", "Reference pressure of EPS 1/RM/55"),
)

NO_BLOCKAGE_FACTOR = (
    "EPS 1/RM/55 Eq. G-12 takes a blockage factor from Figure G-8. None was entered, so flows and "
    "mass rates are calculated with a factor of 1."
)


def work_sample_volume(work: EpsWork) -> None:
    """A leak over the limit voids the run, so the volume is never corrected for one."""
    run, step, reference = work.run, work.worksheet.step, work.test.reference
    metered = step("meter_volume", "Metered volume", "Vm", kinds.GAS_VOLUME, run.metered_volume)
    limit = least(_LEAK_CEILING, 0.04 * metered / work["sampling_time"])
    step("leak_limit", "Leak rate limit", "La", kinds.LEAK_RATE, limit, "Method G §5.1")

    def restate(name: str, label: str, symbol: str, at: Conditions) -> None:
        volume = meter_conditions(work).restate(metered * run.meter_factor, at=at)
        step(name, label, symbol, kinds.DRY_VOLUME, volume, "EPS Eq. G-6")

    restate("sample_volume", "Dry sample volume", "Vm(ref)", work.reference)
    if reference.temperature.known or reference.pressure.known:
        label = "Dry sample volume at 25 °C and 101.325 kPa"
        restate("method_volume", label, "Vm(25)", _METHOD_CONDITIONS)


def work_velocity(work: EpsWork) -> None:
    run, step = work.run, work.worksheet.step
    for point, place in zip(run.points, places(work), strict=True):
        speed = velocity_at(work, point, run.pitot_coefficient)
        place.step("velocity", "Velocity", "Us", kinds.VELOCITY, speed, "EPS Eq. G-11")
    average = mean(each_reading(work, "velocity"), "Us")
    step("velocity", "Stack gas velocity", "(Us)avg", kinds.VELOCITY, average, "Method G §7")


def work_open_flow(work: EpsWork) -> None:
    _work_flow(work, work_duct(work))


def work_blocked_flow(work: EpsWork) -> None:
    area, factor = work_duct(work), work.test.stack.blockage_factor
    if not factor.known:
        work.worksheet.departs(NO_BLOCKAGE_FACTOR)
    _work_flow(work, area * factor if factor.known else area)


def _work_flow(work: EpsWork, open_area: Expr) -> None:
    def flow(name: str, label: str, symbol: str, kind: kinds.Kind, definition: Expr) -> Expr:
        return work.worksheet.step(name, label, symbol, kind, definition, "EPS Eq. G-12")

    actual = work["velocity"] * open_area
    actual = flow("actual_flow", "Actual flow", "Qa", kinds.ACTUAL_FLOW, actual)
    wet = stack_conditions(work).restate(actual, at=work.reference)
    wet = flow("wet_flow", "Wet reference flow", "Qsw", kinds.WET_FLOW, wet)
    flow("dry_flow", "Dry reference flow", "Qs", kinds.DRY_FLOW, wet * (1 - work["moisture"]))
