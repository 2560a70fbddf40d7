"""What each method asks of a plan. Tests hold these figures to the checks that judge a run."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Literal

from methods.equations.expression import Constant, Term, fixed
from methods.framework.declaration import Method
from methods.planning.inputs import CycloneInputs, DilutionInputs, Inputs, IsokineticInputs
from methods.quantities import kinds
from methods.quantities.kinds import Kind
from methods.schema.inputs import Choices

Band = tuple[Term, Term]

_HEAD_AREA = Kind("area", "cm2", "in2")


def _band(low: int, high: int) -> Band:
    return fixed(f"{low} %", kinds.PERCENT), fixed(f"{high} %", kinds.PERCENT)


def _volume(volume: str) -> Constant:
    return fixed(volume, kinds.DRY_VOLUME, "Vm,min", "Least volume that the method allows")


def _head(area: str) -> Constant:
    return fixed(area, _HEAD_AREA, "Ah", "Mean area blocked by the head")


_ISOKINETIC_BAND = _band(90, 110)
_SMALLEST_DUCT = fixed("0.30 m", kinds.DUCT)


@dataclass(frozen=True, kw_only=True)
class Scheme:
    inputs: type[Inputs]
    # Method 1's count; twelve; the greater of those; or points that the tester lists.
    points: Literal["method 1", "twelve", "both", "listed"] = "method 1"
    single_point: bool = False
    smallest_duct: Term = _SMALLEST_DUCT
    # A limit on the angle at every point, in place of Method 1's on their mean.
    every_angle_under: Term | None = None
    velocity_range: Band | None = None

    sized: tuple[str, ...] = ()
    # The slip correction stays at 2.5 µm, and the flow follows the velocity within the cut's range.
    by_reading: bool = False
    blocked_area: Constant | None = None
    largest_blockage: Term | None = None
    changes_nozzle: bool = False
    judges_dp_range: bool = False
    point_band: Band = _ISOKINETIC_BAND
    run_band: Band = _ISOKINETIC_BAND
    # How many of so many points may fall outside what their nozzle suits.
    spare_points: Callable[[int], int] = lambda points: 0

    dwell: Literal["equal", "root_dp", "velocity"] = "equal"
    shortest_run: Term | None = None
    least_volume: Term | None = None
    longest_reading: Term | None = None
    fewest_readings: int = 1
    warmest_filter: Term | None = None


_ISOKINETIC = Scheme(inputs=IsokineticInputs)
_EPS = Scheme(
    inputs=IsokineticInputs,
    shortest_run=fixed("2 h", kinds.TIME, "θm", "Shortest run that the method allows"),
    least_volume=_volume("60 ft3"),
)
_EPS_CYCLONE = replace(
    _EPS,
    inputs=CycloneInputs,
    sized=("pm25",),
    least_volume=_volume("1.5 m3"),
    longest_reading=fixed("5 min", kinds.TIME),
    velocity_range=(fixed("3 m/s", kinds.VELOCITY), fixed("100 ft/s", kinds.VELOCITY)),
    by_reading=True,
    changes_nozzle=True,
    spare_points=lambda points: points // 10,
    dwell="velocity",
)
_DILUTION = Scheme(
    inputs=DilutionInputs,
    sized=("pm25",),
    blocked_area=_head("12 in2"),
    point_band=_band(80, 120),
    run_band=_band(80, 120),
)
_BY_METHOD = {
    "epa-5d": replace(_ISOKINETIC, points="listed"),
    "eps-55-g": _EPS_CYCLONE,
    "eps-55-h": _EPS,
    "eps-55-i": _EPS_CYCLONE,
    "dilution-protocol": replace(
        _DILUTION,
        every_angle_under=fixed("15 deg", kinds.ANGLE),
        fewest_readings=12,
        warmest_filter=fixed("47 degC", kinds.TEMPERATURE),
    ),
}


def scheme_for(method: Method, choices: Choices) -> Scheme | None:
    """None for a method that samples neither isokinetically nor through a cyclone."""
    match method.id:
        case "otm-27" | "epa-201a" | "iso-25597-cyclones":
            return _cyclones(method.id, choices)
        case "iso-25597-dilution":
            return _iso_dilution(single_point=choices.get("sampling") == "single_point")
    usual = _ISOKINETIC if method.family == "Method 5 family" else None
    return _BY_METHOD.get(method.id, usual)


def _cyclones(method_id: str, choices: Choices) -> Scheme:
    sized = tuple(str(choices.get("cyclones") or "pm10+pm25").split("+"))
    reports_pm = choices.get("report_pm") != "no"
    draft = Scheme(
        inputs=CycloneInputs,
        points="both" if reports_pm else "twelve",
        smallest_duct=fixed("18 in", kinds.DUCT),
        largest_blockage=fixed("6 %", kinds.PERCENT),
        sized=sized,
        blocked_area=_head("12 in2"),
        changes_nozzle=True,
        judges_dp_range=True,
        point_band=_band(80, 120),
        run_band=_band(90, 110) if reports_pm else _band(80, 120),
        spare_points=lambda points: 1,
        dwell="root_dp",
    )
    if method_id == "epa-201a":
        percent = 8 if "pm10" in sized else 16
        return replace(
            draft,
            blocked_area=_head("22 in2"),
            spare_points=lambda points: min(round(percent * points / 100), 5 * points // 24),
        )
    if method_id == "iso-25597-cyclones":
        return replace(
            draft,
            points="method 1",
            smallest_duct=_SMALLEST_DUCT,
            largest_blockage=None,
            point_band=_band(90, 115) if "pm10" in sized else _band(80, 120),
            run_band=_band(90, 115) if "pm10" in sized or reports_pm else _band(80, 120),
            spare_points=lambda points: 0,
        )
    return draft


def _iso_dilution(*, single_point: bool) -> Scheme:
    iso = replace(_DILUTION, warmest_filter=fixed("42 degC", kinds.TEMPERATURE))
    if single_point:
        return replace(iso, single_point=True, fewest_readings=12)
    return replace(iso, dwell="root_dp")


def with_pm10(scheme: Scheme) -> Scheme:
    """A dilution train's head is chosen in its plan, not in its test."""
    return replace(scheme, sized=("pm10", "pm25"), run_band=_band(90, 115))
