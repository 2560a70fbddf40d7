"""The report's two kinds of plot: values along a traverse, and bars."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from core.drawing.axes import Scale, evenly_spaced, level_lines, round_scale, x_labels, y_labels
from core.drawing.svg import ALARM, FAINT, INK, QUIET, Spot, box, shapes, strokes
from reports.pdf import svg

# Runs differ in shape as well as in colour, for a report printed in black.
_STYLES: Sequence[tuple[str, Sequence[Spot]]] = (
    ("#0b5d8f", ((-1.7, -1.7), (1.7, -1.7), (1.7, 1.7), (-1.7, 1.7))),
    ("#c2570c", ((0, -2.4), (2.3, 1.7), (-2.3, 1.7))),
    ("#1d7a4c", ((0, -2.5), (2.2, 0), (0, 2.5), (-2.2, 0))),
    ("#7b3f9e", ((0, 2.4), (2.3, -1.7), (-2.3, -1.7))),
)
_LEFT, _RIGHT, _PANEL, _ABOVE_PANEL = 38, svg.WIDTH - 4, 64, 25
_BAR_LEFT, _BAR_RIGHT, _BAR_PITCH = 190, svg.WIDTH - 78, 21


def _scale(values: Sequence[float], start: float, end: float, most_ticks: int) -> Scale:
    low, high = min(values), max(values)
    # The scale spans at least 4 % of the values, or a steady reading would look unsteady.
    lacking = 0.04 * max(abs(low), abs(high)) - (high - low) if low or high else 2
    if lacking > 0:
        low, high = low - lacking / 2, high + lacking / 2
    return round_scale(low, high, start, end, most_ticks)


def _markers(spots: Sequence[Spot], style: int, colour: str = "") -> str:
    own, shape = _STYLES[style]
    return shapes(([(x + dx, y + dy) for dx, dy in shape] for x, y in spots), colour or own)


@dataclass(frozen=True)
class Panel:
    """Each run's values, by their place along the traverse."""

    title: str
    series: Sequence[dict[int, float]]
    bands: Sequence[tuple[float, float]] = ()


def along_traverse(
    places: Sequence[str], runs: Sequence[str], panels: Sequence[Panel], caption: str
) -> str:
    panels = [panel for panel in panels if any(len(each) > 1 for each in panel.series)]
    if not panels:
        return ""
    pitch = (_RIGHT - _LEFT) / len(places)
    xs = evenly_spaced(len(places), _LEFT, _RIGHT)
    marks, bottom = [], 0.0
    for panel in panels:
        top, bottom = bottom + _ABOVE_PANEL, bottom + _ABOVE_PANEL + _PANEL
        marks += _panel(panel, xs, top, bottom)
    names = [svg.shortened(place, 40) for place in places]
    every = int((max(map(svg.length_of, names)) + 5) // pitch) + 1
    labelled = list(zip(xs, names, strict=True))[::every]
    marks.append(strokes([(x, bottom), (x, bottom + 3)] for x, _ in labelled))
    marks.append(x_labels(labelled, bottom + 9, svg.FONT, INK))
    x = float(_LEFT)
    for style, run in enumerate(runs):
        name = svg.shortened(run, 92)
        marks += [_markers([(x + 3, bottom + 22)], style), svg.text(x + 9, bottom + 22, name)]
        x += svg.length_of(name) + 20
    return svg.figure(marks, bottom + 28, caption)


def _panel(panel: Panel, xs: Sequence[float], top: float, bottom: float) -> list[str]:
    edges = [edge for band in panel.bands for edge in band]
    y = _scale([*edges, *(v for each in panel.series for v in each.values())], bottom, top, 4)
    marks = [svg.text(_LEFT, top - 7, panel.title)]
    widest_first = sorted(panel.bands, key=lambda band: band[0] - band[1])
    for (low, high), shade in zip(widest_first, ("#e9f3ec", "#d3e8da"), strict=False):
        marks.append(shapes([box(_LEFT, y(high), _RIGHT, y(low))], shade))
    marks.append(level_lines((at for at, _ in y.ticks), _LEFT, _RIGHT, weight=0.5))
    marks.append(level_lines(map(y, edges), _LEFT, _RIGHT, QUIET, 0.7, dashed=True))
    marks.append(y_labels(y.ticks, _LEFT - 4, svg.FONT))
    for style, values in enumerate(panel.series):
        lines: list[list[Spot]] = []
        for place in sorted(values):
            if place - 1 not in values:
                lines.append([])
            lines[-1].append((xs[place], y(values[place])))
        marks.append(strokes(lines, _STYLES[style][0], 0.6))
        marks.append(_markers([spot for line in lines for spot in line], style))
    return marks


@dataclass(frozen=True)
class Bar:
    label: str
    detail: str
    value: float
    figure: str
    runs: Sequence[float] = field(default_factory=list)
    plus_or_minus: float = 0
    alarming: bool = False


def bars(rows: Sequence[Bar], unit: str, caption: str, limit: float | None = None) -> str:
    if not rows:
        return ""
    ends = [row.value + sign * row.plus_or_minus for row in rows for sign in (-1, 1)]
    values = [0, (limit or 0) * 1.05, *ends, *(each for row in rows for each in row.runs)]
    x = _scale(values, _BAR_LEFT, _BAR_RIGHT, 5 if limit is None else 6)
    top = 2 if limit is None else 12
    bottom = top + _BAR_PITCH * len(rows)
    marks = [strokes(([(at, top), (at, bottom)] for at, _ in x.ticks), FAINT, 0.5)]
    marks.append(x_labels(x.ticks, bottom + 7, svg.FONT))
    marks.append(svg.text((_BAR_LEFT + _BAR_RIGHT) / 2, bottom + 17, unit, "middle", QUIET))
    for n, row in enumerate(rows):
        y = top + _BAR_PITCH * (n + 0.5)
        labels = [svg.shortened(each, _BAR_LEFT - 8) for each in (row.label, row.detail) if each]
        for line, (words, colour) in enumerate(zip(labels, (INK, QUIET), strict=False)):
            marks.append(
                svg.text(0, y + 8.6 * line - 4.3 * (len(labels) - 1), words, colour=colour)
            )
        shade = "#e9b4b4" if row.alarming else "#b5d2df"
        marks.append(shapes([box(x(0), y - 6.5, x(row.value), y + 6.5)], shade))
        if row.plus_or_minus:
            low, high = x(row.value - row.plus_or_minus), x(row.value + row.plus_or_minus)
            caps = ([(at, y + 1), (at, y + 6)] for at in (low, high))
            marks.append(strokes([[(low, y + 3.5), (high, y + 3.5)], *caps]))
        marks.append(_markers([(x(each), y - 2.5) for each in row.runs], 2, INK))
        marks.append(svg.text(svg.WIDTH, y, row.figure, "end"))
    if limit is not None:
        marks.append(strokes([[(x(limit), top - 2), (x(limit), bottom)]], ALARM, 1.2))
        marks.append(svg.text(x(limit), 4, "Limit", "middle", ALARM))
    return svg.figure(marks, bottom + 23, caption)
