"""The field rules that ISO 25597 has alone, or with limits of its own."""

from methods.equations.expression import fixed, mean
from methods.framework import criteria
from methods.framework.checks import Finding, all_of, lacking, rule, within
from methods.physics.cyclone import PARTICLE_SIZE
from methods.published.dilution import measures, sampling_checks, schemes
from methods.published.dilution.calibration_checks import QUARTER, judge_age, judge_error
from methods.published.dilution.diluter import ratio_is_from_tracer
from methods.published.dilution.leak_checks import judge_leaks
from methods.published.dilution.run import IsoWork
from methods.published.dilution.sampling_checks import at_each_point
from methods.published.dilution.stack_gas import flow_is_from_fuel
from methods.quantities import kinds

_LEAKS = (
    "The probe leaks at most 2 % of the sample flow, and the whole system at most 2 % of the "
    "diluted flow. With a tracer, only the probe need be checked."
)
_BLOCKAGE_DEPARTURE = (
    "ISO 25597 Formula (6) divides 12 by an area in cm². The 12 is in square inches (77.4 cm²)."
)


def work_compared_values(work: IsoWork) -> None:
    step = work.worksheet.step
    if "ratio_by_flows" in work.worksheet and "ratio_by_tracer" in work.worksheet:
        flows, tracer = work["ratio_by_flows"], work["ratio_by_tracer"]
        apart = abs(flows - tracer) / mean([flows, tracer])
        step("ratio_difference", "Difference between the ratios", "ΔDR", kinds.PERCENT, apart)
    blocked = schemes.HEAD_AREA / work["stack_area"]
    if step("blockage", "Blockage", "Bf", kinds.PERCENT, blocked, "ISO 25597 Formula (6)").known:
        work.worksheet.departs(_BLOCKAGE_DEPARTURE)


def at_single_point(work: IsoWork) -> bool:
    run = work.run
    one_place = len(run.points) > 1 and len({point.id for point in run.points}) == 1
    return work.test.options.sampling == "single_point" or one_place or bool(run.traverses)


@rule(
    "Dilution ratio check",
    "ISO 25597 §10.2.5",
    "warn",
    "The ratios by flows and by tracer differ by at most 10 % of their mean. Not needed when the "
    "ratio is by tracer.",
)
def dilution_ratio_agreement(work: IsoWork) -> Finding | None:
    return sampling_checks.judge_agreement(work)


@rule(
    "Residence time",
    "ISO 25597 §6.2.4.1",
    "fail",
    "At least 10 s after mixing, or a shorter time that paired runs have shown to be equivalent.",
)
def residence_time(work: IsoWork) -> Finding:
    least = work.test.options.equivalent_residence_time.otherwise(criteria.RESIDENCE)
    return within(work["residence_time"], low=least)


@rule(
    "Mixing",
    "ISO 25597 §6.2.3.1 and §10.2.6",
    "fail",
    "Of four or more points, no two differ by over 10 % of the mean; or the maker warrants it.",
)
def mixing(work: IsoWork) -> Finding:
    if work.test.options.mixing == "warranted" and not work.test.mixing:
        return Finding(True, ("warranted by the maker",))
    return sampling_checks.judge_mixing(work)


@rule("Filter temperature", "ISO 25597 §6.2.1", "fail", "At most 42 °C at every reading.")
def filter_temperature(work: IsoWork) -> Finding:
    return at_each_point(
        work, lambda point: point.filter_temperature, high=schemes.ISO_WARMEST_FILTER
    )


@rule("Diluted gas temperature", "ISO 25597 §9.6.3", "warn", "At most 42 °C after aging.")
def diluted_temperature(work: IsoWork) -> Finding:
    return within(work.run.dilution.aging.outlet_temperature, high=schemes.ISO_WARMEST_FILTER)


@rule("Filter face velocity", "ISO 25597 §9.6.3", "warn", "At most 100 cm/s.")
def face_velocity(work: IsoWork) -> Finding:
    return within(work["face_velocity"], high=sampling_checks.FACE_VELOCITY)


@rule("Filter pressure drop", "ISO 25597 §9.6.3", "warn", "At most 7.4 kPa at every reading.")
def filter_pressure_drop(work: IsoWork) -> Finding:
    high = fixed("7.4 kPa", measures.FILTER_DROP)
    return at_each_point(work, lambda point: point.filter_dp, high=high)


@rule(
    "Probe temperature",
    "ISO 25597 §6.1.5",
    "warn",
    "From the stack's temperature to 315 °C, where it is recorded.",
)
def probe_temperature(work: IsoWork) -> Finding | None:
    recorded = any(point.probe_temperature.known for point in work.run.points)
    return sampling_checks.judge_probe(work) if recorded else None


@rule("Stack temperature", "ISO 25597 §1.2.1", "warn", "At most 260 °C at every reading.")
def stack_temperature(work: IsoWork) -> Finding:
    high = criteria.HOTTEST_CYCLONE
    return at_each_point(work, lambda point: point.stack_temperature, high=high).if_unmet(
        "The standard may not apply to gas this hot, and the cyclones may seize."
    )


@rule(
    "Blockage", "ISO 25597 §9.3", "warn", "The head blocks at most 3 % of the duct.", cause="site"
)
def blockage(work: IsoWork) -> Finding:
    finding = within(work["blockage"], high=criteria.SLIGHT_BLOCKAGE)
    return finding.if_unmet("The duct is too small: choose another location.")


@rule(
    "Equal intervals", "ISO 25597 §9.6.3", "warn", "Readings at a single point are evenly spaced."
)
def reading_intervals(work: IsoWork) -> Finding | None:
    return sampling_checks.judge_intervals(work) if at_single_point(work) else None


@rule(
    "Velocity traverses",
    "ISO 25597 §9.6.2.4",
    "warn",
    "Sampling at a single point has a traverse before and after it, to correct its velocity.",
    required=True,
)
def velocity_traverses(work: IsoWork) -> Finding | None:
    if not at_single_point(work) or flow_is_from_fuel(work):
        return None
    if "velocity_ratio" not in work.worksheet or len(work.run.traverses) < 2:
        return lacking("Traverses before and after the run, and Δp at the sampling point")
    ratio = work["velocity_ratio"]
    return Finding(True, (ratio,)) if ratio.known else lacking(*ratio.needs)


@rule(
    "PM10 from a single point",
    "ISO 25597 §9.4.4.2",
    "fail",
    "Only where the mean particle size is under 5 µm.",
    fractions=("total_pm10", "total_pm"),
)
def single_point(work: IsoWork) -> Finding | None:
    if not at_single_point(work) or "total_pm10_concentration" not in work.worksheet:
        return None
    high = fixed("5 µm", PARTICLE_SIZE)
    return within(work.test.options.mean_particle_size, high=high, strict=True)


def _parts_to_check(work: IsoWork) -> tuple[str, ...]:
    return ("probe",) if ratio_is_from_tracer(work) else ("probe", "system")


@rule("Pre-test leak checks", "ISO 25597 §9.6.2.2 and §9.6.2.3", "fail", _LEAKS, cause="leaks")
def leak_pre(work: IsoWork) -> Finding:
    return judge_leaks(work, "pre", _parts_to_check(work))


@rule(
    "Post-test leak checks",
    "ISO 25597 §9.6.2.2 and §9.6.2.3",
    "warn",
    _LEAKS,
    required=True,
    cause="leaks",
)
def leak_post(work: IsoWork) -> Finding:
    return judge_leaks(work, "post", _parts_to_check(work)).if_unmet("The run may not be valid.")


@rule(
    "Pressure sensors",
    "ISO 25597 §10.1.6",
    "warn",
    "Within 2 % of reading, and calibrated within three months of the run.",
    cause="calibration",
)
def pressure_sensors(work: IsoWork) -> Finding:
    checks = work.run.calibration
    age = judge_age(checks.pressure_sensors_at, work.run.start, QUARTER)
    return all_of([("Error", judge_error(checks.pressure_sensor_error, 2)), ("Date", age)])


RULES = (
    dilution_ratio_agreement,
    residence_time,
    mixing,
    filter_temperature,
    diluted_temperature,
    face_velocity,
    filter_pressure_drop,
    probe_temperature,
    stack_temperature,
    blockage,
    reading_intervals,
    velocity_traverses,
    single_point,
    leak_pre,
    leak_post,
    pressure_sensors,
)
