"""What a run made to this plan would be found to lack."""

from methods.equations.expression import Step, count, fixed
from methods.framework.checks import Finding, all_of, each_within, lacking, listed, rule, within
from methods.physics import gas
from methods.planning.cuts import CUT_RANGES
from methods.planning.dilution import DAMPEST, LOWEST_RATIO, SECONDS
from methods.planning.survey import SLIGHT_BLOCKAGE
from methods.planning.worked_plan import Desk
from methods.quantities import kinds

_MORE_AIR = "Raise the ratio, or cool and dry the air."


@rule("Stack size", "Method 1", "fail", "At least 0.30 m across, or more for some sampling heads.")
def stack_size(desk: Desk) -> Finding | None:
    if desk.layout is None:
        return None
    return within(desk["stack_diameter"], low=desk.scheme.smallest_duct).if_unmet(
        "The method does not apply to a duct this small."
    )


@rule(
    "Sampling site", "Method 1 §11.1.1", "fail", "At least 2 and 0.5 diameters from disturbances."
)
def sampling_site(desk: Desk) -> Finding | None:
    if desk.scheme.points == "listed":
        return None
    return all_of(
        [
            ("Upstream", within(desk["diameters_after"], low=count(2))),
            ("Downstream", within(desk["diameters_before"], low=fixed("0.5", kinds.NUMBER))),
        ]
    )


@rule("Number of points", "Method 1 §11.2", "fail", "At least the method's minimum.")
def point_count(desk: Desk) -> Finding | None:
    return within(desk["points"], low=desk["points_needed"]) if desk.layout else None


@rule("Cyclonic flow", "Method 1 §11.4.2", "fail", "The gas flows nearly along the duct.")
def cyclonic_flow(desk: Desk) -> Finding:
    if "null_angle" not in desk.sheet:
        return lacking("A null angle at each point")
    if limit := desk.scheme.every_angle_under:
        finding = within(desk["largest_angle"], high=limit, strict=True)
    else:
        finding = within(desk["null_angle"], high=fixed("20 deg", kinds.ANGLE))
    return finding.if_unmet("The gas swirls too much. Straighten the flow, or sample elsewhere.")


@rule("Gas velocity", "EPS Method G §1", "fail", "Within the range of the method.")
def velocity_range(desk: Desk) -> Finding | None:
    band = desk.scheme.velocity_range
    return within(desk["velocity"], *band) if band and "velocity" in desk.sheet else None


@rule("Gauge sensitivity", "Method 2 §6.2", "warn", "Under 0.05 inH₂O needs a finer gauge.")
def velocity_gauge(desk: Desk) -> Finding | None:
    if "train_dp" not in desk.sheet:
        return None
    return within(desk["train_dp"], low=fixed("0.05 inH2O", kinds.GAUGE)).if_unmet(
        "Take a gauge of greater sensitivity."
    )


@rule("Saturation", "Method 4 §4.1", "warn", "The gas can hold the moisture given.")
def saturation(desk: Desk) -> Finding | None:
    if "saturated" not in desk.sheet or not desk.inputs.gas.moisture.exceeds(desk["saturated"]):
        return None
    return within(desk.inputs.gas.moisture, high=desk["saturated"]).if_unmet(
        "The plan takes the gas as saturated. Cyclones cannot be used among droplets."
    )


@rule("Hydrogen and methane", "Fluebook", "warn", "They change the velocity by at most 0.1 %.")
def light_gases(desk: Desk) -> Finding | None:
    if "light_gas_error" not in desk.sheet:
        return None
    return within(desk["light_gas_error"], high=fixed("0.1 %", kinds.PERCENT)).if_unmet(
        "A run's results count them as nitrogen, so its velocity will be low by this much. "
        "The cyclones' viscosity fit leaves them out too."
    )


@rule("Blockage", "EPA draft §8.3.2", "fail", "Over 3 % warns, and EPA allows at most 6 %.")
def blockage(desk: Desk) -> Finding | None:
    if "blockage" not in desk.sheet:
        return None
    tolerable = within(desk["blockage"], high=desk.scheme.largest_blockage)
    if not tolerable.met:
        return tolerable.if_unmet("The duct is too small for the sampling head.")
    slight = within(desk["blockage"], high=SLIGHT_BLOCKAGE)
    detail = "" if slight.met else "The plan allows for the faster gas beside the head."
    return Finding(slight.met, slight.observed, slight.limit, detail, only_warn=True)


@rule("Sampling rate", "Fluebook", "warn", "Within a third of the rate wanted.")
def sampling_rate(desk: Desk) -> Finding | None:
    if "rate_ratio" not in desk.sheet:
        return None
    low, high = fixed("67 %", kinds.PERCENT), fixed("133 %", kinds.PERCENT)
    return within(desk["rate_ratio"], low, high).if_unmet(
        "The nozzle is far from the ideal. Make sure that pump and meter suit this rate."
    )


def _judge_cut(desk: Desk, fraction: str) -> Finding | None:
    name = f"d50_{fraction}"
    if name not in desk.sheet:
        return None
    by_point = [desk.at(stop.point) for stop in desk.stops]
    cuts: list[Step] = [place[name] for place in by_point if name in place] or [desk[name]]
    if desk["zone_low"].exceeds(desk["zone_high"]):
        why = "In this gas no flow suits both cyclones. Use them in separate runs."
    else:
        why = "The flow is outside the range for the cut sizes."
    return each_within(cuts, *CUT_RANGES[fraction]).if_unmet(why)


@rule("PM10 cut size", "EPA draft §17, Table 2", "fail", "9 to 11 µm.")
def d50_pm10(desk: Desk) -> Finding | None:
    return _judge_cut(desk, "pm10")


@rule("PM2.5 cut size", "EPA draft §17, Table 2", "fail", "2.25 to 2.75 µm.")
def d50_pm25(desk: Desk) -> Finding | None:
    return _judge_cut(desk, "pm25")


@rule(
    "Nozzles", "EPA draft §8.5.5", "fail", "They suit the points, and the run is near isokinetic."
)
def nozzles(desk: Desk) -> Finding | None:
    if "isokinetic" not in desk.sheet:
        return None
    low, high = desk.scheme.run_band
    outside = {each.nozzle: each.outside for each in desk.candidates}
    spared = [stop.point for stop in desk.stops if stop.point in outside[stop.nozzle]]
    allowed = f"The nozzle does not suit {listed(spared)}, which the method allows."
    detail = desk.misfit or (allowed if spared else "")
    return Finding(not desk.misfit, (desk["isokinetic"],), (low, " to ", high), detail)


@rule("Cyclone temperature", "EPA draft §8.6.5", "warn", "Within 10 °C of the stack's.")
def cyclone_temperature(desk: Desk) -> Finding | None:
    if "cyclone_temperature" not in desk.sheet:
        return None
    heat = desk["cyclone_temperature"]
    apart = abs(heat - desk["stack_temperature"]).exceeds(
        fixed("10 K", kinds.TEMPERATURE_DIFFERENCE)
    )
    dew = (desk["moisture"] * desk["stack_pressure"]).exceeds(gas.saturation_pressure(heat))
    detail = (
        "The method keeps the head at the stack's temperature, and a run's results take it to be "
        "so: their cut sizes will differ from these."
    )
    finding = Finding(not (apart or dew), (heat,), ("near ", desk["stack_temperature"]))
    return finding.if_unmet(detail + (" Water would condense in the cyclones." if dew else ""))


@rule("Dilution ratio", "ISO 25597 §6.2.1", "fail", "At least 20 parts of air to one of sample.")
def dilution_ratio(desk: Desk) -> Finding | None:
    return within(desk["ratio"], low=count(LOWEST_RATIO)) if "ratio" in desk.sheet else None


@rule("Temperature after mixing", "ISO 25597 §6.2.1", "fail", "No warmer than the filter may be.")
def mixed_temperature(desk: Desk) -> Finding | None:
    if "mixed_temperature" not in desk.sheet:
        return None
    return within(desk["mixed_temperature"], high=desk.scheme.warmest_filter).if_unmet(_MORE_AIR)


@rule("Humidity after mixing", "ISO 25597 §6.2.1", "fail", "At most 70 %.")
def mixed_humidity(desk: Desk) -> Finding | None:
    if "mixed_humidity" not in desk.sheet:
        return None
    return within(desk["mixed_humidity"], high=DAMPEST).if_unmet(_MORE_AIR)


@rule("Residence time", "ISO 25597 §6.2.4.1", "fail", "At least 10 s after mixing.")
def residence_time(desk: Desk) -> Finding | None:
    if "residence_time" not in desk.sheet:
        return None
    return within(desk["residence_time"], low=fixed("10 s", SECONDS)).if_unmet(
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
