"""Moisture as measured or stated, held to what saturated gas can carry."""

from dataclasses import replace

from methods.equations.branches import Conditional, in_general, is_above
from methods.equations.expression import Expr, Step, fixed, greatest, least
from methods.framework import criteria
from methods.framework.declaration import AnyWorkedRun
from methods.physics import gas
from methods.quantities import kinds
from methods.shared.train.run import TrainWork

WATER_LOSS = (
    "Where a run's traps together lost a little water, none is counted as collected. The printed "
    "equations would give a negative volume of vapour."
)
_NO_WATER = fixed("0 g", kinds.WATER_MASS)


def work_moisture(work: TrainWork) -> None:
    run = work.run
    if run.gas.moisture.known and not run.water_collected.known:
        found = work_stated(work, run.gas.moisture)
    else:
        vapour = work_vapour(work, run.water_collected, "Method 5 Eq. 5-2")
        share, label = vapour / (work["sample_volume"] + vapour), "Moisture as measured"
        found = work.worksheet.step(
            "moisture_measured", label, "Bws,m", kinds.PERCENT, share, "Method 5 Eq. 5-3"
        )
    work_governing(work, found, "Method 5 §12.5")


def work_stated(work: AnyWorkedRun, stated: Expr) -> Step:
    label = "Moisture as stated"
    return work.worksheet.step("moisture_measured", label, "Bws,m", kinds.PERCENT, stated)


def work_vapour(work: AnyWorkedRun, water: Expr, clause: str, *, signed: bool = False) -> Step:
    """A loss of water gives no vapour, unless it is `signed`."""
    step = work.worksheet.step
    water = step("water_collected", "Water collected", "mw", kinds.WATER_MASS, water)

    def never_negative() -> Expr:
        return gas.vapour_volume(greatest(water, _NO_WATER), at=work.reference)

    vapour = gas.vapour_volume(water, at=work.reference)
    if not signed and is_above(_NO_WATER, water):
        vapour = never_negative()
        work.worksheet.departs(WATER_LOSS)
    elif not signed:
        vapour = in_general(vapour, never_negative, "A loss of water counts as none.")
    label = "Water vapour volume"
    return step("vapour_volume", label, "Vw(std)", kinds.VAPOUR_VOLUME, vapour, clause)


def can_saturate(stack_temperature: Expr) -> bool:
    return not stack_temperature.exceeds(criteria.TOO_HOT_TO_SATURATE)


def work_saturation(work: AnyWorkedRun) -> Step:
    step, clause = work.worksheet.step, "Method 4 §4.1"
    vapour = gas.saturation_pressure(work["stack_temperature"])
    label = "Saturation pressure of water"
    vapour = step("saturation_pressure", label, "Psat", kinds.PRESSURE, vapour, clause)
    share = least(vapour / work["stack_pressure"], 1)
    label = "Moisture at saturation"
    return step("moisture_saturated", label, "Bws,sat", kinds.PERCENT, share, clause)


def work_governing(work: AnyWorkedRun, found: Expr, clause: str = "") -> None:
    temperature = work["stack_temperature"]

    def at_any_temperature() -> Expr:
        saturated = work.worksheet.steps.get("moisture_saturated") or work_saturation(
            replace(work, worksheet=work.worksheet.aside())
        )
        return Conditional(
            temperature, criteria.TOO_HOT_TO_SATURATE, found, least(found, saturated)
        )

    too_hot = is_above(temperature, criteria.TOO_HOT_TO_SATURATE)
    governing = found if too_hot else least(found, work_saturation(work))
    governing = in_general(governing, at_any_temperature, "Up to 140 °C, no more than saturation.")
    work.worksheet.step("moisture", "Moisture", "Bws", kinds.PERCENT, governing, clause)
