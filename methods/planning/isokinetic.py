"""A train whose flow follows the velocity: its nozzle, K factor and orifice settings."""

import math

from methods.equations.expression import fixed
from methods.physics.cyclone import CYCLONE_FLOW
from methods.planning import nozzles
from methods.planning.inputs import DRY_RATE, IsokineticInputs
from methods.planning.orifice import work_dh
from methods.planning.survey import dry_standard
from methods.planning.timing import work_times
from methods.planning.worked_plan import Candidate, Desk, Place, Stop, number
from methods.quantities import kinds

_USUAL_RATE = fixed("0.75 cfm", DRY_RATE, "Qw", "Rate at which ΔH@ is defined")


def work_isokinetic_train(desk: Desk, inputs: IsokineticInputs) -> None:
    step = desk.sheet.step
    wanted = inputs.rate.otherwise(_USUAL_RATE)
    actual = desk.reference.restate(wanted, at=desk.conditions) / (1 - desk["moisture"])
    actual = step("flow_wanted", "Flow wanted at the nozzle", "Qs", CYCLONE_FLOW, actual)
    nozzles.work_ideal(Place(desk.sheet), actual, desk["approach"])

    for nozzle, place in nozzles.on_offer(desk):
        flow = place.step("flow", "Flow", "Qs", CYCLONE_FLOW, desk["approach"] * nozzle.area)
        place.step("dry_rate", "Dry sampling rate", "Qd", DRY_RATE, dry_standard(desk, flow))
        dh = work_dh(desk, inputs.meter, place, flow, desk.conditions)
        place.step("k_factor", "K factor", "K", kinds.NUMBER, dh / desk["train_dp"])
        desk.candidates.append(Candidate(nozzle, place, []))
    desk.candidates.sort(key=lambda each: abs(math.log(number(each.place["flow"] / actual))))

    fitted = nozzles.chosen(desk) or desk.candidates[0].nozzle
    place = next(each.place for each in desk.candidates if each.nozzle == fitted)
    step("k_factor", "K factor, ΔH over Δp", "K", kinds.NUMBER, place["k_factor"])
    step("rate_ratio", "Rate over that wanted", "Qd/Qw", kinds.PERCENT, place["dry_rate"] / wanted)
    desk.stops = [Stop(point, fitted) for point in desk.point_ids]
    for point in desk.point_ids:
        place = desk.at(point)
        flow = place.step("flow", "Flow", "Qs", CYCLONE_FLOW, place["approach"] * fitted.area)
        work_dh(desk, inputs.meter, place, flow, desk.conditions_at(point))
    work_times(desk)
