"""A dilution train: its air flow, the mixed gas, and the time for a detection limit."""

from methods.equations.expression import Expr, Term, count
from methods.equations.worksheet import Worksheet
from methods.framework import criteria
from methods.physics import gas
from methods.physics.gas import Conditions
from methods.planning.cyclones import work_head
from methods.planning.timing import work_times
from methods.planning.worked_plan import Obstacle, Place, WorkedPlan, require
from methods.quantities import kinds
from methods.schema.plan_inputs import WET_RATE, Diluter, DilutionInputs

_HIGHEST_RATIO_TRIED = 200


def work_dilution_train(plan: WorkedPlan, inputs: DilutionInputs) -> None:
    step, diluter = plan.worksheet.step, inputs.dilution
    work_head(plan, None, diluter.flow if diluter.flow.known else None)
    sample = plan.conditions.restate(plan["flow"], at=plan.reference)
    sample = step("sample_flow", "Sample flow, standard", "quds", WET_RATE, sample)
    ratio = diluter.ratio if diluter.ratio.known else _lowest_ratio(plan, diluter)
    ratio = step("ratio", "Dilution ratio, air to sample", "DR", kinds.NUMBER, ratio)
    factor = step("factor", "Dilution factor", "DF", kinds.NUMBER, 1 + ratio)
    step("air_flow", "Dilution air flow, standard", "qda", WET_RATE, ratio * sample)
    diluted = step("diluted_flow", "Diluted flow, standard", "qd", WET_RATE, factor * sample)
    _work_mixing(plan, diluter, Place(plan.worksheet), ratio)
    mixed = Conditions(plan["mixed_temperature"], inputs.preliminary.barometric_pressure)
    stay = diluter.aging_volume / plan.reference.restate(diluted, at=mixed)
    step("residence_time", "Residence time", "τ", criteria.SECONDS, stay)

    if diluter.filter_flow.exceeds(diluted):
        raise Obstacle("The filter would draw more gas than passes through the diluter.")
    step("bypass_flow", "Bypass flow, standard", "qbp", WET_RATE, diluted - diluter.filter_flow)
    caught = diluter.filter_flow / diluted
    caught = step("filtered_share", "Share of the sample filtered", "f", kinds.PERCENT, caught)
    times: list[Term] = []
    if diluter.detection_limit.known:
        dry_filtered = diluter.filter_flow * (1 - plan["moisture"])
        time = diluter.detectable_mass * factor / (diluter.detection_limit * dry_filtered)
        label = "Time for the detection limit"
        times.append(step("time_for_detection", label, "θd", kinds.TIME, time, "ISO 25597 §11.1"))
    work_times(plan, caught, times)
    limit = diluter.detectable_mass / (plan["volume"] * caught)
    limit = step("detection_limit", "Detection limit, dry", "cd", kinds.CONCENTRATION, limit)
    wet = limit * (1 - plan["moisture"])
    step("detection_limit_wet", "Detection limit, wet", "cd,w", kinds.WET_CONCENTRATION, wet)


def _work_mixing(plan: WorkedPlan, diluter: Diluter, place: Place, ratio: Expr) -> None:
    """Mixes sample and air by moles, with one heat capacity and no heat lost to the walls."""
    step, pressure = place.step, plan.inputs.preliminary.barometric_pressure
    heat = (plan["stack_temperature"] + ratio * diluter.air_temperature) / (1 + ratio)
    heat = step("mixed_temperature", "Temperature after mixing", "Td", kinds.TEMPERATURE, heat)
    in_air = gas.saturation_pressure(diluter.air_temperature)
    in_air = step(
        "air_saturation", "Saturation pressure in the air", "Psat,a", kinds.PRESSURE, in_air
    )
    in_mix = gas.saturation_pressure(heat)
    in_mix = step(
        "mixed_saturation", "Saturation pressure after mixing", "Psat,d", kinds.PRESSURE, in_mix
    )
    vapour = (plan["moisture"] * pressure + ratio * diluter.air_humidity * in_air) / (1 + ratio)
    vapour = step("vapour_pressure", "Vapour pressure after mixing", "Pw", kinds.PRESSURE, vapour)
    step("mixed_humidity", "Humidity after mixing", "RH", kinds.PERCENT, vapour / in_mix)
    label = "Humidity if cooled to the air's temperature"
    step("cooled_humidity", label, "RHc", kinds.PERCENT, vapour / in_air)


def _lowest_ratio(plan: WorkedPlan, diluter: Diluter) -> Term:
    """The lowest ratio that meets ISO 25597 §6.2.1. If none does, 20, and the checks say why."""
    require(diluter.air_temperature, diluter.air_humidity)
    assert plan.scheme.warmest_filter
    for ratio in map(count, range(criteria.LOWEST_RATIO, _HIGHEST_RATIO_TRIED + 1)):
        trial = Place(Worksheet("trial"))
        _work_mixing(plan, diluter, trial, ratio)
        too_warm = trial["mixed_temperature"].exceeds(plan.scheme.warmest_filter)
        if not too_warm and not trial["mixed_humidity"].exceeds(criteria.DAMPEST):
            return ratio
    return count(criteria.LOWEST_RATIO)
