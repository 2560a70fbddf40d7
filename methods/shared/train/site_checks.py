"""Where the sample was drawn: the parts of Methods 1, 2 and 3 that Method 5 §8.2 calls on."""

from collections.abc import Sequence

from methods.equations.expression import Term, count, fixed, needs_of
from methods.framework import criteria, method_1
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.quantities import kinds
from methods.schema.site import Stack
from methods.shared.train.inputs import Point
from methods.shared.train.run import TrainWork


@rule(
    "Stack size",
    "Method 1",
    "fail",
    "An equivalent diameter of at least 0.30 m (12 in).",
    cause="site",
)
def stack_size(work: TrainWork) -> Finding:
    return within(work["stack_diameter"], low=method_1.SMALLEST_DUCT).if_unmet(
        "Method 1 does not apply to a duct this small."
    )


@rule(
    "Sampling site",
    "Method 1 §11.1.1",
    "fail",
    "At least 2 diameters after a flow disturbance and 0.5 before the next.",
    cause="site",
)
def sampling_site(work: TrainWork) -> Finding:
    after = work.test.stack.diameters_after_disturbance
    before = work.test.stack.diameters_before_disturbance
    if after.known and before.known:
        met = not (method_1.LEAST_AFTER.exceeds(after) or method_1.LEAST_BEFORE.exceeds(before))
        return Finding(
            met, (after, " after, ", before, " before"), ("at least 2 and 0.5 diameters",)
        )
    return all_of(
        [
            ("Upstream", within(after, low=method_1.LEAST_AFTER)),
            ("Downstream", within(before, low=method_1.LEAST_BEFORE)),
        ]
    )


@rule(
    "Cyclonic flow",
    "Method 1 §11.4.2",
    "fail",
    "Mean absolute null angle at most 20°.",
    cause="site",
)
def cyclonic_flow(work: TrainWork) -> Finding:
    return within(work.test.stack.mean_null_angle, high=method_1.LARGEST_NULL_ANGLE)


def _points_needed(stack: Stack) -> Term:
    if stack.minimum_points.known:
        return stack.minimum_points
    after, before = stack.diameters_after_disturbance, stack.diameters_before_disturbance
    size = stack.equivalent_diameter
    return method_1.fewest_points(after, before, size, rectangular=stack.rectangular)


@rule(
    "Number of points",
    "Method 5 §8.2.1",
    "fail",
    "Method 1's minimum for the duct and its distance from disturbances.",
    cause="site",
)
def point_count(work: TrainWork) -> Finding:
    return judge_point_count(work.test.stack, work.run.points)


def judge_point_count(stack: Stack, points: Sequence[Point]) -> Finding:
    if len(points) < 2:
        return lacking("Point readings")
    sampled = count(len({point.id for point in points}))
    finding = within(sampled, low=_points_needed(stack))
    unstated = needs_of([stack.diameters_after_disturbance, stack.diameters_before_disturbance])
    most = method_1.most_points(rectangular=stack.rectangular)
    more_may_be_needed = not stack.minimum_points.known and most.exceeds(sampled)
    return lacking(*unstated) if finding.met and unstated and more_may_be_needed else finding


@rule(
    "Gauge sensitivity",
    "Method 2 §6.2",
    "warn",
    "A mean Δp under 0.05 inH₂O needs a finer gauge.",
)
def velocity_gauge(work: TrainWork) -> Finding:
    return within(work["mean_dp"], low=criteria.LOWEST_DP).if_unmet(
        "Confirm that a gauge of greater sensitivity was used."
    )


@rule(
    "Fuel factor",
    "Method 3",
    "warn",
    "Fo within 12 % of 0.209 Fd/Fc, when both factors are known. The tolerance is Fluebook's.",
)
def fuel_factor(work: TrainWork) -> Finding | None:
    if "fuel_factor_ratio" not in work.worksheet:
        return None
    low, high = fixed("88 %", kinds.PERCENT), fixed("112 %", kinds.PERCENT)
    return within(work["fuel_factor_ratio"], low, high).if_unmet(
        "The oxygen and carbon dioxide do not fit this fuel."
    )


RULES = (stack_size, sampling_site, cyclonic_flow, point_count, velocity_gauge, fuel_factor)
