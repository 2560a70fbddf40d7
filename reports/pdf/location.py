"""The sampling location, drawn to scale from the test file."""

import re
from typing import Any

from core.drawing.axes import level_lines
from core.drawing.svg import INK, QUIET, WASH, Spot, box, duct_wall, shapes, strokes
from methods.framework.declaration import Method
from methods.framework.display import figure, with_unit
from methods.planning import layout
from methods.planning.schemes import scheme_for
from methods.planning.worked_plan import Layout, WorkedPlan, number
from methods.quantities.kinds import System
from methods.schema.plan_inputs import POSITION
from methods.schema.site import Stack
from methods.schema.testfile import TestFile
from reports.pdf import svg
from reports.pdf.tables import table

_SIDE, _LEFT, _TOP = 130, 46, 22
_ALONG_LEFT, _ALONG_RIGHT = 250, svg.WIDTH - 12
_CROWDED = 8
_POINT = re.compile(r"(.*?\D)(\d{1,2})")


def location_drawing(method: Method, test: TestFile[Any], system: System) -> list[str]:
    stack = test.stack
    if not (stack.diameter.known or stack.rectangular):
        return []
    sides = (stack.width, stack.depth) if stack.rectangular else (stack.diameter, stack.diameter)
    scale = _SIDE / max(map(number, sides))
    across, deep = (scale * number(side) for side in sides)
    size = " × ".join(with_unit(side, system) for side in sides[: 1 + stack.rectangular])
    marks = [
        duct_wall(_LEFT, _TOP, across, deep, 0 if stack.rectangular else _SIDE / 2),
        svg.text(_LEFT, 6, f"Inside {'size' if stack.rectangular else 'diameter'} {size}"),
        *_along_the_duct(stack),
    ]
    caption, positions = "The duct, to scale.", ""
    ports = _ports(test)
    if plan := _planned_layout(method, test, ports):
        places = [layout.depth_place(plan, n) for n in range(max(ports.values()))]
        depths = [scale * number(place["depth"]) for place in places]
        for n, port in enumerate(ports):
            if stack.rectangular:
                offset = scale * number(layout.port_place(plan, n)["offset"])
                marks += _traverse(port, (_LEFT + offset, _TOP + deep), (0, -1), depths, n == 0)
            elif n == 0:
                marks += _traverse(port, (_LEFT, _TOP + deep / 2), (1, 0), depths, True)
            else:
                marks += _traverse(port, (_LEFT + across / 2, _TOP + deep), (0, -1), depths, True)
        caption += (
            f" The {sum(ports.values())} points are drawn where Method 1's equal areas put them;"
            " the field sheets name the points, and do not record their positions."
        )
        rows = [[figure(place["depth"], system) for place in places]]
        positions = table(
            ["Point", *(str(n + 1) for n in range(len(places)))],
            [[f"From the wall, {POSITION.label(system)}", *row] for row in rows],
            "lr",
        )
    height = _TOP + (max(deep, 90) if len(marks) > 2 else deep) + (26 if positions else 6)
    return [svg.figure(marks, height, caption), positions]


def _ports(test: TestFile[Any]) -> dict[str, int]:
    """The count of points at each port, if every run sampled the same whole grid."""
    sampled = [[point.id for point in getattr(run, "points", [])] for run in test.runs]
    sampled = [ids for ids in sampled if ids]
    if not sampled or any(set(ids) != set(sampled[0]) for ids in sampled):
        return {}
    numbers: dict[str, list[int]] = {}
    for point in sorted(set(sampled[0])):
        if not (match := _POINT.fullmatch(point)):
            return {}
        numbers.setdefault(match[1], []).append(int(match[2]))
    each = max(map(len, numbers.values()))
    whole = all(sorted(found) == list(range(1, each + 1)) for found in numbers.values())
    return dict.fromkeys(numbers, each) if whole else {}


def _planned_layout(
    method: Method, test: TestFile[Any], ports: dict[str, int]
) -> WorkedPlan | None:
    scheme = scheme_for(method, test.choices)
    if not ports or scheme is None or scheme.points == "listed":
        return None
    each = max(ports.values())
    if not test.stack.rectangular and (len(ports) != 2 or each % 2):
        return None
    plan = WorkedPlan(scheme, test.stack, test, method.reference_for(test), scheme.inputs.load({}))
    plan.layout = Layout(len(ports), each)
    layout.work_site(plan)
    nozzles = (getattr(run, "nozzle_diameter", None) for run in test.runs)
    layout.work_positions(plan, [each for each in nozzles if each is not None and each.known])
    return plan


def _traverse(
    port: str, wall: Spot, inward: Spot, depths: list[float], numbered: bool
) -> list[str]:
    def at(depth: float) -> Spot:
        return wall[0] + inward[0] * depth, wall[1] + inward[1] * depth

    name = svg.shortened(port.rstrip("-. _"), 24)
    marks = [
        strokes([[at(0), at(-9)]], weight=3.5),
        svg.text(*at(-16), name, "end" if inward[0] else "middle"),
        shapes((box(x - 1.2, y - 1.2, x + 1.2, y + 1.2) for x, y in map(at, depths)), "#0b5d8f"),
    ]
    last = 0.0
    for n, depth in enumerate(depths if numbered else (), 1):
        # Near the wall, points are too close together to number them all.
        if depth - last >= _CROWDED + 3 * inward[0] and depth < depths[0] + depths[-1] - _CROWDED:
            x, y = at(depth)
            spot = (x, y - 7) if inward[0] else (x + 8, y)
            marks.append(svg.text(*spot, str(n), "middle", QUIET))
            last = depth
    return marks


def _along_the_duct(stack: Stack) -> list[str]:
    after, before = stack.diameters_after_disturbance, stack.diameters_before_disturbance
    if not (after.known and before.known and number(after) + number(before)):
        return []
    diameter = min((_ALONG_RIGHT - _ALONG_LEFT) / (number(after) + number(before)), 44)
    ports = _ALONG_LEFT + diameter * number(after)
    end = ports + diameter * number(before)
    top, bottom = _TOP + 44 - diameter / 2, _TOP + 44 + diameter / 2
    disturbances = ([(x, top - 6), (x, bottom + 6)] for x in (_ALONG_LEFT, end))
    lines = (
        f"{figure(after, 'metric')} diameters from the last disturbance to the ports,",
        f"and {figure(before, 'metric')} from the ports to the next",
    )
    return [
        svg.text(_ALONG_LEFT, 6, "Along the duct, with the gas flowing to the right"),
        shapes([box(_ALONG_LEFT, top, end, bottom)], WASH),
        level_lines((top, bottom), _ALONG_LEFT, end, INK, 1.2),
        strokes(disturbances, QUIET, 1.2, dashed=True),
        strokes([[(ports, top), (ports, top - 9)]], weight=3.5),
        svg.text(ports, top - 16, "Ports", "middle"),
        *(svg.text(_ALONG_LEFT, bottom + 15 + 10 * n, line) for n, line in enumerate(lines)),
    ]
