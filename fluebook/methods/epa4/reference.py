"""The reference method: Method 4 §12.1."""

from fluebook.methods import kinds
from fluebook.methods.epa4.inputs import Method4Work
from fluebook.methods.epa5_variants.steps import rework
from fluebook.methods.expression import Expr, Step, total
from fluebook.methods.physics import gas
from fluebook.methods.physics.gas import Conditions
from fluebook.methods.train import equations


def measure(work: Method4Work) -> tuple[Expr, str]:
    equations.work_sample_volume(work)
    metered = equations.gas_volume(work) * equations.meter_factor_of(work)
    dry = rework(work.sheet, "sample_volume", at_reference(work, metered), "Method 4 Eq. 4-3")
    vapour = work_vapour(work, work.run.water_collected, "Method 4 Eq. 4-1 and 4-2")
    work_sampling_rate(work)
    _work_increments(work)
    return vapour / (vapour + dry), "Method 4 Eq. 4-4"


def at_reference(work: Method4Work, metered: Expr) -> Expr:
    """Unlike Method 5, this takes the meter to be at barometric pressure, with no ΔH."""
    meter = Conditions(work["meter_temperature"], work.run.barometric_pressure)
    return meter.restate(metered, at=work.reference)


def work_vapour(work: Method4Work, water: Expr, clause: str) -> Step:
    step = work.sheet.step
    water = step("water_collected", "Water collected", "mw", kinds.WATER_MASS, water)
    vapour = gas.vapour_volume(water, at=work.reference)
    label = "Water vapour volume"
    return step("vapour_volume", label, "Vw(std)", kinds.VAPOUR_VOLUME, vapour, clause)


def work_sampling_rate(work: Method4Work) -> None:
    rate = work["meter_volume"] / work["sampling_time"]
    work.sheet.step("sampling_rate", "Sampling rate", "Qm", kinds.LEAK_RATE, rate)


def _work_increments(work: Method4Work) -> None:
    """As rates, which for equal times is §12.1.6's comparison of volumes."""
    run, step, clause = work.run, work.sheet.step, "Method 4 §12.1.6"
    previous, increments = run.meter_start, []
    for index, (point, changes) in enumerate(zip(run.points, run.changes_by_point(), strict=True)):
        volume = point.meter_reading - previous
        for check in changes:
            if check.meter_advance.known:
                volume -= check.meter_advance
        label = f"Metered volume at point {point.id}"
        name = f"points.{index}.meter_volume"
        increments.append(step(name, label, "ΔVm", kinds.GAS_VOLUME, volume, clause))
        previous = point.meter_reading
    usual = total(increments, "ΔVm") / work["sampling_time"]
    usual = step("mean_point_rate", "Mean rate at the points", "Qp", kinds.LEAK_RATE, usual, clause)
    for index, (point, increment) in enumerate(zip(run.points, increments, strict=True)):
        label, ratio = f"Rate at point {point.id}", increment / point.duration / usual
        step(f"points.{index}.rate_ratio", label, "Q/Qp", kinds.PERCENT, ratio, clause)


def work_calibration(work: Method4Work) -> None:
    """§9.2 and §10.1 check the meter as Method 5 does, and its Yqa needs the molar mass."""
    if work.test.procedure == "reference":
        equations.work_composition(work)
        equations.work_meter_checks(work)
        equations.work_instrument_checks(work)


def work_calibration_series(work: Method4Work) -> None:
    if work.test.procedure == "reference":
        equations.work_yqa_series(work)
