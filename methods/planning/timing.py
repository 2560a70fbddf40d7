"""How long to sample, and how to share that time among the points."""

import math
from collections.abc import Sequence
from fractions import Fraction
from itertools import count as counting

from methods.equations.expression import (
    Constant,
    Expr,
    Term,
    count,
    fixed,
    greatest,
    mean,
    sqrt,
    total,
)
from methods.framework import criteria
from methods.planning.survey import dry_standard
from methods.planning.worked_plan import Obstacle, WorkedPlan, number
from methods.quantities import kinds
from methods.schema.plan_inputs import DRY_RATE, DWELL

_USUAL_RUN = fixed("60 min", kinds.TIME, "θu", "Run time when no target is given")
_LONGEST_RUN = fixed("100 h", kinds.TIME)
_MOST_READINGS = 1000
# The timer's step in seconds: Method 5 §8.2.5 for equal times, and the draft's §8.7.1.2.
_HALF_MINUTE, _QUARTER_MINUTE = 30, 15


def _weights(plan: WorkedPlan) -> list[Expr]:
    """The time at each stop, as a multiple of the mean time."""
    points = [stop.point for stop in plan.stops]
    if plan.scheme.dwell == "equal":
        return [count(1) for _ in points]
    if plan.scheme.dwell == "root_dp":
        return [sqrt(plan.rows[point].dp) / plan["mean_root_dp"] for point in points]
    speeds = [plan.at(point)["velocity"] for point in points]
    anchor = plan.worksheet.step(
        "anchor", "Anchor velocity", "Ua", kinds.VELOCITY, mean(speeds, "vs")
    )
    return [speed / anchor for speed in speeds]


def _greatest(given: Sequence[Expr | None]) -> Expr | None:
    known = [each for each in given if each is not None and each.known]
    return greatest(*known) if len(known) > 1 else next(iter(known), None)


def _work_targets(
    plan: WorkedPlan, rate: Term, caught: Expr | None, other: Sequence[Term]
) -> list[Term]:
    """The time that each target takes. `caught` is the share of the sample that is filtered."""
    step, targets, scheme = plan.worksheet.step, plan.inputs.targets, plan.scheme
    times = list(other)
    if time := _greatest([targets.time, plan.option("minimum_time"), scheme.shortest_run]):
        times.append(step("time_asked", "Shortest run allowed", "θt", kinds.TIME, time))
    if volume := _greatest([targets.volume, plan.option("minimum_volume"), scheme.least_volume]):
        volume = step("volume_asked", "Least volume allowed", "Vt", kinds.DRY_VOLUME, volume)
        times.append(
            step("time_for_volume", "Time for the volume", "θV", kinds.TIME, volume / rate)
        )
    if targets.catch.known:
        gain = targets.concentration * rate
        time = targets.catch / (gain if caught is None else gain * caught)
        times.append(step("time_for_catch", "Time for the catch", "θm", kinds.TIME, time))
    return times or [_USUAL_RUN]


def work_times(plan: WorkedPlan, caught: Expr | None = None, other: Sequence[Term] = ()) -> None:
    step, places = plan.worksheet.step, [plan.at(stop.point) for stop in plan.stops]
    rates = [
        place.step(
            "dry_rate",
            "Dry sampling rate",
            "Qd",
            DRY_RATE,
            dry_standard(plan, place["flow"], stop.point),
        )
        for place, stop in zip(places, plan.stops, strict=True)
    ]
    weights = _weights(plan)
    rate = mean([each * weight for each, weight in zip(rates, weights, strict=True)], "Qd × t/tavg")
    rate = step("dry_rate", "Mean dry sampling rate", "Qd", DRY_RATE, rate)
    floor = len(places) * criteria.SHORTEST_READING / min(weights, key=number)
    floor = step("time_for_points", "Time for 2 min at every point", "θp", kinds.TIME, floor)
    needed = greatest(*_work_targets(plan, rate, caught, other), floor)
    needed = step("time_needed", "Run time needed", "θn", kinds.TIME, needed)
    if needed.exceeds(_LONGEST_RUN):
        hours = number(needed) / 3600
        raise Obstacle(
            f"The targets would take a run of {hours:.0f} h. Check them and their units."
        )

    seconds = _round_times(plan, [*map(number, weights)], [*map(number, rates)], number(needed))
    times = [
        place.step("time", "Time", "t", DWELL, Constant(Fraction(each * plan.readings_each), DWELL))
        for place, each in zip(places, seconds, strict=True)
    ]
    time = step("time", "Run time", "θ", DWELL, total(times, "t"))
    step("mean_time", "Mean time at a point", "tavg", DWELL, time / len(times))
    volume = total([each * spent for each, spent in zip(rates, times, strict=True)], "Qd × t")
    volume = step("volume", "Dry sample volume", "Vm(std)", kinds.DRY_VOLUME, volume)
    if (concentration := plan.inputs.targets.concentration).known:
        catch = concentration * volume
        step(
            "catch", "Expected catch", "m", kinds.CATCH, catch if caught is None else catch * caught
        )


def _round_times(
    plan: WorkedPlan, weights: list[float], rates: list[float], needed: float
) -> list[int]:
    """Seconds for one reading at each stop, lengthened until rounding has cost no target."""
    scheme, stops = plan.scheme, len(weights)
    tick = _HALF_MINUTE if scheme.dwell == "equal" else _QUARTER_MINUTE
    volume = needed * sum(w * rate for w, rate in zip(weights, rates, strict=True)) / stops
    longest = number(scheme.longest_reading) if scheme.longest_reading else math.inf
    # Roots are floats, and their last digit must not add a tick to every point.
    slack = 1 - 1e-12
    readings = max(
        math.ceil(scheme.fewest_readings / stops), math.ceil(slack * needed / stops / longest)
    )
    for plan.readings_each in counting(readings):
        if plan.readings_each * stops > _MOST_READINGS:
            break
        typical = needed / stops / plan.readings_each
        for extra in counting():
            seconds = [tick * max(1, round((typical + extra) * w / tick)) for w in weights]
            drawn = sum(each * rate for each, rate in zip(seconds, rates, strict=True))
            if min(sum(seconds) / needed, drawn / volume) * plan.readings_each >= slack:
                break
        if sum(seconds) / stops <= longest:
            return seconds
    raise Obstacle(f"The targets would take over {_MOST_READINGS} readings. Check them.")
