"""Method 5G's own rules for the tunnel and the sampling."""

from methods.equations.expression import count, fixed
from methods.framework.checks import Finding, confirmed, rule, within
from methods.published.wood_heaters import train_checks
from methods.published.wood_heaters.catch import has_impingers
from methods.published.wood_heaters.inputs import BURN_RATE, SAMPLING_RATE
from methods.published.wood_heaters.proportional import Acceptance
from methods.published.wood_heaters.tunnel.dual import is_dual
from methods.published.wood_heaters.tunnel.equations import TUNNEL_FLOW
from methods.published.wood_heaters.tunnel.inputs import DRAFT, TunnelWork
from methods.quantities import kinds

_LEAST_FLOW, _MOST_FLOW = fixed("126 dscfm", TUNNEL_FLOW), fixed("4.4 m3/min", TUNNEL_FLOW)
_FAST_BURN = fixed("6.6 lb/h", BURN_RATE)
# The text gives 0.15 m and no tolerance, so whatever rounds to that is the usual duct.
_USUAL_DUCT = (fixed("0.145 m", kinds.DUCT), fixed("0.155 m", kinds.DUCT))


def _enlarged(work: TunnelWork) -> bool:
    return work["stack_diameter"].exceeds(_USUAL_DUCT[1]) or work["tunnel_flow"].exceeds(_MOST_FLOW)


@rule(
    "Proportional rate",
    "Method 5G §12.7",
    "fail",
    "At most 10 % of the intervals are outside 90 to 110 %, and none is outside 80 to 120 %.",
)
def proportional_rate(work: TunnelWork) -> Finding:
    return Acceptance(10, (fixed("80 %", kinds.PERCENT), fixed("120 %", kinds.PERCENT))).judge(work)


@rule(
    "Initial sampling rate",
    "Method 5G §8.10.1",
    "warn",
    "About 0.015 m³/min (0.5 cfm) for a single train. The band of 0.4 to 0.6 cfm is Fluebook's.",
)
def initial_sampling_rate(work: TunnelWork) -> Finding | None:
    if is_dual(work):
        return None
    low, high = fixed("0.4 cfm", SAMPLING_RATE), fixed("0.6 cfm", SAMPLING_RATE)
    return within(work["initial_sampling_rate"], low, high)


@rule(
    "Filter temperature",
    "Method 5G §8.10.1 and §16.1",
    "fail",
    "At most 32 °C (90 °F) in each interval, or 120 °C (248 °F) in an impinger train.",
)
def filter_temperature(work: TunnelWork) -> Finding:
    high = (
        train_checks.HEATED_FILTER if has_impingers(work) else fixed("90 degF", kinds.TEMPERATURE)
    )
    readings = [point.filter_temperature for point in work.run.points]
    return train_checks.always_at_most(work, readings, high)


@rule(
    "Tunnel diameter",
    "Method 5G §6.1.4.3",
    "fail",
    "0.15 m (6 in), to 5 mm, or larger.",
    cause="site",
)
def tunnel_diameter(work: TunnelWork) -> Finding:
    return within(work["stack_diameter"], low=_USUAL_DUCT[0])


@rule(
    "Tunnel flow",
    "Method 5G §8.5.1",
    "warn",
    "4 ± 0.4 dry m³/min (140 ± 14 dscfm) at 20 °C, or more at a burn rate over 3 kg/h (6.6 lb/h).",
)
def tunnel_flow(work: TunnelWork) -> Finding:
    most = None if work.run.burn_rate.exceeds(_FAST_BURN) else _MOST_FLOW
    return within(work["tunnel_flow"], _LEAST_FLOW, most)


@rule(
    "Tunnel velocity",
    "Method 5G §8.5.1",
    "fail",
    "At least 220 m/min (720 ft/min), if the duct or the flow is larger than usual.",
)
def tunnel_velocity(work: TunnelWork) -> Finding | None:
    least = fixed("720 ft/min", kinds.VELOCITY)
    return within(work["velocity"], low=least) if _enlarged(work) else None


@rule(
    "Tunnel flow to fuel",
    "Method 5G §8.5.1",
    "warn",
    "Mass flow under 150 times the burn rate, if the duct or the flow is larger than usual.",
)
def tunnel_to_fuel_ratio(work: TunnelWork) -> Finding | None:
    ratio = work["tunnel_to_fuel_ratio"]
    return within(ratio, high=count(150), strict=True) if _enlarged(work) else None


@rule("Induced draft", "Method 5G §8.2", "warn", "Under 1.25 Pa (0.005 inH₂O).")
def induced_draft(work: TunnelWork) -> Finding:
    return within(work.run.induced_draft, high=fixed("1.25 Pa", DRAFT), strict=True)


@rule("Smoke capture", "Method 5G §8.4", "fail", "The hood collects all of the heater's exhaust.")
def smoke_capture(work: TunnelWork) -> Finding:
    return confirmed(work.run.smoke_capture, "The check of smoke capture")


@rule("Component changes", "Method 5G §8.10.4 and §12.2", "fail", "None during a run.")
def component_changes(work: TunnelWork) -> Finding:
    return within(count(len(work.run.leaks("change"))), high=count(0))


@rule(
    "Post-test leak-check vacuum",
    "Method 5G §8.8.3",
    "fail",
    "380 mmHg (15 inHg); or at least 130 mmHg (5 inHg) and the highest vacuum of the run.",
    cause="leaks",
)
def leak_post_vacuum(work: TunnelWork) -> Finding | None:
    checks = work.run.leaks("post")
    if checks and (full := within(checks[0].vacuum, low=fixed("380 mmHg", kinds.PRESSURE))).met:
        return full
    return train_checks.leak_post_vacuum.examine(work)


SAMPLING_RULES = (initial_sampling_rate, filter_temperature, component_changes)
TUNNEL_RULES = (
    tunnel_diameter,
    tunnel_flow,
    tunnel_velocity,
    tunnel_to_fuel_ratio,
    induced_draft,
    smoke_capture,
)
