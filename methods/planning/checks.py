"""What a run made to this plan would be found to lack."""

from dataclasses import replace

from methods.equations.expression import Step, count, fixed
from methods.framework import criteria, method_1
from methods.framework.checks import Finding, all_of, each_within, lacking, listed, rule, within
from methods.physics import gas
from methods.planning.worked_plan import WorkedPlan
from methods.quantities import kinds

_MORE_AIR = "Raise the ratio, or cool and dry the air."


@rule("Stack size", "Method 1", "fail", "At least 0.30 m across, or more for some sampling heads.")
def stack_size(plan: WorkedPlan) -> Finding | None:
    if plan.layout is None:
        return None
    return within(plan["stack_diameter"], low=plan.scheme.smallest_duct).if_unmet(
        "The method does not apply to a duct this small."
    )


@rule(
    "Sampling site", "Method 1 §11.1.1", "fail", "At least 2 and 0.5 diameters from disturbances."
)
def sampling_site(plan: WorkedPlan) -> Finding | None:
    if plan.scheme.points == "listed":
        return None
    return all_of(
        [
            ("Upstream", within(plan["diameters_after"], low=method_1.LEAST_AFTER)),
            ("Downstream", within(plan["diameters_before"], low=method_1.LEAST_BEFORE)),
        ]
    )


@rule("Number of points", "Method 1 §11.2", "fail", "At least the method's minimum.")
def point_count(plan: WorkedPlan) -> Finding | None:
    return within(plan["points"], low=plan["points_needed"]) if plan.layout else None


@rule("Cyclonic flow", "Method 1 §11.4.2", "fail", "The gas flows nearly along the duct.")
def cyclonic_flow(plan: WorkedPlan) -> Finding:
    read = any(row.null_angle.known for row in plan.inputs.traverse)
    if not read and not plan.scheme.every_angle_under and plan.stack.mean_null_angle.known:
        finding = within(plan.stack.mean_null_angle, high=method_1.LARGEST_NULL_ANGLE)
        return replace(finding, detail="This is the source's figure. The traverse has no angles.")
    if "null_angle" not in plan.worksheet:
        return lacking("A null angle at each point")
    if limit := plan.scheme.every_angle_under:
        finding = within(plan["largest_angle"], high=limit, strict=True)
    else:
        finding = within(plan["null_angle"], high=method_1.LARGEST_NULL_ANGLE)
    return finding.if_unmet("The gas swirls too much. Straighten the flow, or sample elsewhere.")


@rule("Gas velocity", "EPS Method G §1", "fail", "Within the range of the method.")
def velocity_range(plan: WorkedPlan) -> Finding | None:
    band = plan.scheme.velocity_range
    return within(plan["velocity"], *band) if band and "velocity" in plan.worksheet else None


@rule("Gauge sensitivity", "Method 2 §6.2", "warn", "Under 0.05 inH₂O needs a finer gauge.")
def velocity_gauge(plan: WorkedPlan) -> Finding | None:
    if "train_dp" not in plan.worksheet:
        return None
    return within(plan["train_dp"], low=criteria.LOWEST_DP).if_unmet(
        "Take a gauge of greater sensitivity."
    )


@rule("Saturation", "Method 4 §4.1", "warn", "The gas can hold the moisture given.")
def saturation(plan: WorkedPlan) -> Finding | None:
    if "saturated" not in plan.worksheet or not plan.inputs.gas.moisture.exceeds(plan["saturated"]):
        return None
    return within(plan.inputs.gas.moisture, high=plan["saturated"]).if_unmet(
        "The plan takes the gas as saturated. Cyclones cannot be used among droplets."
    )


@rule("Hydrogen and methane", "Fluebook", "warn", "They change the velocity by at most 0.1 %.")
def light_gases(plan: WorkedPlan) -> Finding | None:
    if "light_gas_error" not in plan.worksheet:
        return None
    return within(plan["light_gas_error"], high=fixed("0.1 %", kinds.PERCENT)).if_unmet(
        "A run's results count them as nitrogen, so its velocity will be low by this much. "
        "The cyclones' viscosity fit leaves them out too."
    )


@rule("Blockage", "EPA draft §8.3.2", "fail", "Over 3 % warns, and EPA allows at most 6 %.")
def blockage(plan: WorkedPlan) -> Finding | None:
    if "blockage" not in plan.worksheet:
        return None
    tolerable = within(plan["blockage"], high=plan.scheme.largest_blockage)
    if not tolerable.met:
        return tolerable.if_unmet("The duct is too small for the sampling head.")
    slight = within(plan["blockage"], high=criteria.SLIGHT_BLOCKAGE)
    detail = "" if slight.met else "The plan allows for the faster gas beside the head."
    return Finding(slight.met, slight.observed, slight.limit, detail, only_warn=True)


@rule("Sampling rate", "Fluebook", "warn", "Within a third of the rate wanted.")
def sampling_rate(plan: WorkedPlan) -> Finding | None:
    if "rate_ratio" not in plan.worksheet:
        return None
    low, high = fixed("67 %", kinds.PERCENT), fixed("133 %", kinds.PERCENT)
    return within(plan["rate_ratio"], low, high).if_unmet(
        "The nozzle is far from the ideal. Make sure that pump and meter suit this rate."
    )


def _judge_cut(plan: WorkedPlan, fraction: str) -> Finding | None:
    name = f"d50_{fraction}"
    if name not in plan.worksheet:
        return None
    by_point = [plan.at(stop.point) for stop in plan.stops]
    cuts: list[Step] = [place[name] for place in by_point if name in place] or [plan[name]]
    if plan["zone_low"].exceeds(plan["zone_high"]):
        why = "In this gas no flow suits both cyclones. Use them in separate runs."
    else:
        why = "The flow is outside the range for the cut sizes."
    return each_within(cuts, *criteria.CUT_RANGES[fraction]).if_unmet(why)


@rule("PM10 cut size", "EPA draft §17, Table 2", "fail", "9 to 11 µm.")
def d50_pm10(plan: WorkedPlan) -> Finding | None:
    return _judge_cut(plan, "pm10")


@rule("PM2.5 cut size", "EPA draft §17, Table 2", "fail", "2.25 to 2.75 µm.")
def d50_pm25(plan: WorkedPlan) -> Finding | None:
    return _judge_cut(plan, "pm25")


@rule(
    "Nozzles", "EPA draft §8.5.5", "fail", "They suit the points, and the run is near isokinetic."
)
def nozzles(plan: WorkedPlan) -> Finding | None:
    if "isokinetic" not in plan.worksheet:
        return None
    low, high = plan.scheme.run_band
    outside = {each.nozzle: each.outside for each in plan.candidates}
    spared = [stop.point for stop in plan.stops if stop.point in outside[stop.nozzle]]
    allowed = f"The nozzle does not suit {listed(spared)}, which the method allows."
    detail = plan.misfit or (allowed if spared else "")
    return Finding(not plan.misfit, (plan["isokinetic"],), (low, " to ", high), detail)


@rule("Cyclone temperature", "EPA draft §8.6.5", "warn", "Within 10 °C of the stack's.")
def cyclone_temperature(plan: WorkedPlan) -> Finding | None:
    if "cyclone_temperature" not in plan.worksheet:
        return None
    heat = plan["cyclone_temperature"]
    apart = abs(heat - plan["stack_temperature"]).exceeds(criteria.HEAD_TEMPERATURE_TOLERANCE)
    dew = (plan["moisture"] * plan["stack_pressure"]).exceeds(gas.saturation_pressure(heat))
    detail = (
        "The method keeps the head at the stack's temperature, and a run's results take it to be "
        "so: their cut sizes will differ from these."
    )
    finding = Finding(not (apart or dew), (heat,), ("near ", plan["stack_temperature"]))
    return finding.if_unmet(detail + (" Water would condense in the cyclones." if dew else ""))


@rule("Dilution ratio", "ISO 25597 §6.2.1", "fail", "At least 20 parts of air to one of sample.")
def dilution_ratio(plan: WorkedPlan) -> Finding | None:
    return (
        within(plan["ratio"], low=count(criteria.LOWEST_RATIO))
        if "ratio" in plan.worksheet
        else None
    )


@rule("Temperature after mixing", "ISO 25597 §6.2.1", "fail", "No warmer than the filter may be.")
def mixed_temperature(plan: WorkedPlan) -> Finding | None:
    if "mixed_temperature" not in plan.worksheet:
        return None
    return within(plan["mixed_temperature"], high=plan.scheme.warmest_filter).if_unmet(_MORE_AIR)


@rule("Humidity after mixing", "ISO 25597 §6.2.1", "fail", "At most 70 %.")
def mixed_humidity(plan: WorkedPlan) -> Finding | None:
    if "mixed_humidity" not in plan.worksheet:
        return None
    return within(plan["mixed_humidity"], high=criteria.DAMPEST).if_unmet(_MORE_AIR)


@rule("Residence time", "ISO 25597 §6.2.4.1", "fail", "At least 10 s after mixing.")
def residence_time(plan: WorkedPlan) -> Finding | None:
    if "residence_time" not in plan.worksheet:
        return None
    return within(plan["residence_time"], low=criteria.RESIDENCE).if_unmet(
        "The diluter is too small for this flow."
    )


RULES = (
    stack_size,
    sampling_site,
    point_count,
    cyclonic_flow,
    velocity_range,
    velocity_gauge,
    saturation,
    light_gases,
    blockage,
    sampling_rate,
    d50_pm10,
    d50_pm25,
    nozzles,
    cyclone_temperature,
    dilution_ratio,
    mixed_temperature,
    mixed_humidity,
    residence_time,
)
