"""A field sheet's readings, averaged over its points."""

from collections.abc import Sequence

from methods.equations.expression import Expr, mean, sqrt
from methods.framework.declaration import AnyWorkedRun
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.shared.train.run import TrainWork


def work_averages(work: TrainWork) -> None:
    run = work.run
    work_meter_averages(work)
    work_stack_conditions(
        work,
        [point.stack_temperature for point in run.points],
        run.barometric_pressure + run.static_pressure,
    )
    _work_velocity_heads(work)


def work_meter_averages(work: TrainWork) -> None:
    step, points, clause = work.worksheet.step, work.run.points, "Method 5 §12.2"
    step("sampling_time", "Sampling time", "θ", kinds.TIME, work.run.sampling_time)
    meter = mean([point.meter_temperature for point in points], "Tm")
    step("meter_temperature", "Mean meter temperature", "Tm", kinds.TEMPERATURE, meter, clause)
    dh = mean([point.dh for point in points], "ΔH")
    step("mean_dh", "Mean orifice pressure", "ΔH", kinds.GAUGE, dh, clause)


def work_stack_conditions(
    work: AnyWorkedRun,
    temperatures: Sequence[Expr],
    pressure: Expr,
    pressure_clause: str = "Method 2",
) -> None:
    step, stack = work.worksheet.step, mean(temperatures, "Ts")
    step("stack_temperature", "Mean stack temperature", "Ts", kinds.TEMPERATURE, stack)
    label = "Absolute stack pressure"
    step("stack_pressure", label, "Ps", kinds.PRESSURE, pressure, pressure_clause)


def _work_velocity_heads(work: TrainWork) -> None:
    step, heads = work.worksheet.step, [point.dp for point in work.run.points]
    step("mean_dp", "Mean velocity head", "Δp", kinds.GAUGE, mean(heads, "Δp"))
    root_dp = mean([sqrt(head) for head in heads], "√Δp")
    step("mean_root_dp", "Mean root of velocity head", "(√Δp)avg", kinds.ROOT_GAUGE, root_dp)


def meter_conditions(work: TrainWork) -> Conditions:
    return Conditions(work["meter_temperature"], work.run.barometric_pressure + work["mean_dh"])


def stack_conditions(work: AnyWorkedRun) -> Conditions:
    return Conditions(work["stack_temperature"], work["stack_pressure"])
