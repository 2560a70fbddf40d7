"""Method 5 §8.4 and §8.5.9."""

from methods.equations.branches import highest
from methods.equations.expression import Term, fixed, total
from methods.framework.checks import Finding, all_of, confirmed, each_within, lacking, rule, within
from methods.quantities import kinds
from methods.shared.train.inputs import LeakCheck
from methods.shared.train.run import TrainWork

_LIMIT = "At most 0.00057 m³/min (0.020 cfm) or 4 % of the sampling rate, whichever is less."
_CORRECTED = "The sample volume is corrected for the excess."


@rule(
    "Meter box leak check",
    "Method 5 §8.4.1",
    "fail",
    "No leak is left from the pump to the orifice, if the check was made.",
    cause="leaks",
)
def leak_meter_box(work: TrainWork) -> Finding | None:
    outcome = work.run.calibration.meter_box_leak_check
    return None if outcome is None else confirmed(outcome, "Meter box leak check")


@rule(
    "Pre-test leak check",
    "Method 5 §8.4.2",
    "warn",
    f"{_LIMIT} The last one made counts.",
    cause="leaks",
)
def leak_pre(work: TrainWork) -> Finding:
    checks = work.run.leaks("pre")
    if not checks:
        return lacking("A pre-test leak check (recommended, not required)")
    return within(checks[-1].rate, high=work["leak_limit"])


@rule(
    "Pre-test leak-check vacuum",
    "Method 5 §8.4.2.1",
    "warn",
    "380 mmHg (15 inHg), or a lower vacuum that the run does not exceed.",
    cause="leaks",
)
def leak_pre_vacuum(work: TrainWork) -> Finding | None:
    checks = work.run.leaks("pre")
    if not checks:
        return None
    usual = within(checks[-1].vacuum, low=fixed("380 mmHg", kinds.PRESSURE))
    if usual.met is not False:
        return usual
    return _covers(work, checks[-1])


@rule(
    "Leak checks before changes",
    "Method 5 §8.4.3",
    "warn",
    f"One before each change of filter or other component. {_LIMIT}",
    required=True,
    cause="leaks",
)
def leak_change(work: TrainWork) -> Finding | None:
    changes = work.run.leaks("change")
    if len({check.elapsed.value for check in changes}) < _filter_changes(work):
        return lacking("A leak check before each change of filter")
    if not changes:
        return None
    return each_within([check.rate for check in changes], high=work["leak_limit"]).if_unmet(
        _CORRECTED
    )


@rule(
    "Vacuum of leak checks before changes",
    "Method 5 §8.4.3",
    "fail",
    "At least the highest vacuum up to that time.",
    cause="leaks",
)
def leak_change_vacuum(work: TrainWork) -> Finding | None:
    if not work.run.leaks("change"):
        return None
    findings = [
        (check.vacuum.place.capitalize(), _covers(work, check))
        for check in work.run.leaks("change")
    ]
    return all_of(findings)


@rule("Post-test leak check", "Method 5 §8.4.4", "warn", _LIMIT, required=True, cause="leaks")
def leak_post(work: TrainWork) -> Finding:
    checks = work.run.leaks("post")
    if not checks:
        return lacking("A post-test leak check")
    return within(checks[0].rate, high=work["leak_limit"]).if_unmet(_CORRECTED)


@rule(
    "Post-test leak-check vacuum",
    "Method 5 §8.4.4",
    "fail",
    "At least the highest vacuum of the run.",
    cause="leaks",
)
def leak_post_vacuum(work: TrainWork) -> Finding | None:
    checks = work.run.leaks("post")
    return _covers(work, checks[0]) if checks else None


@rule(
    "Pitot leak check",
    "Method 5 §8.5.9",
    "fail",
    "The pitot lines pass after the run.",
    cause="leaks",
)
def leak_pitot(work: TrainWork) -> Finding:
    return confirmed(work.run.pitot_leak_check, "Post-test pitot leak check")


def _filter_changes(work: TrainWork) -> int:
    """The fewest filter changes that there can have been. A front and a backup go in together."""
    held = {
        role: work.run.holding(role)
        for role in work.roles
        if role.medium == "filter" and not role.blank
    }
    return max((len(keys) + len(role.skipped(keys)) - 1 for role, keys in held.items()), default=0)


def _covers(work: TrainWork, check: LeakCheck) -> Finding:
    run, mid_run = work.run, check.when == "change"
    vacuums = run.vacuums_before(check) if mid_run else [point.vacuum for point in run.points]
    known: list[Term] = [vacuum for vacuum in vacuums if vacuum.known]
    if not known:
        return lacking("Pump vacuum")
    finding = within(check.vacuum, low=highest(known))
    if finding.met and (len(known) < len(vacuums) or run.known_by_averages):
        return lacking("Pump vacuum at every point")
    timed = total([point.duration for point in run.points[: len(vacuums)]])
    if finding.met and mid_run and (not timed.known or check.elapsed.exceeds(timed)):
        return lacking("The time at every point before the check")
    return finding


RULES = (
    leak_meter_box,
    leak_pre,
    leak_pre_vacuum,
    leak_change,
    leak_change_vacuum,
    leak_post,
    leak_post_vacuum,
    leak_pitot,
)
