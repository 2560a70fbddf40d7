"""From the meter's dial to a dry sample volume, allowing for leaks and meter drift."""

from fluebook.methods import kinds
from fluebook.methods.declaration import AnyWork
from fluebook.methods.expression import (
    Expr,
    Reading,
    Step,
    Term,
    fixed,
    least,
)
from fluebook.methods.physics.gas import Conditions
from fluebook.methods.train.averages import meter_conditions
from fluebook.methods.train.inputs import Point
from fluebook.methods.train.run import TrainWork

METER_DRIFT_LIMIT = fixed("5 %", kinds.PERCENT)
_LEAK_CEILING = fixed("0.00057 m3/min", kinds.LEAK_RATE)


def work_sample_volume(work: TrainWork) -> None:
    work_dry_volume(work, work_metered_gas(work), meter_conditions(work), "Method 5 Eq. 5-1")


def work_metered_gas(work: TrainWork) -> Expr:
    """What truly came from the stack, at the meter's conditions."""
    step = work.sheet.step
    metered = step(
        "meter_volume", "Metered volume", "Vm", kinds.GAS_VOLUME, work.run.metered_volume
    )
    limit = least(_LEAK_CEILING, 0.04 * metered / work["sampling_time"])
    step("leak_limit", "Acceptable leak rate", "La", kinds.LEAK_RATE, limit, "Method 5 §12.1")
    _correct_for_leaks(work)
    _choose_meter_factor(work)
    return gas_volume(work) * meter_factor_of(work)


def work_dry_volume(work: AnyWork, metered: Expr, meter: Conditions, clause: str) -> Step:
    label, volume = "Dry sample volume", meter.restate(metered, at=work.reference)
    return work.sheet.step("sample_volume", label, "Vm(std)", kinds.DRY_VOLUME, volume, clause)


def point_volume(work: TrainWork, point: Point, metered: Expr) -> Expr:
    """The dry volume of what was metered at one point."""
    meter = Conditions(point.meter_temperature, work.run.barometric_pressure + point.dh)
    return meter.restate(metered * meter_factor_of(work), at=work.reference)


def _correct_for_leaks(work: TrainWork) -> None:
    """Each check speaks for the sampling time since the one before it."""
    changes, limit = work.run.leaks("change"), work["leak_limit"]
    corrected: Expr = work["meter_volume"]
    # Without the sampling time there is no limit, and so no telling whether a leak is over it.
    undecided = corrected.known and not limit.known
    since: Expr | None = None
    for check in (*changes, *work.run.leaks("post")):
        until = check.elapsed if check.when == "change" else work["sampling_time"]
        if check.rate.exceeds(0 if undecided else limit):
            corrected -= (check.rate - limit) * (until if since is None else until - since)
        since = until
    if corrected is not work["meter_volume"]:
        clause = f"Method 5 §12.3, case {'II' if changes else 'I'}"
        label = "Metered volume less leakage"
        work.sheet.step("leak_corrected_volume", label, "Vm′", kinds.GAS_VOLUME, corrected, clause)


def _post_test_factor(work: TrainWork) -> Reading:
    """One recalibration speaks for the whole series (§10.3.3), whichever run it is entered on."""
    run = work.run
    if run.calibration.meter_factor_post.known:
        return run.calibration.meter_factor_post
    entered = [
        other.calibration.meter_factor_post
        for other in (each.run for each in work.series)
        if (other.meter_id, other.meter_factor.value) == (run.meter_id, run.meter_factor.value)
        and other.calibration.meter_factor_post.known
    ]
    return min(
        entered, key=lambda factor: factor.value or 0, default=run.calibration.meter_factor_post
    )


def _choose_meter_factor(work: TrainWork) -> None:
    before, after, step = work.run.meter_factor, _post_test_factor(work), work.sheet.step
    if not after.known:
        return
    change = abs(after - before) / before
    drift = step(
        "meter_drift", "Change in meter factor", "ΔY", kinds.PERCENT, change, "Method 5 §10.3.2"
    )
    if drift.exceeds(METER_DRIFT_LIMIT):
        lower = least(before, after)
        step(
            "meter_factor_used", "Meter factor used", "Y′", kinds.NUMBER, lower, "Method 5 §10.3.3"
        )


def gas_volume(work: TrainWork) -> Term:
    return work.sheet.steps.get("leak_corrected_volume", work["meter_volume"])


def meter_factor_of(work: TrainWork) -> Term:
    return work.sheet.steps.get("meter_factor_used", work.run.meter_factor)
