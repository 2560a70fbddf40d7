"""Which nozzle to use at each point of a cyclone traverse, and why if none will do."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations

from methods.equations.expression import Expr, Term, mean
from methods.framework.checks import listed, within
from methods.framework.scheme import Band
from methods.physics import cyclone
from methods.physics.cyclone import CycloneGas
from methods.planning import nozzles
from methods.planning.worked_plan import Candidate, Nozzle, Place, Stop, WorkedPlan, number
from methods.quantities import kinds

# The actual flow that the train would draw at a point through a nozzle.
Draw = Callable[[str, Nozzle], Expr]

_MOST_SEARCHED = 3


@dataclass(frozen=True)
class _Fit:
    """One nozzle at one point."""

    point: str
    nozzle: Nozzle
    rate: float
    # The run's rate is a mean, weighted by the gas that each point would supply.
    weight: float
    suits: bool


def _inside(rate: float, band: Band) -> bool:
    return number(band[0]) <= rate <= number(band[1])


def _run_rate(fits: Sequence[_Fit]) -> float:
    return sum(fit.rate * fit.weight for fit in fits) / sum(fit.weight for fit in fits)


def _work_dp_range(plan: WorkedPlan, gas: CycloneGas, nozzle: Nozzle, place: Place) -> None:
    flow = plan["flow"]
    inside = flow / nozzle.area
    inside = place.step(
        "velocity", "Velocity inside", "vn", kinds.VELOCITY, inside, "EPA draft Eq. 13"
    )
    ends = cyclone.nozzle_velocity_range(gas, flow, inside)
    for end, word, speed in zip(("min", "max"), ("Lowest", "Highest"), ends, strict=True):
        label, clause = f"{word} gas velocity", "EPA draft Eq. 14 to 19"
        speed = place.step(f"velocity_{end}", label, f"v{end}", kinds.VELOCITY, speed, clause)
        dp = cyclone.velocity_head(gas, speed, plan.train_pitot)
        place.step(
            f"dp_{end}", f"{word} Δp", f"Δp{end}", kinds.GAUGE, dp, "EPA draft Eq. 20 and 21"
        )


def _try(
    plan: WorkedPlan, points: Sequence[str], draw: Draw, nozzle: Nozzle, place: Place
) -> list[_Fit]:
    fits = []
    for point in points:
        at = plan.at(point)
        swept = at["approach"] * nozzle.area
        rate = number(draw(point, nozzle) / swept)
        suits = _inside(rate, plan.scheme.point_band)
        if plan.scheme.judges_dp_range:
            suits &= bool(within(at["train_dp"], place["dp_min"], place["dp_max"]).met)
        fits.append(
            _Fit(point, nozzle, rate, 1 if plan.scheme.by_reading else number(swept), suits)
        )
    return fits


def work_run_rate(
    plan: WorkedPlan, place: Place, stops: Sequence[Stop], flows: Sequence[Expr]
) -> Term:
    """The run's isokinetic rate: for EPS the mean of the readings, and otherwise from totals."""
    swept = [plan.at(stop.point)["approach"] * stop.nozzle.area for stop in stops]
    if plan.scheme.by_reading:
        rate = mean([flow / gas for flow, gas in zip(flows, swept, strict=True)], "Qs / (v × An)")
    else:
        rate = mean(flows, "Qs") / mean(swept, "v × An")
    return place.step("isokinetic", "Isokinetic rate", "I", kinds.PERCENT, rate)


def choose_nozzles(plan: WorkedPlan, gas: CycloneGas, points: Sequence[str], draw: Draw) -> None:
    """Ranks the set, and fills in the stops: with one nozzle, or as few as will do."""
    tried: dict[Nozzle, list[_Fit]] = {}
    for nozzle, place in nozzles.on_offer(plan):
        if plan.scheme.judges_dp_range:
            _work_dp_range(plan, gas, nozzle, place)
        tried[nozzle] = _try(plan, points, draw, nozzle, place)
        stops = [Stop(point, nozzle) for point in points]
        work_run_rate(plan, place, stops, [draw(point, nozzle) for point in points])
        outside = [fit.point for fit in tried[nozzle] if not fit.suits]
        plan.candidates.append(Candidate(nozzle, place, outside))
    plan.candidates.sort(key=lambda each: _merit(plan, tried[each.nozzle]))

    named = nozzles.chosen(plan)
    best = tried[named or plan.candidates[0].nozzle]
    if not named and plan.scheme.changes_nozzle and not _will_do(plan, best):
        zoned = list(
            _zonings(plan, [fits for fits in tried.values() if any(f.suits for f in fits)])
        )
        best = min([best, *zoned], key=lambda fits: _merit(plan, fits))
    order = list(dict.fromkeys(fit.nozzle for fit in best))
    plan.stops = [
        Stop(f.point, f.nozzle) for f in sorted(best, key=lambda f: order.index(f.nozzle))
    ]
    if not _will_do(plan, best):
        plan.misfit = _why_not(plan, best, named=named is not None)


def _will_do(plan: WorkedPlan, fits: Sequence[_Fit]) -> bool:
    few_outside = sum(not fit.suits for fit in fits) <= plan.scheme.spare_points(len(fits))
    return few_outside and _inside(_run_rate(fits), plan.scheme.run_band)


def _merit(plan: WorkedPlan, fits: Sequence[_Fit]) -> tuple[bool, int, float]:
    return not _will_do(plan, fits), sum(not fit.suits for fit in fits), abs(_run_rate(fits) - 1)


def _zonings(plan: WorkedPlan, useful: list[list[_Fit]]) -> Iterator[list[_Fit]]:
    """Tries two nozzles, then three, then all, and stops at the first number that will do."""
    for size in (*range(2, _MOST_SEARCHED + 1), len(useful)) if useful else ():
        zonings = [
            [
                min(at, key=lambda fit: (not fit.suits, abs(fit.rate - 1)))
                for at in zip(*group, strict=True)
            ]
            for group in combinations(useful, size)
        ]
        yield from zonings
        if any(_will_do(plan, fits) for fits in zonings):
            return


def _why_not(plan: WorkedPlan, fits: Sequence[_Fit], *, named: bool) -> str:
    scheme, reasons = plan.scheme, []
    outside = [fit for fit in fits if not fit.suits]
    if len(outside) > scheme.spare_points(len(fits)):
        slow = [fit.point for fit in outside if fit.rate > 1]
        fast = [fit.point for fit in outside if fit.rate <= 1]
        reasons += [f"The gas is too slow for the nozzle at {listed(slow)}."] if slow else []
        reasons += [f"The gas is too fast for the nozzle at {listed(fast)}."] if fast else []
    if not _inside(rate := _run_rate(fits), scheme.run_band):
        low, high = (f"{100 * number(end):.0f}" for end in scheme.run_band)
        reasons.append(
            f"The run would be {100 * rate:.1f} % isokinetic, outside {low} to {high} %."
        )
    if named:
        return " ".join([*reasons, "Empty “Nozzle diameter” to have the best of the set chosen."])
    changes = "" if scheme.changes_nozzle else " This train keeps one nozzle for the whole run."
    advice = f"No nozzle in the set does better: the schedule gives each point's ideal.{changes}"
    return " ".join([*reasons, advice])
