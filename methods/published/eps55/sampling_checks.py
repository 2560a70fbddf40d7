"""How and where the sample was drawn, as all three methods require it."""

from methods.equations.branches import as_number
from methods.equations.expression import Unknown, fixed, least, total
from methods.framework import criteria
from methods.framework.checks import Finding, Rule, each_within, lacking, rule, within
from methods.published.epa5 import sampling_checks as method5
from methods.published.eps55 import schemes
from methods.published.eps55.inputs import EpsWork
from methods.published.eps55.readings import at_every_reading, mostly_within
from methods.quantities import kinds
from methods.shared.train import site_checks

NEEDS_APPROVAL = "Outside the method's range, sampling needs Environment Canada's written approval."
_UNCONFIRMED = "The figure is EPA Method 1's, not confirmed against EPS 1/RM/8."


@rule(
    "Isokinetic rate for PM",
    "Method G §6",
    "fail",
    "The mean of the readings is 90 to 110 %.",
    fractions=("pm",),
)
def isokinetic(work: EpsWork) -> Finding:
    return within(work["isokinetic"], *criteria.ISOKINETIC)


@rule(
    "Isokinetic readings for PM",
    "Method G §6",
    "fail",
    "At least 90 % of the readings are 90 to 110 % isokinetic.",
    fractions=("pm",),
)
def isokinetic_points(work: EpsWork) -> Finding:
    return mostly_within(work, "isokinetic", *criteria.ISOKINETIC)


@rule("Minimum sampling time", "Method G §2", "fail", "2 hours, or the test's minimum if longer.")
def minimum_time(work: EpsWork) -> Finding:
    usual, stated = schemes.SHORTEST_RUN, work.test.options.minimum_time
    return within(work["sampling_time"], low=stated if stated.exceeds(usual) else usual)


def minimum_volume_rule(clause: str, least_volume: str, printed: str) -> Rule[EpsWork]:
    @rule(
        "Minimum sample volume",
        clause,
        "fail",
        f"{printed}, dry at 25 °C and 101.325 kPa; and the test's own minimum, if it has one.",
    )
    def minimum_volume(work: EpsWork) -> Finding:
        volume = work.worksheet.steps.get("method_volume", work["sample_volume"])
        finding = within(volume, low=fixed(least_volume, kinds.DRY_VOLUME))
        stated = work.test.options.minimum_volume
        return (
            within(work["sample_volume"], low=stated) if finding.met and stated.known else finding
        )

    return minimum_volume


@rule("Impinger exit temperature", "Method G §5.1", "warn", "0 to 20 °C (32 to 68 °F) throughout.")
def impinger_exit_temperature(work: EpsWork) -> Finding:
    readings = [point.impinger_exit_temperature for point in work.run.points]
    low, high = fixed("0 degC", kinds.TEMPERATURE), fixed("20 degC", kinds.TEMPERATURE)
    return at_every_reading(work, each_within(readings, low, high))


@rule(
    "Silica gel",
    "Method G §5.1 and H §5.2",
    "warn",
    "At least 100 g at the start. It is weighed with its impinger, so 300 g at most is not judged.",
)
def silica_gel(work: EpsWork) -> Finding:
    gels = [trap.initial for trap in work.run.moisture if trap.desiccant and not trap.by_volume]
    if not (charge := total(gels)).known:
        return lacking("Initial weight of a trap named “silica gel”")
    return within(as_number(charge, kinds.WATER_MASS), low=fixed("100 g", kinds.WATER_MASS))


@rule(
    "Stack size",
    "Method G §1",
    "fail",
    "An equivalent diameter of at least 0.3 m (12 in).",
    cause="site",
)
def stack_size(work: EpsWork) -> Finding:
    return within(work["stack_diameter"], low=fixed("0.3 m", kinds.DUCT)).if_unmet(NEEDS_APPROVAL)


@rule(
    "Gas velocity",
    "Method G §1",
    "fail",
    "The mean velocity is 3 to 30.48 m/s (100 ft/s), the range of the method.",
)
def velocity_range(work: EpsWork) -> Finding:
    low, high = schemes.VELOCITY_RANGE
    return within(work["velocity"], low, high).if_unmet(NEEDS_APPROVAL)


@rule("Gauge sensitivity", "Method G §3.1", "warn", "Any Δp under 0.05 inH₂O needs a finer gauge.")
def velocity_gauge(work: EpsWork) -> Finding:
    heads = [point.dp for point in work.run.points]
    finding = each_within(heads, low=criteria.LOWEST_DP)
    return at_every_reading(work, finding.if_unmet("Confirm that a finer gauge was used."))


@rule(
    "Thermocouple check",
    "Method G §3.1",
    "fail",
    "Within 1.5 % of the lowest absolute stack temperature, where a check is recorded.",
    cause="calibration",
)
def thermocouple(work: EpsWork) -> Finding | None:
    check, points = work.run.calibration, work.run.points
    if not check.sensor_reading.known and not check.sensor_reference.known:
        return None
    error = abs(check.sensor_reading - check.sensor_reference)
    temperatures = [point.stack_temperature for point in points]
    allowed = 0.015 * least(*temperatures) if points else Unknown("Point readings")
    if error.value is None or allowed.value is None:
        return lacking(*error.needs, *allowed.needs)
    degrees = kinds.TEMPERATURE_DIFFERENCE
    return within(as_number(error, degrees), high=as_number(allowed, degrees))


RULES = (
    method5.field_data.under("Method G §5.1"),
    method5.plausibility,
    method5.meter_readings.under("Method G §5.1"),
    method5.clock_times.under("EPS Figure G-10"),
    method5.filter_temperature.under("Method G §2 and H §2"),
    method5.probe_temperature.under("Method G §3.1"),
    impinger_exit_temperature,
    silica_gel,
    method5.saturation.under("Method G §1 and §6"),
    method5.moisture_source.under("Method G §6"),
    thermocouple,
    velocity_gauge,
    stack_size,
    site_checks.sampling_site.under("Method G §1"),
    site_checks.cyclonic_flow.under(
        "Method G §1", requirement=f"Mean absolute null angle at most 20°. {_UNCONFIRMED}"
    ),
    site_checks.point_count.under(
        "Method G §5.1", "warn", f"The minimum for the duct and its site. {_UNCONFIRMED}"
    ),
    site_checks.fuel_factor.under("Fluebook"),
)
