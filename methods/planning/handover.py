"""What a plan gives to the test file: the start of a run, and facts about the stack."""

import math
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from methods.equations.expression import Step
from methods.planning.worked_plan import WorkedPlan, number
from methods.quantities.numbers import rounded, trimmed
from methods.schema.plan_inputs import MeteredInputs

Document = dict[str, Any]


def planned_run(plan: WorkedPlan) -> Document:
    """A field sheet with the planned points, times and nozzles. Empty until the plan is whole."""
    if plan.obstacle:
        return {}
    first, rows = plan.stops[0].nozzle, []
    fitted = first
    for stop in plan.stops:
        minutes = number(plan.at(stop.point)["time"]) / plan.readings_each / 60
        for _ in range(plan.readings_each):
            rows.append({"id": stop.point, "duration": f"{trimmed(minutes, 7)} min"})
            if stop.nozzle != fitted:
                fitted = stop.nozzle
                rows[-1]["nozzle_diameter"] = str(stop.nozzle.diameter.typed)
    return {"nozzle_diameter": str(first.diameter.typed), "points": rows}


def planned_factors(plan: WorkedPlan) -> dict[str, str]:
    """What the plan was told of the train's pitot and meter box, finished or not."""
    inputs, pitot = plan.inputs, plan.inputs.probe.pitot_coefficient
    given = {"pitot_coefficient": pitot if pitot.known else inputs.preliminary.pitot_coefficient}
    if isinstance(inputs, MeteredInputs):
        given["orifice_dh_at"] = inputs.meter.dh_at
    return {key: str(each.typed) for key, each in given.items() if each.typed}


def run_from(plan: WorkedPlan, carried: Document) -> Document:
    """The planned run, over what is carried from the run before it."""
    sheet = carried | planned_run(plan)
    if sheet.get("nozzle_diameter") != carried.get("nozzle_diameter") and "calibration" in sheet:
        # The measurements that were carried are of another nozzle.
        checks = sheet["calibration"].items()
        sheet["calibration"] = {key: each for key, each in checks if not key.startswith("nozzle_")}
    return sheet


def _hundredths(step: Step, towards: Callable[[Fraction], int]) -> str:
    assert step.value is not None
    return rounded(Fraction(towards(Fraction(step.value) * 100), 100), decimals=2)


def stack_findings(plan: WorkedPlan) -> dict[str, str]:
    """What the plan found of the stack. Values are rounded to the worse side, never to a pass."""
    found, ports = {}, plan.inputs.ports
    for side, measured in (
        ("after", ports.after_disturbance),
        ("before", ports.before_disturbance),
    ):
        if measured.known and (diameters := plan[f"diameters_{side}"]).known:
            found[f"diameters_{side}_disturbance"] = _hundredths(diameters, math.floor)
    if "null_angle" in plan.worksheet and plan["null_angle"].known:
        found["mean_null_angle"] = f"{_hundredths(plan['null_angle'], math.ceil)} deg"
    return found
