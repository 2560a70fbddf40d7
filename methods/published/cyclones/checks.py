"""Checks that the EPA and ISO cyclone trains share. They cite EPA's draft unless restated."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from methods.equations.branches import as_number
from methods.equations.expression import Term, count, fixed, needs_of, total
from methods.framework import criteria
from methods.framework.checks import Finding, Rule, each_within, lacking, listed, rule, within
from methods.framework.variants import only_when
from methods.published.cyclones.inputs import CycloneWork
from methods.published.cyclones.traverse import dp_against_range
from methods.quantities import kinds
from methods.shared.train.every_point import unless_averaged

EACH_POINT = "Readings at each point"

_DWELL_TOLERANCE = 0.1


def for_pm(usual: Rule[Any]) -> Rule[CycloneWork]:
    """A rule that bears on PM of all sizes alone, and is waived when that is not reported."""

    (waivable,) = only_when(lambda work: work.test.options.reports_pm, usual)
    return replace(waivable, fractions=("pm",))


def _points_outside(
    work: CycloneWork, rows: Sequence[tuple[Term, Term, Term]], allowed: int
) -> Finding:
    """Each row is a value and its range. A point is outside if any of its readings is."""
    if len(rows) < 2:
        return lacking(EACH_POINT)
    points = work.run.readings_by_point
    outcomes = {name: [within(*rows[row]).met for row in own] for name, own in points.items()}
    outside = [f"point {name}" for name, met in outcomes.items() if False in met]
    needs = needs_of(term for row in rows for term in row)
    observed = (count(len(outside)), f" of {len(points)} outside")
    limit = ("at most ", count(allowed))
    if needs and len(outside) <= allowed:
        return lacking(*needs).against(*limit)
    detail = f"Outside: {listed(outside)}." if outside else ""
    return Finding(len(outside) <= allowed, observed, limit, detail)


def judge_point_rates(work: CycloneWork, band: tuple[Term, Term], allowed: int = 0) -> Finding:
    rates = [(work[f"points.{row}.isokinetic"], *band) for row in range(len(work.run.points))]
    return _points_outside(work, rates, allowed)


def judge_dp_range(work: CycloneWork, allowed: int) -> Finding:
    return _points_outside(work, dp_against_range(work), allowed)


def stack_no_hotter_than(work: CycloneWork, highest: Term) -> Finding:
    finding = each_within([point.stack_temperature for point in work.run.points], high=highest)
    return unless_averaged(work.run, finding)


def judge_seals(work: CycloneWork, highest: Term | None, unstated: Term) -> Finding | None:
    """`highest` is what the rings fitted can bear, and `unstated` what any can."""
    if work.run.head.seals is None:
        hot = any(point.stack_temperature.exceeds(unstated) for point in work.run.points)
        return lacking("The kind of sealing rings") if hot else None
    if highest is None:
        return Finding(True, ("stainless steel",))
    return stack_no_hotter_than(work, highest).if_unmet("The rings do not seal in gas this hot.")


def _judge_cut(work: CycloneWork, size: str) -> Finding | None:
    name, (finest, coarsest) = f"d50_{size}", criteria.CUT_RANGES[size]
    if name not in work.worksheet:
        return None
    pace = "slowly" if work[name].exceeds(coarsest) else "fast"
    return within(work[name], finest, coarsest).if_unmet(
        f"The gas was drawn too {pace} for this cyclone."
    )


@rule("PM10 cut size", "EPA draft §17, Table 2", "fail", "9 to 11 µm.", fractions=("pm10",))
def d50_pm10(work: CycloneWork) -> Finding | None:
    return _judge_cut(work, "pm10")


@rule("PM2.5 cut size", "EPA draft §17, Table 2", "fail", "2.25 to 2.75 µm.", fractions=("pm25",))
def d50_pm25(work: CycloneWork) -> Finding | None:
    return _judge_cut(work, "pm25")


@rule("Isokinetic rate", "EPA draft §8.5.4", "fail", "80 to 120 % over the run.")
def isokinetic(work: CycloneWork) -> Finding:
    return within(work["isokinetic"], *criteria.NEAR_ISOKINETIC)


@rule(
    "Dwell times",
    "EPA draft §8.7.1",
    "fail",
    "Time at each point is in proportion to √Δp, within 10 %. The tolerance is Fluebook's.",
)
def dwell_time(work: CycloneWork) -> Finding:
    run = work.run
    if len(run.points) < 2:
        return lacking(EACH_POINT)
    times = {
        name: (
            total([run.points[row].duration for row in rows]),
            work[f"points.{rows[0]}.dwell_due"],
        )
        for name, rows in run.readings_by_point.items()
    }
    if needs := needs_of(due for _, due in times.values()):
        return lacking(*needs)
    # Roots are floats, and their last digit must not decide a time that is on the limit.
    off = [
        f"point {name}"
        for name, (spent, due) in times.items()
        if (abs(spent - due) - _DWELL_TOLERANCE * due).exceeds(1e-9)
    ]
    observed = (count(len(off)), f" of {len(times)} outside")
    return Finding(not off, observed, ("within 10 % of the time due",)).if_unmet(
        f"Outside: {listed(off)}."
    )


@rule(
    "Water droplets",
    "EPA draft §1.7",
    "fail",
    "The gas holds no droplets. Moisture measured above saturation suggests some, and warns.",
)
def droplets(work: CycloneWork) -> Finding:
    why = "Droplets carry fine particles into the cyclones' cups, so the method does not apply."
    if work.test.options.droplets == "present":
        return Finding(False, ("present",), ("none",), why)
    measured, saturated = work["moisture_measured"], work.worksheet.steps.get("moisture_saturated")
    if saturated is None:
        return Finding(True, ("too hot to saturate",), ("none",))
    finding = within(measured, high=saturated).if_unmet(f"The gas may hold droplets. {why}")
    return replace(finding, only_warn=True)


@rule(
    "Cyclone temperature",
    "ISO 25597 §1.2.1 and §6.1.3",
    "warn",
    "At most 260 °C (500 °F) at every point.",
)
def cyclone_temperature(work: CycloneWork) -> Finding:
    return stack_no_hotter_than(work, criteria.HOTTEST_CYCLONE).if_unmet(
        "This is above the usual range of the cyclones, whose threads can seize."
    )


@rule(
    "Head temperature",
    "EPA draft §8.6.5",
    "fail",
    "Within 10 °C (18 °F) of the gas at the first point when sampling starts.",
)
def head_temperature(work: CycloneWork) -> Finding:
    if not work.run.points:
        return lacking("Point readings")
    apart = abs(work.run.head.start_temperature - work.run.points[0].stack_temperature)
    if apart.value is None:
        return lacking(*apart.needs)
    return within(
        as_number(apart, kinds.TEMPERATURE_DIFFERENCE), high=criteria.HEAD_TEMPERATURE_TOLERANCE
    )


@rule(
    "Warm-up",
    "EPA draft §8.6.5.1",
    "fail",
    "At least 30 minutes, where the head was warmed by the stack alone.",
)
def warm_up(work: CycloneWork) -> Finding | None:
    time = work.run.head.warm_up
    return within(time, low=fixed("30 min", kinds.TIME)) if time.known else None
