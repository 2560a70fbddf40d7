"""The rules that the dilution protocol has alone, or with limits of its own."""

from methods.equations.expression import count, fixed, greatest, least, needs_of, sqrt
from methods.framework import criteria
from methods.framework.checks import Finding, all_of, each_within, lacking, rule, within
from methods.published.dilution import sampling_checks, schemes
from methods.published.dilution.leak_checks import judge_leaks
from methods.published.dilution.run import ProtocolWork
from methods.published.dilution.sampling_checks import at_each_point
from methods.published.dilution.stack_gas import flow_is_from_fuel
from methods.published.dilution.weighing import PROTOCOL_WEIGHING
from methods.quantities import kinds
from methods.schema.containers import Weighing
from methods.shared import balance
from methods.shared.train.weighed_filters import each_filter_weighing, judge_room

APPARATUS = "Dilution protocol, Sampling Apparatus"
SAMPLING = "Dilution protocol, Sampling"
QUALITY = "Dilution protocol, QA/QC Activities"
_PLANE = "Dilution protocol, Sampling Plane"
_LEAK_CHECK = "Dilution protocol, Leak Check"
_LEAKS = "At most 2 % of the sample flow; of the diluted flow, for a check of the whole system."


def work_compared_values(work: ProtocolWork) -> None:
    step = work.worksheet.step
    if "ratio_by_flows" in work.worksheet and "ratio_by_tracer" in work.worksheet:
        apart = abs(work["ratio_by_flows"] - work["ratio_by_tracer"]) / work["ratio_by_tracer"]
        step("ratio_difference", "Difference between the ratios", "ΔDR", kinds.PERCENT, apart)
    for when, heads in work.run.traverses.items():
        label = f"Highest over lowest velocity {when} the run"
        spread = sqrt(greatest(*heads) / least(*heads))
        step(f"velocity_spread_{when}", label, "vmax/vmin", kinds.NUMBER, spread)


@rule(
    "Highest dilution ratio",
    SAMPLING,
    "warn",
    "At most 30 to 1, unless humidity or temperature needs more.",
)
def dilution_ratio_high(work: ProtocolWork) -> Finding:
    finding = within(work["dilution_ratio"], high=count(30))
    return finding.if_unmet("Confirm that humidity or temperature needed this much air.")


@rule(
    "Dilution ratio check",
    QUALITY,
    "fail",
    "The ratio by flows is within 10 % of that by tracer. Not judged with a tracer alone.",
)
def dilution_ratio_agreement(work: ProtocolWork) -> Finding | None:
    return sampling_checks.judge_agreement(work)


@rule("Residence time", APPARATUS, "fail", "At least 10 s after mixing.")
def residence_time(work: ProtocolWork) -> Finding:
    return within(work["residence_time"], low=criteria.RESIDENCE)


@rule("Mixing", QUALITY, "fail", "Of four or more points, no two differ by over 10 % of the mean.")
def mixing(work: ProtocolWork) -> Finding:
    return sampling_checks.judge_mixing(work)


@rule(
    "Filter temperature",
    "Dilution protocol, Terminology",
    "fail",
    "At most 47 °C at every reading.",
)
def filter_temperature(work: ProtocolWork) -> Finding:
    high = schemes.PROTOCOL_WARMEST_FILTER
    return at_each_point(work, lambda point: point.filter_temperature, high=high)


@rule("Diluted gas temperature", SAMPLING, "warn", "At most 52 °C after aging.")
def diluted_temperature(work: ProtocolWork) -> Finding:
    high = fixed("52 degC", kinds.TEMPERATURE)
    return within(work.run.dilution.aging.outlet_temperature, high=high)


@rule("Filter face velocity", SAMPLING, "warn", "Under 100 cm/s.")
def face_velocity(work: ProtocolWork) -> Finding:
    return within(work["face_velocity"], high=sampling_checks.FACE_VELOCITY, strict=True)


@rule(
    "Probe temperature",
    "Dilution protocol, Interferences and Sampling Apparatus",
    "fail",
    "120 to 315 °C, and no cooler than the stack, at every reading.",
)
def probe_temperature(work: ProtocolWork) -> Finding:
    return sampling_checks.judge_probe(work, low=fixed("120 degC", kinds.TEMPERATURE))


@rule("Stack temperature", APPARATUS, "warn", "At most 315 °C at every reading.")
def stack_temperature(work: ProtocolWork) -> Finding:
    high = criteria.HOTTEST_PROBE
    return at_each_point(work, lambda point: point.stack_temperature, high=high).if_unmet(
        "Gas this hot must be diluted in the probe, which these results do not allow for."
    )


@rule("Equal intervals", SAMPLING, "warn", "Readings are evenly spaced.")
def reading_intervals(work: ProtocolWork) -> Finding:
    return sampling_checks.judge_intervals(work)


@rule(
    "Velocity profile",
    _PLANE,
    "fail",
    "In a pitot traverse every Δp is over 5 Pa, and the highest velocity is under three times "
    "the lowest.",
    cause="site",
)
def velocity_profile(work: ProtocolWork) -> Finding | None:
    if flow_is_from_fuel(work):
        return None
    traverses = work.run.traverses
    if not traverses or len(work.run.traverse) < 2:
        return lacking("A velocity traverse")
    heads = [head for each in traverses.values() for head in each]
    spreads = [work[f"velocity_spread_{when}"] for when in traverses]
    findings = [
        ("Velocity heads", each_within(heads, low=fixed("5 Pa", kinds.GAUGE), strict=True)),
        ("Spread", each_within(spreads, high=count(3), strict=True)),
    ]
    if needs := needs_of([work["mean_root_dp"]]):
        findings.append(("Velocity", lacking(*needs)))
    return all_of(findings)


@rule(
    "Flow angle",
    _PLANE,
    "fail",
    "Under 15° to the duct's axis, where a pitot tube is used.",
    cause="site",
)
def cyclonic_flow(work: ProtocolWork) -> Finding | None:
    if flow_is_from_fuel(work):
        return None
    high = schemes.PROTOCOL_NULL_ANGLE
    on_average = within(work.test.stack.mean_null_angle, high=high, strict=True)
    if on_average.met is False:
        return on_average
    return within(work.test.options.largest_flow_angle, high=high, strict=True)


@rule("Pre-test leak check", _LEAK_CHECK, "fail", _LEAKS, cause="leaks")
def leak_pre(work: ProtocolWork) -> Finding:
    return judge_leaks(work, "pre", ("probe",))


@rule("Post-test leak check", _LEAK_CHECK, "fail", _LEAKS, cause="leaks")
def leak_post(work: ProtocolWork) -> Finding:
    return judge_leaks(work, "post", ("probe",))


@rule(
    "Deposits ahead of the filter",
    "Dilution protocol, Recovery of Deposits",
    "warn",
    "The probe is rinsed and the deposit reported. Until then the check is missing.",
)
def upstream_deposits(work: ProtocolWork) -> Finding:
    deposit = work.worksheet.steps.get("pm25_rinse_gain")
    if deposit is None or not deposit.known:
        return lacking("PM2.5 rinse")
    return Finding(True, (deposit,), detail="It is not part of the result.")


@rule(
    "Weighing room",
    PROTOCOL_WEIGHING,
    "warn",
    "22 ± 3 °C and 45 ± 8 % humidity when filters are weighed.",
    cause="weighing",
)
def weighing_room(work: ProtocolWork) -> Finding:
    return each_filter_weighing(
        work, lambda each: judge_room(each, ("19 degC", "25 degC"), ("37 %", "53 %"))
    )


@rule(
    "Microbalance",
    PROTOCOL_WEIGHING,
    "warn",
    "A standard weight is read when filters are weighed, and the calibration has not lapsed.",
    cause="weighing",
)
def analytical_balance(work: ProtocolWork) -> Finding:
    def judge(weighing: Weighing) -> Finding:
        if lapsed := balance.lapsed(balance.as_once_judged(weighing)):
            return lapsed
        needs = needs_of([weighing.check_weight, weighing.check_reading])
        return lacking(*needs) if needs else Finding(True, ("read",))

    return each_filter_weighing(work, judge)


RULES = (
    dilution_ratio_high,
    dilution_ratio_agreement,
    residence_time,
    mixing,
    filter_temperature,
    diluted_temperature,
    face_velocity,
    probe_temperature,
    stack_temperature,
    reading_intervals,
    velocity_profile,
    cyclonic_flow,
    leak_pre,
    leak_post,
    upstream_deposits,
    weighing_room,
    analytical_balance,
)
