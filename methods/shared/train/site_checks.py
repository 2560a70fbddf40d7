"""Where the sample was drawn: the parts of Methods 1, 2 and 3 that Method 5 §8.2 calls on."""

from collections.abc import Sequence

from methods.equations.expression import Term, count, fixed, needs_of
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.quantities import kinds
from methods.schema.site import Stack
from methods.shared.train.inputs import Point
from methods.shared.train.run import TrainWork

# Too few diameters after or before a disturbance, and the points then needed. Not confirmed
# against Method 1's figure, so `minimum_points` overrides it.
_POINTS_NEAR_DISTURBANCES = ((5, 1.25, 24), (6, 1.5, 20), (7, 1.75, 16), (8, 2, 12))


@rule(
    "Stack size",
    "Method 1",
    "fail",
    "An equivalent diameter of at least 0.30 m (12 in).",
    cause="site",
)
def stack_size(work: TrainWork) -> Finding:
    return within(work["stack_diameter"], low=fixed("0.30 m", kinds.DUCT)).if_unmet(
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
        met = not (count(2).exceeds(after) or fixed("0.5", kinds.NUMBER).exceeds(before))
        return Finding(
            met, (after, " after, ", before, " before"), ("at least 2 and 0.5 diameters",)
        )
    return all_of(
        [
            ("Upstream", within(after, low=count(2))),
            ("Downstream", within(before, low=fixed("0.5", kinds.NUMBER))),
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
    return within(work.test.stack.mean_null_angle, high=fixed("20 deg", kinds.ANGLE))


def _most_points(stack: Stack) -> Term:
    return count(25 if stack.rectangular else 24)


def _points_needed(stack: Stack) -> Term:
    """A distance that is not given is taken as ideal, so this is then only a lower bound."""
    if stack.minimum_points.known:
        return stack.minimum_points
    for after, before, points in _POINTS_NEAR_DISTURBANCES:
        if count(after).exceeds(stack.diameters_after_disturbance) or fixed(
            str(before), kinds.NUMBER
        ).exceeds(stack.diameters_before_disturbance):
            return _most_points(stack) if points == 24 else count(points)
    if stack.equivalent_diameter.exceeds(fixed("0.61 m", kinds.DUCT)):
        return count(12)
    return count(9 if stack.rectangular else 8)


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
    more_may_be_needed = not stack.minimum_points.known and _most_points(stack).exceeds(sampled)
    return lacking(*unstated) if finding.met and unstated and more_may_be_needed else finding


@rule(
    "Gauge sensitivity",
    "Method 2 §6.2",
    "warn",
    "A mean Δp under 0.05 inH₂O needs a finer gauge.",
)
def velocity_gauge(work: TrainWork) -> Finding:
    return within(work["mean_dp"], low=fixed("0.05 inH2O", kinds.GAUGE)).if_unmet(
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
