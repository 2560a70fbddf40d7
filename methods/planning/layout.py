"""Traverse points by Method 1: how many, where, and where to mark the probe."""

import math
from collections.abc import Sequence

from methods.equations.expression import Expr, Term, count, fixed, greatest, least, sqrt
from methods.framework import method_1
from methods.planning.worked_plan import Layout, Obstacle, Place, WorkedPlan, number
from methods.quantities import kinds
from methods.schema.plan_inputs import POSITION

_GRIDS = ((3, 3), (4, 3), (4, 4), (5, 4), (5, 5), (6, 5), (6, 6), (7, 6), (7, 7))
_DIAMETERS_TRAVERSED = 2
_MOST_ON_A_DIAMETER = 24


def work_site(plan: WorkedPlan) -> None:
    step, stack, ports = plan.worksheet.step, plan.stack, plan.inputs.ports
    step("stack_area", "Stack area", "As", kinds.AREA, stack.cross_section)
    size = step(
        "stack_diameter", "Equivalent diameter", "De", kinds.DUCT, stack.equivalent_diameter
    )
    for side, symbol, distance, stated in (
        ("after", "B", ports.after_disturbance, stack.diameters_after_disturbance),
        ("before", "A", ports.before_disturbance, stack.diameters_before_disturbance),
    ):
        diameters = distance / size if distance.known else stated
        label = f"Diameters {side} a disturbance"
        step(f"diameters_{side}", label, symbol, kinds.NUMBER, diameters, "Method 1 §11.1.1")


def _method_1_points(plan: WorkedPlan) -> int:
    """Method 1's fewest points. A distance that is not known is taken as the worst."""
    after, before, stack = plan["diameters_after"], plan["diameters_before"], plan.stack
    if stack.minimum_points.known:
        points: Term = stack.minimum_points
    elif after.known and before.known:
        size = plan["stack_diameter"]
        points = method_1.fewest_points(after, before, size, rectangular=stack.rectangular)
    else:
        points = method_1.most_points(rectangular=stack.rectangular)
    return math.ceil(number(points))


def assumes_the_worst(plan: WorkedPlan) -> bool:
    by_distance = plan.scheme.points != "twelve" and not plan.stack.minimum_points.known
    return by_distance and not (plan["diameters_after"].known and plan["diameters_before"].known)


def work_layout(plan: WorkedPlan) -> None:
    """A duct known only by its area has no layout. Its points are those of the traverse."""
    stack, rule = plan.stack, plan.scheme.points
    if rule == "listed" or not (stack.diameter.known or stack.rectangular):
        return
    by_method_1 = _method_1_points(plan)
    needed = {"method 1": by_method_1, "twelve": 12, "both": max(12, by_method_1)}[rule]
    plan.worksheet.step("points_needed", "Fewest points", "nmin", kinds.COUNT, count(needed))
    plan.layout = (_grid if stack.rectangular else _diameters)(plan, needed)
    plan.worksheet.step("points", "Points", "n", kinds.COUNT, count(len(plan.layout.ids)))


def _diameters(plan: WorkedPlan, needed: int) -> Layout:
    ports = plan.inputs.ports
    each = int(ports.points_each.value or 2 * math.ceil(needed / 4))
    if ports.number.value not in (None, _DIAMETERS_TRAVERSED):
        raise Obstacle("A round duct is traversed on two diameters. Leave “Number of ports” empty.")
    if each % 2 or each > _MOST_ON_A_DIAMETER:
        raise Obstacle(f"A diameter takes an even number of points, up to 24, and not {each}.")
    return Layout(_DIAMETERS_TRAVERSED, each)


def _grid(plan: WorkedPlan, needed: int) -> Layout:
    across, deep = (
        int(n.value or 0) for n in (plan.inputs.ports.number, plan.inputs.ports.points_each)
    )
    if not (across or deep):
        more, fewer = next((grid for grid in _GRIDS if math.prod(grid) >= needed), _GRIDS[-1])
        deeper = plan.stack.depth.exceeds(plan.stack.width)
        across, deep = (fewer, more) if deeper else (more, fewer)
    layout = Layout(across or math.ceil(needed / deep), deep or math.ceil(needed / across))
    if layout.ports > 26:
        raise Obstacle(f"That would take {layout.ports} ports. Give more points at each.")
    return layout


def depth_place(plan: WorkedPlan, position: int) -> Place:
    return Place(plan.worksheet, f"depths.{position}.", f"of point {position + 1}")


def port_place(plan: WorkedPlan, port: int) -> Place:
    return Place(plan.worksheet, f"ports.{port}.", f"of port {chr(ord('A') + port)}")


def _centroid(position: int, of: int, *, round_duct: bool) -> Expr:
    """The share of the way across at which a point halves its own equal area."""
    if not round_duct:
        return count(2 * position + 1) / (2 * of)
    from_centre = 2 * position + 1 - of
    radius = sqrt(count(abs(from_centre)) / of)
    return (1 + radius if from_centre > 0 else 1 - radius) / 2


def work_positions(plan: WorkedPlan, nozzles: Sequence[Term]) -> None:
    if (layout := plan.layout) is None:
        return
    stack = plan.stack
    span = stack.depth if stack.rectangular else stack.diameter
    large = plan["stack_diameter"].exceeds(fixed("24 in", kinds.DUCT))
    usual: Term = fixed("1 in" if large else "0.5 in", POSITION)
    gap = greatest(usual, *nozzles) if nozzles else usual
    gap = plan.worksheet.step("clearance", "Wall clearance", "c", POSITION, gap, "Method 1 §11.3")
    for position in range(layout.points_each):
        step = depth_place(plan, position).step
        share = _centroid(position, layout.points_each, round_duct=not stack.rectangular)
        share = step("share", "Share of the way across", "f", kinds.PERCENT, share)
        ideal = step("centroid", "Centroid", "x₀", POSITION, share * span, "Method 1 §11.3")
        depth = least(greatest(ideal, gap), span - gap)
        depth = step("depth", "Distance from the wall", "x", POSITION, depth, "Method 1 §11.3")
        step("mark", "Probe mark", "xm", POSITION, depth + plan.inputs.ports.length)
    for port in range(layout.ports if stack.rectangular else 0):
        offset = stack.width * _centroid(port, layout.ports, round_duct=False)
        port_place(plan, port).step("offset", "Distance from the side", "y", POSITION, offset)
