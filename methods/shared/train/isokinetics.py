"""The isokinetic rate of a run, and of each of its points."""

from collections.abc import Callable
from dataclasses import dataclass

from methods.equations.expression import Expr
from methods.physics import sampling
from methods.physics.constants import PI
from methods.physics.gas import Conditions
from methods.quantities import kinds
from methods.shared.train.flow import VELOCITY_CLAUSE, velocity_at
from methods.shared.train.run import TrainWork
from methods.shared.train.volume import less_leakage, point_volume


@dataclass(frozen=True)
class Intake:
    """The gas that approaches the nozzle, and the opening that it meets."""

    temperature: Expr
    velocity: Expr
    nozzle_area: Expr


def area_of(nozzle_diameter: Expr) -> Expr:
    return PI * nozzle_diameter**2 / 4


def work_isokinetics(work: TrainWork) -> None:
    work_run_rate(work, work["velocity"], area_of(work.run.nozzle_diameter))


def work_run_rate(work: TrainWork, velocity: Expr, nozzle_area: Expr) -> None:
    area = work.worksheet.step("nozzle_area", "Nozzle area", "An", kinds.AREA, nozzle_area)
    intake = Intake(work["stack_temperature"], velocity, area)
    _work_rate(work, "", "Isokinetic rate", intake, work["sampling_time"])


def work_points(work: TrainWork) -> None:
    work_point_rates(work, lambda index: work_pitot_intake(work, index))


def work_pitot_intake(work: TrainWork, index: int) -> Intake:
    point = work.run.points[index]
    name, label = f"points.{index}.velocity", f"Velocity at point {point.id}"
    speed = velocity_at(work, point, work.run.pitot_coefficient)
    speed = work.worksheet.step(name, label, "vs", kinds.VELOCITY, speed, VELOCITY_CLAUSE)
    return Intake(point.stack_temperature, speed, work["nozzle_area"])


def work_point_rates(work: TrainWork, intake_at: Callable[[int], Intake]) -> None:
    """Moisture and molar mass are the run's, and any leak correction is shared out by volume."""
    run = work.run
    for index, (point, metered) in enumerate(zip(run.points, run.metered_by_point(), strict=True)):
        prefix, where = f"points.{index}.", f"at point {point.id}"
        work.worksheet.step(
            f"{prefix}sample_volume",
            f"Sample volume {where}",
            "Vm(std)",
            kinds.DRY_VOLUME,
            point_volume(work, point, less_leakage(work, metered)),
            "Method 5 Eq. 5-1",
        )
        _work_rate(work, prefix, f"Isokinetic rate {where}", intake_at(index), point.duration)


def _work_rate(work: TrainWork, prefix: str, label: str, intake: Intake, time: Expr) -> None:
    rate = sampling.isokinetic_rate(
        sample_volume=work[f"{prefix}sample_volume"],
        reference=work.reference,
        stack=Conditions(intake.temperature, work["stack_pressure"]),
        velocity=intake.velocity,
        time=time,
        nozzle_area=intake.nozzle_area,
        moisture=work["moisture"],
    )
    work.worksheet.step(f"{prefix}isokinetic", label, "I", kinds.PERCENT, rate, "Method 5 Eq. 5-8")
