"""A plan's drawings. Each is a dictionary of where its marks go, with the finished `svg`."""

from collections.abc import Callable, Sequence
from typing import Any

from core.drawing.axes import (
    evenly_spaced,
    level_lines,
    room_for_labels,
    round_scale,
    x_labels,
    y_labels,
)
from core.drawing.svg import (
    ACCENT,
    GREY,
    PAGE_FONT,
    QUIET,
    dot,
    duct_wall,
    for_page,
    position,
    shapes,
    strokes,
)
from methods.equations.expression import Term
from methods.framework.criteria import CUT_RANGES
from methods.framework.display import with_unit
from methods.physics.cyclone import CYCLONE_FLOW
from methods.planning.curves import zones_at
from methods.planning.layout import depth_place, port_place
from methods.planning.worked_plan import WorkedPlan, number
from methods.quantities import kinds
from methods.quantities.kinds import Kind, System

Drawing = dict[str, Any]

# The edges of a plot, and the longer side of the duct, in SVG units.
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 500, 14, 230
_DUCT, _MARGIN = 300, 36
_CROWDED = 11
_SPAN_KELVIN, _COLDEST_KELVIN, _CURVE_POINTS = 90, 260, 13


def _xy(x: float, y: float) -> dict[str, str]:
    return {"x": position(x), "y": position(y)}


def _path(points: Sequence[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


def _axis(
    kind: Kind, system: System, low: float, high: float, start: float, end: float
) -> tuple[Callable[[float], float], list[dict[str, str]]]:
    """A function that places SI values, and ticks at round numbers of the unit shown."""

    def shown(value: float) -> float:
        return float(kind.unit(system).from_si(value))

    scale = round_scale(shown(low), shown(high), start, end, 6)
    ticks = [{"at": position(at), "text": text} for at, text in scale.ticks]
    return lambda value: scale(shown(value)), ticks


def _label(label: dict[str, str], anchor: str = "middle") -> str:
    return PAGE_FONT.text(label["x"], label["y"], label["text"], anchor, QUIET)


def _plot(drawing: Drawing, marks: list[str], description: str) -> Drawing:
    xs, ys = (
        [(each["at"], each["text"]) for each in drawing[key]] for key in ("x_ticks", "y_ticks")
    )
    axes = [
        level_lines((at for at, _ in ys), _LEFT, _RIGHT),
        y_labels(ys, _LEFT - 6, PAGE_FONT),
        x_labels(xs, _BOTTOM + 14, PAGE_FONT),
    ]
    return drawing | {"svg": for_page(axes + marks, 560, 256, description)}


def duct(plan: WorkedPlan, system: System) -> Drawing | None:
    """The cross-section, to scale. Ports are below it, but port A of a round duct is at left."""
    if (layout := plan.layout) is None:
        return None
    stack = plan.stack
    sides = (stack.width, stack.depth) if stack.rectangular else (stack.diameter, stack.diameter)
    scale = _DUCT / max(map(number, sides))
    width, height = (scale * number(side) for side in sides)
    left, bottom = _MARGIN + (_DUCT - width) / 2, 8 + height
    depths = [scale * number(depth_place(plan, n)["depth"]) for n in range(layout.points_each)]
    numbered = room_for_labels(depths, _CROWDED)  # points lie close together near the wall
    ports, dots = [], []
    for port in range(layout.ports):
        letter, sideways = chr(ord("A") + port), not stack.rectangular and port == 0
        offset = (
            scale * number(port_place(plan, port)["offset"]) if stack.rectangular else width / 2
        )
        x, y = (left, bottom - height / 2) if sideways else (left + offset, bottom)
        (dx, dy), (beside_x, beside_y) = ((1, 0), (0, -11)) if sideways else ((0, -1), (12, 0))
        ports.append(
            {
                "line": _path([(x, y), (x - 14 * dx, y - 14 * dy)]),
                "label": {**_xy(x - 24 * dx, y - 24 * dy), "text": letter},
            }
        )
        for index, depth in enumerate(depths):
            at = (x + dx * depth, y + dy * depth)
            text = str(index + 1) if numbered[index] else ""
            label = {**_xy(at[0] + beside_x, at[1] + beside_y), "text": text}
            dots.append({**_xy(*at), "id": f"{letter}{index + 1}", "label": label})
    drawing: Drawing = {
        "size": " × ".join(with_unit(side, system) for side in dict.fromkeys(sides)),
        "view_height": round(bottom + _MARGIN),
        "wall": {**_xy(left, 8), "width": f"{width:.1f}", "height": f"{height:.1f}"},
        "corner": 0 if stack.rectangular else _DUCT // 2,
        "ports": ports,
        "dots": dots,
    }
    return drawing | {"svg": _duct_svg(drawing)}


def _duct_svg(drawing: Drawing) -> str:
    ports, dots = drawing["ports"], drawing["dots"]
    marks = [
        duct_wall(**drawing["wall"], corner=drawing["corner"]),
        strokes((port["line"] for port in ports), GREY, 10),
        *(dot(each["x"], each["y"], each["id"], 2.5) for each in dots),
        *(_label(each["label"]) for each in (*ports, *dots)),
    ]
    description = f"The duct with its ports and {len(dots)} traverse points"
    return for_page(marks, _DUCT + 2 * _MARGIN, drawing["view_height"], description)


def profile(plan: WorkedPlan, system: System) -> Drawing | None:
    """The velocity at each point, with a line for each port."""
    if "velocity" not in plan.worksheet or not plan["velocity"].exceeds(0):
        return None
    points = plan.point_ids
    speeds: list[Term] = [plan.at(point)["velocity"] for point in points]
    y, y_ticks = _axis(kinds.VELOCITY, system, 0, max(map(number, speeds)), _BOTTOM, _TOP)
    xs = evenly_spaced(len(points), _LEFT, _RIGHT)
    spots = [(x, y(number(speed))) for x, speed in zip(xs, speeds, strict=True)]
    each = plan.layout.points_each if plan.layout else len(points)
    every = -(-len(points) // 12)
    drawing: Drawing = {
        "y_ticks": y_ticks,
        "y_unit": kinds.VELOCITY.label(system),
        "x_ticks": [
            {"at": position(x), "text": point}
            for x, point in list(zip(xs, points, strict=True))[::every]
        ],
        "lines": [_path(spots[n : n + each]) for n in range(0, len(spots), each)],
        "dots": [
            {**_xy(*spot), "text": f"{point}: {with_unit(speed, system)}"}
            for spot, point, speed in zip(spots, points, speeds, strict=True)
        ],
        "mean": position(y(number(plan["velocity"]))),
    }
    marks = [
        level_lines([drawing["mean"]], _LEFT, _RIGHT, QUIET, dashed=True),
        strokes(drawing["lines"], ACCENT, 1),
        *(dot(each["x"], each["y"], each["text"], 3.5) for each in drawing["dots"]),
    ]
    return _plot(drawing, marks, "Velocity at each traverse point")


def zone(plan: WorkedPlan, system: System) -> Drawing | None:
    """Flow against temperature: a curve for each end of each cut's range, and the zone between."""
    if "cyclone_flow" not in plan.worksheet:
        return None
    heat = plan.worksheet.steps.get("cyclone_temperature", plan["stack_temperature"])
    flow = plan["cyclone_flow"]
    coldest = min(number(heat), max(number(heat) - _SPAN_KELVIN, _COLDEST_KELVIN))
    kelvins = [coldest + 2 * _SPAN_KELVIN * n / (_CURVE_POINTS - 1) for n in range(_CURVE_POINTS)]
    zones = zones_at(plan, kelvins)
    ends = {
        f"{fraction}_{end}": size
        for fraction in plan.scheme.sized
        for end, size in zip(("finest", "coarsest"), CUT_RANGES[fraction], strict=True)
    }
    flows = [number(flow), *(number(place[name]) for place in zones for name in ends)]
    x, x_ticks = _axis(kinds.TEMPERATURE, system, kelvins[0], kelvins[-1], _LEFT, _RIGHT)
    y, y_ticks = _axis(CYCLONE_FLOW, system, min(flows), max(flows), _BOTTOM, _TOP)

    def curve(name: str) -> list[tuple[float, float]]:
        return [(x(t), y(number(place[name]))) for t, place in zip(kelvins, zones, strict=True)]

    edges = zip(curve("zone_low"), curve("zone_high"), strict=True)
    open_edges = [(low, high) for low, high in edges if high[1] <= low[1]]
    curves, taken = [], -_CROWDED * 1.0
    for name in sorted(ends, key=lambda name: curve(name)[-1][1]):
        end_x, end_y = curve(name)[-1]
        taken = max(end_y, taken + _CROWDED + 2)
        label = {**_xy(end_x + 5, taken), "text": with_unit(ends[name], system)}
        curves.append({"line": _path(curve(name)), "fine": "pm25" in name, "label": label})
    drawing: Drawing = {
        "y_ticks": y_ticks,
        "y_unit": CYCLONE_FLOW.label(system),
        "x_ticks": x_ticks,
        "x_unit": kinds.TEMPERATURE.label(system),
        "area": _path([low for low, _ in open_edges] + [high for _, high in open_edges[::-1]]),
        "curves": curves,
        "planned": {
            **_xy(x(number(heat)), y(number(flow))),
            "text": f"{with_unit(flow, system)} at {with_unit(heat, system)}",
        },
    }
    planned = drawing["planned"]
    marks = [
        shapes([drawing["area"]], "#bfe3cc"),
        *(strokes([each["line"]], ACCENT, 1, dashed=each["fine"]) for each in drawing["curves"]),
        *(_label(each["label"], "start") for each in drawing["curves"]),
        dot(planned["x"], planned["y"], planned["text"]),
    ]
    return _plot(drawing, marks, f"Zone of acceptable flows. This plan: {planned['text']}")
