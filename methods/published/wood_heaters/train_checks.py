"""Checks that both methods make of their train."""

from collections.abc import Sequence

from methods.equations.expression import Term, fixed, needs_of
from methods.framework.checks import Finding, confirmed, each_within, lacking, rule, within
from methods.published.wood_heaters.inputs import HeaterWork
from methods.quantities import kinds
from methods.shared.train import lab_checks, leak_checks
from methods.shared.train.every_point import unless_averaged

HEATED_FILTER = fixed("120 degC", kinds.TEMPERATURE)
_LEAST_VACUUM = fixed("5 inHg", kinds.PRESSURE)


def always_at_most(work: HeaterWork, readings: Sequence[Term], high: Term) -> Finding:
    return unless_averaged(work.run, each_within(readings, high=high), "Readings for each interval")


@rule(
    "Field data",
    "Method 5G §8.10.2",
    "fail",
    "Every reading that the results need is recorded. Until then the check is missing.",
)
def field_data(work: HeaterWork) -> Finding:
    needs = needs_of([work["sample_volume"], work["dry_flow"]])
    return lacking(*needs) if needs else Finding(True, ("complete",))


@rule(
    "Backup filter temperature",
    "Method 5H §2.1",
    "warn",
    "Gas leaves the second filter of an impinger train at 20 °C (68 °F) or less.",
)
def backup_filter_temperature(work: HeaterWork) -> Finding:
    readings = [point.backup_filter_temperature for point in work.run.points]
    return always_at_most(work, readings, fixed("20 degC", kinds.TEMPERATURE))


@rule(
    "Meter box leak check",
    "Method 5G §8.8.1",
    "fail",
    "No leak from the pump to the orifice. One check serves every run with the same meter box ID.",
    cause="leaks",
)
def leak_meter_box(work: HeaterWork) -> Finding:
    same_meter = (each.run for each in work.series if each.run.meter_id == work.run.meter_id)
    outcomes = {run.calibration.meter_box_leak_check for run in same_meter}
    worst = next((outcome for outcome in ("fail", "pass") if outcome in outcomes), None)
    return confirmed(worst, "Meter box leak check")


@rule(
    "Pre-test leak-check vacuum",
    "Method 5G §8.8.2",
    "warn",
    "130 mmHg (5 inHg), or a lower vacuum that the run does not exceed.",
    cause="leaks",
)
def leak_pre_vacuum(work: HeaterWork) -> Finding | None:
    checks = work.run.leaks("pre")
    if checks and (usual := within(checks[-1].vacuum, low=_LEAST_VACUUM)).met:
        return usual
    return leak_checks.leak_pre_vacuum.examine(work)


@rule(
    "Post-test leak-check vacuum",
    "Method 5H §8.5.3",
    "fail",
    "At least 130 mmHg (5 inHg), and at least the highest vacuum of the run.",
    cause="leaks",
)
def leak_post_vacuum(work: HeaterWork) -> Finding | None:
    checks = work.run.leaks("post")
    if (covers := leak_checks.leak_post_vacuum.examine(work)) is None:
        return None
    least = within(checks[0].vacuum, low=_LEAST_VACUUM)
    run_went_higher = any(point.vacuum.exceeds(_LEAST_VACUUM) for point in work.run.points)
    return least if not least.met or (covers.met and not run_went_higher) else covers


# Method 5's, less its balance check and its leakage check, which depend on the train.
WEIGHING_RULES = (
    lab_checks.desiccation,
    lab_checks.tare_conditions,
    lab_checks.tare_exposure,
    lab_checks.weighing_order,
    lab_checks.weighing_resolution,
    lab_checks.negative_catch,
)
