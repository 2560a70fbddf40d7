"""How the sample was diluted and drawn. The limits are ISO's; the protocol restates some."""

from collections.abc import Callable
from dataclasses import replace

from methods.equations.expression import Term, count, fixed, needs_of
from methods.framework import criteria
from methods.framework.checks import Finding, each_within, lacking, rule, within
from methods.published.dilution import measures
from methods.published.dilution.diluter import ratio_is_from_tracer
from methods.published.dilution.inputs import Interval
from methods.published.dilution.run import DilutionWork
from methods.published.dilution.schemes import FEWEST_READINGS
from methods.quantities import kinds

TEN_PERCENT = fixed("10 %", kinds.PERCENT)
FACE_VELOCITY = fixed("100 cm/s", measures.FACE_VELOCITY)
_MIXING_POINTS = 4


def at_each_point(
    work: DilutionWork,
    reading: Callable[[Interval], Term],
    low: Term | None = None,
    high: Term | None = None,
) -> Finding:
    """Judges each point's reading. A run's average can fail such a check, but cannot pass it."""
    finding = each_within([reading(point) for point in work.run.points], low, high)
    if finding.met and len(work.run.points) == 1:
        return replace(finding, met=None, detail="Needs: Readings at each point.")
    return finding


def judge_probe(work: DilutionWork, low: Term | None = None) -> Finding:
    for point in work.run.points:
        if point.stack_temperature.exceeds(point.probe_temperature):
            finding = within(point.probe_temperature, low=point.stack_temperature)
            return finding.if_unmet(f"Cooler than the stack at point {point.id}.")
    finding = at_each_point(
        work, lambda point: point.probe_temperature, low, criteria.HOTTEST_PROBE
    )
    needs = needs_of(point.stack_temperature for point in work.run.points)
    return lacking(*needs) if finding.met and needs else finding


def judge_mixing(work: DilutionWork) -> Finding:
    too_few = lacking("A mixing profile of at least four points")
    if "mixing_spread" not in work.worksheet:
        return too_few
    finding = within(work["mixing_spread"], high=TEN_PERCENT)
    return too_few if finding.met and len(work.test.mixing) < _MIXING_POINTS else finding


def judge_agreement(work: DilutionWork) -> Finding | None:
    if "ratio_difference" in work.worksheet:
        return within(work["ratio_difference"], high=TEN_PERCENT)
    return None if ratio_is_from_tracer(work) else lacking("Tracer readings")


def judge_intervals(work: DilutionWork) -> Finding:
    times = [point.duration for point in work.run.points]
    if len(times) < 2 or needs_of(times):
        return lacking("Time at each point")
    median = sorted(times, key=lambda time: time.value or 0)[len(times) // 2]
    return each_within(times, median, median).against("all the same")


@rule("Dilution ratio", "ISO 25597 §6.2.1", "fail", "At least 20 parts of air to one of sample.")
def dilution_ratio(work: DilutionWork) -> Finding:
    return within(work["dilution_ratio"], low=count(criteria.LOWEST_RATIO))


@rule(
    "Data for the results",
    "ISO 25597 §9.6.3",
    "fail",
    "Every reading and mass that the results need is recorded. Until then the check is missing.",
)
def field_data(work: DilutionWork) -> Finding:
    rates = (f"{fraction}_rate" for fraction in work.method.fractions)
    needs = needs_of(work[name] for name in rates if name in work.worksheet)
    return lacking(*needs) if needs else Finding(True, ("complete",))


@rule(
    "Flow balance",
    "Fluebook",
    "warn",
    "Filter and bypass volumes add up to the metered flows over the sampling time, within 10 %.",
)
def flow_balance(work: DilutionWork) -> Finding | None:
    if "flow_balance" not in work.worksheet:
        return None
    low, high = fixed("90 %", kinds.PERCENT), fixed("110 %", kinds.PERCENT)
    return within(work["flow_balance"], low, high).if_unmet("Check the meters and their units.")


@rule("Diluted humidity", "ISO 25597 §6.2.1", "fail", "At most 70 % at every reading.")
def diluted_humidity(work: DilutionWork) -> Finding:
    high = criteria.DAMPEST
    return at_each_point(work, lambda point: point.diluted_humidity, high=high)


@rule("Number of readings", "ISO 25597 §9.6.3", "warn", "At least 12 in a run.")
def reading_count(work: DilutionWork) -> Finding:
    readings = len(work.run.points)
    return (
        within(count(readings), low=count(FEWEST_READINGS))
        if readings > 1
        else lacking("Point readings")
    )
