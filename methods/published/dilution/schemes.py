"""How a dilution train's test is planned, with the limits that its checks share."""

from dataclasses import replace

from methods.equations.expression import Constant, fixed
from methods.framework import criteria
from methods.framework.scheme import Scheme
from methods.published.cyclones.schemes import DRAFT_AREA
from methods.quantities import kinds
from methods.schema.inputs import Choices
from methods.schema.plan_inputs import DilutionInputs

HEAD_AREA = Constant(DRAFT_AREA.value or 0, kinds.AREA, "Ah", "Area that the sampling head blocks")
ISO_WARMEST_FILTER = fixed("42 degC", kinds.TEMPERATURE)
PROTOCOL_WARMEST_FILTER = fixed("47 degC", kinds.TEMPERATURE)
PROTOCOL_NULL_ANGLE = fixed("15 deg", kinds.ANGLE)
# For a run that stays at one point.
FEWEST_READINGS = 12

_SHARED = Scheme(
    inputs=DilutionInputs,
    sized=("pm25",),
    blocked_area=DRAFT_AREA,
    point_band=criteria.NEAR_ISOKINETIC,
    run_band=criteria.NEAR_ISOKINETIC,
)


def for_iso(choices: Choices) -> Scheme:
    iso = replace(_SHARED, warmest_filter=ISO_WARMEST_FILTER)
    if choices.get("sampling") == "single_point":
        return replace(iso, single_point=True, fewest_readings=FEWEST_READINGS)
    return replace(iso, dwell="root_dp")


def for_protocol(choices: Choices) -> Scheme:
    return replace(
        _SHARED,
        every_angle_under=PROTOCOL_NULL_ANGLE,
        fewest_readings=FEWEST_READINGS,
        warmest_filter=PROTOCOL_WARMEST_FILTER,
    )
