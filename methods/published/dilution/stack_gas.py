"""The stack gas of a dilution run: its conditions, moisture and flow."""

from methods.equations.expression import Expr, Step, Unknown, mean, sqrt, total
from methods.physics import gas
from methods.physics.constants import AIR_OXYGEN, F_FACTOR_PRESSURE, F_FACTOR_TEMPERATURE
from methods.physics.gas import Conditions
from methods.published.dilution.run import DilutionWork
from methods.quantities import kinds
from methods.shared.f_factors import dry_factor
from methods.shared.train import composition, flow, moisture
from methods.shared.train.averages import stack_conditions, work_stack_conditions


def work_conditions(work: DilutionWork) -> None:
    run, step = work.run, work.worksheet.step
    time = total([point.duration for point in run.points], "θ")
    step("sampling_time", "Sampling time", "θ", kinds.TIME, time)
    temperatures = [point.stack_temperature for point in run.points]
    work_stack_conditions(work, temperatures, run.barometric_pressure + run.static_pressure)
    moisture.work_governing(work, moisture.work_stated(work, run.gas.moisture))
    composition.work_analysis(work, o2=run.gas.o2, co2=run.gas.co2, co=run.gas.co)


def flow_is_from_fuel(work: DilutionWork) -> bool:
    by_pitot = work.run.reads_velocity_while_sampling or work.run.traverses
    return not by_pitot and work.run.process.heat_input.known and dry_factor(work).known


def work_flow(work: DilutionWork) -> None:
    if flow_is_from_fuel(work):
        _work_flow_from_fuel(work)
        return
    label = "Mean root of velocity head"
    work.worksheet.step(
        "mean_root_dp", label, "(√Δp)avg", kinds.ROOT_GAUGE, _root_dp_of_stack(work)
    )
    flow.work_pitot_flow(work, work.run.pitot_coefficient)


def _root_dp_of_stack(work: DilutionWork) -> Expr:
    """At one temperature, velocities are in the ratio of the roots of their velocity heads."""
    run, step = work.run, work.worksheet.step
    traverses = {when: _work_traverse(work, when) for when in run.traverses}
    if traverses and not run.reads_velocity_while_sampling:
        return mean(list(traverses.values()))
    sampled = mean([sqrt(point.dp) for point in run.points], "√Δp")
    label = "Mean root of velocity head at the nozzle"
    sampled = step("nozzle_root_dp", label, "(√Δp)n", kinds.ROOT_GAUGE, sampled)
    at_point = {"before": run.sampling_point.dp_before, "after": run.sampling_point.dp_after}
    ratios = [
        traverses.get(when, Unknown(f"The traverse {when} the run")) / sqrt(head)
        for when, head in at_point.items()
        if when in traverses or head.known
    ]
    if not ratios:
        return sampled
    label = "Traverse over single-point velocity"
    return sampled * step("velocity_ratio", label, "Kv", kinds.NUMBER, mean(ratios))


def _work_traverse(work: DilutionWork, when: str) -> Step:
    root = mean([sqrt(head) for head in work.run.traverses[when]], "√Δp")
    label = f"Mean root of velocity head {when} the run"
    return work.worksheet.step(f"root_dp_{when}", label, f"(√Δp){when}", kinds.ROOT_GAUGE, root)


def _work_flow_from_fuel(work: DilutionWork) -> None:
    step = work.worksheet.step
    burnt = dry_factor(work) * work.run.process.heat_input
    with_excess_air = burnt * AIR_OXYGEN / gas.oxygen_used(work.run.gas.o2)
    dry = Conditions(F_FACTOR_TEMPERATURE, F_FACTOR_PRESSURE).restate(
        with_excess_air, at=work.reference
    )
    dry = step("dry_flow", "Dry standard flow", "Qsd", kinds.DRY_FLOW, dry, "Method 19")
    wet = step("wet_flow", "Wet standard flow", "Qsw", kinds.WET_FLOW, dry / (1 - work["moisture"]))
    actual = work.reference.restate(wet, at=stack_conditions(work))
    actual = step("actual_flow", "Actual flow", "Qa", kinds.ACTUAL_FLOW, actual)
    area = step("stack_area", "Stack area", "As", kinds.AREA, work.test.stack.cross_section)
    step("velocity", "Stack gas velocity", "vs", kinds.VELOCITY, actual / area, "Method 19")
