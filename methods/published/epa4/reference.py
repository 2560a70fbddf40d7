"""The reference method: Method 4 §12.1."""

from methods.equations.expression import Expr, Step, total
from methods.physics.gas import Conditions
from methods.published.epa4.inputs import Method4Work
from methods.quantities import kinds
from methods.shared.train import composition, instruments, volume
from methods.shared.train.moisture import work_vapour


def measure(work: Method4Work) -> tuple[Expr, str]:
    dry = work_sample_volume(work, volume.work_metered_gas(work), "Method 4 Eq. 4-3")
    vapour = work_vapour(work, work.run.water_collected, "Method 4 Eq. 4-1 and 4-2")
    work_sampling_rate(work)
    _work_increments(work)
    return vapour / (vapour + dry), "Method 4 Eq. 4-4"


def work_sample_volume(work: Method4Work, metered: Expr, clause: str) -> Step:
    """Unlike Method 5, this takes the meter to be at barometric pressure, with no ΔH."""
    meter = Conditions(work["meter_temperature"], work.run.barometric_pressure)
    return volume.work_dry_volume(work, metered, meter, clause)


def work_sampling_rate(work: Method4Work) -> None:
    rate = work["meter_volume"] / work["sampling_time"]
    work.worksheet.step("sampling_rate", "Sampling rate", "Qm", kinds.LEAK_RATE, rate)


def _work_increments(work: Method4Work) -> None:
    """Works each increment's sampling rate. For equal times this is §12.1.6's comparison."""
    run, step, clause = work.run, work.worksheet.step, "Method 4 §12.1.6"
    increments = []
    for index, (point, metered) in enumerate(zip(run.points, run.metered_by_point(), strict=True)):
        name, label = f"points.{index}.meter_volume", f"Metered volume at point {point.id}"
        increments.append(step(name, label, "ΔVm", kinds.GAS_VOLUME, metered, clause))
    usual = total(increments, "ΔVm") / work["sampling_time"]
    usual = step("mean_point_rate", "Mean rate at the points", "Qp", kinds.LEAK_RATE, usual, clause)
    for index, (point, increment) in enumerate(zip(run.points, increments, strict=True)):
        label, ratio = f"Rate at point {point.id}", increment / point.duration / usual
        step(f"points.{index}.rate_ratio", label, "Q/Qp", kinds.PERCENT, ratio, clause)


def work_calibration(work: Method4Work) -> None:
    """§9.2 and §10.1 check the meter as Method 5 does, and its Yqa needs the molar mass."""
    if work.test.procedure == "reference":
        composition.work_composition(work)
        instruments.work_meter_checks(work)
        instruments.work_instrument_checks(work)


def work_calibration_series(work: Method4Work) -> None:
    if work.test.procedure == "reference":
        instruments.work_yqa_series(work)
