"""The filter and the velocity: Method 5D §2.1, §8.3 and §12.4."""

from dataclasses import replace

from methods.equations.branches import as_number
from methods.equations.expression import Constant, Reading, fixed
from methods.framework import criteria
from methods.framework.checks import Finding, all_of, each_within, lacking, rule, within
from methods.framework.variants import RunRule, only_when
from methods.published.epa5d.inputs import Method5DWork
from methods.quantities import kinds
from methods.shared.train.every_point import unless_averaged

_NOMINAL_LOW = fixed("106 degC", kinds.TEMPERATURE)
_NOMINAL_HIGH = fixed("134 degC", kinds.TEMPERATURE)


def _above_the_exhaust(work: Method5DWork, readings: list[Reading]) -> Finding:
    """Anything in 120 ± 14 °C will do. Below that, a point's own exhaust is the lower limit."""
    overall = each_within(readings, high=_NOMINAL_HIGH)
    cool = [
        (reading.place.capitalize(), within(reading, low=_lowest_for(point.stack_temperature)))
        for reading, point in zip(readings, work.run.points, strict=True)
        if _NOMINAL_LOW.exceeds(reading)
    ]
    if overall.met is False or all(each.met for _, each in cool):
        return unless_averaged(work.run, overall.against("from the exhaust's to ", _NOMINAL_HIGH))
    return all_of(cool)


def _lowest_for(exhaust: Reading) -> Reading | Constant:
    return _NOMINAL_LOW if exhaust.exceeds(_NOMINAL_LOW) else exhaust


@rule(
    "Filter temperature",
    "Method 5D §2.1",
    "fail",
    "At every point, no cooler than the exhaust, up to 120 ± 14 °C (248 ± 25 °F). Not for an "
    "in-stack filter.",
)
def filter_temperature(work: Method5DWork) -> Finding:
    return _above_the_exhaust(work, [point.filter_temperature for point in work.run.points])


@rule("Probe temperature", "Method 5 §6.1.1.2", "warn", "The filter's range, where it is recorded.")
def probe_temperature(work: Method5DWork) -> Finding | None:
    readings = [point.probe_temperature for point in work.run.points]
    return _above_the_exhaust(work, readings) if any(each.known for each in readings) else None


@rule(
    "Blockage by the probe",
    "Method 17 §8.1.2",
    "fail",
    "An in-stack filter's assembly covers at most 5 % of one site.",
    cause="site",
)
def blockage(work: Method5DWork) -> Finding | None:
    if not work.test.options.in_stack_filter:
        return None
    share = work.test.options.probe_area / work["stack_area"]
    if share.value is None:
        return lacking(*share.needs)
    return within(as_number(share, kinds.PERCENT), high=fixed("5 %", kinds.PERCENT))


@rule(
    "Source of the velocity",
    "Method 5D §8.3",
    "fail",
    "The inlet's flow serves only up to a mean Δp of 1.3 mmH₂O (0.05 inH₂O); without readings, Δp "
    "is worked from the velocity. A pitot tube used below that only warns.",
)
def velocity_source(work: Method5DWork) -> Finding:
    if not work.run.baghouse_inlet.used:
        finding = within(work["mean_dp"], low=criteria.LOWEST_DP)
        return replace(finding, only_warn=True).if_unmet("Measure the flow at the inlet instead.")
    head = work["mean_dp"] if work["mean_dp"].known else work["expected_dp"]
    return within(head, high=fixed("1.3 mmH2O", kinds.GAUGE)).if_unmet(
        "A pitot tube can measure this velocity, so Method 2 must be used at the site."
    )


@rule(
    "Temperatures for dilution air",
    "Method 5D §12.4",
    "fail",
    "Eq. 5D-3 needs an exhaust that is warmer than the air and no hotter than the inlet.",
)
def dilution_temperatures(work: Method5DWork) -> Finding | None:
    inlet, exhaust = work.run.baghouse_inlet, work["stack_temperature"]
    if not inlet.used or inlet.dilution_flow.known:
        return None
    return all_of(
        [
            ("Against the air", within(exhaust, low=inlet.ambient_temperature, strict=True)),
            ("Against the inlet", within(exhaust, high=inlet.gas_temperature)),
        ]
    ).if_unmet("Check the temperatures, or enter the dilution air flow.")


RULES: tuple[RunRule, ...] = (
    *only_when(
        lambda work: not work.test.options.in_stack_filter, filter_temperature, probe_temperature
    ),
    blockage,
    velocity_source,
    dilution_temperatures,
)
