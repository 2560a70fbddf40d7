"""Whether a procedure suits the gas and gave a result: Method 4 §2.2, §4.1, §12 and §16.4."""

from methods.equations.branches import as_number
from methods.equations.expression import fixed
from methods.framework.checks import Finding, lacking, rule, within
from methods.framework.variants import RunRule, only_when
from methods.physics.constants import WHOLE
from methods.published.epa4.inputs import BY_F_FACTORS, ESTIMATES, Method4Work
from methods.published.epa4.moisture import has_stack_temperature
from methods.published.epa5 import sampling_checks
from methods.quantities import kinds


def for_procedures(procedures: tuple[str, ...], *rules: RunRule) -> tuple[RunRule, ...]:
    return only_when(lambda work: work.test.procedure in procedures, *rules)


@rule(
    "Field data",
    "Method 4 §12",
    "fail",
    "Every reading that the moisture needs is recorded, with the static pressure if saturation "
    "governs. Until then the check is missing.",
)
def field_data(work: Method4Work) -> Finding:
    moisture, saturated = work["moisture"], work.worksheet.steps.get("moisture_saturated")
    if not moisture.known:
        return lacking(*moisture.needs)
    if saturated and saturated.value == moisture.value and not work.run.static_pressure.known:
        return lacking("Static pressure, because saturation governs")
    return Finding(True, ("complete",))


@rule(
    "Saturation",
    "Method 4 §12.1.7",
    "warn",
    "The moisture found is at most that of saturated gas; if not, the saturated value is used.",
)
def saturation(work: Method4Work) -> Finding | None:
    if work.test.procedure == "saturation":
        return None
    if has_stack_temperature(work):
        as_in_method_5: RunRule = sampling_checks.saturation
        return as_in_method_5.examine(work)
    return lacking("Stack temperature, if the gas may be saturated")


@rule(
    "Range of the saturation estimate",
    "Method 4 §4.1",
    "fail",
    "Gas that is taken as saturated is below the boiling point of water.",
)
def saturation_range(work: Method4Work) -> Finding:
    return within(work["moisture_saturated"], high=WHOLE, strict=True).if_unmet(
        "Gas this hot cannot be saturated."
    )


@rule(
    "Use of an estimate",
    "Method 4 §2.2.2",
    "warn",
    "An estimate only sets sampling rates, unless it is shown to be within 1 % of water of the "
    "reference method, and that is approved.",
)
def estimate_only(work: Method4Work) -> Finding:
    advice = "Do not calculate emissions or isokinetic rates from it."
    if not work.run.gas.moisture.known:
        return Finding(False, ("an estimate",), detail=advice)
    difference = abs(work["moisture"] - work.run.gas.moisture)
    if difference.value is None:
        return lacking(*difference.needs)
    apart = as_number(difference, kinds.PERCENT)
    return within(apart, high=fixed("1 %", kinds.PERCENT)).if_unmet(advice)


@rule(
    "No scrubber", "Method 4 §12.2.5 and §16.4", "fail", "F factors serve only without a scrubber."
)
def no_scrubber(work: Method4Work) -> Finding:
    scrubber = work.test.options.scrubber
    if scrubber is None:
        return lacking("Whether a scrubber is in use")
    return Finding(scrubber == "none", (scrubber.replace("_", " "),), ("none",))


@rule("Moisture from the air", "Method 4 §16.4", "warn", "At most 6 %.")
def ambient_moisture(work: Method4Work) -> Finding:
    return within(work["moisture_from_air"], high=fixed("6 %", kinds.PERCENT))


RULES: tuple[RunRule, ...] = (
    field_data,
    sampling_checks.plausibility,
    saturation,
    *for_procedures(("saturation",), saturation_range),
    *for_procedures(ESTIMATES, estimate_only),
    *for_procedures(BY_F_FACTORS, no_scrubber, ambient_moisture),
    *for_procedures(
        ("reference", "approximation"),
        sampling_checks.meter_readings.under("Method 4 §8.1.4"),
        sampling_checks.clock_times.under("Method 4 §8.1.4"),
    ),
)
