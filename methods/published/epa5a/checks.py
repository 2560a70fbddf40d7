"""The cool filter, the precollector and gentle drying: Method 5A §6, §8 and §11."""

from methods.equations.expression import fixed
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.framework.variants import RunRule
from methods.published.epa5 import sampling_checks
from methods.published.epa5a import weighing
from methods.published.epa5a.inputs import WATER_PHASE, Method5AWork
from methods.quantities import kinds
from methods.shared.train import lab_checks
from methods.shared.train.every_point import at_every_point, where_recorded

# The wider of 42 ± 10 °C and 108 ± 18 °F, at each end.
_COOL = (fixed("32 degC", kinds.TEMPERATURE), fixed("126 degF", kinds.TEMPERATURE))
_WET_GAS = fixed("10 %", kinds.PERCENT)


@rule("Filter temperature", "Method 5A §8.5", "fail", "42 ± 10 °C (108 ± 18 °F) at every point.")
def filter_temperature(work: Method5AWork) -> Finding:
    readings = [point.filter_temperature for point in work.run.points]
    return at_every_point(work.run, readings, *_COOL)


@rule("Probe temperature", "Method 5A §6.1.1", "warn", "The filter's range, where it is recorded.")
def probe_temperature(work: Method5AWork) -> Finding | None:
    readings = [point.probe_temperature for point in work.run.points]
    return where_recorded(work.run, readings, *_COOL)


@rule(
    "Precollector cyclone",
    "Method 5A §6.1.2",
    "fail",
    "Used when the moisture is over 10 %, and only then.",
)
def precollector(work: Method5AWork) -> Finding:
    if work.run.precollector is None:
        return lacking("Whether the precollector cyclone was used")
    if work.run.precollector == "used":
        finding = within(work["moisture"], low=_WET_GAS, strict=True)
        return finding.if_unmet("The cyclone must not be used in gas this dry.")
    finding = within(work["moisture"], high=_WET_GAS)
    return finding.if_unmet("Gas this wet needs the cyclone.")


@rule(
    "Precollector temperature",
    "Method 5A §8.3",
    "warn",
    "The filter's range at every point, if the cyclone is used.",
)
def precollector_temperature(work: Method5AWork) -> Finding | None:
    readings = [point.precollector_temperature for point in work.run.points]
    judge = at_every_point if work.run.precollector == "used" else where_recorded
    return judge(work.run, readings, *_COOL)


@rule(
    "Water phase",
    "Method 5A §11.1.2.2",
    "warn",
    "Over 5 mL of water in the rinse is separated, measured, and dried at 93 °C (200 °F). The "
    "tolerance of 5 °C is Fluebook's.",
    required=True,
    cause="weighing",
)
def water_phase(work: Method5AWork) -> Finding | None:
    run = work.run
    if not run.has_water_phase:
        return None
    if WATER_PHASE.key not in run.containers:
        return lacking("The water phase's container")
    if not run.precollector_water.known:
        return lacking(*run.precollector_water.needs)
    low, high = fixed("88 degC", kinds.TEMPERATURE), fixed("98 degC", kinds.TEMPERATURE)
    return within(run.containers[WATER_PHASE.key].final_drying.oven_temperature, low, high)


@rule(
    "Drying of oily samples",
    "Method 5A §11.1",
    "fail",
    "Filter, TCE rinse and blank dry at room temperature, or in an oven at 38 °C (100 °F) at most.",
    cause="weighing",
)
def drying_temperature(work: Method5AWork) -> Finding | None:
    high = fixed("38 degC", kinds.TEMPERATURE)
    findings = [
        (role.label_for(key), within(container.final_drying.oven_temperature, high=high))
        for role in work.roles
        if role is not WATER_PHASE
        for key, container in work.run.holding(role).items()
        if container.final_drying.oven_temperature.known or container.final_drying.oven_time.known
    ]
    return all_of(findings).if_unmet("Heat drives off oil.") if findings else None


RULES: tuple[RunRule, ...] = (
    filter_temperature,
    probe_temperature,
    sampling_checks.saturation.under("Method 5A §12.4"),
    *lab_checks.constant_weight_rules(weighing.RULES),
    lab_checks.desiccation.under("Method 5A §8.1.2 and §11.1"),
    lab_checks.container_leakage.under("Method 5A §11.1.2.1"),
    precollector,
    precollector_temperature,
    water_phase,
    drying_temperature,
)
