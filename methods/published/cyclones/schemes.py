"""How a cyclone train's test is planned, with the limits that its checks share."""

from collections.abc import Collection
from dataclasses import replace

from methods.equations.expression import fixed
from methods.framework import criteria, method_1
from methods.framework.scheme import Scheme
from methods.published.cyclones.inputs import HEAD_AREA
from methods.quantities import kinds
from methods.schema.inputs import Choices
from methods.schema.plan_inputs import CycloneInputs

DRAFT_AREA = fixed("12 in2", HEAD_AREA, "Ah", "Mean area blocked by both cyclones")
AREA_201A = fixed("22 in2", HEAD_AREA, "Ah", "Mean area blocked by both cyclones in Method 201A")
SMALLEST_DUCT = fixed("18 in", kinds.DUCT)
LARGEST_BLOCKAGE = fixed("6 %", kinds.PERCENT)
# How many points the draft lets fall outside their nozzle's range of Δp (§8.5.5).
DRAFT_SPARE_POINTS = 1


def allowed_off_isokinetic(points: int) -> int:
    """Method 201A §8.3.4: 2 of 12 points, or 5 of 24."""
    return 5 * points // 24


def allowed_out_of_range(points: int, sized: Collection[str]) -> int:
    """Method 201A §8.5.5: 8 % of the points, or 16 % for PM2.5 alone."""
    return round((8 if "pm10" in sized else 16) * points / 100)


def _reports_pm(choices: Choices) -> bool:
    return choices.get("report_pm") != "no"


def for_draft(choices: Choices) -> Scheme:
    return Scheme(
        inputs=CycloneInputs,
        points="both" if _reports_pm(choices) else "twelve",
        smallest_duct=SMALLEST_DUCT,
        largest_blockage=LARGEST_BLOCKAGE,
        sized=tuple(str(choices.get("cyclones") or "pm10+pm25").split("+")),
        blocked_area=DRAFT_AREA,
        changes_nozzle=True,
        judges_dp_range=True,
        point_band=criteria.NEAR_ISOKINETIC,
        run_band=criteria.ISOKINETIC if _reports_pm(choices) else criteria.NEAR_ISOKINETIC,
        spare_points=lambda points: DRAFT_SPARE_POINTS,
        dwell="root_dp",
    )


def for_201a(choices: Choices) -> Scheme:
    draft = for_draft(choices)

    def spare_points(points: int) -> int:
        return min(allowed_out_of_range(points, draft.sized), allowed_off_isokinetic(points))

    return replace(draft, blocked_area=AREA_201A, spare_points=spare_points)


def for_iso(choices: Choices) -> Scheme:
    draft = for_draft(choices)
    band = criteria.ISO_PM10_ISOKINETIC if "pm10" in draft.sized else criteria.NEAR_ISOKINETIC
    return replace(
        draft,
        points="method 1",
        smallest_duct=method_1.SMALLEST_DUCT,
        largest_blockage=None,
        point_band=band,
        run_band=criteria.ISO_PM10_ISOKINETIC if _reports_pm(choices) else band,
        spare_points=lambda points: 0,
    )
