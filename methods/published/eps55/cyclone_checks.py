"""What sampling with the cyclone adds: Method G §1, §3.1, §5.1 and §6."""

from methods.equations.expression import Expr, fixed, greatest
from methods.framework import criteria
from methods.framework.checks import Finding, each_within, lacking, rule, within
from methods.published.eps55.cyclone import CUT_SIZE
from methods.published.eps55.inputs import CycloneWork
from methods.published.eps55.readings import at_every_reading, mostly_within, nine_in_ten, places
from methods.published.eps55.sampling_checks import NEEDS_APPROVAL
from methods.published.eps55.schemes import LONGEST_DWELL
from methods.quantities import kinds

_CUT = tuple(fixed(limit, CUT_SIZE) for limit in criteria.CUT_LIMITS["pm25"])
_PM25 = ("pm25",)
# The most that rounding to the nearest 15 s can move a dwell time.
_TIMER_ROUNDING = fixed("7.5 s", kinds.TIME)
_WARM_UP = fixed("5 min", kinds.TIME)


@rule(
    "Isokinetic rate for PM2.5",
    "Method G §6",
    "fail",
    "The mean of the readings is 80 to 120 %.",
    fractions=_PM25,
)
def isokinetic_pm25(work: CycloneWork) -> Finding:
    return within(work["isokinetic"], *criteria.NEAR_ISOKINETIC)


@rule(
    "Isokinetic readings for PM2.5",
    "Method G §6",
    "fail",
    "At least 90 % of the readings are 80 to 120 % isokinetic.",
    fractions=_PM25,
)
def isokinetic_pm25_points(work: CycloneWork) -> Finding:
    return mostly_within(work, "isokinetic", *criteria.NEAR_ISOKINETIC)


@rule(
    "Cut size",
    "Method G §6",
    "fail",
    "The mean of the readings is 2.25 to 2.75 µm.",
    fractions=_PM25,
)
def d50_pm25(work: CycloneWork) -> Finding:
    return within(work["d50_pm25"], *_CUT)


@rule(
    "Cut size readings",
    "Method G §6",
    "fail",
    "At least 90 % of the readings cut at 2.25 to 2.75 µm.",
    fractions=_PM25,
)
def d50_pm25_points(work: CycloneWork) -> Finding:
    return mostly_within(work, "d50_pm25", *_CUT)


def judge_dwell(dwell: Expr, target: Expr) -> Finding:
    error = abs(dwell - target)
    if not error.known:
        return lacking(*error.needs)
    return Finding(not error.exceeds(greatest(0.1 * target, _TIMER_ROUNDING)))


@rule(
    "Dwell in proportion to velocity",
    "Method G §5.1",
    "fail",
    "At least 90 % of the readings are within 10 %, or 7.5 s if that is more, of a dwell in "
    "proportion to their velocity. The tolerance is Fluebook's.",
)
def dwell_time(work: CycloneWork) -> Finding:
    findings = [
        (place.where, judge_dwell(point.duration, place["dwell_target"]))
        for point, place in zip(work.run.points, places(work), strict=True)
    ]
    return nine_in_ten(findings).against("9 in 10 within 10 %")


@rule("Mean dwell time", "Method G §5.1", "fail", "At most 5 minutes a reading.")
def mean_dwell(work: CycloneWork) -> Finding:
    if work.run.known_by_averages:
        return lacking("The time of each reading")
    return within(work["mean_dwell"], high=LONGEST_DWELL)


def _no_hotter_than(work: CycloneWork, limit: str) -> Finding:
    readings = [point.stack_temperature for point in work.run.points]
    return at_every_reading(work, each_within(readings, high=fixed(limit, kinds.TEMPERATURE)))


@rule("Cyclone temperature", "Method G §1", "fail", "Stack gas at most 260 °C (500 °F) throughout.")
def cyclone_temperature(work: CycloneWork) -> Finding:
    return _no_hotter_than(work, "260 degC").if_unmet(NEEDS_APPROVAL)


@rule("Cyclone seals", "Method G §3.1", "warn", "Stainless steel in gas above 205 °C (400 °F).")
def cyclone_seals(work: CycloneWork) -> Finding | None:
    heat, seals = _no_hotter_than(work, "205 degC"), work.run.cyclone_seals
    if heat.met is not False:
        return None
    if seals is None:
        return lacking("Cyclone seals")
    return Finding(seals == "steel", (seals,), ("steel",))


@rule("Cyclone warm-up", "Method G §5.1", "warn", "At least 5 minutes in the stack beforehand.")
def cyclone_warm_up(work: CycloneWork) -> Finding:
    return within(work.run.cyclone_warm_up, low=_WARM_UP)


@rule(
    "Blockage factor",
    "Method G §6",
    "warn",
    "The stack has its factor from Figure G-8. Without one, 1 is used.",
    cause="site",
)
def blockage(work: CycloneWork) -> Finding:
    factor = work.test.stack.blockage_factor
    if factor.known:
        return Finding(True, (factor,))
    return Finding(
        False, ("not given",), detail="1 is used, which overstates flows and mass rates."
    )


RULES = (
    d50_pm25,
    d50_pm25_points,
    dwell_time,
    mean_dwell,
    cyclone_temperature,
    cyclone_seals,
    cyclone_warm_up,
    blockage,
)
