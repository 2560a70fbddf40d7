"""A train whose flow is set by its cyclones: that flow, its cut sizes and its orifice settings."""

from methods.equations.expression import Expr, Term, fixed, greatest, least
from methods.framework.checks import listed
from methods.physics.cyclone import CYCLONE_FLOW, PARTICLE_SIZE
from methods.planning import nozzles, orifice, zoning
from methods.planning.cuts import Cyclones
from methods.planning.timing import work_times
from methods.planning.worked_plan import Nozzle, Obstacle, Place, WorkedPlan, number, require
from methods.quantities import kinds
from methods.schema.plan_inputs import CycloneInputs

SWINGS = {"cooler": "50 °F cooler", "expected": "as expected", "hotter": "50 °F hotter"}

_SWING = fixed("50 degR", kinds.TEMPERATURE_DIFFERENCE)
# How far EPS's flow may follow the velocity. The margin inside 2.25 to 2.75 µm is Fluebook's.
_FOLLOWING = (fixed("2.35 µm", PARTICLE_SIZE), fixed("2.65 µm", PARTICLE_SIZE))


def work_cyclone_train(plan: WorkedPlan, inputs: CycloneInputs) -> None:
    head = work_head(plan, inputs.head.temperature, _trial_flow(plan, inputs))
    for stop in plan.stops:
        place = plan.at(stop.point)
        orifice.work_dh(plan, inputs.meter, place, place["flow"], plan.conditions_at(stop.point))
    orifice.work_dh(plan, inputs.meter, Place(plan.worksheet), plan["flow"], plan.conditions)
    _work_swings(plan, inputs, head.temperature)
    work_times(plan)


def _trial_flow(plan: WorkedPlan, inputs: CycloneInputs) -> Expr | None:
    head, meter = inputs.head, inputs.meter
    match head.flow_from:
        case "direct":
            return head.flow
        case "isokinetic":
            return plan["approach"] * Nozzle("", inputs.probe.nozzle_diameter).area
        case "orifice":
            return orifice.at_nozzle(plan, meter, orifice.flow_at(plan, meter, head.dh), head.dh)
        case "meter":
            metered = head.meter_volume * head.meter_factor / head.meter_time
            return orifice.at_nozzle(plan, meter, metered, head.dh if head.dh.known else None)
    return None


def work_head(plan: WorkedPlan, held_at: Term | None, trial: Expr | None) -> Cyclones:
    """`held_at` is the cyclones' own temperature, and `trial` a flow at the nozzle to try."""
    step, whole = plan.worksheet.step, Place(plan.worksheet)
    points = _points_sampled(plan)
    held = held_at if held_at is not None and held_at.known else None
    head = Cyclones(plan, whole, held or plan["stack_temperature"])
    if held:
        step("cyclone_temperature", "Cyclone temperature", "Tc", kinds.TEMPERATURE, held)
    best: Expr = head.work_zone()
    best = head.conditions.restate(best, at=plan.conditions) if held else best
    flow = step("flow", "Flow at the nozzle", "Qs", CYCLONE_FLOW, trial or best)
    require(flow)
    inside = plan.conditions.restate(flow, at=head.conditions) if held else flow
    head.work_cut_sizes(step("cyclone_flow", "Flow in the cyclones", "Qc", CYCLONE_FLOW, inside))
    nozzles.work_ideal(whole, flow, plan["approach"])

    local = {
        point: Cyclones(plan, plan.at(point), held or plan.rows[point].stack_temperature)
        for point in (points if plan.scheme.by_reading else ())
    }
    draw = _steady(plan) if trial or not local else _following(plan, local)
    in_stack = Cyclones(
        plan, Place(plan.worksheet, "stack.", "in the stack"), plan["stack_temperature"]
    )
    zoning.choose_nozzles(plan, (in_stack if held else head).gas, points, draw)

    for stop in plan.stops:
        place = plan.at(stop.point)
        drawn = place.step("flow", "Flow", "Qs", CYCLONE_FLOW, draw(stop.point, stop.nozzle))
        rate = drawn / (place["approach"] * stop.nozzle.area)
        place.step("isokinetic", "Isokinetic rate", "I", kinds.PERCENT, rate)
        nozzles.work_ideal(place, drawn, place["approach"])
        if own := local.get(stop.point):
            inside = plan.conditions_at(stop.point).restate(drawn, at=own.conditions)
            own.work_cut_sizes(
                place.step("cyclone_flow", "Flow in the cyclone", "Qc", CYCLONE_FLOW, inside)
            )
    zoning.work_run_rate(plan, whole, plan.stops, [plan.at(s.point)["flow"] for s in plan.stops])
    return head


def _points_sampled(plan: WorkedPlan) -> list[str]:
    points = plan.point_ids
    if plan.scheme.single_point:
        moving = (point for point in points if plan.rows[point].dp.exceeds(0))
        return [min(moving, key=lambda p: number(abs(plan.at(p)["velocity"] - plan["velocity"])))]
    if still := [point for point in points if not plan.rows[point].dp.exceeds(0)]:
        raise Obstacle(f"Δp is zero at {listed(still)}, and no nozzle can sample still gas.")
    return points


def _steady(plan: WorkedPlan) -> zoning.Draw:
    """The flow at each point for one orifice setting. Hotter gas enters the nozzle faster."""
    return lambda point, nozzle: (
        plan["flow"] * plan.rows[point].stack_temperature / plan["stack_temperature"]
    )


def _following(plan: WorkedPlan, local: dict[str, Cyclones]) -> zoning.Draw:
    """As near isokinetic as the cut size allows at each point: EPS Method G §5.1."""
    ranges = {
        point: [
            own.conditions.restate(
                own.flow_for("pm25", size, f"flow_{end}", f"{end.title()} flow"),
                at=plan.conditions_at(point),
            )
            for size, end in zip(_FOLLOWING, ("highest", "lowest"), strict=True)
        ]
        for point, own in local.items()
    }

    def draw(point: str, nozzle: Nozzle) -> Expr:
        highest, lowest = ranges[point]
        return least(greatest(plan.at(point)["approach"] * nozzle.area, lowest), highest)

    return draw


def swing_place(plan: WorkedPlan, name: str) -> Place:
    return Place(plan.worksheet, f"{name}.", f"with the gas {SWINGS[name]}")


def _work_swings(plan: WorkedPlan, inputs: CycloneInputs, expected: Term) -> None:
    """Works ΔH for hotter and cooler gas, keeping the cut sizes in range (EPA draft §8.5.3)."""
    for name, heat in zip(SWINGS, (expected - _SWING, expected, expected + _SWING), strict=True):
        place = swing_place(plan, name)
        head = Cyclones(
            plan, place, place.step("temperature", "Temperature", "T", kinds.TEMPERATURE, heat)
        )
        flow = head.work_zone() * plan["cyclone_flow"] / plan["best_flow"]
        flow = place.step("flow", "Flow", "Qc", CYCLONE_FLOW, flow)
        head.work_cut_sizes(flow)
        orifice.work_dh(plan, inputs.meter, place, flow, head.conditions)
        unchanged = Place(plan.worksheet, f"{name}.unchanged.", f"{place.where}, at the same flow")
        orifice.work_dh(plan, inputs.meter, unchanged, plan["cyclone_flow"], head.conditions)
