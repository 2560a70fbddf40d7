"""How the sample was drawn: the checks that only ISO 25597's cyclone train has."""

from methods.equations.branches import as_number
from methods.equations.expression import fixed
from methods.framework import criteria
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.published.cyclones import checks
from methods.published.cyclones.inputs import CycloneWork
from methods.published.cyclones.traverse import explain_blockage
from methods.quantities import kinds
from methods.shared.train.every_point import unless_averaged

_SOFT_SEALS = fixed("205 degC", kinds.TEMPERATURE)


def _has_pm10(work: CycloneWork) -> bool:
    return "pm10" in work.test.options.arrangement.sized


@rule(
    "Isokinetic rate for PM10",
    "ISO 25597 §5.1.3",
    "fail",
    "90 to 115 % over the run.",
    fractions=("pm10",),
)
def isokinetic_pm10(work: CycloneWork) -> Finding | None:
    return within(work["isokinetic"], *criteria.ISO_PM10_ISOKINETIC) if _has_pm10(work) else None


@checks.for_pm
@rule(
    "Isokinetic rate for PM",
    "ISO 25597 §5.1.3",
    "fail",
    "PM of all sizes takes PM10's range: 90 to 115 % over the run.",
)
def isokinetic_pm(work: CycloneWork) -> Finding:
    return within(work["isokinetic"], *criteria.ISO_PM10_ISOKINETIC)


@rule(
    "Isokinetic rate at each point",
    "ISO 25597 §5.1.3",
    "warn",
    "90 to 115 %, or 80 to 120 % for PM2.5 alone.",
)
def isokinetic_points(work: CycloneWork) -> Finding:
    band = criteria.ISO_PM10_ISOKINETIC if _has_pm10(work) else criteria.NEAR_ISOKINETIC
    return checks.judge_point_rates(work, band)


@rule("Nozzle's Δp range", "ISO 25597 §C.3", "warn", "Every Δp is within the range of its nozzle.")
def dp_range(work: CycloneWork) -> Finding:
    return checks.judge_dp_range(work, allowed=0)


@rule(
    "Stack size",
    "ISO 25597 §9.4.4.4",
    "warn",
    "An equivalent diameter of at least 0.5 m.",
    cause="site",
)
def stack_size(work: CycloneWork) -> Finding:
    return within(work["stack_diameter"], low=fixed("0.5 m", kinds.DUCT)).if_unmet(
        "The duct is too small for the standard's allowance for blockage."
    )


@rule(
    "Blockage", "ISO 25597 §9.3", "warn", "The head blocks at most 3 % of the duct.", cause="site"
)
def blockage(work: CycloneWork) -> Finding:
    return within(work["blockage"], high=criteria.SLIGHT_BLOCKAGE).if_unmet(explain_blockage(work))


@rule("Sealing rings", "ISO 25597 §9.4.1", "warn", "Stainless steel above 205 °C.")
def seals(work: CycloneWork) -> Finding | None:
    highest = None if work.run.head.seals == "steel" else _SOFT_SEALS
    return checks.judge_seals(work, highest, unstated=_SOFT_SEALS)


@rule(
    "Probe temperature",
    "ISO 25597 §6.1.5",
    "warn",
    "From the gas's temperature to 315 °C, where it is recorded.",
)
def probe_temperature(work: CycloneWork) -> Finding | None:
    points, highest = work.run.points, criteria.HOTTEST_PROBE
    if not any(point.probe_temperature.known for point in points):
        return None
    finding = all_of(
        [
            (f"Point {point.id}", within(point.probe_temperature, point.stack_temperature, highest))
            for point in points
        ]
    )
    return unless_averaged(work.run, finding)


@rule(
    "Pre-test leak check",
    "ISO 25597 §9.4.2.1",
    "fail",
    "At most 2 % of the sampling rate. The last one counts.",
    cause="leaks",
)
def leak_pre(work: CycloneWork) -> Finding:
    made, limit = work.run.leaks("pre"), 0.02 * work["meter_volume"] / work["sampling_time"]
    if not made:
        return lacking("A pre-test leak check")
    if limit.value is None:
        return lacking(*limit.needs)
    return within(made[-1].rate, high=as_number(limit, kinds.LEAK_RATE))


@rule(
    "Meter calibration",
    "ISO 25597 §10.1.2",
    "fail",
    "A later calibration, if one is entered, is within 4 % of Y.",
    cause="calibration",
)
def meter_calibration(work: CycloneWork) -> Finding | None:
    if "meter_drift" not in work.worksheet:
        return None
    return within(work["meter_drift"], high=fixed("4 %", kinds.PERCENT))


@rule(
    "Temperature sensor check",
    "ISO 25597 §10.1.4",
    "warn",
    "Within 2 °C of a reference.",
    cause="calibration",
)
def thermocouple(work: CycloneWork) -> Finding:
    return within(work["sensor_error"], high=fixed("2 K", kinds.TEMPERATURE_DIFFERENCE))


@rule(
    "Field balance check",
    "ISO 25597 §9.4.6",
    "warn",
    "Within 0.5 g, if traps are weighed.",
    cause="calibration",
)
def field_balance(work: CycloneWork) -> Finding | None:
    if work.run.moisture and all(trap.by_volume for trap in work.run.moisture):
        return None
    return within(work["field_balance_error"], high=criteria.FIELD_BALANCE_ERROR)
