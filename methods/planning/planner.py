"""Works a plan as far as its inputs allow."""

from collections.abc import Sequence

from methods.framework.declaration import Method
from methods.planning import layout, survey
from methods.planning.cyclones import work_cyclone_train
from methods.planning.dilution import work_dilution_train
from methods.planning.inputs import CycloneInputs, DilutionInputs, IsokineticInputs
from methods.planning.isokinetic import work_isokinetic_train
from methods.planning.nozzles import usual_set
from methods.planning.schemes import scheme_for, with_pm10
from methods.planning.worked_plan import Desk, Nozzle, Obstacle
from methods.schema.testfile import Site


def work_plan(
    method: Method, site: object, test: object, inputs: object, nozzles: Sequence[Nozzle] = ()
) -> Desk | None:
    """`site` and `test` are those parts of a test file. None if the method has no planner."""
    settled = method.plan.load(test)
    if (scheme := scheme_for(method, settled.choices)) is None:
        return None
    given = scheme.inputs.load(inputs)
    if isinstance(given, DilutionInputs) and given.dilution.cyclones == "pm10+pm25":
        scheme = with_pm10(scheme)
    desk = Desk(scheme, Site.load(site).stack, settled, method.reference_for(settled), given)
    desk.nozzles, desk.uses_usual_nozzles = nozzles or usual_set(scheme), not nozzles
    try:
        _work_through(desk)
    except Obstacle as obstacle:
        desk.obstacle = str(obstacle)
    fitted = [stop.nozzle.diameter for stop in desk.stops] or [given.probe.nozzle_diameter]
    layout.work_positions(desk, [each for each in dict.fromkeys(fitted) if each.known])
    return desk


def _work_through(desk: Desk) -> None:
    layout.work_site(desk)
    layout.work_layout(desk)
    survey.match_traverse(desk)
    survey.work_null_angle(desk)
    survey.work_gas(desk)
    survey.work_velocities(desk)
    survey.work_train_readings(desk)
    match desk.inputs:
        case IsokineticInputs() as inputs:
            work_isokinetic_train(desk, inputs)
        case CycloneInputs() as inputs:
            work_cyclone_train(desk, inputs)
        case DilutionInputs() as inputs:
            work_dilution_train(desk, inputs)
