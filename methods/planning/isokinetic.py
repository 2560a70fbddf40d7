"""A train whose flow follows the velocity: its nozzle, K factor and orifice settings."""

import math

from methods.equations.expression import fixed
from methods.physics.cyclone import CYCLONE_FLOW
from methods.planning import nozzles
from methods.planning.orifice import work_dh
from methods.planning.survey import dry_standard
from methods.planning.timing import work_times
from methods.planning.worked_plan import Candidate, Place, Stop, WorkedPlan, number
from methods.quantities import kinds
from methods.schema.plan_inputs import DRY_RATE, IsokineticInputs

_USUAL_RATE = fixed("0.75 cfm", DRY_RATE, "Qw", "Rate at which ΔH@ is defined")


def work_isokinetic_train(plan: WorkedPlan, inputs: IsokineticInputs) -> None:
    step = plan.worksheet.step
    wanted = inputs.rate.otherwise(_USUAL_RATE)
    actual = plan.reference.restate(wanted, at=plan.conditions) / (1 - plan["moisture"])
    actual = step("flow_wanted", "Flow wanted at the nozzle", "Qs", CYCLONE_FLOW, actual)
    nozzles.work_ideal(Place(plan.worksheet), actual, plan["approach"])

    for nozzle, place in nozzles.on_offer(plan):
        flow = place.step("flow", "Flow", "Qs", CYCLONE_FLOW, plan["approach"] * nozzle.area)
        place.step("dry_rate", "Dry sampling rate", "Qd", DRY_RATE, dry_standard(plan, flow))
        dh = work_dh(plan, inputs.meter, place, flow, plan.conditions)
        place.step("k_factor", "K factor", "K", kinds.NUMBER, dh / plan["train_dp"])
        plan.candidates.append(Candidate(nozzle, place, []))
    plan.candidates.sort(key=lambda each: abs(math.log(number(each.place["flow"] / actual))))

    fitted = nozzles.chosen(plan) or plan.candidates[0].nozzle
    place = next(each.place for each in plan.candidates if each.nozzle == fitted)
    step("k_factor", "K factor, ΔH over Δp", "K", kinds.NUMBER, place["k_factor"])
    step("rate_ratio", "Rate over that wanted", "Qd/Qw", kinds.PERCENT, place["dry_rate"] / wanted)
    plan.stops = [Stop(point, fitted) for point in plan.point_ids]
    for point in plan.point_ids:
        place = plan.at(point)
        flow = place.step("flow", "Flow", "Qs", CYCLONE_FLOW, place["approach"] * fitted.area)
        work_dh(plan, inputs.meter, place, flow, plan.conditions_at(point))
    work_times(plan)
