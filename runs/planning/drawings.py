"""Where each mark goes in a plan's drawings. The templates turn these into SVG."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from methods.equations.expression import Term
from methods.framework.criteria import CUT_RANGES
from methods.framework.display import with_unit
from methods.physics.cyclone import CYCLONE_FLOW
from methods.planning.curves import zones_at
from methods.planning.layout import depth_place, port_place
from methods.planning.lookup import round_steps
from methods.planning.worked_plan import WorkedPlan, number
from methods.quantities import kinds
from methods.quantities.kinds import Kind, System
from methods.quantities.numbers import trimmed

Drawing = dict[str, Any]

# The plots' frame, and the duct's square, in the units of their templates' view boxes.
_LEFT, _RIGHT, _TOP, _BOTTOM = 56, 500, 14, 230
_DUCT, _MARGIN = 300, 36
_CROWDED = 11
_SPAN_KELVIN, _COLDEST_KELVIN, _CURVE_POINTS = 90, 260, 13


def _xy(x: float, y: float) -> dict[str, str]:
    return {"x": f"{x:.1f}", "y": f"{y:.1f}"}


def _path(points: Sequence[tuple[float, float]]) -> str:
    return " ".join(f"{x:.1f},{y:.1f}" for x, y in points)


@dataclass
class _Axis:
    """Takes SI values, and has round ticks in the unit shown."""

    kind: Kind
    system: System
    low: float
    high: float
    start: float
    end: float

    def __post_init__(self) -> None:
        self._unit = self.kind.unit(self.system)
        self._ticks = round_steps(self._shown(self.low), self._shown(self.high), 6)

    def _shown(self, value: float) -> float:
        return float(self._unit.from_si(value))

    def _at(self, shown: float) -> float:
        first, last = self._ticks[0], self._ticks[-1]
        return self.start + (self.end - self.start) * float((shown - first) / (last - first))

    def __call__(self, value: float) -> float:
        return self._at(self._shown(value))

    @property
    def ticks(self) -> list[dict[str, str]]:
        return [{"at": f"{self._at(float(n)):.1f}", "text": trimmed(n, 5)} for n in self._ticks]

    @property
    def unit(self) -> str:
        return self.kind.label(self.system)


def duct(plan: WorkedPlan, system: System) -> Drawing | None:
    """To scale. A round duct has port A at its left and B below; a rectangle has all below."""
    if (layout := plan.layout) is None:
        return None
    stack = plan.stack
    sides = (stack.width, stack.depth) if stack.rectangular else (stack.diameter, stack.diameter)
    scale = _DUCT / max(map(number, sides))
    width, height = (scale * number(side) for side in sides)
    left, bottom = _MARGIN + (_DUCT - width) / 2, 8 + height
    depths = [scale * number(depth_place(plan, n)["depth"]) for n in range(layout.points_each)]
    # Near the wall points lie too close for each to have its number.
    numbered, last = set(), -_DUCT * 1.0
    for position, depth in enumerate(depths):
        if depth - last >= _CROWDED:
            numbered.add(position)
            last = depth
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
        for position, depth in enumerate(depths):
            at = (x + dx * depth, y + dy * depth)
            text = str(position + 1) if position in numbered else ""
            label = {**_xy(at[0] + beside_x, at[1] + beside_y), "text": text}
            dots.append({**_xy(*at), "id": f"{letter}{position + 1}", "label": label})
    return {
        "size": " × ".join(with_unit(side, system) for side in dict.fromkeys(sides)),
        "view_height": round(bottom + _MARGIN),
        "wall": {**_xy(left, 8), "width": f"{width:.1f}", "height": f"{height:.1f}"},
        "corner": 0 if stack.rectangular else _DUCT // 2,
        "ports": ports,
        "dots": dots,
    }


def profile(plan: WorkedPlan, system: System) -> Drawing | None:
    """The velocity at each point, with a line for each port."""
    if "velocity" not in plan.worksheet or not plan["velocity"].exceeds(0):
        return None
    points = plan.point_ids
    speeds: list[Term] = [plan.at(point)["velocity"] for point in points]
    y = _Axis(kinds.VELOCITY, system, 0, max(map(number, speeds)), _BOTTOM, _TOP)
    pitch = (_RIGHT - _LEFT) / len(points)
    spots = [(_LEFT + pitch * (n + 0.5), y(number(speed))) for n, speed in enumerate(speeds)]
    each = plan.layout.points_each if plan.layout else len(points)
    every = -(-len(points) // 12)
    return {
        "y_ticks": y.ticks,
        "y_unit": y.unit,
        "x_ticks": [
            {"at": f"{x:.1f}", "text": point}
            for (x, _), point in list(zip(spots, points, strict=True))[::every]
        ],
        "lines": [_path(spots[n : n + each]) for n in range(0, len(spots), each)],
        "dots": [
            {**_xy(*spot), "text": f"{point}: {with_unit(speed, system)}"}
            for spot, point, speed in zip(spots, points, speeds, strict=True)
        ],
        "mean": f"{y(number(plan['velocity'])):.1f}",
    }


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
    x = _Axis(kinds.TEMPERATURE, system, kelvins[0], kelvins[-1], _LEFT, _RIGHT)
    y = _Axis(CYCLONE_FLOW, system, min(flows), max(flows), _BOTTOM, _TOP)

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
    return {
        "y_ticks": y.ticks,
        "y_unit": y.unit,
        "x_ticks": x.ticks,
        "x_unit": x.unit,
        "area": _path([low for low, _ in open_edges] + [high for _, high in open_edges[::-1]]),
        "curves": curves,
        "planned": {
            **_xy(x(number(heat)), y(number(flow))),
            "text": f"{with_unit(flow, system)} at {with_unit(heat, system)}",
        },
    }
