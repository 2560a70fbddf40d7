"""Works a plan as far as its inputs allow."""

from collections.abc import Sequence

from methods.framework.declaration import Method
from methods.planning import layout, survey
from methods.planning.cyclones import work_cyclone_train
from methods.planning.dilution import work_dilution_train
from methods.planning.isokinetic import work_isokinetic_train
from methods.planning.nozzles import usual_set
from methods.planning.schemes import scheme_for, with_pm10
from methods.planning.worked_plan import Nozzle, Obstacle, WorkedPlan
from methods.schema.plan_inputs import CycloneInputs, DilutionInputs, IsokineticInputs
from methods.schema.testfile import Site


def work_plan(
    method: Method, site: object, test: object, inputs: object, nozzles: Sequence[Nozzle] = ()
) -> WorkedPlan | None:
    """`site` and `test` are those parts of a test file. None if the method has no planner."""
    settled = method.plan.load(test)
    if (scheme := scheme_for(method, settled.choices)) is None:
        return None
    given = scheme.inputs.load(inputs)
    if isinstance(given, DilutionInputs) and given.dilution.cyclones == "pm10+pm25":
        scheme = with_pm10(scheme)
    plan = WorkedPlan(scheme, Site.load(site).stack, settled, method.reference_for(settled), given)
    plan.nozzles, plan.uses_usual_nozzles = nozzles or usual_set(scheme), not nozzles
    try:
        _work_through(plan)
    except Obstacle as obstacle:
        plan.obstacle = str(obstacle)
    fitted = [stop.nozzle.diameter for stop in plan.stops] or [given.probe.nozzle_diameter]
    layout.work_positions(plan, [each for each in dict.fromkeys(fitted) if each.known])
    return plan


def _work_through(plan: WorkedPlan) -> None:
    layout.work_site(plan)
    layout.work_layout(plan)
    survey.match_traverse(plan)
    survey.work_null_angle(plan)
    survey.work_gas(plan)
    survey.work_velocities(plan)
    survey.work_train_readings(plan)
    match plan.inputs:
        case IsokineticInputs() as inputs:
            work_isokinetic_train(plan, inputs)
        case CycloneInputs() as inputs:
            work_cyclone_train(plan, inputs)
        case DilutionInputs() as inputs:
            work_dilution_train(plan, inputs)
