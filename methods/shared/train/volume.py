"""From the meter's dial to a dry sample volume, allowing for leaks and meter drift."""

from collections.abc import Iterator

from methods.equations.branches import Conditional, if_above, in_general, is_above
from methods.equations.expression import Expr, Reading, Step, Term, count, fixed, least
from methods.equations.worksheet import Worksheet
from methods.framework.declaration import AnyWorkedRun
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.shared.train.averages import meter_conditions
from methods.shared.train.inputs import Point
from methods.shared.train.run import TrainWork

METER_DRIFT_LIMIT = fixed("5 %", kinds.PERCENT)
_LEAK_CEILING = fixed("0.00057 m3/min", kinds.LEAK_RATE)


def work_sample_volume(work: TrainWork) -> None:
    work_dry_volume(work, work_metered_gas(work), meter_conditions(work), "Method 5 Eq. 5-1")


def work_metered_gas(work: TrainWork) -> Expr:
    """The metered volume, corrected for leaks and the meter's factor, at the meter's conditions."""
    step = work.worksheet.step
    metered = step(
        "meter_volume", "Metered volume", "Vm", kinds.GAS_VOLUME, work.run.metered_volume
    )
    limit = least(_LEAK_CEILING, 0.04 * metered / work["sampling_time"])
    step("leak_limit", "Acceptable leak rate", "La", kinds.LEAK_RATE, limit, "Method 5 §12.1")
    _correct_for_leaks(work)
    _choose_meter_factor(work)
    return calibrated(work, gas_volume(work))


def work_dry_volume(work: AnyWorkedRun, metered: Expr, meter: Conditions, clause: str) -> Step:
    label, volume = "Dry sample volume", meter.restate(metered, at=work.reference)
    return work.worksheet.step("sample_volume", label, "Vm(std)", kinds.DRY_VOLUME, volume, clause)


def point_volume(work: TrainWork, point: Point, metered: Expr) -> Expr:
    """The dry volume of what was metered at one point."""
    meter = Conditions(point.meter_temperature, work.run.barometric_pressure + point.dh)
    return meter.restate(calibrated(work, metered), at=work.reference)


def _leak_losses(work: TrainWork) -> Iterator[tuple[Reading, Expr]]:
    """Each check's rate, and what it lost if over the limit, since the check before it."""
    since: Expr | None = None
    for check in (*work.run.leaks("change"), *work.run.leaks("post")):
        until = check.elapsed if check.when == "change" else work["sampling_time"]
        time = until if since is None else until - since
        yield check.rate, (check.rate - work["leak_limit"]) * time
        since = until


def _work_leakless(work: TrainWork, sheet: Worksheet, corrected: Expr) -> Step:
    def less_any_leak() -> Expr:
        volume: Expr = work["meter_volume"]
        for rate, loss in _leak_losses(work):
            if rate.known:
                volume -= Conditional(rate, work["leak_limit"], loss, count(0))
        return volume

    clause = f"Method 5 §12.3, case {'II' if work.run.leaks('change') else 'I'}"
    corrected = in_general(corrected, less_any_leak, "Each leak counts only while it is over La.")
    label = "Metered volume less leakage"
    return sheet.step("leak_corrected_volume", label, "Vm′", kinds.GAS_VOLUME, corrected, clause)


def _correct_for_leaks(work: TrainWork) -> None:
    limit = work["leak_limit"]
    corrected: Expr = work["meter_volume"]
    # Without the sampling time there is no limit, and so no telling whether a leak is over it.
    undecided = corrected.known and not limit.known
    for rate, loss in _leak_losses(work):
        if rate.exceeds(0) if undecided else is_above(rate, limit):
            corrected -= loss
    if corrected is not work["meter_volume"]:
        _work_leakless(work, work.worksheet, corrected)


def _post_test_factor(work: TrainWork) -> Reading:
    """One recalibration speaks for the whole series (§10.3.3), whichever run it is entered on."""
    run = work.run
    lowest = run.calibration.meter_factor_post
    if lowest.known:
        return lowest
    for other in (each.run for each in work.series):
        entered = other.calibration.meter_factor_post
        if not entered.known or other.meter_id != run.meter_id:
            continue
        neither = not (other.meter_factor.known or run.meter_factor.known)
        same_meter = neither or other.meter_factor.equals(run.meter_factor)
        if same_meter and (not lowest.known or lowest.exceeds(entered)):
            lowest = entered
    return lowest


def _choose_meter_factor(work: TrainWork) -> None:
    before, after, step = work.run.meter_factor, _post_test_factor(work), work.worksheet.step
    if not after.known:
        return
    change = abs(after - before) / before
    drift = step(
        "meter_drift", "Change in meter factor", "ΔY", kinds.PERCENT, change, "Method 5 §10.3.2"
    )
    if is_above(drift, METER_DRIFT_LIMIT):
        _work_factor_used(work, work.worksheet)


def _work_factor_used(work: TrainWork, sheet: Worksheet) -> Step:
    before, note = work.run.meter_factor, "The lower factor is used while ΔY is over 5 %."
    lower = least(before, _post_test_factor(work))
    used = if_above(work["meter_drift"], METER_DRIFT_LIMIT, lower, before, note)
    return sheet.step(
        "meter_factor_used", "Meter factor used", "Y′", kinds.NUMBER, used, "Method 5 §10.3.3"
    )


def gas_volume(work: TrainWork) -> Term:
    metered = work["meter_volume"]
    if "leak_corrected_volume" in work.worksheet:
        return work["leak_corrected_volume"]
    return in_general(metered, lambda: _work_leakless(work, work.worksheet.aside(), metered))


def less_leakage(work: TrainWork, part: Expr) -> Expr:
    """A part of the metered volume, less its share of any leak correction."""

    def shared() -> Expr:
        return part * gas_volume(work) / work["meter_volume"]

    return shared() if "leak_corrected_volume" in work.worksheet else in_general(part, shared)


def calibrated(work: TrainWork, metered: Expr) -> Expr:
    """A volume on the dial, times the meter factor that applies."""
    if "meter_factor_used" in work.worksheet:
        return metered * work["meter_factor_used"]
    volume = metered * work.run.meter_factor
    if "meter_drift" not in work.worksheet:
        return volume
    return in_general(volume, lambda: metered * _work_factor_used(work, work.worksheet.aside()))
