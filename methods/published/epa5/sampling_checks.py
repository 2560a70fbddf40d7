"""How the sample was drawn: Method 5 §8.1 to §8.6, §12.5, §12.11 and §16.3."""

from dataclasses import replace
from fractions import Fraction

from methods.equations.branches import as_number
from methods.equations.expression import Constant, Expr, Term, fixed, needs_of, total
from methods.framework import criteria
from methods.framework.checks import Finding, each_within, lacking, listed, rule, within
from methods.published.epa5.inputs import Method5Work
from methods.quantities import kinds
from methods.shared.train.calibration_checks import judge_yqa
from methods.shared.train.every_point import unless_averaged


def _as_time(duration: Expr, label: str) -> Term:
    time = as_number(duration, kinds.TIME)
    time.label = label
    return time


def _times_at_points(work: Method5Work) -> list[Term]:
    if work.run.known_by_averages or not work["sampling_time"].known:
        return []
    readings: dict[str, list[Expr]] = {}
    for point in work.run.points:
        readings.setdefault(point.id, []).append(point.duration)
    return [_as_time(total(times), f"point {name}") for name, times in readings.items()]


@rule("Isokinetic rate", "Method 5 §12.11.3", "fail", "90 to 110 % over the run.")
def isokinetic(work: Method5Work) -> Finding:
    return within(work["isokinetic"], *criteria.ISOKINETIC)


@rule("Isokinetic rate at each point", "Method 5 §8.5", "warn", "Within 10 % of isokinetic.")
def isokinetic_points(work: Method5Work) -> Finding:
    rates = [work[f"points.{index}.isokinetic"] for index in range(len(work.run.points))]
    finding = each_within(rates, *criteria.ISOKINETIC)
    return unless_averaged(
        work.run, replace(finding, detail=finding.detail.replace("Isokinetic rate at ", ""))
    )


@rule(
    "Field data",
    "Method 5 §8.5.1",
    "fail",
    "Every reading that the results need is recorded. Until then the check is missing.",
)
def field_data(work: Method5Work) -> Finding:
    needs = needs_of([work["isokinetic"], work["dry_flow"]])
    return lacking(*needs) if needs else Finding(True, ("complete",))


@rule(
    "First or last meter reading",
    "Method 5 §8.5.1",
    "warn",
    "Where both are given, the last point's reading is the meter at the end; or, if the meter is "
    "read as each point begins, the first point's is the meter at the start.",
)
def meter_readings(work: Method5Work) -> Finding | None:
    dials = work.run.dials
    if not dials.readings:
        return None
    if dials.read_at_start:
        reading, own, used = dials.readings[0], dials.start, dials.opening
    else:
        reading, own, used = dials.readings[-1], dials.end, dials.closing
    if not reading.known or used is reading:
        return None
    return (
        within(reading, own, own)
        .against(*([own] if own.known else []))
        .if_unmet("Is a point missing?")
    )


@rule(
    "Clock times",
    "Method 5 §8.5.1",
    "warn",
    "Start and end, if given, leave room for the sampling time, to the nearest minute.",
)
def clock_times(work: Method5Work) -> Finding | None:
    start, end, sampled = work.run.start, work.run.end, work["sampling_time"]
    if start is None or end is None:
        return None
    elapsed = Constant(Fraction((end - start).total_seconds()), kinds.TIME)
    finding = within(elapsed, low=sampled)
    if finding.met is False and (elapsed + fixed("1 min", kinds.TIME)).exceeds(sampled):
        return replace(finding, met=True)
    return finding


@rule("Time at each point", "Method 5 §8.2.4", "fail", "At least 2 minutes.")
def point_time(work: Method5Work) -> Finding:
    times = _times_at_points(work)
    return (
        each_within(times, low=criteria.SHORTEST_READING)
        if times
        else lacking("Time at each point")
    )


@rule("Equal time at each point", "Method 5 §8.2.5", "fail", "The same at every point.")
def point_time_equal(work: Method5Work) -> Finding:
    times = _times_at_points(work)
    if not times:
        return lacking("Time at each point")
    median = sorted(times, key=lambda time: time.value or 0)[len(times) // 2]
    return each_within(times, median, median).against("all the same")


@rule(
    "Minimum sampling time", "Method 5 §8.2.4", "fail", "The rule's minimum, if the test has one."
)
def minimum_time(work: Method5Work) -> Finding | None:
    minimum = work.test.options.minimum_time
    return within(work["sampling_time"], low=minimum) if minimum.known else None


@rule(
    "Minimum sample volume", "Method 5 §8.2.4", "fail", "The rule's minimum, if the test has one."
)
def minimum_volume(work: Method5Work) -> Finding | None:
    minimum = work.test.options.minimum_volume
    return within(work["sample_volume"], low=minimum) if minimum.known else None


def _heated_range(work: Method5Work) -> tuple[Term, Term]:
    set_point = work.test.options.filter_set_point.otherwise(fixed("120 degC", kinds.TEMPERATURE))
    low, high = (as_number(set_point + kelvins, kinds.TEMPERATURE) for kelvins in (-14, 14))
    return low, high


@rule(
    "Filter temperature",
    "Method 5 §8.5",
    "fail",
    "120 ± 14 °C (248 ± 25 °F) at every point, or ± 14 °C of the test's own set point.",
)
def filter_temperature(work: Method5Work) -> Finding:
    readings = [point.filter_temperature for point in work.run.points]
    return unless_averaged(work.run, each_within(readings, *_heated_range(work)))


@rule("Probe temperature", "Method 5 §6.1.1.2", "warn", "The filter's range, where it is recorded.")
def probe_temperature(work: Method5Work) -> Finding | None:
    readings = [point.probe_temperature for point in work.run.points]
    if not any(reading.known for reading in readings):
        return None
    return unless_averaged(work.run, each_within(readings, *_heated_range(work)))


@rule("Impinger exit temperature", "Method 5 §8.5.6", "warn", "Under 20 °C (68 °F) at every point.")
def impinger_exit_temperature(work: Method5Work) -> Finding:
    readings = [point.impinger_exit_temperature for point in work.run.points]
    high = fixed("20 degC", kinds.TEMPERATURE)
    return unless_averaged(work.run, each_within(readings, high=high, strict=True))


@rule(
    "Water in the impingers",
    "Method 5 §8.3.1",
    "warn",
    "200 mL in all at the start, to 2 mL. Not judged when impingers are weighed with their glass.",
)
def impinger_charge(work: Method5Work) -> Finding | None:
    impingers = [trap for trap in work.run.moisture if not trap.desiccant]
    if not impingers or not all(trap.by_volume for trap in impingers):
        return None
    charge = total([trap.initial for trap in impingers])
    if charge.value is None:
        return lacking("Initial impinger volumes")
    low, high = fixed("198 mL", kinds.LIQUID), fixed("202 mL", kinds.LIQUID)
    return within(as_number(charge, kinds.LIQUID), low, high)


@rule(
    "Silica gel",
    "Method 5 §8.3.1",
    "warn",
    "At least 200 g at the start; more may be used. Not judged when only its gain is given.",
    required=True,
)
def silica_gel(work: Method5Work) -> Finding | None:
    gels = [trap for trap in work.run.moisture if trap.desiccant]
    if any(trap.by_gain and not trap.initial.known for trap in gels):
        return None
    if not gels and any(trap.by_gain for trap in work.run.moisture):
        return lacking("The gain of a trap named “silica gel”, or “impingers and silica gel”")
    charge = total([trap.initial for trap in gels if not trap.by_volume])
    if charge.value is None:
        return lacking("Initial weight of a trap named “silica gel”")
    return within(as_number(charge, kinds.WATER_MASS), low=fixed("200 g", kinds.WATER_MASS))


@rule(
    "Saturation",
    "Method 5 §12.5",
    "warn",
    "Measured moisture is at most that of saturated gas; if not, the saturated value is used.",
)
def saturation(work: Method5Work) -> Finding:
    measured = work["moisture_measured"]
    if "moisture_saturated" not in work.worksheet:
        return (
            Finding(True, (measured,), ("too hot to saturate",))
            if measured.known
            else lacking(*measured.needs)
        )
    return within(measured, high=work["moisture_saturated"]).if_unmet(
        "The gas holds droplets, so the saturated value is used."
    )


@rule(
    "Source of moisture",
    "Method 5 §12.5",
    "warn",
    "Moisture comes from this train's impingers. Judged when the run states another value.",
)
def moisture_source(work: Method5Work) -> Finding | None:
    stated = work.run.gas.moisture
    if not stated.known:
        return None
    if "water_collected" in work.worksheet:
        return Finding(False, (stated, " stated"), detail="The impingers' value is used instead.")
    return Finding(False, (stated, " stated"), detail="It is used in place of impinger readings.")


@rule(
    "Yqa meter check",
    "Method 5 §16.3.2.1",
    "fail",
    "The mean Yqa of three or more runs is within 5 % of Y. It only warns unless the test names "
    "Yqa as its meter check; with a post-test factor it is not judged.",
    cause="calibration",
)
def meter_yqa(work: Method5Work) -> Finding | None:
    if "meter_drift" in work.worksheet:
        return None
    return replace(judge_yqa(work), only_warn=work.test.options.meter_check != "yqa")


@rule("Unusual readings", "Fluebook", "warn", "No reading is possible but unlikely.")
def plausibility(work: Method5Work) -> Finding:
    sections = (work.run, work.test.stack, work.test.fuel, work.test.reference)
    doubts = [doubt for section in sections for doubt in section.doubts()]
    if not doubts:
        return Finding(True, ("none",))
    detail = listed(f"{doubt.location}: {doubt.message.removesuffix('.')}" for doubt in doubts)
    return Finding(False, (f"{len(doubts)} unusual",), detail=f"{detail}.")


RULES = (
    isokinetic,
    isokinetic_points,
    field_data,
    plausibility,
    meter_readings,
    clock_times,
    point_time,
    point_time_equal,
    minimum_time,
    minimum_volume,
    filter_temperature,
    probe_temperature,
    impinger_exit_temperature,
    impinger_charge,
    silica_gel,
    saturation,
    moisture_source,
    meter_yqa,
)
