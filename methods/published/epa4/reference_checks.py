"""The reference method: Method 4 §8.1, §9, §10 and §12.1.6."""

from fractions import Fraction

from methods.equations.branches import as_number
from methods.equations.expression import Constant, count, fixed
from methods.framework import method_1
from methods.framework.checks import Finding, all_of, each_within, lacking, rule, within
from methods.published.epa4.checks import for_procedures
from methods.published.epa4.inputs import Method4Plan, Method4Work
from methods.published.epa5 import sampling_checks
from methods.quantities import kinds
from methods.shared.train import calibration_checks, leak_checks
from methods.shared.train.every_point import unless_averaged, where_recorded

_LEAST_VOLUME = fixed("21 dscf", kinds.DRY_VOLUME)


@rule(
    "Number of points",
    "Method 4 §8.1.1.1",
    "fail",
    "12; or, under 0.61 m (24 in), 8 in a round stack and 9 in a rectangular one.",
    cause="site",
)
def point_count(work: Method4Work) -> Finding:
    if len(work.run.points) < 2:
        return lacking("Point readings")
    stack, sampled = work.test.stack, count(len({point.id for point in work.run.points}))
    if stack.equivalent_diameter.known and not method_1.SMALL_DUCT.exceeds(
        stack.equivalent_diameter
    ):
        return within(sampled, low=count(12))
    finding = within(sampled, low=count(9 if stack.rectangular else 8))
    if finding.met and not stack.equivalent_diameter.known and count(12).exceeds(sampled):
        return lacking("The size of the stack")
    return finding


@rule(
    "Minimum sample volume",
    "Method 4 §8.1.1.2",
    "warn",
    "At least 0.60 m³ (21 ft³) of dry gas at 20 °C.",
)
def minimum_volume(work: Method4Work) -> Finding:
    standard = work.method.reference_for(Method4Plan.load({}))
    least = standard.restate(_LEAST_VOLUME, at=work.reference)
    return within(work["sample_volume"], low=as_number(least, kinds.DRY_VOLUME))


@rule("Sampling rate", "Method 4 §8.1.1.2", "warn", "At most 0.021 m³/min (0.75 cfm), as metered.")
def sampling_rate(work: Method4Work) -> Finding:
    return within(work["sampling_rate"], high=fixed("0.75 cfm", kinds.LEAK_RATE))


@rule(
    "Constant sampling rate",
    "Method 4 §12.1.6",
    "fail",
    "Each time increment is within 10 % of the mean. Not judged when sampling is isokinetic.",
)
def constant_rate(work: Method4Work) -> Finding | None:
    if work.test.options.sampling_rate == "isokinetic":
        return None
    ratios = [work[f"points.{index}.rate_ratio"] for index in range(len(work.run.points))]
    finding = each_within(ratios, fixed("90 %", kinds.PERCENT), fixed("110 %", kinds.PERCENT))
    return unless_averaged(work.run, finding)


@rule(
    "Same time as the emission run",
    "Method 4 §8.1.1.2",
    "fail",
    "If it serves an emission run, it starts within 5 min of it and samples as long, to 1 min. "
    "The tolerances are Fluebook's.",
)
def simultaneous_run(work: Method4Work) -> Finding | None:
    start, other = work.run.start, work.run.emission_run
    if other.start is None and not other.sampling_time.known:
        return None
    starts = lacking("The start of both runs")
    if start and other.start:
        apart = Constant(Fraction(abs(start - other.start).total_seconds()), kinds.TIME)
        starts = within(apart, high=fixed("5 min", kinds.TIME))
    difference = abs(work["sampling_time"] - other.sampling_time)
    lengths = lacking(*difference.needs)
    if difference.value is not None:
        lengths = within(as_number(difference, kinds.TIME), high=fixed("1 min", kinds.TIME))
    return all_of([("Between the starts", starts), ("Between the sampling times", lengths)])


@rule(
    "Probe and filter temperature",
    "Method 4 §8.1.2.2",
    "warn",
    "About 120 °C (248 °F), where recorded. The tolerance of 14 °C is Method 5's.",
)
def probe_temperature(work: Method4Work) -> Finding | None:
    points = work.run.points
    columns = ([p.probe_temperature for p in points], [p.filter_temperature for p in points])
    readings = [each for column in columns if any(r.known for r in column) for each in column]
    low, high = fixed("106 degC", kinds.TEMPERATURE), fixed("134 degC", kinds.TEMPERATURE)
    return where_recorded(work.run, readings, low, high)


@rule(
    "Post-test leak-check vacuum",
    "Method 4 §8.1.4.2",
    "fail",
    "380 mmHg (15 inHg), or a lower vacuum that the run does not exceed.",
    cause="leaks",
)
def leak_post_vacuum(work: Method4Work) -> Finding | None:
    checks = work.run.leaks("post")
    if not checks:
        return None
    usual = within(checks[0].vacuum, low=fixed("380 mmHg", kinds.PRESSURE))
    return leak_checks.leak_post_vacuum.examine(work) if usual.met is False else usual


RULES = for_procedures(
    ("reference",),
    constant_rate,
    sampling_rate,
    minimum_volume,
    point_count,
    sampling_checks.point_time_equal.under("Method 4 §8.1.4.1", "warn"),
    simultaneous_run,
    probe_temperature,
    sampling_checks.impinger_exit_temperature.under("Method 4 §8.1.4.1"),
    leak_checks.leak_meter_box.under("Method 4 §8.1.3.1"),
    leak_checks.leak_pre.under("Method 4 §8.1.3.2"),
    leak_checks.leak_pre_vacuum.under("Method 4 §8.1.3.2"),
    leak_checks.leak_change.under("Method 4 §8.1.4.2 and Method 5 §12.3"),
    leak_checks.leak_post.under("Method 4 §8.1.4.2"),
    leak_post_vacuum,
    calibration_checks.meter_field_check.under("Method 4 §9.2"),
    calibration_checks.meter_calibration.under("Method 4 §10.1 and Method 5 §10.3.2"),
    calibration_checks.thermocouple.under("Method 4 §10.1 and Method 5 §10.5"),
    calibration_checks.field_balance.under("Method 4 §10.3"),
)
